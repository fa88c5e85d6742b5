//! Follows a page word for word. A listing whose first line names a file goes into that file, and each
//! `$` command must print the lines that follow it, where `…` stands for anything.

use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::PathBuf;

use crate::common::{Folder, SYNTH, repo, run};
use crate::page::Page;

/// Takes the place of `ssh`: the brick is the folder `brick`, and nothing touches a network.
const SSH: &str = "#!/bin/bash\nHOME=\"$BRICK\" exec bash -c \"${!#}\"\n";

struct Reader {
    home: Folder,
    /// Within `home`.
    here: PathBuf,
}

impl Reader {
    fn follow(name: &str) -> Self {
        let home = Folder::new();
        home.write("bin/ssh", SSH);
        let executable = PermissionsExt::from_mode(0o755);
        std::fs::set_permissions(home.path("bin/ssh"), executable).expect("a file of our own");
        symlink(SYNTH, home.path("bin/synth")).expect("a folder of our own");
        let mut reader = Self { home, here: PathBuf::new() };
        for (tag, block) in Page::at(repo(name)).blocks() {
            match tag {
                "console" => {
                    format!("\n{block}").split("\n$ ").skip(1).for_each(|it| reader.type_in(it))
                }
                "spectra" | "toml" => reader.save(block),
                _ => {}
            }
        }
        reader
    }

    fn save(&self, listing: &str) {
        let heading = listing.lines().next().unwrap_or_default();
        let name = self.here.join(heading.rsplit(' ').next().unwrap_or_default());
        let name = name.to_string_lossy();
        let before = if heading.contains("Add ") { self.home.read(&name) } else { String::new() };
        let parts =
            if heading.contains("at the top") { [listing, &before] } else { [&before, listing] };
        self.home.write(&name, parts.concat());
    }

    fn type_in(&mut self, exchange: &str) {
        let (line, expected) = exchange.split_once('\n').unwrap_or((exchange, ""));
        if let Some(folder) = line.strip_prefix("cd ") {
            return self.here.push(folder);
        }
        let path = std::env::var("PATH").unwrap_or_default();
        let mut shell = self.home.command("sh", &["-c", &line.replace("ADDRESS", "127.0.0.1")]);
        shell.current_dir(self.home.path("").join(&self.here));
        shell.env("PATH", format!("{}:{path}", self.home.path("bin").display()));
        shell.env("BRICK", self.home.path("brick"));
        let fails = expected.starts_with("unrealizable") || expected.starts_with("FAILED");
        let ran = run(shell, "").exits(i32::from(fails));
        assert!(fits(expected.trim_end(), ran.out.trim_end()), "$ {line}\n{}", ran.out);
        assert!(!ran.err.contains("warning"), "$ {line}\n{}", ran.err);
    }
}

fn fits(pattern: &str, text: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('…') else { return pattern == text };
    let Some(text) = text.strip_prefix(start.trim_end_matches('\n')) else { return false };
    (0..=text.len()).filter_map(|at| text.get(at..)).any(|tail| fits(rest, tail))
}

#[test]
fn an_ellipsis_stands_for_anything_and_the_rest_must_match() {
    assert!(fits("a\n…\nc…", "a\nb\nc, d") && fits("a\n…", "a"));
    assert!(!fits("a\n…\nc", "a\nb\nc, d") && !fits("a", "ab") && !fits("b…", "ab"));
}

#[test]
fn the_readme_opens_with_a_robot_that_is_verified_and_runs() {
    let Reader { home, .. } = Reader::follow("README.md");
    assert!(home.read("build/pybricks/main.py").contains("Motor"));

    // The proof that it finishes does need the assumption.
    home.write("fetch.spectra", home.read("fetch.spectra").replace("asm leaves", "//"));
    home.synth(&["check", "."]).exits(1);
}

#[test]
fn the_tutorial_leads_from_an_empty_folder_to_a_flashed_robot() {
    let Reader { home, .. } = Reader::follow("docs/tutorial.md");
    let bytes = |name| std::fs::read(home.path(name)).expect(name);
    assert!(bytes("brick/synth/collector") == bytes("collector/build/ev3dev/robot"));
}

#[test]
fn the_gate_is_mended_by_an_input_that_measures_its_arm() {
    let Reader { home, .. } = Reader::follow("docs/goals.md");

    // What the page says of other assumptions for its first specification.
    let page = Page::at(repo("docs/goals.md"));
    let (_, first) = page.blocks().find(|(tag, _)| *tag == "spectra").unwrap();
    home.write("first.spectra", format!("{first}asm GF !button;"));
    home.synth(&["check", "first.spectra"]).exits(1);
    home.write("first.spectra", format!("{first}asm alw !button;"));
    assert!(home.synth(&["explain", "first.spectra"]).exits(0).out.contains("never true"));
}

#[test]
fn modelling_leads_to_a_verified_robot() {
    let Reader { home, .. } = Reader::follow("docs/modelling.md");
    assert!(home.read("mine/build/pybricks/main.py").contains("Motor"));
}

#[test]
fn the_reference_shows_what_is_printed() {
    assert!(Reader::follow("docs/commands.md").home.path("lift/build/c").is_dir());
}

#[test]
fn the_job_for_a_robot_leaves_its_reports() {
    let Reader { home, .. } = Reader::follow("docs/ci.md");
    assert!(home.read("results.xml").contains("<testcase"));
    assert!(home.read("report.html").contains("Elevator"));
}
