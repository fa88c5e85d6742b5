//! The places at which the world can keep a task for ever, and the assumptions that get it past them.
//!
//! Each place is judged by itself, in a [`Trap`], which is far smaller than the game. So a task with many
//! waits gets all its assumptions at once. Whether they cure the whole is for the caller to check.

use std::cell::OnceCell;
use std::cmp::Reverse;

use synth_bdd::Bdd;
use synth_spec::phrases::{Assumption, Literal, Phrase, Timing, Vocabulary};
use synth_spec::{Awaited, ElementId, Kind, Player, Role, Task, VarId};

use super::lexicon::Lexicon;
use super::trap::Trap;
use super::{ALLOWANCE, CureOptions, Edit, Rule};
use crate::explain::blocking::blocking_states;
use crate::explain::parts::Parts;
use crate::explain::runs::{Successors, initial};
use crate::explain::search::minimize;
use crate::explain::{Explainer, relevance};
use crate::game::{Game, fixed_point};

/// Of the literals that are tried at one place, and of those that are combined with others.
const MOST_LITERALS: usize = 48;
const MOST_COMBINED: usize = 6;

/// A place at which the world can keep a task for ever.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stall {
    /// The task's position in [`Spec::tasks`](synth_spec::Spec::tasks).
    pub task: usize,
    /// The position among its statements of the one that is held, or of the first that waits.
    pub statement: usize,
    /// What it waits for. Nothing, if a rule holds it.
    pub awaited: Option<Awaited>,
    /// The assumptions with which it gets past that place. There are none if none were found.
    pub edits: Vec<Edit>,
}

/// An assumption, with its meaning in a trap.
#[derive(Clone)]
struct Promise {
    edit: Edit,
    rule: Rule,
    literals: Vec<Literal>,
}

struct Place {
    stall: Stall,
    trap: Trap,
    /// The steps on which the task gets on.
    exit: Bdd,
    /// The conditions that it waits for, or those of the rules.
    own: Vec<Literal>,
}

struct Search<'s> {
    parts: &'s Parts<'s>,
    lexicon: Lexicon<'s>,
    options: &'s CureOptions<'s>,
    game: Game,
    safe: Bdd,
    reached: Bdd,
    /// The user's conditions on inputs and their past, the shortest first.
    literals: Vec<Literal>,
    chosen: Vec<Promise>,
    blockable: OnceCell<Bdd>,
}

impl Explainer<'_> {
    /// The places at which the world can keep a task for ever, with assumptions that are still to be checked
    /// on the whole specification. If a pause needs one, the waits are left for when that has been made.
    #[doc(hidden)]
    pub fn stalls(&self, options: &CureOptions) -> Vec<Stall> {
        let (parts, manager) = (&self.parts, self.parts.manager());
        manager.announce("finding where a task can be kept for ever");
        let vocabulary = Vocabulary::new(parts.spec());
        let find = || {
            let mut search = Search::new(parts, Lexicon::new(parts, &vocabulary), options)?;
            let mut stalls = search.cure(search.pauses());
            if search.chosen.is_empty() {
                stalls.extend(search.cure(search.waits()));
            }
            Some(stalls)
        };
        let allowance = options.effort.allowance(manager, ALLOWANCE);
        manager.attempt(allowance, find).flatten().unwrap_or_default()
    }
}

impl<'s> Search<'s> {
    /// Nothing, if the system cannot even stay safe.
    fn new(
        parts: &'s Parts<'s>,
        lexicon: Lexicon<'s>,
        options: &'s CureOptions<'s>,
    ) -> Option<Self> {
        let game = parts.game(&parts.guarantees);
        let safe = fixed_point(game.states.clone(), |z| game.sys_pre(z, z));
        game.sys_wins_all_initial(&safe).then_some(())?;
        let successors = Successors::new(parts.encoding(), &game, Some(safe.primed()));
        let reached = successors.reach(initial(&game) & &safe, None);
        let (literals, chosen, blockable) = Default::default();
        let mut search =
            Self { parts, lexicon, options, game, safe, reached, literals, chosen, blockable };
        let is_of_the_world = |it: &Phrase| it.variables.iter().all(|&id| !search.is_ours(id));
        let phrases =
            search.lexicon.literals(|it| search.lexicon.stands_alone(it) && is_of_the_world(it));
        search.literals = search.usable(phrases);
        Some(search)
    }

    /// Whether the controller or a task sets it.
    fn is_ours(&self, id: VarId) -> bool {
        matches!(self.parts.spec().variable(id).role, Role::Output | Role::Auxiliary)
    }

    /// Those of the phrases and their opposites that the world could promise.
    fn usable(&self, mut phrases: Vec<Literal>) -> Vec<Literal> {
        phrases.retain(|&it| {
            let phrase = self.lexicon.phrase(it);
            !phrase.reads_next && !phrase.variables.iter().all(|&id| self.is_ours(id))
        });
        let both = phrases.into_iter().flat_map(|it| [it, !it]);
        both.filter(|&it| self.lexicon.function(it).intersects(&self.reached)).collect()
    }

    fn trap(&self, region: &Bdd) -> Option<Trap> {
        Trap::new(self.parts, &self.game, &self.safe, region & &self.reached)
    }

    fn tasks(&self) -> impl Iterator<Item = (usize, &'s Task)> + use<'s> {
        self.parts.spec().tasks.iter().enumerate()
    }

    fn pauses(&self) -> Vec<Place> {
        let (parts, encoding) = (self.parts, self.parts.encoding());
        let mut rules = parts.guarantees.clone();
        rules.retain(|&id| parts.spec().task(id).is_none());
        let ruled = relevance::variables(parts, &rules);
        let mut own = self.literals.clone();
        own.retain(|&it| self.lexicon.phrase(it).variables.iter().all(|id| ruled.contains(id)));
        own.truncate(MOST_LITERALS);
        let mut places = Vec::new();
        for (task, it) in self.tasks() {
            for (statement, it) in it.statements.iter().enumerate() {
                let Some(trap) = self.trap(&encoding.function(it.held)) else { continue };
                let stall = Stall { task, statement, awaited: None, edits: Vec::new() };
                let exit = encoding.function(it.runs.later);
                let mut place = Place { stall, trap, exit, own: own.clone() };
                let needed = self.needed(&place);
                place.own.sort_by_key(|it| !needed.contains(it));
                places.push(place);
            }
        }
        places
    }

    /// An inner wait comes before the `until` around it, whose condition may be meant never to hold.
    fn waits(&self) -> Vec<Place> {
        let (parts, encoding) = (self.parts, self.parts.encoding());
        let mut places = Vec::new();
        for (task, it) in self.tasks() {
            let goals = parts.arena.constraints(Player::System, Kind::Justice);
            let goals = goals.filter(|(goal, _)| goal.element == it.element);
            let goals = Vec::from_iter(goals.map(|(_, all)| parts.manager().all(all.to_vec())));
            // Each condition, with the first statement that it ends and the states of all those.
            let mut scopes: Vec<(&Awaited, usize, Bdd, usize)> = Vec::new();
            for (at, statement) in it.statements.iter().enumerate() {
                let here = encoding.function(statement.at) & &self.reached;
                if goals.iter().all(|goal| here.intersects(goal)) {
                    continue;
                }
                for (awaited, nesting) in statement.awaited.iter().rev().zip(0..) {
                    let calls = |at: usize| &it.statements[at].calls[..awaited.depth];
                    match scopes.iter_mut().find(|it| it.0 == awaited && calls(it.1) == calls(at)) {
                        Some(known) => known.2 |= &here,
                        None => scopes.push((awaited, at, here.clone(), nesting)),
                    }
                }
            }
            scopes.sort_by_key(|it| Reverse(it.3));
            for (awaited, statement, region, _) in scopes {
                let Some(trap) = self.trap(&region) else { continue };
                let own = self
                    .usable(self.lexicon.vocabulary.awaited(&it.statements[statement], awaited));
                let stall =
                    Stall { task, statement, awaited: Some(awaited.clone()), edits: Vec::new() };
                places.push(Place { stall, trap, exit: (!region).primed(), own });
            }
        }
        places
    }

    /// A place's own conditions are tried first. Only if they fail is anything else assumed for it.
    fn cure(&mut self, places: Vec<Place>) -> Vec<Stall> {
        let (mut stalls, mut open) = (Vec::new(), places);
        for remedy in [Self::by_its_own, Self::by_others] {
            for mut place in std::mem::take(&mut open) {
                if self.is_freed(&place, &[]) {
                    stalls.extend(self.shared(place));
                } else if let Some(promises) = remedy(self, &place) {
                    place.stall.edits = promises.iter().map(|it| it.edit.clone()).collect();
                    self.chosen.extend(promises);
                    stalls.push(place.stall);
                } else {
                    open.push(place);
                }
            }
        }
        stalls.extend(open.into_iter().map(|it| it.stall));
        stalls
    }

    /// A place that needs nothing new is still named, if something about its own conditions frees it.
    fn shared(&self, mut place: Place) -> Option<Stall> {
        let is_its = |it: &&Promise| it.literals.iter().any(|literal| place.own.contains(literal));
        let mut about_it = self.chosen.iter().filter(is_its);
        let promise = about_it.find(|it| place.trap.despite(&[&it.rule]).is_false())?;
        place.stall.edits.push(promise.edit.clone());
        Some(place.stall)
    }

    fn is_freed(&self, place: &Place, rules: &[Rule]) -> bool {
        let all = self.chosen.iter().map(|it| &it.rule).chain(rules);
        place.trap.despite(&Vec::from_iter(all)).is_false()
    }

    fn is_freed_by(&self, place: &Place, now: &[Literal], before: &[Literal]) -> bool {
        self.is_freed(place, &[self.recurrence(now, before)])
    }

    fn recurrence(&self, now: &[Literal], before: &[Literal]) -> Rule {
        let (function, kind) = (self.lexicon.all(now), Kind::Justice);
        let function = match before {
            [] => function,
            _ => function.primed() & self.lexicon.all(before),
        };
        Rule { player: Player::Environment, kind, function }
    }

    /// Its own conditions that hold whenever it gets on.
    fn needed(&self, place: &Place) -> Vec<Literal> {
        let is_needed = |&it: &Literal| {
            place.trap.before(&(&place.exit & self.lexicon.function(!it).primed())).is_false()
        };
        place.own.iter().copied().filter(is_needed).collect()
    }

    fn by_its_own(&self, place: &Place) -> Option<Vec<Promise>> {
        let single = place.own.iter().find_map(|&it| self.recurs(place, &[it]));
        single
            .map(|it| vec![it])
            .or_else(|| self.combined(place).map(|it| vec![it]))
            .or_else(|| self.lasting(place))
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
    fn lasting(&self, place: &Place) -> Option<Vec<Promise>> {
        place.stall.awaited.as_ref().filter(|it| !it.value)?;
        place.own.iter().find_map(|&it| {
            let holds = self.lexicon.function(it);
            let function = !&holds | holds.primed();
            let stays = Rule { player: Player::Environment, kind: Kind::Safety, function };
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
    fn by_others(&self, place: &Place) -> Option<Vec<Promise>> {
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
