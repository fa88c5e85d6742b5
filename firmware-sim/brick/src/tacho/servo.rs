//! How Pybricks 4 keeps a motor to its plan: a PID loop on the angle, beside the voltage that the plan should need.
//!
//! The integral works only near the end of a move. So a motor with a load stays some degrees behind its plan,
//! and one that is blocked close to its target pushes only gently. The figures are those of Pybricks 4.0.1, in
//! `lib/pbio/src/servo.c`, `control.c` and `motor/servo_settings.c`.

use synth_world::{Drive, MotorKind, Shaft};

use super::ramp::STEP;

/// Nearer to the target than this many degrees, the integral does not grow.
const DEAD_ZONE: f64 = 8.0;
/// It counts an error of at most this many degrees.
const GREATEST_ERROR: f64 = 15.0;
/// In a slow run, an error of up to this many degrees counts half.
const SMALL_ERROR: f64 = 5.0;
/// The seconds over which `load()` is smoothed.
const LOAD_SECONDS: f64 = 0.1;

/// The volts that the world's full duty stands for: those at which a real motor is as fast.
pub(super) fn battery(kind: MotorKind) -> f64 {
    match kind {
        MotorKind::Large | MotorKind::Medium => 9.0,
        MotorKind::Small => 5.0,
        MotorKind::Angular => 7.5,
        MotorKind::Technic => 7.3,
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Servo {
    kind: MotorKind,
    /// Volts for each degree, each degree and second, and each degree a second.
    proportional: f64,
    integral: f64,
    derivative: f64,
    /// A run below this many degrees a second is slow.
    slow: f64,
    /// The most volts that it asks for.
    most: f64,
    /// The torque of a blocked motor, in millinewton metres for each volt.
    torque: f64,
    /// The error so far, in degrees times seconds.
    sum: f64,
    /// The volts of the feedback, smoothed.
    effort: f64,
}

impl Servo {
    pub(super) fn new(kind: MotorKind, tolerance: f64) -> Self {
        // The EV3's motors get only a share of the usual gains.
        let ([p, i, d], slow, most, torque) = match kind {
            MotorKind::Large => ([2.0 / 3.0, 2.0 / 3.0, 1.0 / 6.0], 100.0, 9.0, 49.9),
            MotorKind::Medium => ([1.0 / 3.0, 1.0 / 2.0, 1.0 / 10.0], 0.0, 9.0, 22.9),
            MotorKind::Small => ([1.0; 3], 150.0, 6.0, 10.4),
            MotorKind::Angular => ([1.0; 3], 150.0, 9.0, 22.2),
            MotorKind::Technic => ([1.0; 3], 250.0, 9.0, 29.3),
        };
        let gain = f64::min(most, 7.5) / tolerance;
        let [proportional, integral, derivative] = [p * gain, i * gain / 2.0, d * gain / 8.0];
        Self { kind, proportional, integral, derivative, slow, most, torque, sum: 0.0, effort: 0.0 }
    }

    /// The lag, in degrees, that gets the motor full power.
    pub(super) fn greatest_lag(&self) -> f64 {
        self.most / self.proportional
    }

    /// Whether the integral alone gives the motor full power.
    pub(super) fn is_wound_up(&self) -> bool {
        (self.sum * self.integral).abs() >= self.most - 1e-6
    }

    /// In millinewton metres, against the direction in which the motor pushes.
    pub(super) fn load(&self) -> f64 {
        -self.effort * self.torque
    }

    /// Keeps to a plan for one millisecond. A run has no `target`.
    pub(super) fn follow(
        &mut self,
        planned: Shaft,
        acceleration: f64,
        target: Option<f64>,
        shaft: Shaft,
    ) -> Drive {
        let error = planned.angle - shaft.angle;
        match target {
            Some(target) => self.integrate(error, (target - shaft.angle).abs()),
            None => self.sum = 0.0,
        }
        let is_slow = target.is_none() && planned.speed.abs() < self.slow;
        let spared = if is_slow { error.clamp(-SMALL_ERROR, SMALL_ERROR) / 2.0 } else { 0.0 };
        let feedback = self.proportional * (error - spared)
            + self.integral * self.sum
            + self.derivative * (planned.speed - shaft.speed);
        let feedback = feedback.clamp(-self.most, self.most);
        self.effort += (feedback - self.effort) * STEP / LOAD_SECONDS;
        let duty =
            feedback / battery(self.kind) + self.kind.expected_duty(planned.speed, acceleration);
        Drive::Duty(duty.clamp(-1.0, 1.0))
    }

    fn integrate(&mut self, error: f64, to_go: f64) {
        let (lag, most) = (self.greatest_lag(), self.most / self.integral);
        if error * self.sum < 0.0 {
            self.sum += error * STEP;
        } else if error.abs() < lag && (DEAD_ZONE..=2.0 * lag).contains(&to_go) {
            self.sum += error.clamp(-GREATEST_ERROR, GREATEST_ERROR) * STEP;
        }
        self.sum = self.sum.clamp(-most, most);
    }
}
