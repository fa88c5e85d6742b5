//! Expressions, by precedence climbing.

use super::Parser;
use crate::problems::Fallible;
use crate::spectra::ast::{
    Arithmetic, Binary, Bounded, Comparison, Expr, ExprKind, Fold, Future, Member, Quantifier,
    Typed, Unary,
};
use crate::spectra::lexer::{self, Token};
use crate::spectra::statements::{Reading, Unit};
use crate::{Diagnostic, Span};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Nothing,
    BooleanSet,
    Implication,
    Equivalence,
    Disjunction,
    Conjunction,
    Until,
    Comparison,
    Remainder,
    Sum,
    Product,
    Past,
}

fn binary(text: &str) -> Option<(Binary, Level)> {
    let compare = |comparison| (Binary::Compare(comparison), Level::Comparison);
    Some(match text {
        "->" => (Binary::Implies, Level::Implication),
        "<->" => (Binary::Iff, Level::Equivalence),
        "|" => (Binary::Or, Level::Disjunction),
        "xor" => (Binary::Xor, Level::Disjunction),
        "&" => (Binary::And, Level::Conjunction),
        "=" => compare(Comparison::Equal),
        "!=" => compare(Comparison::Unequal),
        "<" => compare(Comparison::Less),
        "<=" => compare(Comparison::AtMost),
        ">" => compare(Comparison::Greater),
        ">=" => compare(Comparison::AtLeast),
        "%" => (Binary::Arithmetic(Arithmetic::Modulo), Level::Remainder),
        "+" => (Binary::Arithmetic(Arithmetic::Add), Level::Sum),
        "-" => (Binary::Arithmetic(Arithmetic::Subtract), Level::Sum),
        "*" => (Binary::Arithmetic(Arithmetic::Multiply), Level::Product),
        "/" => (Binary::Arithmetic(Arithmetic::Divide), Level::Product),
        "S" => (Binary::Since, Level::Past),
        "T" => (Binary::Triggered, Level::Past),
        _ => return None,
    })
}

/// `U` and `W` are operators only after an operand. Anywhere else they are names.
fn infix(text: &str) -> Option<(Binary, Level)> {
    match text {
        "U" => Some((Binary::Until, Level::Until)),
        "W" => Some((Binary::WeakUntil, Level::Until)),
        _ => binary(text),
    }
}

impl Parser<'_> {
    pub(super) fn expr(&mut self) -> Fallible<Expr> {
        self.nested(|parser| parser.tighter_than(Level::Nothing))
    }

    /// Whether an operand starts there, and not an operator that follows one.
    pub(super) fn starts_expression(&self, ahead: usize) -> bool {
        let (lexeme, next) = (self.peek(ahead), self.peek(ahead + 1));
        let is_operand = |token, text| {
            matches!(token, Token::Word | Token::Number) || matches!(text, "(" | "!" | "-")
        };
        if lexeme.token == Token::Word && binary(lexeme.text).is_some() {
            return !is_operand(next.token, next.text);
        }
        is_operand(lexeme.token, lexeme.text) && self.set_ahead(ahead).is_none()
    }

    /// Whether the token there can be the last of an operand.
    pub(super) fn ends_operand(&self, ahead: usize) -> bool {
        let lexeme = self.peek(ahead);
        matches!(lexeme.token, Token::Word | Token::Number) && infix(lexeme.text).is_none()
            || matches!(lexeme.text, ")" | "]" | "}")
    }

    fn tighter_than(&mut self, floor: Level) -> Fallible<Expr> {
        let start = self.here();
        let mut left = self.prefixed()?;
        let mut after_set = false;
        loop {
            if let Some((_, level)) = infix(self.peek(0).text).filter(|&(_, level)| level > floor) {
                if after_set && level >= Level::Comparison {
                    return Ok(left);
                }
                left = self.chain(left, level, start)?;
            } else if !after_set && self.set_ahead(0).is_some_and(|level| level > floor) {
                after_set = true;
                left = self.membership(left, start)?;
            } else if floor < Level::Until && self.at("within") {
                left = self.within(left, start)?;
            } else {
                return Ok(left);
            }
        }
    }

    fn chain(&mut self, first: Expr, level: Level, start: Span) -> Fallible<Expr> {
        let mut rest = Vec::with_capacity(1);
        while let Some((operator, _)) = infix(self.peek(0).text).filter(|&(_, its)| its == level) {
            let span = self.advance();
            if level == Level::Comparison && !rest.is_empty() && !self.at("=") {
                let error = Diagnostic::error("comparisons cannot be chained")
                    .at(span, "a second comparison")
                    .with_help("write `a < b & b < c`, or add parentheses");
                return Err(self.problems.report(error));
            }
            rest.push((operator, self.nested(|parser| parser.tighter_than(level))?));
        }
        Ok(Expr { kind: ExprKind::Chain(Box::new(first), rest), span: self.since(start) })
    }

    /// `within` is an operator only after an operand, and only once. Anywhere else it is a name.
    fn within(&mut self, operand: Expr, start: Span) -> Fallible<Expr> {
        self.expect("within")?;
        let to = self.nested(|parser| parser.tighter_than(Level::Comparison))?;
        let is_tighter = infix(self.peek(0).text).is_some_and(|(_, level)| level > Level::Until);
        if is_tighter || self.at("within") || self.set_ahead(0).is_some() {
            return Err(self.expected("the end of the bound"));
        }
        let bounded = Bounded { quantifier: Quantifier::Exists, from: None, to, operand };
        Ok(Expr { kind: ExprKind::Bounded(Box::new(bounded)), span: self.since(start) })
    }

    /// The rest of `F[from..to] operand`, after the `..`.
    fn bounded(&mut self, quantifier: Quantifier, from: Expr) -> Fallible<ExprKind> {
        let to = self.until("]", Self::expr)?;
        let operand = self.nested(|parser| parser.tighter_than(Level::Until))?;
        Ok(ExprKind::Bounded(Box::new(Bounded { quantifier, from: Some(from), to, operand })))
    }

    /// The level of an `in {` or `not in {` there. In Spectra it is the loosest, which makes sense
    /// only with a set of Booleans; with any other it binds like the comparisons that it stands for.
    fn set_ahead(&self, mut ahead: usize) -> Option<Level> {
        ahead += usize::from(self.peek(ahead).text == "not");
        if self.peek(ahead).text != "in" || self.peek(ahead + 1).text != "{" {
            return None;
        }
        let is_boolean = matches!(self.peek(ahead + 2).text, "true" | "false");
        Some(if is_boolean { Level::BooleanSet } else { Level::Comparison })
    }

    fn membership(&mut self, tested: Expr, start: Span) -> Fallible<Expr> {
        let is_negated = self.accept("not");
        self.expect("in")?;
        self.expect("{")?;
        let kind = ExprKind::In(Box::new(tested), self.list("}", Self::member)?);
        let test = Expr { kind, span: self.since(start) };
        Ok(if is_negated { self.unary(Unary::Not, test, start) } else { test })
    }

    fn member(&mut self) -> Fallible<Member> {
        let start = self.here();
        if self.peek(0).token == Token::Number && matches!(self.peek(1).text, "-" | "..") {
            let low = self.number()?;
            self.advance();
            return Ok(Member::Range(low, self.number()?, self.since(start)));
        }
        self.nested(Self::prefixed).map(Member::Value)
    }

    fn unary(&self, operator: Unary, operand: Expr, start: Span) -> Expr {
        Expr { kind: ExprKind::Unary(operator, Box::new(operand)), span: self.since(start) }
    }

    fn prefixed(&mut self) -> Fallible<Expr> {
        let has_operand = || self.starts_expression(1) && self.peek(1).text != "-";
        if let Some(operator) = Future::written(self.written(self.peek(0)))
            && has_operand()
            && self.peek(1).text != "("
            && !(matches!(self.peek(1).text, "U" | "W") && self.starts_expression(2))
        {
            let start = self.advance();
            let operand = self.nested(|parser| parser.tighter_than(Level::Until))?;
            let kind = ExprKind::Future(operator, Box::new(operand));
            return Ok(Expr { kind, span: self.since(start) });
        }
        let operator = match self.peek(0).text {
            "!" => Unary::Not,
            "-" => Unary::Negate,
            "Y" if has_operand() => Unary::Previous,
            "O" if has_operand() => Unary::Once,
            "H" if has_operand() => Unary::Historically,
            "next" if self.peek(1).text == "(" => Unary::Next,
            "(" => {
                self.advance();
                return self.until(")", Self::expr);
            }
            _ => return self.atom(),
        };
        let start = self.advance();
        let operand = self.nested(Self::prefixed)?;
        Ok(self.unary(operator, operand, start))
    }

    fn atom(&mut self) -> Fallible<Expr> {
        let (start, lexeme) = (self.here(), self.peek(0));
        let binds = self.peek(1).token == Token::Word && self.peek(2).text == "in";
        let kind = match lexeme.text {
            "true" | "false" => {
                self.advance();
                ExprKind::Boolean(lexeme.text == "true")
            }
            "forall" if binds => self.quantified(Quantifier::Forall)?,
            "exists" if binds => self.quantified(Quantifier::Exists)?,
            "regexp" if self.peek(1).text == "(" => {
                self.position += 2;
                ExprKind::Matches(Box::new(self.until(")", Self::regex)?))
            }
            _ if lexeme.token == Token::Number => self.numeral()?,
            text if lexeme.token == Token::Text && !text.starts_with('\'') => {
                self.advance();
                ExprKind::Text(lexer::unquoted(text).into())
            }
            _ if self.is_name(0) => self.reference()?,
            _ => return Err(self.expected("an expression")),
        };
        let atom = Expr { kind, span: self.since(start) };
        let unit = match self.peek(0).text {
            _ if self.starts_a_line() => return Ok(atom),
            "ms" => Unit::Ms(1),
            "s" => Unit::Ms(1000),
            "tick" | "ticks" => Unit::Ticks,
            _ => return Ok(atom),
        };
        self.advance();
        Ok(Expr { kind: ExprKind::Duration(Box::new(atom), unit), span: self.since(start) })
    }

    fn numeral(&mut self) -> Fallible<ExprKind> {
        let [whole, point, fraction] = [0, 1, 2].map(|ahead| self.peek(ahead));
        let is_one = whole.end == point.start && point.end == fraction.start;
        if !(is_one && point.text == "." && fraction.token == Token::Number) {
            return self.number().map(ExprKind::Number);
        }
        let whole = self.number()?;
        self.position += 2;
        Ok(ExprKind::Fraction(format!("{whole}.{}", fraction.text).into()))
    }

    fn quantified(&mut self, quantifier: Quantifier) -> Fallible<ExprKind> {
        self.advance();
        let name = self.until("in", Self::name)?;
        let variable = Box::new(Typed { name, ty: self.until(".", Self::ty)? });
        Ok(ExprKind::Quantified(quantifier, variable, Box::new(self.expr()?)))
    }

    fn reference(&mut self) -> Fallible<ExprKind> {
        let operator = Future::written(self.written(self.peek(0)));
        let name = self.word();
        let start = name.span;
        if self.at("(") {
            return Ok(ExprKind::Call(Box::new(name), self.parenthesized(Self::expr)?));
        }
        if self.at(".") && self.peek(1).token == Token::Word && fold(self.peek(1).text).is_none() {
            self.advance();
            let (quantity, options) = (self.word(), self.parenthesized(Self::argument)?);
            return Ok(ExprKind::Reading(Box::new(Reading { device: name, quantity, options })));
        }
        let mut kind = ExprKind::Name(name);
        if self.accept("[") {
            // Only the `..` tells `F[0..3] p` from an element of an array called `F`.
            let first = self.expr()?;
            match operator {
                Some(Future::Eventually) if self.accept("..") => {
                    return self.bounded(Quantifier::Exists, first);
                }
                Some(Future::Always) if self.accept("..") => {
                    return self.bounded(Quantifier::Forall, first);
                }
                _ => self.expect("]")?,
            }
            let indices = std::iter::once(first).chain(self.subscripts()?).collect();
            kind = ExprKind::Index(Box::new(Expr { kind, span: start }), indices);
        }
        if self.at(".") && self.peek(1).token == Token::Word {
            let array = Box::new(Expr { kind, span: self.since(start) });
            self.advance();
            kind = ExprKind::Fold(self.fold()?, array);
        }
        Ok(kind)
    }

    fn fold(&mut self) -> Fallible<Fold> {
        let Some(fold) = fold(self.peek(0).text) else {
            return Err(self.expected("`all`, `any`, `sum`, `prod`, `min` or `max`"));
        };
        self.advance();
        Ok(fold)
    }
}

fn fold(word: &str) -> Option<Fold> {
    Some(match word {
        "all" => Fold::All,
        "any" => Fold::Any,
        "sum" => Fold::Sum,
        "prod" => Fold::Product,
        "min" => Fold::Min,
        "max" => Fold::Max,
        _ => return None,
    })
}
