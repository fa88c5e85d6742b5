//! Assumptions that read values which are yet to be chosen, and refusal on arrival, at any size.

use synth_bdd::{Budget, Time};
use synth_check::{Flaw, Standard, check, check_allowing};
use synth_controller::{Controller, Machine, Refusal};
use synth_engine::Options;
use synth_run::{Blame, trace::Trace};
use synth_spec::{Kind, Player, Sources, Spec};

use crate::checker::element;
use crate::explicit::{assignments, keeps};
use crate::{controller, spec};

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

fn joined(inputs: &[i64], answer: &[i64]) -> Vec<i64> {
    inputs.iter().zip(answer).map(|(input, answer)| input + answer).collect()
}

#[test]
fn quantifying_agrees_with_enumeration() {
    let random = &mut fastrand::Rng::with_seed(3);
    for round in 0..80 {
        let (kind, keyword) = [(Kind::Initial, "ini"), (Kind::Safety, "G")][round % 2];
        let formulas = [(); 3].map(|()| formula(random, 3, kind == Kind::Safety));
        // As guarantees, the same formulas are left as they are.
        let [assumed, plain] = ["asm", "gar"].map(|side| {
            let constraints = formulas.iter().map(|formula| format!("{side} {keyword} {formula};"));
            spec(&format!("{VARIABLES} {}", constraints.collect::<String>()))
        });
        let [inputs, answers] =
            [Player::Environment, Player::System].map(|it| assignments(&plain, it));
        let states = inputs.iter().flat_map(|input| answers.iter().map(|it| joined(input, it)));
        let states: Vec<Vec<i64>> = states.collect();
        synth_check::run(&assumed, None, &Budget::default(), |encoding| {
            let assumptions =
                encoding.constraints(assumed.constraints_of(Player::Environment, kind));
            let allowed = encoding.manager.all(assumptions.concat());
            let point = |state: &[i64], time| {
                let values = assumed
                    .variable_ids()
                    .map(|id| encoding.has_value(id, time, state[id.index()]));
                encoding.manager.all(values)
            };
            for (old, new) in
                states.iter().flat_map(|a| states.iter().step_by(7).map(move |b| (a, b)))
            {
                let old = if kind == Kind::Initial { new } else { old };
                let fits = |answer: &Vec<i64>| {
                    let new = joined(&[new[0], new[1], 0, 0], answer);
                    let old = if kind == Kind::Initial { &new } else { old };
                    keeps(&plain, Player::System, kind, old, &new)
                };
                let step = point(old, Time::Current) & point(new, Time::Next);
                assert_eq!(allowed.intersects(&step), answers.iter().any(fits), "{formulas:?}");
            }
        })
        .unwrap();
    }
}

#[test]
fn wide_integers_and_a_missing_keyword_get_a_verdict() {
    let realizable = |text: &str| {
        let verdict = synth_engine::check(&spec(text), Options::default(), &Budget::default());
        verdict.unwrap().realizable
    };
    let wide = "env Int(0..999999) a; sys Int(0..999999) b; asm ini a > 0; gar alw b < a;";
    assert!(!realizable(wide));
    assert!(realizable(&format!("{wide} asm G next(b) < next(a);")));
    assert!(realizable(
        "env Int(0..4000) a; env Int(0..4000) b; sys Int(0..4000) c;
         asm next(a) = a + 1 & next(b) = b + c & a + b = next(c) + 9; gar ini a + b > 8;"
    ));
}

/// No pressure is below the limit when `gap` is 0.
pub(crate) const PRESS: &str = "env Int(0..7) gap; sys Int(0..900000) pressure;
    asm below: G pressure < gap * 100000;
    gar alw pressure > 2; gar GF pressure = 12;";

/// The controller as it would be without its arrival checks.
fn refusing_late(spec: &Spec) -> Controller {
    let mut late = controller(spec);
    late.first.arrival.clear();
    late.later.arrival.clear();
    late
}

#[test]
fn an_input_that_no_output_fits_is_refused_at_once() {
    let controller = controller(&spec(PRESS));
    let mut machine = Machine::new(&controller);
    for _ in 0..2 {
        assert_eq!(machine.step(&[0]), Err(Refusal::Assumption(0)));
        assert!(machine.step(&[3]).is_ok());
    }
}

#[test]
fn only_the_conjuncts_without_next_are_judged_on_arrival() {
    let spec = spec("env Int(0..3) n; env boolean jam; asm G !(jam | next(n) != n + 1);");
    let controller = controller(&spec);
    let mut machine = Machine::new(&controller);
    assert!(machine.step(&[3, 1]).is_err());
    // No next input will do, but this one is legal.
    assert!(machine.step(&[3, 0]).is_ok());
}

#[test]
fn the_checker_works_out_what_to_refuse() {
    let spec = spec(PRESS);
    let refutation = check(&spec, &refusing_late(&spec), &Budget::default()).unwrap().unwrap_err();
    assert_eq!(refutation.flaw, Flaw::Uncaught(element(&spec, "below")));
}

#[test]
fn the_monitor_works_out_what_to_refuse() {
    let spec = spec(PRESS);
    let mut sources = Sources::default();
    let file = sources.add("late.trace".into(), "# synth-trace 1\ngap=0 -> pressure=12\n".into());
    let trace = Trace::read(&spec, &sources, file).unwrap();
    let run = synth_run::replay(&spec, None, &trace, &Budget::default()).unwrap().run;
    let found =
        Vec::from_iter(run.violations.iter().map(|it| (it.blame, it.name.as_str(), it.step)));
    assert_eq!(found, [(Blame::Assumption, "below", Some(0))]);
}

#[test]
fn a_controller_of_the_first_release_may_refuse_late_with_a_warning() {
    let spec = spec(PRESS);
    let late = Controller::from_json(include_str!("fixtures/press-0.1.0.json")).unwrap();
    let verified = check_allowing(&spec, &late, Standard::Release0_1_0, &Budget::default());
    let verified = verified.unwrap().unwrap();
    assert_eq!(verified.standard(), Standard::Release0_1_0);
    let messages = Vec::from_iter(verified.caveats().iter().map(|it| it.message.as_str()));
    assert_eq!(
        messages,
        ["this controller goes on after an input that breaks the assumption `below`"]
    );
}
