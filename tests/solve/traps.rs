//! Safety properties that are written as justice conditions.

use synth_bdd::Budget;
use synth_check::{Flaw, Standard, check, check_allowing};
use synth_controller::{Controller, Machine, Refusal};
use synth_engine::Options;
use synth_spec::{Kind, Player, Role, Spec};

use crate::checker::element;
use crate::{controller, explicit, random, spec, synthesized};

pub(crate) fn with_patterns(text: &str) -> Spec {
    spec(&format!("import \"synth:patterns\" {}", text.replace("spec Random", "")))
}

#[track_caller]
pub(crate) fn caveats(spec: &Spec, controller: &Controller) -> Vec<String> {
    let verified =
        check(spec, controller, &Budget::default()).expect("a verdict").expect("verified");
    verified.caveats().iter().map(|caveat| caveat.message.clone()).collect()
}

/// The name in which the last of `inputs` is refused, after all others were answered.
#[track_caller]
fn refusal<'a>(controller: &'a Controller, inputs: &[&[i64]]) -> Option<&'a str> {
    let mut machine = Machine::new(controller);
    let (last, earlier) = inputs.split_last().expect("an input");
    earlier.iter().for_each(|inputs| assert!(machine.step(inputs).is_ok()));
    match machine.step(last) {
        Err(Refusal::Assumption(index)) => Some(&controller.assumptions[index].name),
        _ => None,
    }
}

#[test]
fn an_input_that_dooms_an_assumption_is_refused_in_that_step() {
    for assumption in [
        "asm dry: absence(wet);",
        "asm dry: absence(Y Y wet);",
        "asm dry: until(!wet, false | lid);",
        "asm dry: precedence(lid, wet);",
        "asm dry: trig [true]*[wet] |=> [false];",
        "asm G wet -> next(wet); asm dry: GF !wet;",
        "aux boolean spoilt; gar ini !spoilt; gar G next(spoilt) <-> spoilt | wet; asm dry: GF !spoilt;",
        "pattern mine(p) { var {OK, BAD} s; ini s = OK; G next(s) = BAD <-> s = BAD | p; GF s = OK; }
         asm dry: mine(wet);",
    ] {
        let spec =
            with_patterns(&format!("env boolean wet; env boolean lid; sys boolean on; {assumption} gar GF on;"));
        let controller = controller(&spec);
        assert_eq!(refusal(&controller, &[&[1, 0]]), Some("dry"), "{assumption}");
        assert_eq!(refusal(&controller, &[&[0, 0], &[0, 0], &[1, 0]]), Some("dry"), "{assumption}");
        assert_eq!(caveats(&spec, &controller), [""; 0], "{assumption}");
    }
}

#[test]
fn a_dead_end_is_blamed_on_the_safety_assumption_and_hides_no_doom() {
    let spec = with_patterns(
        "env boolean a; env boolean b; env boolean c; sys boolean y;
         asm never: absence(c); asm up: G a -> next(b); asm down: G a -> next(!b); gar GF y;",
    );
    let controller = controller(&spec);
    assert_eq!(refusal(&controller, &[&[1, 0, 0], &[0, 0, 0]]), Some("up"));
    assert_eq!(refusal(&controller, &[&[1, 0, 1]]), Some("never"));
    assert_eq!(caveats(&spec, &controller), [""; 0]);
}

#[test]
fn the_system_must_still_be_able_to_answer_a_dooming_input() {
    let spec = with_patterns("env boolean wet; sys boolean on; asm absence(wet); gar alw !wet;");
    assert!(synthesized(&spec, Options::default()).is_none());
}

#[test]
fn answering_a_dooming_input_is_refuted_or_by_the_first_rules_warned_of() {
    let spec = with_patterns("env boolean wet; sys boolean on; asm dry: absence(wet); gar GF on;");
    let mut careless = controller(&with_patterns(
        "env boolean wet; sys boolean on; gar dry: absence(wet); asm GF false; gar alw on;",
    ));
    careless.goals.truncate(1);
    let refutation = check(&spec, &careless, &Budget::default()).unwrap().unwrap_err();
    assert_eq!(refutation.flaw, Flaw::Uncaught(element(&spec, "dry")));
    careless.origin.tool = "0.1.0".into();
    assert_eq!(check(&spec, &careless, &Budget::default()).unwrap().unwrap_err(), refutation);
    let passed = check_allowing(&spec, &careless, Standard::Release0_1_0, &Budget::default());
    let passed = passed.unwrap().unwrap();
    let warning = "this controller goes on after an input that breaks the assumption `dry`";
    assert_eq!(Vec::from_iter(passed.caveats().iter().map(|it| &it.message)), [warning]);
}

/// The system wins by keeping `bell` false for ever. Ramming does that at once, and parking does it too.
const RAM: &str = "env boolean bell; env boolean slope; sys boolean ram; sys Int(0..2) parked;
    asm GF bell; asm G ram | parked = 2 -> !next(bell);
    gar gentle: absence(ram); gar ini parked = 0; gar G next(parked) <= parked + 1;
    gar GF false;";
const BREAKS_GENTLE: &str = "this controller can break the guarantee `gentle`";

#[test]
fn a_trap_is_avoided_even_where_it_would_win_sooner() {
    let spec = with_patterns(RAM);
    for plain in [false, true] {
        let mut options = Options::default();
        options.plain = plain;
        let found = caveats(&spec, &synthesized(&spec, options).unwrap());
        assert!(!found.contains(&BREAKS_GENTLE.into()), "{found:?}");
    }
}

#[test]
fn a_trap_that_cannot_be_avoided_is_named_and_entered_only_when_it_must_be() {
    let spec =
        with_patterns(&format!("{RAM} asm G next(slope) = slope; gar alw slope -> parked = 0;"));
    let controller = controller(&spec);
    assert!(caveats(&spec, &controller).contains(&BREAKS_GENTLE.into()));
    for slope in [0, 1] {
        let mut machine = Machine::new(&controller);
        let rams = (0..6).any(|_| machine.step(&[0, slope]).unwrap()[2] == 1);
        assert_eq!(rams, slope == 1);
    }
}

#[test]
fn replay_blames_a_pattern_in_the_step_that_breaks_it() {
    let spec = with_patterns(
        "env boolean wet; sys boolean on; asm dry: absence(wet); gar once: absence(on & Y on);",
    );
    let blamed = |steps: &str| {
        let mut sources = synth_spec::Sources::default();
        let file = sources.add("run.trace".into(), format!("# synth-trace 1\n{steps}\n"));
        let trace = synth_run::trace::Trace::read(&spec, &sources, file).unwrap();
        let run = synth_run::replay(&spec, None, &trace, &Budget::default()).unwrap().run;
        Vec::from_iter(run.violations.into_iter().map(|it| (it.name, it.step, it.notes.concat())))
    };
    let twice = "wet=false -> on=true\nwet=false -> on=true";
    assert_eq!(blamed(twice), [("once".into(), Some(1), "on is true".into())]);
    assert_eq!(blamed("wet=true -> on=false"), [("dry".into(), Some(0), "wet is true".into())]);
    assert_eq!(blamed("wet=false -> on=true\nwet=false -> on=false"), []);
}

#[test]
fn a_controller_that_refuses_everything_says_so() {
    let spec = spec("env Int(0..3) n; sys boolean y; asm n > 1; asm n < 2; gar alw y & !y;");
    let warning = "this controller refuses every input, so it never takes a step";
    assert_eq!(caveats(&spec, &controller(&spec)), [warning]);
}

#[test]
fn random_specifications_keep_their_verdicts_refuse_exactly_and_avoid_what_they_can() {
    let (mut refused, mut avoidable, mut unavoidable) = (0, 0, 0);
    for seed in 0..crate::properties::seeds(90).end {
        let random = &mut fastrand::Rng::with_seed(seed);
        let text = random::specification(seed, false);
        let bad = ["y", "y & b", "!y & !b", "y != b"][random.usize(..4)];
        let assumed =
            ["", "asm absence(b);", "asm absence(b & y);", "asm G b -> next(b); asm GF !b;"];
        let text = format!("{text} {}", assumed[random.usize(..4)]);
        // Of traps that cannot all be avoided, the first is.
        let spec = with_patterns(&format!("gar safe: absence({bad}); {text}"));
        let verdict = synth_engine::check(&spec, Options::default(), &Budget::default()).unwrap();
        let built = synthesized(&spec, Options::default());
        assert_eq!(built.is_some(), verdict.realizable, "{text}");
        let Some(controller) = built else { continue };

        let warned = caveats(&spec, &controller).iter().any(|it| it.ends_with("`safe`"));
        let strict = with_patterns(&format!("gar alw !({bad}); {text}"));
        let can_avoid = synth_engine::check(&strict, Options::default(), &Budget::default())
            .unwrap()
            .realizable;
        assert!(!(warned && can_avoid), "{bad}\n{text}");
        avoidable += usize::from(can_avoid);
        unavoidable += usize::from(warned);
        if spec.variables.iter().map(|it| it.domain.width()).sum::<usize>() <= 6 {
            refused += refusals_on_a_walk(&spec, &controller, random);
        }
    }
    assert!(
        refused > 3 && avoidable > 10 && unavoidable > 3,
        "{refused} {avoidable} {unavoidable}"
    );
}

/// Holds each answer to a legal input against the explicit definition, and counts the refusals.
fn refusals_on_a_walk(spec: &Spec, controller: &Controller, random: &mut fastrand::Rng) -> usize {
    let mut answering = controller.clone();
    for program in [&mut answering.first, &mut answering.later] {
        (program.checks, program.arrival) = (Vec::new(), Vec::new());
    }
    let (mut machine, mut shadow) = (Machine::new(controller), Machine::new(&answering));
    let (mut before, mut refused) = (None::<Vec<i64>>, 0);
    for _ in 0..5 {
        let inputs = spec.variables.iter().filter(|it| it.role == Role::Input);
        let inputs =
            Vec::from_iter(inputs.map(|it| it.domain.bounds()).map(|(a, b)| random.i64(a..=b)));
        let mut tried = shadow.clone();
        let mut after = tried.step(&inputs).expect("an answer");
        after.truncate(spec.variables.len());
        let kind = if before.is_some() { Kind::Safety } else { Kind::Initial };
        if explicit::keeps(
            spec,
            Player::Environment,
            kind,
            before.as_ref().unwrap_or(&after),
            &after,
        ) {
            let must_refuse = explicit::must_refuse(spec, before.as_deref(), &after);
            assert_eq!(machine.step(&inputs).is_err(), must_refuse, "{before:?} to {after:?}");
            refused += usize::from(must_refuse);
            if !must_refuse {
                (shadow, before) = (tried, Some(after));
            }
        }
    }
    refused
}
