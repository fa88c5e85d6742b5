//! Why a specification is unrealizable, and what is suspect about a realizable one.
//!
//! Everything here plays games over parts of one specification, in one manager. A part is a sorted list
//! of the assumptions and guarantees that it keeps. Domains and definitions belong to every part.

mod abilities;
mod blocking;
mod cores;
mod counter_strategy;
mod cure;
mod duel;
mod findings;
mod oracle;
mod parts;
mod play;
mod positions;
mod promises;
mod redundancy;
mod released;
mod relevance;
mod runs;
mod search;
mod unrun;
mod warnings;

#[cfg(test)]
mod tests;

use synth_bdd::{Budget, Exhausted, Manager};
use synth_spec::{ElementId, Spec};

pub use abilities::Abilities;
pub use blocking::Blocking;
pub use cores::{Conflict, Cores};
pub use counter_strategy::CounterStrategy;
pub use cure::{Condition, Cure, CureOptions, Cures, Edit, EditKind, Stall};
pub use duel::Duel;
pub use findings::{Analysis, Finding, Findings};
pub use oracle::{CoreOptions, CoreStats, Search};
pub use play::{Ending, Play};
pub use positions::Position;
pub use released::{Change, Clause, Literal, Shape, Suggestion, Suggestions, Test};
pub use unrun::Unrun;

use crate::arena::Arena;
use oracle::Oracle;
use parts::Parts;

/// About a second, in units of the manager's work. Optional analyses are bounded by work and not by
/// time, so that they give the same answer on every machine.
const SECOND: u64 = 6_000_000;

/// How long an optional analysis may go on, within the budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// A few seconds, and longer for a specification that took long to solve.
    Bounded,
    /// Until it ends, or the budget does.
    Unbounded,
}

impl Effort {
    fn allowance(self, manager: &Manager, least: u64) -> u64 {
        if self == Self::Bounded { least + 2 * manager.work() } else { u64::MAX }
    }
}

/// A minimal set of guarantees that no controller can keep, or nothing if the specification is
/// realizable. The set is empty if its monitors and counters alone are at fault.
pub fn core(spec: &Spec, budget: &Budget) -> Result<Option<Vec<ElementId>>, Exhausted> {
    Explainer::run(spec, CoreOptions::default(), budget, Explainer::core)
}

/// Answers questions about one specification, each with what the earlier ones have found.
pub struct Explainer<'a> {
    parts: Parts<'a>,
    oracle: Oracle,
}

impl<'a> Explainer<'a> {
    /// Runs `work`, until it ends or the budget does.
    pub fn run<T: Send>(
        spec: &'a Spec,
        options: CoreOptions,
        budget: &Budget,
        work: impl FnOnce(&mut Explainer<'a>) -> T + Send,
    ) -> Result<T, Exhausted> {
        Arena::run(spec, counter_strategy::counter_width(spec), budget, |arena| {
            work(&mut Explainer { parts: Parts::new(arena), oracle: Oracle::new(options) })
        })
    }

    /// Runs `work`, but survives the end of the budget, so that earlier answers can still be given.
    pub fn until_exhausted<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> T,
    ) -> Result<T, Exhausted> {
        self.parts.manager().clone().until_exhausted(|| work(self))
    }

    /// What the searches for cores have taken so far.
    pub fn stats(&self) -> CoreStats {
        self.oracle.stats
    }
}
