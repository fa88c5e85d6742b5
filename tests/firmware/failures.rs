//! What goes wrong on a real brick ends with the motors stopped and the cause named.

use std::sync::{LazyLock, Mutex, MutexGuard};

use crate::rig::Rig;
use crate::tools::{FAN, FAN_TOML, project};

const SPEC: &str = "env boolean on; env Int(0..9) light; env Int(0..99) turned; env boolean tipped; sys boolean spin;
asm startsOff: ini !on;
asm neverBright: alw light < 9;
gar alw spin <-> on;";

const TOML: &str = r#"
motors.fan = { port = "A", type = "large" }
motors.arm = { port = "B", type = "medium" }
sensors.switch = { port = 1, type = "touch" }
sensors.eye = { port = 2, type = "color" }
sensors.gyro = { port = 3, type = "gyro" }
inputs.on = { read = "switch.pressed" }
inputs.light = { read = "eye.ambient" }
inputs.turned = { read = "arm.angle" }
inputs.tipped = { read = "gyro.angle", above = 45 }
[outputs.spin]
safe = false
when.true = [{ motor = "fan", run = 300 }, { led = "green" }]
when.false = [{ motor = "fan", stop = "coast" }, { led = "red" }]"#;

fn rig(settings: &str) -> Rig {
    let toml = format!("version = 1\n{settings}{TOML}");
    Rig::new(SPEC, &toml, "A=l-motor B=m-motor 1=touch 2=color 3=gyro")
}

/// One build serves every test of a robot that halts.
fn halting() -> MutexGuard<'static, Rig> {
    static RIG: LazyLock<Mutex<Rig>> = LazyLock::new(|| Mutex::new(rig("")));
    RIG.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

#[test]
fn a_broken_assumption_stops_before_any_output() {
    for run in halting().all("10 1/value0 1, 50 2/value0 9, 900 end .", 1) {
        run.says("stopped: the assumption neverBright (line 3) is broken");
        assert_eq!(run.trace().pop(), Some("@60 on=true light=9 turned=0 tipped=false"));
        assert!(run.stopped_at("A").is_some_and(|time| time <= 70));
        assert!(run.commands("run").iter().all(|line| !line.starts_with("60 ")));
        let last = run.commands("/").pop().unwrap();
        assert!(
            last.ends_with("red:brick-status/brightness 255") || last.ends_with("light/on RED")
        );
    }
}

#[test]
fn a_signal_stops_the_motors() {
    for run in halting().all("10 1/value0 1, 50 end .", 0) {
        run.says("stopped: signal");
        assert!(run.stopped_at("A").is_some_and(|time| time <= 70));
    }
}

#[test]
fn a_pulled_cable_stops_the_other_motors() {
    let rig = halting();
    for (file, message) in [
        ("2/value0", "port 2: the color sensor `eye` is unplugged"),
        ("B/position", "port B: the motor `arm` is unplugged"),
    ] {
        for run in rig.all(&format!("10 1/value0 1, 50 {file} !19, 900 end ."), 4) {
            run.says(message);
            assert!(run.stopped_at("A").is_some_and(|time| time <= 70));
        }
    }
}

#[test]
fn every_wrong_port_is_reported_before_anything_moves() {
    for run in
        halting().all("init B/address gone, init 2/driver_name lego-ev3-us, init 1/value0 1", 4)
    {
        run.says("port B: expected the ");
        run.says("port 2: expected the color sensor `eye`");
        assert!(!run.0.out.contains("> "), "{}", run.0.out);
    }
    let swapped = "init A/driver_name lego-ev3-m-motor, init 2/driver_name lego-ev3-us";
    let run = halting().ev3dev(swapped);
    run.says("port A: expected the large motor `fan`, found lego-ev3-m-motor");
    run.says("found lego-ev3-us");
    let run = halting().pybricks("2", swapped);
    run.says("port A: expected the motor `fan` (lego-ev3-l-motor), found lego-ev3-m-motor");
    run.says("found lego-ev3-us");
    halting()
        .ev3dev("init A/max_speed 200")
        .says("at most 200 degrees a second, and robot.toml asks for 300");
}

#[test]
fn a_device_that_is_slow_to_appear_is_waited_for() {
    let rig = halting();
    let script = "init B/address gone, init A/command !13, -400 B/address ev3-ports:outB, -900 A/command 0, 30 end .";
    assert_eq!(rig.all(script, 0)[0].trace().len(), 2);
    rig.ev3dev("init A/command !13").says("/command: Permission denied");
}

#[test]
fn a_sensor_may_miss_three_readings_but_not_four() {
    let rig = halting();
    let [run, ..] = rig.all("init 2/value0 3, 10 2/value0 !6, 70 2/value0 4, 90 end .", 0);
    assert_eq!(run.values("light"), "3 3 3 3 4");
    for run in rig.all("10 1/value0 1, 10 2/value0 !6, 900 end .", 4) {
        run.says("port 2: the color sensor `eye` does not answer");
        assert!(run.stopped_at("A").is_some_and(|time| (80..=90).contains(&time)));
    }
}

#[test]
fn values_of_another_mode_never_reach_the_controller() {
    let rig = halting();
    let run = rig.ev3dev("10 2/mode COL-REFLECT, 10 2/value0 9, 45 2/value0 2, 70 end .");
    assert_eq!(run.values("light"), "0 0 0 2");
    assert_eq!(run.commands("2/mode"), ["20 2/mode COL-AMBIENT"]);
    let resync = "10 2/mode COL-REFLECT, 10 2/value0 9, 45 2/mode 0, 45 2/value0 2, 70 end .";
    assert_eq!(rig.pybricks("2", resync).values("light"), "0 0 0 2");
    let run = rig.ev3dev(
        "init 2/mode !110, init 2/value0 9, -250 2/mode COL-REFLECT, -320 2/value0 1, 10 end .",
    );
    assert_eq!(run.values("light"), "1");
    rig.ev3dev("init 2/mode !110").says("port 2: the color sensor `eye` does not take its mode");
}

#[test]
fn a_sensor_that_is_repeating_its_handshake_at_the_start_is_waited_for() {
    let run =
        halting().ev3dev("init 2/mode !19, init 2/value0 1, -1500 2/mode COL-REFLECT, 10 end .");
    assert_eq!(run.values("light"), "1");
}

#[test]
fn a_run_survives_an_earlier_reset_of_the_dead_man_time() {
    let run = halting().ev3dev("10 A/time_sp 0, 30 1/value0 1, 50 end .");
    assert_eq!(run.commands("A/time_sp"), ["40 A/time_sp 250"]);
}

#[test]
fn a_signal_before_the_first_tick_ends_the_program_quietly() {
    for run in halting().all("init B/address gone, -200 end .", 0) {
        run.says("stopped: signal");
    }
}

#[test]
fn a_long_run_on_pybricks_is_started_afresh_every_four_minutes() {
    let toml = format!("tick_ms = 1000\n{FAN_TOML}");
    let rig = Rig::new(FAN, &toml, "A=l-motor 1=touch");
    let run = rig.pybricks("4", "init 1/value0 1, 700500 end .");
    assert_eq!(run.commands("A/stop"), ["240000 A/stop", "480000 A/stop"]);
    assert_eq!(run.commands("A/run_time").len(), 701);
}

#[test]
fn a_hook_that_raises_stops_the_motors() {
    let folder = project(FAN, &FAN_TOML.replace("read = \"switch.pressed\"", "hook = 'on'"));
    folder.write("hooks.c", "#include \"hooks.h\"\nint32_t hook_on(void) { return 1; }\n");
    folder.write("hooks.py", "ON = [1, 1]\ndef hook_on(): return ON.pop()\n");
    let run = Rig::of(folder, "A=l-motor 1=touch").pybricks("2", "900 end .");
    run.says("stopped: IndexError");
    run.says("# Traceback");
    assert_eq!((run.stopped_at("A"), run.outcome()), (Some(50), "crash"));
}

#[test]
fn a_gyro_that_keeps_turning_is_refused() {
    let drift = Vec::from_iter((1..200).map(|step| format!("-{} 3/value0 {step}", 100 * step)));
    for run in halting().all(&drift.join(","), 4) {
        run.says("port 3: the gyro sensor `gyro` is moving or drifting");
    }
}

#[test]
fn late_ticks_are_counted_and_not_made_up_for() {
    for run in halting().all("10 late 65, 130 end .", 0) {
        let times = Vec::from_iter(run.trace().iter().map(|line| line.split(' ').next().unwrap()));
        assert_eq!(times, ["@0", "@85", "@100", "@120"]);
        run.says("late ticks: 1");
    }
}

#[test]
fn a_robot_that_restarts_waits_for_its_initial_assumptions_and_its_cables() {
    let rig = rig("on_violation = 'restart'\non_unplug = 'restart'");
    let script =
        "10 1/value0 1, 30 2/value0 9, 70 2/value0 0, 110 1/value0 0, 130 1/value0 1, 150 end .";
    let [run, ..] = rig.all(script, 0);
    assert_eq!(
        run.trace()[3..5],
        ["# restart", "@120 on=false light=0 turned=0 tipped=false -> spin=false"]
    );
    assert_eq!(run.commands("run-timed"), ["20 A/command run-timed", "140 A/command run-timed"]);

    let script = "10 B/position 40, 30 B/position !19, 30 B/address gone, 400 B/position 0,
        400 B/address ev3-ports:outB, 600 B/position 5, 700 end .";
    for run in [rig.ev3dev(script), rig.pybricks("4", script)] {
        run.says("port B: the motor `arm` is unplugged");
        assert_eq!(run.trace()[2], "# restart");
        let turned = run.values("turned");
        assert!(turned.starts_with("0 40 40 ") && turned.ends_with(" 45"), "{turned}");
    }
}
