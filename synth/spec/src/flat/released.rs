//! What synth 0.1.0 put in [`Constraint::expr`] and [`Constraint::arrival`], for programs written against it.
//!
//! It quantified assumptions by rewriting them, within a budget. The results are part of the hash, so a stored
//! controller is still known as its specification's. Synth judges no step by them: it quantifies the
//! assumptions as written, on decision diagrams.
//!
//! [`Constraint::expr`]: crate::Constraint::expr
//! [`Constraint::arrival`]: crate::Constraint::arrival
#![allow(deprecated, reason = "this is the one place that touches the deprecated field")]

use super::{Budget, Builder, Draft, Reads, TRUE};
use crate::{Constraint, ElementId, ExprId, Kind, Player, Role};

/// For all the initial assumptions, and again for all the safety assumptions.
pub(super) const STEPS_FOR_UNKNOWNS: usize = 2_000_000;
/// For one arrival condition, and for all of them.
const STEPS_FOR_AN_ARRIVAL: usize = 20_000;
const STEPS_FOR_ALL_ARRIVALS: usize = 1_000_000;

impl Draft {
    /// `written` with the `unknown` values quantified away, or as it is if the budget ends first.
    pub(super) fn rewritten(
        &mut self,
        written: ExprId,
        unknown: Reads,
        budget: &mut Budget,
    ) -> ExprId {
        let is_unknown = |exprs: &Builder, leaf| exprs.reads(leaf, unknown);
        self.exprs.exists(written, &is_unknown, budget).unwrap_or(written)
    }

    pub(super) fn add_arrivals(&mut self) {
        let total = &mut Budget(STEPS_FOR_ALL_ARRIVALS);
        for at in self.assumptions(Kind::Safety) {
            let mut parts = self.exprs.conjuncts(self.constraints[at].expr);
            parts.retain(|&part| !self.exprs.reads(part, Reads::NEXT));
            let whole = self.exprs.and(parts.clone());
            let arrival = self.without_outputs(whole, total).unwrap_or_else(|| {
                let each = parts.iter().filter_map(|&part| self.without_outputs(part, total));
                let each: Vec<ExprId> = each.collect();
                self.exprs.and(each)
            });
            self.constraints[at].arrival = (arrival != TRUE).then_some(arrival);
        }
    }

    fn without_outputs(&mut self, expr: ExprId, total: &mut Budget) -> Option<ExprId> {
        if !self.exprs.reads(expr, Reads::SYSTEM) {
            return Some(expr);
        }
        let is_output =
            |exprs: &Builder, leaf| exprs.as_variable(leaf).is_some_and(|v| v.role == Role::Output);
        total.lend(STEPS_FOR_AN_ARRIVAL, |budget| self.exprs.exists(expr, &is_output, budget))
    }
}

impl Constraint {
    pub(super) fn new(element: ElementId, player: Player, kind: Kind, expr: ExprId) -> Self {
        Self { player, kind, expr, element, written: expr, quantified: false, arrival: None }
    }

    /// The expressions that are hashed.
    pub(super) fn roots(&mut self) -> impl Iterator<Item = &mut ExprId> {
        std::iter::once(&mut self.expr).chain(&mut self.arrival)
    }

    /// What stands for the arrival condition in the hash.
    pub(super) fn arrival_number(&self) -> usize {
        self.arrival.map_or(0, |arrival| arrival.index() + 1)
    }
}
