//! Finds what a program's reachable code reads, writes and calls.

use std::collections::{BTreeMap, BTreeSet};

use super::builder::Code;
use super::primitive::Primitive;
use super::syntax::{Callee, Channel, Expr, FunctionId, Piece, Stmt, Var};

#[derive(Default)]
pub(crate) struct Usage {
    pub(super) functions: BTreeSet<FunctionId>,
    pub(crate) primitives: BTreeSet<Primitive>,
    pub(super) read: BTreeSet<Var>,
    /// For each variable that is written, the constant that all writes give it, if there is one. A
    /// call writes its function's parameters.
    pub(super) written: BTreeMap<Var, Option<Expr>>,
}

impl Usage {
    pub(crate) fn of(code: &Code) -> Self {
        let mut usage = Self { functions: [code.tick, code.stop].into(), ..Self::default() };
        // Callers come after what they call.
        for (index, function) in code.functions.iter().enumerate().rev() {
            if usage.functions.contains(&FunctionId(index)) {
                usage.block(code, &function.body);
            }
        }
        usage
    }

    /// Of these statements alone, without the functions that they call.
    pub(super) fn of_block(code: &Code, block: &[Stmt]) -> Self {
        let mut usage = Self::default();
        usage.block(code, block);
        usage
    }

    pub(super) fn mentions(&self, variable: Var) -> bool {
        self.read.contains(&variable) || self.written.contains_key(&variable)
    }

    fn write(&mut self, variable: Var, value: &Expr) {
        let known = self.written.entry(variable).or_insert_with(|| Some(value.clone()));
        known.take_if(|known| known.constant().is_none() || known.constant() != value.constant());
    }

    fn block(&mut self, code: &Code, block: &[Stmt]) {
        for statement in block {
            match statement {
                Stmt::Set(variable, index, value) => {
                    self.write(*variable, value);
                    index.iter().chain([value]).for_each(|expr| self.expr(code, expr));
                }
                Stmt::Do(expr) | Stmt::Return(Some(expr)) => self.expr(code, expr),
                Stmt::If(branches, otherwise) => {
                    for (condition, then) in branches {
                        self.expr(code, condition);
                        self.block(code, then);
                    }
                    self.block(code, otherwise);
                }
                Stmt::Repeat(_, body) | Stmt::Section(_, body) => self.block(code, body),
                Stmt::Write(channel, pieces) => {
                    self.primitives.extend(match channel {
                        Channel::Screen => Some(Primitive::ScreenText),
                        Channel::Picture => Some(Primitive::ScreenPicture),
                        Channel::Message | Channel::Trace => None,
                    });
                    for piece in pieces {
                        if let Piece::Number(it) | Piece::Word(it, _) | Piece::Assumption(it) =
                            piece
                        {
                            self.expr(code, it);
                        }
                    }
                }
                Stmt::Return(None) | Stmt::LeaveIfLost => {}
            }
        }
    }

    fn expr(&mut self, code: &Code, expr: &Expr) {
        match expr {
            &Expr::Get(variable, ref index) => {
                self.read.insert(variable);
                // Whoever is given a whole array may write it.
                if index.is_none() && code.variables[variable.0].is_array {
                    self.written.insert(variable, None);
                }
            }
            Expr::Call(Callee::Function(function), arguments) => {
                self.functions.insert(*function);
                let parameters = code.functions[function.0].parameters.iter();
                parameters.zip(arguments).for_each(|(&it, value)| self.write(it, value));
            }
            Expr::Call(Callee::Primitive(primitive), _) => {
                self.primitives.insert(*primitive);
            }
            _ => {}
        }
        expr.operands().iter().for_each(|operand| self.expr(code, operand));
    }
}
