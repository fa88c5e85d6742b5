//! Explanations and warnings speak of a task's statements.

use serde_json::Value;

use crate::common::{Folder, run};
use crate::suggestions::applied;

const WIRING: &str = r#"version = 1
motors.left = { port = "B", type = "large" }
motors.right = { port = "C", type = "large" }
motors.arm = { port = "A", type = "medium" }
sensors.bumper = { port = 1, type = "touch" }
sensors.eye = { port = 3, type = "color" }
sensors.sonar = { port = 4, type = "ultrasonic" }
base = { left = "left", right = "right", wheel_mm = 56, track_mm = 120 }
"#;

const AT_THE_EDGE: &str = "\
import \"synth:wiring\"
part charge(speed) { drive(speed); }
task fight {
  wait 1 s;
  whenever sonar.distance_mm < 600 { charge(300); } else { steer(90); }
}
gar staysIn: alw eye.reflection > 40 -> !base.forward;
";

const COUNTS: &str = "\
env boolean lap;
aux Int(0..2) laps;
task count when lap {
  laps = laps + 1;
}
";

/// With a `robot.toml` if it imports the wiring.
fn project(text: &str) -> Folder {
    let folder = Folder::with_spec(text);
    if text.contains("synth:wiring") {
        folder.write("robot.toml", WIRING);
    }
    folder
}

fn robot(text: &str) -> String {
    format!("import \"synth:wiring\"\n{text}\n")
}

fn texts(list: &Value, field: &str) -> Vec<String> {
    list.as_array().unwrap().iter().map(|it| it[field].as_str().unwrap().to_owned()).collect()
}

/// The changes of the first cure, and the places that it is for. With it, `build` has no warning.
#[track_caller]
fn cure(text: &str) -> (Vec<String>, Vec<String>) {
    let report = project(text).synth(&["explain", ".", "--json"]).exits(1).json();
    let [cure, ..] = &report["suggestions"].as_array().unwrap()[..] else { panic!("{report:#}") };
    let cured = project(&applied(text, cure));
    cured.synth(&["build", ".", "--target", "c", "--deny-warnings"]).exits(0);
    (texts(&cure["changes"], "text"), texts(&report["waits"], "text"))
}

/// The messages of `check`, which `explain` has too.
#[track_caller]
fn warnings(text: &str) -> Vec<String> {
    let folder = project(text);
    let checked =
        texts(&folder.synth(&["check", ".", "--json"]).exits(0).json()["warnings"], "message");
    let explained = folder.synth(&["explain", ".", "--json"]).exits(0).json();
    assert_eq!(texts(&explained["findings"], "message"), checked);
    checked
}

#[test]
fn the_play_marks_the_statement_that_is_held_beside_the_rule() {
    let folder = project(AT_THE_EDGE);
    let out = folder.synth(&["explain", "."]).exits(1).out;
    let held = "`fight` is held at `drive(speed)` on line 2, in `charge(300)` on line 5";
    for part in
        [held, "^^^^ `fight` is held here", "in this call", "--- to keep this", "forgotten a case"]
    {
        assert!(out.contains(part), "{part}\n{out}");
    }
    assert!(out.contains("asm GF !(eye.reflection > 40);"), "{out}");
    let report = folder.synth(&["explain", ".", "--json"]).exits(1).json();
    let [last] = &report["play"]["statements"].as_array().unwrap()[..] else {
        panic!("{report:#}")
    };
    assert_eq!(
        (&last["line"], &last["held"], &last["calls"][0]["line"]),
        (&2.into(), &true.into(), &5.into())
    );
    assert_eq!(report["play"]["steps"][0]["tasks"][0]["text"], "wait 1 s");
    for inner in ["timer", "paused", ".done", "#", "wiring_"] {
        assert!(!out.contains(inner) && !report.to_string().contains(inner), "{inner}\n{out}");
    }
}

#[test]
fn the_player_holds_a_task_back_or_lets_it_run() {
    let folder =
        project(&robot("task go {\n  straight(500);\n}\ngar alw bumper.pressed -> !base.moving;"));
    let answers = "go=9\ntimer=true\ngo=held\ngo=running\ngo=running\ngo=running\ngo=running\n";
    let out = run(folder.command(crate::common::SYNTH, &["explain", ".", "--play"]), answers)
        .exits(1)
        .out;
    let game = out.split_once("Your turn").unwrap().1;
    for part in [
        "keeps line 5",
        "no statement on line 9",
        "`timer` is no output",
        "`go` is held at `straight(500)`",
    ] {
        assert!(game.contains(part), "{part}\n{game}");
    }
}

#[test]
fn a_value_beyond_the_range_is_shown_at_its_assignment() {
    for rule in ["", "sys boolean lamp; gar alw lamp <-> laps = 2;"] {
        let out = project(&format!("{COUNTS}{rule}")).synth(&["explain", "."]).exits(1).out;
        assert!(out.contains("^^^^ this would take `laps` out of its range, 0..2"), "{out}");
        assert!(!out.contains("asm alw !lap;") && !out.contains("Delete `count`"), "{out}");
    }
}

#[test]
fn each_wait_and_pause_gets_its_assumption_in_one_cure() {
    let (assumptions, places) = cure(&robot(
        "define person := sonar.distance_mm < 200;
         part seek(color) { drive(100) until eye.color = color; }
         task tour {
           until button.up { seek(red); straight(100); seek(blue); }
           wait bumper.pressed & 2 s;
           wait button.left | 2 s;
         }
         gar alw person -> !motors.moving;",
    ));
    let expected = ["eye.color = red", "eye.color = blue", "bumper.pressed", "!person"];
    let mut expected = expected.map(|it| format!("asm GF {it};")).to_vec();
    expected.rotate_right(1);
    assert_eq!(assumptions, expected);
    assert!(
        places.contains(&"straight(100)".to_owned()) && !places.concat().contains("button"),
        "{places:?}"
    );
}

#[test]
fn assumptions_are_valid_outside_the_task_and_none_is_needless() {
    let declared = "env boolean a; env boolean b; sys boolean lamp; aux Int(0..2) n;\n";
    for (task, expected) in [
        ("task t { wait 2 ticks; var was = a; wait a != was; }", &["a", "!a"][..]),
        ("task t { lamp = true; wait 2 ticks; either { wait a; } or { wait b; } }", &["a"]),
        ("task t { wait 2 ticks; while b { lamp = true; wait a; } }", &["a & !b"]),
        ("task t { wait 2 ticks; wait n = 2; } task u when b { if n < 2 { n = n + 1; } }", &["b"]),
        ("task t { lamp = true until a; } gar alw b -> !lamp;", &["a & !Y b"]),
        ("task t { lamp = true until a; } asm G !lamp -> !next(a);", &["lamp -> a"]),
    ] {
        let expected = Vec::from_iter(expected.iter().map(|it| format!("asm GF {it};")));
        let text = format!("{declared}{task}\n");
        let report = project(&text).synth(&["explain", ".", "--json"]).exits(1).json();
        assert_eq!(texts(&report["suggestions"][0]["changes"], "text"), expected, "{task}");
        project(&applied(&text, &report["suggestions"][0])).synth(&["check", "."]).exits(0);
    }
}

#[test]
fn the_condition_of_a_while_must_stay_false_until_it_is_tested() {
    let (assumptions, places) = cure(&robot("task t { while !bumper.pressed { straight(50); } }"));
    assert_eq!(
        assumptions,
        ["asm GF bumper.pressed;", "asm G t & bumper.pressed -> next(bumper.pressed);"]
    );
    assert_eq!(places, ["!bumper.pressed"]);

    let paused = "task t { straight(50); while bumper.pressed { turn(90); } }
                  gar alw bumper.pressed -> !base.forward;";
    // The robot drives only once the bumper is free. If that had to last, it would never turn.
    let report = project(&robot(paused)).synth(&["explain", ".", "--json"]).exits(1).json();
    assert!(!report["suggestions"].to_string().contains("next(!bumper.pressed)"), "{report:#}");
    assert_eq!(report["waits"].as_array().unwrap().len(), 2);
    let cancelled =
        "task t { until button.up { while bumper.pressed { turn(90); } wait bumper.pressed; } }";
    assert!(cure(&robot(cancelled)).0.iter().all(|it| it.starts_with("asm GF")));
}

#[test]
fn a_rule_that_forbids_a_move_is_blamed_and_the_task_is_not() {
    let text = robot("task t { straight(100); }\ngar never: alw !base.forward;");
    let report = project(&text).synth(&["explain", ".", "--json"]).exits(1).json();
    let changes = report["suggestions"][0]["changes"].as_array().unwrap();
    let replaced = Vec::from_iter(changes.iter().filter_map(|it| it["replaces"]["name"].as_str()));
    assert_eq!(replaced, ["never"], "{report:#}");
    assert_eq!(report["play"]["statements"][0]["held"], true);
}

#[test]
fn no_assumption_is_offered_with_which_a_move_would_never_run() {
    let text = robot("task t { drive(100) until bumper.pressed; }\ngar alw !base.forward;");
    let report = project(&text).synth(&["explain", ".", "--json"]).exits(1).json();
    for cure in report["suggestions"].as_array().unwrap() {
        project(&applied(&text, cure)).synth(&["check", ".", "--deny-warnings"]).exits(0);
    }
    assert_eq!(report["waits"][0]["held"], true);
}

#[test]
fn a_motor_that_runs_the_wrong_way_is_not_assumed_to_arrive() {
    let text = robot("task t { arm.run(-100) until arm.angle > 90; }");
    let report = project(&text).synth(&["explain", ".", "--json"]).exits(1).json();
    assert_eq!(report["suggestions"], Value::Array(Vec::new()));
    assert_eq!(texts(&report["waits"], "text"), ["arm.angle > 90"]);
}

#[test]
fn a_reading_with_several_thresholds_gets_the_assumption_that_implies_the_others() {
    let (assumptions, _) = cure(&robot(
        "task t { drive(90) until sonar.distance_mm < 300; drive(30) until sonar.distance_mm < 100; }",
    ));
    assert_eq!(assumptions, ["asm GF sonar.distance_mm < 100;"]);
}

#[test]
fn a_task_that_never_starts_is_warned_of() {
    let declared = "env boolean go; sys boolean lamp;\n";
    let lights = "task t when go { lamp = true; wait 2 ticks; lamp = false; }";
    assert_eq!(warnings(&format!("{declared}{lights}")), [""; 0]);
    let ruled_out = format!("{declared}{lights} asm alw !go;");
    assert_eq!(warnings(&ruled_out), ["`t` never starts"]);
    project(&ruled_out).synth(&["build", ".", "--deny-warnings"]).exits(1);
    assert_eq!(
        warnings(&format!("{declared}task t when lamp {{ wait go; }}")),
        ["it is realizable only because the controller never lets `t` start"]
    );
    let counts = COUNTS.replace("laps = laps + 1;", "if laps < 2 { laps = laps + 1; }");
    assert_eq!(warnings(&counts), [""; 0]);
}

#[test]
fn a_move_that_is_held_back_every_time_is_warned_of_unless_it_is_never_picked() {
    let with = |task| robot(&format!("task t {{ {task} }}\ngar alw !base.forward;"));
    assert_eq!(
        warnings(&with("drive(100) until 2 s;")),
        ["`drive(100) until 2 s` on line 2 never runs"]
    );
    assert_eq!(warnings(&with("either { drive(100) until 2 s; } or { turn(90); }")), [""; 0]);
}

#[test]
fn an_ordinary_robot_has_no_finding() {
    let text = robot(
        "define edge := eye.reflection > 40;
         task fight {
           wait button.center;
           wait 5 s;
           repeat {
             until edge { whenever sonar.distance_mm < 600 { drive(300); } else { steer(90); } }
             together { straight(-150); arm.move_to(90, speed: 200); tone(440, ms: 100); }
           }
         }
         gar alw bumper.pressed -> !motors.moving;
         asm GF !bumper.pressed;",
    );
    assert_eq!(warnings(&text), [""; 0]);
}
