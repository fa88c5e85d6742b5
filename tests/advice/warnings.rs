//! A robot that does what it should gets no warning, and one that is stuck gets advice that works.

use serde_json::{Value, json};

use crate::common::Folder;
use crate::{apply, diagnostics};

/// After a wait of 12 s, a flag is waved for as long as the program runs.
fn flag(assumptions: &str, events: &str) -> Folder {
    let folder = Folder::with_spec(
        "import \"synth:wiring\"
        env boolean due; env boolean done; sys {REST, LEFT, RIGHT} flag;
        gar ini flag = REST;
        gar G flag = REST -> next(flag) != RIGHT & (next(flag) = LEFT <-> next(due));
        gar G flag != REST -> next(flag) != REST & (next(flag) != flag <-> next(done));",
    );
    let robot = "version = 1
motors.pole = { port = 'A', type = 'large' }
inputs.due = { read = 'timer_ms', while = { flag = 'REST' }, above = 12000 }
inputs.done = { read = 'pole.done' }
[outputs.flag]
safe = 'REST'
when.REST = []
when.LEFT = { motor = 'pole', move_by = -25, speed = 100 }
when.RIGHT = { motor = 'pole', move_by = 25, speed = 100 }";
    folder.write("robot.toml", format!("{robot}\n[assumptions]\n{assumptions}\n"));
    folder.write("scenarios/day.toml", format!("version = 1\nduration = 20\nevent = [{events}]\n"));
    folder
}

const BUILD: [&str; 5] = ["build", ".", "--target", "pybricks", "--json"];
const CLEAN: [&str; 3] = ["sim", ".", "--deny-warnings"];

#[test]
fn counting_is_no_hold_up_and_moves_that_follow_each_other_are_no_shaking() {
    let ran = flag("", "").synth(&CLEAN).exits(0);
    assert!(!ran.out.contains("waiting"), "{ran:?}");
}

#[test]
fn waiting_for_a_button_is_no_hold_up() {
    let folder = flag("", "");
    folder.write(
        "spec.spectra",
        "import \"synth:wiring\" asm GF button.up; task job { wait button.up; pole.move_to(90); }",
    );
    folder.write("robot.toml", "version = 1\nmotors.pole = { port = 'A', type = 'large' }");
    folder.synth(&CLEAN).exits(0);
}

#[test]
fn build_refuses_a_deadline_that_a_timer_or_a_move_cannot_meet() {
    for (entry, cause) in [
        ("wiring_due_fires = { deadline_ms = 5000 }", "the timer of `due` takes 12001 ms"),
        ("wiring_done_rises = { deadline_ms = 200 }", "takes 250 ms"),
    ] {
        let folder = flag(entry, "");
        let ran = folder.synth(&BUILD).exits(2);
        assert!(ran.err.contains(cause) && !folder.path("build").exists(), "{ran:?}");
        assert!(folder.synth(&["sim", "."]).exits(1).err.contains(cause));
        apply(&folder, &diagnostics(&ran)[0]["fix"]);
        folder.synth(&BUILD).exits(0);
        folder.synth(&CLEAN).exits(0);
    }
}

#[test]
fn a_deadline_of_the_users_own_assumption_is_judged_by_what_that_waits_for() {
    for (condition, status) in [("flag = REST -> due", 2), ("flag = LEFT -> done", 0)] {
        let folder = flag("mine = { deadline_ms = 3000 }", "");
        folder.write(
            "spec.spectra",
            format!("{}\nasm mine: GF {condition};", folder.read("spec.spectra")),
        );
        folder.synth(&BUILD).exits(status);
    }
}

#[test]
fn a_held_motor_is_called_stalled_and_following_the_advice_ends_the_warning() {
    let folder = flag("", "{ at = 12.1, stall = 'A' }");
    let found = diagnostics(&folder.synth(&["sim", ".", "--json"]).exits(0));
    let messages = Vec::from_iter(found.iter().filter_map(|it| it["message"].as_str()));
    assert!(matches!(messages[..], [only] if only.contains("stalled")), "{messages:?}");
    apply(&folder, &found[0]["fix"]);
    assert!(folder.synth(&CLEAN).exits(0).out.contains("paused for `wiring_done_rises`"));
}

#[test]
fn a_stuck_robot_is_not_told_to_invert_done() {
    let folder = flag(
        "wiring_done_rises = { deadline_ms = 1000, tolerated = true }",
        "{ at = 12.1, stall = 'A' }",
    );
    let expectation = "expect = [{ eventually = 'spec.flag = RIGHT' }]";
    folder.write("scenarios/day.toml", folder.read("scenarios/day.toml") + expectation);
    let result = folder.synth(&["sim", ".", "--json"]).exits(1).json();
    assert_eq!((&result["rewirings"], &result["fix"]), (&json!([]), &Value::Null));
}

#[test]
fn the_task_that_the_help_for_a_branching_sequence_shows_runs_more_than_once() {
    let head = "env boolean start; env boolean c; env boolean done; sys {REST, A, B} x; asm GF start; asm GF done;";
    let folder = Folder::with_spec(&format!(
        "{head} gar when start do if c then x = A until done else x = B until done;"
    ));
    let error = diagnostics(&folder.synth(&["check", ".", "--json"])).remove(0);
    let task =
        error["help"].as_str().and_then(|it| it.split('`').find(|it| it.starts_with("task")));
    folder.write("spec.spectra", format!("{head} {}", task.expect("a task")));
    let result =
        folder.synth(&["sim", ".", "--steps", "200", "--json", "--deny-warnings"]).exits(0).json();
    let statements = result["runs"][0]["statements"].as_array().expect("a list");
    let moves =
        statements.iter().filter(|it| it["text"].as_str().is_some_and(|it| it.starts_with("x = ")));
    assert_eq!(moves.filter(|it| it["steps"].as_u64() > Some(10)).count(), 2, "{statements:?}");
}

/// A task that raises a pole, in a world in which that cannot go below its start.
fn pole(settings: &str, motor: &str) -> Folder {
    let folder =
        Folder::with_spec("import \"synth:wiring\" task job { pole.move_to(90, speed: 100); }");
    folder.write(
        "robot.toml",
        format!("version = 1\n{settings}\nmotors.pole = {{ port = 'A', type = 'large'{motor} }}"),
    );
    folder.write("world.toml", "version = 1\nmotors.A.type = 'large'\njoints.arm = { motor = 'A', per_turn = 360, stops = [-5, 120] }");
    folder.write(
        "scenarios/up.toml",
        "version = 1\nduration = 8\n[[expect]]\nfinally = 'arm.position > 85'",
    );
    folder
}

#[test]
fn a_move_to_an_angle_takes_its_time_too() {
    let folder = pole("assumptions.wiring_pole_done_rises.deadline_ms = 500", "");
    let ran = folder.synth(&BUILD).exits(2);
    assert!(ran.err.contains("a move of `pole` takes 900 ms"), "{ran:?}");
    apply(&folder, &diagnostics(&ran)[0]["fix"]);
    folder.synth(&CLEAN).exits(0);
}

#[test]
fn a_scenario_that_fails_by_a_slip_is_not_told_to_expect_the_stall() {
    let result = pole("", ", reversed = true").synth(&["sim", ".", "--json"]).exits(1).json();
    assert_eq!(result["rewirings"], json!(["`pole` has `reversed = false`"]));
    assert_eq!(result["warnings"][0].get("fix"), Some(&Value::Null));
}
