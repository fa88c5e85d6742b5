//! The places at which the world can keep a task for ever, and the assumptions that get it past them.
//!
//! Each place is judged by itself, in a [`Trap`], which is far smaller than the game. So a task with many
//! waits gets all its assumptions at once. Whether they cure the whole is for the caller to check.

use std::cell::OnceCell;
use std::cmp::Reverse;

use synth_bdd::Bdd;
use synth_spec::phrases::{Literal, Phrase, Vocabulary};
use synth_spec::{Awaited, Kind, Player, Role, Task, VarId};

use super::lexicon::Lexicon;
use super::trap::Trap;
use super::{CureOptions, Edit, Rule};
use crate::explain::SECOND;
use crate::explain::parts::Parts;
use crate::explain::runs::{Successors, initial};
use crate::explain::{Explainer, relevance};
use crate::game::{Game, fixed_point};

/// The work that the search may take, besides twice the work done before it.
const ALLOWANCE: u64 = 10 * SECOND;

/// Of the literals that are tried at one place.
pub(super) const MOST_LITERALS: usize = 48;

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
pub(super) struct Promise {
    pub(super) edit: Edit,
    pub(super) rule: Rule,
    pub(super) literals: Vec<Literal>,
}

pub(super) struct Place {
    pub(super) stall: Stall,
    pub(super) trap: Trap,
    /// The steps on which the task gets on.
    pub(super) exit: Bdd,
    /// The conditions that it waits for, or those of the rules.
    pub(super) own: Vec<Literal>,
}

pub(super) struct Search<'s> {
    pub(super) parts: &'s Parts<'s>,
    pub(super) lexicon: Lexicon<'s>,
    pub(super) options: &'s CureOptions<'s>,
    pub(super) game: Game,
    pub(super) safe: Bdd,
    pub(super) reached: Bdd,
    /// The user's conditions on inputs and their past, the shortest first.
    pub(super) literals: Vec<Literal>,
    pub(super) chosen: Vec<Promise>,
    pub(super) blockable: OnceCell<Bdd>,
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
    pub(super) fn is_ours(&self, id: VarId) -> bool {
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
        for remedy in [Self::by_its_own, Self::lasting, Self::by_others] {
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

    pub(super) fn is_freed(&self, place: &Place, rules: &[Rule]) -> bool {
        let all = self.chosen.iter().map(|it| &it.rule).chain(rules);
        place.trap.despite(&Vec::from_iter(all)).is_false()
    }
}
