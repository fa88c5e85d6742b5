//! One run, in words.

use synth_run::tasks;
use synth_run::{Blame, Handling, MarkKind, Run, Violation};
use synth_scenario::seconds;
use synth_spec::{Role, Span, Spec};

use super::Job;
use crate::diagnostics;
use crate::terminal::{self, BAD, BOLD, DIM, GOOD, WARN, count};

/// How many of the events before a failure are recalled.
const RECALLED: usize = 6;
/// How many lines of a constraint are quoted.
const QUOTED: usize = 6;

/// A line for the run, what went wrong in it, and its warnings.
pub(super) fn run(job: &Job, run: &Run) {
    if !job.args.json {
        result(job, run);
    }
    diagnostics::show(&run.warnings, &job.spec().sources);
}

fn result(job: &Job, run: &Run) {
    let (style, verdict) = match (run.passed(), run.warnings.is_empty()) {
        (true, true) => (GOOD, "passed"),
        (true, false) => (WARN, "passed, with a warning:"),
        (false, _) => (BAD, "FAILED"),
    };
    let time = run.duration().map(|ms| format!("{}, ", seconds(ms))).unwrap_or_default();
    let steps = count(run.steps.len(), "step");
    terminal::say(format_args!(
        "{style}{verdict}{style:#}  {} {DIM}({time}{steps}){DIM:#}",
        run.title
    ));
    handled(job.spec(), run).iter().for_each(|line| terminal::say(format_args!("        {line}")));
    if run.passed() {
        return;
    }
    if let Some(file) = &run.file {
        terminal::say(format_args!("        {DIM}{file}{DIM:#}"));
    }
    for violation in run.violations.iter().filter(|violation| violation.fails()) {
        terminal::say(format_args!("\n  {BOLD}{}{BOLD:#}", heading(violation)));
        details(job.spec(), violation)
            .iter()
            .for_each(|line| terminal::say(format_args!("    {line}")));
    }
    let unexplained = |it: &Violation| it.blame == Blame::Expectation;
    if let Some(last) = run.steps.last().filter(|_| run.violations.iter().any(unexplained)) {
        terminal::say(format_args!("\n  {BOLD}the last step{BOLD:#}"));
        for (label, role) in [("saw", Role::Input), ("did", Role::Output)] {
            terminal::say(format_args!(
                "    {label} {}",
                tasks::brief(job.spec(), role, &last.values)
            ));
        }
    }
    let events = events(run);
    if !run.steps.is_empty() && !events.is_empty() {
        terminal::say(format_args!("\n  {BOLD}up to then{BOLD:#}"));
        let recalled = &events[events.len().saturating_sub(RECALLED)..];
        recalled.iter().for_each(|line| terminal::say(format_args!("    {line}")));
    }
    terminal::say("");
}

/// A line for each assumption that the controller recovered from, and for each that it paused for.
fn handled(spec: &Spec, run: &Run) -> Vec<String> {
    let mut lines = Vec::new();
    for (index, first) in run.violations.iter().enumerate() {
        let is_alike = |it: &&Violation| (&it.name, it.handling) == (&first.name, first.handling);
        let is_new = !run.violations[..index].iter().any(|it| is_alike(&it));
        let Some(handling) = first.handling.filter(|_| is_new) else { continue };
        let did = if handling == Handling::Paused { "paused for" } else { "recovered from" };
        let step = || first.step.map(|step| format!("in step {step}"));
        let when = first.time.map(|ms| format!("at {}", seconds(ms))).or_else(step);
        let more = match run.violations.iter().filter(is_alike).count() - 1 {
            0 => String::new(),
            more => format!(", and {}", count(more, "more time")),
        };
        lines.push(format!("{did} `{}` {}{more}", first.name, when.unwrap_or_default()));
        let positions = first.concerns(spec, run).into_iter();
        lines.extend(positions.map(|it| format!("  while {}", spec.tell(it))));
    }
    lines
}

/// What kind of thing broke, when, and whose fault that is.
pub(super) fn heading(violation: &Violation) -> String {
    let (what, fault) = match violation.blame {
        Blame::Assumption if violation.chosen => {
            ("broken assumption", ": the controller's own doing")
        }
        Blame::Assumption => ("broken assumption", ": the fault of the world or of a binding"),
        Blame::Guarantee => ("broken guarantee", ": the fault of the controller"),
        Blame::Expectation => ("unmet expectation", ""),
        _ => ("the program failed", ""),
    };
    let time = violation.time.map(|ms| format!(" at {}", seconds(ms))).unwrap_or_default();
    let step = violation.step.map(|step| format!(" in step {step}")).unwrap_or_default();
    format!("{what}{time}{step}{fault}")
}

pub(super) fn details(spec: &Spec, violation: &Violation) -> Vec<String> {
    let mut lines = vec![violation.message.clone()];
    lines.extend(violation.span.into_iter().flat_map(|span| quote(spec, span)));
    lines.extend(violation.notes.iter().cloned());
    lines
}

/// `file:line`, and then the source.
pub(super) fn quote(spec: &Spec, span: Span) -> Vec<String> {
    let mut lines =
        vec![format!("{}:{}", spec.sources.file(span.file).name, spec.sources.line(span))];
    let mut source = spec.sources.text(span).lines();
    lines.extend(source.by_ref().take(QUOTED).map(|line| format!("  | {line}")));
    lines.extend(source.next().map(|_| "  | ...".into()));
    lines
}

/// What happened in a scenario, a line each.
pub(super) fn events(run: &Run) -> Vec<String> {
    let line = |mark: &synth_run::Mark| {
        let prefix = match mark.kind {
            MarkKind::Message => "the program says: ",
            MarkKind::Met => "met: ",
            MarkKind::Warning => "warning: ",
            _ => "",
        };
        format!("{:>8}  {prefix}{}", seconds(mark.time), mark.text)
    };
    run.marks.iter().map(line).collect()
}
