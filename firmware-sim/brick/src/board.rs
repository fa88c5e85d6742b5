//! The brick itself: its clock, ports, buttons and lights, set in a world.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use synth_wiring::Button;

use super::imu::Imu;
use super::port::{Bank, Port};
use super::sensor::Sensor;
use super::tacho::{Limits, Tacho};
use crate::stopping::Stopping;
use crate::{Battery, Display, PybricksVersion, Remote, Signal, Speaker};
use synth_world::{Drive, MOTOR_PORTS, Reading, SENSOR_PORTS, World};

/// How long a bouncing switch chatters after a change.
const BOUNCE_MS: u64 = 15;
/// The sensor ports from this one on are those of the hubs that came after the EV3.
const FIRST_HUB_PORT: usize = 4;

/// An EV3 or a later hub, with what is plugged into it.
#[derive(Debug)]
pub struct Brick {
    /// What its motors move and its sensors see.
    pub world: World,
    /// Milliseconds since the program was started.
    pub now: u64,
    pub(super) motors: Bank<Tacho>,
    pub(super) sensors: Bank<Sensor>,
    /// For the left and the right light, whether its red and its green are on.
    pub leds: [[bool; 2]; 2],
    /// Its screen, or its matrix of lights.
    pub display: Display,
    /// Its speaker, which stays silent on a hub that has none.
    pub speaker: Speaker,
    /// Its battery.
    pub battery: Battery,
    /// A Powered Up remote, for a program to connect to.
    pub remote: Remote,
    /// None on the EV3.
    pub(super) stopping: Option<Stopping>,
    /// What controls the motors, unless ev3dev's driver does.
    pub(super) pybricks: Option<PybricksVersion>,
    pub(super) imu: Imu,
    buttons: [bool; Button::WORDS.len()],
    /// Presses and releases that no program has read, once one listens.
    pub(super) key_events: Option<VecDeque<(Button, bool)>>,
    switches: [Switch; SENSOR_PORTS],
    random: fastrand::Rng,
}

/// The contact of a touch sensor.
#[derive(Clone, Copy, Debug, Default)]
struct Switch {
    bouncing: bool,
    pressed: bool,
    settles: u64,
}

impl Brick {
    /// A brick that has found all the world's devices. `seed` is for its bouncing switches.
    pub fn new(world: World, seed: u64) -> Self {
        let mut brick = Self {
            world,
            now: 0,
            motors: Bank::new(),
            sensors: Bank::new(),
            leds: [[false, true]; 2],
            display: Display::default(),
            speaker: Speaker::default(),
            battery: Battery::default(),
            remote: Remote::default(),
            stopping: None,
            pybricks: None,
            imu: Imu::default(),
            buttons: [false; Button::WORDS.len()],
            key_events: None,
            switches: [Switch::default(); SENSOR_PORTS],
            random: fastrand::Rng::with_seed(seed),
        };
        brick.detect();
        brick
    }

    /// Lets one millisecond pass.
    pub fn advance(&mut self) {
        self.motors.drivers().for_each(Tacho::count_down);
        let mut all_coast = true;
        for port in 0..MOTOR_PORTS {
            let drive = self.motors.connected(port).map_or(Drive::Coast, Tacho::regulate);
            all_coast &= drive == Drive::Coast;
            self.world.drive(port, drive);
        }
        self.imu.advance(all_coast);
        self.world.step();
        self.now += 1;
        self.battery.advance(self.now);
        self.remote.advance();
        self.detect();
        for port in 0..MOTOR_PORTS {
            if let Some(tacho) = self.motors.connected(port) {
                tacho.measure(self.world.shaft(port));
            }
        }
        for port in 0..SENSOR_PORTS {
            let reading = self.world.reading(port).map(|reading| self.bounced(port, reading));
            if let Some((sensor, reading)) = self.sensors.connected(port).zip(reading) {
                sensor.measure(reading);
            }
        }
    }

    fn detect(&mut self) {
        let world = &self.world;
        let motor = |port| {
            let kind = (port < MOTOR_PORTS).then(|| world.motor(port))??;
            let mut motor = Tacho::new(kind, world.shaft(port));
            motor.limits = self.pybricks.map(|version| Limits::of(version, kind));
            Some(motor)
        };
        self.motors.detect(self.now, motor);
        let sensor = |port| {
            Some(Sensor::new(world.sensor(port)?, port >= FIRST_HUB_PORT, world.reading(port)?))
        };
        self.sensors.detect(self.now, sensor);
    }

    /// From now on, motors speed up and slow down as they do under that version of Pybricks.
    pub(super) fn behave_as(&mut self, version: PybricksVersion) {
        self.pybricks = Some(version);
        for motor in self.motors.drivers() {
            motor.limits = Some(Limits::of(version, motor.kind));
        }
    }

    fn bounced(&mut self, port: usize, reading: Reading) -> Reading {
        let Reading::Touch { pressed } = reading else { return reading };
        let switch = &mut self.switches[port];
        if pressed != switch.pressed {
            (switch.pressed, switch.settles) = (pressed, self.now + BOUNCE_MS);
        }
        let chatters = switch.bouncing && self.now < switch.settles;
        Reading::Touch { pressed: if chatters { self.random.bool() } else { pressed } }
    }

    /// Plugs a cable in, or pulls it.
    pub fn set_cable(&mut self, port: Port, plugged: bool) {
        match port {
            Port::Motor(port) => self.motors.set_cable(port, plugged, self.now),
            Port::Sensor(port) => self.sensors.set_cable(port, plugged, self.now),
        }
    }

    /// Makes the switch on a sensor port chatter after each change.
    pub fn set_bouncing(&mut self, port: usize, bouncing: bool) {
        self.switches[port].bouncing = bouncing;
    }

    /// Makes a sensor fail every read, as it does while it repeats its handshake.
    pub fn set_resyncing(&mut self, port: usize, resyncing: bool) {
        if let Some(sensor) = self.sensors.connected(port) {
            sensor.resyncing = resyncing;
        }
    }

    /// Makes a sensor send nothing. Its driver then repeats the last reading, with no error.
    pub fn set_silent(&mut self, port: usize, silent: bool) {
        if let Some(sensor) = self.sensors.connected(port) {
            sensor.silent = silent;
        }
    }

    /// Presses or releases one of the brick's own buttons.
    pub fn set_button(&mut self, button: Button, down: bool) {
        let changed = std::mem::replace(&mut self.buttons[button as usize], down) != down;
        if let Some(events) = self.key_events.as_mut().filter(|_| changed) {
            events.push_back((button, down));
        }
    }

    pub(super) fn button(&self, button: Button) -> bool {
        self.buttons[button as usize]
    }

    /// What a hub's firmware does to the program now because of its buttons, and why.
    pub fn poll_stop_button(&mut self) -> Option<(Signal, &'static str)> {
        self.stopping.as_mut()?.poll(self.now, |button| self.buttons[button as usize])
    }

    pub(super) fn set_stop_buttons(&mut self, buttons: &[Button]) {
        if let Some(stopping) = &mut self.stopping {
            stopping.buttons = buttons.into();
        }
    }

    /// The battery's millivolts, as a program reads them.
    pub(super) fn voltage(&self) -> i64 {
        self.battery.reading(self.pybricks == Some(PybricksVersion::Four))
    }

    /// For how many milliseconds the motor on a port has been told to turn, without a break.
    pub fn driven_ms(&self, port: usize) -> u64 {
        self.motors.on_port(port).map_or(0, |device| device.driver.driven_ms)
    }

    /// Whether the motor on a port is told to turn.
    pub fn driven(&self, port: usize) -> bool {
        self.motors.on_port(port).is_some_and(|device| device.driver.driven())
    }
}

/// A brick that the thread behind FUSE can reach too. The two take turns, so nobody waits for the lock.
#[derive(Clone, Debug)]
pub struct Shared(Arc<Mutex<Brick>>);

impl Shared {
    /// Takes the brick.
    pub fn new(brick: Brick) -> Self {
        Self(Arc::new(Mutex::new(brick)))
    }

    /// The brick, until the guard is dropped.
    pub fn lock(&self) -> MutexGuard<'_, Brick> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
