//! The statements of tasks that set variables: `var`, `x = e` and `x = v until c`.

use super::Lowerer;
use super::readings::Reading;
use super::symbols::Symbol;
use super::tasks::Resource;
use super::types::Shape;
use super::value::{Mentions, Term, Ty, Value};
use crate::flat::tasks::plan::{Duty, Life, Node, NodeKind};
use crate::flat::{FALSE, Reads};
use crate::problems::Fallible;
use crate::spectra::ast::{Comparison, Expr, Name, Type};
use crate::{Diagnostic, ExprId, Role, Span, Variable, limits};

impl<'a> Lowerer<'a> {
    pub(super) fn local(
        &mut self,
        ty: Option<&'a Type>,
        name: &'a Name,
        value: &'a Expr,
    ) -> Fallible<Node> {
        let shape = match ty {
            Some(ty) => self.scalar_shape(ty)?,
            None => {
                let first = self.scalar(value, &|_| true)?;
                if let Some(Symbol::Reading(reading)) = self.symbol(first.ty).cloned() {
                    return Ok(self.remembered(name, reading));
                }
                self.shape_of(first, name, value.span)?
            }
        };
        let (domain, span) = (self.domain(&shape), name.span);
        let variable =
            Variable { name: self.unused_name(&name.text), role: Role::Auxiliary, domain, span };
        let expr = self.draft.exprs.declare(variable);
        let expr = expr.ok_or_else(|| self.halt(limits::too_many_bits(span)))?;
        let mentions = Mentions { system: true, ..Mentions::default() };
        let target = Value { mentions, ..Value::plain(expr, shape.ty) };
        let assigned = self.assigned(target, value);
        self.walk.locals.push((name, Term::Scalar(target)));
        self.set(target.expr, assigned?, span)
    }

    fn shape_of(&mut self, first: Value, name: &Name, span: Span) -> Fallible<Shape> {
        let (low, high) = self.draft.exprs.bounds(first.expr);
        let bounds = match first.ty {
            Ty::Boolean => (0, 1),
            Ty::Enum(id) if low < high => (0, self.enums.names(id).len() as i64 - 1),
            Ty::Integer if 0 <= low && low < high && high <= limits::INTEGER => (low, high),
            _ => {
                let error = Diagnostic::error(format!("`{}` needs a type", name.text))
                    .at(span, "this does not tell which values it can have")
                    .with_help(format!("write, for example, `var Int(0..9) {} = 0;`", name.text));
                return Err(self.error(error));
            }
        };
        Ok(Shape { ty: first.ty, bounds, sizes: Vec::new() })
    }

    /// What is remembered of a reading is the answer to each question that is asked of it later.
    fn remembered(&mut self, name: &'a Name, mut reading: Reading) -> Node {
        let kind = match reading.latch {
            // Another name for one that is remembered already.
            Some(_) => NodeKind::Block(Vec::new()),
            None => {
                reading.latch = Some((name.text.to_string(), self.tasks.plan.latches.len()));
                self.tasks.plan.latches.push(Vec::new());
                NodeKind::Remember(self.tasks.plan.latches.len() - 1)
            }
        };
        let value = self.symbolic(Symbol::Reading(reading));
        self.walk.locals.push((name, Term::Scalar(value)));
        self.tasks.node(self.tasks.next_site(), kind)
    }

    pub(super) fn assignment(
        &mut self,
        target: &'a Expr,
        value: &'a Expr,
        span: Span,
    ) -> Fallible<Node> {
        let variable = self.scalar(target, &|_| true)?;
        if let Some(Symbol::Reading(old)) = self.symbol(variable.ty).cloned()
            && let Some((name, latch)) = &old.latch
        {
            let new = self.scalar(value, &|_| true)?;
            if matches!(self.symbol(new.ty), Some(Symbol::Reading(it)) if it.latch.is_none() && it.label() == old.label())
            {
                return Ok(self.tasks.node(self.tasks.next_site(), NodeKind::Remember(*latch)));
            }
            let error = Diagnostic::error(format!("`{name}` holds only `{}`", old.label()))
                .at(value.span, "this is something else")
                .with_help(format!("to set it freely, give it a type: `var boolean {name} = …;`"));
            return Err(self.error(error));
        }
        let variable = self.settable(variable, target.span)?;
        let value = self.assigned(variable, value)?;
        let takes_it = self.draft.exprs.equal(variable.expr, value);
        if self.draft.exprs.as_constant(value).is_some() && self.is_relative_move(takes_it) {
            let error = Diagnostic::error("this move needs an end")
                .at(span, "if the output has this value already, nothing moves")
                .with_help(format!("write `{} until …;`, with its `done`", self.excerpt(span)));
            return Err(self.error(error));
        }
        self.set(variable.expr, value, span)
    }

    fn set(&mut self, variable: ExprId, value: ExprId, span: Span) -> Fallible<Node> {
        self.tasks.sets(variable, Life::Lasting);
        self.gated(self.tasks.ruled.contains(&variable), span, |this| {
            Ok(this.tasks.node(this.tasks.next_site(), NodeKind::Assign(variable, value, span)))
        })
    }

    pub(super) fn keeping(
        &mut self,
        target: &'a Expr,
        written: &'a Expr,
        end: &'a Expr,
        span: Span,
    ) -> Fallible<Node> {
        let output = self.scalar(target, &|_| true)?;
        let output = self.settable(output, target.span)?;
        let (value, watch) = (self.assigned(output, written)?, self.watch(end)?);
        let Some(value) = self.draft.exprs.as_constant(value) else {
            let error = Diagnostic::error("only a constant can be kept until something")
                .at(written.span, "this varies")
                .with_help("to follow it, write `until … { repeat { x = …; } }`");
            return Err(self.error(error));
        };
        let (output, may_pause) = (output.expr, self.tasks.ruled.contains(&output.expr));
        let has_it = self.draft.exprs.is(output, value);
        if may_pause && self.is_relative_move(has_it) {
            let error = Diagnostic::error("a rule names this output, but cannot pause its move")
                .at(span, "after a pause, this would go its whole way again")
                .with_help("write the action in place, such as `straight(500);`, and name `base.moving` in the rule");
            return Err(self.error(error));
        }
        self.tasks.uses.push((Resource::Output(output), span));
        let duty = Duty::Keeps { output, value, may_pause };
        Ok(self.awaiting(end, true, |it| it.leaf(duty, NodeKind::Keep(output, value, watch), span)))
    }

    fn settable(&mut self, target: Value, span: Span) -> Fallible<Value> {
        self.settle(target)?;
        let exprs = &self.draft.exprs;
        let variable =
            exprs.as_variable(target.expr).filter(|_| !exprs.reads(target.expr, Reads::NEXT));
        let label = match variable {
            Some(it) if it.role == Role::Input => "this is an input",
            Some(it) if it.role == Role::Hidden || self.is_defined(it) => "this sets itself",
            Some(_) => return Ok(target),
            None => "this is no variable, or its index varies",
        };
        let error = Diagnostic::error("a task sets only `sys`, `aux` and `var` variables");
        Err(self.error(error.at(span, label)))
    }

    /// Whether it is a monitor, a counter or a place.
    fn is_defined(&self, variable: &Variable) -> bool {
        use super::namespace::Entity;
        let text = variable.name.split('[').next().unwrap_or_default().into();
        let meaning = self.namespaces.find(&Name { text, span: variable.span }, |it| &it.entities);
        self.in_place.named.contains_key(&variable.name)
            || matches!(meaning, Some((_, Entity::Monitor(_) | Entity::Counter(_))))
    }

    /// The number that `target` holds after it is set to `written`.
    fn assigned(&mut self, target: Value, written: &'a Expr) -> Fallible<ExprId> {
        let (span, value) = (written.span, self.beside(target, written)?);
        let value = match (target.ty, value.ty, self.symbol(value.ty).cloned()) {
            (Ty::Enum(id), _, Some(Symbol::Reading(reading))) => {
                let names = self.enums.names(id).to_vec();
                self.first_that_holds(&names, |this, name| {
                    let word = this.symbolic(Symbol::Word(name.to_lowercase()));
                    this.threshold(&reading, Comparison::Equal, (word, span), span)
                })?
            }
            (Ty::Enum(id), Ty::Enum(other), _) if id != other => {
                let is_foreign = |it: &&String| self.enums.position(id, it).is_none();
                if let Some(name) = self.enums.names(other).iter().find(is_foreign) {
                    let error = format!("`{name}` is not a value of {}", self.enums.show(id));
                    return Err(self.error(Diagnostic::error(error).at(span, "")));
                }
                Value { expr: self.converted(value, target.ty), ..value }
            }
            _ => self.of_type(value, target.ty, span)?,
        };
        let expr = self.settle(value)?;
        let (low, high) = self.draft.exprs.bounds(target.expr);
        if self.draft.exprs.reads(expr, Reads::NEXT) {
            return Err(self.error(Diagnostic::error("a task cannot read `next`").at(span, "")));
        }
        if self.draft.exprs.within(expr, low, high) == FALSE {
            let error = Diagnostic::error("the variable cannot hold this value");
            return Err(self.error(error.at(span, format!("outside the range {low}..{high}"))));
        }
        Ok(expr)
    }

    /// The position of the one among the later `names` that passes `test`, or else 0.
    fn first_that_holds(
        &mut self,
        names: &[String],
        mut test: impl FnMut(&mut Self, &str) -> Fallible<Value>,
    ) -> Fallible<Value> {
        let mut value = FALSE;
        for (name, position) in names.iter().zip(0..).skip(1) {
            let (holds, position) = (test(self, name)?.expr, self.draft.exprs.constant(position));
            value = self.draft.exprs.make(crate::Expr::Ite(holds, position, value));
        }
        Ok(Value::plain(value, Ty::Integer))
    }
}
