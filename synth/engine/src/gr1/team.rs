//! Algorithm 1 for a verdict alone, on one thread or several.
//!
//! The Y of one justice guarantee depends on nothing but Z. So each thread, in a manager of its own, takes a
//! guarantee from a shared board and computes its Y. If Y is smaller than Z, it becomes the new Z for all.
//! The game is won once every guarantee has kept the same Z. The greatest fixed point does not depend on
//! the order of these steps, so neither does the verdict; the counts of iterations do.
//!
//! A verdict needs Z only where a play can get to. So a Y that lacks only other states has kept Z, too.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use synth_bdd::{Bdd, Diagram};

use super::Run;
use crate::game::{Game, Start};
use crate::thresholds::REACH_SHARE;
use crate::{Options, Stats};

/// Whether the system wins `game` from `start`. The game has no existential guarantee.
/// No other thread is started before this one has done `alone` units of work.
pub(crate) fn is_realizable(game: &Game, start: &Start, alone: u64, stats: &mut Stats) -> bool {
    let goals = game.j_s.len();
    let team = Team::default();
    team.board().goals = vec![Goal::default(); goals];
    let manager = &game.manager;
    let alone = if goals > 1 && manager.may_share() { alone } else { u64::MAX };
    let realizable = manager.attempt(alone, || team.work(game, start)).or_else(|| {
        team.release_goals();
        let input = (game.clone(), start.clone());
        manager.race_with(
            || team.work(game, start),
            &input,
            |_, (game, start)| team.work(&game, &start),
        )
    });
    // The threads have run out of memory, which may still be enough for one.
    let realizable = realizable.unwrap_or_else(|| {
        team.release_goals();
        team.work(game, start)
    });
    let mut counted = team.board().stats;
    counted.z_iterations = counted.justice_iterations.div_ceil(goals as u64).max(1);
    stats.add(counted);
    realizable
}

#[derive(Default)]
struct Team {
    board: Mutex<Board>,
}

#[derive(Default)]
struct Board {
    /// Z, once some thread has played the safety game in it. It holds an answer to every first input.
    z: Option<Arc<Diagram>>,
    /// How often `z` has been set.
    version: usize,
    goals: Vec<Goal>,
    /// The goal after the one last taken.
    turn: usize,
    stats: Stats,
}

#[derive(Clone, Default)]
struct Goal {
    /// The version of Z that its Y was equal to.
    kept: Option<usize>,
    is_taken: bool,
}

/// A thread's own copy of Z.
struct Local {
    z: Bdd,
    version: usize,
}

impl Team {
    fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Frees the goals of threads that were interrupted. They keep their turn: a goal that took long is
    /// likely to be one that makes Z smaller.
    fn release_goals(&self) {
        let mut board = self.board();
        board.turn = board.goals.iter().position(|goal| goal.is_taken).unwrap_or(board.turn);
        board.goals.iter_mut().for_each(|goal| goal.is_taken = false);
    }

    /// One thread's part. It gives the verdict, whichever thread has done the most for it.
    fn work(&self, game: &Game, start: &Start) -> bool {
        let mut stats = Stats::default();
        let mut run = Run::new(game, Options::default(), start, false, &mut stats);
        let mut local = Local { z: start.z.as_ref().unwrap_or(&game.states).clone(), version: 0 };
        if !self.catch_up(&mut local) && !self.publish(&mut run, &mut local) {
            return false;
        }
        while let Some(j) = self.take() {
            self.catch_up(&mut local);
            game.manager.announce(format_args!("solving: goal {} of {}", j + 1, game.j_s.len()));
            let is_kept = |goal: &Goal| goal.kept == Some(local.version);
            let kept = game.j_s.iter().zip(self.board().goals.clone()).filter(|it| is_kept(&it.1));
            run.reachable = kept.map(|(goal, _)| goal.clone()).collect();
            let began = game.manager.work();
            let y = run.y_fixed_point(j, &local.z);
            let allowance = (game.manager.work() - began) / REACH_SHARE;
            let mut kept = Some(local.version);
            if !run.covers(&y, &local.z) && !run.rules_out(&local.z, &y, allowance) {
                // Another thread may have found the same in the meantime.
                self.catch_up(&mut local);
                if !run.covers(&y, &local.z) {
                    local.z &= &y;
                    if !self.publish(&mut run, &mut local) {
                        return false;
                    }
                }
                // The way to the goal never leaves Y, so the goal keeps a Z that is all of Y.
                kept = run.covers(&local.z, &y).then_some(local.version);
            }
            let mut board = self.board();
            board.goals[j] = Goal { kept: kept.max(board.goals[j].kept), is_taken: false };
            board.stats.add(std::mem::take(run.stats));
        }
        true
    }

    /// A goal that has not kept the present Z. There is none once all have. If other threads have taken
    /// them all, this one joins in rather than wait, since its variable order may be the better one.
    fn take(&self) -> Option<usize> {
        let Board { goals, version, turn, .. } = &mut *self.board();
        let open =
            (*turn..goals.len()).chain(0..*turn).filter(|&j| goals[j].kept != Some(*version));
        let j = open.min_by_key(|&j| goals[j].is_taken)?;
        (goals[j].is_taken, *turn) = (true, j + 1);
        Some(j)
    }

    /// Intersects the thread's Z with the board's, and says whether that was newer.
    fn catch_up(&self, local: &mut Local) -> bool {
        let board = self.board();
        let (z, version) = (board.z.clone(), board.version);
        drop(board);
        let Some(z) = z.filter(|_| version != local.version) else { return false };
        local.z &= &local.z.manager().import(&z)[0];
        local.version = version;
        true
    }

    /// Plays the safety game in the thread's Z, and puts the result on the board, unless the game is lost.
    fn publish(&self, run: &mut Run, local: &mut Local) -> bool {
        loop {
            self.catch_up(local);
            local.z = run.safety_game(local.z.clone());
            if run.is_lost(&local.z) {
                self.board().stats.add(*run.stats);
                return false;
            }
            let z = run.game.manager.export(std::slice::from_ref(&local.z));
            let mut board = self.board();
            if board.version == local.version {
                local.version += 1;
                (board.z, board.version) = (Some(Arc::new(z)), local.version);
                return true;
            }
        }
    }
}

impl Run<'_> {
    /// Tries to show that no play within `z` leaves `y` before it is won by blocking. If so, the states that
    /// lead out of `y` matter no more.
    fn rules_out(&mut self, z: &Bdd, y: &Bdd, allowance: u64) -> bool {
        let game = self.game;
        let search = || {
            let open = self.start.y.as_ref().map_or(z.clone(), |blocking| z & !blocking);
            let mut lost = &open & !y;
            while !lost.intersects_within(&game.theta_e, &game.theta_s) {
                let before = game.joint_pre(&lost, &open);
                if self.covers(&lost, &before) {
                    return Some(&self.care & !lost);
                }
                lost |= before;
            }
            None
        };
        let care = game.manager.attempt(allowance, search).flatten();
        care.map(|care| self.care = care).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_interrupted_goal_is_the_next_to_be_taken() {
        let team = Team::default();
        team.board().goals = vec![Goal::default(); 3];
        team.board().goals[1].is_taken = true;
        team.board().turn = 2;
        team.release_goals();
        let board = team.board();
        assert_eq!(board.turn, 1);
        assert!(board.goals.iter().all(|goal| !goal.is_taken));
    }
}
