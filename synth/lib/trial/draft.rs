//! One version of a project's files, and what synth would say of it. Each stage is worked out when it is asked for.

use std::ops::Range;
use std::sync::OnceLock;

use synth_engine::explain::{Abilities, CoreOptions, Explainer};
use synth_spec::{Diagnostic, ElementId, Sources};

use super::{Overlay, Played, Trial};
use crate::{Error, Project, Unverified};

/// A diagnostic, apart from its sources.
pub(super) struct Remark {
    pub(super) message: String,
    /// The file and the bytes of each label.
    pub(super) places: Vec<(String, Range<usize>)>,
    /// The line of the first, if it is a syntax error.
    pub(super) breaks_line: Option<Range<usize>>,
    pub(super) is_a_duplicate: bool,
}

impl Remark {
    pub(super) fn new(diagnostic: &Diagnostic, sources: &Sources) -> Self {
        let spans = || diagnostic.labels.iter().map(|label| label.span);
        let places = spans().map(|it| (sources.file(it.file).name.clone(), it.start..it.end));
        let first = spans().next().filter(|_| diagnostic.message.starts_with("expected"));
        let mut texts = diagnostic.labels.iter().map(|it| &it.message).chain([&diagnostic.message]);
        Self {
            message: diagnostic.message.clone(),
            places: places.collect(),
            breaks_line: first.map(|it| it.start - sources.before(it).len()..it.end),
            is_a_duplicate: texts.any(|text| text.starts_with("duplicate key")),
        }
    }
}

fn remarks(diagnostics: &[Diagnostic], sources: &Sources) -> Vec<Remark> {
    diagnostics.iter().map(|it| Remark::new(it, sources)).collect()
}

pub(super) struct Solved {
    pub(super) abilities: Abilities,
    /// What the wiring cannot keep.
    pub(super) unkept: Vec<Diagnostic>,
}

pub(super) struct Draft {
    /// If the specification can be read.
    pub(super) project: Option<Project>,
    /// What keeps a file from being read.
    pub(super) errors: Vec<Remark>,
    /// What is suspect without solving.
    pub(super) warnings: Vec<Remark>,
    solved: OnceLock<Option<Solved>>,
    controller: OnceLock<Result<Unverified, Error>>,
    played: OnceLock<Option<Vec<Played>>>,
}

impl Draft {
    pub(super) fn read(trial: &Trial, files: Overlay) -> Self {
        let (mut errors, mut warnings) = (Vec::new(), Vec::new());
        let mut refuse = |error: &Error| errors = remarks(error.diagnostics(), error.sources());
        let project = Project::read_untried(trial.path.clone(), &trial.options, files);
        let project = project.inspect_err(&mut refuse).ok();
        if let Some(project) = &project {
            let (spec, sources) = (&project.spec, &project.spec.sources);
            warnings = remarks(&project.warnings, sources);
            match project.robot_untried() {
                Ok(Some(robot)) => {
                    let found = robot.shortfalls(spec, synth_wiring::Target::Pybricks);
                    warnings.extend(remarks(
                        &[found, robot.unmeetable_deadlines(spec)].concat(),
                        sources,
                    ));
                    let mistakes = trial.simulator.and_then(|it| it.mistakes(project));
                    errors.extend(mistakes.iter().flat_map(|it| remarks(&it.0, &it.1)));
                }
                Ok(None) => {}
                Err(error) => refuse(&error),
            }
        }
        let (solved, controller, played) = Default::default();
        Self { project, errors, warnings, solved, controller, played }
    }

    /// `None` if that takes too long. `edited` are the guarantees that were changed.
    pub(super) fn solved(
        &self,
        trial: &Trial,
        edited: &[ElementId],
        is_a_cure: bool,
    ) -> Option<&Solved> {
        let solve = || {
            let (project, allowance) = (self.project.as_ref()?, trial.allowance);
            let abilities = |it: &mut Explainer| it.abilities(edited, is_a_cure, allowance);
            let found =
                Explainer::run(&project.spec, CoreOptions::default(), trial.budget, abilities);
            let abilities = found.ok()??;
            let is_needless = is_a_cure && !abilities.is_realizable;
            let unkept =
                if is_needless { Vec::new() } else { project.wiring_caveats(trial.budget) };
            Some(Solved { abilities, unkept })
        };
        self.solved.get_or_init(solve).as_ref()
    }

    /// How each scenario goes; none, if they cannot be played. `None` if that is not known.
    pub(super) fn played(&self, trial: &Trial) -> Option<&[Played]> {
        let play = || {
            let (Some(project), Some(simulator), []) =
                (&self.project, trial.simulator, &*self.errors)
            else {
                return Some(Vec::new());
            };
            if !simulator.has_scenarios(project) {
                return Some(Vec::new());
            }
            match self.controller(trial, project) {
                Ok(unverified) => simulator.play(project, unverified.controller()),
                Err(error) => (*error.kind() == crate::ErrorKind::Unrealizable).then(Vec::new),
            }
        };
        self.played.get_or_init(play).as_deref()
    }

    /// Most changes to `robot.toml` leave the controller as it was.
    fn controller(&self, trial: &Trial, project: &Project) -> &Result<Unverified, Error> {
        self.controller.get_or_init(|| {
            let old = trial.before.get().and_then(|it| it.controller.get()?.as_ref().ok());
            let old = old.filter(|old| project.is_up_to_date(old).is_ok_and(|it| it));
            old.map_or_else(|| project.extract(trial.budget), |old| Ok(old.clone()))
        })
    }
}
