//! The controller with the monitor beside it.

use rustc_hash::FxHashMap;
use synth_bdd::{Budget, Exhausted};
use synth_check::Rules;
use synth_controller::{Controller, Machine, Mention, Refusal};
use synth_spec::{ElementId, Kind, Player, Role, Spec};

use super::monitor::Monitor;
use super::trace::{self, Line, Parser};
use super::{Blame, Run, Step, Violation, project, with_role};

/// A running controller that speaks in the specification's terms.
#[derive(Clone)]
pub(super) struct Driver<'a> {
    spec: &'a Spec,
    controller: &'a Controller,
    machine: Machine<'a>,
    goals: Vec<Option<ElementId>>,
    /// The value of each of the controller's variables, its goal counter too.
    pub(super) state: Option<Vec<i64>>,
}

impl<'a> Driver<'a> {
    pub(super) fn new(spec: &'a Spec, controller: &'a Controller) -> Self {
        let element = |goal: &Mention| {
            let mut justice = spec.constraints_of(Player::System, Kind::Justice).map(|c| c.element);
            justice.find(|&id| {
                let element = spec.element(id);
                element.name == goal.name && spec.sources.line(element.span) == goal.line
            })
        };
        let goals = controller.goals.iter().map(element).collect();
        Self { spec, controller, machine: Machine::new(controller), goals, state: None }
    }

    pub(super) fn restart(&mut self) {
        (self.machine, self.state) = (Machine::new(self.controller), None);
    }

    /// The step that answers `inputs`, or the name of the assumption that refuses them.
    pub(super) fn step(
        &mut self,
        time: Option<u64>,
        inputs: &[i64],
    ) -> Result<Step, Option<&'a str>> {
        let served = self.goal();
        let state = self.machine.step(inputs).map_err(|refusal| match refusal {
            Refusal::Assumption(index) => Some(self.controller.assumptions[index].name.as_str()),
            Refusal::Range(_) => None,
        })?;
        let values = self.state.insert(state)[..self.spec.variables.len()].to_vec();
        Ok(Step { time, values, goal: self.goal(), served, ..Step::default() })
    }

    /// The goal that the counter names. It starts at the first.
    fn goal(&self) -> Option<ElementId> {
        let counter = self.state.as_ref().and_then(|state| state.get(self.spec.variables.len()));
        *self.goals.get(counter.map_or(0, |&goal| goal as usize))?
    }
}

/// A running controller, each of whose steps the monitor judges.
pub struct Watched<'a> {
    /// It holds the record of the run.
    pub monitor: Monitor<'a>,
    pub(super) driver: Driver<'a>,
    /// For each state of the controller, the steps that were in it.
    visits: FxHashMap<Vec<i64>, Vec<usize>>,
}

impl<'a> Watched<'a> {
    /// A controller that has taken no step. It first works out the specification's [`Rules`].
    pub fn new(spec: &'a Spec, controller: &'a Controller) -> Result<Self, Exhausted> {
        let rules = Rules::new(spec, Some(controller), &Budget::default())?;
        Ok(Self::with_rules(spec, controller, rules))
    }

    /// The same, with the `rules` at hand.
    pub fn with_rules(spec: &'a Spec, controller: &'a Controller, rules: Rules) -> Self {
        let (monitor, driver) =
            (Monitor::new(spec, Some(controller), rules), Driver::new(spec, controller));
        Self { monitor, driver, visits: FxHashMap::default() }
    }

    /// Wipes the memory, so that the next step is a first step again.
    pub fn restart(&mut self) {
        self.monitor.restart();
        self.driver.restart();
        self.visits.clear();
    }

    /// Takes one step, and says whether the run goes on: it broke nothing, or the controller recovered or paused.
    pub(super) fn step(&mut self, time: Option<u64>, inputs: &[i64]) -> bool {
        match self.driver.step(time, inputs) {
            Ok(step) => self.monitor.answered(step) && self.judge_justice(),
            Err(named) => self.monitor.refused(time, inputs, named),
        }
    }

    /// A finite run can break justice too. The controller is deterministic, so once it is back in an earlier
    /// state, the environment could repeat the steps between for ever. That loop must not be fair to the
    /// assumptions and starve a guarantee.
    fn judge_justice(&mut self) -> bool {
        let Some(state) = self.driver.state.clone() else { return true };
        if self.monitor.run.steps.last().is_some_and(|step| !step.recovered.is_empty()) {
            // No goal is promised on a loop through this step.
            self.visits.clear();
        }
        let visits = self.visits.entry(state).or_default();
        let fair = visits.partition_point(|&visit| Some(visit) < self.monitor.fair_since());
        let shortest_fair_loop = fair.checked_sub(1).map(|at| visits[at] + 1);
        visits.push(self.monitor.run.steps.len() - 1);
        let starves = |start: &usize| self.monitor.starved(Player::System, *start).next().is_some();
        shortest_fair_loop.filter(starves).is_none_or(|start| self.monitor.judge_loop(start))
    }

    /// Takes the step that a program took, and says whether it broke nothing and was answered alike.
    pub fn follow(&mut self, line: &Line) -> bool {
        let spec = self.monitor.spec;
        let given: Vec<i64> = line.values.iter().map(|value| value.unwrap_or(0)).collect();
        let inputs = project(spec, Role::Input, &given);
        let kept = self.step(line.time, &inputs);
        let Some(step) = self.monitor.run.steps.last() else { return kept };
        let differs =
            |id: synth_spec::VarId| line.values[id.index()] != Some(step.values[id.index()]);
        if line.answered != step.refused
            && (step.refused || !with_role(spec, Role::Output).any(differs))
        {
            return kept;
        }
        let answer = |answered: bool, state: &[i64]| match answered {
            true => format!("answers {}", trace::show(spec, Role::Output, state)),
            false => "refuses".into(),
        };
        let notes = vec![
            format!("to {}", trace::show(spec, Role::Input, &given)),
            format!("the program {}", answer(line.answered, &given)),
            format!("the controller {}", answer(!step.refused, &step.values)),
        ];
        self.disagree("the program answers unlike the verified controller", notes)
    }

    /// The same for a line of the program's trace.
    pub fn follow_text(&mut self, parser: &Parser, time: Option<u64>, text: &str) -> bool {
        match parser.line(text) {
            Ok(line) => self.follow(&Line { time, ..line }),
            Err(flaw) => self.disagree(
                &format!("the program's trace is garbled: {}", flaw.message),
                vec![text.into()],
            ),
        }
    }

    fn disagree(&mut self, message: &str, notes: Vec<String>) -> bool {
        let violation =
            Violation::new(Blame::Firmware, "the program answers as the controller does", message);
        self.monitor.add(Violation { notes, ..violation });
        false
    }
}

/// Monitors a program that was given the inputs of `run`, one line a step, and printed `answers`.
pub fn follow(spec: &Spec, controller: &Controller, run: &Run, answers: &str) -> Run {
    let mut watched = Watched::new(spec, controller).unwrap_or_else(|limit| {
        let mut watched = Watched::with_rules(spec, controller, Rules::default());
        let message = format!("the assumptions cannot be monitored: {limit}");
        watched.monitor.add(Violation::new(Blame::Expectation, "the run is monitored", message));
        watched
    });
    let parser = Parser::new(spec);
    let mut answers = answers.lines();
    for step in &run.steps {
        let inputs = trace::show(spec, Role::Input, &step.values);
        let kept = match answers.next() {
            Some(answer) if answer.starts_with("violated") => {
                watched.follow_text(&parser, None, &inputs)
            }
            Some(answer) => watched.follow_text(&parser, None, &format!("{inputs} -> {answer}")),
            None => watched
                .disagree("the program ended without an answer", vec![format!("to {inputs}")]),
        };
        if !kept {
            break;
        }
    }
    Run { title: run.title.clone(), seed: run.seed, ..watched.monitor.finish() }
}
