//! What is left of a regular expression after one state.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::term::{EMPTY_WORD, EVERY_WORD, NO_WORD, Term, TermId, Terms};
use crate::flat::{Builder, TRUE};
use crate::limits;
use crate::spectra::automaton::{Cases, Guards};

/// Its methods give `None` at a limit.
pub(in crate::spectra) struct Derivatives<'a> {
    pub(super) terms: Terms,
    pub(super) guards: Guards<'a>,
    known: FxHashMap<TermId, Rc<Cases<TermId>>>,
}

impl<'a> Derivatives<'a> {
    pub(in crate::spectra) fn new(terms: Terms, exprs: &'a mut Builder) -> Self {
        Self { terms, guards: Guards::new(exprs), known: FxHashMap::default() }
    }

    pub(super) fn of(&mut self, term: TermId, depth: usize) -> Option<Rc<Cases<TermId>>> {
        if let Some(known) = self.known.get(&term) {
            return Some(known.clone());
        }
        if depth > limits::NESTING {
            return None;
        }
        let cases = Rc::new(self.derive(term, depth + 1)?);
        self.known.insert(term, cases.clone());
        self.guards.charge(1 + std::mem::take(&mut self.terms.steps))?;
        Some(cases)
    }

    fn derive(&mut self, term: TermId, depth: usize) -> Option<Cases<TermId>> {
        Some(match self.terms[term].clone() {
            Term::EmptyWord => vec![(TRUE, NO_WORD)],
            Term::Letter(condition) => self.guards.branch(condition, EMPTY_WORD, NO_WORD),
            Term::Then(first, second) => {
                let inside = self.mapped(first, depth, |terms, rest| terms.then(rest, second))?;
                if !self.terms.is_nullable(first) {
                    return Some(inside);
                }
                let beyond = self.of(second, depth)?;
                self.product(&inside, &beyond, Terms::either)?
            }
            Term::Repeat(a, least, most) => {
                let more = self.terms.repeat(a, least.saturating_sub(1), most.map(|most| most - 1));
                self.mapped(a, depth, |terms, rest| terms.then(rest, more))?
            }
            Term::Complement(a) => self.mapped(a, depth, Terms::complement)?,
            Term::Either(any) => self.combined(&any, NO_WORD, depth, Terms::either)?,
            Term::Both(all) => self.combined(&all, EVERY_WORD, depth, Terms::both)?,
        })
    }

    fn mapped(
        &mut self,
        term: TermId,
        depth: usize,
        change: impl Fn(&mut Terms, TermId) -> TermId,
    ) -> Option<Cases<TermId>> {
        let cases = self.of(term, depth)?;
        let cases = cases.iter().map(|&(on, rest)| (on, change(&mut self.terms, rest))).collect();
        Some(self.guards.merge(cases))
    }

    fn combined(
        &mut self,
        operands: &[TermId],
        neutral: TermId,
        depth: usize,
        operator: fn(&mut Terms, TermId, TermId) -> TermId,
    ) -> Option<Cases<TermId>> {
        operands.iter().try_fold(vec![(TRUE, neutral)], |cases, &operand| {
            let more = self.of(operand, depth)?;
            self.product(&cases, &more, operator)
        })
    }

    fn product(
        &mut self,
        left: &Cases<TermId>,
        right: &Cases<TermId>,
        operator: fn(&mut Terms, TermId, TermId) -> TermId,
    ) -> Option<Cases<TermId>> {
        self.guards.product(left, right, |a, b| {
            (operator(&mut self.terms, a, b), std::mem::take(&mut self.terms.steps))
        })
    }
}
