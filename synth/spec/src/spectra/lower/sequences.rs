//! Sequences: `when start do drive = OUT until done, fork = DOWN, wait low;`.
//!
//! A sequence is a task with one statement for each step, whose site is that step's *turn*. But it does
//! not set its outputs, since other guarantees may use them too. Safety asks only that an action starts in
//! its turn, and that an `until` ends it. That it holds in its turn is a preference.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowerer;
use super::constraints::Owner;
use crate::Expr::{Eq, Not};
use crate::flat::tasks::plan::{Duty, Node, NodeKind, Plan, PlannedTask, Site, Thread};
use crate::flat::{FALSE, Reads, TRUE};
use crate::problems::Fallible;
use crate::spectra::ast::{Expr, Sequence};
use crate::{
    Awaited, Diagnostic, ElementId, ExprId, Kind, Player, Preference, Role, Span, VarId, limits,
};

/// A step's action, and its condition.
type Step = (ExprId, ExprId);

/// One conjunct of an action, such as `drive = OUT`, and a state in which a sequence lets it start.
pub(super) struct Turn {
    action: ExprId,
    is_now: ExprId,
    element: ElementId,
    /// Where the action is written, if it ends and the next step gives its outputs no other value.
    needs_a_free_value: Option<Span>,
}

impl<'a> Lowerer<'a> {
    pub(super) fn sequence(
        &mut self,
        owner: Owner,
        sequence: &'a Sequence,
        span: Span,
    ) -> Fallible<()> {
        if owner.player == Player::Environment {
            let error = Diagnostic::error("a sequence says what the controller does");
            return Err(
                self.error(error.at(span, "an assumption").with_help("start it with `gar`"))
            );
        }
        let trigger = sequence.trigger.as_ref().map(|it| self.letter(it)).transpose();
        let steps = self.each(&sequence.steps, |this, step| {
            let action = step.action.as_ref().map_or(Ok(TRUE), |it| this.asked(it));
            let condition = step.condition.as_ref().map_or(Ok(TRUE), |it| this.letter(it));
            Ok((action?, condition?))
        })?;
        let trigger = trigger?;
        if self.draft.is_sealed() {
            return Ok(());
        }
        let plan = self.plan_of(owner.element, sequence, trigger, &steps, span);
        self.draft.run(plan).ok_or_else(|| self.halt(limits::too_many_bits(span)))?;
        self.draft.tasks.last_mut().into_iter().for_each(|task| task.is_sequence = true);

        let mut endings = Vec::new();
        for (at, (&(action, condition), written)) in steps.iter().zip(&sequence.steps).enumerate() {
            let is_now = self.draft.tasks.last().map_or(FALSE, |it| it.statements[at].at);
            let following = steps.get(at + 1).copied().filter(|it| it.0 != action);
            let next_parts = following.map(|it| self.parts(it.0)).unwrap_or_default();
            for part in self.parts(action) {
                let goes_on = next_parts.contains(&part)
                    && following.is_some_and(|next| !self.is_made_again(part, steps[at], next));
                let exprs = &mut self.draft.exprs;
                let outputs = exprs.all().variables(part);
                let replaces = |&it: &ExprId| it != part && exprs.all().variables(it) == outputs;
                let is_stranded = written.ends && !goes_on && !next_parts.iter().any(replaces);
                let needs_a_free_value =
                    written.action.as_ref().map(|it| it.span).filter(|_| is_stranded);
                self.turns.push(Turn {
                    action: part,
                    is_now,
                    element: owner.element,
                    needs_a_free_value,
                });
                if written.ends && !goes_on {
                    let (arrived, lasts) = (exprs.prime(condition), exprs.prime(part));
                    let (is_over, stops) = (exprs.and([is_now, action, arrived]), exprs.not(lasts));
                    endings.push(exprs.implies(is_over, stops));
                }
            }
        }
        let endings = self.draft.exprs.and(endings);
        self.draft.require(owner.element, Player::System, Kind::Safety, endings);
        self.spend(steps.len(), span)
    }

    fn plan_of(
        &mut self,
        element: ElementId,
        sequence: &Sequence,
        trigger: Option<ExprId>,
        steps: &[Step],
        span: Span,
    ) -> Plan {
        let nodes = steps.iter().zip(1..).map(|(&(action, condition), site)| {
            // The condition is read one state after the action, so an earlier move's `done` is never seen.
            let arrived = self.draft.exprs.prime(condition);
            Node::new(0, site..site + 1, NodeKind::Step(self.draft.exprs.and([action, arrived])))
        });
        let body = Node::new(0, 1..steps.len() as i64 + 1, NodeKind::Block(nodes.collect()));
        let sites = sequence.steps.iter().map(|step| {
            let awaited =
                step.condition.iter().map(|it| Awaited { span: it.span, value: true, depth: 0 });
            Site {
                span: step.span,
                calls: Vec::new(),
                awaited: awaited.collect(),
                duty: Duty::Waits,
            }
        });
        Plan {
            tasks: vec![PlannedTask { element, trigger, body, opening: None }],
            threads: vec![Thread {
                name: "sequence".into(),
                span,
                task: 0,
                sites: sites.collect(),
            }],
            ..Plan::default()
        }
    }

    fn parts(&mut self, action: ExprId) -> Vec<ExprId> {
        self.draft.exprs.conjuncts(action).into_iter().filter(|&part| part != TRUE).collect()
    }

    /// Whether a `part` that two steps in a row have is a move that each of them makes. Without the wiring
    /// that is taken to be so if they wait for the same thing, and one only adds to the other.
    fn is_made_again(&mut self, part: ExprId, step: Step, next: Step) -> bool {
        if self.imports_wiring() {
            return self.is_relative_move(part);
        }
        step.1 == next.1 && (self.implies(step.0, next.0) || self.implies(next.0, step.0))
    }

    /// The action, with each part spelt as the first one that means the same.
    fn asked(&mut self, written: &'a Expr) -> Fallible<ExprId> {
        let action = self.output_condition(written)?;
        let parts = self.parts(action).into_iter().map(|part| {
            let others = self.comparable(part, self.known.actions.clone());
            let same =
                others.into_iter().find(|&it| self.implies(it, part) && self.implies(part, it));
            let part = same.unwrap_or(part);
            if !self.known.actions.contains(&part) {
                self.known.actions.push(part);
            }
            part
        });
        let parts = Vec::from_iter(parts);
        Ok(self.draft.exprs.and(parts))
    }

    /// Those of `others` that may follow from `part`, or it from them.
    fn comparable(&mut self, part: ExprId, mut others: Vec<ExprId>) -> Vec<ExprId> {
        self.draft.exprs.spend(others.len());
        let exprs = &self.draft.exprs;
        let is_one_value = |it: ExprId| matches!(exprs[it], Eq(a, b) if exprs.as_variable(a).is_some() && exprs.as_constant(b).is_some());
        let outputs = exprs.all().variables(part);
        others.retain(|&it| it != part && !(is_one_value(it) && is_one_value(part)));
        others.retain(|&it| exprs.all().variables(it).iter().any(|id| outputs.contains(id)));
        others
    }

    fn output_condition(&mut self, action: &'a Expr) -> Fallible<ExprId> {
        let expr = self.letter(action)?;
        let exprs = &self.draft.exprs;
        let is_hidden = |id: &crate::VarId| exprs.variables()[id.index()].role == Role::Hidden;
        if exprs.reads(expr, Reads::INPUT) || exprs.all().variables(expr).iter().any(is_hidden) {
            let is_output = |id: &crate::VarId| exprs.variables()[id.index()].role == Role::Output;
            let help = match exprs.all().variables(expr).iter().any(is_output) {
                true => crate::spectra::library::BRANCHING_HELP.to_owned(),
                false => format!("to wait for it, write `wait {}`", self.excerpt(action.span)),
            };
            let error = Diagnostic::error("an action can only set outputs")
                .at(action.span, "this reads an input or the past")
                .with_help(help);
            return Err(self.error(error));
        }
        Ok(expr)
    }

    /// `fork = DOWN until done` cannot end if `fork = UP` may start only in another step. The turns are
    /// sorted by their actions.
    fn warn_of_endless_actions(&mut self, turns: &[Turn]) {
        let exprs = &self.draft.exprs;
        let output = |action: ExprId| match exprs[action] {
            Eq(output, value) if exprs.as_constant(value).is_some() => exprs.as_variable(output),
            Not(output) => exprs.as_variable(output),
            _ => exprs.as_variable(action),
        };
        let mut named_values: FxHashMap<&str, i64> = FxHashMap::default();
        for sharing in turns.chunk_by(|a, b| a.action == b.action) {
            if let Some(output) = output(sharing[0].action) {
                *named_values.entry(&output.name).or_default() += 1;
            }
        }
        for turn in turns {
            let (Some(span), Some(output)) = (turn.needs_a_free_value, output(turn.action)) else {
                continue;
            };
            let (low, high) = output.domain.bounds();
            if named_values[&*output.name] > high - low {
                let warning = Diagnostic::warning(format!(
                    "`until` cannot end this action: `{}` has no free value",
                    output.name
                ))
                .at(span, "each other value may start only in its own step")
                .with_help(format!(
                    "to let it go on, write `{}, wait …`. To end it, set `{}` in the next step",
                    self.excerpt(span),
                    output.name
                ));
                self.problems.report(warning);
            }
        }
    }

    /// Whether a step that asks for `part` has to start `action`: because that follows from it, or because
    /// it cannot be done but by actions like that one, as `m != WAIT` may be by `m = OUT`.
    fn needs(&mut self, part: ExprId, action: ExprId) -> bool {
        let mut ways = self.comparable(part, self.known.actions.clone());
        ways.retain(|&it| self.implies(it, part));
        let any_way = self.draft.exprs.or(ways.clone());
        self.implies(part, action) || ways.contains(&action) && self.implies(part, any_way)
    }

    /// A sequence that has its outputs to itself acts as soon as it can. One that shares them with another,
    /// or with a goal, would thereby cut into what that does; its actions only start whole. The turns are in
    /// the order of the text.
    fn prefer_actions(&mut self, turns: &[Turn]) {
        if turns.is_empty() {
            return;
        }
        let goals = self.draft.constraints.iter();
        let goals = goals.filter(|it| it.player == Player::System && it.kind == Kind::Justice);
        let uses = goals.map(|it| (it.element, it.expr));
        let mut users: FxHashMap<VarId, FxHashSet<ElementId>> = FxHashMap::default();
        for (element, expr) in uses.chain(turns.iter().map(|it| (it.element, it.action))) {
            for output in self.draft.exprs.all().variables(expr) {
                users.entry(output).or_default().insert(element);
            }
        }
        let exprs = &mut self.draft.exprs;
        for own in turns.chunk_by(|a, b| a.element == b.element) {
            let mut outputs = own.iter().flat_map(|it| exprs.all().variables(it.action));
            let is_alone = outputs.all(|it| users[&it].len() == 1);
            let (mut first, mut later) = (Vec::new(), Vec::new());
            for step in own.chunk_by(|a, b| a.is_now == b.is_now) {
                let action = exprs.and(Vec::from_iter(step.iter().map(|it| it.action)));
                let acts = exprs.implies(step[0].is_now, action);
                let will_act = exprs.prime(acts);
                first.extend(is_alone.then_some(acts));
                later.extend(is_alone.then_some(will_act));
                for part in step.iter().filter(|_| !is_alone && step.len() > 1) {
                    let starts = [exprs.not(part.action), exprs.prime(part.action)];
                    let starts = exprs.and(starts);
                    later.push(exprs.implies(starts, will_act));
                }
            }
            let (first, later) = (exprs.and(first), exprs.and(later));
            self.draft.preferences.extend((later != TRUE).then_some(Preference { first, later }));
        }
    }

    /// An action may start only in a turn that has it. Several sequences may share one, so this comes
    /// after all of them.
    pub(super) fn confine_actions(&mut self) {
        let mut turns = std::mem::take(&mut self.turns);
        self.prefer_actions(&turns);
        turns.sort_by_key(|turn| (turn.action, turn.element));
        self.warn_of_endless_actions(&turns);
        for sharing in turns.chunk_by(|a, b| a.action == b.action) {
            let action = sharing[0].action;
            let others = self.comparable(action, self.known.actions.clone());
            let needing = Vec::from_iter(others.into_iter().filter(|&it| self.needs(it, action)));
            let allowing =
                turns.iter().filter(|it| it.action == action || needing.contains(&it.action));
            let exprs = &mut self.draft.exprs;
            let is_allowed = exprs.or(Vec::from_iter(allowing.map(|turn| turn.is_now)));
            let starts = [exprs.not(action), exprs.prime(action)];
            let (starts, is_allowed) = (exprs.and(starts), exprs.prime(is_allowed));
            let rule = exprs.implies(starts, is_allowed);
            for of_one in sharing.chunk_by(|a, b| a.element == b.element) {
                self.draft.require(of_one[0].element, Player::System, Kind::Safety, rule);
            }
        }
    }
}
