//! GR(1) and Rabin(1) games, strategies, cores and analyses.

mod allowance;
mod arena;
mod automaton;
mod constants;
mod existential;
pub mod explain;
mod extract;
mod foresight;
mod game;
mod gr1;
mod monitors;
mod objective;
mod options;
mod preferences;
mod rabin;
mod recovery;
mod shortcuts;
mod solve;
mod start;
mod thresholds;
mod traps;
mod wishes;

#[cfg(test)]
#[path = "../../../tests/solve/explicit.rs"]
mod explicit;
#[cfg(test)]
#[path = "../../../tests/solve/random.rs"]
mod random;

pub use extract::{Synthesis, Unfinished, synthesize, synthesize_for};
pub use options::{GameKind, Heuristics, Options, Stats};
pub use solve::{Verdict, check};
pub use start::losing_start;
pub use wishes::Wishes;
