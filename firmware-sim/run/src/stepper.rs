//! A run that a person takes one step at a time.

use synth_bdd::{Budget, Exhausted};
use synth_check::Rules;
use synth_controller::Controller;
use synth_spec::{Diagnostic, ElementId, Kind, Player, Role, Spec, VarId};

use super::choices::Choices;
use super::environment::Environment;
use super::trace::{Flaw, Parser};
use super::{Run, Step, Violation, Watched, project, with_role};

/// How many other values a [`Reason`] lists at most.
const MOST_ALTERNATIVES: usize = 8;

/// Why a variable of the system has its value in the latest step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    /// These guarantees together allow no other value, and none of them can be spared.
    Forced(Vec<ElementId>),
    /// The guarantees allow other values in this step, so the controller's strategy chose.
    #[non_exhaustive]
    Chosen {
        /// Some of the other values that were allowed.
        alternatives: Vec<i64>,
        /// The goal for whose sake it chose.
        goal: Option<ElementId>,
        /// Whether the value is new.
        changed: bool,
        /// The guarantees that force it once the other outputs are chosen, if any do.
        tied_by: Vec<ElementId>,
    },
}

/// A monitored controller that takes one step at a time, and can go back.
pub struct Stepper<'a> {
    spec: &'a Spec,
    controller: &'a Controller,
    watched: Watched<'a>,
    choices: Choices<'a>,
    /// Made when it is first needed, since that takes a while.
    environment: Option<Environment<'a>>,
    seed: u64,
}

/// Lends `session` a stepper at the start of a run, and returns the run that it leaves.
pub fn by_hand(
    spec: &Spec,
    controller: &Controller,
    seed: u64,
    budget: &Budget,
    session: impl FnOnce(&mut Stepper) + Send,
) -> Result<Run, Exhausted> {
    synth_check::run(spec, Some(controller), budget, |encoding| {
        let rules = Rules::for_controller(&encoding, Some(controller));
        let watched = Watched::with_rules(spec, controller, rules);
        let choices = Choices::new(encoding);
        let mut stepper = Stepper { spec, controller, watched, choices, environment: None, seed };
        session(&mut stepper);
        Run { title: "Steps by hand".into(), ..stepper.watched.monitor.finish() }
    })
}

impl Stepper<'_> {
    /// The steps taken so far.
    pub fn steps(&self) -> &[Step] {
        &self.watched.monitor.run.steps
    }

    /// The inputs of the latest step, or else each one's least value, changed by `name=value ...`.
    /// A reading in place that is not named changes too if the wiring's facts demand it, as `base.done`
    /// does when a move starts.
    pub fn inputs(&self, changes: &str) -> Result<Vec<i64>, Diagnostic> {
        let least =
            || self.spec.variables.iter().map(|variable| variable.domain.bounds().0).collect();
        let mut state: Vec<i64> =
            self.steps().last().map_or_else(least, |step| step.values.clone());
        let parser = Parser::new(self.spec);
        let mut others = Vec::from_iter(with_role(self.spec, Role::Input));
        for word in changes.split_whitespace() {
            let (id, value) = parser.setting(word, true).map_err(Flaw::unplaced)?;
            state[id.index()] = value;
            others.retain(|&other| other != id);
        }
        for id in others.into_iter().filter(|&id| self.spec.wire(id).is_some()) {
            let mut flipped = state.clone();
            flipped[id.index()] ^= 1;
            if self.broken_facts(&flipped) < self.broken_facts(&state) {
                state = flipped;
            }
        }
        Ok(project(self.spec, Role::Input, &state))
    }

    /// How many of the wiring's facts a step would break whose inputs are those of `state`.
    fn broken_facts(&self, state: &[i64]) -> usize {
        let (kind, before) = match self.steps().last() {
            Some(step) => (Kind::Safety, &step.values[..]),
            None => (Kind::Initial, state),
        };
        let step = self.spec.evaluate(before, state);
        let assumed = self.spec.constraints_of(Player::Environment, kind);
        assumed.filter(|it| self.spec.is_from_wiring(it.element) && !step.holds(it.expr)).count()
    }

    /// What the random environment would do next, unless no input is legal.
    pub fn random_inputs(&mut self) -> Option<Vec<i64>> {
        let encoding = &self.choices.encoding;
        let rules = &self.watched.monitor.rules;
        let make = || Environment::new(encoding.clone(), self.controller, rules, self.seed);
        self.environment.get_or_insert_with(make).choose(self.watched.driver.state.as_deref())
    }

    /// Takes a step. One that is refused, or that breaks something and is not recovered from, is taken
    /// back, so that the person can try again.
    pub fn step(&mut self, inputs: &[i64]) -> Result<(), Vec<Violation>> {
        let earlier = self.watched.monitor.run.violations.len();
        if self.watched.step(None, inputs) && self.steps().last().is_some_and(|it| !it.refused) {
            return Ok(());
        }
        let mut violations = self.watched.monitor.run.violations.split_off(earlier);
        violations.iter_mut().for_each(|it| it.locate(self.spec, &self.watched.monitor.run));
        self.back();
        Err(violations)
    }

    /// Takes back the latest step.
    pub fn back(&mut self) {
        let fresh =
            Watched::with_rules(self.spec, self.controller, self.watched.monitor.rules.clone());
        let mut steps = std::mem::replace(&mut self.watched, fresh).monitor.finish().steps;
        steps.pop();
        for step in steps {
            self.watched.step(None, &project(self.spec, Role::Input, &step.values));
        }
    }

    /// The variable of the system with that name.
    pub fn output(&self, name: &str) -> Result<VarId, Diagnostic> {
        let id = Parser::new(self.spec).variable(name).map_err(Flaw::unplaced)?;
        match self.spec.variable(id).role {
            Role::Input => Err(Diagnostic::error(format!(
                "`{name}` is an input, which the controller does not choose"
            ))),
            _ => Ok(id),
        }
    }

    /// There is no reason before the first step.
    pub fn why(&self, variable: VarId) -> Option<Reason> {
        let (latest, earlier) = self.steps().split_last()?;
        let before = earlier.last().map(|step| &step.values[..]);
        let knowing = |roles: &[Role]| -> Vec<Option<i64>> {
            let known =
                |&id: &VarId| id != variable && roles.contains(&self.spec.variable(id).role);
            self.spec
                .variable_ids()
                .map(|id| known(&id).then(|| latest.values[id.index()]))
                .collect()
        };
        let (known, with_outputs) =
            (knowing(&[Role::Input]), knowing(&[Role::Input, Role::Output]));
        let value = latest.values[variable.index()];
        Some(match self.choices.forcing(before, &known, variable, value) {
            Some(guarantees) => Reason::Forced(guarantees),
            None => Reason::Chosen {
                alternatives: self.choices.alternatives(
                    before,
                    &known,
                    (variable, value),
                    MOST_ALTERNATIVES,
                ),
                goal: latest.served,
                tied_by: self
                    .choices
                    .forcing(before, &with_outputs, variable, value)
                    .unwrap_or_default(),
                changed: before.is_none_or(|before| before[variable.index()] != value),
            },
        })
    }
}
