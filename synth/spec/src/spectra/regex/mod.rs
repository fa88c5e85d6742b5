//! From regular expressions over conditions to minimal deterministic automata.
//!
//! An automaton's states are Brzozowski derivatives, which treat complement and intersection like
//! any other operator.

mod automaton;
mod derivative;
mod term;

pub(super) use derivative::Derivatives;
pub(super) use term::{EMPTY_WORD, TermId, Terms};
