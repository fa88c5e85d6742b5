//! Types, sizes, and the variables that a declaration stands for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowerer;
use super::value::{Mentions, Term, Ty, Value};
use crate::problems::{Fallible, listing, suggestion};
use crate::spectra::ast::{BaseType, Expr, Name, Type, Typed};
use crate::{Advice, Diagnostic, Domain, Help, Role, Span, Variable, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct EnumId(u32);

/// Enums with the same constants in the same order are one.
#[derive(Default)]
pub(super) struct Enums {
    all: Vec<(Vec<String>, FxHashMap<String, i64>)>,
    known: FxHashMap<Vec<String>, EnumId>,
}

impl Enums {
    /// Repeated names count once.
    pub(super) fn of<'a>(&mut self, names: impl IntoIterator<Item = &'a str>) -> EnumId {
        let mut seen = FxHashSet::default();
        let names = names.into_iter().filter(|name| seen.insert(*name)).map(str::to_owned);
        *self.known.entry(names.collect()).or_insert_with_key(|names| {
            self.all.push((names.clone(), names.iter().cloned().zip(0..).collect()));
            EnumId(self.all.len() as u32 - 1)
        })
    }

    pub(super) fn of_one(&mut self, name: &str) -> EnumId {
        self.of([name])
    }

    pub(super) fn names(&self, id: EnumId) -> &[String] {
        &self.all[id.0 as usize].0
    }

    pub(super) fn position(&self, id: EnumId, name: &str) -> Option<i64> {
        self.all[id.0 as usize].1.get(name).copied()
    }

    pub(super) fn show(&self, id: EnumId) -> String {
        format!("{{{}}}", listing(self.names(id).iter().cloned()).replace(" and ", ", "))
    }
}

/// A type with its sizes computed.
#[derive(Clone, Debug)]
pub(super) struct Shape {
    pub(super) ty: Ty,
    /// Of each scalar.
    pub(super) bounds: (i64, i64),
    /// Outermost first.
    pub(super) sizes: Vec<usize>,
}

impl<'a> Lowerer<'a> {
    pub(super) fn shape(&mut self, ty: &'a Type) -> Fallible<Shape> {
        let scalar = |ty, bounds| Shape { ty, bounds, sizes: Vec::new() };
        let mut shape = match &ty.base {
            BaseType::Boolean => scalar(Ty::Boolean, (0, 1)),
            BaseType::Int(ends) => scalar(Ty::Integer, self.range(ends)?),
            BaseType::Named(name) => self.named_type(name)?,
            BaseType::Enum(names) => {
                self.spend(names.len(), ty.span)?;
                let id = self.enums.of(names.iter().map(|name| &*name.text));
                scalar(Ty::Enum(id), (0, self.enums.names(id).len() as i64 - 1))
            }
        };
        shape.sizes.splice(..0, self.sizes(&ty.sizes)?);
        self.check_dimensions(shape.sizes.len(), ty.span)?;
        Ok(shape)
    }

    fn named_type(&mut self, name: &Name) -> Fallible<Shape> {
        let Some((declared, alias)) = self.namespaces.find(name, |it| &it.types) else {
            let help = match &*name.text.to_lowercase() {
                "bool" | "boolean" => Advice::did_you_mean(&name.text, "boolean").into(),
                "int" | "integer" => Help::from("an integer has a range, as in `Int(0..7)`"),
                _ => suggestion(&name.text, self.namespaces.names(|it| &it.types)).into(),
            };
            return Err(self.unknown("type", name, help));
        };
        let describe =
            |this: &Self| format!("type {} = {}", name.text, this.excerpt(alias.ty.span));
        self.note(name, declared, describe);
        self.aliased(alias)
    }

    pub(super) fn aliased(&mut self, alias: &'a Typed) -> Fallible<Shape> {
        if let Some(known) = self.known.shapes.get(&alias.name.span) {
            return known.clone();
        }
        let shape = self.expand(&alias.name, Vec::new(), |this| this.shape(&alias.ty));
        self.known.shapes.insert(alias.name.span, shape.clone());
        shape
    }

    fn range(&mut self, ends: &'a [Expr; 2]) -> Fallible<(i64, i64)> {
        let (low, high) = (self.size(&ends[0], 0, "a range's end")?, self.constant(&ends[1])?);
        if high > limits::INTEGER {
            return Err(self.error(limits::number_too_large(ends[1].span)));
        }
        if low > high {
            let label = format!("from {low} up to {high}");
            let error = Diagnostic::error("this range is empty");
            return Err(self.error(error.at(ends[0].span.to(ends[1].span), label)));
        }
        Ok((low, high))
    }

    pub(super) fn sizes(&mut self, sizes: &'a [Expr]) -> Fallible<Vec<usize>> {
        if let Some(last) = sizes.last() {
            self.check_dimensions(sizes.len(), last.span)?;
        }
        self.each(sizes, |this, size| Ok(this.size(size, 1, "an array's size")? as usize))
    }

    fn check_dimensions(&mut self, count: usize, span: Span) -> Fallible<()> {
        if count <= limits::DIMENSIONS {
            return Ok(());
        }
        let message = format!("an array may have {} dimensions at most", limits::DIMENSIONS);
        Err(self.error(Diagnostic::error(message).at(span, format!("this has {count}"))))
    }

    pub(super) fn size(&mut self, expr: &'a Expr, least: i64, what: &str) -> Fallible<i64> {
        match self.constant(expr)? {
            size if size < least => {
                let error = Diagnostic::error(format!("{what} must be {least} or more"));
                Err(self.error(error.at(expr.span, format!("this is {size}"))))
            }
            size if size > limits::INTEGER => Err(self.error(limits::number_too_large(expr.span))),
            size => Ok(size),
        }
    }

    fn constant(&mut self, expr: &'a Expr) -> Fallible<i64> {
        let outer = std::mem::replace(&mut self.walk.is_sizing, true);
        let value = self.integer(expr);
        self.walk.is_sizing = outer;
        let value = self.settle(value?)?;
        self.draft.exprs.as_constant(value).ok_or_else(|| {
            self.error(Diagnostic::error("a size must be constant").at(expr.span, "this varies"))
        })
    }

    /// A type that a name ranges over.
    pub(super) fn scalar_shape(&mut self, ty: &'a Type) -> Fallible<Shape> {
        let shape = self.shape(ty)?;
        if !shape.sizes.is_empty() {
            let error = Diagnostic::error("a name cannot range over arrays");
            return Err(self.error(error.at(ty.span, "this is an array type")));
        }
        // Each value takes several steps, so a hopeless range is refused before the first.
        let count = (shape.bounds.1 - shape.bounds.0 + 1) as usize;
        self.spend(count.saturating_mul(4), ty.span)?;
        Ok(shape)
    }

    /// The constant that is stored as `number` in a variable of the type.
    pub(super) fn nth_value(&mut self, ty: Ty, number: i64) -> Value {
        match ty {
            Ty::Enum(id) => self.enum_constant(&self.enums.names(id)[number as usize].clone()),
            _ => Value::plain(self.draft.exprs.constant(number), ty),
        }
    }

    pub(super) fn domain(&self, shape: &Shape) -> Domain {
        match shape.ty {
            Ty::Boolean => Domain::Boolean,
            Ty::Integer | Ty::Symbol(_) => {
                Domain::Int { low: shape.bounds.0, high: shape.bounds.1 }
            }
            Ty::Enum(id) => Domain::Enum(self.enums.names(id).to_vec()),
        }
    }

    /// Adds a variable, or one for each element of an array.
    pub(super) fn declare(&mut self, name: &str, role: Role, typed: &'a Typed) -> Fallible<Term> {
        let shape = self.shape(&typed.ty)?;
        let (domain, span) = (self.domain(&shape), typed.name.span);
        self.declare_part(
            Variable { name: name.to_owned(), role, domain, span },
            shape.ty,
            &shape.sizes,
        )
    }

    fn declare_part(&mut self, variable: Variable, ty: Ty, sizes: &[usize]) -> Fallible<Term> {
        let (span, system) = (variable.span, variable.role != Role::Input);
        let constants = if let Domain::Enum(names) = &variable.domain { &names[..] } else { &[] };
        let text: usize = constants.iter().chain([&variable.name]).map(|it| 32 + it.len()).sum();
        self.spend(text / 8, span)?;
        let Some((&size, inner)) = sizes.split_first() else {
            let expr = self.draft.exprs.declare(variable);
            let expr = expr.ok_or_else(|| self.halt(limits::too_many_bits(span)))?;
            let mentions = Mentions { system, ..Mentions::default() };
            return Ok(Term::Scalar(Value { mentions, ..Value::plain(expr, ty) }));
        };
        let items = (0..size).map(|at| {
            let name = format!("{}[{at}]", variable.name);
            self.declare_part(Variable { name, ..variable.clone() }, ty, inner)
        });
        Ok(Term::Array(items.collect::<Fallible<_>>()?))
    }
}
