//! From the changes that advice names to replacements of text, and from those to changed files.

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use synth_spec::{Change, Diagnostic, Disk, Files, Replacement, Sources, Span};

/// The files on the disk, some of them with another text.
#[derive(Clone, Debug, Default)]
pub struct Overlay(BTreeMap<PathBuf, String>);

impl Files for Overlay {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let own = (!self.0.is_empty()).then(|| self.0.get(&Disk.identity(path))).flatten();
        own.map_or_else(|| Disk.read(path), |text| Ok(text.clone().into()))
    }

    fn identity(&self, path: &Path) -> PathBuf {
        Disk.identity(path)
    }
}

impl Overlay {
    /// Lets a file have this text.
    pub fn insert(&mut self, path: &Path, text: String) {
        self.0.insert(Disk.identity(path), text);
    }

    /// A file's decoded text.
    pub(crate) fn text(&self, path: impl AsRef<Path>) -> Option<String> {
        self.read(path.as_ref()).ok().map(|bytes| synth_spec::decode(&bytes))
    }

    /// `None` if replacements overlap, or if one is of something that is no file, as the wiring's facts.
    pub(super) fn with(&self, replacements: &[Replacement]) -> Option<Self> {
        let mut ordered = Vec::from_iter(replacements);
        ordered.sort_by_key(|it| (&it.file, it.range.start, it.range.end));
        let mut changed = self.clone();
        for of_one in ordered.chunk_by(|a, b| a.file == b.file) {
            let (old, mut new, mut done) = (self.text(&of_one[0].file)?, String::new(), 0);
            for replacement in of_one {
                new.extend([old.get(done..replacement.range.start)?, &replacement.text]);
                done = replacement.range.end;
            }
            changed.insert(of_one[0].file.as_ref(), new + old.get(done..)?);
        }
        Some(changed)
    }

    /// `None` if the files lack what the change names.
    pub(super) fn replacements(
        &self,
        change: &Change,
        about: Option<&Diagnostic>,
        sources: &Sources,
        robot_toml: &Path,
    ) -> Option<Vec<Replacement>> {
        Some(vec![match change {
            Change::Replace(span, text) => Replacement::at(sources, *span, text),
            Change::Delete(span) => Replacement::at(sources, with_its_line(sources, *span), ""),
            Change::Respell { written, meant } => {
                let span = about?.labels.first()?.span;
                // A label may mark only the first part of a dotted key.
                let text = &sources.file(span.file).text;
                let end = text[span.end..].find('\n').map_or(text.len(), |rest| span.end + rest);
                let start = span.start + word_in(&text[span.start..end], written)?;
                Replacement::at(sources, Span { start, end: start + written.len(), ..span }, meant)
            }
            Change::Import(name) => {
                let file = sources.files().first()?;
                let comments =
                    file.text.split_inclusive('\n').take_while(|it| it.starts_with("//"));
                let at = comments.filter(|it| it.ends_with('\n')).map(str::len).sum();
                Replacement::new(&file.name, &file.text, at..at, format!("import \"{name}\"\n"))
            }
            _ => {
                let file = match change {
                    Change::Add { file, .. } => file.clone(),
                    _ => robot_toml.display().to_string(),
                };
                let whole = self.text(&file)?;
                let parts = synth_wiring::rewritten(&whole, change)?.into_iter();
                return Some(parts.map(|it| Replacement::new(&file, &whole, it.0, it.1)).collect());
            }
        }])
    }
}

fn with_its_line(sources: &Sources, span: Span) -> Span {
    let before = sources.before(span);
    let after = sources.file(span.file).text[span.end..].split_inclusive('\n').next();
    let after = after.unwrap_or_default();
    match before.trim().is_empty() && after.trim().is_empty() {
        true => Span { start: span.start - before.len(), end: span.end + after.len(), ..span },
        false => span,
    }
}

/// Where `word` first stands in `text`, other than as a part of a longer one.
fn word_in(text: &str, word: &str) -> Option<usize> {
    let is_letter = |c: char| c.is_alphanumeric() || c == '_';
    let mut places = text.match_indices(word).map(|(at, _)| at);
    places.find(|&at| {
        !text[..at].ends_with(is_letter) && !text[at + word.len()..].starts_with(is_letter)
    })
}

/// Where an offset into `file` lies after the replacements. One within a replaced part goes to its start.
pub(super) fn moved(replacements: &[Replacement], file: &str, offset: usize) -> usize {
    let own = || replacements.iter().filter(|it| it.file == file);
    let offset = own().find(|it| it.range.contains(&offset)).map_or(offset, |it| it.range.start);
    let before = own().filter(|it| it.range.end <= offset);
    before.fold(offset, |offset, it| offset + it.text.len() - it.range.len())
}

/// Whether a range of the changed `file` touches what was replaced.
pub(super) fn touches(replacements: &[Replacement], file: &str, range: &Range<usize>) -> bool {
    replacements.iter().filter(|it| it.file == file).any(|it| {
        let end = moved(replacements, file, it.range.end);
        range.start < end && end.saturating_sub(it.text.len()) < range.end
    })
}
