//! Times. In a task, seconds are read from the brick's clock, and ticks are counted. A bound of a rule
//! is always counted, so that it is proven.

use super::Lowerer;
use super::slots::Slot;
use super::symbols::Symbol;
use super::value::{Ty, Value};
use crate::flat::tasks::plan::{Life, Watch};
use crate::flat::{FALSE, TRUE};
use crate::problems::Fallible;
use crate::spectra::ast::Expr;
use crate::{Diagnostic, Role, Span, Wire};

/// Stands in for `tick_ms` while the wiring has not been read.
const USUAL_TICK_MS: i64 = 20;

/// Which way a time that lies between two ticks goes.
#[derive(Clone, Copy)]
pub(super) enum Rounding {
    Down,
    Up,
}

impl<'a> Lowerer<'a> {
    /// The bound of `within`, `F[…]` or `G[…]`.
    pub(super) fn ticks(&mut self, bound: &'a Expr, rounding: Rounding) -> Fallible<i64> {
        let outer = std::mem::replace(&mut self.walk.is_sizing, true);
        let value = self.scalar(bound, &|ty| ty == Ty::Integer);
        self.walk.is_sizing = outer;
        match self.symbol(value?.ty) {
            Some(&Symbol::Ticks(ticks)) => Ok(ticks),
            Some(&Symbol::Ms(ms)) => {
                self.require_clock(bound.span)?;
                self.draft.needs_tick = true;
                let tick = self.wiring_says("wiring_tick_ms");
                let tick = tick.and_then(|it| self.draft.exprs.as_constant(it));
                let tick = tick.unwrap_or(USUAL_TICK_MS).max(1);
                Ok(match rounding {
                    Rounding::Down => ms / tick,
                    Rounding::Up => (ms + tick - 1) / tick,
                })
            }
            _ => self.size(bound, 0, "a number of ticks"),
        }
    }

    fn require_clock(&mut self, span: Span) -> Fallible<()> {
        if self.imports_wiring() {
            return Ok(());
        }
        let error = Diagnostic::error("only a robot has a clock").at(span, "this needs one").with_help(
            "count steps, as in `10 ticks`. Or add `import \"synth:wiring\"`, if there is a robot.toml",
        );
        Err(self.error(error))
    }

    /// The condition of a `wait` or an `until`. Its timers are taken until the caller frees them.
    pub(super) fn watch(&mut self, condition: &'a Expr) -> Fallible<Watch> {
        let timed = (self.walk.expanding.len(), Watch::default());
        self.tasks.timed = Some(timed);
        let holds = self.awaited(condition);
        let (_, watch) = self.tasks.timed.take().unwrap_or_default();
        if watch.clock.is_some() || !watch.counters.is_empty() {
            self.tasks.slots.take(Slot::Clock);
        }
        Ok(Watch { holds: Some(holds?).filter(|&it| it != FALSE), ..watch })
    }

    fn awaited(&mut self, condition: &'a Expr) -> Fallible<crate::ExprId> {
        if let crate::spectra::ast::ExprKind::Number(number) = condition.kind {
            let error = Diagnostic::error("a time needs a unit")
                .at(condition.span, "")
                .with_help(format!("write `{number} ms`, `{number} s` or `{number} ticks`"));
            return Err(self.error(error));
        }
        self.letter(condition)
    }

    /// That so much time has passed since the statement began.
    pub(super) fn has_passed(&mut self, time: &Symbol, span: Span) -> Fallible<Value> {
        // The value of a define or a predicate is shared by all its uses, which have different clocks.
        if self.tasks.timed.as_ref().is_none_or(|it| it.0 != self.walk.expanding.len()) {
            let error = Diagnostic::error("a time is a condition only after `wait` or `until`")
                .at(span, "nothing says from when this counts")
                .with_help("in a rule, write `a -> b within 200 ms`");
            return Err(self.error(error));
        }
        let slot = self.tasks.slots.next(Slot::Clock);
        match *time {
            Symbol::Ticks(0 | 1) => Ok(Value::plain(TRUE, Ty::Boolean)),
            Symbol::Ticks(ticks) => {
                let counter = self.shared("ticks", slot, ticks, Life::Passing, span)?;
                let watch = self.tasks.timed.iter_mut().map(|(_, watch)| watch);
                let lacking = watch.filter(|it| !it.counters.contains(&counter));
                lacking.for_each(|it| it.counters.push(counter));
                Ok(Value::plain(self.draft.exprs.is(counter, ticks), Ty::Boolean))
            }
            Symbol::Ms(ms) => self.timer(slot, ms, span),
            _ => Ok(Value::plain(FALSE, Ty::Boolean)),
        }
    }

    fn timer(&mut self, slot: usize, ms: i64, span: Span) -> Fallible<Value> {
        self.require_clock(span)?;
        let clock = match self.tasks.clocks.get(&slot) {
            Some(&known) => known,
            None => {
                let wire = Wire::Actions { mover: None, values: vec![Vec::new(); 2] };
                self.undeclared(self.unused_name("timer"), Role::Output, Some(wire), span)?.expr
            }
        };
        self.tasks.clocks.insert(slot, clock);
        self.tasks.sets(clock, Life::Lasting);
        self.tasks.timed.iter_mut().for_each(|(_, it)| it.clock = Some(clock));
        let since = self.draft.exprs.variable_id(clock).ok_or(crate::problems::Failed)?;
        let length = if ms % 1000 == 0 { format!("{}s", ms / 1000) } else { format!("{ms}ms") };
        let name = format!("{}>={length}", self.draft.exprs.variables()[since.index()].name);
        self.undeclared(name, Role::Input, Some(Wire::Timer { since, ms }), span)
    }
}
