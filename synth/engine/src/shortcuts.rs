//! The quickest way to a verdict on the GR(1) game.
//!
//! Many justice guarantees are safety properties in disguise. `absence(p)` remembers in `broken` that `p`
//! has held, and asks for `GF !broken`. Such a goal is *final*: once false, it is never true again, so the
//! states that fail it are a [trap](crate::traps). Final goals need no fixed points of their own.

use synth_bdd::{Bdd, Encoding, Var};
use synth_spec::{Role, VarId};

use crate::game::{Game, Start};
use crate::{Heuristics, Options, Stats, gr1};

/// The work after which other threads join in. Below it, starting them costs more than they save.
pub(crate) const WORK_ALONE: u64 = 250_000;

/// Whether the system wins `game`, which has been [rewritten for its constants](crate::constants).
pub(crate) fn is_realizable(
    encoding: &Encoding,
    mut game: Game,
    options: Options,
    alone: u64,
    stats: &mut Stats,
) -> bool {
    let manager = &encoding.manager;
    monitors_first(encoding, &mut game.j_s);
    let mut solve = |game: &Game, within: Bdd| {
        let can_share = options.heuristics == Heuristics::ALL && game.existentials.is_empty();
        if can_share && manager.may_share() && game.j_s.len() > 1 {
            return gr1::team::is_realizable(encoding, game, &within, alone, stats);
        }
        let start = Start { z: Some(within), ..Start::default() };
        gr1::solve(game, options, &start, false, stats).realizable
    };
    let is_final = |goal: &Bdd| game.joint_pre(goal, &!goal).is_false();
    let (finals, others): (Vec<Bdd>, Vec<Bdd>) = game.j_s.iter().cloned().partition(is_final);
    let unbroken = manager.all(finals);
    if unbroken.is_true() || !game.existentials.is_empty() {
        return solve(&game, game.states.clone());
    }

    // A system that can keep the final goals true for ever has won.
    let others = if others.is_empty() { vec![manager.constant(true)] } else { others };
    let game = Game { j_s: others, ..game };
    if solve(&game, &game.states & &unbroken) {
        return true;
    }
    // It may also win by breaking one and then blocking an assumption. `GF a ∧ GF b` is `GF (a ∧ b)` if
    // `a` is final, so this is the exact game.
    let game = Game { j_s: game.j_s.iter().map(|goal| goal & &unbroken).collect(), ..game };
    solve(&game, game.states.clone())
}

/// Puts first the goals that read a monitor, such as those of patterns and triggers. They are the likeliest
/// to make Z smaller, and every goal that was solved before that must be solved again.
fn monitors_first(encoding: &Encoding, goals: &mut [Bdd]) {
    let Encoding { spec, layout, manager, .. } = encoding;
    let is_monitor = |id: &VarId| matches!(spec.variable(*id).role, Role::Auxiliary | Role::Hidden);
    let monitors = spec.variable_ids().filter(is_monitor).flat_map(|id| layout.bits(id));
    let monitors = manager.cube(monitors.map(Var::current));
    goals.sort_by_cached_key(|goal| goal.exists(&monitors) == *goal);
}
