//! The engine against the explicit solver, on seeded random specifications.

use synth_bdd::{Budget, Encoding, Layout, Time};
use synth_controller::{Machine, Role};
use synth_engine::{GameKind, Heuristics, Options};
use synth_firmware_sim::check::verify;
use synth_spec::Player;

use crate::{controller, explicit, random, spec, synthesized};

/// `SYNTH_SEEDS` asks for a longer run.
pub(crate) fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("SYNTH_SEEDS").map_or(usual, |count| count.parse().expect("a number"))
}

/// Both games, plain and tuned, under each combination of heuristics.
fn all_options() -> impl Iterator<Item = Options> {
    (0..32).map(|bits| {
        let mut options = Options::default();
        options.heuristics =
            Heuristics { efp: bits & 1 != 0, eun: bits & 2 != 0, fpr: bits & 4 != 0 };
        options.plain = bits & 8 != 0;
        options.game = if bits & 16 == 0 { GameKind::Gr1 } else { GameKind::Rabin };
        options
    })
}

fn agree(existential: bool, seeds: std::ops::Range<u64>) {
    let mut realizable = 0;
    for seed in seeds.clone() {
        let text = random::specification(seed, existential);
        let spec = spec(&text);
        let expected = explicit::is_realizable(&spec);
        realizable += u64::from(expected);
        for options in all_options() {
            let verdict =
                synth_engine::check(&spec, options, &Budget::default()).expect("a verdict");
            assert_eq!(verdict.realizable, expected, "{options:?}\n{text}");
        }
    }
    assert!(
        (seeds.end / 5..seeds.end * 4 / 5).contains(&realizable),
        "{realizable} were realizable"
    );
}

#[test]
fn every_combination_of_options_agrees_with_the_explicit_solver() {
    agree(false, seeds(200));
}

#[test]
fn existential_guarantees_agree_with_the_explicit_solver() {
    agree(true, seeds(60));
}

#[test]
fn every_controller_verifies_with_and_without_its_hints() {
    let mut verified = 0;
    for seed in seeds(200) {
        let text = match seed % 2 {
            0 => random::specification(seed, false),
            _ => random::specification_with_monitors(seed),
        };
        let spec = spec(&text);
        for options in all_options().filter(|options| options.game == GameKind::Gr1) {
            let Some(mut controller) = synthesized(&spec, options) else { break };
            assert_eq!(
                verify(&spec, &controller, &Budget::default()).unwrap(),
                None,
                "{options:?}\n{text}"
            );
            if options == Options::default() {
                controller.hints = Default::default();
                assert_eq!(verify(&spec, &controller, &Budget::default()).unwrap(), None, "{text}");
                verified += 1;
            }
        }
    }
    assert!(verified > 40);
}

#[test]
fn the_slice_answers_as_the_whole_controller_does() {
    let spec = spec(
        "env boolean a; env Int(0..2) b; sys boolean y; sys Int(1..3) n; aux boolean unread;
         asm G a -> next(b) != 1; gar G next(unread) <-> !unread; gar alw y <-> Y a;
         gar G next(n) <= n + 1; gar GF n = 1; gar GF n = 3;",
    );
    let whole = controller(&spec);
    let slice = whole.sliced();
    slice.validate().unwrap();
    assert!(slice.variables.iter().all(|variable| variable.name != "unread"));

    let outputs = |controller: &synth_controller::Controller, values: Vec<i64>| -> Vec<i64> {
        controller
            .variables
            .iter()
            .zip(values)
            .filter(|(v, _)| v.role == Role::Output)
            .map(|(_, value)| value)
            .collect()
    };
    let (mut of_whole, mut of_slice) = (Machine::new(&whole), Machine::new(&slice));
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let inputs = [random.i64(0..2), random.i64(0..3)];
        let expected = of_whole.step(&inputs).map(|values| outputs(&whole, values));
        assert_eq!(of_slice.step(&inputs).map(|values| outputs(&slice, values)), expected);
    }
}

fn term(random: &mut fastrand::Rng, depth: u8) -> String {
    if depth == 0 {
        return ["a", "b", "c", "3", "7", "(-2)"][random.usize(..6)].to_owned();
    }
    let [left, right] = [(); 2].map(|()| {
        let depth = random.u8(..depth);
        term(random, depth)
    });
    match random.u8(..5) {
        0 => format!("({left} + {right})"),
        1 => format!("({left} - {right})"),
        2 => format!("({left} * {right})"),
        3 => format!("({left} / {})", ["b", "2", "3"][random.usize(..3)]),
        _ => format!("({left} mod {})", ["b", "4", "5"][random.usize(..3)]),
    }
}

/// The engine and the checker share the encoder, so it is held against the evaluator.
#[test]
fn encoded_arithmetic_agrees_with_concrete_values() {
    for seed in seeds(150) {
        let random = &mut fastrand::Rng::with_seed(seed);
        let [left, right] = [3, 2].map(|depth| term(random, depth));
        let comparison = ["=", "<", ">=", "!="][random.usize(..4)];
        let text = format!(
            "sys Int(0..5) a; sys Int(1..6) b; sys Int(9..12) c; gar {left} {comparison} {right};"
        );
        let spec = spec(&text);
        synth_bdd::run(&Layout::new(&spec).static_order(), &Budget::default(), |manager| {
            let encoding = Encoding::new(manager, &spec);
            for constraint in &spec.constraints {
                let whole = encoding.function(constraint.expr);
                assert_eq!(manager.all(encoding.conjuncts(&[constraint.expr]).concat()), whole);
                for state in explicit::assignments(&spec, Player::System) {
                    let values = spec
                        .variable_ids()
                        .map(|id| encoding.has_value(id, Time::Current, state[id.index()]));
                    let expected = spec.evaluate(&state, &state).holds(constraint.expr);
                    assert_eq!(
                        manager.all(values).intersects(&whole),
                        expected,
                        "{text} at {state:?}"
                    );
                }
            }
        })
        .unwrap();
    }
}

#[test]
fn a_request_starts_beside_its_grant_though_the_grants_exclude_each_other() {
    let spec = spec(
        "env boolean[12] request; sys boolean[12] grant;
         gar asked{Int(0..11) i}: alw grant[i] -> request[i];
         gar alw forall i in Int(0..11). forall j in Int(0..11). i < j -> !(grant[i] & grant[j]);",
    );
    let order = Layout::new(&spec).static_order();
    assert!(order.chunks(2).all(|pair| pair[0].abs_diff(pair[1]) == 12), "{order:?}");
}
