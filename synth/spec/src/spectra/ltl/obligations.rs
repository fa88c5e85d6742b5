//! What the rest of a run must satisfy: a positive Boolean combination of formulas.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::{Formula, FormulaId, Formulas};
use crate::spectra::ast::Quantifier;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ObligationId(usize);

pub(super) const BROKEN: ObligationId = ObligationId(0);
pub(super) const MET: ObligationId = ObligationId(1);

/// What is left of a formula. Only a bounded one changes as ticks go by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Due {
    pub(super) formula: FormulaId,
    pub(super) elapsed: i64,
}

impl From<FormulaId> for Due {
    fn from(formula: FormulaId) -> Self {
        Self { formula, elapsed: 0 }
    }
}

/// Formulas that must all hold.
pub(super) type Alternative = BTreeSet<Due>;

/// Each is kept in minimal disjunctive normal form, so equivalent combinations have one id.
pub(super) struct Obligations<'a> {
    formulas: &'a Formulas,
    all: Vec<Vec<Alternative>>,
    known: FxHashMap<Vec<Alternative>, ObligationId>,
}

/// An obligation, and the steps that it took to make.
pub(super) type Made = (ObligationId, usize);

impl<'a> Obligations<'a> {
    pub(super) fn new(formulas: &'a Formulas) -> Self {
        let mut obligations = Self { formulas, all: Vec::new(), known: FxHashMap::default() };
        obligations.make(Vec::new());
        obligations.make(vec![Alternative::new()]);
        obligations
    }

    pub(super) fn alternatives(&self, id: ObligationId) -> &[Alternative] {
        &self.all[id.0]
    }

    pub(super) fn of(&mut self, due: impl Into<Due>) -> ObligationId {
        self.make(vec![Alternative::from([due.into()])]).0
    }

    pub(super) fn either(&mut self, a: ObligationId, b: ObligationId) -> Made {
        self.make([self.alternatives(a), self.alternatives(b)].concat())
    }

    pub(super) fn both(&mut self, a: ObligationId, b: ObligationId) -> Made {
        let (left, right) = (self.alternatives(a), self.alternatives(b));
        let steps = (left.len() * right.len()).saturating_pow(2);
        if steps > crate::limits::STEPS {
            // The caller stops at the limit, and never looks at the obligation.
            return (BROKEN, steps);
        }
        self.make(left.iter().flat_map(|a| right.iter().map(move |b| a | b)).collect())
    }

    /// With `true` in place of each formula that is not to be kept.
    pub(super) fn only(&mut self, id: ObligationId, keeps: impl Fn(FormulaId) -> bool) -> Made {
        let kept =
            |all: &Alternative| all.iter().copied().filter(|&it| keeps(it.formula)).collect();
        self.make(self.alternatives(id).iter().map(kept).collect())
    }

    /// The others of the same formula that imply `due`. Once their windows are open, an older `F`
    /// implies a younger one, and a younger `G` an older one. So only one of each need be kept.
    fn stronger(&self, due: Due) -> Option<RangeInclusive<Due>> {
        let Formula::Bounded(window, _) = self.formulas[due.formula] else { return None };
        let (least, most) = match window.quantifier {
            Quantifier::Exists => (due.elapsed + 1, window.to),
            Quantifier::Forall => (window.from, due.elapsed - 1),
        };
        (window.from <= due.elapsed && least <= most)
            .then_some(Due { elapsed: least, ..due }..=Due { elapsed: most, ..due })
    }

    fn has_stronger(&self, all: &Alternative, due: Due) -> bool {
        self.stronger(due).is_some_and(|range| all.range(range).next().is_some())
    }

    fn implies(&self, all: &Alternative, weaker: &Alternative) -> bool {
        weaker.iter().all(|&due| all.contains(&due) || self.has_stronger(all, due))
    }

    fn make(&mut self, mut alternatives: Vec<Alternative>) -> Made {
        let steps = alternatives.len() * alternatives.iter().map(BTreeSet::len).sum::<usize>();
        for all in &mut alternatives {
            *all = all.iter().copied().filter(|&due| !self.has_stronger(all, due)).collect();
        }
        alternatives.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        let mut minimal: Vec<Alternative> = Vec::new();
        for alternative in alternatives {
            if !minimal.iter().any(|weaker| self.implies(&alternative, weaker)) {
                minimal.retain(|stronger| !self.implies(stronger, &alternative));
                minimal.push(alternative);
            }
        }
        let id = *self.known.entry(minimal).or_insert_with_key(|minimal| {
            self.all.push(minimal.clone());
            ObligationId(self.all.len() - 1)
        });
        (id, steps)
    }
}
