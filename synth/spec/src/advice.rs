//! Advice: a sentence, and the changes to the user's files that it stands for.
//!
//! Whoever finds a problem only proposes. The `synth` library tries each proposal on a copy of the files, and
//! the first that passes becomes the help and the fix of its diagnostic.

use std::ops::Range;

use crate::{Sources, Span};

/// A proposal that has not been tried. It is never shown as it is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Advice {
    /// What to say, if it passes. It is empty if the diagnostic says that already.
    pub sentence: String,
    /// What to do. They are made together.
    pub changes: Vec<Change>,
}

impl Advice {
    /// The advice to make these changes.
    pub fn new(sentence: impl Into<String>, changes: impl IntoIterator<Item = Change>) -> Self {
        Self { sentence: sentence.into(), changes: Vec::from_iter(changes) }
    }

    /// The edit for what a diagnostic says already: to put `text` in place of `span`.
    pub(crate) fn as_said(span: Span, text: &str) -> Self {
        Self::new("", [Change::Replace(span, text.to_owned())])
    }

    /// `did you mean …?`, for a word in the first label of the diagnostic.
    pub fn did_you_mean(written: &str, meant: &str) -> Self {
        let change = Change::Respell { written: written.to_owned(), meant: meant.to_owned() };
        Self::new(format!("did you mean `{meant}`?"), [change])
    }
}

/// The keys that lead to an entry of `robot.toml`, such as `inputs`, `edge` and `above`.
pub type Keys = Vec<String>;

/// One change, in the terms of whoever proposes it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// Puts a text in place of a span of the diagnostic's sources.
    Replace(Span, String),
    /// Deletes such a span, and its line if nothing else is on it.
    Delete(Span),
    /// Replaces a word in the diagnostic's first label.
    Respell {
        /// What stands there.
        written: String,
        /// What should.
        meant: String,
    },
    /// Lets the specification import this.
    Import(String),
    /// Adds a table with one entry to a list at the top of a TOML file, as `[[expect]]` does.
    Add {
        /// Its path.
        file: String,
        /// The key of the list.
        list: String,
        /// The entry, as TOML.
        entry: String,
    },
    /// Gives an entry of `robot.toml` a value, as TOML. The entry is added if need be.
    Set(Keys, String),
    /// Gives an entry of `robot.toml` another key.
    Rename(Keys, String),
    /// Gives two entries of `robot.toml` each other's values.
    Swap(Keys, Keys),
    /// Changes each `key = old` within an entry of `robot.toml`. A negative number keeps its sign.
    Adjust {
        /// The entry.
        within: Keys,
        /// The number's own key.
        key: String,
        /// Its magnitude.
        old: i64,
        /// The new one.
        new: i64,
    },
}

/// A text in place of a part of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Replacement {
    /// The path, as messages show it.
    pub file: String,
    /// In bytes of the [decoded](crate::decode) file.
    pub range: Range<usize>,
    /// The line and the column at which that starts. Both count from 1, and columns count characters.
    pub start: (usize, usize),
    /// Those just past its end.
    pub end: (usize, usize),
    /// The new text. Its lines end in `\n`.
    pub text: String,
}

impl Replacement {
    /// Replaces `range` of a file whose decoded text is `whole`.
    pub fn new(file: &str, whole: &str, range: Range<usize>, text: impl Into<String>) -> Self {
        let place = |offset| {
            let before = &whole[..whole.floor_char_boundary(offset)];
            let line = before.rsplit('\n').next().unwrap_or_default();
            (before.matches('\n').count() + 1, line.chars().count() + 1)
        };
        let (start, end) = (place(range.start), place(range.end));
        Self { file: file.to_owned(), range, start, end, text: text.into() }
    }

    /// Replaces a span of `sources`.
    pub fn at(sources: &Sources, span: Span, text: impl Into<String>) -> Self {
        let file = sources.file(span.file);
        Self::new(&file.name, &file.text, span.start..span.end, text)
    }
}

/// What a reader has to say of a mistake: advice, and a fixed text for when there is none that passes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Help {
    pub(crate) text: Option<String>,
    pub(crate) advice: Option<Advice>,
}

impl Help {
    /// Gives it a fixed text, unless it has one.
    #[must_use]
    pub fn otherwise(self, text: impl Into<String>) -> Self {
        Self { text: self.text.or_else(|| Some(text.into())), ..self }
    }

    /// Whether there is nothing to say.
    pub fn is_empty(&self) -> bool {
        self.text.is_none() && self.advice.is_none()
    }
}

impl From<Advice> for Help {
    fn from(advice: Advice) -> Self {
        Self { text: None, advice: Some(advice) }
    }
}

impl From<String> for Help {
    fn from(text: String) -> Self {
        Self { text: Some(text), advice: None }
    }
}

impl From<&str> for Help {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl<T: Into<Help>> From<Option<T>> for Help {
    fn from(help: Option<T>) -> Self {
        help.map(Into::into).unwrap_or_default()
    }
}
