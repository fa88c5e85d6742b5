//! Recursive descent. After an error it goes on at the next declaration.
//!
//! A keyword is a name wherever it cannot be the keyword, since Spectra reserved many of its words
//! after people had used them.

mod declarations;
mod expressions;
mod mistakes;
mod regex;
mod sequences;
mod tasks;

pub(super) use self::declarations::KEYWORDS as DECLARATIONS;
pub(super) use self::tasks::KEYWORDS as STATEMENTS;
use super::ast::{Module, Name};
use super::comments;
use super::lexer::{self, Lexeme, Token};
use crate::problems::{Fallible, Problems};
use crate::{FileId, Span, limits};

/// Never names, unless written with a `^`.
const RESERVED: [&str; 10] =
    ["asm", "gar", "env", "sys", "define", "spec", "true", "false", "boolean", "Int"];

pub(super) fn parse(file: FileId, source: &str, problems: &mut Problems) -> Module {
    let lexemes = lexer::lex_with_comments(source, |range, before| {
        let span = Span { file, start: range.start, end: range.end };
        if let Some(warning) = comments::suspicion(&source[range], span, before) {
            problems.report(warning);
        }
    });
    let module = Module { file, ..Module::default() };
    let mut parser =
        Parser { source, lexemes, position: 0, depth: 0, is_in_a_task: false, module, problems };
    while parser.peek(0).token != Token::End && !parser.problems.is_full() {
        let start = parser.position;
        if parser.declaration().is_err() {
            parser.recover(start);
        }
    }
    parser.module
}

struct Parser<'a> {
    source: &'a str,
    lexemes: Vec<Lexeme<'a>>,
    position: usize,
    depth: usize,
    is_in_a_task: bool,
    module: Module,
    problems: &'a mut Problems,
}

impl<'a> Parser<'a> {
    fn peek(&self, ahead: usize) -> Lexeme<'a> {
        self.lexemes[(self.position + ahead).min(self.lexemes.len() - 1)]
    }

    fn previous(&self) -> Lexeme<'a> {
        self.lexemes[self.position.saturating_sub(1)]
    }

    fn span(&self, lexeme: Lexeme) -> Span {
        Span { file: self.module.file, start: lexeme.start as usize, end: lexeme.end as usize }
    }

    fn here(&self) -> Span {
        self.span(self.peek(0))
    }

    /// From `start` to the last token taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.span(self.previous()))
    }

    fn written(&self, lexeme: Lexeme) -> &'a str {
        &self.source[lexeme.start as usize..lexeme.end as usize]
    }

    fn advance(&mut self) -> Span {
        let span = self.here();
        self.position = (self.position + 1).min(self.lexemes.len() - 1);
        span
    }

    fn at(&self, text: &str) -> bool {
        self.peek(0).text == text
    }

    fn accept(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, text: &str) -> Fallible<()> {
        if self.accept(text) { Ok(()) } else { Err(self.missing(text)) }
    }

    fn is_name(&self, ahead: usize) -> bool {
        let lexeme = self.peek(ahead);
        lexeme.token == Token::Word
            && !RESERVED.contains(&self.written(lexeme))
            && !matches!(lexeme.text, "true" | "false")
    }

    fn name(&mut self) -> Fallible<Name> {
        if self.is_name(0) { Ok(self.word()) } else { Err(self.expected("a name")) }
    }

    /// Takes any token for a name.
    fn word(&mut self) -> Name {
        let text = self.written(self.peek(0)).trim_start_matches('^').trim_matches('`').into();
        Name { text, span: self.advance() }
    }

    fn number(&mut self) -> Fallible<i64> {
        let lexeme = self.peek(0);
        if lexeme.token != Token::Number {
            return Err(self.expected("a number"));
        }
        let span = self.advance();
        let value = lexeme.text.parse().ok().filter(|&value| value <= limits::INTEGER);
        value.ok_or_else(|| self.problems.report(limits::number_too_large(span)))
    }

    fn until<T>(
        &mut self,
        closer: &str,
        item: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<T> {
        let item = item(self)?;
        self.expect(closer)?;
        Ok(item)
    }

    /// One or more items with commas between them, then `closer`.
    fn list<T>(&mut self, closer: &str, item: fn(&mut Self) -> Fallible<T>) -> Fallible<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.accept(",") && !self.at(closer) {
            items.push(item(self)?);
        }
        self.expect(closer)?;
        Ok(items)
    }

    /// A list in parentheses, which may be empty or absent.
    fn parenthesized<T>(&mut self, item: fn(&mut Self) -> Fallible<T>) -> Fallible<Vec<T>> {
        if !self.accept("(") || self.accept(")") { Ok(Vec::new()) } else { self.list(")", item) }
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Fallible<T>) -> Fallible<T> {
        if self.depth >= limits::NESTING {
            return Err(self.problems.report(limits::too_deep(self.here())));
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    /// Skips what is left of the declaration that began at `start`.
    fn recover(&mut self, start: usize) {
        if self.position == start {
            self.advance();
        }
        let ends_at_semicolon = !matches!(self.lexemes[start].text, "define" | "regexp");
        let mut has_block = self.lexemes[start..self.position].iter().any(|it| it.text == "{");
        while self.peek(0).token != Token::End && !self.at_fresh_declaration() {
            has_block |= self.at("{");
            self.advance();
            if ends_at_semicolon && !has_block && self.previous().text == ";" {
                break;
            }
        }
        if !matches!(self.lexemes[start].text, "asm" | "gar") {
            for at in start..self.position {
                let word = self.written(self.lexemes[at]).trim_start_matches('^');
                if self.lexemes[at].token == Token::Word {
                    self.module.unparsed_words.push(word.into());
                }
            }
        }
    }

    fn at_fresh_declaration(&self) -> bool {
        let follows_an_end = matches!(self.previous().text, ";" | "}") || self.starts_a_line();
        follows_an_end && declarations::KEYWORDS.contains(&self.peek(0).text)
    }

    fn starts_a_line(&self) -> bool {
        let gap = self.previous().end as usize..self.peek(0).start as usize;
        self.source.get(gap).is_some_and(|gap| gap.contains('\n'))
    }
}
