//! The driver's feedback loops: a PI loop for speed, and a proportional one for position around it.
//!
//! The gains suit the world's motors. They are not the kernel's, whose motors are real.

use synth_world::{Drive, Shaft};

/// Duty for an error of the whole maximum speed, and for such an error lasting one millisecond.
const PROPORTIONAL: f64 = 4.0;
const INTEGRAL: f64 = 0.06;
/// Degrees a second for each degree still to go.
const APPROACH: f64 = 12.0;
/// The least speed of a move, in degrees a second, so that it does end.
const CREEP: f64 = 30.0;
/// Closer than this many degrees, a target is reached.
const TOLERANCE: f64 = 0.5;

#[derive(Debug)]
pub(super) struct Regulator {
    max_speed: f64,
    integral: f64,
}

impl Regulator {
    pub(super) fn new(max_speed: f64) -> Self {
        Self { max_speed, integral: 0.0 }
    }

    pub(super) fn reset(&mut self) {
        self.integral = 0.0;
    }

    pub(super) fn run(&mut self, speed: f64, shaft: Shaft) -> Drive {
        let error = (speed - shaft.speed) / self.max_speed;
        let duty = speed / self.max_speed + PROPORTIONAL * error + self.integral;
        // At full duty the integral would only wind up.
        if duty.abs() < 1.0 || duty * error < 0.0 {
            self.integral += INTEGRAL * error;
        }
        Drive::Duty(duty.clamp(-1.0, 1.0))
    }

    /// Keeps to the angle and the speed of a plan.
    pub(super) fn follow(&mut self, planned: Shaft, shaft: Shaft) -> Drive {
        self.run(planned.speed + APPROACH * (planned.angle - shaft.angle), shaft)
    }

    pub(super) fn seek(&mut self, target: f64, speed: f64, shaft: Shaft) -> Drive {
        let to_go = target - shaft.angle;
        self.run((APPROACH * to_go.abs()).max(CREEP).min(speed).copysign(to_go), shaft)
    }

    pub(super) fn hold(&mut self, target: f64, shaft: Shaft) -> Drive {
        if (target - shaft.angle).abs() < TOLERANCE {
            self.reset();
            return self.run(0.0, shaft);
        }
        self.seek(target, self.max_speed, shaft)
    }
}

pub(super) fn arrived(target: f64, shaft: Shaft) -> bool {
    (target - shaft.angle).abs() < TOLERANCE && shaft.speed.abs() < 2.0 * CREEP
}
