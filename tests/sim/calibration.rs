//! A sensor's scale, offset, axis and own colours mean the same on every brick.

use crate::common::Folder;
use crate::devices::{passes_on, robot};
use crate::rig::{ARM, BUILT_IN, PYBRICKS, PYBRICKS_2, edit, scenario, sim};

const EV3: &[&[&str]] = &[BUILT_IN, ARM, PYBRICKS_2, PYBRICKS];
const HUB: &[&[&str]] = &[BUILT_IN, PYBRICKS];

/// Spins on the spot by three turns. `gyro` and `real` are further keys of its gyro, and of the world's.
fn spinner(hub: &str, gyro: &str, real: &str) -> Folder {
    let (motor, port, real_port) =
        if hub == "ev3" { ("large", "port = 1, ", "1") } else { ("large-angular", "", "hub") };
    let folder = Folder::with_spec("env boolean done; sys boolean go; gar alw go;");
    folder.write(
        "robot.toml",
        format!(
            "version = 1\nhub = '{hub}'
            motors = {{ left = {{ port = 'A', type = '{motor}' }}, right = {{ port = 'B', type = '{motor}' }} }}
            sensors.gyro = {{ {port}type = 'gyro'{gyro} }}
            base = {{ left = 'left', right = 'right', wheel_mm = 56, track_mm = 60, gyro = 'gyro', speed = 200 }}
            inputs.done.read = 'base.done'
            outputs.go = {{ safe = false, when.true.turn = 1080, when.false.base = 'stop' }}"
        ),
    );
    folder.write(
        "world.toml",
        format!(
            "version = 1\nmotors = {{ A.type = '{motor}', B.type = '{motor}' }}
            base = {{ type = 'differential', left = 'A', right = 'B', track = 60, per_turn = 176, size = [99, 99], start = [0, 0] }}
            sensors.{real_port} = {{ type = 'gyro', name = 'gyro', on = 'base'{real} }}"
        ),
    );
    scenario(&folder, "spin", 4.5, &[], &["finally = 'spec.done & abs(gyro.angle - 1080) < 2.5'"]);
    folder
}

#[test]
fn a_drive_base_turns_true_with_a_gyro_that_miscounts_once_that_is_scaled() {
    sim(&spinner("ev3", "", ", per_turn = 363"), BUILT_IN, &[]).exits(1);
    passes_on(&spinner("ev3", ", scale = 0.9917", ", per_turn = 363"), EV3);
    passes_on(&spinner("prime", ", scale = 1.0084", ", per_turn = 357"), HUB);
}

#[test]
fn a_hub_that_stands_on_end_has_no_heading_and_needs_its_axis() {
    for brick in HUB {
        sim(&spinner("prime", "", ", axis = 'front'"), brick, &[]).exits(1);
    }
    passes_on(&spinner("prime", ", axis = 'back'", ", axis = 'back'"), HUB);
    passes_on(&spinner("prime", "", ", axis = 'left'"), HUB);
}

#[test]
fn a_rate_is_about_the_axis_that_is_named() {
    for (axis, rate) in [("", 0), (", axis = 'left'", 45), (", axis = 'right'", -45)] {
        let devices =
            format!("hub = 'prime'\nsensors.gyro = {{ type = 'gyro', scale = 0.5{axis} }}");
        let robot = robot(&devices, &[("right", "boolean", &format!("'gyro.rate', is = {rate}"))]);
        robot.write("world.toml", "version = 1\nsensors.hub = { type = 'gyro', axis = 'left' }");
        scenario(
            &robot,
            "turn",
            0.2,
            &["at = 0.1, set = { hub.rate = 90 }"],
            &["finally = 'spec.right'"],
        );
        passes_on(&robot, HUB);
    }
}

#[test]
fn scaled_readings_keep_their_bounds_and_no_echo_stays_no_echo() {
    let robot = robot(
        "sensors.eye = { port = 1, type = 'color', scale = 1.25, offset = -6 }
        sensors.sonar = { port = 2, type = 'ultrasonic', offset = -30 }",
        &[
            ("light", "Int(0..200)", "'eye.reflection'"),
            ("far", "Int(0..2550)", "'sonar.distance_mm'"),
        ],
    );
    let cases = [(45, 130, 50, 100), (2, 10, 0, 0), (95, 2550, 100, 2550)];
    let (mut events, mut expects) = (Vec::new(), Vec::new());
    for (at, (reflect, distance, light, far)) in (1..).zip(cases) {
        events.push(format!(
            "at = 0.{at}, set = {{ sensor1.reflect = {reflect}, sensor2.distance = {distance} }}"
        ));
        expects.push(format!(
            "from = 0.{at}7, within = 0.02, always = 'spec.light = {light} & spec.far = {far}'"
        ));
    }
    scenario(&robot, "readings", 0.4, &texts(&events), &texts(&expects));
    passes_on(&robot, EV3);
}

fn texts(strings: &[String]) -> Vec<&str> {
    strings.iter().map(String::as_str).collect()
}

/// Each `(setting, condition)` in turn, a tenth of a second apart.
fn visits(robot: &Folder, steps: &[(&str, &str)]) {
    let (mut events, mut expects) = (Vec::new(), Vec::new());
    for (at, (setting, condition)) in (1..).zip(steps) {
        events.push(format!("at = 0.{at}, set = {{ {setting} }}"));
        expects.push(format!("from = 0.{at}7, within = 0.02, always = '{condition}'"));
    }
    scenario(robot, "visits", 1.0, &texts(&events), &texts(&expects));
}

#[test]
fn own_colours_are_told_apart_on_a_pictured_mat() {
    for (hub, port, motor, bricks) in
        [("ev3", "3", "large", EV3), ("prime", "'C'", "large-angular", HUB)]
    {
        let devices = format!(
            "hub = '{hub}'
            sensors.eye = {{ port = {port}, type = 'color', colors = {{ brick = [355, 70, 40], rust = [15, 75, 42], \
            floor = [[0, 0, 85], [200, 20, 12]], sea = [215, 80, 35] }} }}"
        );
        let robot = robot(
            &devices,
            &[
                ("seen", "{NONE, BRICK, RUST, FLOOR, SEA}", "'eye.color'"),
                ("warm", "boolean", "'eye.color', is = ['brick', 'rust']"),
                ("wet", "{DRY, WET}", "'eye.color', bands = { WET = 'sea' }, otherwise = 'DRY'"),
                ("light", "Int(0..100)", "'eye.reflection'"),
            ],
        );
        robot.write("mat.png", include_bytes!("../robots/fixtures/mat.png"));
        robot.write(
            "world.toml",
            format!(
                "version = 1\nmotors = {{ A.type = '{motor}', B.type = '{motor}' }}
                base = {{ type = 'differential', left = 'A', right = 'B', track = 60, per_turn = 176, size = [99, 99], start = [9, 9] }}
                sensors.{port} = {{ type = 'color', name = 'eye', on = 'base', noise = 0.5 }}
                colors = {{ brick = [355, 70, 40], rust = [15, 75, 42], black = [200, 20, 12] }}
                mat = {{ picture = 'mat.png', size = [2000, 1000], colors = {{ brick = '#c01818', black = '#000000' }} }}
                zones.spot = {{ at = [1500, 250], radius = 50, color = 'rust' }}"
            ),
        );
        let steps = [
            (
                "base.x = 500, base.y = 750",
                "spec.seen = BRICK & spec.warm & abs(spec.light - 40) < 3 & eye.color = brick",
            ),
            ("base.x = 1500", "spec.seen = SEA & spec.wet = WET & eye.color = blue"),
            ("base.y = 250", "spec.seen = RUST & spec.warm & spec.wet = DRY"),
            ("base.x = 1800", "spec.seen = FLOOR & !spec.warm & spec.light > 80"),
            ("base.x = 500", "spec.seen = FLOOR & spec.light < 14"),
            ("eye.color = 'none'", "spec.seen = NONE"),
            ("eye.color = 'rust'", "spec.seen = RUST"),
        ];
        visits(&robot, &steps);
        passes_on(&robot, bricks);
    }
}

#[test]
fn each_sensor_has_its_own_colours_and_with_none_measured_the_standard_ones() {
    let robot = robot(
        "hub = 'prime'
        sensors.a = { port = 'A', type = 'color', colors = { pink = [330, 50, 70], lime = [90, 70, 60] } }
        sensors.b = { port = 'B', type = 'color', colors = { lime = [90, 70, 60], sky = [200, 50, 70] } }
        sensors.c = { port = 'C', type = 'color', colors = {} }",
        &[("x", "boolean", "'a.color', is = 'lime'"), ("y", "boolean", "'b.color', is = 'sky'"), ("z", "Int(0..7)", "'c.color'")],
    );
    let steps = [
        ("sensorA.color = 'lime', sensorB.color = 'lime'", "spec.x & !spec.y & spec.z = 0"),
        ("sensorA.color = 'pink', sensorB.color = 'sky'", "!spec.x & spec.y"),
        ("sensorC.color = 'black'", "spec.z = 1"),
        ("sensorC.color = 'blue'", "spec.z = 2"),
        ("sensorC.color = 'green'", "spec.z = 3"),
        ("sensorC.color = 'yellow'", "spec.z = 4"),
        ("sensorC.color = 'red'", "spec.z = 5"),
        ("sensorC.color = 'white'", "spec.z = 6"),
    ];
    visits(&robot, &steps);
    passes_on(&robot, HUB);
}

#[test]
fn what_a_sensor_cannot_take_is_refused_by_name() {
    for (keys, refusal) in [
        ("type = 'gyro', axis = 'left'", "the EV3's gyro has one axis"),
        ("type = 'gyro', offset = 5", "a gyro is set to zero"),
        ("type = 'gyro', scale = 363", "`scale` must be from 0.1 to 10"),
        ("type = 'touch', scale = 2", "a switch gives no number"),
        ("type = 'nxt-light', colors = {}", "the nxt-light sensor sees no colours"),
        ("type = 'color', colors.a = [360, 0, 0]", "this is not a measured colour"),
        ("type = 'color', colors.a = []", "this is not a measured colour"),
        (
            "type = 'color', colors = { a = [9, 0, 50], b = [99, 0, 50] }",
            "`a` and `b` look the same",
        ),
        ("type = 'color', colors = { a = [1, 2, 3], A = [4, 5, 6] }", "differ only in case"),
        ("type = 'color', colors.'*/' = [1, 2, 3]", "a colour cannot be called `*/`"),
        ("type = 'color', colors.rose = [1, 2, 3]", "`rose`"),
    ] {
        let devices = format!("sensors.eye = {{ port = 1, {keys} }}");
        let robot = robot(&devices, &[("x", "boolean", "'eye.color', is = 'red'")]);
        let err = robot.synth(&["build", "."]).exits(2).err;
        assert!(err.contains(refusal) && err.contains("robot.toml:"), "{err}");
    }
    let robot =
        robot("sensors.eye = { port = 1, type = 'color' }", &[("x", "Int(0..9)", "'eye.ambient'")]);
    edit(&robot, "robot.toml", "'color'", "'color', colors = {}");
    assert!(robot.synth(&["build", "."]).exits(2).err.contains("`eye` is read in two ways"));
}
