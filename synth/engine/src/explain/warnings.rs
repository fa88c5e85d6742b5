//! The findings that mean "realizable, but perhaps for the wrong reason", as warnings.

use synth_spec::{Diagnostic, ElementId, Spec};

use super::{Blocking, Finding, Unrun};

impl Finding {
    /// A warning that marks the constraints at fault, or nothing if this finding is harmless.
    pub fn warning(&self, spec: &Spec) -> Option<Diagnostic> {
        let (message, elements, help) = match self {
            Self::NoStart(assumptions) => (
                format!(
                    "it is realizable only because no run can start: no first input keeps {}",
                    these(assumptions, "assumption")
                ),
                assumptions,
                "The assumptions are unsatisfiable, so the controller refuses every first input."
                    .to_owned(),
            ),
            Self::Unsatisfiable(assumptions) => (
                format!(
                    "the assumptions are unsatisfiable: no run keeps {} for ever",
                    these(assumptions, "assumption")
                ),
                assumptions,
                "Every run makes an assumption fail, so the controller need never meet a goal."
                    .to_owned(),
            ),
            Self::Incompatible(elements) => (
                format!(
                    "every controller wins only by making an assumption fail: no run keeps {}",
                    these(elements, "constraint")
                ),
                elements,
                "As long as that is so, the controller need never meet a goal.".to_owned(),
            ),
            Self::Blocking(blocking) => {
                let assumptions = &blocking.assumptions;
                let one_of = if assumptions.len() == 1 { "" } else { "one of " };
                let which = these(assumptions, "assumption");
                let message = format!("the controller can win by making {one_of}{which} fail");
                (message, assumptions, how_it_blocks(spec, blocking))
            }
            Self::Unrun(unrun) => return Some(never_runs(spec, unrun)),
            _ => return None,
        };
        let mark = |warning: Diagnostic, &id| {
            let element = spec.element(id);
            warning.at(element.span, &element.name)
        };
        // The facts about what stands in place are not in the user's words.
        let shown =
            elements.iter().filter(|&&id| spec.bindings.is_empty() || !spec.is_from_wiring(id));
        Some(shown.fold(Diagnostic::warning(message).with_help(help), mark))
    }
}

fn never_runs(spec: &Spec, Unrun { task, statement, is_possible, by }: &Unrun) -> Diagnostic {
    let task = &spec.tasks[*task];
    let element = spec.element(task.element);
    let warning = match statement.map(|at| &task.statements[at]) {
        Some(statement) => {
            let message = format!("{} never runs", spec.describe(statement));
            let warning =
                Diagnostic::warning(message).at(statement.span, "this is held back every time");
            let help = "It is held back until it is cancelled. Change the rule, or the statement.";
            statement
                .calls
                .iter()
                .fold(warning.with_help(help), |it, &call| it.at(call, "in this call"))
        }
        None => {
            let name = if task.is_sequence {
                "this sequence".to_owned()
            } else {
                format!("`{}`", element.name)
            };
            let (message, help) = match is_possible {
                true => (
                    format!("it is realizable only because the controller never lets {name} start"),
                    "Once it had started, it could not be sure to finish and keep the rules. To see why, \
                     let an input start it, and run `synth explain`.",
                ),
                false => {
                    (format!("{name} never starts"), "What it waits for at first can never hold.")
                }
            };
            Diagnostic::warning(message).at(element.span, "").with_help(help)
        }
    };
    by.iter().fold(warning, |it, &id| it.at(spec.element(id).span, "because of this"))
}

/// `this assumption`, or `these 2 assumptions`.
fn these(elements: &[ElementId], noun: &str) -> String {
    match elements.len() {
        1 => format!("this {noun}"),
        count => format!("these {count} {noun}s"),
    }
}

fn how_it_blocks(spec: &Spec, blocking: &Blocking) -> String {
    let values = Vec::from_iter(blocking.example.iter().map(|&(id, value)| {
        let variable = spec.variable(id);
        format!("{}={}", variable.name, variable.domain.show(value))
    }));
    let when = match &values[..] {
        [] if blocking.from_start => "From the first step on, it".to_owned(),
        [] => "In some runs it".to_owned(),
        [only] => format!("Once {only}, it"),
        [others @ .., last] => format!("Once {} and {last}, it", others.join(", ")),
    };
    let how = match blocking.dead_end {
        true => "leave the environment no legal move",
        false => "keep what is promised from ever happening",
    };
    format!("{when} can {how}.")
}
