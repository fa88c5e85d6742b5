//! The functions of a large controller, made for a few goals at a time.
//!
//! Each part is worked out in a manager of its own. The parts depend on the number of goals alone, so the
//! table is the same however many threads make it.

use std::ops::Range;

use synth_bdd::{Bdd, Diagram, Encoding};
use synth_spec::VarId;

use super::functions::{self, Moves, Root};
use super::moves::Goals;
use super::visits::Visits;
use super::{Context, choice, table};

/// Up to this many goals, each is a part. More are divided among half as many parts, since they are
/// usually alike, and goals in one part share their functions.
const MOST_PARTS: usize = 8;
/// Forgetting variables gains little in large functions, so it gets no more work than this in a part.
const SHRINKING_WORK: u64 = 200_000;

/// What the parts have made.
pub(super) struct Written {
    /// The nodes of the chosen variables' functions.
    pub(super) diagram: Diagram,
    /// The root of each of their bits.
    pub(super) chosen: Vec<(usize, Root)>,
    /// For each goal, the states in which those functions are right. The controller is in no other.
    pub(super) states: Vec<Bdd>,
}

/// `j_s` are the justice guarantees that the `goals` are for.
pub(super) fn write(
    context: &Context,
    goals: &Goals,
    visits: &Visits,
    chosen: &[VarId],
    j_s: &[Bdd],
) -> Written {
    let count = goals.states.len();
    let each = if count <= MOST_PARTS { 1 } else { count.div_ceil(MOST_PARTS / 2) };
    let parts: Vec<Range<usize>> =
        (0..count).step_by(each).map(|j| j..count.min(j + each)).collect();
    let pack = |part: &Range<usize>| {
        goals.pack(part.clone()).into_iter().chain(visits.pack(part.start)).collect()
    };
    let inputs = Vec::from_iter(parts.iter().map(pack));
    // Goals that are alike differ mostly in the bits that they read.
    let read = |part: &Range<usize>| {
        let alike = if part.len() > 1 { &j_s[part.clone()] } else { &[] };
        Vec::from_iter(alike.iter().flat_map(Bdd::support).map(|var| var.bit()))
    };
    let read = Vec::from_iter(parts.iter().map(read));
    let Context { encoding: &Encoding { spec, ref manager, .. }, safe, effort, allowance, .. } =
        *context;
    let made = manager.fork(&inputs, |index, manager, mut lists| {
        let encoding = Encoding::new(manager, spec);
        let context = Context::new(&encoding, safe, effort, allowance);
        manager.announce(format_args!("choosing moves: part {} of {}", index + 1, parts.len()));
        let visits = Visits::unpack(&mut lists);
        let goals = Goals::unpack(lists);
        let make = || part(&context, goals, visits, chosen, parts[index].start);
        let (functions, states) = manager.with_on_top(&read[index], make);
        let spare = (manager.work() / 2).min(allowance);
        (table::export(&context, &functions, spare), manager.export(&states))
    });

    let (mut diagram, mut states) = (Diagram::default(), Vec::new());
    for (functions, visited) in made {
        diagram.append(functions);
        states.extend(manager.import(&visited));
    }
    let roots = std::mem::take(&mut diagram.roots);
    let bits = functions::bits(context, chosen);
    let root = |(place, &bit): (usize, &usize)| {
        let cases = (0..count).map(|j| roots[j / each * bits.len() + place]);
        (bit, Root::Written(context.counter.select_written(&mut diagram, cases.collect())))
    };
    Written { chosen: bits.iter().enumerate().map(root).collect(), diagram, states }
}

/// The functions of the `goals`, which begin at `first_goal`, and for each goal the states that it is right in.
fn part(
    context: &Context,
    goals: Goals,
    visits: Visits,
    chosen: &[VarId],
    first_goal: usize,
) -> (Vec<Bdd>, Vec<Bdd>) {
    let manager = &context.encoding.manager;
    let moves = goals.moves(context).into_iter();
    let mut choices = Vec::from_iter(moves.map(|moves| choice::in_turn(context, chosen, moves)));
    // Each improvement may take about as long as finding the moves did.
    let spent = manager.work().min(context.allowance);
    let mut states = goals.states.clone();
    // Several goals would no longer share their functions if each had states of its own.
    if let ([choices], [states]) = (&mut choices[..], &mut states[..])
        && choices.last().is_some_and(|whole| whole.size() >= context.effort.searched)
    {
        let search = || {
            let visited = visits.search(states, choices);
            let mut happening = goals.situations(context, &visited, choices.iter())?;
            let narrowed = choices.iter().map(|choice| {
                happening &= choice;
                happening.clone()
            });
            Some((narrowed.collect(), visited))
        };
        if let Some(narrowed) = manager.attempt(spent + spent / 3, search).flatten() {
            (*choices, *states) = narrowed;
        }
    }
    let spare = (spent / 2).min(SHRINKING_WORK);
    let functions =
        functions::assignments(context, chosen, first_goal, Moves::InTurn(choices), spare);
    let functions = Vec::from_iter(functions.into_iter().map(|(_, function)| function));
    (functions, states)
}
