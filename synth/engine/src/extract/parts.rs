//! The functions of a large controller, made for a few goals at a time.
//!
//! Each part is worked out in a manager of its own, and sifted into an order of its own. The parts depend
//! on the number of goals alone, so the table is the same however many threads make it.

use std::ops::Range;

use synth_bdd::{Diagram, Encoding};
use synth_spec::VarId;

use super::Context;
use super::functions::{self, Root, Ties};
use super::moves::Goals;

/// Up to this many goals, each is a part. More are divided among half as many parts, since they are
/// usually alike, and goals in one part share their functions.
const MOST_PARTS: usize = 8;

/// Adds the functions of the `chosen` variables to `written`, and gives each bit's root there.
pub(super) fn write(
    context: &Context,
    goals: &Goals,
    chosen: &[VarId],
    written: &mut Diagram,
) -> Vec<(usize, Root)> {
    let count = goals.states.len();
    let each = if count <= MOST_PARTS { 1 } else { count.div_ceil(MOST_PARTS / 2) };
    let parts: Vec<Range<usize>> =
        (0..count).step_by(each).map(|j| j..count.min(j + each)).collect();
    let inputs = Vec::from_iter(parts.iter().map(|part| goals.pack(part.clone())));
    let (spec, safe, allowance) = (context.encoding.spec, context.safe, context.allowance);
    let diagrams = context.encoding.manager.fork(&inputs, |index, manager, lists| {
        let encoding = Encoding::new(manager, spec);
        let context = Context::new(&encoding, safe, allowance);
        manager.announce(format_args!("choosing moves: part {} of {}", index + 1, parts.len()));
        let moves = Goals::unpack(lists).moves(&context);
        // Shrinking may take about as long as finding the moves did.
        let spent = manager.work().min(allowance);
        let functions = functions::assignments(
            &context,
            chosen,
            parts[index].start,
            moves,
            Ties::Open,
            spent / 2,
        );
        let functions = Vec::from_iter(functions.into_iter().map(|(_, function)| function));
        manager.export_sifted(&functions, spent)
    });

    diagrams.into_iter().for_each(|diagram| written.append(diagram));
    let roots = std::mem::take(&mut written.roots);
    let bits = functions::bits(context, chosen);
    let root = |(place, &bit): (usize, &usize)| {
        let cases = (0..count).map(|j| roots[j / each * bits.len() + place]);
        (bit, Root::Written(context.counter.select_written(written, cases.collect())))
    };
    bits.iter().enumerate().map(root).collect()
}
