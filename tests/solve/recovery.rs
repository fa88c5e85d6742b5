//! Controllers that go on after a broken assumption, and that report on justice assumptions.

use synth_bdd::Budget;
use synth_check::{Flaw, Recovers, check};
use synth_controller::{Controller, Edge, Machine, Refusal, ReportKind, Role};
use synth_engine::{Options, Synthesis, Wishes};
use synth_run::{Handling, trace::Trace};
use synth_spec::{ElementKind, Kind, Player, Sources, Spec};

use crate::checker::{element, mutated, set};
use crate::traps::with_patterns;
use crate::{controller, explicit, random, spec};

/// A lamp that follows a switch, and a count of its flashes that no input can restore.
const LAMP: &str = "
    env boolean on; env boolean off; env boolean jam;
    sys boolean lamp; sys Int(0..3) flashes;
    asm brief: G on -> next(!on);
    asm apart: alw !(on & off);
    asm free: alw !jam;
    asm pressed: GF on;
    gar lights: alw on -> lamp;
    gar darkens: alw off & flashes < 2 -> !lamp;
    gar ini flashes = 0;
    gar counts: G next(flashes) = (flashes + 1) mod 4 & next(on) | next(flashes) = flashes & !next(on);
    gar full: GF flashes = 3;";

fn wishes(spec: &Spec, fatal: &[&str]) -> Wishes {
    let assumptions =
        spec.element_ids().filter(|&id| spec.element(id).kind == ElementKind::Assumption);
    let mut wishes = Wishes::default();
    wishes.watch = assumptions.collect();
    wishes.recover = wishes.watch.clone();
    wishes.recover.retain(|&id| !fatal.contains(&spec.element(id).name.as_str()));
    wishes
}

pub(crate) fn recovering(spec: &Spec, fatal: &[&str]) -> Option<Controller> {
    let built = synth_engine::synthesize_for(
        spec,
        Options::default(),
        &wishes(spec, fatal),
        &Budget::default(),
    );
    if let Synthesis::Controller(controller) = built.expect("in time") {
        Some(*controller)
    } else {
        None
    }
}

fn lamp() -> (Spec, Controller) {
    let spec = spec(LAMP);
    let controller = recovering(&spec, &["free"]).expect("realizable");
    (spec, controller)
}

/// For each step, the reports that are true, or how it was refused.
pub(crate) fn story(controller: &Controller, inputs: &[&[i64]]) -> Vec<String> {
    let mut machine = Machine::new(controller);
    let step = |inputs: &&[i64]| match machine.step(inputs) {
        Ok(values) => {
            let raised = controller.reports().into_iter().filter(|it| values[it.variable] == 1);
            Vec::from_iter(raised.map(|it| &*controller.variables[it.variable].name)).join(" ")
        }
        Err(Refusal::Assumption(index)) => {
            let action = if controller.recovers_from(index) { "pause" } else { "halt" };
            format!("{action} {}", controller.assumptions[index].name)
        }
        Err(Refusal::Range(_)) => "range".into(),
    };
    inputs.iter().map(step).collect()
}

fn recovery(spec: &Spec, controller: &Controller) -> Vec<(String, Recovers)> {
    let verified =
        check(spec, controller, &Budget::default()).expect("a verdict").expect("verified");
    verified.recovery().iter().map(|&(id, how)| (spec.element(id).name.clone(), how)).collect()
}

#[test]
fn it_recovers_pauses_resumes_and_halts() {
    let inputs: [&[i64]; 8] = [
        &[0, 0, 0],
        &[1, 1, 0],
        &[1, 1, 1],
        &[1, 0, 0],
        &[1, 0, 0],
        &[0, 0, 0],
        &[1, 1, 0],
        &[0, 0, 1],
    ];
    let expected = [
        "",
        "pause apart",
        "halt free",
        "#met:pressed",
        "#broken:brief #met:pressed",
        "",
        "#broken:apart #met:pressed",
        "halt free",
    ];
    let (_, controller) = lamp();
    assert_eq!(story(&controller, &inputs), expected);
    assert_eq!(story(&controller.sliced(), &inputs), expected);
}

#[test]
fn the_checker_says_how_often_it_recovers() {
    let (spec, controller) = lamp();
    let expected =
        [("brief", Recovers::Always), ("apart", Recovers::Sometimes), ("free", Recovers::Never)];
    assert_eq!(recovery(&spec, &controller), expected.map(|(name, how)| (name.to_owned(), how)));
    assert!(recovery(&spec, &crate::controller(&spec)).is_empty());
}

#[test]
fn it_recovers_from_an_assumption_without_next() {
    let spec = spec("env boolean a; sys boolean y; asm quiet: G !a; gar alw y = a; gar GF !y;");
    let controller = recovering(&spec, &[]).unwrap();
    // The step that leaves a state with `a` is the one that `G !a` speaks of.
    assert_eq!(story(&controller, &[&[1], &[0], &[0]]), ["#broken:quiet", "#broken:quiet", ""]);
    assert_eq!(recovery(&spec, &controller), [("quiet".into(), Recovers::Always)]);
}

#[test]
fn it_pauses_before_it_would_enter_a_trap() {
    let spec = with_patterns(
        "env boolean wet; env boolean hot; sys boolean on;
         asm dry: absence(wet); asm cool: alw !hot; gar absence(hot); gar GF on;",
    );
    let controller = recovering(&spec, &[]).unwrap();
    let told = story(&controller, &[&[0, 0], &[1, 0], &[0, 1], &[0, 0]]);
    assert_eq!(told, ["#met:dry", "pause dry", "pause cool", "#met:dry"]);
    assert!(recovery(&spec, &controller).iter().all(|(_, how)| *how == Recovers::Never));
}

#[test]
fn it_pauses_where_it_could_win_only_by_entering_a_trap_later() {
    // After a shock the goal needs luck. Without luck the system wins only by cutting, which dooms `whole`.
    let spec = with_patterns(
        "env boolean shock; env boolean luck; sys boolean cut;
         asm calm: alw !shock; asm whole: absence(cut); gar GF !O shock | luck;",
    );
    let told = story(&recovering(&spec, &[]).unwrap(), &[&[0, 0], &[1, 0]]);
    assert_eq!(told[1], "pause calm");
}

#[test]
fn wishes_tell_whether_a_stored_controller_serves() {
    let (spec, recovering) = lamp();
    assert!(wishes(&spec, &["free"]).are_met_by(&spec, &recovering));
    assert!(!wishes(&spec, &[]).are_met_by(&spec, &recovering));
    assert!(!Wishes::default().are_met_by(&spec, &recovering));
    assert!(Wishes::default().are_met_by(&spec, &controller(&spec)));
}

#[test]
fn only_reports_need_version_2() {
    let (spec, recovering) = lamp();
    assert!(recovering.to_json().contains("\"version\": 2"));
    assert!(controller(&spec).to_json().contains("\"version\": 1"));
    assert_eq!(Controller::from_json(&recovering.to_json()), Ok(recovering));
}

#[test]
fn watching_alone_keeps_the_inductive_proof() {
    let spec = spec(LAMP);
    let mut wishes = wishes(&spec, &[]);
    wishes.recover.clear();
    let built =
        synth_engine::synthesize_for(&spec, Options::default(), &wishes, &Budget::default());
    let Ok(Synthesis::Controller(mut watching)) = built else { panic!("realizable") };
    assert!(check(&spec, &watching, &Budget::default()).unwrap().unwrap().is_inductive());
    let bit = watching.reports()[0].bit;
    set(&mut watching.later, bit, Edge::TRUE);
    let refutation = check(&spec, &watching, &Budget::default()).unwrap().unwrap_err();
    assert_eq!(refutation.report, Some(ReportKind::Met));
}

#[test]
fn mutants_of_each_kind_are_refuted() {
    let (spec, original) = lamp();
    let refuted = |damage: &dyn Fn(&mut Controller)| {
        let mut mutant = original.clone();
        damage(&mut mutant);
        let refutation = check(&spec, &mutant, &Budget::default()).unwrap().unwrap_err();
        (refutation.flaw, refutation.report)
    };
    let without_check = |name: &'static str| {
        move |it: &mut Controller| {
            it.later.checks.retain(|check| it.assumptions[check.assumption].name != name)
        }
    };
    let id = |name| element(&spec, name);
    // It answers where it has to pause, or to halt.
    assert!(matches!(refuted(&without_check("apart")), (Flaw::Safety(_), None)));
    assert_eq!(refuted(&without_check("free")), (Flaw::Uncaught(id("free")), None));
    // It pauses on a legal input.
    let pauses = |it: &mut Controller| it.later.checks.last_mut().unwrap().root = Edge::FALSE;
    assert_eq!(refuted(&pauses), (Flaw::Unanswered, None));
    // It keeps quiet about a recovery, or claims one in every step.
    for root in [Edge::FALSE, Edge::TRUE] {
        let lies = |it: &mut Controller| set(&mut it.later, original.reports()[0].bit, root);
        assert_eq!(refuted(&lies), (Flaw::Uncaught(id("brief")), Some(ReportKind::Broken)));
    }
}

#[test]
fn recovering_into_a_losing_state_is_refuted() {
    let text = "env boolean shock; sys boolean dead; asm calm: alw !shock;
        gar ini !dead; gar G next(dead) <-> dead | next(shock);";
    let heedless = recovering(&spec(text), &[]).unwrap();
    let spec = spec(&format!("{text} gar lives: GF !dead;"));
    let refutation = check(&spec, &heedless, &Budget::default()).unwrap().unwrap_err();
    assert_eq!(refutation.flaw, Flaw::Starved(element(&spec, "lives")));
    let (stem, cycle) = refutation.states.split_at(refutation.loop_start.unwrap());
    assert!(stem.iter().any(|state| state[0] == 1) && cycle.iter().all(|state| state[0] == 0));
    assert_eq!(story(&recovering(&spec, &[]).unwrap(), &[&[0], &[1]]), ["", "pause calm"]);
}

#[test]
fn replay_goes_on_through_recovered_and_paused_steps() {
    let (spec, controller) = lamp();
    let replay = |lines: &[&str]| {
        let mut sources = Sources::default();
        let file =
            sources.add("run.trace".into(), format!("# synth-trace 1\n{}\n", lines.join("\n")));
        let trace = Trace::read(&spec, &sources, file).unwrap();
        synth_run::replay(&spec, Some(&controller), &trace, &Budget::default()).unwrap().run
    };
    let mut lines = vec![
        "on=false off=false jam=false -> lamp=false flashes=0",
        "on=true off=true jam=false",
        "on=true off=true jam=false",
        "on=true off=false jam=false -> lamp=true flashes=1",
        "on=true off=false jam=false -> lamp=true flashes=2",
    ];
    let run = replay(&lines);
    let found =
        Vec::from_iter(run.violations.iter().map(|it| (it.name.as_str(), it.step, it.handling)));
    assert_eq!(
        found,
        [("apart", Some(1), Some(Handling::Paused)), ("brief", Some(4), Some(Handling::Recovered))]
    );
    assert_eq!(run.steps[4].recovered, [element(&spec, "brief")]);
    assert!(run.passed());

    lines[4] = "on=true off=false jam=false -> lamp=false flashes=2";
    assert_eq!(replay(&lines).violations.last().unwrap().name, "lights");
    lines[4] = "on=false off=false jam=true";
    assert!(!replay(&lines).passed());
}

#[test]
fn by_hand_a_recovered_step_is_taken_and_a_paused_one_is_not() {
    let (spec, controller) = lamp();
    let run = synth_run::by_hand(&spec, &controller, 0, &Budget::default(), |stepper| {
        assert_eq!(stepper.step(&[1, 1, 0]).unwrap_err()[0].name, "apart");
        assert!((0..2).all(|_| stepper.step(&[1, 0, 0]).is_ok()));
        assert_eq!(stepper.step(&[0, 0, 1]).unwrap_err().len(), 1);
    });
    let recovered = Vec::from_iter(run.unwrap().steps.into_iter().map(|step| step.recovered));
    assert_eq!(recovered, [vec![], vec![element(&spec, "brief")]]);
}

#[test]
fn random_controllers_verify_and_recover_wherever_they_can_win() {
    let (mut recovered, mut paused, mut refuted) = (0, 0, 0);
    for seed in crate::properties::seeds(120) {
        let text = match seed % 3 {
            0 => random::specification_with_monitors(seed),
            _ => random::specification(seed, false),
        };
        let spec = spec(&text);
        let Some(controller) = recovering(&spec, &[]) else { continue };
        let verified = check(&spec, &controller, &Budget::default()).unwrap();
        assert!(verified.is_ok(), "{verified:?}\n{text}");

        let random = &mut fastrand::Rng::with_seed(seed);
        let mutant = mutated(&controller, random);
        refuted += usize::from(matches!(check(&spec, &mutant, &Budget::default()), Ok(Err(_))));
        // With a justice assumption, a winning state may be a trap, in which the controller pauses.
        if seed % 3 != 0 && spec.constraints_of(Player::Environment, Kind::Justice).count() == 0 {
            let (more_recovered, more_paused) = walk(&spec, &controller, random);
            (recovered, paused) = (recovered + more_recovered, paused + more_paused);
        }
    }
    assert!(recovered > 20 && paused > 5 && refuted > 10, "{recovered} {paused} {refuted}");
}

/// Offers any inputs, and counts the recovered and the refused steps. No refused one has a winning answer.
fn walk(spec: &Spec, controller: &Controller, random: &mut fastrand::Rng) -> (usize, usize) {
    let winning = explicit::winning_states(spec);
    let (mut machine, mut before) = (Machine::new(controller), None::<Vec<i64>>);
    let (mut recovered, mut paused) = (0, 0);
    for _ in 0..40 {
        let inputs = controller.variables.iter().filter(|it| it.role == Role::Input);
        let inputs =
            Vec::from_iter(inputs.map(|it| it.domain.bounds()).map(|(a, b)| random.i64(a..=b)));
        if let Ok(values) = machine.step(&inputs) {
            let raised = |it: &synth_controller::Report| {
                it.kind == ReportKind::Broken && values[it.variable] == 1
            };
            recovered += usize::from(controller.reports().iter().any(raised));
            before = Some(values[..spec.variables.len()].to_vec());
            continue;
        }
        paused += 1;
        let kind = if before.is_some() { Kind::Safety } else { Kind::Initial };
        let answers = |after: &Vec<i64>| {
            after.starts_with(&inputs)
                && explicit::keeps(
                    spec,
                    Player::System,
                    kind,
                    before.as_ref().unwrap_or(after),
                    after,
                )
        };
        assert!(!winning.iter().any(answers), "{inputs:?} after {before:?}");
    }
    (recovered, paused)
}
