//! The readings, actions and times that the specification names in place. They are read as if they
//! stood in `robot.toml`, so that they mean the same and get the same errors, at their own places.

use synth_spec::{Diagnostic, Entry, Literal, Setting, Span, Spec, VarId, Wire};
use toml::Spanned;
use toml::de::{DeArray, DeTable, DeValue};

use super::document::{Checked, Item};
use super::inputs::InputReader;
use super::outputs::OutputReader;
use super::plugged::Plugged;
use super::variables::output;
use crate::{Action, Band, Input, Mapping, Output, Robot, Source, Timer};

/// The readings. The timers follow with [`finish`], since they depend on the outputs.
pub(super) fn inputs(reader: &mut InputReader) -> Vec<Checked<Input>> {
    let readings = reader.spec.bindings.iter().filter_map(|binding| match &binding.wire {
        Wire::Reading(entry) => Some((binding.variable, entry)),
        _ => None,
    });
    let read = |(id, entry): (VarId, &Entry)| {
        let table = table(entry);
        let input = reader.read(id, Item::new("", entry.span, &table));
        input.map(|input| Input { line: 0, ..input }).map_err(reworded)
    };
    readings.map(read).collect()
}

pub(super) fn outputs(spec: &Spec, reader: &mut OutputReader) -> Vec<Checked<Output>> {
    let mut all = Vec::new();
    for binding in &spec.bindings {
        let Wire::Actions { mover, values } = &binding.wire else { continue };
        let tables = values.iter().map(|actions| Vec::from_iter(actions.iter().map(table)));
        let tables = Vec::from_iter(tables);
        let items = values.iter().zip(&tables).map(|(actions, tables)| {
            Vec::from_iter(
                actions.iter().zip(tables).map(|(it, table)| Item::new("", it.span, table)),
            )
        });
        let is_plugged = mover.as_ref().map_or(Ok(()), |it| check_mover(it, reader.plugged()));
        let output = is_plugged.and_then(|()| reader.in_place(binding.variable, items.collect()));
        all.push(output.map_err(reworded));
    }
    all
}

fn check_mover(named: &Setting, plugged: &Plugged) -> Checked<()> {
    plugged.mover(Item::new(&named.key, named.span, &value(&named.value, named.span))).map(drop)
}

/// Adds the timers to a robot whose outputs are all there, and puts its inputs in order.
pub(super) fn finish(spec: &Spec, robot: &mut Robot) -> Checked<()> {
    for binding in &spec.bindings {
        let (id, variable) = (binding.variable, spec.variable(binding.variable));
        let index = |since| output(&spec.variable(since).name, variable.span, spec);
        let (since, ms) = match binding.wire {
            Wire::Timer { since, ms } => (index(since)?, ms),
            Wire::Sound { since, value } => {
                let since = index(since)?;
                (since, robot.outputs[since].actions(value).iter().map(length_ms).sum())
            }
            Wire::Motion => {
                only_tasks_move(spec, robot, variable.span)?;
                continue;
            }
            _ => continue,
        };
        let source = Source::Timer(Timer { conditions: Vec::new(), since: Some(since) });
        let bands = vec![Band { low: ms, high: Robot::LIMIT, value: 1 }];
        let mapping = Mapping::Bands { bands, otherwise: 0, keep_last: false };
        let (name, domain) = (variable.name.clone(), variable.domain.clone());
        robot.inputs.push(Input::new(id, name, domain, source, mapping));
    }
    robot.inputs.sort_by_key(|input| input.variable);
    Ok(())
}

fn length_ms(action: &Action) -> i64 {
    match action {
        Action::Tone { ms, .. } => *ms,
        Action::Tune(notes) => notes.iter().map(|note| note.ms).sum(),
        _ => 0,
    }
}

/// A rule about `motors.moving` would say nothing of a motor that something else drives.
fn only_tasks_move(spec: &Spec, robot: &Robot, at: Span) -> Checked<()> {
    let error = |cause: Span, label: &str| {
        Diagnostic::error("`motors.moving` tells only of the moves that tasks make in place")
            .at(at, "this would miss some")
            .at(cause, label)
            .with_help("name each motor, as in `base.moving | arm.moving`")
    };
    for output in &robot.outputs {
        let is_declared = spec.wire(output.variable).is_none();
        let cause = spec.variable(output.variable).span;
        if is_declared && output.all_actions().any(|it| it.motion().is_some()) {
            return Err(error(cause, "this output commands a motor"));
        }
        if output.all_actions().any(|it| *it == Action::Balance(true)) {
            return Err(error(cause, "the balance loop drives the wheels"));
        }
    }
    Ok(())
}

fn table(entry: &Entry) -> DeValue<'_> {
    let mut table = DeTable::new();
    for Setting { key, key_span, value: literal, span, .. } in &entry.settings {
        let key = Spanned::new(key_span.start..key_span.end, key.as_str().into());
        table.insert(key, Spanned::new(span.start..span.end, value(literal, *span)));
    }
    DeValue::Table(table)
}

fn value(literal: &Literal, span: Span) -> DeValue<'_> {
    match literal {
        Literal::Plain(text) if let Ok(parsed) = DeValue::parse(text) => parsed.into_inner(),
        Literal::Plain(text) | Literal::Text(text) => DeValue::String(text.as_str().into()),
        Literal::List(items) => {
            let items = items.iter().map(|it| Spanned::new(span.start..span.end, value(it, span)));
            DeValue::Array(DeArray::from_iter(items))
        }
        _ => DeValue::Array(DeArray::new()),
    }
}

/// The same error, with its advice in the words of a specification.
fn reworded(mut error: Diagnostic) -> Diagnostic {
    const WORDINGS: [(&str, &str); 4] = [
        (
            "say when it is true, with `above`, `below` or `is`",
            "compare it, as in `… < 200` or `… = red`",
        ),
        ("; make a list of two actions", ""),
        (
            "to zero the angle first, make a list of two actions",
            "to zero the angle first, call `zero()`",
        ),
        ("add `[", "in robot.toml, add `["),
    ];
    let texts = error.labels.iter_mut().map(|label| &mut label.message).chain(&mut error.help);
    for text in texts {
        *text = WORDINGS.iter().fold(text.clone(), |text, (old, new)| text.replace(old, new));
        if text.starts_with("add, for example, `") {
            *text = text.replacen(" = ", ": ", 1);
        }
    }
    error
}
