//! Single motors: their runs and moves, pausing, zeroing, and when they are done.
//!
//! An action only notes the motor's *task*. `drive_motor` then sends it to the driver, unless the
//! motor is paused. So a move that is paused can be sent again later, with its first target.

use super::context::Runtime;
use super::tasks::{MOTOR, Stage, Task};
use super::torque::is_limited;
use crate::program::syntax::{Expr, FunctionId, Stmt, Type, Var};
use crate::program::terms::{Term, args, block, each, when};
use crate::{Action, Mover, Primitive, Source, Stop};

impl Runtime<'_> {
    pub(super) fn motor_angle(&self, motor: usize) -> Expr {
        let zero = self.motors().zero.at(self.motor(motor));
        self.of_part(motor, Primitive::MotorAngle.call([self.motor(motor)]) - zero)
    }

    pub(super) fn motor_done(&self, motor: usize) -> Expr {
        let it = self.motors();
        it.task.at(self.motor(motor)).equals(Task::Idle).or(it.gripping.at(self.motor(motor)))
    }

    pub(super) fn motor_stalled(&self, motor: usize) -> Expr {
        Primitive::MotorStalled
            .call([self.motor(motor)])
            .or(self.motors().blocked.at(self.motor(motor)))
    }

    /// What every action on a motor does first.
    fn begin(&self, motor: Var, task: Task) -> Vec<Stmt> {
        let it = self.motors();
        block![
            self.leave_ramp(motor, task),
            it.task.set_at(motor, task),
            it.stage.set_at(motor, Stage::Unsent),
            it.has_target.set_at(motor, matches!(task, Task::Moving)),
            each([it.homing, it.blocked, it.gripping].map(|flag| flag.set_at(motor, false))),
        ]
    }

    /// Sends a motor's task to its driver if it has not got it, or holds the motor during a pause.
    fn drive_motor(&self) -> FunctionId {
        let comment = "Sends a motor's task to its driver, or holds the motor during a pause.";
        self.procedure(
            "drive_motor",
            comment,
            [MOTOR, ("paused", Type::Bool)],
            |[motor, paused]| {
                let it = self.motors();
                let (task, stage, speed) =
                    (|| it.task.at(motor), || it.stage.at(motor), || it.speed.at(motor));
                // To hold a gripper would take its force away.
                let grips = it.gripping.at(motor).and(it.blocked.at(motor));
                let hold = block![
                    it.stage.set_at(motor, Stage::Paused),
                    it.blocked.set_at(motor, false),
                    Primitive::MotorStop.call(args![motor, Stop::Hold]),
                ];
                let is_used =
                    |wanted: fn(&Action) -> bool| Expr::from(self.robot.actions().any(wanted));
                let runs = is_used(|it| matches!(it, Action::Run { torque: None, .. }));
                let moves =
                    is_used(|it| matches!(it, Action::MoveTo { .. } | Action::MoveBy { .. }));
                let (target, ending) = (it.target.at(motor), it.ending.at(motor));
                let send = block![
                    it.stage.set_at(motor, Stage::Sent),
                    self.start_ramp(motor),
                    when(it.torque.at(motor), self.start_limiting(motor))
                        // Such a motor gets its speed in every tick.
                        .or_when(self.acceleration(motor), Stmt::Return(None))
                        .or_when(
                            runs.and(task().equals(Task::Running)),
                            Primitive::MotorRun.call(args![motor, speed()])
                        )
                        .or_when(
                            moves.and(task().equals(Task::Moving)),
                            Primitive::MotorMove.call(args![motor, target, speed(), ending])
                        ),
                ];
                let is_due = stage().equals(Stage::Unsent).or(stage().equals(Stage::Paused));
                when(
                    paused.and(!grips),
                    when(task().differs(Task::Idle).and(stage().differs(Stage::Paused)), hold),
                )
                .or_when(is_due, send)
            },
        )
    }

    /// Sends a new task. Where no motor is ever paused, limited or ramped, that is just `command`.
    fn send(&self, motor: Var, paused: Var, command: Expr) -> Vec<Stmt> {
        let is_plain =
            |index| !self.can_pause(index) && !self.actions_on(Mover::Motor(index)).any(is_limited);
        if !self.has_ramps() && (0..self.robot.motors.len()).all(is_plain) {
            return block![self.motors().stage.set_at(motor, Stage::Sent), command];
        }
        block![self.drive_motor().call(args![motor, paused])]
    }

    /// A pause that an output asks for, or the runtime's own.
    fn pause_of(&self, motor: usize) -> Expr {
        self.is_paused(self.mover_of(motor))
    }

    pub(super) fn run_motor(
        &self,
        motor: usize,
        speed: Expr,
        torque: Option<i64>,
        homing: bool,
    ) -> Expr {
        let parameters = [
            MOTOR,
            ("speed", Type::Int),
            ("limit", Type::Int),
            ("homes", Type::Bool),
            ("paused", Type::Bool),
        ];
        let run =
            self.procedure("start_run", "", parameters, |[motor, speed, limit, homes, paused]| {
                let it = self.motors();
                block![
                    self.begin(motor, Task::Running),
                    it.speed.set_at(motor, speed),
                    it.torque.set_at(motor, limit),
                    when(homes, it.homing.set_at(motor, true)),
                    self.send(motor, paused, Primitive::MotorRun.call(args![motor, speed])),
                ]
            });
        run.call(args![self.motor(motor), speed, torque.unwrap_or(0), homing, self.pause_of(motor)])
    }

    /// The driver's angle for a `move_to`, after what must be done first.
    pub(super) fn target_at(&self, motor: usize, angle: Expr) -> (Vec<Stmt>, Expr) {
        let (first, degrees) = self.motor_degrees(motor, angle, false.into());
        (first, degrees + self.motors().zero.at(self.motor(motor)))
    }

    /// The same for a `move_by`.
    pub(super) fn target_after(&self, motor: usize, angle: i64) -> (Vec<Stmt>, Expr) {
        let goes_on = self.motors().has_target.at(self.motor(motor));
        let (first, degrees) = self.motor_degrees(motor, angle.into(), goes_on);
        let (it, motor) = (self.motors(), || self.motor(motor));
        let present = Primitive::MotorAngle.call([motor()]);
        (first, Expr::select(it.has_target.at(motor()), it.target.at(motor()), present) + degrees)
    }

    pub(super) fn move_motor(
        &self,
        motor: usize,
        target: Expr,
        speed: i64,
        then: Stop,
        torque: Option<i64>,
    ) -> Expr {
        use Type::{Bool, Int};
        let parameters = [
            MOTOR,
            ("target", Int),
            ("speed", Int),
            ("then", Type::Stop),
            ("limit", Int),
            ("paused", Bool),
        ];
        let start = self.procedure(
            "start_move",
            "",
            parameters,
            |[motor, target, speed, then, limit, paused]| {
                let it = self.motors();
                block![
                    self.begin(motor, Task::Moving),
                    it.target.set_at(motor, target),
                    it.speed.set_at(motor, speed),
                    it.ending.set_at(motor, then),
                    it.torque.set_at(motor, limit),
                    self.send(
                        motor,
                        paused,
                        Primitive::MotorMove.call(args![motor, target, speed, then])
                    ),
                ]
            },
        );
        start.call(args![
            self.motor(motor),
            target,
            speed,
            then,
            torque.unwrap_or(0),
            self.pause_of(motor)
        ])
    }

    pub(super) fn forget_task(&self) -> FunctionId {
        self.procedure("forget_task", "", [MOTOR], |[motor]| self.begin(motor, Task::Idle))
    }

    pub(super) fn stop_motor(&self, motor: usize, how: Stop) -> Expr {
        let stop =
            self.procedure("stop_motor", "", [MOTOR, ("how", Type::Stop)], |[motor, how]| {
                block![
                    self.forget_task().call(args![motor]),
                    Primitive::MotorStop.call(args![motor, how])
                ]
            });
        stop.call(args![self.motor(motor), how])
    }

    pub(super) fn zero_motor(&self, motor: Expr) -> Stmt {
        self.motors().zero.set_at(motor.clone(), Primitive::MotorAngle.call([motor]))
    }

    fn can_pause(&self, motor: usize) -> bool {
        // A wheel without tasks of its own is paused by the drive base.
        let has_actions = self.actions_on(Mover::Motor(motor)).next().is_some();
        self.robot.recovers()
            || has_actions && self.actions_on(self.mover_of(motor)).any(Action::is_pause)
    }

    /// After the motors have been sampled: notes which moves have ended.
    pub(super) fn watch_motors(&self) -> Vec<Stmt> {
        let it = self.motors();
        let comment =
            "A move is never done in the tick after it starts, so the controller always sees it.";
        let watch = self.procedure("watch_motor", comment, [MOTOR], |[motor]| {
            let has_ended =
                it.task.at(motor).equals(Task::Moving).and(Primitive::MotorDone.call(args![motor]));
            block![
                when(it.homing.at(motor), self.zero_motor(motor.into())),
                when(
                    it.stage.at(motor).equals(Stage::Sent),
                    it.stage.set_at(motor, Stage::Watched)
                )
                .or_when(
                    it.stage.at(motor).equals(Stage::Watched),
                    when(it.torque.at(motor), self.watch_limited(motor))
                        .or_when(has_ended, it.task.set_at(motor, Task::Idle))
                ),
            ]
        });
        let is_read = |motor: usize| {
            let mut sources = self.robot.inputs.iter().map(|input| &input.source);
            sources.any(|it| matches!(it, Source::Done(all) if all.contains(&Mover::Motor(motor))))
        };
        let needs_watching = |motor: usize| {
            self.actions_on(Mover::Motor(motor)).any(|action| match action {
                Action::Run { torque, zero, .. } => torque.is_some() || *zero,
                Action::MoveTo { torque, .. } | Action::MoveBy { torque, .. } => {
                    torque.is_some() || is_read(motor) || self.can_pause(motor)
                }
                other => is_limited(other),
            })
        };
        let watched = (0..self.robot.motors.len()).filter(|&motor| needs_watching(motor));
        block![
            each(watched.map(|motor| watch.call([self.motor(motor)]))),
            self.base().and_then(|base| base.watch_gently())
        ]
    }

    /// After the actions: pauses and resumes the motors, and keeps those that run going.
    pub(super) fn drive_motors(&self) -> Vec<Stmt> {
        let pausable =
            self.motors_with(|it| it.motion().is_some()).filter(|&it| self.can_pause(it));
        let running = self.motors_with(|it| matches!(it, Action::Run { torque: None, .. }));
        let running = running.filter(|&it| self.robot.motors[it].acceleration.is_none());
        block![
            each(pausable.map(|it| self.drive_motor().call([self.motor(it), self.pause_of(it)]))),
            self.ramp_motors(),
            self.limit_torques(),
            each(running.map(|motor| Primitive::MotorRenew.call([self.motor(motor)]))),
        ]
    }

    /// After the platform has stopped the motors.
    pub(super) fn forget_tasks(&self) -> Vec<Stmt> {
        let commanded = self.motors_with(|action| action.motion().is_some());
        each(commanded.map(|motor| self.forget_task().call([self.motor(motor)])))
    }
}
