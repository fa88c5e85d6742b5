//! What is suspect about a realizable specification.

use synth_bdd::{Bdd, Exhausted, Time};
use synth_spec::{ElementId, Kind, Role, VarId};

use super::parts::{Parts, is_realizable};
use super::runs::{fair, is_satisfiable, reachable};
use super::search::{minimize, union, without};
use super::{Blocking, Effort, Explainer, SECOND, Unrun, blocking, redundancy, relevance, unrun};
use crate::game::Game;

/// Integers with more values than this are not searched for unused ones.
const MOST_VALUES: i64 = 64;

/// Something suspect about a realizable specification.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Finding {
    /// No first input keeps these assumptions.
    NoStart(Vec<ElementId>),
    /// No infinite run keeps these assumptions, whatever the system does.
    Unsatisfiable(Vec<ElementId>),
    /// No run keeps all these assumptions and guarantees, so every controller makes an assumption fail.
    Incompatible(Vec<ElementId>),
    /// The environment is not well-separated.
    Blocking(Blocking),
    /// The element follows from those in `by`. With none, it is always true.
    Redundant {
        /// An assumption or a guarantee.
        element: ElementId,
        /// A minimal set of others.
        by: Vec<ElementId>,
    },
    /// No infinite run gives the variable any of these values.
    UnusedValues {
        /// One that a guarantee reads.
        variable: VarId,
        /// In rising order.
        values: Vec<i64>,
    },
    /// The specification is still realizable without all of these assumptions.
    Unneeded(Vec<ElementId>),
    /// A task never starts, or one of its statements never runs.
    Unrun(Unrun),
}

/// A part of [`Explainer::findings`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Analysis {
    /// Whether some run keeps every constraint.
    Satisfiability,
    /// Whether a controller can make an assumption fail.
    WellSeparation,
    /// Which constraints follow from others, and which values are never used.
    Redundancy,
    /// Which assumptions a controller can do without.
    UnneededAssumptions,
    /// Whether each task starts, and each statement that a rule holds back runs.
    Tasks,
}

/// What the analyses of a realizable specification found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Findings {
    /// The gravest first.
    pub found: Vec<Finding>,
    /// What was given up as too long, and so may have findings that are missing.
    pub unfinished: Vec<Analysis>,
    /// The limit that ended the work, if it was one of the user's.
    pub exhausted: Option<Exhausted>,
}

impl Explainer<'_> {
    /// Whether a controller exists.
    pub fn is_realizable(&self) -> bool {
        is_realizable(&self.parts.game(&self.parts.guarantees))
    }

    /// Only the warnings: whether some run keeps every constraint, whether a controller can make an
    /// assumption fail, and whether the tasks run.
    pub fn soundness(&self, effort: Effort) -> Findings {
        let parts = &self.parts;
        let allowance = effort.allowance(parts.manager(), 3 * SECOND);
        let mut findings = Findings::default();
        let game = parts.game(&parts.guarantees);
        findings.attempt(parts, Analysis::Satisfiability, allowance, |found| {
            found.extend(unsatisfiable(parts).or_else(|| incompatible(parts, &game)));
        });
        if !matches!(findings.found[..], [Finding::NoStart(_) | Finding::Unsatisfiable(_)]) {
            findings.attempt(parts, Analysis::WellSeparation, allowance, |found| {
                let mut among = parts.assumptions.clone();
                while let Some(blocking) = blocking::find(parts, &game, &among) {
                    among = without(&among, &blocking.assumptions);
                    // The facts about a task's pauses are built from the assumptions already named.
                    let is_fact = |&id: &ElementId| parts.spec().is_from_wiring(id);
                    let is_echo =
                        parts.spec().has_tasks() && blocking.assumptions.iter().all(is_fact);
                    if found.is_empty() || !is_echo {
                        found.push(Finding::Blocking(blocking));
                    }
                }
            });
            // This takes about as long as solving did.
            findings.attempt(parts, Analysis::Tasks, u64::MAX, |found| found.extend(self.unrun()));
        }
        findings
    }

    /// The tasks that never start and the statements that never run, if the specification is realizable.
    pub fn unrun(&self) -> Vec<Finding> {
        unrun::find(&self.parts).into_iter().map(Finding::Unrun).collect()
    }

    /// Every analysis, each with this much `effort`.
    pub fn findings(&self, effort: Effort) -> Findings {
        let parts = &self.parts;
        let allowance = effort.allowance(parts.manager(), 3 * SECOND);
        let mut findings = self.soundness(effort);
        let game = || parts.game(&parts.guarantees);
        let is_sound = findings.found.is_empty();
        // Where no run exists, everything follows from everything.
        if findings.found.iter().all(|finding| matches!(finding, Finding::Blocking(_))) {
            findings.attempt(parts, Analysis::Redundancy, allowance, |found| {
                let game = game();
                let states = reachable(parts.encoding(), &game);
                found.extend(unused_values(parts, &fair(&game, &states, &[])));
                redundancy::find(parts, &states, found);
            });
        }
        // A controller that can block one assumption needs no other.
        if is_sound {
            findings.attempt(parts, Analysis::UnneededAssumptions, allowance, |found| {
                found.extend(unneeded(parts, &game(), found));
            });
        }
        findings.found.sort_by_key(|finding| match finding {
            Finding::Redundant { element, .. } => (1, element.index()),
            Finding::UnusedValues { .. } | Finding::Unneeded(_) => (2, 0),
            _ => (0, 0),
        });
        findings
    }

    /// Only whether a controller can win by making an assumption fail, and only if that is quickly told.
    pub fn quick_findings(&self) -> Findings {
        let parts = &self.parts;
        let mut findings = Findings::default();
        if !parts.assumptions.is_empty() {
            findings.attempt(parts, Analysis::WellSeparation, SECOND / 2, |found| {
                let blocking =
                    || blocking::find(parts, &parts.game(&parts.guarantees), &parts.assumptions);
                found.extend(unsatisfiable(parts).or_else(|| blocking().map(Finding::Blocking)));
            });
        }
        findings
    }
}

impl Findings {
    fn attempt(
        &mut self,
        parts: &Parts,
        analysis: Analysis,
        allowance: u64,
        work: impl FnOnce(&mut Vec<Finding>),
    ) {
        let manager = parts.manager();
        let ended = match self.exhausted {
            Some(limit) => Err(limit),
            None => {
                manager.until_exhausted(|| manager.attempt(allowance, || work(&mut self.found)))
            }
        };
        self.exhausted = ended.err();
        if ended != Ok(Some(())) {
            self.unfinished.push(analysis);
        }
    }
}

fn unsatisfiable(parts: &Parts) -> Option<Finding> {
    parts.manager().announce("checking that the assumptions can be kept");
    let least = |fails: &dyn Fn(&Game) -> bool| {
        let mut check = |kept: &[ElementId]| fails(&parts.assuming(&parts.bare, kept));
        fails(&parts.bare).then(|| minimize(&[], &parts.assumptions, &mut check))
    };
    let no_start = least(&|game| game.theta_e.is_false()).map(Finding::NoStart);
    no_start.or_else(|| least(&|game| !is_satisfiable(game)).map(Finding::Unsatisfiable))
}

fn incompatible(parts: &Parts, game: &Game) -> Option<Finding> {
    let mut check = |kept: &[ElementId]| !is_satisfiable(&parts.assuming(&parts.game(kept), kept));
    let all = [&parts.assumptions[..], &parts.guarantees].concat();
    (!is_satisfiable(game)).then(|| Finding::Incompatible(minimize(&[], &all, &mut check)))
}

fn unused_values(parts: &Parts, states: &Bdd) -> Vec<Finding> {
    let spec = parts.spec();
    let unused = |variable: VarId| {
        let (low, high) = spec.variable(variable).domain.bounds();
        if spec.variable(variable).role == Role::Hidden || high - low >= MOST_VALUES {
            return None;
        }
        let occurs =
            |value| states.intersects(&parts.encoding().has_value(variable, Time::Current, value));
        let values: Vec<i64> = (low..=high).filter(|&value| !occurs(value)).collect();
        (!values.is_empty()).then_some(Finding::UnusedValues { variable, values })
    };
    // Of any other, no guarantee asks anything.
    let mut rules = parts.guarantees.clone();
    rules.retain(|&id| spec.task(id).is_none());
    let mut read = relevance::variables(parts, &rules);
    read.retain(|&id| !(spec.has_tasks() && spec.variable(id).role == Role::Auxiliary));
    read.into_iter().filter(|&id| spec.is_written(id)).filter_map(unused).collect()
}

/// Assumptions that were `found` redundant are not named again.
fn unneeded(parts: &Parts, game: &Game, found: &[Finding]) -> Option<Finding> {
    let redundant = found.iter().filter_map(|finding| match finding {
        Finding::Redundant { element, .. } => Some(*element),
        _ => None,
    });
    let candidates = without(&parts.assumptions, &union(&redundant.collect::<Vec<_>>(), &[]));
    // The wiring's facts are not the user's to delete, and some are built from the user's `GF` assumptions.
    let (spec, keeps_justice) = (parts.spec(), parts.spec().has_facts_from_justice());
    let (fixed, candidates): (Vec<ElementId>, Vec<ElementId>) =
        (candidates.into_iter()).partition(|&id| {
            spec.is_from_wiring(id) || keeps_justice && parts.kind(id) == Kind::Justice
        });
    let needed =
        minimize(&fixed, &candidates, &mut |kept| is_realizable(&parts.assuming(game, kept)));
    Some(without(&candidates, &needed)).filter(|rest| !rest.is_empty()).map(Finding::Unneeded)
}
