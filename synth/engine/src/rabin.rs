//! The Rabin(1) game: Algorithm 2 of Firman, Maoz and Ringert, with their three heuristics.
//!
//! `W = μZ. ⋃j νY. ⋂i μX. (¬Js_j ∨ □Z) ∧ □Y ∧ (Je_i ∨ □X)`

use synth_bdd::Bdd;

use crate::existential::Filter;
use crate::game::{Game, Start, fixed_point};
use crate::{Heuristics, Options, Stats, gr1};

pub(crate) struct Solution {
    pub(crate) realizable: bool,
    /// The environment's winning states; a subset if early detection of unrealizability ended the run.
    pub(crate) z: Bdd,
    /// Z after each justice guarantee that the first iteration reached.
    pub(crate) first_iteration: Vec<Bdd>,
    /// A cell `cz` for each time that Z grew.
    pub(crate) memory: Vec<Cell>,
}

/// From a state that is first in this cell's `z`, the environment either forces a visit to the `z` of the
/// cell before (for the first cell, a dead end of the system), or starves one justice guarantee while it
/// takes its assumptions in turn.
pub(crate) struct Cell {
    /// `Z[cz]`, which holds all earlier ones.
    pub(crate) z: Bdd,
    /// `X[cz][i][cx]`, growing with `cx`. From the first, the environment forces the cell before, or
    /// assumption `i` holds and it forces `z`. From a later one, it forces the one before.
    /// With none, every new state forces the cell before.
    pub(crate) x: Vec<Vec<Bdd>>,
}

/// Solves the game. With `remember`, and no existential guarantee, the memory gives a counter-strategy.
pub(crate) fn solve(
    game: &Game,
    options: Options,
    start: &Start,
    remember: bool,
    stats: &mut Stats,
) -> Solution {
    let mut run = Run {
        game,
        heuristics: options.heuristics,
        tuned: !options.plain,
        remember,
        start,
        stats,
        recyclable: vec![Vec::new(); game.j_s.len()],
        memory: Vec::new(),
        first_iteration: Vec::new(),
    };
    let z = run.z_fixed_point();
    let Run { memory, first_iteration, .. } = run;
    Solution { realizable: game.sys_wins_all_initial(&!&z), z, first_iteration, memory }
}

struct Run<'a> {
    game: &'a Game,
    heuristics: Heuristics,
    tuned: bool,
    remember: bool,
    start: &'a Start,
    stats: &'a mut Stats,
    /// The fixed point of X for each `j`, iteration of Y and `i`, in the previous iteration of Z.
    recyclable: Vec<Vec<Vec<Bdd>>>,
    memory: Vec<Cell>,
    first_iteration: Vec<Bdd>,
}

impl Run<'_> {
    fn z_fixed_point(&mut self) -> Bdd {
        let game = self.game;
        let goals = game.j_s.len();
        let existentials = Filter::new(game, gr1::blocking_states);
        let mut z = self.start.z.clone().unwrap_or_else(|| game.manager.constant(false));
        // How many justice guarantees in a row have left Z as it was.
        let mut unchanged = 0;
        for iteration in 1.. {
            self.stats.z_iterations += 1;
            for j in if iteration == 1 { self.start.goal } else { 0 }..goals {
                if self.tuned && unchanged == 0 {
                    z = self.attractor(z);
                    if self.is_won(&z) {
                        return z;
                    }
                }
                game.manager
                    .announce(format_args!("solving: pass {iteration}, goal {} of {goals}", j + 1));
                let grown = &z | self.y_fixed_point(j, &z);
                let grown = &game.states & !existentials.apply(game, &game.states & !grown);
                unchanged = if grown == z { unchanged + 1 } else { 0 };
                z = grown;
                if iteration == 1 {
                    self.first_iteration.push(z.clone());
                }
                if self.is_won(&z) || (self.heuristics.efp && unchanged >= goals) {
                    return z;
                }
            }
            if unchanged >= goals {
                break;
            }
        }
        z
    }

    /// Early detection of unrealizability: Z only grows, so a won first input stays won.
    fn is_won(&self, z: &Bdd) -> bool {
        self.heuristics.eun && !self.game.sys_wins_all_initial(&!z)
    }

    /// Tuned: adds the states from which Z, or a dead end of the system, can simply be forced.
    fn attractor(&mut self, z: Bdd) -> Bdd {
        self.game.manager.announce("solving: the safety game");
        fixed_point(z, |z| {
            self.stats.attractor_iterations += 1;
            let grown = if self.is_won(z) { z.clone() } else { z | self.game.env_pre(z) };
            if self.remember && grown != *z {
                self.memory.push(Cell { z: grown.clone(), x: Vec::new() });
            }
            grown
        })
    }

    fn y_fixed_point(&mut self, j: usize, z: &Bdd) -> Bdd {
        self.stats.justice_iterations += 1;
        let game = self.game;
        let (escape, starved) = (game.env_pre(z), !&game.j_s[j]);
        let previous = std::mem::take(&mut self.recyclable[j]);
        let y = fixed_point(self.start.y.as_ref().unwrap_or(&game.states).clone(), |y| {
            self.stats.y_iterations += 1;
            let start = &starved & game.env_pre(y);
            // Past its end, the previous run of this loop would have repeated its last iteration.
            let recycled = previous.get(self.recyclable[j].len()).or(previous.last());
            let mut y = y.clone();
            let mut xs = Vec::new();
            for (i, assumption) in game.j_e.iter().enumerate() {
                let pre = &escape | (assumption & &start);
                let below = recycled.map_or(game.manager.constant(false), |xs| xs[i].clone());
                let x = fixed_point(if self.tuned { below | &pre } else { below }, |x| {
                    self.stats.x_iterations += 1;
                    x | &pre | (&starved & game.env_pre(x))
                });
                y &= &x;
                xs.push(x);
            }
            if self.heuristics.fpr {
                self.recyclable[j].push(xs);
            }
            y
        });
        if self.remember && !y.is_subset(z) {
            self.remember_cell(j, z, &y);
        }
        y
    }

    /// Stores X for the last iteration of Y. It is computed afresh, as a recycled start has no ranks.
    fn remember_cell(&mut self, j: usize, z: &Bdd, y: &Bdd) {
        let game = self.game;
        let (escape, starved) = (game.env_pre(z), !&game.j_s[j]);
        let start = &starved & game.env_pre(y);
        let ranks = |assumption: &Bdd| {
            let mut ranks = Vec::new();
            fixed_point(&escape | (assumption & &start), |x| {
                ranks.push(x.clone());
                x | (&starved & game.env_pre(x))
            });
            ranks
        };
        self.memory.push(Cell { z: z | y, x: game.j_e.iter().map(ranks).collect() });
    }
}
