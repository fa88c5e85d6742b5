//! LTL formulas as constraints, against their meaning on lassos.

use synth_spec::Spec;

use crate::oracle::{INPUTS, Ltl, assert_meanings, lassos};
use crate::support::{read, refusal, spec};

fn shapes<'a>([p, q, r, s, ..]: [Ltl<'a>; 6]) -> Vec<(&'static str, Ltl<'a>)> {
    let response = p.implies(&s.eventually()).always();
    vec![
        ("G (p -> F s)", response.clone()),
        ("G(p -> F(s))", response.clone()),
        ("alw p -> F s", response.clone()),
        ("G (!p | F s = true)", response.clone()),
        ("F p", p.eventually()),
        ("F (p & q)", p.and(&q).eventually()),
        ("G F p", p.eventually().always()),
        ("p U q", p.until(&q)),
        ("!p U q", p.not().until(&q)),
        ("p W q", p.unless(&q)),
        ("!(p U q)", p.until(&q).not()),
        ("G (p -> (q U r))", p.implies(&q.until(&r)).always()),
        ("G (p -> q W r)", p.implies(&q.unless(&r)).always()),
        ("G (p -> next(q U r))", p.implies(&q.until(&r).next()).always()),
        ("G (p & !next(p) -> F s)", p.and(&p.next().not()).implies(&s.eventually()).always()),
        ("G (p -> G q)", p.implies(&q.always()).always()),
        ("F (p & F (q & F r))", p.and(&q.and(&r.eventually()).eventually()).eventually()),
        ("F p -> F q", p.eventually().implies(&q.eventually())),
        ("F p <-> F q", p.eventually().with(&q.eventually(), |a, b| a == b)),
        ("F p xor F q", p.eventually().with(&q.eventually(), |a, b| a != b)),
        ("G (p -> F s) & GF q", response.and(&q.eventually().always())),
        ("GF p & GF q", p.eventually().always().and(&q.eventually().always())),
        ("forall b in boolean. F p = b", p.eventually().and(&p.not().eventually())),
        ("exists b in boolean. G p = b", p.always().or(&p.not().always())),
    ]
}

#[test]
fn each_shape_accepts_exactly_the_lassos_of_its_formula() {
    assert_meanings(shapes, &lassos(200, 6));
}

/// The same seed gives the same formula, whatever the lasso.
fn random_formula<'a>(
    random: &mut fastrand::Rng,
    depth: u32,
    inputs: &[Ltl<'a>],
) -> (String, Ltl<'a>) {
    if depth == 0 || random.u8(..6) == 0 {
        let at = random.usize(..3);
        return (["p", "q", "r"][at].to_owned(), inputs[at].clone());
    }
    let [(x, a), (y, b)] = [(); 2].map(|()| random_formula(random, depth - 1, inputs));
    match random.u8(..9) {
        0 => (format!("(!{x})"), a.not()),
        1 => (format!("({x} & {y})"), a.and(&b)),
        2 => (format!("({x} | {y})"), a.or(&b)),
        3 => (format!("({x} -> {y})"), a.implies(&b)),
        4 => (format!("({x} U {y})"), a.until(&b)),
        5 => (format!("({x} W {y})"), a.unless(&b)),
        6 => (format!("(F {x})"), a.eventually()),
        7 => (format!("(G {x})"), a.always()),
        _ => (format!("next({x} U {y})"), a.until(&b).next()),
    }
}

#[test]
fn a_random_formula_is_refused_or_means_what_it_says() {
    let (lassos, mut accepted) = (lassos(25, 5), 0);
    for seed in 0..150 {
        let on = |lasso| {
            let inputs = [0, 1, 2].map(|at| Ltl::input(lasso, at));
            random_formula(&mut fastrand::Rng::with_seed(seed), 3, &inputs)
        };
        let formula = on(&lassos[0]).0;
        // Inside a pattern, even a plain condition becomes an automaton and not a safety guarantee.
        let text = format!("{INPUTS} pattern it() {{ {formula} | F false; }} gar it();");
        match text.parse::<Spec>() {
            Err(error) => assert!(error.diagnostics[0].message.contains("for ever"), "{error}"),
            Ok(spec) => {
                accepted += 1;
                for lasso in &lassos {
                    assert_eq!(
                        lasso.is_accepted_by(&spec),
                        on(lasso).1.1[0],
                        "{formula} on {lasso:?}"
                    );
                }
            }
        }
    }
    assert!(accepted > 75, "{accepted}");
}

#[test]
fn the_common_shapes_get_the_smallest_automata() {
    for (formula, states) in
        [("G (p -> F s)", 2), ("F p", 2), ("p U q", 3), ("p W q", 3), ("G (p -> q U r)", 3)]
    {
        let spec = spec(&format!("{INPUTS} gar {formula};"));
        assert_eq!(spec.variables[6].domain.bounds(), (0, states - 1), "{formula}");
    }
}

#[test]
fn conjuncts_that_gr1_can_say_need_no_automaton() {
    let hash = |text: &str| spec(&format!("{INPUTS} gar {text};")).hash;
    assert_eq!(hash("G F p"), hash("GF p"));
    assert_eq!(hash("(G p)"), hash("alw p"));
    assert_eq!(spec(&format!("{INPUTS} asm G (p & F q) & GF r;")).variables.len(), 6);
}

#[test]
fn the_operators_are_still_names() {
    spec(
        "sys boolean F; sys Int(0..3) U; sys {W, R} x; gar G F & U - 1 = 0 | x = W; gar GF F and U = 1;",
    );
    let called = spec("sys boolean y; predicate F(boolean a): !a; gar alw F(y);");
    assert_eq!(called.variables.len(), 1);
}

#[test]
fn what_no_deterministic_automaton_decides_is_refused() {
    for formula in ["FG p", "F G p", "FG(p)", "F (q & G p)", "(GF p) -> (GF q)", "p U (q W r)"] {
        let message = refusal("main.spectra", &format!("{INPUTS} gar {formula};"));
        assert!(message.contains("for ever"), "{formula}: {message}");
    }
}

#[test]
fn a_formula_that_can_be_read_in_two_ways_gets_a_warning() {
    let warnings = |formula: &str| {
        let text = format!("sys boolean p; sys boolean q; gar {formula};");
        read(&[("main.spectra", &text)]).unwrap().warnings.len()
    };
    for formula in ["G p -> F q", "G (p) & F q", "F p & q", "G (q -> F p | q)"] {
        assert_eq!(warnings(formula), 1, "{formula}");
    }
    for formula in
        ["alw p -> F q", "G (p -> F q)", "(F p) & q", "F (p & q)", "F p & F q", "G p & G F q"]
    {
        assert_eq!(warnings(formula), 0, "{formula}");
    }
}
