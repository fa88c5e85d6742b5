//! What `done` does.

use synth_wiring::{Input, Motion, Mover};

use crate::condition::{FALSE, TRUE};
use crate::sheet::{Keeper, Sheet, initially, leads_to, recur};
use crate::{commands, values};

pub(crate) fn write(sheet: &mut Sheet, input: &Input, movers: &[Mover]) {
    let robot = sheet.robot;
    let (Some(yes), Some(no)) = (values::certain(input, [1]), values::certain(input, [0])) else {
        return sheet.omit(input, "its filter hides whether a move has ended.");
    };
    if yes == no {
        return;
    }
    let (done, busy) = (values::is(input, yes), values::is(input, no));

    // The first three speak of any of the movers, and the other two of all that are ever commanded.
    let (mut starts, mut endless, mut paused) = (FALSE, FALSE, FALSE);
    let (mut stopped, mut frozen) = (TRUE, TRUE);
    for &mover in movers {
        let Some(output) = commands::owner(robot, mover) else { continue };
        let gives = |wanted: Motion| {
            commands::does(output, |it| commands::motion(it, mover) == Some(wanted))
        };
        let (ends, pause) = (gives(Motion::Ends), commands::paused(robot, mover));
        if ends != FALSE {
            starts = starts | commands::acts(sheet, output, mover) & ends;
        }
        endless = endless | gives(Motion::Endless);
        paused = paused | pause.clone();
        stopped = stopped & gives(Motion::Stops);
        frozen = frozen & pause & !gives(Motion::Stops);
    }
    let moves = starts | endless;

    if input.debounce_ticks == 0 {
        let mut fact =
            |what, meaning, formula| sheet.fact(Keeper::Runtime, (input, what), meaning, formula);
        fact("starts", "Before the first step, INPUT says that nothing moves.", initially(&done));
        fact("falls", "It falls when a move starts, and during a run.", leads_to(&moves, &busy));
        fact(
            "stays",
            "Once it has risen, it stays until then.",
            leads_to(&(done.clone() & !moves.clone()), &done),
        );
        fact("stops", "It rises after a stop.", leads_to(&stopped, &done));
        fact("pauses", "A paused move does not end.", leads_to(&(busy.clone() & frozen), &busy));
    } else {
        sheet.omit(input, "it is debounced, so when it changes is not known.");
    }
    let excused = done | moves;
    let meaning = "A move ends, as INPUT tells, unless it is paused or another one starts.";
    sheet.fact(Keeper::World, (input, "rises"), meaning, recur([excused.clone() | paused.clone()]));
    if paused != FALSE {
        let for_ever = commands::paused_for_ever(sheet, &paused);
        let meaning = "Pauses that end do not keep it from ending.";
        sheet.fact(Keeper::World, (input, "resumes"), meaning, recur([excused | for_ever]));
    }
}
