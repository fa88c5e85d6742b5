//! Each binding means on both bricks what docs/bindings.md says.

use std::fmt::Write;

use crate::rig::Rig;
use crate::tools::project;

/// Changes a file before each tick of 20 ms, and then ends the run.
fn each_tick(file: &str, values: &[i64]) -> String {
    let mut script = format!("init {file} {}", values[0]);
    for (tick, value) in values.iter().enumerate().skip(1) {
        write!(script, ", {} {file} {value}", 20 * tick - 10).unwrap();
    }
    format!("{script}, {} end .", 20 * values.len() - 10)
}

#[test]
fn readings_map_onto_values() {
    let spec = "env boolean near; env boolean steady; env {LOW, MID, HIGH} zone; env {LOW, HIGH} last;
        env Int(1..3) scaled; env Int(0..3) quarter; env {RED, Blue, OTHER} seen; env boolean dark;";
    let toml = r#"version = 1
        motors.arm = { port = "B", type = "large", reversed = true }
        sensors.sonar = { port = 4, type = "ultrasonic" }
        sensors.eye = { port = 2, type = "color" }
        [inputs]
        near = { read = "sonar.distance_mm", below = 100, hysteresis = 20 }
        steady = { read = "sonar.distance_mm", above = 99, invert = true, debounce_ms = 30 }
        zone = { read = "sonar.distance_mm", bands = { LOW = "..99", HIGH = ["300..", 250] }, otherwise = "MID" }
        last = { read = "sonar.distance_mm", bands = { LOW = "..99", HIGH = "300.." }, otherwise = "HIGH", keep_last = true }
        scaled = { read = "sonar.distance_mm", per = 100, hysteresis = 10 }
        quarter = { read = "arm.angle", modulo = 360, per = 90 }
        seen = { read = "eye.color", otherwise = "OTHER" }
        dark = { read = "eye.color", is = ["none", "black"] }"#;
    let rig = Rig::new(spec, toml, "B=l-motor 4=us 2=color");

    // `steady` takes the first two ticks to settle.
    let each_step = |file, values: &[i64]| each_tick(file, &[&[values[0]; 2], values].concat());
    let [run, ..] =
        rig.all(&each_step("4/value0", &[100, 99, 119, 120, 5, 5, 5, 209, 210, 250, 2550]), 0);
    assert_eq!(run.values("near"), "false true true false true true true false false false false");
    assert_eq!(
        run.values("steady"),
        "false false false false false false true true true false false"
    );
    assert_eq!(run.values("zone"), "MID LOW MID MID LOW LOW LOW MID MID HIGH HIGH");
    assert_eq!(run.values("last"), "HIGH LOW LOW LOW LOW LOW LOW LOW LOW LOW HIGH");
    assert_eq!(run.values("scaled"), "1 1 1 1 1 1 1 1 2 2 3");

    let [run, ..] = rig.all(&each_step("B/position", &[1000, 911, 910, 1001, 640]), 0);
    assert_eq!(run.values("quarter"), "0 0 1 3 0");

    let [run, ..] = rig.all(&each_step("2/value0", &[0, 1, 2, 5, 7]), 0);
    assert_eq!(run.values("seen"), "OTHER OTHER Blue RED OTHER");
    assert_eq!(run.values("dark"), "true true false false false");
}

#[test]
fn keep_last_does_not_prolong_a_glitch_until_it_counts() {
    let toml = r#"version = 1
        sensors.eye = { port = 1, type = "color" }
        inputs.seen = { read = "eye.color", otherwise = "RED", keep_last = true, debounce_ms = 20 }"#;
    let rig = Rig::new("env {RED, BLUE} seen;", toml, "1=color");
    let [run, ..] = rig.all(&each_tick("1/value0", &[5, 5, 2, 0, 0, 2, 2, 0]), 0);
    assert_eq!(run.values("seen"), "RED RED RED RED RED BLUE BLUE");
}

#[test]
fn the_first_step_waits_up_to_a_second_for_debounced_inputs_to_settle() {
    let toml = r#"version = 1
        sensors.eye = { port = 1, type = "color" }
        inputs.seen = { read = "eye.color", otherwise = "RED", keep_last = true, debounce_ms = 40 }"#;
    let rig = Rig::new("env {RED, BLUE, GREEN} seen;", toml, "1=color");
    let first_values =
        |readings: &[i64]| rig.all(&each_tick("1/value0", readings), 0)[0].values("seen");
    assert_eq!(first_values(&[2, 3, 3, 3, 3]), "GREEN GREEN");
    // Nor is a glitch what `keep_last` keeps.
    assert_eq!(first_values(&[2, 0, 0, 0, 0]), "RED RED");
    // An input that never settles gives its reading of the 51st tick.
    assert_eq!(first_values(&[2, 3].repeat(26)), "BLUE BLUE");
}

#[test]
fn timers_follow_the_outputs() {
    let spec = "env Int(0..2) dial; env Int(0..9) held; env Int(0..9) fresh; env Int(0..9) age;
        sys Int(0..2) phase; gar alw phase = dial;";
    let toml = r#"version = 1
        sensors.ir = { port = 1, type = "infrared" }
        outputs.phase = { safe = 0, otherwise = [] }
        [inputs]
        dial = { read = "ir.proximity" }
        held = { read = "timer_ms", while = { phase = [1, 2] }, per = 20 }
        fresh = { read = "timer_ms", since = "phase", per = 20 }
        age = { read = "timer_ms", per = 20 }"#;
    let [run, ..] =
        Rig::new(spec, toml, "1=ir").all(&each_tick("1/value0", &[0, 0, 1, 1, 2, 2, 0, 0]), 0);
    assert_eq!(run.values("held"), "0 0 0 1 2 3 4 0");
    assert_eq!(run.values("fresh"), "0 1 2 1 2 1 2 1");
    assert_eq!(run.values("age"), "0 1 2 3 4 5 6 7");
}

#[test]
fn actions_happen_once_and_a_run_is_renewed_every_tick() {
    let spec = "env Int(0..4) dial; env boolean done; env boolean stuck; sys Int(0..4) act; gar alw act = dial;";
    let toml = r#"version = 1
        motors.arm = { port = "A", type = "large", reversed = true, stop = "coast" }
        motors.leg = { port = "D", type = "medium" }
        sensors.eye = { port = 1, type = "color" }
        inputs.dial = { read = "eye.reflection" }
        inputs.done = { read = "arm.done" }
        inputs.stuck = { read = "arm.stalled" }
        [outputs.act]
        safe = 0
        when.0 = [{ motor = ["arm", "leg"], stop = "hold" }, { led = "red" }]
        when.1 = [{ motor = ["arm", "leg"], run = 400 }, { led = "green", side = "left" }]
        when.2 = [{ motor = "arm", move_by = 90, speed = 200 }, { motor = "leg", stop = "coast" }]
        when.3 = [{ motor = "arm", move_by = 10, speed = 200, then = "brake" }, { motor = "leg", move_to = -45, speed = 100 }]
        when.4 = [{ motor = ["arm", "leg"], stop = "brake" }, { tone = 440, ms = 30 }]"#;
    let script = "10 1/value0 1, 10 A/state running, 30 A/position -7, 50 1/value0 2, 110 A/state running stalled,
        130 A/position -95, 130 A/state holding, 150 1/value0 3, 170 1/value0 4, 230 end .";
    let [c, python, _] = Rig::new(spec, toml, "A=l-motor D=m-motor 1=color").all(script, 0);
    // The driver never says that the second move runs, and `done` falls for a tick all the same.
    assert_eq!(
        c.values("done"),
        "true true false false false false false true true false true true"
    );
    assert_eq!(
        c.values("stuck"),
        "false false false false false false true false false false false false"
    );
    assert_eq!(c.commands("A/position_sp"), ["60 A/position_sp -97", "160 A/position_sp -107"]);
    insta::assert_snapshot!("ev3dev_actions", c.commands("/").join("\n"));
    insta::assert_snapshot!("pybricks_actions", python.commands("/").join("\n"));
}

#[test]
fn a_gyro_is_zeroed_and_its_angle_does_not_wrap() {
    let toml = r#"version = 1
        sensors.heading = { port = 1, type = "gyro" }
        sensors.spin = { port = 2, type = "gyro", reversed = true }
        inputs.angle = { read = "heading.angle" }
        inputs.rate = { read = "spin.rate" }"#;
    let rig = Rig::new("env Int(0..99) angle; env Int(0..99) rate;", toml, "1=gyro 2=gyro");
    let script =
        "init 1/value0 32760, init 2/value0 4, 10 1/value0 -32766, 10 2/value0 -26, 30 end .";
    let [run, ..] = rig.all(script, 0);
    assert_eq!(run.trace(), ["@0 angle=0 rate=0 ->", "@20 angle=10 rate=30 ->"]);
}

#[test]
fn the_balance_loop_follows_its_formula_and_lets_go_after_a_fall() {
    let spec = "env boolean go; env boolean fallen; env Int(0..90) tilt; sys boolean up; gar alw up <-> go;";
    let toml = r#"version = 1
        motors.left = { port = "A", type = "large" }
        motors.right = { port = "D", type = "large", reversed = true }
        sensors.switch = { port = 1, type = "touch" }
        sensors.gyro = { port = 2, type = "gyro" }
        balance = { gyro = "gyro", left = "left", right = "right", fall_deg = 5 }
        inputs.go = { read = "switch.pressed" }
        inputs.fallen = { read = "balance.fallen" }
        inputs.tilt = { read = "balance.tilt" }
        [outputs.up]
        safe = false
        when.true = { balance = "on", drive = 100, turn = 5 }
        when.false = { balance = "off" }"#;
    let script = "init 1/value0 1, 5 2/value0 20, 15 A/position 2, 35 2/value0 200, 90 1/value0 0, 130 end .";
    let [c, python, _] = Rig::new(spec, toml, "A=l-motor D=l-motor 1=touch 2=gyro").all(script, 0);
    // At 10 ms: 15 * 0.2 + 0.8 * 19.99 + 0.24 * (0 - 1) + 0 - 2 = 16.75, and then the turn.
    let duties = |lines: Vec<&str>| {
        Vec::from_iter(lines.iter().map(|l| l.rsplit(' ').next().unwrap().to_owned()))
    };
    assert_eq!(duties(c.commands("duty_cycle_sp"))[..4], ["21", "-11", "32", "-22"]);
    assert_eq!(duties(c.commands("duty_cycle_sp")), duties(python.commands("/dc")));
    assert_eq!(c.commands("A/command")[..2], ["10 A/command run-direct", "60 A/command stop"]);
    assert_eq!(c.values("fallen"), "false false false true true true false");
    assert_eq!(c.values("tilt"), "0 0 2 6 6 6 0");
}

#[test]
fn hooks_are_called_and_never_rewritten() {
    let toml = "version = 1\ninputs.big = { hook = 'count', above = 2 }\noutputs.face = { safe = 'CALM', hook = 'int' }";
    let folder =
        project("env boolean big; sys {CALM, WILD} face; gar alw big <-> face = WILD;", toml);
    let missing = folder.synth(&["build", "."]).exits(2);
    assert!(missing.err.contains("`int32_t hook_count(void)`, `void hook_int(int32_t value)`"));

    let c = "#include \"hooks.h\"\n#include <stdio.h>\nint32_t hook_count(void) { static int n; return ++n; }
        void hook_int(int32_t value) { printf(\"> 0 face/%d\\n\", (int)value); }\n";
    let python = "wait = [0]\r\ndef hook_count():\r\n    wait[0] += 1\r\n    return wait[0]\r\n\
        def hook_int(value):\r\n    print('> 0 face/%d' % value)";
    folder.write("hooks.c", c);
    folder.write("hooks.py", python);
    let rig = Rig::of(folder, "");
    for run in rig.all("70 end .", 0) {
        assert_eq!(run.values("big"), "false false true true");
        assert_eq!(run.commands("face/"), ["0 face/0", "0 face/1", "0 face/0"]);
    }
    assert_eq!([rig.folder.read("hooks.c"), rig.folder.read("hooks.py")], [c, python]);
}
