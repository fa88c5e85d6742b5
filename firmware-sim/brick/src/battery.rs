//! The battery's voltage. It changes only when a scenario says so, and no motor depends on it.

/// Pybricks 4 takes this share of each new sample, every 5 ms.
const SHARE: f64 = 1.0 / 128.0;
const SAMPLE_MS: u64 = 5;

/// The battery, and what a program reads of it.
#[derive(Debug)]
pub struct Battery {
    millivolts: f64,
    average: f64,
}

impl Battery {
    /// What a scenario calls its voltage.
    pub const NAME: &str = "battery.voltage_mv";

    /// One that has had this voltage for a long time.
    pub fn new(millivolts: f64) -> Self {
        Self { millivolts, average: millivolts }
    }

    /// Its true voltage.
    pub fn millivolts(&self) -> f64 {
        self.millivolts
    }

    /// Changes that at once.
    pub fn set(&mut self, millivolts: f64) {
        self.millivolts = millivolts;
    }

    pub(crate) fn advance(&mut self, now: u64) {
        if now.is_multiple_of(SAMPLE_MS) {
            self.average += (self.millivolts - self.average) * SHARE;
        }
    }

    /// Pybricks 4 gives a moving average. ev3dev, and so Pybricks 2.0, gives the present voltage.
    pub(crate) fn reading(&self, averaged: bool) -> i64 {
        if averaged { self.average } else { self.millivolts }.round() as i64
    }
}

impl Default for Battery {
    fn default() -> Self {
        Self::new(7800.0)
    }
}
