//! The states that a large controller visits while it pursues one goal.
//!
//! The search follows that goal's moves alone, from every state in which the counter could come to it. So it
//! needs nothing from the other goals, and finds somewhat more states than [`Reach::by_goal`] does.

use synth_bdd::{Bdd, Relation};

use super::fixed::Split;
use super::reach::Reach;
use crate::game::Game;

pub(super) struct Visits {
    /// For each goal, the states in which the controller may begin to pursue it.
    entries: Vec<Bdd>,
    /// The conjuncts of a step, but for the chosen variables.
    step: Vec<Bdd>,
    /// As in [`Reach`].
    accepted: Bdd,
    changing: Bdd,
    forgotten: Bdd,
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
        let Reach { possible, accepted, changing, forgotten, .. } = reach;
        let met = &answered.j_s;
        // The counter comes to a goal in a state that meets the last one before it that is ever pursued.
        let entry = |j: usize| {
            let before = (j + 1..met.len()).chain(0..j).rfind(|&other| !pursuing[other].is_false());
            before.map_or(starts.clone(), |before| &met[before] & !&met[j] & possible | starts)
        };
        Self {
            entries: (0..met.len()).map(entry).collect(),
            step: split.definitions(|_| true).chain(answered.rho_e.clusters().cloned()).collect(),
            accepted: accepted.clone(),
            changing: changing.clone(),
            forgotten: forgotten.clone(),
        }
    }

    /// The functions that another manager needs to [`Visits::unpack`] goal `j`.
    pub(super) fn pack(&self, j: usize) -> [Vec<Bdd>; 3] {
        let single = [&self.accepted, &self.changing, &self.forgotten].map(Bdd::clone);
        [vec![self.entries[j].clone()], self.step.clone(), single.to_vec()]
    }

    /// Takes what [`Visits::pack`] has listed from the end of `lists`.
    pub(super) fn unpack(lists: &mut Vec<Vec<Bdd>>) -> Self {
        const PACKED: &str = "`pack` has listed these";
        let [entries, step, single] = lists.split_off(lists.len() - 3).try_into().expect(PACKED);
        let [accepted, changing, forgotten] = single.try_into().expect(PACKED);
        Self { entries, step, accepted, changing, forgotten }
    }

    /// Those of `states` that the `choices` of the first goal lead to, without leaving `states`.
    pub(super) fn search(&self, states: &Bdd, choices: &[Bdd]) -> Bdd {
        let step = Relation::new(self.step.clone(), &self.changing);
        // The choices come last, when only legal inputs are left. They are too large to cluster.
        let step = Relation::of_clusters(
            step.clusters().chain(choices).cloned().collect(),
            &self.changing,
        );
        let mut visited = &self.entries[0] & states;
        let mut frontier = visited.clone();
        while !frontier.is_false() {
            let next =
                step.product(&frontier).unprimed().and_exists(&self.accepted, &self.forgotten);
            frontier = next & states & !&visited;
            visited |= &frontier;
        }
        visited
    }
}
