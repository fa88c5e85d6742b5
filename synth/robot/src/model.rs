//! A `robot.toml` that has been checked, with every name resolved to an index.

use synth_spec::{Domain, VarId};

/// See [`synth_wiring::Robot`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Robot {
    /// See [`synth_wiring::Robot::tick_ms`].
    pub tick_ms: u32,
    /// See [`synth_wiring::Robot::on_violation`].
    pub on_violation: Recovery,
    /// See [`synth_wiring::Robot::on_unplug`].
    pub on_unplug: Recovery,
    /// What to build when the command line does not say. Never empty.
    pub targets: Vec<Target>,
    /// See [`synth_wiring::Robot::trace`].
    pub trace: bool,
    /// See [`synth_wiring::Robot::flash`].
    pub flash: Flash,
    /// See [`synth_wiring::Robot::motors`].
    pub motors: Vec<Motor>,
    /// See [`synth_wiring::Robot::sensors`].
    pub sensors: Vec<Sensor>,
    /// One for each `env` variable, in the specification's order.
    pub inputs: Vec<Input>,
    /// One for each `sys` variable, in the specification's order.
    pub outputs: Vec<Output>,
    /// See [`synth_wiring::Robot::balance`].
    pub balance: Option<Balance>,
}

impl Robot {
    /// No number in `robot.toml`, and no reading, is greater in magnitude. An open band ends here.
    pub const LIMIT: i64 = 1_000_000_000;

    /// How long a running motor goes on after the last tick that renewed it.
    pub fn dead_man_ms(&self) -> u32 {
        (5 * self.tick_ms).max(250)
    }

    /// See [`synth_wiring::Robot::safe_values`].
    pub fn safe_values(&self) -> Vec<(VarId, i64)> {
        self.outputs.iter().map(|output| (output.variable, output.safe)).collect()
    }

    /// The name of each hook that is used, and whether an input uses it.
    pub fn hooks(&self) -> impl Iterator<Item = (&str, bool)> {
        let inputs = self.inputs.iter().filter_map(|input| match &input.source {
            Source::Hook(name) => Some((name.as_str(), true)),
            _ => None,
        });
        inputs
            .chain(self.outputs.iter().filter_map(|output| Some((output.hook.as_deref()?, false))))
    }

    /// See [`synth_wiring::Robot::has_hooks`].
    pub fn has_hooks(&self) -> bool {
        self.hooks().next().is_some()
    }
}

/// Declares an enum whose variants are words of `robot.toml`.
macro_rules! words {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $word:literal),+ }) => {
        $(#[$doc])*
        #[doc = concat!("See [`synth_wiring::", stringify!($name), "`].")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $name { $(#[doc = concat!("`\"", $word, "\"`.")] $variant),+ }

        impl From<$name> for synth_wiring::$name {
            fn from(old: $name) -> Self {
                match old { $($name::$variant => Self::$variant),+ }
            }
        }

        impl $name {
            /// Every variant, with its spelling.
            pub const WORDS: &[(&str, Self)] = &[$(($word, Self::$variant)),+];

            /// How `robot.toml` spells it.
            pub fn word(self) -> &'static str {
                Self::WORDS[self as usize].0
            }
        }
    };
}

words!(Recovery { Halt = "halt", Restart = "restart" });
words!(Target { Ev3dev = "ev3dev", Pybricks = "pybricks", C = "c", Rust = "rust" });
words!(MotorKind { Large = "large", Medium = "medium" });
words!(Stop { Coast = "coast", Brake = "brake", Hold = "hold" });
words!(Button { Up = "up", Down = "down", Left = "left", Right = "right", Center = "center" });
words!(Led { Off = "off", Green = "green", Red = "red", Amber = "amber" });
words!(Side { Left = "left", Right = "right" });
words!(SensorKind {
    Touch = "touch", Color = "color", Ultrasonic = "ultrasonic", Gyro = "gyro", Infrared = "infrared"
});
words!(
    /// The one quantity that a sensor measures during a run.
    Mode {
        Pressed = "pressed", Color = "color", Reflection = "reflection", Ambient = "ambient",
        Distance = "distance_mm", Angle = "angle", Rate = "rate", Proximity = "proximity"
    }
);

impl MotorKind {
    /// In degrees a second.
    pub fn max_speed(self) -> i64 {
        match self {
            Self::Large => 1050,
            Self::Medium => 1560,
        }
    }
}

impl SensorKind {
    /// What it can measure. The first is its default.
    pub fn modes(self) -> &'static [Mode] {
        match self {
            Self::Touch => &[Mode::Pressed],
            Self::Color => &[Mode::Reflection, Mode::Ambient, Mode::Color],
            Self::Ultrasonic => &[Mode::Distance],
            Self::Gyro => &[Mode::Angle, Mode::Rate],
            Self::Infrared => &[Mode::Proximity],
        }
    }
}

impl Mode {
    /// The name of each reading of [`Mode::Color`].
    pub const COLORS: [&str; 8] =
        ["none", "black", "blue", "green", "yellow", "red", "white", "brown"];
}

/// See [`synth_wiring::Flash`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Flash {
    /// See [`synth_wiring::Flash::host`].
    pub host: Option<String>,
    /// A program and its arguments, in which `{file}` stands for the Pybricks program.
    pub upload: Option<Vec<String>>,
}

/// See [`synth_wiring::Motor`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Motor {
    /// See [`synth_wiring::Motor::name`].
    pub name: String,
    /// `'A'` to `'D'`.
    pub port: char,
    /// See [`synth_wiring::Motor::kind`].
    pub kind: MotorKind,
    /// See [`synth_wiring::Motor::reversed`].
    pub reversed: bool,
    /// How it stops when the program does.
    pub stop: Stop,
}

/// See [`synth_wiring::Sensor`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sensor {
    /// See [`synth_wiring::Sensor::name`].
    pub name: String,
    /// 1 to 4.
    pub port: u8,
    /// See [`synth_wiring::Sensor::kind`].
    pub kind: SensorKind,
    /// None if nothing reads it; it must be plugged in all the same.
    pub mode: Option<Mode>,
    /// See [`synth_wiring::Sensor::reversed`].
    pub reversed: bool,
}

/// See [`synth_wiring::Input`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Input {
    /// See [`synth_wiring::Input::variable`].
    pub variable: VarId,
    /// See [`synth_wiring::Input::name`].
    pub name: String,
    pub(crate) domain: Domain,
    /// The line of `robot.toml` that binds it.
    pub line: usize,
    /// See [`synth_wiring::Input::source`].
    pub source: Source,
    /// See [`synth_wiring::Input::modulo`].
    pub modulo: Option<i64>,
    /// See [`synth_wiring::Input::mapping`].
    pub mapping: Mapping,
    /// See [`synth_wiring::Input::hysteresis`].
    pub hysteresis: i64,
    /// For how many ticks after its first a new value must last.
    pub debounce_ticks: u32,
}

/// Where a reading comes from. Numbers are indices into [`Robot::sensors`] or [`Robot::motors`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    /// See [`synth_wiring::Source::Button`].
    Button(Button),
    /// See [`synth_wiring::Source::Sensor`].
    Sensor(usize),
    /// See [`synth_wiring::Source::MotorAngle`].
    MotorAngle(usize),
    /// See [`synth_wiring::Source::MotorSpeed`].
    MotorSpeed(usize),
    /// See [`synth_wiring::Source::Done`].
    MotorDone(usize),
    /// See [`synth_wiring::Source::Stalled`].
    MotorStalled(usize),
    /// See [`synth_wiring::Source::Timer`].
    Timer(Timer),
    /// See [`synth_wiring::Source::Fallen`].
    Fallen,
    /// See [`synth_wiring::Source::Tilt`].
    Tilt,
    /// The name, without `hook_`.
    Hook(String),
}

/// Outputs are indices into [`Robot::outputs`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timer {
    /// It runs while each of these outputs has one of its values.
    pub conditions: Vec<(usize, Vec<i64>)>,
    /// It starts again when this output changes.
    pub since: Option<usize>,
}

/// See [`synth_wiring::Mapping`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Mapping {
    /// The bands are in rising order and do not overlap.
    Bands {
        /// In rising order.
        bands: Vec<Band>,
        /// The value for a reading in no band.
        otherwise: i64,
        /// Whether a reading in no band keeps the value.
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
    /// See [`synth_wiring::Band::low`].
    pub low: i64,
    /// See [`synth_wiring::Band::high`].
    pub high: i64,
    /// See [`synth_wiring::Band::value`].
    pub value: i64,
}

/// See [`synth_wiring::Output`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Output {
    /// See [`synth_wiring::Output::variable`].
    pub variable: VarId,
    /// See [`synth_wiring::Output::name`].
    pub name: String,
    pub(crate) domain: Domain,
    /// The line of `robot.toml` that binds it.
    pub line: usize,
    /// See [`synth_wiring::Output::safe`].
    pub safe: i64,
    /// In rising order of value.
    pub cases: Vec<Case>,
    /// See [`synth_wiring::Output::otherwise`].
    pub otherwise: Vec<Action>,
    /// The name, without `hook_`.
    pub hook: Option<String>,
}

impl Output {
    /// What happens when the output takes `value`.
    pub fn actions(&self, value: i64) -> &[Action] {
        let case = self.cases.iter().find(|case| case.value == value);
        case.map_or(&self.otherwise, |case| &case.actions)
    }
}

/// See [`synth_wiring::Case`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// See [`synth_wiring::Case::value`].
    pub value: i64,
    /// See [`synth_wiring::Case::actions`].
    pub actions: Vec<Action>,
}

/// One thing done to one device. `motor` is an index into [`Robot::motors`]; angles are in degrees and
/// speeds in degrees a second.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// See [`synth_wiring::Action::Run`].
    Run {
        /// An index into [`Robot::motors`].
        motor: usize,
        /// In degrees a second.
        speed: i64,
    },
    /// See [`synth_wiring::Action::MoveTo`].
    MoveTo {
        /// An index into [`Robot::motors`].
        motor: usize,
        /// In degrees.
        angle: i64,
        /// In degrees a second.
        speed: i64,
        /// How it stops there.
        then: Stop,
    },
    /// See [`synth_wiring::Action::MoveBy`].
    MoveBy {
        /// An index into [`Robot::motors`].
        motor: usize,
        /// In degrees.
        angle: i64,
        /// In degrees a second.
        speed: i64,
        /// How it stops there.
        then: Stop,
    },
    /// See [`synth_wiring::Action::Stop`].
    Stop {
        /// An index into [`Robot::motors`].
        motor: usize,
        /// How it stops.
        how: Stop,
    },
    /// See [`synth_wiring::Action::Led`].
    Led {
        /// Which LED.
        side: Side,
        /// Its colour.
        color: Led,
    },
    /// See [`synth_wiring::Action::Tone`].
    Tone {
        /// Its pitch.
        hertz: i64,
        /// Its length.
        ms: i64,
    },
    /// See [`synth_wiring::Action::Balance`].
    Balance(bool),
    /// See [`synth_wiring::Action::Drive`].
    Drive(i64),
    /// See [`synth_wiring::Action::Turn`].
    Turn(i64),
}

/// See [`synth_wiring::Balance`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Balance {
    /// An index into [`Robot::sensors`]. Its mode is [`Mode::Rate`].
    pub gyro: usize,
    /// Indices into [`Robot::motors`].
    pub left: usize,
    /// See [`synth_wiring::Balance::right`].
    pub right: usize,
    /// See [`synth_wiring::Balance::tick_ms`].
    pub tick_ms: u32,
    /// See [`synth_wiring::Balance::fall_deg`].
    pub fall_deg: i64,
    /// See [`synth_wiring::Balance::gains`].
    pub gains: Gains,
}

/// See [`synth_wiring::Gains`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gains {
    /// See [`synth_wiring::Gains::tilt`].
    pub tilt: f64,
    /// See [`synth_wiring::Gains::tilt_rate`].
    pub tilt_rate: f64,
    /// See [`synth_wiring::Gains::wheel_angle`].
    pub wheel_angle: f64,
    /// See [`synth_wiring::Gains::wheel_speed`].
    pub wheel_speed: f64,
    /// See [`synth_wiring::Gains::drive`].
    pub drive: f64,
}
