//! Deterministic automata whose edges carry conditions, so that no alphabet is ever enumerated.
//! Regular expressions and LTL formulas are both translated to these.

mod guards;
mod minimize;

use std::hash::Hash;

pub(super) use guards::{Cases, Guards};
use rustc_hash::FxHashMap;

use crate::limits;

/// Deterministic and complete. It starts in state 0.
pub(super) struct Automaton {
    pub(super) accepting: Vec<bool>,
    pub(super) edges: Vec<Cases<usize>>,
}

impl Automaton {
    /// The states that `step` reaches from `start`, numbered. `None` at a limit.
    pub(super) fn explore<State: Copy + Eq + Hash>(
        start: State,
        accepts: impl Fn(State) -> bool,
        mut step: impl FnMut(State) -> Option<Cases<State>>,
    ) -> Option<Self> {
        let mut states = vec![start];
        let mut numbers = FxHashMap::from_iter([(start, 0)]);
        let mut edges = Vec::new();
        while let Some(&state) = states.get(edges.len()) {
            if states.len() > limits::AUTOMATON_STATES {
                return None;
            }
            let numbered = step(state)?.into_iter().map(|(on, target)| {
                let number = numbers.entry(target).or_insert_with(|| {
                    states.push(target);
                    states.len() - 1
                });
                (on, *number)
            });
            edges.push(numbered.collect());
        }
        Some(Self { accepting: states.into_iter().map(accepts).collect(), edges })
    }
}
