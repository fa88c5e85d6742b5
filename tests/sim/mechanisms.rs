//! Gears, the absolute angle, acceleration and gentle driving, judged by the world on every brick.

use crate::common::Folder;
use crate::rig::{ARM, BUILT_IN, PYBRICKS, PYBRICKS_2, edit, scenario, sim};

const EV3S: [&[&str]; 4] =
    [BUILT_IN, PYBRICKS, PYBRICKS_2, if cfg!(target_os = "linux") { ARM } else { BUILT_IN }];
const HUBS: [&[&str]; 2] = [BUILT_IN, PYBRICKS];

/// Does `actions` one after another, each when the last is done, and pauses while `left` is held.
fn robot(devices: &str, reading: &str, actions: &[&str], world: &str) -> Folder {
    let last = actions.len();
    let folder = Folder::with_spec(&format!(
        "env boolean done; env boolean stuck; env boolean person; env Int(0..999) reading;
        sys Int(0..{last}) step; sys boolean halt; sys boolean sees;
        gar step = 0; gar alw halt = person; gar alw sees = (stuck | reading = 999);
        gar G next(done) & step < {last} -> next(step) = step + 1;
        gar G !next(done) | step = {last} -> next(step) = step;"
    ));
    let steps = actions.iter().zip(1..).map(|(action, at)| format!("when.{at} = {{ {action} }}\n"));
    let toml = format!(
        "version = 1\n{devices}
        inputs.done.read = 'motors.done'
        inputs.stuck.read = 'motors.stalled'
        inputs.person.read = 'button.left'
        inputs.reading.read = '{reading}'
        outputs.halt = {{ safe = false, when.true = {{ pause = true }}, when.false = [] }}
        outputs.sees = {{ safe = false, otherwise = [] }}
        [outputs.step]\nsafe = 0\nwhen.0 = {}\n{}",
        if devices.contains("base") {
            "{ base = 'stop' }"
        } else {
            "{ motor = 'arm', stop = 'coast' }"
        },
        steps.collect::<String>()
    );
    folder.write("robot.toml", toml);
    folder.write("world.toml", format!("version = 1\n{world}"));
    folder
}

fn arm(keys: &str, per_turn: f64, actions: &[&str]) -> Folder {
    let actions = Vec::from_iter(actions.iter().map(|action| format!("motor = 'arm', {action}")));
    robot(
        &format!("motors.arm = {{ port = 'A', type = 'large', {keys} }}"),
        "arm.angle",
        &Vec::from_iter(actions.iter().map(String::as_str)),
        &format!(
            "motors.A = {{ type = 'large' }}
            joints.arm = {{ type = 'pivot', motor = 'A', per_turn = {per_turn:?} }}"
        ),
    )
}

/// Its back is 120 mm from a wall, and it stands 12 degrees askew.
fn rover(keys: &str, actions: &[&str]) -> Folder {
    robot(
        &format!(
            "motors = {{ l = {{ port = 'B', type = 'large' }}, r = {{ port = 'C', type = 'large' }} }}
            base = {{ left = 'l', right = 'r', wheel_mm = 56, track_mm = 120{keys} }}"
        ),
        "base.distance_mm",
        actions,
        "motors = { B = { type = 'large' }, C = { type = 'large' } }
        room.size = [3000, 2000]
        base = { type = 'differential', left = 'B', right = 'C', track = 120, per_turn = 175.93, size = [160, 140], start = [200, 500], heading = 12 }",
    )
}

#[track_caller]
fn passes(folder: &Folder, bricks: &[&[&str]], duration: f64, events: &[&str], expects: &[&str]) {
    scenario(folder, "run", duration, events, expects);
    for brick in bricks {
        sim(folder, brick, &[]).exits(0);
    }
}

#[test]
fn with_gears_angles_and_speeds_are_the_parts() {
    let keys = "gears = [[12, 20, 36], [12, 20]], reversed = true";
    let folder = arm(keys, -72.0, &["move_to = 90", "move_by = -30, speed = 40"]);
    let expects = [
        "eventually = 'spec.step = 1 & abs(arm.speed - 80) < 2'",
        "eventually = 'spec.step = 2 & abs(arm.speed + 40) < 2'",
        "finally = 'spec.done & abs(arm.position - 60) < 1 & spec.reading = 60'",
    ];
    passes(&folder, &EV3S, 3.0, &[], &expects);

    let folder = arm("gears = [36, 20]", 648.0, &["run = 900"]);
    edit(&folder, "robot.toml", "arm.angle", "arm.speed");
    let turns = "finally = 'abs(arm.speed - 900) < 10 & abs(spec.reading - 900) < 10'";
    passes(&folder, &[BUILT_IN, PYBRICKS], 1.0, &[], &[turns]);
}

/// Each step is 37.5 degrees of the motor. Rounded alone, twenty would be 10 too many.
#[test]
fn a_geared_turntable_does_not_drift() {
    let folder = arm("gears = [8, 20], speed = 200", 144.0, &["move_by = 15"; 20]);
    let ends = "finally = 'spec.step = 20 & abs(motor.A.position - 750) < 2'";
    passes(&folder, &[BUILT_IN, PYBRICKS], 8.0, &[], &[ends]);
}

#[test]
fn a_geared_base_drives_and_turns_as_far() {
    let folder = rover("", &["straight = 300", "turn = 90"]);
    for _ in 0..2 {
        edit(&folder, "robot.toml", "'large' }", "'large', gears = [20, 12] }");
    }
    edit(&folder, "world.toml", "175.93", "293.22");
    let ends = "finally = 'abs(base.travelled - 300) < 6 & abs(base.heading + 78) < 3 & abs(spec.reading - 300) < 4'";
    passes(&folder, &[BUILT_IN, PYBRICKS], 3.0, &[], &[ends]);
}

#[test]
fn an_absolute_arm_finds_its_angles_from_any_start_and_after_a_pulled_cable() {
    for (keys, per_turn, mark, start) in [
        ("absolute = true", 360.0, 0, 170),
        ("absolute = true, reversed = true", -360.0, 0, -120),
        ("absolute = 50, gears = [12, 36]", 120.0, 150, 55),
        ("absolute = -50, gears = [12, 36], reversed = true", -120.0, 150, -55),
    ] {
        let folder = arm(keys, per_turn, &["move_to = 30"]);
        edit(&folder, "robot.toml", "'large'", "'medium-angular'");
        edit(
            &folder,
            "robot.toml",
            "motors.arm",
            "hub = 'prime'\non_unplug = 'restart'\nmotors.arm",
        );
        edit(&folder, "world.toml", "'large'", &format!("'medium-angular', absolute = {mark}"));
        let events =
            ["at = 1.5, unplug = 'A', for = 0.5", "at = 1.8, push = { arm.position = 40 }"];
        let is_there = "'abs(arm.position - 30) < 2 & abs(spec.reading - 30) < 2'";
        let expects =
            [&format!("within = 1.4, finally = {is_there}")[..], &format!("finally = {is_there}")];
        scenario(&folder, "run", 4.0, &events, &expects);
        let text = folder.read("scenarios/run.toml");
        folder.write("scenarios/run.toml", format!("{text}start.arm.position = {start}"));
        for brick in HUBS {
            sim(&folder, brick, &[]).exits(0);
        }
    }
}

#[test]
fn a_motor_speeds_up_and_slows_down_at_its_acceleration() {
    for torque in ["", ", torque = 70"] {
        let action = format!("move_to = 300, speed = 150{torque}");
        let folder = arm("gears = [12, 36], acceleration = 150", 120.0, &[&action]);
        let expects = [
            "within = 0.5, finally = 'abs(arm.speed - 70) < 10'",
            "within = 1.3, finally = 'abs(arm.speed - 150) < 6'",
            "always = 'arm.position > 270 -> arm.speed < 90'",
            "always = 'arm.position < 303'",
            "within = 3.5, finally = 'spec.done & abs(arm.position - 300) < 2'",
        ];
        passes(&folder, if torque.is_empty() { &EV3S } else { &HUBS }, 3.6, &[], &expects);
    }
}

#[test]
fn a_pause_stops_a_ramped_motor_at_once_and_it_starts_gradually_again() {
    let folder = arm("acceleration = 400", 360.0, &["move_to = 700"]);
    let expects = [
        "within = 1.4, finally = 'abs(arm.speed) < 20'",
        "within = 2.0, finally = 'arm.speed > 120 & arm.speed < 220'",
        "finally = 'spec.done & abs(arm.position - 700) < 5'",
    ];
    passes(&folder, &EV3S[..3], 4.5, &["at = 1, press = 'left', for = 0.5"], &expects);
}

/// By itself, Pybricks takes 0.35 s or more.
#[test]
fn pybricks_is_told_of_an_acceleration_above_its_own() {
    let folder = arm("acceleration = 6000", 360.0, &["move_to = 500, speed = 700"]);
    let expects = [
        "within = 0.22, eventually = 'arm.speed > 650'",
        "always = 'arm.position < 512'",
        "finally = 'spec.done & abs(arm.position - 500) < 5'",
    ];
    passes(&folder, &[BUILT_IN, PYBRICKS, PYBRICKS_2, &["--pybricks=2"]], 1.5, &[], &expects);
}

#[test]
fn a_base_speeds_up_at_its_acceleration() {
    for (acceleration, time, duration) in [(200, 1.1, 3.7), (2000, 0.13, 2.3)] {
        let folder =
            rover(&format!(", acceleration = {acceleration}"), &["straight = 500, speed = 300"]);
        let expects = [
            &format!("within = {time}, finally = 'abs(base.speed - 220) < 45'")[..],
            "finally = 'spec.done & abs(base.travelled - 500) < 6'",
        ];
        passes(&folder, &EV3S[..3], duration, &[], &expects);
    }
}

#[test]
fn a_base_squares_up_against_a_wall_and_then_stops_pushing() {
    let expects = [
        "finally = 'spec.done & spec.stuck & motors.stopped & abs(base.heading) < 1 & abs(base.x - 80) < 2'",
    ];
    passes(&rover("", &["straight = -300, torque = 30"]), &EV3S, 2.5, &[], &expects);
    passes(
        &rover(", acceleration = 300", &["drive = -100, torque = 30"]),
        &HUBS,
        3.5,
        &[],
        &expects,
    );

    let folder = rover("", &["straight = -300, torque = 30", "straight = 200"]);
    let expects = [
        "from = 0.7, within = 0.7, always = 'motors.stopped & !spec.done'",
        "finally = 'spec.done & !spec.stuck & abs(base.heading) < 2 & abs(base.x - 280) < 5'",
    ];
    passes(&folder, &HUBS, 5.0, &["at = 0.3, press = 'left', for = 1.2"], &expects);
}

#[test]
fn a_gentle_move_that_meets_nothing_arrives() {
    let folder =
        rover("", &["straight = 200, torque = 60", "turn = -90, radius = 60, torque = 60"]);
    let expects = [
        "within = 1.5, eventually = 'spec.step = 2 & abs(base.travelled - 200) < 4'",
        "finally = 'spec.done & !spec.stuck & abs(base.heading - 102) < 3'",
    ];
    passes(&folder, &HUBS, 3.5, &[], &expects);
}

#[test]
fn what_a_mechanism_cannot_do_is_refused_by_name() {
    let refusal = |folder: Folder| folder.synth(&["build", "."]).exits(2).err;
    for (keys, action, cause) in [
        ("absolute = true", "move_to = 9", "the large motor has no absolute angle"),
        ("gears = 3", "move_to = 9", "`gears = [12, 36]`"),
        ("gears = []", "move_to = 9", "two wheels or more"),
        ("gears = [12, 0]", "move_to = 9", "from 1 to 1000"),
        ("gears = [[1, 40], [1, 40]]", "move_to = 9", "too extreme"),
        ("gears = [12, 36]", "run = -351", "at most 350 degrees"),
        ("gears = [12, 36], speed = 351", "move_to = 9", "at most 350 degrees"),
        ("gears = [1, 40]", "move_to = 25001", "from -25000 to 25000"),
        ("gears = [12, 36], acceleration = 5001", "move_to = 9", "from 17 to 5000"),
        ("speed = 0", "move_to = 9", "above 0"),
    ] {
        let message = refusal(arm(keys, 360.0, &[action]));
        assert!(message.contains(cause), "{keys}: {message}");
    }
    for (from, to, cause) in [
        ("'large' }", "'large', gears = [12, 20] }", "geared alike"),
        ("'large' }", "'large', acceleration = 500 }", "give it in `[base]`"),
        ("base = 'stop'", "base = 'stop', torque = 30", "`base` does not take this"),
        ("base = 'stop'", "drive = 50, torque = 30", "must not keep a motor turning"),
    ] {
        let folder = rover("", &["straight = 9"]);
        edit(&folder, "robot.toml", from, to);
        let message = refusal(folder);
        assert!(message.contains(cause), "{to}: {message}");
    }
}
