//! The warnings of this run.
//!
//! To warn, call [`crate::diagnostics::show`] with a warning, or [`crate::terminal::warn`] with a line of
//! text. Both record it here, so it reaches the terminal, `--json`, the report and `--deny-warnings` alike.

use std::sync::{Mutex, MutexGuard, PoisonError};

use serde_json::Value;
use synth_spec::{Diagnostic, Sources};

use crate::diagnostics;
use crate::outcome::{Answer, Failure};
use crate::terminal::count;

struct Warning {
    text: String,
    json: Value,
}

static WARNINGS: Mutex<Vec<Warning>> = Mutex::new(Vec::new());

fn all() -> MutexGuard<'static, Vec<Warning>> {
    WARNINGS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Says whether it is new. The reader's warnings come again among the caveats of a verified controller.
pub(crate) fn record(warning: &Diagnostic, sources: &Sources) -> bool {
    let (mut all, json) = (all(), diagnostics::to_json(warning, sources));
    let is_new = all.iter().all(|known| known.json != json);
    if is_new {
        all.push(Warning { text: warning.render(sources, false), json });
    }
    is_new
}

/// For `check --watch`, in which each round has its own.
pub(crate) fn forget() {
    all().clear();
}

/// Each as plain text, with its marked source.
pub(crate) fn texts() -> Vec<String> {
    all().iter().map(|warning| warning.text.clone()).collect()
}

/// A JSON result, with the field `warnings`.
pub(crate) fn added_to(mut result: Value) -> Value {
    result["warnings"] = all().iter().map(|warning| warning.json.clone()).collect();
    result
}

#[derive(clap::Args, Clone, Copy, Debug, Default)]
pub(crate) struct WarningArgs {
    /// Fail with exit status 1 if there is any warning
    #[arg(long)]
    deny_warnings: bool,
}

impl WarningArgs {
    /// Fails if there has been a warning that is not allowed.
    pub(crate) fn enforce(self) -> Result<(), Failure> {
        match all().len() {
            number @ 1.. if self.deny_warnings => Err(Failure::denied(format!(
                "{}, and `--deny-warnings` allows none",
                count(number, "warning")
            ))),
            _ => Ok(()),
        }
    }

    /// For a command that has printed its result: a warning that is not allowed turns yes into no.
    pub(crate) fn judge(self, answer: Answer) -> Answer {
        match self.enforce() {
            Ok(()) => answer,
            Err(failure) => {
                failure.show();
                Answer::No
            }
        }
    }
}
