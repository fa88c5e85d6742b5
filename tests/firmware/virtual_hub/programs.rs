//! Every kind of program that we emit, on the virtual hub.

use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

use serde_json::Value;

use super::{ANY_MOTORS, on_the_hub, with_stubs};
use crate::common::{Folder, SYNTH, repo, run};
use crate::tools::{fixture, project, venv};

fn starters() -> Vec<PathBuf> {
    let mut robots =
        Vec::from_iter(repo("robots").read_dir().unwrap().map(|it| it.unwrap().path()));
    robots.retain(|path| path.is_dir());
    robots.sort();
    robots
}

/// Plays a robot's scenarios with the virtual hub as its brick, joined to their world. So each step is judged
/// as in any run of `synth sim`, and the scenario's expectations too. Gives the runs, which have all passed.
#[track_caller]
fn play(robot: &std::path::Path) -> Vec<Value> {
    let (folder, python, launcher) = (Folder::new(), venv("python"), fixture("hub_launcher.py"));
    folder.write(
        "bin/micropython",
        format!("#!/bin/sh\nexec '{}' '{launcher}' \"$@\"\n", python.display()),
    );
    std::fs::set_permissions(folder.path("bin/micropython"), PermissionsExt::from_mode(0o755))
        .unwrap();
    let mut sim = folder.command(SYNTH, &["sim", "--target=pybricks", "--json"]);
    sim.arg(robot).env("PATH", folder.path("bin")).env("ROBOT", robot);
    let runs = run(sim, "").json()["runs"].as_array().unwrap().clone();
    let failed = Vec::from_iter(
        runs.iter()
            .filter(|it| it["passed"] != true)
            .map(|it| format!("{}: {}\n{}", it["file"], it["violations"], it["events"])),
    );
    assert!(failed.is_empty(), "{}", failed.join("\n"));
    runs
}

#[test]
#[ignore = "needs SYNTH_VIRTUAL_HUB"]
fn every_scenario_of_every_starter_passes() {
    for robot in starters() {
        let runs = play(&robot);
        let steps: u64 = runs.iter().map(|it| it["steps"].as_u64().unwrap()).sum();
        println!("{}: {} scenarios, {steps} steps", robot.display(), runs.len());
        assert!(steps >= 200, "it hardly ran");
    }
}

#[test]
#[ignore = "needs SYNTH_VIRTUAL_HUB"]
fn the_probe_of_every_starter_finds_its_motors_and_shows_its_inputs() {
    for robot in starters() {
        let (folder, robot) = (Folder::new(), robot.to_str().unwrap());
        folder
            .synth(&["flash", robot, "--target=pybricks", "--probe", "--dry-run", "--out=."])
            .exits(0);
        // Only the probe asks which side of a hub is up.
        let probe =
            format!("AT_REST['up'] = 'Side.TOP'\n{}", folder.read("probe/pybricks/main.py"));
        let out = on_the_hub(&folder, &with_stubs(&probe, &ANY_MOTORS, 3000));
        for line in ["# port A: motor\n", "# a tick takes ", " reads ", "# outcome: stopped\n"] {
            assert!(out.contains(line), "{robot}: {out}");
        }
    }
}

/// Here the program prints through Pybricks itself, and its own instructions take time.
#[test]
#[ignore = "needs SYNTH_VIRTUAL_HUB"]
fn a_trace_from_the_hub_replays() {
    let robot = slider("");
    robot.write(
        "robot.toml",
        robot.read("robot.toml").replace("'button.up'", "'timer_ms', above = 100"),
    );
    robot.synth(&["build", ".", "--target=pybricks"]).exits(0);
    let trace =
        on_the_hub(&robot, &with_stubs(&robot.read("build/pybricks/main.py"), &ANY_MOTORS, 3000));
    assert!(
        trace.contains("arrived=true demand=false -> move=HOME\n") && trace.contains("move=OUT"),
        "{trace}"
    );
    robot.write("run.trace", &trace);
    let replayed = robot.synth(&["sim", ".", "--replay", "run.trace", "--json"]).exits(0).json();
    assert!(replayed["runs"][0]["steps"].as_u64() > Some(140), "{replayed}");
}

/// A motor that goes out and comes home when `up` is pressed. It has no answer to `left`.
fn slider(settings: &str) -> Folder {
    let spec = "env boolean asked; env boolean arrived; env boolean demand; sys {HOME, OUT} move;
        asm arrives: GF arrived;
        asm agreeable: alw !demand;
        gar ini move = HOME;
        gar G move = HOME -> (next(move) = OUT <-> next(asked));
        gar G move = OUT -> (next(move) = HOME <-> next(arrived));
        gar alw !demand;
        gar GF move = HOME;";
    let toml = "motors.winch = { port = 'A', type = 'large' }
        inputs.asked = { read = 'button.up' }
        inputs.arrived = { read = 'winch.done' }
        inputs.demand = { read = 'button.left' }
        [outputs.move]
        safe = 'HOME'
        when.HOME = { motor = 'winch', move_to = 0, speed = 400 }
        when.OUT = { motor = 'winch', move_to = 360, speed = 400 }";
    project(spec, &format!("version = 1\n{settings}\n{toml}"))
}

/// Plays one scenario of 9 s, in which `up` is pressed at first.
#[track_caller]
fn passes(robot: &Folder, events: &str, expects: &str) {
    let scenario = format!(
        "version = 1\nduration = 9\nevent = [{{ at = 0.1, press = 'up' }}, {events}]\nexpect = [{expects}]"
    );
    robot.write("scenarios/one.toml", scenario);
    play(&robot.path(""));
}

#[test]
#[ignore = "needs SYNTH_VIRTUAL_HUB"]
fn a_robot_restarts_after_a_pulled_cable_and_after_a_broken_assumption() {
    let again = "{ says = 'restarted' }, { from = 4, eventually = 'motorA.angle > 350' }";
    let events =
        |trouble| format!("{{ at = 0.5, {trouble}, for = 1 }}, {{ at = 4, press = 'up' }}");
    passes(&slider("on_unplug = 'restart'"), &events("unplug = 'A'"), again);
    let expects = format!("{again}, {{ broken = 'agreeable' }}");
    passes(&slider("on_violation = 'restart'"), &events("press = 'left'"), &expects);
}

#[test]
#[ignore = "needs SYNTH_VIRTUAL_HUB"]
fn a_robot_recovers_from_a_refusal_and_from_a_deadline_and_does_not_push_meanwhile() {
    let robot = slider("on_violation = 'recover'\nassumptions.arrives.deadline_ms = 1500");
    let goes_on =
        "{ eventually = 'program.paused', then = ['!program.paused', 'motorA.angle > 350'] }";
    passes(&robot, "{ at = 0.5, press = 'left', for = 2 }", goes_on);
    // A motor that still pushed would jump ahead once it is free.
    let rests = "{ from = 1.7, within = 1.8, always = 'motorA.angle < 3' }";
    passes(&robot, "{ at = 0, stall = 'A', for = 2.5 }", &format!("{goes_on}, {rests}"));
}

/// A drive base that does `action` for ever.
fn base(action: &str) -> Folder {
    let toml = "version = 1
        motors.left = { port = 'B', type = 'large' }
        motors.right = { port = 'C', type = 'large' }
        base = { left = 'left', right = 'right', wheel_mm = 56, track_mm = 120 }
        [outputs.go]
        safe = false
        when.false = { base = 'stop' }";
    project("sys boolean go; gar alw go;", &format!("{toml}\nwhen.true = {{ {action} }}"))
}

/// The left wheel is asked for 947 degrees a second. With friction it cannot even reach Pybricks' 800.
#[test]
#[ignore = "needs SYNTH_VIRTUAL_HUB"]
fn a_drive_base_is_steady_when_a_wheel_cannot_keep_up() {
    let robot = base("drive = 400, steer = 60");
    for (friction, speed) in [(0.0, 800), (0.4, 630)] {
        let motor = format!("{{ type = 'large', friction = {friction} }}");
        robot.write("world.toml", format!("version = 1\nmotors = {{ B = {motor}, C = {motor} }}"));
        passes(&robot, "", &format!("{{ from = 2, always = 'abs(motorB.speed - {speed}) < 70' }}"));
    }
}

/// docs/emulation.md gives these bounds.
#[test]
#[ignore = "needs SYNTH_VIRTUAL_HUB"]
fn the_wheels_stay_in_step_when_one_drags_or_is_held() {
    let robot = base("drive = 200");
    let motors = "motors = { B = { type = 'large', friction = 0.25 }, C = { type = 'large' } }";
    robot.write("world.toml", format!("version = 1\n{motors}"));
    let apart = "abs(motorB.angle - motorC.angle)";
    let expects = format!(
        "{{ within = 5, always = '{apart} < 20' }}, {{ always = '{apart} < 60' }}, {{ finally = '{apart} < 5' }}"
    );
    passes(&robot, "{ at = 5, stall = 'B', for = 2 }", &expects);
}
