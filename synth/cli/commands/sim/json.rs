//! The results as JSON.

use serde_json::{Value, json};
use synth_run::tasks::{self, Visits};
use synth_run::{Coverage, Handling, Mark, Run, Violation, Wait};
use synth_spec::Spec;

use super::{Results, summary};

pub(super) fn of(spec: &Spec, results: &Results) -> Value {
    json!({
        "verdict": if results.passed() { "passed" } else { "failed" },
        "passed": results.passed(),
        "runs": results.runs.iter().map(|it| run(spec, it)).collect::<Value>(),
        "rewirings": Vec::from_iter(results.rewiring.iter().map(|(change, _)| change)),
    "fix": results.rewiring.as_ref().map(|(_, fix)| crate::diagnostics::fix_to_json(fix)),
        "monkey": results.monkey.as_ref().map(super::monkey::Outcome::json),
    })
}

fn run(spec: &Spec, run: &Run) -> Value {
    let waits = synth_run::waits(spec, run);
    let waits = run.steps.first().and_then(|step| step.time).map(|_| &waits[..]);
    json!({
        "title": run.title,
        "file": run.file,
        "passed": run.passed(),
        "exercised": run.exercised,
        "seed": run.seed,
        "steps": run.steps.len(),
        "time_ms": run.duration(),
        "violations": run.violations.iter().map(|it| violation(spec, it)).collect::<Value>(),
        "coverage": run.coverage.iter().map(|it| coverage(spec, it, waits)).collect::<Value>(),
        "statements": tasks::visits(spec, run).iter().map(|it| visits(spec, it)).collect::<Value>(),
        "events": run.marks.iter().map(event).collect::<Value>(),
    })
}

fn violation(spec: &Spec, violation: &Violation) -> Value {
    json!({
        "kind": violation.blame.name(),
        "name": violation.name,
        "message": violation.message,
        "step": violation.step,
        "time_ms": violation.time,
        "file": violation.span.map(|span| &spec.sources.file(span.file).name),
        "line": violation.span.map(|span| spec.sources.line(span)),
        "notes": violation.notes,
        "expected": violation.expected,
        "handling": violation.handling.map(Handling::name),
        "chosen": violation.chosen,
    })
}

/// A run without a clock has no `waits`.
fn coverage(spec: &Spec, coverage: &Coverage, waits: Option<&[Wait]>) -> Value {
    let element = spec.element(coverage.element);
    json!({
        "kind": summary::kind(spec, coverage),
        "name": element.name,
        "line": spec.sources.line(element.span),
        "exercised": coverage.exercised(),
        "active": coverage.active,
        "met": coverage.met,
        "longest_wait": coverage.met.map(|_| coverage.longest_wait),
        "longest_wait_ms": coverage.met.and(waits).map(|it| synth_run::longest_wait(it, coverage.element)),
    })
}

fn visits(spec: &Spec, visits: &Visits) -> Value {
    json!({
        "file": spec.sources.file(visits.span.file).name,
        "line": spec.sources.line(visits.span),
        "text": spec.sources.text(visits.span),
        "steps": visits.steps,
        "held": visits.held,
    })
}

fn event(mark: &Mark) -> Value {
    json!({ "time_ms": mark.time, "kind": mark.kind.name(), "text": mark.text })
}
