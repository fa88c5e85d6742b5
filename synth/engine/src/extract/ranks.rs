//! Orders the winning states by their distance from each goal.
//!
//! A goal's ranks are growing sets of states, and the controller always moves to the first that it can.
//! That wins because of what holds in each state that is new in a rank: it meets the goal, or the system
//! can force an earlier rank, or it lies in a run of ranks that all make one assumption false and which
//! the system need never leave upward.
//!
//! The ranks of the [`Lasting`] games come before those of the game itself.

use synth_bdd::{Bdd, Relation, Time};
use synth_spec::Player;

use super::Context;
use super::lasting::Lasting;
use crate::allowance::Allowance;
use crate::game::{Game, fixed_point};
use crate::gr1::Solution;
use crate::objective::Objective;
use crate::traps;

pub(super) struct Ranks {
    pub(super) of_each_goal: Vec<Vec<Bdd>>,
    /// What the first state should be in for the assumptions' sake, most important first.
    pub(super) starts: Vec<Bdd>,
}

impl Ranks {
    /// `possible` holds every state that a winning controller can reach.
    pub(super) fn new(
        context: &Context,
        objective: &Objective,
        solution: Solution,
        possible: &Bdd,
    ) -> Self {
        let game = &objective.game;
        let recovers = objective.reports.iter().any(|report| report.watched.is_none());
        let Lasting { solutions, mut starts } = Lasting::new(context, game, &solution.z, possible);
        let mut sets = vec![Vec::new(); game.j_s.len()];
        // Once some winning states answer every first input, the rest are only for runs that end or recover.
        let mut goes_on = true;
        let end = game.manager.work() + context.allowance.whole();
        for Solution { realizable, z, memory, .. } in solutions.into_iter().rev().chain([solution])
        {
            if goes_on {
                starts.extend(add_friendly(context, game, &z, possible, end, &mut sets));
            }
            goes_on &= recovers || !realizable;
            for ((goal, rounds), sets) in game.j_s.iter().zip(memory).zip(&mut sets) {
                sets.push(goal & &z);
                sets.extend(rounds.into_iter().flat_map(|round| round.ranks));
            }
        }
        let of_each_goal = sets.into_iter().map(|sets| growing(sets.into_iter())).collect();
        Self { of_each_goal, starts }
    }
}

/// Adds each goal's [`Friendly`] ranks within `z` to its `sets`. If there are such ranks, and all were found,
/// it gives the states from which no goal needs an assumption blocked. The manager's work may go up to `end`.
fn add_friendly(
    context: &Context,
    game: &Game,
    z: &Bdd,
    possible: &Bdd,
    end: u64,
    sets: &mut [Vec<Bdd>],
) -> Option<Bdd> {
    // Each of `count` searches may take twice its even share of what is left.
    let share = |count: usize| end.saturating_sub(game.manager.work()) / count.div_ceil(2) as u64;
    let found = game.manager.attempt(share(4), || Friendly::new(context, game, z, possible));
    let friendly = found.unwrap_or_else(|| {
        (context.allowance != Allowance::NONE)
            .then(|| Friendly { game: game.clone(), within: z.clone() })
    })?;
    let mut reaching = Some(&game.theta_e & &game.theta_s);
    for (j, (goal, sets)) in game.j_s.iter().zip(sets).enumerate() {
        let toward = || friendly.toward(goal, sets);
        let states = game.manager.attempt(share(game.j_s.len() - j), toward);
        reaching = reaching.zip(states).map(|(all, states)| all & states);
    }
    reaching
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

/// The game for the ranks that come before the stored ones, if the system can make an assumption fail.
///
/// The solver counts a state from which the system can block the environment as good as the goal, so its
/// ranks may lead there. These ranks hold only states from which the goal itself stays within reach,
/// after Majumdar, Piterman and Schmuck's environmentally-friendly synthesis.
struct Friendly {
    game: Game,
    within: Bdd,
}

impl Friendly {
    fn new(context: &Context, game: &Game, z: &Bdd, possible: &Bdd) -> Option<Self> {
        let endless = traps::endless(game, z.clone());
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
            .then_some(Self { game: open, within: endless })
    }

    /// Adds the `ranks` from which `goal` can be forced, then those that wait for the environment, and gives
    /// their states. Any first few of them are right without the rest, so this may be interrupted.
    fn toward(&self, goal: &Bdd, ranks: &mut Vec<Bdd>) -> Bdd {
        let Self { game, within } = self;
        let attractor = |target: Bdd, ranks: &mut Vec<Bdd>| {
            fixed_point(target, |y| {
                ranks.push(y.clone());
                y | game.sys_pre(y, within)
            })
        };
        let forced = attractor(goal & within, ranks);
        let mut wait_for = |y: Bdd, assumption: &Bdd| {
            let steps = waiting(game, &y, within & !assumption & !&y);
            let further = steps.last().filter(|&last| *last != y).cloned();
            ranks.extend(steps);
            further.map_or(y, |further| attractor(further, ranks))
        };
        fixed_point(forced, |y| game.j_e.iter().fold(y.clone(), &mut wait_for))
    }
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
