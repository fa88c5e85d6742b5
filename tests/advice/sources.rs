//! Finds the help texts in the source code.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::common::repo;

/// The calls that take a help text, beside those with `help` or `hint` in their names.
const CALLS: [&str; 3] = ["otherwise", "advise", "Unusable"];
/// The variables and functions that hold one, likewise.
const NAMES: [&str; 5] = ["cure", "CURE", "because", "instead_of", "where_to_look"];
/// A text that starts so tells the user what to do, even in a label.
const VERBS: [&str; 8] =
    ["write ", "add ", "use ", "give ", "choose ", "put ", "remove ", "rename "];

/// Each help text of three words or more, with its file. A few messages that stand beside them come along.
pub(crate) fn help_texts() -> BTreeSet<(PathBuf, String)> {
    let mut files = Vec::new();
    for folder in ["synth", "firmware-sim", "codegen"] {
        add_files(&repo(folder), &mut files);
    }
    let of = |path: PathBuf| {
        let source = std::fs::read_to_string(&path).expect("a source file");
        help_texts_in(&source).into_iter().map(move |text| (path.clone(), text))
    };
    files.into_iter().flat_map(of).collect()
}

fn add_files(path: &Path, files: &mut Vec<PathBuf>) {
    if path.file_stem().is_some_and(|it| it == "tests" || it == "target") {
    } else if let Ok(entries) = path.read_dir() {
        entries.flatten().for_each(|entry| add_files(&entry.path(), files));
    } else if path.extension().is_some_and(|it| it == "rs") {
        files.push(path.to_owned());
    }
}

fn help_texts_in(source: &str) -> Vec<String> {
    let tokens = tokens(source.split("#[cfg(test)]\nmod tests {").next().unwrap_or_default());
    let mut found = Vec::new();
    for (at, window) in tokens.windows(4).enumerate() {
        let (word, rest) = (window[1], &tokens[at + 2..]);
        let words = Vec::from_iter(word.split('_').map(str::to_lowercase));
        let is_help = words.iter().any(|it| it == "help" || it == "hint") || NAMES.contains(&word);
        found.extend_from_slice(match (window[0], window[2], window[3]) {
            _ if VERBS
                .iter()
                .any(|it| word.strip_prefix('"').is_some_and(|text| text.starts_with(it))) =>
            {
                &window[1..2]
            }
            ("fn", ..) if is_help => up_to(rest, "}"),
            (_, "(", _) if is_help || CALLS.contains(&word) => up_to(rest, ")"),
            ("let" | "const", ..) if is_help => up_to(rest, ";"),
            (_, ")", "=" | ":") if is_help => up_to(&rest[1..], ";"),
            (_, ":", next) if word == "help" && next != "&" => up_to(rest, ","),
            _ => &[],
        });
    }
    let constants = tokens
        .windows(5)
        .enumerate()
        .filter(|(_, it)| it[0] == "const" && it[4] == "str" && found.contains(&it[1]));
    let named = Vec::from_iter(constants.flat_map(|(at, _)| up_to(&tokens[at..], ";")).copied());
    let texts = found.into_iter().chain(named).filter_map(unquoted);
    texts.filter(|text| text.split_whitespace().count() >= 3).collect()
}

/// The tokens before `end`, or before the bracket that closes those around them.
fn up_to<'a, 'b>(tokens: &'a [&'b str], end: &str) -> &'a [&'b str] {
    let mut depth = 0;
    let is_end = |&token: &&str| {
        depth += i32::from(matches!(token, "(" | "[" | "{"))
            - i32::from(matches!(token, ")" | "]" | "}"));
        depth < 0 || depth == 0 && token == end
    };
    &tokens[..tokens.iter().position(is_end).unwrap_or(tokens.len())]
}

/// Words, literals and marks, without the comments.
fn tokens(mut source: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = source.chars().next() {
        let through = |start: usize, end: &str| {
            source[start..].find(end).map_or(source.len(), |it| start + it + end.len())
        };
        let length = match first {
            '/' if source.starts_with("//") => through(0, "\n"),
            'r' if source.starts_with("r\"") => through(2, "\""),
            'r' if source.starts_with("r#\"") => through(3, "\"#"),
            '\'' if source.starts_with("'\\") => through(3, "'"),
            '\'' if source.chars().nth(2) == Some('\'') => through(1, "'"),
            '"' => {
                let mut is_escaped = true;
                let is_end = |c| {
                    let was_escaped = std::mem::replace(&mut is_escaped, false);
                    is_escaped = c == '\\' && !was_escaped;
                    c == '"' && !was_escaped
                };
                source.find(is_end).expect("a closing quote") + 1
            }
            _ => source
                .find(|c: char| !c.is_alphanumeric() && c != '_')
                .unwrap_or(source.len())
                .max(first.len_utf8()),
        };
        let (token, rest) = source.split_at(length);
        if !first.is_whitespace() && !token.starts_with("//") {
            tokens.push(token);
        }
        source = rest;
    }
    tokens
}

fn unquoted(token: &str) -> Option<String> {
    if let Some(raw) = token.strip_prefix("r#\"") {
        return raw.strip_suffix("\"#").map(str::to_owned);
    }
    let text = token.strip_prefix('"')?.strip_suffix('"')?;
    let text: String = text
        .split("\\\n")
        .enumerate()
        .map(|(at, it)| if at == 0 { it } else { it.trim_start() })
        .collect();
    Some(text.replace("\\\"", "\"").replace("\\n", "\n"))
}

#[test]
fn a_help_text_is_found_however_it_is_written() {
    let source = r#"
        const AGAIN: &str = "try it once more";
        fn read() {
            let help = match c { '"' => "close the quote; now", _ => AGAIN };
            // error.with_help("only a comment here");
            error("not a help text").at(span, "write it like this").with_help(format!("set `{x}` \
                to \"one\""));
        }"#;
    let wanted =
        ["close the quote; now", "write it like this", "set `{x}` to \"one\"", "try it once more"];
    assert_eq!(help_texts_in(source), wanted);
}
