//! A slip is found at its line, and what is offered for it has been tried.

use serde_json::Value;

use crate::common::Folder;
use crate::suggestions::{applied, fixed, has_a_run_and_can_block};

fn report(text: &str) -> Value {
    Folder::with_spec(text).synth(&["explain", ".", "--json"]).exits(1).json()
}

/// The texts of each cure. Each is made in both ways that the JSON offers, and checked.
#[track_caller]
fn cures(text: &str) -> Vec<Vec<String>> {
    let texts = |cure: &Value| {
        for cured in [applied(text, cure), fixed(text, cure)] {
            Folder::with_spec(&cured).synth(&["check", "."]).exits(0);
            assert_eq!(has_a_run_and_can_block(&cured), (true, false), "{cured}");
        }
        let changes = cure["changes"].as_array().unwrap().iter();
        changes.map(|change| change["text"].as_str().unwrap().to_owned()).collect()
    };
    report(text)["suggestions"].as_array().unwrap().iter().map(texts).collect()
}

const BARN: &str = "\
type Pos = Int(0..3);
sys Pos cartX;
sys Pos cartY;
env Pos baleX;
env Pos baleY;
env boolean fog;
predicate near(Pos p): next(p) <= p + 1 & p <= next(p) + 1;
define atBale := cartX = baleX & cartY = baleY;
asm alw next(baleX) = baleX;
asm alw next(baleY) = baleY;
asm lifts: GF !fog;
gar alw near(cartX) & near(cartY);
gar slow: G fog -> next(cartX) = cartX & next(cartY) = cartY;
gar loads: GF atBale;
gar parks: GF cartX = 0 & cartY = 3;
";

#[test]
fn the_authors_own_line_is_among_the_first_three_cures() {
    Folder::with_spec(BARN).synth(&["check", "."]).exits(0);
    let slips = [
        ("asm lifts", "gar lifts"),
        ("GF !fog", "GF fog"),
        ("lifts: GF ", "lifts: ini "),
        ("loads: GF", "loads: alw"),
        ("next(baleY) = baleY", "next(baleY) != baleY"),
        ("cartY = baleY;", "cartX = baleY;"),
        ("cartY = 3", "cartY = 3 + 1"),
        ("next(p) <= p + 1", "next(p) < p + 1"),
    ];
    for (right, wrong) in slips {
        let text = BARN.replace(right, wrong);
        let line = BARN.lines().position(|it| it.contains(right)).unwrap() + 1;
        let report = report(&text);
        let mut first = report["suggestions"].as_array().unwrap().iter().take(3);
        let is_there = |it: &Value| it["kind"] == "rewrite" && it["replaces"]["line"] == line;
        assert!(
            first.any(|it| is_there(&it["changes"][0])),
            "{wrong}: {:#}",
            report["suggestions"]
        );
    }
}

#[test]
fn a_line_that_breaks_the_pattern_of_its_sibling_comes_before_a_new_assumption() {
    let text = BARN.replace("next(baleY) = baleY", "next(baleY) >= baleX");
    assert!(cures(&text)[0][0].starts_with("asm "));
    let text = BARN.replace("next(baleY) = baleY", "next(baleY) != baleY");
    let first = &report(&text)["suggestions"][0]["changes"][0];
    assert_eq!(first["text"], "asm alw next(baleY) = baleY;");
    assert!(first["meaning"].as_str().unwrap().ends_with("the pattern of line 9"), "{first}");
}

#[test]
fn a_slip_that_was_copied_is_mended_in_each_copy() {
    let text = "env boolean jam0; env boolean jam1; sys boolean belt0; sys boolean belt1;
gar GF !jam0;\ngar GF !jam1;
gar alw jam0 -> !belt0; gar alw jam1 -> !belt1; gar GF belt0; gar GF belt1;";
    assert_eq!(cures(text)[0], ["asm GF !jam0;", "asm GF !jam1;"]);
}

#[test]
fn a_define_that_shares_its_keyword_is_replaced_with_the_others() {
    let text = "env boolean wet; sys boolean mow;
define\n  rests := !mow;\n  unsafe := wet | mow;
asm GF !wet; gar alw !unsafe | rests; gar GF mow;";
    let expected = "define rests := !mow; unsafe := wet & mow;";
    assert!(cures(text).iter().any(|it| it[..] == [expected]), "{:?}", cures(text));
}

#[test]
fn a_guarantee_on_inputs_alone_is_said_before_the_verdict_unless_an_output_drives_them() {
    let said = |text: &str| {
        let folder = Folder::with_spec(&format!("env boolean top; sys boolean up; {text}"));
        folder.synth(&["explain", ".", "--core-only"]).err.contains("speaks only of inputs")
    };
    assert!(said("gar GF top; gar alw top -> !up;"));
    assert!(!said("gar GF top; asm GF up -> top;"));
    assert!(!said("gar GF top & Y up;"));
}

#[test]
fn a_clash_with_a_clause_that_reads_the_next_output_is_named_and_mended_in_the_counter() {
    let text = "env boolean coin; env boolean push; sys {LOCKED, FREE} gate; sys boolean lamp;
counter coins(0..2) { coins = 0; inc: coin; reset: gate != next(gate); overflow: keep; }
gar alw push <-> gate = FREE;
gar alw lamp <-> coins = 2;";
    let fault = report(text)["play"]["counter_fault"].to_string();
    assert!(fault.contains("`inc:` and `reset:` of `coins` hold together"), "{fault}");
    assert!(cures(text)[0][0].contains("inc: coin & gate = next(gate);"), "{:?}", cures(text));
}

/// Only by never leaving its base can the boat stay safe.
const BOAT: &str = "\
env boolean cleared; env boolean reef; env boolean storm;
sys {BASE, SAIL, DRIFT} boat;
asm ini !reef; asm G boat = BASE -> !next(reef);
gar ini boat = BASE;
gar leaves: GF boat != BASE;
gar staysOut: G boat != BASE -> next(boat) != BASE;
gar noReef: alw reef -> boat != DRIFT;
gar noStorm: alw storm -> boat != SAIL;
";

#[test]
fn the_controller_goes_for_its_goal_though_it_will_be_stuck() {
    let play = report(BOAT)["play"].clone();
    assert_eq!(play["ending"], "dead end", "{play}");
    let last = &play["steps"].as_array().unwrap().last().unwrap()["inputs"];
    assert_eq!((&last["reef"], &last["storm"]), (&Value::Bool(true), &Value::Bool(true)));
}

#[test]
fn no_rule_is_made_to_wait_for_what_the_controller_can_avoid() {
    let text = format!("{BOAT}asm G next(cleared) <-> boat = BASE;\ngar alw cleared | !cleared;");
    let found = cures(&text).concat();
    assert!(
        found.iter().all(|it| !(it.starts_with("gar") && it.contains("& cleared"))),
        "{found:?}"
    );
    assert!(!found.is_empty());
}

#[test]
fn a_fatal_move_has_no_temporal_operator() {
    let text = "env boolean call; env boolean fuel; sys boolean fly; sys boolean idle;
gar G next(fly) -> fuel; gar alw call -> fly;
gar G (F (!(call & next(idle))));";
    let moves = report(text)["fatal_moves"].to_string();
    assert!(moves.contains("next(call)") && !moves.contains("F "), "{moves}");
}
