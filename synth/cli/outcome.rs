//! How a command ends, and the exit status that says so.

use std::path::Path;
use std::process::ExitCode;

use serde_json::json;
use synth::{Diagnostic, ErrorKind, Sources};

use crate::{diagnostics, terminal, warnings};

pub(crate) type Outcome = Result<Answer, Failure>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    /// Realizable, verified, passed, or simply done.
    Yes,
    /// Unrealizable, refuted or violated.
    No,
}

impl From<bool> for Answer {
    fn from(yes: bool) -> Self {
        if yes { Self::Yes } else { Self::No }
    }
}

/// Why a command has no answer.
#[derive(Debug)]
pub(crate) struct Failure {
    cause: Cause,
    diagnostics: Vec<Diagnostic>,
    sources: Sources,
    /// Whether the game had been solved, and won, before the failure.
    realizable: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cause {
    /// The model checker refuted a controller that the command needed.
    Refuted,
    /// There was a warning, and `--deny-warnings`.
    Denied,
    Input,
    Limit,
    Tool,
}

impl Failure {
    /// Bad input at marked places in the user's files.
    pub(crate) fn located(diagnostics: Vec<Diagnostic>, sources: Sources) -> Self {
        Self { cause: Cause::Input, diagnostics, sources, realizable: false }
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::plain(Cause::Input, message)
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::plain(Cause::Limit, message)
    }

    pub(crate) fn tool(message: impl Into<String>) -> Self {
        Self::plain(Cause::Tool, message)
    }

    pub(crate) fn refuted(message: impl Into<String>) -> Self {
        Self::plain(Cause::Refuted, message)
    }

    pub(crate) fn denied(message: impl Into<String>) -> Self {
        Self::plain(Cause::Denied, message)
    }

    pub(crate) fn cannot_read(path: &Path, error: &std::io::Error) -> Self {
        Self::input(format!("cannot read {}: {error}", path.display()))
    }

    pub(crate) fn cannot_write(path: &Path, error: &std::io::Error) -> Self {
        Self::tool(format!("cannot write {}: {error}", path.display()))
    }

    fn plain(cause: Cause, message: impl Into<String>) -> Self {
        Self { cause, ..Self::located(vec![Diagnostic::error(message)], Sources::default()) }
    }

    /// As plain text, with its marked source.
    pub(crate) fn text(&self) -> String {
        Vec::from_iter(self.diagnostics.iter().map(|it| it.render(&self.sources, false)))
            .join("\n\n")
    }

    #[must_use]
    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        if let Some(last) = self.diagnostics.last_mut() {
            last.help = Some(help.into());
        }
        self
    }

    /// Notes that the specification is known to be realizable.
    #[must_use]
    pub(crate) fn after_solving(self) -> Self {
        Self { realizable: true, ..self }
    }

    /// Writes to standard error.
    pub(crate) fn show(&self) {
        diagnostics::show(&self.diagnostics, &self.sources);
    }
}

impl From<synth::Error> for Failure {
    fn from(error: synth::Error) -> Self {
        let cause = match *error.kind() {
            ErrorKind::Exhausted(limit) => return limit.into(),
            ErrorKind::ExhaustedAfterSolving(limit) => return Self::from(limit).after_solving(),
            ErrorKind::Unrealizable | ErrorKind::Refuted(_) => Cause::Refuted,
            ErrorKind::Write => Cause::Tool,
            _ => Cause::Input,
        };
        Self { cause, ..Self::located(error.diagnostics().to_vec(), error.sources().clone()) }
    }
}

/// Reports a failure, on standard output too if the user asked for JSON.
pub(crate) fn finish(outcome: Outcome, json: bool) -> ExitCode {
    let mut failure = match outcome {
        Ok(Answer::Yes) => return ExitCode::SUCCESS,
        Ok(Answer::No) => return ExitCode::FAILURE,
        Err(failure) => failure,
    };
    if let (Cause::Limit, Some(last)) = (failure.cause, failure.diagnostics.last_mut()) {
        last.message += match failure.realizable {
            true => "; the specification is realizable, but the rest of the work is not done",
            false => ", so the verdict is unknown",
        };
    }
    failure.show();
    let (error, status) = match failure.cause {
        Cause::Refuted => ("refuted", 1),
        Cause::Denied => ("warnings", 1),
        Cause::Input => ("input", 2),
        Cause::Limit => ("limit", 3),
        Cause::Tool => ("tool", 4),
    };
    if json {
        let each = failure.diagnostics.iter().map(|it| diagnostics::to_json(it, &failure.sources));
        let mut result = json!({ "error": error, "diagnostics": Vec::from_iter(each) });
        if failure.realizable {
            (result["verdict"], result["realizable"]) = (json!("realizable"), json!(true));
        }
        terminal::json(&warnings::added_to(result));
    }
    ExitCode::from(status)
}
