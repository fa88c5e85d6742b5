//! The model checker: proves that a stored table, closed with its specification, strictly realizes it.
//!
//! On every reachable step and for every input in its domain:
//!
//! - an input that breaks an initial or safety assumption is refused;
//! - for any other, the values computed are in their domains and keep the initial or safety guarantees,
//!   and the step is refused only if the state computed breaks an assumption on arrival.
//!
//! And every endless run that keeps the justice assumptions keeps each justice guarantee.
//!
//! `induction` tries a short proof from the controller's hints. If that fails for any reason, `search`
//! decides exactly, and it alone refutes. No game is solved.

mod closed_loop;
pub mod counter;
#[doc(hidden)]
pub mod fair;
mod induction;
mod interface;
mod moves;
mod search;
mod verified;

use synth_bdd::{Budget, Encoding, Exhausted, Layout};
use synth_controller::Controller;
use synth_spec::{ElementId, Spec};

use self::closed_loop::ClosedLoop;
#[doc(hidden)]
pub use self::closed_loop::functions_of;
pub use self::interface::{Mismatch, fits};
pub use self::verified::Verified;

/// Why the checker has no verdict.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    #[error(transparent)]
    Mismatch(#[from] Mismatch),
    #[error(transparent)]
    Exhausted(#[from] Exhausted),
    #[error("a `GE` or `GEF` guarantee cannot be checked")]
    Existential(ElementId),
}

/// What a refuted controller does wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// The first step breaks this guarantee.
    Initial(ElementId),
    /// The last step breaks this guarantee.
    Safety(ElementId),
    /// The last step takes the controller's variable with this index out of its domain.
    Range(usize),
    /// The last step refuses a legal input.
    Unanswered,
    /// The last step answers an input that breaks this assumption.
    Uncaught(ElementId),
    /// The loop keeps every justice assumption and never meets this guarantee.
    Starved(ElementId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refutation {
    pub flaw: Flaw,
    /// A run from the first step: the value of each of the specification's variables.
    pub states: Vec<Vec<i64>>,
    /// For a starved goal, the state that follows the last.
    pub loop_start: Option<usize>,
}

/// As [`check`], without the caveats. `None` means that the controller is correct.
pub fn verify(
    spec: &Spec,
    controller: &Controller,
    budget: &Budget,
) -> Result<Option<Refutation>, CheckError> {
    check(spec, controller, budget).map(Result::err)
}

/// Model-checks `controller`, and gives it back as [`Verified`], or gives a run on which it goes wrong.
pub fn check(
    spec: &Spec,
    controller: &Controller,
    budget: &Budget,
) -> Result<Result<Verified, Refutation>, CheckError> {
    fits(spec, controller)?;
    if let Some(existential) = spec.existentials.first() {
        return Err(CheckError::Existential(existential.element));
    }
    let mut order = controller.hints.order.clone();
    if order.is_empty() {
        let layout = Layout::new(spec);
        order.extend((layout.bit_count()..controller.bit_count()).chain(layout.static_order()));
    }
    Ok(synth_bdd::run(&order, budget, |manager| {
        manager.announce("verifying the controller");
        if !controller.hints.order.is_empty() {
            manager.settle_order();
        }
        let closed = ClosedLoop::new(Encoding::new(manager, spec), controller);
        let refutation = if induction::proves(&closed) { None } else { search::refute(&closed) };
        match refutation {
            Some(refutation) => Err(refutation),
            None => Ok(Verified::new(controller.clone(), Vec::new())),
        }
    })?)
}
