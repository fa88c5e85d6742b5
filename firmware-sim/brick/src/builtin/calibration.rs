//! Finds each gyro's zero or bias, while it is still.

use synth_wiring::Mode;

use super::devices::{Devices, Lost};
use crate::Brick;

const SAMPLES: usize = 50;
const SAMPLE_MS: u64 = 10;
const TRIES: u32 = 10;

#[derive(Default)]
pub(super) struct Calibration {
    samples: Vec<i64>,
    failed_tries: u32,
}

impl Calibration {
    /// Takes one sample of the first gyro that needs it, and says in how long to take the next.
    pub(super) fn sample(
        &mut self,
        brick: &mut Brick,
        devices: &mut Devices,
    ) -> Result<Option<u64>, Lost> {
        let Some(gyro) = devices.sensors.iter_mut().find(|sensor| sensor.offset.is_none()) else {
            return Ok(None);
        };
        gyro.sample(brick)?;
        self.samples.push(gyro.raw);
        if self.samples.len() == SAMPLES {
            let mut samples = std::mem::take(&mut self.samples);
            samples.sort_unstable();
            let (tolerance, offset) = match gyro.config.mode {
                Some(Mode::Angle) => (1, (gyro.raw - gyro.reading) as f64),
                _ => (3, samples.iter().sum::<i64>() as f64 / SAMPLES as f64),
            };
            let still = samples[SAMPLES - 1] - samples[0] <= tolerance;
            gyro.offset = still.then_some(offset);
            self.failed_tries = if still { 0 } else { self.failed_tries + 1 };
        }
        if self.failed_tries == TRIES {
            return Err(
                gyro.lose("is moving or drifting: keep the robot still, or plug the gyro in again")
            );
        }
        Ok(Some(SAMPLE_MS))
    }
}
