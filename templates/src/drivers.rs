//! A robot's devices as the drivers want them, with what each platform calls them.

use std::collections::BTreeSet;

use synth_wiring::{self as wiring, MotorKind, Port, Robot, SensorKind};

use crate::Text;

pub(crate) struct Motor {
    pub(crate) name: Text,
    pub(crate) port: char,
    pub(crate) medium: bool,
    pub(crate) sign: i8,
    pub(crate) stop: &'static str,
    pub(crate) top_speed: i64,
}

pub(crate) struct Sensor {
    pub(crate) name: Text,
    pub(crate) port: Port,
    pub(crate) kind: &'static str,
    pub(crate) driver: &'static str,
    pub(crate) sign: i8,
    pub(crate) mode: Option<Mode>,
}

pub(crate) struct Mode {
    pub(crate) word: &'static str,
    /// The driver's name for it.
    pub(crate) ev3dev: &'static str,
    /// The method that reads it.
    pub(crate) pybricks: &'static str,
    pub(crate) settle_ms: u32,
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
        mode: sensor.mode.and_then(mode),
    };
    robot.sensors.iter().map(sensor).collect()
}

/// The name of ev3dev's driver. No device has an empty one.
fn driver(kind: SensorKind) -> &'static str {
    match kind {
        SensorKind::Touch => "lego-ev3-touch",
        SensorKind::Color => "lego-ev3-color",
        SensorKind::Ultrasonic => "lego-ev3-us",
        SensorKind::Gyro => "lego-ev3-gyro",
        SensorKind::Infrared => "lego-ev3-ir",
        _ => "",
    }
}

/// The colour and infrared sensors settle for as long as Pybricks lets them.
fn mode(mode: wiring::Mode) -> Option<Mode> {
    let (ev3dev, pybricks, settle_ms) = match mode {
        wiring::Mode::Pressed => ("TOUCH", "pressed", 0),
        wiring::Mode::Color => ("COL-COLOR", "color", 30),
        wiring::Mode::Reflection => ("COL-REFLECT", "reflection", 30),
        wiring::Mode::Ambient => ("COL-AMBIENT", "ambient", 30),
        wiring::Mode::Distance => ("US-DIST-CM", "distance", 30),
        wiring::Mode::Angle => ("GYRO-ANG", "angle", 10),
        wiring::Mode::Rate => ("GYRO-RATE", "speed", 10),
        wiring::Mode::Proximity => ("IR-PROX", "distance", 1100),
        _ => return None,
    };
    Some(Mode { word: mode.word(), ev3dev, pybricks, settle_ms })
}

/// The names of the inputs' hooks, or of the outputs'.
pub(crate) fn hooks(robot: &Robot, of_inputs: bool) -> BTreeSet<&str> {
    robot.hooks().filter(|(_, is_input)| *is_input == of_inputs).map(|(name, _)| name).collect()
}
