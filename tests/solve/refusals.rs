//! Whether a refusal halts or pauses, and whose doing it is.

use synth_bdd::Budget;
use synth_check::{Flaw, Standard, check, check_allowing};
use synth_controller::{Controller, Machine};
use synth_engine::Synthesis;
use synth_run::trace::Trace;
use synth_spec::{Sources, Spec};

use crate::checker::element;
use crate::common::Folder;
use crate::recovery::{recovering, story};
use crate::traps::{caveats, with_patterns};
use crate::{controller, spec};

/// An open door leaves the guarantees no answer, at once or in the step after.
const NO_ANSWER: [&str; 4] = [
    "asm shut: alw !door; gar alw heat; gar alw door -> !heat;",
    "asm shut: alw !door; gar alw heat; gar G door -> !heat;",
    "asm shut: G !door; gar alw heat; gar G door -> !heat;",
    "asm shut: absence(door); gar alw heat;",
];

/// Ways to say that there is never any smoke.
const NO_SMOKE: [&str; 7] = [
    "asm clean: alw !smoke;",
    "asm clean: G !smoke;",
    "asm clean: G H !smoke;",
    "asm clean: absence(smoke);",
    "asm clean: absence(Y Y smoke);",
    "monitor boolean burnt { ini burnt = smoke; G next(burnt) <-> burnt | next(smoke); } asm clean: G !burnt;",
    "aux boolean burnt; gar ini !burnt; gar G next(burnt) <-> burnt | smoke; asm clean: GF !burnt;",
];

fn oven(door: &str, smoke: &str) -> Spec {
    with_patterns(&format!("env boolean door; env boolean smoke; sys boolean heat; {door} {smoke}"))
}

#[test]
fn an_input_that_breaks_a_fatal_assumption_halts_whatever_else_it_breaks() {
    for (door, smoke) in NO_ANSWER.into_iter().flat_map(|door| NO_SMOKE.map(|it| (door, it))) {
        let spec = oven(door, smoke);
        let controller = recovering(&spec, &["clean"]).expect(smoke);
        let mut told = story(&controller, &[&[1, 1], &[1, 0], &[0, 0], &[1, 1], &[1, 0], &[0, 1]]);
        told.remove(2);
        let expected = ["halt clean", "pause shut", "halt clean", "pause shut", "halt clean"];
        assert_eq!(told, expected, "{door} {smoke}");
        assert_eq!(caveats(&spec, &controller), [""; 0], "{door} {smoke}");

        let run = replay(&spec, &controller, "door=false smoke=false\ndoor=true smoke=true");
        let names = Vec::from_iter(run.violations.iter().map(|it| it.name.as_str()));
        assert!(!run.passed() && names.contains(&"clean"), "{door} {smoke}");
    }
}

fn replay(spec: &Spec, controller: &Controller, lines: &str) -> synth_run::Run {
    let mut sources = Sources::default();
    let file = sources.add("run.trace".into(), format!("# synth-trace 1\n{lines}\n"));
    let trace = Trace::read(spec, &sources, file).expect("a trace");
    synth_run::replay(spec, Some(controller), &trace, &Budget::default()).expect("in time").run
}

#[test]
fn the_wrong_kind_of_refusal_is_refuted() {
    for smoke in NO_SMOKE {
        let spec = oven(NO_ANSWER[0], smoke);
        let right = recovering(&spec, &["clean"]).unwrap();
        let index = |name| right.assumptions.iter().position(|it| it.name == name).unwrap();
        let refuted = |damage: &dyn Fn(&mut Controller)| {
            let mut mutant = right.clone();
            damage(&mut mutant);
            let refutation = check(&spec, &mutant, &Budget::default()).unwrap().unwrap_err();
            (refutation.flaw, refutation.halts)
        };
        let pauses_first = |it: &mut Controller| it.later.checks.reverse();
        let only_pauses = (Flaw::Uncaught(element(&spec, "clean")), Some(false));
        assert_eq!(refuted(&pauses_first), only_pauses, "{smoke}");
        let always_halts = |it: &mut Controller| {
            it.first.checks.iter_mut().for_each(|check| check.assumption = index("clean"))
        };
        assert_eq!(refuted(&always_halts), (Flaw::Unanswered, Some(true)), "{smoke}");
    }
}

/// The fixture is what synth 0.1.1 built. It only pauses on smoke behind an open door.
#[test]
fn an_earlier_release_passes_only_by_its_own_rules_and_only_if_the_caller_allows_them() {
    let (text, stored) =
        (include_str!("fixtures/oven.spectra"), include_str!("fixtures/oven-0.1.1.json"));
    let (spec, controller) = (spec(text), Controller::from_json(stored).unwrap());
    let allowing = |standard| check_allowing(&spec, &controller, standard, &Budget::default());
    assert!(check(&spec, &controller, &Budget::default()).unwrap().is_err());
    for standard in [Standard::Release0_1_0, Standard::Release0_1_1] {
        let passed = allowing(standard).unwrap().unwrap();
        assert_eq!(passed.standard(), Standard::Release0_1_1);
        assert!(!passed.controller().origin.verified);
    }

    let folder = Folder::with_spec(text);
    folder.write("build/controller.json", stored);
    let ran = folder.synth(&["verify", "."]).exits(0);
    assert!(ran.out.contains("only those of synth 0.1.1"), "{}", ran.out);
    assert!(
        ran.err.contains("only pauses after an input that breaks the fatal assumption `clean`")
    );
    assert_eq!(folder.synth(&["verify", ".", "--json"]).json()["rules"], "0.1.1");
    folder.synth(&["verify", ".", "--deny-warnings"]).exits(1);

    folder.write("build/controller.json", stored.replace("\"0.1.1\"", "\"9.9.9\""));
    let json = folder.synth(&["verify", ".", "--json"]).exits(1).json();
    assert_eq!((&json["flaw"], &json["constraint"]["name"]), (&"refusal".into(), &"clean".into()));
}

/// A controller whose first step prefers `false` for its first output.
fn cautious(spec: &Spec) -> Controller {
    let safe = [(spec.variable_ids().nth(1).expect("an output"), 0)];
    match synth_engine::synthesize(spec, Default::default(), &safe, &Budget::default()) {
        Ok(Synthesis::Controller(controller)) => *controller,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_safe_value_never_outranks_keeping_an_assumption() {
    for rest in [
        "asm G lit | O lamp;",
        "asm G lit | lamp;",
        // Without the lamp, the environment has no legal move two steps later.
        "asm G Y(!lamp & !lit) -> next(lit) & !next(lit);",
        // Without the lamp, a try is unsafe, and the goal is escaped only by never asking.
        "sys boolean ask; sys boolean try; gar G next(lamp) = lamp; asm GF ask;
         gar G try & !lamp -> next(lit); gar GF try;",
    ] {
        let spec = spec(&format!("env boolean lit; sys boolean lamp; {rest}"));
        let controller = cautious(&spec);
        let mut machine = Machine::new(&controller);
        assert_eq!(machine.step(&[0]).map(|values| values[1]), Ok(1), "{rest}");
        assert!((0..5).all(|_| machine.step(&[0]).is_ok()), "{rest}");
        assert_eq!(caveats(&spec, &controller), [""; 0], "{rest}");
    }
    // Where it breaks nothing, it still comes first.
    let spec = spec("env boolean lit; sys boolean lamp; asm G lit | lamp;");
    assert_eq!(Machine::new(&cautious(&spec)).step(&[1]), Ok(vec![1, 0]));
}

#[test]
fn it_keeps_away_from_where_it_would_have_to_break_an_assumption() {
    // On the short way, a gust can only be met by bracing, which is assumed never to happen.
    let spec = spec(
        "env boolean gust; sys {HOME, SHORT, FAR, FARTHER, END} at; sys boolean brace; sys boolean fallen;
         asm relaxed: G !O brace;
         gar ini at = HOME & !fallen;
         gar G at = HOME -> next(at) = SHORT | next(at) = FAR;
         gar G at = FAR -> next(at) = FARTHER;
         gar G next(fallen) <-> fallen | at = SHORT & next(gust) & !next(brace);
         gar GF at = END; gar GF at = HOME; asm GF gust; gar GF !fallen;",
    );
    let controller = controller(&spec);
    let mut machine = Machine::new(&controller);
    assert!((0..12).all(|_| machine.step(&[1]).is_ok()));
    assert_eq!(caveats(&spec, &controller), [""; 0]);
}

#[test]
fn a_breach_that_the_controller_chose_is_warned_of_and_not_blamed_on_the_world() {
    let warning = "this controller can itself break the assumption `seen`";
    for assumption in ["lit | O lamp", "lit | lamp"] {
        let text = format!("env boolean lit; sys boolean lamp; asm seen: G {assumption};");
        let steps = "lit=false\nlit=false";
        let chosen = |spec: &Spec, controller: &Controller| {
            Vec::from_iter(replay(spec, controller, steps).violations.iter().map(|it| it.chosen))
        };
        // The lamp would keep the assumption, and lose the game.
        let losing = spec(&format!("{text} gar GF !O lamp; gar alw lamp <-> O lamp;"));
        let mut built = controller(&losing);
        assert_eq!(caveats(&losing, &built), [warning]);
        assert_eq!(chosen(&losing, &built), [true]);
        built.hints = Default::default();
        assert_eq!(caveats(&losing, &built), [warning]);

        // The guarantees rule the lamp out, so it is the input that breaks the assumption.
        let forbidden = spec(&format!("{text} gar alw !lamp;"));
        let built = controller(&forbidden);
        assert_eq!(caveats(&forbidden, &built), [""; 0]);
        assert_eq!(chosen(&forbidden, &built), [false]);
    }

    let folder = Folder::with_spec(
        "env boolean lit; sys boolean lamp; asm seen: G lit | O lamp; gar GF !O lamp;",
    );
    folder.write("dark.trace", "# synth-trace 1\nlit=false\n");
    let ran = folder.synth(&["sim", ".", "--replay", "dark.trace"]).exits(1);
    assert!(ran.err.contains(warning), "{}", ran.err);
    assert!(ran.out.contains("the controller's own doing") && !ran.out.contains("of the world"));
}
