//! The states that a controller visits. All others are don't-cares.
//!
//! One search serves twice. For a single goal it starts wherever the counter could come to that goal, and so
//! needs nothing from the others. For all goals together it starts only in the first states, and may find far
//! fewer.

use synth_bdd::{Bdd, Relation, Var, portable};

use super::Context;
use super::fixed::Split;
use super::reach::Reach;
use crate::game::Game;
use crate::thresholds::{MOST_PARTS, OVERSIZE, SEARCH_SHARE};

#[derive(Clone)]
pub(super) struct Visits {
    /// The justice guarantees.
    met: Vec<Bdd>,
    /// For each, the states in which the counter could come to it.
    pub(super) entries: Vec<Bdd>,
    /// The conjuncts of a step, but for the chosen variables.
    given: Vec<Bdd>,
    /// As in [`Reach`].
    accepted: Bdd,
    changing: Bdd,
    forgotten: Bdd,
}

portable!(Visits { met, entries, given, accepted, changing, forgotten });

/// The work that the search for all `goals` together is worth, if their functions have so many `nodes`. It gains
/// most where it is quick, and less with many goals, which share their functions.
pub(super) fn allowance(context: &Context, nodes: usize, goals: usize) -> u64 {
    let whole = context.allowance.whole();
    match context.is_too_large(nodes) {
        true => whole * OVERSIZE,
        // No part has searched for a single goal.
        false if goals == 1 => whole,
        false => whole / SEARCH_SHARE * MOST_PARTS as u64 / goals.max(MOST_PARTS) as u64,
    }
}

impl Visits {
    /// `pursuing` holds, for each goal, the states in which a controller may pursue it.
    pub(super) fn new(
        answered: &Game,
        reach: &Reach,
        split: &Split,
        starts: &Bdd,
        pursuing: &[Bdd],
    ) -> Self {
        let met = &answered.j_s;
        // The counter comes to a goal in a state that meets the last one before it that is ever pursued.
        let entry = |j: usize| {
            let before = (j + 1..met.len()).chain(0..j).rfind(|&other| !pursuing[other].is_false());
            before.map_or(starts.clone(), |before| &met[before] & !&met[j] | starts) & &pursuing[j]
        };
        Self {
            met: met.clone(),
            entries: (0..met.len()).map(entry).collect(),
            given: split.definitions(|_| true).chain(answered.rho_e.clusters().cloned()).collect(),
            accepted: reach.accepted.clone(),
            changing: reach.changing.clone(),
            forgotten: reach.forgotten.clone(),
        }
    }

    /// The same for some of the `goals`.
    pub(super) fn only(&self, goals: std::ops::Range<usize>) -> Self {
        let met = self.met[goals.clone()].to_vec();
        Self { met, entries: self.entries[goals].to_vec(), ..self.clone() }
    }

    /// For each goal, the states that a controller reaches from `starts` while it pursues that goal. It has
    /// `conjuncts` that give the chosen variables their values, and that are right in its `pursuing` states.
    ///
    /// A bit that neither a goal nor its conjuncts read is left open in its states. That keeps them simple.
    pub(super) fn search(
        &self,
        context: &Context,
        starts: &Bdd,
        conjuncts: &[Vec<Bdd>],
        pursuing: &[Bdd],
    ) -> Vec<Bdd> {
        let (manager, met) = (starts.manager(), &self.met);
        let given = Relation::new(self.given.clone(), &self.changing);
        // A goal's own conjuncts come last, when only legal inputs are left. They are too large to cluster.
        let step = |j: usize| {
            let clusters = given.clusters().chain(&conjuncts[j]).cloned().collect();
            Relation::of_clusters(clusters, &self.changing)
        };
        let all = manager.cube((0..context.counter.bits.start).map(Var::current));
        let unread = |(own, met): (&Vec<Bdd>, _)| {
            all.exists(&manager.cube(own.iter().chain([met]).flat_map(Bdd::support)))
        };
        let unread = Vec::from_iter(conjuncts.iter().zip(met).map(unread));
        // Files the `states`, entered while pursuing goal `j`, under the goal that each pursues next.
        let file = |reached: &mut [Bdd], j: usize, mut states: Bdd| {
            for goal in (j..met.len()).chain(0..j) {
                reached[goal] |= states.and_exists(&!&met[goal], &unread[goal]) & &pursuing[goal];
                states &= &met[goal];
            }
            reached[j] |= states & &pursuing[j];
        };
        let mut steps = vec![None; met.len()];
        let mut reached = vec![manager.constant(false); met.len()];
        let mut expanded = reached.clone();
        file(&mut reached, 0, starts.clone());
        while reached != expanded {
            for j in 0..met.len() {
                while reached[j] != expanded[j] {
                    let frontier = &reached[j] & !&expanded[j];
                    expanded[j] = reached[j].clone();
                    let next = steps[j].get_or_insert_with(|| step(j)).product(&frontier);
                    let next = next.unprimed().and_exists(&self.accepted, &self.forgotten);
                    file(&mut reached, j, next);
                }
            }
        }
        reached
    }
}
