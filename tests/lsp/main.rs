//! `synth lsp`, through its standard input and output.

#[path = "../common/mod.rs"]
mod common;

mod client;
mod completion;
mod editing;
mod fixes;
#[cfg(unix)]
mod neovim;
mod schemas;
mod solving;

use serde_json::{Value, json};

/// A range within one line.
fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}
