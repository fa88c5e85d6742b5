//! The drive base, pauses, homing, torque limits and scaled speeds work alike on every brick.

use crate::rig::{ARM, BUILT_IN, PYBRICKS, PYBRICKS_2, copy_of, edit, scenario, sim};

const SCENARIOS: &[&str] = &["--scenario", "scenarios"];

#[track_caller]
fn pass_their_scenarios(brick: &[&str]) {
    for (robot, count) in [("rover", 5), ("crane", 4)] {
        let folder = copy_of(&format!("tests/sim/fixtures/{robot}"));
        let out = sim(&folder, brick, SCENARIOS).exits(0).out;
        assert!(out.contains(&format!("{count} scenarios passed")), "{out}");
    }
}

#[test]
fn on_the_built_in_brick() {
    pass_their_scenarios(BUILT_IN);
}

#[test]
fn on_pybricks_4() {
    pass_their_scenarios(PYBRICKS);
}

#[test]
fn on_pybricks_2() {
    pass_their_scenarios(PYBRICKS_2);
}

#[test]
#[cfg(target_os = "linux")]
fn as_an_arm_binary() {
    pass_their_scenarios(ARM);
}

#[test]
fn a_gyro_makes_up_for_a_wrong_track_and_for_a_shove() {
    let rover = copy_of("tests/sim/fixtures/rover");
    edit(&rover, "robot.toml", "track_mm = 120", "track_mm = 105");
    let events = [
        "at = 0, set = { dial.proximity = 2 }",
        "at = 1.5, set = { dial.proximity = 1 }",
        "at = 2.5, push = { base.heading = 15 }",
    ];
    let turned = r#"finally = "abs(base.heading + 90) < 2.5 & spec.facesRight & spec.done""#;
    let expects = [&format!("{turned}, within = 1.45"), turned];
    scenario(&rover, "shoved", 4.5, &events, &expects);
    let shoved = ["--scenario", "scenarios/shoved.toml"];
    sim(&rover, BUILT_IN, &shoved).exits(1);

    edit(&rover, "robot.toml", "track_mm = 105", "track_mm = 105\ngyro = \"gyro\"");
    for brick in [BUILT_IN, PYBRICKS] {
        sim(&rover, brick, &shoved).exits(0);
    }
}

#[test]
fn a_motor_pushes_no_harder_than_its_torque_limit() {
    let crane = copy_of("tests/sim/fixtures/crane");
    edit(&crane, "world.toml", r#""medium", friction = 0.05"#, r#""medium", friction = 0.4"#);
    let close = ["at = 0, set = { dial.proximity = 5, knob.proximity = 2 }"];
    let ends = |condition: &str| {
        scenario(&crane, "stiff", 2.0, &close, &[&format!("finally = 'spec.done & {condition}'")]);
        sim(&crane, BUILT_IN, &["--scenario", "scenarios/stiff.toml"]).exits(0);
    };
    ends("claw.position = 0");
    edit(&crane, "robot.toml", "run = 200, torque = 30", "run = 200, torque = 60");
    ends("claw.position > 89");
}
