//! A DC motor with its gearbox and whatever it turns, as a first-order lag with dry friction.

use serde::{Deserialize, Serialize};

use super::STEP;
use super::quantity::{Fields, Quantity};

/// With the windings open, only this share of the electrical damping is left.
const COASTING: f64 = 0.25;

/// A kind of motor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum MotorKind {
    /// The EV3's large motor, or the NXT's.
    #[serde(alias = "nxt")]
    Large,
    /// The EV3's medium motor.
    Medium,
    /// SPIKE's small angular motor.
    #[serde(rename = "small-angular")]
    Small,
    /// SPIKE's medium and large angular motors.
    #[serde(rename = "medium-angular", alias = "large-angular")]
    Angular,
    /// The Technic L and XL motors.
    #[serde(rename = "technic-large", alias = "technic-xl")]
    Technic,
}

impl MotorKind {
    /// Degrees a second at full duty, with no load.
    pub fn max_speed(self) -> f64 {
        match self {
            Self::Large => 1050.0,
            Self::Medium => 1560.0,
            Self::Small => 620.0,
            Self::Angular => 1000.0,
            Self::Technic => 1500.0,
        }
    }

    pub(super) fn has_absolute_angle(self) -> bool {
        !matches!(self, Self::Large | Self::Medium)
    }

    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Large => "a large motor",
            Self::Medium => "a medium motor",
            Self::Small => "a small angular motor",
            Self::Angular => "an angular motor",
            Self::Technic => "a Technic motor",
        }
    }

    /// The share of the stall torque that the gearbox's own friction takes. A lower duty turns nothing.
    fn friction(self) -> f64 {
        match self {
            Self::Large => 0.04,
            Self::Technic => 0.1,
            Self::Medium | Self::Small | Self::Angular => 0.14,
        }
    }

    /// The duty that Pybricks expects to give the bare motor this speed and acceleration. It makes up for
    /// only half of the friction.
    #[doc(hidden)]
    pub fn expected_duty(self, speed: f64, acceleration: f64) -> f64 {
        let friction = if speed == 0.0 { 0.0 } else { (self.friction() / 2.0).copysign(speed) };
        ((speed + self.lag() * acceleration) / self.max_speed() + friction)
            / (1.0 + self.friction())
    }

    /// Seconds in which the bare motor makes 63 % of a change of speed.
    fn lag(self) -> f64 {
        match self {
            Self::Large | Self::Technic => 0.06,
            Self::Medium | Self::Small | Self::Angular => 0.035,
        }
    }
}

/// What the brick does to a motor's windings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Drive {
    /// A share of the battery's voltage, from -1 to 1.
    Duty(f64),
    /// The windings are shorted, which brakes the motor.
    Brake,
    /// The windings are open, so the motor spins down by friction.
    Coast,
}

/// What a motor's encoder measures.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Shaft {
    /// Degrees turned since the run began.
    pub angle: f64,
    /// Degrees a second.
    pub speed: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Motor {
    pub(super) port: usize,
    pub(super) kind: MotorKind,
    pub(super) drive: Drive,
    pub(super) shaft: Shaft,
    pub(super) jammed: bool,
    /// The inertia of motor and load, in units of the motor's own.
    pub(super) inertia: f64,
    /// The load's dry friction, as a share of the stall torque.
    pub(super) friction: f64,
    /// The absolute angle where its joint is at 0, or at the start if it has no joint.
    pub(super) absolute: f64,
}

impl Motor {
    pub(super) fn new(port: usize, kind: MotorKind) -> Self {
        let shaft = Shaft::default();
        Self {
            port,
            kind,
            drive: Drive::Coast,
            shaft,
            jammed: false,
            inertia: 1.0,
            friction: 0.0,
            absolute: 0.0,
        }
    }

    pub(super) fn letter(&self) -> char {
        char::from(b'A' + self.port as u8)
    }

    /// The torque before dry friction, as a share of the stall torque.
    fn torque(&self) -> f64 {
        let damping = self.shaft.speed / self.kind.max_speed();
        match self.drive {
            Drive::Duty(duty) => duty.clamp(-1.0, 1.0) * (1.0 + self.kind.friction()) - damping,
            Drive::Brake => -damping,
            Drive::Coast => -damping * COASTING,
        }
    }

    /// The change of speed in one step at the stall torque.
    pub(super) fn agility(&self) -> f64 {
        STEP * self.kind.max_speed() / (self.kind.lag() * self.inertia)
    }

    /// Finds the speed for this step. Whatever the motor moves may then change it, before [`Self::turn`].
    pub(super) fn accelerate(&mut self) {
        let free = self.shaft.speed + self.agility() * self.torque();
        let slowed =
            (free.abs() - self.agility() * (self.kind.friction() + self.friction)).max(0.0);
        self.set_speed(slowed.copysign(free));
    }

    pub(super) fn set_speed(&mut self, speed: f64) {
        self.shaft.speed = if self.jammed { 0.0 } else { speed };
    }

    pub(super) fn turn(&mut self) {
        self.shaft.angle += self.shaft.speed * STEP;
    }

    pub(super) fn fields(&self) -> Fields<'_> {
        let Shaft { angle, speed } = self.shaft;
        vec![("angle", Quantity::Number(angle)), ("speed", Quantity::Number(speed))]
    }
}

/// The transmission from a motor to the part that it moves.
#[derive(Clone, Copy, Debug, Serialize)]
pub(super) struct Gear {
    /// An index into the world's motors.
    pub(super) motor: usize,
    /// How far the part moves for a degree of the shaft.
    pub(super) ratio: f64,
}

impl Gear {
    /// The part's speed, in millimetres or degrees a second.
    pub(super) fn speed(self, motors: &[Motor]) -> f64 {
        motors[self.motor].shaft.speed * self.ratio
    }
}
