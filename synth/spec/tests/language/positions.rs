//! Where tasks are, in the user's words.

use synth_spec::Spec;

const LIFT: &str = "env boolean top;
sys {STOP, UP} motor;
part rise() {
  motor = UP
    until top;
}
task lift { together { rise(); wait 2 ticks; } }
gar alw top -> motor = STOP;
";

/// All that is said of any state, sorted.
fn sentences(spec: &Spec) -> Vec<String> {
    let mut states = vec![Vec::new()];
    for variable in &spec.variables {
        let (low, high) = variable.domain.bounds();
        let longer =
            |state: &Vec<i64>| Vec::from_iter((low..=high).map(|it| [state, &[it][..]].concat()));
        states = states.iter().flat_map(longer).collect();
    }
    let all = states.iter().flat_map(|state| spec.positions(state)).map(|it| spec.tell(it));
    std::collections::BTreeSet::from_iter(all).into_iter().collect()
}

#[test]
fn a_position_is_told_with_its_line_its_call_and_whether_it_is_held() {
    assert_eq!(
        sentences(&LIFT.parse().unwrap()),
        [
            "`lift` is at `motor = UP until top` on line 4, in `rise()` on line 7",
            "`lift` is at `together` on line 7",
            "`lift` is at `wait 2 ticks` on line 7",
            "`lift` is held at `motor = UP until top` on line 4, in `rise()` on line 7",
        ]
    );
}
