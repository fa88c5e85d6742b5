//! Collects diagnostics, and keeps them few enough to be read.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::{Advice, Diagnostic, Severity, Sources, Span};

const MOST_ERRORS: usize = 20;
const MOST_HARMLESS: usize = 10;
const MOST_LISTED: usize = 8;

/// An error that has already been reported to [`Problems`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Failed;

pub(crate) type Fallible<T> = Result<T, Failed>;

#[derive(Default)]
pub(crate) struct Problems {
    errors: Vec<Diagnostic>,
    /// The specification may mean something else than its author thinks. These are never cut.
    warnings: Vec<Diagnostic>,
    harmless: Vec<Diagnostic>,
    /// A macro's body is lowered once for each use, but each of its mistakes is reported once.
    reported: FxHashSet<(Span, String)>,
}

impl Problems {
    pub(crate) fn report(&mut self, diagnostic: Diagnostic) -> Failed {
        if diagnostic.severity == Severity::Warning {
            // Instances of one mistake differ in their numbers, as in "`a[2]` never equals 7".
            let kind = diagnostic.message.replace(|c: char| c.is_ascii_digit(), "");
            if self.is_new(&diagnostic, kind) {
                self.warnings.push(diagnostic);
            }
        } else if !self.is_full() && self.is_new(&diagnostic, "error".to_owned()) {
            self.errors.push(diagnostic);
        }
        Failed
    }

    /// Reports a warning that has no bearing on what the specification means. Only these are capped.
    pub(crate) fn report_harmless(&mut self, warning: Diagnostic) -> Failed {
        if self.harmless.len() <= MOST_HARMLESS && self.is_new(&warning, "harmless".to_owned()) {
            self.harmless.push(warning);
        }
        Failed
    }

    fn is_new(&mut self, diagnostic: &Diagnostic, kind: String) -> bool {
        diagnostic.labels.first().is_none_or(|label| self.reported.insert((label.span, kind)))
    }

    pub(crate) fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// Whether looking for further errors is pointless.
    pub(crate) fn is_full(&self) -> bool {
        self.errors.len() > MOST_ERRORS
    }

    /// The errors if there are any, or else the warnings, in the order of the text.
    pub(crate) fn into_diagnostics(self) -> Vec<Diagnostic> {
        let place = |diagnostic: &Diagnostic| diagnostic.labels.first().map(|label| label.span);
        let (mut list, most, uncut, more) = match self.has_errors() {
            true => (
                self.errors,
                MOST_ERRORS,
                Vec::new(),
                Diagnostic::error("further errors are not shown"),
            ),
            false => (
                self.harmless,
                MOST_HARMLESS,
                self.warnings,
                Diagnostic::warning("further warnings are not shown")
                    .with_help("none of them changes what the specification means"),
            ),
        };
        list.sort_by_key(place);
        let is_cut = list.len() > most;
        list.truncate(most);
        list.extend(uncut);
        list.sort_by_key(place);
        list.extend(is_cut.then_some(more));
        list
    }
}

/// `a, b and c`, cut short if that is long.
pub(crate) fn listing(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    if items.len() > MOST_LISTED {
        let more = items.len() - (MOST_LISTED - 1);
        items.truncate(MOST_LISTED - 1);
        items.push(format!("{more} more"));
    }
    match items.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
        None => String::new(),
    }
}

pub(crate) fn quoted<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    listing(names.into_iter().map(|name| format!("`{name}`")))
}

/// One warning for a mistake that is made in several places. It marks the first, and lists the lines
/// of the others.
pub(crate) fn grouped_warning(
    message: &str,
    label: &str,
    places: &[Span],
    sources: &Sources,
) -> Option<Diagnostic> {
    let first = *places.iter().min()?;
    let here = places.iter().filter(|span| span.file == first.file);
    let lines: BTreeSet<usize> = here.map(|&span| sources.line(span)).collect();
    let others = listing(lines.iter().skip(1).map(usize::to_string));
    let label = match lines.len() {
        0 | 1 => label.to_owned(),
        2 => format!("{label} (also on line {others})"),
        _ => format!("{label} (also on lines {others})"),
    };
    Some(Diagnostic::warning(message).at(first, label))
}

/// `did you mean …?`, if one of the candidates is close enough to have been meant.
pub(crate) fn suggestion<'a>(
    written: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<Advice> {
    const LONGEST: usize = 100;
    let tolerance = written.len().max(3) / 3;
    let lower = written.to_lowercase();
    let (_, nearest) = candidates
        .into_iter()
        .filter(|name| name.len() <= LONGEST && name.len().abs_diff(written.len()) <= tolerance)
        .map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name))
        .filter(|&(distance, name)| distance <= tolerance && distance < name.len())
        .filter(|&(_, name)| name != written)
        .min()?;
    Some(Advice::did_you_mean(written, nearest))
}
