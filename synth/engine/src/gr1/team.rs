//! Algorithm 1 on several threads, for a verdict alone.
//!
//! The Y of one justice guarantee depends on nothing but Z. So each thread, in a manager of its own, takes a
//! guarantee from a shared board and computes its Y. If Y is smaller than Z, it becomes the new Z for all.
//! The game is won once every guarantee has kept the same Z. The greatest fixed point does not depend on
//! the order of these steps, so neither does the verdict; the counts of iterations do.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use synth_bdd::{Bdd, Diagram, Encoding, Relation, Time};
use synth_spec::Player;

use super::Run;
use crate::game::{Constants, Game, Monitors, Start};
use crate::{Options, Stats};

/// Whether the system wins `game` from `start`. The game has been rewritten for its constants.
/// No other thread is started before this one has done `alone` units of work.
pub(crate) fn is_realizable(
    encoding: &Encoding,
    game: &Game,
    start: &Start,
    alone: u64,
    stats: &mut Stats,
) -> bool {
    let goals = game.j_s.len();
    let team = Team::default();
    team.board().goals = vec![Goal::default(); goals];
    let manager = &game.manager;
    let realizable = manager.attempt(alone, || team.work(game, start)).or_else(|| {
        team.release_goals();
        let spec = encoding.spec;
        manager.race(
            || team.work(game, start),
            &pack(game, start),
            |manager, lists| {
                let (game, start) = unpack(&Encoding::new(manager, spec), lists);
                team.work(&game, &start)
            },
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
            let y = run.y_fixed_point(j, &local.z);
            let kept = game.agree(&local.z, &y).then_some(local.version);
            if kept.is_none() {
                // Another thread may have found the same in the meantime.
                self.catch_up(&mut local);
                if game.can_occur(&(&local.z & !&y)) {
                    local.z &= y;
                    if !self.publish(&mut run, &mut local) {
                        return false;
                    }
                }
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

/// The functions that another manager needs for [`unpack`].
fn pack(game: &Game, start: &Start) -> Vec<Vec<Bdd>> {
    let Game { states, theta_e, theta_s, outputs, .. } = game;
    let constants =
        game.constants.iter().flat_map(|it| [&it.cube, &it.changing, &it.known, &it.initial]);
    let single = [states, theta_e, theta_s, outputs].into_iter().chain(constants);
    vec![
        single.cloned().collect(),
        game.rho_e.clusters().cloned().collect(),
        game.rho_s.clusters().cloned().collect(),
        game.j_e.clone(),
        game.j_s.clone(),
        game.monitors.iter().flat_map(|it| it.updates.clusters()).cloned().collect(),
        game.monitors.iter().flat_map(|it| it.others.clusters()).cloned().collect(),
        game.monitors.iter().map(|it| it.cube.clone()).collect(),
        Vec::from_iter(start.z.clone()),
        Vec::from_iter(start.y.clone()),
    ]
}

fn unpack(encoding: &Encoding, lists: Vec<Vec<Bdd>>) -> (Game, Start) {
    const PACKED: &str = "`pack` has listed these";
    let [single, rho_e, rho_s, j_e, j_s, updates, others, monitored, mut z, mut y] =
        lists.try_into().expect(PACKED);
    let [states, theta_e, theta_s, outputs, cube, changing, known, initial] =
        single.try_into().expect(PACKED);
    let relation = |clusters, player| Relation::new(clusters, &encoding.cube(player, Time::Next));
    let game = Game {
        manager: encoding.manager.clone(),
        states,
        theta_e,
        theta_s,
        rho_e: relation(rho_e, Player::Environment),
        rho_s: relation(rho_s, Player::System),
        j_e,
        j_s,
        existentials: Vec::new(),
        outputs,
        any_start: encoding.spec.any_start,
        monitors: monitored
            .first()
            .map(|cube| Monitors::new(encoding, cube.clone(), updates, others)),
        constants: Some(Constants { cube, changing, known, initial }),
    };
    (game, Start { z: z.pop(), y: y.pop(), goal: 0 })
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
