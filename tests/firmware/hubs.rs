//! The hubs that came after the EV3: what `build` refuses, and how much room a program takes.

use std::path::Path;

use synth_codegen::Firmware;
use synth_controller::Controller;

use crate::common::{Folder, repo};
use crate::pybricks::pass_mypy;
use crate::tools::{FAN, FAN_TOML, call, project};

/// [`FAN`] on a hub.
pub(crate) fn fan_toml(hub: &str) -> String {
    let toml = FAN_TOML.replace("\"large\"", "\"medium-angular\"");
    format!("hub = '{hub}'\n{}", toml.replace(r#"1, type = "touch""#, r#""B", type = "force""#))
}

/// Reads all that a SPIKE Prime hub can read, and does all that it can do.
const FULL: &str = "env boolean a; env boolean b; env boolean c; env boolean d; env boolean e;
    env boolean f; env boolean g; sys boolean on; gar alw on <-> a | b | c | d | e | f | g;";
const FULL_TOML: &str = r#"version = 1
hub = "prime"
motors.arm = { port = "F", type = "technic-xl" }
sensors.eye = { port = "A", type = "color" }
sensors.sonar = { port = "B", type = "ultrasonic" }
sensors.switch = { port = "C", type = "force" }
sensors.gyro = { type = "gyro" }
[inputs]
a = { read = "eye.color", is = "black" }
b = { read = "eye.reflection", above = 50 }
c = { read = "sonar.distance_mm", below = 100 }
d = { read = "switch.pressed" }
e = { read = "gyro.rate", above = 50 }
f = { read = "button.bluetooth" }
g = { read = "arm.stalled" }
[outputs.on]
safe = false
when.true = [{ motor = "arm", run = 1200 }, { led = "red" }, { tone = 440, ms = 50 }, { text = "42" }]
when.false = [{ motor = "arm", move_to = 0, speed = 300 }, { led = "off" }, { picture = "yes" }, { tune = "C4/8 G4/8" }]
"#;

/// The size of a program as the compiler of `pybricksdev` makes it, with the header that it is stored under.
fn compiled_size(folder: &Folder, program: &str) -> usize {
    let compiler = repo("target/tools/compiler/bin/mpy-cross-v6");
    call(folder, compiler, &[program, "-s", "main.py", "-o", "compiled.mpy"]).exits(0);
    std::fs::read(folder.path("compiled.mpy")).unwrap().len() + b"SIZE__main__\0".len()
}

/// Each starter, a small robot on the Technic hub and a large one on the Prime, built into `.`.
pub(crate) fn samples() -> Vec<(String, Folder)> {
    let built = |name: &str, folder: Folder, path: &Path| {
        folder.synth(&["build", path.to_str().unwrap(), "--target=pybricks", "--out=."]).exits(0);
        (name.to_owned(), folder)
    };
    let mut starters =
        Vec::from_iter(repo("robots").read_dir().unwrap().map(|e| e.unwrap().path()));
    starters.retain(|path| path.is_dir());
    starters.sort();
    let name = |path: &Path| path.file_name().unwrap().to_str().unwrap().to_owned();
    let mut all = Vec::from_iter(starters.iter().map(|it| built(&name(it), Folder::new(), it)));
    all.push(built("a fan", project(FAN, &fan_toml("technic")), Path::new(".")));
    all.push(built("every device", project(FULL, FULL_TOML), Path::new(".")));
    all
}

/// What `build` takes the compiled size and the heap of a sample to be.
pub(crate) fn estimate(folder: &Folder) -> (usize, usize) {
    let controller = Controller::from_json(&folder.read("controller.json")).unwrap();
    let footprint = Firmware::new(&controller).unwrap().footprint(&folder.read("pybricks/main.py"));
    (footprint.compiled, footprint.heap)
}

#[test]
fn the_spike_mission_fits_the_technic_hub() {
    let text = |name| std::fs::read_to_string(repo("robots/spike-mission").join(name)).unwrap();
    let spec = text("spike-mission.spectra").replace("button.left", "button.center");
    let toml = text("robot.toml").replace("\"prime\"", "'technic'\nstop_button = 'hold-center'");
    project(&spec, &toml.replace("\"E\"", "'D'"))
        .synth(&["build", ".", "--deny-warnings"])
        .exits(0);
}

#[test]
fn the_estimated_size_is_a_little_above_the_real_compilers() {
    let sizes = Vec::from_iter(samples().iter().map(|(name, folder)| {
        (name.clone(), compiled_size(folder, "pybricks/main.py"), estimate(folder).0)
    }));
    println!("(robot, compiled, estimated): {sizes:?}");
    for (name, real, estimated) in sizes {
        assert!((real..real * 112 / 100).contains(&estimated), "{name}: {estimated} for {real}");
    }
}

#[test]
fn programs_and_probes_pass_mypy_against_the_official_stubs() {
    let all = Folder::new();
    let mut robots =
        Vec::from(["inventor", "essential", "technic"].map(|hub| project(FAN, &fan_toml(hub))));
    robots.push(project(FULL, FULL_TOML));
    let mut programs = Vec::new();
    for (index, robot) in robots.iter().enumerate() {
        robot.synth(&["build", "."]).exits(0);
        robot.synth(&["flash", ".", "--probe", "--dry-run"]).exits(0);
        for (kind, built) in [("run", "build"), ("probe", "build/probe")] {
            programs.push(format!("{kind}{index}.py"));
            all.write(
                &format!("{kind}{index}.py"),
                robot.read(&format!("{built}/pybricks/main.py")),
            );
        }
    }
    pass_mypy(&all, &["venv"], &programs);
}

#[test]
fn a_program_holds_only_the_drivers_that_it_uses() {
    let robot = project(FAN, &fan_toml("technic"));
    robot.synth(&["build", "."]).exits(0);
    let program = robot.read("build/pybricks/main.py");
    for unused in ["/sys/", "ColorSensor", "calibrate", "run_target", "beep", "buttons", ".dc"] {
        assert!(!program.contains(unused), "{unused}");
    }
}

#[test]
fn what_a_hub_lacks_is_refused_by_name() {
    let (on, stop) = ("\"switch.pressed\"", "{ motor = \"fan\", stop = \"coast\" }");
    let with = |action: &str| format!("[{stop}, {action}]");
    for (hub, from, to, message) in [
        ("essential", "\"B\"", "'C'", "the SPIKE Essential hub has no port C"),
        ("technic", "\"A\"", "'E'", "the Technic hub has no port E"),
        ("prime", "\"B\"", "'A'", "port A is used twice"),
        ("prime", "force", "infrared", "the SPIKE Prime hub takes no `infrared` sensor"),
        ("inventor", "medium-angular", "large", "the Robot Inventor hub takes no `large` motor"),
        ("ev3", "", "", "the EV3 takes no `medium-angular` motor"),
        ("prime", "300", "1001", "does at most 1000 degrees a second"),
        ("prime", on, "'button.up'", "it can read `left`, `right`, `bluetooth`, `center`"),
        ("technic", on, "'button.left'", "a program on the Technic hub cannot read this button"),
        ("technic", stop, &with("{ tone = 440, ms = 9 }"), "the Technic hub has no speaker"),
        ("essential", stop, &with("{ text = 'A' }"), "the SPIKE Essential hub cannot show text"),
        ("prime", stop, &with("{ text = 'Hi' }"), "shows one character, or a number of two digits"),
        ("prime", stop, &with("{ led = 'red', side = 'left' }"), "has one light"),
        ("prime", "version = 1", "version = 1\ntargets = ['ev3dev']", "ev3dev does not run on"),
    ] {
        let built = project(FAN, &fan_toml(hub).replacen(from, to, 1)).synth(&["build", "."]);
        let err = built.exits(2).err;
        assert!(err.contains(message), "no `{message}` in {err}");
    }
    let refused = |toml: &str, args: &[&str]| {
        project(FULL, toml).synth(&[&["build", "."], args].concat()).exits(2).err
    };
    assert!(refused(&FULL_TOML.replace("black", "brown"), &[]).contains("does not see brown"));
    assert!(refused(FULL_TOML, &["--target=ev3dev"]).contains("ev3dev does not run on"));
}

#[test]
fn an_nxt_motor_is_held_to_its_own_top_speed() {
    let build = |speed: &str| {
        project(FAN, &FAN_TOML.replace("large", "nxt").replace("300", speed)).synth(&[
            "build",
            ".",
            "--target=pybricks",
        ])
    };
    build("1020").exits(0);
    assert!(build("1021").exits(2).err.contains("at most 1020 degrees a second"));
}

#[test]
fn a_program_that_does_not_fit_is_refused() {
    let build = |hub: &str, hooks: String| {
        let robot =
            project(FAN, &fan_toml(hub).replace("read = \"switch.pressed\"", "hook = 'on'"));
        robot.write("hooks.py", hooks + "def hook_on():\n    return 0\n");
        robot.synth(&["build", "."])
    };
    let text = || format!("TEXT = \"{}\"\n", "x".repeat(12_000));
    build("prime", text()).exits(0);
    assert!(build("technic", text()).exits(2).err.contains("and the Technic hub stores 16064"));
    let lists = format!("ROWS = [{}]\n", "[1], ".repeat(600));
    assert!(
        build("technic", lists).exits(2).err.contains("bytes of memory, and the Technic hub has")
    );
}

#[test]
fn naming_the_ev3_changes_nothing() {
    let [plain, named] = ["", "hub = 'ev3'\n"].map(|hub| {
        let robot = project(FAN, &format!("{hub}{FAN_TOML}"));
        robot.synth(&["build", ".", "--target=pybricks"]).exits(0);
        robot.read("build/pybricks/main.py")
    });
    assert_eq!(plain, named);
}
