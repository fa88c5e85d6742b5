//! Monitors, counters and weights: a variable of the system, and guarantees that give it a meaning.

use super::Lowerer;
use super::constraints::Owner;
use super::namespace::Entity;
use super::value::{Term, Ty, Value};
use crate::flat::{Builder, FALSE};
use crate::problems::Fallible;
use crate::spectra::ast::{self, AtBound, Clause, Counter, Temporal, Typed, Weight};
use crate::{Diagnostic, Domain, ElementKind, Expr, ExprId, Kind, Player, Role, Span, limits};

impl<'a> Lowerer<'a> {
    /// The constraints wait, since they may name the variable, or the define that led here.
    pub(super) fn reach_definition(
        &mut self,
        entity: Entity<'a>,
        variable: &'a Typed,
    ) -> Fallible<Term> {
        let term = self.declare(&variable.name.text, Role::Auxiliary, variable)?;
        self.known.pending.push_back((entity, term.clone()));
        Ok(term)
    }

    pub(super) fn finish_definitions(&mut self) {
        while let Some((entity, term)) = self.known.pending.pop_front() {
            let _ = match (entity, term) {
                (Entity::Monitor(monitor), _) => {
                    let owner = self.definition(&monitor.variable, monitor.span);
                    self.clauses(owner, &monitor.clauses)
                }
                (Entity::Counter(counter), Term::Scalar(count)) => {
                    self.counter(counter, count.expr)
                }
                _ => Ok(()),
            };
        }
    }

    fn definition(&mut self, variable: &Typed, span: Span) -> Owner {
        let name = variable.name.text.to_string();
        let element = self.draft.element(name, ElementKind::Definition, span);
        Owner { element, player: Player::System }
    }

    fn clauses(&mut self, owner: Owner, clauses: &'a [Clause]) -> Fallible<()> {
        let lowered = self.each(clauses, |this, clause| {
            if let (Temporal::Recurrently, Some(keyword)) = (clause.temporal, clause.keyword) {
                let error = Diagnostic::error("a monitor or counter has no goals of its own")
                    .at(keyword, "move this to an `asm` or `gar`");
                return Err(this.error(error));
            }
            let value = this.boolean(&clause.expr)?;
            this.require(owner, clause.temporal, value, clause.expr.span)
        });
        lowered.map(drop)
    }

    /// No clause has priority: those that hold together must agree.
    fn counter(&mut self, counter: &'a Counter, count: ExprId) -> Fallible<()> {
        let owner = self.definition(&counter.variable, counter.span);
        let initial = self.clauses(owner, &counter.initial);
        let written = [&counter.increment, &counter.decrement, &counter.reset];
        let mut conditions = self.each(written, Self::counter_condition)?;
        let exprs = &mut self.draft.exprs;
        let any = exprs.or(conditions.clone());
        conditions.push(exprs.not(any));
        let (low, high) = exprs.bounds(count);
        let next = exprs.prime(count);
        let effects = [
            step(exprs, count, Expr::Add, (high, low), counter.overflow),
            step(exprs, count, Expr::Sub, (low, high), counter.underflow),
            exprs.is(next, low),
            exprs.equal(next, count),
        ];
        for (condition, effect) in conditions.into_iter().zip(effects).filter(|it| it.0 != FALSE) {
            let rule = self.draft.exprs.implies(condition, effect);
            self.draft.require(owner.element, owner.player, Kind::Safety, rule);
        }
        initial
    }

    fn counter_condition(&mut self, written: &'a Option<ast::Expr>) -> Fallible<ExprId> {
        let Some(condition) = written else { return Ok(FALSE) };
        let value = self.boolean(condition)?;
        self.settle(value)
    }

    /// All weights together are one guarantee: that the store of energy never runs out.
    pub(super) fn weights(&mut self, weights: &[&'a Weight], capacity: u32) -> Fallible<()> {
        let Some(&&Weight { span, .. }) = weights.first() else { return Ok(()) };
        if i64::from(capacity) > limits::INTEGER {
            let message = format!("the energy bound must be at most {}", limits::INTEGER);
            return Err(self.error(Diagnostic::error(message).at(span, "")));
        }
        let domain = Domain::Int { low: 0, high: capacity.into() };
        let energy = self.draft.hidden("energy", domain, span);
        let energy = energy.ok_or_else(|| self.halt(limits::too_many_bits(span)))?;
        let gains = self.each(weights, |this, weight| {
            let condition = this.boolean(&weight.condition)?;
            let condition = this.settle(condition)?;
            let exprs = &mut this.draft.exprs;
            let (amount, nothing) = (exprs.constant(weight.amount), exprs.constant(0));
            Ok(exprs.make(Expr::Ite(condition, amount, nothing)))
        })?;
        let exprs = &mut self.draft.exprs;
        let gain = gains.into_iter().reduce(|a, b| exprs.make(Expr::Add(a, b))).unwrap_or(energy);
        let (next, available) = (exprs.prime(energy), exprs.make(Expr::Add(energy, gain)));
        let rule = Value::plain(exprs.at_most(next, available), Ty::Boolean);
        let element = self.draft.element("weights".to_owned(), ElementKind::Guarantee, span);
        self.require(Owner { element, player: Player::System }, Temporal::Transition, rule, span)
    }
}

/// The count moves by one towards `bound`.
fn step(
    exprs: &mut Builder,
    count: ExprId,
    operator: fn(ExprId, ExprId) -> Expr,
    (bound, opposite): (i64, i64),
    mode: Option<AtBound>,
) -> ExprId {
    let (next, one) = (exprs.prime(count), exprs.constant(1));
    let moved = exprs.make(operator(count, one));
    let moves = exprs.equal(next, moved);
    let instead = match mode.unwrap_or(AtBound::Stuck) {
        AtBound::Stuck => return moves,
        AtBound::Keep => bound,
        AtBound::Modulo => opposite,
    };
    let at_bound = [exprs.is(count, bound), exprs.is(next, instead)];
    let at_bound = exprs.and(at_bound);
    exprs.or([moves, at_bound])
}
