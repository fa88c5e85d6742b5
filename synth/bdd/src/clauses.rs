//! Splits a constraint into the small conjuncts that ordering and clustering work with.

use rustc_hash::FxHashSet;
use synth_spec::{Expr, ExprId, Exprs};

use crate::thresholds::LONGEST_GUARD;

/// An expression, and whether it is meant as it stands rather than negated.
pub(crate) type Literal = (ExprId, bool);

/// Disjunctions of literals whose conjunction is `root`. `a -> (b & c)` gives `a -> b` and `a -> c`.
pub(crate) fn clauses(exprs: &Exprs, root: ExprId) -> Vec<Vec<Literal>> {
    let mut clauses = Vec::new();
    let mut seen: FxHashSet<Literal> = FxHashSet::default();
    let mut pending = vec![(Vec::new(), (root, true))];
    while let Some((mut guard, literal)) = pending.pop() {
        let literal = stripped(exprs, literal);
        let first_visit = seen.insert(literal);
        if let Some(parts) = operands(exprs, literal, true).filter(|_| first_visit) {
            pending.extend(parts.into_iter().rev().map(|part| (guard.clone(), part)));
        } else if let Some(mut parts) = operands(exprs, literal, false).filter(|_| first_visit) {
            // The last operand is the conclusion of an implication.
            let conclusion = parts.pop().filter(|_| guard.len() + parts.len() <= LONGEST_GUARD);
            let is_conjunction = |&part: &Literal| operands(exprs, part, true).is_some();
            let sum_of_products = parts.iter().any(|part| part.1 && is_conjunction(part));
            match conclusion.filter(|_| !sum_of_products) {
                Some(conclusion) => {
                    guard.extend(parts);
                    pending.push((guard, conclusion));
                }
                None => {
                    guard.push(literal);
                    clauses.push(guard);
                }
            }
        } else {
            guard.push(literal);
            clauses.push(guard);
        }
    }
    clauses
}

pub(crate) fn stripped(exprs: &Exprs, (mut id, mut positive): Literal) -> Literal {
    while let Expr::Not(operand) = exprs[id] {
        (id, positive) = (operand, !positive);
    }
    (id, positive)
}

/// The operands of a literal that is a conjunction (or, if not `conjunction`, a disjunction).
pub(crate) fn operands(
    exprs: &Exprs,
    (id, positive): Literal,
    conjunction: bool,
) -> Option<Vec<Literal>> {
    let parts = match &exprs[id] {
        Expr::And(parts) if positive == conjunction => parts,
        Expr::Or(parts) if positive != conjunction => parts,
        _ => return None,
    };
    Some(parts.iter().map(|&part| stripped(exprs, (part, positive))).collect())
}
