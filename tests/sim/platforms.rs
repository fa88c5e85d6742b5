//! The stand-ins are as strict as the platforms, and the programs cope with that.

use crate::common::Folder;
use crate::rig::{ARM, BUILT_IN, PYBRICKS, PYBRICKS_2, edit, scenario, sim};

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
        ("m.close()", "AttributeError"),
        ("Color.NONE", "AttributeError"),
        ("m.run_time(600, 625, Stop.COAST, False)", "RuntimeError"),
        ("m.run_target(0, 90, Stop.COAST, False)", "ValueError"),
    ] {
        assert!(loading(PYBRICKS_2, &format!("{motor}{code}")).contains(on_2), "{code}");
        assert_eq!(loading(PYBRICKS, &format!("{motor}{code}\nm.close()")), "[]", "{code}");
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

/// Runs the scenarios on each kind of program that this machine has.
#[track_caller]
fn passes_everywhere(robot: &Folder) {
    let bricks = [BUILT_IN, &["--pybricks=4"], PYBRICKS, PYBRICKS_2, ARM];
    for brick in bricks.into_iter().filter(|&brick| brick != ARM || cfg!(target_os = "linux")) {
        sim(robot, brick, &[]).exits(0);
    }
}

/// `robot.toml` for a specification whose output `high` follows the `up` button, and which has these inputs too.
fn robot(inputs: &str, toml: &str) -> Folder {
    let folder = Folder::with_spec(&format!("{inputs} {SPEC}"));
    folder.write("robot.toml", format!("version = 1\ninputs.fast.read = 'button.up'\n{toml}"));
    folder
}

#[test]
fn a_motor_whose_cable_comes_back_is_opened_again() {
    let fan = fan();
    edit(&fan, "robot.toml", "motors.", "on_unplug = 'restart'\nmotors.");
    let events = [PRESS, "at = 0.2, unplug = 'A', for = 0.3"];
    scenario(
        &fan,
        "back",
        2.0,
        &events,
        &["says = 'restarted'", "finally = 'motor.A.speed > 600'"],
    );
    sim(&fan, PYBRICKS, &[]).exits(0);
}

/// A motor that still pushed would jump ahead once it is free.
#[test]
fn a_blocked_motor_does_not_push_once_it_is_told_to_stand_still() {
    let toml = "motors.A = { port = 'A', type = 'large' }
        motors.B = { port = 'B', type = 'large' }
        motors.C = { port = 'C', type = 'large' }
        [outputs.high]
        safe = false
        when.true = [{ motor = ['A', 'B'], run = 300 }, { motor = 'C', move_to = 900, speed = 300 }]
        when.false = [{ motor = 'A', stop = 'hold' }, { motor = 'B', run = 0 }, { pause = 'C' }]";
    let robot = robot("", toml);
    let stalls = ["A", "B", "C"].map(|port| format!("at = 0, stall = '{port}', for = 1.3"));
    let events = ["at = 0, press = 'up', for = 0.6", &stalls[0], &stalls[1], &stalls[2]];
    let stay = "always = 'motorA.angle < 3 & motorB.angle < 3 & motorC.angle < 3'";
    scenario(&robot, "blocked", 1.7, &events, &[stay]);
    passes_everywhere(&robot);
}

/// It falls only a few degrees behind its plan, which Pybricks does not call a stall.
#[test]
fn a_motor_that_is_blocked_while_it_slows_to_speed_0_does_not_push() {
    let fan = fan();
    edit(&fan, "robot.toml", "run = 700", "run = 200");
    edit(&fan, "robot.toml", "stop = \"brake\"", "run = 0");
    let events = ["at = 0, press = 'up', for = 0.4", "at = 0.4, stall = 'A', for = 0.5"];
    scenario(&fan, "blocked", 1.2, &events, &["from = 0.5, never = 'motor.A.speed > 30'"]);
    sim(&fan, &["--pybricks=4"], &[]).exits(0);
    sim(&fan, PYBRICKS, &[]).exits(0);
}

#[test]
fn a_motor_that_should_stand_still_is_not_stalled() {
    let toml = "motors.fan = { port = 'A', type = 'large' }
        motors.left = { port = 'B', type = 'large' }
        motors.right = { port = 'C', type = 'large' }
        base = { left = 'left', right = 'right', wheel_mm = 56, track_mm = 120 }
        inputs.stuck.read = 'motors.stalled'
        [outputs.high]
        safe = false
        when.true = [{ motor = 'fan', run = 300 }, { turn = 180, radius = 60 }]
        when.false = [{ motor = 'fan', run = 0 }, { base = 'stop' }]";
    let robot = robot("env boolean stuck;", toml);
    let events = ["at = 0.4, press = 'up', for = 9", "at = 1.3, stall = 'A'"];
    let expects = ["within = 1.3, never = 'spec.stuck'", "finally = 'spec.stuck'"];
    scenario(&robot, "pivot", 1.7, &events, &expects);
    passes_everywhere(&robot);
}

#[test]
fn the_nxt_ultrasonic_sensor_delays_no_tick() {
    let toml = "sensors.sonar = { port = 1, type = 'nxt-ultrasonic' }
        inputs.near = { read = 'sonar.distance_mm', below = 300 }
        outputs.high = { safe = false, otherwise = [] }";
    let robot = robot("env boolean near;", toml);
    let events = ["at = 0.5, set = { sensor1.distance = 100 }"];
    scenario(&robot, "near", 0.7, &events, &["finally = 'spec.near'"]);
    sim(&robot, PYBRICKS, &["--trace", "run.trace"]).exits(0);
    assert_eq!(robot.read("run.trace").lines().filter(|it| it.starts_with('@')).count(), 36);
}

#[test]
fn a_torque_limit_keeps_its_speed_when_ticks_are_late() {
    let fan = fan();
    edit(&fan, "robot.toml", "run = 700", "run = 200, torque = 60");
    for late_ms in [44, 119] {
        let late = (0..2000)
            .step_by(late_ms + 1)
            .map(|ms| format!("at = {}, late = {}", (ms + 1) as f64 / 1e3, late_ms as f64 / 1e3));
        let late = Vec::from_iter(late);
        let events = Vec::from_iter(late.iter().map(String::as_str).chain([PRESS]));
        scenario(
            &fan,
            "late",
            2.0,
            &events,
            &["from = 1, always = 'abs(motor.A.speed - 200) < 20'"],
        );
        sim(&fan, BUILT_IN, &[]).exits(0);
    }
}

#[test]
fn a_motor_that_only_creeps_under_its_torque_limit_is_not_blocked() {
    let toml = "hub = 'prime'
        motors.arm = { port = 'A', type = 'medium-angular' }
        inputs.home.read = 'arm.done'
        [outputs.high]
        safe = false
        when.true = { motor = 'arm', run = 150, torque = 13, zero = true }
        when.false = []";
    let robot = robot("env boolean home;", toml);
    edit(&robot, "robot.toml", "button.up", "button.left");
    let events = ["at = 0, press = 'left', for = 9", "at = 1.5, stall = 'A'"];
    let expects = ["from = 0.1, within = 1.4, never = 'spec.home'", "finally = 'spec.home'"];
    scenario(&robot, "homing", 2.7, &events, &expects);
    sim(&robot, BUILT_IN, &[]).exits(0);
}

const BASE: &str = "motors.left = { port = 'B', type = 'large' }
    motors.right = { port = 'C', type = 'large' }
    base = { left = 'left', right = 'right', wheel_mm = 56, track_mm = 120 }
    outputs.high = { safe = false, when.false = { base = 'stop' }, when.true = { drive = 450, steer = 40 } }";

/// That asks 1007 degrees a second of the left wheel, and 835 of the right one.
#[test]
fn a_drive_base_keeps_its_course_steadily_at_the_top_speed_of_pybricks() {
    let robot = robot("", BASE);
    let motor = "{ type = 'large', inertia = 3 }";
    robot.write("world.toml", format!("version = 1\nmotors = {{ B = {motor}, C = {motor} }}"));
    let steady = "from = 1.5, always = 'motor.B.speed > 760 & abs(motor.C.speed - 664) < 30'";
    scenario(&robot, "fast", 2.5, &[PRESS], &[steady]);
    for brick in [&["--pybricks=4"], PYBRICKS, PYBRICKS_2] {
        sim(&robot, brick, &[]).exits(0);
    }
    scenario(&robot, "fast", 2.5, &[PRESS], &["from = 1.5, always = 'motor.B.speed > 920'"]);
    sim(&robot, BUILT_IN, &[]).exits(0);
}

/// Pybricks would never find the gyro's bias once a motor holds.
#[test]
fn a_hub_waits_until_its_heading_no_longer_drifts() {
    let toml = "hub = 'prime'
        motors.arm = { port = 'A', type = 'medium-angular' }
        sensors.gyro.type = 'gyro'
        inputs.turned = { read = 'gyro.angle', above = 1 }
        outputs.high = { safe = false, otherwise = { motor = 'arm', stop = 'hold' } }";
    let robot = robot("env boolean turned;", toml);
    edit(&robot, "robot.toml", "button.up", "button.left");
    scenario(&robot, "still", 3.0, &[], &["never = 'spec.turned'"]);
    sim(&robot, PYBRICKS, &[]).exits(0);
}

/// What these calls of a motor `m` print on the stand-in for Pybricks 4, from 10 ms into a scenario.
fn printed(kind: &str, events: &[&str], calls: &str) -> Vec<String> {
    let (hub, module) =
        if kind.contains('-') { ("prime", "pupdevices") } else { ("ev3", "ev3devices") };
    let robot = Folder::with_spec("env boolean x;");
    robot.write(
        "robot.toml",
        format!("version = 1\nhub = '{hub}'\ntick_ms = 10\ninputs.x.hook = 'x'"),
    );
    robot.write("world.toml", format!("version = 1\nmotors.A = {{ type = '{kind}' }}"));
    let hooks = format!(
        "from pybricks.{module} import Motor
from pybricks.parameters import Port, Stop
from pybricks.tools import wait
def show(call):
    try: print('=', call())
    except OSError as error: print('= error', error.args[0])
m, TICKS = Motor(Port.A), []
def hook_x():
    TICKS.append(0)
    if len(TICKS) == 2:
        {calls}
    return 0
"
    );
    robot.write("hooks.py", hooks);
    scenario(&robot, "calls", 4.0, events, &[]);
    let played = sim(&robot, PYBRICKS, &["--json"]).exits(0).json();
    let events = played["runs"][0]["events"].as_array().into_iter().flatten();
    events.filter_map(|it| Some(it["text"].as_str()?.strip_prefix("= ")?.to_owned())).collect()
}

/// Each answer is that of the virtual hub, as the conformance test in `tests/firmware` finds it.
#[test]
fn pybricks_4_keeps_a_port_taken_and_a_second_open_leaves_the_motor_turning() {
    let twice = "m.run_time(300, 500, Stop.BRAKE, False); wait(200); show(lambda: Motor(Port.A)); \
        wait(1000); show(m.angle); show(m.done); show(m.hold); show(m.brake); show(m.done); wait(500); \
        m.close(); show(lambda: Motor(Port.A).angle()); show(m.angle)";
    let answers = ["error 16", "error 19", "False", "error 19", "None", "True"];
    assert_eq!(printed("large", &[], twice), [&answers[..], &["0", "0"]].concat());
    // It has turned 1.2 s rather than 0.5 s, and this motor knows its angle within a turn.
    let angle: i32 = printed("medium-angular", &[], twice)[6].parse().unwrap();
    assert!((-60..0).contains(&angle), "{angle}");

    let pulled = "wait(300); show(m.angle); show(m.stop); show(lambda: Motor(Port.A)); wait(1000); \
        show(m.angle); show(lambda: Motor(Port.A)); m.close(); show(lambda: Motor(Port.A).angle())";
    let answers = ["error 19", "None", "error 19", "error 19", "error 16", "0"];
    assert_eq!(printed("large", &["at = 0.1, unplug = 'A', for = 0.5"], pulled), answers);
}

#[test]
fn pybricks_4_holds_beyond_an_obstacle_at_full_torque_unless_it_is_stopped_first() {
    let holds = "m.run(300); wait(1000); show(m.stalled); m.hold(); wait(1000); \
        show(m.load); m.stop(); m.hold(); wait(1000); show(m.load); show(m.done)";
    let answers = ["True", "-199", "0", "True"];
    assert_eq!(printed("medium-angular", &["at = 0, stall = 'A'"], holds), answers);
}

#[test]
fn pybricks_4_pushes_in_proportion_to_the_lag_and_ends_a_move_once_it_measures_a_standstill() {
    let near = "m.run_target(300, 6, Stop.HOLD, False); wait(3000); show(m.done); show(m.load)";
    assert_eq!(printed("large", &["at = 0, stall = 'A'"], near), ["True", "-149"]);
    let timed =
        "m.run_target(500, 360, Stop.HOLD, False); wait(985); show(m.done); wait(45); show(m.done)";
    assert_eq!(printed("medium-angular", &[], timed), ["False", "True"]);
    // A slow run pushes less. The virtual hub gives -130.
    let slow = "m.run_time(20, 5000, Stop.HOLD, False); wait(500); show(m.load)";
    let load: i32 = printed("large", &["at = 0, stall = 'A'"], slow)[0].parse().unwrap();
    assert!((-170..-110).contains(&load), "{load}");
}
