//! `--help`, the completions and the reference agree with the commands.

use std::collections::BTreeSet;

use crate::common::{Folder, repo};
use crate::page::Page;

fn help(command: &str) -> String {
    Folder::new().synth(&["help", command]).exits(0).out
}

fn commands() -> Vec<String> {
    let help = Folder::new().synth(&["--help"]).exits(0).out;
    let rows = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = rows.map_while(|row| row.split_whitespace().next());
    let names: Vec<_> = names.filter(|name| *name != "help").map(str::to_owned).collect();
    assert!(names.iter().any(|name| name == "build"), "{help}");
    names
}

fn flags_in(text: &str) -> impl Iterator<Item = &str> {
    let words = text.split(|it: char| !it.is_ascii_alphabetic() && it != '-');
    words.filter(|word| word.starts_with("--") && word.ends_with(char::is_alphabetic))
}

/// Those that the help lists, apart from `--help` itself.
fn options(help: &str) -> BTreeSet<&str> {
    let rows = help.lines().filter(|line| line.starts_with("      --"));
    rows.filter_map(|row| flags_in(row).next()).collect()
}

/// The arguments of each `synth` in a line of shell.
fn invocations(line: &str) -> Vec<Vec<&str>> {
    let quoted = line.split(['\'', '"']).enumerate();
    let words: Vec<&str> = quoted
        .flat_map(|(at, part)| if at % 2 == 1 { vec![part] } else { part.split(' ').collect() })
        .filter(|word| !word.is_empty())
        .take_while(|word| *word != "#")
        .collect();
    let parts = words.split(|word| ["$", "&&", "|", ">", "<"].contains(word));
    let arguments = parts.filter_map(|part| match part {
        ["synth", rest @ ..] | ["cargo", "run", "--release", "--", rest @ ..] => Some(rest),
        _ => None,
    });
    arguments.map(Vec::from).collect()
}

/// A `--help` at the end is reached only if all before it is understood, and then nothing runs.
fn assert_understood(mut arguments: Vec<&str>) {
    arguments.push("--help");
    let ran = Folder::new().synth(&arguments);
    assert_eq!(ran.code, 0, "synth {arguments:?}\n{}", ran.err);
}

#[test]
fn each_command_has_an_example_that_it_understands() {
    for command in commands() {
        let help = help(&command);
        let (_, examples) = help.split_once("\nExample").expect(&command);
        assert!(examples.contains("synth") && examples.contains(&command), "{help}");
        examples.lines().flat_map(invocations).for_each(assert_understood);
    }
}

#[test]
fn the_commands_in_the_docs_are_understood() {
    let mut count = 0;
    for page in Page::all() {
        let shell = page.blocks().filter(|(tag, _)| *tag == "sh");
        for arguments in shell.flat_map(|(_, block)| block.lines().flat_map(invocations)) {
            assert_understood(arguments);
            count += 1;
        }
    }
    assert!(count > 5);
}

#[test]
fn the_reference_lists_exactly_the_options_that_there_are() {
    let reference = Page::at(repo("docs/commands.md")).text;
    let listed = |heading: &str| -> BTreeSet<&str> {
        let (_, rest) = reference.split_once(&format!("\n## {heading}\n")).expect(heading);
        let rows = rest.lines().take_while(|line| !line.starts_with("## "));
        rows.filter_map(|row| row.strip_prefix("| ")?.split(" | ").next())
            .flat_map(flags_in)
            .collect()
    };
    let shared = listed("What all commands share");
    for command in commands() {
        let help = help(&command);
        assert_eq!(listed(&command), &options(&help) - &shared, "docs/commands.md, {command}");
    }
}

#[test]
fn every_shell_gets_every_command_and_option() {
    let helps: Vec<_> = commands().into_iter().map(|command| (help(&command), command)).collect();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = Folder::new().synth(&["completions", shell]).exits(0).out;
        for (help, command) in &helps {
            let names = options(help).into_iter().map(|flag| flag.trim_start_matches('-'));
            names.chain([&**command]).for_each(|it| assert!(script.contains(it), "{shell}: {it}"));
        }
    }
}

#[cfg(unix)]
#[test]
fn bash_completes_a_target() {
    let folder = Folder::new();
    folder.write("synth.bash", folder.synth(&["completions", "bash"]).exits(0).out);
    let typed = "source ./synth.bash; COMP_WORDS=(synth build --target py); COMP_CWORD=3
        _synth synth py --target; echo \"${COMPREPLY[@]}\"";
    let ran = crate::common::run(folder.command("bash", &["-c", typed]), "");
    assert_eq!(ran.exits(0).out, "pybricks python\n");
}
