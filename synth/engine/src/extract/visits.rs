//! The states that a controller visits. All others are don't-cares.

use synth_bdd::{Bdd, Relation, Var};

use super::Context;
use super::fixed::Split;
use super::functions::{Cases, bits};
use super::reach::Reach;
use crate::game::Game;
use crate::thresholds::{MOST_PARTS, OVERSIZE};

/// The work that the search is worth, for functions of so many `nodes` and `goals`. Many goals share their
/// functions, so that states of their own gain them less.
pub(super) fn allowance(context: &Context, nodes: usize, goals: usize) -> u64 {
    let whole = context.allowance.whole();
    match context.is_too_large(nodes) {
        true => whole * OVERSIZE,
        false => whole * MOST_PARTS as u64 / goals.max(MOST_PARTS) as u64,
    }
}

/// For each goal, the states that a controller reaches from `starts` while it pursues that goal. `chosen`
/// holds its functions for the bits that it chooses.
pub(super) fn search(
    context: &Context,
    answered: &Game,
    reach: &Reach,
    split: &Split,
    starts: &Bdd,
    chosen: &[Cases],
) -> Vec<Bdd> {
    let Game { manager, rho_e, j_s, .. } = answered;
    let given = split.definitions(|_| true).chain(rho_e.clusters().cloned());
    let given = Relation::new(given, &reach.changing);
    let step = |j: usize| {
        let assignment = |(bit, cases): (usize, &Cases)| {
            Some(manager.var(Var::next(bit)).iff(cases[j].as_ref()?))
        };
        let own = bits(context, &split.chosen).into_iter().zip(chosen).filter_map(assignment);
        // The functions come last, when only legal inputs are left. They are too large to cluster.
        Relation::of_clusters(given.clusters().cloned().chain(own).collect(), &reach.changing)
    };
    let mut steps = vec![None; j_s.len()];
    let mut reached = vec![manager.constant(false); j_s.len()];
    let mut expanded = reached.clone();
    file(&mut reached, j_s, 0, starts.clone());
    while reached != expanded {
        for j in 0..j_s.len() {
            while reached[j] != expanded[j] {
                let frontier = &reached[j] & !&expanded[j];
                expanded[j] = reached[j].clone();
                let next = steps[j].get_or_insert_with(|| step(j)).product(&frontier).unprimed();
                file(&mut reached, j_s, j, next.and_exists(&reach.accepted, &reach.forgotten));
            }
        }
    }
    reached
}

/// Files the `states`, entered while pursuing goal `j`, under the goal that each pursues next.
fn file(reached: &mut [Bdd], met: &[Bdd], j: usize, mut states: Bdd) {
    for goal in (j..reached.len()).chain(0..j) {
        reached[goal] |= &states & !&met[goal];
        states &= &met[goal];
    }
    reached[j] |= states;
}
