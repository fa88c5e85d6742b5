//! Logic, arithmetic, `next`, past operators and quantifiers.

use super::Lowerer;
use super::bounded::is_transparent;
use super::symbols::Symbol;
use super::value::{Mentions, Origin, Term, Ty, Value};
use crate::flat::{FALSE, Past, Reads, TRUE};
use crate::problems::{Failed, Fallible};
use crate::spectra::ast::{Arithmetic, Binary, Expr, ExprKind, Quantifier, Typed, Unary};
use crate::spectra::library;
use crate::{Diagnostic, ExprId, Span, limits};

type Chain = [(Binary, Expr)];

impl<'a> Lowerer<'a> {
    pub(super) fn term(&mut self, expr: &'a Expr) -> Fallible<Term> {
        self.fitting_term(expr, &|_| true)
    }

    /// `fits` only settles what a name with two meanings means.
    pub(super) fn fitting_term(
        &mut self,
        expr: &'a Expr,
        fits: &dyn Fn(Ty) -> bool,
    ) -> Fallible<Term> {
        let term = self.deeper(expr.span, |this| match &expr.kind {
            _ if this.walk.lag > 0 && !is_transparent(expr) => this.lagging(expr, fits),
            ExprKind::Name(name) => this.name(name, fits),
            ExprKind::Index(array, indices) => this.index(array, indices),
            ExprKind::Call(name, arguments) => this.call(name, arguments, expr.span),
            ExprKind::Unary(Unary::Next, operand) => this.next(operand, fits, expr.span),
            _ => this.operation(expr).map(Term::Scalar),
        })?;
        Ok(match (&expr.kind, term) {
            (ExprKind::Name(_) | ExprKind::Call(..), Term::Scalar(value)) => {
                Term::Scalar(self.reached_through(value, expr.span))
            }
            (_, term) => term,
        })
    }

    fn operation(&mut self, expr: &'a Expr) -> Fallible<Value> {
        match &expr.kind {
            ExprKind::Boolean(truth) => Ok(self.nth_value(Ty::Boolean, (*truth).into())),
            ExprKind::Number(number) => Ok(self.nth_value(Ty::Integer, *number)),
            ExprKind::Fraction(digits) => Ok(self.symbolic(Symbol::Fraction(digits.to_string()))),
            ExprKind::Text(text) => Ok(self.symbolic(Symbol::Text(text.to_string()))),
            ExprKind::Duration(amount, unit) => self.duration(amount, *unit, expr.span),
            ExprKind::Reading(reading) => self.reading(reading, expr.span),
            ExprKind::Unary(operator, operand) => self.unary(*operator, operand, expr.span),
            ExprKind::Future(..) | ExprKind::Bounded(_) => {
                Err(self.error(library::misplaced_future(expr.span)))
            }
            ExprKind::Chain(_, rest) if matches!(rest[0].0, Binary::Until | Binary::WeakUntil) => {
                Err(self.error(library::misplaced_future(expr.span)))
            }
            ExprKind::Chain(first, rest) => self.chain(first, rest),
            ExprKind::Fold(fold, array) => self.fold(*fold, array, expr.span),
            ExprKind::In(tested, members) => self.membership(tested, members),
            ExprKind::Quantified(quantifier, bound, body) => {
                self.quantify(*quantifier, bound, body)
            }
            _ => Err(self.misplaced(expr)),
        }
    }

    fn misplaced(&mut self, expr: &Expr) -> Failed {
        let message = match expr.kind {
            ExprKind::Table(_) => "a define array needs a size for each level of braces",
            _ => "`regexp(…)` must be the whole body of a `G` or `GF` constraint",
        };
        self.error(Diagnostic::error(message).at(expr.span, ""))
    }

    pub(super) fn scalar(&mut self, expr: &'a Expr, fits: &dyn Fn(Ty) -> bool) -> Fallible<Value> {
        let term = self.fitting_term(expr, fits)?;
        self.as_scalar(term, expr.span)
    }

    pub(super) fn as_scalar(&mut self, term: Term, span: Span) -> Fallible<Value> {
        match term {
            Term::Scalar(value) => Ok(value),
            Term::Array(items) => {
                let text = self.excerpt(span);
                let error = Diagnostic::error("expected one value, found an array")
                    .at(span, format!("this has {} elements", items.len()))
                    .with_help(format!(
                        "pick one, as in `{text}[0]`, or fold them with `.all`, `.any` or `.sum`"
                    ));
                Err(self.error(error))
            }
        }
    }

    pub(super) fn boolean(&mut self, expr: &'a Expr) -> Fallible<Value> {
        let value = self.scalar(expr, &|ty| ty == Ty::Boolean)?;
        self.of_type(value, Ty::Boolean, expr.span)
    }

    pub(super) fn integer(&mut self, expr: &'a Expr) -> Fallible<Value> {
        let value = self.scalar(expr, &|ty| ty == Ty::Integer)?;
        self.of_type(value, Ty::Integer, expr.span)
    }

    pub(super) fn of_type(&mut self, value: Value, wanted: Ty, span: Span) -> Fallible<Value> {
        if value.ty == wanted {
            return Ok(value);
        }
        if wanted == Ty::Boolean
            && let Some(condition) = self.as_condition(value, span)
        {
            return condition;
        }
        let (expected, found) = (self.describe(wanted), self.describe(value.ty));
        let before = self.sources.before(span);
        let is_prefixed = ["!", "Y", "PREV"].iter().any(|it| before.trim_end().ends_with(it));
        let help = (is_prefixed && wanted == Ty::Boolean)
            .then(|| "`!` and `Y` bind tighter than a comparison: write `!(a = b)`".to_owned());
        let help = help.or(matches!(self.symbol(value.ty), Some(Symbol::Reading(_))).then(|| {
            format!(
                "a reading is only compared with constants, as in `{} < 200`",
                self.excerpt(span)
            )
        }));
        let error = Diagnostic::error(format!("expected {expected}, found {found}"));
        Err(self.error(error.at(span, format!("this is not {expected}")).or_help(help)))
    }

    fn next(&mut self, operand: &'a Expr, fits: &dyn Fn(Ty) -> bool, span: Span) -> Fallible<Term> {
        let term = self.fitting_term(operand, fits)?;
        let term = self.without_symbol(term, operand.span)?;
        let values = term.values();
        self.spend(values.len(), span)?;
        if values.iter().any(|value| self.draft.exprs.reads(value.expr, Reads::NEXT)) {
            let error = Diagnostic::error("`next` cannot look two steps ahead here")
                .at(span, "what is inside reads next values already")
                .with_help(
                    "write each `next` in the `asm` or `gar` itself, as in `G (a -> next(next(b)))`.
Or look back with `Y`: `Y a -> next(b)` spans two steps",
                );
            return Err(self.error(error));
        }
        Ok(term.map(&mut |value| {
            let expr = self.draft.exprs.prime(value.expr);
            let is_output = self.draft.exprs.reads(expr, Reads::NEXT_SYSTEM);
            let next_output =
                is_output.then(|| self.origins.id(Origin { next: span, through: None }));
            Value {
                expr,
                mentions: Mentions { next: true, next_output, ..value.mentions },
                ..value
            }
        }))
    }

    fn unary(&mut self, operator: Unary, operand: &'a Expr, span: Span) -> Fallible<Value> {
        if operator == Unary::Negate {
            let zero = self.nth_value(Ty::Integer, 0);
            let value = self.scalar(operand, &|ty| ty == Ty::Integer)?;
            if let Some(fraction) = self.negated_fraction(value) {
                return Ok(fraction);
            }
            let value = self.of_type(value, Ty::Integer, operand.span)?;
            return self.arithmetic(Arithmetic::Subtract, zero, value, span);
        }
        let value = self.boolean(operand)?;
        let formula = match operator {
            Unary::Previous => Past::Previous(value.expr),
            Unary::Once => Past::Once(value.expr),
            Unary::Historically => Past::Historically(value.expr),
            _ => return Ok(self.negate(value)),
        };
        self.past(formula, &[value], span)
    }

    pub(super) fn negate(&mut self, value: Value) -> Value {
        Value { expr: self.draft.exprs.not(value.expr), ..value }
    }

    fn past(&mut self, formula: Past, operands: &[Value], span: Span) -> Fallible<Value> {
        let looks_ahead = |value: &Value| self.draft.exprs.reads(value.expr, Reads::NEXT);
        if !matches!(formula, Past::Previous(_)) && operands.iter().any(looks_ahead) {
            let error = Diagnostic::error("of the past operators, only `Y` may contain `next`");
            return Err(self.error(error.at(span, "this reads next values")));
        }
        let memory = self.draft.remember(formula, span);
        let memory = memory.ok_or_else(|| self.halt(limits::too_many_bits(span)))?;
        let mentions = Mentions { system: true, ..Mentions::default() };
        Ok(Value { mentions, ..self.derived(memory, Ty::Boolean, operands) })
    }

    fn chain(&mut self, first: &'a Expr, rest: &'a Chain) -> Fallible<Value> {
        let operands = std::iter::once(first).chain(rest.iter().map(|(_, operand)| operand));
        let values = match rest {
            [(Binary::Compare(comparison), right)] => {
                return self.comparison(*comparison, first, right);
            }
            [(Binary::Arithmetic(_), _), ..] => self.each(operands, Self::integer)?,
            _ => self.each(operands, Self::boolean)?,
        };
        self.combine(values, first.span, rest)
    }

    fn combine(&mut self, mut values: Vec<Value>, start: Span, rest: &Chain) -> Fallible<Value> {
        if let [(Binary::Implies, _), ..] = rest {
            // `a -> (b -> c)` is `!a | !b | c`.
            values[..rest.len()].iter_mut().for_each(|premise| *premise = self.negate(*premise));
            return Ok(self.junction(Binary::Or, &values));
        }
        let mut at = 0;
        for run in rest.chunk_by(|a, b| a.0 == b.0 && matches!(a.0, Binary::And | Binary::Or)) {
            let (operator, right) = &run[0];
            let operands = &values[at..=at + run.len()];
            let result = self.binary(*operator, operands, start.to(right.span))?;
            at += run.len();
            values[at] = result;
        }
        Ok(values[at])
    }

    /// Only `&` and `|` take more than two operands.
    fn binary(&mut self, operator: Binary, operands: &[Value], span: Span) -> Fallible<Value> {
        let (a, b) = (operands[0], operands[1]);
        let expr = match operator {
            Binary::Arithmetic(operator) => return self.arithmetic(operator, a, b, span),
            Binary::Since => return self.past(Past::Since(a.expr, b.expr), operands, span),
            Binary::Triggered => return self.past(Past::Triggered(a.expr, b.expr), operands, span),
            Binary::Iff => self.draft.exprs.equal(a.expr, b.expr),
            Binary::Xor => self.draft.exprs.differ(a.expr, b.expr),
            _ => return Ok(self.junction(operator, operands)),
        };
        Ok(self.derived(expr, Ty::Boolean, operands))
    }

    /// `&` or `|`. A constant that decides it rules out the faults of the other operands.
    pub(super) fn junction(&mut self, operator: Binary, operands: &[Value]) -> Value {
        let all: Vec<ExprId> = operands.iter().map(|value| value.expr).collect();
        let (expr, decisive) = match operator {
            Binary::And => (self.draft.exprs.and(all), FALSE),
            _ => (self.draft.exprs.or(all), TRUE),
        };
        let value = self.derived(expr, Ty::Boolean, operands);
        let guards = operands.iter().filter(|operand| operand.expr == decisive);
        let guard = guards.min_by_key(|guard| guard.fault.is_some());
        Value { fault: guard.map_or(value.fault, |guard| guard.fault), ..value }
    }

    pub(super) fn arithmetic(
        &mut self,
        operator: Arithmetic,
        a: Value,
        b: Value,
        span: Span,
    ) -> Fallible<Value> {
        use crate::Expr::{Add, Const, Div, Mod, Mul, Sub};
        let exprs = &mut self.draft.exprs;
        let constants =
            exprs.as_constant(a.expr).zip(exprs.as_constant(b.expr).filter(|&b| b != 0));
        let least_divisor = exprs.bounds(b.expr).0;
        let expr = exprs.make(match (operator, constants) {
            (Arithmetic::Add, _) => Add(a.expr, b.expr),
            (Arithmetic::Subtract, _) => Sub(a.expr, b.expr),
            (Arithmetic::Multiply, _) => Mul(a.expr, b.expr),
            (Arithmetic::Divide, Some((a, b))) => Const(a / b),
            (Arithmetic::Modulo, Some((a, b))) if self.walk.is_sizing => Const(a % b),
            _ if least_divisor <= 0 => {
                let error = Diagnostic::error("a divisor must always be positive")
                    .at(span, format!("the right side can be {least_divisor}"));
                let value = self.derived(a.expr, Ty::Integer, &[a, b]);
                return Ok(self.with_fault(value, error));
            }
            (Arithmetic::Divide, _) => Div(a.expr, b.expr),
            (Arithmetic::Modulo, _) => Mod(a.expr, b.expr),
        });
        if exprs.overflows(expr) {
            return Err(self.error(limits::value_too_large(span)));
        }
        Ok(self.derived(expr, Ty::Integer, &[a, b]))
    }

    fn quantify(
        &mut self,
        quantifier: Quantifier,
        bound: &'a Typed,
        body: &'a Expr,
    ) -> Fallible<Value> {
        let shape = self.scalar_shape(&bound.ty)?;
        let mut instances = Vec::new();
        for number in shape.bounds.0..=shape.bounds.1 {
            let value = self.nth_value(shape.ty, number);
            self.walk.locals.push((&bound.name, Term::Scalar(value)));
            let instance = self.boolean(body);
            self.walk.locals.pop();
            instances.push(instance?);
        }
        let operator = if quantifier == Quantifier::Forall { Binary::And } else { Binary::Or };
        Ok(self.junction(operator, &instances))
    }
}
