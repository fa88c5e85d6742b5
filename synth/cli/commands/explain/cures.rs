//! Cures, and the conditions under which the specification fails.

use serde_json::{Value, json};
use synth_engine::explain::{Condition, Cure, Cures, Edit, EditKind};
use synth_spec::Spec;

use super::text::{mention_of, printable, wrapped};
use crate::diagnostics::fix_to_json;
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
    let has = |kinds: &[EditKind]| edits().any(|edit| kinds.contains(&edit.kind));
    let caution = match (has(&[EditKind::Assume]), has(&[EditKind::Weaken, EditKind::Delete])) {
        _ if has(&[EditKind::Rewrite]) => "only you know what you meant",
        (true, false) => "assume only what the world really does",
        (true, true) => "assume only what the world does, and give up only what you can spare",
        (false, _) => "give up only what you can spare",
    };
    let heading = wrapped(&format!("{these} it realizable, but {caution}:"));
    let each = cures.iter().zip(1..).map(|(cure, number)| {
        let lines = cure.edits.iter().flat_map(|edit| lines(spec, edit)).enumerate();
        let lines = lines.map(|(at, line)| match (cures.len(), at) {
            (1, _) => format!("  {line}"),
            (_, 0) => format!("  {number}. {line}"),
            _ => format!("     {line}"),
        });
        Vec::from_iter(lines).join("\n")
    });
    Vec::from_iter([heading].into_iter().chain(each)).join("\n\n")
}

fn lines(spec: &Spec, edit: &Edit) -> Vec<String> {
    // All the instances of a declaration are replaced.
    let place = edit
        .replaced(spec)
        .map(|(name, span)| mention_of(spec, name.split('{').next().unwrap_or(name), span));
    let (text, meaning) = match place {
        Some(place) if edit.kind == EditKind::Delete => {
            (format!("Delete {place}."), edit.meaning.clone())
        }
        Some(place) => (edit.text.clone(), format!("in place of {place}: {}", edit.meaning)),
        None => (edit.text.clone(), edit.meaning.clone()),
    };
    let text = text.lines().map(|line| format!("{BOLD}{}{BOLD:#}", printable(line)));
    text.chain([format!("    {DIM}{}{DIM:#}", printable(&meaning))]).collect()
}

pub(super) fn to_json(spec: &Spec, cure: &Cure) -> Value {
    let change = |edit: &Edit| {
        let replaces = edit.replaced(spec).map(|(name, span)| {
            let (line, text) = (spec.sources.line(span), spec.sources.text(span));
            let last_line = line + text.matches('\n').count();
            json!({ "name": name, "line": line, "last_line": last_line, "text": text })
        });
        let kind = match edit.kind {
            EditKind::Assume => "assume",
            EditKind::Delete => "delete",
            EditKind::Rewrite => "rewrite",
            _ => "weaken",
        };
        json!({ "kind": kind, "text": edit.text, "meaning": edit.meaning, "replaces": replaces })
    };
    let changes: Value = cure.edits.iter().map(change).collect();
    json!({ "changes": changes, "blockable": false, "fix": fix_to_json(&cure.fix(spec)) })
}
