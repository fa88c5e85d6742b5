//! The GR(1) game: Algorithm 1 of Firman, Maoz and Ringert, with their three heuristics.
//!
//! `W = νZ. ⋂j μY. ⋃i νX. (Js_j ∧ ◇Z) ∨ ◇Y ∨ (¬Je_i ∧ ◇X)`
//!
//! Every iterate is kept inside Z, which changes no fixed point since the winning states are closed under
//! winning moves. Unless the options say `plain`, our shortcuts apply, marked `tuned` below. Each leaves
//! an iteration of Y monotone in Z, which is all that recycling needs.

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

/// One iteration of Y. Its sets, in this order, are ever further from the goal; their union is `Y[j][cy]`.
pub(crate) struct Round {
    /// From each, the system can force a visit to the goal or to the set before.
    pub(crate) starts: Vec<Bdd>,
    /// `X[j][i][cy]`: here the system can wait, while assumption `i` is false, for a nearer set.
    pub(crate) x: Vec<Bdd>,
}

/// Solves the game. With `remember`, the memory of a realizable one is whole and gives a strategy.
pub(crate) fn solve(
    game: &Game,
    options: Options,
    start: &Start,
    remember: bool,
    stats: &mut Stats,
) -> Solution {
    let memory = game.j_s.iter().map(|_| Vec::new()).collect();
    let Options { heuristics, plain, .. } = options;
    let first_iteration = Vec::new();
    let mut run =
        Run { game, heuristics, tuned: !plain, remember, start, stats, memory, first_iteration };
    let z = run.z_fixed_point();
    let Run { memory, first_iteration, .. } = run;
    Solution { realizable: game.sys_wins_all_initial(&z), z, first_iteration, memory }
}

/// The states from which the system can make an assumption fail: those that win with the goal `false`.
pub(crate) fn blocking_states(game: &Game) -> Bdd {
    let j_s = vec![game.manager.constant(false)];
    let unreachable_goal = Game { j_s, existentials: Vec::new(), ..game.clone() };
    let mut options = Options::default();
    options.heuristics.eun = false;
    solve(&unreachable_goal, options, &Start::default(), false, &mut Stats::default()).z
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
}

impl Run<'_> {
    fn z_fixed_point(&mut self) -> Bdd {
        let game = self.game;
        let goals = game.j_s.len();
        let existentials = Filter::new(game, blocking_states);
        let mut z = self.start.z.as_ref().unwrap_or(&game.states).clone();
        // How many justice guarantees in a row have left Z as it was.
        let mut unchanged = 0;
        for iteration in 1.. {
            self.stats.z_iterations += 1;
            for j in if iteration == 1 { self.start.goal } else { 0 }..goals {
                if self.tuned && unchanged == 0 {
                    z = self.safety_game(z);
                    if self.is_lost(&z) {
                        return z;
                    }
                }
                game.manager
                    .announce(format_args!("solving: pass {iteration}, goal {} of {goals}", j + 1));
                let y = existentials.apply(game, self.y_fixed_point(j, &z));
                unchanged = if y == z { unchanged + 1 } else { 0 };
                z = y;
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
        let mut y = self.start.y.as_ref().map_or(game.manager.constant(false), |y| y & z);
        for cy in 0.. {
            self.stats.y_iterations += 1;
            let recycled = previous.get(cy).filter(|_| self.heuristics.fpr);
            let (mut round, next) = self.y_iteration(&goal, &y, z, recycled);
            let reached = next == y;
            // Tuned: Y cannot outgrow Z, so no further iteration need confirm it.
            let whole = self.tuned && next == *z;
            if !self.remember {
                round.starts.clear();
            }
            if self.remember || self.heuristics.fpr {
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
        y: &Bdd,
        z: &Bdd,
        recycled: Option<&Round>,
    ) -> (Round, Bdd) {
        let game = self.game;
        let starts = if self.tuned {
            self.attractor(goal | y, z)
        } else {
            vec![goal | y | game.sys_pre(y, z)]
        };
        let mut start = starts[starts.len() - 1].clone();
        let mut y = start.clone();
        let mut xs = Vec::new();
        for (i, assumption) in game.j_e.iter().enumerate() {
            let above = recycled.map_or(z.clone(), |round| &round.x[i] & z);
            let x = self.x_fixed_point(&start, assumption, above);
            y |= &x;
            if self.tuned {
                // Chaining: the next assumption may wait for what this one has just added.
                start = y.clone();
            }
            xs.push(x);
        }
        (Round { starts, x: xs }, y)
    }

    /// Tuned: takes every step that needs no assumption before any X is computed. This also ranks the
    /// states from which the goal can be forced before those that wait for, or block, the environment.
    fn attractor(&mut self, target: Bdd, z: &Bdd) -> Vec<Bdd> {
        let mut starts = vec![target];
        while let Some(last) = starts.last().filter(|&last| last != z) {
            self.stats.attractor_iterations += 1;
            let next = last | self.game.sys_pre(last, z);
            if next == *last {
                break;
            }
            if !self.remember {
                starts.clear();
            }
            starts.push(next);
        }
        starts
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
        let waiting = fixed_point(above & !assumption & !start, |waiting| {
            if waiting.is_false() {
                return waiting.clone();
            }
            self.stats.x_iterations += 1;
            self.game.sys_pre(&(start | waiting), waiting)
        });
        start | waiting
    }
}
