//! Declarations and types.

use super::Parser;
use crate::problems::Fallible;
use crate::spectra::ast::{
    AtBound, BaseType, Body, Clause, Constraint, Counter, Declaration, Define, Expr, ExprKind,
    Monitor, Name, Pattern, Predicate, Temporal, Type, Typed, Weight,
};
use crate::spectra::lexer::{self, Token};
use crate::{Diagnostic, Player, Role, Span};

/// The words that start a declaration.
pub(in crate::spectra) const KEYWORDS: [&str; 18] = [
    "import",
    "spec",
    "env",
    "sys",
    "aux",
    "type",
    "define",
    "predicate",
    "pattern",
    "monitor",
    "counter",
    "regexp",
    "asm",
    "gar",
    "weight",
    "regtest",
    "task",
    "part",
];

impl Parser<'_> {
    pub(super) fn declaration(&mut self) -> Fallible<()> {
        let keyword = self.peek(0).text;
        if !KEYWORDS.contains(&keyword) && !matches!(keyword, "in" | ";") {
            return Err(self.not_a_declaration());
        }
        let start = self.advance();
        self.is_in_a_task = matches!(keyword, "task" | "part");
        let declaration = match keyword {
            "import" => return self.import(),
            "spec" => return self.spec_name(),
            "define" => return self.several(Self::define),
            "regexp" => return self.several(Self::named_regex),
            "env" | "in" => self.variable(Role::Input)?,
            "sys" => self.variable(Role::Output)?,
            "aux" => self.variable(Role::Auxiliary)?,
            "type" => self.type_alias()?,
            "predicate" => self.predicate()?,
            "pattern" => self.pattern()?,
            "monitor" => self.monitor(start)?,
            "counter" => self.counter(start)?,
            "asm" => self.constraint(Player::Environment, start)?,
            "gar" => self.constraint(Player::System, start)?,
            "task" => self.task(start)?,
            "part" => self.part()?,
            "weight" => self.weight(start)?,
            "regtest" => {
                self.label();
                Declaration::Regtest(self.until(";", Self::regex)?)
            }
            _ => return Ok(()),
        };
        self.module.declarations.push(declaration);
        Ok(())
    }

    fn import(&mut self) -> Fallible<()> {
        if self.peek(0).token != Token::Text {
            return Err(self.expected("a path in quotes"));
        }
        let text = lexer::unquoted(self.peek(0).text).into();
        let span = self.advance();
        self.module.imports.push(Name { text, span });
        Ok(())
    }

    fn spec_name(&mut self) -> Fallible<()> {
        if self.peek(0).token != Token::Word || self.at_fresh_declaration() && !self.is_name(0) {
            return Err(self.expected("the specification's name"));
        }
        let name = self.word();
        if let Some(first) = &self.module.name {
            let error = Diagnostic::error("a file holds one specification")
                .at(name.span, "a second one starts here")
                .at(first.span, "the first");
            self.problems.report(error);
        }
        self.module.name.get_or_insert(name);
        Ok(())
    }

    /// One `define` or `regexp` heads any number of definitions.
    fn several(&mut self, definition: fn(&mut Self) -> Fallible<Declaration>) -> Fallible<()> {
        loop {
            let declaration = definition(self)?;
            self.module.declarations.push(declaration);
            let goes_on = match self.peek(1).text {
                ":=" => true,
                "[" => !self.at("regtest"),
                "=" => !KEYWORDS.contains(&self.peek(0).text),
                _ => false,
            };
            if !(goes_on && self.is_name(0)) {
                return Ok(());
            }
        }
    }

    fn define(&mut self) -> Fallible<Declaration> {
        let (name, sizes) = (self.name()?, self.subscripts()?);
        self.expect(":=")?;
        Ok(Declaration::Define(Define { name, sizes, body: self.until(";", Self::table)? }))
    }

    fn table(&mut self) -> Fallible<Expr> {
        let start = self.here();
        if !self.accept("{") {
            return self.expr();
        }
        let kind = ExprKind::Table(self.nested(|parser| parser.list("}", Self::table))?);
        Ok(Expr { kind, span: self.since(start) })
    }

    fn named_regex(&mut self) -> Fallible<Declaration> {
        Ok(Declaration::Regexp(self.until(":=", Self::name)?, self.until(";", Self::regex)?))
    }

    fn variable(&mut self, role: Role) -> Fallible<Declaration> {
        let variable = self.typed()?;
        let help = match self.peek(0).text {
            "," => "declare each variable by itself",
            "[" => "the size follows the type, as in `boolean[3] a`",
            "=" | ":=" => "state a first value with `asm ini` or `gar ini`",
            _ => return self.expect(";").map(|()| Declaration::Variable(role, variable)),
        };
        let error = Diagnostic::error("a variable's declaration ends with its name");
        Err(self.problems.report(error.at(self.here(), "expected `;`").with_help(help)))
    }

    fn type_alias(&mut self) -> Fallible<Declaration> {
        let name = self.until("=", Self::name)?;
        Ok(Declaration::Type(Typed { name, ty: self.until(";", Self::ty)? }))
    }

    fn predicate(&mut self) -> Fallible<Declaration> {
        let (name, parameters) = (self.name()?, self.parenthesized(Self::typed)?);
        let body = if self.accept("{") {
            let body = self.expr()?;
            self.accept(";");
            self.expect("}")?;
            body
        } else {
            self.expect(":")?;
            self.until(";", Self::expr)?
        };
        Ok(Declaration::Predicate(Predicate { name, parameters, body }))
    }

    fn pattern(&mut self) -> Fallible<Declaration> {
        let (name, parameters) = (self.name()?, self.parenthesized(Self::name)?);
        let mut pattern = Pattern { name, parameters, variables: Vec::new(), clauses: Vec::new() };
        self.expect("{")?;
        while !self.accept("}") {
            let starts_type = self.peek(1).token == Token::Word || self.peek(1).text == "{";
            if starts_type && self.accept("var") {
                pattern.variables.push(self.until(";", Self::typed)?);
            } else {
                pattern.clauses.push(self.until(";", Self::clause)?);
            }
        }
        Ok(Declaration::Pattern(pattern))
    }

    fn monitor(&mut self, start: Span) -> Fallible<Declaration> {
        let variable = self.until("{", Self::typed)?;
        let mut clauses = Vec::new();
        while !self.accept("}") {
            clauses.push(self.until(";", Self::clause)?);
        }
        Ok(Declaration::Monitor(Monitor { variable, clauses, span: self.since(start) }))
    }

    fn counter(&mut self, start: Span) -> Fallible<Declaration> {
        let (name, opening, base) = (self.name()?, self.here(), self.range()?);
        let ty = Type { base, sizes: Vec::new(), span: self.since(opening) };
        let mut counter = Counter {
            variable: Typed { name, ty },
            initial: Vec::new(),
            increment: None,
            decrement: None,
            reset: None,
            overflow: None,
            underflow: None,
            span: start,
        };
        self.expect("{")?;
        while !self.accept("}") {
            self.until(";", |parser| parser.counter_clause(&mut counter))?;
        }
        Ok(Declaration::Counter(Counter { span: self.since(start), ..counter }))
    }

    fn counter_clause(&mut self, counter: &mut Counter) -> Fallible<()> {
        let Some(label) = self.label() else {
            counter.initial.push(self.clause()?);
            return Ok(());
        };
        let error = |message: &str| Diagnostic::error(message).at(label.span, "");
        let is_repeated = match &*label.text {
            "inc" => counter.increment.replace(self.expr()?).is_some(),
            "dec" => counter.decrement.replace(self.expr()?).is_some(),
            "reset" => counter.reset.replace(self.expr()?).is_some(),
            "overflow" => counter.overflow.replace(self.at_bound()?).is_some(),
            "underflow" => counter.underflow.replace(self.at_bound()?).is_some(),
            _ => {
                let help = "there are `inc:`, `dec:`, `reset:`, `overflow:` and `underflow:`";
                let error = error("a counter has no such clause").with_help(help);
                return Err(self.problems.report(error));
            }
        };
        if is_repeated {
            self.problems.report(error("the counter has this clause already"));
        }
        Ok(())
    }

    fn at_bound(&mut self) -> Fallible<AtBound> {
        let mode = match self.peek(0).text {
            "false" => AtBound::Stuck,
            "keep" => AtBound::Keep,
            "modulo" => AtBound::Modulo,
            _ => return Err(self.expected("`keep`, `modulo` or `false`")),
        };
        self.advance();
        Ok(mode)
    }

    fn weight(&mut self, start: Span) -> Fallible<Declaration> {
        self.label();
        let amount = if self.accept("-") { -self.number()? } else { self.number()? };
        let condition = self.until(";", Self::expr)?;
        Ok(Declaration::Weight(Weight { amount, condition, span: self.since(start) }))
    }

    fn label(&mut self) -> Option<Name> {
        if self.peek(0).token != Token::Word || self.peek(1).text != ":" {
            return None;
        }
        let label = self.word();
        self.advance();
        Some(label)
    }

    fn constraint(&mut self, player: Player, start: Span) -> Fallible<Declaration> {
        let (label, parameters) = if self.is_name(0) && self.peek(1).text == "{" {
            let label = self.until("{", Self::name)?;
            (Some(label), self.until(":", |parser| parser.list("}", Self::typed))?)
        } else {
            (self.label(), Vec::new())
        };
        let body = if self.starts_regex(1) && self.accept("trig") {
            Body::Trigger(self.until("|=>", Self::regex)?, self.until(";", Self::regex)?)
        } else if self.starts_regex(1) && self.accept("GEF") {
            Body::Stretch(self.until(";", Self::regex)?)
        } else if self.starts_expression(1) && self.accept("GE") {
            Body::Visits(self.list(";", Self::expr)?)
        } else if self.at_sequence() {
            Body::Sequence(self.sequence()?)
        } else {
            Body::Clause(self.until(";", Self::clause)?)
        };
        let span = self.since(start);
        Ok(Declaration::Constraint(Constraint { player, label, parameters, body, span }))
    }

    fn clause(&mut self) -> Fallible<Clause> {
        let written = match self.peek(0).text {
            _ if !self.starts_expression(1) => None,
            "ini" => Some(Temporal::Initially),
            "G" => Some(Temporal::Transition),
            "alw" => Some(Temporal::Always),
            "GF" => Some(Temporal::Recurrently),
            _ => None,
        };
        let keyword = written.map(|_| self.advance());
        Ok(Clause { temporal: written.unwrap_or(Temporal::Initially), keyword, expr: self.expr()? })
    }

    fn typed(&mut self) -> Fallible<Typed> {
        let ty = self.ty()?;
        if matches!(ty.base, BaseType::Named(_)) && matches!(self.peek(0).text, ";" | ":") {
            let error = Diagnostic::error("a declaration needs a type and then a name")
                .at(ty.span, "only one of them is here")
                .with_help("as in `boolean open`, `Int(0..3) floor` or `{UP, DOWN} direction`");
            return Err(self.problems.report(error));
        }
        Ok(Typed { name: self.name()?, ty })
    }

    pub(super) fn ty(&mut self) -> Fallible<Type> {
        let start = self.here();
        let base = if self.accept("boolean") {
            BaseType::Boolean
        } else if self.accept("Int") {
            self.range()?
        } else if self.accept("{") {
            BaseType::Enum(self.list("}", Self::enum_constant)?)
        } else if self.is_name(0) {
            BaseType::Named(self.word())
        } else {
            return Err(self.expected("a type"));
        };
        Ok(Type { base, sizes: self.subscripts()?, span: self.since(start) })
    }

    fn enum_constant(&mut self) -> Fallible<Name> {
        if self.peek(0).token != Token::Number {
            return self.name();
        }
        let span = self.here();
        Ok(Name { text: self.number()?.to_string().into(), span })
    }

    fn range(&mut self) -> Fallible<BaseType> {
        if !self.accept("(") {
            return Err(self.expected("a range such as `(0..7)`"));
        }
        Ok(BaseType::Int(Box::new([self.until("..", Self::expr)?, self.until(")", Self::expr)?])))
    }

    pub(super) fn subscripts(&mut self) -> Fallible<Vec<Expr>> {
        let mut subscripts = Vec::new();
        while self.accept("[") {
            subscripts.push(self.until("]", Self::expr)?);
        }
        Ok(subscripts)
    }
}
