//! Expectations of an order, what a failed one says, and events that are undone or add up.

use crate::common::Folder;
use crate::rig::{BUILT_IN, rig, scenario, sim, violation};

const UP: &str = r#"at = 0.2, press = "up""#;
const BUMP: &str = r#"at = 0.6, set = { sensor1.pressed = true }, for = 0.2"#;

/// The notes of the violation, if the rig runs for a second with these events and this expectation.
#[track_caller]
fn failure(rig: &Folder, events: &[&str], expect: &str) -> String {
    scenario(rig, "one", 1.0, events, &[expect]);
    let notes = violation(sim(rig, BUILT_IN, &["--json"]))["notes"].take();
    serde_json::from_value::<Vec<String>>(notes).expect("lines").join("\n")
}

/// The rig, with a slide on its drum's motor that carries its colour sensor.
fn rig_with_a_slide() -> Folder {
    let rig = rig();
    rig.write(
        "world.toml",
        "version = 1
        motors = { A.type = 'large', C.type = 'medium' }
        joints.slide = { motor = 'A', per_turn = 360, stops = [-500, 50], marks.far = [-500, -400] }
        sensors = { 1.type = 'touch', 2.type = 'ultrasonic', 4.type = 'gyro', 3 = { type = 'color', on = 'slide', sees.green = [20, 50] } }",
    );
    rig
}

#[test]
fn then_wants_its_conditions_in_order() {
    let rig = rig();
    let in_order = r#"eventually = "spec.go", then = ["spec.bumped", "!spec.bumped"]"#;
    scenario(&rig, "one", 1.0, &[UP, BUMP], &[in_order]);
    sim(&rig, BUILT_IN, &[]).exits(0);

    let notes = failure(&rig, &[UP, BUMP], r#"eventually = "sensor1.pressed", then = "spec.go""#);
    assert!(notes.contains("`spec.go` did not hold at any time from 0.6 s to 1 s"), "{notes}");
    assert!(notes.ends_with("before it, `sensor1.pressed` held at 0.6 s"), "{notes}");
}

#[test]
fn a_mistake_in_then_is_shown_at_its_place() {
    let rig = rig();
    let expects =
        [r#"eventually = "true", then = ["true", "spec.og"]"#, r#"never = "true", then = "true""#];
    scenario(&rig, "one", 1.0, &[], &expects);
    let errors = sim(&rig, BUILT_IN, &[]).exits(2).err;
    assert!(errors.contains("one.toml:6:43") && errors.contains("`then` goes with"), "{errors}");
}

#[test]
fn a_failed_eventually_shows_its_closest_miss() {
    let near = r#"at = 0.3, set = { sensor2.distance = 320 }, for = 0.2"#;
    let nearer_but_late = r#"at = 0.6, set = { sensor2.distance = 310 }, for = 0.2"#;
    let push = r#"at = 0.5, push = { slide.position = -370 }"#;
    let rig = rig_with_a_slide();
    for (events, expect, miss) in [
        (
            &[UP, near, nearer_but_late][..],
            r#"eventually = "spec.go & !(sensor2.distance > 300)""#,
            "closest miss, at 0.3 s, when all the rest held:\n  `!(sensor2.distance > 300)` missed by 20 (sensor2.distance is 320)",
        ),
        (
            &[push],
            r#"eventually = "slide.far""#,
            "at 0.5 s:\n  `slide.far` missed by 30 (slide.far is false)",
        ),
        (&[BUMP], r#"eventually = "sensor1.pressed", for = 0.5"#, "it held for 0.19 s, from 0.6 s"),
        (&[], r#"eventually = "spec.go""#, "spec.go is false"),
    ] {
        let notes = failure(&rig, events, expect);
        assert!(notes.ends_with(miss), "{notes}");
    }
}

#[test]
fn a_sensor_that_was_set_for_a_while_sees_the_world_again() {
    let rig = rig_with_a_slide();
    let events = [
        r#"at = 0.1, set = { sensor3.color = "blue" }, for = 0.1"#,
        r#"at = 0.3, push = { slide.position = 15 }"#,
        r#"at = 0.4, push = { slide.position = 15 }"#,
    ];
    scenario(
        &rig,
        "one",
        0.5,
        &events,
        &[r#"finally = "spec.card = GREEN & slide.position = 30""#],
    );
    sim(&rig, BUILT_IN, &[]).exits(0);
}

#[test]
fn a_frozen_sensor_repeats_itself_and_the_program_does_not_notice() {
    let rig = rig();
    let events =
        [r#"at = 0.1, freeze = 2, for = 0.5"#, r#"at = 0.2, set = { sensor2.distance = 50 }"#];
    let expects =
        [r#"never = "spec.range = NEAR", within = 0.59"#, r#"finally = "spec.range = NEAR""#];
    scenario(&rig, "one", 0.8, &events, &expects);
    sim(&rig, BUILT_IN, &[]).exits(0);
}

#[test]
fn a_timeout_ends_a_long_scenario() {
    let rig = rig();
    let endless =
        vec![r#"always = "sensor2.distance + sensor3.reflect + sensor4.angle >= 0""#; 500];
    scenario(&rig, "one", 3600.0, &[], &endless);
    sim(&rig, BUILT_IN, &["--timeout", "1"]).exits(3);
}

#[test]
fn the_screen_can_be_expected_to_show_a_text() {
    let rig = rig();
    crate::rig::edit(
        &rig,
        "robot.toml",
        "otherwise = []",
        "when.1 = { text = 'Ouch & ow' }\notherwise = []",
    );
    let expects = [r#"eventually = "screen = ''", then = "spec.bumped & screen = 'Ouch & ow'""#];
    scenario(&rig, "one", 1.0, &[BUMP], &expects);
    sim(&rig, BUILT_IN, &[]).exits(0);
}

#[test]
fn a_button_that_the_hub_lacks_cannot_be_pressed() {
    let rig = rig();
    scenario(&rig, "one", 0.2, &[r#"at = 0.1, press = "bluetooth""#], &[]);
    let message = violation(sim(&rig, BUILT_IN, &["--json"]))["message"].take();
    assert_eq!(message, "the EV3 has no button `bluetooth` that a program can read");
}
