//! The files as the editor has them, saved or not.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use lsp_types::Position;
use synth_spec::{Disk, Files};
use url::Url;

#[derive(Default)]
pub(super) struct Documents(pub(super) BTreeMap<Url, Document>);

pub(super) struct Document {
    pub(super) path: PathBuf,
    identity: PathBuf,
    pub(super) version: i32,
    pub(super) text: String,
}

impl Document {
    pub(super) fn new(uri: &Url, version: i32, text: String) -> Self {
        // A buffer that was never saved has a name but no file.
        let path = uri.to_file_path().unwrap_or_else(|()| uri.path().into());
        Self { identity: Disk.identity(&path), path, version, text }
    }

    /// The byte at a position, which counts in UTF-16. One beyond its line is at the end of that.
    pub(super) fn offset(&self, Position { line, character }: Position) -> usize {
        let start = self.text.split_inclusive('\n').take(line as usize).map(str::len).sum();
        let mut units = 0;
        let before = self.text[start..].chars().take_while(|c| {
            units += c.len_utf16();
            units <= character as usize && !matches!(c, '\r' | '\n')
        });
        start + before.map(char::len_utf8).sum::<usize>()
    }
}

impl Files for Documents {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let identity = Disk.identity(path);
        match self.0.values().find(|open| open.path == path || open.identity == identity) {
            Some(open) => Ok(open.text.clone().into()),
            None => Disk.read(path),
        }
    }

    fn identity(&self, path: &Path) -> PathBuf {
        Disk.identity(path)
    }
}
