//! The way in: from a path to a [`Spec`], or to what is wrong with it.

use std::io;
use std::path::{Path, PathBuf};

use crate::problems::Problems;
use crate::{Diagnostic, Files, Sources, Span, Spec, files, formats, limits, slugs, spectra};

/// The endings of the names of specification files.
pub const EXTENSIONS: [&str; 3] = ["spectra", "slugsin", "structuredslugs"];

/// The import that brings the facts which follow from `robot.toml`, and their name among the sources.
pub const WIRING: &str = "synth:wiring";

/// What a specification's meaning depends on, besides its files.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The capacity of the store that `weight` declarations fill and drain.
    pub energy_bound: u32,
    /// Further assumptions, as Spectra text: the facts for [`WIRING`]. A file that imports those cannot
    /// be read without them. The crate `synth-facts` writes this text.
    pub wiring: Option<String>,
    /// The robotics meaning of initial conditions: the system must win from every first state that they
    /// allow, and does not get to choose its first outputs.
    pub any_start: bool,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self { energy_bound: 20, wiring: None, any_start: false }
    }
}

/// A specification that has been read without errors.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The result.
    pub spec: Spec,
    /// They point into the specification's sources.
    pub warnings: Vec<Diagnostic>,
}

/// Why a specification cannot be read. It prints as its rendered diagnostics.
#[derive(Clone, thiserror::Error)]
#[error("{self:?}")]
#[non_exhaustive]
pub struct ReadError {
    /// Each mistake, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// The files that they point into.
    pub sources: Sources,
}

const NO_VARIABLE: &str = "the specification declares no variable";
pub(crate) const NO_WIRING: &str = "the wiring's facts were not given to the reader";

impl ReadError {
    /// An error whose diagnostics point into `sources`.
    pub fn new(diagnostics: Vec<Diagnostic>, sources: Sources) -> Self {
        Self { diagnostics, sources }
    }

    /// Whether the file imports [`WIRING`], and so must be read again with [`ReadOptions::wiring`].
    pub fn lacks_wiring(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.message == NO_WIRING)
    }

    /// Whether the only fault is one that a file meant for importing has too: it has no variable.
    pub fn is_library(&self) -> bool {
        matches!(&self.diagnostics[..], [only] if only.message == NO_VARIABLE)
    }
}

impl std::fmt::Debug for ReadError {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.diagnostics
            .iter()
            .try_for_each(|d| writeln!(out, "{}", d.render(&self.sources, false)))
    }
}

/// A name in the text, and what it stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reference {
    /// Where the name is written.
    pub span: Span,
    /// Where it is declared.
    pub declaration: Span,
    /// The kind, name and type, on one line.
    pub description: String,
    /// For a reading or an action in place, which is its own declaration: its device in `robot.toml`.
    pub device: Option<String>,
}

/// What a reader is given, and what it leaves besides its result.
pub(crate) struct Session<'a> {
    pub(crate) path: &'a Path,
    pub(crate) files: &'a dyn Files,
    pub(crate) options: &'a ReadOptions,
    pub(crate) sources: Sources,
    pub(crate) problems: Problems,
    /// Present if an editor wants them.
    pub(crate) references: Option<Vec<Reference>>,
}

/// Reads a Spectra or slugs file, with all that it imports. The file is the first of the sources.
pub fn read(path: &Path, files: &dyn Files, options: &ReadOptions) -> Result<Reading, ReadError> {
    read_with(path, files, options, None).0
}

/// As [`read`], and also tells what each name stands for, as far as that is known despite any errors.
pub fn read_with_references(
    path: &Path,
    files: &dyn Files,
    options: &ReadOptions,
) -> (Result<Reading, ReadError>, Vec<Reference>) {
    read_with(path, files, options, Some(Vec::new()))
}

/// The files that a file imports directly, whether or not they exist.
pub fn imports(path: &Path, files: &dyn Files) -> Vec<PathBuf> {
    let text = files.read(path).map(|bytes| crate::decode(&bytes)).unwrap_or_default();
    spectra::imported_paths(path, &text)
}

/// Reads text that imports no file, and drops the warnings.
impl std::str::FromStr for Spec {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        const PATH: &str = "spec.spectra";
        struct Only<'a>(&'a str);
        impl Files for Only<'_> {
            fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
                let found = (path == Path::new(PATH)).then(|| self.0.into());
                found.ok_or_else(|| io::ErrorKind::NotFound.into())
            }
        }
        Ok(read(Path::new(PATH), &Only(text), &ReadOptions::default())?.spec)
    }
}

fn read_with(
    path: &Path,
    files: &dyn Files,
    options: &ReadOptions,
    references: Option<Vec<Reference>>,
) -> (Result<Reading, ReadError>, Vec<Reference>) {
    let (sources, problems) = Default::default();
    let session = Session { path, files, options, sources, problems, references };
    limits::on_a_deep_stack(|| session.run()).unwrap_or_else(|error| {
        let diagnostics = vec![files::cannot_read(path, &error)];
        (Err(ReadError { diagnostics, sources: Sources::default() }), Vec::new())
    })
}

impl Session<'_> {
    fn run(mut self) -> (Result<Reading, ReadError>, Vec<Reference>) {
        let spec = self.spec().filter(|_| !self.problems.has_errors());
        let Self { sources, problems, references, .. } = self;
        let diagnostics = problems.into_diagnostics();
        let result = match spec {
            Some(spec) => Ok(Reading { spec: Spec { sources, ..spec }, warnings: diagnostics }),
            None => Err(ReadError { diagnostics, sources }),
        };
        (result, references.unwrap_or_default())
    }

    fn spec(&mut self) -> Option<Spec> {
        let file = (self.files.read(self.path))
            .map_err(|error| files::cannot_read(self.path, &error))
            .and_then(|bytes| files::admit(&mut self.sources, self.path, &bytes))
            .map_err(|error| self.problems.report(error))
            .ok()?;
        let is_slugs = slugs::recognizes(self.path, &self.sources.file(file).text);
        let mut draft = match is_slugs {
            true => slugs::read(self, file),
            false => spectra::read(self, file),
        };
        if self.problems.has_errors() {
            if let Some(error) = formats::foreign(&self.sources.file(file).text, file, is_slugs) {
                self.problems = Problems::default();
                self.problems.report(error);
            }
            return None;
        }
        if !draft.has_variables() {
            let error = Diagnostic::error(NO_VARIABLE)
                .at(Span { file, start: 0, end: 0 }, "")
                .with_help("there is nothing to control without an input or an output");
            self.problems.report(error);
            return None;
        }
        if self.options.any_start
            && let Some(warning) = draft.start_anywhere()
        {
            self.problems.report(warning);
        }
        let stem = self.path.file_stem().unwrap_or_default().to_string_lossy();
        Some(draft.finish(&stem, &self.sources))
    }
}
