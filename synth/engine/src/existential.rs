//! `GE` and `GEF` guarantees (Amram, Maoz and Pistiner's GR(1)*).

use synth_bdd::Bdd;

use crate::automaton::Automaton;
use crate::game::Game;

/// Takes from a candidate for the system's winning states those that fail an existential guarantee.
pub(crate) struct Filter {
    /// V: where the system can make an assumption fail, which excuses every guarantee.
    excused: Option<Bdd>,
}

impl Filter {
    /// `blocking_states` computes V. It is called only if the game has an existential guarantee.
    pub(crate) fn new(game: &Game, blocking_states: fn(&Game) -> Bdd) -> Self {
        Self { excused: (!game.existentials.is_empty()).then(|| blocking_states(game)) }
    }

    pub(crate) fn apply(&self, game: &Game, z: Bdd) -> Bdd {
        let Some(excused) = &self.excused else { return z };
        let keep = |z: Bdd, automaton| (fulfilling(automaton, game, &z) | excused) & z;
        game.existentials.iter().fold(z, keep)
    }
}

/// The states of `z` from which a path inside `z` is accepted.
fn fulfilling(automaton: &Automaton, game: &Game, z: &Bdd) -> Bdd {
    let Automaton { accepting, edges } = automaton;
    // For each automaton state, the game states whose reading can begin an accepted word there.
    let mut from = vec![game.manager.constant(false); accepting.len()];
    loop {
        let before = from.clone();
        for ((source, target), condition) in edges.iter().rev() {
            let rest =
                if accepting[*target] { z.clone() } else { game.joint_pre(&from[*target], z) };
            from[*source] |= rest & condition;
        }
        if from == before {
            return if accepting[0] { z.clone() } else { from.swap_remove(0) };
        }
    }
}
