//! The user's constraints and values, in words and as source lines.

use std::io::{IsTerminal, Write};

use serde_json::{Value, json};
use synth_spec::{Domain, Element, ElementId, Span, Spec, VarId};

use crate::terminal::{self, DIM};

pub(super) const WIDTH: usize = 96;
/// Of a long constraint, only the start is shown.
const MOST_LINES: usize = 10;

/// Prints a part of the result while the work goes on, and so first clears the line that shows its progress.
pub(super) fn say_now(text: &str) {
    if std::io::stderr().is_terminal() {
        let _ = write!(anstream::stderr(), "\r\x1b[K");
    }
    terminal::say(text);
}

/// The elements as they stand in the user's files, with line numbers.
pub(super) fn source(spec: &Spec, elements: &[ElementId]) -> String {
    let (facts, mut elements): (Vec<ElementId>, Vec<ElementId>) =
        elements.iter().partition(|&&id| is_unwritten(spec, id));
    elements.sort_by_key(|&id| spec.element(id).span);
    let greatest = elements.iter().map(|&id| last_line(spec, id)).max().unwrap_or(0);
    let width = greatest.to_string().len();
    let mut shown = Vec::new();
    let mut file = None;
    for instances in elements.chunk_by(|&a, &b| spec.element(a).span == spec.element(b).span) {
        let span = spec.element(instances[0]).span;
        if file.replace(span.file) != Some(span.file) {
            shown.push(format!(
                "  {DIM}{:width$} ╭ {}{DIM:#}",
                "",
                printable(&spec.sources.file(span.file).name)
            ));
        }
        let lines: Vec<&str> = spec.sources.text(span).lines().collect();
        for (text, number) in lines.iter().take(MOST_LINES).zip(spec.sources.line(span)..) {
            shown.push(
                format!("  {DIM}{number:>width$} │{DIM:#} {}", printable(text))
                    .trim_end()
                    .to_owned(),
            );
        }
        if lines.len() > MOST_LINES {
            shown.push(format!(
                "  {DIM}{:width$} │ … {} more lines{DIM:#}",
                "",
                lines.len() - MOST_LINES
            ));
        }
        let parameters = instances.iter().filter_map(|&id| spec.element(id).name.split_once('{'));
        let parameters: Vec<&str> =
            parameters.map(|(_, rest)| rest.trim_end_matches('}')).collect();
        if !parameters.is_empty() {
            shown.push(format!("  {DIM}{:width$} │{DIM:#}   (for {})", "", parameters.join("; ")));
        }
    }
    shown.extend((!facts.is_empty()).then(|| format!("  {DIM}{:width$} +{DIM:#} {WIRING}", "")));
    shown.join("\n")
}

const WIRING: &str = "what follows from robot.toml";

/// Whether it is one of the facts about what stands in place, which are not in the user's words.
pub(super) fn is_unwritten(spec: &Spec, element: ElementId) -> bool {
    !spec.bindings.is_empty() && spec.is_from_wiring(element)
}

/// The user's text must not steer the terminal.
pub(super) fn printable(text: &str) -> String {
    text.replace('\t', "  ").replace(char::is_control, " ")
}

fn last_line(spec: &Spec, element: ElementId) -> usize {
    line(spec, element) + spec.sources.text(spec.element(element).span).matches('\n').count()
}

fn line(spec: &Spec, element: ElementId) -> usize {
    spec.sources.line(spec.element(element).span)
}

/// `` `serve` (line 7) ``, or for a constraint with no label `line 7`. A monitor or a counter may be in
/// an imported file, which is then named.
fn mention(spec: &Spec, element: ElementId) -> String {
    let Element { name, span, .. } = spec.element(element);
    mention_of(spec, name, *span)
}

/// The same for any declaration.
pub(super) fn mention_of(spec: &Spec, name: &str, span: Span) -> String {
    let mut place = format!("line {}", spec.sources.line(span));
    let file = &spec.sources.file(span.file).name;
    if spec.sources.files().first().is_some_and(|first| first.name != *file) {
        place = format!("{place} of {}", printable(file));
    }
    match name
        .split_once('@')
        .map(|(_, rest)| rest.trim_start_matches(|c: char| c.is_ascii_digit()))
    {
        Some("") => place,
        Some(parameters) => format!("{place} {parameters}"),
        None => format!("`{}` ({place})", printable(name)),
    }
}

/// Several that have no label are `lines 7, 9 and 12`.
pub(in crate::commands) fn mentions(spec: &Spec, elements: &[ElementId]) -> String {
    let (facts, written): (Vec<ElementId>, Vec<ElementId>) =
        elements.iter().partition(|&&id| is_unwritten(spec, id));
    let each = written.iter().map(|&id| mention(spec, id));
    let each = Vec::from_iter(each.chain(facts.first().map(|_| WIRING.to_owned())));
    let numbers = each.iter().map(|it| it.strip_prefix("line ").map(str::to_owned));
    match numbers.collect::<Option<Vec<String>>>() {
        Some(numbers) if numbers.len() > 1 => format!("lines {}", listed(numbers, "and")),
        _ => listed(each, "and"),
    }
}

pub(super) fn mention_json(spec: &Spec, element: ElementId) -> Value {
    json!({ "name": spec.element(element).name, "line": line(spec, element) })
}

pub(super) fn mentions_json(spec: &Spec, elements: &[ElementId]) -> Value {
    elements.iter().map(|&id| mention_json(spec, id)).collect()
}

/// `a, b and c`.
pub(super) fn listed(mut items: Vec<String>, conjunction: &str) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} {conjunction} {last}", items.join(", ")) }
}

/// `this assumption`, or `these 2 assumptions`.
pub(super) fn these(count: usize, noun: &str) -> String {
    if count == 1 { format!("this {noun}") } else { format!("these {count} {noun}s") }
}

/// `name=value`, as in a trace.
pub(super) fn assignment(spec: &Spec, id: VarId, value: i64) -> String {
    let variable = spec.variable(id);
    format!("{}={}", variable.name, variable.domain.show(value))
}

pub(super) fn value_json(spec: &Spec, id: VarId, value: i64) -> Value {
    match &spec.variable(id).domain {
        Domain::Boolean => json!(value != 0),
        Domain::Int { .. } => json!(value),
        domain => json!(domain.show(value)),
    }
}

pub(super) fn values_json(spec: &Spec, values: impl IntoIterator<Item = (VarId, i64)>) -> Value {
    values
        .into_iter()
        .map(|(id, value)| (spec.variable(id).name.clone(), value_json(spec, id, value)))
        .collect()
}

/// Breaks a paragraph into lines.
pub(super) fn wrapped(paragraph: &str) -> String {
    let (mut text, mut column) = (String::new(), 0);
    for word in paragraph.split(' ') {
        let length = word.chars().count();
        if !text.is_empty() {
            let fits = column + 1 + length <= WIDTH;
            text.push(if fits { ' ' } else { '\n' });
            column = if fits { column + 1 } else { 0 };
        }
        text.push_str(word);
        column += length;
    }
    text
}
