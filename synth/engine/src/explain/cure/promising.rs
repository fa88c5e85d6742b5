//! The assumptions to try at a place where a task can be kept for ever, the most sensible first.

use synth_bdd::Bdd;
use synth_spec::phrases::{Assumption, Literal, Timing};
use synth_spec::{ElementId, Kind, VarId};

use super::stalls::{MOST_LITERALS, Place, Promise, Search};
use super::{Edit, Rule};
use crate::explain::blocking::blocking_states;
use crate::explain::relevance;
use crate::explain::search::minimize;

/// Of a place's own literals, so many are combined with others.
const MOST_COMBINED: usize = 6;

impl<'s> Search<'s> {
    fn is_freed_by(&self, place: &Place, now: &[Literal], before: &[Literal]) -> bool {
        self.is_freed(place, &[self.recurrence(now, before)])
    }

    fn recurrence(&self, now: &[Literal], before: &[Literal]) -> Rule {
        let (function, kind) = (self.lexicon.all(now), Kind::Justice);
        let function = match before {
            [] => function,
            _ => function.primed() & self.lexicon.all(before),
        };
        Rule::assumed(kind, function)
    }

    /// Its own conditions that hold whenever it gets on.
    pub(super) fn needed(&self, place: &Place) -> Vec<Literal> {
        let is_needed = |&it: &Literal| {
            place.trap.before(&(&place.exit & self.lexicon.function(!it).primed())).is_false()
        };
        place.own.iter().copied().filter(is_needed).collect()
    }

    pub(super) fn by_its_own(&self, place: &Place) -> Option<Vec<Promise>> {
        let single = place.own.iter().find_map(|&it| self.recurs(place, &[it]));
        single.or_else(|| self.combined(place)).map(|it| vec![it])
    }

    /// That one of its conditions holds together with others, or a step after them.
    fn combined(&self, place: &Place) -> Option<Promise> {
        let fewest = |all: &[Literal], frees: &dyn Fn(&[Literal]) -> bool| {
            let chosen = |at: &[usize]| Vec::from_iter(at.iter().map(|&at| all[at]));
            let mut check = |at: &[usize]| !at.is_empty() && frees(&chosen(at));
            let indices = Vec::from_iter(0..all.len());
            check(&indices).then(|| chosen(&minimize(&[], &indices, &mut check)))
        };
        let needed = fewest(&self.needed(place), &|all| self.is_freed_by(place, all, &[]));
        if let Some(promise) = needed.and_then(|all| self.recurs(place, &all)) {
            return Some(promise);
        }
        // What would be enough by itself is another way out, and no part of this one.
        let own = place.own.iter().copied().take(MOST_COMBINED);
        let own = Vec::from_iter(own.filter(|&it| !self.is_freed_by(place, &[it], &[])));
        let others = self.literals.iter().copied().take(MOST_LITERALS);
        let others = Vec::from_iter(
            others.filter(|&it| !own.is_empty() && !self.is_freed_by(place, &[it], &[])),
        );
        let pairs = || own.iter().flat_map(|&it| others.iter().map(move |&other| [it, other]));
        let exits = place.trap.before(&place.exit);
        let mut earlier = others.clone();
        earlier.retain(|&it| exits.is_subset(&self.lexicon.function(it)));
        let after_all = |&now: &Literal| {
            let before = fewest(&earlier, &|before| self.is_freed_by(place, &[now], before))?;
            self.recurs_after(place, now, &before)
        };
        (pairs().find_map(|pair| self.recurs(place, &pair)))
            .or_else(|| own.iter().find_map(after_all))
            .or_else(|| pairs().find_map(|[now, before]| self.recurs_after(place, now, &[before])))
    }

    /// A `while` looks only between its passes, so its condition has to stay false until it does.
    pub(super) fn lasting(&self, place: &Place) -> Option<Vec<Promise>> {
        place.stall.awaited.as_ref().filter(|it| !it.value)?;
        place.own.iter().find_map(|&it| {
            let holds = self.lexicon.function(it);
            // It frees the task for the wrong reason if another promise could then not be kept.
            let mut promised =
                self.game.j_e.iter().chain(self.chosen.iter().map(|it| &it.rule.function));
            promised.all(|it| it.intersects(&(&holds & &self.reached))).then_some(())?;
            let function = !&holds | holds.primed();
            let stays = Rule::assumed(Kind::Safety, function);
            self.is_freed(place, &[self.recurrence(&[it], &[]), stays.clone()]).then_some(())?;
            let (text, meaning) = self.lexicon.vocabulary.stays_during(self.name(place), it);
            let meaning = format!(
                "{meaning}, since `while` looks only between passes. If not, the robot stops"
            );
            let stays =
                Promise { edit: Edit::assumption(text, meaning), rule: stays, literals: vec![it] };
            Some(vec![self.promise(place, &[it])?, self.admitted(stays, None)?])
        })
    }

    /// As for a task that waits for what another one counts, or for a change from what it has remembered.
    pub(super) fn by_others(&self, place: &Place) -> Option<Vec<Promise>> {
        let others = &self.literals[..self.literals.len().min(MOST_LITERALS)];
        if let Some(promise) = others.iter().find_map(|&it| self.recurs(place, &[it])) {
            return Some(vec![promise]);
        }
        let mut frees = |indices: &[usize]| {
            let rules = indices.iter().map(|&at| self.recurrence(&others[at..=at], &[]));
            self.is_freed(place, &Vec::from_iter(rules))
        };
        let all = Vec::from_iter(0..others.len());
        let fewest = frees(&all).then(|| minimize(&[], &all, &mut frees))?;
        fewest.into_iter().map(|at| self.promise(place, &others[at..=at])).collect()
    }

    fn recurs(&self, place: &Place, literals: &[Literal]) -> Option<Promise> {
        let can_hold = self.lexicon.all(literals).intersects(&self.reached);
        (can_hold && self.is_freed_by(place, literals, &[]))
            .then(|| self.promise(place, literals))?
    }

    fn recurs_after(&self, place: &Place, now: Literal, before: &[Literal]) -> Option<Promise> {
        let rule = self.recurrence(&[now], before);
        let can_hold = self.game.rho_e.product(&rule.function).intersects(&self.reached);
        (can_hold && self.is_freed_by(place, &[now], before)).then_some(())?;
        let (text, meaning) = self.lexicon.vocabulary.recurs_after(&[now], before);
        self.admitted(
            Promise { edit: Edit::assumption(text, meaning), rule, literals: vec![now] },
            None,
        )
    }

    /// That the literals hold again and again. If that depends on the robot, they are promised only while
    /// it does what it does at this place.
    fn promise(&self, place: &Place, literals: &[Literal]) -> Option<Promise> {
        let (lexicon, vocabulary) = (&self.lexicon, self.lexicon.vocabulary);
        let made = |(text, meaning), excuse: Bdd| {
            let mut rule = self.recurrence(literals, &[]);
            rule.function |= excuse;
            let goal = self.depends_on_us(literals).then(|| rule.function.clone());
            let promise = Promise {
                edit: Edit::assumption(text, meaning),
                rule,
                literals: literals.to_vec(),
            };
            self.admitted(promise, goal)
        };
        let given = |premises: Vec<Literal>| {
            let excuse = !lexicon.all(&premises);
            let it = Assumption::each(Timing::Recurrently, premises, literals.to_vec());
            made((vocabulary.text(&it, false), vocabulary.meaning(&it, false)), excuse)
        };
        let asked = || {
            let spec = self.parts.spec();
            let is_ours = |&id: &VarId| self.is_ours(id) && spec.is_written(id);
            let phrases = lexicon.literals(|it| !it.reads_next && it.variables.iter().all(is_ours));
            let is_done_here = |&it: &Literal| {
                let states = lexicon.function(it);
                place.trap.states.is_subset(&states) && !self.reached.is_subset(&states)
            };
            phrases
                .into_iter()
                .take(MOST_LITERALS)
                .filter(is_done_here)
                .find_map(|it| given(vec![it]))
        };
        let while_it_runs = || {
            let task =
                Some(&self.parts.spec().tasks[place.stall.task]).filter(|it| !it.is_sequence)?;
            let idle = self.parts.encoding().function(task.idle);
            made(vocabulary.recurs_during(self.name(place), literals), idle)
        };
        given(Vec::new()).or_else(asked).or_else(while_it_runs)
    }

    /// Whether the literals read something that is ours, or that an assumption ties to what is.
    fn depends_on_us(&self, literals: &[Literal]) -> bool {
        let read = Vec::from_iter(
            literals.iter().flat_map(|&it| &self.lexicon.phrase(it).variables).copied(),
        );
        read.iter().chain(&relevance::assumed_with(self.parts, &read)).any(|&id| self.is_ours(id))
    }

    /// The promise, unless the wiring can break it, or the controller can keep `goal` from recurring.
    fn admitted(&self, promise: Promise, goal: Option<Bdd>) -> Option<Promise> {
        let can_block = goal.is_some_and(|goal| {
            let mut game = self.game.clone();
            game.j_e.push(goal);
            let before = self.blockable.get_or_init(|| blocking_states(&self.game));
            (blocking_states(&game) & !before).intersects(&self.reached)
        });
        // The wiring's facts, where there are some, would tie to the robot whatever it has a say in.
        let has_facts =
            self.parts.assumptions.iter().any(|&id| self.parts.spec().is_from_wiring(id));
        let is_free = has_facts
            && promise.rule.kind == Kind::Justice
            && !self.depends_on_us(&promise.literals);
        let can_be_kept = || self.options.can_be_kept.is_none_or(|ask| ask(&promise.edit.text));
        (!can_block && (is_free || can_be_kept())).then_some(promise)
    }

    fn name(&self, place: &Place) -> &'s str {
        let spec = self.parts.spec();
        let element: ElementId = spec.tasks[place.stall.task].element;
        &spec.element(element).name
    }
}
