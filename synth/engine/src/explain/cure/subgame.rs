//! The games of an edited specification, and of its parts.

use synth_bdd::{Bdd, Time, Var};
use synth_spec::{ElementId, Kind, Player, Role, VarId};

use super::change::{Change, Rule};
use crate::explain::parts::Parts;
use crate::explain::search::without;
use crate::game::Game;

/// Some of the guarantees, and perhaps one value for each input that never changes. With those values it
/// is a *slice*, which is far quicker to solve: one layout of a maze, not every layout at once.
#[derive(Clone)]
pub(super) struct Subgame {
    pub(super) guarantees: Vec<ElementId>,
    /// The minterm of the bits that the assumptions give one value for ever.
    known: Bdd,
    /// The minterm of those, and of the bits that the slice fixes.
    fixed: Bdd,
    /// The domains, or `true` where only the verdict matters, which makes the sets smaller.
    domains: Bdd,
}

impl Subgame {
    pub(super) fn whole(parts: &Parts) -> Self {
        let (manager, bare) = (parts.manager(), &parts.bare);
        let only_value = |bit: usize| {
            let value = bare.theta_e.intersects(&manager.var(Var::current(bit)));
            let other = manager.minterm([(Var::current(bit), !value)]);
            let is_known =
                !bare.theta_e.intersects(&other) && bare.rho_e.product(&other.primed()).is_false();
            is_known.then_some((Var::current(bit), value))
        };
        let bits = parts.encoding().layout.bits_of(Player::Environment);
        let known = manager.minterm(Vec::from_iter(bits.into_iter().filter_map(only_value)));
        let domains = manager.constant(true);
        Self { guarantees: parts.guarantees.clone(), fixed: known.clone(), known, domains }
    }

    pub(super) fn with_guarantees(&self, guarantees: &[ElementId]) -> Self {
        Self { guarantees: guarantees.to_vec(), ..self.clone() }
    }

    /// The same guarantees, with every value of the inputs that never change.
    pub(super) fn unsliced(&self, parts: &Parts) -> Self {
        Self { fixed: self.known.clone(), domains: parts.bare.states.clone(), ..self.clone() }
    }

    /// The slice in which the inputs that never change are as in one of `first_inputs`.
    pub(super) fn sliced(&self, parts: &Parts, changes: &[Change], first_inputs: &Bdd) -> Self {
        let mut slice = self.unsliced(parts);
        if let Some(bits) = first_inputs.pick(|_| false) {
            let constants = constants(parts, &self.extended(parts, &parts.bare, changes));
            let state = parts.encoding().layout.decode(&bits, Time::Current);
            slice.fixed &= parts.values(constants, &state, Time::Current);
        }
        slice
    }

    pub(super) fn is_slice(&self) -> bool {
        self.fixed != self.known
    }

    /// Whether the inputs that this game takes for constant still are so with `change`.
    pub(super) fn suits(&self, parts: &Parts, change: &Change) -> bool {
        if self.fixed.is_true() || !change.removes.iter().any(|id| parts.assumptions.contains(id)) {
            return true;
        }
        let game = parts.assuming(&parts.bare, &without(&parts.assumptions, &change.removes));
        let game = self.with_guarantees(&[]).extended(parts, &game, std::slice::from_ref(change));
        let states = &self.fixed & &parts.bare.states;
        game.theta_e.is_subset(&self.known)
            && !game.rho_e.product(&!self.fixed.primed()).intersects(&states)
    }

    pub(super) fn game(&self, parts: &Parts, changes: &[Change]) -> Game {
        let removed = Vec::from_iter(changes.iter().flat_map(|it| &it.removes).copied());
        let fixed = &self.fixed & self.fixed.primed();
        let mut game = parts.game_without(&without(&self.guarantees, &removed), &removed, &fixed);
        if removed.iter().any(|id| parts.assumptions.contains(id)) {
            game = parts.assuming(&game, &without(&parts.assumptions, &removed));
        }
        game.theta_e &= &self.fixed;
        game.states = &self.fixed & &self.domains;
        self.extended(parts, &game, changes)
    }

    /// `game`, with the rules of `changes` too. It must already lack what they remove.
    pub(super) fn extended(&self, parts: &Parts, game: &Game, changes: &[Change]) -> Game {
        let mut game = game.clone();
        for player in [Player::Environment, Player::System] {
            let (theta, rho, justice) = match player {
                Player::Environment => (&mut game.theta_e, &mut game.rho_e, &mut game.j_e),
                Player::System => (&mut game.theta_s, &mut game.rho_s, &mut game.j_s),
            };
            let mut safety = Vec::new();
            for change in changes {
                let binds = |it: &&Rule| it.player == player && it.binds(&self.guarantees);
                for Rule { kind, function, .. } in change.rules.iter().filter(binds) {
                    match kind {
                        Kind::Initial => *theta &= function,
                        Kind::Safety => safety.push(function.clone()),
                        Kind::Justice => {
                            justice.retain(|goal| !goal.is_true());
                            justice.push(function.clone());
                        }
                    }
                }
            }
            if !safety.is_empty() {
                safety.extend(rho.clusters().cloned());
                *rho = parts.relation(player, safety);
            }
        }
        game
    }
}

/// The inputs that never change in `game`.
pub(super) fn constants(parts: &Parts, game: &Game) -> Vec<VarId> {
    let (spec, manager) = (parts.spec(), parts.manager());
    let can_change = |bit| {
        let differs = manager.var(Var::current(bit)) ^ manager.var(Var::next(bit));
        game.rho_e.product(&differs).intersects(&parts.bare.states)
    };
    let inputs = spec.variable_ids().filter(|&id| spec.variable(id).role == Role::Input);
    inputs.filter(|&id| !parts.encoding().layout.bits(id).any(can_change)).collect()
}
