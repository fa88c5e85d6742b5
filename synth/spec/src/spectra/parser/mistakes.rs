//! Syntax errors, with a guess at what was meant.

use super::{Parser, declarations, tasks};
use crate::problems::{Failed, suggestion};
use crate::spectra::lexer::{Lexeme, Token};
use crate::spectra::library;
use crate::{Advice, Diagnostic, Help, Span};

/// Characters that are pasted from a paper or a word processor, or known from another language.
const LOOK_ALIKES: [(char, &str); 12] = [
    ('∧', "&"),
    ('∨', "|"),
    ('¬', "!"),
    ('→', "->"),
    ('↔', "<->"),
    ('≠', "!="),
    ('≤', "<="),
    ('≥', ">="),
    ('–', "-"),
    ('—', "-"),
    ('−', "-"),
    ('#', "//"),
];

impl Parser<'_> {
    /// A mark is missing.
    pub(super) fn missing(&mut self, mark: &str) -> Failed {
        let is_forgotten = self.peek(0).token == Token::End || self.at_fresh_declaration();
        let starts_a_clause =
            matches!(self.peek(0).text, "G" | "GF" | "alw") || self.known_mistake().is_none();
        if mark == ";" && (is_forgotten || self.starts_a_line() && starts_a_clause) {
            let error = Diagnostic::error(format!("expected `;`, found {}", self.found()));
            let last = self.span(self.previous());
            let advice = Advice::as_said(Span { start: last.end, ..last }, ";");
            return self.problems.report(error.at(last, "add `;` after this").proposing([advice]));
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
            "G" | "GF" | "alw" | "ini" => Help::from("a constraint starts with `asm` or `gar`"),
            word if self.peek(1).text == "."
                || tasks::KEYWORDS.contains(&word) && word != "var"
                || matches!(word, "straight" | "turn" | "drive") =>
            {
                "a statement stands in a task: `task job { … }`".into()
            }
            "boolean" | "Int" | "{" => "a variable starts with `env` or `sys`".into(),
            word => suggestion(
                word,
                declarations::KEYWORDS.into_iter().chain(["assumption", "guarantee"]),
            )
            .into(),
        };
        if help.is_empty() {
            return self.expected("a declaration");
        }
        let error = Diagnostic::error(format!("expected a declaration, found {}", self.found()));
        self.problems.report(error.at(self.here(), "not the start of a declaration").or_help(help))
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
        let is_in_a_sequence = statement.clone().take(400).any(|it| it.text == "do");
        let opener = statement.take(200).find(|it| is(**it, "if")).filter(|_| {
            is(before, "if") || is(found, "then") || before.text == ")" && !self.starts_a_line()
        });
        let (message, lexeme) = match opener {
            Some(&opener) => ("there is no `if … then`", opener),
            None if found.text == "?" => ("there is no `c ? a : b`", found),
            None => return None,
        };
        let help = match is_in_a_sequence {
            true => library::BRANCHING_HELP,
            false => {
                "`if c then a` is `c -> a`. With an `else b`, write `(c -> a) & (!c -> b)`.
To choose a value, write `(c -> x = 1) & (!c -> x = 2)`"
            }
        };
        Some(Diagnostic::error(message).at(self.span(lexeme), "").with_help(help))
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
        let meant = LOOK_ALIKES.iter().find(|it| it.0 == character).map(|it| it.1);
        let shown = match character.is_control() {
            true => character.escape_default().to_string(),
            false => character.to_string(),
        };
        Diagnostic::error(format!("unexpected character `{shown}`"))
            .at(span, "")
            .or_help(help)
            .proposing(meant.map(|text| Advice::as_said(span, text)))
    }

    fn hint(&self) -> Help {
        let (before, found) = (self.previous(), self.peek(0));
        let touches = before.end == found.start;
        let both = self.span(before).to(self.here());
        let writing = |span, text| Help::from(Advice::as_said(span, text));
        match (before.text, found.text) {
            ("&", "&") | ("|", "|") | ("=", "=") if touches => {
                writing(both, found.text).otherwise(format!("write a single `{}`", found.text))
            }
            ("=", ">") if touches => writing(both, "->").otherwise("implication is `->`"),
            ("<=", ">") if touches => writing(both, "<->").otherwise("equivalence is `<->`"),
            ("<", ">") if touches => writing(both, "!=").otherwise("`not equal` is `!=`"),
            (_, "<") if self.peek(1).text == ">" => "`eventually` is `F`".into(),
            (_, "[") if self.peek(1).text == "]" => "`always` is `alw`, or `G`".into(),
            (_, "~") => writing(self.here(), "!").otherwise("negation is `!`"),
            ("not", _) => writing(self.span(before), "!").otherwise("negation is `!`"),
            ("next", _) => "write `next(…)`, with parentheses".into(),
            (_, ":=") => "`:=` belongs to a `define`; a comparison is `=`".into(),
            _ if found.token == Token::Word && !self.is_name(0) && !self.starts_a_line() => {
                format!("as a name, write it `^{}`", self.written(found)).into()
            }
            _ => Help::default(),
        }
    }
}
