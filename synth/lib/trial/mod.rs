//! The one place where advice is tried, on a copy of the user's files, before anyone sees it.
//!
//! An edit passes if the problem is gone, there is no new error or warning, the robot can still do all that
//! it could, and no scenario that passed fails. The copy is read, then solved, then played, and the first
//! stage that finds a fault ends the trial. A file with an error ran nothing, so an edit that mends one is
//! only read.

mod changes;
mod draft;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use synth_bdd::Budget;
use synth_controller::Controller;
use synth_engine::explain::Finding;
use synth_spec::{
    Advice, Diagnostic, Domain, ElementId, ElementKind, ReadOptions, Replacement, Sources, Spec,
};

pub use changes::Overlay;
use changes::{moved, touches};
use draft::{Draft, Remark, Solved};

use crate::Project;

/// The work that solving one version may take, unless the caller says otherwise: a second for a robot, and
/// a tenth of that for a specification alone, whose author waits for a verdict and no more.
const ALLOWANCE: u64 = 6_000_000;
/// Encoding takes no allowance, so an edit that only mends a warning is not tried on a specification with more
/// constraints than this.
const MOST_CONSTRAINTS: usize = 1000;
const MOST_BYTES_READ: usize = 1 << 20;

/// What an edit is meant to mend.
#[derive(Clone, Copy)]
pub enum Problem<'a> {
    /// An error or a warning, with the sources that it points into.
    Said(&'a Diagnostic, &'a Sources),
    /// No controller exists.
    Unrealizable,
    /// Some scenario fails.
    FailedScenarios,
}

/// An edit that has passed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Passed {
    /// The guarantees that it changes so that they could as well be deleted. Whoever shows it must say so.
    pub deletes: Vec<String>,
}

/// Why an edit is no advice.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rejected {
    /// It cannot be made: its parts overlap, or one is not in a file.
    Impossible,
    /// The problem is still there.
    Remains,
    /// It brings this error or warning.
    Brings(String),
    /// A controller existed, and now none does.
    Unrealizable,
    /// The robot can no longer do this, such as "`door` is never OPEN".
    Disables(String),
    /// The scenario in this file fails, though it passed or was itself changed.
    Fails(String),
    /// The allowance or the budget ended first.
    Undecided,
}

/// How one scenario went.
pub struct Played {
    /// Its path.
    pub file: String,
    /// Whether it passed.
    pub passed: bool,
    /// Its warnings.
    pub warnings: Vec<Diagnostic>,
}

/// Plays a robot's scenarios, which it reads from [`Project::files`]. The library has no simulator of its own.
pub trait Simulator: Sync {
    /// Whether there is anything to play.
    fn has_scenarios(&self, project: &Project) -> bool;
    /// The errors in the worlds and the scenarios, if there are any.
    fn mistakes(&self, project: &Project) -> Option<(Vec<Diagnostic>, Sources)>;
    /// Plays them all. `None` if that cannot be done.
    fn play(&self, project: &Project, controller: &Controller) -> Option<Vec<Played>>;
}

/// Tries edits of one project. It does no work until the first, and judges the unchanged files only once.
pub struct Trial<'a> {
    path: PathBuf,
    options: ReadOptions,
    files: Overlay,
    budget: &'a Budget,
    /// The work that solving one version may take. About 6,000,000 units take a second.
    pub allowance: u64,
    /// Without one, scenarios are not tried.
    pub simulator: Option<&'a dyn Simulator>,
    before: OnceLock<Draft>,
}

impl Project {
    /// A trial of edits to this project's files.
    #[doc(hidden)]
    pub fn trial<'a>(&self, budget: &'a Budget) -> Trial<'a> {
        Trial::new(&self.spec_path, &self.options, self.files().clone(), budget)
    }
}

impl<'a> Trial<'a> {
    /// For the specification at `path`, which need not be readable.
    pub fn new(path: &Path, options: &ReadOptions, files: Overlay, budget: &'a Budget) -> Self {
        let (path, options, before) = (path.to_owned(), options.clone(), OnceLock::new());
        let allowance =
            if path.with_file_name("robot.toml").exists() { ALLOWANCE } else { ALLOWANCE / 10 };
        Self { path, options, files, budget, allowance, simulator: None, before }
    }

    /// Makes the first of each diagnostic's proposals that passes its help and its fix, and drops the others.
    pub fn settle(&self, diagnostics: &mut [Diagnostic], sources: &Sources) {
        // Each trial reads the files again, so a huge file gets advice only on its first mistakes.
        let bytes: usize = sources.files().iter().map(|file| file.text.len()).sum();
        let advised = diagnostics.iter_mut().filter(|it| !it.proposals.is_empty());
        for (index, diagnostic) in advised.enumerate() {
            let proposals = std::mem::take(&mut diagnostic.proposals);
            if index * bytes <= MOST_BYTES_READ
                && let Some((sentence, fix)) =
                    self.first_to_pass(Problem::Said(diagnostic, sources), &proposals)
            {
                diagnostic.help =
                    Some(sentence).filter(|it| !it.is_empty()).or(diagnostic.help.take());
                diagnostic.fix = Some(fix);
            }
        }
    }

    /// The sentence and the edit of the first proposal that passes.
    pub fn first_to_pass(
        &self,
        problem: Problem,
        proposals: &[Advice],
    ) -> Option<(String, Vec<Replacement>)> {
        let (none, robot_toml) = (Sources::default(), self.path.with_file_name("robot.toml"));
        let (about, sources) = match problem {
            Problem::Said(diagnostic, sources) => (Some(diagnostic), sources),
            _ => (None, &none),
        };
        proposals.iter().find_map(|advice| {
            let each = |change| self.files.replacements(change, about, sources, &robot_toml);
            let edit = advice.changes.iter().map(each).collect::<Option<Vec<_>>>()?.concat();
            let Passed { deletes } = self.run(problem, &edit).ok()?;
            let notes = deletes.iter().map(|it| format!("\nThat amounts to deleting `{it}`"));
            Some((notes.fold(advice.sentence.clone(), |text, note| text + &note), edit))
        })
    }

    /// Tries one edit.
    pub fn run(&self, problem: Problem, edit: &[Replacement]) -> Result<Passed, Rejected> {
        let files = self.files.with(edit).ok_or(Rejected::Impossible)?;
        let (before, after) = (self.before(), Draft::read(self, files));
        let said = match problem {
            Problem::Said(diagnostic, sources) => Some(Remark::new(diagnostic, sources)),
            _ => None,
        };
        if let Some(error) = &said
            && before.errors.iter().any(|it| it.message == error.message)
        {
            return mends(error, before, &after, edit).map(|()| Passed::default());
        }

        let mut tally = Tally { problem: said.map(|it| kind(&it.message)), is_gone: false };
        let messages = |all: &[Remark]| Vec::from_iter(all.iter().map(|it| it.message.clone()));
        tally.compare(messages(&before.errors), messages(&after.errors))?;
        tally.compare(messages(&before.warnings), messages(&after.warnings))?;
        let (Some(old), Some(new)) = (&before.project, &after.project) else {
            return Err(Rejected::Remains);
        };
        let versions = Versions { old: &old.spec, new: &new.spec, edit };
        let passed = self.solve(problem, &after, &versions, &mut tally)?;
        self.play(problem, &after, edit, &mut tally)?;
        if tally.is_gone { Ok(passed) } else { Err(Rejected::Remains) }
    }

    fn before(&self) -> &Draft {
        self.before.get_or_init(|| Draft::read(self, self.files.clone()))
    }

    fn solve(
        &self,
        problem: Problem,
        after: &Draft,
        versions: &Versions,
        tally: &mut Tally,
    ) -> Result<Passed, Rejected> {
        let is_a_cure = matches!(problem, Problem::Unrealizable);
        if !is_a_cure && versions.new.constraints.len() > MOST_CONSTRAINTS {
            return Err(Rejected::Undecided);
        }
        let new = after.solved(self, &versions.edited(), is_a_cure).ok_or(Rejected::Undecided)?;
        if is_a_cure && !new.abilities.is_realizable {
            return Err(Rejected::Remains);
        }
        tally.is_gone |= is_a_cure;
        let old = self.before().solved(self, &[], false).ok_or(Rejected::Undecided)?;
        if old.abilities.is_realizable && !new.abilities.is_realizable {
            return Err(Rejected::Unrealizable);
        }
        let (known, found) = versions.caveats(old, new);
        tally.compare(known, found)?;
        if let Some(loss) = versions.loss(old, new) {
            return Err(Rejected::Disables(loss));
        }
        let names = new.abilities.idle.iter().map(|&id| versions.new.element(id).name.clone());
        Ok(Passed { deletes: names.collect() })
    }

    fn play(
        &self,
        problem: Problem,
        after: &Draft,
        edit: &[Replacement],
        tally: &mut Tally,
    ) -> Result<(), Rejected> {
        let old = self.before().played(self).ok_or(Rejected::Undecided)?;
        if old.is_empty() {
            return Ok(());
        }
        let new = after.played(self).ok_or(Rejected::Undecided)?;
        let passes = |file: &str| new.iter().any(|it| it.file == file && it.passed);
        // To change a scenario that goes on failing would only write the fault into it.
        let must_pass = |it: &Played| it.passed || edit.iter().any(|part| part.file == it.file);
        if let Some(broken) = old.iter().find(|it| must_pass(it) && !passes(&it.file)) {
            return Err(Rejected::Fails(broken.file.clone()));
        }
        tally.is_gone |=
            matches!(problem, Problem::FailedScenarios) && old.iter().all(|it| passes(&it.file));
        let warnings = |all: &[Played]| {
            Vec::from_iter(all.iter().flat_map(|it| &it.warnings).map(|it| it.message.clone()))
        };
        tally.compare(warnings(old), warnings(new))
    }
}

/// One error hides others, so of those that the copy has, only the ones at the edit are its doing.
fn mends(
    error: &Remark,
    before: &Draft,
    after: &Draft,
    edit: &[Replacement],
) -> Result<(), Rejected> {
    let is_same = |old: &Remark, new: &Remark| {
        let start = old.places.first().map(|(file, at)| (file, moved(edit, file, at.start)));
        old.message == new.message && start == new.places.first().map(|(file, at)| (file, at.start))
    };
    if after.errors.iter().any(|it| is_same(error, it)) {
        return Err(Rejected::Remains);
    }
    let is_new =
        |it: &&Remark| !before.errors.iter().chain(&before.warnings).any(|old| is_same(old, it));
    let is_caused = |it: &&Remark| {
        let line = it.places.first().zip(it.breaks_line.as_ref());
        it.is_a_duplicate
            || it.places.iter().any(|(file, at)| touches(edit, file, at))
            || line.is_some_and(|((file, _), line)| touches(edit, file, line))
    };
    match after.errors.iter().chain(&after.warnings).filter(is_new).find(is_caused) {
        Some(caused) => Err(Rejected::Brings(caused.message.clone())),
        None => Ok(()),
    }
}

/// A message without its numbers, since an edit moves lines and times.
fn kind(message: &str) -> String {
    message.replace(|c: char| c.is_ascii_digit() || c == '.', "")
}

/// Compares what is said before and after, stage by stage.
struct Tally {
    /// The kind of the diagnostic that is to go.
    problem: Option<String>,
    is_gone: bool,
}

impl Tally {
    fn compare(&mut self, before: Vec<String>, after: Vec<String>) -> Result<(), Rejected> {
        let mut gone = Vec::from_iter(before.iter().map(|it| kind(it)));
        for message in after {
            let known = gone.iter().position(|it| *it == kind(&message));
            gone.swap_remove(known.ok_or(Rejected::Brings(message))?);
        }
        self.is_gone |= self.problem.as_ref().is_some_and(|it| gone.contains(it));
        Ok(())
    }
}

/// A specification before and after an edit.
struct Versions<'a> {
    old: &'a Spec,
    new: &'a Spec,
    edit: &'a [Replacement],
}

impl Versions<'_> {
    fn is_edited(&self, id: ElementId) -> bool {
        let span = self.new.element(id).span;
        touches(self.edit, &self.new.sources.file(span.file).name, &(span.start..span.end))
    }

    /// The guarantees that the edit wrote, or wrote in.
    fn edited(&self) -> Vec<ElementId> {
        let is_a_rule =
            |id| self.new.element(id).kind == ElementKind::Guarantee && self.new.task(id).is_none();
        self.new.element_ids().filter(|&id| is_a_rule(id) && self.is_edited(id)).collect()
    }

    /// The warnings that solving gives, before and after.
    fn caveats(&self, old: &Solved, new: &Solved) -> (Vec<String>, Vec<String>) {
        // Without a controller it was not known which tasks run. One that nothing could start is no news.
        let is_news = |finding: &&Finding| match finding {
            Finding::Unrun(it) if !old.abilities.is_realizable => {
                let is_edited = it.by.iter().any(|&id| self.is_edited(id));
                !self.new.tasks[it.task].is_sequence
                    && (it.statement.is_some() || it.is_possible || is_edited)
            }
            _ => true,
        };
        // Nor was more than one way looked for to block an assumption.
        let blocks = |it: &Finding| matches!(it, Finding::Blocking(_));
        let could_block =
            !old.abilities.is_realizable && old.abilities.findings.found.iter().any(blocks);
        let found = new.abilities.findings.found.iter().filter(is_news);
        let found =
            found.filter(|it| !(could_block && blocks(it))).filter_map(|it| it.warning(self.new));
        let known = old.abilities.findings.found.iter().filter_map(|it| it.warning(self.old));
        let messages = |all: Vec<Diagnostic>, solved: &Solved| {
            Vec::from_iter(all.iter().chain(&solved.unkept).map(|it| it.message.clone()))
        };
        (messages(known.collect(), old), messages(found.collect(), new))
    }

    /// Something that the robot could do, and now cannot.
    fn loss(&self, old: &Solved, new: &Solved) -> Option<String> {
        let named = |spec: &Spec, &(id, value): &(_, i64)| {
            let variable = spec.variable(id);
            (variable.name.clone(), variable.domain.show(value))
        };
        let kept = BTreeSet::from_iter(new.abilities.values.iter().map(|it| named(self.new, it)));
        // Before a cure, all runs counted. Any controller must keep out of some places on a map.
        let is_asked = |&&(id, _): &&(_, i64)| {
            let is_a_number = matches!(self.old.variable(id).domain, Domain::Int { .. });
            old.abilities.is_realizable == new.abilities.is_realizable || !is_a_number
        };
        let mut values = old.abilities.values.iter().filter(is_asked).map(|it| named(self.old, it));
        let exists = |name: &str, value: &str| {
            self.new.variables.iter().any(|it| it.name == name && it.domain.parse(value).is_some())
        };
        if let Some((name, value)) = values.find(|it| !kept.contains(it) && exists(&it.0, &it.1)) {
            return Some(format!("`{name}` is never {value}"));
        }

        let place = |spec: &Spec, id, edit: &[Replacement]| {
            let element = spec.element(id);
            let file = spec.sources.file(element.span.file).name.clone();
            let instance = element.name.split_once('{').map(|it| it.1.to_owned());
            (moved(edit, &file, element.span.start), file, instance)
        };
        let applied = old.abilities.applying.iter().map(|&id| place(self.old, id, self.edit));
        let applied = BTreeSet::from_iter(applied);
        let is_lost = |&id: &ElementId| {
            self.new.element(id).kind == ElementKind::Guarantee
                && !new.abilities.applying.contains(&id)
                && !self.is_edited(id)
                && applied.contains(&place(self.new, id, &[]))
        };
        let rule = self.new.element_ids().find(is_lost)?;
        Some(format!("`{}` never applies", self.new.element(rule).name))
    }
}
