//! Which states a controller can be in. All others are don't-cares.
//!
//! Both searches have an allowance, and fall back on a larger set that is closed under the moves too.

use synth_bdd::{Bdd, Relation, Time};
use synth_spec::Player;

use super::Context;
use super::fixed::Split;
use crate::game::{Game, domains, fixed_point};

pub(super) struct Reach<'a> {
    context: &'a Context<'a>,
    /// Holds every state that any winning controller reaches.
    pub(super) possible: Bdd,
    /// The states that no assumption refuses on arrival. A controller enters no other.
    pub(super) accepted: Bdd,
    /// The cube of the inputs that nothing reads once their step is over. Sets of states leave them open.
    forgotten: Bdd,
}

impl<'a> Reach<'a> {
    pub(super) fn new(context: &'a Context<'a>, z: &Bdd) -> Self {
        let Context { encoding, game, .. } = context;
        let accepted = context.objective.accepted.clone();
        let rho = || game.rho_s.clusters().chain(game.rho_e.clusters());
        let readers = rho().chain(&game.j_e).chain(&game.j_s).chain([&accepted, z]);
        let readers = readers.chain(context.objective.game.rho_e.clusters());
        let read = game.manager.cube(readers.flat_map(Bdd::support));
        let forgotten = encoding.cube(Player::Environment, Time::Current).exists(&read);

        let within = (z & domains(encoding)).and_exists(&accepted, &forgotten);
        let search = || {
            let step = Relation::new(rho().cloned(), &(&context.current & forgotten.primed()));
            let first = game.theta_e.and_exists(&game.theta_s, &forgotten) & &within;
            fixed_point(first, |seen| seen | (step.product(seen).unprimed() & &within))
        };
        // The moves grow with this set, so a much larger diagram is not worth having.
        let is_small = |possible: &Bdd| possible.size() <= 8 * within.size() + 2000;
        let possible = game.manager.attempt(context.allowance / 2, search).filter(is_small);
        Self { context, possible: possible.unwrap_or(within), accepted, forgotten }
    }

    /// For each goal, the states that the controller reaches while pursuing it.
    pub(super) fn by_goal(&self, first: &Bdd, moves: &[Bdd], split: &Split) -> Vec<Bdd> {
        let Context { game, current, allowance, .. } = self.context;
        let search = || {
            let step =
                Relation::new(split.definitions().chain(game.rho_e.clusters().cloned()), current);
            let mut reached = vec![game.manager.constant(false); moves.len()];
            let mut expanded = reached.clone();
            self.arrive(&mut reached, 0, first);
            let solved = &self.context.objective.game;
            if solved.any_start {
                self.arrive(&mut reached, 0, &(&solved.theta_e & &solved.theta_s).primed());
            }
            while reached != expanded {
                for (j, moves) in moves.iter().enumerate() {
                    while reached[j] != expanded[j] {
                        let frontier = reached[j].restrict(&!&expanded[j]);
                        expanded[j] = reached[j].clone();
                        self.arrive(&mut reached, j, &step.product(&(moves & frontier)));
                    }
                }
            }
            reached
        };
        let fallback = || (0..moves.len()).map(|j| &self.possible & may_pursue(game, j)).collect();
        game.manager.attempt(*allowance, search).unwrap_or_else(fallback)
    }

    /// Files the `next` states, computed while pursuing goal `j`, under the goal that each pursues next.
    fn arrive(&self, reached: &mut [Bdd], j: usize, next: &Bdd) {
        let goals = &self.context.game.j_s;
        let mut states = next.unprimed().and_exists(&self.accepted, &self.forgotten);
        for goal in (j..reached.len()).chain(0..j) {
            reached[goal] |= &states & !&goals[goal];
            states &= &goals[goal];
        }
        reached[j] |= states;
    }
}

/// The states in which the goal counter can be `j`: it stays on a met goal only if all are met.
pub(super) fn may_pursue(game: &Game, j: usize) -> Bdd {
    !&game.j_s[j] | game.manager.all(game.j_s.iter().cloned())
}
