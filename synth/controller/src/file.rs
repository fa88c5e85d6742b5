//! `controller.json`.

use serde::{Deserialize, Serialize};

use crate::Controller;

const FORMAT: &str = "synth-controller";
/// Version 2 adds reports. A controller without any is still written as version 1.
const VERSION: u64 = 2;

/// Why text is not a usable `controller.json`.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FileError {
    /// The text ends early, at this line.
    #[error("it is cut short at line {0}")]
    Truncated(usize),
    /// It is some other JSON.
    #[error("it is not a controller that synth wrote")]
    Foreign,
    /// A later synth wrote it, in this version of the format.
    #[error("it has format version {0}, and this synth reads up to version {VERSION}")]
    Newer(u64),
    /// It is malformed, in the way described.
    #[error("it is damaged: {0}")]
    Damaged(String),
}

impl From<serde_json::Error> for FileError {
    fn from(error: serde_json::Error) -> Self {
        if error.is_eof() {
            Self::Truncated(error.line())
        } else {
            Self::Damaged(error.to_string())
        }
    }
}

#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u64>,
}

#[derive(Deserialize)]
struct Body {
    controller: Controller,
}

impl Controller {
    /// Reads and validates a file of any version up to the present one.
    pub fn from_json(text: &str) -> Result<Controller, FileError> {
        let header: Header = serde_json::from_str(text)?;
        match (header.format.as_deref(), header.version) {
            (Some(FORMAT), Some(1..=VERSION)) => {}
            (Some(FORMAT), Some(version)) if version > VERSION => {
                return Err(FileError::Newer(version));
            }
            _ => return Err(FileError::Foreign),
        }
        let Body { controller } = serde_json::from_str(text)?;
        controller.validate()?;
        Ok(controller)
    }

    /// The file's text, with a line for each field so that its head can be read.
    pub fn to_json(&self) -> String {
        let fields = [
            field("origin", &self.origin),
            field("variables", &self.variables),
            field("assumptions", &self.assumptions),
            field("goals", &self.goals),
            field("first", &self.first),
            field("later", &self.later),
            field("hints", &self.hints),
            field("table", &self.table),
        ];
        let fields = fields.join(",\n");
        let version = if self.reports().is_empty() { 1 } else { VERSION };
        format!(
            "{{\"format\": \"{FORMAT}\", \"version\": {version}, \"controller\": {{\n{fields}\n}}}}\n"
        )
    }
}

fn field(name: &str, value: &impl Serialize) -> String {
    let json = serde_json::to_string(value).expect("a controller has no map, so it is always JSON");
    format!("  \"{name}\": {json}")
}
