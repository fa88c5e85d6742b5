//! Judges a run, step by step, by evaluating every constraint on its concrete values.

use synth_spec::{Constraint, Expr, Kind, Player, Role, Spec, Valuation, VarId};

use super::coverage::{Tally, reads_next};
use super::{Blame, Run, Step, Violation};

pub struct Monitor<'a> {
    pub(super) spec: &'a Spec,
    pub run: Run,
    /// The last step answered since the start or the restart.
    last: Option<usize>,
    restarting: bool,
    /// Each justice constraint, and the last step in which it held.
    justice: Vec<(&'a Constraint, Option<usize>)>,
    tally: Tally<'a>,
}

impl<'a> Monitor<'a> {
    pub(super) fn new(spec: &'a Spec) -> Self {
        let justice = spec.constraints.iter().filter(|constraint| constraint.kind == Kind::Justice);
        let justice = justice.map(|constraint| (constraint, None)).collect();
        let (run, tally) = (Run::default(), Tally::new(spec));
        Self { spec, run, last: None, restarting: false, justice, tally }
    }

    /// The state of the last step answered.
    pub fn state(&self) -> Option<&[i64]> {
        Some(&self.run.steps[self.last?].values)
    }

    /// The next step is a first one again.
    pub(super) fn restart(&mut self) {
        (self.last, self.restarting) = (None, true);
    }

    /// Judges a step that was answered, and says whether it broke nothing.
    pub(super) fn answered(&mut self, step: Step) -> bool {
        let state = self.spec.evaluate(&step.values, &step.values);
        let transition = self.transition(&step.values);
        let transition = transition.as_ref().unwrap_or(&state);
        let index = self.push(step);
        let kept = self.judge(Player::Environment, transition)
            && self.judge_arrival(&state, |_| true)
            && self.judge(Player::System, transition);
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

    /// Judges inputs that got no answer. `named` is the assumption in whose name they were refused.
    pub(super) fn refused(&mut self, time: Option<u64>, inputs: &[i64], named: Option<&str>) {
        let spec = self.spec;
        let least = || spec.variables.iter().map(|variable| variable.domain.bounds().0).collect();
        let mut values: Vec<i64> = self.state().map_or_else(least, <[i64]>::to_vec);
        for (id, &value) in super::with_role(spec, Role::Input).zip(inputs) {
            values[id.index()] = value;
        }
        let state = spec.evaluate(&values, &values);
        let transition = self.transition(&values);
        self.push(Step { time, values, refused: true, ..Step::default() });

        // Memory has no new value in a refused step. Only the controller can judge what reads it.
        let is_input = |id: &VarId| spec.variable(*id).role == Role::Input;
        let reads_memory = |constraint: &Constraint| {
            constraint.arrival.is_some_and(|expr| !spec.exprs.variables(expr).iter().all(is_input))
        };
        if self.judge(Player::Environment, transition.as_ref().unwrap_or(&state))
            && self.judge_arrival(&state, |constraint| !reads_memory(constraint))
        {
            let mut unjudged =
                spec.constraints.iter().filter(|constraint| reads_memory(constraint));
            match unjudged.find(|constraint| named == Some(&spec.element(constraint.element).name))
            {
                Some(constraint) => self.report(constraint, true),
                None => self.add(Violation::new(
                    Blame::Guarantee,
                    "an answer to every legal input",
                    "inputs that break no assumption got no answer",
                )),
            }
        }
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
        let mut starved: Vec<_> = self.starved(Player::Environment, start).collect();
        if starved.is_empty() {
            starved = self.starved(Player::System, start).collect();
        }
        starved.iter().for_each(|constraint| self.report(constraint, false));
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

    pub fn finish(self) -> Run {
        Run { coverage: self.tally.finish(), ..self.run }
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

    /// One player's domains, and then its initial or safety constraints.
    fn judge(&mut self, player: Player, transition: &Valuation) -> bool {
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
        let constraints = spec.constraints_of(player, self.kind());
        let broken: Vec<_> =
            constraints.filter(|constraint| !transition.holds(constraint.expr)).collect();
        broken.iter().for_each(|constraint| self.report(constraint, false));
        broken.is_empty()
    }

    fn judge_arrival(&mut self, state: &Valuation, judged: impl Fn(&Constraint) -> bool) -> bool {
        let broken =
            |c: &&Constraint| c.arrival.is_some_and(|expr| !state.holds(expr)) && judged(c);
        let broken: Vec<_> = self.spec.constraints.iter().filter(broken).collect();
        broken.iter().for_each(|constraint| self.report(constraint, true));
        broken.is_empty()
    }

    fn report(&mut self, constraint: &Constraint, on_arrival: bool) {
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
            None => self.values_read(constraint, before, after),
        };
        self.add(violation);
    }

    /// The values that a constraint reads, in the user's names.
    fn values_read(
        &self,
        constraint: &Constraint,
        before: Option<&[i64]>,
        after: &[i64],
    ) -> Vec<String> {
        let spec = self.spec;
        let unanswered = self.run.steps.last().is_some_and(|step| step.refused);
        let below = spec.exprs.below(constraint.expr);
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
        let values: Vec<_> =
            spec.exprs.variables(constraint.expr).into_iter().filter_map(describe).collect();
        if values.is_empty() { values } else { vec![values.join(", ")] }
    }
}

fn blame(player: Player) -> Blame {
    match player {
        Player::Environment => Blame::Assumption,
        Player::System => Blame::Guarantee,
    }
}
