//! Reads `world.toml`.

mod colors;
mod machines;
mod mat;
mod reader;
mod room;
mod schema;
mod sensors;
#[cfg(test)]
mod tests;
mod things;
mod vehicles;

use std::path::Path;

use reader::Reader;
use schema::{File, Versioned};
use synth_spec::{Diagnostic, FileId, SourceFile};

use super::body::Body;
use super::sensor::Sensor;

const VERSION: i64 = 1;

pub(super) fn read(
    source: &SourceFile,
    id: FileId,
) -> Result<(Body, Vec<Sensor>), Vec<Diagnostic>> {
    let mut reader = Reader::new(id);
    let file = parse(&source.text, &reader).map_err(|error| vec![error])?;
    reader.colors(&file);
    reader.motors(&file.motors);
    reader.joints(&file.joints);
    reader.conveyor(&file);
    reader.room(&file);
    reader.mat(&file, Path::new(&source.name).parent().unwrap_or(Path::new("")));
    reader.base(&file);
    reader.opponents(&file);
    reader.things(&file);
    reader.grippers(&file);
    reader.remotes(&file);
    let sensors = reader.sensors(&file);
    Ok((reader.finish()?, sensors))
}

fn parse(text: &str, reader: &Reader) -> Result<File, Diagnostic> {
    let Versioned { version } = toml::from_str(text).map_err(|error| reader.refused(&error))?;
    match version {
        Some(version) if *version.get_ref() == VERSION => {
            toml::from_str(text).map_err(|error| reader.refused(&error))
        }
        Some(version) => Err(reader
            .error(version.span(), format!("this synth reads worlds of version {VERSION} only"))
            .with_help("a newer synth may read this one")),
        None => Err(reader
            .error(0..text.find('\n').unwrap_or(text.len()), "the world has no `version`")
            .with_help(format!("start the file with `version = {VERSION}`"))),
    }
}
