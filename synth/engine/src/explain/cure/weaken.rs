//! Weaker versions of the guarantees of a lost game, the most sensible first.

use std::cmp::Reverse;

use synth_spec::phrases::{Alteration, Form, Literal};
use synth_spec::{ElementId, Expr, Kind, Role, VarId};

use super::change::Change;
use super::round::Round;
use crate::explain::search::without;

/// For each guarantee.
const MOST_EXCEPTIONS: usize = 8;

impl Round<'_> {
    /// Each guarantee, with an exception for the case in which the play breaks it.
    pub(super) fn weakenings(&self) -> impl Iterator<Item = Change> {
        let suspects = self.suspects().into_iter().filter(|&id| !self.is_dynamics(id));
        suspects.flat_map(move |id| {
            let rewrites = self.lexicon.vocabulary.rewrites(id, &self.exceptions(id));
            let all =
                rewrites.all.iter().filter(|it| matches!(it.alteration, Alteration::Except(_)));
            Vec::from_iter(all.map(|it| Change::rewrite(self.parts, id, &rewrites, it)))
        })
    }

    pub(super) fn deletions(&self) -> impl Iterator<Item = Change> {
        self.suspects().into_iter().map(|id| Change::delete(self.parts.spec(), id))
    }

    /// One instance of each guarantee, the likeliest mistake first. That is seldom a rule of how the robot
    /// moves, and often the one written last.
    fn suspects(&self) -> Vec<ElementId> {
        let spec = self.parts.spec();
        let mut all = self.subgame.guarantees.clone();
        all.dedup_by_key(|id| spec.element(*id).span);
        // The weights are one guarantee, but not one declaration.
        all.retain(|&id| !spec.sources.text(spec.element(id).span).starts_with("weight"));
        // A task is what the robot is for.
        all.retain(|&id| spec.task(id).is_none());
        all.sort_by_key(|&id| {
            let is_plain_goal = self.parts.kind(id) == Kind::Justice && !self.has_memory(id);
            (self.is_dynamics(id), self.parts.kind(id) == Kind::Initial, is_plain_goal, Reverse(id))
        });
        all
    }

    /// Whether it only limits how the outputs change, as in `alw near(x)`.
    fn is_dynamics(&self, guarantee: ElementId) -> bool {
        let spec = self.parts.spec();
        let mut own = spec.constraints.iter().filter(|it| it.element == guarantee);
        let is_output = |&id| spec.variable(id).role == Role::Output;
        let reads = |expr, is: fn(&Expr) -> bool| {
            spec.exprs.below(expr).iter().any(|&it| is(&spec.exprs[it]))
        };
        self.parts.reads(guarantee).iter().all(|id| is_output(id) && self.lexicon.is_number(*id))
            && own.any(|it| {
                reads(it.expr, |it| matches!(it, Expr::Next(_)))
                    && reads(it.expr, |it| matches!(it, Expr::Current(_)))
            })
    }

    /// Whether it is a pattern or a trigger.
    fn has_memory(&self, guarantee: ElementId) -> bool {
        let spec = self.parts.spec();
        self.parts.reads(guarantee).iter().any(|&id| spec.variable(id).role == Role::Hidden)
    }

    /// Conditions that hold when the play breaks the guarantee, the rarest first. A goal is excused only by
    /// inputs, or the controller could excuse itself.
    fn exceptions(&self, guarantee: ElementId) -> Vec<Literal> {
        let (lexicon, spec) = (self.lexicon, self.parts.spec());
        let Some(play) = self.play().filter(|_| !self.has_memory(guarantee)) else {
            return Vec::new();
        };
        let is_goal = self.parts.kind(guarantee) == Kind::Justice;
        let is_of_inputs = |it: Literal| lexicon.is_of_inputs(lexicon.phrase(it));
        let holds_then = |it: Literal| match play.repeated() {
            [] => play
                .last()
                .take(1)
                .any(|point| point.holds(it) || is_of_inputs(it) && point.holds(it.primed())),
            repeated => repeated.iter().any(|point| point.holds(it)),
        };
        let fits = |it: Literal| holds_then(it) && (!is_goal || is_of_inputs(it));
        let at_a_bound = lexicon.literals(|it| match it.form {
            Form::Is(id, value)
                if lexicon.is_number(id) && self.parts.reads(guarantee).contains(&id) =>
            {
                let (low, high) = spec.variable(id).domain.bounds();
                self.parts.reads(guarantee).iter().filter(|&&id| lexicon.is_number(id)).count() == 1
                    && [low, high].contains(&value)
            }
            _ => false,
        });
        // A comparison of positions without a name is mostly a fragment of some longer condition.
        let is_fragment = |it: Literal| {
            let is_position =
                |&id: &VarId| lexicon.is_number(id) && spec.variable(id).role != Role::Auxiliary;
            !lexicon.phrase(it).is_named
                && lexicon.phrase(it).length < 7
                && lexicon.phrase(it).variables.iter().any(is_position)
        };
        let mut all = self.state_literals(|it| fits(it) && !is_fragment(it));
        all.extend(at_a_bound.into_iter().filter(|&it| fits(it)));
        // What is nearly always true would leave nothing of the guarantee.
        all.retain(|&it| lexicon.share(it) < 0.75);
        // The case to except is mostly the one that another of the guarantees is about.
        let others = without(&self.subgame.guarantees, &[guarantee]);
        let is_theirs =
            |id| others.iter().any(|&it| !self.has_memory(it) && self.parts.reads(it).contains(id));
        let is_apt = |it: Literal| lexicon.phrase(it).variables.iter().all(is_theirs);
        all.sort_by_cached_key(|&it| (!is_apt(it), lexicon.share(it) > 0.25));
        all.truncate(MOST_EXCEPTIONS);
        all
    }
}
