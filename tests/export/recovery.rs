//! ABC checks what the model checker claims of refusals, recovery and reports.

use synth_bdd::Budget;
use synth_controller::{Controller, Edge};
use synth_engine::{Synthesis, Wishes};
use synth_spec::{ElementKind, Spec};

use crate::abc::proves;
use crate::{is_correct, mutants, random, spec, synthesized};

/// It recovers from every assumption but `fatal`, and watches them all.
fn recovering(spec: &Spec) -> Option<Controller> {
    let mut wishes = Wishes::default();
    wishes
        .watch
        .extend(spec.element_ids().filter(|&id| spec.element(id).kind == ElementKind::Assumption));
    wishes.recover.extend(wishes.watch.iter().filter(|&&id| spec.element(id).name != "fatal"));
    match synth_engine::synthesize_for(spec, Default::default(), &wishes, &Budget::default()) {
        Ok(Synthesis::Controller(controller)) => Some(*controller),
        _ => None,
    }
}

/// Both checkers must give these verdicts.
#[track_caller]
fn agree(cases: &[(&Spec, &Controller)], expected: &[bool]) {
    assert_eq!(Vec::from_iter(cases.iter().map(|(spec, it)| is_correct(spec, it))), expected);
    assert_eq!(proves(cases), expected);
}

#[test]
fn a_late_refusal_is_refuted_at_any_size() {
    let [arrival, doom, quantified] = [
        "env Int(0..7) gap; sys Int(0..900000) push; asm G push < gap * 100000; gar alw push > 2;",
        "import \"synth:patterns\" env boolean wet; sys boolean on; asm absence(wet); gar GF on;",
        "env Int(0..3) gap; sys Int(0..3) push; asm G next(push) < next(gap); gar GF push = 1;",
    ]
    .map(spec);
    for spec in [&arrival, &doom, &quantified] {
        let good = synthesized(spec).unwrap();
        let mut late = good.clone();
        late.later.checks.clear();
        late.later.arrival.clear();
        agree(&[(spec, &good), (spec, &late)], &[true, false]);
    }
}

#[test]
fn each_flaw_of_a_recovering_controller_is_refuted() {
    let text = "env boolean a; env boolean b; env boolean jam; sys boolean y; sys boolean dead;
        asm brief: G a -> next(!a); asm apart: alw !(a & b); asm fatal: alw !jam; asm GF a;
        gar alw a -> y; gar alw b -> !y; gar GF y;
        gar ini !dead; gar G next(dead) <-> dead | a & next(a);";
    let (plain, mortal) = (spec(text), spec(&format!("{text} gar GF !dead;")));
    let good = recovering(&plain).unwrap();
    let damaged = |damage: &dyn Fn(&mut Controller)| {
        let mut mutant = good.clone();
        damage(&mut mutant);
        mutant
    };
    let heedless = |name: &str| {
        damaged(&|it| it.later.checks.retain(|check| it.assumptions[check.assumption].name != name))
    };
    let silent = |report: usize| {
        let bit = good.reports()[report].bit;
        let sets = |it: &&mut synth_controller::Assignment| it.bit == bit;
        damaged(&|it| it.later.assignments.iter_mut().find(sets).unwrap().root = Edge::FALSE)
    };
    let pausing = damaged(&|it| it.later.checks.last_mut().unwrap().root = Edge::FALSE);
    let mutants = [
        heedless("apart"),
        heedless("fatal"),
        silent(0),
        silent(good.reports().len() - 1),
        pausing,
    ];
    agree(&Vec::from_iter(mutants.iter().map(|mutant| (&plain, mutant))), &[false; 5]);

    // Recovering from `brief` would starve a goal for ever after, so the right controller pauses.
    let careful = recovering(&mortal).unwrap();
    agree(&[(&plain, &good), (&mortal, &good), (&mortal, &careful)], &[true, false, true]);
}

#[test]
fn the_wrong_kind_of_refusal_is_refuted() {
    let spec = spec(
        "import \"synth:patterns\" env boolean door; env boolean smoke; sys boolean heat;
         asm shut: alw !door; asm fatal: absence(smoke); gar alw heat; gar alw door -> !heat;",
    );
    let good = recovering(&spec).unwrap();
    let (mut pausing, mut halting) = (good.clone(), good.clone());
    pausing.later.checks.reverse();
    let fatal = good.assumptions.iter().position(|it| it.name == "fatal").unwrap();
    halting.first.checks.iter_mut().for_each(|check| check.assumption = fatal);
    agree(&[(&spec, &good), (&spec, &pausing), (&spec, &halting)], &[true, false, false]);
}

#[test]
fn mutants_of_recovering_controllers() {
    let specs = Vec::from_iter((0..24).map(|seed| spec(&random::specification(seed, false))));
    let mut all = Vec::new();
    for (spec, seed) in specs.iter().zip(0..) {
        let Some(original) = recovering(spec).filter(|it| !it.reports().is_empty()) else {
            continue;
        };
        all.extend(
            mutants::mutants_of(spec, &original, 1, seed).into_iter().map(|(_, it)| (spec, it)),
        );
        all.push((spec, original));
    }
    let cases = Vec::from_iter(all.iter().map(|(spec, mutant)| (*spec, mutant)));
    let ours = Vec::from_iter(cases.iter().map(|(spec, mutant)| is_correct(spec, mutant)));
    assert_eq!(proves(&cases), ours);
    assert!(ours.iter().filter(|&&proved| !proved).count() > 10 && ours.contains(&true));
}
