//! Bounded operators, nested `next` and responses with many goals, against their plain meaning.

use synth_spec::{Constraint, Expr, Kind, Player, Role, Spec};

use crate::oracle::{INPUTS, Ltl, lassos};
use crate::support::{Lasso, read, refusal, spec};

#[derive(Clone)]
enum Formula {
    Input(usize),
    Not(Box<Self>),
    And(Box<[Self; 2]>),
    Next(Box<Self>),
    Sometime(usize, usize, Box<Self>),
    Until(Box<[Self; 2]>),
}

use Formula::{And, Input, Next, Not, Sometime, Until};

fn not(a: Formula) -> Formula {
    Not(a.into())
}

fn implies(a: Formula, b: Formula) -> Formula {
    not(And([a, not(b)].into()))
}

impl Formula {
    fn on<'a>(&self, lasso: &'a Lasso) -> Ltl<'a> {
        match self {
            Input(at) => Ltl::input(lasso, *at),
            Not(a) => a.on(lasso).not(),
            And(both) => both[0].on(lasso).and(&both[1].on(lasso)),
            Next(a) => a.on(lasso).next(),
            Sometime(from, to, a) => {
                let later = std::iter::successors(Some(a.on(lasso)), |it| Some(it.next()));
                later.take(to + 1).skip(*from).reduce(|any, it| any.or(&it)).expect("a tick")
            }
            Until(both) => both[0].on(lasso).until(&both[1].on(lasso)),
        }
    }

    /// Whether these first letters alone show that the formula has this truth at `now`.
    fn is_seen(&self, truth: bool, letters: &[&[i64]], now: usize) -> bool {
        let each = |needs_all: bool, mut seen: &mut dyn Iterator<Item = bool>| match needs_all {
            true => (&mut seen).all(|it| it),
            false => (&mut seen).any(|it| it),
        };
        match self {
            Input(at) => letters.get(now).is_some_and(|letter| (letter[*at] == 1) == truth),
            Not(a) => a.is_seen(!truth, letters, now),
            And(both) => each(truth, &mut both.iter().map(|a| a.is_seen(truth, letters, now))),
            Next(a) => a.is_seen(truth, letters, now + 1),
            Sometime(from, to, a) => {
                each(!truth, &mut (*from..=*to).map(|it| a.is_seen(truth, letters, now + it)))
            }
            Until(_) => false,
        }
    }
}

/// `kinds` is 7 without `next` and `U`, 8 with `next`, and 9 with both.
fn random_formula(random: &mut fastrand::Rng, depth: u32, kinds: u8) -> (String, Formula) {
    if depth == 0 || random.u8(..5) == 0 {
        let at = random.usize(..3);
        return (["p", "q", "r"][at].to_owned(), Input(at));
    }
    let [(x, a), (y, b)] = [(); 2].map(|()| random_formula(random, depth - 1, kinds));
    let from = random.usize(..3) * random.usize(..2);
    let to = from + random.usize(..3);
    match random.u8(..kinds) {
        0 => (format!("(!{x})"), not(a)),
        1 => (format!("({x} & {y})"), And([a, b].into())),
        2 => (format!("({x} | {y})"), implies(not(a), b)),
        3 => (format!("({x} -> {y})"), implies(a, b)),
        4 => (format!("(F[{from}..{to}] {x})"), Sometime(from, to, a.into())),
        5 => (format!("(G[{from}..{to}] {x})"), not(Sometime(from, to, not(a).into()))),
        6 => (format!("({x} within {to})"), Sometime(0, to, a.into())),
        7 => (format!("next(next({x}))"), Next(Next(a.into()).into())),
        _ => (format!("({x} U {y})"), Until([a, b].into())),
    }
}

#[derive(Debug, PartialEq)]
enum Ending {
    /// A safety constraint is broken by the letter with this number.
    Breach(usize),
    Starved,
    Kept,
}

/// What becomes of the player's constraints on this word. The declared variables come first.
fn ending(spec: &Spec, player: Player, lasso: &Lasso) -> Ending {
    let declared = spec.variables.iter().filter(|it| it.role != Role::Hidden).count();
    let defined = |constraint: &Constraint| {
        spec.exprs.below(constraint.expr).into_iter().find_map(|id| match spec.exprs[id] {
            Expr::Next(variable) if variable.index() >= declared => Some(variable.index()),
            _ => None,
        })
    };
    let updates = spec.constraints_of(Player::System, Kind::Safety);
    let updates = Vec::from_iter(updates.filter_map(|it| Some((defined(it)?, it.expr))));
    let keeps = |kind, current: &[i64], next: &[i64]| {
        let valuation = spec.evaluate(current, next);
        spec.constraints_of(player, kind).all(|it| valuation.holds(it.expr))
    };
    let state_at = |at: usize| {
        let mut state = lasso.letters[at][..declared].to_vec();
        state.resize(spec.variables.len(), 0);
        state
    };
    let mut run = vec![(0, state_at(0))];
    if !keeps(Kind::Initial, &run[0].1, &run[0].1) {
        return Ending::Breach(0);
    }
    let start = loop {
        let (at, current) = &run[run.len() - 1];
        let at = lasso.after(*at);
        let mut next = state_at(at);
        for &(variable, update) in &updates {
            while !spec.evaluate(current, &next).holds(update) {
                next[variable] += 1;
                assert!(next[variable] <= spec.variables[variable].domain.bounds().1);
            }
        }
        if !keeps(Kind::Safety, current, &next) {
            return Ending::Breach(run.len());
        }
        match run.iter().position(|earlier| (earlier.0, &earlier.1) == (at, &next)) {
            Some(start) => break start,
            None => run.push((at, next)),
        }
    };
    let is_met = |goal: &Constraint| {
        run[start..].iter().any(|(_, it)| spec.evaluate(it, it).holds(goal.expr))
    };
    if spec.constraints_of(player, Kind::Justice).all(is_met) {
        Ending::Kept
    } else {
        Ending::Starved
    }
}

/// The number of the first letter that shows `G formula` to be false.
fn first_seen_false(formula: &Formula, lasso: &Lasso) -> usize {
    let places = std::iter::successors(Some(0), |&at| Some(lasso.after(at)));
    let letters = Vec::from_iter(places.take(40).map(|at| &lasso.letters[at][..]));
    let is_seen = |last| (0..=last).any(|now| formula.is_seen(false, &letters[..=last], now));
    (0..letters.len()).find(|&last| is_seen(last)).expect("it is false")
}

const SIDES: [(&str, Player); 2] = [("asm", Player::Environment), ("gar", Player::System)];

#[test]
fn a_random_formula_means_what_it_says() {
    let (lassos, mut kept, mut broken) = (lassos(12, 7), 0, 0);
    for seed in 0..400 {
        let (text, formula) = random_formula(&mut fastrand::Rng::with_seed(seed), 3, 9);
        let ((side, player), is_always) = (SIDES[seed as usize % 2], seed % 3 > 0);
        let text = if is_always { format!("(G (s -> {text}))") } else { text };
        // An assumption that reads outputs is bound later, but means the same.
        let variables = match seed % 4 {
            0 => INPUTS
                .replace("env boolean q", "sys boolean q")
                .replace("env boolean s", "sys boolean s"),
            _ => INPUTS.to_owned(),
        };
        if !["[", "within", "next"].iter().any(|it| text.contains(it)) {
            continue;
        }
        let spec = match format!("{variables} {side} {text} | F[0..0] false;").parse::<Spec>() {
            Ok(_) if is_always => spec(&format!("{variables} {side} {text};")),
            Ok(spec) => spec,
            Err(error) => {
                assert!(error.diagnostics[0].message.contains("for ever"), "{text}: {error}");
                continue;
            }
        };
        for lasso in &lassos {
            let holds = match is_always {
                true => implies(Input(3), formula.clone()).on(lasso).always().1[0],
                false => formula.on(lasso).1[0],
            };
            let ending = ending(&spec, player, lasso);
            assert_eq!(ending == Ending::Kept, holds, "{side} {text} on {lasso:?}");
            *(if holds { &mut kept } else { &mut broken }) += 1;
        }
    }
    assert!(kept > 1000 && broken > 1000, "{kept} {broken}");
}

#[test]
fn a_missed_bound_breaks_a_safety_constraint_as_soon_as_it_is_seen() {
    let (lassos, mut broken) = (lassos(12, 7), 0);
    for seed in 0..300 {
        let (text, formula) = random_formula(&mut fastrand::Rng::with_seed(seed), 2, 8);
        let ((side, player), formula) = (SIDES[seed as usize % 2], implies(Input(3), formula));
        let spec = spec(&format!("{INPUTS} {side} alw s -> {text};"));
        assert_eq!(spec.constraints_of(player, Kind::Justice).count(), 0, "{text}");
        for lasso in lassos.iter().filter(|lasso| !formula.on(lasso).always().1[0]) {
            let Ending::Breach(at) = ending(&spec, player, lasso) else { panic!("{text}") };
            assert!(at <= first_seen_false(&formula, lasso), "{side} {text}: {at} on {lasso:?}");
            broken += 1;
        }
    }
    assert!(broken > 1000, "{broken}");
}

#[test]
fn an_assumption_that_an_output_starts_is_broken_in_the_tick_of_its_bound() {
    let go_for_ever = Lasso { letters: vec![vec![0, 1]], back: 0 };
    let done_at_two = Lasso { letters: vec![vec![0, 1], vec![0, 1], vec![1, 1]], back: 2 };
    for (formula, lasso, at) in [
        ("done within 5", &go_for_ever, 5),
        ("F[2..4] done", &go_for_ever, 4),
        ("next(next(done))", &go_for_ever, 2),
        ("(done within 3) | F[1..4] done", &go_for_ever, 4),
        ("(done | !go) within 5", &go_for_ever, 6),
        ("G[0..3] !done", &done_at_two, 2),
    ] {
        let spec = spec(&format!("env boolean done; sys boolean go; asm alw go -> {formula};"));
        assert_eq!(ending(&spec, Player::Environment, lasso), Ending::Breach(at), "{formula}");
    }
}

#[test]
fn values_are_compared_across_ticks() {
    type Meaning = fn(&dyn Fn(usize, usize) -> i64) -> bool;
    let meanings: [(&str, Meaning); 5] = [
        ("next(next(n)) = n", |at| at(0, 2) == at(0, 0)),
        ("next(next(next(n)) - m) >= n - 2", |at| at(0, 3) - at(1, 1) >= at(0, 0) - 2),
        ("next(next(next(m))) + next(n) > -DOUBLE + 5", |at| {
            at(1, 3) + at(0, 1) > 5 - 2 * at(0, 0)
        }),
        ("next(next(n)) in {1, 2} | m = 0", |at| at(0, 2) < 3 || at(1, 0) == 0),
        ("next(next(way)) = UP | next(next(way)) = way", |at| at(2, 2) == 0 || at(2, 0) == 1),
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for (text, meaning) in meanings {
        let declarations =
            "env Int(1..3) n; env Int(0..2) m; env {UP, DOWN} way; define DOUBLE := 2 * n;";
        let mut truths = [false; 2];
        for (side, player) in SIDES {
            let spec = spec(&format!("{declarations} {side} G {text};"));
            for _ in 0..60 {
                let length = random.usize(1..5);
                let letter = |_| vec![random.i64(1..=3), random.i64(0..=2), random.i64(0..=1)];
                let lasso = Lasso { letters: (0..length).map(letter).collect(), back: 0 };
                let holds = (0..length).all(|now| {
                    meaning(&|variable, ahead| lasso.letters[(now + ahead) % length][variable])
                });
                assert_eq!(
                    ending(&spec, player, &lasso) == Ending::Kept,
                    holds,
                    "{text} {lasso:?}"
                );
                truths[usize::from(holds)] = true;
            }
        }
        assert_eq!(truths, [true; 2], "{text}");
    }
}

#[test]
fn a_response_with_many_goals_means_them_all() {
    let text = "G (p -> F q & F r & (s U t) & next(F z) & (q -> F !r) & !z)";
    let spec = spec(&format!("{INPUTS} gar {text};"));
    let mut truths = [false; 2];
    for lasso in &lassos(400, 5) {
        let [p, q, r, s, t, z] = std::array::from_fn(|at| Ltl::input(lasso, at));
        let goals = [r.eventually(), s.until(&t), z.eventually().next(), z.not()];
        let all = goals.iter().fold(q.eventually(), |all, goal| all.and(goal));
        let holds = p.implies(&all.and(&q.implies(&r.not().eventually()))).always().1[0];
        let expected = if holds { Ending::Kept } else { Ending::Starved };
        assert_eq!(ending(&spec, Player::System, lasso), expected, "{lasso:?}");
        truths[usize::from(holds)] = true;
    }
    assert_eq!(truths, [true; 2]);
}

#[test]
fn the_common_shapes_cost_few_bits() {
    for (formula, bits) in [
        ("alw p -> q within 1000000", 20),
        ("G (p -> G[0..1000] q)", 10),
        ("G (p -> F[2..1002] q)", 12),
        ("F[500..1000] q", 18),
        ("G (p -> next(next(q)))", 1),
        ("G (p -> (q within 250) | (r within 200))", 8),
        ("G (p -> forall i in Int(1..10). F n = i)", 10),
    ] {
        let spec = spec(&format!("{INPUTS} sys Int(0..10) n; gar {formula};"));
        let hidden = spec.variables[7..].iter().map(|it| it.domain.width());
        assert_eq!(hidden.sum::<usize>(), bits, "{formula}");
    }
}

#[test]
fn within_is_f_from_now_and_takes_a_comparison() {
    let hash = |text| spec(&format!("{INPUTS} sys Int(0..3) n; define N := 4; gar {text};")).hash;
    assert_eq!(hash("alw n + 1 = 2 within N * 2 + 1"), hash("G F[0..N * 2 + 1] (n + 1 = 2)"));
    assert_eq!(hash("alw p -> !q within 3"), hash("G (p -> F[0..3] !q)"));
    assert_eq!(hash("alw n in {1, 2} within 3"), hash("G F[0..3] (n in {1, 2})"));
}

#[test]
fn the_words_are_still_names() {
    let arrays = spec("sys boolean[2][2] F; sys boolean[2] G; gar alw F[0][1] & G[1] | F[1].any;");
    assert_eq!(arrays.variables.len(), 6);
    spec("sys boolean within; gar alw within; gar G within -> within within 2;");
    spec("sys boolean[2] F; gar alw F[0] -> F[0..1] F[1];");
}

#[test]
fn a_bad_bound_is_refused() {
    for (formula, cause) in [
        ("F[3..2] p", "less than the first"),
        ("p within -1", "0 or more"),
        ("p within n", "constant"),
        ("G[0..true] q", "expected an integer"),
        ("p within 2 within 3", "the end of the bound"),
        ("p within 2 = q", "the end of the bound"),
        ("Y (p within 2)", "in the constraint itself"),
        ("G (p -> F[2000000000..2000000001] q)", "bits"),
    ] {
        let message = refusal("main.spectra", &format!("{INPUTS} env Int(0..3) n; gar {formula};"));
        assert!(message.contains(cause), "{formula}: {message}");
    }
}

#[test]
fn a_bound_that_can_be_read_in_two_ways_gets_a_warning() {
    for (formula, count) in [
        ("alw p & q within 3", 1),
        ("alw F[0..3] p & q", 1),
        ("alw p & (q within 3)", 0),
        ("alw (p & q) within 3", 0),
        ("alw p -> q within 3", 0),
        ("alw p within 3 -> q", 0),
    ] {
        let text = format!("sys boolean p; sys boolean q; gar {formula};");
        assert_eq!(read(&[("main.spectra", &text)]).unwrap().warnings.len(), count, "{formula}");
    }
}
