//! `synth verify`.

use std::path::PathBuf;

use serde_json::{Value, json};
use synth::{Controller, ErrorKind, Flaw, Refutation, Standard};
use synth_controller::ReportKind;
use synth_run::tasks;
use synth_spec::{Diagnostic, ElementId, Role, Spec};

use crate::deny::WarningArgs;
use crate::limits::LimitArgs;
use crate::outcome::{Answer, Failure, Outcome};
use crate::project::{Project, SpecArgs};
use crate::terminal::{self, BAD, GOOD, WARN};
use crate::warnings;
use crate::{diagnostics, recovery, synthesis};

/// Model-check a stored controller against the specification
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  synth verify robots/elevator
  synth verify door.spectra --controller old.json --trace wrong.trace")]
pub(crate) struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// The controller [default: build/controller.json beside the specification]
    #[arg(long, value_name = "FILE")]
    controller: Option<PathBuf>,
    /// Also write a counterexample to this file, for `synth sim --replay`
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    warnings: WarningArgs,
    /// Print the result as JSON
    #[arg(long)]
    pub(super) json: bool,
}

pub(super) fn run(args: &Args) -> Outcome {
    let project = Project::open(&args.spec, &args.limits)?;
    let spec = &project.spec;
    let path =
        args.controller.clone().unwrap_or_else(|| project.default_out().join("controller.json"));
    let unverified = synthesis::load(&project, &path)?;

    // What an earlier release built and passed still passes, and the result says by which rules.
    let allowed = Standard::of_release(&unverified.controller().origin.tool);
    let checked = args.limits.run(|budget| project.verify_allowing(&unverified, allowed, budget));
    let refutation = match checked {
        Ok(verified) => {
            let release = verified.standard().release();
            project.warn(verified.caveats().to_vec());
            if args.json {
                let recovery = recovery::to_json(spec, verified.controller(), verified.recovery());
                terminal::json(&warnings::added_to(json!({
                    "verdict": "verified",
                    "verified": true,
                    "rules": release.unwrap_or("current"),
                    "recovery": recovery,
                })));
            } else {
                terminal::say(format_args!("{GOOD}verified{GOOD:#}"));
                if let Some(release) = release {
                    terminal::say(format_args!(
                        "  {:<10}  {WARN}only those of synth {release}{WARN:#}; today's refute it",
                        "rules"
                    ));
                }
                recovery::show(spec, verified.controller(), verified.recovery());
            }
            return Ok(args.warnings.judge(Answer::Yes));
        }
        Err(error) => match error.kind() {
            ErrorKind::Refuted(refutation) => refutation.clone(),
            _ => return Err(error.into()),
        },
    };

    let finding = Finding::new(spec, unverified.controller(), &refutation);
    let recovered = recovery::along(unverified.controller(), &refutation.states);
    let trace = trace(spec, &refutation, &recovered);
    if let Some(path) = &args.trace {
        std::fs::write(path, format!("{trace}\n"))
            .map_err(|error| Failure::cannot_write(path, &error))?;
    }
    if args.json {
        terminal::json(&warnings::added_to(to_json(spec, &refutation, &recovered, &finding)));
    } else {
        terminal::say(format_args!("{BAD}refuted{BAD:#}\n{}\n\n{trace}", finding.sentence));
        if let Some(element) = finding.element {
            let marked = Diagnostic::error("the controller is wrong")
                .at(spec.element(element).span, &finding.sentence);
            let marked = refutation
                .states
                .iter()
                .nth_back(1)
                .into_iter()
                .flat_map(|state| spec.positions(state))
                .fold(marked, |marked, it| {
                    let name = &spec.element(it.task.element).name;
                    marked.at(it.statement.span, format!("`{name}` is here before the last step"))
                });
            diagnostics::show(&[marked], &spec.sources);
        }
    }
    Ok(Answer::No)
}

/// A flaw, in words.
struct Finding {
    kind: &'static str,
    element: Option<ElementId>,
    sentence: String,
}

impl Finding {
    fn new(spec: &Spec, controller: &Controller, refutation: &Refutation) -> Self {
        let step = refutation.states.len() - 1;
        let name = |id| {
            let element = spec.element(id);
            format!("`{}` (line {})", element.name, spec.sources.line(element.span))
        };
        let (kind, element, sentence) = match refutation.flaw {
            Flaw::Initial(id) => {
                ("initial", Some(id), format!("The first step breaks {}.", name(id)))
            }
            Flaw::Safety(id) => ("safety", Some(id), format!("Step {step} breaks {}.", name(id))),
            Flaw::Range(index) => {
                let variable = &controller.variables[index].name;
                ("range", None, format!("Step {step} takes `{variable}` out of its range."))
            }
            Flaw::Unanswered if refutation.halts.is_some() => (
                "refusal",
                None,
                format!("Step {step} halts the robot on an input that breaks no fatal assumption."),
            ),
            Flaw::Uncaught(id) if refutation.halts.is_some() => (
                "refusal",
                Some(id),
                format!("Step {step} only pauses on an input that breaks the fatal {}.", name(id)),
            ),
            Flaw::Unanswered => ("unanswered", None, format!("Step {step} refuses a legal input.")),
            Flaw::Uncaught(id) if refutation.report.is_some() => {
                let is_met = refutation.report == Some(ReportKind::Met);
                let what = if is_met { "holds" } else { "is broken" };
                (
                    "report",
                    Some(id),
                    format!("Step {step} reports wrongly whether {} {what}.", name(id)),
                )
            }
            Flaw::Uncaught(id) => (
                "uncaught",
                Some(id),
                format!("Step {step} answers an input that breaks {}.", name(id)),
            ),
            Flaw::Starved(id) => (
                "justice",
                Some(id),
                format!("The loop keeps every assumption and never meets {}.", name(id)),
            ),
        };
        Self { kind, element, sentence }
    }
}

/// The variables of one role, with their values as the user writes them.
fn values<'a>(
    spec: &'a Spec,
    state: &'a [i64],
    role: Role,
) -> impl Iterator<Item = (&'a str, String)> {
    let owned = spec.variables.iter().zip(state).filter(move |(variable, _)| variable.role == role);
    owned.map(|(variable, &value)| (variable.name.as_str(), variable.domain.show(value)))
}

fn is_answered(refutation: &Refutation, step: usize) -> bool {
    let ends_refused = refutation.flaw == Flaw::Unanswered || refutation.halts.is_some();
    !ends_refused || step + 1 < refutation.states.len()
}

fn trace(spec: &Spec, refutation: &Refutation, recovered: &[Vec<&str>]) -> String {
    let mut lines = vec!["# synth-trace 1".to_owned()];
    for (index, state) in refutation.states.iter().enumerate() {
        let pairs = |role| values(spec, state, role).map(|(name, value)| format!("{name}={value}"));
        let mut words: Vec<String> = pairs(Role::Input).collect();
        if is_answered(refutation, index) {
            words.push("->".to_owned());
            words.extend(pairs(Role::Output));
        }
        if refutation.loop_start == Some(index) {
            lines.push("# loop".to_owned());
        }
        lines.push(words.join(" "));
        if is_answered(refutation, index) {
            let before = refutation.states[..index].last().map(|state| &state[..]);
            lines.extend(tasks::news(spec, before, state).iter().map(|it| format!("# {it}")));
        }
        lines.extend(recovered[index].iter().map(|name| format!("# recovered from {name}")));
    }
    lines.join("\n")
}

fn to_json(
    spec: &Spec,
    refutation: &Refutation,
    recovered: &[Vec<&str>],
    finding: &Finding,
) -> Value {
    let steps = refutation.states.iter().zip(recovered).map(|(state, recovered)| {
        let of = |role| values(spec, state, role).collect::<Value>();
        json!({ "inputs": of(Role::Input), "outputs": of(Role::Output), "recovered": recovered })
    });
    let constraint = finding.element.map(|id| {
        let element = spec.element(id);
        json!({ "name": element.name, "line": spec.sources.line(element.span) })
    });
    json!({
        "verdict": "refuted",
        "verified": false,
        "flaw": finding.kind,
        "message": finding.sentence,
        "constraint": constraint,
        "trace": steps.collect::<Value>(),
        "loop_start": refutation.loop_start,
    })
}
