//! How a controller recovers from broken assumptions, for the terminal and for JSON.

use serde_json::{Value, json};
use synth::{Controller, ElementId, Machine, Recovers, Spec};
use synth_controller::{ReportKind, Role};

use crate::terminal;

/// A row for each assumption, in the columns of `build`'s summary.
pub(crate) fn show(spec: &Spec, controller: &Controller, recovery: &[(ElementId, Recovers)]) {
    for (row, &(id, recovers)) in recovery.iter().enumerate() {
        let name = &spec.element(id).name;
        let otherwise = match recovers {
            Recovers::Always => "",
            _ if !controller.recovers_from_named(name) => ": it is fatal",
            Recovers::Never => ": it pauses",
            _ => ": otherwise it pauses",
        };
        let label = if row == 0 { "recovers" } else { "" };
        terminal::say(format_args!("  {label:<10}  {} from {name}{otherwise}", recovers.word()));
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
