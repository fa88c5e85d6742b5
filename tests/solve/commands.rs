//! `synth check` and `synth verify`, through the binary.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::common::{Folder, SYNTH};
use crate::{controller, spec};

const ECHO: &str = "spec Echo\nenv boolean a;\nsys boolean y;\ngar echo: alw y <-> a;\n";
const ORACLE: &str = "spec Oracle\nenv boolean a;\nsys boolean y;\ngar G y <-> next(a);\n";
/// No variable order makes the middle bits of a product small.
const HARD: &str = "env Int(0..1000000) a; env Int(0..1000000) b; sys Int(0..1000000) y;
                    gar alw y = a * b mod 999983;";

#[test]
fn check_prints_the_verdict_first_and_exits_by_it() {
    for game in ["gr1", "rabin"] {
        for heuristics in ["all", "none", "efp,fpr"] {
            let args = ["check", "spec.spectra", "--game", game, "--heuristics", heuristics];
            assert_eq!(Folder::with_spec(ECHO).synth(&args).exits(0).out, "realizable\n");
            assert_eq!(Folder::with_spec(ORACLE).synth(&args).exits(1).out, "unrealizable\n");
        }
    }
    let ran = Folder::with_spec(ORACLE).synth(&["check", ".", "--json"]).exits(1);
    assert_eq!(
        ran.json(),
        serde_json::json!({ "verdict": "unrealizable", "realizable": false, "warnings": [] })
    );
    Folder::with_spec(ECHO).synth(&["check", ".", "--heuristics", "fast"]).exits(2);
}

#[test]
fn a_limit_ends_the_work_with_status_3_and_no_verdict() {
    let folder = Folder::with_spec(HARD);
    for (flag, value, words) in [
        ("--timeout", "0.2", "time limit"),
        ("--memory", "2M", "memory limit"),
        ("--memory", "1", "memory limit"),
    ] {
        let ran = folder.synth(&["check", ".", flag, value]).exits(3);
        assert!(ran.out.is_empty() && ran.err.contains(words), "{ran:?}");
    }
    assert_eq!(
        folder.synth(&["check", ".", "--timeout", "0", "--json"]).exits(3).json()["error"],
        "limit"
    );
}

#[test]
fn watch_checks_again_after_each_save() {
    let folder = Folder::with_spec(ECHO);
    let mut command = folder.command(SYNTH, &["check", "spec.spectra", "--watch"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let first = lines.next();
    folder.write("spec.spectra", ORACLE);
    let second = lines.next();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!((first.unwrap().as_str(), second.unwrap().as_str()), ("realizable", "unrealizable"));
}

#[test]
fn a_closed_pipe_ends_quietly_with_the_usual_status() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Folder::with_spec(ECHO)
        .command(SYNTH, &["check", ".", "--stats"])
        .stdout(writer)
        .output()
        .unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

fn with_echo_controller(text: &str) -> Folder {
    let folder = Folder::with_spec(text);
    folder.write("build/controller.json", controller(&spec(ECHO)).to_json());
    folder
}

#[test]
fn verify_judges_the_table_against_the_specification_as_it_is_now() {
    assert_eq!(with_echo_controller(ECHO).synth(&["verify", "."]).exits(0).out, "verified\n");

    let folder = with_echo_controller(&format!("{ECHO}gar lit: GF y;\n"));
    let ran = folder.synth(&["verify", ".", "--trace", "wrong.trace"]).exits(1);
    insta::assert_snapshot!(ran.out);
    assert!(ran.out.ends_with(&folder.read("wrong.trace")));
    let json = folder.synth(&["verify", ".", "--json"]).exits(1).json();
    assert_eq!(json["constraint"], serde_json::json!({ "name": "lit", "line": 5 }));
}

#[test]
fn an_unusable_controller_file_gets_its_cause() {
    let folder = with_echo_controller(ECHO);
    let good = folder.read("build/controller.json");
    let cases = [
        (good[..good.len() / 2].to_owned(), "cut short"),
        (String::new(), "cut short"),
        ("{\"name\": \"package\"}".to_owned(), "not a controller"),
        (good.replace("\"version\": 1", "\"version\": 3"), "format version 3"),
        (good.replace("\"table\": [", "\"table\": [[0,9,9],"), "not before it"),
        (good.replace("\"table\": [[1,", "\"table\": [[3,"), "before it has a value"),
        (good.replace("\"name\":\"y\"", "\"name\":\"z\""), "another specification"),
    ];
    for (text, cause) in cases {
        folder.write("bad.json", text);
        let ran = folder.synth(&["verify", ".", "--controller", "bad.json"]).exits(2);
        assert!(ran.err.contains(cause) && ran.err.contains("bad.json"), "{cause}: {}", ran.err);
    }
}

/// The warnings in the JSON of a command, as one text.
fn warnings(folder: &Folder, command: &[&str]) -> String {
    folder.synth(&[command, &["--json"]].concat()).exits(0).json()["warnings"].to_string()
}

#[test]
fn a_guarantee_that_the_controller_breaks_is_named_by_build_and_verify() {
    let folder = Folder::with_spec(
        "import \"synth:patterns\" env boolean bell; sys boolean ram;
         asm GF bell; asm G ram -> !next(bell); gar gentle: absence(ram); gar GF false;",
    );
    for command in ["build", "verify"] {
        assert!(warnings(&folder, &[command, "."]).contains("can break the guarantee `gentle`"));
        folder.synth(&[command, ".", "--deny-warnings"]).exits(1);
    }
}

#[test]
fn a_controller_of_the_first_release_that_refuses_late_gets_just_that_warning() {
    let folder = Folder::with_spec(crate::assumptions::PRESS);
    folder.write("build/controller.json", include_str!("fixtures/press-0.1.0.json"));
    let warnings = warnings(&folder, &["verify", "."]);
    assert!(warnings.contains("goes on after an input that breaks the assumption `below`"));
    assert!(!warnings.contains("another specification"), "{warnings}");
}

#[test]
fn build_says_how_often_the_robot_recovers_and_verify_marks_recovered_steps() {
    let spec = "env boolean up; env boolean down; env boolean jam; sys boolean lamp;
        asm brief: G up -> next(!up);
        asm apart: alw !(up & down);
        asm free: alw !jam;
        gar alw up -> lamp; gar alw down & !Y lamp -> !lamp;";
    let folder = Folder::with_spec(spec);
    folder.write(
        "robot.toml",
        r#"version = 1
           on_violation = "recover"
           assumptions.free = { fatal = true }
           inputs.up.read = "button.up"
           inputs.down.read = "button.down"
           inputs.jam.read = "button.left"
           outputs.lamp = { safe = false, when.true.led = "green", when.false.led = "off" }"#,
    );
    let out = folder.synth(&["build", ".", "--target", "c"]).exits(0).out;
    for row in
        ["always from brief\n", "sometimes from apart: otherwise", "never from free: it is fatal"]
    {
        assert!(out.contains(row), "{out}");
    }
    let json = folder.synth(&["build", ".", "--target", "c", "--json"]).exits(0).out;
    assert!(
        json.contains(r#"{"fatal":false,"line":3,"name":"apart","recovers":"sometimes"}"#),
        "{json}"
    );

    // Only a recovered step breaks this guarantee.
    let stricter = Folder::with_spec(&format!("{spec} gar rests: G up & next(up) -> !next(lamp);"));
    let stored = folder.path("build/controller.json").display().to_string();
    let out = stricter
        .synth(&["verify", ".", "--controller", &stored, "--trace", "bad.trace"])
        .exits(1)
        .out;
    assert!(
        out.contains("Step 1 breaks `rests`") && out.contains("# recovered from brief"),
        "{out}"
    );
    let replay = ["sim", ".", "--controller", &stored, "--replay", "bad.trace"];
    let out = stricter.synth(&replay).exits(1).out;
    assert!(
        out.contains("recovered from `brief` in step 1") && out.contains("`rests` is broken"),
        "{out}"
    );
}
