//! Solving, extraction and verification.

#[path = "../common/mod.rs"]
mod common;

mod assumptions;
mod checker;
mod choices;
mod commands;
mod corpus;
mod explicit;
mod limits;
mod listing;
mod properties;
mod random;
mod recovery;
mod refusals;
mod traps;

use synth_bdd::Budget;
use synth_controller::Controller;
use synth_engine::{Options, Synthesis};
use synth_spec::Spec;

#[track_caller]
fn spec(text: &str) -> Spec {
    text.parse().unwrap_or_else(|rejected| panic!("{text}\n{rejected:?}"))
}

fn synthesized(spec: &Spec, options: Options) -> Option<Controller> {
    match synth_engine::synthesize(spec, options, &[], &Budget::default())
        .expect("within the limits")
    {
        Synthesis::Controller(controller) => Some(*controller),
        Synthesis::Unrealizable => None,
        Synthesis::Existential(_) => panic!("an existential guarantee"),
    }
}

#[track_caller]
fn controller(spec: &Spec) -> Controller {
    synthesized(spec, Options::default()).expect("realizable")
}
