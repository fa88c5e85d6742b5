//! Constraints that use the future operators of LTL.

use super::Lowerer;
use super::bounded::lookahead;
use super::constraints::Owner;
use super::value::{Mentions, Term, Ty, Value};
use crate::flat::Reads;
use crate::problems::Fallible;
use crate::spectra::ast::{Binary, Clause, Expr, ExprKind, Future, Quantifier, Temporal, Unary};
use crate::spectra::library;
use crate::spectra::ltl::{Formula, FormulaId, Formulas};
use crate::{Diagnostic, ExprId, Span};

type Chain = [(Binary, Expr)];

impl<'a> Lowerer<'a> {
    pub(super) fn is_ltl(&self, expr: &Expr) -> bool {
        self.has_future(expr) || lookahead(expr) > 1
    }

    /// Whether a future operator is written where a formula may have one.
    fn has_future(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Bounded(_) => true,
            ExprKind::Unary(Unary::Not | Unary::Next, inner)
            | ExprKind::Quantified(_, _, inner) => self.has_future(inner),
            ExprKind::Chain(first, rest) => match rest[0].0 {
                Binary::Until | Binary::WeakUntil => true,
                Binary::Implies | Binary::Iff | Binary::Or | Binary::Xor | Binary::And => {
                    self.has_future(first) || rest.iter().any(|(_, it)| self.has_future(it))
                }
                _ => false,
            },
            _ => self.as_future(expr).is_some(),
        }
    }

    /// `F (p)` is parsed as a call, since a predicate may have that name.
    fn as_future<'e>(&self, expr: &'e Expr) -> Option<(Future, &'e Expr)> {
        match &expr.kind {
            ExprKind::Future(operator, operand) => Some((*operator, operand)),
            ExprKind::Call(name, arguments) if let [operand] = &arguments[..] => {
                let operator = Future::written(&name.text)?;
                self.namespaces
                    .find(name, |it| &it.callables)
                    .is_none()
                    .then_some((operator, operand))
            }
            _ => None,
        }
    }

    /// Each conjunct that is no GR(1) constraint gets an automaton or counters. In a pattern each one
    /// does, since only a bound in a pattern restricts its user's moves.
    pub(super) fn ltl(
        &mut self,
        owner: Owner,
        clause: &'a Clause,
        is_in_pattern: bool,
    ) -> Fallible<()> {
        let (span, mut formulas) = (clause.expr.span, Formulas::default());
        let root = self.whole_formula(clause, &mut formulas)?;
        if !formulas.is_recurrence(root) {
            let whole = clause.keyword.map_or(span, |keyword| keyword.to(span));
            return Err(self.error(library::persistence(whole)));
        }
        for part in formulas.conjuncts(root) {
            match as_plain(&formulas, part).filter(|_| !is_in_pattern) {
                Some((temporal, expr)) if !self.is_initial_step(temporal, expr) => {
                    self.require(owner, temporal, self.condition(expr), span)?;
                }
                _ => self.require_formula(owner, &mut formulas, part, span)?,
            }
        }
        Ok(())
    }

    /// An initial constraint cannot say what an LTL formula says with `next` at its top.
    fn is_initial_step(&self, temporal: Temporal, expr: ExprId) -> bool {
        temporal == Temporal::Initially && self.draft.exprs.reads(expr, Reads::NEXT)
    }

    fn condition(&self, expr: ExprId) -> Value {
        let reads = |kinds| self.draft.exprs.reads(expr, kinds);
        let (next, system) = (reads(Reads::NEXT), reads(Reads::SYSTEM));
        Value {
            mentions: Mentions { next, system, ..Mentions::default() },
            ..Value::plain(expr, Ty::Boolean)
        }
    }

    /// A clause's keyword covers all of it, except that `G a & GF b` is two constraints.
    fn whole_formula(
        &mut self,
        clause: &'a Clause,
        formulas: &mut Formulas,
    ) -> Fallible<FormulaId> {
        let operator = match clause.temporal {
            Temporal::Initially => return self.formula(&clause.expr, formulas),
            Temporal::Transition | Temporal::Always => Future::Always,
            Temporal::Recurrently => Future::Recurrently,
        };
        let bare_chain = match (&clause.expr.kind, clause.keyword) {
            (ExprKind::Chain(first, rest), Some(keyword))
                if !self.is_parenthesis_between(keyword, clause.expr.span) =>
            {
                Some((first, rest))
            }
            _ => None,
        };
        let is_a_constraint = |(operator, operand): &(Binary, Expr)| {
            *operator == Binary::And
                && self.as_future(operand).is_some_and(|(it, _)| it != Future::Eventually)
        };
        if let Some((first, rest)) = bare_chain.filter(|(_, rest)| rest.iter().all(is_a_constraint))
        {
            let mut all = self.operands(first, rest, formulas)?;
            all[0] = apply(formulas, operator, all[0]);
            return Ok(formulas.make(Formula::And(all)));
        }
        let is_short = |keyword: &Span| matches!(self.sources.text(*keyword), "G" | "GF");
        let unclear = clause.keyword.filter(|keyword| bare_chain.is_some() && is_short(keyword));
        self.lints.wide_keywords.extend(unclear);
        let body = self.formula(&clause.expr, formulas)?;
        Ok(apply(formulas, operator, body))
    }

    fn is_parenthesis_between(&self, before: Span, after: Span) -> bool {
        self.sources
            .text(Span { start: before.end, end: after.start, ..before })
            .contains(['(', ')'])
    }

    fn formula(&mut self, expr: &'a Expr, formulas: &mut Formulas) -> Fallible<FormulaId> {
        if !self.is_ltl(expr) {
            let value = self.boolean(expr)?;
            return Ok(formulas.make(Formula::Now(self.settle(value)?)));
        }
        self.deeper(expr.span, |this| match &expr.kind {
            _ if let Some((operator, operand)) = this.as_future(expr) => {
                let operand = this.formula(operand, formulas)?;
                Ok(apply(formulas, operator, operand))
            }
            ExprKind::Bounded(bounded) => {
                let (window, operand) =
                    (this.window(bounded), this.formula(&bounded.operand, formulas));
                Ok(formulas.make(Formula::Bounded(window?, operand?)))
            }
            _ if is_comparison(expr) => this.comparison_across_ticks(expr, formulas),
            ExprKind::Unary(operator, operand) => {
                let operand = this.formula(operand, formulas)?;
                Ok(match operator {
                    Unary::Next => formulas.make(Formula::Next(operand)),
                    _ => formulas.not(operand, &mut this.draft.exprs),
                })
            }
            ExprKind::Chain(first, rest) => this.formula_chain(first, rest, formulas),
            ExprKind::Quantified(quantifier, bound, body) => {
                let shape = this.scalar_shape(&bound.ty)?;
                let mut instances = Vec::new();
                for number in shape.bounds.0..=shape.bounds.1 {
                    let value = this.nth_value(shape.ty, number);
                    this.walk.locals.push((&bound.name, Term::Scalar(value)));
                    let instance = this.formula(body, formulas);
                    this.walk.locals.pop();
                    instances.push(instance?);
                }
                Ok(formulas.make(match quantifier {
                    Quantifier::Forall => Formula::And(instances),
                    Quantifier::Exists => Formula::Or(instances),
                }))
            }
            _ => Err(this.error(library::misplaced_future(expr.span))),
        })
    }

    fn operands(
        &mut self,
        first: &'a Expr,
        rest: &'a Chain,
        formulas: &mut Formulas,
    ) -> Fallible<Vec<FormulaId>> {
        let operands = std::iter::once(first).chain(rest.iter().map(|(_, operand)| operand));
        for (left, (operator, right)) in operands.clone().zip(rest) {
            let between = Span { start: left.span.end, end: right.span.start, ..left.span };
            let between = self.sources.text(between);
            let is_prefixed = matches!(left.kind, ExprKind::Future(..) | ExprKind::Bounded(_))
                && !is_within(left);
            if is_prefixed && !self.is_ltl(right) && !between.contains(')') {
                self.lints.narrow_operators.push(left.span);
            }
            let is_junction = matches!(operator, Binary::And | Binary::Or | Binary::Xor);
            if is_junction && is_within(right) && !self.is_ltl(left) && !between.contains('(') {
                self.lints.narrow_bounds.push(right.span);
            }
        }
        self.each(operands, |this, operand| this.formula(operand, formulas))
    }

    fn formula_chain(
        &mut self,
        first: &'a Expr,
        rest: &'a Chain,
        formulas: &mut Formulas,
    ) -> Fallible<FormulaId> {
        let mut operands = self.operands(first, rest, formulas)?;
        let is_all = |wanted| rest.iter().all(|&(operator, _)| operator == wanted);
        let exprs = &mut self.draft.exprs;
        if is_all(Binary::And) {
            return Ok(formulas.make(Formula::And(operands)));
        }
        if is_all(Binary::Implies) {
            operands[..rest.len()].iter_mut().for_each(|it| *it = formulas.not(*it, exprs));
        }
        if is_all(Binary::Implies) || is_all(Binary::Or) {
            return Ok(formulas.make(Formula::Or(operands)));
        }
        let ([a, b], [(operator, _)]) = (&operands[..], rest) else {
            let error = Diagnostic::error("add parentheses to say how these operators group");
            return Err(self.error(error.at(first.span.to(rest[rest.len() - 1].1.span), "")));
        };
        let (a, b) = (*a, *b);
        let formula = match operator {
            Binary::Until => Formula::Until(a, b),
            Binary::WeakUntil => Formula::WeakUntil(a, b),
            _ => {
                let b = if *operator == Binary::Xor { formulas.not(b, exprs) } else { b };
                let (not_a, not_b) = (formulas.not(a, exprs), formulas.not(b, exprs));
                let implications = [vec![not_a, b], vec![a, not_b]];
                Formula::And(implications.map(|any| formulas.make(Formula::Or(any))).into())
            }
        };
        Ok(formulas.make(formula))
    }
}

fn is_within(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Bounded(bounded) if bounded.from.is_none())
}

/// Whether it is made of values, and not of formulas.
fn is_comparison(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Chain(_, rest) => matches!(rest[0].0, Binary::Compare(_) | Binary::Arithmetic(_)),
        ExprKind::In(..) | ExprKind::Unary(Unary::Negate, _) => true,
        _ => false,
    }
}

fn apply(formulas: &mut Formulas, operator: Future, operand: FormulaId) -> FormulaId {
    match operator {
        Future::Eventually => formulas.eventually(operand),
        Future::Always => formulas.always(operand),
        Future::Recurrently => {
            let once = formulas.eventually(operand);
            formulas.always(once)
        }
    }
}

/// The formula as `ini e`, `alw e` or `GF e`, if it is one of them.
fn as_plain(formulas: &Formulas, id: FormulaId) -> Option<(Temporal, ExprId)> {
    let (temporal, body) = match formulas.as_always(id) {
        Some(body) if let Some(goal) = formulas.as_eventually(body) => {
            (Temporal::Recurrently, goal)
        }
        Some(body) => (Temporal::Always, body),
        None => (Temporal::Initially, id),
    };
    if let Formula::Now(expr) = formulas[body] { Some((temporal, expr)) } else { None }
}
