//! Worlds that close the loop: what the motors move, and what the sensors see.
//!
//! A world names devices by their physical ports and knows nothing of `robot.toml`, so a robot that is
//! bound wrongly misbehaves here as it would on a desk.
//!
//! This crate is internal to synth, which pins its exact version: any release may change it. Use it
//! through `synth-firmware-sim`.

mod base;
mod body;
mod color;
mod contact;
mod conveyor;
mod disturb;
mod file;
mod floor;
mod geometry;
mod gripper;
mod joint;
mod light;
mod line;
mod mat;
mod motor;
mod mount;
mod number;
mod opponent;
mod parts;
mod pendulum;
mod picture;
mod port;
mod quantity;
mod released;
mod remote;
mod room;
mod scene;
mod sensor;
#[cfg(test)]
mod tests;
mod thing;
mod traffic;
mod wording;

use body::Body;
pub use light::Light;
use motor::Motor;
pub use motor::{Drive, MotorKind, Shaft};
pub use port::{Port, motor_kind, sensor_kind};
pub use quantity::Quantity;
pub use remote::Remote;
use remote::Sender;
pub use scene::{Frame, Thumbnail};
use sensor::Sensor;
pub use sensor::{Reading, SensorKind};
use synth_spec::{Diagnostic, FileId, Sources};
pub use wording::{hint, plain_hint, toml_error};

/// Seconds in one [`World::step`].
const STEP: f64 = 0.001;
/// For how long a world has run at a program's first step. A real program needs about that to zero a gyro.
const WARM_UP_MS: u64 = 600;

/// The names of the ports that can hold a motor. Everywhere else a port is an index into this list.
pub const MOTOR_PORT_NAMES: [&str; 6] = ["A", "B", "C", "D", "E", "F"];
/// The same for sensors: the EV3's ports, those of the later hubs, and a hub's built-in gyro.
pub const SENSOR_PORT_NAMES: [&str; 11] = ["1", "2", "3", "4", "A", "B", "C", "D", "E", "F", "hub"];
/// How many ports can hold a motor.
pub const MOTOR_PORTS: usize = MOTOR_PORT_NAMES.len();
/// How many ports can hold a sensor.
pub const SENSOR_PORTS: usize = SENSOR_PORT_NAMES.len();
/// The sensor port `A`, which the other lettered ones follow.
pub const FIRST_LETTERED: usize = 4;
/// The sensor port of a hub's built-in gyro.
pub const BUILT_IN: usize = SENSOR_PORTS - 1;

/// A robot's body and its surroundings. Ports count from 0: motor A and sensor 1 are both 0.
#[derive(Clone, Debug)]
pub struct World {
    body: Body,
    sensors: Vec<Sensor>,
    /// Milliseconds since the run began.
    now: u64,
}

impl World {
    /// Reads a `world.toml`. If it names a picture, that is read from the disk, beside the file.
    pub fn read(sources: &Sources, file: FileId) -> Result<Self, Vec<Diagnostic>> {
        let (body, sensors) = file::read(sources.file(file), file)?;
        Ok(Self { body, sensors, now: 0 }.seeded(0))
    }

    /// Motors that turn freely and sensors that only scenarios change, each listed by its port.
    /// An infrared sensor comes with a remote, which is named `remote`.
    #[doc(hidden)]
    pub fn bare(
        motors: impl IntoIterator<Item = Option<MotorKind>>,
        sensors: impl IntoIterator<Item = Option<SensorKind>>,
    ) -> Self {
        let motors = (0..MOTOR_PORTS).zip(motors);
        let motors = motors.filter_map(|(port, kind)| Some(Motor::new(port, kind?))).collect();
        let sensors = (0..SENSOR_PORTS).zip(sensors);
        let sensors: Vec<_> =
            sensors.filter_map(|(port, kind)| Some(Sensor::new(port, kind?))).collect();
        let mut body = Body { motors, ..Body::default() };
        if sensors.iter().any(|sensor| sensor.kind == SensorKind::Infrared) {
            body.room.remotes.push(Sender::new("remote".into()));
        }
        Self { body, sensors, now: 0 }.seeded(0)
    }

    /// A copy of this world, which has not yet run, whose noise follows `seed`.
    #[must_use]
    #[doc(hidden)]
    pub fn seeded(&self, seed: u64) -> Self {
        let mut world = self.clone();
        let mut rng = fastrand::Rng::with_seed(seed);
        world.sensors.iter_mut().for_each(|sensor| sensor.seed(&mut rng));
        if let Some(base) = &mut world.body.base {
            base.seed(&mut rng);
        }
        world.start_sensors();
        world
    }

    /// The kind of motor on a port.
    #[doc(hidden)]
    pub fn motor(&self, port: usize) -> Option<MotorKind> {
        Some(self.body.motors[self.motor_index(port)?].kind)
    }

    /// The kind of sensor on a port.
    #[doc(hidden)]
    pub fn sensor(&self, port: usize) -> Option<SensorKind> {
        Some(self.sensor_on(port)?.kind)
    }

    /// What is on a motor port, in the world's words: "a large motor that moves `car`".
    #[doc(hidden)]
    pub fn describe_motor(&self, port: usize) -> String {
        let Some(index) = self.motor_index(port) else { return "nothing".into() };
        format!("{} {}", self.body.motors[index].kind.noun(), self.body.purpose(index))
    }

    /// What is on a sensor port, in the world's words.
    #[doc(hidden)]
    pub fn describe_sensor(&self, port: usize) -> String {
        let Some(Sensor { kind, name, mount, .. }) = self.sensor_on(port) else {
            return "nothing".into();
        };
        format!("{} (`{name}`) {}", kind.noun(), mount.purpose(&self.body))
    }

    /// Sets the voltage on a motor, or brakes it. That stays in force until the next call.
    #[doc(hidden)]
    pub fn drive(&mut self, port: usize, drive: Drive) {
        if let Some(index) = self.motor_index(port) {
            self.body.motors[index].drive = drive;
        }
    }

    /// Holds a shaft fast, or lets it go.
    #[doc(hidden)]
    pub fn jam(&mut self, port: usize, jammed: bool) {
        if let Some(index) = self.motor_index(port) {
            self.body.motors[index].jammed = jammed;
        }
    }

    /// What the encoder on a port measures. An empty port is at rest.
    #[doc(hidden)]
    pub fn shaft(&self, port: usize) -> Shaft {
        self.motor_index(port).map(|index| self.body.motors[index].shaft).unwrap_or_default()
    }

    /// The absolute angle of the shaft on a port, from -180 to 179, if its motor has one.
    #[doc(hidden)]
    pub fn absolute_angle(&self, port: usize) -> Option<i64> {
        let index = self.motor_index(port)?;
        let motor = &self.body.motors[index];
        let joint = self.body.joints.iter().find(|joint| joint.gear.motor == index);
        let turned = joint.map_or(motor.shaft.angle, |joint| joint.position / joint.gear.ratio);
        let angle = (motor.absolute + turned).round() as i64;
        motor.kind.has_absolute_angle().then_some((angle + 180).rem_euclid(360) - 180)
    }

    /// What the sensor on a port reports now.
    #[doc(hidden)]
    pub fn reading(&self, port: usize) -> Option<Reading> {
        self.sensor_on(port)?.reading()
    }

    /// Brings a new world to the moment of a program's first step. Opponents stand still until then.
    #[doc(hidden)]
    pub fn warm_up(&mut self) {
        (0..WARM_UP_MS).for_each(|_| self.step());
        self.body.room.opponents.iter_mut().for_each(|it| it.state.clock = Some(0.0));
    }

    /// Lets one millisecond pass.
    #[doc(hidden)]
    pub fn step(&mut self) {
        self.now += 1;
        self.body.step();
        self.sensors.iter_mut().for_each(|sensor| sensor.step(&self.body, self.now));
    }

    /// Whether the motor on a port closes a claw that holds something.
    #[doc(hidden)]
    pub fn is_gripping(&self, port: usize) -> bool {
        let Body { grippers, joints, motors, room, .. } = &self.body;
        let mut claws = grippers.iter().filter(|gripper| gripper.stops(&room.things).is_some());
        claws.any(|claw| motors[joints[claw.joint].gear.motor].port == port)
    }

    fn start_sensors(&mut self) {
        self.sensors.iter_mut().for_each(|sensor| sensor.start(&self.body));
    }

    fn motor_index(&self, port: usize) -> Option<usize> {
        self.body.motors.iter().position(|motor| motor.port == port)
    }

    fn sensor_on(&self, port: usize) -> Option<&Sensor> {
        self.sensors.iter().find(|sensor| sensor.port == port)
    }
}
