//! Which states a controller can be in. All others are don't-cares.

use synth_bdd::{Bdd, Relation, Time};
use synth_spec::Player;

use super::Context;
use crate::game::{Game, domains, fixed_point};
use crate::objective::Objective;
use crate::thresholds::{POSSIBLE_GROWTH, SMALL_DIAGRAM};

pub(super) struct Reach<'a> {
    objective: &'a Objective<'a>,
    /// Holds every state that any winning controller reaches. No move into `winning` leaves it.
    pub(super) possible: Bdd,
    /// The solver's Z.
    pub(super) winning: Bdd,
    /// The states that no assumption refuses on arrival. A controller enters no other.
    pub(super) accepted: Bdd,
    /// The cube of the current values that can change.
    pub(super) changing: Bdd,
    /// The cube of the inputs that nothing reads once their step is over. Sets of states leave them open.
    pub(super) forgotten: Bdd,
}

impl<'a> Reach<'a> {
    /// If the search takes more than its allowance, all the winning states count as possible.
    pub(super) fn new(context: &Context, objective: &'a Objective<'a>, z: &Bdd) -> Self {
        let (encoding, game) = (context.encoding, &objective.answered);
        let accepted = objective.accepted.clone();
        let current = |player| encoding.cube(player, Time::Current);
        let anywhere = game.manager.constant(true);
        let (constants, initial) =
            game.constants.as_ref().map_or((&anywhere, &anywhere), |it| (&it.cube, &it.initial));
        let changing = (current(Player::Environment) & current(Player::System)).exists(constants);
        let rho = || game.rho_s.clusters().chain(game.rho_e.clusters());
        let readers = rho().chain(&game.j_e).chain(&game.j_s).chain([&accepted, z, constants]);
        let readers = readers.chain(objective.game.rho_e.clusters());
        let read = game.manager.cube(readers.flat_map(Bdd::support));
        let forgotten = current(Player::Environment).exists(&read);

        let within = (z & domains(encoding) & initial).and_exists(&accepted, &forgotten);
        let search = || {
            let step = Relation::new(rho().cloned(), &(&changing & forgotten.primed()));
            let first = game.theta_e.and_exists(&game.theta_s, &forgotten) & &within;
            fixed_point(first, |seen| seen | (step.product(seen).unprimed() & &within))
        };
        let is_small =
            |possible: &Bdd| possible.size() <= POSSIBLE_GROWTH * within.size() + SMALL_DIAGRAM;
        let possible = game.manager.attempt(context.allowance.half(), search).filter(is_small);
        let possible = possible.unwrap_or(within);
        Self { objective, possible, winning: z.clone(), accepted, changing, forgotten }
    }

    /// The states in which a controller with these `first` moves can start.
    pub(super) fn starts(&self, first: &Bdd) -> Bdd {
        let solved = &self.objective.game;
        let mut starts = first.unprimed();
        if solved.any_start {
            starts |= &solved.theta_e & &solved.theta_s;
        }
        starts.and_exists(&self.accepted, &self.forgotten)
    }

    /// For each goal, the states in which a controller may pursue it. The counter never moves to a goal that
    /// cannot fail.
    pub(super) fn pursuing(&self, starts: &Bdd) -> Vec<Bdd> {
        let Game { manager, j_s, .. } = &self.objective.answered;
        // The counter stays on a goal that is met only if all are.
        let all_met = manager.all(j_s.iter().cloned());
        let of_goal = |(j, met): (usize, &Bdd)| {
            let comes_to_it =
                !self.possible.is_subset(met) || (j == 0 && starts.intersects(&all_met));
            if comes_to_it { (!met | &all_met) & &self.possible } else { manager.constant(false) }
        };
        j_s.iter().enumerate().map(of_goal).collect()
    }
}
