//! Traps: states from which a justice condition can no longer be met again and again.
//!
//! `absence(p)` is the justice condition `GF !broken`, where `broken` remembers that `p` has held. So a state
//! with `p` is in its trap, although no safety constraint forbids it.
//!
//! A condition is *live* in a state if some run from it, on which both players keep their safety
//! constraints, meets the condition again and again. Where every such run ends, a safety constraint is to
//! blame and not the condition; such a state is judged as if the environment could pick any input until an
//! endless run exists again. A condition's trap is where it is not live, but `true` is.

use synth_bdd::{Bdd, Encoding, Relation, Time};
use synth_spec::{Constraint, ElementId, Kind, Player};

use crate::fair::fair_states;

/// The trap of one justice condition, over old bits.
pub(crate) struct Trap {
    pub(crate) element: ElementId,
    pub(crate) player: Player,
    pub(crate) states: Bdd,
    /// The first inputs, over new bits, whose every answer is in the trap, if another input spares it.
    pub(crate) first_dooms: Bdd,
    /// The same for a live state and the input after it. Both are false for a guarantee.
    pub(crate) later_dooms: Bdd,
}

/// Each justice guarantee that has a trap, with the states in it, over current values.
pub fn of_guarantees(encoding: &Encoding) -> Vec<(ElementId, Bdd)> {
    of_player(encoding, Player::System)
}

/// The same for the justice conditions of either player.
pub fn of_player(encoding: &Encoding, player: Player) -> Vec<(ElementId, Bdd)> {
    let justice = Vec::from_iter(encoding.spec.constraints_of(player, Kind::Justice));
    find(encoding, &justice).into_iter().map(|trap| (trap.element, trap.states)).collect()
}

/// The traps of those `justice` constraints that have one.
pub(crate) fn find(encoding: &Encoding, justice: &[&Constraint]) -> Vec<Trap> {
    find_under(encoding, &Vec::from_iter(&encoding.spec.constraints), justice)
}

/// The same, if the players have only these initial and safety `constraints` to keep.
pub(crate) fn find_under(
    encoding: &Encoding,
    constraints: &[&Constraint],
    justice: &[&Constraint],
) -> Vec<Trap> {
    if justice.is_empty() {
        return Vec::new();
    }
    let manager = &encoding.manager;
    manager.announce("verifying: looking for traps");
    let conjuncts = |player, kind, time| {
        let own = constraints.iter().copied().filter(|it| (it.player, it.kind) == (player, kind));
        let written = encoding.constraints(own);
        written.into_iter().flatten().chain(encoding.domains(player, time))
    };
    let [rho_e, rho_s] = [Player::Environment, Player::System].map(|player| {
        Relation::new(
            conjuncts(player, Kind::Safety, Time::Next),
            &encoding.cube(player, Time::Next),
        )
    });
    let theta = |player| manager.all(conjuncts(player, Kind::Initial, Time::Current));
    let (inputs, outputs) = (
        encoding.cube(Player::Environment, Time::Next),
        encoding.cube(Player::System, Time::Current),
    );
    let answerable = |states: &Bdd| rho_s.product(&states.primed());
    let next = &inputs & encoding.cube(Player::System, Time::Next);
    let together = Relation::new(rho_e.clusters().chain(rho_s.clusters()).cloned(), &next);
    let predecessors = |states: &Bdd| together.product(&states.primed());

    let endless = fair_states(&manager.constant(true), &[], predecessors);
    let across_dead_ends = |mut states: Bdd| loop {
        let more = &states | (answerable(&states).exists(&inputs) & !&endless);
        if more == states {
            return states;
        }
        states = more;
    };
    let mut going_on = None;
    let mut traps = Vec::new();
    for &&Constraint { element, player, expr, .. } in justice {
        let live = fair_states(&endless, &[encoding.function(expr)], predecessors);
        if live == endless {
            continue;
        }
        let live = across_dead_ends(live);
        let states = &*going_on.get_or_insert_with(|| across_dead_ends(endless.clone())) & !&live;
        let (mut first_dooms, mut later_dooms) = (manager.constant(false), manager.constant(false));
        if player == Player::Environment {
            let theta_s = theta(Player::System);
            let spared = theta_s.and_exists(&live, &outputs);
            if spared.intersects(&theta(Player::Environment)) {
                first_dooms = (theta_s.and_exists(&states, &outputs) & !spared).primed();
            }
            later_dooms = answerable(&states) & !answerable(&live) & &live;
        }
        traps.push(Trap { element, player, states, first_dooms, later_dooms });
    }
    traps
}
