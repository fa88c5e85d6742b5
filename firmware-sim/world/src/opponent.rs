//! Another robot, which is round. It seeks ours and pushes it, and turns back at an edge or a wall.

use serde::Serialize;

use super::STEP;
use super::color::Color;
use super::contact::{Build, Freedom, Grip};
use super::floor::Floor;
use super::geometry::{Point, Pose, Shape, distance, wrapped};
use super::quantity::{Fields, Quantity, Refusal, read_only};

/// The most that `speed` and `strength` can be.
pub(super) const FASTEST: i32 = 1000;
pub(super) const STRONGEST: i32 = 10;
/// Degrees a second.
const TURNING: f64 = 180.0;
/// It charges once it faces the robot within this many degrees.
const AIMED: f64 = 30.0;
/// At an edge it backs off for the first number of seconds, and then turns left for the second.
const ESCAPE: (f64, f64) = (0.5, 0.75);
/// It notices a wall this many millimetres ahead.
const WHISKER: f64 = 5.0;
/// From the side, this share of its strength is enough to move it.
const SIDEWAYS: f64 = 0.6;

#[derive(Clone, Debug, Serialize)]
pub(super) struct Opponent {
    pub(super) name: String,
    pub(super) color: Color,
    pub(super) radius: f64,
    pub(super) pose: Pose,
    pub(super) present: bool,
    /// Millimetres a second, when nothing holds it back.
    pub(super) speed: f64,
    /// Its push, as a share of the push that stalls the robot.
    pub(super) strength: f64,
    /// How far from its centre it notices the robot's.
    pub(super) sight: f64,
    /// It starts so many seconds after the robot's program.
    pub(super) wait: f64,
    #[serde(skip)]
    pub(super) state: State,
}

#[derive(Clone, Debug, Default)]
pub(super) struct State {
    /// Seconds since the robot's program started.
    pub(super) clock: Option<f64>,
    /// Ahead and to the left, in millimetres a second.
    pub(super) velocity: Point,
    pub(super) touching: bool,
    /// The seconds that are left of its escape from an edge.
    escaping: f64,
}

/// What it means to do in one step.
#[derive(Clone, Copy, Default)]
pub(super) struct Plan {
    speed: f64,
    turn: f64,
    escaping: f64,
}

impl Opponent {
    pub(super) fn shape(&self) -> Shape {
        Shape::disc(self.pose.at, self.radius)
    }

    /// Whether it is there, and has not fallen.
    pub(super) fn stands(&self, floor: &Floor) -> bool {
        self.present && floor.bears(self.pose.at)
    }

    /// `robot` is where the robot is, unless that has fallen. `clearance` gives a shape's gap to the nearest wall.
    pub(super) fn plan(
        &self,
        robot: Option<Point>,
        floor: &Floor,
        clearance: impl Fn(&Shape) -> f64,
    ) -> Plan {
        if self.state.clock.is_none_or(|clock| clock < self.wait) || self.speed == 0.0 {
            return Plan::default();
        }
        let is_clear = |side: f64| {
            let ahead = |by: f64| self.pose.offset([side * by, 0.0], 0.0).at;
            floor.bears(ahead(self.radius))
                && clearance(&Shape::disc(ahead(WHISKER), self.radius)) > 0.0
        };
        let robot = robot.filter(|&at| distance(at, self.pose.at) <= self.sight);
        let escaping = match self.state.escaping {
            left if left > 0.0 => left - STEP,
            _ if !is_clear(1.0) || (robot.is_none() && self.state.touching) => ESCAPE.0 + ESCAPE.1,
            _ => 0.0,
        };
        let (pace, turn) = match robot {
            _ if escaping > ESCAPE.1 => (if is_clear(-1.0) { -1.0 } else { 0.0 }, 0.0),
            _ if escaping > 0.0 => (0.0, TURNING * STEP),
            Some(at) => {
                let off = wrapped(Pose::toward(self.pose.at, at).heading - self.pose.heading);
                (f64::from(off.abs() < AIMED), off.clamp(-TURNING * STEP, TURNING * STEP))
            }
            None => (1.0, 0.0),
        };
        Plan { speed: pace * self.speed, turn, escaping }
    }

    /// Begins a step. It can then move ahead and sideways, and weighs as much as the robot.
    pub(super) fn follow(&mut self, plan: Plan, body: usize, robot: Build) -> [Freedom; 2] {
        self.pose.heading += plan.turn;
        self.state.escaping = plan.escaping;
        let force = self.strength * robot.push;
        let grips =
            [Grip { speed: plan.speed, force }, Grip { speed: 0.0, force: SIDEWAYS * force }];
        [0, 1].map(|axis| Freedom {
            body,
            origin: self.pose.at,
            along: self.pose.axes()[axis],
            spin: 0.0,
            agility: robot.agility,
            speed: self.state.velocity[axis],
            grip: Some(grips[axis]),
        })
    }

    pub(super) fn fields(&self, floor: &Floor) -> Fields<'_> {
        let stands = self.stands(floor);
        let zone = floor.zone_around(&self.shape()).filter(|_| stands);
        let mut fields = vec![
            ("present", Quantity::Bool(self.present)),
            ("x", Quantity::Number(self.pose.at[0])),
            ("y", Quantity::Number(self.pose.at[1])),
            ("heading", Quantity::Number(wrapped(self.pose.heading))),
            ("speed", Quantity::Number(self.speed)),
            ("strength", Quantity::Number(self.strength)),
            ("touching", Quantity::Bool(stands && self.state.touching)),
            ("zone", Quantity::Name(zone.unwrap_or("none").into())),
        ];
        fields.extend(floor.fallen(self.present && !stands));
        fields
    }

    pub(super) fn set(&mut self, field: &str, value: &Quantity) -> Result<(), Refusal> {
        match field {
            "present" => self.present = value.boolean()?,
            "x" => self.pose.at[0] = value.number()?,
            "y" => self.pose.at[1] = value.number()?,
            "heading" => self.pose.heading = value.number()?,
            "speed" => self.speed = value.number_in(0.0, FASTEST.into())?,
            "strength" => self.strength = value.number_in(0.0, STRONGEST.into())?,
            _ => return Err(read_only()),
        }
        Ok(())
    }
}
