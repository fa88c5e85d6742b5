//! Where the reader gets its files.

use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use crate::{Diagnostic, FileId, Sources, decode, limits};

/// A file system, or an editor's unsaved view of one.
pub trait Files: Sync {
    /// A file's bytes, not yet decoded.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// The same for all paths to one file.
    fn identity(&self, path: &Path) -> PathBuf {
        let mut plain = PathBuf::new();
        for part in path.components() {
            match part {
                Component::CurDir => {}
                Component::ParentDir if plain.file_name().is_some() => drop(plain.pop()),
                _ => plain.push(part),
            }
        }
        plain
    }
}

/// The real file system.
#[derive(Clone, Copy, Debug)]
pub struct Disk;

impl Files for Disk {
    /// Stops just past the size limit, since a device may never end.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        std::fs::File::open(path)?.take(limits::BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }
}

/// Decodes a file and adds it to `sources`, if the size limit allows.
pub(crate) fn admit(
    sources: &mut Sources,
    path: &Path,
    bytes: &[u8],
) -> Result<FileId, Diagnostic> {
    let held: usize = sources.files().iter().map(|file| file.text.len()).sum();
    if held + bytes.len() > limits::BYTES {
        let limit = limits::BYTES >> 20;
        return Err(Diagnostic::error(format!("{} is too large", path.display()))
            .with_help(format!("the limit for a specification with its imports is {limit} MiB")));
    }
    Ok(sources.add(path.display().to_string(), decode(bytes)))
}

pub(crate) fn cannot_read(path: &Path, error: &io::Error) -> Diagnostic {
    Diagnostic::error(match error.kind() {
        io::ErrorKind::NotFound => format!("cannot read {}: there is no such file", path.display()),
        _ => format!("cannot read {}: {error}", path.display()),
    })
}
