//! Well-separation, after Maoz and Ringert (FSE 2016): whether a system that keeps its initial and
//! safety guarantees can force the environment to break an assumption.
//!
//! An input after which the environment must break one whatever the system does is the environment's own
//! mistake. States that only such inputs lead to do not count.

use synth_bdd::{Bdd, Time};
use synth_spec::{ElementId, Player, Role, VarId};

use super::parts::Parts;
use super::runs::{Successors, fair};
use super::search::{minimize, without};
use crate::game::{Game, Start};
use crate::{Options, Stats, gr1};

/// A way for the system to make an assumption fail.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Blocking {
    /// A minimal set of assumptions of which the system can make one fail.
    pub assumptions: Vec<ElementId>,
    /// Whether it can do so in every run, whatever the environment does.
    pub from_start: bool,
    /// Whether the environment is left with no move, and not just kept from a justice assumption.
    pub dead_end: bool,
    /// Values of a reachable state in which it can.
    pub example: Vec<(VarId, i64)>,
}

/// The states from which the system can make an assumption fail: those that win with the goal `false`.
pub(super) fn blocking_states(game: &Game) -> Bdd {
    let mut goal_false = game.clone();
    (goal_false.j_s, goal_false.existentials) = (vec![game.manager.constant(false)], Vec::new());
    let mut options = Options::default();
    options.heuristics.eun = false;
    gr1::solve(&goal_false, options, &Start::default(), false, &mut Stats::default()).z
}

/// Some of the `blocked` states that `game` reaches. `bare` is the same game without its guarantees.
pub(super) fn reached(parts: &Parts, game: &Game, bare: &Game, blocked: &Bdd) -> Bdd {
    if blocked.is_false() {
        return blocked.clone();
    }
    let viable = fair(bare, &bare.states, &bare.j_e);
    let outputs = parts.encoding().cube(Player::System, Time::Current);
    let start = &game.theta_e & bare.theta_s.and_exists(&viable, &outputs) & &game.theta_s;
    let successors = Successors::new(parts.encoding(), game, Some(bare.answerable(&viable)));
    successors.reach(start, Some(blocked)) & blocked
}

/// How the system can make one of the assumptions `among` fail.
pub(super) fn find(parts: &Parts, game: &Game, among: &[ElementId]) -> Option<Blocking> {
    parts.manager().announce("checking well-separation");
    let blocked_by = |kept: &[ElementId]| blocking_states(&parts.assuming(game, kept));
    let reached = reached(parts, game, &parts.bare, &blocked_by(among));
    if reached.is_false() {
        return None;
    }
    let assumptions = minimize(&[], among, &mut |kept| blocked_by(kept).intersects(&reached));

    let game = parts.assuming(game, &assumptions);
    let blocked = blocking_states(&game);
    let stuck = &blocked & !game.rho_e.product(&game.manager.constant(true));
    let (states, witnesses) = match &reached & &stuck {
        witnesses if witnesses.is_false() => (&blocked, &reached & &blocked),
        witnesses => (&stuck, witnesses),
    };
    let from_start = game.sys_wins_all_initial(&blocked);
    let dead_end = game.j_e.iter().all(Bdd::is_true);
    Some(Blocking {
        example: example(parts, &witnesses, states)?,
        assumptions,
        from_start,
        dead_end,
    })
}

/// Enough of the values of one of `witnesses` to put it among `states`, as far as guarantees allow.
fn example(parts: &Parts, witnesses: &Bdd, states: &Bdd) -> Option<Vec<(VarId, i64)>> {
    let (spec, layout) = (parts.spec(), &parts.encoding().layout);
    let state = layout.decode(&witnesses.pick(|_| false)?, Time::Current);
    let all: Vec<VarId> = spec.variable_ids().collect();
    let mut settle = |variables: &[VarId]| {
        (parts.values(variables.iter().copied(), &state, Time::Current) & &parts.bare.states)
            .is_subset(states)
    };
    let hidden: Vec<VarId> =
        all.iter().copied().filter(|&id| spec.variable(id).role == Role::Hidden).collect();
    let needed = minimize(&hidden, &without(&all, &hidden), &mut settle);
    let written = needed.into_iter().filter(|&id| spec.is_written(id));
    Some(written.map(|id| (id, state[id.index()])).collect())
}
