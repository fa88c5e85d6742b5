//! Where each input's reading comes from, and how it becomes a value.

use synth_spec::{Domain, VarId};

use super::buttons::RemoteButton;
use super::devices::{Button, Mover, Quantity};

/// The binding of one `env` variable.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Input {
    /// The variable in the specification.
    pub variable: VarId,
    /// Its name.
    pub name: String,
    /// Its values.
    pub domain: Domain,
    /// The line of `robot.toml` that binds it.
    pub line: usize,
    /// Where the reading comes from.
    pub source: Source,
    /// The reading is first reduced to `0..modulo`.
    pub modulo: Option<i64>,
    /// How the reading becomes a value.
    pub mapping: Mapping,
    /// How much wider, at both ends, the band is that the last reading was in.
    pub hysteresis: i64,
    /// For how many ticks after its first a new value must last.
    pub debounce_ticks: u32,
}

impl Input {
    /// An input with no filter, on line 0.
    pub fn new(
        variable: VarId,
        name: String,
        domain: Domain,
        source: Source,
        mapping: Mapping,
    ) -> Self {
        let (line, modulo, hysteresis, debounce_ticks) = (0, None, 0, 0);
        Self { variable, name, domain, line, source, modulo, mapping, hysteresis, debounce_ticks }
    }

    /// The value for a reading, filters and `modulo` aside.
    pub(crate) fn value_at(&self, reading: i64) -> i64 {
        match &self.mapping {
            Mapping::Bands { bands, otherwise, .. } => {
                let band = bands.iter().find(|it| (it.low..=it.high).contains(&reading));
                band.map_or(*otherwise, |it| it.value)
            }
            Mapping::Scale { per, low, high } => reading.div_euclid(*per).clamp(*low, *high),
        }
    }

    /// For a timer that comes to an end: each time at which the value changes, with the new value. Of a
    /// scale, only the first and the last.
    #[doc(hidden)]
    pub fn stages(&self) -> Vec<(i64, i64)> {
        let mut times = match &self.mapping {
            _ if self.modulo.is_some() || !matches!(self.source, Source::Timer(_)) => Vec::new(),
            Mapping::Bands { bands, .. } => {
                bands.iter().flat_map(|it| [it.low, it.high + 1]).collect()
            }
            Mapping::Scale { per, low, high } => {
                vec![per.saturating_mul(low + 1), per.saturating_mul(*high)]
            }
        };
        times.retain(|&ms| {
            (1..=crate::Robot::LIMIT).contains(&ms) && self.value_at(ms) != self.value_at(ms - 1)
        });
        times.dedup();
        times.into_iter().map(|ms| (ms, self.value_at(ms))).collect()
    }
}

/// Where a reading comes from. Numbers are indices into the robot's sensors or motors.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// 1 while the button is down.
    Button(Button),
    /// Something that a sensor measures.
    Sensor(usize, Quantity),
    /// A motor's angle since the program started, or since it was zeroed.
    MotorAngle(usize),
    /// A motor's speed.
    MotorSpeed(usize),
    /// 1 while all of these have finished their last action.
    Done(Vec<Mover>),
    /// 1 while any of these is driven, but blocked.
    Stalled(Vec<Mover>),
    /// How many millimetres the drive base has gone forward.
    Distance,
    /// How far the drive base has turned, clockwise.
    Heading,
    /// Milliseconds since a timer started.
    Timer(Timer),
    /// 1 after a balancing robot has fallen.
    Fallen,
    /// A balancing robot's tilt.
    Tilt,
    /// The user's own function, by its name without `hook_`.
    Hook(String),
    /// The battery's voltage, in millivolts.
    Battery,
    /// 1 while that button of the Powered Up remote is down.
    Remote(RemoteButton),
}

impl Source {
    /// More than six fresh cells give.
    const MOST_MILLIVOLTS: i64 = 12_000;

    /// The least and the greatest reading, unless there is no limit at one end or both.
    pub fn bounds(&self) -> Option<(i64, i64)> {
        match self {
            Self::Button(_) | Self::Done(_) | Self::Stalled(_) | Self::Fallen => Some((0, 1)),
            Self::Remote(_) => Some((0, 1)),
            Self::Battery => Some((0, Self::MOST_MILLIVOLTS)),
            Self::Sensor(_, quantity) => quantity.bounds(),
            _ => None,
        }
    }
}

/// When a timer runs. Outputs are indices into [`Robot::outputs`](crate::Robot::outputs).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timer {
    /// It runs while each of these outputs has one of its values.
    pub conditions: Vec<(usize, Vec<i64>)>,
    /// It starts again when this output changes.
    pub since: Option<usize>,
}

/// How a reading becomes a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Mapping {
    /// The value of the band that holds the reading.
    Bands {
        /// In rising order. They do not overlap.
        bands: Vec<Band>,
        /// The value for a reading in no band.
        otherwise: i64,
        /// Whether a reading in no band keeps the input's value, once it has one.
        keep_last: bool,
    },
    /// The reading divided by `per`, rounded down and clamped to `low..=high`.
    Scale {
        /// The divisor.
        per: i64,
        /// The least value.
        low: i64,
        /// The greatest value.
        high: i64,
    },
}

/// The readings `low..=high` stand for `value`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Band {
    /// The least reading.
    pub low: i64,
    /// The greatest reading.
    pub high: i64,
    /// A value of the input.
    pub value: i64,
}
