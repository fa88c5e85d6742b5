//! Motors and sensors, and the machines that are made of them.

use std::fmt;

use super::calibration::{ColorSample, HubSide};
use super::gears::Gears;
use super::words::words;

/// A motor, as `[motors]` declares it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Motor {
    /// The user's name for it.
    pub name: String,
    /// A letter from `'A'`.
    pub port: char,
    /// Which motor it is.
    pub kind: MotorKind,
    /// Whether every speed, angle and duty has the opposite sign.
    pub reversed: bool,
    /// How it stops when the program does.
    pub stop: Stop,
    /// Between it and the part that it turns.
    pub gears: Gears,
    /// The absolute angle of its shaft, with `reversed` applied, at which its angle is 0. With none, that is
    /// wherever the shaft is at the start.
    pub absolute: Option<i64>,
    /// Of the part, in a move that names none.
    pub speed: Option<i64>,
    /// Of its shaft, in degrees a second each second. A wheel has that of its drive base.
    pub acceleration: Option<i64>,
}

/// How fast a motor turns in a move, in degrees a second, unless the file gives a speed.
pub(crate) const USUAL_SPEED: i64 = 400;

impl Motor {
    /// A motor whose other keys have their defaults.
    pub fn new(name: String, port: char, kind: MotorKind) -> Self {
        Self {
            name,
            port,
            kind,
            reversed: false,
            stop: Stop::Brake,
            gears: Gears::NONE,
            absolute: None,
            speed: None,
            acceleration: None,
        }
    }

    /// The part's speed in a move that names none.
    pub(crate) fn move_speed(&self, torque: Option<i64>) -> i64 {
        let usual = self.speed.unwrap_or(self.gears.at_most(USUAL_SPEED));
        torque.map_or(usual, |it| usual.min(self.gears.at_most(self.kind.steady_speed(it)))).max(1)
    }

    /// The limit that Pybricks must be given, if its own of 1600 or more leaves too little to spare.
    #[doc(hidden)]
    pub fn pybricks_acceleration(&self) -> Option<i64> {
        self.acceleration.map(|it| it * 4 / 3).filter(|&it| it > 1600)
    }
}

words!(
    /// A model of motor. The hub's [`Devices`](crate::Devices) say what `type` calls it.
    #[non_exhaustive]
    MotorKind {
        Large = "large",
        Medium = "medium",
        Nxt = "nxt",
        AngularSmall = "small angular",
        AngularMedium = "medium angular",
        AngularLarge = "large angular",
        TechnicLarge = "Technic L",
        TechnicXl = "Technic XL",
    }
);

impl MotorKind {
    /// In degrees a second.
    pub fn max_speed(self) -> i64 {
        match self {
            Self::Large => 1050,
            Self::Medium => 1560,
            Self::Nxt => 1020,
            Self::AngularSmall => 620,
            Self::AngularMedium | Self::AngularLarge => 1000,
            Self::TechnicLarge | Self::TechnicXl => 1500,
        }
    }

    /// The speed to which Pybricks cuts a greater one. One program serves 2.0 and 4, so this is the lower
    /// of theirs.
    pub(crate) fn pybricks_speed(self) -> i64 {
        match self {
            Self::Large | Self::Nxt => 800,
            Self::Medium => 1000,
            _ => self.max_speed(),
        }
    }

    /// A speed that it can keep with this torque limit, with some to spare for a load.
    pub(crate) fn steady_speed(self, torque: i64) -> i64 {
        self.max_speed() * torque / 150
    }

    /// Whether it knows where in a turn its shaft is, as soon as it has power.
    pub(crate) fn has_absolute_angle(self) -> bool {
        !matches!(self, Self::Large | Self::Medium | Self::Nxt)
    }

    /// With a lower `torque`, the motor's own friction lets it only creep, or not turn at all. By the motor
    /// models of Pybricks, that friction takes about 5 % of 7.2 V in the first four, and 12 to 15 % in the others.
    pub(crate) fn least_torque(self) -> i64 {
        match self {
            Self::Large | Self::Nxt | Self::AngularLarge => 10,
            Self::TechnicXl => 12,
            Self::Medium | Self::AngularSmall | Self::AngularMedium | Self::TechnicLarge => 20,
        }
    }
}

words!(
    /// How a motor stops.
    Stop {
        /// It turns freely.
        Coast = "coast",
        /// Its windings are shorted, which slows it.
        Brake = "brake",
        /// It is driven to stay at its angle.
        Hold = "hold",
    }
);

words!(
    /// A button of the hub itself.
    #[non_exhaustive]
    Button {
        Up = "up",
        Down = "down",
        Left = "left",
        Right = "right",
        Center = "center",
        Bluetooth = "bluetooth",
    }
);

/// Where a sensor is plugged in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Port {
    /// One of the EV3's sensor ports, from 1.
    Number(u8),
    /// A port that motors use too, from `'A'`.
    Letter(char),
    /// Inside the hub.
    BuiltIn,
}

impl fmt::Display for Port {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Letter(letter) => letter.fmt(f),
            Self::BuiltIn => "hub".fmt(f),
        }
    }
}

/// A sensor, as `[sensors]` declares it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sensor {
    /// The user's name for it.
    pub name: String,
    /// Where it is plugged in.
    pub port: Port,
    /// Which sensor it is.
    pub kind: SensorKind,
    /// None if nothing reads it; it must be plugged in all the same.
    pub mode: Option<Mode>,
    /// For a gyro: whether anticlockwise is positive.
    pub reversed: bool,
    /// For an infrared sensor: the channel of the remote control, 1 to 4.
    pub channel: u8,
    /// What its numbers are multiplied by, in ten-thousandths.
    pub scale: i64,
    /// What is then added to them.
    pub offset: i64,
    /// For a hub's gyro: the side of the hub from which turns are seen. Without one, its angle is the
    /// hub's heading.
    pub axis: Option<HubSide>,
    /// For a colour sensor that measures the light itself: the user's own colours, if any.
    pub colors: Option<Vec<ColorSample>>,
}

impl Sensor {
    /// A sensor that nothing reads yet, and whose other keys have their defaults.
    pub fn new(name: String, port: Port, kind: SensorKind) -> Self {
        let (scale, offset, axis, colors) = (Self::UNSCALED, 0, None, None);
        Self {
            name,
            port,
            kind,
            mode: None,
            reversed: false,
            channel: 1,
            scale,
            offset,
            axis,
            colors,
        }
    }
}

words!(
    /// A model of sensor. The hub's [`Devices`](crate::Devices) say what it can measure.
    #[non_exhaustive]
    SensorKind {
        Touch = "touch",
        Color = "color",
        Ultrasonic = "ultrasonic",
        Gyro = "gyro",
        Infrared = "infrared",
        NxtTouch = "nxt-touch",
        NxtLight = "nxt-light",
        NxtUltrasonic = "nxt-ultrasonic",
        Force = "force",
        /// The colour sensor of the SPIKE sets.
        SpikeColor = "color",
        /// The distance sensor of the SPIKE sets.
        SpikeUltrasonic = "ultrasonic",
        /// The gyro inside a hub.
        Imu = "gyro",
    }
);

words!(
    /// What a sensor's driver measures, for a whole run. It gives one number, or two.
    #[non_exhaustive]
    Mode {
        Pressed = "pressed",
        Color = "color",
        Reflection = "reflection",
        Ambient = "ambient",
        Distance = "distance_mm",
        Angle = "angle",
        Rate = "rate",
        Proximity = "proximity",
        /// The remote control's buttons, as bits: from the lowest, red up, red down, blue up,
        /// blue down and beacon.
        Remote = "remote",
        /// The beacon's heading, and second its distance, or -1 if it is not seen.
        Beacon = "beacon",
        /// The colour, and second the reflection.
        ColorAndReflection = "color_and_reflection",
        /// The red light that comes back, in per cent, and second 256 times the green plus the
        /// blue. The colour is worked out from the three, and the red is the reflection.
        Rgb = "rgb",
        /// The reflection, and second the hue, saturation and value, as the digits of a number to base 128.
        Hsv = "hsv",
    }
);

impl Mode {
    /// The name of each reading of [`Quantity::Color`], unless a sensor has [its own](Sensor::color_names).
    pub const COLORS: [&str; 8] =
        ["none", "black", "blue", "green", "yellow", "red", "white", "brown"];

    /// What inputs can read from a sensor in this mode.
    pub fn quantities(self) -> &'static [Quantity] {
        use Quantity as Q;
        match self {
            Self::Pressed => &[Q::Pressed],
            Self::Color => &[Q::Color],
            Self::Reflection => &[Q::Reflection],
            Self::Ambient => &[Q::Ambient],
            Self::Distance => &[Q::Distance],
            Self::Angle => &[Q::Angle],
            Self::Rate => &[Q::Rate],
            Self::Proximity => &[Q::Proximity],
            Self::Remote => &[Q::RedUp, Q::RedDown, Q::BlueUp, Q::BlueDown, Q::BeaconButton],
            Self::Beacon => &[Q::BeaconHeading, Q::BeaconDistance, Q::BeaconSeen],
            Self::ColorAndReflection | Self::Rgb | Self::Hsv => &[Q::Color, Q::Reflection],
        }
    }
}

words!(
    /// What an input reads from a sensor: the word after the dot.
    #[non_exhaustive]
    Quantity {
        Pressed = "pressed",
        Color = "color",
        Reflection = "reflection",
        Ambient = "ambient",
        Distance = "distance_mm",
        Angle = "angle",
        Rate = "rate",
        Proximity = "proximity",
        RedUp = "red_up",
        RedDown = "red_down",
        BlueUp = "blue_up",
        BlueDown = "blue_down",
        BeaconButton = "beacon_button",
        BeaconHeading = "beacon_heading",
        BeaconDistance = "beacon_distance",
        BeaconSeen = "beacon_seen",
    }
);

impl Quantity {
    /// The least and the greatest reading, unless there is no limit. A sensor's own colours may be more.
    pub fn bounds(self) -> Option<(i64, i64)> {
        match self {
            Self::Angle | Self::Rate => None,
            Self::Color => Some((0, Mode::COLORS.len() as i64 - 1)),
            Self::Reflection | Self::Ambient | Self::Proximity | Self::BeaconDistance => {
                Some((0, 100))
            }
            Self::Distance => Some((0, 2550)),
            Self::BeaconHeading => Some((-25, 25)),
            Self::Pressed
            | Self::RedUp
            | Self::RedDown
            | Self::BlueUp
            | Self::BlueDown
            | Self::BeaconButton
            | Self::BeaconSeen => Some((0, 1)),
        }
    }
}

/// Something that an action sets in motion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Mover {
    /// An index into [`Robot::motors`](crate::Robot::motors).
    Motor(usize),
    /// The drive base.
    Base,
}

/// The `[base]` table: two wheels side by side, each with its own motor.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Base {
    /// An index into [`Robot::motors`](crate::Robot::motors).
    pub left: usize,
    /// An index into [`Robot::motors`](crate::Robot::motors).
    pub right: usize,
    /// The diameter of a wheel.
    pub wheel_mm: f64,
    /// The distance between the points where the wheels touch the floor.
    pub track_mm: f64,
    /// The sensor that measures the heading, in [`Mode::Angle`]. Without one the wheels do.
    pub gyro: Option<usize>,
    /// The speed of the faster wheel, in millimetres a second, in a move that names none.
    pub speed: i64,
    /// Between each motor and its wheel.
    pub gears: Gears,
}

impl Base {
    /// How many degrees a motor turns while its wheel rolls one millimetre.
    pub fn degrees_per_mm(&self) -> f64 {
        self.gears.ratio() * 360.0 / (std::f64::consts::PI * self.wheel_mm)
    }

    /// How many degrees each motor turns while the robot turns one degree on the spot.
    pub fn degrees_per_degree(&self) -> f64 {
        self.gears.ratio() * self.track_mm / self.wheel_mm
    }
}

/// The `[balance]` table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Balance {
    /// An index into [`Robot::sensors`](crate::Robot::sensors). Its mode is [`Mode::Rate`].
    pub gyro: usize,
    /// An index into [`Robot::motors`](crate::Robot::motors).
    pub left: usize,
    /// An index into [`Robot::motors`](crate::Robot::motors).
    pub right: usize,
    /// The loop's period, which divides the controller's.
    pub tick_ms: u32,
    /// The tilt that counts as a fall.
    pub fall_deg: i64,
    /// How strongly the loop reacts.
    pub gains: Gains,
}

impl Balance {
    /// A loop whose other keys have their defaults.
    pub fn new(gyro: usize, left: usize, right: usize) -> Self {
        let gains = Gains {
            tilt: 15.0,
            tilt_rate: 0.8,
            wheel_angle: 0.24,
            wheel_speed: 0.16,
            drive: -0.02,
        };
        Self { gyro, left, right, tick_ms: 10, fall_deg: 30, gains }
    }
}

/// Per cent of duty for each degree, or each degree a second.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gains {
    /// For the tilt.
    pub tilt: f64,
    /// For how fast the tilt changes.
    pub tilt_rate: f64,
    /// For how far the wheels are from where they should be.
    pub wheel_angle: f64,
    /// For the wheels' speed.
    pub wheel_speed: f64,
    /// For the speed that is asked for.
    pub drive: f64,
}
