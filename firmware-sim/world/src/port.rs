//! The ports, and the devices that `robot.toml` puts on them.

use std::fmt;

use synth_wiring::{MotorKind, Robot, SensorKind};

use crate::{Light, MOTOR_PORT_NAMES, MOTOR_PORTS, SENSOR_PORT_NAMES, SENSOR_PORTS, World};

/// A port, as an index into [`MOTOR_PORT_NAMES`] or [`SENSOR_PORT_NAMES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Port {
    /// One that holds a motor.
    Motor(usize),
    /// One that holds a sensor.
    Sensor(usize),
}

impl Port {
    /// Reads one of the EV3's ports: `A` to `D`, or `1` to `4`.
    pub fn parse(text: &str) -> Option<Self> {
        match text.as_bytes() {
            [letter @ b'A'..=b'D'] => Some(Self::Motor(usize::from(letter - b'A'))),
            [digit @ b'1'..=b'4'] => Some(Self::Sensor(usize::from(digit - b'1'))),
            _ => None,
        }
    }

    /// Where `robot.toml` puts a motor.
    pub fn of_motor(motor: &synth_wiring::Motor) -> Self {
        Self::Motor(motor.port as usize - 'A' as usize)
    }

    /// Where `robot.toml` puts a sensor.
    pub fn of_sensor(sensor: &synth_wiring::Sensor) -> Self {
        let name = sensor.port.to_string();
        Self::Sensor(SENSOR_PORT_NAMES.iter().position(|known| *known == name).unwrap_or_default())
    }

    /// Its index among the ports of its kind.
    pub fn index(self) -> usize {
        let (Self::Motor(index) | Self::Sensor(index)) = self;
        index
    }
}

impl fmt::Display for Port {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Motor(index) => MOTOR_PORT_NAMES[index].fmt(f),
            Self::Sensor(index) => SENSOR_PORT_NAMES[index].fmt(f),
        }
    }
}

/// What `robot.toml` means by a kind of motor, in a world.
pub fn motor_kind(kind: MotorKind) -> crate::MotorKind {
    match kind {
        MotorKind::Medium => crate::MotorKind::Medium,
        MotorKind::AngularSmall => crate::MotorKind::Small,
        MotorKind::AngularMedium | MotorKind::AngularLarge => crate::MotorKind::Angular,
        MotorKind::TechnicLarge | MotorKind::TechnicXl => crate::MotorKind::Technic,
        _ => crate::MotorKind::Large,
    }
}

/// What `robot.toml` means by a kind of sensor, in a world.
pub fn sensor_kind(kind: SensorKind) -> crate::SensorKind {
    match kind {
        SensorKind::Color | SensorKind::SpikeColor => crate::SensorKind::Color,
        SensorKind::Ultrasonic | SensorKind::SpikeUltrasonic => crate::SensorKind::Ultrasonic,
        SensorKind::Gyro | SensorKind::Imu => crate::SensorKind::Gyro,
        SensorKind::Infrared => crate::SensorKind::Infrared,
        SensorKind::NxtTouch => crate::SensorKind::NxtTouch,
        SensorKind::NxtLight => crate::SensorKind::NxtLight,
        SensorKind::NxtUltrasonic => crate::SensorKind::NxtUltrasonic,
        SensorKind::Force => crate::SensorKind::Force,
        _ => crate::SensorKind::Touch,
    }
}

impl World {
    /// The port with this name. A letter is a sensor's port if this world has a sensor there.
    #[doc(hidden)]
    pub fn port(&self, name: &str) -> Option<Port> {
        let among = |names: &[&str]| names.iter().position(|known| *known == name);
        let (motor, sensor) = (among(&MOTOR_PORT_NAMES), among(&SENSOR_PORT_NAMES));
        let sensor = sensor.filter(|&port| motor.is_none() || self.sensor(port).is_some());
        sensor.map(Port::Sensor).or(motor.map(Port::Motor))
    }

    /// The world of a robot that declares none: its own devices, with nothing to move or to see.
    #[doc(hidden)]
    pub fn with_devices_of(robot: &Robot) -> Self {
        let (mut motors, mut sensors) = ([None; MOTOR_PORTS], [None; SENSOR_PORTS]);
        for motor in &robot.motors {
            motors[Port::of_motor(motor).index()] = Some(motor_kind(motor.kind));
        }
        for sensor in &robot.sensors {
            sensors[Port::of_sensor(sensor).index()] = Some(sensor_kind(sensor.kind));
        }
        let mut world = Self::bare(motors, sensors);
        // Backwards, so that a colour with several samples ends up with its first.
        for sample in robot.sensors.iter().flat_map(|it| it.colors.iter().flatten()).rev() {
            world.body.palette.define(&sample.name, Light::of_hsv(sample.hsv.map(f64::from)));
        }
        let axis = robot.sensors.iter().find_map(|sensor| sensor.axis);
        world.sensors.iter_mut().for_each(|sensor| sensor.axis = axis.unwrap_or(sensor.axis));
        world.seeded(0)
    }
}
