//! What the facts tell the specification's reader, which never sees `robot.toml`.

use synth_spec::Spec;
use synth_wiring::Action;

use crate::commands;
use crate::condition::{FALSE, any};
use crate::sheet::Sheet;

pub(crate) fn write(sheet: &mut Sheet, spec: &Spec) {
    let robot = sheet.robot;
    if spec.needs_tick {
        sheet.tell(
            "wiring_tick_ms",
            "Bounds in seconds count ticks of this length.",
            robot.tick_ms,
        );
    }
    let is_relative = |it: &Action| {
        matches!(it.plain(), Action::MoveBy { .. } | Action::Straight { .. } | Action::Arc { .. })
    };
    let declared = robot.outputs.iter().filter(|it| spec.wire(it.variable).is_none());
    let relative = any(declared.map(|output| commands::does(output, is_relative)));
    if !spec.tasks.is_empty() && relative != FALSE {
        let meaning =
            "These values move by an amount, so a step that has one makes that move anew.";
        sheet.tell("wiring_relative", meaning, relative);
    }
}
