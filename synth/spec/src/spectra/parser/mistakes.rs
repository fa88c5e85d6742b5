//! Syntax errors, with a guess at what was meant.

use super::{Parser, declarations, tasks};
use crate::Diagnostic;
use crate::problems::{Failed, suggestion};
use crate::spectra::lexer::{Lexeme, Token};
use crate::spectra::library;

impl Parser<'_> {
    /// A mark is missing.
    pub(super) fn missing(&mut self, mark: &str) -> Failed {
        let is_forgotten = self.peek(0).token == Token::End || self.at_fresh_declaration();
        let starts_a_clause =
            matches!(self.peek(0).text, "G" | "GF" | "alw") || self.known_mistake().is_none();
        if mark == ";" && (is_forgotten || self.starts_a_line() && starts_a_clause) {
            let error = Diagnostic::error(format!("expected `;`, found {}", self.found()));
            return self
                .problems
                .report(error.at(self.span(self.previous()), "add `;` after this"));
        }
        self.expected(&format!("`{mark}`"))
    }

    pub(super) fn expected(&mut self, what: &str) -> Failed {
        let error = self.known_mistake().unwrap_or_else(|| {
            Diagnostic::error(format!("expected {what}, found {}", self.found()))
                .at(self.here(), format!("expected {what}"))
                .or_help(self.hint())
        });
        self.problems.report(error)
    }

    pub(super) fn not_a_declaration(&mut self) -> Failed {
        let help = match self.peek(0).text {
            "G" | "GF" | "alw" | "ini" => {
                Some("a constraint starts with `asm` or `gar`".to_owned())
            }
            word if self.peek(1).text == "."
                || tasks::KEYWORDS.contains(&word) && word != "var"
                || matches!(word, "straight" | "turn" | "drive") =>
            {
                Some("a statement stands in a task: `task job { … }`".to_owned())
            }
            "boolean" | "Int" | "{" => Some("a variable starts with `env` or `sys`".to_owned()),
            word => suggestion(
                word,
                declarations::KEYWORDS.into_iter().chain(["assumption", "guarantee"]),
            ),
        };
        let Some(help) = help else { return self.expected("a declaration") };
        let error = Diagnostic::error(format!("expected a declaration, found {}", self.found()));
        self.problems
            .report(error.at(self.here(), "not the start of a declaration").with_help(help))
    }

    fn found(&self) -> String {
        match self.peek(0) {
            lexeme if lexeme.token == Token::End => "the end of the file".to_owned(),
            lexeme => format!("`{:.40}`", self.written(lexeme)),
        }
    }

    fn known_mistake(&self) -> Option<Diagnostic> {
        let (before, found) = (self.previous(), self.peek(0));
        if found.token == Token::Stray {
            return Some(self.stray());
        }
        if let Some(error) = self.conditional().filter(|_| !self.is_in_a_task) {
            return Some(error);
        }
        let prefix = (before.token == Token::Word && self.starts_expression(0)).then_some(before);
        (prefix.into_iter().chain([found]))
            .find_map(|lexeme| library::future_operator(self.written(lexeme), self.span(lexeme)))
    }

    /// `if c then a else b`, or `c ? a : b`.
    fn conditional(&self) -> Option<Diagnostic> {
        let (before, found) = (self.previous(), self.peek(0));
        let is = |lexeme: Lexeme, word: &str| lexeme.text.eq_ignore_ascii_case(word);
        let statement = self.lexemes[..self.position]
            .iter()
            .rev()
            .take_while(|it| !matches!(it.text, ";" | "{"));
        let opener = statement.take(200).find(|it| is(**it, "if")).filter(|_| {
            is(before, "if") || is(found, "then") || before.text == ")" && !self.starts_a_line()
        });
        let (message, lexeme) = match opener {
            Some(&opener) => ("there is no `if … then`", opener),
            None if found.text == "?" => ("there is no `c ? a : b`", found),
            None => return None,
        };
        Some(Diagnostic::error(message).at(self.span(lexeme), "").with_help(
            "`if c then a` is `c -> a`. With an `else b`, write `(c -> a) & (!c -> b)`.
To choose a value, write `(c -> x = 1) & (!c -> x = 2)`.
To branch in a job, write that as a task: `task job { if c { … } else { … } }`",
        ))
    }

    fn stray(&self) -> Diagnostic {
        let (text, mut span) = (self.peek(0).text, self.here());
        if text.starts_with("/*") {
            span.end = span.start + 2;
            return Diagnostic::error("this comment never ends").at(span, "no `*/` follows");
        }
        let character = text.chars().next().unwrap_or_default();
        let help = match character {
            '\'' => Some("the next value of `x` is `next(x)`"),
            '"' => Some("a path needs a closing quote on the same line"),
            '#' => Some("a comment starts with `//`"),
            '^' => Some("exclusive or is `xor`"),
            '∧' | '∨' | '¬' | '→' | '↔' => {
                Some("the logical operators are `&` `|` `!` `->` `<->`")
            }
            '≠' | '≤' | '≥' => Some("write `!=`, `<=` or `>=`"),
            '–' | '—' | '−' => Some("this looks like `-`, but is another character"),
            _ if character.is_alphabetic() => Some("names use ASCII letters, digits and `_`"),
            _ if character.is_control() => Some("this may not be a text file"),
            _ => None,
        };
        let shown = match character.is_control() {
            true => character.escape_default().to_string(),
            false => character.to_string(),
        };
        Diagnostic::error(format!("unexpected character `{shown}`"))
            .at(span, "")
            .or_help(help.map(str::to_owned))
    }

    fn hint(&self) -> Option<String> {
        let (before, found) = (self.previous(), self.peek(0));
        let touches = before.end == found.start;
        let hint = match (before.text, found.text) {
            ("&", "&") | ("|", "|") | ("=", "=") if touches => {
                return Some(format!("write a single `{}`", found.text));
            }
            ("=", ">") if touches => "implication is `->`",
            ("<=", ">") if touches => "equivalence is `<->`",
            ("<", ">") if touches => "`not equal` is `!=`",
            (_, "<") if self.peek(1).text == ">" => "`eventually` is `F`",
            (_, "[") if self.peek(1).text == "]" => "`always` is `alw`, or `G`",
            (_, "~") | ("not", _) => "negation is `!`",
            ("next", _) => "write `next(…)`, with parentheses",
            (_, ":=") => "`:=` belongs to a `define`; a comparison is `=`",
            _ if found.token == Token::Word && !self.is_name(0) && !self.starts_a_line() => {
                return Some(format!("as a name, write it `^{}`", self.written(found)));
            }
            _ => return None,
        };
        Some(hint.to_owned())
    }
}
