//! Tasks, parts and their statements. Their words are keywords only at the start of a statement.

use super::Parser;
use crate::problems::{Failed, Fallible, suggestion};
use crate::spectra::ast::{Declaration, Expr, ExprKind};
use crate::spectra::lexer::Token;
use crate::spectra::statements::{Argument, Block, Call, Part, Statement, StatementKind, Task};
use crate::{Advice, Diagnostic, Help, Span};

pub(in crate::spectra) const KEYWORDS: [&str; 10] =
    ["wait", "until", "if", "repeat", "while", "whenever", "together", "either", "any", "var"];

impl Parser<'_> {
    pub(super) fn task(&mut self, start: Span) -> Fallible<Declaration> {
        let name = self.name()?;
        let trigger = if self.accept("when") { Some(self.expr()?) } else { None };
        let head = self.since(start);
        Ok(Declaration::Task(Task { name, trigger, head, body: self.block()? }))
    }

    pub(super) fn part(&mut self) -> Fallible<Declaration> {
        let (name, parameters) = (self.name()?, self.parenthesized(Self::name)?);
        Ok(Declaration::Part(Part { name, parameters, body: self.block()? }))
    }

    fn block(&mut self) -> Fallible<Block> {
        let opening = self.here();
        if !self.accept("{") {
            return Err(self.lacks_a_block());
        }
        let mut block = Vec::new();
        while !self.accept("}") {
            let declares = self.at_fresh_declaration()
                && !matches!(self.peek(1).text, "=" | "." | "(" | ":" | "[");
            if self.peek(0).token == Token::End || declares {
                let error = Diagnostic::error("this block does not end")
                    .at(opening, "no `}` closes this")
                    .with_help("rules, variables and parts are declared outside a task");
                return Err(self.problems.report(error));
            }
            if !self.accept(";") {
                block.push(self.nested(Self::statement)?);
            }
        }
        Ok(block)
    }

    fn lacks_a_block(&mut self) -> Failed {
        if !matches!(self.peek(0).text, ":" | "then" | "do" | "times") {
            return self.expected("`{`");
        }
        let error = Diagnostic::error(format!("expected `{{`, found `{}`", self.peek(0).text))
            .at(self.here(), "expected `{`")
            .with_help("a block stands in braces, as in `if seen { … }` or `repeat 3 { … }`");
        self.problems.report(error)
    }

    fn statement(&mut self) -> Fallible<Statement> {
        let start = self.here();
        if self.at("{") {
            return Ok(Statement { kind: StatementKind::Block(self.block()?), span: start });
        }
        if self.is_name(0) && self.peek(1).text == ":" && !self.at_keyword() && !self.at("else") {
            let label = self.word();
            self.advance();
            let inner = self.nested(Self::statement)?;
            let span = inner.span;
            return Ok(Statement { kind: StatementKind::Labelled(label, Box::new(inner)), span });
        }
        if !self.at_keyword() {
            return self.simple_statement();
        }
        let keyword = self.peek(0).text;
        self.advance();
        let condition = match keyword {
            "wait" if self.at("until") && self.starts_expression(1) => {
                self.advance();
                Some(self.expr()?)
            }
            "wait" | "until" | "if" | "while" | "whenever" => Some(self.expr()?),
            "repeat" if !self.at("{") && !self.at(":") => Some(self.expr()?),
            "any" => self.expect("order").map(|()| None)?,
            "var" => return self.local_variable(start),
            _ => None,
        };
        let span = self.since(start);
        let kind = match (keyword, condition) {
            ("wait", Some(condition)) => {
                self.expect(";").map(|()| StatementKind::Wait(condition))?
            }
            ("until", Some(condition)) => {
                let body = Statement { kind: StatementKind::Block(self.block()?), span };
                StatementKind::Until(condition, Box::new(body))
            }
            ("if", Some(condition)) => {
                StatementKind::If(condition, self.block()?, self.otherwise()?)
            }
            ("while", Some(condition)) => StatementKind::While(condition, self.block()?),
            ("whenever", condition) => self.whenever(condition)?,
            ("repeat", times) => StatementKind::Repeat(times, self.block()?),
            ("together", _) => StatementKind::Together(self.block()?),
            ("any", _) => StatementKind::AnyOrder(self.block()?),
            _ => self.either()?,
        };
        Ok(Statement { kind, span })
    }

    fn at_keyword(&self) -> bool {
        KEYWORDS.contains(&self.peek(0).text)
            && !matches!(self.peek(1).text, "=" | ":=" | "." | "[")
    }

    fn otherwise(&mut self) -> Fallible<Block> {
        match self.accept("else") {
            true if self.at("if") => Ok(vec![self.nested(Self::statement)?]),
            true => self.block(),
            false => Ok(Vec::new()),
        }
    }

    fn whenever(&mut self, first: Option<Expr>) -> Fallible<StatementKind> {
        let mut branches = vec![(first, self.block()?)];
        while self.accept("else") {
            let condition = if self.accept("whenever") { Some(self.expr()?) } else { None };
            if condition.is_none() && self.at("if") {
                return Err(self.expected("`whenever` or `{`"));
            }
            let is_last = condition.is_none();
            branches.push((condition, self.block()?));
            if is_last {
                break;
            }
        }
        Ok(StatementKind::Whenever(branches))
    }

    fn either(&mut self) -> Fallible<StatementKind> {
        let mut branches = vec![self.block()?];
        while self.accept("|") {
            branches.push(self.block()?);
        }
        if branches.len() < 2 {
            return Err(self.expected("`or`"));
        }
        Ok(StatementKind::Either(branches))
    }

    fn local_variable(&mut self, start: Span) -> Fallible<Statement> {
        let is_typed = !self.is_name(0) || self.peek(1).token == Token::Word;
        let ty = if is_typed { Some(self.ty()?) } else { None };
        let (name, value) = (self.name()?, self.assigned()?);
        let span = self.since(start);
        self.expect(";")?;
        Ok(Statement { kind: StatementKind::Variable(ty, name, value), span })
    }

    fn assigned(&mut self) -> Fallible<Expr> {
        if !self.accept(":=") {
            self.expect("=")?;
        }
        self.expr()
    }

    /// An assignment or a call, with any `until` after it.
    fn simple_statement(&mut self) -> Fallible<Statement> {
        let start = self.here();
        let kind = match self.peek(1).text {
            "=" | ":=" | "[" if self.is_name(0) => {
                let mut target = Expr { kind: ExprKind::Name(self.word()), span: start };
                if self.at("[") {
                    let kind = ExprKind::Index(Box::new(target), self.subscripts()?);
                    target = Expr { kind, span: self.since(start) };
                }
                StatementKind::Assign(target, self.assigned()?)
            }
            "(" | "." if self.is_name(0) => StatementKind::Call(self.call()?),
            _ => return Err(self.not_a_statement()),
        };
        let condition = if self.accept("until") { Some(self.expr()?) } else { None };
        let span = self.since(start);
        self.expect(";")?;
        let kind = match (kind, condition) {
            (kind, None) => kind,
            (StatementKind::Assign(output, value), Some(condition)) => {
                StatementKind::Keep(output, value, condition)
            }
            (kind, Some(condition)) => {
                StatementKind::Until(condition, Box::new(Statement { kind, span }))
            }
        };
        Ok(Statement { kind, span })
    }

    fn call(&mut self) -> Fallible<Call> {
        let (mut device, mut name) = (None, self.word());
        if self.accept(".") {
            device = Some(std::mem::replace(&mut name, self.name()?));
        }
        if !self.at("(") {
            return Err(self.expected("`(`"));
        }
        Ok(Call { device, name, arguments: self.parenthesized(Self::argument)? })
    }

    pub(super) fn argument(&mut self) -> Fallible<Argument> {
        let is_keyed = self.peek(0).token == Token::Word && self.peek(1).text == ":";
        let key = is_keyed.then(|| (self.word(), self.advance()).0);
        let start = self.here();
        if !self.accept("[") {
            return Ok(Argument { key, value: self.expr()? });
        }
        let kind = ExprKind::Table(self.list("]", Self::expr)?);
        Ok(Argument { key, value: Expr { kind, span: self.since(start) } })
    }

    fn not_a_statement(&mut self) -> Failed {
        let word = self.written(self.peek(0));
        let help = match word {
            _ if self.peek(0).token != Token::Word => return self.expected("a statement"),
            "for" | "loop" | "forever" => {
                Help::from("a loop is `repeat { … }`, `repeat 3 { … }` or `while c { … }`")
            }
            "elif" => {
                Help::from(Advice::as_said(self.here(), "else if")).otherwise("write `else if`")
            }
            "else" => Help::from("`else` follows the block of an `if` or a `whenever`"),
            "when" => Help::from("write `whenever c { … }`, or `wait c;`"),
            "break" | "return" => {
                Help::from("to leave early, put the statements in `until c { … }`")
            }
            _ if self.peek(1).text == "+" => Help::from(format!("write `{word} = {word} + 1;`")),
            _ => Help::from(suggestion(word, KEYWORDS)).otherwise(format!(
                "call a part with `{word}();`, and set a variable with `{word} = …;`"
            )),
        };
        let error = Diagnostic::error(format!("expected a statement, found `{word:.40}`"));
        self.problems.report(error.at(self.here(), "not the start of a statement").or_help(help))
    }
}
