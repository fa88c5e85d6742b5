//! After a broken assumption the program recovers, pauses or halts, as `robot.toml` says.

use crate::common::Folder;
use crate::rig::{ARM, BUILT_IN, PYBRICKS, scenario, sim};

/// The controller can recover from `calm`, and never from `clear`.
const SPEC: &str = "env boolean go;
env boolean shaken;
env boolean blocked;
env boolean done;
env boolean waited;
sys boolean out;
asm calm: alw !shaken;
asm clear: alw !blocked;
asm arrives: alwEv done;
gar remembers: alw next(out) <-> out | next(go);
gar starts: ini !out;
gar keepsClear: alw !blocked;
gar rests: alwEv done | waited;
";

const WIRING: &str = r#"
motors.arm = { port = "A", type = "large" }
inputs.go = { read = "button.center" }
inputs.shaken = { read = "button.up" }
inputs.blocked = { read = "button.down" }
inputs.done = { read = "arm.done" }
inputs.waited = { read = "timer_ms", while = { out = true }, above = 1000 }
outputs.out = { safe = false, when.true = { motor = "arm", move_by = 360, speed = 400 }, when.false = [] }
"#;

const GO: &str = "at = 0.1, press = 'center'";
const SHAKE: &str = "at = 0.4, press = 'up'";
const BLOCK: &str = "at = 0.4, press = 'down', for = 1";
const STALL: &str = "at = 0.4, stall = 'A'";
const ARRIVES: &str = "finally = 'program.running & spec.done & abs(motor.A.position - 360) < 3'";
const HALTS: &str = "finally = '!program.running & !motor.A.driven & motor.A.position < 250'";

fn robot(settings: &str) -> Folder {
    let folder = Folder::with_spec(SPEC);
    folder.write("robot.toml", format!("version = 1\n{settings}\n{WIRING}"));
    folder
}

/// Every scenario passes, and the program says the same on each brick. Gives what it says.
#[track_caller]
fn passes(robot: &Folder, bricks: &[&[&str]]) -> Vec<String> {
    let said = bricks.iter().map(|brick| {
        let out = sim(robot, brick, &["--scenario", "scenarios", "--json"]).exits(0).json();
        let runs = out["runs"].as_array().expect("a list").iter();
        let marks = runs.flat_map(|run| run["events"].as_array().expect("a list"));
        let messages = marks.filter(|mark| mark["kind"] == "message");
        Vec::from_iter(messages.map(|mark| mark["text"].as_str().expect("a text").to_owned()))
    });
    said.reduce(|first, next| {
        assert_eq!(first, next);
        first
    })
    .expect("a brick")
}

const ALL: &[&[&str]] =
    if cfg!(target_os = "linux") { &[BUILT_IN, PYBRICKS, ARM] } else { &[BUILT_IN, PYBRICKS] };

#[test]
fn it_recovers_where_it_can_pauses_where_it_cannot_and_waits_out_a_deadline() {
    let robot = robot("on_violation = 'recover'\nassumptions.arrives.deadline_ms = 1500");
    scenario(&robot, "1", 1.6, &[GO, SHAKE, "at = 0.8, press = 'up'"], &[ARRIVES]);
    // The pause counts neither for the timer nor for the deadline.
    let still = "always = 'motors.stopped & motor.A.position < 200', from = 1.1, within = 0.25";
    let timed = ["never = 'spec.waited', within = 2", "eventually = 'spec.waited', within = 2.2"];
    scenario(&robot, "2", 2.7, &[GO, BLOCK], &[still, timed[0], timed[1], ARRIVES]);
    let held = "always = 'program.running & !motor.A.driven', from = 1.7";
    scenario(&robot, "3", 2.0, &[GO, STALL], &[held, "broken = 'arrives', from = 1.55"]);
    assert_eq!(
        passes(&robot, ALL),
        [
            "recovered: the assumption calm (line 7) is broken",
            "recovered: the assumption calm (line 7) is broken",
            "paused: the assumption clear (line 8) is broken",
            "resumed",
            "paused: the assumption arrives (line 9) is broken: it has not held for 1500 ms",
        ]
    );
}

#[test]
fn a_deadline_stops_a_motor_that_is_blocked() {
    let robot = robot("assumptions.arrives.deadline_ms = 1500");
    scenario(&robot, "1", 2.0, &[GO], &[ARRIVES]);
    let driven = "always = 'motor.A.driven', from = 0.2, within = 1.35";
    scenario(&robot, "2", 2.0, &[GO, STALL], &[driven, "broken = 'arrives'", HALTS]);
    let stopped = "stopped: the assumption arrives (line 9) is broken: it has not held for 1500 ms";
    assert_eq!(passes(&robot, ALL), [stopped, "outcome: violation"]);
}

#[test]
fn a_deadline_counts_only_while_its_outputs_match() {
    let robot = robot("assumptions.arrives = { deadline_ms = 500, while = { out = false } }");
    scenario(&robot, "1", 2.0, &[GO, STALL], &["finally = 'program.running & motor.A.driven'"]);
    assert!(passes(&robot, &[BUILT_IN]).is_empty());
}

#[test]
fn single_assumptions_are_fatal_or_tolerated() {
    let halts = |settings: &str, event, name: &str| {
        let robot = robot(settings);
        scenario(&robot, "1", 1.5, &[GO, event], &[&format!("broken = '{name}'"), HALTS]);
        assert!(
            passes(&robot, &[BUILT_IN])[0].starts_with(&format!("stopped: the assumption {name}"))
        );
    };
    halts("on_violation = 'recover'\nassumptions.calm.fatal = true", SHAKE, "calm");
    halts("on_violation = 'restart'\nassumptions.calm.fatal = true", SHAKE, "calm");
    halts("assumptions.calm.tolerated = true", BLOCK, "clear");

    let robot = robot("assumptions.calm.tolerated = true");
    scenario(&robot, "1", 1.6, &[GO, SHAKE], &[ARRIVES]);
    assert_eq!(passes(&robot, &[BUILT_IN]), ["recovered: the assumption calm (line 7) is broken"]);
}
