//! The states of one region in which the environment can keep the play for ever.

use synth_bdd::{Bdd, Relation};
use synth_spec::{Kind, Player};

use super::Rule;
use crate::explain::parts::Parts;
use crate::game::{Game, fixed_point};

pub(super) struct Trap {
    /// From these the environment can stay in the region and keep every assumption, unless the system
    /// gives up its safety guarantees.
    pub(super) states: Bdd,
    safe: Bdd,
    /// The players' moves, which are right only in the region. That makes them small.
    rho_e: Relation,
    rho_s: Relation,
    j_e: Vec<Bdd>,
}

impl Trap {
    /// Nothing, if the play must leave `region`. The system can stay `safe`.
    pub(super) fn new(parts: &Parts, game: &Game, safe: &Bdd, region: Bdd) -> Option<Self> {
        if region.is_false() {
            return None;
        }
        let moves = |player, rho: &Relation| {
            parts.relation(player, Vec::from_iter(rho.clusters().map(|it| it.restrict(&region))))
        };
        let (rho_e, rho_s) =
            (moves(Player::Environment, &game.rho_e), moves(Player::System, &game.rho_s));
        let j_e = game.j_e.iter().filter(|goal| !region.is_subset(goal)).cloned().collect();
        let mut trap = Self { states: region, safe: safe.clone(), rho_e, rho_s, j_e };
        trap.states = trap.despite(&[]);
        (!trap.states.is_false()).then_some(trap)
    }

    /// What is left of it with further assumptions. A justice one may be about a step.
    pub(super) fn despite(&self, rules: &[&Rule]) -> Bdd {
        let of_kind = |kind| rules.iter().filter(move |it| it.kind == kind).map(|it| &it.function);
        let allowed = self.safe.manager().all(of_kind(Kind::Safety).cloned());
        let leading_to =
            |target: &Bdd| &allowed & !self.rho_s.product(&(&self.safe & !target).primed());
        fixed_point(self.states.clone(), |z| {
            let mut z = z & self.rho_e.product(&leading_to(z));
            for goal in of_kind(Kind::Justice).rev().chain(&self.j_e) {
                if z.is_false() {
                    break;
                }
                let met = &z & self.rho_e.product(&(goal & leading_to(&z)));
                z = fixed_point(met, |y| match *y == z {
                    true => y.clone(),
                    false => y | (&z & self.rho_e.product(&leading_to(y))),
                });
            }
            z
        })
    }

    /// Its states from which the players together can safely take one of `steps`.
    pub(super) fn before(&self, steps: &Bdd) -> Bdd {
        &self.states & self.rho_e.product(&self.rho_s.product(&(steps & self.safe.primed())))
    }
}
