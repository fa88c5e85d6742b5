//! What all the runs together exercised.

use synth_run::Coverage;
use synth_run::tasks;
use synth_spec::{ElementKind, Spec};
use synth_wiring::Robot;

use super::Results;
use crate::terminal::{self, BAD, GOOD, WARN, count};

/// How many names one line lists.
const LISTED: usize = 8;
/// A wait of this many milliseconds is listed if it is still open at the end of its run.
const LONG_WAIT_MS: u64 = 10_000;

/// What a [`Coverage`] is of.
pub(super) fn kind(spec: &Spec, coverage: &Coverage) -> &'static str {
    match spec.element(coverage.element).kind {
        ElementKind::Assumption => "assumption",
        _ if coverage.met.is_some() => "goal",
        _ => "guarantee",
    }
}

pub(super) fn show(spec: &Spec, robot: Option<&Robot>, results: &Results) {
    let Some(first) = results.runs.first() else { return };
    let row = |label: &str, text: String| terminal::say(format_args!("  {label:<11}  {text}"));
    if let Some(monkey) = &results.monkey {
        return monkey.show();
    }
    if results.runs.iter().any(|run| run.file.is_some()) {
        let failed = results.runs.iter().filter(|run| !run.passed()).count();
        let all = count(results.runs.len(), "scenario");
        let gap = if results.runs.last().is_some_and(|run| run.passed()) { "\n" } else { "" };
        let warned = results.runs.iter().filter(|run| !run.warnings.is_empty()).count();
        match failed {
            0 if warned > 0 => terminal::say(format_args!(
                "{gap}{WARN}{all} passed, {warned} of them with a warning{WARN:#}"
            )),
            0 => terminal::say(format_args!("{gap}{GOOD}{all} passed{GOOD:#}")),
            _ => terminal::say(format_args!("{gap}{BAD}{failed} of {all} failed{BAD:#}")),
        }
    }
    row("ran", first.exercised.clone());
    if let Some(text) = statements(spec, results) {
        row("statements", text);
    }
    for wanted in ["assumption", "guarantee", "goal"] {
        let of_kind = first.coverage.iter().enumerate().filter(|(_, it)| {
            kind(spec, it) == wanted && !tasks::is_behind_statements(spec, it.element)
        });
        let (exercised, idle): (Vec<_>, Vec<_>) = of_kind.partition(|(index, _)| {
            results.runs.iter().any(|run| run.coverage[*index].exercised())
        });
        let names =
            Vec::from_iter(idle.iter().map(|(_, it)| spec.element(it.element).name.as_str()));
        let all = exercised.len() + idle.len();
        if all > 0 {
            row(
                &format!("{wanted}s"),
                format!("{} of {all} exercised{}", exercised.len(), all_but(&names)),
            );
        }
    }
    for (index, wait) in long_waits(spec, robot, results).into_iter().take(LISTED).enumerate() {
        row(if index == 0 { "waiting" } else { "" }, wait);
    }
    if let Some(advice) = results.advice() {
        terminal::say(format_args!("\n{advice}"));
    }
}

/// How many of the tasks' statements some run has reached, if there are any.
fn statements(spec: &Spec, results: &Results) -> Option<String> {
    let runs = Vec::from_iter(results.runs.iter().map(|run| tasks::visits(spec, run)));
    let all = runs.first().filter(|all| !all.is_empty())?;
    let missed = all.iter().enumerate().filter(|(at, _)| runs.iter().all(|it| it[*at].steps == 0));
    let missed = Vec::from_iter(missed.map(|(_, it)| {
        format!("`{}` on line {}", spec.excerpt(it.span), spec.sources.line(it.span))
    }));
    let names = Vec::from_iter(missed.iter().map(String::as_str));
    Some(format!("{} of {} reached{}", all.len() - names.len(), all.len(), all_but(&names)))
}

/// The assumptions and goals that had waited long when a run ended, each in its worst run.
fn long_waits(spec: &Spec, robot: Option<&Robot>, results: &Results) -> Vec<String> {
    let of = |run| synth_run::hold_ups(spec, run).into_iter().map(move |wait| (wait, run));
    let mut waits = Vec::from_iter(results.runs.iter().flat_map(of));
    waits.retain(|(wait, _)| !wait.ended && !wait.noticed && wait.length() >= LONG_WAIT_MS);
    waits.retain(|(wait, _)| !robot.is_some_and(|it| synth_scenario::is_by_design(spec, it, wait)));
    waits.sort_by_key(|(wait, _)| (wait.element, std::cmp::Reverse(wait.length())));
    waits.dedup_by_key(|(wait, _)| wait.element);
    let line = |(wait, run): (synth_run::Wait, &synth_run::Run)| {
        let (name, place) =
            (&spec.element(wait.element).name, run.file.as_ref().unwrap_or(&run.title));
        format!("{name}, for the last {} of {place}", synth_scenario::seconds(wait.length()))
    };
    waits.into_iter().map(line).collect()
}

fn all_but(names: &[&str]) -> String {
    match names.len() {
        0 => String::new(),
        1..=LISTED => format!("; not {}", names.join(", ")),
        all => format!("; not {} and {} more", names[..LISTED].join(", "), all - LISTED),
    }
}
