//! The automaton of a `GE` or `GEF` guarantee.

use synth_bdd::{Bdd, Encoding};
use synth_spec::Existential;

/// An existential guarantee's automaton, with its conditions as functions.
#[derive(Clone)]
pub(crate) struct Automaton {
    pub(crate) accepting: Vec<bool>,
    /// From, a condition on the state read, to.
    pub(crate) edges: Vec<(usize, Bdd, usize)>,
}

impl Automaton {
    pub(crate) fn new(encoding: &Encoding, existential: &Existential) -> Self {
        let edges = existential.edges.iter().map(|&(from, e, to)| (from, encoding.function(e), to));
        Self { accepting: existential.accepting.clone(), edges: edges.collect() }
    }
}
