//! The brick itself: its clock, ports, buttons and lights, set in a world.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use synth_wiring::Button;

use super::port::{Bank, Port};
use super::sensor::Sensor;
use super::tacho::Tacho;
use synth_world::{Drive, Reading, World};

/// How long a bouncing switch chatters after a change.
const BOUNCE_MS: u64 = 15;

#[derive(Debug)]
pub struct Brick {
    pub world: World,
    /// Milliseconds since the program was started.
    pub now: u64,
    pub(super) motors: Bank<Tacho>,
    pub(super) sensors: Bank<Sensor>,
    /// For the left and the right light, whether its red and its green are on.
    pub leds: [[bool; 2]; 2],
    buttons: [bool; Button::WORDS.len()],
    /// Presses and releases that no program has read, once one listens.
    pub(super) key_events: Option<VecDeque<(Button, bool)>>,
    switches: [Switch; synth_world::SENSOR_PORTS],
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
    pub fn new(world: World, seed: u64) -> Self {
        let mut brick = Self {
            world,
            now: 0,
            motors: Bank::new(),
            sensors: Bank::new(),
            leds: [[false, true]; 2],
            buttons: [false; Button::WORDS.len()],
            key_events: None,
            switches: [Switch::default(); synth_world::SENSOR_PORTS],
            random: fastrand::Rng::with_seed(seed),
        };
        brick.detect();
        brick
    }

    /// Lets one millisecond pass.
    pub fn advance(&mut self) {
        self.motors.drivers().for_each(Tacho::count_down);
        for port in 0..4 {
            let drive = self.motors.connected(port).map_or(Drive::Coast, Tacho::regulate);
            self.world.drive(port, drive);
        }
        self.world.step();
        self.now += 1;
        self.detect();
        for port in 0..4 {
            if let Some(tacho) = self.motors.connected(port) {
                tacho.measure(self.world.shaft(port));
            }
            let reading = self.world.reading(port).map(|reading| self.bounced(port, reading));
            if let Some((sensor, reading)) = self.sensors.connected(port).zip(reading) {
                sensor.measure(reading);
            }
        }
    }

    fn detect(&mut self) {
        let world = &self.world;
        let motor = |port| Some(Tacho::new(world.motor(port)?, world.shaft(port)));
        self.motors.detect(self.now, motor);
        let sensor = |port| Some(Sensor::new(world.sensor(port)?, world.reading(port)?));
        self.sensors.detect(self.now, sensor);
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

    pub fn set_cable(&mut self, port: Port, plugged: bool) {
        match port {
            Port::Motor(port) => self.motors.set_cable(port, plugged, self.now),
            Port::Sensor(port) => self.sensors.set_cable(port, plugged, self.now),
        }
    }

    pub fn set_bouncing(&mut self, port: usize, bouncing: bool) {
        self.switches[port].bouncing = bouncing;
    }

    pub fn set_resyncing(&mut self, port: usize, resyncing: bool) {
        if let Some(sensor) = self.sensors.connected(port) {
            sensor.resyncing = resyncing;
        }
    }

    pub fn set_button(&mut self, button: Button, down: bool) {
        let changed = std::mem::replace(&mut self.buttons[button as usize], down) != down;
        if let Some(events) = self.key_events.as_mut().filter(|_| changed) {
            events.push_back((button, down));
        }
    }

    pub(super) fn button(&self, button: Button) -> bool {
        self.buttons[button as usize]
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
    pub fn new(brick: Brick) -> Self {
        Self(Arc::new(Mutex::new(brick)))
    }

    pub fn lock(&self) -> MutexGuard<'_, Brick> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
