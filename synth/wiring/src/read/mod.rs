//! Reads `robot.toml`, and checks it against a specification.

mod actions;
mod assumptions;
mod base_actions;
mod buttons;
mod calibration;
mod devices;
mod document;
mod equipment;
mod in_place;
mod inputs;
mod machines;
mod mapping;
mod mechanisms;
mod outputs;
mod panel;
mod plugged;
mod variables;

use std::collections::BTreeSet;

use document::{Checked, Item, Table, keep};
pub use equipment::equipment;
use inputs::InputReader;
use outputs::OutputReader;
use synth_spec::{Diagnostic, Role, Sources, Spec};
use toml::de::DeTable;
use variables::bind;

use crate::{Flash, Hub, Recovery, Robot, Target};

const VERSION: i64 = 1;
const KEYS: &[&str] = &[
    "version",
    "hub",
    "tick_ms",
    "on_violation",
    "on_unplug",
    "stop_button",
    "remote_name",
    "targets",
    "trace",
    "flash",
    "motors",
    "sensors",
    "balance",
    "base",
    "inputs",
    "outputs",
    "assumptions",
];

/// Why a `robot.toml` cannot be used.
#[derive(Debug)]
#[non_exhaustive]
pub struct Refused {
    /// Each mistake, with its place.
    pub diagnostics: Vec<Diagnostic>,
    /// The specification's files, and `robot.toml`.
    pub sources: Sources,
}

/// Reads the decoded `text` of the file that messages call `name`.
pub fn read(name: String, text: String, spec: &Spec) -> Result<Robot, Refused> {
    read_without(&[], name, text, spec)
}

/// As [`read()`], but without the `[assumptions]` table. That may name the assumptions that are
/// derived from the rest of the file, and that `spec` does not have yet.
pub fn read_bindings(name: String, text: String, spec: &Spec) -> Result<Robot, Refused> {
    read_without(&["assumptions"], name, text, spec)
}

fn read_without(keys: &[&str], name: String, text: String, spec: &Spec) -> Result<Robot, Refused> {
    let mut sources = spec.sources.clone();
    let file = sources.add(name, text);
    let robot = match DeTable::parse(&sources.file(file).text) {
        Ok(root) => {
            let mut root = Table::new(root.get_ref(), document::span(file, 0..0));
            root.items.retain(|item| !keys.contains(&item.key));
            robot(&root, spec, &sources)
        }
        Err(error) => {
            let span = document::span(file, error.span().unwrap_or_default());
            Err(vec![Diagnostic::error("this is not valid TOML").at(span, error.message())])
        }
    };
    robot.map_err(|diagnostics| Refused { diagnostics, sources })
}

fn robot(root: &Table, spec: &Spec, sources: &Sources) -> Result<Robot, Vec<Diagnostic>> {
    let mut plugged = devices::read(root, settings(root).map_err(|error| vec![error])?)?;
    machines::read(root, &mut plugged).map_err(|error| vec![error])?;
    let mut errors = Vec::new();

    let mut reader = InputReader { spec, sources, plugged: &mut plugged };
    let bindings = bind(root, "inputs", Role::Input, spec, &mut errors);
    let mut inputs =
        keep(bindings.into_iter().map(|(id, item)| reader.read(id, item)), &mut errors);
    inputs.extend(keep(in_place::inputs(&mut reader).into_iter(), &mut errors));

    let mut reader = OutputReader::new(spec, sources, &mut plugged, &inputs);
    let bindings = bind(root, "outputs", Role::Output, spec, &mut errors);
    let mut outputs =
        keep(bindings.into_iter().map(|(id, item)| reader.read(id, item)), &mut errors);
    outputs.extend(keep(in_place::outputs(spec, &mut reader).into_iter(), &mut errors));
    outputs.sort_by_key(|output| output.variable);

    let assumptions = assumptions::read(root, spec, plugged.robot.on_violation, &mut errors);
    if !errors.is_empty() {
        // A motor that a task names, and that is not there, is missed by several inputs and outputs.
        // The last of those errors is its action's.
        let mut seen = BTreeSet::new();
        let place = |error: &Diagnostic| error.labels.first().map(|label| label.span);
        errors.reverse();
        errors.retain(|error| spec.bindings.is_empty() || seen.insert(place(error)));
        errors.reverse();
        return Err(errors);
    }
    let mut robot = Robot { inputs, outputs, assumptions, ..plugged.robot };
    in_place::finish(spec, &mut robot).map_err(|error| vec![error])?;
    let stop_button = buttons::stop_button(root, robot.hub, &plugged.buttons);
    Ok(Robot {
        stop_button: stop_button.map_err(|error| vec![error])?,
        remote_name: buttons::remote_name(root, &robot).map_err(|error| vec![error])?,
        ..robot
    })
}

/// A robot with the top-level keys, and nothing plugged in yet.
fn settings(root: &Table) -> Checked<Robot> {
    // The version comes first, since a newer file's keys are not misspelt.
    root.optional("version", |item| match item.integer(1..=i64::MAX)? {
        VERSION => Ok(()),
        newer => Err(item
            .error(format!("this robot.toml has version {newer}"), "too new")
            .with_help(format!("this synth reads version {VERSION}; install a newer one"))),
    })?;
    root.allow(KEYS)?;
    root.require("version", "1")?;
    let default = Robot::default();
    let recovery = |key, words| root.optional(key, |item| item.word(words));
    let without_recover = &Recovery::WORDS[..Recovery::Recover as usize];
    let tick_ms = root.optional("tick_ms", |item| item.integer(10..=1000))?;
    let hub = root.optional("hub", |item| item.word(Hub::WORDS))?.unwrap_or(default.hub);
    let usual_targets = if hub == Hub::Ev3 { default.targets } else { vec![Target::Pybricks] };
    Ok(Robot {
        hub,
        tick_ms: tick_ms.map_or(default.tick_ms, |ms| ms as u32),
        on_violation: recovery("on_violation", Recovery::WORDS)?.unwrap_or(default.on_violation),
        on_unplug: recovery("on_unplug", without_recover)?.unwrap_or(default.on_unplug),
        targets: root.optional("targets", |item| targets(item, hub))?.unwrap_or(usual_targets),
        trace: root.flag("trace")?,
        flash: root.optional("flash", flash)?.unwrap_or_default(),
        ..default
    })
}

fn targets(item: Item, hub: Hub) -> Checked<Vec<Target>> {
    if item.each().is_empty() {
        return Err(item.error("`targets` is empty", "name a target, or leave the key out"));
    }
    let target = |item: Item| match item.word(Target::WORDS)? {
        Target::Ev3dev if hub != Hub::Ev3 => {
            let message = format!("ev3dev does not run on {}", hub.devices().title);
            Err(item.error(message, "write \"pybricks\""))
        }
        target => Ok(target),
    };
    item.each().into_iter().map(target).collect()
}

fn flash(item: Item) -> Checked<Flash> {
    let table = item.table_of(&["host", "upload"])?;
    let owned = |item: Item| item.text().map(str::to_owned);
    let upload = |item: Item| {
        if item.is_text() || item.each().is_empty() {
            let label = r#"write it as a list, such as ["pb", "run", "{file}"]"#;
            return Err(item.error("`upload` must be a program and its arguments", label));
        }
        item.each().into_iter().map(owned).collect()
    };
    Ok(Flash { host: table.optional("host", owned)?, upload: table.optional("upload", upload)? })
}
