//! Reads motors, joints and the conveyor.

use super::reader::Reader;
use super::schema::{self, File, Name, Table};
use crate::MOTOR_PORT_NAMES;
use crate::conveyor::{Bin, Conveyor, MOST_PIECES, Piece, Place};
use crate::joint::{Joint, Mark};
use crate::motor::Motor;
use crate::number::Range;

/// In millimetres: a brick three studs long.
const PIECE_SIZE: f64 = 24.0;

impl Reader {
    pub(super) fn motors(&mut self, motors: &Table<schema::Motor>) {
        for (port, motor) in motors {
            if let Some(port) = self.choose(port, "motor port", &MOTOR_PORT_NAMES) {
                if !motor.kind.has_absolute_angle() {
                    self.forbid(&motor.absolute, "absolute", motor.kind.noun());
                }
                self.body.motors.push(Motor {
                    absolute: motor.absolute.as_ref().map_or(0.0, |angle| angle.get_ref().0),
                    inertia: motor.inertia.map_or(1.0, |inertia| inertia.0),
                    friction: motor.friction.0,
                    ..Motor::new(port, motor.kind)
                });
            }
        }
    }

    pub(super) fn joints(&mut self, joints: &Table<schema::Joint>) {
        for (name, joint) in self.in_order(joints) {
            let position = joint.start.as_ref().map_or(0.0, |start| start.get_ref().0);
            if let Some(stops) = joint.stops.as_ref().filter(|it| !it.get_ref().holds(position)) {
                let message = format!("`{name}` starts at {position}, outside its end stops");
                self.advise(stops.span(), message, "set `start` to a position between them");
            }
            let marks = self.in_order(&joint.marks);
            let joint = Joint {
                name: self.declare(name),
                kind: joint.kind,
                gear: self.gear(&joint.motor, &joint.per_turn),
                stops: joint.stops.as_ref().map(|stops| *stops.get_ref()),
                marks: marks.into_iter().map(|(name, mark)| self.mark(name, mark)).collect(),
                position,
                bumps: 0,
            };
            self.body.joints.push(joint);
        }
    }

    fn mark(&mut self, name: &Name, mark: &schema::Mark) -> (String, Mark) {
        if Joint::FIELDS.contains(&name.get_ref().as_str()) {
            let message = format!("every joint has the quantity `{name}` already");
            self.advise(name.span(), message, "give the mark another name");
        }
        let mark = match mark {
            schema::Mark::Flag(range) => Mark::Flag(*range),
            schema::Mark::Scale(places) => {
                let mut places: Vec<_> = places.clone().into_iter().collect();
                places.sort_by(|(_, a), (_, b)| a.0.total_cmp(&b.0));
                if let Some([(a, _), (b, _)]) = places.windows(2).find(|w| w[0].1.1 > w[1].1.0) {
                    self.refuse(name.span(), format!("the ranges of `{a}` and `{b}` overlap"));
                }
                Mark::Scale(places)
            }
        };
        (self.word(name), mark)
    }

    pub(super) fn conveyor(&mut self, file: &File) {
        let Some(conveyor) = &file.conveyor else {
            if let Some(name) = file.bins.keys().next() {
                self.refuse(name.span(), "bins need a `[conveyor]` to fill them");
            }
            return;
        };
        let length = conveyor.length.get_ref().0;
        let piece_size = conveyor.piece_size.map_or(PIECE_SIZE, |size| size.0);
        self.check_pieces(conveyor, piece_size);
        let colors = conveyor.pieces.iter().flat_map(|pieces| pieces.get_ref());
        let bins = self.in_order(&file.bins);
        self.body.conveyor = Some(Conveyor {
            gear: self.gear(&conveyor.motor, &conveyor.per_turn),
            length,
            piece_size,
            spacing: conveyor.spacing.as_ref().map_or(4.0 * piece_size, |it| it.get_ref().0),
            feeder: conveyor.feeder.as_ref().map(|range| self.joint_range(range)),
            bins: bins.into_iter().map(|(name, bin)| self.bin(name, bin, length)).collect(),
            pieces: colors
                .map(|it| Piece { color: self.color(it), place: Place::Hopper })
                .collect(),
            feeding: false,
            travelled: 0.0,
        });
    }

    fn check_pieces(&mut self, conveyor: &schema::Conveyor, piece_size: f64) {
        if conveyor.length.get_ref().0 < 2.0 * piece_size {
            self.refuse(conveyor.length.span(), "the belt is shorter than two pieces");
        }
        if conveyor.feeder.is_some() {
            self.forbid(&conveyor.spacing, "spacing", "a conveyor with a feeder");
        }
        if let Some(spacing) = conveyor.spacing.as_ref().filter(|it| it.get_ref().0 < piece_size) {
            self.refuse(spacing.span(), "the spacing is less than the size of a piece");
        }
        if let Some(pieces) = conveyor.pieces.as_ref().filter(|it| it.as_ref().len() > MOST_PIECES)
        {
            self.refuse(pieces.span(), format!("a world has at most {MOST_PIECES} pieces"));
        }
    }

    fn bin(&mut self, name: &Name, bin: &schema::Bin, length: f64) -> Bin {
        let at = bin.at.as_ref().map_or(length, |at| at.get_ref().0);
        if let Some(key) = &bin.at {
            self.on_belt(key.span(), at, length);
        }
        let when = bin.when.as_ref().map(|range| self.joint_range(range));
        let takes = bin.takes.iter().map(|color| self.color(color)).collect();
        Bin { name: self.word(name), takes, at, when }
    }

    pub(super) fn on_belt(&mut self, span: std::ops::Range<usize>, at: f64, length: f64) {
        if !Range(0.0, length).holds(at) {
            self.refuse(span, format!("{at} is off the belt, which runs from 0 to {length}"));
        }
    }
}
