//! Monitored runs of a controller: against a random environment, along a trace, or by hand.
//!
//! The monitor evaluates constraints on concrete values, so it shares no encoding with the engine or the
//! model checker. Only what takes quantifiers or fixed points to decide, such as whether an input dooms an
//! assumption, comes from the checker's decision diagrams, as [`synth_check::Rules`].
//!
//! This crate is internal to synth, which pins its exact version: any release may change it. Use it
//! through `synth-firmware-sim`.

mod breaches;
mod choices;
mod coverage;
mod deadline;
mod environment;
mod monitor;
mod random;
mod record;
mod replay;
mod stepper;
pub mod tasks;
pub mod trace;
mod waits;
mod watched;

pub use monitor::Monitor;
pub use random::{Hindrance, RandomRun, random};
pub use record::{Blame, Coverage, Handling, Mark, MarkKind, Run, Step, Violation};
pub use record::{Film, Shot};
pub use replay::{Replay, replay};
pub use stepper::{Reason, Stepper, by_hand};
pub use waits::{Wait, hold_ups, longest_wait, waits};
pub use watched::Watched;
pub use watched::follow;

use synth_spec::{Role, Spec, VarId};

/// The variables with one role, in order.
fn with_role(spec: &Spec, role: Role) -> impl Iterator<Item = VarId> {
    spec.variable_ids().filter(move |&id| spec.variable(id).role == role)
}

/// The values of the variables with one role, out of a whole state.
fn project(spec: &Spec, role: Role, state: &[i64]) -> Vec<i64> {
    with_role(spec, role).map(|id| state[id.index()]).collect()
}
