//! However a controller is made, it is correct and makes the same moves.

use synth_bdd::Budget;
use synth_controller::{Controller, Machine};
use synth_spec::{Player, Spec};

use super::{Synthesis, synthesize_with};
use crate::{Options, Wishes, random};

/// A way to make a controller.
#[derive(Clone, Copy)]
struct Way {
    plain: bool,
    in_parts: bool,
    table_nodes: Option<usize>,
}

const USUAL: Way = Way { plain: false, in_parts: false, table_nodes: None };
const PLAIN: Way = Way { plain: true, ..USUAL };
const IN_PARTS: Way = Way { in_parts: true, ..USUAL };
/// As when the search for the visited states gives up.
const UNSEARCHED: Way = Way { plain: true, ..IN_PARTS };
const SMALLEST: Way = Way { table_nodes: Some(0), ..USUAL };

fn built(spec: &Spec, way: Way, jobs: usize) -> Option<Controller> {
    let mut budget = Budget::default();
    budget.jobs = jobs;
    let options = Options { plain: way.plain, ..Options::default() };
    let wishes = Wishes { table_nodes: way.table_nodes, ..Wishes::default() };
    let alone = if way.in_parts { 0 } else { u64::MAX };
    match synthesize_with(spec, options, &wishes, alone, &budget) {
        Ok(Synthesis::Controller(controller)) => Some(*controller),
        Ok(_) => None,
        Err(limit) => panic!("{limit}"),
    }
}

fn nodes(controller: &Controller) -> usize {
    controller.sliced().table.nodes.len()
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
fn improved_and_plain_controllers_move_alike() {
    let mut compared = 0;
    for seed in 0..300 {
        // With an assumption to block, the improved controllers would rank the states differently.
        let text = specification(seed);
        let text: String = text.split_inclusive('\n').filter(|l| !l.starts_with("asm")).collect();
        let spec: Spec = text.parse().expect("a valid specification");
        let Some(plain) = built(&spec, PLAIN, 1) else { continue };
        let improved = [USUAL, SMALLEST, IN_PARTS, UNSEARCHED]
            .map(|way| built(&spec, way, 1).expect("realizable"));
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
        let Some(searched) = built(&spec, IN_PARTS, 1) else { continue };
        assert_eq!(built(&spec, IN_PARTS, 3).as_ref(), Some(&searched), "{text}");
        let [large, small] = [UNSEARCHED, USUAL].map(|it| built(&spec, it, 1).expect("realizable"));
        narrower += usize::from(nodes(&searched) < nodes(&large));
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
fn a_table_is_shrunk_further_only_while_it_is_larger_than_wanted() {
    let mut shrunk = 0;
    for seed in 0..100 {
        let text = random::specification_with_monitors(seed);
        let spec: Spec = text.parse().expect("a valid specification");
        let Some(usual) = built(&spec, USUAL, 1) else { continue };
        let [roomy, smallest] = [Way { table_nodes: Some(10_000), ..USUAL }, SMALLEST]
            .map(|way| built(&spec, way, 1).expect("realizable"));
        assert_eq!(roomy, usual, "{text}");
        assert!(nodes(&smallest) <= nodes(&usual), "{text}");
        shrunk += usize::from(nodes(&smallest) < nodes(&usual));
    }
    assert!(shrunk > 3, "{shrunk} were shrunk");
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
        let controller = built(&spec, IN_PARTS, 1).expect("realizable");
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
