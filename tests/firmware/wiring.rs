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
    let spec = "aux boolean unbound;".parse().unwrap();
    let robot = synth_wiring::read("robot.toml".into(), example.into(), &spec).unwrap();
    assert_eq!(robot.base.unwrap().speed, 195);
}

#[test]
#[allow(deprecated, reason = "the functions of release 0.1.0 must keep working")]
fn the_templates_of_release_0_1_0_take_their_own_robot() {
    use synth_templates::Text;
    use synth_templates::controller::{Controller, Kind, Table, Variable};
    use synth_templates::robot::{Action, Input, Motor, Output, Robot, Source};

    let name = || Text::new("x");
    let variable = |c_name: &str| Variable {
        name: name(),
        c_name: c_name.into(),
        rust_name: String::new(),
        rust_type: String::new(),
        kind: Kind::Int,
        low: 0,
        high: 1,
        constants: Vec::new(),
        first_bit: 0,
        width: 1,
    };
    let table = Table {
        nodes: 0,
        first: 1,
        later: 1,
        slots: vec![0],
        slot_bytes: 1,
        edges: vec![0; 3],
        edge_bits: 1,
    };
    let controller = Controller {
        banner: Vec::new(),
        verified: false,
        bits: 2,
        inputs: vec![variable("env_x")],
        outputs: vec![variable("sys_x")],
        assumptions: Vec::new(),
        table,
    };
    let input = Input {
        name: name(),
        source: Source::Motor(0, "angle"),
        bands: Vec::new(),
        otherwise: 0,
        keep_last: false,
        per: 90,
        limits: (0, 1),
        modulo: 0,
        hysteresis: 0,
        debounce_ticks: 0,
    };
    let otherwise =
        vec![Action::Move { motor: 0, how: "move_to", angle: 45, speed: 200, then: "brake" }];
    let robot = Robot {
        tick_ms: 30,
        dead_man_ms: 250,
        restart_on_violation: false,
        restart_on_unplug: false,
        trace: false,
        motors: vec![Motor {
            name: name(),
            port: 'C',
            medium: true,
            sign: -1,
            stop: "hold",
            top_speed: 200,
        }],
        sensors: Vec::new(),
        inputs: vec![input],
        timers: Vec::new(),
        outputs: vec![Output { name: name(), safe: 0, cases: Vec::new(), otherwise, hook: None }],
        balance: None,
    };
    let c = String::from_iter(
        synth_templates::ev3dev(&controller, &robot).into_iter().map(|file| file.1),
    );
    for part in
        [".port = 'C'", ".sign = -1", "floor_divide(reading, 90)", "motor_move(0, 45, 200, BRAKE)"]
    {
        assert!(c.contains(part), "{part}");
    }
    assert!(synth_templates::pybricks(&controller, &robot, None).contains("_PERIOD_MS = 30"));
}

#[test]
#[allow(deprecated, reason = "the types of release 0.1.0 must keep working")]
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
                writeln!(report, "{}\n", crate::common::as_proposed(error, &refused.sources))
                    .unwrap();
            }
        }
    }
    insta::assert_snapshot!(report);
}
