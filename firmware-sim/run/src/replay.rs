//! Judges a trace that something else wrote.
//!
//! A trace lacks the specification's hidden variables. While the controller answers as the trace does, they
//! are the controller's. Once it does not, as with a counterexample to another controller, they are worked
//! out from the constraints that define them.

use synth_bdd::{Bdd, Budget, Exhausted, Time};
use synth_check::Rules;
use synth_controller::Controller;
use synth_spec::{ElementId, Role, Spec};

use super::choices::Choices;
use super::monitor::Monitor;
use super::trace::{Line, Trace};
use super::watched::Driver;
use super::{Blame, Run, Step, Violation, with_role};

/// A lasso's loop is repeated until its hidden variables repeat too, but no more often than this.
const MOST_ROUNDS: usize = 1000;

/// A trace, judged.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Replay {
    /// The steps, and what the monitor found.
    pub run: Run,
    /// The first step that the controller would have answered otherwise.
    pub diverges: Option<usize>,
}

/// Follows the trace to its end or to the first violation that the controller neither recovers from nor
/// pauses for. A trace of inputs alone gets its answers from
/// the controller.
pub fn replay(
    spec: &Spec,
    controller: Option<&Controller>,
    trace: &Trace,
    budget: &Budget,
) -> Result<Replay, Exhausted> {
    synth_check::run(spec, controller, budget, |encoding| {
        let mut player = Player {
            monitor: Monitor::new(spec, controller, Rules::for_controller(&encoding, controller)),
            driver: controller.map(|controller| Driver::new(spec, controller)),
            traps: match trace.loop_start {
                None => synth_check::guarantee_traps(&encoding),
                Some(_) => Vec::new(),
            },
            choices: Choices::new(encoding),
            inputs_only: trace.lines.iter().all(|line| !line.answered),
            diverges: None,
        };
        let (stem, cycle) = trace.lines.split_at(trace.loop_start.unwrap_or(trace.lines.len()));
        let mut stem = stem.iter().enumerate();
        let played =
            stem.all(|(index, line)| player.play(line) && player.keeps_deadlines(trace, index));
        if played && !cycle.is_empty() {
            player.play_for_ever(cycle);
        }
        Replay { run: player.monitor.finish(), diverges: player.diverges }
    })
}

struct Player<'a> {
    monitor: Monitor<'a>,
    /// Until it diverges.
    driver: Option<Driver<'a>>,
    /// The guarantees' traps. A trace with a loop needs none, since its goals are judged on the loop.
    traps: Vec<(ElementId, Bdd)>,
    choices: Choices<'a>,
    inputs_only: bool,
    diverges: Option<usize>,
}

impl Player<'_> {
    /// Judges the safety patterns among the guarantees, in a step that was not the controller's. Where the
    /// controller itself must enter a trap, the model checker warns of that.
    fn avoids_traps(&mut self) -> bool {
        let state =
            self.monitor.state().filter(|_| self.driver.is_none() && !self.traps.is_empty());
        let Some(state) = state else { return true };
        let state = self.choices.minterm(Time::Current, state.iter().copied().map(Some));
        let entered = Vec::from_iter(self.traps.iter().filter(|(_, trap)| trap.intersects(&state)));
        for (element, _) in &entered {
            self.monitor.add(self.monitor.trapped(*element, synth_spec::Player::System));
        }
        entered.is_empty()
    }

    fn play(&mut self, line: &Line) -> bool {
        if line.restart {
            self.monitor.restart();
            self.driver.iter_mut().for_each(Driver::restart);
        }
        let inputs =
            with_role(self.monitor.spec, Role::Input).filter_map(|id| line.values[id.index()]);
        let inputs: Vec<i64> = inputs.collect();
        let answer = self.driver.as_mut().map(|driver| driver.step(line.time, &inputs));
        let agrees = |step: &Step| {
            line.values
                .iter()
                .zip(&step.values)
                .all(|(given, own)| given.is_none_or(|given| given == *own))
        };
        let step = match answer {
            Some(Err(named)) if !line.answered => Err(named),
            _ if !line.answered && !self.inputs_only => Err(None),
            Some(Ok(step)) if agrees(&step) => Ok(step),
            _ => {
                if self.driver.take().is_some() {
                    self.diverges = Some(self.monitor.run.steps.len());
                }
                let values = self.choices.complete(self.monitor.state(), &line.values);
                Ok(Step { time: line.time, values, ..Step::default() })
            }
        };
        match step {
            Ok(step) => self.monitor.answered(step) && self.avoids_traps(),
            Err(named) => self.monitor.refused(line.time, &inputs, named),
        }
    }

    /// Records the deadlines that were missed in the step with this index, and says whether the run goes
    /// on. A program that takes further steps without a restart has only paused.
    fn keeps_deadlines(&mut self, trace: &Trace, index: usize) -> bool {
        let goes_on = trace.lines.get(index + 1).is_some_and(|next| !next.restart);
        let mut kept = true;
        for (_, name) in trace.overdue.iter().filter(|(steps, _)| *steps == index + 1) {
            self.monitor.overdue(name, goes_on.then_some(super::Handling::Paused));
            kept = goes_on;
        }
        kept
    }

    fn play_for_ever(&mut self, cycle: &[Line]) {
        // The state at the end of each round, with the step at which the next begins.
        let mut ends: Vec<(Vec<i64>, usize)> = Vec::new();
        for _ in 0..=MOST_ROUNDS {
            let own = self.driver.as_ref().and_then(|driver| driver.state.as_deref());
            if let Some(state) = own.or(self.monitor.state()) {
                if let Some((_, start)) = ends.iter().find(|(earlier, _)| earlier == state) {
                    self.monitor.judge_loop(*start);
                    return;
                }
                ends.push((state.to_vec(), self.monitor.run.steps.len()));
            }
            if !cycle.iter().all(|line| self.play(line)) {
                return;
            }
        }
        let message = format!(
            "the loop does not repeat in {MOST_ROUNDS} rounds, so its goals were not judged"
        );
        self.monitor.add(Violation::new(Blame::Expectation, "the loop repeats", message));
    }
}
