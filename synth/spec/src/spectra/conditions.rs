//! The conditions that the tasks test, as they would be written outside their parts.

use rustc_hash::FxHashSet;

use super::ast::{Binary, Declaration, Expr, ExprKind, Unary};
use super::imports::Program;
use super::statements::{self, Part, Statement, StatementKind};
use super::tokens::{Binding, one_line, operand, renamed};
use crate::{Sources, Span};

const MOST_CONDITIONS: usize = 2000;
const MOST_STATEMENTS: usize = 50_000;
/// A longer argument is no help in a message.
const LONGEST: usize = 400;

#[derive(Default)]
pub(crate) struct Tested {
    /// Each condition comes before its parts. One that holds a time or a `var` means nothing in a constraint.
    pub(crate) conditions: Vec<Condition>,
    /// The names that `var` declares.
    locals: FxHashSet<Box<str>>,
}

pub(crate) struct Condition {
    /// With the arguments of the calls in place of the parameters.
    pub(crate) text: String,
    /// The whole condition of which it is a part.
    pub(crate) whole: Span,
    /// The calls that lead to that, outermost first.
    pub(crate) calls: Vec<Span>,
}

impl Tested {
    pub(super) fn in_tasks(program: &Program, sources: &Sources) -> Self {
        let all = || program.modules.iter().flat_map(|module| &module.declarations);
        let parts = all().filter_map(|it| match it {
            Declaration::Part(part) => Some(part),
            _ => None,
        });
        let (tested, calls) = Default::default();
        let mut walk = Walk { sources, parts: parts.collect(), tested, calls, statements: 0 };
        for declaration in all() {
            if let Declaration::Task(task) = declaration {
                task.trigger.iter().for_each(|it| walk.condition(it, it.span, &Scope::default()));
                walk.block(&task.body, &Scope::default());
            }
        }
        walk.tested
    }

    pub(crate) fn is_local(&self, name: &str) -> bool {
        self.locals.contains(name)
    }
}

/// The parameters of a part, each with its argument and that one's text, and the scope of the call.
#[derive(Default)]
struct Scope<'a> {
    arguments: Vec<(&'a str, &'a Expr, String)>,
    outer: Option<&'a Scope<'a>>,
}

struct Walk<'a> {
    sources: &'a Sources,
    parts: Vec<&'a Part>,
    tested: Tested,
    calls: Vec<Span>,
    statements: usize,
}

impl<'a> Walk<'a> {
    fn block(&mut self, block: &'a [Statement], scope: &Scope) {
        for statement in statements::all_in(block) {
            self.statements += 1;
            if self.statements > MOST_STATEMENTS {
                return;
            }
            statement.conditions().into_iter().for_each(|it| self.condition(it, it.span, scope));
            match &statement.kind {
                StatementKind::Variable(_, name, _) => {
                    _ = self.tested.locals.insert(name.text.clone())
                }
                StatementKind::Call(call) if call.device.is_none() => {
                    let part = self.parts.iter().copied().find(|it| it.name.text == call.name.text);
                    let Some(part) = part.filter(|_| !self.calls.contains(&statement.span)) else {
                        continue;
                    };
                    let given = part.parameters.iter().zip(&call.arguments);
                    let arguments = given
                        .map(|(name, it)| (&*name.text, &it.value, self.text(&it.value, scope)));
                    let inner = Scope { arguments: arguments.collect(), outer: Some(scope) };
                    self.calls.push(statement.span);
                    self.block(&part.body, &inner);
                    self.calls.pop();
                }
                _ => {}
            }
        }
    }

    fn condition(&mut self, expr: &Expr, whole: Span, scope: &Scope) {
        if let ExprKind::Name(name) = &expr.kind
            && let Some((_, argument, _)) = scope.arguments.iter().find(|it| *it.0 == *name.text)
            && let Some(outer) = scope.outer
        {
            return self.condition(argument, whole, outer);
        }
        if let ExprKind::Unary(Unary::Not, inner) = &expr.kind {
            return self.condition(inner, whole, scope);
        }
        if self.tested.conditions.len() >= MOST_CONDITIONS {
            return;
        }
        let (text, calls) = (self.text(expr, scope), self.calls.clone());
        self.tested.conditions.push(Condition { text, whole, calls });
        if let ExprKind::Chain(first, rest) = &expr.kind
            && !matches!(rest[0].0, Binary::Compare(_) | Binary::Arithmetic(_))
        {
            self.condition(first, whole, scope);
            rest.iter().for_each(|(_, it)| self.condition(it, whole, scope));
        }
    }

    fn text(&self, expr: &Expr, scope: &Scope) -> String {
        renamed(&one_line(self.sources.text(expr.span)), |name| {
            let (.., text) = scope.arguments.iter().find(|it| it.0 == name)?;
            (text.len() <= LONGEST).then(|| operand(text, Binding::Operand))
        })
    }
}
