//! The order of things in a tick, and in stopping.

use super::context::Runtime;
use crate::program::builder::{Code, Signature};
use crate::program::syntax::{Channel, Expr, FunctionId, Stmt, Type};
use crate::program::terms::{Block, Term, args, block, give, say, section, when};
use crate::{Primitive, Recovery};

impl Runtime<'_> {
    pub(super) fn run(self) -> Code {
        let stop = self.wiring_stop(|| {
            block![
                Primitive::StopMotors.call([]),
                self.forget_tasks(),
                self.base().map(|base| base.forget()),
                self.balance().map(|balance| balance.forget()),
                self.silence(),
                self.clear_timers(|_| true),
                self.forget_assumptions(),
                Primitive::ControllerReset.call([]),
                self.can_restart().then(|| self.restarting().set(true)),
                self.apply_safe_values(),
            ]
        });
        let tick = self.wiring_tick(|| {
            let balance = self.balance();
            block![
                self.between_ticks(balance.as_ref().map(|it| block![
                    it.sample(),
                    Stmt::LeaveIfLost,
                    it.period()
                ])),
                self.keep_running_time(),
                self.sample_devices(),
                balance.map(|balance| balance.period()),
                self.base().map(|base| base.watch()),
                self.watch_motors(),
                self.read_inputs(false),
                self.step(stop),
            ]
        });
        self.builder.finish(tick, stop)
    }

    pub(super) fn wiring_tick<B: Block>(&self, body: impl FnOnce() -> B) -> FunctionId {
        let comment =
            "The work of one period. Gives false if a broken assumption has ended the run.";
        let signature =
            Signature { name: "wiring_tick", comment, parameters: [], result: Some(Type::Bool) };
        self.function(signature, |[]| body())
    }

    pub(super) fn wiring_stop<B: Block>(&self, body: impl FnOnce() -> B) -> FunctionId {
        let comment = "Stops the robot. If another tick follows, it tries a first step.";
        self.procedure("wiring_stop", comment, [], |[]| body())
    }

    fn can_restart(&self) -> bool {
        [self.robot.on_violation, self.robot.on_unplug].contains(&Recovery::Restart)
    }

    /// Does only `work` in the periods that lie between two ticks of the controller.
    pub(super) fn between_ticks(&self, work: impl Block) -> Option<Stmt> {
        let periods = self.robot.tick_ms / self.robot.period_ms();
        let phase =
            self.global_from("phase", Type::Int, periods - 1, "which period of a tick this is");
        let body = block![
            phase.set((phase + 1).modulo(periods)),
            when(phase.above(0), block![work, give(true)])
        ];
        (periods > 1).then(|| section("Only some periods are ticks of the controller.", body))
    }

    pub(super) fn step_controller(&self) -> Expr {
        Primitive::ControllerStep.call(args![self.inputs(), self.outputs()])
    }

    fn step(&self, stop: FunctionId) -> Vec<Stmt> {
        let refusal = self.local("refusal", Type::Int);
        let comment = "What goes on by itself, whether or not an output has changed.";
        let carry_on = self.procedure("carry_on", comment, [], |[]| {
            block![self.keep_sounding(), self.base().map(|base| base.drive()), self.drive_motors()]
        });
        let restarted = block![
            self.restarting().set(false),
            say(["restarted".into()]),
            Stmt::Write(Channel::Trace, vec!["restart".into()]),
        ];
        block![
            refusal.set(self.step_controller()),
            when(refusal.differs(0), self.refuse(refusal, stop, carry_on.call([]))),
            when(self.restarting(), restarted),
            Primitive::TraceStep.call(args![self.inputs(), self.outputs()]),
            self.name_recoveries(),
            self.check_deadlines(stop),
            self.resume(),
            self.apply_outputs(),
            self.update_timers(),
            carry_on.call([]),
            give(true),
        ]
    }
}
