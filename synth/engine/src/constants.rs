//! Variables that never change, such as the places of a patrol's targets under `asm alw next(x) = x`,
//! or of a wall under `asm alw x = 3`.
//!
//! A step needs no second copy of such a variable, so the game reads its current value wherever the
//! constraints say `next`. What the initial constraints say of it stays true for ever, so a safety
//! constraint that says only that is dropped, and a bit with one possible value is replaced by that value.
//! The result is the same game on every state whose constants are as the initial constraints allow.
//!
//! The rewritten game also has its [monitors] set apart.

use rustc_hash::FxHashMap;
use synth_bdd::{Bdd, Encoding, Relation, Time, Var};
use synth_spec::{Kind, Player, VarId};

use crate::arena::Arena;
use crate::game::{Constants, Game};
use crate::monitors;

/// A game in which the variables that never change have no next value.
pub(crate) struct Held {
    pub(crate) game: Game,
    /// The conjuncts of its ρs, unclustered.
    pub(crate) rho_s: Vec<Bdd>,
}

/// Rewrites `game`, which is the whole specification's.
pub(crate) fn hold(arena: &Arena, game: Game) -> Held {
    let encoding @ Encoding { spec, layout, manager, .. } = &arena.encoding;
    let players = [Player::Environment, Player::System];
    let rho = players.map(|player| arena.conjuncts(player, Kind::Safety, |_| true));
    let theta = &game.theta_e & &game.theta_s;
    let mut variables = unchanging(encoding, Player::Environment, &theta, &rho[0]);
    variables.extend(unchanging(encoding, Player::System, &theta, &rho[1]));
    variables.sort_unstable();
    let bits = Vec::from_iter(variables.iter().flat_map(|&id| layout.bits(id)).map(Var::current));
    let cube = manager.cube(bits.iter().copied());
    let all = spec.variable_ids().flat_map(|id| layout.bits(id)).map(Var::current);
    let changing = manager.cube(all).exists(&cube);
    let initial = theta.exists(&changing);
    let only_value = |&var: &Var| match [!manager.var(var), manager.var(var)]
        .map(|it| initial.intersects(&it))
    {
        [can_be_false, can_be_true] if can_be_false != can_be_true => Some((var, can_be_true)),
        _ => None,
    };
    let known = manager.minterm(Vec::from_iter(bits.iter().filter_map(only_value)));
    let constants = Constants { cube, changing, known, initial };
    let [rho_e, rho_s] = rho.map(|conjuncts| {
        let held = conjuncts.iter().map(|conjunct| constants.substituted(conjunct));
        Vec::from_iter(held.filter(|conjunct| !constants.initial.is_subset(conjunct)))
    });
    let [inputs, chosen] =
        players.map(|it| encoding.cube(it, Time::Next).exists(&constants.cube.primed()));
    let substituted = |all: &[Bdd]| all.iter().map(|f| constants.substituted(f)).collect();
    let game = Game {
        rho_e: Relation::new(rho_e, &inputs),
        rho_s: Relation::new(rho_s.clone(), &chosen),
        j_e: substituted(&game.j_e),
        j_s: substituted(&game.j_s),
        constants: Some(constants),
        monitors: monitors::find(encoding, &rho_s, &chosen),
        ..game
    };
    Held { game, rho_s }
}

/// The variables of `player` that must keep every value that `theta` lets them start with, by the
/// `conjuncts` that read no other variable.
fn unchanging(encoding: &Encoding, player: Player, theta: &Bdd, conjuncts: &[Bdd]) -> Vec<VarId> {
    let Encoding { spec, layout, manager, .. } = encoding;
    let owner = layout.variables();
    let mut own: FxHashMap<VarId, Vec<Bdd>> = FxHashMap::default();
    for conjunct in conjuncts {
        let mut read = Vec::from_iter(conjunct.support().iter().map(|var| owner[var.bit()]));
        read.dedup();
        if let [only] = read[..] {
            own.entry(only).or_default().push(conjunct.clone());
        }
    }
    let keeps_its_value = |id: &VarId| {
        let Some(own) = own.remove(id) else { return false };
        let steps = manager.all(own) & encoding.in_domain(*id, Time::Current);
        let changes = |bit| manager.var(Var::current(bit)) ^ manager.var(Var::next(bit));
        layout.bits(*id).all(|bit| !theta.intersects(&(&steps & changes(bit))))
    };
    let owned = spec.variable_ids().filter(|&id| spec.variable(id).player() == player);
    owned.filter(keeps_its_value).collect()
}
