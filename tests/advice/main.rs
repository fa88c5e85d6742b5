//! Advice: what is shown has been tried, and following it helps.

#[path = "../common/mod.rs"]
mod common;
mod helps;
mod sources;
mod trial;
mod warnings;

use serde_json::Value;

use common::{Folder, Ran, repo};

/// The errors, the warnings and the grave findings of a command that was run with `--json`.
fn diagnostics(ran: &Ran) -> Vec<Value> {
    let json: Value = serde_json::from_str(&ran.out).unwrap_or_default();
    ["diagnostics", "warnings", "findings"]
        .iter()
        .filter_map(|key| json[key].as_array())
        .flatten()
        .filter(|it| it["severity"] != "note")
        .cloned()
        .collect()
}

/// Makes the edits of a `fix`, as a program would that knows only the JSON.
#[track_caller]
fn apply(folder: &Folder, fix: &Value) {
    let place = |edit: &Value, line: &str, column: &str| {
        [line, column].map(|it| edit[it].as_u64().expect("a number") as usize)
    };
    let mut edits = Vec::from_iter(fix.as_array().expect("a fix"));
    edits.sort_by_key(|edit| place(edit, "line", "column"));
    for edit in edits.into_iter().rev() {
        let file = edit["file"].as_str().expect("a file");
        let mut text = folder.read(file);
        let offset = |[line, column]: [usize; 2]| {
            let start: usize = text.split_inclusive('\n').take(line - 1).map(str::len).sum();
            start + text[start..].chars().take(column - 1).map(char::len_utf8).sum::<usize>()
        };
        let range =
            offset(place(edit, "line", "column"))..offset(place(edit, "end_line", "end_column"));
        text.replace_range(range, edit["text"].as_str().expect("a text"));
        folder.write(file, text);
    }
}

fn path_with_tools() -> std::ffi::OsString {
    let inherited = std::env::var_os("PATH").unwrap_or_default();
    let folders =
        [repo("target/tools/venv/bin")].into_iter().chain(std::env::split_paths(&inherited));
    std::env::join_paths(folders).expect("a search path")
}
