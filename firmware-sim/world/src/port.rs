//! The eight ports, and the devices that `robot.toml` puts on them.

use std::fmt;

use synth_robot::{MotorKind, Robot, SensorKind};

use crate::World;

/// Ports count from 0, as the world's do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Port {
    Motor(usize),
    Sensor(usize),
}

impl Port {
    /// Reads `A` to `D` or `1` to `4`.
    pub fn parse(text: &str) -> Option<Self> {
        match text.as_bytes() {
            [letter @ b'A'..=b'D'] => Some(Self::Motor(usize::from(letter - b'A'))),
            [digit @ b'1'..=b'4'] => Some(Self::Sensor(usize::from(digit - b'1'))),
            _ => None,
        }
    }

    pub fn of_motor(motor: &synth_robot::Motor) -> Self {
        Self::Motor(motor.port as usize - 'A' as usize)
    }

    pub fn of_sensor(sensor: &synth_robot::Sensor) -> Self {
        Self::Sensor(usize::from(sensor.port) - 1)
    }

    pub fn index(self) -> usize {
        let (Self::Motor(index) | Self::Sensor(index)) = self;
        index
    }
}

impl fmt::Display for Port {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Motor(index) => char::from(b'A' + index as u8).fmt(f),
            Self::Sensor(index) => (index + 1).fmt(f),
        }
    }
}

/// What `robot.toml` means by a kind of motor, in a world.
pub fn motor_kind(kind: MotorKind) -> crate::MotorKind {
    match kind {
        MotorKind::Large => crate::MotorKind::Large,
        MotorKind::Medium => crate::MotorKind::Medium,
    }
}

pub fn sensor_kind(kind: SensorKind) -> crate::SensorKind {
    match kind {
        SensorKind::Touch => crate::SensorKind::Touch,
        SensorKind::Color => crate::SensorKind::Color,
        SensorKind::Ultrasonic => crate::SensorKind::Ultrasonic,
        SensorKind::Gyro => crate::SensorKind::Gyro,
        SensorKind::Infrared => crate::SensorKind::Infrared,
    }
}

impl World {
    /// The world of a robot that declares none: its own devices, with nothing to move or to see.
    pub fn around(robot: &Robot) -> Self {
        let (mut motors, mut sensors) = ([None; 4], [None; 4]);
        for motor in &robot.motors {
            motors[Port::of_motor(motor).index()] = Some(motor_kind(motor.kind));
        }
        for sensor in &robot.sensors {
            sensors[Port::of_sensor(sensor).index()] = Some(sensor_kind(sensor.kind));
        }
        Self::bare(motors, sensors)
    }
}
