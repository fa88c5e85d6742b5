//! However a controller is made, it is correct and makes the same moves.

use synth_bdd::Budget;
use synth_controller::{Controller, Machine};
use synth_spec::{Player, Spec};

use super::{Effort, Synthesis, synthesize_with};
use crate::{Options, Wishes, random};

const SMALL: Effort = Effort { small: u64::MAX, ..Effort::USUAL };
const LARGE: Effort = Effort { small: 0, searched: usize::MAX, ..Effort::USUAL };
/// Large, with a search for the states that each goal visits, and in the common order.
const SEARCHED: Effort = Effort { searched: 0, sifted: 0, ..LARGE };
/// Small, and shrunk in several orders.
const THOROUGH: Effort = Effort { orders: 3, ..Effort::ROBOT };

fn built(spec: &Spec, effort: Effort, jobs: usize) -> Option<Controller> {
    let mut budget = Budget::default();
    budget.jobs = jobs;
    match synthesize_with(spec, Options::default(), effort, &Wishes::default(), &budget) {
        Ok(Synthesis::Controller(controller)) => Some(*controller),
        Ok(_) => None,
        Err(limit) => panic!("{limit}"),
    }
}

fn specification(seed: u64) -> String {
    let text = match seed % 2 {
        0 => random::specification_with_monitors(seed),
        _ => random::specification_with_constants(seed),
    };
    // A goal that cannot fail is pursued only if it comes first, and the first state meets all.
    match seed % 5 {
        0 => text.replacen("\ngar ", "\ngar GF true;\ngar ", 1),
        1 => text + "\ngar GF true;",
        _ => text,
    }
}

#[test]
fn small_large_and_plain_controllers_move_alike() {
    let mut compared = 0;
    for seed in 0..300 {
        // With an assumption to block, the improved controllers would rank the states differently.
        let text = specification(seed);
        let text: String = text.split_inclusive('\n').filter(|l| !l.starts_with("asm")).collect();
        let spec: Spec = text.parse().expect("a valid specification");
        let Some(plain) = built(&spec, Effort::PLAIN, 1) else { continue };
        let improved = [SMALL, THOROUGH, LARGE, SEARCHED]
            .map(|effort| built(&spec, effort, 1).expect("realizable"));
        let (mut plain, mut improved) =
            (Machine::new(&plain), improved.each_ref().map(Machine::new));
        let mut random = fastrand::Rng::with_seed(seed);
        let inputs = spec.variables.iter().filter(|v| v.player() == Player::Environment);
        let inputs =
            Vec::from_iter(inputs.map(|input| match (input.name.as_str(), random.i64(0..3)) {
                ("k", k) => k..=k,
                ("one", _) => 2..=2,
                _ => input.domain.bounds().0..=input.domain.bounds().1,
            }));
        for _ in 0..100 {
            let inputs = Vec::from_iter(inputs.iter().map(|range| random.i64(range.clone())));
            let expected = plain.step(&inputs).expect("no assumption is broken");
            for machine in &mut improved {
                assert_eq!(machine.step(&inputs).as_ref(), Ok(&expected), "{text}");
            }
        }
        compared += 1;
    }
    assert!(compared > 30, "{compared} were realizable");
}

#[test]
fn controllers_verify_and_do_not_depend_on_the_number_of_threads() {
    let (mut verified, mut narrower) = (0, 0);
    for seed in 0..200 {
        let text = specification(seed);
        let spec: Spec = text.parse().expect("a valid specification");
        let Some(searched) = built(&spec, SEARCHED, 1) else { continue };
        assert_eq!(built(&spec, SEARCHED, 3).as_ref(), Some(&searched), "{text}");
        let [large, small] = [LARGE, SMALL].map(|it| built(&spec, it, 1).expect("realizable"));
        narrower +=
            usize::from(searched.sliced().table.nodes.len() < large.sliced().table.nodes.len());
        for mut controller in [searched, large, small] {
            let check = |it: &Controller| {
                synth_check::check(&spec, it, &Budget::default()).expect("a verdict").expect(&text)
            };
            let hinted = check(&controller);
            assert!(hinted.is_inductive() || !hinted.caveats().is_empty(), "{text}");
            controller.hints = Default::default();
            assert_eq!(check(&controller).caveats().len(), hinted.caveats().len(), "{text}");
        }
        verified += 1;
    }
    assert!(verified > 40 && narrower > 5, "{verified} were realizable, {narrower} narrower");
}

#[test]
fn a_huge_table_gets_a_second_exact_search_and_more_orders_never_make_a_table_larger() {
    let nodes = |controller: &Controller| controller.sliced().table.nodes.len();
    let (mut mended, mut shrunk) = (0, 0);
    for seed in 0..100 {
        let text = random::specification_with_monitors(seed);
        let spec: Spec = text.parse().expect("a valid specification");
        let Some(small) = built(&spec, SMALL, 1) else { continue };
        let [large, huge, reordered] =
            [LARGE, Effort { huge: 0, ..LARGE }, Effort { orders: 4, ..SMALL }]
                .map(|effort| nodes(&built(&spec, effort, 1).expect("realizable")));
        assert!(huge == nodes(&small) || huge == large, "{text}");
        assert!(reordered <= nodes(&small), "{text}");
        mended += usize::from(huge < large);
        shrunk += usize::from(reordered < nodes(&small));
    }
    assert!(mended > 3 && shrunk > 3, "{mended} were mended, {shrunk} shrunk");
}

#[test]
fn a_goal_that_cannot_fail_does_not_make_every_state_a_start_of_the_next() {
    let text = "env boolean wind; sys Int(0..15) x;
        asm GF !wind;
        gar ini x = 5;
        gar G next(x) = x | (!next(wind) & (next(x) = x + 1 | next(x) = x - 1));
        gar GF x = 7;";
    let visited = |text: &str| {
        let spec: Spec = text.parse().expect("a valid specification");
        let controller = built(&spec, SEARCHED, 1).expect("realizable");
        let invariant = controller.hints.invariant.expect("an invariant");
        let (x, goal) = (controller.bits()[1].clone(), controller.bits()[2].clone());
        let holds = |value: u32, j: u32| {
            controller.table.walk(invariant, |slot| match slot.bit() {
                bit if x.contains(&bit) => value >> (bit - x.start) & 1 == 1,
                bit => goal.contains(&bit) && j == 1,
            })
        };
        Vec::from_iter((0..16).filter(|&value| holds(value, 0) || holds(value, 1)))
    };
    assert_eq!(visited(text), [5, 6, 7]);
    assert_eq!(visited(&format!("{text} gar GF true;")), [5, 6, 7]);
}
