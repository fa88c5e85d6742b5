//! What is suspect about a realizable specification, in words.

use serde_json::{Value, json};
use synth_engine::explain::{Analysis, Finding, Findings};
use synth_spec::{Constraint, ElementId, ElementKind, Kind, Player, Spec, VarId};

use super::text::{listed, mentions, mentions_json, source, these, wrapped};
use crate::terminal::{BOLD, WARN};

struct Description {
    kind: &'static str,
    /// Whether the verdict may be right for the wrong reason.
    is_warning: bool,
    message: String,
    constraints: Vec<ElementId>,
    help: Option<String>,
}

impl Description {
    fn text(&self, spec: &Spec) -> String {
        let (label, style) = if self.is_warning { ("warning", WARN) } else { ("note", BOLD) };
        let heading = wrapped(&format!("{label}: {}", self.message));
        let mut lines = vec![format!("{style}{label}{style:#}{}", &heading[label.len()..])];
        lines.extend((!self.constraints.is_empty()).then(|| source(spec, &self.constraints)));
        lines.extend(self.help.as_deref().map(wrapped));
        lines.join("\n")
    }
}

fn describe(spec: &Spec, finding: &Finding) -> Description {
    let note = |kind, message, constraints: &[ElementId]| Description {
        kind,
        is_warning: false,
        message,
        constraints: constraints.to_vec(),
        help: None,
    };
    let warning = |kind, constraints| {
        let (message, help) =
            finding.warning(spec).map(|it| (it.message, it.help)).unwrap_or_default();
        Description { is_warning: true, help, ..note(kind, message, constraints) }
    };
    match finding {
        Finding::NoStart(assumptions) | Finding::Unsatisfiable(assumptions) => {
            warning("unsatisfiable-assumptions", assumptions)
        }
        Finding::Incompatible(elements) => warning("incompatible", elements),
        Finding::Blocking(blocking) => warning("not-well-separated", &blocking.assumptions),
        Finding::Unrun(unrun) => {
            let kind = if unrun.statement.is_some() { "never-runs" } else { "never-starts" };
            let constraints = [&[spec.tasks[unrun.task].element], &unrun.by[..]].concat();
            Description { constraints, ..warning(kind, &[]) }
        }
        Finding::Redundant { element, by } => {
            let is_assumption = spec.element(*element).kind == ElementKind::Assumption;
            let noun = if is_assumption { "assumption" } else { "guarantee" };
            match &by[..] {
                [] => note(
                    "vacuous",
                    format!("this {noun} is vacuous: it is true whatever happens"),
                    &[*element],
                ),
                by => note(
                    "redundant",
                    format!("this {noun} is redundant: it follows from {}", mentions(spec, by)),
                    &[*element],
                ),
            }
        }
        Finding::UnusedValues { variable, values } => {
            note("unused-values", unused(spec, *variable, values), &[])
        }
        Finding::Unneeded(assumptions) => {
            let which = these(assumptions.len(), "assumption");
            let message = format!("a controller exists even without {which}");
            let help = Some(cost_of_keeping(spec, assumptions));
            Description { help, ..note("unneeded-assumptions", message, assumptions) }
        }
        _ => note("other", format!("{finding:?}"), &[]),
    }
}

/// Why an unneeded assumption is better deleted.
fn cost_of_keeping(spec: &Spec, assumptions: &[ElementId]) -> String {
    let mut own = spec.constraints_of(Player::Environment, Kind::Safety);
    let mut first = spec.constraints_of(Player::Environment, Kind::Initial);
    let is_ours = |constraint: &Constraint| assumptions.contains(&constraint.element);
    let which = if assumptions.len() == 1 { "it" } else { "one" };
    match own.any(is_ours) || first.any(is_ours) {
        true => format!(
            "Keeping {which} can halt the robot: by default, the program stops when an input breaks an \
             assumption, needed or not."
        ),
        false => format!(
            "Keeping {which} can halt the robot: the controller may wait for what is promised, and the \
             program stops if robot.toml gives that a deadline."
        ),
    }
}

/// What all the ways of blocking have in common, if there is one.
fn well_separation(found: &[Finding]) -> Option<String> {
    let dead_ends = found.iter().filter_map(|finding| match finding {
        Finding::Blocking(blocking) => Some(blocking.dead_end),
        _ => None,
    });
    let cure = match dead_ends.min()? {
        true => "weaken the assumption",
        false => {
            "promise a thing only while the controller does its part, as in `GF motor -> arrived`"
        }
    };
    Some(wrapped(&format!(
        "So the environment is not well-separated, and once an assumption fails no goal need be met. \
         Forbid the blocking with a guarantee, or {cure}."
    )))
}

/// A paragraph for each finding, with one on well-separation after the warnings.
fn paragraphs(spec: &Spec, found: &[Finding]) -> Vec<String> {
    let described: Vec<Description> = found.iter().map(|it| describe(spec, it)).collect();
    let of_severity = |is_warning| {
        described.iter().filter(move |it| it.is_warning == is_warning).map(|it| it.text(spec))
    };
    of_severity(true).chain(well_separation(found)).chain(of_severity(false)).collect()
}

fn unused(spec: &Spec, id: VarId, values: &[i64]) -> String {
    let variable = spec.variable(id);
    let values = listed(values.iter().map(|&value| variable.domain.show(value)).collect(), "or");
    format!("`{}` is never {values}, so whatever is asked for that case is vacuous", variable.name)
}

fn name(analysis: Analysis) -> &'static str {
    match analysis {
        Analysis::Satisfiability => "satisfiability",
        Analysis::WellSeparation => "well-separation",
        Analysis::Redundancy => "redundancy",
        Analysis::Tasks => "tasks",
        _ => "unneeded assumptions",
    }
}

pub(super) fn text(spec: &Spec, findings: &Findings) -> String {
    let mut parts: Vec<String> = Vec::new();
    let is_told = |analysis| !findings.unfinished.contains(&analysis);
    if !findings.found.iter().any(|it| describe(spec, it).is_warning)
        && is_told(Analysis::Satisfiability)
        && is_told(Analysis::WellSeparation)
    {
        let sound =
            "Some run keeps every constraint, and no controller can force an assumption to fail.";
        parts.push(sound.to_owned());
    }
    parts.extend(paragraphs(spec, &findings.found));
    if !findings.unfinished.is_empty() {
        let names =
            listed(findings.unfinished.iter().map(|&it| name(it).to_owned()).collect(), "and");
        let why = findings
            .exhausted
            .map_or("it was taking long; --thorough goes on".to_owned(), |limit| limit.to_string());
        parts.push(wrapped(&format!("The check for {names} was not finished, as {why}.")));
    } else if findings.found.is_empty() {
        parts.push("No constraint is vacuous or redundant.".to_owned());
    }
    parts.iter().map(|part| format!("\n{part}")).collect::<Vec<String>>().join("\n")
}

pub(super) fn to_json(spec: &Spec, findings: &Findings) -> Value {
    let one = |finding: &Finding| {
        let Description { kind, is_warning, message, constraints, help } = describe(spec, finding);
        let mut result = json!({
            "kind": kind,
            "severity": if is_warning { "warning" } else { "note" },
            "message": message,
            "help": help,
            "constraints": mentions_json(spec, &constraints),
        });
        if let Finding::Redundant { by, .. } = finding {
            result["follows_from"] = mentions_json(spec, by);
        }
        result
    };
    let unfinished: Vec<&str> = findings.unfinished.iter().map(|&it| name(it)).collect();
    json!({ "core": null, "findings": findings.found.iter().map(one).collect::<Value>(), "unfinished": unfinished })
}
