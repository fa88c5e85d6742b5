//! Conditions and cures are exact, make sense, and use the author's own words.

use serde_json::{Value, json};

use crate::common::Folder;
use crate::suggestions::{applied, has_a_run_and_can_block};
use crate::{explicit, spec, unrealizable};

fn report(text: &str) -> Value {
    Folder::with_spec(text).synth(&["explain", ".", "--json"]).exits(1).json()
}

/// The texts of the first cure, which is also pasted into the file and checked.
#[track_caller]
fn cure(text: &str) -> Vec<String> {
    let first = &report(text)["suggestions"][0];
    let cured = applied(text, first);
    Folder::with_spec(&cured).synth(&["check", "."]).exits(0);
    assert_eq!(has_a_run_and_can_block(&cured), (true, false), "{cured}");
    let changes = first["changes"].as_array().unwrap().iter();
    changes.map(|change| change["text"].as_str().unwrap().to_owned()).collect()
}

const FIELD: &str = "\
define LAST := 3;
type Pos = Int(0..LAST);
sys Pos col;
sys Pos row;
predicate step(Pos p): next(p) = p | next(p) = p + 1 | next(p) + 1 = p;
predicate still(Pos a, Pos b): next(a) = a & next(b) = b;
predicate on(Pos a, Pos b, Pos c, Pos d): a = c & b = d;
gar walks: alw step(col) & step(row);
";

#[test]
fn the_first_inputs_that_lose_are_said_with_the_authors_predicate_and_quantifier() {
    let text = format!(
        "{FIELD}define CROPS := 3;
env Pos[CROPS] cropCol; env Pos[CROPS] cropRow; env Pos pondCol; env Pos pondRow;
asm alw still(pondCol, pondRow) & forall c in Int(0..CROPS-1). still(cropCol[c], cropRow[c]);
gar dry: alw !on(col, row, pondCol, pondRow);
gar waters{{Int(0..CROPS-1) c}}: GF on(col, row, cropCol[c], cropRow[c]);"
    );
    let in_pond = "on(cropCol[i], cropRow[i], pondCol, pondRow)";
    assert_eq!(
        report(&text)["losing_first_inputs"],
        json!({ "cases": [format!("exists i in Int(0..CROPS-1). {in_pond}")], "exact": true })
    );
    assert_eq!(cure(&text), [format!("asm ini forall i in Int(0..CROPS-1). !{in_pond};")]);
}

/// The explicit solver decides each side of the condition.
#[test]
fn an_exact_condition_parts_the_first_inputs_that_lose_from_those_that_win() {
    let mut checked = 0;
    for (text, _) in unrealizable(300, false) {
        let losing = &report(&text)["losing_first_inputs"];
        let Some(cases) = losing["cases"].as_array() else { continue };
        let cases: Vec<String> =
            cases.iter().map(|it| format!("({})", it.as_str().unwrap())).collect();
        let cases = cases.join(" | ");
        let others = spec(&format!("{text}\nasm ini !({cases});"));
        assert_eq!(explicit::is_realizable(&others), losing["exact"] == true, "{text}\n{cases}");
        // Each first input that satisfies it loses by itself, unless the assumptions rule it out.
        let inputs = others.variables.iter().filter(|it| it.role == synth_spec::Role::Input);
        let starts = inputs.fold(vec![cases.clone()], |starts, input| {
            let (low, high) = input.domain.bounds();
            let with =
                |start: &String| {
                    Vec::from_iter((low..=high).map(|it| {
                        format!("({start}) & {} = {}", input.name, input.domain.show(it))
                    }))
                };
            starts.iter().flat_map(with).collect()
        });
        for start in starts {
            let is_won =
                |more| explicit::is_realizable(&spec(&format!("{text}\nasm ini {start}; {more}")));
            assert_eq!(is_won(""), is_won("gar ini false;"), "{text}\n{start}");
        }
        checked += 1;
    }
    assert!(checked >= 5, "{checked}");
}

#[test]
fn the_fatal_moves_are_exact_and_denying_them_is_the_cure() {
    let text = "env boolean coin; sys Int(0..4) credit; define full := credit = 4;
                gar ini credit = 0;
                gar counts: G next(coin) -> next(credit) = credit + 1;
                gar keeps: G !next(coin) -> next(credit) = credit;";
    assert_eq!(
        report(text)["fatal_moves"],
        json!({ "cases": ["full & next(coin)"], "exact": true })
    );
    assert_eq!(cure(text), ["asm G full -> !next(coin);"]);
}

#[test]
fn an_input_that_can_jump_gets_the_authors_rule_for_moving() {
    let text = format!("{FIELD}env Pos goat; gar herds: alw col = goat;");
    assert_eq!(cure(&text), ["asm G step(goat);"]);
}

#[test]
fn a_target_that_can_jump_is_assumed_to_wait() {
    let text =
        format!("{FIELD}env Pos c; env Pos r; define there := on(col, row, c, r); gar GF there;");
    assert_eq!(cure(&text), ["asm G !there -> still(c, r);"]);
}

#[test]
fn a_cure_for_one_subscript_is_offered_for_each_that_the_guarantees_read() {
    let declarations = "env boolean[3] busy; sys boolean[3] visit;";
    let each = "gar a{Int(0..2) k}: alw busy[k] -> !visit[k]; gar b{Int(0..2) k}: GF visit[k];";
    assert_eq!(
        cure(&format!("{declarations} {each}")),
        ["asm eachRecurs{Int(0..2) i}: GF !busy[i];"]
    );
    assert_eq!(cure(&format!("{declarations} gar GF !busy[1];")), ["asm GF !busy[1];"]);
}

#[test]
fn unrelated_variables_are_not_compared_and_no_part_of_a_cure_is_never_true() {
    let text =
        "env Int(0..3) x; env Int(0..3) y; env boolean open; sys Int(0..3) a; sys Int(0..3) b;
                counter turn(0..3) { turn = 0; inc: turn = 0; reset: turn = 1; }
                gar alw a = x & b = y; gar alw turn = 3 -> open; gar GF a = 1 & open;";
    let found = report(text)["suggestions"].to_string();
    assert!(found.contains("asm ") && !found.contains("turn"), "{found}");
    assert!(["x = y", "x != y", "x < y", "y < x"].iter().all(|it| !found.contains(it)), "{found}");
}

#[test]
fn a_motor_is_shown_in_the_play_and_assumed_to_stay_at_its_target() {
    let text = "import \"synth:patterns\"
env {LEFT, MIDDLE, RIGHT} boom; env boolean hookDown;
sys {SWING_LEFT, SWING_RIGHT} swing; sys boolean lower;
asm swings: response(swing = SWING_LEFT, boom = LEFT);
asm response(swing = SWING_RIGHT, boom = RIGHT);
asm GF lower -> hookDown;
gar unloads: GF boom = RIGHT & hookDown;";
    let steps = report(text)["play"]["steps"].clone();
    let last = steps.as_array().unwrap().last().unwrap();
    assert_eq!(last["outputs"], json!({ "swing": "SWING_RIGHT", "lower": true }));
    // With `response`, the controller could ask for LEFT once and then hold the boom at RIGHT.
    let expected = [
        "asm swings: GF swing = SWING_LEFT -> boom = LEFT;",
        "asm G swing = SWING_RIGHT & boom = RIGHT -> next(boom) = RIGHT;",
    ];
    assert_eq!(cure(text), expected);
}

#[test]
fn a_counter_without_a_next_value_is_told_why_and_mended() {
    let cases = [
        (
            "inc: a; reset: b; overflow: keep;",
            "`inc:` and `reset:` of `n` hold together",
            "inc: a & !b;",
        ),
        (
            "dec: a; inc: b; overflow: keep; underflow: keep;",
            "`dec:` and `inc:` of `n` hold together",
            "dec: a & !b;",
        ),
        ("inc: a; overflow: false;", "`inc:` of `n` holds when it is 2 already", "overflow: keep;"),
        ("dec: a;", "`dec:` of `n` holds when it is 0 already", "underflow: keep;"),
    ];
    for (clauses, fault, mended) in cases {
        let text = format!(
            "env boolean a; env boolean b; sys boolean y;\ncounter n(0..2) {{\n n = 1;\n {clauses}\n}}\ngar alw y <-> n = 2;"
        );
        let said = report(&text)["play"]["counter_fault"].to_string();
        assert!(said.contains(fault), "{said}");
        assert!(cure(&text)[0].contains(mended), "{clauses}");
    }
}

#[test]
fn where_no_assumption_helps_a_guarantee_is_changed() {
    let cases = [
        (
            "sys Int(0..2) x; sys Int(0..2) y; gar alw x != 1 & y != 1; gar GF x = 1 & y = 0;",
            "gar alw (x != 1 | y != 1);",
        ),
        (
            "sys boolean a; sys boolean b; gar GF a; gar quiet: alw !a /* why? */ & !b;",
            "gar quiet: GF !a & !b;",
        ),
        (
            "sys boolean go; sys boolean beep; gar GF go; gar alw !(go & beep); gar alw go -> beep;",
            "gar alw go -> next(beep);",
        ),
        ("sys boolean a; gar GF a; gar alw !a;", "gar GF !a;"),
    ];
    for (text, weaker) in cases {
        assert_eq!(cure(text), [weaker], "{text}");
    }
}
