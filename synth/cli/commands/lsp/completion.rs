//! Completion, in the protocol's terms.

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionTextEdit, Documentation, MarkupContent,
    MarkupKind, Position, Range, TextEdit,
};
use synth_spec::Files;
use synth_spec::completion::{self, Completion, Kind};

use super::documents::{Document, Documents};
use super::schema::Schema;

pub(super) fn at(
    document: &Document,
    position: Position,
    files: &Documents,
) -> Vec<CompletionItem> {
    let before = &document.text[..document.offset(position)];
    if let Some(schema) = Schema::of(&document.path) {
        return items(schema.complete(before), position, " = ");
    }
    let robot = files.read(&document.path.with_file_name("robot.toml")).unwrap_or_default();
    let equipment = synth_wiring::equipment(&synth_spec::decode(&robot));
    let before = synth_spec::decode(before.as_bytes());
    items(completion::complete(&document.path, files, &before, &equipment), position, ": ")
}

/// Each replaces the text that is `typed` before `end`.
fn items(
    (typed, all): (&str, Vec<Completion>),
    end: Position,
    after_a_key: &str,
) -> Vec<CompletionItem> {
    let character = end.character.saturating_sub(typed.encode_utf16().count() as u32);
    let range = Range { start: Position { character, ..end }, end };
    let item = |(index, Completion { text, kind, detail, help })| {
        let new_text = format!("{text}{}", if kind == Kind::Key { after_a_key } else { "" });
        let help = MarkupContent { kind: MarkupKind::Markdown, value: help };
        CompletionItem {
            label: text,
            kind: Some(icon(kind)),
            detail: Some(detail).filter(|it| !it.is_empty()),
            documentation: (!help.value.is_empty()).then_some(Documentation::MarkupContent(help)),
            sort_text: Some(format!("{index:05}")),
            text_edit: Some(CompletionTextEdit::Edit(TextEdit { range, new_text })),
            ..Default::default()
        }
    };
    all.into_iter().enumerate().map(item).collect()
}

fn icon(kind: Kind) -> CompletionItemKind {
    match kind {
        Kind::Key => CompletionItemKind::PROPERTY,
        Kind::Reading => CompletionItemKind::FIELD,
        Kind::Variable => CompletionItemKind::VARIABLE,
        Kind::Device => CompletionItemKind::MODULE,
        Kind::Value => CompletionItemKind::ENUM_MEMBER,
        Kind::Call => CompletionItemKind::FUNCTION,
        Kind::Type => CompletionItemKind::CLASS,
        Kind::Keyword => CompletionItemKind::KEYWORD,
    }
}
