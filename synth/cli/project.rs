//! The `PATH` argument, and the options for reading it.

use std::path::PathBuf;
use std::sync::Arc;

use synth::ReadOptions;
pub(crate) use synth::has_specification_name;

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

/// The library's project. It is shared, so that [`LimitArgs::within`] can work on it in another thread.
#[derive(Clone)]
pub(crate) struct Project(Arc<synth::Project>);

impl std::ops::Deref for Project {
    type Target = synth::Project;

    fn deref(&self) -> &synth::Project {
        &self.0
    }
}

impl Project {
    /// Shows the specification's warnings.
    pub(crate) fn open(args: &SpecArgs, limits: &LimitArgs) -> Result<Self, Failure> {
        let (path, mut options) = (args.path.clone(), ReadOptions::default());
        options.energy_bound = args.energy_bound;
        options.any_start = args.any_start;
        let read = move || synth::Project::read_with(path, &options);
        let project = limits.within("reading the specification", read)?;
        let project = project.map_err(crate::limits::of_reading)?;
        diagnostics::show(&project.warnings, &project.spec.sources);
        Ok(Self(Arc::new(project)))
    }

    /// Where `build` writes unless told otherwise.
    pub(crate) fn default_out(&self) -> PathBuf {
        self.spec_path.with_file_name("build")
    }
}
