//! What a controller does beyond winning, against a listing of all states.

use std::collections::BTreeSet;

use synth_bdd::Budget;
use synth_controller::{Controller, Machine};
use synth_engine::Synthesis;
use synth_spec::{Kind, Player, Role, Spec};

use crate::explicit::{Game, Set, assignments, game, keeps};
use crate::properties::seeds;
use crate::recovery::recovering;
use crate::traps::caveats;
use crate::{random, spec};

/// A step that a controller can take: the state before, the answers that the guarantees allow, and its own.
struct Step {
    from: Option<usize>,
    is_legal: bool,
    answers: Vec<usize>,
    answer: Option<usize>,
}

/// Every input, in every state that `controller` can reach.
fn steps(spec: &Spec, game: &Game, controller: &Controller) -> Vec<Step> {
    let inputs = assignments(spec, Player::Environment);
    let each = game.states.len() / inputs.len();
    let count = spec.variables.iter().filter(|it| it.role == Role::Input).count();
    let (mut steps, mut seen) = (Vec::new(), BTreeSet::new());
    let mut pending = vec![(None::<usize>, Machine::new(controller))];
    while let Some((from, machine)) = pending.pop() {
        let allows = |player, to: usize| {
            let kind = if from.is_some() { Kind::Safety } else { Kind::Initial };
            keeps(spec, player, kind, &game.states[from.unwrap_or(to)], &game.states[to])
        };
        for (index, input) in inputs.iter().enumerate() {
            let (mut machine, with_input) = (machine.clone(), index * each..(index + 1) * each);
            let values = machine.step(&input[..count]).ok();
            let is = |values: &Vec<i64>| {
                with_input.clone().find(|&to| values.starts_with(&game.states[to]))
            };
            let answer = values.as_ref().and_then(is);
            pending.extend(values.filter(|it| seen.insert(it.clone())).map(|_| (answer, machine)));
            let is_legal = allows(Player::Environment, with_input.start);
            let answers = with_input.filter(|&to| allows(Player::System, to)).collect();
            steps.push(Step { from, is_legal, answers, answer });
        }
    }
    steps
}

/// Those of the `answers` that are `wanted`, if there are any, and otherwise all.
fn preferring(wanted: &Set, answers: &mut Vec<usize>) {
    if answers.iter().any(|&to| wanted[to]) {
        answers.retain(|&to| wanted[to]);
    }
}

#[test]
fn a_controller_that_can_win_without_breaking_an_assumption_itself_does_so() {
    let (mut choices, mut warned) = (0, 0);
    for seed in seeds(240) {
        let own = ["asm G b | y;", "asm G y | !b;", "asm G y & b -> next(b) & !next(b);"];
        let text = random::specification(seed, false) + own[seed as usize % 3];
        let spec = spec(&text);
        let (mut listed, mut first) = game(&spec);
        // Staying out of a trap comes first.
        if !listed.traps().is_empty() {
            continue;
        }
        let safe = [(spec.variable_ids().nth(3).unwrap(), seed as i64 % 2)];
        let built = synth_engine::synthesize(&spec, Default::default(), &safe, &Budget::default());
        let Ok(Synthesis::Controller(controller)) = built else { continue };
        let warns = caveats(&spec, &controller).iter().any(|it| it.contains("can itself break"));
        let taken = steps(&spec, &listed, &controller);

        let assumptions = spec.constraints_of(Player::Environment, Kind::Safety);
        let reads_next = |id| matches!(spec.exprs[id], synth_spec::Expr::Next(_));
        let conditions =
            assumptions.filter(|it| !spec.exprs.below(it.expr).into_iter().any(reads_next));
        let conditions = Vec::from_iter(conditions.map(|it| listed.satisfying(it.expr)));
        let kept = listed.set(|s| conditions.iter().all(|holds| holds[s]));
        let spoils = |sound: &Set, step: &Step| {
            step.is_legal
                && step.answers.iter().any(|&to| sound[to])
                && step.answer.is_none_or(|to| !sound[to])
        };
        assert_eq!(warns, taken.iter().any(|step| spoils(&kept, step)), "{text}");
        warned += usize::from(warns);

        for sound in [kept, listed.endless()] {
            let is_mixed = |step: &&Step| {
                [false, true].iter().all(|it| step.answers.iter().any(|&to| sound[to] == *it))
            };
            listed
                .moves
                .iter_mut()
                .flatten()
                .chain(&mut first)
                .for_each(|it| preferring(&sound, it));
            let winning = listed.winning();
            if first.iter().all(|answers| answers.iter().any(|&to| winning[to])) {
                assert!(!taken.iter().any(|step| spoils(&sound, step)), "{text}");
                choices += taken.iter().filter(is_mixed).count().min(1);
            }
        }
    }
    assert!(choices > 30 && warned > 0, "{choices} had a choice, and {warned} were warned of");
}

#[test]
fn a_controller_recovers_wherever_it_can_still_win_outside_the_traps() {
    let (mut recovered, mut paused) = (0, 0);
    for seed in seeds(240) {
        let trap = ["asm G b -> next(b); asm GF !b;", "gar G y -> next(y); gar GF !y;", ""];
        let text = random::specification(seed, false) + trap[seed as usize % 3];
        let spec = spec(&text);
        let Some(controller) = recovering(&spec, &[]) else { continue };
        let (mut listed, _) = game(&spec);
        let taken = steps(&spec, &listed, &controller);
        let traps = listed.traps();
        let lives = listed.justice(Player::Environment);
        let lives = Vec::from_iter(lives.iter().map(|condition| listed.live(condition)));
        let going_on = listed.live(&listed.set(|_| true));
        let dooms = |from: usize, answers: &[usize]| {
            let has = |states: &Set| answers.iter().any(|&to| states[to]);
            lives.iter().any(|live| live[from] && has(&going_on) && !has(live))
        };

        // The game without the inputs that doom an assumption, and without the answers into a trap.
        let safe = listed.fixed_point(true, |z| listed.set(|s| listed.pre(z, s)));
        let allowed = listed.set(|s| safe[s] && traps.iter().all(|(_, trap)| !trap[s]));
        for (from, inputs) in listed.moves.iter_mut().enumerate() {
            inputs.retain(|answers| !dooms(from, answers));
            inputs.iter_mut().for_each(|answers| answers.retain(|&to| allowed[to]));
        }
        let winning = listed.winning();
        let good = listed.fixed_point(true, |z| {
            listed.set(|s| allowed[s] && winning[s] && listed.joint_pre(z, s))
        });
        for step in taken.iter().filter(|step| step.from.is_some() && !step.is_legal) {
            if step.answers.iter().any(|&to| good[to]) {
                assert!(step.answer.is_some(), "{text}");
            }
            let is_trapped = |to: usize| traps.iter().any(|(_, trap)| trap[to]);
            assert!(!step.answer.is_some_and(is_trapped), "{text}");
            *if step.answer.is_some() { &mut recovered } else { &mut paused } +=
                usize::from(!traps.is_empty());
        }
    }
    assert!(
        recovered > 20 && paused > 20,
        "beside traps, {recovered} recovered and {paused} paused"
    );
}

#[test]
fn controllers_with_fatal_and_tolerated_assumptions_verify() {
    let mut verified = 0;
    for seed in seeds(120) {
        let fatal = ["absence(b)", "absence(b & y)", "G !O(b & !y)", "G !Y b", "GF !O b"];
        let text = match seed % 2 {
            0 => random::specification(seed, false),
            _ => random::specification_with_monitors(seed),
        };
        let text = format!("{text} asm fatal: {};", fatal[seed as usize % 5]);
        let spec = crate::traps::with_patterns(&text);
        let Some(controller) = recovering(&spec, &["fatal"]) else { continue };
        let checked = synth_check::check(&spec, &controller, &Budget::default()).unwrap();
        assert!(checked.is_ok(), "{checked:?}\n{text}");
        verified += 1;
    }
    assert!(verified > 30, "{verified}");
}
