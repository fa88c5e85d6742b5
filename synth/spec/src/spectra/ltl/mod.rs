//! From LTL formulas to deterministic Büchi automata.
//!
//! The translation takes the *syntactic recurrence* formulas: in negation normal form, no `G` or `W`
//! lies inside an `F` or `U`. So `G (p -> F s)` is one, and `F G p` is not. The bounded `F[a..b]` and
//! `G[a..b]` may stand anywhere.

mod formula;
mod obligations;
mod translate;

pub(super) use formula::{Formula, FormulaId, Formulas, Window};
pub(super) use translate::translate;
