//! What follows a broken assumption: halting, restarting, recovering or pausing. Also deadlines.

use synth_controller::Report;

use super::context::Runtime;
use crate::program::syntax::{Channel, Expr, FunctionId, Piece, Stmt, Type, Var};
use crate::program::terms::{
    Branches, Term, any, args, block, each, give, named, say, section, when,
};
use crate::{Assumption, Primitive, Recovery};

/// While an assumption is overdue, the motors are held for this long...
const REST_MS: u32 = 2000;
/// ...and then go on for this long, unless one of them stalls.
const TRY_MS: u32 = 600;
/// A motor that was blocked is free once it has turned this many degrees, which is more than gears have play.
const FREED: i64 = 20;

impl Runtime<'_> {
    pub(super) fn restarting(&self) -> Var {
        self.global(
            "restarting",
            Type::Bool,
            "whether it has stopped, and tries a first step in each tick",
        )
    }

    /// The number by which the controller refuses in the name of an assumption.
    fn number(&self, assumption: usize) -> Expr {
        named(assumption as i64 + 1, &self.reports.names[assumption])
    }

    fn settings(&self, assumption: usize) -> Option<&Assumption> {
        self.robot.assumptions.iter().find(|it| it.name == self.reports.names[assumption])
    }

    fn policy(&self, assumption: usize) -> Recovery {
        self.settings(assumption).map_or(self.robot.on_violation, |it| it.on_violation)
    }

    /// Whether `refusal` names an assumption with this policy.
    fn has_policy(&self, refusal: Var, policy: Recovery) -> Expr {
        let is_usual = self.robot.on_violation == policy;
        let others =
            (0..self.reports.names.len()).filter(|&it| (self.policy(it) == policy) != is_usual);
        let is_other = any(others.map(|assumption| refusal.equals(self.number(assumption))));
        if is_usual { !is_other } else { is_other }
    }

    /// The end of a tick in which the robot has been stopped.
    fn halt_or_restart(&self, restarts: Expr) -> Vec<Stmt> {
        let wait = block![say(["waiting for the initial assumptions to hold".into()]), give(true)];
        block![when(restarts, wait), give(false)]
    }

    /// The rest of a tick whose inputs were refused. `keep_still` is what a paused robot does in a tick.
    pub(super) fn refuse(&self, refusal: Var, stop: FunctionId, keep_still: Expr) -> Vec<Stmt> {
        let log = || Primitive::TraceRefusal.call(args![self.inputs()]);
        let tell =
            |what: &str| say([what.into(), Piece::Assumption(refusal.into()), " is broken".into()]);
        let suspended = self.suspended();
        // Printing can block, so the motors come first.
        let pause = block![
            self.held().set(true),
            keep_still,
            when(!suspended, block![log(), tell("paused: the assumption ")]),
            suspended.set(true),
            give(true),
        ];
        block![
            when(self.restarting(), give(true)),
            when(self.has_policy(refusal, Recovery::Recover), pause),
            stop.call([]),
            log(),
            tell("stopped: the assumption "),
            self.halt_or_restart(self.has_policy(refusal, Recovery::Restart)),
        ]
    }

    fn bit(&self, report: Report) -> Expr {
        Primitive::ControllerReport
            .call([named(report.bit as i64, &self.reports.names[report.assumption])])
    }

    fn was_broken(&self) -> Var {
        let comment = "for each assumption that is recovered from, whether the last step broke it";
        self.array("was_broken", Type::Bool, self.reports.broken.iter().map(|_| false), comment)
    }

    /// Names each assumption that the step just answered has broken, unless the step before did too.
    pub(super) fn name_recoveries(&self) -> Stmt {
        let parameters =
            [("which", Type::Int), ("assumption", Type::Int), ("is_broken", Type::Int)];
        let name =
            self.procedure("name_recovery", "", parameters, |[which, assumption, is_broken]| {
                let was_broken = self.was_broken();
                let pieces = [
                    "recovered: the assumption ".into(),
                    Piece::Assumption(assumption.into()),
                    " is broken".into(),
                ];
                block![
                    when(is_broken.above(0).and(!was_broken.at(which)), say(pieces)),
                    was_broken.set_at(which, is_broken.above(0)),
                ]
            });
        let reports = (0_i64..).zip(&self.reports.broken);
        let calls = reports
            .map(|(which, &it)| name.call(args![which, self.number(it.assumption), self.bit(it)]));
        section("The controller tells which assumptions it has recovered from.", each(calls))
    }

    /// Each justice condition that has a deadline, with its place in `last_met`.
    fn deadlines(&self) -> impl Iterator<Item = (i64, Report, u32)> {
        let deadline =
            |report: &Report| Some((*report, self.settings(report.assumption)?.deadline_ms?));
        (0..)
            .zip(self.reports.met.iter().filter_map(deadline))
            .map(|(place, (it, ms))| (place, it, ms))
    }

    fn last_met(&self) -> Var {
        let comment = "when each assumption with a deadline last held, or -1 before the first step";
        self.array("last_met", Type::Time, self.deadlines().map(|_| -1), comment)
    }

    fn overdue(&self) -> Var {
        let comment = "whether the robot is paused until it holds again";
        self.array("overdue", Type::Bool, self.deadlines().map(|_| false), comment)
    }

    /// After an answered step, and before its outputs are applied.
    pub(super) fn check_deadlines(&self, stop: FunctionId) -> Vec<Stmt> {
        each(self.deadlines().map(|(place, report, ms)| {
            let (last_met, overdue, name) =
                (self.last_met(), self.overdue(), &self.reports.names[report.assumption]);
            let tell = |what: &str| {
                let why = format!(" is broken: it has not held for {ms} ms");
                block![
                    Stmt::Write(Channel::Trace, vec![format!("overdue {name}").as_str().into()]),
                    say([
                        what.into(),
                        Piece::Assumption(self.number(report.assumption)),
                        why.as_str().into()
                    ]),
                ]
            };
            let pass = match self.policy(report.assumption) {
                Recovery::Recover => {
                    block![overdue.set_at(place, true), tell("paused: the assumption ")]
                }
                policy => block![
                    stop.call([]),
                    tell("stopped: the assumption "),
                    self.halt_or_restart((policy == Recovery::Restart).into()),
                ],
            };
            let conditions = self.settings(report.assumption).map_or(&[][..], |it| &it.conditions);
            let is_met = any([
                self.bit(report).above(0),
                !self.outputs_match(conditions),
                last_met.at(place).below(0),
            ]);
            let is_late =
                (self.running_time() - last_met.at(place)).at_least(ms).and(!overdue.at(place));
            let check = when(is_met, self.start_afresh(place)).or_when(is_late, pass);
            section("A deadline.", check)
        }))
    }

    fn is_overdue(&self) -> Expr {
        any(self.deadlines().map(|(place, ..)| self.overdue().at(place)))
    }

    fn try_begins(&self) -> Var {
        let comment = "when the robot next tries to move, or -1 if nothing is overdue";
        self.global_from("try_begins", Type::Time, -1, comment)
    }

    /// After an answered step: the motors stay held only while an assumption is overdue, between two tries.
    pub(super) fn resume(&self) -> Vec<Stmt> {
        let begins = self.try_begins();
        let resume = block![
            when(self.held().or(begins.at_least(0)), say(["resumed".into()])),
            begins.set(-1)
        ];
        let may_be_overdue =
            self.deadlines().any(|(_, it, _)| self.policy(it.assumption) == Recovery::Recover);
        block![
            may_be_overdue.then(|| when(self.is_overdue(), self.try_again().call([]))),
            when(!self.is_overdue(), resume),
            self.held().set(self.is_overdue().and(self.running_time().below(begins))),
            self.suspended().set(false),
        ]
    }

    /// Held motors could never make an overdue assumption hold, so they are let go now and then.
    fn try_again(&self) -> FunctionId {
        let comment = "Ends a try once a motor is blocked or the time is up. If the blocked motor has come \
                       free, what was overdue gets its time again.";
        self.procedure("try_again", comment, [], |[]| {
            let (begins, now) = (self.try_begins(), || self.running_time());
            let stuck = self.global("stuck", Type::Int, "the motor that was last blocked, or -1");
            let stuck_at = self.global("stuck_at", Type::Int, "and its angle then");
            let angle = || Primitive::MotorAngle.call(args![stuck]);
            let look = (0..self.robot.motors.len()).map(|motor| {
                let give_up = block![
                    stuck.set(self.motor(motor)),
                    stuck_at.set(angle()),
                    begins.set(now() + REST_MS)
                ];
                (Primitive::MotorStalled.call([self.motor(motor)]), give_up)
            });
            let is_free = stuck.at_least(0).and((angle() - stuck_at).magnitude().above(FREED));
            let go_on = self
                .deadlines()
                .map(|(place, ..)| when(self.overdue().at(place), self.start_afresh(place)));
            let end = block![when(is_free, each(go_on)), begins.set(now() + REST_MS)];
            let has_lasted = (now() - begins).at_least(TRY_MS);
            block![
                when(begins.below(0), stuck.set(-1)),
                when(now().below(begins), Stmt::Return(None)),
                Branches::of(look).or_when(begins.below(0).or(has_lasted), end),
            ]
        })
    }

    fn start_afresh(&self, place: i64) -> Vec<Stmt> {
        block![
            self.last_met().set_at(place, self.running_time()),
            self.overdue().set_at(place, false)
        ]
    }

    pub(super) fn forget_assumptions(&self) -> Vec<Stmt> {
        block![
            self.held().set(false),
            self.suspended().set(false),
            self.try_begins().set(-1),
            each(
                (0..self.reports.broken.len() as i64).map(|it| self.was_broken().set_at(it, false))
            ),
            each(self.deadlines().map(|(place, ..)| self.last_met().set_at(place, -1))),
        ]
    }
}
