//! What a crate brings along.

use std::collections::BTreeSet;
use std::process::Command;

use crate::common::{repo, run};

/// The packages that `cargo tree` lists for these arguments.
fn packages(arguments: &[&str]) -> BTreeSet<String> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["tree", "--locked", "--edges=normal,build", "--prefix=none"]).args(arguments);
    cargo.current_dir(repo(""));
    let tree = run(cargo, "").exits(0).out;
    tree.lines().filter_map(|line| line.split(' ').next()).map(str::to_owned).collect()
}

fn ours(packages: &BTreeSet<String>) -> Vec<&str> {
    packages.iter().map(String::as_str).filter(|name| name.starts_with("synth")).collect()
}

#[test]
fn the_checker_depends_on_no_solver_fuse_or_template() {
    let (checker, command) = (packages(&["-p", "synth-check"]), packages(&["-p", "synth"]));
    assert_eq!(ours(&checker), ["synth-bdd", "synth-check", "synth-controller", "synth-spec"]);
    assert!(command.contains("askama") && !checker.contains("askama"));
    assert!(!checker.contains("fuser") && !checker.contains("nix"));
}

#[test]
fn the_simulator_does_not_depend_on_the_solver() {
    let simulator = packages(&["-p", "synth-firmware-sim"]);
    assert!(simulator.contains("synth-check") && !simulator.contains("synth-engine"));
}

#[test]
fn the_library_leaves_out_the_command_line_and_the_simulator() {
    let command = packages(&["-p", "synth"]);
    let library = packages(&["-p", "synth", "--no-default-features"]);
    for name in ["clap", "lsp-server", "synth-brick", "synth-run", "synth-world", "synth-report"] {
        assert!(command.contains(name) && !library.contains(name), "{name}");
    }
    assert!(!library.contains("fuser") && !library.contains("nix"));
}
