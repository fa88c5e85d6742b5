//! Assumptions that read what the environment cannot know. `tests/solve/assumptions.rs` tests their meaning.

use synth_spec::Spec;

use crate::support::spec;

fn quantified(spec: &Spec) -> Vec<&str> {
    let marked = spec.constraints.iter().filter(|constraint| constraint.quantified);
    marked.map(|constraint| spec.element(constraint.element).name.as_str()).collect()
}

#[test]
fn those_that_share_an_unknown_get_a_joint_constraint() {
    let spec = spec(
        "env boolean x; sys boolean[3] y;
         asm a: G next(x) -> next(y[0]);
         asm plain: G y[0] -> next(x);
         asm b: G x -> next(y[1]);
         asm apart: G x -> next(y[2]);
         asm c: G next(y[0]) != next(y[1]);
         asm first: ini x -> y[0];",
    );
    assert_eq!(quantified(&spec), ["a", "b", "apart", "c", "first", "c"]);
    assert_eq!(spec.exprs.variables(spec.constraints[6].expr).len(), 3);
}

#[test]
#[allow(deprecated)]
fn arrival_holds_the_conjuncts_without_next_or_outputs() {
    let spec = spec(
        "env boolean x; env Int(0..999999) i; sys Int(0..999999) n;
         asm G n = i + 1 & !x & next(i) != i;",
    );
    let arrival = spec.constraints[0].arrival.unwrap();
    assert_eq!(spec.exprs.variables(arrival), Vec::from_iter(spec.variable_ids().take(1)));
}
