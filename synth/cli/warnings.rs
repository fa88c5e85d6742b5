//! The warnings of this run.
//!
//! To warn, call [`crate::diagnostics::show`] with a warning, or [`crate::diagnostics::warn`] with a line of
//! text. Both record it here, so it reaches the terminal, `--json`, the report and `--deny-warnings` alike.

use std::sync::{Mutex, MutexGuard, PoisonError};

use serde_json::Value;

struct Warning {
    text: String,
    json: Value,
}

static WARNINGS: Mutex<Vec<Warning>> = Mutex::new(Vec::new());

fn all() -> MutexGuard<'static, Vec<Warning>> {
    WARNINGS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Says whether it is new. The reader's warnings come again among the caveats of a verified controller.
pub(crate) fn record(text: String, json: Value) -> bool {
    let mut all = all();
    let is_new = all.iter().all(|known| known.json != json);
    if is_new {
        all.push(Warning { text, json });
    }
    is_new
}

/// For `--watch`, in which each round has its own.
pub(crate) fn forget() {
    all().clear();
}

pub(crate) fn number() -> usize {
    all().len()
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
