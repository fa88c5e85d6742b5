//! The stand-ins are as strict as the platforms, and the programs cope with that.

use crate::common::Folder;
use crate::rig::{BUILT_IN, PYBRICKS, PYBRICKS_2, edit, scenario, sim};

const SPEC: &str = "env boolean fast; sys boolean high; gar alw high <-> fast;";
const TOML: &str = r#"version = 1
motors.fan = { port = "A", type = "large" }
inputs.fast = { read = "button.up" }
[outputs.high]
safe = false
when.false = { motor = "fan", stop = "brake" }
when.true = { motor = "fan", run = 700 }
"#;
const PRESS: &str = "at = 0, press = 'up', for = 99";

fn fan() -> Folder {
    let folder = Folder::with_spec(SPEC);
    folder.write("robot.toml", TOML);
    folder
}

/// What the robot says when `hooks.py` runs this code as the program is loaded.
fn loading(brick: &[&str], code: &str) -> String {
    let fan = fan();
    edit(&fan, "robot.toml", r#"read = "button.up""#, "hook = 'no'");
    fan.write("hooks.py", format!("{code}\ndef hook_no(): return 0\n"));
    scenario(&fan, "idle", 0.1, &[], &[]);
    sim(&fan, brick, &["--json"]).json()["runs"][0]["events"].to_string()
}

#[test]
fn pybricks_4_has_only_its_built_in_modules_and_no_exit_status() {
    for (code, on_4) in [
        ("from pybricks import ev3devices", "ImportError"),
        ("import pybricks.ev3devices as devices", "AttributeError"),
        ("import uos", "ImportError"),
        ("import array", "ImportError"),
        ("import sys; sys.exit", "AttributeError"),
        ("filter(None, [])", "NameError"),
    ] {
        assert!(loading(PYBRICKS, code).contains(on_4), "{code}");
        assert_eq!(loading(PYBRICKS_2, code), "[]", "{code}");
    }
    assert!(
        loading(PYBRICKS, "raise SystemExit").contains("The program was stopped (SystemExit).")
    );
}

#[test]
fn pybricks_2_lacks_what_came_later_and_its_planner_fails() {
    let motor = "from pybricks.ev3devices import Motor\nfrom pybricks.parameters import Port, Stop, Color\n\
                 m = Motor(Port.A)\n";
    for (code, on_2) in [
        ("m.done()", "AttributeError"),
        ("Color.NONE", "AttributeError"),
        ("m.run_time(600, 625, Stop.COAST, False)", "RuntimeError"),
        ("m.run_target(0, 90, Stop.COAST, False)", "ValueError"),
    ] {
        assert!(loading(PYBRICKS_2, &format!("{motor}{code}")).contains(on_2), "{code}");
        assert_eq!(loading(PYBRICKS, &format!("{motor}{code}")), "[]", "{code}");
    }
}

#[test]
fn a_trace_that_ends_by_the_stop_button_has_no_other_line_after_its_outcome() {
    let fan = fan();
    scenario(&fan, "stop", 0.3, &["at = 0.1, kill = 'TERM'"], &["says = 'outcome: stopped'"]);
    assert!(!sim(&fan, PYBRICKS, &["--json"]).exits(0).out.contains("SystemExit"));
}

/// From rest to 700 degrees a second takes 0.44 s on 2.0 and 0.35 s on 4. That jump makes 2.0's planner fail.
#[test]
fn motors_speed_up_at_the_rate_of_each_platform() {
    let fan = fan();
    for (brick, after, by) in [
        (BUILT_IN, 0.0, 0.15),
        (PYBRICKS, 0.32, 0.38),
        (PYBRICKS_2, 0.4, 0.46),
        (&["--pybricks=2"], 0.4, 0.46),
    ] {
        let expects = [
            format!("within = {after}, never = 'motor.A.speed > 680'"),
            format!("within = {by}, eventually = 'motor.A.speed > 680'"),
        ];
        let expects =
            Vec::from_iter(expects.iter().skip((after == 0.0).into()).map(String::as_str));
        scenario(&fan, "start", 0.6, &[PRESS], &expects);
        sim(&fan, brick, &[]).exits(0);
    }
}

/// The stand-in's clock wraps 20 s after the start. Left alone, the motor would stand still for 0.7 s.
#[test]
fn a_run_on_pybricks_2_goes_on_while_its_clock_wraps() {
    let fan = fan();
    let expects = [
        "from = 1, always = 'motor.A.speed > 450'",
        "from = 1, eventually = 'motor.A.speed < 650'",
    ];
    scenario(&fan, "long", 21.0, &[PRESS], &expects);
    sim(&fan, PYBRICKS_2, &[]).exits(0);
}
