//! Sequences against a plain interpreter of their steps.

use synth_spec::{Kind, Player, Spec};

use crate::support::{keeps, refusal, spec, states};

const VARIABLES: &str =
    "env boolean go; env boolean done; sys {WAIT, OUT, BACK} drive; sys boolean lamp;";

type Test = fn(&[i64]) -> bool;
const GO: Test = |state| state[0] == 1;
const DONE: Test = |state| state[1] == 1;
const OUT: Test = |state| state[2] == 1;
const BACK: Test = |state| state[2] == 2;
const LAMP: Test = |state| state[3] == 1;
const ALWAYS: Test = |_| true;

/// What must hold, what is waited for, and which of the actions then end.
struct Step(&'static [Test], Test, &'static [Test]);

fn is_same(a: Test, b: Test) -> bool {
    [[0, 0, 1, 0], [0, 0, 2, 0], [0, 0, 0, 1]].iter().all(|state| a(state) == b(state))
}

/// The turn after a step of the run, unless that step is forbidden. 0 is idle.
fn next_turn(
    trigger: Option<Test>,
    steps: &[Step],
    turn: usize,
    now: &[i64],
    next: &[i64],
) -> Option<usize> {
    let new = match turn.checked_sub(1).map(|at| &steps[at]) {
        None => usize::from(trigger.is_some_and(|holds| holds(next))),
        Some(Step(actions, condition, ending))
            if actions.iter().all(|it| it(now)) && condition(next) =>
        {
            if ending.iter().any(|it| it(next)) {
                return None;
            }
            (turn + 1) % (steps.len() + 1)
        }
        Some(_) => turn,
    };
    let is_in_turn =
        |action: &Test| new > 0 && steps[new - 1].0.iter().any(|it| is_same(*it, *action));
    let mut started = steps.iter().flat_map(|step| step.0).filter(|it| !it(now) && it(next));
    started.all(is_in_turn).then_some(new)
}

#[track_caller]
fn assert_means(text: &str, trigger: Option<Test>, steps: &[Step]) {
    let spec = spec(&format!("{VARIABLES} gar {text};"));
    let all = states(&spec.variables);
    for now in &all {
        let turn = now[4] as usize;
        let first = usize::from(trigger.is_none_or(|holds| holds(now)));
        assert_eq!(
            keeps(&spec, (Player::System, Kind::Initial), now, now),
            turn == first,
            "{text}"
        );
        assert_eq!(keeps(&spec, (Player::System, Kind::Justice), now, now), turn == 0, "{text}");
        for next in &all {
            let is_legal = next_turn(trigger, steps, turn, now, next) == Some(next[4] as usize);
            let found = keeps(&spec, (Player::System, Kind::Safety), now, next);
            assert_eq!(found, is_legal, "{text}: {now:?} {next:?}");
        }
    }
}

#[test]
fn every_step_of_a_run_is_judged_as_the_interpreter_judges_it() {
    assert_means(
        "when go do drive = OUT until done, drive = BACK until done",
        Some(GO),
        &[Step(&[OUT], DONE, &[OUT]), Step(&[BACK], DONE, &[BACK])],
    );
    // The same move twice: the output leaves its value in between, so the move starts again.
    assert_means(
        "do drive = OUT until done, drive = OUT until done",
        None,
        &[Step(&[OUT], DONE, &[OUT]), Step(&[OUT], DONE, &[OUT])],
    );
    assert_means(
        "when (go) do lamp, drive = OUT, wait done, wait until go",
        Some(GO),
        &[Step(&[LAMP], ALWAYS, &[]), Step(&[OUT], DONE, &[]), Step(&[], GO, &[])],
    );
    assert_means(
        "do (lamp & drive = OUT) until done, lamp & drive = BACK until go",
        None,
        &[Step(&[LAMP, OUT], DONE, &[OUT]), Step(&[LAMP, BACK], GO, &[LAMP, BACK])],
    );
}

#[test]
fn sequences_may_share_an_action() {
    let spec = spec(&format!("{VARIABLES} gar when go do lamp; gar when done do lamp;"));
    let may_light = |go: i64, done: i64| {
        keeps(&spec, (Player::System, Kind::Safety), &[0; 6], &[go, done, 0, 1, go, done])
    };
    assert_eq!([may_light(0, 0), may_light(1, 0), may_light(0, 1)], [false, true, true]);
}

#[test]
fn its_words_are_still_names() {
    let names = "env boolean when; sys boolean do; sys boolean wait; env boolean until;";
    let plain: Spec =
        spec(&format!("{names} gar when & do; gar do | wait; gar when and do or until;"));
    assert_eq!(plain.variables.len(), 4);
    let called = spec("sys boolean y; predicate do(boolean a, boolean b): a | b; gar do(y, !y);");
    assert_eq!(called.variables.len(), 1);
    assert_eq!(
        spec(&format!("{names} gar when when do do until until, wait, wait until;"))
            .variables
            .len(),
        5
    );
}

#[test]
fn misuses_are_refused() {
    for (text, cause) in [
        ("asm do lamp;", "what the controller does"),
        ("gar do done;", "only set outputs"),
        ("gar do lamp until next(done);", "on one state"),
        ("gar do lamp until done then drive = OUT;", "expected `,` or `;`"),
    ] {
        let message = refusal("main.spectra", &format!("{VARIABLES} {text}"));
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn an_until_with_no_value_to_end_in_gets_a_warning() {
    let warnings = |steps: &str| {
        let text = format!("{VARIABLES} gar when go do {steps};");
        crate::support::read(&[("main.spectra", &text)]).unwrap().warnings.len()
    };
    assert_eq!(warnings("lamp until done, drive = OUT until done, !lamp"), 1);
    assert_eq!(warnings("lamp until done, !lamp, drive = OUT until done"), 0);
    assert_eq!(warnings("lamp, wait done, drive = OUT until done, !lamp"), 0);
}
