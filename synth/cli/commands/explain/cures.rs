//! Cures, and the conditions under which the specification fails.

use serde_json::{Value, json};
use synth_engine::explain::{Condition, Cure, Cures, Edit, EditKind};
use synth_spec::Spec;

use super::text::{last_line, mention_json, mentions, printable, wrapped};
use crate::terminal::{BOLD, DIM};

pub(super) fn first_inputs(cures: &Cures) -> Option<String> {
    let losing = cures.losing_first_inputs.as_ref()?;
    let heading = match (losing.exact, losing.cases.len()) {
        (true, 1) => "It fails exactly when this is true on the first step:",
        (true, _) => "It fails exactly when one of these is true on the first step:",
        (false, 1) => "It fails at least when this is true on the first step:",
        (false, _) => "It fails at least when one of these is true on the first step:",
    };
    Some(cases(heading, losing))
}

pub(super) fn fatal_moves(cures: &Cures) -> Option<String> {
    let fatal = cures.fatal_moves.as_ref()?;
    let heading = match fatal.exact {
        true => "Exactly these moves of the environment leave no way to keep the core:",
        false => "These are some of the environment's moves that leave no way to keep the core:",
    };
    Some(cases(heading, fatal))
}

fn cases(heading: &str, condition: &Condition) -> String {
    let lines = condition.cases.iter().map(|case| format!("\n  {}", printable(case)));
    format!("{heading}\n{}", lines.collect::<String>())
}

pub(super) fn condition_json(condition: &Condition) -> Value {
    json!({ "cases": condition.cases, "exact": condition.exact })
}

pub(super) fn text(spec: &Spec, cures: &[Cure]) -> String {
    let edits = || cures.iter().flat_map(|cure| &cure.edits);
    let these = match cures {
        [only] if only.edits.len() == 1 => "This makes",
        [_] => "Together, these make",
        _ => "Any one of these makes",
    };
    let assumes = edits().any(|edit| edit.kind == EditKind::Assume);
    let caution = match (assumes, edits().all(|edit| edit.kind == EditKind::Assume)) {
        (true, true) => "assume only what the world really does",
        (true, false) => "assume only what the world does, and give up only what you can spare",
        (false, _) => "give up only what you can spare",
    };
    let mut lines = vec![wrapped(&format!("{these} it realizable, but {caution}:")) + "\n"];
    for edit in edits() {
        let place = edit.replaces.map(|id| mentions(spec, &[id]));
        let (text, meaning) = match place {
            Some(place) if edit.kind == EditKind::Delete => {
                (format!("Delete {place}."), edit.meaning.clone())
            }
            Some(place) => (edit.text.clone(), format!("in place of {place}: {}", edit.meaning)),
            None => (edit.text.clone(), edit.meaning.clone()),
        };
        lines.extend(text.lines().map(|line| format!("  {BOLD}{}{BOLD:#}", printable(line))));
        lines.push(format!("      {DIM}{}{DIM:#}", printable(&meaning)));
    }
    lines.join("\n")
}

pub(super) fn to_json(spec: &Spec, cure: &Cure) -> Value {
    let change = |edit: &Edit| {
        let replaces = edit.replaces.map(|id| {
            let mut mention = mention_json(spec, id);
            mention["last_line"] = json!(last_line(spec, id));
            mention["text"] = json!(spec.sources.text(spec.element(id).span));
            mention
        });
        let kind = match edit.kind {
            EditKind::Assume => "assume",
            EditKind::Delete => "delete",
            _ => "weaken",
        };
        json!({ "kind": kind, "text": edit.text, "meaning": edit.meaning, "replaces": replaces })
    };
    json!({ "changes": cure.edits.iter().map(change).collect::<Value>(), "blockable": false })
}
