//! ev3dev's `lego-sensor` drivers. The sensors of the later hubs are given modes of the same style.

use synth_wiring::HubSide;
use synth_world::{Reading, Remote, SensorKind};

use super::Errno;

/// What a hub's ultrasonic sensor gives from this distance on, and without an echo.
const HUB_NO_ECHO: i32 = 2000;
/// What ev3dev gives for the distance of a beacon that is not seen.
const NO_BEACON: i32 = -128;
/// ev3dev's codes for colours.
const YELLOW: i32 = 4;
const BROWN: i32 = 7;

/// A hub's sensors have further values in every mode. Those of its colour sensor are the hue, the
/// saturation and the value, from here on.
pub(crate) const HSV: usize = 3;
/// Those of its gyro are an angle and a rate for each of X, Y and Z, clockwise as seen from that axis's
/// tip; and last the side that faces up, as a position in [`HubSide::WORDS`].
const AXES: usize = 2;
const UP: usize = AXES + 6;

/// The remote's buttons, as bits, for each of ev3dev's codes: red up 1, red down 2, blue up 4, blue down 8,
/// beacon 16. The remote can send no other combination.
pub(crate) const REMOTE_CODES: [i64; 12] = [0, 1, 2, 4, 8, 5, 9, 6, 10, 16, 3, 12];

/// For red, green and blue, how Pybricks turns a raw value into thousandths of a per cent: a factor, and
/// what it then subtracts.
pub(crate) const RGB_SCALES: [(i32, i32); 3] = [(258, 300), (280, 800), (523, 3700)];

#[derive(Debug)]
pub(crate) struct Sensor {
    pub(crate) kind: SensorKind,
    /// Whether it belongs to a hub that came after the EV3.
    on_hub: bool,
    mode: &'static str,
    /// The mode of the cached values, and for how many more milliseconds it lags.
    reporting: (&'static str, u32),
    /// The driver answers from its cache.
    cached: Reading,
    /// While it repeats its handshake, it has no values and takes no mode.
    pub(super) resyncing: bool,
    /// It sends nothing, so the driver repeats its last values, with no error.
    pub(super) silent: bool,
}

impl Sensor {
    pub(super) fn new(kind: SensorKind, on_hub: bool, reading: Reading) -> Self {
        let mode = modes(kind)[0];
        let reporting = (mode, 0);
        Self { kind, on_hub, mode, reporting, cached: reading, resyncing: false, silent: false }
    }

    pub(crate) fn driver_name(&self) -> &'static str {
        match (self.kind, self.on_hub) {
            (SensorKind::Touch, _) => "lego-ev3-touch",
            (SensorKind::Color, false) => "lego-ev3-color",
            (SensorKind::Ultrasonic, false) => "lego-ev3-us",
            (SensorKind::Gyro, false) => "lego-ev3-gyro",
            (SensorKind::Infrared, _) => "lego-ev3-ir",
            (SensorKind::NxtTouch, _) => "lego-nxt-touch",
            (SensorKind::NxtLight, _) => "lego-nxt-light",
            (SensorKind::NxtUltrasonic, _) => "lego-nxt-us",
            (SensorKind::Force, _) => "spike-force",
            (SensorKind::Color, true) => "spike-color",
            (SensorKind::Ultrasonic, true) => "spike-ultrasonic",
            (SensorKind::Gyro, true) => "spike-gyro",
        }
    }

    pub(crate) fn mode(&self) -> &'static str {
        self.mode
    }

    pub(crate) fn set_mode(&mut self, name: &str) -> Result<(), Errno> {
        let mode = *modes(self.kind).iter().find(|mode| **mode == name).ok_or(Errno::Invalid)?;
        if self.resyncing {
            return Err(Errno::NoDevice);
        }
        if mode != self.mode {
            self.mode = mode;
            self.reporting.1 = if self.kind == SensorKind::Infrared { 1000 } else { 10 };
        }
        Ok(())
    }

    /// Switches the mode, and skips the stale values as Pybricks does.
    pub(crate) fn settle_in(&mut self, name: &str) -> Result<(), Errno> {
        if name != self.mode {
            self.set_mode(name)?;
        }
        self.reporting = (self.mode, 0);
        Ok(())
    }

    /// Takes what the sensor sends in one millisecond.
    pub(super) fn measure(&mut self, reading: Reading) {
        if self.silent {
            return;
        }
        self.cached = reading;
        self.reporting = match self.reporting {
            (stale, left @ 2..) => (stale, left - 1),
            _ => (self.mode, 0),
        };
    }

    /// `value0`, `value1` and so on.
    pub(crate) fn value(&self, index: usize) -> Result<i64, Errno> {
        let remote =
            |remotes: [Remote; 4], at: usize| remotes.get(at).copied().ok_or(Errno::NoValue);
        let value = match (self.cached, self.reporting.0, index) {
            _ if self.resyncing => return Err(Errno::NoValue),
            (Reading::Color { light, .. }, _, HSV..6) if self.on_hub => {
                light.hsv()[index - HSV].round() as i32 % 360
            }
            (Reading::Gyro { angle, rate, axis }, _, AXES..UP) if self.on_hub => {
                let (name, sign) = axis.axis();
                let is_about = angle_about(name) == index - index % 2;
                i32::from(is_about) * i32::from(sign) * [angle, rate][index % 2]
            }
            (Reading::Gyro { axis, .. }, _, UP) if self.on_hub => axis as i32,
            // The heading is the direction of the hub's X axis, which has none if it points up or down.
            (
                Reading::Gyro { axis: HubSide::Front | HubSide::Back, .. },
                "GYRO-ANG" | "GYRO-G&A",
                0,
            ) => 0,
            (Reading::Gyro { rate, .. }, "GYRO-RATE", 0)
            | (Reading::Gyro { rate, .. }, "GYRO-G&A", 1) => rate,
            (Reading::Infrared { remotes, .. }, "IR-REMOTE", _) => code(remote(remotes, index)?),
            (Reading::Infrared { remotes, .. }, "IR-SEEK", _) => {
                let (heading, distance) =
                    remote(remotes, index / 2)?.seek.unwrap_or((0, NO_BEACON));
                [heading, distance][index % 2]
            }
            // Until the switch is over, the new mode's further values are those it had last.
            (Reading::Infrared { .. }, _, 1..8) if self.mode != "IR-PROX" => 0,
            (Reading::Color { reflect, .. }, "COL-COLOR", 1) if self.on_hub => reflect,
            (Reading::Color { light, .. }, "RGB-RAW", 0..3) => {
                let (factor, offset) = RGB_SCALES[index];
                (light.0[index].round() as i32 * 1000 + offset + 700) / factor
            }
            (Reading::Color { .. }, _, 1..3) if self.mode == "RGB-RAW" => 0,
            (_, _, 1..) => return Err(Errno::NoValue),
            (Reading::Gyro { angle, .. }, ..) if self.on_hub => angle,
            (Reading::Gyro { angle, .. }, ..) => angle.clamp(-32768, 32767),
            (Reading::Touch { pressed }, ..) => pressed.into(),
            // Pybricks matches a colour by its hue.
            (Reading::Color { color: BROWN, .. }, "COL-COLOR", _) if self.on_hub => YELLOW,
            (Reading::Color { color, .. }, "COL-COLOR", _) => color,
            (Reading::Color { ambient, .. }, "COL-AMBIENT", _) => ambient,
            (Reading::Color { ambient, .. }, "AMBIENT", _) => ambient * 10,
            (Reading::Color { reflect, .. }, "REFLECT", _) => reflect * 10,
            (Reading::Color { reflect, .. }, ..) => reflect,
            (Reading::Ultrasonic { millimetres }, "US-DIST-IN", _) => millimetres * 100 / 254,
            (Reading::Ultrasonic { millimetres }, ..) => match self.kind {
                SensorKind::NxtUltrasonic => millimetres / 10,
                _ if self.on_hub => millimetres.min(HUB_NO_ECHO),
                _ => millimetres,
            },
            (Reading::Infrared { proximity, .. }, ..) => proximity,
        };
        Ok(value.into())
    }
}

/// Which value of a hub's gyro is its angle about the axis X, Y or Z. The rate is the next.
pub(crate) fn angle_about(axis: char) -> usize {
    AXES + 2 * (axis as usize - 'X' as usize)
}

/// More than two buttons at once read as none.
fn code(remote: Remote) -> i32 {
    let bits: i64 = (0..).zip(remote.buttons).map(|(bit, down)| i64::from(down) << bit).sum();
    // A press of another button switches the beacon off.
    let bits = if bits > 16 { bits - 16 } else { bits };
    (0..).zip(REMOTE_CODES).find(|(_, known)| *known == bits).map_or(0, |(code, _)| code)
}

/// The modes that a world can feed. The first is the default.
pub(crate) fn modes(kind: SensorKind) -> &'static [&'static str] {
    match kind {
        SensorKind::Touch | SensorKind::NxtTouch | SensorKind::Force => &["TOUCH"],
        SensorKind::Color => &["COL-REFLECT", "COL-AMBIENT", "COL-COLOR", "RGB-RAW"],
        SensorKind::NxtLight => &["REFLECT", "AMBIENT"],
        SensorKind::Ultrasonic | SensorKind::NxtUltrasonic => &["US-DIST-CM", "US-DIST-IN"],
        SensorKind::Gyro => &["GYRO-ANG", "GYRO-RATE", "GYRO-G&A"],
        SensorKind::Infrared => &["IR-PROX", "IR-SEEK", "IR-REMOTE"],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LIGHT: synth_world::Light = synth_world::Light([60.0, 9.0, 6.0]);
    const RED: Reading = Reading::Color { color: 5, reflect: 60, ambient: 9, light: LIGHT };

    #[test]
    fn a_mode_switch_leaves_stale_values_for_a_moment() {
        let mut sensor = Sensor::new(SensorKind::Color, false, RED);
        assert_eq!(sensor.set_mode("US-DIST-CM"), Err(Errno::Invalid));
        sensor.set_mode("COL-COLOR").unwrap();
        (1..10).for_each(|_| sensor.measure(RED));
        assert_eq!(sensor.value(0), Ok(60));
        sensor.measure(RED);
        assert_eq!((sensor.value(0), sensor.value(1)), (Ok(5), Err(Errno::NoValue)));
    }

    #[test]
    fn a_silent_sensor_repeats_itself_without_an_error() {
        let mut sensor = Sensor::new(SensorKind::Color, false, RED);
        sensor.silent = true;
        sensor.measure(Reading::Color { color: 1, reflect: 5, ambient: 9, light: LIGHT });
        assert_eq!(sensor.value(0), Ok(60));
    }
}
