//! Orders the winning states by their distance from each goal.
//!
//! A goal's ranks are growing sets of states, and the controller always moves to the first that it can.
//! That wins because of what holds in each state that is new in a rank: it meets the goal, or the system
//! can force an earlier rank, or it lies in a run of ranks that all make one assumption false and which
//! the system need never leave upward.

use synth_bdd::{Bdd, Relation, Time};
use synth_spec::Player;

use super::Context;
use crate::game::{Game, fixed_point};
use crate::gr1::{Round, Solution};

/// `possible` holds every state that a winning controller can reach.
pub(super) fn of_each_goal(
    context: &Context,
    game: &Game,
    solution: Solution,
    possible: &Bdd,
) -> Vec<Vec<Bdd>> {
    let Solution { z, memory, .. } = solution;
    let friendly =
        game.manager.attempt(context.allowance, || friendly(context, game, &z, possible));
    let mut friendly = friendly.flatten().unwrap_or_default().into_iter();
    let of_goal = |(goal, rounds): (&Bdd, Vec<Round>)| {
        let stored = rounds.into_iter().flat_map(|round| round.ranks);
        let preferred = friendly.next().unwrap_or_default();
        growing(preferred.into_iter().chain([goal & &z]).chain(stored))
    };
    game.j_s.iter().zip(memory).map(of_goal).collect()
}

/// The unions of ever more of `sets`, without those that add no state.
fn growing(sets: impl Iterator<Item = Bdd>) -> Vec<Bdd> {
    let mut ranks: Vec<Bdd> = Vec::new();
    for set in sets {
        let rank = ranks.last().map_or(set.clone(), |last| last | &set);
        if ranks.last() != Some(&rank) {
            ranks.push(rank);
        }
    }
    ranks
}

/// Ranks to put before the stored ones, if the system can make an assumption fail.
///
/// The solver counts a state from which the system can block the environment as good as the goal, so its
/// ranks may lead there. These ranks hold only states from which the goal itself stays within reach,
/// after Majumdar, Piterman and Schmuck's environmentally-friendly synthesis.
fn friendly(context: &Context, game: &Game, z: &Bdd, possible: &Bdd) -> Option<Vec<Vec<Bdd>>> {
    let endless = fixed_point(z.clone(), |states| game.joint_pre(states, states));
    // After an input that has no answer in `endless`, the environment gets stuck whatever the system does.
    let clusters = game.rho_e.clusters().cloned().chain([game.answerable(&endless)]);
    let inputs = context.encoding.cube(Player::Environment, Time::Next);
    let open = Game { rho_e: Relation::new(clusters, &inputs), ..game.clone() };

    let can_stall = open.joint_pre(&(z & !&endless), &endless).intersects(possible)
        || (&game.theta_e & &game.theta_s & z & !&endless).intersects(
            &(&game.theta_s & &endless)
                .exists(&context.encoding.cube(Player::System, Time::Current)),
        );
    let can_block = |assumption: &Bdd| {
        fixed_point(&endless & !assumption, |x| open.sys_pre(x, x)).intersects(possible)
    };
    (can_stall || game.j_e.iter().any(can_block))
        .then(|| game.j_s.iter().map(|goal| toward(&open, goal, &endless)).collect())
}

fn toward(game: &Game, goal: &Bdd, within: &Bdd) -> Vec<Bdd> {
    let mut ranks = Vec::new();
    fixed_point(goal & within, |y| {
        let mut y = fixed_point(y.clone(), |y| {
            ranks.push(y.clone());
            y | game.sys_pre(y, within)
        });
        for assumption in &game.j_e {
            let steps = waiting(game, &y, within & !assumption & !&y);
            y = steps.last().unwrap_or(&y).clone();
            ranks.extend(steps);
        }
        y
    });
    ranks
}

/// The greatest part of `candidates` in which the system can stay until `target`, and from which the
/// players together can get there, in growing sets by distance.
fn waiting(game: &Game, target: &Bdd, candidates: Bdd) -> Vec<Bdd> {
    let mut steps = Vec::new();
    fixed_point(candidates, |x| {
        let staying = fixed_point(x.clone(), |x| game.sys_pre(&(target | x), x));
        steps.clear();
        let leading_there = fixed_point(target.clone(), |near| {
            steps.push(near.clone());
            near | game.joint_pre(near, &staying)
        });
        leading_there & !target
    });
    steps
}
