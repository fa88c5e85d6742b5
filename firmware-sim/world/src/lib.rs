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
mod conveyor;
mod file;
mod geometry;
mod joint;
mod motor;
mod mount;
mod number;
mod parts;
mod pendulum;
mod port;
mod quantity;
mod room;
mod scene;
mod sensor;
#[cfg(test)]
mod tests;
mod wording;

use body::Body;
use motor::Motor;
pub use motor::{Drive, MotorKind, Shaft};
pub use port::{Port, motor_kind, sensor_kind};
pub use quantity::Quantity;
pub use scene::Frame;
use sensor::Sensor;
pub use sensor::{Reading, SensorKind};
use synth_spec::{Diagnostic, FileId, Sources};
pub use wording::{hint, toml_error};

/// Seconds in one [`World::step`].
const STEP: f64 = 0.001;

/// A robot's body and its surroundings. Ports count from 0: motor A and sensor 1 are both 0.
#[derive(Clone, Debug)]
pub struct World {
    body: Body,
    sensors: Vec<Sensor>,
    /// Milliseconds since the run began.
    now: u64,
}

impl World {
    /// Reads a `world.toml`.
    pub fn read(sources: &Sources, file: FileId) -> Result<Self, Vec<Diagnostic>> {
        let (body, sensors) = file::read(&sources.file(file).text, file)?;
        Ok(Self { body, sensors, now: 0 }.seeded(0))
    }

    /// Motors that turn freely and sensors that only scenarios change.
    #[doc(hidden)]
    pub fn bare(motors: [Option<MotorKind>; 4], sensors: [Option<SensorKind>; 4]) -> Self {
        let motors = (0..4).filter_map(|port| Some(Motor::new(port, motors[port]?))).collect();
        let sensors = (0..4).filter_map(|port| Some(Sensor::new(port, sensors[port]?))).collect();
        Self { body: Body { motors, ..Body::default() }, sensors, now: 0 }.seeded(0)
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

    #[doc(hidden)]
    pub fn motor(&self, port: usize) -> Option<MotorKind> {
        Some(self.body.motors[self.motor_index(port)?].kind)
    }

    #[doc(hidden)]
    pub fn sensor(&self, port: usize) -> Option<SensorKind> {
        Some(self.sensor_on(port)?.kind)
    }

    /// What is on a motor port, in the world's words: "a large motor that moves `car`".
    #[doc(hidden)]
    pub fn describe_motor(&self, port: usize) -> String {
        let Some(index) = self.motor_index(port) else { return "nothing".into() };
        let size = match self.body.motors[index].kind {
            MotorKind::Large => "large",
            MotorKind::Medium => "medium",
        };
        format!("a {size} motor {}", self.body.purpose(index))
    }

    /// What is on a sensor port, in the world's words.
    #[doc(hidden)]
    pub fn describe_sensor(&self, port: usize) -> String {
        let Some(Sensor { kind, name, mount, .. }) = self.sensor_on(port) else {
            return "nothing".into();
        };
        format!("{} (`{name}`) {}", kind.noun(), mount.purpose(&self.body))
    }

    /// Drives a motor so until further notice.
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

    #[doc(hidden)]
    pub fn shaft(&self, port: usize) -> Shaft {
        self.motor_index(port).map(|index| self.body.motors[index].shaft).unwrap_or_default()
    }

    #[doc(hidden)]
    pub fn reading(&self, port: usize) -> Option<Reading> {
        self.sensor_on(port)?.reading()
    }

    /// Lets one millisecond pass.
    #[doc(hidden)]
    pub fn step(&mut self) {
        self.now += 1;
        self.body.step();
        self.sensors.iter_mut().for_each(|sensor| sensor.step(&self.body, self.now));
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
