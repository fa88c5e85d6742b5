//! A body that stands on a differential base's axle, and falls unless the wheels keep under it.
//!
//! With the wheels at angle θ, the body tilted by ψ and the motors giving the torque T,
//!
//! ```text
//! a θ'' + b ψ'' =  T + M L R ψ'² sin ψ      a = (M + wheels) R² + J
//! b θ'' + c ψ'' = -T + M L g sin ψ          b = M L R cos ψ - J,   c = 4/3 M L² + J
//! ```
//!
//! where J is the rotors' inertia. The encoders count θ - ψ. The sum of the two lines is free of T, so
//! the tilt follows from what the shafts really do, even when one is jammed or a wall holds them.

use serde::Serialize;

use super::STEP;
use super::motor::{Drive, Gear, Motor};
use super::quantity::{Fields, Quantity, Refusal, read_only};

const GRAVITY: f64 = 9.81;
/// Of both rotors, seen from the axle, in kg m².
const ROTORS: f64 = 0.0028;
/// Both wheels, with their turning counted as extra mass, in kg.
const WHEELS: f64 = 0.08;
/// The tilt, in degrees, at which the body lies on the floor.
const LYING: f64 = 80.0;

#[derive(Clone, Debug, Serialize)]
pub(super) struct Pendulum {
    pub(super) sides: [Gear; 2],
    /// Kilograms.
    pub(super) mass: f64,
    /// Millimetres from the axle to the centre of mass.
    pub(super) height: f64,
    /// Degrees forward.
    pub(super) tilt: f64,
    /// Degrees a second.
    pub(super) rate: f64,
    /// A hand holds the body until a wheel is first driven.
    pub(super) held: bool,
}

/// The terms of the equations above, at one tilt.
struct Terms {
    a: f64,
    b: f64,
    c: f64,
    swing: f64,
    weight: f64,
}

impl Pendulum {
    /// The shafts' speeds, forward positive, in degrees a second.
    pub(super) fn shafts(&self, motors: &[Motor]) -> [f64; 2] {
        self.sides.map(|gear| motors[gear.motor].shaft.speed * gear.ratio.signum())
    }

    fn is_free(&self) -> bool {
        !self.held && self.tilt.abs() < LYING
    }

    fn terms(&self) -> Terms {
        let radius = self.sides[0].ratio.abs().to_degrees() / 1000.0;
        let (height, (sin, cos)) = (self.height / 1000.0, self.tilt.to_radians().sin_cos());
        let moment = self.mass * height;
        Terms {
            a: (self.mass + WHEELS) * radius * radius + ROTORS,
            b: moment * radius * cos - ROTORS,
            c: moment * height * 4.0 / 3.0 + ROTORS,
            swing: moment * radius * self.rate.to_radians().powi(2) * sin,
            weight: moment * GRAVITY * sin,
        }
    }

    /// Corrects the speeds that the motors, as if unloaded, have reached from `before`.
    pub(super) fn load(&mut self, motors: &mut [Motor], before: [f64; 2]) {
        let driven = |gear: &Gear| matches!(motors[gear.motor].drive, Drive::Duty(d) if d != 0.0);
        self.held &= !self.sides.iter().any(driven);
        if !self.is_free() {
            return;
        }
        let unloaded = self.shafts(motors);
        let gained = acceleration(before, unloaded);
        let torque = ROTORS * motors[self.sides[0].motor].inertia * gained;
        let Terms { a, b, c, swing, weight } = self.terms();
        let loaded = ((c + b) * (torque + swing) - (a + b) * (weight - torque)) / (a * c - b * b);
        let correction = (loaded - gained).to_degrees() * STEP;
        for (gear, speed) in self.sides.iter().zip(unloaded) {
            motors[gear.motor].set_speed((speed + correction) * gear.ratio.signum());
        }
    }

    /// Tilts for one step in which the shafts' speeds changed from `before`.
    pub(super) fn swing(&mut self, motors: &[Motor], before: [f64; 2]) {
        if !self.is_free() {
            self.rate = 0.0;
            return;
        }
        let Terms { a, b, c, swing, weight } = self.terms();
        let shafts = acceleration(before, self.shafts(motors));
        self.rate += ((swing + weight - (a + b) * shafts) / (a + 2.0 * b + c)).to_degrees() * STEP;
        self.tilt = (self.tilt + self.rate * STEP).clamp(-LYING, LYING);
    }

    pub(super) fn fields(&self) -> Fields<'_> {
        vec![
            ("tilt", Quantity::Number(self.tilt)),
            ("rate", Quantity::Number(self.rate)),
            ("held", Quantity::Bool(self.held)),
            ("fallen", Quantity::Bool(self.tilt.abs() >= LYING)),
        ]
    }

    pub(super) fn set(&mut self, field: &str, value: &Quantity) -> Result<(), Refusal> {
        match field {
            "tilt" => self.tilt = value.number_in(-LYING, LYING)?,
            "rate" => self.rate = value.number_in(-2000.0, 2000.0)?,
            "held" => self.held = value.boolean()?,
            _ => return Err(read_only()),
        }
        Ok(())
    }
}

/// The mean of both shafts, in radians a second squared.
fn acceleration(before: [f64; 2], after: [f64; 2]) -> f64 {
    ((after[0] + after[1] - before[0] - before[1]) / 2.0 / STEP).to_radians()
}
