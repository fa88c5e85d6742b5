//! Removes what one robot does not need, by constant propagation and dead code elimination.
//!
//! So the runtime can be described in full. For example, if no action has a torque limit, then
//! `torque` is only ever set to 0. Each `if torque` goes, then each variable that only those
//! branches read, then each function that only they call.

use super::builder::Code;
use super::syntax::{Callee, Expr, Function, Stmt, Var};
use super::usage::Usage;

pub(crate) fn specialize(code: &mut Code) {
    loop {
        let pass = Pass { code, usage: Usage::of(code) };
        let functions = Vec::from_iter(code.functions.iter().map(|it| pass.function(it)));
        if functions == code.functions {
            return;
        }
        code.functions = functions;
    }
}

struct Pass<'a> {
    code: &'a Code,
    usage: Usage,
}

impl Pass<'_> {
    /// The one value that a variable, and each of its elements, ever has.
    fn constant(&self, variable: Var) -> Option<&Expr> {
        let written = match self.usage.written.get(&variable) {
            Some(value) => Some(value.as_ref()?),
            None => None,
        };
        let mut values = written.into_iter().chain(&self.code.variables[variable.0].initial);
        let first = values.next()?;
        values.all(|value| value.constant() == first.constant()).then_some(first)
    }

    fn is_needed(&self, variable: Var) -> bool {
        self.usage.read.contains(&variable) && self.constant(variable).is_none()
    }

    fn function(&self, function: &Function) -> Function {
        let parameters = function.parameters.iter().copied().filter(|&it| self.is_needed(it));
        Function { parameters: parameters.collect(), body: self.block(&function.body), ..*function }
    }

    fn block(&self, block: &[Stmt]) -> Vec<Stmt> {
        let mut kept = Vec::from_iter(block.iter().flat_map(|statement| self.statement(statement)));
        if let Some(last) = kept.iter().position(|it| matches!(it, Stmt::Return(_))) {
            kept.truncate(last + 1);
        }
        kept
    }

    fn statement(&self, statement: &Stmt) -> Vec<Stmt> {
        let kept = match statement {
            Stmt::Set(variable, index, value) if self.is_needed(*variable) => {
                Some(Stmt::Set(*variable, index.as_ref().map(|it| self.expr(it)), self.expr(value)))
            }
            Stmt::Set(.., value) => has_effect(value).then(|| Stmt::Do(self.expr(value))),
            Stmt::Do(Expr::Call(Callee::Function(function), _))
                if self.code.functions[function.0].body.is_empty() =>
            {
                None
            }
            Stmt::Do(call) => Some(Stmt::Do(self.expr(call))),
            Stmt::If(branches, otherwise) => return self.branches(branches, otherwise),
            Stmt::Repeat(times, body) => Some(Stmt::Repeat(*times, self.block(body))),
            Stmt::Return(result) => Some(Stmt::Return(result.as_ref().map(|it| self.expr(it)))),
            Stmt::Write(channel, pieces) => {
                let mut pieces = pieces.clone();
                pieces.iter_mut().filter_map(|it| it.expr()).for_each(|it| *it = self.expr(it));
                Some(Stmt::Write(*channel, pieces))
            }
            Stmt::Section(comment, body) => {
                let body = self.block(body);
                (!body.is_empty()).then(|| Stmt::Section(comment.clone(), body))
            }
            Stmt::LeaveIfLost => Some(Stmt::LeaveIfLost),
        };
        kept.into_iter().collect()
    }

    fn branches(&self, branches: &[(Expr, Vec<Stmt>)], otherwise: &[Stmt]) -> Vec<Stmt> {
        let (mut kept, mut otherwise) = (Vec::new(), otherwise);
        for (condition, then) in branches {
            let condition = self.expr(condition);
            match condition.constant() {
                Some(0.0) => {}
                Some(_) => {
                    otherwise = then;
                    break;
                }
                None => kept.push((condition, self.block(then))),
            }
        }
        let mut otherwise = self.block(otherwise);
        // `else: if` is `elif`, and `if x: pass, else:` is `if not x:`.
        if let [Stmt::If(inner, last)] = &mut otherwise[..] {
            kept.append(inner);
            otherwise = std::mem::take(last);
        }
        while let Some((condition, _)) = kept.pop_if(|(_, then)| then.is_empty()) {
            if !otherwise.is_empty() {
                kept.push((!condition, std::mem::take(&mut otherwise)));
            }
        }
        if kept.is_empty() { otherwise } else { vec![Stmt::If(kept, otherwise)] }
    }

    fn expr(&self, expr: &Expr) -> Expr {
        let operand = |index: usize| self.expr(&expr.operands()[index]);
        match expr {
            Expr::Get(variable, index) => match self.constant(*variable) {
                Some(constant) => constant.clone(),
                None => Expr::Get(*variable, index.as_ref().map(|it| Box::new(self.expr(it)))),
            },
            Expr::Unary(operator, _) => Expr::unary(*operator, operand(0)),
            Expr::Binary(operator, _) => Expr::binary(*operator, operand(0), operand(1)),
            Expr::Select(_) => Expr::select(operand(0), operand(1), operand(2)),
            Expr::Call(callee, arguments) => {
                let is_kept = |index: &usize| match callee {
                    Callee::Function(it) => {
                        self.is_needed(self.code.functions[it.0].parameters[*index])
                    }
                    Callee::Primitive(_) | Callee::Hook(_) => true,
                };
                Expr::Call(
                    callee.clone(),
                    (0..arguments.len()).filter(is_kept).map(operand).collect(),
                )
            }
            constant => constant.clone(),
        }
    }
}

/// Whether a value must be computed even if nothing reads it.
fn has_effect(value: &Expr) -> bool {
    use super::primitive::Primitive::ControllerStep;
    matches!(value, Expr::Call(Callee::Hook(_) | Callee::Primitive(ControllerStep), _))
}
