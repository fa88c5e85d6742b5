//! Unrealizable cores.

use synth_spec::{ElementId, Kind, Player};

use super::oracle::{Oracle, Search};
use super::parts::Parts;
use super::runs::is_satisfiable;
use super::search::{ddmin, enumerate, minimize, without};
use super::{Effort, Explainer, SECOND, relevance};

const MOST_CORES: usize = 10_000;

/// What [`Explainer::all_cores`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cores {
    /// Each core, starting with the one that was given.
    pub found: Vec<Vec<ElementId>>,
    /// Whether there is no other.
    pub complete: bool,
}

/// Why the guarantees of a core cannot be kept.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Conflict {
    /// No run keeps them, whatever its inputs.
    Unsatisfiable,
    /// No run keeps both them and these assumptions.
    WithAssumptions(Vec<ElementId>),
    /// Some run keeps them and every assumption, but the environment can prevent it.
    Forced,
}

impl Explainer<'_> {
    /// See [`core`](super::core).
    pub fn core(&mut self) -> Option<Vec<ElementId>> {
        let core = self.oracle.core_within(&self.parts, &self.parts.guarantees);
        self.oracle.forget_games();
        core
    }

    /// Every core, starting with `first`.
    pub fn all_cores(&mut self, first: &[ElementId], effort: Effort) -> Cores {
        let (parts, oracle) = (&self.parts, &mut self.oracle);
        let manager = parts.manager();
        let mut found = vec![first.to_vec()];
        let mut search = || {
            enumerate(&parts.guarantees, &mut found, MOST_CORES, |set| {
                oracle.forget_games();
                oracle.core_within(parts, set)
            })
        };
        let allowance = effort.allowance(manager, 30 * SECOND);
        let complete = manager.until_exhausted(|| manager.attempt(allowance, &mut search));
        Cores { complete: complete == Ok(Some(true)), found }
    }

    /// Nothing, if the core has an existential guarantee, which no single run keeps or breaks.
    pub fn conflict(&self, core: &[ElementId]) -> Option<Conflict> {
        let parts = &self.parts;
        if core.iter().any(|&id| parts.is_existential(id)) {
            return None;
        }
        let game = parts.game(core);
        if is_satisfiable(&game) {
            return Some(Conflict::Forced);
        }
        let mut has_no_run = |kept: &[ElementId]| !is_satisfiable(&parts.assuming(&game, kept));
        let assumptions = minimize(&[], &parts.assumptions, &mut has_no_run);
        Some(if assumptions.is_empty() {
            Conflict::Unsatisfiable
        } else {
            Conflict::WithAssumptions(assumptions)
        })
    }
}

impl Oracle {
    /// A core among `set`, if that is unrealizable.
    fn core_within(&mut self, parts: &Parts, set: &[ElementId]) -> Option<Vec<ElementId>> {
        match self.options.search {
            Search::Quick => self.quick_core(parts, set),
            Search::Ddmin => self.is_unrealizable(parts, set).then(|| self.ddmin_core(parts, set)),
        }
    }

    fn ddmin_core(&mut self, parts: &Parts, set: &[ElementId]) -> Vec<ElementId> {
        let core = ddmin(set, |part| self.is_unrealizable(parts, part));
        // DDMin takes the empty set to be realizable, which only a definition can make untrue.
        let mut constraints = parts.spec().constraints.iter();
        let defined = constraints.any(|c| c.player == Player::System && parts.binds(&[], c));
        if core.len() == 1 && defined && self.is_unrealizable(parts, &[]) {
            Vec::new()
        } else {
            core
        }
    }

    /// Takes the kinds in turn, the costliest first, so that most games have few justice guarantees or none.
    /// By monotonicity, a guarantee that is needed while later kinds are whole stays needed.
    fn quick_core(&mut self, parts: &Parts, set: &[ElementId]) -> Option<Vec<ElementId>> {
        let of_kind = |set: &[ElementId], kind| -> Vec<ElementId> {
            set.iter().copied().filter(|&id| parts.kind(id) == kind).collect()
        };
        let mut core = without(set, &of_kind(set, Kind::Justice));
        if !self.is_unrealizable(parts, &core) {
            self.effective_guarantees = None;
            if core == set || !self.is_unrealizable(parts, set) {
                return None;
            }
            let effective_guarantees =
                self.effective_guarantees.take().filter(|few| self.is_unrealizable(parts, few));
            core = effective_guarantees.unwrap_or_else(|| set.to_vec());
        }
        for kind in [Kind::Justice, Kind::Safety, Kind::Initial] {
            let mut candidates = of_kind(&core, kind);
            let kept = without(&core, &candidates);
            match kind {
                // The game was lost at the last one.
                Kind::Justice => candidates.reverse(),
                _ => {
                    relevance::nearest_first(parts, &of_kind(&kept, Kind::Justice), &mut candidates)
                }
            }
            core = minimize(&kept, &candidates, &mut |part| self.is_unrealizable(parts, part));
        }
        Some(core)
    }
}
