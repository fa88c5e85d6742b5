//! A robot's devices as the drivers want them, with what each platform calls them.

use std::collections::BTreeSet;

use synth_wiring::{
    self as wiring, Hub, HubSide, Mode, MotorKind, Port, Primitive, Program, Robot, SensorKind,
    StopButton,
};

use crate::Text;

pub(crate) struct Motor {
    pub(crate) name: Text,
    pub(crate) port: char,
    pub(crate) medium: bool,
    pub(crate) sign: i8,
    pub(crate) stop: &'static str,
    pub(crate) top_speed: i64,
    pub(crate) absolute: Option<i64>,
    /// The limit that Pybricks must be given.
    pub(crate) acceleration: Option<i64>,
}

pub(crate) struct Sensor {
    pub(crate) name: Text,
    pub(crate) port: Port,
    pub(crate) kind: &'static str,
    /// The name of ev3dev's driver.
    pub(crate) driver: &'static str,
    pub(crate) sign: i8,
    /// `robot.toml`'s word for what it measures; empty if nothing reads it.
    pub(crate) mode: &'static str,
    pub(crate) ev3dev: Option<Ev3devMode>,
    /// The Python that gives its `device`.
    pub(crate) connect: String,
    /// The Python that reads the mode's number from `device`, or its two numbers.
    pub(crate) measure: String,
    /// Whether Pybricks must be told to look for black.
    pub(crate) needs_colors: bool,
}

pub(crate) struct Ev3devMode {
    pub(crate) name: &'static str,
    /// For how long values are stale after the mode is set.
    pub(crate) settle_ms: u32,
    /// The `N` of the `valueN` that holds the first number.
    pub(crate) value: u8,
}

/// What the Python drivers of one robot need to have. The rest is left out, since a hub has little room.
pub(crate) struct Needs<'a> {
    robot: &'a Robot,
    program: &'a Program,
    /// Whether the program may find itself on Pybricks 2.0, which only the EV3 runs.
    pub(crate) ev3: bool,
}

impl Motor {
    /// What messages call it.
    pub(crate) fn title(&self) -> Text {
        Text(format!("the motor `{}`", self.name.0))
    }
}

impl Sensor {
    /// What messages call it.
    pub(crate) fn title(&self) -> Text {
        Text(format!("the {} sensor `{}`", self.kind, self.name.0))
    }
}

fn sign(reversed: bool) -> i8 {
    if reversed { -1 } else { 1 }
}

pub(crate) fn motors(robot: &Robot) -> Vec<Motor> {
    let motor = |(index, motor): (usize, &wiring::Motor)| Motor {
        name: Text::new(&motor.name),
        port: motor.port,
        medium: motor.kind == MotorKind::Medium,
        sign: sign(motor.reversed),
        stop: motor.stop.word(),
        top_speed: robot.top_speed(index),
        absolute: motor.absolute,
        acceleration: motor.pybricks_acceleration(),
    };
    robot.motors.iter().enumerate().map(motor).collect()
}

pub(crate) fn sensors(robot: &Robot) -> Vec<Sensor> {
    let sensor = |sensor: &wiring::Sensor| Sensor {
        name: Text::new(&sensor.name),
        port: sensor.port,
        kind: sensor.kind.word(),
        driver: driver(sensor.kind),
        sign: sign(sensor.reversed),
        mode: sensor.mode.map_or("", Mode::word),
        ev3dev: sensor.mode.and_then(|mode| ev3dev_mode(sensor, mode)),
        connect: match class(sensor.kind) {
            Some(class) => {
                let open = reader(sensor).map_or(class.alias(), str::to_owned);
                format!("{open}({})", python_port(sensor.port))
            }
            None => "_PANEL.brick.imu".into(),
        },
        measure: sensor.mode.map_or("0".into(), |mode| python_reading(sensor, mode)),
        needs_colors: sensor.kind == SensorKind::SpikeColor && reads_color(sensor),
    };
    robot.sensors.iter().map(sensor).collect()
}

/// The template's function that opens a sensor whose class cannot simply be asked in every tick. It gives a
/// function that can.
fn reader(sensor: &wiring::Sensor) -> Option<&'static str> {
    match (sensor.kind, sensor.mode?) {
        (SensorKind::NxtUltrasonic, _) => Some("_sonar_reader"),
        (_, Mode::Rgb) => Some("_rgb_reader"),
        _ => None,
    }
}

fn reads_color(sensor: &wiring::Sensor) -> bool {
    matches!(sensor.mode, Some(Mode::Color | Mode::ColorAndReflection))
}

/// Empty for the sensors of the later hubs, which do not run ev3dev.
fn driver(kind: SensorKind) -> &'static str {
    match kind {
        SensorKind::Touch => "lego-ev3-touch",
        SensorKind::Color => "lego-ev3-color",
        SensorKind::Ultrasonic => "lego-ev3-us",
        SensorKind::Gyro => "lego-ev3-gyro",
        SensorKind::Infrared => "lego-ev3-ir",
        SensorKind::NxtTouch => "lego-nxt-touch",
        SensorKind::NxtLight => "lego-nxt-light",
        SensorKind::NxtUltrasonic => "lego-nxt-us",
        _ => "",
    }
}

/// The colour, light and infrared sensors settle for as long as Pybricks lets them. ev3dev asks the NXT's
/// ultrasonic sensor every 100 ms.
fn ev3dev_mode(sensor: &wiring::Sensor, mode: Mode) -> Option<Ev3devMode> {
    let channel = sensor.channel.saturating_sub(1);
    let (name, settle_ms, value) = match (sensor.kind, mode) {
        (SensorKind::NxtLight, Mode::Reflection) => ("REFLECT", 20, 0),
        (SensorKind::NxtLight, Mode::Ambient) => ("AMBIENT", 20, 0),
        (SensorKind::NxtUltrasonic, _) => ("US-DIST-CM", 200, 0),
        (_, Mode::Pressed) => ("TOUCH", 0, 0),
        (_, Mode::Color) => ("COL-COLOR", 30, 0),
        (_, Mode::Reflection) => ("COL-REFLECT", 30, 0),
        (_, Mode::Ambient) => ("COL-AMBIENT", 30, 0),
        (_, Mode::Rgb) => ("RGB-RAW", 30, 0),
        (_, Mode::Distance) => ("US-DIST-CM", 30, 0),
        (_, Mode::Angle) => ("GYRO-ANG", 10, 0),
        (_, Mode::Rate) => ("GYRO-RATE", 10, 0),
        (_, Mode::Proximity) => ("IR-PROX", 1100, 0),
        (_, Mode::Remote) => ("IR-REMOTE", 1100, channel),
        (_, Mode::Beacon) => ("IR-SEEK", 1100, 2 * channel),
        _ => return None,
    };
    Some(Ev3devMode { name, settle_ms, value })
}

fn python_reading(sensor: &wiring::Sensor, mode: Mode) -> String {
    let channel = sensor.channel;
    String::from(match (sensor.kind, mode) {
        (SensorKind::Imu, Mode::Angle) if sensor.axis.is_none() => "round(device.heading())",
        // Unlike the heading, these are positive anticlockwise. The stubs give `Axis.Z` the wrong type.
        (SensorKind::Imu, _) => {
            let (axis, sign) = sensor.axis.unwrap_or(HubSide::Top).axis();
            let (method, code) = match mode {
                Mode::Angle => ("rotation", "arg-type"),
                _ => ("angular_velocity", "call-overload"),
            };
            let minus = if sign > 0 { "-" } else { "" };
            return format!("{minus}round(device.{method}(_Axis.{axis}))  # type: ignore[{code}]");
        }
        (_, Mode::Hsv) => "(device.reflection(), _hsv_number(device.hsv()))",
        (_, Mode::Pressed) => "device.pressed()",
        (_, Mode::Color) => "_color_number(device.color())",
        (_, Mode::ColorAndReflection) => "(_color_number(device.color()), device.reflection())",
        (_, Mode::Rgb) => "_rgb_numbers(device())",
        (SensorKind::NxtUltrasonic, _) => "device()",
        (_, Mode::Reflection) => "device.reflection()",
        (_, Mode::Ambient) => "device.ambient()",
        (_, Mode::Angle) => "device.angle()",
        (_, Mode::Rate) => "device.speed()",
        (_, Mode::Remote) => return format!("_remote_bits(device.buttons({channel}))"),
        (_, Mode::Beacon) => return format!("_beacon_numbers(device.beacon({channel}))"),
        _ => "device.distance()",
    })
}

fn python_port(port: Port) -> String {
    format!("_Port.{}{port}", if matches!(port, Port::Number(_)) { "S" } else { "" })
}

/// A class of Pybricks.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Class {
    pub(crate) module: &'static str,
    pub(crate) name: &'static str,
}

impl Class {
    /// What the program calls it. Names with `_` in front do not clash with those in `hooks.py`.
    pub(crate) fn alias(&self) -> String {
        match (self.module, self.name) {
            ("hubs", _) => "_Brick".into(),
            (_, "Motor") => "_Servo".into(),
            ("nxtdevices", name) => format!("_Nxt{name}"),
            (_, name) => format!("_{name}"),
        }
    }
}

/// None for what is built into the hub.
fn class(kind: SensorKind) -> Option<Class> {
    let (module, name) = match kind {
        SensorKind::Touch => ("ev3devices", "TouchSensor"),
        SensorKind::Color => ("ev3devices", "ColorSensor"),
        SensorKind::Ultrasonic => ("ev3devices", "UltrasonicSensor"),
        SensorKind::Gyro => ("ev3devices", "GyroSensor"),
        SensorKind::Infrared => ("ev3devices", "InfraredSensor"),
        SensorKind::NxtTouch => ("nxtdevices", "TouchSensor"),
        SensorKind::NxtLight => ("nxtdevices", "LightSensor"),
        SensorKind::NxtUltrasonic => ("nxtdevices", "UltrasonicSensor"),
        SensorKind::Force => ("pupdevices", "ForceSensor"),
        SensorKind::SpikeColor => ("pupdevices", "ColorSensor"),
        SensorKind::SpikeUltrasonic => ("pupdevices", "UltrasonicSensor"),
        _ => return None,
    };
    Some(Class { module, name })
}

impl<'a> Needs<'a> {
    pub(crate) fn new(robot: &'a Robot, program: &'a Program) -> Self {
        Self { robot, program, ev3: robot.hub == Hub::Ev3 }
    }

    /// Whether some sensor is in the mode that has this word.
    pub(crate) fn mode(&self, word: &str) -> bool {
        self.robot.sensors.iter().any(|sensor| sensor.mode.is_some_and(|mode| mode.word() == word))
    }

    /// The attribute of `_Motor` that has `done` and `stalled`.
    pub(crate) fn control(&self) -> &'static str {
        if self.ev3 { "control" } else { "servo" }
    }

    pub(crate) fn gyro(&self) -> bool {
        self.mode("angle") || self.mode("rate")
    }

    pub(crate) fn nxt_sonar(&self) -> bool {
        let sensors = self.robot.sensors.iter();
        sensors.filter(|it| it.mode.is_some()).any(|it| it.kind == SensorKind::NxtUltrasonic)
    }

    /// The hub's own gyro, if it is read.
    fn imu(&self) -> Option<&'a wiring::Sensor> {
        self.robot.sensors.iter().find(|it| it.kind == SensorKind::Imu && it.mode.is_some())
    }

    /// That gyro's name, and the sides of the hub that may face up for it to measure turns on the floor.
    /// A balancing robot's has another job.
    pub(crate) fn mounting(&self) -> Option<(Text, Vec<&'static str>)> {
        use HubSide::{Bottom, Left, Right, Top};
        let gyro = self.imu().filter(|_| self.robot.balance.is_none())?;
        let sides = match (gyro.axis, gyro.mode) {
            (None, Some(Mode::Angle)) => vec![Top, Bottom, Left, Right],
            (axis, _) => vec![axis.unwrap_or(Top)],
        };
        Some((Text::new(&gyro.name), sides.into_iter().map(HubSide::word).collect()))
    }

    pub(crate) fn absolute_angles(&self) -> bool {
        self.robot.motors.iter().any(|motor| motor.absolute.is_some())
    }

    pub(crate) fn accelerations(&self) -> bool {
        self.robot.motors.iter().any(|motor| motor.pybricks_acceleration().is_some())
    }

    pub(crate) fn colors(&self) -> bool {
        self.robot.sensors.iter().any(reads_color)
    }

    /// Whether some sensor gives two numbers.
    pub(crate) fn pairs(&self) -> bool {
        ["beacon", "rgb", "hsv", "color_and_reflection"].iter().any(|mode| self.mode(mode))
    }

    /// The sensors that a probe can look for, each with what it is called. Pybricks 4 takes an empty port
    /// for an NXT touch sensor.
    pub(crate) fn detectable(&self) -> Vec<(&'static str, Class)> {
        let kinds = self.robot.hub.devices().sensors.iter().map(|(kind, _)| *kind);
        let kinds = kinds.filter(|&kind| self.program.is_probe() && kind != SensorKind::NxtTouch);
        kinds.filter_map(|kind| Some((kind.word(), class(kind)?))).collect()
    }

    /// All that the program imports.
    pub(crate) fn imports(&self) -> BTreeSet<Class> {
        let uses = |primitive| self.program.uses(primitive);
        let hub = match self.robot.hub {
            Hub::Prime => "PrimeHub",
            Hub::Inventor => "InventorHub",
            Hub::Essential => "EssentialHub",
            Hub::Technic => "TechnicHub",
            _ => "EV3Brick",
        };
        let optional = [
            ("hubs", hub, true),
            (if self.ev3 { "ev3devices" } else { "pupdevices" }, "Motor", true),
            ("iodevices", "LUMPDevice", self.mode("rgb")),
            ("parameters", "Axis", !self.ev3 && self.mode("rate")),
            ("parameters", "Axis", self.imu().is_some_and(|gyro| gyro.axis.is_some())),
            ("parameters", "Button", uses(Primitive::ButtonDown) || self.mode("remote")),
            ("parameters", "Button", matches!(self.robot.stop_button, StopButton::Together(_))),
            ("parameters", "Button", self.robot.has_remote()),
            ("pupdevices", "Remote", self.robot.has_remote()),
            ("parameters", "Color", uses(Primitive::LedSet) || self.colors()),
            ("parameters", "Port", true),
            ("parameters", "Stop", true),
            ("tools", "StopWatch", true),
            ("tools", "wait", true),
        ];
        let needed = optional.into_iter().filter(|(.., needed)| *needed);
        let sensors = self.robot.sensors.iter().filter_map(|sensor| class(sensor.kind));
        let detectable = self.detectable().into_iter().map(|(_, class)| class);
        needed
            .map(|(module, name, _)| Class { module, name })
            .chain(sensors)
            .chain(detectable)
            .collect()
    }
}

/// The names of the inputs' hooks, or of the outputs'.
pub(crate) fn hooks(robot: &Robot, of_inputs: bool) -> BTreeSet<&str> {
    robot.hooks().filter(|(_, is_input)| *is_input == of_inputs).map(|(name, _)| name).collect()
}
