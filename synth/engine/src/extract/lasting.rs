//! Where the system can win without itself breaking a safety assumption.
//!
//! The game counts a state in which the environment has no legal move as won. An answer that leads there
//! breaks an assumption, at once if that has no `next`, or else some steps later. So the game is solved again
//! among the states that are *sound*, first in the one sense and then in the other. An input that has no sound
//! answer is the environment's own doing, and is left out of that game: whatever follows, the run ends.

use synth_bdd::{Bdd, Relation, Time};
use synth_spec::{Kind, Player};

use super::Context;
use crate::allowance::Allowance;
use crate::game::Game;
use crate::gr1::Solution;
use crate::{Options, shortcuts, traps};

#[derive(Default)]
pub(super) struct Lasting {
    /// The solved games, each within the winning states of the one before. A controller that ranks the later
    /// ones first leaves their winning states only for a state that is not sound, and so never comes back.
    pub(super) solutions: Vec<Solution>,
    /// What the first state should be in, most important first.
    pub(super) starts: Vec<Bdd>,
}

impl Lasting {
    /// `z` holds the winning states, and `possible` those that a winning controller can reach.
    pub(super) fn new(context: &Context, game: &Game, z: &Bdd, possible: &Bdd) -> Self {
        let (encoding, mut lasting) = (context.encoding, Self::default());
        let stuck = z & !game.rho_e.product(&game.manager.constant(true));
        let starts_stuck = (&game.theta_e & &game.theta_s).intersects(&stuck);
        if !starts_stuck && game.joint_pre(&stuck, possible).is_false() {
            return lasting;
        }
        let assumptions = encoding.spec.constraints_of(Player::Environment, Kind::Safety);
        let conditions = assumptions.map(|it| game.adapted(&encoding.state_condition(it)));
        lasting.narrow(context, game, z, possible, game.manager.all(conditions));
        lasting.narrow(context, game, z, possible, traps::endless(game, game.states.clone()));
        lasting
    }

    /// Adds the game among the `sound` states, unless no step has a choice between them and the others.
    fn narrow(&mut self, context: &Context, game: &Game, z: &Bdd, possible: &Bdd, sound: Bdd) {
        if sound.exists(&game.outputs) == sound || self.starts.contains(&sound) {
            return;
        }
        let z = self.solutions.last().map_or(z, |last| &last.z);
        let (within, spared) = (z & &sound, game.answerable(&sound));
        let choices = &spared & game.answerable(&(z & !&sound));
        self.starts.push(sound);
        if !game.rho_e.product(&choices).intersects(possible) {
            return;
        }
        let inputs = context.encoding.cube(Player::Environment, Time::Next);
        let rho_e = Relation::new(game.rho_e.clusters().cloned().chain([spared]), &inputs);
        // Its winning states are of use even if they do not answer every first input.
        let mut options =
            Options { plain: context.allowance == Allowance::NONE, ..Options::default() };
        options.heuristics.eun = false;
        let solution = shortcuts::solve(
            context.encoding,
            &Game { rho_e, ..game.clone() },
            within,
            options,
            true,
        );
        self.starts.push(solution.z.clone());
        self.solutions.push(solution);
    }
}
