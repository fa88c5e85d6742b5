//! ev3dev's `lego-sensor` drivers.

use super::Errno;
use synth_world::{Reading, SensorKind};

/// How long the old mode's value lingers after a switch.
const STALE_MS: u32 = 10;

#[derive(Debug)]
pub(crate) struct Sensor {
    pub(crate) kind: SensorKind,
    mode: &'static str,
    /// The mode of the cached values, and for how much longer it lags.
    reporting: (&'static str, u32),
    /// The driver answers from its cache, so a silent sensor repeats itself.
    cached: Reading,
    /// While it resynchronises, it has no values.
    pub(super) resyncing: bool,
}

impl Sensor {
    pub(super) fn new(kind: SensorKind, reading: Reading) -> Self {
        let mode = modes(kind)[0];
        Self { kind, mode, reporting: (mode, 0), cached: reading, resyncing: false }
    }

    pub(crate) fn driver_name(&self) -> &'static str {
        match self.kind {
            SensorKind::Touch => "lego-ev3-touch",
            SensorKind::Color => "lego-ev3-color",
            SensorKind::Ultrasonic => "lego-ev3-us",
            SensorKind::Gyro => "lego-ev3-gyro",
            SensorKind::Infrared => "lego-ev3-ir",
            SensorKind::NxtTouch => "lego-nxt-touch",
            SensorKind::NxtLight => "lego-nxt-light",
            SensorKind::NxtUltrasonic => "lego-nxt-us",
            SensorKind::Force => "unknown",
        }
    }

    pub(crate) fn mode(&self) -> &'static str {
        self.mode
    }

    pub(crate) fn set_mode(&mut self, name: &str) -> Result<(), Errno> {
        let mode = *modes(self.kind).iter().find(|mode| **mode == name).ok_or(Errno::Invalid)?;
        if mode != self.mode {
            self.mode = mode;
            self.reporting.1 = STALE_MS;
        }
        Ok(())
    }

    /// Switches the mode, and skips the stale values as Pybricks does.
    pub(crate) fn settle_in(&mut self, name: &str) -> Result<(), Errno> {
        self.set_mode(name)?;
        self.reporting = (self.mode, 0);
        Ok(())
    }

    /// Takes what the sensor sends in one millisecond.
    pub(super) fn measure(&mut self, reading: Reading) {
        self.cached = reading;
        self.reporting = match self.reporting {
            (stale, left @ 2..) => (stale, left - 1),
            _ => (self.mode, 0),
        };
    }

    /// `value0`, `value1` and so on.
    pub(crate) fn value(&self, index: usize) -> Result<i64, Errno> {
        let value = match (self.cached, self.reporting.0, index) {
            _ if self.resyncing => return Err(Errno::NoValue),
            (Reading::Gyro { rate, .. }, "GYRO-RATE", 0)
            | (Reading::Gyro { rate, .. }, "GYRO-G&A", 1) => rate.clamp(-440, 440),
            (_, _, 1..) => return Err(Errno::NoValue),
            (Reading::Gyro { angle, .. }, ..) => angle.clamp(-32768, 32767),
            (Reading::Touch { pressed }, ..) => pressed.into(),
            (Reading::Color { color, .. }, "COL-COLOR", _) => color,
            (Reading::Color { ambient, .. }, "COL-AMBIENT", _) => ambient,
            (Reading::Color { reflect, .. }, ..) => reflect,
            (Reading::Ultrasonic { millimetres }, "US-DIST-IN", _) => millimetres * 100 / 254,
            (Reading::Ultrasonic { millimetres }, ..) => millimetres,
            (Reading::Infrared { proximity, .. }, ..) => proximity,
        };
        Ok(value.into())
    }
}

/// The modes that a world can feed. The first is the default.
pub(crate) fn modes(kind: SensorKind) -> &'static [&'static str] {
    match kind {
        SensorKind::Touch | SensorKind::NxtTouch | SensorKind::Force => &["TOUCH"],
        SensorKind::Color => &["COL-REFLECT", "COL-AMBIENT", "COL-COLOR"],
        SensorKind::NxtLight => &["REFLECT"],
        SensorKind::Ultrasonic | SensorKind::NxtUltrasonic => &["US-DIST-CM", "US-DIST-IN"],
        SensorKind::Gyro => &["GYRO-ANG", "GYRO-RATE", "GYRO-G&A"],
        SensorKind::Infrared => &["IR-PROX"],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mode_switch_leaves_stale_values_for_a_moment() {
        let reading = Reading::Color { color: 5, reflect: 60, ambient: 9 };
        let mut sensor = Sensor::new(SensorKind::Color, reading);
        assert_eq!(sensor.set_mode("US-DIST-CM"), Err(Errno::Invalid));
        sensor.set_mode("COL-COLOR").unwrap();
        (1..STALE_MS).for_each(|_| sensor.measure(reading));
        assert_eq!(sensor.value(0), Ok(60));
        sensor.measure(reading);
        assert_eq!((sensor.value(0), sensor.value(1)), (Ok(5), Err(Errno::NoValue)));
    }
}
