//! The user's text, escaped so that it can never become code in any target.

use std::fmt::Write;

/// A name or a message from the user. It has no `Display`, so a template has to say how it is quoted.
#[derive(Clone, Debug)]
pub struct Text(pub(crate) String);

impl Text {
    /// Control characters become `?`, since a message is one line on a terminal.
    pub fn new(text: &str) -> Self {
        Self(text.replace(char::is_control, "?"))
    }

    /// For a comment in any target: nothing here can end one, continue a line, or declare an encoding.
    pub fn comment(&self) -> String {
        let harmless = |c: char| c.is_ascii_alphanumeric() || " _-.,[](){}@#'".contains(c);
        self.0.replace(|c| !harmless(c), "_")
    }

    pub(crate) fn c(&self) -> String {
        // Two question marks would start a trigraph.
        quote(self.0.bytes().map(char::from), |c| format!("\\{:03o}", c as u32), "?")
    }

    pub(crate) fn python(&self) -> String {
        quote(self.0.chars(), |c| format!("\\U{:08x}", c as u32), "")
    }

    pub(crate) fn rust(&self) -> String {
        quote(self.0.chars(), |c| c.escape_unicode().to_string(), "")
    }
}

fn quote(text: impl Iterator<Item = char>, escape: impl Fn(char) -> String, also: &str) -> String {
    let mut quoted = String::from('"');
    for c in text {
        if matches!(c, ' '..='~') && !matches!(c, '"' | '\\') && !also.contains(c) {
            quoted.push(c);
        } else {
            quoted += &escape(c);
        }
    }
    quoted + "\""
}

/// A Python `bytes` literal.
pub(crate) fn bytes_literal(bytes: &[u8]) -> String {
    let mut literal = String::from("b\"");
    for byte in bytes {
        let _ = write!(literal, "\\x{byte:02x}");
    }
    literal + "\""
}
