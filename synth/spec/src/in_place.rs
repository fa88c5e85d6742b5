//! The readings, actions and times that a specification names in place, in the words of `robot.toml`.
//!
//! The reader makes a variable for each, and knows no robot. The wiring binds those variables as if
//! `robot.toml` had these entries.

use crate::{Span, VarId};

/// A variable that the user did not declare, and what it stands for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Binding {
    /// An input or an output, but for [`Wire::Motion`].
    pub variable: VarId,
    /// What it is connected to.
    pub wire: Wire,
}

/// What a [`Binding`] connects its variable to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Wire {
    /// An input, with its entry under `[inputs]`.
    Reading(Entry),
    /// An input that holds once the output `since` has kept its value for so long.
    Timer {
        /// The output.
        since: VarId,
        /// How long.
        ms: i64,
    },
    /// An input that holds once the output `since` has kept its value for as long as the sound lasts that
    /// it makes at `value`.
    Sound {
        /// The output.
        since: VarId,
        /// One of its values.
        value: i64,
    },
    /// An output. Its first value is the safe one.
    Actions {
        /// The motor that all of them command, or `base`.
        mover: Option<Setting>,
        /// The actions of each value.
        values: Vec<Vec<Entry>>,
    },
    /// Whether a task moves any motor. That says nothing of a motor which a declared output commands.
    Motion,
}

/// An inline table of `robot.toml`, such as `{ straight = 500, speed = 200 }`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// The text that it stands for. All its settings lie in the same file.
    pub span: Span,
    /// Its keys and values.
    pub settings: Vec<Setting>,
}

/// One key of an [`Entry`], with its value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Setting {
    /// The key.
    pub key: String,
    /// Where the key is written, or else the value.
    pub key_span: Span,
    /// The value.
    pub value: Literal,
    /// Where the value is written.
    pub span: Span,
}

/// The value of a [`Setting`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Literal {
    /// A number or a Boolean, as TOML writes it.
    Plain(String),
    /// A text.
    Text(String),
    /// A list.
    List(Vec<Literal>),
}

impl Setting {
    pub(crate) fn new(key: &str, value: Literal, span: Span) -> Self {
        Self { key: key.to_owned(), key_span: span, value, span }
    }

    pub(crate) fn text(key: &str, text: &str, span: Span) -> Self {
        Self::new(key, Literal::Text(text.to_owned()), span)
    }
}

impl Literal {
    /// The value as part of a name. Traces and generated code hold such names, so it has no blank, quote
    /// or other mark that means something there.
    pub(crate) fn label(&self) -> String {
        const LONGEST: usize = 24;
        match self {
            Self::Plain(text) | Self::Text(text) => {
                let is_fit = |c: char| c.is_ascii_alphanumeric() || "-./".contains(c);
                text.chars().take(LONGEST).map(|c| if is_fit(c) { c } else { '_' }).collect()
            }
            Self::List(items) => {
                let first = items.iter().take(3).map(Self::label);
                Vec::from_iter(first).join("_")
            }
        }
    }
}
