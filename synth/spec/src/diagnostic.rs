//! What is wrong with a user's file, as data. The command line and the language server draw it.

use crate::{Advice, Help, Replacement, Span};

/// Whether a diagnostic stops the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The file cannot be used.
    Error,
    /// The file can be used, but may not mean what its author thinks.
    Warning,
}

/// A marked piece of source, and what to say about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    /// What is marked.
    pub span: Span,
    /// What to say beside it. It may be empty.
    pub message: String,
}

/// An error or a warning, with its places in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it is an error.
    pub severity: Severity,
    /// What is wrong, in one line.
    pub message: String,
    /// The first label is the place at fault.
    pub labels: Vec<Label>,
    /// How to mend it.
    pub help: Option<String>,
    /// Advice that is yet to be tried, the likeliest first. The first that passes takes the place of the help.
    pub proposals: Box<[Advice]>,
    /// The edit that the help describes, if it has been tried.
    pub fix: Option<Vec<Replacement>>,
}

impl Diagnostic {
    /// An error with no place yet.
    pub fn error(message: impl Into<String>) -> Self {
        let (labels, help, proposals, fix) = Default::default();
        Self { severity: Severity::Error, message: message.into(), labels, help, proposals, fix }
    }

    /// A warning with no place yet.
    pub fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    /// Marks a place. The first that is marked is the one at fault.
    #[must_use]
    pub fn at(mut self, span: Span, message: impl Into<String>) -> Self {
        self.labels.push(Label { span, message: message.into() });
        self
    }

    /// Sets the help.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Adds advice, to be tried after any that it has.
    #[must_use]
    pub fn proposing(mut self, advice: impl IntoIterator<Item = Advice>) -> Self {
        self.proposals = self.proposals.into_iter().chain(advice).collect();
        self
    }

    /// Adds the advice of `help`, and its text unless there is one already.
    #[must_use]
    pub fn or_help(self, help: impl Into<Help>) -> Self {
        let Help { text, advice } = help.into();
        Self { help: self.help.or(text), ..self }.proposing(advice)
    }
}
