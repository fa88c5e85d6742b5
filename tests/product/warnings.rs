//! Every warning reaches the terminal and the JSON, and `--deny-warnings` fails on it.

use crate::common::{Folder, Ran, SYNTH, run};

const CLEAN: &str = "env boolean x; sys boolean y; gar alw y <-> x;";
/// The controller can keep `arrived` from ever happening, and then need not reach its goal.
const BLOCKS: &str = "env boolean arrived;\nsys boolean motor;\n\
    asm still: G !motor -> next(arrived) = arrived;\nasm arrives: GF arrived;\ngar GF arrived;";
const NO_START: &str =
    "env Int(0..3) n;\nsys boolean y;\nasm high: ini n > 2;\nasm low: ini n < 1;\ngar GF y;";
/// The reader warns of this one.
const UNUSED: &str = "env boolean x;\nsys boolean y;\nsys boolean unused;\ngar alw y <-> x;";

const WITH_A_CONTROLLER: [&[&str]; 4] =
    [&["build"], &["build", "--no-verify"], &["verify"], &["sim", "--steps", "5"]];

fn synth(folder: &Folder, command: &[&str], flags: &[&str]) -> Ran {
    folder.synth(&[command, &["spec.spectra"], flags].concat())
}

/// The warnings of the JSON, after making sure that each is on the terminal once.
fn warnings(ran: &Ran) -> Vec<(String, Option<u64>)> {
    let json = ran.json();
    let all = json["warnings"].as_array().expect("a list of warnings");
    assert_eq!(ran.err.matches("warning: ").count(), all.len(), "{ran:?}");
    let one = |warning: &serde_json::Value| {
        let message = warning["message"].as_str().expect("a message");
        assert!(warning["severity"] == "warning" && ran.err.contains(message), "{ran:?}");
        (message.to_owned(), warning["line"].as_u64())
    };
    all.iter().map(one).collect()
}

#[test]
fn each_command_with_a_controller_gives_its_caveats() {
    for (text, words) in [(BLOCKS, "can win by making"), (NO_START, "no run can start")] {
        let folder = Folder::with_spec(text);
        for command in WITH_A_CONTROLLER {
            let found = warnings(&synth(&folder, command, &["--json"]).exits(0));
            let is_it = |(message, line): &(String, _)| message.contains(words) && *line == Some(3);
            assert!(found.iter().any(is_it), "{command:?}: {found:?}");
            synth(&folder, command, &["--deny-warnings"]).exits(1);
        }
    }
}

#[test]
fn check_warns_if_no_run_can_start() {
    let found = warnings(&synth(&Folder::with_spec(NO_START), &["check"], &["--json"]).exits(0));
    assert!(matches!(&found[..], [(message, Some(3))] if message.contains("no run can start")));
}

#[test]
fn the_readers_warnings_come_once_from_every_command() {
    let folder = Folder::with_spec(UNUSED);
    for command in [&["check"][..]].into_iter().chain(WITH_A_CONTROLLER) {
        let found = warnings(&synth(&folder, command, &["--json"]).exits(0));
        assert!(matches!(found[..], [(_, Some(3))]), "{command:?}: {found:?}");
        let denied = synth(&folder, command, &["--json", "--deny-warnings"]).exits(1);
        assert_eq!(warnings(&denied), found);
        assert!(denied.err.contains("1 warning, and `--deny-warnings` allows none"), "{denied:?}");
    }
}

#[test]
fn without_a_warning_the_list_is_empty_and_nothing_is_denied() {
    let folder = Folder::with_spec(CLEAN);
    for command in [&["check"][..]].into_iter().chain(WITH_A_CONTROLLER) {
        assert_eq!(warnings(&synth(&folder, command, &["--json", "--deny-warnings"]).exits(0)), []);
    }
}

#[test]
fn a_no_and_a_failure_carry_the_warnings_too() {
    let folder = Folder::with_spec(&format!("{UNUSED}\ngar GF x;"));
    for (command, status) in [("check", 1), ("build", 1), ("sim", 1), ("verify", 2)] {
        assert_eq!(warnings(&synth(&folder, &[command], &["--json"]).exits(status)).len(), 1);
    }
}

#[test]
fn a_denied_build_writes_nothing() {
    let folder = Folder::with_spec(BLOCKS);
    let json = synth(&folder, &["build"], &["--json", "--deny-warnings"]).exits(1).json();
    assert_eq!((&json["error"], &json["verdict"]), (&"warnings".into(), &"realizable".into()));
    assert!(!folder.path("build").exists());

    // This warning comes last of all, when the code has been made.
    folder.synth(&["new", "lift"]).exits(0);
    let mut without_compiler = folder.command(SYNTH, &["build", "lift", "--deny-warnings"]);
    without_compiler.env("PATH", "").env_remove("SYNTH_ARM_CC");
    assert!(run(without_compiler, "").exits(1).err.contains("no ARM compiler"));
    assert!(!folder.path("lift/build").exists());
}

#[test]
fn the_report_shows_the_warnings() {
    let folder = Folder::with_spec(BLOCKS);
    synth(&folder, &["sim", "--steps", "5"], &["--report", "run.html"]).exits(0);
    assert!(folder.read("run.html").contains("can win by making"));
}
