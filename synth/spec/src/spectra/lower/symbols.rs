//! Values that are not in the game: texts, fractions, times and readings. They can be named, passed to a
//! part and given to an action. A time or a reading becomes a condition where one is expected.

use super::Lowerer;
use super::readings::Reading;
use super::value::{Term, Ty, Value};
use crate::flat::FALSE;
use crate::problems::Fallible;
use crate::spectra::ast::{Expr, ExprKind};
use crate::spectra::statements::{Argument, Unit};
use crate::{Diagnostic, Literal, Setting, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SymbolId(u32);

#[derive(Clone)]
pub(super) enum Symbol {
    Text(String),
    /// A name that is not declared, such as `red` in `led(red)`.
    Word(String),
    /// A number with a point, as written.
    Fraction(String),
    Ticks(i64),
    Ms(i64),
    Reading(Reading),
}

#[derive(Default)]
pub(super) struct Symbols(Vec<Symbol>);

impl Symbol {
    /// As in "this is …".
    pub(super) fn describe(&self) -> String {
        match self {
            Self::Text(_) => "a text".to_owned(),
            Self::Word(word) => format!("`{word}`, which is not declared"),
            Self::Fraction(_) => "a number with a fraction".to_owned(),
            Self::Ticks(_) | Self::Ms(_) => "a time".to_owned(),
            Self::Reading(_) => "a reading".to_owned(),
        }
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn symbolic(&mut self, symbol: Symbol) -> Value {
        self.symbols.0.push(symbol);
        Value::plain(FALSE, Ty::Symbol(SymbolId(self.symbols.0.len() as u32 - 1)))
    }

    pub(super) fn symbol(&self, ty: Ty) -> Option<&Symbol> {
        let Ty::Symbol(SymbolId(at)) = ty else { return None };
        self.symbols.0.get(at as usize)
    }

    /// `-value`, if that is a fraction.
    pub(super) fn negated_fraction(&mut self, value: Value) -> Option<Value> {
        let Some(Symbol::Fraction(digits)) = self.symbol(value.ty) else { return None };
        let negated = digits.strip_prefix('-').map_or(format!("-{digits}"), str::to_owned);
        Some(self.symbolic(Symbol::Fraction(negated)))
    }

    pub(super) fn duration(&mut self, amount: &'a Expr, unit: Unit, span: Span) -> Fallible<Value> {
        const A_DAY: f64 = 86_400_000.0;
        let number = self.scalar(amount, &|ty| ty == Ty::Integer)?;
        let number = match self.symbol(number.ty) {
            Some(Symbol::Fraction(digits)) => digits.parse().unwrap_or(f64::INFINITY),
            _ => self.size(amount, 0, "a time")? as f64,
        };
        let count = number * if let Unit::Ms(ms) = unit { ms as f64 } else { 1.0 };
        if (count - count.round()).abs() > 1e-6 || !(0.0..=A_DAY).contains(&count) {
            let error = Diagnostic::error("a time is whole milliseconds or ticks, up to a day");
            return Err(self.error(error.at(span, "")));
        }
        let count = count.round() as i64;
        Ok(self.symbolic(if unit == Unit::Ticks {
            Symbol::Ticks(count)
        } else {
            Symbol::Ms(count)
        }))
    }

    /// A time or a reading, as a condition.
    pub(super) fn as_condition(&mut self, value: Value, span: Span) -> Option<Fallible<Value>> {
        match self.symbol(value.ty)?.clone() {
            Symbol::Reading(reading) => Some(self.input(&reading, None, span)),
            time @ (Symbol::Ticks(_) | Symbol::Ms(_)) => Some(self.has_passed(&time, span)),
            _ => None,
        }
    }

    /// For what moves a value in time, which a symbol cannot be.
    pub(super) fn without_symbol(&mut self, term: Term, span: Span) -> Fallible<Term> {
        match term {
            Term::Scalar(value @ Value { ty: Ty::Symbol(_), .. }) => {
                self.of_type(value, Ty::Boolean, span).map(Term::Scalar)
            }
            term => Ok(term),
        }
    }

    /// The value of an argument, in which a name that is not declared stands for itself.
    pub(super) fn word_or_value(&mut self, expr: &'a Expr) -> Fallible<Value> {
        match &expr.kind {
            ExprKind::Name(name) if !self.is_declared(name) => {
                Ok(self.symbolic(Symbol::Word(name.text.to_string())))
            }
            _ => self.scalar(expr, &|_| true),
        }
    }

    /// A constant, as `robot.toml` would have it.
    pub(super) fn literal(&mut self, expr: &'a Expr) -> Fallible<Literal> {
        if let ExprKind::Table(items) = &expr.kind {
            return self.each(items, Self::literal).map(Literal::List);
        }
        let value = self.word_or_value(expr)?;
        self.as_literal(value, expr.span)
    }

    pub(super) fn as_literal(&mut self, value: Value, span: Span) -> Fallible<Literal> {
        let expr = self.settle(value)?;
        Ok(match (self.symbol(value.ty), value.ty, self.draft.exprs.as_constant(expr)) {
            (Some(Symbol::Text(text) | Symbol::Word(text)), ..) => Literal::Text(text.clone()),
            (Some(Symbol::Fraction(digits)), ..) => Literal::Plain(digits.clone()),
            (Some(Symbol::Ms(ms)), ..) => Literal::Plain(ms.to_string()),
            (Some(Symbol::Reading(reading)), ..) if reading.is_plain() => {
                Literal::Text(reading.source())
            }
            (_, Ty::Integer, Some(number)) => Literal::Plain(number.to_string()),
            (_, Ty::Boolean, Some(truth)) => Literal::Plain((truth != 0).to_string()),
            (_, Ty::Enum(id), Some(at)) => Literal::Text(self.enums.names(id)[at as usize].clone()),
            _ => {
                let error = Diagnostic::error("a device takes only constants")
                    .at(span, "this is not known before the robot runs")
                    .with_help("write each case in a branch of an `if`");
                return Err(self.error(error));
            }
        })
    }

    /// Arguments of the form `key: value`. `example` shows one.
    pub(super) fn settings(
        &mut self,
        arguments: &'a [Argument],
        example: &str,
    ) -> Fallible<Vec<Setting>> {
        self.each(arguments.iter().enumerate(), |this, (at, Argument { key, value })| {
            let Some(key) = key else {
                let error = Diagnostic::error("this argument needs a name")
                    .at(value.span, "")
                    .with_help(format!("write it as `name: value`, as in `{example}`"));
                return Err(this.error(error));
            };
            let mut earlier = arguments[..at].iter().filter_map(|it| it.key.as_ref());
            if earlier.any(|other| other.text == key.text) {
                let error = Diagnostic::error(format!("`{}` is given twice", key.text));
                return Err(this.error(error.at(key.span, "the second")));
            }
            let setting = Setting::new(&key.text, this.literal(value)?, value.span);
            Ok(Setting { key_span: key.span, ..setting })
        })
    }
}
