//! The conditions on an automaton's edges.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::ExprId;
use crate::flat::{Budget, Builder, FALSE, TRUE};

/// For deciding whether two conditions can hold together. If the search runs out, they are assumed
/// to. That can add states to an automaton, but never changes what it accepts.
const STEPS_FOR_A_PAIR: usize = 20_000;
const STEPS_FOR_ALL_PAIRS: usize = 2_000_000;

/// Conditions of which exactly one holds in any state, each with where it leads.
pub(in crate::spectra) type Cases<T> = Vec<(ExprId, T)>;

/// Splits and joins [`Cases`]. Its methods give `None` at a limit.
pub(in crate::spectra) struct Guards<'a> {
    pub(in crate::spectra) exprs: &'a mut Builder,
    overlaps: FxHashMap<(ExprId, ExprId), bool>,
    budget: Budget,
}

impl<'a> Guards<'a> {
    pub(in crate::spectra) fn new(exprs: &'a mut Builder) -> Self {
        Self { exprs, overlaps: FxHashMap::default(), budget: Budget(STEPS_FOR_ALL_PAIRS) }
    }

    /// Counts work towards the limit on expansion.
    pub(in crate::spectra) fn charge(&mut self, steps: usize) -> Option<()> {
        self.exprs.spend(steps);
        (!self.exprs.is_exhausted()).then_some(())
    }

    /// Leads to `then` where `condition` holds, and to `otherwise` elsewhere.
    pub(in crate::spectra) fn branch<T: Copy + Eq + Hash>(
        &mut self,
        condition: ExprId,
        then: T,
        otherwise: T,
    ) -> Cases<T> {
        let mut cases = vec![(condition, then), (self.exprs.not(condition), otherwise)];
        cases.retain(|&(condition, _)| self.overlap(condition, condition));
        self.merge(cases)
    }

    /// One case for each pair that can hold together. `combine` gives its target, and the steps that
    /// this took.
    pub(in crate::spectra) fn product<A: Copy, B: Copy, T: Copy + Eq + Hash>(
        &mut self,
        left: &Cases<A>,
        right: &Cases<B>,
        mut combine: impl FnMut(A, B) -> (T, usize),
    ) -> Option<Cases<T>> {
        let mut cases = Vec::new();
        for &(on_left, a) in left {
            let mut met = Vec::new();
            for &(on_right, b) in right {
                if self.overlap(on_left, on_right) {
                    let (target, steps) = combine(a, b);
                    self.exprs.spend(steps);
                    met.push((on_right, target));
                }
                self.charge(1)?;
            }
            for (on_right, target) in self.merge(met) {
                cases.push((self.exprs.and([on_left, on_right]), target));
            }
        }
        Some(self.merge(cases))
    }

    /// One case for each target. If there is one target only, it needs no condition.
    pub(in crate::spectra) fn merge<T: Copy + Eq + Hash>(&mut self, cases: Cases<T>) -> Cases<T> {
        let mut places: FxHashMap<T, usize> = FxHashMap::default();
        let mut merged: Vec<(Vec<ExprId>, T)> = Vec::new();
        for (on, target) in cases {
            let at = *places.entry(target).or_insert(merged.len());
            if at == merged.len() {
                merged.push((Vec::new(), target));
            }
            merged[at].0.push(on);
        }
        match merged[..] {
            [(_, only)] => vec![(TRUE, only)],
            _ => merged.into_iter().map(|(any, target)| (self.exprs.or(any), target)).collect(),
        }
    }

    /// False only if the conditions never hold together.
    pub(super) fn overlap(&mut self, a: ExprId, b: ExprId) -> bool {
        let Self { overlaps, exprs, budget } = self;
        *overlaps.entry((a.min(b), a.max(b))).or_insert_with(|| {
            let both = exprs.and([a, b]);
            both != FALSE
                && budget.lend(STEPS_FOR_A_PAIR, |it| exprs.is_satisfiable(both, it)) != Some(false)
        })
    }
}
