//! Inputs that are made from one reading agree with each other.

use std::collections::BTreeSet;

use synth_spec::Domain;
use synth_wiring::{Input, Robot, Source};

use crate::condition::{all, any};
use crate::sheet::{Keeper, Sheet};
use crate::values::{self, MOST_VALUES};

pub(crate) fn write(sheet: &mut Sheet, inputs: &[&Input]) {
    for (at, &input) in inputs.iter().enumerate() {
        // A hook is called once for each input, and may answer each differently.
        let is_alike = |other: &&Input| {
            (&other.source, other.modulo, other.debounce_ticks)
                == (&input.source, input.modulo, input.debounce_ticks)
                && !matches!(input.source, Source::Hook(_))
        };
        let later = inputs[at + 1..].iter().copied().filter(is_alike);
        if input.debounce_ticks > 0 {
            // Of two Booleans with one debounce time, whichever changed last had its reading for that
            // long, and so had the other. That does not carry over to more inputs or values.
            let is_boolean = |it: &&Input| it.domain == Domain::Boolean;
            for other in later.filter(|it| is_boolean(it) && is_boolean(&input)) {
                agree(sheet, &[input, other]);
            }
        } else if is_alike(&input) && !inputs[..at].iter().any(is_alike) {
            agree(sheet, &Vec::from_iter(std::iter::once(input).chain(later)));
        }
    }
}

fn agree(sheet: &mut Sheet, group: &[&Input]) {
    let Some(combinations) = combinations(group) else {
        if group.len() > 1 {
            sheet.omit(
                group[0],
                &format!(
                    "with the other inputs of its reading, it has more than {MOST_VALUES} cases."
                ),
            );
        }
        return;
    };
    let size = |input: &&Input| (input.domain.bounds().1 - input.domain.bounds().0) as usize + 1;
    if combinations.len() == group.iter().map(size).fold(1, usize::saturating_mul) {
        return;
    }
    let cases = any(combinations
        .iter()
        .map(|case| all(group.iter().zip(case).map(|(input, &it)| values::is(input, it)))));
    let names = Vec::from_iter(group.iter().map(|input| format!("`{}`", input.name))).join(", ");
    let meaning = format!("One reading gives {names}, so only these cases occur.");
    sheet.fact(Keeper::Runtime, (group[0], "agrees"), &meaning, Some(format!("alw {cases}")));
}

/// The values that the inputs can have together. `None` if there are too many to list.
fn combinations(group: &[&Input]) -> Option<BTreeSet<Vec<i64>>> {
    // A sensor's range is its driver's business, so only the runtime's own are relied on.
    let range = match group[0].source {
        Source::Button(_) | Source::Done(_) | Source::Stalled(_) | Source::Fallen => (0, 1),
        Source::Remote(_) => (0, 1),
        Source::Timer(_) => (0, Robot::LIMIT),
        _ => values::ANY_READING,
    };
    let mut found = BTreeSet::new();
    for reading in values::samples(group, range)? {
        let mut cases = vec![Vec::new()];
        for input in group {
            let possible = values::possible(input, reading);
            cases = cases
                .iter()
                .flat_map(|case| possible.iter().map(|&it| [&case[..], &[it]].concat()))
                .collect();
            if cases.len() > MOST_VALUES {
                return None;
            }
        }
        found.extend(cases);
    }
    (found.len() <= MOST_VALUES).then_some(found)
}
