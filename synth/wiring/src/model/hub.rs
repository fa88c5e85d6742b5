//! The table of what each hub has, and of what can be plugged into it.

use super::devices::{Button, Mode, MotorKind, Port, SensorKind};
use super::words::words;

words!(
    /// The brick or hub that runs the program.
    #[non_exhaustive]
    Hub { Ev3 = "ev3" }
);

/// What `robot.toml` may name on one hub.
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
    /// The buttons that a program can read.
    pub buttons: &'static [Button],
    /// Whether it can sound a `tone`.
    pub speaker: bool,
    /// Whether it can show a `text`.
    pub screen: bool,
}

impl Devices {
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
        }
    }
}

const EV3: Devices = Devices {
    title: "the EV3",
    motor_ports: &['A', 'B', 'C', 'D'],
    sensor_ports: &[Port::Number(1), Port::Number(2), Port::Number(3), Port::Number(4)],
    motors: &[("large", MotorKind::Large), ("medium", MotorKind::Medium)],
    sensors: &[
        (SensorKind::Touch, &[Mode::Pressed]),
        (SensorKind::Color, &[Mode::Reflection, Mode::Ambient, Mode::Color]),
        (SensorKind::Ultrasonic, &[Mode::Distance]),
        (SensorKind::Gyro, &[Mode::Angle, Mode::Rate]),
        (SensorKind::Infrared, &[Mode::Proximity]),
    ],
    buttons: &[Button::Up, Button::Down, Button::Left, Button::Right, Button::Center],
    speaker: true,
    screen: false,
};
