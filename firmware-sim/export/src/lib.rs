//! Specifications and controllers in the formats of other tools.
//!
//! Expressions are bit-blasted here afresh, with no BDDs, so that a model checker which reads these
//! files shares no encoder with the engine or with our own checker. Only what takes quantifiers or fixed
//! points to decide, such as whether an input dooms an assumption, comes from [`synth_check::Rules`].
//!
//! This crate is internal to synth, which pins its exact version: any release may change it. Use it
//! through `synth-firmware-sim`.

mod aiger;
mod blast;
mod circuit;
mod claims;
mod closed;
mod dot;
mod mealy;
mod slugs_json;
mod slugsin;
mod smv;
mod walker;
mod word;

use synth_controller::{Controller, Role};
use synth_spec::{Player, Spec};

pub use aiger::{aiger, aiger_within};
pub use dot::{Automaton, Move, State, dot};
pub use mealy::automaton;
pub use slugs_json::slugs_json;
pub use slugsin::{slugsin, slugsin_within};
pub use smv::{smv, smv_within};

/// Why there is nothing to export.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The specification has this `GE` or `GEF` guarantee.
    #[error("this format cannot state the existential guarantee `{0}`")]
    Existential(String),
    /// The controller belongs to another specification.
    #[error("the controller's variables are not those of the specification")]
    OtherVariables,
    /// A drawing passes this limit, on the things named.
    #[error("it is too large to draw: it has more than {0} {1}")]
    TooLarge(usize, &'static str),
    /// An explicit strategy passes this limit on its states or its transitions.
    #[error("the explicit strategy has more than {0} {1}")]
    TooManyToList(usize, &'static str),
    /// Time or memory ran out.
    #[error(transparent)]
    Exhausted(#[from] synth_bdd::Exhausted),
}

fn has_variables_of(spec: &Spec, controller: &Controller) -> bool {
    let Some((own, extra)) = controller.variables.split_at_checked(spec.variables.len()) else {
        return false;
    };
    let same = |(ours, theirs): (&synth_controller::Variable, &synth_spec::Variable)| {
        ours.name == theirs.name
            && ours.domain.bounds() == theirs.domain.bounds()
            && (ours.role == Role::Input) == (theirs.player() == Player::Environment)
    };
    own.iter().zip(&spec.variables).all(same)
        && extra.iter().all(|v| v.role != Role::Input)
        && (controller.reports().is_empty() || synth_check::fits(spec, controller).is_ok())
}

fn refuse_existentials(spec: &Spec) -> Result<(), ExportError> {
    match spec.existentials.first() {
        Some(first) => Err(ExportError::Existential(spec.element(first.element).name.clone())),
        None => Ok(()),
    }
}

/// `wanted` with every character that is not `allowed` replaced, and unlike any name `taken` so far.
fn fresh_name(
    wanted: &str,
    allowed: impl Fn(char) -> bool,
    taken: &mut rustc_hash::FxHashSet<String>,
) -> String {
    let mut name: String = wanted.chars().map(|c| if allowed(c) { c } else { '_' }).collect();
    while !taken.insert(name.clone()) {
        name.push('_');
    }
    name
}

/// The user's text, made safe for a comment or a symbol that ends with its line.
fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}
