//! The model checker for counter-strategies. It solves no game.
//!
//! A counter-strategy is a [`Controller`] with the roles swapped: the system's variables are its inputs,
//! and it assigns the environment's variables and memory of its own. It is right if, against every
//! system that keeps the initial and safety guarantees, it keeps every assumption, and no infinite play
//! meets all the justice guarantees. A play in which the system has no move is lost by the system.

mod plays;

use synth_bdd::{Budget, Exhausted};
use synth_controller::{Controller, Role};
use synth_spec::{ElementId, Player, Spec};

use plays::Plays;

/// Why a counter-strategy does not win.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// It is no well-formed strategy for the environment of this specification.
    #[error("it is not a strategy for this specification's environment")]
    Malformed,
    /// An input that it picks depends on the answer to that input.
    #[error("it reads the system's answer before it moves")]
    Peeks,
    /// It takes the input of this name out of its domain.
    #[error("it gives `{0}` a value outside its domain")]
    LeavesDomain(String),
    /// It breaks the initial or safety assumption of this name.
    #[error("it breaks the assumption `{0}`")]
    BreaksAssumption(String),
    /// Some endless play stops meeting the justice assumption of this name.
    #[error("it can starve the assumption `{0}`")]
    StarvesAssumption(String),
    /// Some endless play keeps all the guarantees.
    #[error("a system can keep every guarantee against it")]
    SystemWins,
}

/// Checks that `strategy` beats every system bound by `guarantees`, and so any that is bound by more.
/// Definitions always bind.
pub fn verify(
    spec: &Spec,
    guarantees: &[ElementId],
    strategy: &Controller,
    budget: &Budget,
) -> Result<Result<(), Flaw>, Exhausted> {
    if !plays_environment(spec, strategy) {
        return Ok(Err(Flaw::Malformed));
    }
    let plain: Vec<usize> = (0..strategy.bit_count()).collect();
    let order = if strategy.hints.order.is_empty() { &plain } else { &strategy.hints.order };
    synth_bdd::run(order, budget, |manager| {
        manager.announce("checking the counter-strategy");
        let plays = Plays::new(manager, spec, guarantees, strategy)?;
        // A wrong hint costs time, and no more.
        match plays.hinted_invariant() {
            Some(states) if plays.judge(&states).is_ok() => Ok(()),
            _ => plays.judge(&plays.reachable()),
        }
    })
}

fn plays_environment(spec: &Spec, strategy: &Controller) -> bool {
    let Some((own, memory)) = strategy.variables.split_at_checked(spec.variables.len()) else {
        return false;
    };
    let swapped = |(ours, theirs): (&synth_controller::Variable, &synth_spec::Variable)| {
        ours.domain.bounds() == theirs.domain.bounds()
            && (ours.role == Role::Input) == (theirs.player() == Player::System)
    };
    let never_refuses = [&strategy.first, &strategy.later]
        .iter()
        .all(|program| program.checks.is_empty() && program.arrival.is_empty());
    strategy.validate().is_ok()
        && never_refuses
        && own.iter().zip(&spec.variables).all(swapped)
        && memory.iter().all(|variable| variable.role != Role::Input)
}
