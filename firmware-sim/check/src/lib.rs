//! The model checker: proves that a stored table, closed with its specification, strictly realizes it.
//!
//! On every reachable step and for every input in its domain:
//!
//! - a step that keeps the assumptions ([`Rule`]) is answered;
//! - one that breaks an assumption is refused, unless the controller recovers from that assumption;
//! - a refusal halts the robot if the step breaks a fatal assumption, and otherwise only pauses it;
//! - an answered step keeps the domains and the initial or safety guarantees, and its reports are true.
//!
//! And every endless run that keeps the assumptions from some step on keeps each justice guarantee. If the
//! controller can enter a trap, from which some justice condition cannot be kept, that is a caveat. So is an
//! answer that breaks an assumption, where another answer would not.
//!
//! To audit it, read in this order. `rules`, `traps` and `blame` say what the specification asks, and
//! `closed_loop` puts the table beside that. `search` decides exactly, with `fair`, and it alone refutes; `caveats` reads
//! what it found. `induction`, with `moves`, first tries a shorter proof from the controller's hints,
//! after which `search` need only look for caveats. No game is solved.

mod blame;
mod caveats;
mod closed_loop;
pub mod counter;
#[doc(hidden)]
pub mod fair;
mod induction;
mod interface;
mod moves;
mod rules;
mod search;
mod standard;
mod traps;
mod verified;

use synth_bdd::{Budget, Encoding, Exhausted, Layout};
use synth_controller::{Controller, ReportKind};
use synth_spec::{ElementId, Spec};

#[doc(hidden)]
pub use self::blame::Blames;
use self::closed_loop::ClosedLoop;
#[doc(hidden)]
pub use self::closed_loop::functions_of;
use self::induction::Induction;
pub use self::interface::{Mismatch, fits};
#[doc(hidden)]
pub use self::interface::{named, watched};
pub use self::rules::{Breach, Rule, Rules};
pub use self::standard::Standard;
#[doc(hidden)]
pub use self::traps::{of_guarantees as guarantee_traps, of_player as traps_of};
pub use self::verified::{Recovers, Verified};

/// Why the checker has no verdict.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    /// The controller is not one for this specification.
    #[error(transparent)]
    Mismatch(#[from] Mismatch),
    /// Time or memory ran out.
    #[error(transparent)]
    Exhausted(#[from] Exhausted),
    /// The specification has this existential guarantee.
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
    /// The last step refuses a legal input. Or, if [`Refutation::halts`] is set, it halts the robot although
    /// it breaks no fatal assumption.
    Unanswered,
    /// The last step answers an input that breaks this assumption, which is fatal. Or, if there is a
    /// [`Refutation::report`], it reports falsely on this assumption. Or, if [`Refutation::halts`] is set, it
    /// refuses that input but only pauses the robot.
    Uncaught(ElementId),
    /// The loop keeps every justice assumption and never meets this guarantee.
    Starved(ElementId),
}

/// A run on which a controller goes wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refutation {
    /// What goes wrong.
    pub flaw: Flaw,
    /// A run from the first step: the value of each of the specification's variables.
    pub states: Vec<Vec<i64>>,
    /// For a starved goal, the state that follows the last.
    pub loop_start: Option<usize>,
    /// If the flaw is a false report, its kind.
    pub report: Option<ReportKind>,
    /// If the flaw is the wrong kind of refusal, whether it halts the robot.
    pub halts: Option<bool>,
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
/// The rules are today's, whatever the controller says of its origin.
pub fn check(
    spec: &Spec,
    controller: &Controller,
    budget: &Budget,
) -> Result<Result<Verified, Refutation>, CheckError> {
    check_allowing(spec, controller, Standard::Current, budget)
}

/// As [`check`], but the controller need keep only the rules of `standard`. If it keeps no stricter ones,
/// [`Verified::standard`] says so, and the caveats say what it does wrong by today's.
pub fn check_allowing(
    spec: &Spec,
    controller: &Controller,
    standard: Standard,
    budget: &Budget,
) -> Result<Result<Verified, Refutation>, CheckError> {
    fits(spec, controller)?;
    if let Some(existential) = spec.existentials.first() {
        return Err(CheckError::Existential(existential.element));
    }
    // How often a controller recovers depends on the exact set of states that it reaches.
    // And induction starts only from the controller's own first step.
    let proof = match recovers(controller) || spec.any_start {
        true => Induction::Failed,
        false => by_induction(spec, controller, budget)?,
    };
    if proof == Induction::Proven {
        return Ok(Ok(Verified::by_induction(spec, controller.clone())));
    }
    Ok(run(spec, Some(controller), budget, |encoding| {
        let closed = ClosedLoop { standard, ..ClosedLoop::new(encoding, controller) };
        let reachable = match proof {
            Induction::MayHaveCaveats => search::for_caveats(&closed),
            _ => search::decide(&closed)?,
        };
        let (kept, warnings) = caveats::warnings(&closed, &reachable);
        let recovery = caveats::recovery(&closed, &reachable);
        Ok(Verified::by_search(spec, controller.clone(), kept, warnings, recovery))
    })?)
}

/// Whether some assumption is not fatal. If all are, every refusal halts the robot.
fn recovers(controller: &Controller) -> bool {
    controller.reports().iter().any(|it| it.kind == ReportKind::Broken)
}

/// The states, over old bits, from which [`check`] proves `controller` besides those of its first step.
#[doc(hidden)]
pub fn other_starts(encoding: &Encoding, controller: &Controller) -> synth_bdd::Bdd {
    ClosedLoop::new(encoding.clone(), controller).other_starts()
}

/// Tries the short proof. For a large table, each thread proves its share of the goals.
fn by_induction(
    spec: &Spec,
    controller: &Controller,
    budget: &Budget,
) -> Result<Induction, Exhausted> {
    const LARGE: usize = 3000;
    let is_large = controller.table.nodes.len() > LARGE;
    let shares = if is_large { budget.shares(controller.goals.len()) } else { 1 };
    let proven = budget.share(shares, |share, budget| {
        run(spec, Some(controller), budget, |encoding| {
            let is_mine = |j| j % shares == share;
            induction::prove(&ClosedLoop::for_goals(encoding, controller, is_mine), is_mine)
        })
    })?;
    Ok(proven.into_iter().min().unwrap_or(Induction::Failed))
}

/// Runs `work` with a manager that has the specification's bits, and any more that the controller has.
#[doc(hidden)]
pub fn run<'a, T: Send>(
    spec: &'a Spec,
    controller: Option<&Controller>,
    budget: &Budget,
    work: impl FnOnce(Encoding<'a>) -> T + Send,
) -> Result<T, Exhausted> {
    let layout = Layout::new(spec);
    let bits = controller.map_or(0, Controller::bit_count).max(layout.bit_count());
    let hinted = controller.map(|it| &it.hints.order).filter(|order| order.len() == bits);
    let order = match hinted {
        Some(order) => order.clone(),
        None => (layout.bit_count()..bits).chain(layout.static_order_within(budget)?).collect(),
    };
    synth_bdd::run(&order, budget, |manager| {
        if hinted.is_some() {
            manager.settle_order();
        }
        work(Encoding::new(manager, spec))
    })
}
