//! One round of the search: the most sensible remedies for one small game that the system loses.

use std::cell::OnceCell;

use synth_bdd::Bdd;
use synth_spec::phrases::{Assumption, Literal, Timing};
use synth_spec::{ElementId, ElementKind, VarId};

use super::EditKind;
use super::change::{Change, Rule, joined};
use super::conditions::{MOST_CUBES, cooperative_states, fatal_moves, ruling_out};
use super::describe::Description;
use super::lexicon::{Lexicon, Point};
use super::search::{Outcome, Search};
use super::subgame::Subgame;
use crate::Options;
use crate::explain::parts::{Parts, is_realizable};
use crate::explain::runs::{is_satisfiable, reachable};
use crate::explain::search::{minimize, union};
use crate::explain::{CounterStrategy, Duel, Effort, Ending, SECOND, relevance};
use crate::game::{Game, Start};

const MOST_ALTERNATIVES: usize = 3;
/// Of each kind of remedy, unless the effort is unbounded.
pub(super) const MOST_CANDIDATES: usize = 60;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Remedies {
    All,
    /// New assumptions alone, for when slips are known that cure by themselves.
    Additions,
    Weakenings,
    /// Deletions, beside the slips that the text speaks for.
    Deletions,
}

/// Alternatives, each of which is some changes.
pub(super) type Alternatives = Vec<Vec<Change>>;

pub(super) struct Round<'r> {
    pub(super) search: &'r Search<'r>,
    pub(super) parts: &'r Parts<'r>,
    pub(super) lexicon: &'r Lexicon<'r>,
    pub(super) subgame: &'r Subgame,
    /// The changes that have been chosen already.
    pub(super) kept: Vec<Change>,
    pub(super) game: Game,
    /// The variables that the guarantees depend on.
    pub(super) variables: Vec<VarId>,
    /// Those, and the others of the assumptions about them.
    pub(super) nearby: Vec<VarId>,
    /// The work that one kind of remedy may take.
    pub(super) allowance: u64,
    reachable: OnceCell<Bdd>,
    /// The states of the runs that keep every constraint.
    pub(super) lasting: OnceCell<Bdd>,
    blockable: OnceCell<Bdd>,
    play: OnceCell<Option<Steps>>,
    fatal_moves: OnceCell<Option<Description>>,
    inertia: OnceCell<Vec<Change>>,
}

/// A play that the system loses.
pub(super) struct Steps {
    /// Each state with the next. In a dead end, the last has only the next inputs.
    pub(super) all: Vec<Point>,
    /// Where the loop starts, or the end of `all`.
    pub(super) loop_start: usize,
    /// The bits of each state, and then of the one that follows the last.
    pub(super) bits: Vec<Vec<bool>>,
    /// In a dead end, what no answer keeps.
    pub(super) broken: Vec<ElementId>,
}

impl Steps {
    pub(super) fn repeated(&self) -> &[Point] {
        &self.all[self.loop_start..]
    }

    /// The last few steps, from the end back.
    pub(super) fn last(&self) -> impl Iterator<Item = &Point> {
        self.all.iter().rev().take(8)
    }
}

impl<'r> Round<'r> {
    pub(super) fn new(search: &'r Search<'r>, subgame: &'r Subgame, kept: Vec<Change>) -> Self {
        let (parts, lexicon) = (search.parts, &search.lexicon);
        let spec = parts.spec();
        let before = parts.manager().work();
        let game = subgame.game(parts, &kept);
        is_realizable(&game);
        let allowance = (SECOND / 8).max(8 * (parts.manager().work() - before));

        let mut about = subgame.guarantees.clone();
        if about.is_empty() {
            about.extend(
                spec.element_ids().filter(|&id| spec.element(id).kind == ElementKind::Definition),
            );
        }
        let variables = relevance::variables(parts, &about);
        let nearby = union(&variables, &relevance::assumed_with(parts, &variables));
        let (reachable, lasting, blockable, play, fatal_moves, inertia) = Default::default();
        Self {
            search,
            parts,
            lexicon,
            subgame,
            kept,
            game,
            variables,
            nearby,
            allowance,
            reachable,
            lasting,
            blockable,
            play,
            fatal_moves,
            inertia,
        }
    }

    /// The remedies of the first kinds that have any. The kinds are in order of sense.
    pub(super) fn remedies(&'r self, remedies: Remedies) -> Alternatives {
        type Kind<'k> = &'k dyn Fn() -> Alternatives;
        let first = |kinds: &[Kind]| kinds.iter().map(|kind| kind()).find(|it| !it.is_empty());
        let may_assume = matches!(remedies, Remedies::All | Remedies::Additions)
            && self.game.existentials.is_empty();
        let is_forced = may_assume && is_satisfiable(&self.game);
        let assumptions = || match may_assume {
            false => None,
            true if !is_forced => first(&[&|| self.sooner(), &|| self.impossible_starts()]),
            true => first(&[
                &|| self.sooner(),
                &|| self.impossible_starts(),
                &|| self.fewest(&self.consistent(self.arrivals_stay())),
                &|| self.one_of(self.targets_stay()),
                &|| self.one_of(self.speed_limits()),
                &|| self.one_of(self.promises()),
                &|| self.fewest(self.inertia()),
                &|| self.denial(2),
                &|| self.losing_starts(MOST_CUBES / 3, 2),
                &|| if self.subgame.is_slice() { self.risky_starts() } else { Vec::new() },
                &|| self.rules(),
                &|| {
                    self.search
                        .attempt(4 * self.allowance, || self.with_inertia())
                        .unwrap_or_default()
                },
                &|| self.risky_starts(),
            ]),
        };
        let unless_additions =
            |kind: Kind| if remedies == Remedies::Additions { Vec::new() } else { kind() };
        let mut found = unless_additions(&|| self.one_of(self.slips(|it| it.evidence.is_some())));
        if found.is_empty() {
            found.extend(assumptions().into_iter().flatten());
        }
        if !found.is_empty() {
            return found;
        }
        if remedies == Remedies::Deletions {
            return self.one_of(self.deletions());
        }
        // Of these, one that completes the cure is better than any that only leads on to the next.
        let starts =
            || if is_forced { self.losing_starts(MOST_CUBES, usize::MAX) } else { Vec::new() };
        let mut found = unless_additions(&|| {
            [self.one_of(self.slips(|it| it.is_mild)), self.one_of(self.weakenings())].concat()
        });
        if found.is_empty() {
            found = starts();
        }
        if found.is_empty() || !self.kept.is_empty() {
            found.extend(unless_additions(&|| self.one_of(self.deletions())));
        }
        found
    }

    pub(super) fn reachable(&self) -> &Bdd {
        self.reachable.get_or_init(|| reachable(self.parts.encoding(), &self.game))
    }

    /// Whether the literal is true in one reachable state, and false in another.
    pub(super) fn varies(&self, literal: Literal) -> bool {
        let (function, states) = (self.lexicon.function(literal), self.reachable());
        states.intersects(&function) && !states.is_subset(&function)
    }

    /// A play against the environment's counter-strategy. A cure is likely to be broken by it.
    pub(super) fn play(&self) -> Option<&Steps> {
        let play = || {
            let (guarantees, game) = (&self.subgame.guarantees, self.game.clone());
            let strategy =
                CounterStrategy::new(self.parts, guarantees, &self.kept, game, Options::default())?;
            let play = Duel::new(self.parts, &strategy).play_out();
            let (last, loop_start) = match &play.ending {
                Ending::DeadEnd { inputs, .. } => (inputs, usize::MAX),
                Ending::Loop { start, .. } => (&play.steps[*start], *start),
            };
            let states = Vec::from_iter(play.steps.iter().chain([last]));
            let mut all =
                Vec::from_iter(states.windows(2).map(|it| self.lexicon.point(it[0], it[1])));
            if all.is_empty() {
                all.push(self.lexicon.point(last, last));
            }
            let bits = states.iter().map(|state| self.parts.bits(state)).collect();
            let broken = match &play.ending {
                Ending::DeadEnd { broken, .. } => broken.clone(),
                Ending::Loop { .. } => Vec::new(),
            };
            Some(Steps { loop_start: loop_start.min(all.len()), all, bits, broken })
        };
        self.play.get_or_init(|| self.search.attempt(2 * self.allowance, play).flatten()).as_ref()
    }

    fn with(&self, changes: &[Change]) -> Game {
        match changes.iter().all(|change| change.removes.is_empty()) {
            true => self.subgame.extended(self.parts, &self.game, changes),
            false => self.subgame.game(self.parts, &joined(&self.kept, changes)),
        }
    }

    pub(super) fn is_cured_by(&self, changes: &[Change]) -> bool {
        let game = self.with(changes);
        let is_sound = |winning: &Bdd| {
            let search = self.search;
            let before = || {
                self.blockable.get_or_init(|| search.blockable(self.subgame, &self.kept)).clone()
            };
            // What must occur of the kept changes need not do so in this small game.
            let mut kept = self.kept.clone();
            kept.iter_mut().for_each(|change| change.must_occur.clear());
            let all = joined(&kept, changes);
            changes.iter().all(|change| self.keeps_the_rules(change, &game, winning))
                && self.keeps_the_values(&game, winning)
                && (search.is_sound(self.subgame, &all, &game, winning, before)
                    || is_satisfiable(&game) && self.is_sound_with_safety(changes, &all))
        };
        matches!(self.search.solve(&game, &Start::default(), is_sound), Outcome::Cured)
            && self.admits(changes)
    }

    /// Whether a rewritten assumption is sound with every safety guarantee, which may forbid the
    /// blocking that this game allows.
    fn is_sound_with_safety(&self, changes: &[Change], all: &[Change]) -> bool {
        let is_assumed = |it: &Change| {
            it.edit.kind == EditKind::Rewrite && it.rules.iter().any(Rule::binds_environment)
        };
        changes.iter().any(is_assumed) && {
            let mut safety = self.parts.guarantees.clone();
            safety.retain(|&id| self.parts.kind(id) != synth_spec::Kind::Justice);
            let larger = self.subgame.with_guarantees(&union(&safety, &self.subgame.guarantees));
            self.search.blockable(&larger, all).is_false()
        }
    }

    pub(super) fn admits(&self, changes: &[Change]) -> bool {
        changes.iter().all(|change| self.search.admits(change))
    }

    /// The first few candidates that cure the game by themselves.
    pub(super) fn one_of(&self, candidates: impl IntoIterator<Item = Change>) -> Alternatives {
        let manager = self.parts.manager();
        let most = if self.search.effort == Effort::Bounded { MOST_CANDIDATES } else { usize::MAX };
        let (mut found, mut tried): (Alternatives, Vec<_>) = Default::default();
        let mut end = u64::MAX;
        self.search.attempt(self.allowance, || {
            for change in candidates {
                if tried.len() >= most || found.len() >= MOST_ALTERNATIVES || manager.work() > end {
                    break;
                }
                // The instances of a quantified candidate all give the same one.
                if tried.contains(&change.edit)
                    || found.iter().any(|it| is_variant(&change, &it[0]))
                {
                    continue;
                }
                tried.push(change.edit.clone());
                let change = vec![change];
                if self.is_cured_by(&change) {
                    end = end.min(manager.work() + self.allowance / 4);
                    found.push(change);
                }
            }
        });
        found
    }

    /// As few of `changes` as cure the game together. Earlier ones are preferred.
    fn fewest(&self, changes: &[Change]) -> Alternatives {
        let chosen =
            |indices: &[usize]| Vec::from_iter(indices.iter().map(|&at| changes[at].clone()));
        let mut wins =
            |indices: &[usize]| !indices.is_empty() && is_realizable(&self.with(&chosen(indices)));
        let all = Vec::from_iter(0..changes.len());
        let fewest = self.search.attempt(2 * self.allowance, || {
            let fewest = wins(&all).then(|| chosen(&minimize(&[], &all, &mut wins)));
            let fewest = fewest?;
            let restated = joined(&self.withdrawable(&fewest), &fewest);
            let versions =
                [Some(fewest.clone()), (restated.len() > fewest.len()).then_some(restated)];
            versions.into_iter().flatten().find(|it| self.is_cured_by(it))
        });
        Vec::from_iter(fewest.flatten())
    }

    /// `alw` in place of `G` in some assumptions.
    fn sooner(&self) -> Alternatives {
        let mut late = self.late_assumptions();
        late.retain(|change| self.search.admits(change));
        self.fewest(&late)
    }

    /// The assumptions that inputs change little.
    fn inertia(&self) -> &[Change] {
        let all = self.arrivals_stay().chain(self.targets_stay()).chain(self.speed_limits());
        self.inertia.get_or_init(|| self.consistent(all))
    }

    /// Each candidate that leaves the game a run, with those before it.
    fn consistent(&self, candidates: impl Iterator<Item = Change>) -> Vec<Change> {
        let mut all: Vec<Change> = Vec::new();
        self.search.attempt(2 * self.allowance, || {
            for change in candidates.take(MOST_CANDIDATES) {
                if !all.iter().any(|old| is_variant(&change, old)) && self.search.admits(&change) {
                    let more = joined(&all, &[change]);
                    if is_satisfiable(&self.with(&more)) {
                        all = more;
                    }
                }
            }
        });
        all
    }

    /// One more assumption, with as much inertia as it needs.
    fn with_inertia(&self) -> Alternatives {
        let inertia = self.inertia();
        if inertia.is_empty() {
            return Vec::new();
        }
        let round = Round::new(self.search, self.subgame, joined(&self.kept, inertia));
        let promises = round.one_of(round.promises());
        let more = if promises.is_empty() { round.rules() } else { promises };
        more.first().map_or(Vec::new(), |more| self.fewest(&joined(inertia, more)))
    }

    /// Assumptions of two or three literals. The exact denial of the fatal moves comes first if it is short.
    fn rules(&self) -> Alternatives {
        let mut found = self.denial(2);
        if found.is_empty() {
            found = self.one_of(self.pairs());
        }
        if found.is_empty() { self.denial(usize::MAX) } else { found }
    }

    /// That the environment makes no fatal move, if that takes at most `most` assumptions.
    fn denial(&self, most: usize) -> Alternatives {
        let describe = || {
            let game = self.subgame.unsliced(self.parts).game(self.parts, &self.kept);
            fatal_moves(self.parts, self.lexicon, &game, &cooperative_states(&game))
        };
        let fatal = self
            .fatal_moves
            .get_or_init(|| self.search.attempt(2 * self.allowance, describe).flatten());
        let Some(fatal) = fatal.as_ref().filter(|it| it.is_within(most)) else { return Vec::new() };
        let changes =
            Vec::from_iter(fatal.cubes.iter().map(|it| ruling_out(self.lexicon, it, Timing::Step)));
        let is_cure = self.search.attempt(self.allowance, || self.is_cured_by(&changes));
        Vec::from_iter((is_cure == Some(true)).then_some(changes))
    }
}

/// Whether `new` is no real alternative to `old`: it changes the same declaration, assumes more, or
/// is `old` with a further condition.
fn is_variant(new: &Change, old: &Change) -> bool {
    if !new.removes.is_empty() {
        return new.removes == old.removes;
    }
    let is_implied = |old: &Rule| {
        new.rules.iter().any(|new| new.kind == old.kind && new.function.is_subset(&old.function))
    };
    let is_extended = |old: &Assumption| {
        let extends = |new: &Assumption| {
            new.timing == old.timing
                && old.conclusions.iter().all(|it| new.conclusions.contains(it))
        };
        old.premises.is_empty() && new.instances.iter().any(extends)
    };
    old.removes.is_empty()
        && (old.rules.iter().all(is_implied) || old.instances.iter().any(is_extended))
}
