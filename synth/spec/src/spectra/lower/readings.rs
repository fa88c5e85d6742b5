//! Readings in place. Each comparison, such as `sonar.distance_mm < 200`, is an input of its own, which
//! is named after its text.

use rustc_hash::FxHashMap;

use super::Lowerer;
use super::symbols::Symbol;
use super::value::{Mentions, Term, Ty, Value};
use crate::flat::tasks::plan::Life;
use crate::problems::Fallible;
use crate::spectra::ast::{Comparison, Expr, Name};
use crate::spectra::statements;
use crate::{
    Diagnostic, Domain, Entry, ExprId, Literal, Role, Setting, Span, Variable, Wire, limits,
};

/// What rules can ask of a motor or the drive base, besides its readings.
pub(in crate::spectra) const MOTIONS: [&str; 4] = ["moving", "forward", "backward", "turning"];
const FOLDS: &str = "`all`, `any`, `sum`, `prod`, `min` or `max`";

#[derive(Clone)]
pub(super) struct Reading {
    device: String,
    quantity: String,
    options: Vec<Setting>,
    /// If it is a remembered one: the name of the variable, and its index among the plan's latches.
    pub(super) latch: Option<(String, usize)>,
}

/// The variables that are not declared, by their names.
#[derive(Default)]
pub(super) struct InPlace {
    pub(super) named: FxHashMap<String, Value>,
    /// Each of the [`MOTIONS`] that is named: its device, which one it is, its variable and its place.
    pub(super) motions: Vec<(String, &'static str, ExprId, Span)>,
}

impl Reading {
    pub(super) fn new(device: &str, quantity: &str) -> Self {
        Self { device: device.into(), quantity: quantity.into(), options: Vec::new(), latch: None }
    }

    pub(super) fn is_plain(&self) -> bool {
        self.options.is_empty() && self.latch.is_none()
    }

    pub(super) fn source(&self) -> String {
        format!("{}.{}", self.device, self.quantity)
    }

    pub(super) fn label(&self) -> String {
        let options = self.options.iter().map(|it| format!("{}:{}", it.key, it.value.label()));
        match Vec::from_iter(options).join(",") {
            options if options.is_empty() => self.source(),
            options => format!("{}({options})", self.source()),
        }
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn reading(
        &mut self,
        written: &'a statements::Reading,
        span: Span,
    ) -> Fallible<Value> {
        let statements::Reading { device, quantity, options } = written;
        if self.is_declared(device) && matches!(self.name(device, &|_| true)?, Term::Array(_)) {
            let error = Diagnostic::error(format!("expected {FOLDS}, found `{}`", quantity.text));
            return Err(self.error(error.at(quantity.span, format!("expected {FOLDS}"))));
        }
        self.require_wiring("a reading", span)?;
        let mut reading = Reading::new(&self.device(device), &quantity.text);
        reading.options = self.settings(options, "hysteresis: 20")?;
        let motion = MOTIONS.iter().find(|&&it| it == reading.quantity);
        self.note_in_place(device.span.to(quantity.span), &reading.device, || {
            let meaning = match motion {
                Some(_) => "true while a task commands such a move, and it is not paused",
                None => "a reading, which is taken in each tick",
            };
            format!("{}: {meaning}", reading.source())
        });
        match motion {
            Some(motion) if options.is_empty() => self.motion(&reading, motion, span),
            _ => Ok(self.symbolic(Symbol::Reading(reading))),
        }
    }

    /// The name of a device, which may have come as the argument of a part.
    pub(super) fn device(&self, name: &Name) -> String {
        let local = self.walk.locals.iter().rfind(|(local, _)| local.text == name.text);
        match local.map(|(_, term)| term.values()[0].ty) {
            Some(Ty::Enum(id)) if let [only] = self.enums.names(id) => only.clone(),
            Some(ty) if let Some(Symbol::Word(word) | Symbol::Text(word)) = self.symbol(ty) => {
                word.clone()
            }
            _ => name.text.to_string(),
        }
    }

    fn motion(&mut self, reading: &Reading, which: &'static str, span: Span) -> Fallible<Value> {
        let (name, device) = (reading.source(), reading.device.clone());
        if which != "moving" && device != "base" {
            let error = Diagnostic::error(format!("only the drive base has `{which}`"))
                .at(span, "")
                .with_help(format!("write `{device}.moving`"));
            return Err(self.error(error));
        }
        if let Some(&known) = self.in_place.named.get(&name) {
            return Ok(known);
        }
        let wire = (device == "motors").then_some(Wire::Motion);
        let value = self.undeclared(name, Role::Auxiliary, wire, span)?;
        self.in_place.motions.push((device, which, value.expr, span));
        Ok(value)
    }

    /// The Boolean variable of this name, which is made if there is none.
    pub(super) fn undeclared(
        &mut self,
        name: String,
        role: Role,
        wire: Option<Wire>,
        span: Span,
    ) -> Fallible<Value> {
        if let Some(&known) = self.in_place.named.get(&name) {
            return Ok(known);
        }
        let variable = Variable { name: name.clone(), role, domain: Domain::Boolean, span };
        let expr = match wire {
            Some(wire) => self.draft.bind(variable, wire),
            None => self.draft.exprs.declare(variable),
        };
        let expr = expr.ok_or_else(|| self.halt(limits::too_many_bits(span)))?;
        let mentions = Mentions { system: role != Role::Input, ..Mentions::default() };
        let value = Value { mentions, ..Value::plain(expr, Ty::Boolean) };
        self.in_place.named.insert(name, value);
        Ok(value)
    }

    /// `wish`, or a name like it that nothing else has.
    pub(super) fn unused_name(&self, wish: &str) -> String {
        let variables = self.draft.exprs.variables();
        let is_free = |name: &String| {
            let written = Name { text: name.as_str().into(), span: Span::default() };
            self.namespaces.meanings(&written).is_none()
                && variables.iter().all(|it| it.name != *name)
                && self.tasks.plan.channels.iter().all(|it| it.name != *name)
        };
        let namesakes = variables.iter().filter(|it| it.name.split('.').next() == Some(wish));
        let is_numbered = |it: &&Variable| {
            it.name.rsplit('.').next().is_some_and(|end| end.parse::<u32>().is_ok())
        };
        let others =
            (2 + namesakes.filter(is_numbered).count()..).map(|number| format!("{wish}.{number}"));
        std::iter::once(wish.to_owned()).chain(others).find(is_free).unwrap_or_default()
    }

    /// Whether the reading passes a `test`, which has a mark and a setting. Without one it must be 0 or 1.
    pub(super) fn input(
        &mut self,
        reading: &Reading,
        test: Option<(char, Setting)>,
        span: Span,
    ) -> Fallible<Value> {
        let suffix = test.as_ref().map(|(mark, it)| format!("{mark}{}", it.value.label()));
        let suffix = suffix.unwrap_or_default();
        let moved = |it: &Setting| match it.span.file == span.file {
            true => it.clone(),
            false => Setting::new(&it.key, it.value.clone(), span),
        };
        let mut settings = vec![Setting::text("read", &reading.source(), span)];
        settings.extend(reading.options.iter().map(moved).chain(test.map(|it| it.1)));
        let wire = Wire::Reading(Entry { span, settings });
        let input = self.undeclared(reading.label() + &suffix, Role::Input, Some(wire), span)?;
        let Some((name, latch)) = &reading.latch else { return Ok(input) };
        if let Some(&(known, _)) =
            self.tasks.plan.latches[*latch].iter().find(|it| it.1 == input.expr)
        {
            return Ok(Value { expr: known, ..input });
        }
        let name = self.unused_name(&format!("{name}{suffix}"));
        let memory = self.undeclared(name, Role::Auxiliary, None, span)?;
        self.tasks.plan.latches[*latch].push((memory.expr, input.expr));
        self.tasks.sets(memory.expr, Life::Lasting);
        Ok(memory)
    }

    /// `reading comparison other`, if `value` is a reading.
    pub(super) fn compared_reading(
        &mut self,
        (value, span): (Value, Span),
        comparison: Comparison,
        other: &'a Expr,
    ) -> Option<Fallible<Value>> {
        let Symbol::Reading(reading) = self.symbol(value.ty)?.clone() else { return None };
        let whole =
            if other.span.start < span.start { other.span.to(span) } else { span.to(other.span) };
        let other = self.word_or_value(other).map(|it| (it, other.span));
        Some(other.and_then(|other| self.threshold(&reading, comparison, other, whole)))
    }

    pub(super) fn threshold(
        &mut self,
        reading: &Reading,
        comparison: Comparison,
        (other, at): (Value, Span),
        span: Span,
    ) -> Fallible<Value> {
        let number = self.draft.exprs.as_constant(other.expr).filter(|_| other.ty == Ty::Integer);
        let is_word = matches!(self.symbol(other.ty), Some(Symbol::Word(_) | Symbol::Text(_)))
            || matches!(other.ty, Ty::Enum(id) if self.enums.names(id).len() == 1);
        let plain = |number: i64| Literal::Plain(number.to_string());
        let (mark, key, bound) = match (comparison, number) {
            (Comparison::Equal | Comparison::Unequal, _) if other.ty == Ty::Boolean => {
                let own = self.input(reading, None, span)?;
                let same = self.draft.exprs.equal(own.expr, other.expr);
                let same = self.derived(same, Ty::Boolean, &[own, other]);
                return Ok(if comparison == Comparison::Equal { same } else { self.negate(same) });
            }
            (Comparison::Less, Some(number)) => ('<', "below", plain(number)),
            (Comparison::AtMost, Some(number)) => ('<', "below", plain(number + 1)),
            (Comparison::Greater, Some(number)) => ('>', "above", plain(number)),
            (Comparison::AtLeast, Some(number)) => ('>', "above", plain(number - 1)),
            (_, Some(number)) => ('=', "is", plain(number)),
            (Comparison::Equal | Comparison::Unequal, None) if is_word => {
                ('=', "is", self.as_literal(other, at)?)
            }
            _ => {
                let error = Diagnostic::error("a reading is compared only with a constant")
                    .at(at, "expected a whole number, or after `=` the name of a colour");
                return Err(self.error(error));
            }
        };
        let at = if at.file == span.file { at } else { span };
        let passes = self.input(reading, Some((mark, Setting::new(key, bound, at))), span)?;
        Ok(if comparison == Comparison::Unequal { self.negate(passes) } else { passes })
    }
}
