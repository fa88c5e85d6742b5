//! A part that one motor slides or turns between two end stops.

use serde::{Deserialize, Serialize};

use super::STEP;
use super::motor::{Gear, Motor};
use super::number::Range;
use super::quantity::{Fields, Quantity, Refusal, read_only};

/// Below this speed of the shaft, in degrees a second, a joint counts as still.
const STILL: f64 = 20.0;

/// How the report draws a joint. A pivot's positions are degrees, the others' millimetres.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum JointKind {
    #[default]
    Slide,
    Lift,
    Door,
    Pivot,
}

/// A quantity that the user derives from a joint's position.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub(super) enum Mark {
    /// True inside the range.
    Flag(Range),
    /// The name of the first range that holds the position.
    Scale(Vec<(String, Range)>),
}

impl Mark {
    fn at(&self, position: f64) -> Quantity {
        let places = match self {
            Self::Flag(range) => return Quantity::Bool(range.holds(position)),
            Self::Scale(places) => places,
        };
        let here = places.iter().find(|(_, range)| range.holds(position)).map(|(name, _)| name);
        if places.iter().all(|(name, _)| name.parse::<i32>().is_ok()) {
            Quantity::Number(here.and_then(|name| name.parse().ok()).unwrap_or(0.0))
        } else {
            Quantity::Name(here.map_or("none", String::as_str).into())
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Joint {
    pub(super) name: String,
    pub(super) kind: JointKind,
    pub(super) gear: Gear,
    pub(super) stops: Option<Range>,
    pub(super) marks: Vec<(String, Mark)>,
    pub(super) position: f64,
    /// How often it has run into an end stop.
    pub(super) bumps: usize,
}

impl Joint {
    /// The names of the ranges of one of its marks.
    pub(super) fn places(&self, mark: &str) -> Vec<&str> {
        match self.marks.iter().find(|(name, _)| name == mark) {
            Some((_, Mark::Scale(places))) => places.iter().map(|(name, _)| &**name).collect(),
            _ => Vec::new(),
        }
    }

    /// How far it is from the positions at which one of its marks has this value.
    pub(super) fn distance_to(&self, mark: &str, value: &Quantity) -> Option<f64> {
        let Range(low, high) = match &self.marks.iter().find(|(name, _)| name == mark)?.1 {
            Mark::Flag(range) => Some(*range).filter(|_| *value == Quantity::Bool(true))?,
            Mark::Scale(places) => places.iter().find(|(name, _)| *name == value.to_string())?.1,
        };
        Some((low - self.position).max(self.position - high).max(0.0))
    }

    pub(super) const FIELDS: [&str; 4] = ["position", "speed", "moving", "bumps"];

    /// `gripped` is the range to which a thing between its jaws confines it.
    pub(super) fn step(&mut self, motors: &mut [Motor], gripped: Option<Range>) {
        let free = self.position + self.gear.speed(motors) * STEP;
        let stopped = self.stops.map_or(free, |Range(low, high)| free.clamp(low, high));
        self.bumps += usize::from(stopped != free && stopped != self.position);
        // A joint that was put beyond the thing stays there, and goes no further.
        let reached = gripped.map_or(stopped, |Range(low, high)| {
            stopped.clamp(low.min(self.position), high.max(self.position))
        });
        if reached != free {
            motors[self.gear.motor].set_speed((reached - self.position) / self.gear.ratio / STEP);
        }
        self.position = reached;
    }

    pub(super) fn fields(&self, motors: &[Motor]) -> Fields<'_> {
        let values = [
            Quantity::Number(self.position),
            Quantity::Number(self.gear.speed(motors)),
            Quantity::Bool(motors[self.gear.motor].shaft.speed.abs() > STILL),
            Quantity::count(self.bumps),
        ];
        let marks = self.marks.iter().map(|(name, mark)| (name.as_str(), mark.at(self.position)));
        Self::FIELDS.into_iter().zip(values).chain(marks).collect()
    }

    /// A joint that is put somewhere slips on its shaft: the encoder does not notice.
    pub(super) fn set(&mut self, field: &str, value: &Quantity) -> Result<(), Refusal> {
        self.position = match (field, self.stops) {
            ("position", Some(Range(low, high))) => value.number_in(low, high)?,
            ("position", None) => value.number()?,
            _ => return Err(read_only()),
        };
        Ok(())
    }
}

/// A condition that holds while a joint is within a range, as when a kicker is out.
#[derive(Clone, Copy, Debug, Serialize)]
pub(super) struct JointRange {
    pub(super) joint: usize,
    pub(super) within: Range,
}

impl JointRange {
    pub(super) fn holds(self, joints: &[Joint]) -> bool {
        self.within.holds(joints[self.joint].position)
    }
}
