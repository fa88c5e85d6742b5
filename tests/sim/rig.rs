//! A robot to put through scenarios, and the bricks to do it on.

use std::path::Path;

use serde_json::Value;

use crate::common::{self, Folder, Ran, SYNTH, repo};

/// The arguments that choose each brick.
pub(crate) const BUILT_IN: &[&str] = &[];
pub(crate) const ARM: &[&str] = &["--target", "ev3dev"];
pub(crate) const PYBRICKS: &[&str] = &["--target", "pybricks"];
pub(crate) const PYBRICKS_2: &[&str] = &["--target", "pybricks", "--pybricks", "2"];

/// A copy of a robot's folder.
pub(crate) fn copy_of(robot: &str) -> Folder {
    fn copy(from: &Path, to: &Path) {
        std::fs::create_dir_all(to).expect("a writable folder");
        for entry in from.read_dir().expect("a robot").flatten() {
            match (entry.path(), to.join(entry.file_name())) {
                (from, _) if from.ends_with("build") => {}
                (from, to) if from.is_dir() => copy(&from, &to),
                (from, to) => drop(std::fs::copy(from, to).expect("a copy")),
            }
        }
    }
    let folder = Folder::new();
    copy(&repo(robot), &folder.path(""));
    folder
}

pub(crate) fn rig() -> Folder {
    copy_of("tests/sim/fixtures/rig")
}

/// A car that goes out and comes home when `up` is pressed. `settings` are added to its `robot.toml`.
pub(crate) fn slider(settings: &str) -> Folder {
    let folder = copy_of("tests/sim/fixtures/slider");
    folder.write("robot.toml", format!("{settings}\n{}", folder.read("robot.toml")));
    folder
}

#[track_caller]
pub(crate) fn edit(folder: &Folder, file: &str, from: &str, to: &str) {
    let text = folder.read(file);
    assert!(text.contains(from), "{file} has no {from}");
    folder.write(file, text.replacen(from, to, 1));
}

/// Writes `scenarios/NAME.toml`, given its inline tables.
pub(crate) fn scenario(
    folder: &Folder,
    name: &str,
    duration: f64,
    events: &[&str],
    expects: &[&str],
) {
    let tables = |tables: &[&str]| {
        tables.iter().map(|table| format!("  {{ {table} }},\n")).collect::<String>()
    };
    let (events, expects) = (tables(events), tables(expects));
    let text = format!(
        "version = 1\nduration = {duration}\nevent = [\n{events}]\nexpect = [\n{expects}]\n"
    );
    folder.write(&format!("scenarios/{name}.toml"), text);
}

/// `synth sim .`, with the test tools on the path.
#[track_caller]
pub(crate) fn sim(folder: &Folder, brick: &[&str], args: &[&str]) -> Ran {
    let inherited = std::env::var_os("PATH").unwrap_or_default();
    let folders =
        [repo("target/tools/venv/bin")].into_iter().chain(std::env::split_paths(&inherited));
    let mut command = folder.command(SYNTH, &[&["sim", "."], brick, args].concat());
    command.env("PATH", std::env::join_paths(folders).expect("a search path"));
    common::run(command, "")
}

/// The first violation of the first run.
#[track_caller]
pub(crate) fn violation(ran: Ran) -> Value {
    ran.exits(1).json()["runs"][0]["violations"][0].clone()
}

/// The `controller.json` of a specification, for another one to be judged by.
#[track_caller]
pub(crate) fn store_controller(folder: &Folder, spec: &str) {
    let other = Folder::with_spec(spec);
    other.synth(&["build", "."]).exits(0);
    folder.write("other.json", other.read("build/controller.json"));
}
