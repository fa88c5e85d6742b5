//! What the outputs tell a motor or the drive base to do, as conditions on the outputs.

use synth_spec::Domain;
use synth_wiring::{Action, Motion, Mover, Output, Robot};

use crate::condition::{self, Condition, FALSE, any, escaped};
use crate::sheet::Sheet;

/// The one output that starts and stops `mover`.
pub(crate) fn owner(robot: &Robot, mover: Mover) -> Option<&Output> {
    robot.outputs.iter().find(|it| it.all_actions().any(|action| motion(action, mover).is_some()))
}

pub(crate) fn motion(action: &Action, mover: Mover) -> Option<Motion> {
    action.motion().filter(|_| action.mover() == Some(mover))
}

/// That the output has a value with an action of which `wanted` is true.
pub(crate) fn does(output: &Output, wanted: impl Fn(&Action) -> bool) -> Condition {
    let by_default = output.otherwise.iter().any(&wanted);
    let others = output.cases.iter().filter(|case| case.actions.iter().any(&wanted) != by_default);
    let others = Vec::from_iter(others.map(|case| case.value));
    let is_other = condition::is_among(&output.name, &output.domain, &others);
    if by_default { !is_other } else { is_other }
}

/// That some output holds `mover` still.
pub(crate) fn paused(robot: &Robot, mover: Mover) -> Condition {
    any(robot.outputs.iter().map(|output| does(output, |it| *it == Action::Pause(mover))))
}

/// That a pause shows no sign of ending: see `outlasts` in `docs/facts.md`.
pub(crate) fn paused_for_ever(sheet: &mut Sheet, paused: &Condition) -> Condition {
    if *paused == FALSE {
        return FALSE;
    }
    let words = paused.to_string().replace('!', "not ");
    let words = Vec::from_iter(
        words.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|it| !it.is_empty()),
    );
    let meaning = "The pause has lasted while each `GF` assumption of the specification held once.";
    sheet.define(&format!("{}_lasts", words.join("_")), meaning, &format!("outlasts({paused})"))
}

/// That the output has just taken its value, so that its actions are done in this step.
pub(crate) fn changes(sheet: &mut Sheet, output: &Output) -> Condition {
    let meaning =
        format!("`{}` has just taken its value. That includes the first step.", output.name);
    sheet.define(&format!("{}_changes", output.name), &meaning, &is_new(&escaped(&output.name)))
}

fn is_new(name: &str) -> String {
    format!("!Y(next({name}) = {name})")
}

/// That `output`'s actions on `mover` are done in this step. They are not when it only comes back from a pause.
pub(crate) fn acts(sheet: &mut Sheet, output: &Output, mover: Mover) -> Condition {
    if !output.resumes(mover) {
        return changes(sheet, output);
    }
    let (name, pauses) = (escaped(&output.name), does(output, Action::is_pause).next());
    let kind = match &output.domain {
        Domain::Boolean => "boolean".to_owned(),
        Domain::Int { low, high } => format!("Int({low}..{high})"),
        Domain::Enum(all) => {
            format!("{{{}}}", Vec::from_iter(all.iter().map(|it| escaped(it))).join(", "))
        }
    };
    let meaning = format!("The last value of `{}` that was no pause.", output.name);
    let unpaused = sheet.declare(&format!("{}_unpaused", output.name), &meaning, |it| {
        format!(
            "monitor {kind} {it} {{\n  ini {it} = {name};\n  G {pauses} -> next({it}) = {it};\n  \
            G !{pauses} -> next({it}) = next({name});\n}}"
        )
    });
    let meaning =
        format!("`{}` has just taken a new value, and not come back from a pause.", output.name);
    sheet.define(&format!("{}_acts", output.name), &meaning, &is_new(&unpaused))
}
