//! The drive base's motions with a torque limit, such as squaring up against a wall.
//!
//! The wheels must not wait for each other then: when one has met the wall, the other goes on until it has
//! too. So each gets a task of its own, like any motor with a limit.

use super::{Course, DriveBase, rounded};
use crate::program::syntax::{Expr, Stmt, Type, Var};
use crate::program::terms::{Term, all, any, args, block, each, section, when};
use crate::runtime::tasks::Task;
use crate::{Action, Primitive, Stop};

impl DriveBase<'_> {
    fn sides(&self) -> [usize; 2] {
        [self.base.left, self.base.right]
    }

    fn is_ever_gentle(&self) -> bool {
        self.runtime.robot.actions().any(|action| matches!(action, Action::Gently { .. }))
    }

    pub(super) fn is_gentle(&self) -> Expr {
        self.course.equals(Course::Gentle).and(self.is_ever_gentle())
    }

    fn has_met(&self) -> Var {
        let comment = "whether its last motion had a torque limit, and ended against something";
        self.runtime.global("has_met", Type::Bool, comment)
    }

    fn blocked(&self, wheel: usize) -> Expr {
        self.runtime.motors().blocked.at(self.runtime.motor(wheel))
    }

    pub(super) fn stalled_gently(&self) -> Expr {
        let blocked = self.sides().map(|wheel| self.blocked(wheel));
        any(blocked).or(self.has_met()).and(self.is_ever_gentle())
    }

    /// What every other action on the base does first.
    pub(super) fn end_gentleness(&self) -> Option<Vec<Stmt>> {
        self.is_ever_gentle().then(|| {
            let forget = |wheel| self.runtime.forget_task().call([wheel]);
            block![each(self.wheels().map(forget)), self.has_met().set(false)]
        })
    }

    fn begin_gently(&self, then: Stop) -> Vec<Stmt> {
        block![
            self.forget(),
            self.course.set(Course::Gentle),
            self.ending.set(then),
            self.is_paused.set(false)
        ]
    }

    fn turn_wheel(&self, wheel: usize, by: i64, speed: i64, then: Stop, torque: i64) -> Expr {
        let target = Primitive::MotorAngle.call([self.runtime.motor(wheel)]) + by;
        self.runtime.move_motor(wheel, target, speed.max(1), then, Some(torque))
    }

    /// As [`Self::travel`], but each wheel ends where it is blocked.
    pub(in crate::runtime) fn travel_gently(
        &self,
        (mm, degrees): (f64, i64),
        speed: i64,
        then: Stop,
        torque: i64,
    ) -> Vec<Stmt> {
        let (forward, turn) = (mm * self.per_mm(), degrees as f64 * self.per_degree());
        let per_second = speed as f64 * self.per_mm() / (forward.abs() + turn.abs()).max(1.0);
        let moves =
            self.sides().into_iter().zip([forward + turn, forward - turn]).map(|(wheel, by)| {
                let speed = (by.abs() * per_second).round() as i64;
                self.turn_wheel(wheel, by.round() as i64, speed, then, torque)
            });
        block![self.begin_gently(then), each(moves)]
    }

    /// As [`Self::cruise`], until both wheels are blocked. A wheel that is not to turn holds its place.
    pub(in crate::runtime) fn cruise_gently(
        &self,
        speed: Expr,
        steer: Expr,
        torque: i64,
    ) -> Vec<Stmt> {
        let runs = self.sides().into_iter().zip([1.0, -1.0]).map(|(wheel, side)| {
            let exact =
                speed.clone() * self.per_mm() + steer.clone() * rounded(side * self.per_degree());
            let speed = exact.truncated();
            when(speed.clone().equals(0), self.turn_wheel(wheel, 0, 1, Stop::Hold, torque))
                .otherwise(self.runtime.run_motor(wheel, speed, Some(torque), false))
        });
        block![self.begin_gently(Stop::Hold), each(runs)]
    }

    /// After the wheels have been watched as motors: notes that the motion has ended.
    pub(in crate::runtime) fn watch_gently(&self) -> Option<Stmt> {
        self.is_ever_gentle().then(|| {
            let task = |wheel| self.runtime.motors().task.at(self.runtime.motor(wheel));
            let is_over = self.sides().map(|it| task(it).equals(Task::Idle).or(self.blocked(it)));
            let met = self.runtime.local("met", Type::Bool);
            let end = block![
                met.set(self.stalled_gently()),
                self.stop_procedure().call(args![self.ending]),
                self.has_met().set(met),
            ];
            let comment = "A gentle motion ends when each wheel has arrived or is blocked.";
            // Unlike a gripper, a wheel stops pushing in a pause.
            let let_go = self.wheels().map(|it| self.runtime.motors().gripping.set_at(it, false));
            section(comment, block![each(let_go), when(self.is_gentle().and(all(is_over)), end)])
        })
    }
}
