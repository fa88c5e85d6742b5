//! The table of what each hub has, and of what can be plugged into it.
//!
//! The figures of the later hubs are those of Pybricks 4.0.1, in its `lib/pbio/platform`.

use super::devices::{Button, Mode, MotorKind, Port, SensorKind};
use super::words::words;

words!(
    /// The brick or hub that runs the program.
    #[non_exhaustive]
    Hub {
        /// MINDSTORMS EV3.
        Ev3 = "ev3",
        /// SPIKE Prime.
        Prime = "prime",
        /// MINDSTORMS Robot Inventor.
        Inventor = "inventor",
        /// SPIKE Essential.
        Essential = "essential",
        /// The Technic hub.
        Technic = "technic",
    }
);

/// What `robot.toml` may name on one hub, and how large a program it takes.
#[derive(Debug)]
#[non_exhaustive]
pub struct Devices {
    /// What messages call the hub.
    pub title: &'static str,
    /// The letters of the ports that take motors.
    pub motor_ports: &'static [char],
    /// The ports that take sensors.
    pub sensor_ports: &'static [Port],
    /// Each `type` of motor.
    pub motors: &'static [(&'static str, MotorKind)],
    /// Each `type` of sensor, with its modes. A sensor gets the first mode that gives all that
    /// is read from it.
    pub sensors: &'static [(SensorKind, &'static [Mode])],
    /// The colours that its colour sensor tells apart, out of [`Mode::COLORS`].
    pub colors: &'static [&'static str],
    /// The buttons that a program can read without moving its stop button.
    pub buttons: &'static [Button],
    /// The button that ends a program, unless the program chooses another.
    pub stop_button: &'static str,
    /// Whether it can connect to a Powered Up remote.
    pub remote: bool,
    /// Whether it has a left and a right light, rather than one.
    pub two_lights: bool,
    /// Whether it can sound a `tone` or a `tune`.
    pub speaker: bool,
    /// What it can show a `text` or a `picture` on.
    pub screen: Option<Screen>,
    /// The size of the largest compiled Pybricks program that it stores.
    pub storage_bytes: usize,
    /// The memory that holds a Pybricks program and its heap.
    pub memory_bytes: usize,
}

/// What a hub shows text on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Screen {
    /// A screen on which a line holds this many characters.
    Lines(usize),
    /// Five lights by five, which hold one character or a number of two digits.
    Matrix,
}

impl Devices {
    /// The buttons that a program can read. Every hub has one in its centre.
    pub fn all_buttons(&self) -> impl Iterator<Item = Button> + Clone {
        self.buttons.iter().copied().filter(|&it| it != Button::Center).chain([Button::Center])
    }

    /// The modes of a kind of sensor; none if this hub does not take it.
    pub fn modes(&self, kind: SensorKind) -> &'static [Mode] {
        self.sensors.iter().find(|(known, _)| *known == kind).map_or(&[], |(_, modes)| modes)
    }
}

impl Hub {
    /// What it has, and what can be plugged into it.
    pub fn devices(self) -> &'static Devices {
        match self {
            Self::Ev3 => &EV3,
            Self::Prime => &PRIME,
            Self::Inventor => &INVENTOR,
            Self::Essential => &ESSENTIAL,
            Self::Technic => &TECHNIC,
        }
    }
}

const KIB: usize = 1024;
const LETTERS: [Port; 6] = {
    use Port::Letter;
    [Letter('A'), Letter('B'), Letter('C'), Letter('D'), Letter('E'), Letter('F')]
};

const EV3: Devices = Devices {
    title: "the EV3",
    motor_ports: &['A', 'B', 'C', 'D'],
    sensor_ports: &[Port::Number(1), Port::Number(2), Port::Number(3), Port::Number(4)],
    motors: &[("large", MotorKind::Large), ("medium", MotorKind::Medium), ("nxt", MotorKind::Nxt)],
    sensors: &[
        (SensorKind::Touch, &[Mode::Pressed]),
        (SensorKind::Color, &[Mode::Reflection, Mode::Ambient, Mode::Color, Mode::Rgb]),
        (SensorKind::Ultrasonic, &[Mode::Distance]),
        (SensorKind::Gyro, &[Mode::Angle, Mode::Rate]),
        (SensorKind::Infrared, &[Mode::Proximity, Mode::Remote, Mode::Beacon]),
        (SensorKind::NxtTouch, &[Mode::Pressed]),
        (SensorKind::NxtLight, &[Mode::Reflection, Mode::Ambient]),
        (SensorKind::NxtUltrasonic, &[Mode::Distance]),
    ],
    colors: &Mode::COLORS,
    buttons: &[Button::Up, Button::Down, Button::Left, Button::Right, Button::Center],
    stop_button: "back",
    remote: false,
    two_lights: true,
    speaker: true,
    screen: Some(Screen::Lines(20)),
    // Each of four programs gets a quarter of 768 KiB, less a header.
    storage_bytes: 192 * KIB - 512,
    memory_bytes: 1023 * KIB,
};

const PRIME: Devices = Devices {
    title: "the SPIKE Prime hub",
    motor_ports: &['A', 'B', 'C', 'D', 'E', 'F'],
    sensor_ports: &LETTERS,
    motors: &[
        ("small-angular", MotorKind::AngularSmall),
        ("medium-angular", MotorKind::AngularMedium),
        ("large-angular", MotorKind::AngularLarge),
        ("technic-large", MotorKind::TechnicLarge),
        ("technic-xl", MotorKind::TechnicXl),
    ],
    sensors: &[
        (SensorKind::Force, &[Mode::Pressed]),
        (
            SensorKind::SpikeColor,
            &[Mode::Reflection, Mode::Ambient, Mode::Color, Mode::ColorAndReflection, Mode::Hsv],
        ),
        (SensorKind::SpikeUltrasonic, &[Mode::Distance]),
        (SensorKind::Imu, &[Mode::Angle, Mode::Rate]),
    ],
    // To look for brown would make Pybricks match every colour by a method that needs calibrating.
    colors: &["none", "black", "blue", "green", "yellow", "red", "white"],
    buttons: &[Button::Left, Button::Right, Button::Bluetooth],
    stop_button: "centre",
    remote: true,
    two_lights: false,
    speaker: true,
    screen: Some(Screen::Matrix),
    // Each of five programs gets a fifth of 256 KiB, less a header.
    storage_bytes: 51 * KIB,
    memory_bytes: 271 * KIB,
};

const INVENTOR: Devices = Devices { title: "the Robot Inventor hub", ..PRIME };

const ESSENTIAL: Devices = Devices {
    title: "the SPIKE Essential hub",
    motor_ports: &['A', 'B'],
    sensor_ports: LETTERS.split_at(2).0,
    buttons: &[],
    speaker: false,
    screen: None,
    storage_bytes: 255 * KIB,
    memory_bytes: 257 * KIB,
    ..PRIME
};

const TECHNIC: Devices = Devices {
    title: "the Technic hub",
    motor_ports: &['A', 'B', 'C', 'D'],
    sensor_ports: LETTERS.split_at(4).0,
    storage_bytes: 16 * KIB - 320,
    memory_bytes: 32 * KIB - 320,
    ..ESSENTIAL
};
