//! A miswired `robot.toml` fails, with a message that leads to the mistake.

use crate::common::Folder;
use crate::rig::{ARM, BUILT_IN, PYBRICKS, copy_of, edit, rig, scenario, sim, slider};

/// The elevator with one scenario, and these edits of its `robot.toml`.
fn miswired(edits: &[(&str, &str)]) -> Folder {
    let robot = copy_of("robots/elevator");
    edits.iter().for_each(|(from, to)| edit(&robot, "robot.toml", from, to));
    robot
}

#[track_caller]
fn fails_saying(robot: &Folder, brick: &[&str], phrases: &[&str]) {
    let out = sim(robot, brick, &["--scenario", "scenarios/serves.toml"]).exits(1).out;
    for phrase in phrases {
        assert!(out.contains(phrase), "no {phrase:?} in:\n{out}");
    }
}

#[test]
fn swapped_sensors_are_named_before_anything_moves() {
    let robot = miswired(&[
        ("strip = { port = 1", "strip = { port = 2"),
        ("stop = { port = 2", "stop = { port = 1"),
    ]);
    let bricks = [BUILT_IN, PYBRICKS, ARM];
    for brick in bricks.into_iter().filter(|&brick| brick != ARM || cfg!(target_os = "linux")) {
        fails_saying(
            &robot,
            brick,
            &[
                "before its first step",
                "port 2: expected the color sensor `strip`",
                "robot.toml puts the color sensor `strip` on port 2, where the world has a touch sensor",
                "passes if `strip` is on port 1 and `stop` on port 2",
            ],
        );
    }
}

#[test]
fn a_motor_on_an_empty_port_is_found() {
    let robot = miswired(&[(r#"winch = { port = "A""#, r#"winch = { port = "D""#)]);
    fails_saying(
        &robot,
        BUILT_IN,
        &["on port D, where the world has nothing", "passes if `winch` is on port A"],
    );
}

#[test]
fn a_reversed_motor_is_found() {
    let robot =
        miswired(&[(r#"winch = { port = "A""#, r#"winch = { reversed = true, port = "A""#)]);
    fails_saying(
        &robot,
        BUILT_IN,
        &["`neverJams` is broken", "passes if `winch` has `reversed = false`"],
    );
}

#[test]
fn swapped_buttons_are_found() {
    let robot = miswired(&[
        ("button.up", "button.UP"),
        ("button.down", "button.up"),
        ("button.UP", "button.down"),
    ]);
    fails_saying(
        &robot,
        BUILT_IN,
        &["passes if `button1` (line", "`button3` (line", "swap what they read"],
    );
}

#[test]
fn a_wrong_band_breaks_an_assumption_that_points_at_its_binding() {
    let robot = miswired(&[
        (r#"ABOVE1 = "white""#, r#"ABOVE1 = "black""#),
        (r#"ABOVE2 = "black""#, r#"ABOVE2 = "white""#),
    ]);
    fails_saying(
        &robot,
        BUILT_IN,
        &[
            "broken assumption",
            "position goes from FLOOR1 to ABOVE2",
            "reads position from `strip` on port 1",
            "swaps the readings for ABOVE1 and ABOVE2",
        ],
    );
}

#[test]
fn a_threshold_that_points_the_wrong_way_is_found() {
    let robot = miswired(&[("below = 15", "above = 15")]);
    fails_saying(
        &robot,
        BUILT_IN,
        &[
            "obstructed=true",
            "passes if `obstructed` (line 17) swaps the readings for false and true",
        ],
    );
}

#[test]
fn swapped_actions_are_found_and_the_report_names_them() {
    let rig = rig();
    edit(&rig, "robot.toml", "when.false = { led", "when.true  = { led");
    edit(&rig, "robot.toml", "when.true = [", "when.false = [");
    scenario(&rig, "idle", 0.1, &[], &[r#"finally = "led.left.red = spec.lamp""#]);
    let out = sim(&rig, BUILT_IN, &["--report", "run.html", "--junit", "junit.xml"]).exits(1).out;
    for text in [out, rig.read("run.html"), rig.read("junit.xml")] {
        assert!(text.contains("passes if `lamp` (line 34) swaps the actions for false and true."));
    }
}

/// Both are large motors, so no check of the ports can notice.
#[test]
fn swapped_wheels_are_found() {
    let robot = copy_of("robots/humanoid");
    let text = robot.read("robot.toml");
    let swapped = text.replace(r#""B""#, "\0").replace(r#""C""#, r#""B""#).replace('\0', r#""C""#);
    assert_ne!(swapped, text);
    robot.write("robot.toml", swapped);
    let out = sim(&robot, BUILT_IN, &["--scenario", "scenarios/nudged.toml"]).exits(1).out;
    assert!(out.contains("is on port B and") || out.contains("is on port C and"), "{out}");
}

/// The output of a run that fails.
#[track_caller]
fn failure(robot: &Folder, args: &[&str]) -> String {
    sim(robot, BUILT_IN, args).exits(1).out
}

#[test]
fn no_change_is_advised_that_breaks_a_scenario_which_was_not_chosen() {
    let robot = slider("");
    edit(&robot, "world.toml", "[-50, 150]", "[-150, 150]");
    let up = [r#"at = 0.1, press = "up""#];
    let back = [r#"eventually = "car.position < -95", then = "car.home""#];
    scenario(&robot, "back", 3.0, &up, &back);
    let chosen = ["--scenario", "scenarios/back.toml"];
    assert!(failure(&robot, &chosen).contains("passes if `winch` has `reversed = true`"));
    scenario(&robot, "out", 3.0, &up, &[r#"eventually = "car.out""#]);
    assert!(!failure(&robot, &chosen).contains("passes if"));
}

#[test]
fn no_change_is_advised_when_several_would_do() {
    // Swapping the belt's actions cures this, but so does swapping the readings of `go`.
    let (rig, expects) = (rig(), [r#"finally = "!motor.A.driven""#]);
    scenario(&rig, "rests", 0.3, &[r#"at = 0, press = "up", for = 1"#], &expects);
    assert!(!failure(&rig, &[]).contains("passes if"));
}

#[test]
fn no_change_is_advised_that_only_dodges_a_prohibition() {
    let robot = slider("");
    let events = [r#"at = 0.1, press = "up""#];
    scenario(&robot, "keeps-out", 1.5, &events, &[r#"never = "car.position > 50""#]);
    assert!(!failure(&robot, &[]).contains("passes if"));
}

#[test]
fn no_swap_is_advised_of_actions_on_different_motors() {
    let robot = Folder::with_spec("sys {ONE, TWO} step; gar alw step = ONE;");
    let wiring = |second: &str| {
        format!(
            "version = 1
            motors = {{ a = {{ port = 'A', type = 'large' }}, b = {{ port = 'B', type = 'medium' }} }}
            [outputs.step]
            safe = 'ONE'
            when.ONE = {{ motor = 'a', move_to = 0, speed = 400 }}
            when.TWO = {{ motor = '{second}', move_to = 90, speed = 400 }}"
        )
    };
    scenario(&robot, "moves", 0.5, &[], &[r#"eventually = "motorA.angle + motorB.angle > 80""#]);
    robot.write("robot.toml", wiring("a"));
    assert!(failure(&robot, &[]).contains("swaps the actions for ONE and TWO"));
    robot.write("robot.toml", wiring("b"));
    assert!(!failure(&robot, &[]).contains("passes if"));
}
