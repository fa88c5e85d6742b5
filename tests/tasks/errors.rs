//! What is refused in a task, and in which words.

use crate::common::Folder;
use crate::{ROBOT, robot};

const MISTAKES: &str = r#"task t { drive(100); wait bumper.pressed; }
task t { wait 500; }
task t { wait sonar.distance_mm; }
task t { wait sonr.distance_mm < 100; }
task t { wait eye.color = pink; }
task t { wait eye.reflection < sonar.distance_mm; }
task t { wait eye.reflection + 1 < 30; }
task t { strait(100); }
task t { move_to(90); }
task t { amr.move_to(90, speed: 200); }
task t { left.run(200) until 1 s; }
task t { drive(100, 0) until 1 s; }
task t { straight(100, sped: 200); }
task t { follow(eye.reflection, target: 45, drive: 100) until 1 s; }
task t { straight(5000, speed: 9000); }
task t { var Int(0..3) n = 0; straight(n * 100); }
task t { var n = 0; }
task t { for i in range(4) { turn(90); } }
task t { if bumper.pressed: turn(90); }
task t { turn(90); gar alw !base.moving;
task t { if 2 s { turn(90); } }
task t { together { straight(100); turn(90); } }
task s when button.up { turn(90); } task t when button.down { turn(-90); }
part p() { p(); } task t { p(); }
part p(mm) { straight(mm); } task t { p(); }
task t { turn(90); } gar alw !arm.moving;
task t { arm.move_by(90, speed: 200); } gar alw !arm.forward;
straight(100);"#;

#[test]
fn each_mistake_is_shown_at_its_statement() {
    let refusal = |text| robot(text).synth(&["check", "."]).exits(2).err;
    insta::assert_snapshot!(String::from_iter(MISTAKES.lines().map(refusal)));
}

#[test]
fn devices_and_seconds_need_the_wiring() {
    for (statement, cause) in [
        ("turn(90);", "an action in place needs"),
        ("wait button.up;", "a reading in place needs"),
        ("wait 1 s;", "only a robot has a clock"),
    ] {
        let folder =
            Folder::with_spec(&format!("sys boolean x; task t {{ x = true; {statement} }}"));
        assert!(folder.synth(&["check", "."]).exits(2).err.contains(cause), "{statement}");
    }
}

#[test]
fn a_declared_move_is_refused_where_it_could_be_lost_or_made_too_long() {
    let bindings = r#"inputs.done = { read = "arm.done" }
        outputs.kick = { safe = false, when.false = [], when.true = { motor = "arm", move_by = 90, speed = 300 } }"#;
    for (text, cause) in [
        ("task t { kick = true; wait done; }", "this move needs an end"),
        (
            "task t { kick = true until done; } gar alw bumper.pressed -> !kick;",
            "cannot pause its move",
        ),
        (
            "task t { kick = true until done; turn(9); } gar GF !motors.moving;",
            "this output commands a motor",
        ),
    ] {
        let folder = robot(&format!("env boolean done; sys boolean kick; {text}"));
        folder.write("robot.toml", format!("{ROBOT}{bindings}"));
        assert!(folder.synth(&["check", "."]).exits(2).err.contains(cause), "{text}");
    }
}

#[test]
fn the_words_of_tasks_are_still_names() {
    let text =
        "env boolean task; env boolean part; sys boolean s; sys boolean ms; sys boolean wait;
        gar alw task -> s; gar GF s; gar alw ms <-> Y s; task t when part { wait = true; }";
    Folder::with_spec(text).synth(&["check", "."]).exits(0);
}
