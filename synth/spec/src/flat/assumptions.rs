//! Assumptions that read values which the environment cannot know when it moves.
//!
//! `asm G next(speed) < next(room)` reads an output that is chosen after the input. Such an assumption
//! allows an input if some value of the output fits. The reader marks it as
//! [`Constraint::quantified`] and keeps it as written; the quantifying is done later, on decision diagrams.

use rustc_hash::FxHashMap;

use super::released::STEPS_FOR_UNKNOWNS;
use super::{Budget, Builder, Draft, Reads, TRUE};
use crate::{Constraint, ExprId, Kind, Player};

/// For a question that decides only whether to warn. Past it, the warning is given.
const STEPS_FOR_A_WARNING: usize = 20_000;

impl Draft {
    /// Marks the assumptions of one kind that read an `unknown` value. One value must fit them all, so
    /// those that share one also get a joint constraint, in the name of the last.
    pub(super) fn mark_quantified(&mut self, kind: Kind, unknown: Reads) {
        let mut places = self.assumptions(kind);
        places.retain(|&at| self.exprs.reads(self.constraints[at].expr, unknown));
        let groups = self.sharing_an_unknown(&places, unknown);
        let budget = &mut Budget(STEPS_FOR_UNKNOWNS);
        for &at in &places {
            let written = self.constraints[at].expr;
            let expr = self.rewritten(written, unknown, budget);
            self.constraints[at] =
                Constraint { expr, written, quantified: true, ..self.constraints[at] };
        }
        for group in groups {
            let [_, .., last] = group[..] else { continue };
            let all: Vec<ExprId> = group.iter().map(|&at| self.constraints[at].written).collect();
            let written = self.exprs.and(all);
            let expr = self.rewritten(written, unknown, budget);
            if expr != TRUE {
                self.constraints.push(Constraint { expr, written, ..self.constraints[last] });
            }
        }
    }

    /// Groups the constraints at `places` that are linked by `unknown` values, visiting each expression once.
    fn sharing_an_unknown(&self, places: &[usize], unknown: Reads) -> Vec<Vec<usize>> {
        let mut groups: Vec<Vec<usize>> = places.iter().map(|&at| vec![at]).collect();
        // A union-find forest over `groups`.
        let mut parent: Vec<usize> = (0..places.len()).collect();
        let mut first_reader: FxHashMap<ExprId, usize> = FxHashMap::default();
        for (group, &at) in places.iter().enumerate() {
            let mut pending = vec![self.constraints[at].expr];
            while let Some(id) = pending.pop() {
                let Some(mut other) = first_reader.insert(id, group) else {
                    let operands = self.exprs[id].operands();
                    pending.extend(operands.filter(|&a| self.exprs.reads(a, unknown)));
                    continue;
                };
                while other != group {
                    let members = std::mem::take(&mut groups[other]);
                    groups[group].extend(members);
                    other = std::mem::replace(&mut parent[other], group);
                }
            }
        }
        groups.iter_mut().for_each(|group| group.sort_unstable());
        groups.sort_unstable();
        groups
    }

    /// False only if every state is seen to leave the environment a legal move.
    pub(crate) fn environment_may_be_stuck(&mut self) -> bool {
        let places = self.assumptions(Kind::Safety);
        let all: Vec<ExprId> = places.iter().map(|&at| self.constraints[at].expr).collect();
        let all = self.exprs.and(all);
        let budget = &mut Budget(STEPS_FOR_A_WARNING);
        let is_next = |exprs: &Builder, leaf| exprs.reads(leaf, Reads::NEXT);
        let Some(can_move) = self.exprs.exists(all, &is_next, budget) else { return true };
        self.exprs.conjuncts(can_move).into_iter().any(|part| {
            let stuck = self.exprs.not(part);
            self.exprs.is_satisfiable(stuck, budget) != Some(false)
        })
    }

    pub(super) fn assumptions(&self, kind: Kind) -> Vec<usize> {
        let wanted = |c: &Constraint| c.player == Player::Environment && c.kind == kind;
        (0..self.constraints.len()).filter(|&at| wanted(&self.constraints[at])).collect()
    }
}
