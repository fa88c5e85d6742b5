//! How a controller recovers from broken assumptions, for the terminal and for JSON.

use serde_json::{Value, json};
use synth::{Controller, ElementId, Machine, Recovers, Spec};
use synth_controller::{ReportKind, Role};

use crate::terminal;

/// A row for each assumption, in the columns of `build`'s summary.
pub(crate) fn show(spec: &Spec, controller: &Controller, recovery: &[(ElementId, Recovers)]) {
    let is_fatal = |id| !controller.recovers_from_named(&spec.element(id).name);
    // Tasks bring many facts, which the user has not written and has mostly left alone.
    let is_plain = |it: &&(ElementId, Recovers)| {
        spec.has_tasks() && spec.is_from_wiring(it.0) && is_fatal(it.0)
    };
    let (facts, listed): (Vec<_>, Vec<_>) = recovery.iter().partition(is_plain);
    let label = |row| if row == 0 { "recovers" } else { "" };
    for (row, &&(id, recovers)) in listed.iter().enumerate() {
        let name = &spec.element(id).name;
        let otherwise = match recovers {
            Recovers::Always => "",
            _ if is_fatal(id) => ": it is fatal",
            Recovers::Never => ": it pauses",
            _ => ": otherwise it pauses",
        };
        let (label, word) = (label(row), recovers.word());
        terminal::say(format_args!("  {label:<10}  {word} from {name}{otherwise}"));
    }
    if !facts.is_empty() {
        let label = label(listed.len());
        terminal::say(format_args!(
            "  {label:<10}  never from the wiring's other facts: they are fatal"
        ));
    }
}

pub(crate) fn to_json(
    spec: &Spec,
    controller: &Controller,
    recovery: &[(ElementId, Recovers)],
) -> Value {
    let entry = |&(id, recovers): &(ElementId, Recovers)| {
        let element = spec.element(id);
        json!({
            "name": element.name,
            "line": spec.sources.line(element.span),
            "recovers": recovers.word(),
            "fatal": !controller.recovers_from_named(&element.name),
        })
    };
    recovery.iter().map(entry).collect()
}

/// For each of the `states` of a run, the assumptions that the controller says it recovered from.
pub(crate) fn along<'a>(controller: &'a Controller, states: &[Vec<i64>]) -> Vec<Vec<&'a str>> {
    let (mut machine, reports) = (Machine::new(controller), controller.reports());
    let step = |state: &Vec<i64>| {
        let inputs =
            controller.variables.iter().zip(state).filter(|(it, _)| it.role == Role::Input);
        let values =
            machine.step(&Vec::from_iter(inputs.map(|(_, &value)| value))).unwrap_or_default();
        let raised = reports.iter().filter(|it| values.get(it.variable) == Some(&1));
        let broken = raised.filter(|it| it.kind == ReportKind::Broken);
        broken.map(|it| controller.assumptions[it.assumption].name.as_str()).collect()
    };
    states.iter().map(step).collect()
}
