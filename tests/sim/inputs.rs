//! The battery, the centre button and the Powered Up remote.

use crate::common::Folder;
use crate::rig::{ARM, BUILT_IN, PYBRICKS, PYBRICKS_2, scenario, sim, violation};

/// A motor that runs while any of these inputs holds. They are called `a`, `b` and so on.
fn robot(hub: &str, settings: &str, inputs: &[&str]) -> Folder {
    let names = Vec::from_iter(('a'..).take(inputs.len()).map(String::from));
    let declared = String::from_iter(names.iter().map(|name| format!("env boolean {name}; ")));
    let spec = format!("{declared}sys boolean on; gar alw on <-> {};", names.join(" | "));
    let wired = names.iter().zip(inputs).map(|(name, it)| format!("{name} = {{ read = {it} }}\n"));
    let kind = if hub == "ev3" { "large" } else { "medium-angular" };
    let folder = Folder::with_spec(&spec);
    let toml = format!(
        "version = 1\nhub = '{hub}'\n{settings}\nmotors.fan = {{ port = 'A', type = '{kind}' }}
        [inputs]\n{}[outputs.on]\nsafe = false
        when.true = {{ motor = 'fan', run = 300 }}\nwhen.false = {{ motor = 'fan', stop = 'brake' }}",
        String::from_iter(wired)
    );
    folder.write("robot.toml", toml);
    folder
}

#[track_caller]
fn passes_on(robot: &Folder, bricks: &[&[&str]]) {
    for brick in bricks.iter().filter(|brick| cfg!(target_os = "linux") || **brick != ARM) {
        sim(robot, brick, &[]).exits(0);
    }
}

/// Pybricks 4 moves its average by 1/128 of the difference every 5 ms: halfway after 0.44 s.
#[test]
fn the_battery_is_read_at_once_on_ev3dev_and_averaged_on_pybricks_4() {
    let inputs = ["'battery.voltage_mv', below = 7000", "'battery.voltage_mv', is = 7400"];
    for (hub, bricks, delay) in [
        ("ev3", &[BUILT_IN, ARM, PYBRICKS_2][..], 0.0),
        ("ev3", &[PYBRICKS], 0.44),
        ("technic", &[BUILT_IN, PYBRICKS], 0.44),
    ] {
        let robot = robot(hub, "", &inputs);
        let expects = [
            "within = 0.09, always = 'spec.b & battery.voltage_mv = 7400'",
            &format!("within = {}, never = 'spec.a'", 0.09 + delay),
            &format!("from = {}, within = 0.02, always = 'spec.a & !spec.b'", 0.14 + delay),
            "finally = '!spec.a & battery.voltage_mv = 7400'",
        ];
        let event = "at = 0.1, set = { battery.voltage_mv = 6600 }, for = 0.6";
        scenario(&robot, "flat", 1.0, &[event], &expects);
        let text = robot.read("scenarios/flat.toml") + "start.battery.voltage_mv = 7400";
        robot.write("scenarios/flat.toml", text);
        passes_on(&robot, bricks);
    }
}

#[test]
fn some_button_always_stops_a_hub() {
    let (center, bluetooth) = ("'button.center'", "'button.bluetooth'");
    for (hub, settings, inputs, stop) in [
        ("prime", "", &["'button.left'"][..], &["center"][..]),
        ("prime", "", &[center], &["bluetooth"]),
        ("inventor", "", &[center, bluetooth], &["left", "right"]),
        ("prime", "stop_button = 'right'", &[center], &["right"]),
        ("prime", "stop_button = ['center', 'left']", &[center], &["center", "left"]),
    ] {
        let robot = robot(hub, settings, inputs);
        let start = format!("at = 0.1, press = {}, for = 0.2", inputs[0].replace("button.", ""));
        let stops = (3..).zip(stop).map(|(at, it)| format!("at = 0.{at}5, press = '{it}'"));
        let events = Vec::from_iter(stops.chain([start]));
        let expects = [
            "from = 0.15, within = 0.1, always = 'motor.A.driven'",
            &format!("within = 0.{}4, always = 'program.running'", 2 + stop.len()),
            "says = 'outcome: stopped'",
        ];
        scenario(&robot, "stop", 0.6, &Vec::from_iter(events.iter().map(|it| &**it)), &expects);
        passes_on(&robot, &[BUILT_IN, PYBRICKS]);
    }
}

#[test]
fn a_hub_with_one_button_reads_it_and_is_switched_off_by_holding_it() {
    let robot = robot("technic", "stop_button = 'hold-center'", &["'button.center'"]);
    let expects = [
        "from = 0.2, within = 1.85, always = 'program.running & motor.A.driven'",
        "from = 2.15, always = '!program.running & !motor.A.driven'",
    ];
    scenario(&robot, "hold", 2.3, &["at = 0.1, press = 'center', for = 3"], &expects);
    passes_on(&robot, &[BUILT_IN, PYBRICKS]);
}

#[test]
fn each_button_of_the_remote_is_its_own_input() {
    let words = ["left_plus", "left", "left_minus", "right_plus", "right", "right_minus", "center"];
    let inputs = words.map(|word| format!("'remote.{word}'"));
    let robot = robot("essential", "", &inputs.each_ref().map(|it| &**it));
    let events = (0..7).map(|at| format!("at = 0.{at}1, press = {}, for = 0.08", inputs[at]));
    let expects = (0..7).map(|at| {
        let is = ('a'..='g').zip(0..).map(|(name, it)| format!("spec.{name} = {}", it == at));
        format!("from = 0.{at}4, within = 0.04, always = '{}'", Vec::from_iter(is).join(" & "))
    });
    let (events, expects) = (Vec::from_iter(events), Vec::from_iter(expects));
    let [events, expects] = [&events, &expects].map(|it| Vec::from_iter(it.iter().map(|it| &**it)));
    scenario(&robot, "buttons", 0.8, &events, &expects);
    passes_on(&robot, &[BUILT_IN, PYBRICKS]);
}

/// Until the hub gives the link up, a button that was down stays down.
#[test]
fn a_lost_link_stops_the_robot_as_a_pulled_cable_does() {
    let events = [
        "at = 0, press = 'remote.left_plus', for = 0.2",
        "at = 0.1, unplug = 'remote', for = 11.5",
        "at = 12, press = 'remote.left_plus', for = 1",
    ];
    for (on_unplug, end) in [("halt", "!program.running"), ("restart", "motor.A.driven")] {
        let settings = format!("on_unplug = '{on_unplug}'\nremote_name = 'Team \"7\"'");
        let robot = robot("prime", &settings, &["'remote.left_plus'"]);
        let expects = [
            "from = 0.1, within = 0.7, always = 'motor.A.driven'",
            "within = 0.9, says = 'stopped: the remote has lost its link'",
            "from = 0.9, within = 11, never = 'motor.A.driven'",
            &format!("finally = '{end}'"),
        ];
        scenario(&robot, "lost", 12.2, &events, &expects);
        let brief = "at = 0.1, unplug = 'remote', for = 0.5";
        scenario(&robot, "brief", 1.0, &[brief], &["finally = 'program.steps > 49'"]);
        passes_on(&robot, &[BUILT_IN, PYBRICKS]);
    }
}

#[test]
fn a_device_may_be_called_battery_or_remote() {
    let devices = "sensors.battery = { port = 1, type = 'touch' }
        sensors.remote = { port = 2, type = 'infrared' }";
    let robot = robot("ev3", devices, &["'battery.pressed'", "'remote.red_up'"]);
    let event = "at = 0, set = { remote.red_up = true, sensor1.pressed = true }";
    scenario(&robot, "own", 0.2, &[event], &["finally = 'spec.a & spec.b'"]);
    passes_on(&robot, &[BUILT_IN]);
}

#[test]
fn what_a_hub_lacks_or_what_would_leave_no_stop_is_refused() {
    let (center, remote) = ("'button.center'", "'remote.left'");
    for (hub, settings, input, message) in [
        ("ev3", "", remote, "the EV3 cannot connect to a Powered Up remote"),
        ("ev3", "stop_button = 'up'", center, "the EV3's stop button cannot be moved"),
        ("technic", "", center, "the only button of the Technic hub ends the program"),
        ("essential", "stop_button = 'left'", center, "the choices are `center`, `hold-center`"),
        ("prime", "stop_button = []", center, "some way to stop the robot must remain"),
        ("prime", "stop_button = false", center, "`stop_button` must be text"),
        ("prime", "stop_button = ['hold-center']", center, "it cannot stand in a list"),
        ("prime", "stop_button = 'center'", center, "an input reads the stop button"),
        ("prime", "stop_button = ['left', 'left']", "'button.left'", "reads the stop button"),
        ("prime", "remote_name = 'pad'", center, "no input reads a Powered Up remote"),
        ("prime", "remote_name = 'fifteen letters'", remote, "no remote can have this name"),
        ("prime", "", "'remote.left_pluss'", "did you mean `left_plus`?"),
        ("prime", "", "'battery.voltage', below = 7", "did you mean `voltage_mv`?"),
    ] {
        let err = robot(hub, settings, &[input]).synth(&["build", "."]).exits(2).err;
        assert!(err.contains(message), "no `{message}` in {err}");
    }
    let robot = robot("prime", "", &[center]);
    scenario(&robot, "wrong", 0.1, &["at = 0, set = { battery.voltage_mv = -1 }"], &[]);
    assert!(sim(&robot, BUILT_IN, &[]).exits(2).err.contains("is a number from 0 to 12000"));
    scenario(&robot, "wrong", 0.1, &["at = 0, press = 'remote.left'"], &[]);
    let found = violation(sim(&robot, BUILT_IN, &["--json"]));
    assert_eq!(found["message"], "the robot reads no Powered Up remote");
}
