//! Assumptions that inputs change little, which is what people most often forget to say of the world.

use std::collections::BTreeSet;

use synth_bdd::{Bdd, Time};
use synth_spec::phrases::{Assumption, Form, Literal, Phrase, Timing};
use synth_spec::{Player, VarId};

use super::change::Change;
use super::round::Round;
use crate::explain::promises::{self, Promise};

impl Round<'_> {
    /// That what was promised stays while it is asked for: a motor at its target does not leave it.
    pub(super) fn arrivals_stay(&self) -> impl Iterator<Item = Change> {
        self.lazily(|| {
            let stays = |promise: Promise| {
                let (asked, given) = (self.said(&promise.asked)?, self.said(&promise.given)?);
                Some(Assumption::any(Timing::Step, vec![asked, given], vec![given.primed()]))
            };
            promises::all(self.parts).into_iter().filter_map(stays).collect()
        })
    }

    /// `GF asked -> given` in place of each `response(asked, given)` about an input that `changes` hold
    /// still. Otherwise the controller could ask for one thing, and then hold the motor at another.
    pub(super) fn withdrawable(&self, changes: &[Change]) -> Vec<Change> {
        let lexicon = self.lexicon;
        let conclusions =
            changes.iter().flat_map(|it| &it.instances).flat_map(|it| &it.conclusions);
        let held = Vec::from_iter(conclusions.flat_map(|&it| &lexicon.phrase(it).variables));
        let restated = |promise: Promise| {
            let (asked, given) = (self.said(&promise.asked)?, self.said(&promise.given)?);
            let assumption = Assumption::any(Timing::Recurrently, vec![asked], vec![given]);
            let pattern = promise
                .pattern
                .filter(|_| lexicon.phrase(given).variables.iter().any(|id| held.contains(&id)))?;
            let pattern = Some(pattern).filter(|&it| self.is_editable(it))?;
            let mut change = Change::assume(lexicon, &assumption, false);
            change.edit.text = lexicon.vocabulary.text_for(&assumption, pattern)?;
            change.edit.replaces = Some(pattern);
            change.removes = vec![pattern];
            Some(change)
        };
        let mut all = Vec::from_iter(promises::all(self.parts).into_iter().filter_map(restated));
        all.retain(|new| !self.kept.iter().any(|old| old.edit == new.edit));
        all
    }

    /// That a target which could jump anywhere stays until it is reached, or else for ever.
    pub(super) fn targets_stay(&self) -> impl Iterator<Item = Change> {
        self.lazily(|| {
            let lexicon = self.lexicon;
            let mut all = Vec::new();
            for goal in self.game.j_s.iter().filter_map(|goal| self.said(goal)) {
                let (mut target, outputs): (Vec<VarId>, Vec<VarId>) =
                    lexicon.phrase(goal).variables.iter().partition(|&&id| lexicon.is_input(id));
                target.retain(|&id| lexicon.is_number(id));
                if self.can_jump(&target) && !outputs.is_empty() {
                    let stays = self.staying(&target);
                    all.push(Assumption::each(Timing::Step, vec![!goal], stays.clone()));
                    all.push(Assumption::each(Timing::Step, Vec::new(), stays));
                }
            }
            all
        })
    }

    /// That an input does not jump: the user's own predicate for moving, or else a step of at most one.
    pub(super) fn speed_limits(&self) -> impl Iterator<Item = Change> {
        self.lazily(|| {
            let lexicon = self.lexicon;
            let is_ours = |&id: &VarId| {
                lexicon.is_input(id) && lexicon.is_number(id) && self.variables.contains(&id)
            };
            let mut limits = lexicon.literals(|it| {
                it.reads_next
                    && (it.is_named || matches!(it.form, Form::ByOne(_)))
                    && it.variables.iter().all(is_ours)
            });
            let next = self.parts.encoding().domains(Player::Environment, Time::Next);
            let steps = self.parts.manager().all(next) & &self.parts.bare.states;
            limits.retain(|&it| {
                let (function, still) =
                    (lexicon.function(it), self.still(&lexicon.phrase(it).variables));
                let lets_move = (&function & &steps).intersects(&!&still);
                still.is_subset(&function)
                    && lets_move
                    && self.can_jump(&lexicon.phrase(it).variables)
                    && self.can_break(it)
            });
            let limit = |it| Assumption::any(Timing::Step, Vec::new(), vec![it]);
            limits.into_iter().map(limit).collect()
        })
    }

    /// Whether one of the inputs can change by more than one in a step.
    fn can_jump(&self, inputs: &[VarId]) -> bool {
        inputs.iter().filter_map(|&id| self.test(Form::ByOne(id))).any(|it| self.can_break(it))
    }

    /// For each input that the guarantees read, that it stays. The coordinates of one thing stay together.
    pub(super) fn standstills(&self) -> Vec<Vec<Literal>> {
        let thing = |&id: &VarId| {
            let position = |it: &Phrase| match it.form {
                Form::Position([(x, _), (y, _)]) if x == id || y == id => {
                    Some(vec![x.min(y), x.max(y)])
                }
                _ => None,
            };
            self.lexicon.vocabulary.phrases().iter().find_map(position).unwrap_or(vec![id])
        };
        let things = self.variables.iter().filter(|&&id| self.lexicon.is_input(id)).map(thing);
        let all = BTreeSet::from_iter(things).into_iter().map(|thing| self.staying(&thing));
        all.filter(|stays| stays.iter().any(|&it| self.can_break(it))).collect()
    }

    /// Whether the environment has a move on which the literal is false.
    fn can_break(&self, literal: Literal) -> bool {
        self.game.rho_e.product(&!self.lexicon.function(literal)).intersects(self.reachable())
    }

    /// That these inputs stay as they are, with the user's own predicate if there is one.
    fn staying(&self, inputs: &[VarId]) -> Vec<Literal> {
        let named = |inputs: &[VarId]| {
            let named =
                self.lexicon.literals(|it| it.is_named && it.reads_next && it.variables == inputs);
            named.into_iter().find(|&it| self.lexicon.function(it) == self.still(inputs))
        };
        let each =
            inputs.iter().flat_map(|&id| named(&[id]).or_else(|| self.test(Form::Stays(id))));
        named(inputs).map_or_else(|| each.collect(), |it| vec![it])
    }

    fn test(&self, form: Form) -> Option<Literal> {
        self.lexicon.vocabulary.phrases().iter().position(|it| it.form == form).map(Literal::new)
    }

    fn still(&self, inputs: &[VarId]) -> Bdd {
        self.lexicon
            .all(&Vec::from_iter(inputs.iter().filter_map(|&id| self.test(Form::Stays(id)))))
    }

    /// A literal that holds in just the states of `set`.
    fn said(&self, set: &Bdd) -> Option<Literal> {
        let support = BTreeSet::from_iter(self.lexicon.support(&[set]));
        let fits =
            |it: &Phrase| !it.reads_next && self.is_nearby(it) && it.variables.iter().eq(&support);
        let mut literals = self.lexicon.literals(fits).into_iter().flat_map(|it| [it, !it]);
        literals.find(|&it| !(self.lexicon.function(it) ^ set).intersects(&self.parts.bare.states))
    }
}
