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
/// holds its functions for the bits that it chooses, which are right in each goal's `pursuing` states.
///
/// A bit that neither a goal nor its functions read is left open in its states. That keeps their diagram small.
pub(super) fn search(
    context: &Context,
    answered: &Game,
    reach: &Reach,
    split: &Split,
    starts: &Bdd,
    chosen: &[Cases],
    pursuing: &[Bdd],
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
    let all = manager.cube((0..context.counter.bits.start).map(Var::current));
    let unread = |(j, met): (usize, _)| {
        let readers = chosen.iter().filter_map(|cases| cases[j].as_ref()).chain([met]);
        all.exists(&manager.cube(readers.flat_map(Bdd::support)))
    };
    let unread: Vec<Bdd> = j_s.iter().enumerate().map(unread).collect();
    // Files the `states`, entered while pursuing goal `j`, under the goal that each pursues next.
    let file = |reached: &mut [Bdd], j: usize, mut states: Bdd| {
        for goal in (j..reached.len()).chain(0..j) {
            reached[goal] |= states.and_exists(&!&j_s[goal], &unread[goal]) & &pursuing[goal];
            states &= &j_s[goal];
        }
        reached[j] |= states;
    };
    let mut steps = vec![None; j_s.len()];
    let mut reached = vec![manager.constant(false); j_s.len()];
    let mut expanded = reached.clone();
    file(&mut reached, 0, starts.clone());
    while reached != expanded {
        for j in 0..j_s.len() {
            while reached[j] != expanded[j] {
                let frontier = &reached[j] & !&expanded[j];
                expanded[j] = reached[j].clone();
                let next = steps[j].get_or_insert_with(|| step(j)).product(&frontier).unprimed();
                file(&mut reached, j, next.and_exists(&reach.accepted, &reach.forgotten));
            }
        }
    }
    reached
}
