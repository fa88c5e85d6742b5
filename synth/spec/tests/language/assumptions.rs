//! What 0.1.0 promised of `expr` and `arrival`, against plain enumeration. `tests/solve/assumptions.rs` tests
//! the quantifying that synth itself uses.
#![allow(deprecated)]

use synth_spec::{Kind, Player};

use crate::support::{keeps, spec, states};

const VARIABLES: &str = "env boolean x; env Int(0..2) i; sys boolean y; sys Int(1..3) n;";
const NOW: [&str; 7] = ["x", "i = 1", "y", "n = 2", "n > i", "i + n = 3", "n != 3"];

fn formula(random: &mut fastrand::Rng, depth: u32, may_look_ahead: bool) -> String {
    if depth == 0 || random.u8(..5) == 0 {
        let atom = NOW[random.usize(..NOW.len())];
        let operator =
            ["", "!", "next", "!next"][random.usize(..if may_look_ahead { 4 } else { 2 })];
        return format!("{operator}({atom})");
    }
    let [left, right] = [(); 2].map(|()| formula(random, depth - 1, may_look_ahead));
    let operator = ["&", "|", "->", "<->"][random.usize(..4)];
    format!("{}({left} {operator} {right})", if random.bool() { "!" } else { "" })
}

/// The formulas as assumptions, and as guarantees, which are left as they are.
fn both_ways(keyword: &str, formulas: &[String]) -> [synth_spec::Spec; 2] {
    ["asm", "gar"].map(|side| {
        let constraints = formulas.iter().map(|formula| format!("{side} {keyword} {formula};"));
        spec(&format!("{VARIABLES} {}", constraints.collect::<String>()))
    })
}

#[test]
fn initial_assumptions_are_quantified_together() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..200 {
        let formulas = [(); 3].map(|()| formula(&mut random, 3, false));
        let [assumed, plain] = both_ways("ini", &formulas);
        for same_inputs in states(&plain.variables).chunks(6) {
            let is_possible =
                same_inputs.iter().any(|it| keeps(&plain, (Player::System, Kind::Initial), it, it));
            let state = &same_inputs[0];
            let is_allowed = keeps(&assumed, (Player::Environment, Kind::Initial), state, state);
            assert_eq!(is_allowed, is_possible, "{formulas:?} in {state:?}");
        }
    }
}

#[test]
fn next_system_values_are_quantified_together() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..60 {
        let formulas = [(); 3].map(|()| formula(&mut random, 3, true));
        let [assumed, plain] = both_ways("G", &formulas);
        let all = states(&plain.variables);
        for (current, same_inputs) in all.iter().flat_map(|a| all.chunks(6).map(move |b| (a, b))) {
            let is_possible = same_inputs
                .iter()
                .any(|it| keeps(&plain, (Player::System, Kind::Safety), current, it));
            let is_allowed =
                keeps(&assumed, (Player::Environment, Kind::Safety), current, &same_inputs[0]);
            assert_eq!(is_allowed, is_possible, "{formulas:?} from {current:?}");
        }
    }
}

#[test]
fn arrival_holds_where_some_outputs_keep_the_conjuncts_without_next() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..200 {
        let now = formula(&mut random, 4, false);
        let assumed = spec(&format!("{VARIABLES} asm G {now} & (x -> next(x));"));
        let plain = spec(&format!("{VARIABLES} gar {now};"));
        for same_inputs in states(&plain.variables).chunks(6) {
            let is_possible =
                same_inputs.iter().any(|it| keeps(&plain, (Player::System, Kind::Initial), it, it));
            let valuation = assumed.evaluate(&same_inputs[0], &same_inputs[0]);
            let arrives = assumed.constraints[0].arrival.is_none_or(|it| valuation.holds(it));
            assert_eq!(arrives, is_possible, "{now}");
        }
    }
}

#[test]
fn a_conjunct_past_the_budget_is_left_out_of_arrival() {
    let spec =
        spec("env boolean x; env Int(0..999999) i; sys Int(0..999999) n; asm G n = i + 1 & !x;");
    let arrival = spec.constraints[0].arrival.unwrap();
    assert_eq!(spec.exprs.variables(arrival), Vec::from_iter(spec.variable_ids().take(1)));
}

#[test]
fn those_that_share_an_unknown_get_a_joint_constraint() {
    let spec = spec(
        "env boolean x; sys boolean[3] y;
         asm a: G next(x) -> next(y[0]);
         asm plain: G y[0] -> next(x);
         asm b: G x -> next(y[1]);
         asm apart: G x -> next(y[2]);
         asm c: G next(y[0]) != next(y[1]);
         asm first: ini x -> y[0];",
    );
    let marked = spec.constraints.iter().filter(|constraint| constraint.quantified);
    let names = Vec::from_iter(marked.map(|it| spec.element(it.element).name.as_str()));
    assert_eq!(names, ["a", "b", "apart", "c", "first", "c"]);
    let (written, joint) = spec.as_written(&spec.constraints[6]);
    assert_eq!(written.exprs.variables(joint).len(), 3);
}
