//! Draws diagnostics.

use std::fmt::Display;

use serde_json::{Value, json};
use synth_spec::{Diagnostic, Label, Replacement, Severity, Sources, Span};

use crate::{terminal, warnings};

/// Writes to standard error. A warning is shown once, and is recorded in [`warnings`].
pub(crate) fn show(diagnostics: &[Diagnostic], sources: &Sources) {
    for diagnostic in diagnostics {
        if diagnostic.severity == Severity::Warning
            && !warnings::record(diagnostic.render(sources, false), to_json(diagnostic, sources))
        {
            continue;
        }
        let gap = if diagnostic.labels.is_empty() { "" } else { "\n" };
        terminal::note(format_args!("{}{gap}", diagnostic.render(sources, true)));
    }
}

/// A warning that marks no place in a file.
pub(crate) fn warn(message: impl Display) {
    show(&[Diagnostic::warning(message.to_string())], &Sources::default());
}

/// `file`, `line` and `column` are those of the first label, or null.
pub(crate) fn to_json(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let labels: Value = diagnostic.labels.iter().map(|it| label_to_json(it, sources)).collect();
    json!({
        "severity": if diagnostic.severity == Severity::Error { "error" } else { "warning" },
        "message": diagnostic.message,
        "help": diagnostic.help,
        "file": labels[0]["file"],
        "line": labels[0]["line"],
        "column": labels[0]["column"],
        "labels": labels,
        "fix": diagnostic.fix.as_deref().map(fix_to_json),
    })
}

pub(crate) fn fix_to_json(fix: &[Replacement]) -> Value {
    let one = |it: &Replacement| {
        json!({
            "file": it.file,
            "line": it.start.0,
            "column": it.start.1,
            "end_line": it.end.0,
            "end_column": it.end.1,
            "text": it.text,
        })
    };
    fix.iter().map(one).collect()
}

fn label_to_json(label: &Label, sources: &Sources) -> Value {
    let (start, end) = (label.span, Span { start: label.span.end, ..label.span });
    json!({
        "message": label.message,
        "file": sources.file(start.file).name,
        "line": sources.line(start),
        "column": column(start, sources),
        "end_line": sources.line(end),
        "end_column": column(end, sources),
    })
}

/// In characters, counted from 1.
fn column(span: Span, sources: &Sources) -> usize {
    sources.before(span).chars().count() + 1
}
