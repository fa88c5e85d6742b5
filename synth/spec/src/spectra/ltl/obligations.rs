//! What the rest of a run must satisfy: a positive Boolean combination of formulas.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::FormulaId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ObligationId(usize);

pub(super) const BROKEN: ObligationId = ObligationId(0);
pub(super) const MET: ObligationId = ObligationId(1);

/// Formulas that must all hold.
pub(super) type Alternative = BTreeSet<FormulaId>;

/// Each is kept in minimal disjunctive normal form, so equivalent combinations have one id.
pub(super) struct Obligations {
    all: Vec<Vec<Alternative>>,
    known: FxHashMap<Vec<Alternative>, ObligationId>,
}

/// An obligation, and the steps that it took to make.
pub(super) type Made = (ObligationId, usize);

impl Obligations {
    pub(super) fn new() -> Self {
        let mut obligations = Self { all: Vec::new(), known: FxHashMap::default() };
        obligations.make(Vec::new());
        obligations.make(vec![Alternative::new()]);
        obligations
    }

    pub(super) fn alternatives(&self, id: ObligationId) -> &[Alternative] {
        &self.all[id.0]
    }

    pub(super) fn of(&mut self, formula: FormulaId) -> ObligationId {
        self.make(vec![Alternative::from([formula])]).0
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
        let kept = |all: &Alternative| all.iter().copied().filter(|&it| keeps(it)).collect();
        self.make(self.alternatives(id).iter().map(kept).collect())
    }

    fn make(&mut self, mut alternatives: Vec<Alternative>) -> Made {
        let steps = alternatives.len() * alternatives.iter().map(BTreeSet::len).sum::<usize>();
        alternatives.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        let mut minimal: Vec<Alternative> = Vec::new();
        for alternative in alternatives {
            if !minimal.iter().any(|weaker| weaker.is_subset(&alternative)) {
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
