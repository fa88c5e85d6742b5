//! Changes that make a specification realizable.
//!
//! First comes the search for a slip, which one small edit mends. The search for what is missing is guided
//! by counterexamples. It takes a small game that the system loses, tries candidates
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
mod slips;
mod stalls;
mod starts;
mod subgame;
mod trap;
mod vacuity;
mod weaken;

use synth_bdd::Budget;
use synth_spec::phrases::Vocabulary;
use synth_spec::{ElementId, FileId, Replacement, Span, Spec};

use super::{Effort, Explainer};
pub(super) use change::{Change, Rule};
use lexicon::Lexicon;
use search::{Found, Search};
pub use stalls::Stall;

/// How to search for cures.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct CureOptions<'a> {
    /// How long the search may go on.
    pub effort: Effort,
    /// Says whether the robot's world can keep an assumption, given as text. Others are not offered.
    pub can_be_kept: Option<&'a (dyn Fn(&str) -> bool + Sync)>,
    judge: Option<Judge<'a>>,
}

impl<'a> CureOptions<'a> {
    /// For the `synth` library: only the cures that `verdict` passes are offered. It gives nothing if it takes
    /// too long to tell. `budget` limits other work on copies.
    #[doc(hidden)]
    pub fn judge_by(
        &mut self,
        verdict: &'a (dyn Fn(&Cure) -> Option<bool> + Sync),
        budget: &'a Budget,
    ) {
        self.judge = Some(Judge { verdict, budget });
    }
}

/// Tries cures on a copy of the user's files.
#[derive(Clone, Copy)]
struct Judge<'a> {
    verdict: &'a (dyn Fn(&Cure) -> Option<bool> + Sync),
    budget: &'a Budget,
}

impl Default for CureOptions<'_> {
    fn default() -> Self {
        Self { effort: Effort::Bounded, can_be_kept: None, judge: None }
    }
}

/// What would make a specification realizable, and when exactly it fails.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Cures {
    /// Alternatives, the most sensible first.
    pub found: Vec<Cure>,
    /// The first inputs from which no controller wins, if one keeps the core from others.
    pub losing_first_inputs: Option<Condition>,
    /// The environment's moves after which no run keeps the core, if it wins by them.
    pub fatal_moves: Option<Condition>,
    /// Whether a limit ended the search before a cure was found.
    pub unfinished: bool,
    /// Whether a limit ended the search for other cures than those found.
    pub unfinished_alternatives: bool,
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
        let mut old = Vec::from_iter(self.edits.iter().filter_map(|it| Some(it.replaced(spec)?.1)));
        old.sort_unstable();
        for span in old.into_iter().rev() {
            (span.file == FileId::default())
                .then(|| text.replace_range(span.start..span.end, ""))?;
        }
        let new = self.edits.iter().filter(|edit| !edit.text.is_empty());
        Some(new.fold(text + "\n", |text, edit| text + &edit.text + "\n"))
    }

    /// What to replace in the user's files. A line is changed where it stands, and new ones go at the end.
    pub fn fix(&self, spec: &Spec) -> Vec<Replacement> {
        let at = |span, text: &str| Replacement::at(&spec.sources, span, text);
        let own = spec.sources.files().first().map_or("", |it| &it.text);
        let point = |offset| Span { file: FileId::default(), start: offset, end: offset };
        let (mut all, mut added) = (Vec::new(), String::new());
        for edit in &self.edits {
            match edit.replaced(spec) {
                _ if !edit.splices.is_empty() => {
                    all.extend(edit.splices.iter().map(|(span, text)| at(*span, text)));
                }
                // For slugs, the new text starts a section.
                Some((_, old)) if edit.text.starts_with('[') => {
                    all.push(at(old, ""));
                    added += &format!("{}\n", edit.text);
                }
                Some((_, old)) => all.push(at(old, &edit.text)),
                None if edit.text.starts_with("import ") => {
                    all.push(at(point(0), &format!("{}\n", edit.text)));
                }
                None => added += &format!("{}\n", edit.text),
            }
        }
        let gap = if own.ends_with('\n') { "" } else { "\n" };
        all.extend((!added.is_empty()).then(|| at(point(own.len()), &format!("{gap}{added}"))));
        all.sort_by_key(|it| (it.file.clone(), it.range.start, it.range.end));
        all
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
    /// The declaration to delete, with all its instances. For one that is no element, see [`Edit::replaced`].
    pub replaces: Option<ElementId>,
    declaration: Option<(String, Span)>,
    /// The parts of that declaration that differ, if they are known.
    splices: Vec<(Span, String)>,
}

impl Edit {
    fn new(kind: EditKind, text: String, meaning: String, replaces: Option<ElementId>) -> Self {
        Self { kind, text, meaning, replaces, declaration: None, splices: Vec::new() }
    }

    /// The name and the place of the declaration to delete, which may also be a define or a predicate.
    pub fn replaced<'a>(&'a self, spec: &'a Spec) -> Option<(&'a str, Span)> {
        let declaration = self.declaration.as_ref().map(|(name, span)| (name.as_str(), *span));
        declaration
            .or_else(|| self.replaces.map(|id| spec.element(id)).map(|it| (&*it.name, it.span)))
    }

    /// For the `synth` library, which checks some cures itself.
    #[doc(hidden)]
    pub fn assumption(text: String, meaning: String) -> Self {
        Self::new(EditKind::Assume, text, meaning, None)
    }
}

/// The kinds of [`Edit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditKind {
    /// More is assumed of the environment.
    Assume,
    /// A guarantee asks less.
    Weaken,
    /// A guarantee is given up.
    Delete,
    /// A slip in a line is mended.
    Rewrite,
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
        let present = |changes: &[Change], _: &Vocabulary| cure(changes);
        let (found, cures) =
            self.search_with(core, options.effort, &can_be_kept, options.judge, present);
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
        self.search_with(core, effort, admits, None, present)
    }

    fn search_with<T>(
        &self,
        core: &[ElementId],
        effort: Effort,
        admits: &dyn Fn(&Change, &Vocabulary) -> bool,
        judge: Option<Judge>,
        present: impl Fn(&[Change], &Vocabulary) -> T,
    ) -> (Vec<T>, Cures) {
        let (parts, manager) = (&self.parts, self.parts.manager());
        let vocabulary = Vocabulary::new(parts.spec());
        let (mut found, mut cures) = (Found::default(), Cures::default());
        // Whatever was found before a limit has been checked in full.
        let ended = manager.until_exhausted(|| {
            let lexicon = Lexicon::new(parts, &vocabulary);
            let search = Search::new(parts, lexicon, effort, admits, judge);
            search.run(core, &mut found, &mut cures)
        });
        cures.unfinished_conditions |= ended.is_err();
        let found = found.ranked();
        cures.unfinished = found.is_empty() && ended != Ok(true);
        cures.unfinished_alternatives = !found.is_empty() && ended != Ok(true);
        (found.iter().map(|changes| present(changes, &vocabulary)).collect(), cures)
    }
}

fn cure(changes: &[Change]) -> Cure {
    Cure { edits: changes.iter().flat_map(Change::edits).cloned().collect() }
}
