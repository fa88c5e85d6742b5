//! Shares the goals among threads.
//!
//! Each part is worked out in a manager of its own. The parts depend on the game alone, so the table is the
//! same however many threads make it.

use std::ops::Range;

use synth_bdd::{Bdd, Encoding, Parcel};
use synth_spec::VarId;

use super::functions::{self, Cases};
use super::moves::Goals;
use super::{Context, choice};
use crate::thresholds::MOST_PARTS;

/// The function of each bit of the `chosen` variables, for each of the `goals`. These are for `j_s`. It also
/// gives the work that they took. One thread does it all, unless the game has taken more work than `alone`.
pub(super) fn functions(
    context: &Context,
    goals: &Goals,
    chosen: &[VarId],
    j_s: &[Bdd],
    alone: u64,
) -> (Vec<Cases>, u64) {
    let work = |context: &Context, goals: &Goals| {
        let moves = goals.moves(context).into_iter();
        let choices = moves.map(|moves| choice::in_turn(context, chosen, moves)).collect();
        functions::of_choices(context, chosen, choices)
    };
    let Context { encoding: &Encoding { spec, ref manager, .. }, wishes, allowance, .. } = *context;
    let (count, began) = (j_s.len(), manager.work());
    if count == 1 || began <= alone {
        return (work(context, goals), manager.work() - began);
    }
    // Many goals are usually alike, so they are put in half as many parts, where they share their functions.
    let each = if count <= MOST_PARTS { 1 } else { count.div_ceil(MOST_PARTS / 2) };
    let parts = Vec::from_iter((0..count).step_by(each).map(|j| j..count.min(j + each)));
    // Such goals differ mostly in the bits that they read. With those on top, they share all the rest.
    let read = |part: &Range<usize>| {
        let alike = if part.len() > 1 { &j_s[part.clone()] } else { &[] };
        Vec::from_iter(alike.iter().flat_map(Bdd::support).map(|var| var.bit()))
    };
    let read = Vec::from_iter(parts.iter().map(read));
    let inputs = Vec::from_iter(parts.into_iter().map(|part| goals.only(part)));
    let made = manager.fork_with(&inputs, |index, manager, goals| {
        let encoding = Encoding::new(manager, spec);
        manager.announce(format_args!("choosing moves: part {} of {}", index + 1, read.len()));
        let context = Context::new(&encoding, wishes, allowance);
        let made = manager.with_on_top(&read[index], || work(&context, &goals));
        (Parcel::new(manager, &made), manager.work())
    });
    let mut all = vec![Cases::new(); functions::bits(context, chosen).len()];
    for (parcel, _) in &made {
        all.iter_mut().zip(parcel.open(manager)).for_each(|(all, part)| all.extend(part));
    }
    (all, made.iter().map(|(_, work)| work).sum())
}
