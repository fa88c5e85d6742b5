//! What `sim` and `verify` say of tasks, and of the devices that those name in place.

use serde_json::json;

use crate::common::{self, Folder, SYNTH};
use crate::rig::{BUILT_IN, copy_of, edit, scenario, sim, store_controller, violation};

const START: &str = "at = 0.1, press = 'center'";
const RETREAT: &str = "`straight(-mm)` on line 4, in `retreat(100)` on line 8";

fn porter() -> Folder {
    copy_of("tests/sim/fixtures/porter")
}

/// The porter's devices, with another specification.
fn porter_with(text: &str) -> Folder {
    let folder = porter();
    folder.write("porter.spectra", format!("import \"synth:wiring\"\n{text}"));
    folder
}

#[test]
fn conditions_name_places_readings_and_actions_and_the_trace_follows_the_task() {
    let folder = porter();
    let events = [
        START,
        "when = 'spec.retreat', after = 0.2, press = 'up'",
        "when = 'spec.base = drive(100)', after = 0.2, set = { sensor1.pressed = true }, for = 0.1",
    ];
    let expects = [
        "eventually = 'spec.lifting & spec.fetch & spec.fork = move_to(90, speed: 300)', \
         then = ['spec.retreat & !spec.lifting', 'spec.base.paused', '!spec.fetch']",
        "always = 'spec.retreat -> spec.base = straight(-100)'",
        "never = 'spec.sonar.distance_mm < 200 | spec.eye.color = red'",
    ];
    scenario(&folder, "a", 28.0, &events, &expects);
    // It stands still in `wait 11 s`, and then for as long when it is done, with `meets` false.
    let ran = sim(&folder, BUILT_IN, &["--deny-warnings", "--trace", "run.trace"]).exits(0);
    let reached = "statements   5 of 6 reached; not `tone(440, ms: 100)` on line 11\n";
    assert!(ran.out.contains(reached), "{}", ran.out);
    assert!(!ran.out.contains("wiring_") && !ran.out.contains("waiting"), "{}", ran.out);

    let trace = folder.read("run.trace");
    let comments = Vec::from_iter(trace.lines().filter_map(|it| it.strip_prefix("# `fetch` ")));
    let (runs, held) = (format!("is at {RETREAT}"), format!("is held at {RETREAT}"));
    let expected = [
        "is at `fork.move_to(90, speed: 300)` on line 7",
        &runs,
        &held,
        &runs,
        &runs,
        "is at `wait 11 s` on line 9",
        "is at `drive(100) until bumper.pressed` on line 10",
        "has ended",
    ];
    assert_eq!(comments, expected);
    let replayed = sim(&folder, BUILT_IN, &["--replay", "run.trace", "--json"]).exits(0).json();
    let wait = json!({ "file": "./porter.spectra", "line": 9, "text": "wait 11 s", "steps": 550, "held": 0 });
    assert_eq!(replayed["runs"][0]["statements"][3], wait);
}

#[test]
fn a_comparison_that_the_specification_lacks_is_refused_with_those_that_it_has() {
    let folder = porter();
    scenario(&folder, "a", 1.0, &[], &["never = 'spec.sonar.distance_mm < 300'"]);
    let ran = sim(&folder, BUILT_IN, &[]).exits(2);
    assert!(ran.err.contains("knows only `spec.sonar.distance_mm<200`"), "{}", ran.err);
}

#[test]
fn a_blocked_move_is_named_in_its_warning_and_at_its_deadline() {
    let folder = porter();
    scenario(&folder, "a", 8.0, &[START, "at = 0, stall = 'B'", "at = 0, stall = 'C'"], &[]);
    let ran = sim(&folder, BUILT_IN, &[]).exits(0);
    assert!(
        ran.err.contains("porter.spectra:4:20") && ran.err.contains("`fetch` waited here"),
        "{}",
        ran.err
    );
    assert!(
        !ran.err.contains("synth:wiring") && ran.err.matches("warning").count() == 1,
        "{}",
        ran.err
    );

    let deadline = "assumptions.wiring_base_done_rises.deadline_ms = 2000";
    folder.write("robot.toml", folder.read("robot.toml") + deadline);
    let missed = violation(sim(&folder, BUILT_IN, &["--json"]));
    assert_eq!((&missed["file"], &missed["line"]), (&json!("./porter.spectra"), &json!(4)));
    let notes = &missed["notes"];
    assert_eq!(notes.as_array().unwrap().last().unwrap(), &format!("`fetch` is at {RETREAT}"));
    assert!(!notes.to_string().contains("robot.toml:0"), "{notes}");
}

#[test]
fn a_long_pause_is_blamed_on_its_own_assumption_alone() {
    let folder = porter();
    scenario(&folder, "a", 12.0, &[START, "at = 1, press = 'up', for = 20"], &[]);
    // Whoever holds a button means the robot to wait.
    sim(&folder, BUILT_IN, &["--deny-warnings"]).exits(0);

    edit(&folder, "porter.spectra", "button.up", "bumper.pressed");
    scenario(&folder, "a", 12.0, &[START, "at = 1, set = { sensor1.pressed = true }"], &[]);
    let err = sim(&folder, BUILT_IN, &[]).exits(0).err;
    assert!(err.contains("`leaves` has waited") && err.contains("`fetch` was held here"), "{err}");
    assert_eq!(err.matches("warning").count(), 1, "{err}");
}

#[test]
fn a_grip_that_outlasts_its_statement_is_no_stall_and_goals_may_be_met_in_turn() {
    let folder = porter_with(
        "task t when button.center { fork.run(200, torque: 30); wait button.up; wait !button.up; }
        asm taps: GF button.up & GF !button.up;",
    );
    scenario(&folder, "a", 9.0, &[START, "at = 0.5, stall = 'A'", "at = 8, press = 'up'"], &[]);
    let out = sim(&folder, BUILT_IN, &["--deny-warnings"]).exits(0).out;
    assert!(out.contains("assumptions  1 of 1 exercised"), "{out}");
}

#[test]
fn a_failed_expectation_says_where_the_task_is_and_no_entry_is_made_up() {
    // The two actions could be swapped to pass this, but robot.toml does not have them.
    let folder = porter_with(
        "task wave { fork.move_to(90, speed: 300); fork.move_to(-90, speed: 300); wait 9 s; }",
    );
    scenario(&folder, "a", 2.0, &[], &["finally = 'motor.A.position > 80'"]);
    scenario(
        &folder,
        "b",
        2.0,
        &[],
        &[
            "eventually = 'spec.fork = move_to(90, speed: 300)'",
            "never = 'motor.A.position < -80 & time > 1.9'",
        ],
    );
    let out = sim(&folder, BUILT_IN, &[]).exits(1).out;
    assert!(out.contains("`wave` is at `wait 9 s` on line 2") && !out.contains("timer"), "{out}");
    assert!(out.contains("every scenario passes if `fork` has `reversed = true`"), "{out}");

    edit(&folder, "scenarios/a.toml", "motor.A.position > 80", "motor.A.position > 40");
    edit(&folder, "porter.spectra", "-90", "-30");
    let out = sim(&folder, BUILT_IN, &[]).exits(1).out;
    assert!(!out.contains("Check robot.toml"), "{out}");
}

#[test]
fn a_task_may_go_to_and_fro_unless_a_flickering_reading_makes_it() {
    let folder = porter_with(
        "task wag { repeat { fork.move_to(20, speed: 300); fork.move_to(0, speed: 300); } }",
    );
    scenario(&folder, "a", 5.0, &[], &[]);
    sim(&folder, BUILT_IN, &["--deny-warnings"]).exits(0);

    let folder =
        porter_with("task t { whenever button.up { fork.run(60); } else { fork.run(-60); } }");
    let presses =
        Vec::from_iter((1..14).map(|it| format!("at = {}, press = 'up'", f64::from(it) * 0.4)));
    scenario(&folder, "a", 5.5, &Vec::from_iter(presses.iter().map(String::as_str)), &[]);
    let err = sim(&folder, BUILT_IN, &["--deny-warnings"]).exits(1).err;
    assert!(err.contains("`button.up` changes") && err.contains("(debounce_ms: 200)"), "{err}");
}

#[test]
fn stepping_by_hand_takes_readings_as_written_and_shows_the_statement() {
    let folder = porter();
    let typed = "button.center = true, sonar.distance_mm < 200 = true, eye.color = red = true\n\
        button.center=false\nfork.done=true\nwhy base\nbutton.up=true\neye.color=red\n";
    let ran = common::run(folder.command(SYNTH, &["sim", ".", "--interactive"]), typed).exits(0);
    assert!(!ran.out.contains("not taken") && !ran.out.contains("timer="), "{}", ran.out);
    for line in [
        format!("base=straight(-100), since `fetch` is at {RETREAT}\n"),
        format!("   `fetch` is held at {RETREAT}\n"),
    ] {
        assert!(ran.out.contains(&line), "{}", ran.out);
    }
    assert!(ran.err.contains("write `eye.color=red=true`"), "{}", ran.err);
}

#[test]
fn a_refutation_and_its_replay_say_where_the_task_was() {
    let text = "env boolean top;\nsys {STOP, UP} motor;\ntask lift {\n  motor = UP until top;\n}\nasm GF top;";
    let folder = Folder::with_spec(text);
    store_controller(
        &folder,
        &text.replace("until top", "until !top").replace("GF top", "GF !top"),
    );
    let ran = folder.synth(&["verify", ".", "--controller", "other.json", "--trace", "run.trace"]);
    let (ran, there) = (ran.exits(1), "`lift` is at `motor = UP until top` on line 4");
    assert!(ran.out.contains(&format!("# {there}\n")), "{}", ran.out);
    assert!(ran.err.contains("`lift` is here before the last step"), "{}", ran.err);
    let notes =
        violation(sim(&folder, BUILT_IN, &["--replay", "run.trace", "--json"]))["notes"].take();
    assert_eq!(notes.as_array().unwrap().last().unwrap(), &format!("before this step, {there}"));
}

#[test]
fn generated_code_and_exports_spell_out_the_names_in_place() {
    let folder = porter();
    for target in ["c", "rust", "python"] {
        sim(&folder, &["--target", target], &["--steps", "200"]).exits(0);
    }
    folder.synth(&["build", ".", "--target=c", "--target=rust", "--target=python"]).exits(0);
    let strict = [
        (
            "cc",
            &[
                "-std=c99",
                "-Wall",
                "-Wextra",
                "-pedantic",
                "-Werror",
                "-fsyntax-only",
                "build/c/controller.c",
            ][..],
        ),
        (
            "rustc",
            &["--crate-type=lib", "--emit=metadata", "-Dwarnings", "build/rust/controller.rs"],
        ),
    ];
    for (compiler, args) in strict {
        common::run(folder.command(compiler, args), "").exits(0);
    }
    let export = |format| folder.synth(&["export", ".", "--format", format]).exits(0).out;
    for (text, name) in [
        (folder.read("build/c/controller.h"), "sys_base_straight_minus_100_again"),
        (folder.read("build/rust/controller.rs"), "pub eye_color_is_red: bool"),
        (folder.read("build/python/controller.py"), "timer_reached_11s"),
        (export("smv"), "in_sonar_distance_mm_below_200 "),
        (export("slugsin"), "\nsonar_distance_mm_below_200\n"),
    ] {
        assert!(text.contains(name), "{name}");
    }
    folder.write("other.slugsin", export("slugsin"));
    folder.synth(&["check", "other.slugsin"]).exits(0);
}
