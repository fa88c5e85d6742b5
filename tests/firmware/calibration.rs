//! The code for a sensor's scale, axis and own colours, and for the probe that measures them.

use std::os::unix::fs::PermissionsExt;

use crate::common::{Folder, SYNTH, run};
use crate::pybricks::{pass_mypy, pass_the_official_tools, programs, write_programs};
use crate::tools::{compile, project, venv};
use crate::virtual_hub::on_the_hub;

const SPEC: &str = "env {NONE, ORANGE, SEA} seen; env Int(0..999) turned; env Int(0..100) light;
    sys boolean on; gar alw on <-> seen = ORANGE;";
const TOML: &str = "version = 1
sensors.eye = { port = 1, type = 'color', scale = 1.25, offset = -6, colors = { orange = [28, 85, 62], sea = [215, 80, 35] } }
sensors.gyro = { port = 2, type = 'gyro', scale = 0.9917 }
inputs = { seen.read = 'eye.color', turned.read = 'gyro.angle', light.read = 'eye.reflection' }
outputs.on = { safe = false, otherwise = [] }";

/// [`TOML`] on a SPIKE Prime hub. `keys` are the gyro's further ones.
fn on_a_hub(keys: &str) -> Folder {
    let toml = TOML.replace("port = 1", "port = 'C'").replace("port = 2,", keys);
    project(SPEC, &format!("hub = 'prime'\n{toml}"))
}

#[test]
fn it_compiles_without_a_warning_and_passes_the_official_tools() {
    let (ev3, all) = (project(SPEC, TOML), Folder::new());
    pass_the_official_tools(&all, &write_programs(&all, "ev3", &ev3));
    pass_mypy(&all, &["venv"], &write_programs(&all, "prime", &on_a_hub("axis = 'back',")));
    ev3.synth(&["build", ".", "--target=ev3dev"]).exits(0);
    ev3.synth(&["flash", ".", "--target=ev3dev", "--probe", "--dry-run"]).exits(0);
    for folder in ["build/ev3dev", "build/probe/ev3dev"] {
        compile(&ev3, "cc", folder, &["-fsyntax-only"]);
    }
}

#[test]
fn a_robot_that_uses_none_of_it_has_none_of_it() {
    const WORDS: [&str; 6] = ["hsv", "seen_colors", "sine", "0.9917", "1.25", "Axis"];
    let emitted = |robot: &Folder| {
        robot.synth(&["build", "."]).exits(0);
        let text = robot.read("build/pybricks/main.py");
        Vec::from_iter(WORDS.into_iter().filter(|word| text.contains(word)))
    };
    let robot = on_a_hub("axis = 'back',");
    assert_eq!(emitted(&robot), WORDS);
    let rest =
        TOML[TOML.find("inputs").unwrap()..].replace("color'", "color', seen.otherwise = 'NONE'");
    let sensors = "sensors = { eye = { port = 'C', type = 'color' }, gyro.type = 'gyro' }";
    robot.write("robot.toml", format!("version = 1\nhub = 'prime'\n{sensors}\n{rest}"));
    assert_eq!(emitted(&robot), [""; 0]);
}

#[test]
fn the_probe_says_how_the_hub_is_mounted_and_what_the_sensor_sees() {
    let advice = "; for turns on the floor, write `axis = \"front\"`";
    for (keys, advice) in [("", advice), ("axis = 'front',", "")] {
        let robot = on_a_hub(keys);
        let [_, probe] = programs(&robot);
        // The simulator runs the probe in place of the program, until it has shown a colour.
        let ending = "\ndef _say(text):\n    print('#', text)\n    if 'sees' in text:\n        raise SystemExit\n";
        robot.write("probe.py", probe + ending);
        let (probe, python) = (robot.path("probe.py"), venv("micropython"));
        let script = format!(
            "#!/bin/sh\n/bin/cp '{}' main.py\nexec '{}' \"$@\"\n",
            probe.display(),
            python.display()
        );
        robot.write("bin/micropython", script);
        std::fs::set_permissions(robot.path("bin/micropython"), PermissionsExt::from_mode(0o755))
            .unwrap();
        robot.write(
            "world.toml",
            "version = 1\ncolors.peach = [25, 70, 66]
            sensors = { C = { type = 'color', background = 'peach' }, hub = { type = 'gyro', axis = 'front' } }",
        );
        robot.write("scenarios/idle.toml", "version = 1\nduration = 0.1");
        let mut sim = robot.command(SYNTH, &["sim", ".", "--target=pybricks", "--json"]);
        sim.env("PATH", robot.path("bin"));
        let events = run(sim, "").json()["runs"][0]["events"].take();
        let up = format!("gyro: the hub's front side faces up{advice}");
        for line in [&up, "eye sees [25, 70, 66], which reads as orange"] {
            assert!(events.as_array().unwrap().iter().any(|it| it["text"] == line), "{events}");
        }
    }
}

/// The virtual hub has no sensors, but these give and take its own colours, axes and sides.
const STUBS: &str = "
from pybricks.parameters import Axis, Color, Side
from pybricks.tools import StopWatch
WATCH = StopWatch()
class Stub:
    stopped = False
    def __init__(self, *port):
        self.imu = self.light = self
    def off(self):
        pass
    def ready(self):
        return True
    def up(self):
        return Side.BACK
    def rotation(self, axis):
        return (1089.2 if WATCH.time() > 2000 else 0) * (axis.T * Axis.X)
    def reflection(self):
        return 45
    def hsv(self):
        if WATCH.time() > 4000 and not Stub.stopped:
            Stub.stopped = True
            raise SystemExit
        return Color(30, 80, 60) if WATCH.time() > 2000 else Color(359, 100, 1)
";

#[test]
#[ignore = "needs SYNTH_VIRTUAL_HUB"]
fn the_virtual_hub_matches_colours_and_scales_readings() {
    let robot = on_a_hub("axis = 'back',");
    robot.write("spec.spectra", SPEC.replace("999", "2000"));
    let [ran, probed] = programs(&robot).map(|program| {
        let lines = program.lines().map(|line| match line.split_once(" as ") {
            Some((from, name)) if from.ends_with("Hub") || from.ends_with("Sensor") => {
                format!("{name} = Stub\n")
            }
            _ if line == "    run()" => "    run(True)\n".into(),
            _ => format!("{line}\n"),
        });
        on_the_hub(&robot, &format!("{STUBS}{}", String::from_iter(lines)))
    });
    for line in
        ["seen=NONE turned=0 light=50 -> on=false", "seen=ORANGE turned=1080 light=50 -> on=true"]
    {
        assert!(ran.contains(line) && ran.ends_with("# outcome: stopped\n"), "{ran}");
    }
    for line in
        ["back side faces up\n", "eye sees [30, 80, 60], which reads as orange", "`scale = 0.9917`"]
    {
        assert!(probed.contains(line), "{probed}");
    }
}
