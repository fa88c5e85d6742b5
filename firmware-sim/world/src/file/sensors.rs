//! Reads sensors, and what they are mounted on.

use synth_wiring::HubSide;
use toml::Spanned;

use super::reader::Reader;
use super::schema::{self, File, Key, Name, Place};
use crate::mount::Mount;
use crate::mount::Sense::{Light, Range, Touch, Turn};
use crate::number::Within;
use crate::sensor::{Flaws, Sensor};
use crate::{BUILT_IN, FIRST_LETTERED, SENSOR_PORT_NAMES, SensorKind};

/// The width of a range finder's beam, in degrees.
const BEAM: f64 = 20.0;
/// The diameter of a light sensor's spot on the floor, in millimetres.
const SPOT: f64 = 16.0;

impl Reader {
    pub(super) fn sensors(&mut self, file: &File) -> Vec<Sensor> {
        file.sensors.iter().filter_map(|(port, sensor)| self.sensor(port, sensor, file)).collect()
    }

    fn sensor(&mut self, port: &Name, declared: &schema::Sensor, file: &File) -> Option<Sensor> {
        let index = self.choose(port, "sensor port", &SENSOR_PORT_NAMES)?;
        self.check_port(port, index, declared.kind);
        let mut sensor = Sensor::new(index, declared.kind);
        let unnamed = Spanned::new(port.span(), sensor.name);
        sensor.name = self.declare(declared.name.as_ref().unwrap_or(&unnamed));
        if let Some(on) = &declared.on {
            sensor.mount = self.mount(on, declared, file)?;
        }
        self.unused_keys(declared, &sensor.mount);
        sensor.reversed = declared.reversed.as_ref().is_some_and(|it| *it.get_ref());
        if let Some(color) = &declared.background {
            sensor.background.color = self.color(color);
        }
        if let Some(axis) = &declared.axis {
            let side =
                self.choose(axis, "side", &Vec::from_iter(HubSide::WORDS.iter().map(|it| it.0)));
            sensor.axis = side.map_or(sensor.axis, |side| HubSide::WORDS[side].1);
        }
        if index != BUILT_IN {
            self.forbid(&declared.axis, "axis", "a sensor that is not built into a hub");
        }
        sensor.flaws = Flaws {
            noise: number(&declared.noise, 0.0),
            glitch: number(&declared.glitch, 0.0),
            drift: number(&declared.drift, 0.0),
            excess: number(&declared.per_turn, 360.0) / 360.0 - 1.0,
            delay_ms: declared.delay_ms.0.round() as u64,
        };
        Some(sensor)
    }

    fn check_port(&mut self, port: &Name, index: usize, kind: SensorKind) {
        let letter = index.checked_sub(FIRST_LETTERED);
        if index == BUILT_IN && kind != SensorKind::Gyro {
            self.refuse(port.span(), "the only sensor that is built into a hub is its gyro");
        } else if self.body.motors.iter().any(|motor| Some(motor.port) == letter) {
            self.refuse(port.span(), format!("port {port} holds a motor already"));
        }
    }

    fn mount(&mut self, on: &Name, sensor: &schema::Sensor, file: &File) -> Option<Mount> {
        let joints = self.joint_names();
        let mut parts: Vec<_> = joints.iter().map(String::as_str).collect();
        parts.extend(file.conveyor.iter().flat_map(|_| ["conveyor", "hopper"]));
        parts.extend(file.base.iter().map(|_| "base"));
        parts.extend(file.pendulum.iter().map(|_| "pendulum"));
        let grippers = Vec::from_iter(self.body.grippers.iter().map(|it| it.name.clone()));
        let zones = Vec::from_iter(self.body.room.floor.zones.iter().map(|it| it.name.clone()));
        let (first_gripper, first_zone) = (parts.len(), parts.len() + grippers.len());
        parts.extend(grippers.iter().map(String::as_str));
        parts.extend(zones.iter().map(String::as_str).filter(|_| !file.things.is_empty()));
        let index = self.choose(on, "part", &parts)?;
        let mount = match (parts[index], sensor.kind.sense()) {
            _ if index < joints.len() => self.on_joint(on, index, sensor),
            ("base", _) => self.on_base(sensor),
            ("pendulum", Turn) => Mount::Pendulum,
            ("pendulum", _) | (_, Turn) => {
                self.refuse(on.span(), format!("{} measures nothing there", sensor.kind.noun()));
                return None;
            }
            _ if index >= first_zone => Mount::Zone { zone: index - first_zone },
            _ if index >= first_gripper => Mount::Gripper { gripper: index - first_gripper },
            ("hopper", _) => Mount::Hopper,
            _ => self.on_conveyor(on, sensor),
        };
        Some(mount)
    }

    fn on_joint(&mut self, on: &Name, joint: usize, sensor: &schema::Sensor) -> Mount {
        match sensor.kind.sense() {
            Touch if sensor.pressed.is_none() => self.needs(on, "pressed = [0, 5]"),
            Light if sensor.sees.is_none() => self.needs(on, "sees = { red = [0, 5] }"),
            _ => {}
        }
        let sees = sensor.sees.iter().flat_map(Spanned::get_ref);
        let mut sees = Vec::from_iter(sees.map(|(color, ranges)| (self.color(color), ranges)));
        // Where ranges overlap, the colour with the lowest code shows.
        sees.sort_by_key(|(color, _)| color.code());
        Mount::Joint {
            joint,
            pressed: sensor.pressed.iter().flat_map(|it| it.get_ref().all()).copied().collect(),
            sees: sees
                .into_iter()
                .flat_map(|(color, it)| it.all().iter().map(move |&r| (color, r)))
                .collect(),
            at: self.along(sensor),
        }
    }

    fn on_conveyor(&mut self, on: &Name, sensor: &schema::Sensor) -> Mount {
        let at = self.along(sensor);
        match (&sensor.at, &self.body.conveyor) {
            (Some(key), Some(conveyor)) => self.on_belt(key.span(), at, conveyor.length),
            _ => self.needs(on, "at = 100"),
        }
        Mount::Conveyor { at }
    }

    fn on_base(&mut self, sensor: &schema::Sensor) -> Mount {
        let at = match sensor.at.as_ref().map(|at| (at.get_ref(), at.span())) {
            None => [0.0; 2],
            Some((Place::Point(point), _)) => point.0,
            Some((Place::Along(_), span)) => {
                self.refuse(span, "a place on the base is two numbers: [ahead, left]");
                [0.0; 2]
            }
        };
        let turret = sensor.turret.as_ref().map(|name| self.joint(name));
        Mount::Base {
            at,
            facing: number(&sensor.facing, 0.0),
            level: sensor.facing.is_some(),
            turret,
            beam: number(&sensor.beam, BEAM),
            spot: number(&sensor.spot, SPOT),
            height: number(&sensor.height, 0.0),
        }
    }

    fn along(&mut self, sensor: &schema::Sensor) -> f64 {
        match sensor.at.as_ref().map(|at| (at.get_ref(), at.span())) {
            None => 0.0,
            Some((Place::Along(at), _)) => at.0,
            Some((Place::Point(_), span)) => {
                self.refuse(span, "a place along a joint or a belt is one number");
                0.0
            }
        }
    }

    fn needs(&mut self, on: &Name, example: &str) {
        let message = format!("the sensor does not say where on `{on}` it looks");
        self.advise(on.span(), message, format!("add a line such as `{example}`"));
    }

    fn unused_keys(&mut self, sensor: &schema::Sensor, mount: &Mount) {
        let is = |sense| sensor.kind.sense() == sense;
        let ranges = is(Range);
        let joint = matches!(mount, Mount::Joint { .. });
        let base = matches!(mount, Mount::Base { .. });
        let belt = matches!(mount, Mount::Conveyor { .. });
        let keys = [
            ("pressed", span(&sensor.pressed), joint && is(Touch)),
            ("sees", span(&sensor.sees), joint && is(Light)),
            ("background", span(&sensor.background), !base && is(Light)),
            ("at", span(&sensor.at), belt || base || (joint && ranges)),
            ("facing", span(&sensor.facing), base && !is(Turn)),
            ("turret", span(&sensor.turret), base && ranges),
            ("beam", span(&sensor.beam), base && ranges),
            ("height", span(&sensor.height), base && ranges),
            ("spot", span(&sensor.spot), base && is(Light) && sensor.facing.is_none()),
            ("reversed", span(&sensor.reversed), is(Turn)),
            ("per_turn", span(&sensor.per_turn), is(Turn)),
            ("drift", span(&sensor.drift), is(Turn)),
            ("noise", span(&sensor.noise), !is(Touch)),
            ("glitch", span(&sensor.glitch), !is(Turn) && sensor.kind != SensorKind::NxtLight),
        ];
        let owner = match &sensor.on {
            Some(on) => format!("{} on `{on}`", sensor.kind.noun()),
            None => format!("{} without `on`", sensor.kind.noun()),
        };
        for (key, value, _) in keys.iter().filter(|(_, _, used)| !used) {
            self.forbid(value, key, &owner);
        }
    }
}

fn span<T>(key: &Key<T>) -> Key<()> {
    key.as_ref().map(|key| Spanned::new(key.span(), ()))
}

fn number<const LOW: i32, const HIGH: i32>(key: &Key<Within<LOW, HIGH>>, default: f64) -> f64 {
    key.as_ref().map_or(default, |key| key.get_ref().0)
}
