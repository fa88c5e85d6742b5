//! DDMin's `check`: whether a set of guarantees is unrealizable, with the paper's heuristics for asking
//! that of many similar sets.

use serde::Serialize;
use synth_bdd::Bdd;
use synth_spec::{ElementId, Kind, Player};

use super::parts::Parts;
use super::search::{is_subset, union, without};
use crate::game::{Game, Start};
use crate::{GameKind, Options, Stats, gr1, rabin};

/// The algorithm that shrinks a set of guarantees to a core.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Search {
    /// QuickCore's order: justice guarantees, then safety, then initial ones.
    #[default]
    Quick,
    /// Algorithm 3, over all guarantees at once.
    Ddmin,
}

/// How to search for a core.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CoreOptions {
    /// The algorithm.
    pub search: Search,
    /// A subset of a realizable set is not checked, nor a superset of an unrealizable one.
    pub contained_sets: bool,
    /// A game starts from what the games of related sets have found.
    pub incremental: bool,
    /// How each game is solved.
    pub solver: Options,
}

impl Default for CoreOptions {
    fn default() -> Self {
        Self {
            search: Search::Quick,
            contained_sets: true,
            incremental: true,
            solver: Options::default(),
        }
    }
}

/// What a search for a core took.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct CoreStats {
    /// Sets of guarantees asked about. For DDMin the whole specification is one more than the paper's.
    pub checks: u64,
    /// Checks answered by contained sets.
    pub contained: u64,
    /// Checks answered by the winning states of earlier games alone.
    pub reused: u64,
    /// Checks answered by solving a game.
    pub games: u64,
    /// The iterations of all those games.
    #[serde(flatten)]
    pub iterations: Stats,
}

pub(super) struct Oracle {
    pub(super) options: CoreOptions,
    pub(super) stats: CoreStats,
    realizable: Vec<Vec<ElementId>>,
    unrealizable: Vec<Vec<ElementId>>,
    solved: Vec<Solved>,
    /// If a game was lost within the first iteration of Z: its guarantees, without the goals that left Z
    /// as it was.
    pub(super) effective_guarantees: Option<Vec<ElementId>>,
}

/// What one game left. Whichever game it was, sets of states are told from the system's side.
struct Solved {
    /// The guarantees that bear on the winning states: all but the initial ones.
    key: Vec<ElementId>,
    /// The winning states if `exact`, and otherwise a superset.
    winning: Bdd,
    exact: bool,
    /// Z after each justice guarantee of the first iteration.
    first_iteration: Vec<Bdd>,
    /// The guarantees of the games that `first_iteration` started from.
    basis: Vec<ElementId>,
}

/// What earlier games say about a new one.
struct Bounds {
    above: Bdd,
    below: Option<Bdd>,
    /// The part of the first iteration of Z that need not be repeated.
    first_iteration: Vec<Bdd>,
    basis: Vec<ElementId>,
}

impl Oracle {
    pub(super) fn new(options: CoreOptions) -> Self {
        let (realizable, unrealizable, solved) = Default::default();
        Self {
            options,
            stats: CoreStats::default(),
            realizable,
            unrealizable,
            solved,
            effective_guarantees: None,
        }
    }

    pub(super) fn is_unrealizable(&mut self, parts: &Parts, set: &[ElementId]) -> bool {
        self.stats.checks += 1;
        if self.options.contained_sets {
            let implied = self.unrealizable.iter().any(|known| is_subset(known, set));
            if implied || self.realizable.iter().any(|known| is_subset(set, known)) {
                self.stats.contained += 1;
                return implied;
            }
        }
        let realizable = self.decide(parts, set);
        if realizable { &mut self.realizable } else { &mut self.unrealizable }.push(set.to_vec());
        !realizable
    }

    /// Lets go of the winning states of earlier games, which would only slow other work.
    pub(super) fn forget_games(&mut self) {
        self.solved.clear();
    }

    fn decide(&mut self, parts: &Parts, set: &[ElementId]) -> bool {
        let key: Vec<ElementId> =
            set.iter().copied().filter(|&id| parts.kind(id) != Kind::Initial).collect();
        // Case 1.1: only initial guarantees differ, so the winning states are the same.
        if let Some(same) = self.solved.iter().find(|solved| solved.exact && solved.key == key) {
            self.stats.reused += 1;
            return parts.opening(set).sys_wins_all_initial(&same.winning);
        }
        let bounds = self.bounds(parts, &key);
        if !bounds.basis.is_empty() && !parts.opening(set).sys_wins_all_initial(&bounds.above) {
            self.stats.reused += 1;
            return false;
        }
        self.stats.games += 1;
        let game = parts.game(set);
        let passes = self.stats.iterations.z_iterations;
        let (realizable, winning, first_iteration) = self.solve(&game, &bounds);
        if !realizable && self.stats.iterations.z_iterations == passes + 1 {
            self.effective_guarantees = effective_guarantees(parts, set, &bounds, &first_iteration);
        }
        if self.options.incremental {
            let exact = realizable || !self.options.solver.heuristics.eun;
            // Only an unrealizable set becomes a parent.
            let whole = [bounds.first_iteration, first_iteration].concat();
            let first_iteration = if realizable { Vec::new() } else { whole };
            self.solved.push(Solved { key, winning, exact, first_iteration, basis: bounds.basis });
        }
        realizable
    }

    fn bounds(&self, parts: &Parts, key: &[ElementId]) -> Bounds {
        let above = parts.bare.states.clone();
        let mut bounds =
            Bounds { above, below: None, first_iteration: Vec::new(), basis: Vec::new() };
        // Cases 2 and 3: more guarantees win from no more states.
        for solved in self.solved.iter().rev().filter(|solved| is_subset(&solved.key, key)) {
            let above = &bounds.above & &solved.winning;
            if above != bounds.above {
                (bounds.above, bounds.basis) = (above, union(&bounds.basis, &solved.key));
            }
        }
        let Some(parent) = self.solved.iter().rfind(|solved| is_subset(key, &solved.key)) else {
            return bounds;
        };
        // Case 1.2: fewer guarantees win from no fewer states.
        bounds.below = parent.exact.then(|| parent.winning.clone());
        // Case 1.3: the first iteration is the parent's, up to the first justice guarantee removed.
        let removed = without(&parent.key, key);
        let spec = parts.spec();
        let mut lost = spec.constraints.iter().filter(|c| removed.contains(&c.element));
        let only_justice = lost.all(|constraint| constraint.kind == Kind::Justice)
            && !removed.iter().any(|&id| parts.is_existential(id));
        if only_justice && is_subset(&parent.basis, key) {
            let shared =
                goals(parts, &parent.key).take_while(|goal| !removed.contains(goal)).count();
            bounds.first_iteration = parent.first_iteration.iter().take(shared).cloned().collect();
            if let Some(last) = bounds.first_iteration.last() {
                bounds.above &= last;
                bounds.basis = union(&bounds.basis, &parent.basis);
            }
        }
        bounds
    }

    /// The verdict, the winning states and the first iteration.
    fn solve(&mut self, game: &Game, bounds: &Bounds) -> (bool, Bdd, Vec<Bdd>) {
        let (options, stats) = (self.options.solver, &mut self.stats.iterations);
        let goal = bounds.first_iteration.len();
        match options.game {
            GameKind::Gr1 => {
                let start = Start { z: Some(bounds.above.clone()), y: bounds.below.clone(), goal };
                let solution = gr1::solve(game, options, &start, false, stats);
                (solution.realizable, solution.z, solution.first_iteration)
            }
            GameKind::Rabin => {
                let other = |states: &Bdd| &game.states & !states;
                let (z, y) = (Some(other(&bounds.above)), bounds.below.as_ref().map(other));
                let solution = rabin::solve(game, options, &Start { z, y, goal }, false, stats);
                let first_iteration = solution.first_iteration.iter().map(other).collect();
                (solution.realizable, other(&solution.z), first_iteration)
            }
        }
    }
}

/// The element of each justice guarantee in the game of `set`.
fn goals<'p>(parts: &'p Parts, set: &'p [ElementId]) -> impl Iterator<Item = ElementId> + 'p {
    let all = parts.spec().constraints_of(Player::System, Kind::Justice);
    all.filter(|goal| parts.binds(set, goal)).map(|goal| goal.element)
}

/// `set` without the justice guarantees that took no state from Z.
fn effective_guarantees(
    parts: &Parts,
    set: &[ElementId],
    bounds: &Bounds,
    steps: &[Bdd],
) -> Option<Vec<ElementId>> {
    let before = [&bounds.above].into_iter().chain(steps);
    let shrank =
        goals(parts, set).zip(before.zip(steps)).filter(|(_, (before, after))| before != after);
    let shrank: Vec<ElementId> = shrank.map(|(goal, _)| goal).collect();
    let needed = |id: &ElementId| parts.kind(*id) != Kind::Justice || shrank.contains(id);
    bounds.first_iteration.is_empty().then(|| set.iter().copied().filter(needed).collect())
}
