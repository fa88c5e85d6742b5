//! A claw or a fork, at the end of an arm.

use serde::{Deserialize, Serialize};

use super::geometry::{Point, Pose, distance};
use super::joint::Joint;
use super::number::Range;
use super::quantity::{Fields, Quantity};
use super::thing::Thing;

/// A gripper keeps its hold until its motor has turned back by this many degrees.
const BACKLASH: f64 = 10.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum GripperKind {
    /// It centres the thing between its jaws, and stalls on it.
    #[default]
    Claw,
    /// It takes the thing as it lies, and its joint moves on.
    Fork,
}

/// What a joint does to the rest of an arm.
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Axis {
    /// Turns it anticlockwise, as seen from above.
    Turn,
    /// Tilts it upwards.
    Tilt,
    /// Moves it straight up.
    Lift,
    /// Moves it along this link.
    Extend,
}

/// A joint, and the rigid piece of arm that follows it.
#[derive(Clone, Copy, Debug, Serialize)]
pub(super) struct Link {
    pub(super) joint: usize,
    pub(super) axis: Axis,
    /// 1, or -1 if the joint counts the other way.
    pub(super) sign: f64,
    pub(super) length: f64,
}

/// Where the end of an arm is.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tip {
    pub(super) pose: Pose,
    pub(super) height: f64,
}

/// How a gripper holds a thing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grip {
    thing: usize,
    /// How far the thing is ahead and to the left of the tip, and how far its underside is below.
    beside: Point,
    below: f64,
    /// The positions to which the thing confines the joint.
    stops: Option<Range>,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Gripper {
    pub(super) name: String,
    pub(super) kind: GripperKind,
    /// The joint that opens and closes it, and that joint's positions in which it holds a thing.
    pub(super) joint: usize,
    pub(super) holds: Range,
    /// How far from the tip a thing's centre may be.
    pub(super) reach: f64,
    /// Where the arm begins: on the base if there is one, else on the floor.
    pub(super) root: Pose,
    pub(super) height: f64,
    pub(super) arm: Vec<Link>,
    #[serde(skip)]
    pub(super) grip: Option<Grip>,
}

impl Gripper {
    /// `carrier` is the base's pose, or the origin without a base. `drawArm` in the report does the same.
    pub(super) fn tip(&self, carrier: Pose, joints: &[Joint]) -> Tip {
        let mut tip =
            Tip { pose: carrier.offset(self.root.at, self.root.heading), height: self.height };
        let mut tilt = 0.0;
        for link in &self.arm {
            let (position, mut length) = (link.sign * joints[link.joint].position, link.length);
            match link.axis {
                Axis::Turn => tip.pose.heading += position,
                Axis::Tilt => tilt += position,
                Axis::Lift => tip.height += position,
                Axis::Extend => length += position,
            }
            let (sin, cos) = f64::to_radians(tilt).sin_cos();
            tip.pose = tip.pose.offset([length * cos, 0.0], 0.0);
            tip.height += length * sin;
        }
        tip
    }

    /// The index of the thing that it holds.
    pub(super) fn held(&self, things: &[Thing]) -> Option<usize> {
        Some(self.grip?.thing).filter(|&thing| things[thing].held)
    }

    /// The thing that it holds, or else the nearest that it could take.
    pub(super) fn within_reach(&self, tip: Tip, things: &[Thing]) -> Option<usize> {
        let away = |&index: &usize| distance(things[index].at, tip.pose.at);
        let near = (0..things.len()).filter(|index| {
            let thing = &things[*index];
            thing.stands() && tip.height <= 2.0 * thing.radius && away(index) <= self.reach
        });
        self.held(things).or_else(|| near.min_by(|a, b| away(a).total_cmp(&away(b))))
    }

    /// The positions to which what it holds confines its joint.
    pub(super) fn stops(&self, things: &[Thing]) -> Option<Range> {
        self.held(things).and(self.grip?.stops)
    }

    /// Takes, carries or lets go, after a step in which its joint moved from `before`.
    pub(super) fn step(&mut self, tip: Tip, joint: &Joint, before: f64, things: &mut [Thing]) {
        let Range(low, high) = self.holds;
        self.grip = self.held(things).and(self.grip);
        if self.grip.is_none() && self.holds.holds(joint.position) && !self.holds.holds(before) {
            let stops = if before < low {
                Range(f64::NEG_INFINITY, joint.position)
            } else {
                Range(joint.position, f64::INFINITY)
            };
            self.grip = self.within_reach(tip, things).map(|index| {
                things[index].held = true;
                let grip = Grip { thing: index, beside: [0.0; 2], below: tip.height, stops: None };
                match self.kind {
                    GripperKind::Claw => Grip { stops: Some(stops), ..grip },
                    GripperKind::Fork => {
                        Grip { beside: tip.pose.relative(things[index].at), ..grip }
                    }
                }
            });
        }
        let Some(grip) = self.grip else { return };
        let (thing, slack) = (&mut things[grip.thing], BACKLASH * joint.gear.ratio.abs());
        thing.at = tip.pose.offset(grip.beside, 0.0).at;
        thing.height = (tip.height - grip.below).max(0.0);
        if !Range(low - slack, high + slack).holds(joint.position) {
            thing.let_go();
        }
    }

    pub(super) fn fields(&self, tip: Tip, things: &[Thing]) -> Fields<'_> {
        vec![
            ("holding", Quantity::Bool(self.held(things).is_some())),
            ("x", Quantity::Number(tip.pose.at[0])),
            ("y", Quantity::Number(tip.pose.at[1])),
            ("height", Quantity::Number(tip.height)),
        ]
    }
}
