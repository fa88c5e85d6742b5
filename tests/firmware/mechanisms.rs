//! The code for gears, absolute angles, acceleration and gentle driving.

use crate::common::Folder;
use crate::pybricks::{pass_mypy, pass_the_official_tools};
use crate::tools::{compile, project};

const SPEC: &str =
    "env boolean done; env boolean up; sys Int(0..4) step; gar alw done -> step > 0 | up;";
const TOML: &str = r#"version = 1
motors.arm = { port = "A", type = "large", gears = [12, 20], acceleration = 3000 }
motors.left = { port = "B", type = "large", gears = [20, 12] }
motors.right = { port = "C", type = "large", gears = [20, 12] }
base = { left = "left", right = "right", wheel_mm = 56, track_mm = 120, acceleration = 300 }
inputs.done = { read = "motors.done" }
inputs.up = { read = "arm.angle", bands = { true = "81..99" }, otherwise = false }
[outputs.step]
safe = 0
when.0 = [{ base = "stop" }, { motor = "arm", move_to = 90 }]
when.1 = [{ straight = -300, torque = 30 }, { motor = "arm", move_by = -10, torque = 30 }]
when.2 = [{ turn = 90 }, { motor = "arm", move_to = { from = 0, to = 90 } }]
otherwise = [{ drive = { from = -90, to = 90 }, torque = 40 }, { motor = "arm", run = { from = -90, to = 90 } }]
"#;

#[test]
fn it_compiles_without_a_warning_and_passes_the_official_tools() {
    let hub = TOML.replace("large", "large-angular").replace("3000", "3000, absolute = -7");
    let (ev3, prime) = (project(SPEC, TOML), project(SPEC, &format!("hub = 'prime'\n{hub}")));
    let all = Folder::new();
    for (name, robot) in [("ev3.py", &ev3), ("prime.py", &prime)] {
        robot.synth(&["build", ".", "--target=pybricks"]).exits(0);
        all.write(name, robot.read("build/pybricks/main.py"));
    }
    pass_the_official_tools(&all, &["ev3.py".into()]);
    pass_mypy(&all, &["venv"], &["prime.py".into()]);
    ev3.synth(&["build", ".", "--target=ev3dev"]).exits(0);
    compile(&ev3, "cc", "build/ev3dev", &["-fsyntax-only"]);
}

#[test]
fn warnings_and_facts_count_in_the_parts_degrees() {
    let fast = project(SPEC, &TOML.replace("move_to = 90 }", "move_to = 90, speed = 500 }"));
    let warnings = fast.synth(&["build", ".", "--target=pybricks"]).exits(0).err;
    assert!(warnings.contains("`arm` to 480 degrees a second, not 500"), "{warnings}");

    // Five degrees of the motor are then 15 of the arm, which is more than the band leaves.
    let facts = |gears| {
        let robot =
            project(&format!("import \"synth:wiring\" {SPEC}"), &TOML.replace("[12, 20]", gears));
        robot.synth(&["check", ".", "--facts"]).out
    };
    assert!(facts("[36, 12]").contains("within 15 degrees of the target 90"));
    assert!(!facts("[12, 36]").contains("of the target 90"));
}
