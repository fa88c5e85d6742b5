//! What the reader found in one document, in the protocol's terms.

use std::path::Path;

use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, Hover, HoverContents, Location,
    MarkupContent, MarkupKind, Position, Range,
};
use synth_spec::{
    Diagnostic, Disk, Element, FileId, Files, Label, ReadError, ReadOptions, Reading, Reference,
    Severity, Sources, Span,
};
use toml::de::DeTable;
use url::Url;

use super::fixes::{self, Snapshot};
use super::solver::CoreMember;

pub(super) struct Analysis {
    uri: Url,
    sources: Sources,
    references: Vec<Reference>,
    diagnostics: Vec<Diagnostic>,
    /// Present if the document is a specification without errors.
    hash: Option<String>,
    elements: Vec<Element>,
    pub(super) core: Vec<CoreMember>,
    /// The `robot.toml` beside the document, among the sources, if that has readings or actions in place.
    robot: Option<FileId>,
    snapshot: Snapshot,
}

/// The document is the first of the sources.
fn is_in_document(span: Span) -> bool {
    span.file == FileId::default()
}

/// With the wiring's facts, if the document imports them. Its names are known even if `robot.toml` is wrong.
fn read(path: &Path, files: &dyn Files) -> (Result<Reading, ReadError>, Vec<Reference>) {
    let plain = ReadOptions::default();
    match synth_spec::read_with_references(path, files, &plain) {
        (Err(error), references) if error.lacks_wiring() => {
            match synth_facts::options(path, files, &plain) {
                Ok(options) => synth_spec::read_with_references(path, files, &options),
                Err(error) => (Err(error), references),
            }
        }
        other => other,
    }
}

impl Analysis {
    pub(super) fn new(uri: Url, path: &Path, files: &dyn Files) -> Self {
        let (result, references) = read(path, files);
        let (mut sources, mut diagnostics, hash, elements) = match result {
            Ok(Reading { spec, warnings, .. }) => {
                (spec.sources, warnings, Some(spec.hash), spec.elements)
            }
            Err(error) if error.is_library() => (error.sources, Vec::new(), None, Vec::new()),
            Err(error) => (error.sources, error.diagnostics, None, Vec::new()),
        };
        let snapshot = Snapshot::new(&uri, path, &sources, files);
        if hash.is_none() {
            snapshot.settle(&mut diagnostics, &sources);
        }
        let toml = path.with_file_name("robot.toml");
        let is_wired = references.iter().any(|it| it.device.is_some());
        let bytes = is_wired.then(|| files.read(&toml).ok()).flatten();
        let robot =
            bytes.map(|it| sources.add(toml.display().to_string(), synth_spec::decode(&it)));
        Self {
            uri,
            sources,
            references,
            diagnostics,
            hash,
            elements,
            core: Vec::new(),
            robot,
            snapshot,
        }
    }

    /// A core stays underlined for as long as the specification means the same.
    pub(super) fn with_core_of(self, earlier: Option<Self>) -> Self {
        let earlier = earlier.filter(|earlier| earlier.hash == self.hash);
        Self { core: earlier.map(|earlier| earlier.core).unwrap_or_default(), ..self }
    }

    pub(super) fn can_be_solved(&self) -> bool {
        self.hash.is_some() && self.uri.scheme() == "file"
    }

    fn core_errors(&self) -> Vec<Diagnostic> {
        let is_member = |element: &&Element| {
            let line = self.sources.line(element.span);
            self.core.iter().any(|member| member.name == element.name && member.line == line)
        };
        let members: Vec<&Element> = self.elements.iter().filter(is_member).collect();
        let error = |member: &&Element| {
            let others = members.iter().filter(|other| other.span != member.span);
            let message = match members.len() {
                1 => format!("unrealizable: no controller can keep `{}`", member.name),
                size => format!(
                    "unrealizable: `{}` is one of {size} guarantees in conflict",
                    member.name
                ),
            };
            let error = Diagnostic::error(message).at(member.span, "");
            let error =
                others.fold(error, |error, it| error.at(it.span, format!("with `{}`", it.name)));
            error.with_help("`synth explain` shows how the environment wins")
        };
        members.iter().map(error).collect()
    }

    pub(super) fn diagnostics(&self) -> Vec<lsp_types::Diagnostic> {
        self.diagnostics.iter().chain(&self.core_errors()).map(|it| self.diagnostic(it)).collect()
    }

    /// What there may be to fix on the lines of `range`, if anything.
    pub(super) fn fixes(&self, range: Range) -> Option<fixes::Request> {
        let advised =
            self.diagnostics.iter().filter(|it| it.fix.is_some() || !it.proposals.is_empty());
        let mut diagnostics = Vec::from_iter(advised.map(|it| (it.clone(), self.diagnostic(it))));
        diagnostics.retain(|(_, it)| {
            it.range.start.line <= range.end.line && range.start.line <= it.range.end.line
        });
        (!diagnostics.is_empty()).then(|| fixes::Request {
            snapshot: self.snapshot.clone(),
            sources: self.sources.clone(),
            diagnostics,
        })
    }

    /// One that lies wholly in an imported file is shown at the top of the document.
    fn diagnostic(&self, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
        let shown = diagnostic.labels.iter().find(|label| is_in_document(label.span));
        let mut message = diagnostic.message.clone();
        match diagnostic.labels.first() {
            Some(Label { span, .. }) if !is_in_document(*span) => {
                let name = &self.sources.file(span.file).name;
                message += &format!("\nin {name}, line {}", self.sources.line(*span));
            }
            Some(label) if !label.message.is_empty() => message += &format!("\n{}", label.message),
            _ => {}
        }
        message.extend(diagnostic.help.iter().map(|help| format!("\nhelp: {help}")));
        let related =
            diagnostic.labels.iter().filter(|&label| Some(label) != shown).filter_map(|label| {
                let location = self.location(label.span)?;
                Some(DiagnosticRelatedInformation { location, message: label.message.clone() })
            });
        lsp_types::Diagnostic {
            range: shown.map(|label| self.range(label.span)).unwrap_or_default(),
            severity: Some(match diagnostic.severity {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
            }),
            source: Some("synth".to_owned()),
            message,
            related_information: Some(related.collect()),
            ..Default::default()
        }
    }

    pub(super) fn definition(&self, position: Position) -> Option<Location> {
        let reference = self.reference_at(position)?;
        self.location(match &reference.device {
            Some(device) => self.entry_of(device)?,
            None => reference.declaration,
        })
    }

    /// The name of a device in `robot.toml`. The brick's own, such as its buttons, have none there.
    fn entry_of(&self, device: &str) -> Option<Span> {
        let file = self.robot?;
        let root = DeTable::parse(&self.sources.file(file).text).ok()?.into_inner();
        let lists = ["motors", "sensors"].map(|key| root.get(key)?.get_ref().as_table());
        let mut keys = lists.into_iter().flatten().chain([&root]).flat_map(|table| table.keys());
        let range = keys.find(|key| key.get_ref() == device)?.span();
        Some(Span { file, start: range.start, end: range.end })
    }

    pub(super) fn hover(&self, position: Position) -> Option<Hover> {
        let reference = self.reference_at(position)?;
        let comment = match reference.device {
            Some(_) => String::new(),
            None => self.comment_above(reference.declaration),
        };
        let mut value = format!("```spectra\n{comment}{}\n```", reference.description);
        if let Some(entry) = reference.device.as_ref().and_then(|it| self.entry_of(it)) {
            let start = entry.start - self.sources.before(entry).len();
            let line = self.sources.file(entry.file).text[start..].lines().next();
            value += &format!("\n```toml\n{}\n```", line.unwrap_or_default());
        }
        Some(Hover {
            contents: HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value }),
            range: Some(self.range(reference.span)),
        })
    }

    /// The line comments that stand right above a declaration.
    fn comment_above(&self, declaration: Span) -> String {
        let end = declaration.start - self.sources.before(declaration).len();
        let above = self.sources.text(Span { start: 0, end, ..declaration }).lines().rev();
        let is_comment = |line: &&str| ["//", "--"].iter().any(|mark| line.starts_with(mark));
        let lines: Vec<&str> = above.map(str::trim).take_while(is_comment).collect();
        lines.iter().rev().flat_map(|line| [line, "\n"]).collect()
    }

    /// A cursor just after a name is still on it.
    fn reference_at(&self, position: Position) -> Option<&Reference> {
        let is_on_line = |span| self.sources.line(span) == position.line as usize + 1;
        let covers = |range: Range| range.start <= position && position <= range.end;
        let here = self.references.iter().filter(|it| {
            is_in_document(it.span) && is_on_line(it.span) && covers(self.range(it.span))
        });
        here.min_by_key(|it| it.device.is_some())
    }

    /// The built-in patterns and the wiring's facts have no file to go to.
    fn location(&self, span: Span) -> Option<Location> {
        let path = Path::new(&self.sources.file(span.file).name);
        let uri = match is_in_document(span) {
            true => self.uri.clone(),
            false => Url::from_file_path(Disk.identity(path)).ok()?,
        };
        Some(Location { uri, range: self.range(span) })
    }

    fn range(&self, span: Span) -> Range {
        let position = |at: Span| Position {
            line: self.sources.line(at) as u32 - 1,
            character: self.sources.before(at).encode_utf16().count() as u32,
        };
        Range { start: position(span), end: position(Span { start: span.end, ..span }) }
    }
}
