//! The code for tunes, pictures, the battery, the stop button and the remote.

use crate::common::Folder;
use crate::pybricks::{pass_mypy, pass_the_official_tools, programs, write_programs};
use crate::tools::{compile, project};
use crate::virtual_hub::on_the_hub;

const SPEC: &str = "env boolean low; env boolean key; sys boolean on; gar alw on <-> low | key;";
const TOML: &str = r#"version = 1
inputs.low = { read = "battery.voltage_mv", below = 7500 }
inputs.key = { read = "button.center" }
[outputs.on]
safe = false
when.true = [{ picture = "yes" }, { tune = "C4/8 E4/8_ G4/4" }]
when.false = [{ text = "?" }, { tone = 440, ms = 50 }]
"#;

/// [`TOML`] on a SPIKE Prime hub, whose remote has a name that must not become code.
fn with_remote() -> String {
    let toml = TOML.replace("button.center", "remote.center");
    format!("hub = 'prime'\nstop_button = ['left', 'right']\nremote_name = '\"\\ ü'\n{toml}")
}

#[test]
fn it_compiles_without_a_warning_and_passes_the_official_tools() {
    let (ev3, all) = (project(SPEC, TOML), Folder::new());
    pass_the_official_tools(&all, &write_programs(&all, "ev3", &ev3));
    pass_mypy(&all, &["venv"], &write_programs(&all, "prime", &project(SPEC, &with_remote())));
    ev3.synth(&["build", ".", "--target=ev3dev"]).exits(0);
    compile(&ev3, "cc", "build/ev3dev", &["-fsyntax-only"]);
}

#[test]
fn a_robot_that_uses_none_of_it_has_none_of_it() {
    const WORDS: [&str; 7] =
        ["picture", "note", "battery_", "battery.", "set_stop_button", "Remote", "REMOTE"];
    let emitted = |ev3: &str, hub: &str| {
        let (ev3, hub) = (project(SPEC, ev3), project(SPEC, hub));
        ev3.synth(&["build", ".", "--target=ev3dev", "--target=pybricks"]).exits(0);
        hub.synth(&["build", "."]).exits(0);
        let files = ["ev3dev/wiring.c", "ev3dev/robot.c", "pybricks/main.py"];
        let text = String::from_iter(files.map(|file| ev3.read(&format!("build/{file}"))));
        let text = text + &hub.read("build/pybricks/main.py");
        Vec::from_iter(WORDS.into_iter().filter(|word| text.contains(word)))
    };
    assert_eq!(emitted(TOML, &with_remote()), WORDS);
    let plain = TOML
        .replace(r#""battery.voltage_mv", below = 7500"#, "'button.right'")
        .replace("button.center", "button.left")
        .replace(r#"{ picture = "yes" }, { tune = "C4/8 E4/8_ G4/4" }"#, "{ led = 'red' }");
    assert_eq!(emitted(&plain, &format!("hub = 'prime'\n{plain}")), [""; 0]);
}

#[test]
fn flash_names_the_button_that_stops_the_robot() {
    for (settings, way) in [
        ("", "only the SPIKE Prime hub's bluetooth button stops"),
        ("stop_button = ['right', 'left']", "hub's left and right buttons together stops"),
        ("stop_button = 'hold-center'", "hub's centre button for 2 s stops"),
    ] {
        let toml = format!("hub = 'prime'\nflash.upload = ['true']\n{settings}\n{TOML}");
        let err = project(SPEC, &toml).synth(&["flash", ".", "--run"]).err;
        assert!(err.contains(way), "{err}");
    }
}

/// The virtual hub has a screen, a battery of 7200 mV and a stop button, but no light and no speaker.
const HUB: &str = "
from pybricks.hubs import EV3Brick
from pybricks.tools import StopWatch
class _Brick:
    def __init__(self):
        self.hub, self.watch, self.stopped = EV3Brick(), None, False
        self.light = self.speaker = self
    def __getattr__(self, name):
        return getattr(self.hub, name)
    def off(self):
        pass
    def beep(self, hertz, duration):
        self.watch = self.watch or StopWatch()
        print('# beep', hertz, self.watch.time())
        if self.watch.time() > 900 and not hertz and not self.stopped:
            self.stopped = True
            raise SystemExit
";

#[test]
#[ignore = "needs SYNTH_VIRTUAL_HUB"]
fn the_virtual_hub_draws_reads_its_battery_and_keeps_a_tunes_time() {
    let robot = project(SPEC, TOML);
    let [program, _] = programs(&robot);
    let program = program
        .replace("from pybricks.hubs import EV3Brick as _Brick", HUB)
        .replace("ev3devices", "pupdevices")
        .replace("    run()\n", "    run(True)\n");
    let out = on_the_hub(&robot, &program);
    assert!(out.contains("@0 low=true key=false -> on=true"), "{out}");
    assert!(out.ends_with("# outcome: stopped\n"), "{out}");
    let beeps = out.lines().filter_map(|line| line.strip_prefix("# beep ")?.split_once(' '));
    let beeps = Vec::from_iter(beeps.map(|(hertz, ms)| (hertz, ms.parse::<u32>().unwrap())));
    println!("{beeps:?}");
    let due = [("261", 0), ("0", 218), ("329", 250), ("392", 500), ("0", 937)];
    assert!(beeps.len() >= due.len(), "{out}");
    for (beep, due) in beeps.iter().zip(due) {
        assert!(beep.0 == due.0 && beep.1.abs_diff(due.1) <= 20, "{beeps:?}");
    }

    let [hub, _] = programs(&project(SPEC, &format!("hub = 'prime'\n{TOML}")));
    let moves_stop = hub.lines().find(|line| line.contains("set_stop_button")).unwrap().trim();
    let script = format!(
        "{HUB}from pybricks.parameters import Button as _Button\n{}\nprint('moved')",
        moves_stop.replace("self.brick", "_Brick()")
    );
    assert_eq!(on_the_hub(&robot, &script), "moved\n");
}
