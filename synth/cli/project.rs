//! The `PATH` argument, the options for reading it, and the trial of advice about it.

pub(crate) mod scenarios;

use std::path::PathBuf;
use std::sync::Arc;

use scenarios::Scenarios;
pub(crate) use synth::has_specification_name;
use synth::trial::Trial;
use synth::{Diagnostic, ReadOptions, Sources};

use crate::diagnostics;
use crate::limits::LimitArgs;
use crate::outcome::Failure;

#[derive(clap::Args, Clone, Debug)]
pub(crate) struct SpecArgs {
    /// A robot folder, or a .spectra, .slugsin or .structuredslugs file
    pub(crate) path: PathBuf,

    /// The capacity of the energy store that `weight` declarations fill and drain
    #[arg(
        long,
        value_name = "N",
        default_value_t = ReadOptions::default().energy_bound,
        value_parser = clap::value_parser!(u32).range(..=i64::from(i32::MAX))
    )]
    pub(crate) energy_bound: u32,

    /// The controller must win from every first state that the initial constraints allow, as in slugs'
    /// robotics semantics
    #[arg(long, alias = "sysInitRoboticsSemantics")]
    any_start: bool,
}

/// Trying an edit takes several times as long as a verdict. So on a specification without a robot, commands try
/// the edits for its warnings only if it has no more constraints than this. The language server tries them all.
const FEW_CONSTRAINTS: usize = 12;

/// The library's project. It is shared, so that [`LimitArgs::within`] can work on it in another thread.
#[derive(Clone)]
pub(crate) struct Project(Arc<synth::Project>, LimitArgs);

impl std::ops::Deref for Project {
    type Target = synth::Project;

    fn deref(&self) -> &synth::Project {
        &self.0
    }
}

impl Project {
    /// Shows the specification's warnings.
    pub(crate) fn open(args: &SpecArgs, limits: &LimitArgs) -> Result<Self, Failure> {
        if cfg!(windows) && args.path.to_string_lossy().contains('"') {
            // PowerShell completes a folder's name so, and Windows takes the closing quote for a part of it.
            return Err(Failure::input(format!("`{}` is not a path", args.path.display()))
                .with_help("leave out the last `\\` of a folder's name that stands in quotes"));
        }
        let (path, mut options) = (args.path.clone(), ReadOptions::default());
        options.energy_bound = args.energy_bound;
        options.any_start = args.any_start;
        let read = move || synth::Project::read_with(path, &options);
        let project = limits.within("reading the specification", read)?;
        let mut project = project.map_err(crate::limits::of_reading)?;
        let mut warnings = project.warnings.clone();
        let is_alone = !project.spec_path.with_file_name("robot.toml").exists();
        if is_alone && project.spec.constraints.len() > FEW_CONSTRAINTS {
            warnings.iter_mut().for_each(|warning| warning.proposals = Box::default());
        }
        let scenarios = Scenarios { deadline: limits.deadline(), ..Scenarios::default() };
        with_trial(&project, limits, &scenarios, |trial| {
            trial.settle(&mut warnings, &project.spec.sources)
        });
        project.warnings = warnings;
        diagnostics::show(&project.warnings, &project.spec.sources);
        Ok(Self(Arc::new(project), limits.clone()))
    }

    /// Runs `work` with a trial that plays these scenarios.
    pub(crate) fn with_trial<T>(&self, scenarios: &Scenarios, work: impl FnOnce(&Trial) -> T) -> T {
        with_trial(self, &self.1, scenarios, work)
    }

    /// The diagnostics, with their advice tried.
    pub(crate) fn tried(
        &self,
        mut diagnostics: Vec<Diagnostic>,
        sources: &Sources,
    ) -> Vec<Diagnostic> {
        let scenarios = Scenarios { deadline: self.1.deadline(), ..Scenarios::default() };
        self.with_trial(&scenarios, |trial| trial.settle(&mut diagnostics, sources));
        diagnostics
    }

    /// Shows warnings about the specification, with their advice tried.
    pub(crate) fn warn(&self, warnings: Vec<Diagnostic>) {
        diagnostics::show(&self.tried(warnings, &self.spec.sources), &self.spec.sources);
    }

    /// Where `build` writes unless told otherwise.
    pub(crate) fn default_out(&self) -> PathBuf {
        self.spec_path.with_file_name("build")
    }
}

fn with_trial<T>(
    project: &synth::Project,
    limits: &LimitArgs,
    scenarios: &Scenarios,
    work: impl FnOnce(&Trial) -> T,
) -> T {
    let mut budget = limits.run(Clone::clone);
    // `work` may print, which a progress line would garble.
    budget.observer = None;
    let mut trial = project.trial(&budget);
    trial.simulator = Some(scenarios);
    work(&trial)
}
