//! From LTL formulas to deterministic Büchi automata.
//!
//! The translation takes the *syntactic recurrence* formulas: in negation normal form, no `G` or `W`
//! lies inside an `F` or `U`. So `G (p -> F s)` is one, and `F G p` is not.

mod formula;
mod obligations;
mod translate;

pub(super) use formula::{Formula, FormulaId, Formulas};
pub(super) use translate::translate;
