//! Assumptions and guarantees.

use super::Lowerer;
use super::value::{Term, Value};
use crate::flat::Reads;
use crate::problems::Fallible;
use crate::spectra::ast::{Body, Clause, Constraint, ExprKind, Temporal, Typed};
use crate::{Diagnostic, ElementId, ElementKind, Kind, Player, Span, limits};

/// Whom a constraint binds, and in the name of what.
#[derive(Clone, Copy)]
pub(super) struct Owner {
    pub(super) element: ElementId,
    pub(super) player: Player,
}

/// An element takes the memory of so many expressions.
const STEPS_FOR_AN_ELEMENT: usize = 20;

impl<'a> Lowerer<'a> {
    pub(super) fn constraint(&mut self, constraint: &'a Constraint) -> Fallible<()> {
        let name = match (&constraint.label, constraint.player) {
            (Some(label), _) => label.text.to_string(),
            (None, Player::Environment) => format!("asm@{}", self.sources.line(constraint.span)),
            (None, Player::System) => format!("gar@{}", self.sources.line(constraint.span)),
        };
        self.lint_label(constraint);
        self.instances(constraint, &constraint.parameters, &name)
    }

    /// One element for each combination of values of the `unbound` parameters.
    fn instances(
        &mut self,
        constraint: &'a Constraint,
        unbound: &'a [Typed],
        name: &str,
    ) -> Fallible<()> {
        self.spend(name.len() / 8, constraint.span)?;
        let Some((parameter, others)) = unbound.split_first() else {
            return self.element(constraint, name);
        };
        let shape = self.scalar_shape(&parameter.ty)?;
        let domain = self.domain(&shape);
        let opener = if unbound.len() == constraint.parameters.len() { '{' } else { ',' };
        let closer = if others.is_empty() { "}" } else { "" };
        for number in shape.bounds.0..=shape.bounds.1 {
            let name =
                format!("{name}{opener}{}={}{closer}", parameter.name.text, domain.show(number));
            let value = self.nth_value(shape.ty, number);
            self.walk.locals.push((&parameter.name, Term::Scalar(value)));
            let result = self.deeper(constraint.span, |it| it.instances(constraint, others, &name));
            self.walk.locals.pop();
            result?;
        }
        Ok(())
    }

    fn element(&mut self, constraint: &'a Constraint, name: &str) -> Fallible<()> {
        let Constraint { player, span, .. } = *constraint;
        self.spend(STEPS_FOR_AN_ELEMENT, span)?;
        let kind = match player {
            Player::Environment => ElementKind::Assumption,
            Player::System => ElementKind::Guarantee,
        };
        let owner = Owner { element: self.draft.element(name.to_owned(), kind, span), player };
        match &constraint.body {
            Body::Clause(clause) => self.clause(owner, clause),
            Body::Trigger(cause, effect) => self.trigger(owner, cause, effect),
            Body::Sequence(sequence) => self.sequence(owner, sequence, span),
            _ if player == Player::Environment => Err(self.error(
                Diagnostic::error("`GE` and `GEF` are for guarantees only")
                    .at(span, "an assumption"),
            )),
            Body::Visits(conditions) => self.visits(owner.element, conditions),
            Body::Stretch(regex) => self.stretch(owner.element, regex),
        }
    }

    fn clause(&mut self, owner: Owner, clause: &'a Clause) -> Fallible<()> {
        if let Some(instance) = self.as_instance(&clause.expr) {
            let is_ignored = clause.temporal != Temporal::Initially;
            self.lints.keywords_before_patterns.extend(clause.keyword.filter(|_| is_ignored));
            return self.instance(owner, instance, clause.expr.span);
        }
        if let ExprKind::Matches(regex) = &clause.expr.kind
            && clause.temporal != Temporal::Initially
        {
            return self.repeated_match(owner, regex, clause.temporal == Temporal::Recurrently);
        }
        if self.is_ltl(&clause.expr) {
            return self.ltl(owner, clause, false);
        }
        let value = self.boolean(&clause.expr)?;
        self.lint_clause(owner.player, clause, value);
        self.require(owner, clause.temporal, value, clause.expr.span)
    }

    pub(super) fn require(
        &mut self,
        owner: Owner,
        temporal: Temporal,
        value: Value,
        span: Span,
    ) -> Fallible<()> {
        let Owner { element, player } = owner;
        let expr = self.settle(value)?;
        let is_system = player == Player::System;
        match temporal {
            Temporal::Initially if is_system && self.draft.exprs.reads(expr, Reads::NEXT) => {
                let error = Diagnostic::error("an initial guarantee cannot read next values")
                    .at(span, "this contains `next`")
                    .with_help("to constrain every step, start it with `alw` or `G`");
                return Err(self.error(error));
            }
            Temporal::Initially => self.draft.require(element, player, Kind::Initial, expr),
            Temporal::Always if !value.mentions.next && (is_system || !value.mentions.system) => {
                let next = self.draft.exprs.prime(expr);
                self.draft.require(element, player, Kind::Initial, expr);
                self.draft.require(element, player, Kind::Safety, next);
            }
            Temporal::Always | Temporal::Transition => {
                self.draft.require(element, player, Kind::Safety, expr);
            }
            Temporal::Recurrently => (self.draft.require_justice(element, player, expr, span))
                .ok_or_else(|| self.halt(limits::too_many_bits(span)))?,
        }
        self.spend(1, span)
    }
}
