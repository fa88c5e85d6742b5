//! Which fatal assumptions an input breaks, even if the guarantees leave it no answer.
//!
//! An input that breaks a tolerated assumption may have no answer at all. Whether it also dooms a fatal one,
//! or breaks one on arrival, is then not to be seen in the game. So it is judged in the game without the
//! guarantees, where the outputs are free and the memory still follows its definitions.

use rustc_hash::FxHashSet;
use synth_bdd::{Bdd, Time};
use synth_spec::{Constraint, ElementId, Kind, Player};

use crate::arena::Arena;
use crate::game::Game;
use crate::{objective, traps};

/// What the fatal assumptions ask of the input of one step, with the guarantees set aside.
#[derive(Default)]
pub(crate) struct Foreseen {
    /// That it dooms no justice assumption.
    pub(crate) spared: Vec<(ElementId, Bdd)>,
    /// That some new state keeps the safety assumptions on arrival.
    pub(crate) arrival: Vec<(ElementId, Bdd)>,
}

/// For the first step and for the later ones. `arrival` is what each assumption asks of a new state.
pub(crate) fn find(
    arena: &Arena,
    arrival: &[(ElementId, Bdd)],
    recovers: &dyn Fn(ElementId) -> bool,
) -> [Foreseen; 2] {
    let encoding = &arena.encoding;
    let is_fatal = |it: &Constraint| {
        (it.player, it.kind) == (Player::Environment, Kind::Justice) && !recovers(it.element)
    };
    let arrival = Vec::from_iter(arrival.iter().filter(|(element, _)| !recovers(*element)));
    if arrival.is_empty() && !encoding.spec.constraints.iter().any(is_fatal) {
        return Default::default();
    }
    let stays = encoding.spec.constraints.iter().zip(encoding.left_without_guarantees());
    let left: FxHashSet<*const Constraint> =
        stays.filter_map(|(it, stays)| stays.then_some(std::ptr::from_ref(it))).collect();
    let game = Game::of_constraints(arena, |it| left.contains(&std::ptr::from_ref(it)));
    let game = game.with_spare_patterns();
    let [first, later] = objective::spared(&game, &traps::find_some(encoding, &game, is_fatal));

    let answers = encoding.cube(Player::System, Time::Next);
    let step = |spared, answerable: &dyn Fn(&Bdd) -> Bdd| {
        // A definition may leave no answer either, as that of a counter does at the end of its range.
        let unanswerable = !answerable(&game.states);
        let can_keep = |(element, holds): &&(ElementId, Bdd)| {
            (*element, answerable(&holds.unprimed()) | (&unanswerable & holds.exists(&answers)))
        };
        Foreseen { spared, arrival: arrival.iter().map(can_keep).collect() }
    };
    [
        step(first, &|states| game.theta_s.and_exists(states, &game.outputs).primed()),
        step(later, &|states| game.answerable(states)),
    ]
}
