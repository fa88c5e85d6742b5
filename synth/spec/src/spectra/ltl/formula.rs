//! LTL formulas in negation normal form.

use std::ops::Index;

use rustc_hash::FxHashMap;

use crate::ExprId;
use crate::flat::{Builder, FALSE, TRUE};
use crate::spectra::ast::Quantifier;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::spectra) struct FormulaId(usize);

/// `F p` is `true U p`, and `G p` is `p W false`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::spectra) enum Formula {
    /// A condition without future operators.
    Now(ExprId),
    And(Vec<FormulaId>),
    Or(Vec<FormulaId>),
    Next(FormulaId),
    Until(FormulaId, FormulaId),
    WeakUntil(FormulaId, FormulaId),
    Bounded(Window, FormulaId),
}

/// Some or all of the ticks between two bounds, which are counted from now and are both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::spectra) struct Window {
    pub(in crate::spectra) quantifier: Quantifier,
    pub(in crate::spectra) from: i64,
    pub(in crate::spectra) to: i64,
}

/// The formulas of one constraint. Equal formulas have one id.
#[derive(Default)]
pub(in crate::spectra) struct Formulas {
    nodes: Vec<Formula>,
    has_weak_until: Vec<bool>,
    has_until: Vec<bool>,
    is_timed: Vec<bool>,
    is_recurrence: Vec<bool>,
    known: FxHashMap<Formula, FormulaId>,
    negations: FxHashMap<FormulaId, FormulaId>,
}

impl Index<FormulaId> for Formulas {
    type Output = Formula;

    fn index(&self, id: FormulaId) -> &Formula {
        &self.nodes[id.0]
    }
}

impl Formulas {
    pub(in crate::spectra) fn make(&mut self, formula: Formula) -> FormulaId {
        if let Some(&id) = self.known.get(&formula) {
            return id;
        }
        let operands = match formula {
            Formula::Now(_) => Vec::new(),
            Formula::And(ref all) | Formula::Or(ref all) => all.clone(),
            Formula::Next(a) | Formula::Bounded(_, a) => vec![a],
            Formula::Until(a, b) | Formula::WeakUntil(a, b) => vec![a, b],
        };
        let is_weak_inside = operands.iter().any(|&a| self.has_weak_until(a));
        let is_recurrence = operands.iter().all(|&a| self.is_recurrence(a))
            && !(is_weak_inside && matches!(formula, Formula::Until(..)));
        let has_until =
            matches!(formula, Formula::Until(..)) || operands.iter().any(|&a| self.has_until(a));
        let is_timed = match formula {
            Formula::Bounded(..) => true,
            Formula::Next(_) if !has_until && !is_weak_inside => true,
            _ => operands.iter().any(|&a| self.is_timed(a)),
        };
        let id = FormulaId(self.nodes.len());
        self.has_until.push(has_until);
        self.is_timed.push(is_timed);
        self.has_weak_until.push(is_weak_inside || matches!(formula, Formula::WeakUntil(..)));
        self.is_recurrence.push(is_recurrence);
        self.nodes.push(formula.clone());
        self.known.insert(formula, id);
        id
    }

    pub(in crate::spectra) fn eventually(&mut self, goal: FormulaId) -> FormulaId {
        let anything = self.make(Formula::Now(TRUE));
        self.make(Formula::Until(anything, goal))
    }

    pub(in crate::spectra) fn always(&mut self, invariant: FormulaId) -> FormulaId {
        let never = self.make(Formula::Now(FALSE));
        self.make(Formula::WeakUntil(invariant, never))
    }

    /// The `p` of `F p`.
    pub(in crate::spectra) fn as_eventually(&self, id: FormulaId) -> Option<FormulaId> {
        match self[id] {
            Formula::Until(a, goal) if self[a] == Formula::Now(TRUE) => Some(goal),
            _ => None,
        }
    }

    /// The `p` of `G p`.
    pub(in crate::spectra) fn as_always(&self, id: FormulaId) -> Option<FormulaId> {
        match self[id] {
            Formula::WeakUntil(invariant, b) if self[b] == Formula::Now(FALSE) => Some(invariant),
            _ => None,
        }
    }

    pub(in crate::spectra) fn not(&mut self, id: FormulaId, exprs: &mut Builder) -> FormulaId {
        if let Some(&known) = self.negations.get(&id) {
            return known;
        }
        let mut each = |all: &[FormulaId], this: &mut Self| -> Vec<FormulaId> {
            all.iter().map(|&a| this.not(a, exprs)).collect()
        };
        let negation = match self[id].clone() {
            _ if let Some(goal) = self.as_eventually(id) => {
                let missed = self.not(goal, exprs);
                self.always(missed)
            }
            _ if let Some(invariant) = self.as_always(id) => {
                let broken = self.not(invariant, exprs);
                self.eventually(broken)
            }
            Formula::Now(condition) => self.make(Formula::Now(exprs.not(condition))),
            Formula::And(all) => {
                let any = each(&all, self);
                self.make(Formula::Or(any))
            }
            Formula::Or(any) => {
                let all = each(&any, self);
                self.make(Formula::And(all))
            }
            Formula::Next(a) => {
                let a = self.not(a, exprs);
                self.make(Formula::Next(a))
            }
            Formula::Bounded(window, a) => {
                let quantifier = match window.quantifier {
                    Quantifier::Forall => Quantifier::Exists,
                    Quantifier::Exists => Quantifier::Forall,
                };
                let a = self.not(a, exprs);
                self.make(Formula::Bounded(Window { quantifier, ..window }, a))
            }
            // `!(a U b)` is `!b W (!a & !b)`, and likewise with `U` and `W` exchanged.
            ref until @ (Formula::Until(a, b) | Formula::WeakUntil(a, b)) => {
                let both = each(&[a, b], self);
                let (not_b, neither) = (both[1], self.make(Formula::And(both)));
                self.make(match until {
                    Formula::Until(..) => Formula::WeakUntil(not_b, neither),
                    _ => Formula::Until(not_b, neither),
                })
            }
        };
        self.negations.extend([(id, negation), (negation, id)]);
        negation
    }

    /// Formulas that together say the same: `G (a & b) & c` gives `G a`, `G b` and `c`.
    pub(in crate::spectra) fn conjuncts(&mut self, id: FormulaId) -> Vec<FormulaId> {
        if let Formula::And(all) = self[id].clone() {
            return all.into_iter().flat_map(|a| self.conjuncts(a)).collect();
        }
        let Some(invariant) = self.as_always(id) else { return vec![id] };
        let parts = self.conjuncts(invariant).into_iter();
        parts.map(|a| if self.as_always(a).is_some() { a } else { self.always(a) }).collect()
    }

    /// Whether there is a `W` or `G` in it.
    pub(super) fn has_weak_until(&self, id: FormulaId) -> bool {
        self.has_weak_until[id.0]
    }

    /// Whether there is a `U` or an unbounded `F` in it.
    pub(in crate::spectra) fn has_until(&self, id: FormulaId) -> bool {
        self.has_until[id.0]
    }

    /// Whether it counts ticks: with a bounded operator, or with a `next` inside a `next`.
    pub(in crate::spectra) fn is_timed(&self, id: FormulaId) -> bool {
        self.is_timed[id.0]
    }

    /// The formula as `condition | rest`, if only one of its alternatives is about the future.
    pub(in crate::spectra) fn as_guarded(&self, id: FormulaId) -> Option<(Vec<ExprId>, FormulaId)> {
        let Formula::Or(any) = &self[id] else { return None };
        let (mut conditions, mut others) = (Vec::new(), Vec::new());
        for &a in any {
            match self[a] {
                Formula::Now(condition) => conditions.push(condition),
                _ => others.push(a),
            }
        }
        if let [rest] = others[..] { Some((conditions, rest)) } else { None }
    }

    /// How many things it asks of the future side by side: 2 for `G (p -> F a & F b)`.
    pub(in crate::spectra) fn demands(&self, id: FormulaId) -> usize {
        match self[id] {
            _ if let Some((_, rest)) = self.as_guarded(id) => self.demands(rest),
            _ if let Some(invariant) = self.as_always(id) => self.demands(invariant).max(1),
            Formula::Now(_) => 0,
            Formula::And(ref all) => all.iter().map(|&a| self.demands(a)).sum(),
            Formula::Next(a) => self.demands(a),
            _ => 1,
        }
    }

    /// Whether no `W` or `G` lies inside a `U` or `F`.
    pub(in crate::spectra) fn is_recurrence(&self, id: FormulaId) -> bool {
        self.is_recurrence[id.0]
    }
}
