//! Every fixed help text is followed on an example, which must then be accepted.
//!
//! The examples are in `helps.txt`, one to a line, with indented lines as their continuation. Their text is
//! added to the files of the setting above them, which starts with `== NAME` or `== NAME < PARENT`.
//!
//! | Line | Meaning |
//! |---|---|
//! | `@ FILE`, `@= FILE` | What follows is added to that file, or is all of it |
//! | `@- FILE START` | The first line of the file that starts so is removed |
//! | `$ ARGUMENTS` | The command, in place of the setting's. Another may come before it, with `&&` |
//! | `! TEXT` | The help that starts so has no example, for the reason in the comment above it |
//!
//! `␊` is a line break, `␤` is U+2028 and `␁` is U+0001.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::common::{Folder, Ran, SYNTH, repo, run};
use crate::sources::help_texts;
use crate::{apply, diagnostics};

#[derive(Clone, Default)]
struct Example {
    files: BTreeMap<String, String>,
    /// The file to which text is added.
    current: String,
    command: String,
}

impl Example {
    fn with(mut self, text: &str) -> Self {
        for line in text.lines().map(str::trim) {
            match line.split_once(' ') {
                Some(("$", command)) => self.command = command.into(),
                Some(("@", file)) => self.current = file.into(),
                Some(("@=", file)) => {
                    self.files.remove(file);
                    self.current = file.into();
                }
                Some(("@-", rest)) => {
                    let (file, start) = rest.split_once(' ').expect("a file and a text");
                    let text = self.files.get_mut(file).expect("that file");
                    let line = text.split_inclusive('\n').find(|it| it.starts_with(start));
                    *text = text.replacen(line.expect("that line"), "", 1);
                }
                _ => {
                    let line =
                        line.replace('␊', "\n").replace('␤', "\u{2028}").replace('␁', "\u{1}");
                    *self.files.entry(self.current.clone()).or_default() += &format!("{line}\n");
                }
            }
        }
        self
    }

    fn folder(&self) -> Folder {
        let folder = Folder::new();
        self.files.iter().for_each(|(name, text)| folder.write(name, text));
        let picture = std::fs::read(repo("tests/robots/fixtures/mat.png")).expect("a picture");
        folder.write("mat.png", &picture);
        folder.write("cut.png", &picture[..60]);
        folder
    }

    fn run(&self, folder: &Folder) -> Ran {
        let (before, command) = self.command.split_once(" && ").unwrap_or(("", &self.command));
        if !before.is_empty() {
            folder.synth(&Vec::from_iter(before.split_whitespace())).exits(0);
        }
        let args = Vec::from_iter(command.split_whitespace().chain(["--json"]));
        let mut command = folder.command(SYNTH, &args);
        command.env("PATH", crate::path_with_tools()).env_remove("SYNTH_HOST");
        run(command, "")
    }
}

/// The text with the wrong side of each `⟦wrong ⇒ right⟧`, and with the right one.
fn sides(text: &str) -> [String; 2] {
    [0, 1].map(|side| {
        let part = |part: &str| match part.split_once('⟧') {
            Some((both, rest)) => both.split(" ⇒ ").nth(side).expect("two sides").to_owned() + rest,
            None => part.to_owned(),
        };
        text.split('⟦').map(part).collect()
    })
}

/// All that synth says of the wrong example, or what is amiss with the example.
fn follow(setting: &Example, text: &str) -> Result<String, String> {
    let [wrong, right] = sides(text).map(|side| setting.clone().with(&side));
    let folder = wrong.folder();
    let before = wrong.run(&folder);
    let Some(first) = diagnostics(&before).into_iter().next() else {
        return Err(format!("is accepted as it is:\n{}", before.out));
    };
    let after = right.run(&right.folder());
    if after.code != 0 || !diagnostics(&after).is_empty() {
        return Err(format!(
            "is not accepted after following\n{}\n{}{}",
            before.err, after.err, after.out
        ));
    }
    if !first["fix"].is_null() {
        apply(&folder, &first["fix"]);
        let count =
            |ran| diagnostics(ran).iter().filter(|it| it["message"] == first["message"]).count();
        if count(&wrong.run(&folder)) >= count(&before) {
            return Err(format!("has a fix that does not help: {first}"));
        }
    }
    let helps =
        diagnostics(&before).into_iter().flat_map(|it| [it["message"].clone(), it["help"].clone()]);
    Ok(helps
        .filter_map(|it: Value| it.as_str().map(str::to_owned))
        .fold(before.err, |all, it| all + &it + "\n"))
}

/// Whether one line or help in `said` has the literal parts of a format string, in their order.
fn is_said(format: &str, said: &str) -> bool {
    let format = format.replace("{{", "⟦").replace("}}", "⟧");
    let parts = format.split('{').enumerate().map(|(at, part)| match part.split_once('}') {
        Some((_, rest)) if at > 0 => rest,
        _ => part,
    });
    let mut parts =
        parts.flat_map(|it| it.split('}')).map(|it| it.replace('⟦', "{").replace('⟧', "}"));
    parts.try_fold(said, |rest, part| Some(rest.split_once(&part)?.1)).is_some()
}

#[test]
fn every_help_text_has_an_example_that_following_it_mends() {
    let table = std::fs::read_to_string(repo("tests/advice/helps.txt")).expect("the table");
    let table = table.replace("\n  ", "\r");
    let (mut settings, mut setting) = (BTreeMap::new(), Example::default());
    let (mut said, mut excused, mut faults) = (Vec::new(), Vec::new(), Vec::new());
    for entry in table.lines().filter(|it| !it.is_empty() && !it.starts_with("# ")) {
        let entry = entry.replace('\r', "\n");
        if let Some(text) = entry.strip_prefix("! ") {
            excused.push(text.to_owned());
        } else if let Some(rest) = entry.strip_prefix("== ") {
            let (head, text) = rest.split_once('\n').unwrap_or((rest, ""));
            let (name, parent) = head.split_once(" < ").unwrap_or((head, ""));
            setting = settings.get(parent).map_or_else(Example::default, Example::clone).with(text);
            settings.insert(name.to_owned(), setting.clone());
        } else {
            match follow(&setting, &entry) {
                Ok(text) => said.push(text),
                Err(fault) => faults.push(format!("{entry}\n{fault}")),
            }
        }
    }
    let texts = help_texts();
    let unshown =
        Vec::from_iter(texts.iter().filter(|(_, text)| !said.iter().any(|it| is_said(text, it))));
    for (file, text) in
        unshown.iter().filter(|it| !excused.iter().any(|start| it.1.starts_with(start)))
    {
        faults.push(format!("{} has a help with no example in helps.txt: {text}", file.display()));
    }
    for start in excused.iter().filter(|start| !unshown.iter().any(|it| it.1.starts_with(*start))) {
        faults.push(format!("no help without an example starts with: {start}"));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}
