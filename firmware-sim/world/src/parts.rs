//! Finds the part that a quantity's name points to.

use super::body::Body;
use super::motor::Motor;
use super::quantity::{Fields, Quantity, read_only};
use super::{MOTOR_PORTS, World};

/// The owner of a quantity, such as the joint `car` in `car.floor`.
#[derive(Clone, Copy)]
enum Part {
    Joint(usize),
    Belt,
    Pieces,
    Bins,
    Base,
    Pendulum,
    Obstacle(usize),
    Opponent(usize),
    Line(usize),
    Thing(usize),
    Gripper(usize),
    Remote(usize),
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
const MOTORS: [&str; MOTOR_PORTS] = ["motorA", "motorB", "motorC", "motorD", "motorE", "motorF"];

/// Whether a world with these motors keeps this name for a part of its own.
pub(super) fn is_reserved(name: &str, motors: &[Motor]) -> bool {
    FIXED.iter().any(|(fixed, _)| *fixed == name)
        || MOTORS[..4].contains(&name)
        || motors.iter().any(|motor| MOTORS[motor.port] == name)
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

    /// The present value of the quantity with this name, such as `car.floor`.
    #[doc(hidden)]
    pub fn get(&self, name: &str) -> Option<Quantity> {
        let (part, field) = self.find(name)?;
        Some(self.fields(part).into_iter().find(|(known, _)| *known == field)?.1)
    }

    /// The possible values of a quantity whose values are words, such as the zones for `base.zone`.
    #[doc(hidden)]
    pub fn words(&self, name: &str) -> Option<Vec<&str>> {
        let Quantity::Name(_) = self.get(name)? else { return None };
        let mut words = match self.find(name)? {
            (Part::Joint(index), mark) => self.body.joints[index].places(mark),
            (Part::Base | Part::Thing(_) | Part::Opponent(_), _) => {
                self.body.room.floor.zones.iter().map(|it| &*it.name).collect()
            }
            _ => return Some(self.body.palette.names()),
        };
        words.push("none");
        Some(words)
    }

    /// How far something has to move for a mark or a zone to have this value. For `base.zone` and
    /// `home`, that is how many millimetres of the base stick out of `home`.
    #[doc(hidden)]
    pub fn distance_to(&self, name: &str, value: &Quantity) -> Option<f64> {
        let room = &self.body.room;
        let shape = match self.find(name)? {
            (Part::Joint(index), mark) => return self.body.joints[index].distance_to(mark, value),
            (Part::Base, "zone") => self.body.base.as_ref()?.body(),
            (Part::Opponent(index), "zone") => room.opponents[index].shape(),
            (Part::Thing(index), "zone") => {
                Some(&room.things[index]).filter(|thing| thing.stands())?.shape()
            }
            _ => return None,
        };
        let zone = room.floor.zones.iter().find(|zone| zone.name == value.to_string())?;
        Some(zone.shape.overhang(&shape)).filter(|&overhang| overhang > 0.0)
    }

    /// Adds to a quantity, as a push by a hand would: a joint goes no further than its end stop, and a
    /// base stays where it is if it would end in a wall or an obstacle.
    #[doc(hidden)]
    pub fn push(&mut self, name: &str, by: f64) -> Result<(), String> {
        let old = self.get(name).ok_or_else(|| format!("the world has no `{name}`"))?;
        let Quantity::Number(number) = old else {
            return Err(format!("`{name}` is no number, so it cannot be pushed"));
        };
        let body = self.find(name).map(|(part, field)| (part, field, &mut self.body));
        let new = match body {
            // `base.heading` wraps round, and a gyro on the base must not see that as a whole turn.
            Some((Part::Base, field, Body { base: Some(base), room, .. })) => {
                return base.push(field, by, room).map_err(|why| format!("`{name}` {why}"));
            }
            Some((Part::Joint(index), _, Body { joints, .. })) => {
                joints[index].stops.map_or(number + by, |it| (number + by).clamp(it.0, it.1))
            }
            _ => number + by,
        };
        self.set(name, &Quantity::Number(new))
    }

    /// Changes a quantity, or says in a sentence why that cannot be done.
    #[doc(hidden)]
    pub fn set(&mut self, name: &str, value: &Quantity) -> Result<(), String> {
        let found = self.find(name).filter(|_| self.get(name).is_some());
        let (part, field) = found.ok_or_else(|| format!("the world has no `{name}`"))?;
        let body = &mut self.body;
        let outcome = match part {
            Part::Joint(index) => Some(body.joints[index].set(field, value)),
            Part::Pieces => {
                body.conveyor.as_mut().map(|belt| belt.set_pieces(field, value, &body.palette))
            }
            Part::Base => body.base.as_mut().map(|base| base.set(field, value)),
            Part::Pendulum => body.pendulum.as_mut().map(|pendulum| pendulum.set(field, value)),
            Part::Obstacle(index) => body.base.as_mut().map(|base| {
                base.rearranged();
                body.room.obstacles[index].set(field, value)
            }),
            Part::Opponent(index) => Some(body.room.opponents[index].set(field, value)),
            Part::Thing(index) => Some(body.room.things[index].set(field, value)),
            Part::Remote(index) => Some(body.room.remotes[index].set(field, value)),
            Part::Sensor(index) => Some(self.sensors[index].set(field, value, body)),
            Part::Belt | Part::Bins | Part::Line(_) | Part::Gripper(_) | Part::Motor(_) => None,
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
        fn named<T>(
            list: &[T],
            name: fn(&T) -> &str,
            part: fn(usize) -> Part,
        ) -> impl Iterator<Item = (&str, Part)> {
            list.iter().enumerate().map(move |(index, item)| (name(item), part(index)))
        }
        let (body, room) = (&self.body, &self.body.room);
        named(&body.joints, |it| &it.name, Part::Joint)
            .chain(FIXED)
            .chain(named(&room.obstacles, |it| &it.name, Part::Obstacle))
            .chain(named(&room.opponents, |it| &it.name, Part::Opponent))
            .chain(named(&room.floor.lines, |it| &it.name, Part::Line))
            .chain(named(&room.things, |it| &it.name, Part::Thing))
            .chain(named(&body.grippers, |it| &it.name, Part::Gripper))
            .chain(named(&room.remotes, |it| &it.name, Part::Remote))
            .chain(named(&self.sensors, |it| &it.name, Part::Sensor))
            .chain(named(&body.motors, |it| MOTORS[it.port], Part::Motor))
    }

    /// The quantities of a part. The list is empty for a part that this world lacks.
    fn fields(&self, part: Part) -> Fields<'_> {
        let body = &self.body;
        let (conveyor, base, room) = (body.conveyor.as_ref(), body.base.as_ref(), &body.room);
        match part {
            Part::Joint(index) => Some(body.joints[index].fields(&body.motors)),
            Part::Belt => conveyor.map(|conveyor| conveyor.belt_fields(&body.motors)),
            Part::Pieces => conveyor.map(|conveyor| conveyor.piece_fields(&body.palette)),
            Part::Bins => conveyor.map(|conveyor| conveyor.bin_fields()),
            Part::Base => base.map(|base| base.fields(room)),
            Part::Pendulum => body.pendulum.as_ref().map(|pendulum| pendulum.fields()),
            Part::Obstacle(index) => Some(room.obstacles[index].fields()),
            Part::Opponent(index) => Some(room.opponents[index].fields(&room.floor)),
            Part::Line(index) => base.map(|it| room.floor.lines[index].fields(it.motion.pose.at)),
            Part::Thing(index) => Some(room.things[index].fields(&room.floor)),
            Part::Gripper(index) => {
                Some(body.grippers[index].fields(body.tip(index), &room.things))
            }
            Part::Remote(index) => Some(room.remotes[index].fields()),
            Part::Sensor(index) => Some(self.sensors[index].fields(body)),
            Part::Motor(index) => Some(body.motors[index].fields()),
        }
        .unwrap_or_default()
    }
}
