//! How Pybricks finds the bias of a hub's gyro. The hub here was switched on just before the program started.

/// It needs this long with every motor coasting.
const CALIBRATION_MS: u64 = 1000;
/// Until then, the heading drifts by a degree in this time.
const MS_PER_DEGREE: u64 = 1000;

#[derive(Debug, Default)]
pub(crate) struct Imu {
    coasting_ms: u64,
    drifted_ms: u64,
}

impl Imu {
    /// Lets one millisecond pass.
    pub(crate) fn advance(&mut self, all_coast: bool) {
        if !self.is_ready() {
            self.coasting_ms = if all_coast { self.coasting_ms + 1 } else { 0 };
            self.drifted_ms += 1;
        }
    }

    pub(crate) fn is_ready(&self) -> bool {
        self.coasting_ms >= CALIBRATION_MS
    }

    /// The error of the heading, in degrees.
    pub(crate) fn drift(&self) -> i64 {
        (self.drifted_ms / MS_PER_DEGREE) as i64
    }
}
