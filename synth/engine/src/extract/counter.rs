//! The goal counter: which justice guarantee the controller is working toward.

use std::ops::Range;

use synth_bdd::{Bdd, Encoding, Manager, Var};
use synth_spec::{Kind, Player, Spec};

pub(super) struct Counter {
    manager: Manager,
    /// They follow the specification's bits.
    pub(super) bits: Range<usize>,
}

impl Counter {
    pub(super) fn width(spec: &Spec) -> usize {
        let goals = spec.constraints_of(Player::System, Kind::Justice).count();
        goals.next_power_of_two().ilog2() as usize
    }

    pub(super) fn new(encoding: &Encoding) -> Self {
        let start = encoding.layout.bit_count();
        Self { manager: encoding.manager.clone(), bits: start..start + Self::width(encoding.spec) }
    }

    /// The function that is `cases[j]` when the counter was `j`. Where there is no case, it is false if
    /// `exact`, and otherwise whatever is smallest.
    pub(super) fn select(&self, mut cases: Vec<Option<Bdd>>, exact: bool) -> Bdd {
        let nothing = || self.manager.constant(false);
        cases.resize(1 << self.bits.len(), exact.then(nothing));
        for bit in self.bits.clone() {
            let is_set = self.manager.var(Var::current(bit));
            let join = |pair: &[Option<Bdd>]| match pair {
                [Some(low), Some(high)] => Some(is_set.ite(high, low)),
                _ => pair.iter().flatten().next().cloned(),
            };
            cases = cases.chunks(2).map(join).collect();
        }
        cases.swap_remove(0).unwrap_or_else(nothing)
    }

    /// For each of the counter's bits, its value on arriving in a state while pursuing goal `j`.
    ///
    /// The counter passes every goal that the state meets, so no step idles. If it meets all, it stays.
    pub(super) fn after(&self, j: usize, goals: &[Bdd]) -> Vec<Bdd> {
        let bit = |place: usize| {
            let of = |goal: usize| self.manager.constant(goal >> place & 1 == 1);
            let last_to_first = (j..goals.len()).chain(0..j).rev();
            last_to_first.fold(of(j), |further, goal| goals[goal].ite(&further, &of(goal)))
        };
        (0..self.bits.len()).map(bit).collect()
    }
}
