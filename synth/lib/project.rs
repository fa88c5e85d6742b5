//! Reading: a specification, and the `robot.toml` beside it.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use synth_bdd::Budget;
use synth_spec::{Diagnostic, Files, ReadOptions, Spec};
use synth_wiring::Robot;

use crate::trial::{Overlay, Trial};
use crate::{Error, find};

/// A specification, and the files that lie beside it.
#[derive(Debug)]
pub struct Project {
    /// The specification, with every import and abbreviation expanded.
    pub spec: Spec,
    /// The file that it was read from.
    pub spec_path: PathBuf,
    /// What is suspect in its text. These point into the specification's sources.
    pub warnings: Vec<Diagnostic>,
    pub(crate) options: ReadOptions,
    files: Overlay,
    robot: OnceLock<Result<Option<Robot>, Error>>,
    /// Whether a controller can win by making an assumption fail, as caveats.
    pub(crate) blocking: OnceLock<Vec<Diagnostic>>,
    /// Which tasks and statements never run, likewise.
    pub(crate) unrun: OnceLock<Vec<Diagnostic>>,
}

impl Project {
    /// Reads a Spectra or slugs file, or the one in a robot's folder.
    ///
    /// ```
    /// let project = synth::Project::read("robots/elevator")?;
    /// assert_eq!(project.spec.name, "Elevator");
    /// assert!(project.warnings.is_empty());
    /// # Ok::<(), synth::Error>(())
    /// ```
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read_with(path, &ReadOptions::default())
    }

    /// As [`Project::read`], with options that change what the text means.
    pub fn read_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        let spec_path = find::specification_at(path.as_ref())?;
        Self::read_untried(spec_path.clone(), options, Overlay::default()).map_err(|error| {
            error.settled(&Trial::new(&spec_path, options, Overlay::default(), &Budget::default()))
        })
    }

    /// The advice in its error has not been tried.
    pub(crate) fn read_untried(
        spec_path: PathBuf,
        options: &ReadOptions,
        files: Overlay,
    ) -> Result<Self, Error> {
        let reading = synth_facts::read(&spec_path, &files, options)
            .map_err(|error| Error::located(error.diagnostics, error.sources))?;
        let (spec, warnings) = (reading.spec, reading.warnings);
        Ok(Self {
            spec,
            spec_path,
            warnings,
            options: options.clone(),
            files,
            robot: OnceLock::new(),
            blocking: OnceLock::new(),
            unrun: OnceLock::new(),
        })
    }

    /// The folder that holds the specification.
    pub fn folder(&self) -> &Path {
        find::folder_of(&self.spec_path)
    }

    /// The `robot.toml` beside the specification, if there is one. It is read when it is first needed, so
    /// a mistake in it does not keep [`Project::check`] from answering.
    pub fn robot(&self) -> Result<Option<&Robot>, Error> {
        self.robot_or(|error| error.settled(&self.trial(&Budget::default())))
    }

    /// For a copy in a trial, whose own advice is not tried in turn.
    pub(crate) fn robot_untried(&self) -> Result<Option<&Robot>, Error> {
        self.robot_or(|error| error)
    }

    fn robot_or(&self, finish: impl FnOnce(Error) -> Error) -> Result<Option<&Robot>, Error> {
        let robot = self.robot.get_or_init(|| self.read_robot().map_err(finish));
        robot.as_ref().map(Option::as_ref).map_err(Error::clone)
    }

    /// Where its files are read from: the disk, unless it is a copy in a trial.
    #[doc(hidden)]
    pub fn files(&self) -> &Overlay {
        &self.files
    }

    /// The assumptions that follow from `robot.toml`, as Spectra text: what `import "synth:wiring"`
    /// brings, whether or not the specification has that line. `None` without a `robot.toml`.
    ///
    /// ```
    /// let facts = synth::Project::read("robots/elevator")?.facts()?.expect("it is a robot");
    /// assert!(facts.contains("The runtime makes these true"));
    /// # Ok::<(), synth::Error>(())
    /// ```
    pub fn facts(&self) -> Result<Option<String>, Error> {
        Ok(self.robot()?.map(|robot| synth_facts::text(&self.spec, robot)))
    }

    /// The caveats that come from `robot.toml`, or from its being misnamed.
    pub(crate) fn wiring_caveats(&self, budget: &Budget) -> Vec<Diagnostic> {
        match self.robot() {
            Ok(Some(robot)) => synth_facts::unkept(&self.spec, robot, budget),
            Ok(None) => Vec::from_iter(find::misnamed_robot_toml(self.folder()).map(|path| {
                Diagnostic::warning(format!("{} is not read", path.display()))
                    .with_help("the wiring must be in a file called robot.toml")
            })),
            // Whatever needs the wiring reports this as an error.
            Err(_) => Vec::new(),
        }
    }

    fn read_robot(&self) -> Result<Option<Robot>, Error> {
        let path = self.spec_path.with_file_name("robot.toml");
        if !path.exists() {
            return Ok(None);
        }
        let bytes = self.files.read(&path).map_err(|error| Error::cannot_read(&path, &error))?;
        let text = synth_spec::decode(&bytes);
        let robot = synth_wiring::read(path.display().to_string(), text, &self.spec);
        robot.map(Some).map_err(|refused| Error::located(refused.diagnostics, refused.sources))
    }
}
