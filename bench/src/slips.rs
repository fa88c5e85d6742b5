//! How often `synth explain` finds the line that the author went on to change.

use std::fmt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::Result;
use crate::figures::{greatest, median, outcome, quantile, table, time};
use crate::process::{Run, Verdict};
use crate::session::Session;

/// So many cures count.
const FIRST: usize = 3;
const PATIENCE_SECONDS: f64 = 10.0;

/// Compare the cures of `synth explain` with what the authors of unrealizable files changed next
#[derive(clap::Args)]
pub(crate) struct Args {
    /// A table with tabs, whose columns are the kind of edit, the file, the changed lines, and the fixed file
    list: PathBuf,
    /// The folder that its paths start from
    root: PathBuf,
    /// Take only the files whose path has one of these
    #[arg(long, value_name = "TEXT", value_delimiter = ',')]
    only: Vec<String>,
    /// Take only these kinds of rows
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "slip,changed")]
    kinds: Vec<String>,
    #[command(flatten)]
    session: Session,
}

struct Case {
    kind: String,
    file: String,
    lines: Vec<u64>,
    fixed: String,
}

impl fmt::Display for Case {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.file)
    }
}

#[derive(Serialize, Deserialize)]
struct Row {
    run: Run,
    cures: usize,
    /// The place, from 1, of the first cure that rewrites one of the author's lines. A deletion is no rewrite.
    at_the_line: Option<usize>,
    /// That of the first which gives the author's text.
    very_edit: Option<usize>,
}

fn cases(args: &Args) -> Result<Vec<Case>> {
    let text = read(&args.list)?;
    let case = |row: &str| {
        let [kind, file, lines, fixed] = Vec::from_iter(row.split('\t'))[..] else { return None };
        let is_wanted = args.kinds.iter().any(|it| it == kind)
            && (args.only.is_empty() || args.only.iter().any(|it| file.contains(it)));
        let lines = lines.split(',').filter_map(|it| it.parse().ok()).collect();
        is_wanted.then(|| Case { kind: kind.into(), file: file.into(), lines, fixed: fixed.into() })
    };
    let all = Vec::from_iter(text.lines().filter_map(case));
    if all.is_empty() { Err("the list has no such row".into()) } else { Ok(all) }
}

fn read(path: &Path) -> Result<String> {
    let bytes =
        std::fs::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    Ok(String::from_utf8_lossy(&bytes).replace("\r\n", "\n"))
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn rewrites(cure: &Value, lines: &[u64]) -> bool {
    list(&cure["changes"]).iter().filter(|it| it["kind"] != "delete").any(|change| {
        let [first, last] = ["line", "last_line"].map(|key| change["replaces"][key].as_u64());
        lines.iter().any(|&line| first <= Some(line) && Some(line) <= last)
    })
}

/// `text` with the edits of a cure's `fix` made.
fn applied(text: &str, cure: &Value) -> Option<String> {
    let offset = |edit: &Value, keys: [&str; 2]| {
        let [line, column] =
            keys.map(|key| edit[key].as_u64().and_then(|it| (it as usize).checked_sub(1)));
        let start: usize = text.split_inclusive('\n').take(line?).map(str::len).sum();
        Some(start + text[start..].chars().take(column?).map(char::len_utf8).sum::<usize>())
    };
    let mut new = text.to_owned();
    for edit in cure["fix"].as_array()?.iter().rev() {
        let range = offset(edit, ["line", "column"])?..offset(edit, ["end_line", "end_column"])?;
        new.get(range.clone())?;
        new.replace_range(range, edit["text"].as_str()?);
    }
    Some(new)
}

/// The statements of a text in any order, without comments or blanks, and with one spelling of each word.
fn statements(text: &str) -> Vec<String> {
    const SPELLINGS: [(&str, &str); 7] = [
        ("and", "&"),
        ("or", "|"),
        ("implies", "->"),
        ("iff", "<->"),
        ("alwEv", "GF"),
        ("always", "alw"),
        ("PREV", "Y"),
    ];
    let code =
        text.lines().map(|line| line.split("//").next().unwrap_or_default().to_owned() + " ");
    let code: String = code.collect();
    let pieces = code.split("/*").enumerate();
    let pieces =
        pieces.map(|(at, it)| if at == 0 { it } else { it.split_once("*/").map_or("", |it| it.1) });
    let is_a_sign = |c: char| !c.is_alphanumeric() && c != '_';
    let mut plain = String::new();
    for piece in pieces.flat_map(|it| it.split_inclusive(is_a_sign)) {
        let word = piece.trim_end_matches(is_a_sign);
        plain += SPELLINGS.iter().find(|it| it.0 == word).map_or(word, |it| it.1);
        plain += piece[word.len()..].trim();
    }
    let mut all = Vec::from_iter(plain.split(';').map(str::to_owned));
    all.sort();
    all
}

fn measure(args: &Args, case: &Case) -> Result<Row> {
    let path = args.root.join(&case.file);
    let (text, fixed) = (read(&path)?, statements(&read(&args.root.join(&case.fixed))?));
    let finished = args.session.synth("explain", &path, &["--json"])?;
    let report: Value = serde_json::from_str(&finished.out).unwrap_or_default();
    let cures = list(&report["suggestions"]);
    let first =
        |test: &dyn Fn(&Value) -> bool| cures.iter().take(FIRST).position(test).map(|at| at + 1);
    Ok(Row {
        run: finished.run,
        cures: cures.len(),
        at_the_line: first(&|cure| rewrites(cure, &case.lines)),
        very_edit: first(&|cure| applied(&text, cure).is_some_and(|it| statements(&it) == fixed)),
    })
}

pub(crate) fn run(args: &Args) -> Result<bool> {
    let cases = cases(args)?;
    let rows = args.session.each("slips", &cases, |case| measure(args, case))?;
    let all = || cases.iter().zip(&rows);

    let place = |place: Option<usize>| place.map_or("-".into(), |it| it.to_string());
    let each = all().map(|(case, row)| {
        let name = case.file.rsplit('/').next().unwrap_or_default().to_owned();
        let found = [row.cures.to_string(), place(row.at_the_line), place(row.very_edit)];
        [name, case.kind.clone()]
            .into_iter()
            .chain(found)
            .chain([outcome(&row.run), time(row.run.cpu_seconds)])
            .collect()
    });
    let each =
        table(&["File", "Kind", "Cures", "At the line", "The very edit", "Time", "CPU"], each);

    let sum = |kind: &str| {
        let own =
            Vec::from_iter(all().filter(|it| kind == "all" || it.0.kind == kind).map(|it| it.1));
        let count = |test: fn(&Row) -> bool| own.iter().filter(|it| test(it)).count().to_string();
        let seconds = Vec::from_iter(own.iter().map(|it| it.run.seconds));
        let times = [median(&seconds), quantile(&seconds, 0.9), greatest(&seconds)];
        let counts = [
            count(|_| true),
            count(|it| it.cures > 0),
            count(|it| it.at_the_line.is_some()),
            count(|it| it.very_edit.is_some()),
            count(|it| it.run.verdict.is_answer() && it.run.seconds <= PATIENCE_SECONDS),
        ];
        [kind.to_owned()]
            .into_iter()
            .chain(counts)
            .chain(times.map(|it| it.map_or("-".into(), time)))
            .collect()
    };
    let heading = [
        "Rows",
        "Files",
        "Cured",
        "At the line",
        "The very edit",
        "Within 10 s",
        "Median",
        "Ninth decile",
        "Worst",
    ];
    let sums = table(&heading, args.kinds.iter().map(String::as_str).chain(["all"]).map(sum));
    let failed = all().filter(|it| it.1.run.verdict == Verdict::Failed);
    let faults = Vec::from_iter(failed.map(|it| format!("synth explain failed on {}", it.0)));
    let summary =
        format!("{each}\n{sums}\nOnly the first {FIRST} cures count, and a deletion does not.\n");
    args.session.conclude("slips", &summary, &faults)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn only_a_rewrite_of_a_declaration_that_holds_the_line_counts() {
        let cure = |kind| json!({ "changes": [{ "kind": kind, "replaces": { "line": 4, "last_line": 5 } }] });
        assert!(rewrites(&cure("rewrite"), &[2, 5]) && !rewrites(&cure("rewrite"), &[3, 6]));
        assert!(!rewrites(&cure("delete"), &[4]));
        assert!(!rewrites(&json!({ "changes": [{ "kind": "assume", "replaces": null }] }), &[4]));
    }

    #[test]
    fn the_very_edit_is_told_whatever_the_spelling() {
        let edit = json!({ "line": 2, "column": 7, "end_line": 2, "end_column": 8, "text": "|" });
        let new = applied("asm c; // é\ngar a & b;\n", &json!({ "fix": [edit] })).unwrap();
        assert_eq!(statements(&new), statements("gar a or /* or */ b;\nasm c;"));
        assert_ne!(statements(&new), statements("gar a and b;\nasm c;"));
    }
}
