//! The GR(1) game: Algorithm 1 of Firman, Maoz and Ringert, with their three heuristics.
//!
//! `W = νZ. ⋂j μY. ⋃i νX. (Js_j ∧ ◇Z) ∨ ◇Y ∨ (¬Je_i ∧ ◇X)`
//!
//! Every iterate is kept inside Z, which changes no fixed point since the winning states are closed under
//! winning moves. Unless the options say `plain`, our shortcuts apply, marked `tuned` below. Each leaves
//! an iteration of Y monotone in Z, which is all that recycling needs.

pub(crate) mod team;

use synth_bdd::Bdd;

use crate::existential::Filter;
use crate::game::{Game, Start, fixed_point};
use crate::{Heuristics, Options, Stats};

pub(crate) struct Solution {
    pub(crate) realizable: bool,
    /// The system's winning states; a superset if early detection of unrealizability ended the run.
    pub(crate) z: Bdd,
    /// Z after each justice guarantee that the first iteration reached.
    pub(crate) first_iteration: Vec<Bdd>,
    /// For each justice guarantee `j` and each iteration `cy` of Y, what it stored.
    pub(crate) memory: Vec<Vec<Round>>,
}

/// One iteration of Y.
#[derive(Clone, Default)]
pub(crate) struct Round {
    /// Sets that are ever further from the goal, and whose union is `Y[j][cy]`. Each is one of `x`, or the
    /// system can force from it a visit to the goal or to the set before.
    pub(crate) ranks: Vec<Bdd>,
    /// `X[j][i][cy]`: here the system can wait, while assumption `i` is false, for a nearer set.
    x: Vec<Bdd>,
}

/// The part of a game that does not depend on its goals.
pub(crate) struct Blocking {
    /// The states from which the system can keep its safety guarantees; a superset if the game is lost.
    pub(crate) safe: Bdd,
    /// Those from which it can also make an assumption fail. They are in the Y of every goal.
    pub(crate) states: Bdd,
    /// How it does so.
    pub(crate) memory: Vec<Round>,
}

/// Solves the game. With `remember`, the memory of a realizable one is whole and gives a strategy.
pub(crate) fn solve(
    game: &Game,
    options: Options,
    start: &Start,
    remember: bool,
    stats: &mut Stats,
) -> Solution {
    Run::new(game, options, start, remember, stats).solve()
}

/// Plays the game `within` some states for the goal `false`, which is won only by blocking an assumption.
pub(crate) fn blocking(
    game: &Game,
    options: Options,
    within: Bdd,
    remember: bool,
    stats: &mut Stats,
) -> Blocking {
    let nothing = game.manager.constant(false);
    let (game, start) = (Game { j_s: vec![nothing.clone()], ..game.clone() }, Start::default());
    let mut run = Run::new(&game, options, &start, remember, stats);
    let safe = run.safety_game(within);
    game.manager.announce("solving: blocking the assumptions");
    let states = if run.is_lost(&safe) { nothing } else { run.y_fixed_point(0, &safe) };
    Blocking { safe, states, memory: run.memory.concat() }
}

/// The states from which the system can make an assumption fail.
pub(crate) fn blocking_states(game: &Game) -> Bdd {
    let mut options = Options::default();
    options.heuristics.eun = false;
    blocking(game, options, game.states.clone(), false, &mut Stats::default()).states
}

struct Run<'a> {
    game: &'a Game,
    heuristics: Heuristics,
    tuned: bool,
    remember: bool,
    start: &'a Start,
    stats: &'a mut Stats,
    memory: Vec<Vec<Round>>,
    first_iteration: Vec<Bdd>,
    /// For each justice guarantee, whether its Y has been computed before.
    visited: Vec<bool>,
    /// The states that matter. No move leads from one of them to another state of Z, unless that one is won
    /// by blocking. So a fixed point may stop once it has stopped changing on them.
    care: Bdd,
    /// Goals that the system is known to reach from all of Z. A Y that holds one of them is all of Z.
    reachable: Vec<Bdd>,
}

impl<'a> Run<'a> {
    fn new(
        game: &'a Game,
        options: Options,
        start: &'a Start,
        remember: bool,
        stats: &'a mut Stats,
    ) -> Self {
        Self {
            game,
            heuristics: options.heuristics,
            tuned: !options.plain,
            remember,
            start,
            stats,
            memory: game.j_s.iter().map(|_| Vec::new()).collect(),
            first_iteration: Vec::new(),
            visited: vec![false; game.j_s.len()],
            care: game.possible(),
            reachable: Vec::new(),
        }
    }

    fn solve(mut self) -> Solution {
        let z = self.z_fixed_point();
        let Self { game, memory, first_iteration, .. } = self;
        let realizable = game.sys_wins_all_initial(&z);
        Solution { realizable, z, first_iteration, memory }
    }

    fn z_fixed_point(&mut self) -> Bdd {
        let game = self.game;
        let goals = game.j_s.len();
        let existentials = Filter::new(game, blocking_states);
        let mut z = self.start.z.as_ref().unwrap_or(&game.states).clone();
        if self.tuned {
            z = self.safety_game(z);
            if self.is_lost(&z) {
                return z;
            }
        }
        // How many justice guarantees in a row have left Z as it was.
        let mut unchanged = 0;
        for iteration in 1.. {
            self.stats.z_iterations += 1;
            for j in if iteration == 1 { self.start.goal } else { 0 }..goals {
                game.manager
                    .announce(format_args!("solving: pass {iteration}, goal {} of {goals}", j + 1));
                let y = self.y_fixed_point(j, &z);
                let left = existentials.apply(game, y.clone());
                if self.covers(&left, &z) {
                    unchanged += 1;
                } else {
                    z = if self.tuned { self.safety_game(left) } else { left };
                    // Tuned: the way to the goal never leaves Y, so the goal keeps a Z that is all of Y.
                    unchanged = usize::from(self.tuned && z == y);
                }
                if iteration == 1 {
                    self.first_iteration.push(z.clone());
                }
                if self.is_lost(&z) || (self.heuristics.efp && unchanged >= goals) {
                    return z;
                }
            }
            if unchanged >= goals {
                break;
            }
        }
        z
    }

    /// Whether `a` holds all the states of `b` that matter.
    fn covers(&self, a: &Bdd, b: &Bdd) -> bool {
        a == b || !b.intersects_within(&!a, &self.care)
    }

    /// Early detection of unrealizability: Z only shrinks, so a lost first input stays lost.
    fn is_lost(&self, z: &Bdd) -> bool {
        self.heuristics.eun && !self.game.sys_wins_all_initial(z)
    }

    /// Tuned: drops the states from which the system cannot even stay in Z, at one step an iteration.
    fn safety_game(&mut self, z: Bdd) -> Bdd {
        self.game.manager.announce("solving: the safety game");
        fixed_point(z, |z| {
            self.stats.attractor_iterations += 1;
            if self.is_lost(z) { z.clone() } else { self.game.sys_pre(z, z) }
        })
    }

    fn y_fixed_point(&mut self, j: usize, z: &Bdd) -> Bdd {
        self.stats.justice_iterations += 1;
        let game = self.game;
        // After the safety game, ◇Z holds throughout Z.
        let goal = &game.j_s[j] & if self.tuned { z.clone() } else { game.sys_pre(z, z) };
        let previous = std::mem::take(&mut self.memory[j]);
        let is_first_visit = !std::mem::replace(&mut self.visited[j], true);
        let mut y = self.start.y.as_ref().map_or(game.manager.constant(false), |y| y & z);
        for cy in 0.. {
            self.stats.y_iterations += 1;
            let recycled = previous.get(cy).filter(|_| self.heuristics.fpr);
            let (round, next) = self.y_iteration(&goal, &y, z, recycled);
            let reached = self.covers(&y, &next);
            // Tuned: Y cannot outgrow Z, so no further iteration need confirm it.
            let whole = self.tuned && self.covers(&next, z);
            // Tuned: most games need one iteration of Z, and the stored sets make sifting slow.
            if self.remember || (self.heuristics.fpr && !(self.tuned && is_first_visit)) {
                self.memory[j].push(round);
            }
            y = next;
            if reached || whole {
                break;
            }
        }
        y
    }

    fn y_iteration(
        &mut self,
        goal: &Bdd,
        y_before: &Bdd,
        z: &Bdd,
        recycled: Option<&Round>,
    ) -> (Round, Bdd) {
        let game = self.game;
        let mut round = Round::default();
        let mut y = goal | y_before;
        if self.tuned {
            y = self.attractor(y, z, &mut round.ranks);
        } else {
            y |= game.sys_pre(y_before, z);
            round.ranks.push(y.clone());
        }
        let mut start = y.clone();
        for (i, assumption) in game.j_e.iter().enumerate() {
            let above = recycled.map_or(z.clone(), |round| &round.x[i] & z);
            let x = self.x_fixed_point(&start, assumption, above);
            if !self.tuned {
                y |= &x;
                round.ranks.push(x.clone());
            } else if !self.covers(&start, &x) {
                // Tuned: the next assumption may wait for what this one has added, and for all that leads there.
                y = self.attractor(x.clone(), z, &mut round.ranks);
                start = y.clone();
            }
            round.x.push(x);
        }
        (round, y)
    }

    /// Tuned: takes every step that needs no assumption before the next X is computed. A step of an X costs
    /// as much, and gains far less. This also puts the states from which the goal can be forced in earlier
    /// `ranks` than those that wait for, or block, the environment.
    fn attractor(&mut self, mut target: Bdd, z: &Bdd, ranks: &mut Vec<Bdd>) -> Bdd {
        loop {
            ranks.extend(self.remember.then(|| target.clone()));
            if self.covers(&target, z) {
                return target;
            }
            if !self.reachable.is_empty() {
                let (open, missing) = (z & &self.care, !&target);
                if self.reachable.iter().any(|goal| !goal.intersects_within(&missing, &open)) {
                    return z.clone();
                }
            }
            self.stats.attractor_iterations += 1;
            let next = self.game.forces(&target).ite(z, &target);
            if self.covers(&target, &next) {
                return target;
            }
            target = next;
        }
    }

    /// `νX. start ∨ (¬assumption ∧ ◇X)`, from a set `above` it.
    fn x_fixed_point(&mut self, start: &Bdd, assumption: &Bdd, above: Bdd) -> Bdd {
        if !self.tuned {
            return fixed_point(above.clone(), |x| {
                self.stats.x_iterations += 1;
                start | self.game.sys_pre(x, &(&above & !assumption))
            });
        }
        // Tuned: only the states that may wait are in question, and often there are none.
        let mut x = start | (above & !assumption);
        while !self.covers(start, &x) {
            self.stats.x_iterations += 1;
            let next = self.game.forces(&x).ite(&x, start);
            if self.covers(&next, &x) {
                return x;
            }
            x = next;
        }
        start.clone()
    }
}
