//! Every fault ends with the motors stopped or the run recovered, on each brick.

use crate::common::Folder;
use crate::rig::{ARM, BUILT_IN, PYBRICKS, PYBRICKS_2, edit, rig, scenario, sim};

/// Until the end, the belt runs and the arm is on a long move.
const BELT: &str = r#"at = 0, press = "up", for = 9"#;
const ARM_OUT: &str = "at = 0.2, set = { sensor2.distance = 100 }";
const BUSY: &str =
    r#"from = 0.4, within = 0.09, always = "motor.A.speed < -250 & motor.C.speed > 250""#;

/// With both motors turning at 0.5 s, the fault comes, and the rest is expected.
fn strike(rig: &Folder, name: &str, duration: f64, fault: &str, expects: &[&str]) {
    let fault = format!("at = 0.5, {fault}");
    scenario(rig, name, duration, &[BELT, ARM_OUT, &fault], &[&[BUSY], expects].concat());
}

fn halting(brick: &[&str]) -> Folder {
    let rig = rig();
    let halts = |name: &str, fault: &str, says: &str| {
        let undriven =
            r#"from = 0.65, never = "motor.A.driven | motor.C.driven | program.running""#;
        strike(
            &rig,
            name,
            1.6,
            fault,
            &[undriven, r#"finally = "motors.stopped""#, &format!("says = '{says}'")],
        );
    };
    halts("motor-unplugged", r#"unplug = "A""#, "port A: the motor `drum` is unplugged");
    halts("sensor-unplugged", "unplug = 2", "port 2: the ultrasonic sensor `sonar` is unplugged");
    halts("sensor-silent", "glitch = 3", "port 3: the color sensor `eye` does not answer");
    for signal in ["TERM", "INT", "HUP"] {
        let kill = format!("kill = '{signal}'");
        if brick == PYBRICKS_2 && signal != "INT" {
            // It dies without a word, and brickrun stops the motors.
            strike(&rig, signal, 1.6, &kill, &[r#"finally = "motors.stopped & !program.running""#]);
        } else {
            halts(signal, &kill, "stopped: signal");
        }
    }

    let stopped = r#"finally = "motors.stopped & !program.running & motor.C.position < 300""#;
    strike(&rig, "killed", 1.6, r#"kill = "KILL""#, &[stopped]);
    strike(
        &rig,
        "assumption",
        1.6,
        r#"set = { sensor3.color = "red" }"#,
        &[stopped, r#"broken = "noRedCard""#],
    );

    let carries_on = r#"finally = "program.running & motor.A.speed < -250""#;
    // Pybricks waits until the motor gets full power, and then for twice as long as ev3dev.
    let from = if brick.contains(&"pybricks") { 0.72 } else { 0.6 };
    let noticed =
        format!("from = {from}, within = 0.1, eventually = 'spec.jammed & !motor.A.driven'");
    strike(&rig, "stalled", 1.6, r#"stall = "A", for = 0.5"#, &[&noticed, carries_on]);
    strike(&rig, "glitch", 1.0, "glitch = 3, for = 0.05", &[carries_on]);
    let unbroken = r#"from = 0.1, always = "motor.A.driven""#;
    // Ticks that were missed are not made up for.
    strike(&rig, "late", 1.0, "late = 0.2", &[unbroken, r#"finally = "program.steps = 41""#]);
    let dead_man = r#"from = 1, within = 0.45, never = "motor.A.driven""#;
    strike(&rig, "very-late", 2.0, "late = 1", &[dead_man, carries_on]);
    strike(&rig, "hung", 4.0, "late = 9", &[r#"finally = "motors.stopped""#]);
    bouncing(&rig);

    // What an input keeps between its bands is its debounced value, and not the last sample.
    edit(&rig, "robot.toml", r#""NONE" }"#, r#""NONE", keep_last = true, debounce_ms = 40 }"#);
    let flicker = r#"at = 0.1, for = 0.02, set = { sensor3.color = "green" }"#;
    scenario(&rig, "flicker", 0.3, &[flicker], &[r#"always = "spec.card = NONE""#]);
    rig
}

/// Seven presses of a chattering switch, at all phases of the tick, count as seven.
fn bouncing(rig: &Folder) {
    let press = |n: u32| {
        format!(
            "at = {}, for = 0.103, set = {{ sensor1.pressed = true }}",
            f64::from(n * 213) / 1000.0
        )
    };
    let presses: Vec<String> = (1..=7).map(press).collect();
    let events =
        [vec!["at = 0, bounce = 1"], presses.iter().map(String::as_str).collect()].concat();
    scenario(rig, "bouncing", 1.8, &events, &[r#"finally = "spec.bumps = 7""#]);
}

fn restarting() -> Folder {
    let rig = rig();
    edit(
        &rig,
        "robot.toml",
        "version = 1",
        "version = 1\non_unplug = 'restart'\non_violation = 'restart'",
    );
    let pauses = r#"from = 0.7, within = 0.3, never = "motor.A.driven | motor.C.driven""#;
    let recovers = r#"finally = "program.running & motor.A.speed < -250 & spec.arm = OUT""#;
    for port in ["A", "C", "2", "4"] {
        strike(
            &rig,
            &format!("replug-{port}"),
            2.8,
            &format!("unplug = '{port}', for = 0.5"),
            &[pauses, recovers],
        );
    }
    let red = r#"set = { sensor3.color = "red" }, for = 0.6"#;
    strike(&rig, "assumption", 1.6, red, &[pauses, recovers, r#"broken = "noRedCard""#]);
    // The sensor comes back measuring reflection, where red is no 5.
    let events =
        ["at = 0.1, unplug = 3, for = 0.2", r#"at = 1.2, set = { sensor3.color = "green" }"#];
    scenario(&rig, "mode", 1.4, &events, &[r#"finally = "spec.card = GREEN""#]);
    rig
}

#[track_caller]
fn survives_every_fault(brick: &[&str]) {
    assert!(sim(&halting(brick), brick, &[]).exits(0).out.contains("15 scenarios passed"));
    assert!(sim(&restarting(), brick, &[]).exits(0).out.contains("6 scenarios passed"));
}

#[test]
fn the_built_in_program_survives_every_fault() {
    survives_every_fault(BUILT_IN);
}

#[test]
#[cfg(target_os = "linux")]
fn the_arm_binary_survives_every_fault() {
    survives_every_fault(ARM);
}

#[test]
fn the_pybricks_program_survives_every_fault() {
    survives_every_fault(PYBRICKS);
}

#[test]
fn the_pybricks_2_program_survives_every_fault() {
    survives_every_fault(PYBRICKS_2);
}

#[test]
fn a_bouncing_switch_fools_a_binding_without_debouncing() {
    let rig = rig();
    edit(&rig, "robot.toml", ", debounce_ms = 40", "");
    edit(&rig, "robot.toml", "version = 1", "version = 1\ntick_ms = 10");
    bouncing(&rig);
    let fooled = (0..8).filter(|seed| {
        sim(&rig, BUILT_IN, &["--scenario", "scenarios", "--seed", &seed.to_string()]).code == 1
    });
    assert!(fooled.count() > 0);
}
