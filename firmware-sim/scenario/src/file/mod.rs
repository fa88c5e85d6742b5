//! Reads a scenario file.

mod resolver;
mod schema;

use std::ops::Range;
use std::path::Path;

use resolver::Resolver;
use synth_spec::{Diagnostic, FileId, Help, Sources, Span, Spec};

use super::{Scenario, toml_error};
use synth_world::World;

const VERSION: i64 = 1;

/// A scenario file of the right shape, whose names have not yet been looked up.
#[derive(Debug)]
pub struct Draft {
    file: FileId,
    content: schema::File,
}

impl Draft {
    /// Reads a scenario file, and checks its version and its keys.
    pub fn read(sources: &Sources, file: FileId) -> Result<Self, Diagnostic> {
        let text = &sources.file(file).text;
        let refused = |error: toml::de::Error| {
            let (message, help) = toml_error(&error);
            error_at(file, error.span().unwrap_or_default(), message, Some(help))
        };
        match toml::from_str::<schema::Versioned>(text).map_err(refused)?.version {
            Some(version) if *version.get_ref() == VERSION => {
                Ok(Self { file, content: toml::from_str(text).map_err(refused)? })
            }
            Some(version) => {
                let message =
                    format!("this synth reads scenarios of version {VERSION}, not {version}");
                Err(error_at(file, version.span(), message, None))
            }
            None => {
                let help = format!("start the file with `version = {VERSION}`");
                Err(error_at(file, 0..0, "this scenario has no version", Some(help.into())))
            }
        }
    }

    /// The world file that it asks for, relative to its own folder.
    pub fn world(&self) -> Option<&Path> {
        self.content.world.as_ref().map(Path::new)
    }

    /// Looks up its names in a specification and a world. The error lists every mistake.
    pub fn resolve(
        &self,
        sources: &Sources,
        spec: &Spec,
        world: &World,
    ) -> Result<Scenario, Vec<Diagnostic>> {
        Resolver::new(sources, self.file, spec, world).scenario(&self.content)
    }
}

fn error_at(
    file: FileId,
    at: Range<usize>,
    message: impl Into<String>,
    help: Option<Help>,
) -> Diagnostic {
    Diagnostic::error(message).at(Span { file, start: at.start, end: at.end }, "here").or_help(help)
}
