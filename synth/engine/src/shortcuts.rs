//! The quickest ways through the GR(1) game.
//!
//! The states from which the system can block an assumption are won whatever the goal. They are found once,
//! and every Y starts from them. If they answer every first input, the verdict needs no goal at all.
//!
//! Many justice guarantees are safety properties in disguise. `absence(p)` remembers in `broken` that `p`
//! has held, and asks for `GF !broken`. Such a goal is *final*: once false, it is never true again, so the
//! states that fail it are a [trap](crate::traps). Final goals need no fixed points of their own.

use synth_bdd::{Bdd, Encoding, Var};
use synth_spec::{Role, VarId};

use crate::game::{Game, Start};
use crate::gr1::{self, Blocking, Round, Solution};
use crate::{Heuristics, Options, Stats};

/// Whether the system wins `game`, which has been [rewritten for its constants](crate::constants).
pub(crate) fn is_realizable(
    encoding: &Encoding,
    mut game: Game,
    options: Options,
    alone: u64,
    stats: &mut Stats,
) -> bool {
    let manager = &encoding.manager;
    game.j_s = monitors_first(encoding, &game.j_s).into_iter().map(|(_, goal)| goal).collect();
    let mut solve = |game: &Game, within: Bdd| {
        let (start, _) = start_within(game, within, options, false, stats);
        if start.y.as_ref().is_some_and(|blocking| game.sys_wins_all_initial(blocking)) {
            return true;
        }
        if options.heuristics == Heuristics::ALL && game.existentials.is_empty() {
            return gr1::team::is_realizable(game, &start, alone, stats);
        }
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

/// As [`gr1::solve`], for a game that is played `within` some states.
pub(crate) fn solve(
    encoding: &Encoding,
    game: &Game,
    within: Bdd,
    options: Options,
    remember: bool,
) -> Solution {
    let stats = &mut Stats::default();
    let (start, blocking) = start_within(game, within, options, remember, stats);
    let (places, j_s): (Vec<_>, _) = monitors_first(encoding, &game.j_s).into_iter().unzip();
    let mut solution = gr1::solve(&Game { j_s, ..game.clone() }, options, &start, remember, stats);
    let mut memory = vec![blocking; places.len()];
    places.into_iter().zip(solution.memory).for_each(|(j, own)| memory[j].extend(own));
    solution.memory = memory;
    solution
}

/// Where to start a game that is played `within` some states. If several goals would each find the states that
/// block an assumption, they are found here once, with the memory of how to do so.
fn start_within(
    game: &Game,
    within: Bdd,
    options: Options,
    remember: bool,
    stats: &mut Stats,
) -> (Start, Vec<Round>) {
    let has_assumptions = game.j_e.iter().any(|assumption| !assumption.is_true());
    if options.plain || !has_assumptions || game.j_s.len() <= 1 || !game.existentials.is_empty() {
        return (Start { z: Some(within), ..Start::default() }, Vec::new());
    }
    let Blocking { safe, states, memory } = gr1::blocking(game, options, within, remember, stats);
    (Start { z: Some(safe), y: Some(states), goal: 0 }, memory)
}

/// Puts first the goals that read a monitor, such as those of patterns and triggers. They are the likeliest
/// to make Z smaller, and every goal that was solved before that must be solved again. Each goal comes with
/// its old place.
fn monitors_first(encoding: &Encoding, goals: &[Bdd]) -> Vec<(usize, Bdd)> {
    let Encoding { spec, layout, manager, .. } = encoding;
    let is_monitor = |id: &VarId| matches!(spec.variable(*id).role, Role::Auxiliary | Role::Hidden);
    let monitors = spec.variable_ids().filter(is_monitor).flat_map(|id| layout.bits(id));
    let monitors = manager.cube(monitors.map(Var::current));
    let mut goals = Vec::from_iter(goals.iter().cloned().enumerate());
    goals.sort_by_cached_key(|(_, goal)| goal.exists(&monitors) == *goal);
    goals
}
