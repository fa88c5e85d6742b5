//! Each built-in pattern against its LTL meaning, on lassos.

use crate::oracle::{Ltl, assert_meanings, lassos};
use crate::support::read;

/// Each call with its meaning.
fn meanings<'a>([p, q, r, s, ..]: [Ltl<'a>; 6]) -> Vec<(&'static str, Ltl<'a>)> {
    let before = |body: Ltl<'a>| r.eventually().implies(&body);
    let after_until = |body: Ltl<'a>| q.and(&r.not()).implies(&body).always();
    let between = |body: Ltl<'a>| after_until(before(body));
    let (in_time, excused) = (p.and(&r.not()), s.or(&r));
    let answered = p.implies(&r.not().until(&s.and(&r.not())));
    vec![
        ("absence(p)", p.not().always()),
        ("absence_before(p, r)", before(p.not().until(&r))),
        ("absence_after(p, q)", q.implies(&p.not().always()).always()),
        ("absence_between(p, q, r)", between(p.not().until(&r))),
        ("absence_after_until(p, q, r)", after_until(p.not().unless(&r))),
        ("universality(p)", p.always()),
        ("universality_before(p, r)", before(p.until(&r))),
        ("universality_after(p, q)", q.implies(&p.always()).always()),
        ("universality_between(p, q, r)", between(p.until(&r))),
        ("universality_after_until(p, q, r)", after_until(p.unless(&r))),
        ("existence(p)", p.eventually()),
        ("existence_before(p, r)", r.not().unless(&in_time)),
        ("existence_after(p, q)", q.not().always().or(&q.and(&p.eventually()).eventually())),
        ("existence_between(p, q, r)", after_until(r.not().unless(&in_time))),
        ("existence_after_until(p, q, r)", after_until(r.not().until(&in_time))),
        ("precedence(s, p)", p.not().unless(&s)),
        ("precedence_before(s, p, r)", before(p.not().until(&excused))),
        ("precedence_after(s, p, q)", q.not().unless(&q.and(&p.not().unless(&s)))),
        ("precedence_between(s, p, q, r)", between(p.not().until(&excused))),
        ("precedence_after_until(s, p, q, r)", after_until(p.not().unless(&excused))),
        ("response(p, s)", p.implies(&s.eventually()).always()),
        ("response_before(p, s, r)", before(answered.until(&r))),
        ("response_after(p, s, q)", q.implies(&p.implies(&s.eventually()).always()).always()),
        ("response_between(p, s, q, r)", between(answered.until(&r))),
        ("response_after_until(p, s, q, r)", after_until(answered.unless(&r))),
        ("until(p, q)", p.until(&q)),
        ("weak_until(p, q)", p.unless(&q)),
        ("pRespondsToS(p, s)", p.implies(&s.eventually()).always()),
        ("S_responds_to_P_globally(s, p)", p.implies(&s.eventually()).always()),
    ]
}

#[test]
fn each_pattern_accepts_exactly_the_lassos_of_its_formula() {
    assert_meanings(meanings, &lassos(600, 6));
}

/// The formulas are those of the catalogue, which has `U` in places where the library has `W`.
fn chains<'a>([p, q, r, s, t, z]: [Ltl<'a>; 6]) -> Vec<(&'static str, Ltl<'a>)> {
    let (not_p, not_r) = (p.not(), r.not());
    let before = |body: &Ltl<'a>| r.eventually().implies(body);
    let between = |body: &Ltl<'a>| q.implies(&before(body)).always();
    let after_first = |body: &Ltl<'a>| q.not().always().or(&q.not().until(&q.and(body)));
    let after_each = |body: &Ltl<'a>| q.implies(&body.always()).always();

    let stretches = [&p, &not_p, &p, &not_p];
    let twice = stretches.iter().fold(not_p.always(), |rest, it| it.unless(&rest));
    let twice_until_r =
        stretches.iter().fold(not_p.until(&r), |rest, it| it.and(&not_r).until(&r.or(&rest)));

    let chain_first = s.and(&not_p).and(&not_p.until(&t).next());
    let precedes = p.eventually().implies(&not_p.until(&chain_first));
    let precedes_until_r = not_p.until(&r.or(&chain_first));

    let chain = s.and(&t.eventually().next());
    let preceded = chain.eventually().implies(&s.not().until(&p));
    let chain_in_scope = s.and(&not_r).and(&not_r.until(&t.and(&not_r)).next());
    let preceded_until_r = chain_in_scope.not().until(&r.or(&p));

    let answer = t.and(&p.eventually());
    let answered = s.and(&not_r.until(&t).next()).implies(&not_r.until(&answer).next());

    let guarded = |z: &Ltl<'a>| s.and(&z.not()).and(&z.not().until(&t).next());
    let responds = |z: &Ltl<'a>| p.implies(&guarded(z).eventually());
    let responds_until_r = |z: &Ltl<'a>| p.implies(&not_r.until(&guarded(&z.or(&r)))).until(&r);
    let never = p.and(&not_p);
    vec![
        ("at_most_twice(p)", twice.clone()),
        ("at_most_twice_before(p, r)", before(&twice_until_r)),
        ("at_most_twice_after(p, q)", after_first(&twice)),
        ("at_most_twice_between(p, q, r)", between(&twice_until_r)),
        ("chain_precedes(s, t, p)", precedes.clone()),
        ("chain_precedes_before(s, t, p, r)", before(&precedes_until_r)),
        ("chain_precedes_after(s, t, p, q)", after_first(&precedes)),
        ("chain_precedes_between(s, t, p, q, r)", between(&precedes_until_r)),
        (
            "chain_precedes_after_until(s, t, p, q, r)",
            q.implies(&p.eventually().implies(&precedes_until_r)).always(),
        ),
        ("precedes_chain(p, s, t)", preceded.clone()),
        ("precedes_chain_before(p, s, t, r)", before(&preceded_until_r)),
        ("precedes_chain_after(p, s, t, q)", after_first(&preceded)),
        ("precedes_chain_between(p, s, t, q, r)", between(&preceded_until_r)),
        (
            "precedes_chain_after_until(p, s, t, q, r)",
            q.implies(&preceded_until_r.or(&chain.not().always())).always(),
        ),
        ("responds_to_chain(p, s, t)", chain.implies(&answer.eventually().next()).always()),
        ("responds_to_chain_before(p, s, t, r)", before(&answered.until(&r))),
        (
            "responds_to_chain_after(p, s, t, q)",
            after_each(&chain.implies(&t.not().until(&answer).next())),
        ),
        ("responds_to_chain_between(p, s, t, q, r)", between(&answered.until(&r))),
        (
            "responds_to_chain_after_until(p, s, t, q, r)",
            q.implies(&answered.until(&r.or(&answered.always()))).always(),
        ),
        ("chain_responds(s, t, p)", responds(&never).always()),
        ("chain_responds_before(s, t, p, r)", before(&responds_until_r(&never))),
        ("chain_responds_after(s, t, p, q)", after_each(&responds(&never))),
        ("chain_responds_between(s, t, p, q, r)", between(&responds_until_r(&never))),
        ("guarded_chain_responds(s, t, z, p)", responds(&z).always()),
        ("guarded_chain_responds_before(s, t, z, p, r)", before(&responds_until_r(&z))),
        ("guarded_chain_responds_after(s, t, z, p, q)", after_each(&responds(&z))),
        ("guarded_chain_responds_between(s, t, z, p, q, r)", between(&responds_until_r(&z))),
        ("S_and_T_precedes_to_P_after_Q(s, t, p, q)", q.implies(&precedes)),
        ("S_and_T_responds_to_P_after_q(s, t, p, q)", after_each(&p.implies(&chain))),
        (
            "S_and_T_without_Z_responds_to_P_after_Q(s, t, z, p, q)",
            after_each(&p.implies(&guarded(&z))),
        ),
    ]
}

#[test]
fn each_chain_and_bounded_pattern_accepts_exactly_the_lassos_of_its_formula() {
    // Three stretches of `p` within one scope are rare by chance.
    let mut lassos = lassos(600, 10);
    for lasso in lassos.iter_mut().step_by(3) {
        for (at, letter) in lasso.letters.iter_mut().enumerate() {
            letter[0] = i64::from(at % 2 == 0);
        }
    }
    assert_meanings(chains, &lassos);
}

#[test]
fn the_library_stands_in_for_a_missing_file_of_dwyer_patterns() {
    for import in ["DwyerPatterns.spectra", "../lib/DwyerPatterns_v2.spectra"] {
        let rest = "sys boolean y; gar pRespondsToS(y, !y); gar pattern46(y, y, !y);";
        let text = format!("import \"{import}\" {rest}");
        let reading = read(&[("main.spectra", &text)]).unwrap();
        let [note] = &reading.warnings[..] else { panic!("{:?}", reading.warnings) };
        assert!(note.message.contains("built-in patterns stand in"));
        let built_in = crate::support::spec(&format!("import \"synth:patterns\" {rest}"));
        assert_eq!(reading.spec.hash, built_in.hash);
    }
    assert!(read(&[("main.spectra", "import \"Other.spectra\" sys boolean y;")]).is_err());
}

#[test]
fn an_imported_pattern_wins_over_a_built_in_chain_of_its_name() {
    let main =
        r#"import "synth:patterns" import "own.spectra" sys boolean y; gar at_most_twice(y);"#;
    let own = "pattern at_most_twice(p) { GF p; }";
    let reading = read(&[("main.spectra", main), ("own.spectra", own)]).unwrap();
    assert_eq!(reading.spec.variables.len(), 1);
}
