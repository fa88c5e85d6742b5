//! Sequences, the flat case of tasks.

use crate::common::{Folder, repo};
use crate::{ROBOT, passes, robot};

const BINDINGS: &str = r#"
inputs.done = { read = ["arm.done", "claw.done"] }
outputs.lift = { safe = "REST", when.REST = [], when.GO = { motor = "arm", move_by = 120, speed = 400 } }
outputs.grip = { safe = "REST", when.REST = [], when.GO = { motor = "claw", move_by = 120, speed = 400 } }
"#;

fn with_steps(steps: &str) -> Folder {
    let folder = robot(&format!(
        "env boolean done; sys {{REST, GO}} lift; sys {{REST, GO}} grip;
        gar ini lift = REST & grip = REST; gar do {steps};"
    ));
    folder.write("robot.toml", format!("{ROBOT}{BINDINGS}"));
    folder
}

#[test]
fn a_move_that_two_steps_share_is_made_twice() {
    let expectation =
        r#"{ finally = "abs(motor.A.position - 240) < 5 & abs(motor.D.position - 120) < 5" }"#;
    for steps in [
        "lift = GO until done, lift = GO & grip = GO until done",
        "grip = GO & lift != REST until done, lift = GO until done",
    ] {
        passes(&with_steps(steps), 3, "", expectation);
    }
}

#[test]
fn a_joint_action_starts_in_one_tick() {
    let expectations = r#"{ always = "abs(motor.A.position - motor.D.position) < 30" },
        { finally = "motor.A.position > 115" }"#;
    passes(&with_steps("lift = GO & grip = GO until done"), 2, "", expectations);
}

#[test]
fn a_sequence_does_not_cut_into_the_move_of_another() {
    let folder = robot(
        "env boolean done; sys {REST, FAR, BACK} lift; gar ini lift = REST;
        gar when button.up do lift = BACK until done;
        gar when button.down do lift = FAR until done;",
    );
    let bindings = r#"inputs.done = { read = "arm.done" }
        [outputs.lift]
        safe = "REST"
        when.REST = []
        when.FAR = { motor = "arm", move_to = 720, speed = 400 }
        when.BACK = { motor = "arm", move_to = -90, speed = 800 }"#;
    folder.write("robot.toml", format!("{ROBOT}{bindings}"));
    let events = r#"{ at = 0.1, press = "down" }, { at = 0.6, press = "up" }"#;
    let expectations = r#"{ eventually = "motor.A.position > 700", then = "motor.A.position < -80" },
        { within = 1.5, never = "motor.A.speed < -50" }"#;
    passes(&folder, 5, events, expectations);
}

#[test]
fn actions_are_compared_by_meaning() {
    let verdict = |values: &str, other: &str| {
        let text = format!(
            "env boolean p; env boolean q; env boolean over; sys {{{values}}} arm; asm GF over;
            gar when p do arm = UP until over; gar when q do {other} until over;"
        );
        Folder::with_spec(&text).synth(&["check", "spec.spectra"]).code
    };
    assert_eq!(verdict("REST, UP", "!(arm = REST)"), 0);
    assert_eq!(verdict("REST, UP", "arm in {UP}"), 0);
    assert_eq!(verdict("REST, UP, DOWN", "arm != REST"), 0);
}

#[test]
fn a_controller_that_an_earlier_release_built_from_a_sequence_still_verifies() {
    let folder = repo("tests/tasks/fixtures/sequence");
    let [folder, stored] =
        [folder.clone(), folder.join("controller.json")].map(|it| it.display().to_string());
    let ran = Folder::new().synth(&["verify", &folder, "--controller", &stored]).exits(0);
    assert_eq!((ran.out.lines().next(), &*ran.err), (Some("verified"), ""));
}
