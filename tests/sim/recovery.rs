//! Scenarios in which the robot recovers, pauses, or misses a deadline.

use serde_json::json;

use crate::rig::{ARM, BUILT_IN, PYBRICKS, edit, scenario, sim, slider, violation};

const GO: &str = r#"at = 0.1, press = "up""#;
const DEADLINE: &str = "assumptions.arrives.deadline_ms = 2000";
const RECOVER: &str = "on_violation = 'recover'";

#[test]
fn a_recovered_step_is_noted_and_fails_nothing() {
    let events = [GO, r#"at = 0.5, press = "down", for = 0.1"#];
    let expects = [r#"eventually = "car.out", then = "car.home""#];
    let robot = slider(RECOVER);
    scenario(&robot, "one", 3.0, &events, &expects);
    let out = sim(&robot, BUILT_IN, &[]).exits(0).out;
    assert!(out.contains("recovered from `quiet` at 0.5 s"), "{out}");
    let out = sim(&robot, BUILT_IN, &["--json"]).exits(0).json();
    assert_eq!(out["runs"][0]["violations"][0]["handling"], "recovered");

    let robot = slider("");
    scenario(&robot, "one", 3.0, &events, &expects);
    assert_eq!(violation(sim(&robot, BUILT_IN, &["--json"]))["handling"], json!(null));
}

#[test]
fn a_missed_deadline_is_a_broken_assumption_in_the_run_and_in_its_trace() {
    let (robot, events) = (slider(DEADLINE), [GO, r#"at = 0.5, stall = "A""#]);
    scenario(&robot, "one", 4.0, &events, &[]);
    let missed = violation(sim(&robot, BUILT_IN, &["--json", "--trace", "run.trace"]));
    assert_eq!(missed["message"], "the assumption `arrives` missed its deadline");
    assert_eq!(missed["notes"][1], "with motor `winch` (A) stalled");
    let replayed = violation(sim(&robot, BUILT_IN, &["--json", "--replay", "run.trace"]));
    assert_eq!((&replayed["message"], &replayed["step"]), (&missed["message"], &missed["step"]));

    let expects = [r#"broken = "arrives""#, r#"finally = "motors.stopped & !program.running""#];
    // A stall this long is a warning where no deadline ends it.
    let robot = slider("assumptions.arrives.deadline_ms = 7000");
    scenario(&robot, "one", 8.0, &events, &expects);
    sim(&robot, BUILT_IN, &["--deny-warnings"]).exits(0);
}

#[test]
fn a_pause_is_seen_alike_on_every_brick() {
    let robot = slider(&format!("{RECOVER}\n{DEADLINE}"));
    let events = [GO, r#"at = 0.5, stall = "A""#];
    let expects = [r#"broken = "arrives""#, r#"finally = "program.paused & motors.stopped""#];
    scenario(&robot, "one", 3.5, &events, &expects);
    let bricks = [BUILT_IN, PYBRICKS, ARM];
    for brick in bricks.into_iter().filter(|&brick| brick != ARM || cfg!(target_os = "linux")) {
        let out = sim(&robot, brick, &["--json"]).exits(0).json();
        assert_eq!(
            (&out["runs"][0]["violations"][0]["handling"], &out["warnings"]),
            (&json!("paused"), &json!([]))
        );
    }
    scenario(&robot, "one", 3.5, &events, &[]);
    let errors = sim(&robot, BUILT_IN, &[]).exits(0).err;
    assert!(errors.contains("and did not resume"), "{errors}");
}

#[test]
fn a_pause_ends_when_the_inputs_allow() {
    let robot = slider(RECOVER);
    let events = [GO, r#"at = 0.5, press = "left", for = 1.5"#];
    let expects = [
        r#"eventually = "program.paused & motors.stopped", then = ["!program.paused", "car.out"]"#,
    ];
    scenario(&robot, "one", 4.0, &events, &expects);
    let out = sim(&robot, BUILT_IN, &["--deny-warnings"]).exits(0).out;
    assert!(out.contains("paused for `agreeable` at 0.5 s"), "{out}");
}

#[test]
fn a_motor_that_has_stalled_at_an_end_stop_can_move_away_from_it() {
    let robot = slider("");
    edit(&robot, "robot.toml", "move_to = 360, speed = 400", "run = 400");
    edit(&robot, "robot.toml", "winch.done", "winch.stalled");
    scenario(&robot, "one", 4.5, &[GO], &[r#"eventually = "car.bumps = 1", then = "car.home""#]);
    for version in ["2", "4"] {
        sim(&robot, BUILT_IN, &["--pybricks", version]).exits(0);
    }
}

#[test]
fn a_robot_that_missed_a_deadline_goes_on_once_its_motor_is_free() {
    let robot = slider(&format!("{RECOVER}\nassumptions.arrives.deadline_ms = 1500"));
    let events = [GO, r#"at = 0.3, stall = "A", for = 2"#];
    let expects = [
        r#"broken = "arrives""#,
        r#"eventually = "program.paused", then = ["!program.paused & !car.out", "car.out"]"#,
    ];
    scenario(&robot, "one", 4.8, &events, &expects);
    let bricks = [BUILT_IN, PYBRICKS, ARM];
    for brick in bricks.into_iter().filter(|&brick| brick != ARM || cfg!(target_os = "linux")) {
        sim(&robot, brick, &["--deny-warnings"]).exits(0);
    }
}

#[test]
fn the_tries_of_a_blocked_motor_are_brief() {
    let robot = slider(&format!("{RECOVER}\n{DEADLINE}"));
    let events = [GO, r#"at = 0.5, stall = "A""#];
    let drives =
        |seconds| format!(r#"from = 2.2, eventually = "!motors.stopped", for = {seconds}"#);
    let again = r#"from = 18, eventually = "!motors.stopped""#;
    let paused = r#"from = 2.2, always = "program.paused""#;
    for brick in [BUILT_IN, &["--pybricks=4"]] {
        scenario(&robot, "one", 21.0, &events, &[r#"broken = "arrives""#, again, paused]);
        sim(&robot, brick, &[]).exits(0);
        scenario(&robot, "one", 21.0, &events, &[r#"broken = "arrives""#, &drives(0.4)]);
        sim(&robot, brick, &[]).exits(1);
    }
}

/// Nothing says that the motor was the trouble, so the robot never goes back to running freely.
#[test]
fn a_deadline_that_is_too_short_is_made_up_in_tries() {
    let robot = slider(&format!("{RECOVER}\nassumptions.arrives.deadline_ms = 200"));
    let expects = [
        r#"broken = "arrives""#,
        r#"from = 0.4, within = 4, always = "program.paused""#,
        r#"eventually = "car.out", then = "car.home""#,
    ];
    scenario(&robot, "one", 12.0, &[GO], &expects);
    sim(&robot, BUILT_IN, &[]).exits(0);
}

#[test]
fn a_motor_that_stays_blocked_is_not_blamed_on_the_wiring_of_done() {
    let spec = "env boolean done; sys {OUT, BACK} move; gar ini move = OUT; gar G next(move) != move <-> next(done);";
    let robot = crate::common::Folder::with_spec(spec);
    let toml = "version = 1
        motors.arm = { port = 'A', type = 'large' }
        inputs.done.read = 'arm.done'
        [outputs.move]
        safe = 'OUT'
        when.OUT = { motor = 'arm', move_by = 90, speed = 200 }
        when.BACK = { motor = 'arm', move_by = -90, speed = 200 }";
    robot.write("robot.toml", toml);
    robot.write("world.toml", "version = 1\nmotors.A.type = 'large'");
    scenario(&robot, "one", 1.0, &["at = 0, stall = 'A'"], &["eventually = 'spec.move = BACK'"]);
    let ran = sim(&robot, BUILT_IN, &[]).exits(1);
    assert!(!(ran.out + &ran.err).contains("swaps"));
}
