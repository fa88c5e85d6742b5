//! `sim --monkey`.

use crate::common::Folder;
use crate::rig::{BUILT_IN, scenario, sim, slider};

const MONKEY: &[&str] = &["--monkey", "--runs", "12", "--seed", "3"];

/// The slider, with a scenario that has one event and one expectation more than any bad run needs.
fn robot(expect: &str) -> Folder {
    let robot = slider("");
    let events = [r#"at = 0.1, press = "up""#, r#"at = 0.3, press = "center""#];
    scenario(&robot, "trip", 3.0, &events, &[r#"never = "time < 0""#, expect]);
    robot
}

#[test]
fn a_bad_run_is_shrunk_to_a_file_that_fails_alike() {
    let robot = robot(r#"name = "it is home", finally = "abs(car.position) < 3""#);
    let out = sim(&robot, MONKEY, &["--json"]).exits(1).json();
    let finding = &out["monkey"]["findings"][0];
    assert_eq!(finding["harm"], "it is home");
    let file = finding["file"].as_str().unwrap();
    let text = robot.read(file);
    assert_eq!(
        (text.matches("[[event]]").count(), text.matches("[[expect]]").count()),
        (1, 1),
        "{text}"
    );
    assert!(text.contains("push = { car.position = ") && text.contains("duration = 3\n"), "{text}");

    let again = sim(&robot, BUILT_IN, &["--scenario", file, "--json"]).exits(1).json();
    assert_eq!(again["runs"][0]["violations"][0]["name"], "it is home");

    // The same seed gives the same runs, and a file that the user has edited is kept.
    robot.write(file, "# mine");
    let second = sim(&robot, MONKEY, &["--json"]).exits(1).json();
    assert_eq!(second["monkey"]["trials"], out["monkey"]["trials"]);
    assert_eq!(robot.read(file), "# mine");
}

#[test]
fn a_robot_that_stops_safely_has_not_gone_wrong() {
    let robot = robot(r#"finally = "motors.stopped & spec.move = HOME""#);
    robot.write(
        "robot.toml",
        format!("assumptions.arrives.deadline_ms = 1500\n{}", robot.read("robot.toml")),
    );
    let out = sim(&robot, MONKEY, &[]).exits(0).out;
    assert!(
        out.contains("none of 12 runs with faults went wrong")
            && out.contains("arrives  stopped in"),
        "{out}"
    );
    assert!(!robot.path("monkey").exists());
}

#[test]
fn scenarios_that_fail_anyway_get_no_faults() {
    let ran = sim(&robot(r#"finally = "car.out""#), MONKEY, &[]).exits(1);
    assert!(
        ran.err.contains("only to scenarios that pass") && !ran.out.contains("with faults"),
        "{ran:?}"
    );
}
