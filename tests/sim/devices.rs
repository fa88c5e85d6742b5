//! Each sensor gives the same readings on every brick that takes it.

use crate::common::Folder;
use crate::rig::{ARM, BUILT_IN, PYBRICKS, PYBRICKS_2, scenario, sim};

/// A robot with these devices, and an input for each `(name, type, what it reads)`.
pub(crate) fn robot(devices: &str, inputs: &[(&str, &str, &str)]) -> Folder {
    let declared = inputs.iter().map(|(name, kind, _)| format!("env {kind} {name};\n"));
    let folder = Folder::with_spec(&format!(
        "{}sys boolean idle; gar alw idle;",
        String::from_iter(declared)
    ));
    let wired =
        inputs.iter().map(|(name, _, read)| format!("inputs.{name} = {{ read = {read} }}\n"));
    let outputs = "outputs.idle = { safe = false, when.true = { text = '7' }, otherwise = [] }";
    folder.write(
        "robot.toml",
        format!("version = 1\n{devices}\n{}{outputs}", String::from_iter(wired)),
    );
    folder
}

#[track_caller]
pub(crate) fn passes_on(robot: &Folder, bricks: &[&[&str]]) {
    for brick in bricks.iter().filter(|brick| cfg!(target_os = "linux") || **brick != ARM) {
        assert!(!sim(robot, brick, &[]).exits(0).out.contains("warning"));
    }
}

#[test]
fn the_remote_and_the_beacon_are_read_on_their_channel() {
    let devices = "sensors.ear = { port = 1, type = 'infrared', channel = 3 }
        sensors.eye = { port = 2, type = 'infrared', channel = 2 }";
    let robot = robot(
        devices,
        &[
            ("redUp", "boolean", "'ear.red_up'"),
            ("blueDown", "boolean", "'ear.blue_down'"),
            ("seen", "boolean", "'eye.beacon_seen'"),
            ("right", "boolean", "'eye.beacon_heading', is = '12..13'"),
            ("far", "Int(0..100)", "'eye.beacon_distance'"),
        ],
    );
    let world = "version = 1
        sensors.1 = { type = 'infrared' }
        sensors.2 = { type = 'infrared' }
        remotes.pad = { channel = 3 }
        remotes.lamp = { channel = 2, at = [400, -400] }";
    robot.write("world.toml", world);
    let events = [
        "at = 0.1, set = { pad.red_up = true, lamp.blue_down = true }, for = 0.3",
        "at = 0.5, set = { pad.red_up = true, pad.blue_down = true, lamp.beacon = true }",
    ];
    let expects = [
        "within = 0.09, always = '!spec.redUp & !spec.blueDown & !spec.seen'",
        "from = 0.2, within = 0.1, always = 'spec.redUp & !spec.blueDown'",
        "finally = 'spec.redUp & spec.blueDown & spec.seen & spec.right & spec.far = 28'",
    ];
    scenario(&robot, "remote", 0.7, &events, &expects);
    passes_on(&robot, &[BUILT_IN, ARM, PYBRICKS_2, PYBRICKS]);
}

#[test]
fn the_nxt_sensors_read_in_the_units_of_the_ev3s() {
    let devices = "sensors.switch = { port = 1, type = 'nxt-touch' }
        sensors.floor = { port = 2, type = 'nxt-light' }
        sensors.room = { port = 3, type = 'nxt-light' }
        sensors.sonar = { port = 4, type = 'nxt-ultrasonic' }";
    let robot = robot(
        devices,
        &[
            ("on", "boolean", "'switch.pressed'"),
            ("floor", "Int(0..100)", "'floor.reflection'"),
            ("room", "Int(0..100)", "'room.ambient'"),
            ("far", "Int(0..2550)", "'sonar.distance_mm'"),
        ],
    );
    let set = "at = 0, set = { sensor1.pressed = true, sensor2.reflect = 37, sensor3.ambient = 12, \
               sensor4.distance = 432 }";
    let read = "finally = 'spec.on & spec.floor = 37 & spec.room = 12 & spec.far = 430'";
    scenario(&robot, "nxt", 0.2, &[set], &[read]);
    passes_on(&robot, &[BUILT_IN, ARM, PYBRICKS_2, PYBRICKS]);
}

#[test]
fn one_ev3_sensor_gives_colour_and_reflection() {
    let colors = ["none", "black", "blue", "green", "yellow", "red", "white", "brown"];
    let inputs =
        [("hue", "Int(0..7)", "'eye.color'"), ("floor", "Int(0..100)", "'eye.reflection'")];
    let robot = robot("sensors.eye = { port = 1, type = 'color' }", &inputs);
    let (mut events, mut expects) = (Vec::new(), Vec::new());
    for (at, (color, reflect)) in colors.iter().zip([0, 5, 10, 15, 70, 60, 85, 20]).enumerate() {
        events.push(format!(
            "at = 0.{at}, set = {{ sensor1.color = '{color}', sensor1.reflect = {reflect} }}"
        ));
        expects.push(format!(
            "from = 0.{at}5, within = 0.03, always = 'spec.hue = {at} & spec.floor = {reflect}'"
        ));
    }
    let [events, expects] =
        [&events, &expects].map(|all| Vec::from_iter(all.iter().map(String::as_str)));
    scenario(&robot, "colours", 0.8, &events, &expects);
    passes_on(&robot, &[BUILT_IN, ARM, PYBRICKS_2, PYBRICKS]);
}

#[test]
fn text_is_shown_and_a_silent_sensor_keeps_its_last_reading_unnoticed() {
    let inputs = [("far", "Int(0..2550)", "'sonar.distance_mm'")];
    let robot = robot("sensors.sonar = { port = 1, type = 'ultrasonic' }", &inputs);
    let events = [
        "at = 0, set = { sensor1.distance = 900 }",
        "at = 0.1, freeze = 1, for = 1",
        "at = 0.2, set = { sensor1.distance = 50 }",
    ];
    let expects = [
        "from = 0.1, within = 0.95, always = 'program.running & spec.far = 900'",
        r#"finally = "spec.far = 50 & screen = '7'""#,
    ];
    scenario(&robot, "silent", 1.2, &events, &expects);
    passes_on(&robot, &[BUILT_IN, ARM, PYBRICKS_2, PYBRICKS]);
}

#[test]
fn a_spike_hub_reads_its_sensors_its_gyro_and_its_buttons() {
    let devices = "hub = 'prime'
        sensors.switch = { port = 'A', type = 'force' }
        sensors.eye = { port = 'E', type = 'color' }
        sensors.sonar = { port = 'F', type = 'ultrasonic' }
        sensors.gyro = { type = 'gyro' }";
    let robot = |quantity: &str| {
        robot(
            devices,
            &[
                ("on", "boolean", "'switch.pressed'"),
                ("black", "boolean", "'eye.color', is = 'black'"),
                ("floor", "Int(0..100)", "'eye.reflection'"),
                ("far", "Int(0..2550)", "'sonar.distance_mm'"),
                ("turn", "Int(0..999)", &format!("'gyro.{quantity}'")),
                ("blue", "boolean", "'button.bluetooth'"),
            ],
        )
    };
    for quantity in ["angle", "rate"] {
        let robot = robot(quantity);
        let set = format!(
            "at = 0, set = {{ sensorA.pressed = true, sensorE.color = 'black', sensorE.reflect = 8, \
             hub.{quantity} = 600 }}"
        );
        let read = "finally = 'spec.on & spec.black & spec.floor = 8 & spec.far = 2000 & spec.turn = 600 \
                    & spec.blue'";
        scenario(&robot, "all", 0.2, &[&set, "at = 0, press = 'bluetooth', for = 1"], &[read]);
        let unplugged = "says = 'port E: the color sensor `eye` is unplugged'";
        scenario(&robot, "unplugged", 0.4, &["at = 0.1, unplug = 'E'"], &[unplugged]);
        passes_on(&robot, &[BUILT_IN, PYBRICKS]);
        assert!(sim(&robot, PYBRICKS_2, &[]).exits(2).err.contains("Pybricks 2.0 does not run on"));
    }
}
