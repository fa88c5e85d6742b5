//! Timers, and the clock that they run by.

use super::context::{Runtime, now};
use crate::program::builder::Signature;
use crate::program::syntax::{Expr, Stmt, Type, Var};
use crate::program::terms::{Term, block, each, give, named, when};
use crate::{Robot, Source, Timer};

/// The start of a timer that does not run.
const STOPPED: i64 = -1;
/// The longest `tick_ms` that a robot with a feedback loop may have.
const LONGEST_LOOP_SECONDS: f64 = 0.05;

impl Runtime<'_> {
    /// Whether the controller refuses its inputs, and waits for ones that it can answer.
    pub(super) fn suspended(&self) -> Var {
        self.global(
            "suspended",
            Type::Bool,
            "whether the controller waits for inputs that it can answer",
        )
    }

    fn suspended_ms(&self) -> Var {
        self.global("suspended_ms", Type::Time, "how long it has waited, in all")
    }

    /// The time that timers and deadlines go by. It stands still while the controller is suspended.
    pub(super) fn running_time(&self) -> Expr {
        now() - self.suspended_ms()
    }

    pub(super) fn keep_running_time(&self) -> Vec<Stmt> {
        let last_tick =
            self.global_from("last_tick", Type::Time, -1, "when the last tick began, or -1");
        let waited = self.suspended_ms();
        let passed = Expr::select(now().above(last_tick), now() - last_tick, 1);
        block![
            when(self.suspended(), waited.set(waited + (now() - last_tick))),
            self.tick_ms().set(Expr::select(last_tick.below(0), self.robot.tick_ms, passed)),
            last_tick.set(now())
        ]
    }

    /// The time since the last tick. A loop that took it to be the robot's `tick_ms` would be wrong whenever
    /// ticks come late.
    pub(super) fn tick_ms(&self) -> Var {
        self.global("tick_ms", Type::Time, "the time since the last tick, which may be late")
    }

    pub(super) fn tick_seconds(&self) -> Expr {
        self.tick_ms() / 1000.0
    }

    /// The time over which a feedback loop integrates in this tick. More would make it overshoot.
    pub(super) fn loop_seconds(&self) -> Expr {
        self.limited(self.tick_seconds(), LONGEST_LOOP_SECONDS)
    }

    /// Each timer, with its place in `timer_start`.
    fn timers(&self) -> impl Iterator<Item = (Expr, &Timer, usize)> {
        let timers =
            self.robot.inputs.iter().enumerate().filter_map(|(index, input)| match &input.source {
                Source::Timer(timer) => Some((&input.name, timer, index)),
                _ => None,
            });
        (0..).zip(timers).map(|(place, (name, timer, input))| (named(place, name), timer, input))
    }

    fn timer_start(&self) -> Var {
        let comment = "when each timer started, or -1";
        self.array("timer_start", Type::Time, self.timers().map(|_| STOPPED), comment)
    }

    /// The reading of the input with this index.
    pub(super) fn timer_reading(&self, input: usize) -> Expr {
        let parameters = [("start", Type::Time)];
        let comment = "What a timer reads.";
        let signature = Signature { name: "elapsed", comment, parameters, result: Some(Type::Int) };
        let elapsed = self.function(signature, |[start]| {
            let ms = self.local("ms", Type::Time);
            block![
                ms.set(Expr::select(start.below(0), 0, self.running_time() - start)),
                give(Expr::select(ms.below(Robot::LIMIT), ms, Robot::LIMIT))
            ]
        });
        let place = self.timers().find(|(.., index)| *index == input).map(|(place, ..)| place);
        place.map_or(0.into(), |place| elapsed.call([self.timer_start().at(place)]))
    }

    /// Clears the timers that `which` picks. Those that should run start again at the end of the step.
    pub(super) fn clear_timers(&self, which: impl Fn(&Timer) -> bool) -> Vec<Stmt> {
        let chosen = self.timers().filter(|(_, timer, _)| which(timer));
        each(chosen.map(|(place, ..)| self.timer_start().set_at(place, STOPPED)))
    }

    /// Starts or clears each timer, by the outputs of the step just taken.
    pub(super) fn update_timers(&self) -> Vec<Stmt> {
        each(self.timers().map(|(place, timer, _)| {
            let runs = self.outputs_match(&timer.conditions);
            let start = self.timer_start();
            let begin = start.set_at(place.clone(), self.running_time());
            when(runs, when(start.at(place.clone()).below(0), begin))
                .otherwise(start.set_at(place, STOPPED))
        }))
    }
}
