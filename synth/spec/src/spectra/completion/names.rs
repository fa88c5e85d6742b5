//! The names that a file and its imports declare.

use std::path::Path;

use super::{Completion, Kind, place};
use crate::read::Session;
use crate::spectra::ast::{BaseType, Declaration, Name, Typed};
use crate::spectra::lexer::{Lexeme, Token, lex};
use crate::spectra::parser::DECLARATIONS;
use crate::spectra::{imports, tokens};
use crate::{FileId, Files, ReadOptions, Role, Sources, Span, WIRING, files, limits, slugs};

#[derive(Default)]
pub(super) struct Names {
    /// Whether the file imports the wiring.
    pub(super) is_wired: bool,
    /// Those that an expression can start with.
    pub(super) operands: Vec<Completion>,
    /// Those that a statement can start with.
    pub(super) statements: Vec<Completion>,
    pub(super) types: Vec<Completion>,
    /// Those that are known only at the place itself.
    pub(super) locals: Vec<Completion>,
}

impl Names {
    /// `tokens` are those of the declaration that `before` ends in. A slugs file gives nothing.
    pub(super) fn read(
        path: &Path,
        files: &dyn Files,
        before: &str,
        tokens: &[Lexeme],
    ) -> Option<Self> {
        let options = ReadOptions { wiring: Some(String::new()), ..ReadOptions::default() };
        let declared = || {
            let (sources, problems) = Default::default();
            let mut session =
                Session { path, files, options: &options, sources, problems, references: None };
            let text = crate::decode(&files.read(path).ok()?);
            // Without an end, that declaration would take the next one for its own rest.
            let text = format!("{before};{}", text.get(before.len()..)?);
            let file = files::admit(&mut session.sources, path, text.as_bytes()).ok()?;
            if slugs::recognizes(path, &session.sources.file(file).text) {
                return None;
            }
            let (program, mut names) = (imports::load(&mut session, file), Self::default());
            for module in &program.modules {
                names.is_wired |= module.imports.iter().any(|it| &*it.text == WIRING);
                module.declarations.iter().for_each(|it| names.add(it, &session.sources));
                names.labels(module.file, &session.sources);
            }
            Some(names)
        };
        Some(Self { locals: locals(tokens), ..limits::on_a_deep_stack(declared).ok()?? })
    }

    fn add(&mut self, declaration: &Declaration, sources: &Sources) {
        let named = |name, kind| with_line(name, kind, sources);
        match declaration {
            Declaration::Variable(role, variable) => {
                self.variable(variable, sources);
                let settable = (*role != Role::Input).then_some(&variable.name);
                self.statements.extend(settable.map(|it| named(it, Kind::Variable)));
            }
            Declaration::Monitor(it) => self.variable(&it.variable, sources),
            Declaration::Counter(it) => self.variable(&it.variable, sources),
            Declaration::Type(it) => {
                self.types.push(named(&it.name, Kind::Type));
                self.constants(it);
            }
            Declaration::Define(it) => self.operands.push(named(&it.name, Kind::Variable)),
            Declaration::Regexp(name, _) => self.operands.push(named(name, Kind::Variable)),
            Declaration::Predicate(it) => self.operands.push(named(&it.name, Kind::Call)),
            Declaration::Pattern(it) => self.operands.push(named(&it.name, Kind::Call)),
            Declaration::Task(it) => self.operands.push(named(&it.name, Kind::Variable)),
            Declaration::Part(it) => {
                self.statements.push(named(&it.name, Kind::Call));
                self.operands.push(named(&it.name, Kind::Variable));
            }
            Declaration::Constraint(_) | Declaration::Weight(_) | Declaration::Regtest(_) => {}
        }
    }

    fn variable(&mut self, variable: &Typed, sources: &Sources) {
        self.operands.push(with_line(&variable.name, Kind::Variable, sources));
        self.constants(variable);
    }

    fn constants(&mut self, Typed { name, ty }: &Typed) {
        let BaseType::Enum(constants) = &ty.base else { return };
        let detail = format!("a value of {}", name.text);
        self.operands
            .extend(constants.iter().map(|it| Completion::new(&it.text, Kind::Value, &detail)));
    }

    /// They are taken from the tokens, since a task that is being typed may name its own.
    fn labels(&mut self, file: FileId, sources: &Sources) {
        let mut is_in_a_task = false;
        for [before, word, after] in lex(&sources.file(file).text).array_windows() {
            if DECLARATIONS.contains(&before.text) && word.token == Token::Word {
                is_in_a_task = matches!(before.text, "task" | "part");
            }
            if is_in_a_task && matches!(before.text, "{" | ";" | "}") && after.text == ":" {
                let span = Span { file, start: word.start as usize, end: word.end as usize };
                let label = Name { text: word.text.into(), span };
                self.operands.push(with_line(&label, Kind::Variable, sources));
            }
        }
    }
}

/// With the line that declares it, and the comment above that.
fn with_line(name: &Name, kind: Kind, sources: &Sources) -> Completion {
    const LONGEST: usize = 100;
    let start = name.span.start - sources.before(name.span).len();
    let text = &sources.file(name.span.file).text[start..];
    let line = String::from_iter(text.chars().take_while(|&it| it != '\n').take(LONGEST));
    let above = sources.text(Span { start: 0, end: start, ..name.span }).lines().next_back();
    let comment = above.and_then(|it| it.trim().strip_prefix("//")).unwrap_or_default();
    let detail = tokens::one_line(&line);
    Completion { help: comment.trim().to_owned(), ..Completion::new(&name.text, kind, &detail) }
}

/// The parameters, the quantified names, and each `var` whose block is still open.
fn locals(tokens: &[Lexeme]) -> Vec<Completion> {
    let text = |at: usize| tokens.get(at).map_or("", |it| it.text);
    let has_parameters = matches!((text(0), text(2)), ("part" | "pattern" | "predicate", "("));
    let body = tokens.iter().position(|it| matches!(it.text, "{" | ":")).filter(|_| has_parameters);
    let (mut found, mut depth, mut is_declaring) = (Vec::new(), 0, false);
    for (at, token) in tokens.iter().enumerate() {
        let is_local = match (token.text, text(at + 1)) {
            _ if token.token != Token::Word => false,
            (_, "," | ")") => body.is_some_and(|body| at < body),
            (_, "in") => matches!(text(at.wrapping_sub(1)), "forall" | "exists"),
            (_, "=" | ":=") => place::is_task(tokens) && std::mem::take(&mut is_declaring),
            (_, ";") => std::mem::take(&mut is_declaring),
            _ => false,
        };
        found.extend(is_local.then_some((depth, token.text)));
        is_declaring |= token.text == "var";
        depth += i32::from(token.text == "{") - i32::from(token.text == "}");
        found.retain(|&(within, _)| within <= depth);
    }
    super::plain(Kind::Variable, found.into_iter().map(|(_, name)| name))
}
