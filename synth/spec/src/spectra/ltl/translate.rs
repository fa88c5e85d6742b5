//! The breakpoint construction.
//!
//! Reading one state turns a formula into an obligation for the rest of the run: after a state with
//! `p & !s`, `G (p -> F s)` becomes `F s & G (p -> F s)`. That alone detects a broken `G` or `W`, but not
//! an `F` or `U` that is put off for ever. So the automaton also follows the eventualities that were
//! open at the last breakpoint, here `F s`. When they are all met it accepts, and that is the next
//! breakpoint.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::obligations::{BROKEN, Due, MET, Made, ObligationId, Obligations};
use super::{Formula, FormulaId, Formulas};
use crate::flat::{Builder, TRUE};
use crate::spectra::ast::Quantifier;
use crate::spectra::automaton::{Automaton, Cases, Guards};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    obligation: ObligationId,
    eventualities: ObligationId,
}

/// Accepts again and again exactly on the runs that satisfy `root`, which must be a recurrence
/// formula. `None` at a limit.
pub(in crate::spectra) fn translate(
    formulas: &Formulas,
    root: FormulaId,
    exprs: &mut Builder,
) -> Option<Automaton> {
    let (guards, obligations) = (Guards::new(exprs), Obligations::new(formulas));
    // Bounds alone put nothing off for ever, and to follow them would square the number of states.
    let is_safety = formulas.is_timed(root) && !formulas.has_until(root);
    let is_eventuality = &|formula| !is_safety && !formulas.has_weak_until(formula);
    let known = FxHashMap::default();
    let mut translator = Translator { formulas, is_eventuality, guards, obligations, known };
    let obligation = translator.obligations.of(root);
    let (start, _) = state(is_eventuality, &mut translator.obligations, obligation, MET);
    let accepts = |state: State| state.eventualities == MET;
    let automaton = Automaton::explore(start, accepts, |state| translator.step(state))?;
    translator.guards.minimize(&automaton)
}

/// The state with this obligation, if the state before it had these eventualities open.
fn state(
    is_eventuality: &dyn Fn(FormulaId) -> bool,
    obligations: &mut Obligations,
    obligation: ObligationId,
    before: ObligationId,
) -> (State, usize) {
    let (eventualities, steps) = match (obligation, before) {
        (BROKEN | MET, _) => (obligation, 0),
        (_, MET) => obligations.only(obligation, is_eventuality),
        _ => (before, 0),
    };
    (State { obligation, eventualities }, steps)
}

type Operator<'a> = fn(&mut Obligations<'a>, ObligationId, ObligationId) -> Made;

struct Translator<'a> {
    formulas: &'a Formulas,
    is_eventuality: &'a dyn Fn(FormulaId) -> bool,
    guards: Guards<'a>,
    obligations: Obligations<'a>,
    known: FxHashMap<Due, Rc<Cases<ObligationId>>>,
}

impl<'a> Translator<'a> {
    fn step(&mut self, from: State) -> Option<Cases<State>> {
        let obligations = self.after_obligation(from.obligation)?;
        let eventualities = self.after_obligation(from.eventualities)?;
        self.guards.product(&obligations, &eventualities, |obligation, left| {
            if left == MET && from.eventualities != MET && obligation != BROKEN {
                return (State { obligation, eventualities: MET }, 0);
            }
            state(self.is_eventuality, &mut self.obligations, obligation, left)
        })
    }

    /// What is left of an obligation after one state.
    fn after_obligation(&mut self, id: ObligationId) -> Option<Cases<ObligationId>> {
        let mut any = vec![(TRUE, BROKEN)];
        for alternative in self.obligations.alternatives(id).to_vec() {
            let all = self.after_each(alternative, MET, Obligations::both)?;
            any = self.combine(&any, &all, Obligations::either)?;
        }
        Some(any)
    }

    /// What is left of a formula after one state.
    fn after(&mut self, due: impl Into<Due>) -> Option<Rc<Cases<ObligationId>>> {
        let due @ Due { formula: id, elapsed } = due.into();
        if let Some(known) = self.known.get(&due) {
            return Some(known.clone());
        }
        let cases = Rc::new(match self.formulas[id].clone() {
            Formula::Now(condition) => self.guards.branch(condition, MET, BROKEN),
            Formula::And(all) => self.after_each(all, MET, Obligations::both)?,
            Formula::Or(any) => self.after_each(any, BROKEN, Obligations::either)?,
            Formula::Next(a) => vec![(TRUE, self.obligations.of(a))],
            // `a U b` is `b | a & X (a U b)`, and so is `a W b`.
            Formula::Until(a, b) | Formula::WeakUntil(a, b) => {
                let again = vec![(TRUE, self.obligations.of(id))];
                let (a, b) = (self.after(a)?, self.after(b)?);
                let waits = self.combine(&a, &again, Obligations::both)?;
                self.combine(&b, &waits, Obligations::either)?
            }
            Formula::Bounded(window, a) if elapsed == window.to => self.after(a)?.to_vec(),
            Formula::Bounded(window, a) => {
                let later = vec![(TRUE, self.obligations.of(Due { elapsed: elapsed + 1, ..due }))];
                let now = self.after(a)?;
                match window.quantifier {
                    _ if elapsed < window.from => later,
                    Quantifier::Exists => self.combine(&now, &later, Obligations::either)?,
                    Quantifier::Forall => self.combine(&now, &later, Obligations::both)?,
                }
            }
        });
        self.known.insert(due, cases.clone());
        Some(cases)
    }

    fn after_each(
        &mut self,
        operands: impl IntoIterator<Item = impl Into<Due>>,
        neutral: ObligationId,
        operator: Operator<'a>,
    ) -> Option<Cases<ObligationId>> {
        operands.into_iter().try_fold(vec![(TRUE, neutral)], |cases, operand| {
            let more = self.after(operand)?;
            self.combine(&cases, &more, operator)
        })
    }

    fn combine(
        &mut self,
        left: &Cases<ObligationId>,
        right: &Cases<ObligationId>,
        operator: Operator<'a>,
    ) -> Option<Cases<ObligationId>> {
        self.guards.product(left, right, |a, b| operator(&mut self.obligations, a, b))
    }
}
