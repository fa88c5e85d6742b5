//! Traps: states from which a justice condition can never again be met for good.
//!
//! A safety pattern is written as a justice condition. `absence(p)` remembers in `broken` that `p` has held,
//! and asks for `GF !broken`; so every state with `p` or `broken` is in its trap. Traps are found on the
//! diagrams, whatever library, trigger or hand-written monitor they come from.
//!
//! A condition is *live* in a state if some run from it, on which both players keep their safety
//! constraints, meets the condition again and again. Where the environment is bound to run out of legal
//! inputs, no condition would be live, though a safety assumption is to blame. Such a state is judged as if
//! the environment could pick any input until it has an endless run again. A condition's *trap* is where it
//! is not live, but `true` is.

use synth_bdd::{Bdd, Encoding, Relation, Time};
use synth_spec::{Constraint, ElementId, Kind, Player};

use crate::game::{Game, fixed_point};

/// The trap of one justice condition.
pub(crate) struct Trap {
    pub(crate) element: ElementId,
    /// Whose condition it is.
    pub(crate) player: Player,
    /// The states in the trap.
    pub(crate) states: Bdd,
    /// The states in which the condition is live.
    live: Bdd,
}

/// The traps that are not empty, those of the guarantees first. `game` is the whole specification's.
pub(crate) fn find(encoding: &Encoding, game: &Game) -> Vec<Trap> {
    find_some(encoding, game, |_| true)
}

/// Those of the conditions that `include` takes. `game` has every justice condition of the specification.
pub(crate) fn find_some(
    encoding: &Encoding,
    game: &Game,
    include: impl Fn(&Constraint) -> bool,
) -> Vec<Trap> {
    let mut conditions = Vec::new();
    for (player, justice) in [(Player::System, &game.j_s), (Player::Environment, &game.j_e)] {
        let written = encoding.spec.constraints_of(player, Kind::Justice);
        conditions.extend(
            written.zip(justice).filter(|(it, condition)| include(it) && !condition.is_true()),
        );
    }
    if conditions.is_empty() {
        return Vec::new();
    }
    game.manager.announce("looking for traps");
    // The players act together, so their steps are one relation, and an input can be quantified early.
    let rho = game.rho_e.clusters().chain(game.rho_s.clusters()).cloned();
    let next =
        encoding.cube(Player::Environment, Time::Next) & encoding.cube(Player::System, Time::Next);
    let together = Relation::new(rho, &next);
    let joint_pre = |target: &Bdd, within: &Bdd| within & together.product(&target.primed());
    let endless = fixed_point(game.states.clone(), |states| joint_pre(states, states));
    let inputs = encoding.cube(Player::Environment, Time::Next);
    let across_dead_ends = |states: Bdd| {
        fixed_point(states, |near| near | (game.answerable(near).exists(&inputs) & !&endless))
    };
    let mut going_on = None;
    let mut traps = Vec::new();
    for (constraint, condition) in conditions {
        let live = recurring(joint_pre, condition, &endless);
        if live != endless {
            let live = across_dead_ends(live);
            let states =
                &*going_on.get_or_insert_with(|| across_dead_ends(endless.clone())) & !&live;
            traps.push(Trap {
                element: constraint.element,
                player: constraint.player,
                states,
                live,
            });
        }
    }
    traps
}

/// The states of `within` from which the players together can stay in it for ever.
pub(crate) fn endless(game: &Game, within: Bdd) -> Bdd {
    fixed_point(within, |states| game.joint_pre(states, states))
}

/// The states of `endless` from which the players together can meet `condition` again and again.
fn recurring(joint_pre: impl Fn(&Bdd, &Bdd) -> Bdd, condition: &Bdd, endless_states: &Bdd) -> Bdd {
    let mut z = endless_states.clone();
    loop {
        let reaching = fixed_point(&z & condition, |near| {
            if *near == z { z.clone() } else { near | joint_pre(near, &z) }
        });
        if reaching == z {
            return z;
        }
        z = fixed_point(reaching, |states| joint_pre(states, states));
    }
}

impl Trap {
    /// The first inputs that doom the condition: every answer is in the trap, and another input has one
    /// that is not.
    pub(crate) fn dooming_first_inputs(&self, game: &Game) -> Bdd {
        let answerable = |states: &Bdd| game.theta_s.and_exists(states, &game.outputs);
        let spared = answerable(&self.live);
        if spared.intersects(&game.theta_e) {
            answerable(&self.states) & !spared
        } else {
            game.manager.constant(false)
        }
    }

    /// The pairs of a state and a next input that dooms the condition: it was live, and now every answer is
    /// in the trap.
    pub(crate) fn dooming_inputs(&self, game: &Game) -> Bdd {
        game.answerable(&self.states) & !game.answerable(&self.live) & &self.live
    }
}

#[cfg(test)]
mod tests {
    use synth_bdd::Budget;
    use synth_spec::Spec;

    use super::*;
    use crate::arena::Arena;
    use crate::{explicit, random};

    /// The checker's traps are written like these, so the two could share a mistake.
    #[test]
    fn the_engine_and_the_checker_find_the_traps_of_a_listing_of_all_states() {
        let (mut found, mut beside_dead_ends) = (0, 0);
        for seed in 0..240 {
            let more = [
                "",
                "asm G b -> next(b); asm GF !b;",
                "gar G y -> next(y); gar GF !y; asm G !(b & y);",
                "asm GF !O(b & y); asm G y & !b -> next(b) & !next(b);",
            ];
            let text = random::specification(seed, false) + more[seed as usize % 4];
            let spec: Spec = text.parse().expect("a valid specification");
            let (listed, _) = explicit::game(&spec);
            let expected = listed.traps();
            found += expected.len();
            beside_dead_ends +=
                usize::from(!expected.is_empty() && listed.endless().contains(&false));
            let both = Arena::run(&spec, 0, &Budget::default(), |arena| {
                let encoding = &arena.encoding;
                let point = |state: &Vec<i64>| {
                    let value = |id: synth_spec::VarId| {
                        encoding.has_value(id, Time::Current, state[id.index()])
                    };
                    encoding.manager.all(spec.variable_ids().map(value))
                };
                let points = Vec::from_iter(listed.states.iter().map(point));
                let list = |traps: Vec<(ElementId, Bdd)>| {
                    let members =
                        |trap: Bdd| Vec::from_iter(points.iter().map(|it| trap.intersects(it)));
                    let traps = traps.into_iter().map(|(element, trap)| (element, members(trap)));
                    Vec::from_iter(traps.filter(|(_, members)| members.contains(&true)))
                };
                let ours = find(encoding, &Game::whole(&arena).with_spare_patterns());
                let theirs = [Player::System, Player::Environment]
                    .map(|it| synth_check::traps_of(encoding, it));
                [ours.into_iter().map(|it| (it.element, it.states)).collect(), theirs.concat()]
                    .map(list)
            });
            assert_eq!(both, Ok([expected.clone(), expected]), "{text}");
        }
        assert!(
            found > 100 && beside_dead_ends > 30,
            "{found} traps, {beside_dead_ends} beside dead ends"
        );
    }
}
