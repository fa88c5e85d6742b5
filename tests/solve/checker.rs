//! The checker refutes broken controllers of every kind, with a run that really shows the flaw.

use synth_bdd::Budget;
use synth_controller::{Controller, Edge, Machine, Program, Role};
use synth_firmware_sim::check::{Flaw, Refutation, verify};
use synth_spec::{ElementId, Kind, Player, Spec};

use crate::explicit::{self, keeps};
use crate::{controller, random, spec, synthesized};

const LIFT: &str = "
    env boolean call; sys Int(0..2) floor; sys boolean lamp;
    asm quiet: ini !call;
    asm brief: G call -> next(!call);
    asm calls: GF call;
    gar dark: ini !lamp;
    gar shows: G next(lamp) <-> next(call);
    gar top: GF floor = 2 & call;
    gar bottom: GF floor = 0;";

pub(crate) fn element(spec: &Spec, name: &str) -> ElementId {
    spec.element_ids().find(|&id| spec.element(id).name == name).expect(name)
}

/// The lift's bits are call, two of floor, and lamp.
pub(crate) fn set(program: &mut Program, bit: usize, root: Edge) {
    program.assignments.iter_mut().find(|assignment| assignment.bit == bit).expect("a bit").root =
        root;
}

fn flaw_after(damage: impl FnOnce(&mut Controller)) -> (Spec, Flaw) {
    let spec = spec(LIFT);
    let mut controller = controller(&spec);
    damage(&mut controller);
    let refutation =
        verify(&spec, &controller, &Budget::default()).expect("a verdict").expect("refuted");
    confirm(&spec, &controller, &refutation);
    (spec, refutation.flaw)
}

#[test]
fn a_broken_initial_guarantee() {
    let (spec, flaw) = flaw_after(|controller| set(&mut controller.first, 3, Edge::TRUE));
    assert_eq!(flaw, Flaw::Initial(element(&spec, "dark")));
}

#[test]
fn a_broken_safety_guarantee() {
    let (spec, flaw) = flaw_after(|controller| set(&mut controller.later, 3, Edge::FALSE));
    assert_eq!(flaw, Flaw::Safety(element(&spec, "shows")));
}

#[test]
fn a_value_out_of_range() {
    let damage = |controller: &mut Controller| {
        (1..3).for_each(|bit| set(&mut controller.later, bit, Edge::TRUE))
    };
    assert_eq!(flaw_after(damage).1, Flaw::Range(1));
}

#[test]
fn a_starved_goal() {
    let damage = |controller: &mut Controller| {
        (1..3).for_each(|bit| set(&mut controller.later, bit, Edge::FALSE))
    };
    let (spec, flaw) = flaw_after(damage);
    assert_eq!(flaw, Flaw::Starved(element(&spec, "top")));
}

#[test]
fn a_legal_input_left_unanswered() {
    assert_eq!(
        flaw_after(|controller| controller.later.checks[0].root = Edge::FALSE).1,
        Flaw::Unanswered
    );
}

#[test]
fn a_broken_assumption_left_uncaught() {
    let (spec, flaw) = flaw_after(|controller| controller.later.checks.clear());
    assert_eq!(flaw, Flaw::Uncaught(element(&spec, "brief")));
}

#[test]
fn a_false_invariant_proves_nothing() {
    let (spec, flaw) = flaw_after(|controller| {
        set(&mut controller.later, 3, Edge::FALSE);
        controller.hints.invariant = Some(Edge::FALSE);
    });
    assert_eq!(flaw, Flaw::Safety(element(&spec, "shows")));
}

/// The exact search is the reference. If the short proof failed, that would still decide, and only the time
/// would show it.
#[test]
fn the_exact_search_and_the_inductive_proof_agree_on_every_starter() {
    let folders = std::fs::read_dir(crate::common::repo("robots")).unwrap();
    let folders =
        Vec::from_iter(folders.map(|entry| entry.unwrap().path()).filter(|it| it.is_dir()));
    assert!(folders.len() >= 6);
    for folder in folders {
        let (project, name) = (synth::Project::read(&folder).unwrap(), folder.display());
        let proof = |it: &Controller| {
            synth_check::check(&project.spec, it, &Budget::default()).unwrap().unwrap()
        };
        let mut built = project.synthesize(&Budget::default()).unwrap().controller().clone();
        let hinted = proof(&built);
        built.hints = Default::default();
        let searched = proof(&built);
        assert!(!searched.is_inductive(), "{name}");
        assert_eq!(searched.caveats(), hinted.caveats(), "{name}");
        assert_eq!(searched.recovery(), hinted.recovery(), "{name}");
        // A controller that recovers goes straight to the search.
        assert!(
            hinted.is_inductive() || proof(&controller(&project.spec)).is_inductive(),
            "{name}"
        );
    }
}

/// The short proof from hints must never pass what the exact search refutes.
#[test]
fn hints_change_no_verdict_on_mutants() {
    let (mut refuted, mut passed) = (0, 0);
    for seed in 0..210 {
        let spec = spec(&match seed % 3 {
            0 => random::specification(seed, false),
            1 => random::specification_with_monitors(seed),
            _ => random::specification_with_constants(seed),
        });
        let Some(original) = synthesized(&spec, Default::default()) else { continue };
        let random = &mut fastrand::Rng::with_seed(seed);
        for _ in 0..15 {
            let mut mutant = mutated(&original, random);
            if mutant.validate().is_err() {
                continue;
            }
            let hinted = verify(&spec, &mutant, &Budget::default()).unwrap();
            mutant.hints.invariant = None;
            assert_eq!(
                hinted.is_some(),
                verify(&spec, &mutant, &Budget::default()).unwrap().is_some()
            );
            match hinted {
                Some(refutation) => {
                    confirm(&spec, &mutant, &refutation);
                    refuted += 1;
                }
                None => passed += 1,
            }
        }
    }
    assert!(refuted > 100 && passed > 100, "{refuted} refuted, {passed} passed");
}

pub(crate) fn mutated(original: &Controller, random: &mut fastrand::Rng) -> Controller {
    let mut mutant = original.clone();
    let nodes = mutant.table.nodes.len();
    let mut edges: Vec<&mut Edge> =
        mutant.first.roots_mut().chain(mutant.later.roots_mut()).collect();
    edges.extend(mutant.table.nodes.iter_mut().flat_map(|node| [&mut node.low, &mut node.high]));
    let edge = edges.swap_remove(random.usize(..edges.len()));
    edge.0 = if random.bool() { edge.0 ^ 1 } else { random.u32(..2 * nodes as u32 + 2) };
    mutant
}

/// Replays a refutation on the interpreter, and finds its flaw on concrete values.
fn confirm(spec: &Spec, controller: &Controller, refutation: &Refutation) {
    let Refutation { flaw, states, loop_start, .. } = refutation;
    let inputs = |state: &[i64]| -> Vec<i64> {
        controller
            .variables
            .iter()
            .zip(state)
            .filter(|(v, _)| v.role == Role::Input)
            .map(|(_, &x)| x)
            .collect()
    };
    let kept = |player, step: usize| match step {
        0 => keeps(spec, player, Kind::Initial, &states[0], &states[0]),
        _ => keeps(spec, player, Kind::Safety, &states[step - 1], &states[step]),
    };
    let holds = |state: &Vec<i64>, expr| spec.evaluate(state, state).holds(expr);

    let last = states.len() - 1;
    let mut machine = Machine::new(controller);
    for (step, state) in states[..last].iter().enumerate() {
        assert_eq!(machine.step(&inputs(state)).expect("an answer")[..state.len()], state[..]);
        assert!(kept(Player::Environment, step));
    }
    let answer = machine.step(&inputs(&states[last]));
    let before = last.checked_sub(1).map(|before| &states[before][..]);
    // Listing every state takes too long with monitors.
    let must_refuse =
        || (spec.variables.len() <= 4).then(|| explicit::must_refuse(spec, before, &states[last]));
    let legal = kept(Player::Environment, last);
    match *flaw {
        Flaw::Initial(_) | Flaw::Safety(_) => assert!(legal && !kept(Player::System, last)),
        Flaw::Range(index) => {
            let value =
                answer.map_or(states[last].get(index).copied(), |values| Some(values[index]));
            assert!(
                legal
                    && value
                        .is_none_or(|value| value > controller.variables[index].domain.bounds().1)
            );
        }
        Flaw::Unanswered => assert!(legal && answer.is_err() && must_refuse() != Some(true)),
        Flaw::Uncaught(_) => assert!(answer.is_ok() && (!legal || must_refuse() != Some(false))),
        Flaw::Starved(element) => {
            let cycle = &states[loop_start.expect("a loop")..];
            for state in cycle {
                assert_eq!(
                    machine.step(&inputs(state)).expect("an answer")[..state.len()],
                    state[..]
                );
            }
            let met = |expr| cycle.iter().any(|state| holds(state, expr));
            assert!(spec.constraints_of(Player::Environment, Kind::Justice).all(|c| met(c.expr)));
            assert!(
                spec.constraints_of(Player::System, Kind::Justice)
                    .any(|c| c.element == element && !met(c.expr))
            );
        }
    }
}
