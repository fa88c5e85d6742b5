//! Finds the part that a quantity's name points to.

use super::World;
use super::color::Color;
use super::quantity::{Fields, Quantity, read_only};

/// What stands before the dot in a quantity's name.
#[derive(Clone, Copy)]
enum Part {
    Joint(usize),
    Belt,
    Pieces,
    Bins,
    Base,
    Pendulum,
    Obstacle(usize),
    Sensor(usize),
    Motor(usize),
}

const FIXED: [(&str, Part); 5] = [
    ("belt", Part::Belt),
    ("pieces", Part::Pieces),
    ("bins", Part::Bins),
    ("base", Part::Base),
    ("pendulum", Part::Pendulum),
];
const MOTORS: [&str; 4] = ["motorA", "motorB", "motorC", "motorD"];

/// Whether the world keeps this name for a part of its own.
pub(super) fn is_reserved(name: &str) -> bool {
    FIXED.iter().any(|(fixed, _)| *fixed == name)
        || MOTORS.contains(&name)
        || ["conveyor", "hopper"].contains(&name)
}

impl World {
    /// Every quantity with its present value. The names never change during a run.
    #[doc(hidden)]
    pub fn quantities(&self) -> Vec<(String, Quantity)> {
        let of = |(name, part)| {
            self.fields(part).into_iter().map(move |(field, now)| (format!("{name}.{field}"), now))
        };
        self.parts().flat_map(of).collect()
    }

    #[doc(hidden)]
    pub fn get(&self, name: &str) -> Option<Quantity> {
        let (part, field) = self.find(name)?;
        Some(self.fields(part).into_iter().find(|(known, _)| *known == field)?.1)
    }

    /// For a quantity whose values are words, all that it can have.
    #[doc(hidden)]
    pub fn words(&self, name: &str) -> Option<Vec<&str>> {
        let Quantity::Name(_) = self.get(name)? else { return None };
        let mut words = match self.find(name)? {
            (Part::Joint(index), mark) => self.body.joints[index].places(mark),
            (Part::Base, _) => {
                self.body.base.as_ref()?.room.zones.iter().map(|it| &*it.name).collect()
            }
            _ => return Some(Color::NAMES.into()),
        };
        words.push("none");
        Some(words)
    }

    /// Changes a quantity, or says in a sentence why that cannot be done.
    #[doc(hidden)]
    pub fn set(&mut self, name: &str, value: &Quantity) -> Result<(), String> {
        let found = self.find(name).filter(|_| self.get(name).is_some());
        let (part, field) = found.ok_or_else(|| format!("the world has no `{name}`"))?;
        let body = &mut self.body;
        let outcome = match part {
            Part::Joint(index) => Some(body.joints[index].set(field, value)),
            Part::Pieces => body.conveyor.as_mut().map(|belt| belt.set_pieces(field, value)),
            Part::Base => body.base.as_mut().map(|base| base.set(field, value)),
            Part::Pendulum => body.pendulum.as_mut().map(|pendulum| pendulum.set(field, value)),
            Part::Obstacle(index) => body.base.as_mut().map(|base| {
                base.rearranged();
                base.room.obstacles[index].set(field, value)
            }),
            Part::Sensor(index) => Some(self.sensors[index].set(field, value, body)),
            Part::Belt | Part::Bins | Part::Motor(_) => None,
        };
        outcome.unwrap_or_else(|| Err(read_only())).map_err(|why| format!("`{name}` {why}"))?;
        if self.now == 0 {
            self.start_sensors();
        }
        Ok(())
    }

    fn find<'a>(&self, name: &'a str) -> Option<(Part, &'a str)> {
        let (owner, field) = name.split_once('.')?;
        Some((self.parts().find(|(known, _)| *known == owner)?.1, field))
    }

    fn parts(&self) -> impl Iterator<Item = (&str, Part)> {
        let body = &self.body;
        let obstacles = body.base.iter().flat_map(|base| &base.room.obstacles);
        (body.joints.iter().enumerate().map(|(i, joint)| (joint.name.as_str(), Part::Joint(i))))
            .chain(FIXED)
            .chain(obstacles.enumerate().map(|(i, it)| (it.name.as_str(), Part::Obstacle(i))))
            .chain(self.sensors.iter().enumerate().map(|(i, it)| (&*it.name, Part::Sensor(i))))
            .chain(body.motors.iter().enumerate().map(|(i, it)| (MOTORS[it.port], Part::Motor(i))))
    }

    /// None for a part that this world lacks.
    fn fields(&self, part: Part) -> Fields<'_> {
        let body = &self.body;
        let (conveyor, base) = (body.conveyor.as_ref(), body.base.as_ref());
        match part {
            Part::Joint(index) => Some(body.joints[index].fields(&body.motors)),
            Part::Belt => conveyor.map(|conveyor| conveyor.belt_fields(&body.motors)),
            Part::Pieces => conveyor.map(|conveyor| conveyor.piece_fields()),
            Part::Bins => conveyor.map(|conveyor| conveyor.bin_fields()),
            Part::Base => base.map(|base| base.fields()),
            Part::Pendulum => body.pendulum.as_ref().map(|pendulum| pendulum.fields()),
            Part::Obstacle(index) => base.map(|base| base.room.obstacles[index].fields()),
            Part::Sensor(index) => Some(self.sensors[index].fields(body)),
            Part::Motor(index) => Some(body.motors[index].fields()),
        }
        .unwrap_or_default()
    }
}
