//! Sequences: `when start do drive = OUT until done, fork = DOWN, wait low;`.
//!
//! A hidden variable says whose *turn* it is: 0 while the sequence is idle, and `n` during its n-th
//! step. The turn moves on by itself, as a function of the run. Safety asks only that an action starts
//! in its turn, and that an `until` ends it. That the steps are taken at all is a justice condition, so
//! other guarantees can delay them.

use rustc_hash::FxHashMap;

use super::Lowerer;
use super::constraints::Owner;
use crate::Expr::{Eq, Ite, Not};
use crate::flat::{FALSE, Reads, TRUE};
use crate::problems::Fallible;
use crate::spectra::ast::{Expr, Sequence};
use crate::{Diagnostic, Domain, ElementId, ExprId, Kind, Player, Role, Span, limits};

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
            let action = step.action.as_ref().map_or(Ok(TRUE), |it| this.action(it));
            let condition = step.condition.as_ref().map_or(Ok(TRUE), |it| this.letter(it));
            Ok((action?, condition?, step.ends))
        })?;
        let trigger = trigger?;
        let count = steps.len() as i64;
        let turn = self.draft.hidden("sequence", Domain::Int { low: 0, high: count }, span);
        let turn = turn.ok_or_else(|| self.halt(limits::too_many_bits(span)))?;

        let exprs = &mut self.draft.exprs;
        let next_turn = exprs.prime(turn);
        let (is_idle, is_first) = (exprs.is(turn, 0), exprs.is(turn, 1));
        let initial = exprs.make(Ite(trigger.unwrap_or(TRUE), is_first, is_idle));
        // From turn `n`, the sequence moves on when `advances[n]` holds.
        let mut advances = vec![trigger.map_or(FALSE, |it| exprs.prime(it))];
        let mut rules = Vec::new();
        for (at, &(action, condition, ends)) in steps.iter().enumerate() {
            let is_now = exprs.is(turn, at as i64 + 1);
            // The condition is read one state after the action, so an earlier move's `done` is never seen.
            let arrived = exprs.prime(condition);
            advances.push(exprs.and([action, arrived]));
            let following = steps.get(at + 1).map(|step| step.0).filter(|&it| it != action);
            let kept = following.map(|it| exprs.conjuncts(it)).unwrap_or_default();
            for part in exprs.conjuncts(action).into_iter().filter(|&part| part != TRUE) {
                let outputs = exprs.all().variables(part);
                let is_replaced = kept.iter().any(|&it| exprs.all().variables(it) == outputs);
                let written = sequence.steps[at].action.as_ref().map(|it| it.span);
                let needs_a_free_value = written.filter(|_| ends && !is_replaced);
                self.turns.push(Turn {
                    action: part,
                    is_now,
                    element: owner.element,
                    needs_a_free_value,
                });
                if ends && !kept.contains(&part) {
                    let (is_over, goes_on) =
                        (exprs.and([is_now, action, arrived]), exprs.prime(part));
                    let stops = exprs.not(goes_on);
                    rules.push(exprs.implies(is_over, stops));
                }
            }
        }
        for (number, advance) in (0..).zip(advances) {
            let (moves, stays) =
                (exprs.is(next_turn, (number + 1) % (count + 1)), exprs.is(next_turn, number));
            let (is_now, update) = (exprs.is(turn, number), exprs.make(Ite(advance, moves, stays)));
            rules.push(exprs.implies(is_now, update));
        }
        let safety = exprs.and(rules);
        for (kind, expr) in
            [(Kind::Initial, initial), (Kind::Safety, safety), (Kind::Justice, is_idle)]
        {
            self.draft.require(owner.element, Player::System, kind, expr);
        }
        self.spend(steps.len(), span)
    }

    fn action(&mut self, action: &'a Expr) -> Fallible<ExprId> {
        let expr = self.letter(action)?;
        let exprs = &self.draft.exprs;
        let is_hidden = |id: &crate::VarId| exprs.variables()[id.index()].role == Role::Hidden;
        if exprs.reads(expr, Reads::INPUT) || exprs.all().variables(expr).iter().any(is_hidden) {
            let error = Diagnostic::error("an action can only set outputs")
                .at(action.span, "this reads an input or the past")
                .with_help(format!("to wait for it, write `wait {}`", self.excerpt(action.span)));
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

    /// An action may start only in a turn that has it. Several sequences may share one, so this comes
    /// after all of them.
    pub(super) fn confine_actions(&mut self) {
        let mut turns = std::mem::take(&mut self.turns);
        turns.sort_by_key(|turn| (turn.action, turn.element));
        self.warn_of_endless_actions(&turns);
        for sharing in turns.chunk_by(|a, b| a.action == b.action) {
            let (exprs, action) = (&mut self.draft.exprs, sharing[0].action);
            let is_allowed = exprs.or(sharing.iter().map(|turn| turn.is_now).collect::<Vec<_>>());
            let starts = [exprs.not(action), exprs.prime(action)];
            let (starts, is_allowed) = (exprs.and(starts), exprs.prime(is_allowed));
            let rule = exprs.implies(starts, is_allowed);
            for of_one in sharing.chunk_by(|a, b| a.element == b.element) {
                self.draft.require(of_one[0].element, Player::System, Kind::Safety, rule);
            }
        }
    }
}
