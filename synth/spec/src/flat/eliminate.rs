//! Existential quantification of small formulas, by expansion over domains.
//!
//! It may give up, so no verdict or proof rests on it. It serves `released`, and tells whether a warning
//! can be spared.
//!
//! A *leaf* is the current or the next value of one variable. A quantifier is first pushed as far in
//! as it goes, so that only the part which needs it is copied for each value.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Budget, Builder, FALSE, TRUE};
use crate::{Expr, ExprId};

/// Below this, pushing a quantifier inwards stops and expansion takes over.
const DEEPEST_PUSH: usize = 100;

/// Tells the leaves to quantify.
pub(super) type Bound<'a> = &'a dyn Fn(&Builder, ExprId) -> bool;

impl Builder {
    /// What must all hold for `root` to hold, as far as `&` and `!(… | …)` say.
    pub(crate) fn conjuncts(&mut self, root: ExprId) -> Vec<ExprId> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![root], FxHashSet::default());
        while let Some(id) = pending.pop() {
            match self[id] {
                _ if !seen.insert(id) => {}
                Expr::And(ref all) => pending.extend(all.iter().rev()),
                Expr::Not(a) if let Expr::Or(any) = self[a].clone() => {
                    pending.extend(any.iter().rev().map(|&a| self.not(a)));
                }
                _ => found.push(id),
            }
        }
        found
    }

    /// Splits the positions of `parts` into groups that share no bound leaf.
    fn groups(
        &self,
        parts: &[ExprId],
        bound: Bound,
        budget: &mut Budget,
    ) -> Option<Vec<Vec<usize>>> {
        let mut leaves = Vec::new();
        let mut readers: FxHashMap<ExprId, Vec<usize>> = FxHashMap::default();
        for (at, &part) in parts.iter().enumerate() {
            leaves.push(self.leaves(part, bound, budget)?.0);
            leaves[at].iter().for_each(|&leaf| readers.entry(leaf).or_default().push(at));
        }
        let mut placed = vec![false; parts.len()];
        let mut groups = Vec::new();
        for first in 0..parts.len() {
            let (mut group, mut pending) = (Vec::new(), vec![first]);
            while let Some(at) = pending.pop() {
                if !std::mem::replace(&mut placed[at], true) {
                    group.push(at);
                    pending.extend(leaves[at].iter().filter_map(|l| readers.remove(l)).flatten());
                }
            }
            group.sort_unstable();
            groups.extend((!group.is_empty()).then_some(group));
        }
        Some(groups)
    }

    /// Holds where some values of the bound leaves make `root` hold. `None` if the budget ends first.
    pub(super) fn exists(
        &mut self,
        root: ExprId,
        bound: Bound,
        budget: &mut Budget,
    ) -> Option<ExprId> {
        let conjuncts = self.conjuncts(root);
        let mut results = Vec::new();
        for group in self.groups(&conjuncts, bound, budget)? {
            let mut part = self.and(group.iter().map(|&at| conjuncts[at]).collect::<Vec<_>>());
            let (leaves, has_free) = self.leaves(part, bound, budget)?;
            if !has_free {
                results.push(if self.is_satisfiable(part, budget)? { TRUE } else { FALSE });
                continue;
            }
            for leaf in leaves {
                part = Elimination::new(self, part, leaf, budget)?.exists(part, true, 0)?;
            }
            results.push(part);
        }
        Some(self.and(results))
    }

    /// The bound leaves below `root`, and whether there is a free one too.
    fn leaves(
        &self,
        root: ExprId,
        bound: Bound,
        budget: &mut Budget,
    ) -> Option<(Vec<ExprId>, bool)> {
        let mut leaves = self.below_within(root, budget)?;
        leaves.retain(|&id| self.as_variable(id).is_some());
        let all = leaves.len();
        leaves.retain(|&id| bound(self, id));
        let has_free = leaves.len() < all;
        Some((leaves, has_free))
    }

    fn below_within(&self, root: ExprId, budget: &mut Budget) -> Option<Vec<ExprId>> {
        budget.spend(1)?;
        let below = self.all().below(root);
        budget.spend(below.iter().map(|&id| self[id].operands().count()).sum())?;
        Some(below)
    }
}

/// The removal of one leaf.
struct Elimination<'a> {
    exprs: &'a mut Builder,
    budget: &'a mut Budget,
    leaf: ExprId,
    readers: FxHashSet<ExprId>,
    done: FxHashMap<(ExprId, bool), ExprId>,
}

impl<'a> Elimination<'a> {
    fn new(
        exprs: &'a mut Builder,
        root: ExprId,
        leaf: ExprId,
        budget: &'a mut Budget,
    ) -> Option<Self> {
        let mut readers = FxHashSet::from_iter([leaf]);
        for id in exprs.below_within(root, budget)? {
            if exprs[id].operands().any(|a| readers.contains(&a)) {
                readers.insert(id);
            }
        }
        Some(Self { exprs, budget, leaf, readers, done: FxHashMap::default() })
    }

    /// Holds where some value of the leaf gives `id` the truth value `wanted`.
    fn exists(&mut self, id: ExprId, wanted: bool, depth: usize) -> Option<ExprId> {
        if !self.readers.contains(&id) {
            return Some(self.signed(id, wanted));
        }
        if let Some(&known) = self.done.get(&(id, wanted)) {
            return Some(known);
        }
        let result = match (self.exprs[id].clone(), wanted) {
            _ if depth > DEEPEST_PUSH => self.expand(id, wanted)?,
            (Expr::Not(a), _) => self.exists(a, !wanted, depth + 1)?,
            (Expr::Or(any), true) | (Expr::And(any), false) => {
                let each = any.iter().map(|&a| self.exists(a, wanted, depth + 1));
                let each: Vec<ExprId> = each.collect::<Option<_>>()?;
                self.exprs.or(each)
            }
            (Expr::And(all), true) | (Expr::Or(all), false) => {
                self.exists_in_all(&all, wanted, depth)?
            }
            _ => self.expand(id, wanted)?,
        };
        self.done.insert((id, wanted), result);
        Some(result)
    }

    fn exists_in_all(&mut self, all: &[ExprId], wanted: bool, depth: usize) -> Option<ExprId> {
        let (inside, outside): (Vec<ExprId>, Vec<ExprId>) =
            all.iter().partition(|a| self.readers.contains(a));
        let mut parts: Vec<ExprId> = outside.iter().map(|&a| self.signed(a, wanted)).collect();
        parts.push(match inside[..] {
            [only] => self.exists(only, wanted, depth + 1)?,
            _ => {
                let joint = if wanted { self.exprs.and(inside) } else { self.exprs.or(inside) };
                self.expand(joint, wanted)?
            }
        });
        Some(self.exprs.and(parts))
    }

    fn expand(&mut self, root: ExprId, wanted: bool) -> Option<ExprId> {
        let mut affected = self.exprs.below_within(root, self.budget)?;
        affected.retain(|id| *id != self.leaf && (*id == root || self.readers.contains(id)));
        let size: usize = affected.iter().map(|&id| self.exprs[id].operands().count()).sum();
        let (low, high) = self.exprs.bounds(self.leaf);
        let mut cases = Vec::new();
        for value in low..=high {
            self.budget.spend(size + 1)?;
            let mut new = FxHashMap::from_iter([(self.leaf, self.exprs.constant(value))]);
            for &id in &affected {
                let expr = self.exprs[id].map(|a| *new.get(&a).unwrap_or(&a));
                new.insert(id, self.exprs.make(expr));
            }
            cases.push(self.signed(new[&root], wanted));
            if cases.last() == Some(&TRUE) {
                break;
            }
        }
        Some(self.exprs.or(cases))
    }

    fn signed(&mut self, id: ExprId, wanted: bool) -> ExprId {
        if wanted { id } else { self.exprs.not(id) }
    }
}
