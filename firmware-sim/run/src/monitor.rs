//! Judges a run, step by step, by evaluating every constraint on its concrete values.

use synth_check::{Breach, Rules};
use synth_controller::Controller;
use synth_spec::{Constraint, ElementId, Expr, ExprId, Kind, Player, Role, Spec, Valuation, VarId};

use super::breaches::Move;
use super::coverage::{Tally, reads_next};
use super::{Blame, Handling, Run, Step, Violation};

/// Keeps the record of a run, and adds each violation that it sees.
pub struct Monitor<'a> {
    pub(super) spec: &'a Spec,
    /// The record so far.
    pub run: Run,
    /// The last step answered since the start or the restart.
    last: Option<usize>,
    restarting: bool,
    /// Each justice constraint, and the last step in which it held.
    justice: Vec<(&'a Constraint, Option<usize>)>,
    tally: Tally<'a>,
    pub(super) rules: Rules,
    /// It tells which assumptions are fatal. Without one, all are.
    controller: Option<&'a Controller>,
    /// The assumptions that the step before broke, and what the controller did about it.
    handled: Vec<(ElementId, Handling)>,
    /// The assumptions that the last answer broke, although another answer would have kept them all.
    chosen: Vec<ElementId>,
}

impl<'a> Monitor<'a> {
    pub(super) fn new(spec: &'a Spec, controller: Option<&'a Controller>, rules: Rules) -> Self {
        let justice = spec.constraints.iter().filter(|constraint| constraint.kind == Kind::Justice);
        let justice = justice.map(|constraint| (constraint, None)).collect();
        let (run, tally) = (Run::default(), Tally::new(spec));
        Self {
            spec,
            run,
            last: None,
            restarting: false,
            justice,
            tally,
            rules,
            controller,
            handled: Vec::new(),
            chosen: Vec::new(),
        }
    }

    /// The state of the last step answered.
    pub fn state(&self) -> Option<&[i64]> {
        Some(&self.run.steps[self.last?].values)
    }

    /// The next step is a first one again.
    pub(super) fn restart(&mut self) {
        (self.last, self.restarting) = (None, true);
        self.chosen.clear();
    }

    /// Judges a step that was answered, and says whether the run goes on.
    pub(super) fn answered(&mut self, step: Step) -> bool {
        let state = self.spec.evaluate(&step.values, &step.values);
        let transition = self.transition(&step.values);
        let transition = transition.as_ref().unwrap_or(&state);
        let index = self.push(step);
        let kept = self.judge_domains(Player::Environment)
            && self.judge_assumptions(transition, None)
            && self.judge_domains(Player::System)
            && self.judge_guarantees(transition);
        self.run.steps[index].recovered = self.handled.iter().map(|&(id, _)| id).collect();
        self.tally.count(self.kind(), transition, &state);
        for (constraint, held) in &mut self.justice {
            if state.holds(constraint.expr) {
                *held = Some(index);
            }
        }
        if self.starved(Player::System, index).next().is_none() {
            self.run.steps[index].goal = None;
        }
        self.last = Some(index);
        kept
    }

    /// Judges inputs that got no answer, and says whether the run goes on, after a pause. `named` is the
    /// assumption in whose name they were refused.
    pub(super) fn refused(
        &mut self,
        time: Option<u64>,
        inputs: &[i64],
        named: Option<&str>,
    ) -> bool {
        let spec = self.spec;
        let least = || spec.variables.iter().map(|variable| variable.domain.bounds().0).collect();
        let mut values: Vec<i64> = self.state().map_or_else(least, <[i64]>::to_vec);
        for (id, &value) in super::with_role(spec, Role::Input).zip(inputs) {
            values[id.index()] = value;
        }
        let state = spec.evaluate(&values, &values);
        let transition = self.transition(&values);
        self.push(Step { time, values, refused: true, ..Step::default() });

        if !self.judge_domains(Player::Environment)
            || !self.judge_assumptions(transition.as_ref().unwrap_or(&state), named)
        {
            return false;
        }
        if self.handled.is_empty() {
            self.add(Violation::new(
                Blame::Guarantee,
                "an answer to every legal input",
                "inputs that break no assumption got no answer",
            ));
        }
        !self.handled.is_empty()
    }

    /// The justice constraints of one player that have not held since `start`.
    pub(super) fn starved(
        &self,
        player: Player,
        start: usize,
    ) -> impl Iterator<Item = &'a Constraint> {
        let starved =
            self.justice.iter().filter(move |(c, held)| c.player == player && *held < Some(start));
        starved.map(|(constraint, _)| *constraint)
    }

    /// The last step in which every justice assumption was still to hold again.
    pub(super) fn fair_since(&self) -> Option<usize> {
        let assumptions = self.justice.iter().filter(|(c, _)| c.player == Player::Environment);
        assumptions.map(|(_, held)| *held).min().unwrap_or(self.last)
    }

    /// Judges the run that repeats the steps from `start` for ever.
    pub(super) fn judge_loop(&mut self, start: usize) -> bool {
        self.run.loop_start = Some(start);
        if self.run.steps[start..].iter().any(|step| !step.recovered.is_empty()) {
            return true;
        }
        let mut starved: Vec<_> = self.starved(Player::Environment, start).collect();
        if starved.is_empty() {
            starved = self.starved(Player::System, start).collect();
        }
        starved.iter().for_each(|constraint| self.report_constraint(constraint));
        starved.is_empty()
    }

    /// Records a violation at the latest step, unless it names another.
    pub fn add(&mut self, mut violation: Violation) {
        violation.step = violation.step.or(self.run.steps.len().checked_sub(1));
        violation.time = violation.time.or_else(|| self.run.steps[violation.step?].time);
        let same =
            |other: &Violation| (other.step, &other.name) == (violation.step, &violation.name);
        if violation.span.is_none() || !self.run.violations.iter().any(same) {
            self.run.violations.push(violation);
        }
    }

    /// The record, with its coverage, and with where the tasks were at each violation.
    pub fn finish(mut self) -> Run {
        let mut violations = std::mem::take(&mut self.run.violations);
        violations.iter_mut().for_each(|violation| violation.locate(self.spec, &self.run));
        Run { coverage: self.tally.finish(), violations, ..self.run }
    }

    fn kind(&self) -> Kind {
        if self.last.is_some() { Kind::Safety } else { Kind::Initial }
    }

    fn transition(&self, values: &[i64]) -> Option<Valuation> {
        Some(self.spec.evaluate(self.state()?, values))
    }

    fn push(&mut self, step: Step) -> usize {
        self.run.steps.push(Step { restart: std::mem::take(&mut self.restarting), ..step });
        self.run.steps.len() - 1
    }

    fn latest(&self) -> &[i64] {
        self.run.steps.last().map_or(&[], |step| &step.values)
    }

    fn judge_domains(&mut self, player: Player) -> bool {
        let spec = self.spec;
        let outside = spec.variables.iter().zip(self.latest()).find(|(variable, value)| {
            let (low, high) = variable.domain.bounds();
            variable.player() == player && !(low..=high).contains(value)
        });
        if let Some((variable, value)) = outside {
            let message = format!("`{}` is {value}, which is outside its type", variable.name);
            let violation = Violation::new(blame(player), &variable.name, message);
            self.add(Violation { span: Some(variable.span), ..violation });
            return false;
        }
        true
    }

    fn judge_guarantees(&mut self, transition: &Valuation) -> bool {
        let constraints = self.spec.constraints_of(Player::System, self.kind());
        let broken: Vec<_> = constraints.filter(|it| !transition.holds(it.expr)).collect();
        broken.iter().for_each(|constraint| self.report_constraint(constraint));
        broken.is_empty()
    }

    /// Records the assumptions that the latest step breaks, and says whether none of them is fatal.
    fn judge_assumptions(&mut self, transition: &Valuation, named: Option<&str>) -> bool {
        let spec = self.spec;
        let refused = self.run.steps.last().is_some_and(|step| step.refused);
        let step = Move { spec, rules: &self.rules, before: self.state(), after: self.latest() };
        let name = |id: ElementId| spec.element(id).name.as_str();
        let is_fatal = |&(id, breach): &(ElementId, Breach)| {
            !self.controller.is_some_and(|controller| controller.recovers_from_named(name(id)))
                || (breach == Breach::Doom && !refused)
        };
        let mut broken: Vec<(ElementId, Breach)> = Vec::new();
        for breach in [Breach::Illegal, Breach::Doom, Breach::Arrival] {
            let mut elements = step.broken(breach, transition);
            if refused && breach == Breach::Arrival {
                // Only the controller knows the new memory, so its word is taken for what reads that.
                elements.retain(|&id| !step.arrival_reads_memory(id));
                let by_name = spec.element_ids().filter(|&id| named == Some(name(id)));
                elements.extend(by_name.filter(|&id| step.arrival_reads_memory(id)));
            }
            if refused {
                elements.extend(step.foreseen(breach));
            }
            for id in elements {
                if broken.iter().all(|(known, _)| *known != id) {
                    broken.push((id, breach));
                }
            }
            if broken.iter().any(is_fatal) {
                break;
            }
        }

        let is_legal = broken.iter().all(|(_, breach)| *breach == Breach::Arrival);
        let had_choice = is_legal && !broken.is_empty() && step.has_choice();
        let chosen_before = match refused {
            true => self.chosen.clone(),
            false => {
                let chosen = if is_legal { step.chosen_breaches() } else { Vec::new() };
                std::mem::replace(&mut self.chosen, chosen)
            }
        };

        let handling = if refused { Handling::Paused } else { Handling::Recovered };
        let handling = (!broken.iter().any(is_fatal)).then_some(handling);
        let earlier = std::mem::take(&mut self.handled);
        for (element, breach) in broken {
            self.handled.extend(handling.map(|handling| (element, handling)));
            if handling.is_none_or(|handling| !earlier.contains(&(element, handling))) {
                let mut violation = self.broken_assumption(element, breach, transition);
                violation.handling = handling;
                // An assumption without `next` that reads an output is noticed in the step after.
                if had_choice || (breach == Breach::Illegal && chosen_before.contains(&element)) {
                    violation.chosen = true;
                    violation.message = format!(
                        "the controller's own answer breaks the assumption `{}`; another answer would keep it",
                        violation.name
                    );
                }
                self.add(violation);
            }
        }
        handling.is_some()
    }

    fn broken_assumption(
        &self,
        element: ElementId,
        breach: Breach,
        transition: &Valuation,
    ) -> Violation {
        let own = self.spec.constraints.iter().filter(|it| it.element == element);
        let kind = if breach == Breach::Illegal { self.kind() } else { Kind::Safety };
        let is_at_fault = |it: &&Constraint| match breach {
            Breach::Illegal => it.quantified || !transition.holds(it.expr),
            _ => true,
        };
        let mut assumed = own.filter(|it| it.player == Player::Environment && it.kind == kind);
        match assumed.find(is_at_fault) {
            Some(constraint) if breach != Breach::Doom => {
                self.violation(constraint, breach == Breach::Arrival)
            }
            _ => self.trapped(element, Player::Environment),
        }
    }

    /// The violation of having entered, in the latest step, the trap of one player's justice condition.
    pub(super) fn trapped(&self, id: ElementId, player: Player) -> Violation {
        let (element, blame) = (self.spec.element(id), blame(player));
        let message =
            format!("the {} `{}` is broken: no run can keep it now", blame.name(), element.name);
        let own = self.spec.constraints.iter().filter(|it| it.element == id);
        let notes = self.values_read(&Vec::from_iter(own.map(|it| it.expr)), None, self.latest());
        Violation {
            span: Some(element.span),
            notes,
            ..Violation::new(blame, &element.name, message)
        }
    }

    fn report_constraint(&mut self, constraint: &Constraint) {
        self.add(self.violation(constraint, false));
    }

    fn violation(&self, constraint: &Constraint, on_arrival: bool) -> Violation {
        let element = self.spec.element(constraint.element);
        let blame = blame(constraint.player);
        let subject = format!("the {} `{}`", blame.name(), element.name);
        let message = match constraint.kind {
            Kind::Initial => format!("{subject} does not hold at the start"),
            Kind::Safety => format!("{subject} is broken"),
            Kind::Justice => {
                format!("{subject} is never met: the run can loop for ever without it")
            }
        };
        let mut violation = Violation::new(blame, &element.name, message);
        violation.span = Some(element.span);
        // `G e` without `next` speaks of the step before the one in which it is noticed.
        let spans_two = constraint.kind == Kind::Safety && !on_arrival;
        let (before, after) = match self.state().filter(|_| spans_two) {
            Some(before) if reads_next(self.spec, constraint.expr) => (Some(before), self.latest()),
            Some(before) => {
                violation.step = self.last;
                (None, before)
            }
            None => (None, self.latest()),
        };
        violation.notes = match self.run.loop_start.filter(|_| constraint.kind == Kind::Justice) {
            Some(start) => {
                vec![format!("the loop is steps {start} to {}", self.run.steps.len() - 1)]
            }
            None => self.values_read(&[constraint.expr], before, after),
        };
        violation
    }

    /// The values that some expressions read, in the user's names.
    fn values_read(&self, exprs: &[ExprId], before: Option<&[i64]>, after: &[i64]) -> Vec<String> {
        let spec = self.spec;
        let unanswered = self.run.steps.last().is_some_and(|step| step.refused);
        let below: Vec<ExprId> = exprs.iter().flat_map(|&expr| spec.exprs.below(expr)).collect();
        let describe = |id: VarId| {
            let variable = spec.variable(id);
            let show = |state: &[i64]| variable.domain.show(state[id.index()]);
            let reads_new = below.iter().any(|&expr| spec.exprs[expr] == Expr::Next(id));
            Some(match before {
                _ if variable.role == Role::Hidden => return None,
                None if unanswered && variable.role != Role::Input && self.last.is_none() => {
                    return None;
                }
                None => format!("{} is {}", variable.name, show(after)),
                Some(before) if !reads_new => format!("{} was {}", variable.name, show(before)),
                Some(before) if show(before) == show(after) => {
                    format!("{} stays {}", variable.name, show(after))
                }
                Some(before) => {
                    format!("{} goes from {} to {}", variable.name, show(before), show(after))
                }
            })
        };
        let read = exprs.iter().flat_map(|&expr| spec.exprs.variables(expr));
        let read = std::collections::BTreeSet::from_iter(read);
        let values: Vec<_> = read.into_iter().filter_map(describe).collect();
        if values.is_empty() { values } else { vec![values.join(", ")] }
    }
}

fn blame(player: Player) -> Blame {
    match player {
        Player::Environment => Blame::Assumption,
        Player::System => Blame::Guarantee,
    }
}
