//! Colour, pipes, and output that nobody takes.

use std::process::Stdio;

use crate::common::{Folder, SYNTH, run};

const REALIZABLE: &str = "env boolean x; sys boolean y; gar alw y <-> x;";
const UNREALIZABLE: &str = "env boolean x; sys boolean y; gar alw x & y;";
const MISSPELT: &str = "env boolean door; gar alw dor;";

/// Whether `synth check` writes an escape code to a terminal.
fn is_coloured(spec: &str, no_color: &str) -> bool {
    let on_a_terminal = "import pty, sys; pty.spawn(sys.argv[1:])";
    let folder = Folder::with_spec(spec);
    let mut python = folder.command("python3", &["-c", on_a_terminal, SYNTH, "check", "."]);
    python.env("TERM", "xterm").env("NO_COLOR", no_color).env_remove("CLICOLOR");
    let screen = run(python, "").exits(0).out;
    assert!(screen.contains("realizable") || screen.contains("unknown name"), "{screen}");
    // Progress, on a slow machine, moves the cursor without colour.
    screen.contains("\x1b[0m")
}

#[test]
fn a_terminal_gets_colour_unless_it_declines() {
    for spec in [REALIZABLE, MISSPELT] {
        assert!(is_coloured(spec, ""));
        assert!(!is_coloured(spec, "1"));
    }
}

#[test]
fn a_pipe_gets_colour_only_by_force_and_json_never() {
    for spec in [REALIZABLE, UNREALIZABLE, MISSPELT] {
        let folder = Folder::with_spec(spec);
        let forced = |arguments: &[&str]| {
            let mut command = folder.command(SYNTH, arguments);
            command.env("CLICOLOR_FORCE", "1").env_remove("NO_COLOR");
            run(command, "")
        };
        for command in ["check", "explain", "build", "sim"] {
            let ran = folder.synth(&[command, "."]);
            assert!(!(ran.out + &ran.err).contains('\x1b'), "{command}: {spec}");
            assert!(forced(&[command, ".", "--json"]).json().is_object());
        }
        let ran = forced(&["check", "."]);
        assert!((ran.out + &ran.err).contains('\x1b'), "{spec}");
    }
}

/// The exit status and standard error, with that standard output.
fn ending(spec: &str, line: &str, stdout: impl Into<Stdio>) -> (Option<i32>, String) {
    let folder = Folder::with_spec(spec);
    let mut command = folder.command(SYNTH, &Vec::from_iter(line.split(' ')));
    let output = command.stdin(Stdio::null()).stdout(stdout).output().expect("synth runs");
    (output.status.code(), String::from_utf8_lossy(&output.stderr).into_owned())
}

#[test]
fn a_closed_pipe_ends_quietly_with_the_usual_status() {
    let closed = || std::io::pipe().unwrap().1;
    let lines = [
        "--help",
        "new lift",
        "check .",
        "check . --json",
        "explain .",
        "build .",
        "sim .",
        "export . --format smv",
        "doctor",
        "completions zsh",
    ];
    for line in lines {
        assert_eq!(ending(REALIZABLE, line, closed()), (Some(0), String::new()), "{line}");
    }
    assert_eq!(ending(UNREALIZABLE, "explain . --json", closed()), (Some(1), String::new()));
}

#[cfg(target_os = "linux")]
#[test]
fn a_result_that_cannot_be_written_is_a_failure() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let (status, message) = ending(REALIZABLE, "check .", full);
    assert_eq!(status, Some(4));
    assert!(message.starts_with("error: cannot write the result"), "{message}");
}
