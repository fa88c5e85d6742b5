//! Constraints that rule out nothing which the others allow.

use synth_bdd::{Bdd, Time};
use synth_spec::{Constraint, ElementId, ElementKind, Kind, Player, Role, VarId};

use super::Finding;
use super::parts::Parts;
use super::runs::{all_justice, fair, initial, reachable};
use super::search::{minimize, union, without};
use crate::game::Game;

/// Adds a finding for each redundant element. Each is judged without those found before it, so all of
/// them can be deleted together. `states` are the reachable ones.
pub(super) fn find(parts: &Parts, states: &Bdd, findings: &mut Vec<Finding>) {
    let mut kept = union(&parts.assumptions, &parts.guarantees);
    let spec = parts.spec();
    // A rule about what the tasks do is there to be proven of them, even if they keep it anyway.
    let is_of_tasks = |id: ElementId| {
        let is_theirs = |&it: &VarId| spec.variable(it).role == Role::Auxiliary;
        spec.task(id).is_some() || spec.has_tasks() && parts.reads(id).iter().any(is_theirs)
    };
    let can_be_deleted =
        |&id: &ElementId| !parts.is_existential(id) && !spec.is_from_wiring(id) && !is_of_tasks(id);
    for element in kept.clone().into_iter().rev().filter(can_be_deleted) {
        parts
            .manager()
            .announce(format_args!("checking whether {} is redundant", spec.element(element).name));
        let others = without(&kept, &[element]);
        // A first step outside `states` would have to break the element, so they serve for the others.
        if !follows(parts, element, &others, |_| states.clone()) {
            continue;
        }
        let anywhere =
            |kept: &[ElementId]| follows(parts, element, kept, |game| game.states.clone());
        let reached = |kept: &[ElementId]| {
            follows(parts, element, kept, |game| reachable(parts.encoding(), game))
        };
        let by = match anywhere(&others) {
            true => minimize(&[], &others, &mut { anywhere }),
            false => minimize(&[], &others, &mut { reached }),
        };
        if by.iter().any(|&id| spec.task(id).is_some()) {
            continue;
        }
        // A parameterised constraint cannot lose one instance, such as `i = j`, or the mirror of another.
        let span = spec.element(element).span;
        let is_sibling = |&id: &ElementId| spec.element(id).span == span;
        if !(others.iter().any(is_sibling) && by.iter().all(is_sibling)) {
            findings.push(Finding::Redundant { element, by });
        }
        kept = others;
    }
}

/// Whether `element` holds on every run that keeps `others` and stays among the `states` of their game.
fn follows(
    parts: &Parts,
    element: ElementId,
    others: &[ElementId],
    states: impl Fn(&Game) -> Bdd,
) -> bool {
    let is_assumption = parts.spec().element(element).kind == ElementKind::Assumption;
    let player = if is_assumption { Player::Environment } else { Player::System };
    let own = |kind| -> Vec<Bdd> {
        let own = parts.arena.constraints(player, kind).filter(|(c, _)| c.element == element);
        own.map(|(_, conjuncts)| parts.manager().all(conjuncts.to_vec())).collect()
    };
    // Variables that only this guarantee reads are free for the system to choose.
    let broken = |kind, time| {
        !parts.manager().all(own(kind)).exists(&private_bits(parts, element, player, time))
    };
    let game_of =
        |include: &dyn Fn(&Constraint) -> bool| Game::of_constraints(&parts.arena, include);

    let game = game_of(&|c| parts.binds(others, c));
    let start = if is_assumption { game.theta_e.clone() } else { initial(&game) };
    if start.intersects(&broken(Kind::Initial, Time::Current)) {
        return false;
    }
    let step = broken(Kind::Safety, Time::Next);
    if !step.is_false() {
        let step = if is_assumption { step } else { game.rho_s.product(&step) };
        if game.rho_e.product(&step).intersects(&states(&game)) {
            return false;
        }
    }
    let goals = own(Kind::Justice);
    if goals.is_empty() {
        return true;
    }
    let game =
        game_of(&|c| parts.binds(others, c) || (c.element == element && c.kind != Kind::Justice));
    // A justice guarantee holds only under the assumptions, and so cannot vouch for one.
    let justice = if is_assumption { game.j_e.clone() } else { all_justice(&game) };
    let states = states(&game);
    goals.iter().all(|goal| fair(&game, &(&states & !goal), &justice).is_false())
}

fn private_bits(parts: &Parts, element: ElementId, player: Player, time: Time) -> Bdd {
    let spec = parts.spec();
    let private = parts.reads(element).iter().filter(|&id| {
        let is_shared =
            || spec.element_ids().any(|other| other != element && parts.reads(other).contains(id));
        player == Player::System && spec.variable(*id).role == Role::Hidden && !is_shared()
    });
    let bits = private.flat_map(|&id| parts.encoding().layout.bits(id));
    parts.manager().cube(bits.map(|bit| time.var(bit)))
}
