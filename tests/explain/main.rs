//! `synth explain`, and the claims of the paper.
#![allow(clippy::unwrap_used, clippy::print_stdout, reason = "helpers are test code too")]

#[path = "../common/mod.rs"]
mod common;
#[path = "../solve/explicit.rs"]
mod explicit;
#[path = "../solve/random.rs"]
mod random;

mod commands;
mod cores;
mod corpus;
mod counter_strategies;
mod cures;
mod findings;
mod listings;
mod slips;
mod suggestions;
mod tasks;
mod wiring;

use synth_bdd::Budget;
use synth_engine::explain::{CoreOptions, Explainer};
use synth_spec::{ElementId, ElementKind, Spec};

#[track_caller]
fn spec(text: &str) -> Spec {
    text.parse().unwrap_or_else(|rejected| panic!("{text}\n{rejected:?}"))
}

fn explaining<T: Send>(spec: &Spec, work: impl FnOnce(&mut Explainer) -> T + Send) -> T {
    Explainer::run(spec, CoreOptions::default(), &Budget::default(), work).expect("no limit")
}

/// `spec` with no guarantee but these.
fn keeping(spec: &Spec, guarantees: &[ElementId]) -> Spec {
    let stays = |id| spec.element(id).kind != ElementKind::Guarantee || guarantees.contains(&id);
    let mut part = spec.clone();
    part.constraints.retain(|constraint| stays(constraint.element));
    part.existentials.retain(|existential| stays(existential.element));
    part
}

/// Whether `guarantees` are unrealizable, and realizable without any one of them.
fn is_core(spec: &Spec, guarantees: &[ElementId], is_realizable: impl Fn(&Spec) -> bool) -> bool {
    let without = |at: usize| [&guarantees[..at], &guarantees[at + 1..]].concat();
    !is_realizable(&keeping(spec, guarantees))
        && (0..guarantees.len()).all(|at| is_realizable(&keeping(spec, &without(at))))
}

/// The unrealizable ones among the first random specifications, each with its text.
fn unrealizable(seeds: u64, existential: bool) -> Vec<(String, Spec)> {
    let texts = (0..seeds).map(|seed| random::specification(seed, existential));
    let mut all: Vec<(String, Spec)> = texts.map(|text| (text.clone(), spec(&text))).collect();
    all.retain(|(_, spec)| !explicit::is_realizable(spec));
    assert!(all.len() as u64 > seeds / 5);
    all
}
