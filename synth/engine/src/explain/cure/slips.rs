//! The search for a slip: a small edit of an existing line with which the specification is realizable.
//!
//! The reader lists the edits, the likeliest first. Each must pass tests that cost more and more: it changes
//! the meaning, in a way that could help; it wins the small games that were lost; it wins the whole game.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use synth_bdd::{Bdd, Encoding, Var};
use synth_spec::phrases::{self, Slip};
use synth_spec::{ElementId, ElementKind, FileId, Kind, Player, Span, Spec};

use super::change::{Change, Rule};
use super::round::Round;
use super::search::{Outcome, Search};
use super::subgame::Subgame;
use crate::explain::parts::is_realizable;
use crate::explain::runs::is_satisfiable;
use crate::explain::{CoreOptions, Effort, Explainer, relevance};

const MOST_FOUND: usize = 3;
/// The small games that are kept for trying edits on.
const MOST_GAMES: usize = 4;
/// So many edited texts are read at once, and in all.
const BATCH: usize = 8;
const MOST_READ: usize = 600;
/// An exception to a guarantee ranks as a slip of this cost.
const EXCEPTION: i32 = 6;
/// What is added to the cost of an edit that holds an input still, and of one that changes the variables.
const FREEZING: i32 = 3;
const FOREIGN: i32 = 2;
/// Beyond this cost, such an edit is not worth its games.
const MOST_FOREIGN: i32 = 8;
/// Setting up a manager takes about as long as this much work.
const NEW_MANAGER: u64 = 30_000;

/// What an edit comes to.
enum Version {
    /// It has the same variables, so its games can be played beside the others.
    Comparable(Change),
    /// It has other variables. Its games need a manager of their own.
    Foreign(Change, Box<Spec>),
    /// It has an error, or means the same as an earlier one.
    Useless,
}

/// Reads the edited texts as they are asked for.
struct Versions<'r> {
    round: &'r Round<'r>,
    waiting: VecDeque<Slip>,
    read: VecDeque<(Slip, Option<Spec>)>,
    /// The fingerprints of the text as it stands.
    original: Vec<u64>,
    seen: FxHashSet<Vec<u64>>,
}

impl<'r> Versions<'r> {
    fn new(round: &'r Round<'r>, keep: impl Fn(&Slip) -> bool) -> Self {
        let spec = round.parts.spec();
        let mut waiting = phrases::slips(spec, &round.suspected_lines());
        waiting.retain(keep);
        let unedited = Vec::from_iter(waiting.first().map(|_| Vec::new()));
        let unedited = phrases::versions(spec, &unedited).pop().flatten();
        let unedited = unedited.filter(|it| has_the_variables_of(it, spec));
        let original = unedited.as_ref().map(phrases::fingerprints);
        waiting.retain(|_| original.is_some());
        let original = original.unwrap_or_default();
        let seen = FxHashSet::from_iter([original.clone()]);
        Self { round, waiting: waiting.into(), read: VecDeque::new(), original, seen }
    }

    fn next_cost(&self) -> Option<i32> {
        self.read.front().map(|it| &it.0).or(self.waiting.front()).map(|it| it.cost)
    }

    fn retain(&mut self, keep: impl Fn(&Slip) -> bool) {
        self.waiting.retain(&keep);
        self.read.retain(|it| keep(&it.0));
    }

    fn version(&mut self, slip: &Slip, edited: Spec) -> Version {
        let parts = self.round.parts;
        let fingerprints = phrases::fingerprints(&edited);
        let mut change = Change::of_slip(parts.spec(), slip);
        if fingerprints.len() != self.original.len() || !has_the_variables_of(&edited, parts.spec())
        {
            // Such a goal would speak of a step, which is met in passing.
            return if slip.postpones {
                Version::Useless
            } else {
                Version::Foreign(change, Box::new(edited))
            };
        }
        let differs = |id: &ElementId| fingerprints[id.index()] != self.original[id.index()];
        change.removes = edited.element_ids().filter(differs).collect();
        if change.removes.iter().any(|&id| parts.is_existential(id)) {
            return Version::Foreign(change, Box::new(edited));
        }
        if !self.seen.insert(fingerprints) {
            return Version::Useless;
        }
        let own = Vec::from_iter(
            edited.constraints.iter().filter(|it| change.removes.contains(&it.element)),
        );
        let functions = Encoding::new(parts.manager(), &edited).constraints(own.iter().copied());
        for (constraint, mut functions) in own.into_iter().zip(functions) {
            if constraint.kind == Kind::Justice {
                functions = vec![parts.manager().all(functions)];
            }
            let (player, kind, element) = (constraint.player, constraint.kind, constraint.element);
            let is_guaranteed = edited.element(element).kind == ElementKind::Guarantee;
            let rule =
                |function| Rule { player, kind, function, element: Some(element), is_guaranteed };
            change.rules.extend(functions.into_iter().map(rule));
        }
        Version::Comparable(change)
    }
}

impl Iterator for Versions<'_> {
    type Item = Version;

    fn next(&mut self) -> Option<Version> {
        if self.read.is_empty() {
            let batch = Vec::from_iter(self.waiting.drain(..BATCH.min(self.waiting.len())));
            let splices =
                |it: &Slip| it.amendments.iter().flat_map(|it| it.splices.clone()).collect();
            let splices = Vec::from_iter(batch.iter().map(splices));
            let versions = phrases::versions(self.round.parts.spec(), &splices);
            self.read.extend(batch.into_iter().zip(versions));
        }
        let (slip, edited) = self.read.pop_front()?;
        Some(edited.map_or(Version::Useless, |edited| self.version(&slip, edited)))
    }
}

fn has_the_variables_of(one: &Spec, other: &Spec) -> bool {
    let [one, other] =
        [one, other].map(|spec| spec.variables.iter().map(|it| (it.role, &it.domain)));
    one.eq(other)
}

impl<'r> Round<'r> {
    /// The declarations that bear on this game, each with how much less likely a slip is there.
    fn suspected_lines(&self) -> Vec<(Span, i32)> {
        let (parts, spec) = (self.parts, self.parts.spec());
        let touches = |id: ElementId, variables: &[_]| {
            relevance::variables(parts, &[id]).iter().any(|it| variables.contains(it))
        };
        let distance = |id: ElementId| match spec.element(id).kind {
            _ if spec.element(id).span.file != FileId::default() => None,
            ElementKind::Guarantee => self.subgame.guarantees.contains(&id).then_some(0),
            ElementKind::Assumption if touches(id, &self.variables) => Some(0),
            ElementKind::Assumption => touches(id, &self.nearby).then_some(2),
            ElementKind::Definition => {
                let defines = |&it: &_| relevance::defines(spec, id, it);
                let is_stuck = self.play().is_some_and(|it| it.broken.contains(&id));
                let is_read = self.nearby.iter().any(defines);
                if is_stuck { Some(-1) } else { is_read.then_some(0) }
            }
        };
        spec.element_ids().filter_map(|id| Some((spec.element(id).span, distance(id)?))).collect()
    }

    /// The slips that `keep` takes, as far as they could help here, and leave the earlier changes alone.
    pub(super) fn slips(&'r self, keep: fn(&Slip) -> bool) -> impl Iterator<Item = Change> {
        let versions =
            std::iter::once_with(move || Versions::new(self, keep)).flatten().take(MOST_READ / 4);
        let is_apart = |new: &Change| {
            self.kept.iter().all(|old| !old.removes.iter().any(|id| new.removes.contains(id)))
        };
        versions.filter_map(move |version| match version {
            Version::Comparable(change) if is_apart(&change) && self.could_help(&change) => {
                Some(change)
            }
            _ => None,
        })
    }

    /// Whether it takes something from the environment that the play uses, or gives the system something.
    fn could_help(&self, change: &Change) -> bool {
        (self.stops_the_play(change) || self.asks_less(change))
            && !self.voids_a_line(change)
            && self.subgame.suits(self.parts, change)
    }

    fn stops_the_play(&self, change: &Change) -> bool {
        let mut assumed = change.rules.iter().filter(|it| it.binds_environment());
        let Some(play) = self.play() else { return assumed.next().is_some() };
        let holds = |rule: &Bdd, now: &[bool], next: &[bool]| {
            rule.evaluate(|var: Var| if var.is_next() { next[var.bit()] } else { now[var.bit()] })
        };
        let (states, repeated) =
            (&play.bits, &play.bits[play.loop_start..play.all.len().min(play.bits.len())]);
        assumed.any(|Rule { kind, function, .. }| match kind {
            Kind::Initial => !holds(function, &states[0], &states[0]),
            Kind::Safety => states.windows(2).any(|it| !holds(function, &it[0], &it[1])),
            Kind::Justice => {
                !repeated.is_empty() && !repeated.iter().any(|it| holds(function, it, it))
            }
        })
    }

    fn asks_less(&self, change: &Change) -> bool {
        let parts = self.parts;
        [Kind::Initial, Kind::Safety, Kind::Justice].into_iter().any(|kind| {
            let mut old = parts.arena.constraints(Player::System, kind).filter(|(it, _)| {
                change.removes.contains(&it.element) && parts.binds(&self.subgame.guarantees, it)
            });
            old.any(|(constraint, conjuncts)| {
                let is_own = |it: &&Rule| {
                    (it.player, it.kind, it.element)
                        == (Player::System, kind, Some(constraint.element))
                };
                let new = Vec::from_iter(change.rules.iter().filter(is_own).map(|it| &it.function));
                conjuncts.iter().any(|old| !new.iter().any(|new| new.is_subset(old)))
            })
        })
    }
}

/// The state of the search for slips.
struct Hunt<'h> {
    search: &'h Search<'h>,
    round: &'h Round<'h>,
    /// The work at which it stops, and that which is left for edits that change the variables.
    end: u64,
    for_foreign: u64,
    /// Further small games that some edit has lost.
    games: Vec<Subgame>,
    /// The edits that wait for those of less cost. The comparable ones have won the first small game.
    waiting: Vec<Version>,
    found: &'h mut Vec<Change>,
    is_complete: bool,
}

impl Search<'_> {
    /// Adds to `found` the likeliest slips, each in other lines. `first` is a small game that is lost. Says
    /// whether the `allowance` was enough.
    pub(super) fn find_slips(
        &self,
        first: &Subgame,
        allowance: u64,
        found: &mut Vec<Change>,
    ) -> bool {
        self.parts.manager().announce("looking for a slip");
        let (round, end) =
            (&Round::new(self, first, Vec::new()), self.spent().saturating_add(allowance));
        let (games, waiting, for_foreign) = (Vec::new(), Vec::new(), allowance / 6);
        let mut hunt = Hunt {
            search: self,
            round,
            end,
            for_foreign,
            games,
            waiting,
            found,
            is_complete: true,
        };
        hunt.run();
        hunt.is_complete
    }
}

impl Hunt<'_> {
    fn run(&mut self) {
        let (round, spec) = (self.round, self.round.parts.spec());
        // Reading a text takes about as long as one unit of work for each byte and expression.
        let reading = (spec.sources.files()[0].text.len() + spec.exprs.iter().len()) as u64;
        let most = if self.search.effort == Effort::Bounded { MOST_READ } else { usize::MAX };
        let mut versions = Versions::new(round, |_| true);
        let mut has_exceptions = false;
        for read in 0.. {
            let cost = versions.next_cost().filter(|_| read < most).unwrap_or(i32::MAX);
            if cost > EXCEPTION && !std::mem::replace(&mut has_exceptions, true) {
                let exceptions = self.attempt(self.left() / 4, || round.one_of(round.weakenings()));
                for mut change in exceptions.into_iter().flatten().flatten() {
                    change.cost = EXCEPTION;
                    self.waiting.push(Version::Comparable(change));
                }
            }
            let before = self.found.len();
            self.confirm_up_to(cost);
            if self.found.len() >= MOST_FOUND {
                return;
            } else if cost == i32::MAX || self.left() == 0 {
                self.is_complete &= versions.next_cost().is_none();
                return;
            } else if self.found.len() > before {
                versions.retain(|it| it.amendments.iter().all(|it| !self.has_changed(it.span)));
                continue;
            }
            self.search.charge(reading);
            let version = self.attempt(round.allowance, || match versions.next()? {
                Version::Comparable(mut change) => {
                    let cures = round.could_help(&change)
                        && round.is_cured_by(std::slice::from_ref(&change));
                    // A cost below 0 means that the text shows the edit to be meant.
                    if cures && change.cost >= 0 && round.freezes_an_input(&change) {
                        change.cost += FREEZING;
                    }
                    cures.then_some(Version::Comparable(change))
                }
                Version::Foreign(mut change, spec) => {
                    change.cost += FOREIGN;
                    (change.cost <= MOST_FOREIGN).then_some(Version::Foreign(change, spec))
                }
                Version::Useless => None,
            });
            self.waiting.extend(version.flatten());
        }
    }

    fn left(&self) -> u64 {
        self.end.saturating_sub(self.search.spent())
    }

    fn attempt<T>(&mut self, allowance: u64, work: impl FnOnce() -> T) -> Option<T> {
        let is_bounded = self.search.effort == Effort::Bounded;
        let allowance = if is_bounded { allowance.min(self.left()) } else { u64::MAX };
        let result = self.round.parts.manager().attempt(allowance, work);
        self.is_complete &= result.is_some();
        result
    }

    fn has_changed(&self, line: Span) -> bool {
        let mut edits = self.found.iter().flat_map(Change::edits);
        edits.any(|it| it.replaced(self.round.parts.spec()).is_some_and(|it| it.1 == line))
    }

    /// Tries the waiting edits of at most this cost on the whole specification.
    fn confirm_up_to(&mut self, cost: i32) {
        let cost_of = |it: &Version| match it {
            Version::Comparable(change) | Version::Foreign(change, _) => change.cost,
            Version::Useless => i32::MAX,
        };
        self.waiting.sort_by_key(cost_of);
        let due = self.waiting.partition_point(|it| cost_of(it) <= cost);
        for version in Vec::from_iter(self.waiting.drain(..due)) {
            let (change, edited) = match version {
                Version::Comparable(change) => (change, None),
                Version::Foreign(change, edited) => (change, Some(edited)),
                Version::Useless => continue,
            };
            let mut lines = change.edits().filter_map(|it| it.replaced(self.round.parts.spec()));
            if self.found.len() >= MOST_FOUND || lines.any(|it| self.has_changed(it.1)) {
                continue;
            }
            drop(lines);
            let wins = match &edited {
                Some(edited) => self.search.admits(&change) && self.wins_the_core(edited),
                None => self.wins_the_whole(&change),
            };
            if wins && self.search.passes(std::slice::from_ref(&change)) {
                self.found.push(change);
            }
        }
    }

    fn wins_the_whole(&mut self, change: &Change) -> bool {
        let (search, first, changes) =
            (self.search, self.round.subgame, std::slice::from_ref(change));
        let games = self.games.clone();
        let check = || {
            let wins = |it: &Subgame| {
                !it.suits(search.parts, change) || is_realizable(&it.game(search.parts, changes))
            };
            games.iter().rev().all(wins).then(|| search.check(first, changes))
        };
        match self.attempt(self.left() / 2, check).flatten() {
            Some(Outcome::Cured) => return true,
            Some(Outcome::Lost(inputs)) if self.games.len() < MOST_GAMES => {
                let core = || search.core(changes, &inputs, &first.guarantees);
                self.games.extend(search.parts.manager().attempt(self.left() / 8, core));
            }
            _ => {}
        }
        false
    }

    /// Whether the first small game is won in `edited`. The rest is left to the judge.
    fn wins_the_core(&mut self, edited: &Spec) -> bool {
        let parts = self.round.parts;
        let guarantees = edited.elements.iter().filter(|it| it.kind == ElementKind::Guarantee);
        // With a smaller array, some instances of a guarantee would be deleted in disguise.
        let Some(judge) =
            self.search.judge.filter(|_| guarantees.count() >= parts.guarantees.len())
        else {
            return false;
        };
        let allowance = self.for_foreign.min(self.left()) / 2;
        if allowance < NEW_MANAGER {
            self.is_complete = false;
            return false;
        }
        let spec = parts.spec();
        let names =
            Vec::from_iter(self.round.subgame.guarantees.iter().map(|&id| &spec.element(id).name));
        let play = |explainer: &mut Explainer| {
            let parts = &explainer.parts;
            let mut core = parts.guarantees.clone();
            core.retain(|&id| names.contains(&&edited.element(id).name));
            let wins = parts.manager().attempt(allowance, || {
                let game = parts.game(&core);
                is_realizable(&game) && is_satisfiable(&game)
            });
            (wins, parts.manager().work())
        };
        let (wins, work) =
            Explainer::run(edited, CoreOptions::default(), judge.budget, play).unwrap_or_default();
        self.search.charge(work + NEW_MANAGER);
        self.for_foreign = self.for_foreign.saturating_sub(work + NEW_MANAGER);
        self.is_complete &= wins.is_some();
        wins == Some(true)
    }
}
