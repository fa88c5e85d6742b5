//! The optional improvements change no move.

use synth_bdd::Budget;
use synth_controller::Machine;
use synth_spec::{Player, Spec};

use super::{Synthesis, synthesize_with};
use crate::{Options, random};

#[test]
fn improved_and_plain_controllers_move_alike() {
    let mut compared = 0;
    for seed in 0..300 {
        // With an assumption to block, the improved controller would rank the states differently.
        let text = random::specification_with_monitors(seed);
        let text: String = text.split_inclusive('\n').filter(|l| !l.starts_with("asm")).collect();
        let spec: Spec = text.parse().expect("a valid specification");
        let built = [false, true].map(|improve| {
            synthesize_with(
                &spec,
                Options::default(),
                improve,
                &Default::default(),
                &Budget::default(),
            )
        });
        let [Ok(Synthesis::Controller(plain)), Ok(Synthesis::Controller(improved))] = built else {
            continue;
        };
        let inputs = spec.variables.iter().filter(|v| v.player() == Player::Environment);
        let bounds: Vec<(i64, i64)> = inputs.map(|input| input.domain.bounds()).collect();
        let (mut plain, mut improved) = (Machine::new(&plain), Machine::new(&improved));
        let mut random = fastrand::Rng::with_seed(seed);
        for _ in 0..100 {
            let inputs: Vec<i64> =
                bounds.iter().map(|&(low, high)| random.i64(low..=high)).collect();
            let expected = plain.step(&inputs).expect("no assumption to break");
            assert_eq!(improved.step(&inputs), Ok(expected), "{text}");
        }
        compared += 1;
    }
    assert!(compared > 40, "{compared} were realizable");
}
