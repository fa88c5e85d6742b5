//! The automaton of a `GE` or `GEF` guarantee.

use synth_bdd::{Bdd, Encoding, portable};
use synth_spec::Existential;

/// An existential guarantee's automaton, with its conditions as functions.
#[derive(Clone)]
pub(crate) struct Automaton {
    pub(crate) accepting: Vec<bool>,
    /// From and to, and a condition on the state read.
    pub(crate) edges: Vec<((usize, usize), Bdd)>,
}

portable!(Automaton { accepting, edges });

impl Automaton {
    pub(crate) fn new(encoding: &Encoding, existential: &Existential) -> Self {
        let edges =
            existential.edges.iter().map(|&(from, e, to)| ((from, to), encoding.function(e)));
        Self { accepting: existential.accepting.clone(), edges: edges.collect() }
    }
}
