//! The rounds of the search, and the check of a cure on the whole specification.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeSet;

use synth_bdd::Bdd;
use synth_spec::phrases::Vocabulary;
use synth_spec::{ElementId, Kind, VarId};

use super::change::{Change, joined};
use super::conditions::{condition, cooperative_states, fatal_moves, first_inputs, winning_states};
use super::describe::Description;
use super::lexicon::Lexicon;
use super::round::{Remedies, Round};
use super::subgame::Subgame;
use super::{Cures, EditKind, Judge, cure};
use crate::explain::blocking::{blocking_states, reached};
use crate::explain::parts::{Parts, is_realizable};
use crate::explain::runs::{Successors, initial, is_satisfiable};
use crate::explain::search::minimize;
use crate::explain::{Effort, SECOND, promises, relevance, unrun};
use crate::game::{Game, Start};
use crate::{Options, Stats, gr1};

const MOST_ROUNDS: usize = 16;
/// After so many cures of several changes have failed their trial, an early one of those is to blame.
const MOST_REJECTED: usize = 3;
const MOST_SHOWN: usize = 4;
/// The work that the search for slips may take, and that for other cures. Each also gets a quarter as much as was done
/// before the searches.
const FOR_SLIPS: u64 = 3 * SECOND / 2;
const FOR_OTHERS: u64 = 2 * SECOND;
/// The work that may go into further alternatives, or into shortening a cure, once one is known.
const POLISH: u64 = SECOND / 16;

pub(super) struct Search<'s> {
    pub(super) parts: &'s Parts<'s>,
    pub(super) lexicon: Lexicon<'s>,
    pub(super) effort: Effort,
    admits: &'s dyn Fn(&Change, &Vocabulary) -> bool,
    pub(super) judge: Option<Judge<'s>>,
    /// About what the judge takes: as much as the costliest check of a cure so far.
    verdict_work: Cell<u64>,
    /// The work that was done outside the manager.
    charged: Cell<u64>,
    /// The inputs that a promise ties to an output, as a motor drives an angle.
    pub(super) driven: Vec<VarId>,
    whole: Subgame,
    /// The texts of changes that turned out unsound, or that a later change had to replace.
    refused: RefCell<BTreeSet<String>>,
    /// The whole games that have been solved to the end.
    solved: RefCell<Vec<Solved>>,
    /// Where the system could make an assumption fail before any change.
    blockable: OnceCell<Bdd>,
    /// Whether some step was given up as too long.
    cut_short: Cell<bool>,
}

/// The cures so far. Each has been checked in full.
#[derive(Default)]
pub(super) struct Found {
    slips: Vec<Change>,
    others: Vec<Vec<Change>>,
}

impl Found {
    /// A slip that the text speaks for comes first. Any other comes after the best cure that only adds
    /// something, but before a patchwork or a deletion.
    pub(super) fn ranked(self) -> Vec<Vec<Change>> {
        let Self { slips, mut others } = self;
        others.retain(|other| {
            !slips.iter().any(|it| other.iter().all(|own| own.edit.text == it.edit.text))
        });
        let is_sensible = |cure: &Vec<Change>| match &cure[..] {
            [only] => only.edit.kind != EditKind::Delete,
            all => {
                all.len() == 2
                    && all.iter().all(|it| it.is_evident || it.edit.kind == EditKind::Assume)
            }
        };
        let best = others.first().is_some_and(is_sensible).then(|| others.remove(0));
        let (evident, plain): (Vec<Change>, Vec<Change>) =
            slips.into_iter().partition(|it| it.is_evident);
        let [evident, plain] = [evident, plain].map(|all| all.into_iter().map(|it| vec![it]));
        // Beside a sensible cure, two guesses are enough.
        let plain = plain.take(if best.is_some() { 2 } else { usize::MAX });
        evident.chain(best).chain(plain).chain(others).take(MOST_SHOWN).collect()
    }
}

struct Solved {
    /// The changes that bear on the winning states.
    changes: Vec<String>,
    /// Nothing, if every first input loses.
    winning: Option<Bdd>,
}

/// What a game comes to with some changes.
pub(super) enum Outcome {
    Cured,
    /// It is realizable, but for a wrong reason.
    Unsound,
    /// The system loses from these first inputs, and perhaps from others.
    Lost(Bdd),
}

impl<'s> Search<'s> {
    pub(super) fn new(
        parts: &'s Parts<'s>,
        lexicon: Lexicon<'s>,
        effort: Effort,
        admits: &'s dyn Fn(&Change, &Vocabulary) -> bool,
        judge: Option<Judge<'s>>,
    ) -> Self {
        let (refused, solved, blockable, cut_short, charged) = Default::default();
        let verdict_work = Cell::new(SECOND / 200 + parts.manager().work() / 4);
        let whole = Subgame::whole(parts);
        let promises = promises::all(parts);
        let driven = lexicon.support(&Vec::from_iter(promises.iter().map(|it| &it.given)));
        Self {
            parts,
            lexicon,
            effort,
            admits,
            judge,
            verdict_work,
            charged,
            driven,
            whole,
            refused,
            solved,
            blockable,
            cut_short,
        }
    }

    /// Adds to `found` and `conditions` as it goes. Says whether no step was cut short.
    pub(super) fn run(
        &self,
        core: &[ElementId],
        found: &mut Found,
        conditions: &mut Cures,
    ) -> bool {
        let (parts, manager) = (self.parts, self.parts.manager());
        let before = manager.work();
        let allowance =
            |least: u64| if self.effort == Effort::Bounded { least + before / 4 } else { u64::MAX };
        let core = self.whole.with_guarantees(core).unsliced(parts);
        let lost = self.solve(&core.game(parts, &[]), &Start::default(), |_| true);
        let Outcome::Lost(first_inputs) = lost else { return true };
        let first = core.sliced(parts, &[], &first_inputs);

        let Found { slips, others } = found;
        let has_seen_all = self.find_slips(&first, allowance(FOR_SLIPS), slips);
        let share = match slips.iter().any(|it| it.is_evident) {
            true => 8,
            false if slips.is_empty() => 1,
            false => 2,
        };
        let allowance = allowance(FOR_OTHERS) / share;
        let remedies = if slips.is_empty() { Remedies::All } else { Remedies::Additions };
        self.within(allowance / 3 * 2, || self.rounds(&first, remedies, others));
        let is_patchwork =
            |it: &Vec<Change>| it.len() > 2 && it.iter().any(|it| it.edit.kind != EditKind::Assume);
        if slips.is_empty() && others.is_empty() {
            self.within(allowance / 3, || self.rounds(&first, Remedies::Weakenings, others));
        } else if slips.is_empty() && is_patchwork(&others[0]) {
            for remedies in [Remedies::Weakenings, Remedies::Deletions] {
                // What failed in the patchwork may do beside other changes.
                self.refused.take();
                let mut fewer = Vec::new();
                manager.attempt(2 * POLISH, || self.rounds(&first, remedies, &mut fewer));
                // If a guarantee must go anyway, it is plainer to say which are in the way.
                let deletes = others[0].iter().any(|it| it.edit.kind == EditKind::Delete);
                let most =
                    others[0].len() + usize::from(deletes && remedies == Remedies::Deletions);
                if fewer.first().is_some_and(|it| it.len() < most) {
                    *others = fewer;
                }
            }
        }
        let is_complete = has_seen_all && !self.cut_short.get();
        self.describe_failure(&core, conditions);
        is_complete
    }

    /// The work so far, in the manager and outside it.
    pub(super) fn spent(&self) -> u64 {
        self.parts.manager().work() + self.charged.get()
    }

    pub(super) fn charge(&self, work: u64) {
        self.charged.update(|before| before + work);
    }

    /// Whether the judge, if there is one, lets the cure be shown.
    pub(super) fn passes(&self, changes: &[Change]) -> bool {
        let Some(judge) = self.judge else { return true };
        self.parts.manager().announce("trying a cure on a copy");
        let verdict = (judge.verdict)(&cure(changes));
        self.charge(if verdict.is_some() { self.verdict_work.get() } else { FOR_SLIPS });
        self.cut_short.update(|before| before || verdict.is_none());
        verdict == Some(true)
    }

    fn describe_failure(&self, core: &Subgame, conditions: &mut Cures) {
        let (parts, lexicon) = (self.parts, &self.lexicon);
        let allowance = (parts.manager().work() / 4).clamp(SECOND / 4, SECOND / 2);
        let game = core.game(parts, &[]);
        let fatal = self.attempt(allowance / 2, || {
            fatal_moves(parts, lexicon, &game, &cooperative_states(&game))
        });
        conditions.unfinished_conditions = fatal.is_none();
        conditions.fatal_moves = fatal.flatten().and_then(|it| condition(lexicon, &it));

        let whole = self.attempt(allowance, || self.losing_first_inputs(core, &[]));
        conditions.unfinished_conditions |= whole.is_none();
        // Whatever loses the core's game loses the whole game too.
        let of_core = || {
            let losing =
                first_inputs(lexicon, &game, &winning_states(parts, &game, &Start::default())?)?;
            Some(Description { exact: false, ..losing })
        };
        let losing = whole.flatten().or_else(|| self.attempt(allowance / 2, of_core).flatten());
        conditions.losing_first_inputs = losing.and_then(|it| condition(lexicon, &it));
    }

    /// Runs `work`, but gives it up after `allowance` unless the effort is unbounded.
    pub(super) fn attempt<T>(&self, allowance: u64, work: impl FnOnce() -> T) -> Option<T> {
        self.within(if self.effort == Effort::Bounded { allowance } else { u64::MAX }, work)
    }

    fn within<T>(&self, allowance: u64, work: impl FnOnce() -> T) -> Option<T> {
        let result = self.parts.manager().attempt(allowance, work);
        self.cut_short.update(|before| before || result.is_none());
        result
    }

    pub(super) fn admits(&self, change: &Change) -> bool {
        !self.refused.borrow().contains(&name(change))
            && (self.admits)(change, self.lexicon.vocabulary)
    }

    fn refuse(&self, changes: &[Change]) {
        self.refused.borrow_mut().extend(changes.iter().map(name));
    }

    fn rounds(&self, first: &Subgame, remedies: Remedies, found: &mut Vec<Vec<Change>>) {
        let (parts, manager) = (self.parts, self.parts.manager());
        let mut lost = vec![first.clone()];
        let mut kept: Vec<Change> = Vec::new();
        let mut rejected = 0;
        for _ in 0..MOST_ROUNDS {
            manager.announce("searching for a cure");
            let subgame = &lost[lost.len() - 1];
            let options = Round::new(self, subgame, kept.clone()).remedies(remedies);
            if options.is_empty() {
                return;
            }
            manager.announce("checking a cure");
            let mut next = None;
            for option in &options {
                let is_costly =
                    self.effort == Effort::Bounded && self.verdict_work.get() > 4 * POLISH;
                if !found.is_empty() && is_costly || rejected >= MOST_REJECTED {
                    return self.cut_short.set(true);
                }
                let changes = joined(&kept, option);
                let is_first = found.is_empty() && next.is_none();
                let check = || self.check(subgame, &changes);
                match if is_first { Some(check()) } else { manager.attempt(POLISH, check) } {
                    Some(Outcome::Cured) if kept.is_empty() && changes.len() == 1 => {
                        match self.passes(&changes) {
                            true => found.push(changes),
                            false => self.refuse(option),
                        }
                    }
                    Some(Outcome::Cured) if found.is_empty() => {
                        let changes = self.shortened(changes, &lost);
                        if self.passes(&changes) {
                            return found.push(changes);
                        }
                        rejected += usize::from(self.effort == Effort::Bounded);
                        self.refuse(option);
                    }
                    Some(Outcome::Unsound) => self.refuse(option),
                    Some(Outcome::Lost(inputs)) if next.is_none() => next = Some((option, inputs)),
                    _ => {}
                }
            }
            if !found.is_empty() {
                return;
            }
            let Some((option, first_inputs)) = next else { continue };
            let changes = joined(&kept, option);
            let subgame = self.core(&changes, &first_inputs, &subgame.guarantees);
            // An assumption that contradicts another guarantee is no step toward a cure.
            let has_run = |changes| is_satisfiable(&subgame.game(parts, changes));
            if option.iter().all(|it| it.removes.is_empty()) && !has_run(&changes) && has_run(&kept)
            {
                self.refuse(option);
                continue;
            }
            kept.retain(|old| !changes.iter().any(|it| it.edit == old.edit));
            self.refuse(&kept);
            kept = changes;
            lost.push(subgame);
        }
    }

    /// A small game that is lost despite `changes`. It has the guarantees of `last` if that will do.
    pub(super) fn core(
        &self,
        changes: &[Change],
        first_inputs: &Bdd,
        last: &[ElementId],
    ) -> Subgame {
        let parts = self.parts;
        let slice = self.whole.sliced(parts, changes, first_inputs);
        let mut candidates = parts.guarantees.clone();
        relevance::nearest_first(parts, last, &mut candidates);
        candidates.sort_by_key(|id| (parts.kind(*id) == Kind::Justice, !last.contains(id)));
        let mut is_lost =
            |kept: &[ElementId]| !is_realizable(&slice.with_guarantees(kept).game(parts, changes));
        slice.with_guarantees(&minimize(&[], &candidates, &mut is_lost))
    }

    /// Exactly the first inputs from which the whole game is lost, unless all of them or none are.
    pub(super) fn losing_first_inputs(
        &self,
        core: &Subgame,
        changes: &[Change],
    ) -> Option<Description> {
        let (game, winning) = self.winning_states(core, changes)?;
        first_inputs(&self.lexicon, &game, &winning)
    }

    /// The whole game and its winning states, unless every first input loses. It is quicker to see that
    /// in the game of a `core`.
    pub(super) fn winning_states(&self, core: &Subgame, changes: &[Change]) -> Option<(Game, Bdd)> {
        self.parts.manager().announce("finding the first inputs that lose");
        let game = self.whole.game(self.parts, changes);
        let winning = self.known(changes).unwrap_or_else(|| {
            let winning =
                winning_states(self.parts, &core.game(self.parts, changes), &Start::default())
                    .and_then(|_| winning_states(self.parts, &game, &self.start(changes)));
            self.solved
                .borrow_mut()
                .push(Solved { changes: key(changes), winning: winning.clone() });
            winning
        });
        Some((game, winning?))
    }

    fn known(&self, changes: &[Change]) -> Option<Option<Bdd>> {
        let key = key(changes);
        self.solved.borrow().iter().find(|it| it.changes == key).map(|it| it.winning.clone())
    }

    /// With more assumptions, the system still wins wherever it did.
    fn start(&self, changes: &[Change]) -> Start {
        let (key, solved) = (key(changes), self.solved.borrow());
        let assumes_less = |it: &&Solved| {
            let is_covered =
                |change: &Change| change.removes.is_empty() || it.changes.contains(&name(change));
            it.changes.iter().all(|old| key.contains(old)) && changes.iter().all(is_covered)
        };
        let y = solved.iter().rev().filter(assumes_less).find_map(|it| it.winning.clone());
        Start { y, ..Start::default() }
    }

    /// What the whole specification comes to. The states of `last` are tried first, which is quicker.
    pub(super) fn check(&self, last: &Subgame, changes: &[Change]) -> Outcome {
        let before = self.parts.manager().work();
        let outcome = self.outcome(last, changes);
        if matches!(outcome, Outcome::Cured) {
            self.verdict_work.update(|it| it.max(self.parts.manager().work() - before));
        }
        outcome
    }

    fn outcome(&self, last: &Subgame, changes: &[Change]) -> Outcome {
        let parts = self.parts;
        let known = self.known(changes).flatten();
        if known.is_none() && last.is_slice() {
            let slice = last.with_guarantees(&parts.guarantees).game(parts, changes);
            if let lost @ Outcome::Lost(_) = self.solve(&slice, &Start::default(), |_| true) {
                return lost;
            }
        }
        let game = self.whole.game(parts, changes);
        let is_sound = |winning: &Bdd| {
            let before = || self.blockable.get_or_init(|| self.blockable(&self.whole, &[])).clone();
            self.is_sound(&self.whole, changes, &game, winning, before)
                && (!parts.spec().has_tasks() || unrun::subjects(parts, &game, winning).is_empty())
        };
        match known {
            Some(winning) => outcome(&game, &winning, is_sound),
            // Only some values of the constants may be left to lose, and those can then be ruled out at no
            // further cost.
            None if last.is_slice() => {
                let winning = winning_states(parts, &game, &self.start(changes));
                self.solved
                    .borrow_mut()
                    .push(Solved { changes: key(changes), winning: winning.clone() });
                outcome(&game, &winning.unwrap_or(parts.manager().constant(false)), is_sound)
            }
            None => self.solve(&game, &self.start(changes), is_sound),
        }
    }

    pub(super) fn solve(
        &self,
        game: &Game,
        start: &Start,
        is_sound: impl FnOnce(&Bdd) -> bool,
    ) -> Outcome {
        let z = gr1::solve(game, Options::default(), start, false, &mut Stats::default()).z;
        outcome(game, &z, is_sound)
    }

    /// The states from which the system can make an assumption fail, or none if it reaches none of them.
    pub(super) fn blockable(&self, subgame: &Subgame, changes: &[Change]) -> Bdd {
        let game = subgame.game(self.parts, changes);
        let bare = subgame.with_guarantees(&[]).game(self.parts, changes);
        let blockable = blocking_states(&game);
        let reached = reached(self.parts, &game, &bare, &blockable);
        if reached.is_false() { reached } else { blockable }
    }

    /// Whether `game`, which is `subgame` with `changes` and is won from `winning`, has a run that keeps
    /// every constraint, lets the system block only where it could `before`, and has a use for every part
    /// of the changes.
    pub(super) fn is_sound(
        &self,
        subgame: &Subgame,
        changes: &[Change],
        game: &Game,
        winning: &Bdd,
        before: impl FnOnce() -> Bdd,
    ) -> bool {
        let parts = self.parts;
        let bare = subgame.with_guarantees(&[]).game(parts, changes);
        // Guarantees only make blocking harder, and the game without them is much simpler.
        let mut blockable = blocking_states(&bare);
        if !reached(parts, &bare, &bare, &blockable).is_false() {
            blockable = blocking_states(game);
            if !blockable.is_false()
                && !reached(parts, game, &bare, &(&blockable & !before())).is_false()
            {
                return false;
            }
        }
        // Where the system wins and cannot block, both players can keep all their constraints.
        if !(initial(game) & winning).intersects(&!blockable) && !is_satisfiable(game) {
            return false;
        }
        let mut wanted = changes.iter().flat_map(|change| &change.must_occur).peekable();
        wanted.peek().is_none() || {
            let successors = Successors::new(parts.encoding(), game, None);
            let mut states = initial(game);
            wanted.all(|wanted| {
                states = successors.reach(states.clone(), Some(wanted));
                states.intersects(wanted)
            })
        }
    }

    /// Drops the changes that later ones have made needless, as far as that is quickly told.
    fn shortened(&self, mut changes: Vec<Change>, lost: &[Subgame]) -> Vec<Change> {
        let parts = self.parts;
        let allowance = self.effort.allowance(parts.manager(), 0) / 8;
        parts.manager().attempt(allowance.max(POLISH), || {
            for at in (0..changes.len()).rev() {
                let fewer = [&changes[..at], &changes[at + 1..]].concat();
                if lost.iter().all(|subgame| is_realizable(&subgame.game(parts, &fewer)))
                    && matches!(self.check(&lost[0], &fewer), Outcome::Cured)
                {
                    changes = fewer;
                }
            }
        });
        changes
    }
}

fn outcome(game: &Game, winning: &Bdd, is_sound: impl FnOnce(&Bdd) -> bool) -> Outcome {
    match game.losing_first_inputs(winning) {
        losing if !losing.is_false() => Outcome::Lost(losing),
        _ if is_sound(winning) => Outcome::Cured,
        _ => Outcome::Unsound,
    }
}

/// Tells changes apart.
fn name(change: &Change) -> String {
    format!("{:?} {}", change.removes, change.edit.text)
}

fn key(changes: &[Change]) -> Vec<String> {
    changes.iter().filter(|change| !change.is_initial()).map(name).collect()
}
