//! The drive base: straight moves, turns and arcs, cruising, and following a line or a wall.
//!
//! Its position is two numbers, both in degrees of a wheel's motor. *Forward* is the mean of the wheels' angles.
//! *Turn* is half their difference, or the gyro's angle in the same unit. So the left wheel turns by
//! forward + turn, and the right one by forward - turn.

mod control;
mod gentle;

use super::context::Runtime;
use crate::program::syntax::{Expr, FunctionId, Stmt, Type, Var};
use crate::program::terms::{Term, args, block, each, named, section, when};
use crate::{Action, Base, MotorKind, Primitive, Quantity, Stop};

#[derive(Clone, Copy)]
enum Course {
    Idle,
    Travelling,
    Landing,
    Cruising,
    /// Each wheel has a task of its own, with a torque limit.
    Gentle,
    /// With the follower's index.
    Following(usize),
}

impl From<Course> for Expr {
    fn from(course: Course) -> Self {
        match course {
            Course::Idle => named(0, "idle"),
            Course::Travelling => named(1, "travelling"),
            Course::Landing => named(2, "landing"),
            Course::Cruising => named(3, "cruising"),
            Course::Gentle => named(-1, "gentle"),
            Course::Following(index) => named(4 + index as i64, "following"),
        }
    }
}

/// A pair of forward and turn.
type Pair = [Var; 2];

/// What tells one `follow` from another, but for its speed.
#[derive(Clone, Copy, PartialEq)]
struct Follower {
    sensor: usize,
    quantity: Quantity,
    target: i64,
    gain: i64,
    damping: i64,
}

impl Follower {
    fn of(action: &Action) -> Option<Self> {
        let &Action::Follow { sensor, quantity, target, gain, damping, .. } = action else {
            return None;
        };
        Some(Self { sensor, quantity, target, gain, damping })
    }
}

/// The code of one robot's drive base.
pub(super) struct DriveBase<'a> {
    runtime: &'a Runtime<'a>,
    base: &'a Base,
    course: Var,
    position: Pair,
    origin: Pair,
    goal: Pair,
    direction: Pair,
    speed: Var,
    pace: Var,
    ending: Var,
    has_goal: Var,
    is_new: Var,
    is_paused: Var,
}

/// Shortens the printed number. The error is far below what a wheel can feel.
fn rounded(number: f64) -> f64 {
    format!("{number:.6e}").parse().unwrap_or(number)
}

impl Runtime<'_> {
    pub(super) fn base(&self) -> Option<DriveBase<'_>> {
        let base = self.robot.base.as_ref()?;
        let float = |name, comment| self.global(name, Type::Float, comment);
        let flag = |name, comment| self.global(name, Type::Bool, comment);
        Some(DriveBase {
            runtime: self,
            base,
            course: self.global("course", Type::Int, "what the drive base does"),
            position: [
                float("at_forward", "the mean of its wheels' angles"),
                float("at_turn", "its heading, as half the difference of those angles"),
            ],
            origin: [float("zero_forward", "where its distance is 0"), float("zero_turn", "")],
            goal: [float("goal_forward", "where its move ends"), float("goal_turn", "")],
            direction: [
                float("way_forward", "the direction there, in which the faster wheel turns by 1"),
                float("way_turn", ""),
            ],
            speed: float("base_speed", "of the faster wheel"),
            pace: float("pace", "that speed now, which rises and falls gradually"),
            ending: self.global("base_ending", Type::Stop, "how its move ends"),
            has_goal: flag(
                "has_goal",
                "whether it has ended a move, from whose goal the next starts",
            ),
            is_new: flag("course_is_new", "whether the course was set in the last tick"),
            is_paused: flag("base_is_paused", ""),
        })
    }
}

impl DriveBase<'_> {
    fn wheels(&self) -> [Expr; 2] {
        [self.base.left, self.base.right].map(|motor| self.runtime.motor(motor))
    }

    fn of_wheels(&self, primitive: Primitive) -> [Expr; 2] {
        self.wheels().map(|wheel| primitive.call([wheel]))
    }

    /// Of the slower motor, in degrees a second.
    fn top_speed(&self) -> f64 {
        let Runtime { robot, on_pybricks, .. } = *self.runtime;
        let top = if on_pybricks { MotorKind::pybricks_speed } else { MotorKind::max_speed };
        let [left, right] = [self.base.left, self.base.right].map(|it| top(robot.motors[it].kind));
        left.min(right) as f64
    }

    fn per_mm(&self) -> f64 {
        rounded(self.base.degrees_per_mm())
    }

    fn per_degree(&self) -> f64 {
        rounded(self.base.degrees_per_degree())
    }

    pub(super) fn distance(&self) -> Expr {
        self.runtime.nearest((self.position[0] - self.origin[0]) / self.per_mm())
    }

    pub(super) fn heading(&self) -> Expr {
        self.runtime.nearest((self.position[1] - self.origin[1]) / self.per_degree())
    }

    pub(super) fn done(&self) -> Expr {
        self.course.equals(Course::Idle)
    }

    pub(super) fn stalled(&self) -> Expr {
        let [left, right] = self.of_wheels(Primitive::MotorStalled);
        left.or(right).or(self.stalled_gently())
    }

    /// After the devices have been sampled: finds the position, and notes that a move has ended.
    pub(super) fn watch(&self) -> Stmt {
        let [left, right] = self.of_wheels(Primitive::MotorAngle);
        let turn = match self.base.gyro {
            Some(gyro) => self.runtime.gyro_angle(gyro) * self.per_degree(),
            None => (left.clone() - right.clone()) / 2.0,
        };
        let [left_done, right_done] = self.of_wheels(Primitive::MotorDone);
        let has_landed =
            self.course.equals(Course::Landing).and(!self.is_new).and(left_done).and(right_done);
        let body = block![
            self.position[0].set((left + right) / 2.0),
            self.position[1].set(turn),
            when(
                has_landed,
                block![self.course.set(Course::Idle), self.has_goal.set(true), self.pace.set(0.0)]
            ),
            self.is_new.set(false),
        ];
        section("Where the drive base is. A move is never done in the tick after it starts.", body)
    }

    /// Sets a course in the direction (`forward`, `turn`).
    fn start(&self, course: Course, [forward, turn]: [Expr; 2], speed: Expr) -> Expr {
        use Type::{Float, Int};
        let comment = "Sets the drive base's course. It keeps as much of its speed as lies in the new direction.";
        let parameters =
            [("next_course", Int), ("forward", Float), ("turn", Float), ("speed", Float)];
        let start = self.runtime.procedure(
            "set_course",
            comment,
            parameters,
            |[course, forward, turn, speed]| {
                let size = self.runtime.local("size", Float);
                let Self { position, goal, direction, pace, has_goal, .. } = *self;
                let kept = pace * (direction[0] * forward + direction[1] * turn) * size
                    / (forward * forward + turn * turn);
                block![
                    self.end_gentleness(),
                    when(!has_goal, each([0, 1].map(|it| goal[it].set(position[it])))),
                    goal[0].set(goal[0] + forward),
                    goal[1].set(goal[1] + turn),
                    size.set(forward.magnitude() + turn.magnitude()),
                    when(size.equals(0), block![forward.set(1.0), size.set(1.0)]),
                    pace.set(kept),
                    when(pace.below(0), pace.set(0.0)),
                    direction[0].set(forward / size),
                    direction[1].set(turn / size),
                    self.course.set(course),
                    self.speed.set(self.runtime.limited(speed, self.top_speed())),
                    self.is_new.set(true),
                    has_goal.set(false),
                ]
            },
        );
        start.call(args![course, forward, turn, speed])
    }

    /// A move by so many millimetres and degrees, at `speed` millimetres a second.
    pub(super) fn travel(&self, mm: f64, degrees: i64, speed: i64, then: Stop) -> Vec<Stmt> {
        let way =
            [mm * self.base.degrees_per_mm(), degrees as f64 * self.base.degrees_per_degree()];
        let speed = rounded(speed as f64 * self.per_mm()).into();
        block![
            self.start(Course::Travelling, way.map(|it| rounded(it).into()), speed),
            self.ending.set(then)
        ]
    }

    /// A course with no end, at `speed` millimetres and `steer` degrees a second.
    fn endless(&self, course: Course, speed: Expr, steer: Expr) -> Expr {
        let [forward, turn] = [speed * self.per_mm(), steer * self.per_degree()];
        let outer_wheel = forward.clone().magnitude() + turn.clone().magnitude();
        self.start(course, [forward, turn], outer_wheel)
    }

    pub(super) fn cruise(&self, speed: Expr, steer: Expr) -> Expr {
        self.endless(Course::Cruising, speed, steer)
    }

    fn followers(&self) -> Vec<Follower> {
        let mut followers = Vec::new();
        for follower in self.runtime.robot.actions().filter_map(Follower::of) {
            if !followers.contains(&follower) {
                followers.push(follower);
            }
        }
        followers
    }

    pub(super) fn follow(&self, action: &Action, speed: Expr) -> Option<Expr> {
        let index = self.followers().into_iter().position(|it| Some(it) == Follower::of(action))?;
        Some(self.endless(Course::Following(index), speed, 0.into()))
    }

    pub(super) fn zero(&self) -> Vec<Stmt> {
        each([0, 1].map(|it| self.origin[it].set(self.position[it])))
    }

    /// Leaves the motors to the caller.
    pub(super) fn forget(&self) -> Vec<Stmt> {
        block![
            self.end_gentleness(),
            self.course.set(Course::Idle),
            self.has_goal.set(false),
            self.pace.set(0.0)
        ]
    }

    fn stop_wheels(&self, how: impl Into<Expr> + Copy) -> Vec<Stmt> {
        each(self.wheels().map(|wheel| Primitive::MotorStop.call([wheel, how.into()])))
    }

    fn stop_procedure(&self) -> FunctionId {
        self.runtime.procedure("stop_base", "", [("how", Type::Stop)], |[how]| {
            block![self.forget(), self.stop_wheels(how)]
        })
    }

    pub(super) fn stop(&self, how: Stop) -> Expr {
        self.stop_procedure().call(args![how])
    }
}
