//! What the program remembers of each motor: its task, and how far that has come.

use super::context::Runtime;
use crate::program::syntax::{Expr, Type, Var};
use crate::program::terms::named;

pub(super) const MOTOR: (&str, Type) = ("motor", Type::Int);

#[derive(Clone, Copy)]
pub(super) enum Task {
    Idle,
    Running,
    Moving,
}

/// How far a task has come.
#[derive(Clone, Copy)]
pub(super) enum Stage {
    Unsent,
    /// The driver got it in the last tick. It cannot be done yet, however short it is.
    Sent,
    Watched,
    Paused,
}

impl From<Task> for Expr {
    fn from(task: Task) -> Self {
        named(task as i64, ["idle", "running", "moving"][task as usize])
    }
}

impl From<Stage> for Expr {
    fn from(stage: Stage) -> Self {
        named(stage as i64, ["unsent", "sent", "watched", "paused"][stage as usize])
    }
}

/// Arrays with an element for each motor.
#[derive(Clone, Copy)]
pub(super) struct Motors {
    pub(super) task: Var,
    pub(super) stage: Var,
    pub(super) speed: Var,
    pub(super) target: Var,
    pub(super) ending: Var,
    pub(super) has_target: Var,
    pub(super) zero: Var,
    pub(super) homing: Var,
    pub(super) torque: Var,
    pub(super) blocked: Var,
    pub(super) gripping: Var,
}

impl Runtime<'_> {
    pub(super) fn motors(&self) -> Motors {
        use Type::{Bool, Int};
        Motors {
            task: self.per_motor("task", Int, "for each motor: idle, running or moving"),
            stage: self.per_motor("stage", Int, "how far its task has come"),
            speed: self.per_motor("task_speed", Int, ""),
            target: self.per_motor("task_target", Int, "as the driver counts angles"),
            ending: self.per_motor("ending", Type::Stop, "how its move ends"),
            has_target: self.per_motor("has_target", Bool, "whether its last action was a move"),
            zero: self.per_motor("zero", Int, "the driver's angle at which its angle is 0"),
            homing: self.per_motor("homing", Bool, "whether its zero moves along with it"),
            torque: self.per_motor("torque", Int, "the most duty that it gets, or 0 for no limit"),
            blocked: self.per_motor("blocked", Bool, "whether it stands still at that limit"),
            gripping: self.per_motor("gripping", Bool, "whether it has done so during this task"),
        }
    }
}
