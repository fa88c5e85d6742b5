//! Runs that pass, but not cleanly: waits that do not end, motors that shake, and files that are skipped.

use serde_json::Value;

use crate::common::Folder;
use crate::rig::{BUILT_IN, edit, rig, scenario, sim, slider};

/// A motor that an output starts and stops, under these constraints.
fn stutterer(constraints: &str) -> Folder {
    let folder = Folder::with_spec(&format!("env boolean far;\nsys boolean on;\n{constraints}"));
    folder.write(
        "robot.toml",
        "version = 1
        motors.drum = { port = 'A', type = 'large' }
        inputs.far = { read = 'drum.angle', above = 20 }
        [outputs.on]
        safe = false
        when.true = { motor = 'drum', run = 300 }
        when.false = { motor = 'drum', stop = 'brake' }",
    );
    scenario(&folder, "one", 3.0, &[], &[]);
    folder
}

#[track_caller]
fn warnings(folder: &Folder) -> Vec<Value> {
    let mut out = sim(folder, BUILT_IN, &["--json"]).exits(0).json();
    serde_json::from_value(out["warnings"].take()).expect("a list")
}

#[test]
fn a_blocked_robot_names_what_waits_and_what_is_stalled() {
    let robot = slider("");
    scenario(&robot, "held", 8.0, &[r#"at = 0.1, press = "up""#, r#"at = 0.5, stall = "A""#], &[]);
    let ran = sim(&robot, BUILT_IN, &["--report", "run.html"]).exits(0);
    assert!(ran.out.contains("1 scenario passed, 1 of them with a warning"), "{ran:?}");
    for text in [ran.err, robot.read("run.html")] {
        let phrases = [
            "`arrives` has waited 7.88 s, with motor `winch` (A) stalled",
            "this goal has waited",
            "deadline_ms",
        ];
        assert!(phrases.iter().all(|phrase| text.contains(phrase)), "{text}");
    }
    let out = sim(&robot, BUILT_IN, &["--json", "--deny-warnings"]).exits(1).json();
    let coverage = out["runs"][0]["coverage"].as_array().unwrap();
    assert_eq!(
        coverage.iter().find(|it| it["name"] == "arrives").unwrap()["longest_wait_ms"],
        7880
    );
}

#[test]
fn a_short_stall_is_no_warning_and_nor_is_a_robot_that_has_nothing_to_do() {
    let robot = slider("");
    let events = [r#"at = 0.1, press = "up""#, r#"at = 0.5, stall = "A", for = 2"#];
    scenario(&robot, "held", 18.0, &events, &[]);
    assert!(warnings(&robot).is_empty());
}

#[test]
fn a_motor_that_the_controller_keeps_restarting_is_no_clean_pass() {
    let found = warnings(&stutterer("gar GF on;\ngar GF !on;"));
    let warning = found.last().expect("a warning");
    assert!(
        warning["message"].as_str().unwrap().starts_with("motor `drum` (A) shakes"),
        "{warning}"
    );
    assert!(warning["help"].as_str().unwrap().contains("no input changes"), "{warning}");
    assert!(warnings(&stutterer("gar alw on <-> !far;")).is_empty());
}

#[test]
fn a_motor_that_hunts_around_a_threshold_is_told_from_one_that_swings_and_a_timer_is_a_reason() {
    let robot = stutterer("gar alw on <-> !far;");
    edit(&robot, "robot.toml", "stop = 'brake'", "move_to = -900, speed = 300");
    let found = warnings(&robot);
    // A filter would only make it swing, so none is advised.
    assert_eq!(found[0]["help"], "the command follows `far`, which flickers");
    edit(&robot, "robot.toml", "above = 20", "above = 20, hysteresis = 50");
    let found = warnings(&robot);
    assert!(found[0]["help"].as_str().unwrap().contains("own movement"), "{found:?}");

    robot.write(
        "spec.spectra",
        "env boolean far;\nsys boolean on;\ngar G next(on) <-> (on != next(far));",
    );
    edit(
        &robot,
        "robot.toml",
        "'drum.angle', above = 20, hysteresis = 50",
        "'timer_ms', since = 'on', above = 200",
    );
    assert!(warnings(&robot).is_empty());
}

#[test]
fn a_file_that_is_skipped_for_its_name_is_named() {
    let rig = rig();
    scenario(&rig, "one", 0.1, &[], &[]);
    let text = rig.read("scenarios/one.toml");
    for name in
        ["scenarios/two.tml", "scenarios/more/three.toml", "scenarios/one.toml~", "world.toml.txt"]
    {
        rig.write(name, &text);
    }
    rig.write("scenarios/README.md", "What these are for.");
    let messages = Vec::from_iter(warnings(&rig).iter().map(|it| it["message"].to_string()));
    let names = ["world.toml.txt", "more", "two.tml"];
    assert!(
        messages.len() == 3 && messages.iter().zip(names).all(|(it, name)| it.contains(name)),
        "{messages:?}"
    );
}
