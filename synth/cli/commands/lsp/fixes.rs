//! Quick fixes: the edits that have passed the trial of advice, in the protocol's terms.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use lsp_types::{CodeAction, CodeActionKind, Position, Range, TextEdit, WorkspaceEdit};
use synth::Budget;
use synth::trial::{Overlay, Trial};
use synth_spec::{Diagnostic, Disk, Files, ReadOptions, Replacement, Severity, Sources, decode};
use url::Url;

use crate::project::scenarios::Scenarios;

/// A document and the files that it needs, as they were when it was read.
#[derive(Clone)]
pub(super) struct Snapshot {
    uri: Url,
    path: PathBuf,
    files: Overlay,
}

impl Snapshot {
    pub(super) fn new(uri: &Url, path: &Path, sources: &Sources, editor: &dyn Files) -> Self {
        let mut files = Overlay::default();
        let named = sources.files().iter().map(|file| PathBuf::from(&file.name));
        for path in named.chain([path.to_owned(), path.with_file_name("robot.toml")]) {
            if let Ok(Ok(text)) = editor.read(&path).map(String::from_utf8) {
                files.insert(&path, text);
            }
        }
        Self { uri: uri.clone(), path: path.to_owned(), files }
    }

    /// An edit for an error is only read, so it can be tried while the user types. One for a warning is
    /// solved and played, and waits until the editor asks for it.
    pub(super) fn settle(&self, diagnostics: &mut [Diagnostic], sources: &Sources) {
        let (budget, scenarios) = (Budget::default(), Scenarios::default());
        let mut trial =
            Trial::new(&self.path, &ReadOptions::default(), self.files.clone(), &budget);
        if diagnostics.iter().any(|it| it.severity == Severity::Warning) {
            trial.simulator = Some(&scenarios);
        }
        trial.settle(diagnostics, sources);
    }

    fn action(&self, diagnostic: &Diagnostic, shown: lsp_types::Diagnostic) -> Option<CodeAction> {
        let mut changes: HashMap<Url, Vec<TextEdit>> = HashMap::new();
        for replacement in diagnostic.fix.as_ref()? {
            let (uri, edit) = self.text_edit(replacement)?;
            changes.entry(uri).or_default().push(edit);
        }
        let label = diagnostic.labels.first().map(|it| &it.message);
        Some(CodeAction {
            title: diagnostic.help.as_ref().or(label)?.replace('\n', " "),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![shown]),
            edit: Some(WorkspaceEdit::new(changes)),
            is_preferred: Some(true),
            ..Default::default()
        })
    }

    fn text_edit(&self, replacement: &Replacement) -> Option<(Url, TextEdit)> {
        let path = Path::new(&replacement.file);
        let bytes = self.files.read(path).ok()?;
        let (text, is_the_document) = (decode(&bytes), path == self.path);
        // An editor drops the byte-order mark of a file that it opens, unless it has sent us that mark.
        let mark = is_the_document && bytes.starts_with("\u{feff}".as_bytes());
        let position = |offset| {
            let before = text.get(..offset)?;
            let line = before.matches('\n').count();
            let units =
                before.rsplit('\n').next()?.encode_utf16().count() + usize::from(mark && line == 0);
            Some(Position::new(line as u32, units as u32))
        };
        let range =
            Range::new(position(replacement.range.start)?, position(replacement.range.end)?);
        let line_end = if bytes.windows(2).any(|it| it == b"\r\n") { "\r\n" } else { "\n" };
        let uri = match is_the_document {
            true => self.uri.clone(),
            false => Url::from_file_path(Disk.identity(path)).ok()?,
        };
        Some((uri, TextEdit::new(range, replacement.text.replace('\n', line_end))))
    }
}

/// The diagnostics that an editor wants fixes for, with all that it takes to try them on another thread.
pub(super) struct Request {
    pub(super) snapshot: Snapshot,
    pub(super) sources: Sources,
    /// Each as the reader gave it, and as the editor shows it.
    pub(super) diagnostics: Vec<(Diagnostic, lsp_types::Diagnostic)>,
}

impl Request {
    pub(super) fn answer(self) -> Vec<CodeAction> {
        let (mut diagnostics, shown): (Vec<_>, Vec<_>) = self.diagnostics.into_iter().unzip();
        self.snapshot.settle(&mut diagnostics, &self.sources);
        diagnostics
            .iter()
            .zip(shown)
            .filter_map(|(it, shown)| self.snapshot.action(it, shown))
            .collect()
    }
}
