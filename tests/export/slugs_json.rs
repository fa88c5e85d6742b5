//! The explicit strategy, judged by the specification's own constraints, and `--any-start`.

use std::collections::BTreeSet;

use serde_json::Value;
use synth_bdd::Budget;
use synth_spec::{Disk, Kind, Player, ReadOptions, Role, Spec};

use crate::common::{Folder, run};
use crate::{is_correct, random, synthesized};

/// A robot on a line, which may not pass cell 2. From cell 3 it cannot get home.
const LINE: &str = "[INPUT]\nwait\n[OUTPUT]\ncell:0...3\n[SYS_INIT]\ncell != 2\n\
    [SYS_TRANS]\ncell' != 2\ncell' <= cell + 1\ncell <= cell' + 1\nwait' -> cell' = cell\n\
    [ENV_LIVENESS]\n!wait\n[SYS_LIVENESS]\ncell = 0\ncell = 1\n";

fn line(first: &str) -> Folder {
    let folder = Folder::new();
    folder.write("line.structuredslugs", LINE.replace("\ncell != 2\n", &format!("\n{first}\n")));
    folder
}

fn read(text: &str, any_start: bool) -> Spec {
    let mut options = ReadOptions::default();
    options.any_start = any_start;
    synth_spec::read(&Folder::with_spec(text).path("spec.spectra"), &Disk, &options).unwrap().spec
}

fn is_realizable(spec: &Spec) -> bool {
    synth_engine::check(spec, Default::default(), &Budget::default()).unwrap().realizable
}

fn all_states(spec: &Spec) -> Vec<Vec<i64>> {
    spec.variables.iter().fold(vec![Vec::new()], |heads, variable| {
        let (low, high) = variable.domain.bounds();
        heads.iter().flat_map(|head| (low..=high).map(move |v| [head, &[v][..]].concat())).collect()
    })
}

fn keeps(spec: &Spec, kind: Kind, now: &[i64], next: &[i64]) -> bool {
    let values = spec.evaluate(now, next);
    spec.constraints.iter().filter(|it| it.kind == kind).all(|it| values.holds(it.expr))
}

struct Strategy {
    states: Vec<Vec<i64>>,
    successors: Vec<Vec<usize>>,
}

impl Strategy {
    /// Reads the bits by their names, as a user's program would.
    fn read(spec: &Spec, text: &str) -> Self {
        let json: Value = serde_json::from_str(text).unwrap();
        let names =
            Vec::from_iter(json["variables"].as_array().unwrap().iter().flat_map(Value::as_str));
        let nodes = Vec::from_iter(
            (0..json["nodes"].as_object().unwrap().len()).map(|n| &json["nodes"][n.to_string()]),
        );
        let state = |node: &&Value| {
            let value = |variable: &synth_spec::Variable| {
                let bits = names.iter().enumerate().filter_map(|(column, name)| {
                    let (name, place) = name.split_once('@').unwrap_or((name, "0"));
                    let place: u32 = place.split('.').next()?.parse().ok()?;
                    (name == variable.name)
                        .then(|| node["state"][column].as_i64().unwrap() << place)
                });
                variable.domain.bounds().0 + bits.sum::<i64>()
            };
            spec.variables.iter().map(value).collect()
        };
        let successors = |node: &&Value| serde_json::from_value(node["trans"].clone()).unwrap();
        Self {
            states: nodes.iter().map(state).collect(),
            successors: nodes.iter().map(successors).collect(),
        }
    }

    /// The nodes of `within` that can be reached from `from` in one step or more, without leaving it.
    fn after(&self, from: usize, within: &dyn Fn(usize) -> bool) -> BTreeSet<usize> {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![from]);
        while let Some(node) = pending.pop() {
            pending
                .extend(self.successors[node].iter().filter(|&&to| within(to) && seen.insert(to)));
        }
        seen
    }

    /// Every transition keeps the safety constraints, and no fair cycle starves a goal.
    fn assert_wins(&self, spec: &Spec) {
        for (state, successors) in self.states.iter().zip(&self.successors) {
            assert!(successors.iter().all(|&to| keeps(
                spec,
                Kind::Safety,
                state,
                &self.states[to]
            )));
        }
        let holds =
            |node: usize, expr| spec.evaluate(&self.states[node], &self.states[node]).holds(expr);
        for goal in spec.constraints_of(Player::System, Kind::Justice) {
            let starved = |node| !holds(node, goal.expr);
            let after =
                Vec::from_iter((0..self.states.len()).map(|node| self.after(node, &starved)));
            for node in (0..self.states.len()).filter(|node| after[*node].contains(node)) {
                let cycle = || after[node].iter().filter(|&&other| after[other].contains(&node));
                let mut fairness = spec.constraints_of(Player::Environment, Kind::Justice);
                assert!(!fairness.all(|it| cycle().any(|&other| holds(other, it.expr))));
            }
        }
    }
}

/// Those with no hidden variable, since the file does not list these.
fn small_specifications(count: u64) -> impl Iterator<Item = String> {
    let is_plain = |text: &String| {
        let spec = read(text, false);
        spec.variables.iter().all(|it| it.role != Role::Hidden)
            && spec.constraints.iter().all(|it| !it.quantified)
    };
    (0..count).map(|seed| random::specification(seed, false)).filter(is_plain)
}

#[test]
fn the_strategies_of_random_specifications_win() {
    let mut transitions = 0;
    for text in small_specifications(80) {
        let spec = read(&text, false);
        let Some(controller) = synthesized(&spec) else { continue };
        let json = synth_export::slugs_json(&spec, &controller, &Budget::default());
        let strategy = Strategy::read(&spec, &json.unwrap());
        strategy.assert_wins(&spec);
        transitions += strategy.successors.concat().len();
    }
    assert!(transitions > 200, "{transitions}");
}

#[test]
fn any_start_is_realizable_exactly_if_each_allowed_first_state_is() {
    let (mut realizable, mut differing) = (0, 0);
    for text in small_specifications(80) {
        let (usual, spec) = (read(&text, false), read(&text, true));
        let mut starts = all_states(&usual);
        starts.retain(|state| keeps(&usual, Kind::Initial, state, state));
        let expected = starts.iter().all(|state| is_realizable(&usual.starting_at(state)));
        assert_eq!(is_realizable(&spec), expected, "{text}");
        differing += usize::from(expected != is_realizable(&usual));

        let Some(controller) = synthesized(&spec) else {
            let losing = synth_engine::losing_start(&spec, &Budget::default()).unwrap().unwrap();
            assert!(
                starts.contains(&losing) && !is_realizable(&usual.starting_at(&losing)),
                "{text}"
            );
            continue;
        };
        assert!(expected && is_correct(&spec, &controller), "{text}");
        let json = synth_export::slugs_json(&spec, &controller, &Budget::default());
        Strategy::read(&spec, &json.unwrap()).assert_wins(&usual);
        realizable += 1;
    }
    assert!(realizable > 5 && differing > 1, "{realizable} realizable, {differing} differ");
}

#[test]
fn the_file_has_the_form_that_slugs_writes() {
    let ran = line("cell = 0").synth(&["export", ".", "--format", "slugs-json"]).exits(0);
    let json = ran.json();
    assert_eq!((&json["version"], &json["slugs"]), (&0.into(), &"0.0.1".into()));
    assert_eq!(json["variables"], serde_json::json!(["wait", "cell@0.0.3", "cell@1"]));
    let nodes = json["nodes"].as_object().unwrap();
    // One transition for each value of `wait`.
    assert!(nodes.values().all(|node| node["trans"].as_array().unwrap().len() == 2));
    let ranks = BTreeSet::from_iter(nodes.values().flat_map(|node| node["rank"].as_u64()));
    assert_eq!(ranks, [0, 1].into());
}

#[test]
fn with_any_start_every_allowed_first_state_comes_first() {
    let folder = line("cell < 2");
    let json = folder.synth(&["export", ".", "--format=slugs-json", "--any-start"]).exits(0).json();
    let first = (0..4).map(|node| json["nodes"][node.to_string()]["state"].to_string());
    assert_eq!(
        BTreeSet::from_iter(first),
        ["[0,0,0]", "[0,1,0]", "[1,0,0]", "[1,1,0]"].map(String::from).into()
    );
}

#[test]
fn every_command_takes_the_robotics_meaning() {
    let folder = line("cell != 2");
    for command in ["check", "build", "explain", "sim"] {
        folder.synth(&[command, "."]).exits(0);
        let ran = folder.synth(&[command, ".", "--any-start"]).exits(1);
        assert!(ran.out.starts_with("unrealizable"), "{ran:?}");
    }
    let explained = folder.synth(&["explain", ".", "--sysInitRoboticsSemantics"]).exits(1);
    assert!(explained.err.contains("from the first state wait=false cell=3"), "{explained:?}");
    assert!(explained.out.contains("cell' != 2"), "{explained:?}");

    // The controller that was built above is right from its own first state only.
    let refuted = folder.synth(&["verify", ".", "--any-start", "--json"]).exits(1).json();
    assert_eq!(refuted["trace"][0]["outputs"]["cell"], "3");
    let folder = line("cell < 2");
    folder.synth(&["build", ".", "--any-start", "--deny-warnings"]).exits(0);
    folder.synth(&["verify", ".", "--any-start", "--deny-warnings"]).exits(0);
}

#[test]
fn a_first_input_with_no_allowed_output_is_assumed_away_with_a_warning() {
    let folder = line("cell = 0 & !wait");
    folder.synth(&["check", "."]).exits(1);
    let built = folder.synth(&["build", ".", "--any-start"]).exits(0);
    assert!(built.err.contains("allow no output for some first input"), "{built:?}");
}

#[test]
fn a_strategy_with_too_many_states_is_refused() {
    let folder = Folder::with_spec("env Int(0..100000) n; sys boolean y;");
    let ran = folder.synth(&["export", ".", "--format", "slugs-json"]).exits(2);
    assert!(ran.err.contains("more than 100000 states") && ran.out.is_empty(), "{}", ran.err);
}

#[test]
fn only_the_legal_inputs_are_tried() {
    let folder = Folder::with_spec(
        "env boolean[40] at; sys boolean y; asm alw forall i in Int(0..38). at[i] -> at[i + 1];",
    );
    let json = folder.synth(&["export", ".", "--format", "slugs-json"]).exits(0).json();
    assert_eq!(json["nodes"].as_object().unwrap().len(), 41);
}

#[test]
#[ignore = "needs slugs"]
fn slugs_gives_our_verdicts_with_any_start() {
    for seed in 0..200 {
        let (folder, text) = (Folder::new(), random::specification(seed, false));
        folder.write("game.slugsin", synth_export::slugsin(&read(&text, false)).unwrap());
        let slugs = folder.command("slugs", &["--sysInitRoboticsSemantics", "game.slugsin"]);
        let err = run(slugs, "").exits(0).err;
        assert!(err.contains("RESULT"), "{err}");
        assert_eq!(is_realizable(&read(&text, true)), err.contains("is realizable"), "{text}");
    }
}
