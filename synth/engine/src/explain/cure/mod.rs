//! Changes that make a specification realizable.
//!
//! The search is guided by counterexamples. It takes a small game that the system loses, tries candidates
//! on it in order of sense, and checks the best on the whole specification. If that is still lost, the
//! candidate is kept, and the search goes on with the next small game.

mod assumptions;
mod change;
mod conditions;
mod describe;
mod inertia;
mod lexicon;
mod promising;
mod round;
mod search;
mod stalls;
mod starts;
mod subgame;
mod trap;
mod weaken;

use synth_spec::phrases::Vocabulary;
use synth_spec::{ElementId, FileId, Spec};

use super::{Effort, Explainer, SECOND};
pub(super) use change::{Change, Rule};
use lexicon::Lexicon;
use search::Search;
pub use stalls::Stall;

/// The work that the search may take, besides twice the work done before it.
const ALLOWANCE: u64 = 10 * SECOND;

/// How to search for cures.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct CureOptions<'a> {
    /// How long the search may go on.
    pub effort: Effort,
    /// Says whether the robot's world can keep an assumption, given as text. Others are not offered.
    pub can_be_kept: Option<&'a (dyn Fn(&str) -> bool + Sync)>,
}

impl Default for CureOptions<'_> {
    fn default() -> Self {
        Self { effort: Effort::Bounded, can_be_kept: None }
    }
}

/// What would make a specification realizable, and when exactly it fails.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Cures {
    /// Alternatives, the most sensible first. If there are several, each is one edit.
    pub found: Vec<Cure>,
    /// The first inputs from which no controller wins, if one keeps the core from others.
    pub losing_first_inputs: Option<Condition>,
    /// The environment's moves after which no run keeps the core, if it wins by them.
    pub fatal_moves: Option<Condition>,
    /// Whether a limit ended the search before a cure was found.
    pub unfinished: bool,
    /// Whether a limit ended the work on the two conditions.
    pub unfinished_conditions: bool,
    /// The places at which the world can keep a task for ever. Only the `synth` library looks for them.
    pub stalls: Vec<Stall>,
}

/// Edits with which the whole specification is realizable, has a run that keeps all of it, and gives the
/// controller no new way to make an assumption fail.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cure {
    /// All of them are to be made.
    pub edits: Vec<Edit>,
}

impl Cure {
    /// For the `synth` library, which checks some cures itself.
    #[doc(hidden)]
    pub fn new(edits: Vec<Edit>) -> Self {
        Self { edits }
    }

    /// The text of the specification's own file, with the edits made. Nothing, if one of them is to an
    /// imported file.
    pub fn applied(&self, spec: &Spec) -> Option<String> {
        let mut text = spec.sources.files().first()?.text.clone();
        let mut old = Vec::from_iter(
            self.edits.iter().filter_map(|it| Some(spec.element(it.replaces?).span)),
        );
        old.sort_unstable();
        for span in old.into_iter().rev() {
            (span.file == FileId::default())
                .then(|| text.replace_range(span.start..span.end, ""))?;
        }
        let new = self.edits.iter().filter(|edit| !edit.text.is_empty());
        Some(new.fold(text + "\n", |text, edit| text + &edit.text + "\n"))
    }
}

/// One change to the user's file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// What it does to the specification.
    pub kind: EditKind,
    /// The text to add, in the language of the file. It is empty for a deletion.
    pub text: String,
    /// What it says, or how it differs from the text that it replaces.
    pub meaning: String,
    /// The declaration to delete, with all its instances.
    pub replaces: Option<ElementId>,
}

impl Edit {
    /// For the `synth` library, which checks some cures itself.
    #[doc(hidden)]
    pub fn assumption(text: String, meaning: String) -> Self {
        Self { kind: EditKind::Assume, text, meaning, replaces: None }
    }
}

/// The kinds of [`Edit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditKind {
    /// More is assumed of the environment.
    Assume,
    /// A guarantee asks less, or a counter has a value where it had none.
    Weaken,
    /// A guarantee is given up.
    Delete,
}

/// A set of first inputs or of moves, in the user's own terms.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Condition {
    /// Formulas in the language of the file. Whatever satisfies one of them is in the set.
    pub cases: Vec<String>,
    /// Whether the set holds nothing else.
    pub exact: bool,
}

impl Explainer<'_> {
    /// Searches for cures of a specification that has this `core`. The search can miss one.
    pub fn cures(&self, core: &[ElementId], options: &CureOptions) -> Cures {
        let can_be_kept = |change: &Change, _: &Vocabulary| {
            let is_assumed = change.rules.iter().any(Rule::binds_environment);
            options.can_be_kept.is_none_or(|ask| !is_assumed || ask(&change.edit.text))
        };
        let cure = |changes: &[Change], _: &Vocabulary| Cure {
            edits: changes.iter().map(|change| change.edit.clone()).collect(),
        };
        let (found, cures) = self.search(core, options.effort, &can_be_kept, cure);
        Cures { found, ..cures }
    }

    /// The cures that consist of changes which `admits` takes, each put through `present`.
    pub(super) fn search<T>(
        &self,
        core: &[ElementId],
        effort: Effort,
        admits: &dyn Fn(&Change, &Vocabulary) -> bool,
        present: impl Fn(&[Change], &Vocabulary) -> T,
    ) -> (Vec<T>, Cures) {
        let (parts, manager) = (&self.parts, self.parts.manager());
        let vocabulary = Vocabulary::new(parts.spec());
        let (mut found, mut cures) = (Vec::new(), Cures::default());
        let allowance = effort.allowance(manager, ALLOWANCE);
        // Whatever was found before a limit has been checked in full.
        let ended = manager.until_exhausted(|| {
            let lexicon = Lexicon::new(parts, &vocabulary);
            let search = Search::new(parts, lexicon, effort, admits);
            search.run(core, allowance, &mut found, &mut cures)
        });
        cures.unfinished_conditions |= ended.is_err();
        cures.unfinished = found.is_empty() && ended != Ok(true);
        (found.iter().map(|changes| present(changes, &vocabulary)).collect(), cures)
    }
}
