//! What rules make of a task, and when it is proven to finish. No robot is needed for these.

use synth::{Budget, Machine, Project};

use crate::common::Folder;

const VARIABLES: &str = "env boolean a; env boolean b; sys boolean x; sys boolean y;";

fn project(text: &str) -> (Folder, Project) {
    let folder = Folder::with_spec(&format!("{VARIABLES} {text}"));
    let project = Project::read(folder.path("spec.spectra")).expect(text);
    (folder, project)
}

fn is_realizable(text: &str) -> bool {
    project(text).1.check(Default::default(), &Budget::default()).expect(text).realizable
}

/// Each word of `inputs` is a tick, with the letters of those that are true. So is each of the result.
#[track_caller]
fn answers(text: &str, inputs: &str) -> String {
    let (project, budget) = (project(text).1, Budget::default());
    let unverified = project.synthesize(&budget).expect(text);
    project.verify(&unverified, &budget).expect(text);
    let mut machine = Machine::new(unverified.controller());
    let answer = |tick: &str| {
        let values =
            machine.step(&['a', 'b'].map(|it| tick.contains(it).into())).expect("an answer");
        ["-", "x", "y", "xy"][(values[2] + 2 * values[3]) as usize]
    };
    Vec::from_iter(inputs.split(' ').map(answer)).join(" ")
}

#[test]
fn a_statement_is_delayed_no_longer_and_no_earlier_than_it_must_be() {
    let text = "task t { x = true; y = true; } gar G !y & next(y) -> !next(a); gar ini !(y & a); asm GF !a;";
    assert_eq!(answers(text, "- a"), "xy xy");
    assert_eq!(answers(text, "a a - a"), "x x xy xy");
    assert_eq!(answers("task t { x = true; y = true; } gar alw y -> Y x;", "- - -"), "x xy xy");
}

#[test]
fn a_kept_output_pauses_and_does_not_end_meanwhile() {
    let text =
        "task t { y = false; x = true until b; y = true; } gar alw a -> !x; asm GF b & !Y a;";
    assert_eq!(answers(text, "- a ab - b -"), "x - - x y y");
}

#[test]
fn a_kept_output_takes_the_same_value_anew() {
    let text = "task t { y = false; repeat 2 { x = true until b; } y = true; } asm GF b;";
    assert_eq!(answers(text, "b b b b b"), "x - x y y");
}

#[test]
fn synthesis_picks_the_branch_and_the_order_that_keep_the_rules() {
    let either = "task t { either { x = true; } or { y = true; } } gar ini (a -> !x) & (!a -> !y);";
    assert_eq!([answers(either, "a"), answers(either, "-")], ["y", "x"]);
    let order =
        "task t { any order { x = true until 1 tick; y = true until 1 tick; } } gar alw x -> O y;";
    assert_eq!(answers(order, "- - -"), "y x -");
}

#[test]
fn a_choice_avoids_a_branch_that_might_not_finish() {
    assert_eq!(
        answers(
            "task t { x = false; either { x = true; wait a; } or { y = true; wait 1 tick; } }",
            "-"
        ),
        "y"
    );
}

#[test]
fn tasks_that_contend_take_turns() {
    let text = "task s { repeat { one: x = true until 2 ticks; } } task t { repeat { two: y = true until 2 ticks; } }
        gar alw !(one & two);";
    let run = answers(text, &["-"; 16].join(" "));
    assert!(
        !run.contains("xy") && run.matches('x').count() >= 3 && run.matches('y').count() >= 3,
        "{run}"
    );
}

#[test]
fn a_rule_never_makes_a_task_skip_a_statement() {
    assert!(!is_realizable("task t { x = true; y = true; } gar alw !x;"));
    assert!(!is_realizable("task t { repeat { x = true until a; y = true; } } gar alw !x;"));
}

#[test]
fn only_a_started_task_that_has_an_end_must_finish() {
    assert!(!is_realizable("task t { x = true; wait a; y = true; }"));
    assert!(is_realizable("task t { x = true; wait a; y = true; } asm GF a;"));
    assert!(is_realizable("task t { wait a; x = true; y = true; }"));
    assert!(!is_realizable("task t when a { wait b; x = true; y = true; }"));
    assert!(is_realizable("task t { repeat { x = true; wait a; y = true; wait b; } }"));
    assert!(!is_realizable("task t { y = true; until b { repeat { x = true; wait a; } } }"));
}

#[test]
fn a_variable_keeps_to_its_range() {
    let counts = |guard| {
        format!(
            "aux Int(0..2) n; task t when a {{ if {guard} {{ n = n + 1; }} x = n = 2; y = b; }}"
        )
    };
    assert!(!is_realizable(&counts("true")));
    assert_eq!(answers(&counts("n < 2"), "a - a a"), "- - x x");
}
