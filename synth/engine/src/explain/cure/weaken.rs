//! Weaker versions of the guarantees of a lost game, the most sensible first.

use std::cmp::Reverse;
use std::iter::once_with;

use synth_spec::phrases::{Alteration, Form, Literal};
use synth_spec::{ElementId, ElementKind, Expr, Kind, Role, VarId};

use super::change::{Change, instances};
use super::round::Round;
use crate::explain::runs::{fair, initial, reachable};
use crate::explain::search::without;

/// For each guarantee.
const MOST_EXCEPTIONS: usize = 8;

impl Round<'_> {
    /// Gives a counter a next value where it has none.
    pub(super) fn counter_repairs(&self) -> impl Iterator<Item = Change> {
        let spec = self.parts.spec();
        let is_named = move |&id: &ElementId| {
            spec.element(id).kind == ElementKind::Definition && !spec.element(id).name.contains('#')
        };
        spec.element_ids().filter(is_named).flat_map(|id| self.versions(id, Vec::new(), |_| true))
    }

    /// First the slips that a small edit mends, and then exceptions.
    pub(super) fn weakenings(&self) -> impl Iterator<Item = Change> {
        let mut suspects = self.suspects();
        suspects.retain(|&id| !self.is_dynamics(id));
        let slips = suspects.clone().into_iter().flat_map(|id| {
            // A goal for the outputs is no less the controller's for reading an input too.
            let mut sides = self.parts.reads(id).iter().map(|&it| self.lexicon.is_input(it));
            let is_goal = self.parts.kind(id) == Kind::Justice;
            let binds_inputs = if is_goal { sides.all(|it| it) } else { sides.any(|it| it) };
            self.versions(id, Vec::new(), move |it| binds_inputs || *it != Alteration::Assume)
        });
        let exceptions = suspects.into_iter().flat_map(|id| {
            self.versions(id, self.exceptions(id), |it| matches!(it, Alteration::Except(_)))
        });
        self.counter_repairs().chain(slips).chain(exceptions)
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

    fn versions(
        &self,
        element: ElementId,
        exceptions: Vec<Literal>,
        keep: impl Fn(&Alteration) -> bool,
    ) -> impl Iterator<Item = Change> {
        once_with(move || self.lexicon.vocabulary.rewrites(element, &exceptions)).flat_map(
            move |mut rewrites| {
                rewrites.all.retain(|it| keep(&it.alteration));
                let changes = (0..rewrites.all.len()).map(move |at| {
                    Change::rewrite(self.parts, element, &rewrites, &rewrites.all[at])
                });
                changes.filter(move |change| self.asks_something(element, change))
            },
        )
    }

    /// Whether the new version is more than a long way to delete the guarantee.
    fn asks_something(&self, element: ElementId, change: &Change) -> bool {
        let spec = self.parts.spec();
        if spec.element(element).kind == ElementKind::Definition {
            return true;
        }
        let others = without(&self.subgame.guarantees, &instances(spec, element));
        let game =
            self.subgame.with_guarantees(&others).unsliced(self.parts).game(self.parts, &self.kept);
        let states = reachable(self.parts.encoding(), &game);
        change.rules.iter().any(|rule| match rule.kind {
            Kind::Initial => initial(&game).intersects(&!&rule.function),
            Kind::Safety => {
                game.rho_e.product(&game.rho_s.product(&!&rule.function)).intersects(&states)
            }
            Kind::Justice => !fair(&game, &(&states & !&rule.function), &game.j_e).is_false(),
        })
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
        all.sort_by_cached_key(|&it| lexicon.share(it) > 0.25);
        all.truncate(MOST_EXCEPTIONS);
        all
    }
}
