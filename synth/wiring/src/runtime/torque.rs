//! The torque limit.
//!
//! ev3dev's speed control cannot be limited, so a motor with a `torque` is driven by its duty, and its
//! speed is controlled here. At a standstill a motor's torque is in proportion to its duty.

use super::context::Runtime;
use super::tasks::{MOTOR, Stage, Task};
use crate::program::syntax::{Expr, Stmt, Type, Var};
use crate::program::terms::{Term, args, block, each, when};
use crate::{Action, Mover, Primitive};

/// Per cent of duty for each degree a second: about right for every LEGO motor with no load.
const DUTY_PER_SPEED: f64 = 0.08;
/// Per cent of duty that is added for each degree by which the motor falls behind.
const DUTY_PER_DEGREE: f64 = 0.8;
/// A move slows down to this many degrees a second for each degree still to go, plus `CREEP`.
const APPROACH: i64 = 6;
const CREEP: i64 = 30;
/// Within this many degrees, a move has arrived and a blocked motor has not moved.
const TOLERANCE: i64 = 2;
/// A motor is blocked once it has not moved for this long, with all the duty that it may have.
const BLOCKED_MS: u32 = 150;
/// Or for this long, if it has a limit so low that it only creeps when it is free.
const CREEPING_BLOCKED_MS: u32 = 1000;

/// Arrays with an element for each motor.
struct Limiter {
    extra: Var,
    last_angle: Var,
    still_angle: Var,
    still_ms: Var,
}

pub(super) fn is_limited(action: &Action) -> bool {
    action.torque().is_some()
}

fn angle(motor: Var) -> Expr {
    Primitive::MotorAngle.call(args![motor])
}

impl Runtime<'_> {
    fn limiter(&self) -> Limiter {
        Limiter {
            extra: self.per_motor("extra_duty", Type::Float, "the duty that its load needs"),
            last_angle: self.per_motor("last_angle", Type::Int, "in the tick before"),
            still_angle: self.per_motor("still_angle", Type::Int, "where it has stood still"),
            still_ms: self.per_motor("still_ms", Type::Time, "for how long, at its limit"),
        }
    }

    fn patience(&self) -> Var {
        let patience = self.robot.motors.iter().enumerate().map(|(index, motor)| {
            let mut limits = self.actions_on(Mover::Motor(index)).filter_map(Action::torque);
            let creeps = limits.any(|limit| limit < motor.kind.least_torque());
            if creeps { CREEPING_BLOCKED_MS } else { BLOCKED_MS }
        });
        self.array("patience", Type::Int, patience, "how long that makes it blocked")
    }

    pub(super) fn start_limiting(&self, motor: Var) -> Vec<Stmt> {
        let limiter = self.limiter();
        block![
            limiter.extra.set_at(motor, 0.0),
            limiter.last_angle.set_at(motor, angle(motor)),
            limiter.still_ms.set_at(motor, 0),
        ]
    }

    /// Notes that a motor with a limit has arrived, or is blocked.
    pub(super) fn watch_limited(&self, motor: Var) -> Vec<Stmt> {
        let (it, Limiter { still_angle, still_ms, .. }) = (self.motors(), self.limiter());
        let is_near = |other: Expr| (angle(motor) - other).magnitude().at_most(TOLERANCE);
        let arrive = block![
            it.task.set_at(motor, Task::Idle),
            still_ms.set_at(motor, 0),
            Primitive::MotorStop.call(args![motor, it.ending.at(motor)]),
        ];
        let is_blocked = still_ms.at(motor).at_least(self.patience().at(motor));
        block![
            when(it.task.at(motor).equals(Task::Moving).and(is_near(it.target.at(motor))), arrive),
            when(
                !is_near(still_angle.at(motor)),
                block![still_angle.set_at(motor, angle(motor)), still_ms.set_at(motor, 0)]
            ),
            it.blocked.set_at(motor, is_blocked),
            when(it.blocked.at(motor), it.gripping.set_at(motor, true)),
        ]
    }

    /// Sets the duty of each motor that has a limit: integral control of its speed.
    pub(super) fn limit_torques(&self) -> Vec<Stmt> {
        let comment =
            "Controls a motor's speed through its duty, which stays within its torque limit.";
        let limit = self.procedure("limit_torque", comment, [MOTOR], |[motor]| {
            let (it, Limiter { extra, last_angle, still_ms, .. }) = (self.motors(), self.limiter());
            let [speed, to_go, wanted, duty] =
                ["speed", "to_go", "wanted", "duty"].map(|name| self.local(name, Type::Float));
            let is_off = (!it.torque.at(motor))
                .or(it.task.at(motor).equals(Task::Idle))
                .or(it.stage.at(motor).equals(Stage::Paused));
            let approach = block![
                to_go.set(it.target.at(motor) - angle(motor)),
                speed.set(self.limited(
                    to_go * APPROACH + Expr::select(to_go.above(0), CREEP, -CREEP),
                    speed
                )),
            ];
            let measured = (angle(motor) - last_angle.at(motor)) / self.tick_seconds();
            let behind = (speed - measured) * self.loop_seconds();
            block![
                when(is_off, Stmt::Return(None)),
                speed.set(it.speed.at(motor) * 1.0),
                when(it.task.at(motor).equals(Task::Moving), approach),
                self.has_ramps().then(|| when(self.acceleration(motor), self.ramp(motor, speed))),
                wanted.set(speed * DUTY_PER_SPEED + extra.at(motor) + behind * DUTY_PER_DEGREE),
                duty.set(self.limited(wanted, it.torque.at(motor))),
                extra.set_at(motor, duty - speed * DUTY_PER_SPEED),
                last_angle.set_at(motor, angle(motor)),
                when(
                    duty.differs(wanted).and(!it.blocked.at(motor)),
                    still_ms.set_at(motor, still_ms.at(motor) + self.tick_ms())
                ),
                Primitive::MotorDuty.call(args![motor, duty.truncated()]),
            ]
        });
        let limited = self.motors_with(is_limited);
        each(limited.map(|motor| limit.call([self.motor(motor)])))
    }
}
