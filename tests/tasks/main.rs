//! Tasks: their meaning, their rules, and the devices that they name in place.

#[path = "../common/mod.rs"]
mod common;

mod agreement;
mod errors;
mod interpreter;
mod language;
mod robots;
mod rules;
mod sequences;

use common::Folder;

const ROBOT: &str = r#"version = 1
motors.arm = { port = "A", type = "large" }
motors.left = { port = "B", type = "large" }
motors.right = { port = "C", type = "large" }
motors.claw = { port = "D", type = "medium" }
sensors.bumper = { port = 1, type = "touch" }
sensors.eye = { port = 3, type = "color" }
sensors.sonar = { port = 4, type = "ultrasonic" }
base = { left = "left", right = "right", wheel_mm = 56, track_mm = 120 }
"#;

/// A folder with that robot, and a specification that imports its wiring.
fn robot(text: &str) -> Folder {
    let folder = Folder::with_spec(&format!("import \"synth:wiring\"\n{text}"));
    folder.write("robot.toml", ROBOT);
    folder
}

/// Plays a scenario, given its events and expectations as lists of inline tables.
#[track_caller]
fn passes(folder: &Folder, seconds: u32, events: &str, expectations: &str) {
    let text =
        format!("version = 1\nduration = {seconds}\nevent = [{events}]\nexpect = [{expectations}]");
    folder.write("scenarios/only.toml", text);
    folder.synth(&["sim", ".", "--deny-warnings"]).exits(0);
}
