//! The automata of triggers and of `GEF` guarantees.

use super::derivative::Derivatives;
use super::term::TermId;
use crate::flat::TRUE;
use crate::spectra::automaton::{Automaton, Cases};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Phase {
    /// Reading the cause, of which so much is left.
    Cause(TermId),
    /// Reading the effect, of which so much is left.
    Effect(TermId),
    Matched,
}

impl Derivatives<'_> {
    /// Accepts again and again exactly on the runs that satisfy `trig cause |=> effect`.
    pub(in crate::spectra) fn trigger(
        &mut self,
        cause: TermId,
        effect: TermId,
    ) -> Option<Automaton> {
        if self.terms.is_nullable(effect) {
            return Some(Automaton { accepting: vec![true], edges: vec![vec![(TRUE, 0)]] });
        }
        let rest = if self.terms.is_nullable(cause) { Phase::Matched } else { Phase::Cause(cause) };
        let is_at_rest = |phase| !matches!(phase, Phase::Effect(_));
        self.explore(rest, is_at_rest, |this, phase| match phase {
            Phase::Cause(left) => this.read(left, Phase::Cause, Phase::Effect(effect)),
            Phase::Effect(left) => this.read(left, Phase::Effect, rest),
            Phase::Matched => this.read(effect, Phase::Effect, rest),
        })
    }

    /// Accepts once a non-empty prefix has matched `term`.
    pub(in crate::spectra) fn first_match(&mut self, term: TermId) -> Option<Automaton> {
        let has_matched = |phase| phase == Phase::Matched;
        self.explore(Phase::Effect(term), has_matched, |this, phase| match phase {
            Phase::Effect(left) => this.read(left, Phase::Effect, Phase::Matched),
            _ => Some(vec![(TRUE, phase)]),
        })
    }

    fn read(
        &mut self,
        term: TermId,
        unfinished: fn(TermId) -> Phase,
        finished: Phase,
    ) -> Option<Cases<Phase>> {
        let cases = self.of(term, 0)?;
        let mut phase = |left| match self.terms.is_nullable(left) {
            true => finished,
            false => unfinished(self.terms.earliest(left)),
        };
        Some(cases.iter().map(|&(on, left)| (on, phase(left))).collect())
    }

    fn explore(
        &mut self,
        start: Phase,
        accepts: fn(Phase) -> bool,
        step: impl Fn(&mut Self, Phase) -> Option<Cases<Phase>>,
    ) -> Option<Automaton> {
        let automaton = Automaton::explore(start, accepts, |phase| step(self, phase))?;
        self.guards.minimize(&automaton)
    }
}
