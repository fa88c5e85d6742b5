//! `synth export`, held against the tools that read what it writes.
#![allow(clippy::unwrap_used, clippy::print_stdout, reason = "helpers are test code too")]

#[path = "../common/mod.rs"]
mod common;
#[path = "../solve/random.rs"]
mod random;

mod abc;
mod commands;
mod mutants;
mod recovery;
mod slugs_json;
mod slugsin;
mod smv;

use synth_bdd::Budget;
use synth_controller::Controller;
use synth_engine::Synthesis;
use synth_spec::{Disk, ReadOptions, Spec};

const ROBOTS: [&str; 6] = ["colorsort", "elevator", "gyro", "humanoid", "pcar", "selfparkingcar"];

#[track_caller]
fn spec(text: &str) -> Spec {
    text.parse().unwrap_or_else(|rejected| panic!("{text}\n{rejected:?}"))
}

fn robot(name: &str) -> Spec {
    let path = common::repo(&format!("robots/{name}/{name}.spectra"));
    synth_spec::read(&path, &Disk, &ReadOptions::default()).expect("a specification").spec
}

fn synthesized(spec: &Spec) -> Option<Controller> {
    match synth_engine::synthesize(spec, Default::default(), &[], &Budget::default()) {
        Ok(Synthesis::Controller(controller)) => Some(*controller),
        _ => None,
    }
}

/// What our own model checker says.
fn is_correct(spec: &Spec, controller: &Controller) -> bool {
    let verdict = synth_firmware_sim::check::verify(spec, controller, &Budget::default());
    verdict.expect("a verdict").is_none()
}
