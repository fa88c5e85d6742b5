//! Collects variables and functions as they are first asked for, so that a robot gets only its own.

use std::cell::RefCell;

use super::syntax::{Expr, Function, FunctionId, Stmt, Type, Var, Variable};
use super::terms::Block;
use crate::Stop;

#[derive(Default)]
pub(crate) struct Builder {
    pub(super) variables: RefCell<Vec<Variable>>,
    /// Each comes after those that it calls.
    pub(super) functions: RefCell<Vec<Function>>,
    /// The functions that are being built, innermost last.
    open: RefCell<Vec<&'static str>>,
}

/// What a function is called, what it is for, and what it takes and gives.
pub(crate) struct Signature<const N: usize> {
    pub(crate) name: &'static str,
    pub(crate) comment: &'static str,
    pub(crate) parameters: [(&'static str, Type); N],
    pub(crate) result: Option<Type>,
}

impl Type {
    pub(crate) fn zero(self) -> Expr {
        match self {
            Self::Bool => false.into(),
            Self::Int | Self::Time => 0.into(),
            Self::Float => 0.0.into(),
            Self::Stop => Stop::Coast.into(),
        }
    }
}

impl Builder {
    fn variable(&self, new: Variable) -> Var {
        let mut variables = self.variables.borrow_mut();
        let known = variables.iter().position(|it| (it.name, it.owner) == (new.name, new.owner));
        Var(known.unwrap_or_else(|| {
            variables.push(new);
            variables.len() - 1
        }))
    }

    /// A variable that lasts the whole run, and starts at 0.
    pub(crate) fn global(&self, name: &'static str, ty: Type, comment: &'static str) -> Var {
        self.global_from(name, ty, ty.zero(), comment)
    }

    pub(crate) fn global_from(
        &self,
        name: &'static str,
        ty: Type,
        initial: impl Into<Expr>,
        comment: &'static str,
    ) -> Var {
        let initial = vec![initial.into()];
        self.variable(Variable { name, ty, owner: None, comment, is_array: false, initial })
    }

    pub(crate) fn array(
        &self,
        name: &'static str,
        ty: Type,
        initial: impl IntoIterator<Item = impl Into<Expr>>,
        comment: &'static str,
    ) -> Var {
        let initial = initial.into_iter().map(Into::into).collect();
        self.variable(Variable { name, ty, owner: None, comment, is_array: true, initial })
    }

    /// A variable of the function that is being built.
    pub(crate) fn local(&self, name: &'static str, ty: Type) -> Var {
        let owner = self.open.borrow().last().copied();
        self.variable(Variable {
            name,
            ty,
            owner,
            comment: "",
            is_array: false,
            initial: Vec::new(),
        })
    }

    /// The function of that name. `body` is called only the first time.
    pub(crate) fn function<const N: usize, B: Block>(
        &self,
        signature: Signature<N>,
        body: impl FnOnce([Var; N]) -> B,
    ) -> FunctionId {
        let Signature { name, comment, parameters, result } = signature;
        if let Some(index) = self.functions.borrow().iter().position(|it| it.name == name) {
            return FunctionId(index);
        }
        self.open.borrow_mut().push(name);
        let parameters = parameters.map(|(name, ty)| self.local(name, ty));
        let body: Vec<Stmt> = body(parameters).statements();
        self.open.borrow_mut().pop();
        let mut functions = self.functions.borrow_mut();
        functions.push(Function { name, comment, parameters: parameters.into(), result, body });
        FunctionId(functions.len() - 1)
    }

    /// A function that gives nothing.
    pub(crate) fn procedure<const N: usize, B: Block>(
        &self,
        name: &'static str,
        comment: &'static str,
        parameters: [(&'static str, Type); N],
        body: impl FnOnce([Var; N]) -> B,
    ) -> FunctionId {
        self.function(Signature { name, comment, parameters, result: None }, body)
    }

    pub(crate) fn finish(self, tick: FunctionId, stop: FunctionId) -> Code {
        let (variables, functions) = (self.variables.into_inner(), self.functions.into_inner());
        Code { variables, functions, tick, stop }
    }
}

/// A whole program.
#[derive(Clone, Debug)]
pub(crate) struct Code {
    pub(super) variables: Vec<Variable>,
    /// Each comes after those that it calls.
    pub(super) functions: Vec<Function>,
    /// The two functions that the platform calls.
    pub(super) tick: FunctionId,
    pub(super) stop: FunctionId,
}
