//! The balance loop, as docs/robot-toml.md writes it out.

use std::collections::VecDeque;

use synth_robot::Balance;

/// Seconds in which the gyro's bias follows a change.
const BIAS_LAG: f64 = 20.0;
/// The wheels' speed is their change over this many periods.
const SPEED_PERIODS: usize = 4;
/// Full duty for longer than this is a fall.
const SATURATION_MS: u64 = 1000;

/// The loop's state since it was switched on.
#[derive(Debug)]
pub(super) struct Upright {
    pub(super) tilt: f64,
    pub(super) fallen: bool,
    target: f64,
    origin: f64,
    /// The time and the wheels' angle of the last periods.
    history: VecDeque<(u64, f64)>,
    /// When the duty was last below the limit.
    unsaturated: u64,
}

/// What the loop measures in one period.
pub(super) struct Measured {
    pub(super) now: u64,
    pub(super) gyro: f64,
    /// The mean of the wheels' angles.
    pub(super) wheels: f64,
}

impl Upright {
    pub(super) fn new(now: u64, wheels: f64) -> Self {
        let history = VecDeque::from([(now, 0.0)]);
        Self { tilt: 0.0, fallen: false, target: 0.0, origin: wheels, history, unsaturated: now }
    }

    /// The duty for both wheels, before any turn; or `None` after a fall.
    pub(super) fn period(
        &mut self,
        balance: &Balance,
        measured: &Measured,
        bias: &mut f64,
        drive: f64,
    ) -> Option<f64> {
        let now = measured.now;
        let seconds_since = |then: u64| ((now - then) as f64 / 1000.0).max(0.001);
        let (&(first, first_wheel), &(last, _)) = self.history.front().zip(self.history.back())?;
        let dt = seconds_since(last);

        *bias += (measured.gyro - *bias) * dt / BIAS_LAG;
        let rate = measured.gyro - *bias;
        self.tilt += rate * dt;
        let wheel = measured.wheels - self.origin;
        let speed = (wheel - first_wheel) / seconds_since(first);
        self.target += drive * dt;
        let gains = balance.gains;
        let duty = gains.tilt * self.tilt
            + gains.tilt_rate * rate
            + gains.wheel_angle * (wheel - self.target)
            + gains.wheel_speed * speed
            + gains.drive * drive;

        self.history.push_back((now, wheel));
        if self.history.len() > SPEED_PERIODS {
            self.history.pop_front();
        }
        if duty.abs() < 100.0 {
            self.unsaturated = now;
        }
        self.fallen =
            self.tilt.abs() > balance.fall_deg as f64 || now - self.unsaturated > SATURATION_MS;
        (!self.fallen).then_some(duty)
    }
}
