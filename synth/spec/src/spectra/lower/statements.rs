//! The statements of tasks that decide what runs when.

use super::Lowerer;
use super::slots::Slot;
use super::value::Term;
use crate::flat::TRUE;
use crate::flat::tasks::plan::{Duty, Life, Node, NodeKind, Passes};
use crate::problems::Fallible;
use crate::spectra::ast::{Expr, ExprKind};
use crate::spectra::statements::{Call, Part, Statement, StatementKind};
use crate::{Awaited, Diagnostic, Span};

/// A statement takes the memory of so many expressions, and as much again for each one around it.
const STEPS_FOR_A_STATEMENT: usize = 100;

impl<'a> Lowerer<'a> {
    pub(super) fn block(&mut self, block: &'a [Statement]) -> Fallible<Node> {
        let (first, locals) = (self.tasks.next_site(), self.walk.locals.len());
        let nodes = self.each(block, Self::statement);
        self.walk.locals.truncate(locals);
        let nodes = nodes?;
        if let Some(at) = nodes.iter().position(|it| it.is_endless)
            && let Some(following) = block.get(at + 1)
        {
            let endless = block[at].span;
            let help = match block[at].kind {
                StatementKind::Call(_) => {
                    format!("say when it ends: `{} until …;`", self.excerpt(endless))
                }
                _ => "say when it ends: put it in `until … { … }`".to_owned(),
            };
            let error = Diagnostic::error("this statement is never reached")
                .at(following.span, "")
                .at(endless, "this goes on until it is cancelled");
            return Err(self.error(error.with_help(help)));
        }
        Ok(self.tasks.node(first, NodeKind::Block(nodes)))
    }

    fn statement(&mut self, statement: &'a Statement) -> Fallible<Node> {
        let depth = self.tasks.calls.len() + self.tasks.awaited.len();
        self.spend(STEPS_FOR_A_STATEMENT + 4 * depth, statement.span)?;
        let taken = self.tasks.slots.taken();
        let node = self.deeper(statement.span, |this| this.kind_of(statement));
        self.tasks.slots.free(taken);
        node
    }

    fn kind_of(&mut self, Statement { kind, span }: &'a Statement) -> Fallible<Node> {
        let (first, span) = (self.tasks.next_site(), *span);
        let kind = match kind {
            StatementKind::Block(block) => return self.block(block),
            StatementKind::Labelled(name, inner) => {
                return self.place(name, span, |this| this.statement(inner));
            }
            StatementKind::Call(call) => return self.called(call, span),
            StatementKind::Variable(ty, name, value) => {
                return self.local(ty.as_ref(), name, value);
            }
            StatementKind::Assign(target, value) => return self.assignment(target, value, span),
            StatementKind::Keep(output, value, end) => {
                return self.keeping(output, value, end, span);
            }
            StatementKind::Wait(condition) => {
                self.until(condition, |this| Ok(this.leaf(Duty::Waits, NodeKind::Stay, span)))?
            }
            StatementKind::Until(condition, body) => {
                self.until(condition, |it| it.statement(body))?
            }
            StatementKind::If(condition, then, otherwise) => {
                let condition = self.letter(condition);
                let both = (self.block(then), self.block(otherwise));
                NodeKind::If(condition?, Box::new([both.0?, both.1?]))
            }
            StatementKind::Repeat(None, body) => self.looped(Passes::Forever, body, span)?,
            StatementKind::Repeat(Some(times), body) => self.counted(times, body, span)?,
            StatementKind::While(condition, body) => {
                let passes = Passes::While(self.letter(condition)?);
                self.awaiting(condition, false, |this| this.looped(passes, body, span))?
            }
            StatementKind::Whenever(branches) => {
                let branches = self.each(branches, |this, (condition, block)| {
                    let condition = condition.as_ref().map_or(Ok(TRUE), |it| this.letter(it));
                    let block = this.block(block)?;
                    Ok((condition?, block))
                })?;
                NodeKind::Whenever(branches, self.tasks.site(Duty::Waits, span))
            }
            StatementKind::Together(branches) => self.together(branches, span)?,
            StatementKind::Either(branches) => {
                let slot = self.tasks.slots.take(Slot::Choice);
                let branches = self.each(branches, |this, block| this.block(block))?;
                // After a branch that takes no time, another choice may be made in the same tick.
                let is_brief = branches.iter().any(|it| it.may_be_instant);
                let (purpose, slot) = match is_brief {
                    true => ("pick", self.draft.exprs.variables().len()),
                    false => ("choice", slot),
                };
                let last = branches.len() as i64 - 1;
                NodeKind::Either(self.shared(purpose, slot, last, Life::Chosen, span)?, branches)
            }
            StatementKind::AnyOrder(items) if items.len() < 2 => return self.block(items),
            StatementKind::AnyOrder(items) => self.any_order(items, span)?,
        };
        Ok(self.tasks.node(first, kind))
    }

    /// Lowers what ends when `condition` has this `value`.
    pub(super) fn awaiting<T>(
        &mut self,
        condition: &Expr,
        value: bool,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let depth = self.tasks.calls.len();
        self.tasks.awaited.push(Awaited { span: condition.span, value, depth });
        let lowered = lower(self);
        self.tasks.awaited.pop();
        lowered
    }

    fn until(
        &mut self,
        condition: &'a Expr,
        body: impl FnOnce(&mut Self) -> Fallible<Node>,
    ) -> Fallible<NodeKind> {
        let watch = self.watch(condition);
        let body = self.awaiting(condition, true, body)?;
        Ok(NodeKind::Until(watch?, Box::new(body)))
    }

    fn looped(&mut self, passes: Passes, body: &'a [Statement], span: Span) -> Fallible<NodeKind> {
        let body = self.block(body)?;
        let rest = body.may_be_instant.then(|| self.tasks.site(Duty::Waits, span));
        Ok(NodeKind::Loop(passes, Box::new(body), rest))
    }

    fn counted(
        &mut self,
        times: &'a Expr,
        body: &'a [Statement],
        span: Span,
    ) -> Fallible<NodeKind> {
        let number = self.integer(times)?;
        if self.draft.exprs.as_constant(number.expr).is_none() {
            let error = Diagnostic::error("the number of passes must be constant")
                .at(times.span, "this varies")
                .with_help("count in a variable, and write `while n > 0 { …; n = n - 1; }`");
            return Err(self.error(error));
        }
        match self.size(times, 0, "the number of passes")? {
            0 => Ok(NodeKind::Block(Vec::new())),
            times => {
                let slot = self.tasks.slots.take(Slot::Count);
                let count = self.shared("passes", slot, (times - 1).max(1), Life::Passing, span)?;
                self.looped(Passes::Times(times, count), body, span)
            }
        }
    }

    /// Lowers a statement whose `var` no other sees.
    fn alone(&mut self, statement: &'a Statement) -> Fallible<Node> {
        self.block(std::slice::from_ref(statement))
    }

    fn together(&mut self, branches: &'a [Statement], span: Span) -> Fallible<NodeKind> {
        let own = self.tasks.thread;
        let name = self.tasks.plan.threads[own].name.clone();
        let numbered = Vec::from_iter(branches.iter().enumerate());
        let branches =
            self.side_by_side(&numbered, "two branches of `together`", |this, (at, branch)| {
                if at > 0 {
                    this.tasks.fork(&name, branch.span);
                }
                this.alone(branch)
            });
        self.tasks.thread = own;
        let branches = branches?;
        let others_end = branches.iter().skip(1).any(|it| !it.is_endless);
        let joins = others_end && !branches[0].is_endless;
        Ok(NodeKind::Together(branches, joins.then(|| self.tasks.site(Duty::Waits, span))))
    }

    fn any_order(&mut self, items: &'a [Statement], span: Span) -> Fallible<NodeKind> {
        let slot = self.tasks.slots.take(Slot::Choice);
        let choice = self.shared("choice", slot, items.len() as i64 - 1, Life::Chosen, span)?;
        let begun = self.each(items, |this, item| {
            let slot = this.tasks.slots.take(Slot::Flag);
            this.shared("begun", slot, 1, Life::Passing, item.span)
        })?;
        let items = self.each(items, Self::alone)?;
        let rest =
            items.iter().any(|it| it.may_be_instant).then(|| self.tasks.site(Duty::Waits, span));
        Ok(NodeKind::AnyOrder(choice, begun.into_iter().zip(items).collect(), rest))
    }

    fn called(&mut self, call: &'a Call, span: Span) -> Fallible<Node> {
        let found = self.namespaces.find(&call.name, |it| &it.parts);
        let Some((declared, part)) = found.filter(|_| call.device.is_none()) else {
            return self.action(call, span);
        };
        self.tasks.called.insert(declared.span);
        let names = Vec::from_iter(part.parameters.iter().map(|it| &*it.text)).join(", ");
        self.note(&call.name, declared, |_| format!("part {}({names})", declared.text));
        let locals = self.parameters(part, call, span)?;
        self.place(&part.name, span, |this| {
            this.tasks.calls.push(span);
            let body = this.within_call(span, |this| {
                this.expand(&part.name, locals, |this| this.block(&part.body))
            });
            this.tasks.calls.pop();
            body
        })
    }

    fn parameters(
        &mut self,
        part: &'a Part,
        call: &'a Call,
        span: Span,
    ) -> Fallible<Vec<(&'a crate::spectra::ast::Name, Term)>> {
        self.check_count(&part.name, part.parameters.iter(), call.arguments.len(), span)?;
        self.each(part.parameters.iter().zip(&call.arguments), |this, (parameter, argument)| {
            if let Some(key) = argument.key.as_ref().filter(|key| key.text != parameter.text) {
                let error = Diagnostic::error("a part takes its arguments in order")
                    .at(key.span, format!("`{}` comes here", parameter.text));
                return Err(this.error(error));
            }
            let term = match &argument.value.kind {
                ExprKind::Name(name) if !this.is_declared(name) => {
                    Term::Scalar(this.word_or_value(&argument.value)?)
                }
                _ => this.term(&argument.value)?,
            };
            Ok((parameter, term))
        })
    }
}
