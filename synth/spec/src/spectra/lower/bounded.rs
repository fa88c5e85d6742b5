//! Formulas that count ticks, and formulas that ask for many things at once.
//!
//! One automaton for such a formula would be huge, so it is taken apart from the outside. Each part has
//! an [`Occasion`], which says in which states it must hold: `G (a -> next(p))` asks for `p` where `a`
//! held a tick ago. A bound costs a counter, and only what cannot be taken apart gets an automaton.

use super::Lowerer;
use super::constraints::Owner;
use super::times::Rounding;
use super::value::{Term, Ty, Value};
use crate::flat::{Builder, FALSE, TRUE};
use crate::problems::Fallible;
use crate::spectra::ast::{Binary, Bounded, Expr, ExprKind, Quantifier, Unary};
use crate::spectra::automaton::Automaton;
use crate::spectra::ltl::{self, Formula, FormulaId, Formulas, Window};
use crate::{Diagnostic, ExprId, Kind, Span, limits};

/// So many demands share one automaton, whose states stored controllers hold.
const MOST_DEMANDS: usize = 4;

/// The states in which a formula must hold.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Occasion {
    /// The one after so many ticks.
    After(i64),
    Whenever(ExprId),
}

/// One conjunct of a constraint.
struct Conjunct<'f> {
    owner: Owner,
    formulas: &'f mut Formulas,
    /// Whether its plain conditions are safety constraints, and not traps of a goal.
    is_timed: bool,
    span: Span,
}

impl<'a> Lowerer<'a> {
    pub(super) fn window(&mut self, bounded: &'a Bounded) -> Fallible<Window> {
        let from = bounded.from.as_ref().map_or(Ok(0), |from| self.ticks(from, Rounding::Up));
        let (to, from) = (self.ticks(&bounded.to, Rounding::Down)?, from?);
        if to < from {
            let error = Diagnostic::error("the second bound is less than the first");
            let label = format!("this is {to}, and the first is {from}");
            return Err(self.error(error.at(bounded.to.span, label)));
        }
        Ok(Window { quantifier: bounded.quantifier, from, to })
    }

    pub(super) fn require_formula(
        &mut self,
        owner: Owner,
        formulas: &mut Formulas,
        root: FormulaId,
        span: Span,
    ) -> Fallible<()> {
        let is_timed = formulas.is_timed(root);
        self.demand(&mut Conjunct { owner, formulas, is_timed, span }, Occasion::After(0), root)
    }

    fn demand(&mut self, of: &mut Conjunct, occasion: Occasion, id: FormulaId) -> Fallible<()> {
        let span = of.span;
        self.spend(1, span)?;
        match of.formulas[id].clone() {
            Formula::Now(condition) if of.is_timed => {
                let (is_due, fails) =
                    (self.holds(occasion, span)?, self.draft.exprs.not(condition));
                let breach = self.draft.exprs.and([is_due, fails]);
                self.forbid(of, breach)
            }
            _ if !of.formulas.is_timed(id) && of.formulas.demands(id) <= MOST_DEMANDS => {
                self.demand_whole(of, occasion, id)
            }
            _ if let Some((excuses, rest)) = of.formulas.as_guarded(id) => {
                let is_due = self.holds(occasion, span)?;
                let exprs = &mut self.draft.exprs;
                let is_excused = exprs.or(excuses);
                let both = [is_due, exprs.not(is_excused)];
                let occasion = Occasion::Whenever(exprs.and(both));
                self.demand(of, occasion, rest)
            }
            _ if let Some(invariant) = of.formulas.as_always(id) => {
                let occasion = self.ever_after(occasion, span)?;
                self.demand(of, occasion, invariant)
            }
            Formula::And(all) => all.into_iter().try_for_each(|a| self.demand(of, occasion, a)),
            Formula::Next(a) => {
                let occasion = self.later(occasion, 1, span)?;
                self.demand(of, occasion, a)
            }
            Formula::Bounded(Window { quantifier, from, to }, a) => {
                let opening = self.later(occasion, from, span)?;
                match (quantifier, &of.formulas[a]) {
                    _ if from == to => self.demand(of, opening, a),
                    (Quantifier::Forall, _) => {
                        let occasion = self.prolonged(opening, to - from, span)?;
                        self.demand(of, occasion, a)
                    }
                    (Quantifier::Exists, &Formula::Now(goal)) => {
                        let breach = self.overdue(opening, goal, to - from, span)?;
                        self.forbid(of, breach)
                    }
                    (Quantifier::Exists, _) => {
                        let window = Window { quantifier, from: 0, to: to - from };
                        let rest = of.formulas.make(Formula::Bounded(window, a));
                        self.demand_whole(of, opening, rest)
                    }
                }
            }
            _ => self.demand_whole(of, occasion, id),
        }
    }

    /// With one automaton.
    fn demand_whole(&mut self, of: &mut Conjunct, when: Occasion, id: FormulaId) -> Fallible<()> {
        let (owner, span) = (of.owner, of.span);
        let mut root = id;
        if when != Occasion::After(0) {
            let is_due = self.holds(when, span)?;
            let is_excused = of.formulas.make(Formula::Now(self.draft.exprs.not(is_due)));
            let response = of.formulas.make(Formula::Or(vec![is_excused, id]));
            root = of.formulas.always(response);
        }
        let automaton = ltl::translate(of.formulas, root, &mut self.draft.exprs);
        let automaton = automaton.ok_or_else(|| self.too_many_states("formula", span))?;
        if !of.formulas.is_timed(id) {
            return self.require_acceptance(owner, "ltl", &automaton, span);
        }
        let (breach, accepts) = self.run(&automaton, span)?;
        if of.formulas.has_until(id) {
            self.draft.require(owner.element, owner.player, Kind::Justice, accepts);
        }
        self.forbid(of, breach)
    }

    /// Where the automaton is about to reject for good, and where it accepts.
    fn run(&mut self, automaton: &Automaton, span: Span) -> Fallible<(ExprId, ExprId)> {
        let Automaton { accepting, edges } = automaton;
        let is_dead = |at: usize| !accepting[at] && edges[at].iter().all(|&(_, to)| to == at);
        let (mut breaches, mut at_rest) = (Vec::new(), Vec::new());
        self.register("ltl", (edges.len() as i64 - 1).max(1), span, |exprs, state| {
            let mut targets = Vec::new();
            for (from, cases) in edges.iter().enumerate() {
                let (is_here, mut target) = (exprs.is(state, from as i64), state);
                at_rest.extend(accepting[from].then_some(is_here));
                for &(on, to) in cases {
                    breaches.extend(is_dead(to).then(|| exprs.and([is_here, on])));
                    // It waits where it is, so that a run can go on after a broken assumption.
                    let to = exprs.constant(if is_dead(to) { from } else { to } as i64);
                    target = if target == state { to } else { choose(exprs, on, to, target) };
                }
                targets.push(target);
            }
            select(exprs, state, 0, &targets)
        })?;
        Ok((self.draft.exprs.or(breaches), self.draft.exprs.or(at_rest)))
    }

    fn holds(&mut self, occasion: Occasion, span: Span) -> Fallible<ExprId> {
        match occasion {
            Occasion::Whenever(condition) => Ok(condition),
            Occasion::After(ticks) => {
                let clock = self.register("ticks", ticks + 1, span, |exprs, clock| {
                    exprs.one_more(clock, ticks + 1)
                })?;
                Ok(self.draft.exprs.is(clock, ticks))
            }
        }
    }

    /// What can happen in any tick needs a bit for each tick that it is put off.
    fn later(&mut self, occasion: Occasion, ticks: i64, span: Span) -> Fallible<Occasion> {
        let mut condition = match occasion {
            Occasion::After(before) => return Ok(Occasion::After(before + ticks)),
            Occasion::Whenever(FALSE) => return Ok(occasion),
            Occasion::Whenever(TRUE) if ticks > 0 => {
                return self.ever_after(Occasion::After(ticks), span);
            }
            Occasion::Whenever(condition) => condition,
        };
        for _ in 0..ticks {
            condition = self.delayed(condition, span)?;
        }
        Ok(Occasion::Whenever(condition))
    }

    fn ever_after(&mut self, occasion: Occasion, span: Span) -> Fallible<Occasion> {
        if occasion == Occasion::After(0) {
            return Ok(Occasion::Whenever(TRUE));
        }
        let now = self.holds(occasion, span)?;
        let before = self.register("once", 1, span, |exprs, before| exprs.or([before, now]))?;
        Ok(Occasion::Whenever(self.draft.exprs.or([before, now])))
    }

    /// The occasion, and so many ticks after it. Only the latest one matters.
    fn prolonged(&mut self, occasion: Occasion, ticks: i64, span: Span) -> Fallible<Occasion> {
        let now = self.holds(occasion, span)?;
        let left = self.register("ticks", ticks, span, |exprs, left| {
            let (all, is_over) = (exprs.constant(ticks), exprs.is(left, 0));
            let fewer = exprs.make(crate::Expr::Sub(left, TRUE));
            let fewer = choose(exprs, is_over, FALSE, fewer);
            choose(exprs, now, all, fewer)
        })?;
        let goes_on = self.draft.exprs.less(FALSE, left);
        Ok(Occasion::Whenever(self.draft.exprs.or([now, goes_on])))
    }

    /// Where the goal has not come within so many ticks of an occasion. Only the oldest one matters.
    fn overdue(&mut self, when: Occasion, goal: ExprId, ticks: i64, at: Span) -> Fallible<ExprId> {
        let (now, is_unmet) = (self.holds(when, at)?, self.draft.exprs.not(goal));
        let waited = self.register("ticks", ticks, at, |exprs, waited| {
            let is_waiting = exprs.less(FALSE, waited);
            let is_due = exprs.or([now, is_waiting]);
            let (waits, longer) = (exprs.and([is_due, is_unmet]), exprs.one_more(waited, ticks));
            choose(exprs, waits, longer, FALSE)
        })?;
        let is_last = self.draft.exprs.is(waited, ticks);
        Ok(self.draft.exprs.and([is_last, is_unmet]))
    }

    /// `next(next(x)) = y` is judged a tick later, as `next(x)` against what `y` was.
    pub(super) fn comparison_across_ticks(
        &mut self,
        expr: &'a Expr,
        formulas: &mut Formulas,
    ) -> Fallible<FormulaId> {
        let lag = lookahead(expr) - 1;
        self.walk.lag = lag;
        let value = self.boolean(expr);
        self.walk.lag = 0;
        let late = formulas.make(Formula::Now(self.settle(value?)?));
        let window = Window { quantifier: Quantifier::Forall, from: lag as i64, to: lag as i64 };
        Ok(formulas.make(Formula::Bounded(window, late)))
    }

    /// The value that `expr` had as many ticks ago as the walk lags.
    pub(super) fn lagging(&mut self, expr: &'a Expr, fits: &dyn Fn(Ty) -> bool) -> Fallible<Term> {
        let lag = self.walk.lag;
        let (expr, inner_lag, ticks) = match &expr.kind {
            ExprKind::Unary(Unary::Next, operand) => (&**operand, lag - 1, 0),
            _ => (expr, 0, lag),
        };
        self.walk.lag = inner_lag;
        let term = self.fitting_term(expr, fits);
        self.walk.lag = lag;
        let term = self.without_symbol(term?, expr.span)?;
        let mut value = self.as_scalar(term, expr.span)?;
        for _ in 0..ticks {
            value = Value { expr: self.delayed(value.expr, expr.span)?, ..value };
        }
        Ok(Term::Scalar(value))
    }

    fn register(
        &mut self,
        purpose: &str,
        high: i64,
        span: Span,
        update: impl FnOnce(&mut Builder, ExprId) -> ExprId,
    ) -> Fallible<ExprId> {
        let register = self.draft.register(purpose, high, span, update);
        register.ok_or_else(|| self.halt(limits::too_many_bits(span)))
    }

    fn delayed(&mut self, value: ExprId, span: Span) -> Fallible<ExprId> {
        self.draft.delayed(value, span).ok_or_else(|| self.halt(limits::too_many_bits(span)))
    }

    fn forbid(&mut self, of: &Conjunct, breach: ExprId) -> Fallible<()> {
        let done = self.draft.forbid(of.owner.element, of.owner.player, breach, of.span);
        done.ok_or_else(|| self.halt(limits::too_many_bits(of.span)))?;
        self.spend(1, of.span)
    }
}

/// Whether it only combines what its operands are in the same tick.
pub(super) fn is_transparent(expr: &Expr) -> bool {
    match &expr.kind {
        // A reading and its threshold are one input.
        ExprKind::Chain(first, rest) if matches!(rest[0].0, Binary::Compare(_)) => {
            ![&**first, &rest[0].1].iter().any(|it| matches!(it.kind, ExprKind::Reading(_)))
        }
        ExprKind::Chain(_, rest) => !matches!(rest[0].0, Binary::Since | Binary::Triggered),
        ExprKind::Unary(Unary::Not | Unary::Negate, _) => true,
        ExprKind::In(..) | ExprKind::Quantified(..) => true,
        _ => false,
    }
}

/// How deeply `next` is nested, outside calls, indices and past operators.
pub(super) fn lookahead(expr: &Expr) -> usize {
    match &expr.kind {
        ExprKind::Unary(Unary::Next, inner) => 1 + lookahead(inner),
        _ if !is_transparent(expr) => 0,
        ExprKind::Chain(first, rest) => {
            rest.iter().map(|(_, operand)| lookahead(operand)).fold(lookahead(first), usize::max)
        }
        ExprKind::Unary(_, inner) | ExprKind::In(inner, _) | ExprKind::Quantified(_, _, inner) => {
            lookahead(inner)
        }
        _ => 0,
    }
}

fn choose(exprs: &mut Builder, condition: ExprId, then: ExprId, otherwise: ExprId) -> ExprId {
    exprs.make(crate::Expr::Ite(condition, then, otherwise))
}

/// `values[index - first]`, as a balanced tree.
fn select(exprs: &mut Builder, index: ExprId, first: usize, values: &[ExprId]) -> ExprId {
    if let [only] = values {
        return *only;
    }
    let (lower, upper) = values.split_at(values.len() / 2);
    let middle = exprs.constant((first + lower.len()) as i64);
    let is_lower = exprs.less(index, middle);
    let then = select(exprs, index, first, lower);
    let otherwise = select(exprs, index, first + lower.len(), upper);
    choose(exprs, is_lower, then, otherwise)
}
