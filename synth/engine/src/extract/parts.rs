//! Shares the goals among threads.
//!
//! Each part is worked out in a manager of its own. The parts depend on the game alone, so the table is the
//! same however many threads make it.

use std::ops::Range;

use synth_bdd::{Bdd, Encoding, Parcel, portable};
use synth_spec::VarId;

use super::functions::{self, Cases};
use super::moves::{Goals, situations};
use super::visits::Visits;
use super::{Context, choice};
use crate::thresholds::{MOST_PARTS, SMALL_DIAGRAM};

/// What the parts make.
pub(super) struct Chosen {
    /// The functions of each bit of the chosen variables.
    pub(super) functions: Vec<Cases>,
    /// For each goal, the states in which those are right. The controller is in no other.
    pub(super) states: Vec<Bdd>,
}

portable!(Chosen { functions, states });

/// The functions of the `variables` for the `goals`, which are for `j_s`, and the work that they took. One thread
/// does it all, unless the game has taken more work than `alone`.
pub(super) fn choose(
    context: &Context,
    (goals, visits): (&Goals, &Visits),
    variables: &[VarId],
    j_s: &[Bdd],
    alone: u64,
) -> (Chosen, u64) {
    let Context { encoding: &Encoding { spec, ref manager, .. }, wishes, allowance, .. } = *context;
    let (count, began) = (j_s.len(), manager.work());
    if count == 1 || began <= alone {
        return (part(context, goals, None, variables), manager.work() - began);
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
    let inputs = parts.into_iter().map(|part| (goals.only(part.clone()), visits.only(part)));
    let made = manager.fork_with(&Vec::from_iter(inputs), |index, manager, (goals, visits)| {
        let encoding = Encoding::new(manager, spec);
        manager.announce(format_args!("choosing moves: part {} of {}", index + 1, read.len()));
        let context = Context::new(&encoding, wishes, allowance);
        let made =
            manager.with_on_top(&read[index], || part(&context, &goals, Some(&visits), variables));
        (Parcel::new(manager, &made), manager.work())
    });
    let functions = vec![Cases::new(); functions::bits(context, variables).len()];
    let mut all = Chosen { functions, states: Vec::new() };
    for Chosen { functions, states } in made.iter().map(|(parcel, _)| parcel.open(manager)) {
        all.functions.iter_mut().zip(functions).for_each(|(all, part)| all.extend(part));
        all.states.extend(states);
    }
    (all, made.iter().map(|(_, work)| work).sum())
}

/// With `visits`, a part that has one large goal searches for the states that this goal visits.
fn part(context: &Context, goals: &Goals, visits: Option<&Visits>, variables: &[VarId]) -> Chosen {
    let manager = &context.encoding.manager;
    let began = manager.work();
    let moves = goals.moves(context).into_iter();
    let mut choices = Vec::from_iter(moves.map(|moves| choice::in_turn(context, variables, moves)));
    let mut states = goals.states.clone();
    // Several goals would no longer share their functions if each had states of its own.
    if let ([own], Some(visits)) = (&choices[..], visits)
        && own.last().is_some_and(|whole| whole.size() > SMALL_DIAGRAM)
    {
        let search = || {
            let visited = visits.search(context, &visits.entries[0], &choices, &states);
            let mut happening = situations(&visited[0], &goals.legal, own.iter());
            let narrowed = own.iter().map(|choice| {
                happening &= choice;
                happening.clone()
            });
            (vec![narrowed.collect()], visited)
        };
        let allowance = context.allowance.after(manager.work() - began).whole();
        (choices, states) = manager.attempt(allowance, search).unwrap_or((choices, states));
    }
    Chosen { functions: functions::of_choices(context, variables, choices), states }
}
