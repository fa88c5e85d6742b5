//! How Pybricks moves a motor: it plans a motion whose speed changes gradually, and the motor follows that.
//!
//! ev3dev's driver has no such ramp. The figures are those of Pybricks 2.0.0 (`lib/pbio/src/servo.c`) and
//! 4.0.1 (`lib/pbio/src/motor/servo_settings.c`).

use synth_world::{MotorKind, Shaft};

use super::servo::Servo;
use crate::PybricksVersion;

/// One millisecond, in seconds.
pub(super) const STEP: f64 = 0.001;
/// On 2.0, the plan waits for a motor that lags behind it by this many degrees.
const GREATEST_LAG: f64 = 15.0;
/// A move is over only once the motor is slower than this many degrees a second.
const STANDSTILL: f64 = 50.0;
/// Pybricks measures a speed over the last 100 ms, which delays it by about this many seconds.
const MEASURING: f64 = 0.05;

/// The default settings of a motor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Limits {
    /// In degrees a second. A greater speed is cut down to this.
    pub(crate) speed: f64,
    /// In degrees a second, each second.
    pub(crate) acceleration: f64,
    /// A move is over within this many degrees of its target.
    tolerance: f64,
    /// None on 2.0, whose loop is not modelled.
    servo: Option<Servo>,
}

impl Limits {
    pub(super) fn reset(self, kind: MotorKind) -> Self {
        let version =
            if self.servo.is_some() { PybricksVersion::Four } else { PybricksVersion::Two };
        Self::of(version, kind)
    }

    pub(crate) fn of(version: PybricksVersion, kind: MotorKind) -> Self {
        let (speed, acceleration, tolerance) = match (version, kind) {
            (PybricksVersion::Two, MotorKind::Medium) => (1000.0, 4000.0, 5.0),
            (PybricksVersion::Two, _) => (800.0, 1600.0, 5.0),
            (_, MotorKind::Large) => (800.0, 2000.0, 10.0),
            (_, MotorKind::Medium) => (1200.0, 2000.0, 10.0),
            (_, MotorKind::Small) => (620.0, 2000.0, 11.0),
            (_, MotorKind::Angular) => (1000.0, 2000.0, 11.0),
            (_, MotorKind::Technic) => (1500.0, 2000.0, 20.0),
        };
        let servo = (version == PybricksVersion::Four).then(|| Servo::new(kind, tolerance));
        Self { speed, acceleration, tolerance, servo }
    }
}

/// Where the plan has the motor now.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ramp {
    pub(crate) limits: Limits,
    pub(crate) planned: Shaft,
    /// For how long the planned speed has been the same.
    pub(crate) steady_ms: i64,
    /// The shaft's speed, as Pybricks measures it.
    pub(super) measured: f64,
    pub(super) servo: Option<Servo>,
}

impl Ramp {
    pub(super) fn new(limits: Limits, shaft: Shaft) -> Self {
        Self { limits, planned: shaft, steady_ms: 0, measured: shaft.speed, servo: limits.servo }
    }

    /// The angle that `hold()` keeps, unless that is the shaft's. It may lie beyond an obstacle.
    pub(super) fn held(self) -> Option<f64> {
        self.servo.map(|_| self.planned.angle)
    }

    fn greatest_lag(&self) -> f64 {
        // It is a little past full power by the time that Pybricks notices.
        self.servo.map_or(GREATEST_LAG, |servo| servo.greatest_lag() + 1.0)
    }

    pub(super) fn measure(&mut self, shaft: Shaft) {
        self.measured += (shaft.speed - self.measured) * STEP / MEASURING;
    }

    /// One millisecond of a run, which slows down so as to stand still when its time is up.
    pub(super) fn run(&mut self, speed: f64, ms_left: Option<i64>, shaft: Shaft) {
        let stoppable = ms_left.map_or(f64::MAX, |ms| self.limits.acceleration * ms as f64 * STEP);
        self.approach(speed);
        self.planned.speed = self.planned.speed.clamp(-stoppable, stoppable);
        let lag = self.planned.angle + self.planned.speed * STEP - shaft.angle;
        self.planned.angle = shaft.angle + lag.clamp(-self.greatest_lag(), self.greatest_lag());
    }

    /// One millisecond of a move. If it is too fast to stop in time, its speed jumps down.
    pub(super) fn seek(&mut self, target: f64, speed: f64, shaft: Shaft) {
        let to_go = target - self.planned.angle;
        // The plan waits for a blocked motor, unless the target lies back the way that it came.
        let lag = self.planned.angle - shaft.angle;
        if self.lags(shaft) && lag * self.planned.speed > 0.0 && lag * to_go > 0.0 {
            return;
        }
        self.approach(speed.copysign(to_go));
        let stoppable = (2.0 * self.limits.acceleration * to_go.abs()).sqrt();
        let closing = (self.planned.speed * to_go.signum()).min(stoppable);
        self.planned = if closing * STEP >= to_go.abs() || to_go == 0.0 {
            Shaft { angle: target, speed: 0.0 }
        } else {
            let speed = closing * to_go.signum();
            Shaft { angle: self.planned.angle + speed * STEP, speed }
        };
    }

    fn approach(&mut self, speed: f64) {
        let most = self.limits.acceleration * STEP;
        let change = speed.clamp(-self.limits.speed, self.limits.speed) - self.planned.speed;
        self.planned.speed += change.clamp(-most, most);
        self.steady_ms = if change.abs() < 1e-6 { self.steady_ms + 1 } else { 0 };
    }

    /// Whether the motor is so far behind that it gets full power.
    pub(super) fn lags(&self, shaft: Shaft) -> bool {
        (self.planned.angle - shaft.angle).abs() >= self.greatest_lag() - 1e-6
    }

    pub(super) fn arrived(&self, target: f64, shaft: Shaft) -> bool {
        self.planned.angle == target
            && (target - shaft.angle).abs() <= self.limits.tolerance
            && self.measured.abs() <= STANDSTILL
    }
}
