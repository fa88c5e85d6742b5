//! Why a call has no result.

use std::fmt;
use std::path::Path;

use synth_bdd::Exhausted;
use synth_check::Refutation;
use synth_spec::{Diagnostic, ElementId, Sources, Spec};

use crate::trial::Trial;

/// What went wrong, as diagnostics that may point into the user's files.
///
/// `Display` and `Debug` both draw the diagnostics as a compiler would, so `?` in `main` reads well.
///
/// ```
/// let error = synth::Project::read("no-such.spectra").unwrap_err();
/// assert_eq!(*error.kind(), synth::ErrorKind::Input);
/// assert!(error.to_string().contains("cannot read no-such.spectra"));
/// ```
#[derive(Clone)]
pub struct Error {
    kind: ErrorKind,
    diagnostics: Vec<Diagnostic>,
    sources: Sources,
}

/// The kinds of [`Error`] that a caller may want to tell apart.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file is missing or has a mistake, or the controller does not fit the target.
    Input,
    /// No controller exists. [`Project::explain`](crate::Project::explain) says why.
    Unrealizable,
    /// The model checker found this run, on which the controller goes wrong.
    Refuted(Box<Refutation>),
    /// The budget ran out, and it is not known whether a controller exists.
    Exhausted(Exhausted),
    /// The specification is realizable, but the budget ran out while its controller was being made.
    ExhaustedAfterSolving(Exhausted),
    /// A file could not be written.
    Write,
}

impl Error {
    /// Which kind of error it is.
    pub fn kind(&self) -> &ErrorKind {
        &self.kind
    }

    /// At least one. They point into [`Error::sources`].
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The files that the diagnostics point into.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, diagnostics: vec![Diagnostic::error(message)], sources: Sources::default() }
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn located(diagnostics: Vec<Diagnostic>, sources: Sources) -> Self {
        Self { kind: ErrorKind::Input, diagnostics, sources }
    }

    pub(crate) fn cannot_read(path: &Path, error: &std::io::Error) -> Self {
        Self::input(format!("cannot read {}: {error}", path.display()))
    }

    pub(crate) fn existential(spec: &Spec, element: ElementId) -> Self {
        let element = spec.element(element);
        let message = format!(
            "no controller is built or verified for the existential guarantee `{}`",
            element.name
        );
        let diagnostic = Diagnostic::error(message)
            .at(element.span, "`GE` and `GEF` speak of what could happen, not of what does")
            .with_help("`synth check` decides it; to build, state it with `GF` or remove it");
        Self::located(vec![diagnostic], spec.sources.clone())
    }

    /// With its advice tried.
    #[must_use]
    pub(crate) fn settled(mut self, trial: &Trial) -> Self {
        trial.settle(&mut self.diagnostics, &self.sources);
        self
    }

    #[must_use]
    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        if let Some(last) = self.diagnostics.last_mut() {
            last.help = Some(help.into());
        }
        self
    }
}

impl From<Exhausted> for Error {
    fn from(limit: Exhausted) -> Self {
        Self::new(ErrorKind::Exhausted(limit), limit.to_string())
    }
}

impl From<synth_engine::Unfinished> for Error {
    fn from(unfinished: synth_engine::Unfinished) -> Self {
        let limit = unfinished.limit;
        if !unfinished.realizable {
            return limit.into();
        }
        let message =
            format!("the specification is realizable, but {limit} before it had a controller");
        Self::new(ErrorKind::ExhaustedAfterSolving(limit), message)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let drawn = self.diagnostics.iter().map(|it| it.render(&self.sources, false));
        out.write_str(&Vec::from_iter(drawn).join("\n\n"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Error {}
