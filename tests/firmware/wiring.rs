//! The code that is printed from the wiring suits both languages, whichever keys a robot uses.

use std::fmt::Write;

use synth_codegen::{Firmware, Purpose};

use crate::common::{Folder, repo};
use crate::pybricks::pass_the_official_tools;
use crate::tools::{ROBOTS, compile, robot_spec, synthesize, write_all};

fn fixture(robot: &str, file: &str) -> String {
    std::fs::read_to_string(repo(&format!("tests/sim/fixtures/{robot}/{file}"))).unwrap()
}

fn spec_of(robot: &str) -> String {
    fixture(robot, &format!("{robot}.spectra"))
}

#[test]
fn every_part_compiles_without_a_warning_and_passes_the_official_tools() {
    const ASSUMPTIONS: &str = "asm few: alw dial < 7;\nasm ends: alwEv done;\n";
    const RECOVERS: &str =
        "version = 1\non_violation = 'recover'\nassumptions.ends.deadline_ms = 900";
    let (folder, mut programs) = (Folder::new(), Vec::new());
    for name in ["rover", "crane"] {
        let robot = Folder::with_spec(&(spec_of(name) + ASSUMPTIONS));
        robot.write("robot.toml", fixture(name, "robot.toml").replace("version = 1", RECOVERS));
        let (spec, controller) = synthesize(&robot.path("spec.spectra"));
        let wiring =
            synth_wiring::read("robot.toml".into(), robot.read("robot.toml"), &spec).unwrap();
        let firmware = Firmware::new(&controller).unwrap();
        for purpose in [Purpose::Run, Purpose::Probe] {
            write_all(&robot, &firmware.ev3dev_sources(&wiring, None, purpose));
            compile(&robot, "cc", ".", &["-fsyntax-only"]);
            programs.push(format!("{name}{purpose:?}.py"));
            let python = firmware.pybricks_program(&wiring, None, purpose).unwrap().remove(0);
            folder.write(&programs[programs.len() - 1], python.text);
        }
    }
    pass_the_official_tools(&folder, &programs);
}

#[test]
fn the_page_on_the_drive_base_opens_with_a_file_that_works() {
    let page = std::fs::read_to_string(repo("docs/drive-base.md")).unwrap();
    let example = page.split("```toml\n").nth(1).unwrap().split("```").next().unwrap();
    let spec = "env boolean done; sys {WAIT, OUT, TURN} step;".parse().unwrap();
    let robot = synth_wiring::read("robot.toml".into(), example.into(), &spec).unwrap();
    assert_eq!(robot.base.unwrap().speed, 195);
}

#[test]
fn the_robot_of_release_0_1_0_converts_without_loss() {
    for name in ROBOTS {
        let path = robot_spec(name);
        let spec = synth_spec::read(&path, &synth_spec::Disk, &Default::default()).unwrap().spec;
        let text = std::fs::read_to_string(path.with_file_name("robot.toml")).unwrap();
        let refused = synth_robot::read("robot.toml".into(), text.clone(), &spec).unwrap_err();
        assert!(refused.diagnostics[0].message.contains("cannot hold"), "it has deadlines");

        let text = text.split("[assumptions]").next().unwrap();
        let old = synth_robot::read("robot.toml".into(), text.into(), &spec).unwrap();
        let new = synth_wiring::read("robot.toml".into(), text.into(), &spec).unwrap();
        assert_eq!(synth_wiring::Robot::from(&old), new);
    }
}

#[test]
fn each_mistake_in_the_keys_for_machines_is_located_and_explained() {
    let rover = [
        ("wheel_mm = 56\n", ""),
        ("wheel_mm = 56", "wheel_mm = 5.6"),
        ("version = 1", "version = 1\ntick_ms = 100"),
        ("wheel_mm = 56", "wheel_mm = 56\ngyro = \"eye\""),
        ("\"motors.done\"", "\"left.done\""),
        ("\"motors.done\"", "[\"base.done\", \"base.heading\"]"),
        ("{ turn = 90 }", "{ turn = 90, straight = 5 }"),
        ("{ turn = 90 }", "{ turn = 90, drive = 5 }"),
        ("{ turn = 90 }", "{ turn = 90, speed = 600 }"),
        ("{ turn = 90 }", "{ motor = \"left\", run = 100 }"),
        ("{ turn = 90 }", "{ led = \"red\" }"),
        ("steer = 45", "steer = 400"),
        ("\"eye.reflection\"", "\"eye.color\""),
        ("target = 45, ", ""),
        ("safe = 0", "safe = 6"),
        ("pause = true", "pause = \"bass\""),
        ("{ pause = true }", "{ drive = { from = 0, to = 100 } }"),
        ("version = 1", "version = 1\nassumptions.fwe.fatal = true"),
        ("version = 1", "version = 1\nassumptions.few.deadline_ms = 100"),
        ("version = 1", "version = 1\nassumptions.few = { fatal = true, tolerated = true }"),
        ("version = 1", "version = 1\non_unplug = \"recover\""),
    ];
    let crane = [
        ("torque = 40", "torque = 0"),
        ("move_to = -200,", "move_to = -200, zero = true,"),
        ("to = 500", "to = 5000"),
        ("safe = 2", "safe = 0"),
        ("{ motor = \"table\", zero = true }", "{ straight = 100 }"),
    ];
    let mut report = String::new();
    for (robot, mistakes) in [("rover", &rover[..]), ("crane", &crane[..])] {
        let spec = (spec_of(robot) + "asm few: alw dial < 7;").parse().unwrap();
        for (right, wrong) in mistakes {
            let text = fixture(robot, "robot.toml").replacen(right, wrong, 1);
            let refused = synth_wiring::read("robot.toml".into(), text, &spec).expect_err(wrong);
            writeln!(report, "==== {right:?} becomes {wrong:?}").unwrap();
            for error in &refused.diagnostics {
                writeln!(report, "{}\n", error.render(&refused.sources, false)).unwrap();
            }
        }
    }
    insta::assert_snapshot!(report);
}
