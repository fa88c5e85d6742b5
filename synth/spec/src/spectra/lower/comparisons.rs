//! `=`, `<` and their kin, and `in`.

use super::Lowerer;
use super::symbols::Symbol;
use super::types::EnumId;
use super::value::{Ty, Value};
use crate::flat::{FALSE, TRUE};
use crate::problems::{Fallible, suggestion};
use crate::spectra::ast::{Binary, Comparison, Expr, ExprKind, Member};
use crate::{Diagnostic, Domain, ExprId, Help, Setting, Span};

/// A value, and where it is written.
type Side = (Value, Span);

impl<'a> Lowerer<'a> {
    pub(super) fn comparison(
        &mut self,
        comparison: Comparison,
        left: &'a Expr,
        right: &'a Expr,
    ) -> Fallible<Value> {
        let first = self.scalar(left, &|_| true);
        if let Ok(value) = first
            && let Some(compared) = self.compared_reading((value, left.span), comparison, right)
        {
            return compared;
        }
        let [a, b] = self.sides(first, left, right)?;
        if let Some(compared) = self.compared_reading(b, mirrored(comparison), left) {
            return compared;
        }
        if let Comparison::Equal | Comparison::Unequal = comparison {
            let equal = self.equality(a, b)?;
            return Ok(if comparison == Comparison::Equal { equal } else { self.negate(equal) });
        }
        let sides = self.ordered(a, b)?;
        let (a, b, exprs) = (sides[0].expr, sides[1].expr, &mut self.draft.exprs);
        let expr = match comparison {
            Comparison::Less => exprs.less(a, b),
            Comparison::Greater => exprs.less(b, a),
            Comparison::AtMost => exprs.at_most(a, b),
            _ => exprs.at_most(b, a),
        };
        Ok(self.derived(expr, Ty::Boolean, &sides))
    }

    /// Both sides as integers. Values of one enum are in the order in which it lists them.
    fn ordered(&mut self, a: Side, b: Side) -> Fallible<Vec<Value>> {
        if let (Ty::Enum(of_a), Ty::Enum(of_b)) = (a.0.ty, b.0.ty) {
            let wider = std::cmp::max_by_key(of_a, of_b, |&id| self.enums.names(id).len());
            let is_within = |id| match self.enums.names(id) {
                [constant] => self.enums.position(wider, constant).is_some(),
                _ => id == wider,
            };
            if is_within(of_a) && is_within(of_b) {
                self.lints.ordered_enums.push(a.1.to(b.1));
                let position =
                    |it: Value| Value { expr: self.converted(it, Ty::Enum(wider)), ..it };
                return Ok([a.0, b.0].map(position).into());
            }
        }
        self.each([a, b], |this, (value, span)| this.of_type(value, Ty::Integer, span))
    }

    /// Each side helps to say what a name on the other means.
    fn sides(
        &mut self,
        mut a: Fallible<Value>,
        left: &'a Expr,
        right: &'a Expr,
    ) -> Fallible<[Side; 2]> {
        let b = match a {
            Ok(a) => self.beside(a, right),
            Err(_) => self.scalar(right, &|_| true),
        }?;
        if matches!(left.kind, ExprKind::Name(_)) && !same_kind(a?.ty, b.ty) {
            a = self.beside(b, left);
        }
        Ok([(a?, left.span), (b, right.span)])
    }

    /// Lowers what is compared with `other`.
    pub(super) fn beside(&mut self, other: Value, expr: &'a Expr) -> Fallible<Value> {
        if let (Ty::Enum(id), ExprKind::Name(name)) = (other.ty, &expr.kind)
            && !self.is_declared(name)
            && !(self.is_wiring(name.span.file) && self.in_place.named.contains_key(&*name.text))
        {
            if self.enums.position(id, &name.text).is_some() {
                return Ok(self.enum_constant(&name.text));
            }
            return Err(self.unknown("name", name, self.choices(id, &name.text)));
        }
        let value = self.scalar(expr, &|ty| same_kind(ty, other.ty))?;
        Ok(match (other.ty, self.symbol(value.ty)) {
            (Ty::Enum(_), Some(Symbol::Word(word))) => self.enum_constant(&word.clone()),
            _ => value,
        })
    }

    fn choices(&self, id: EnumId, written: &str) -> Help {
        Help::from(suggestion(written, self.enums.names(id).iter().map(String::as_str)))
            .otherwise(format!("the values are {}", self.enums.show(id)))
    }

    fn equality(&mut self, left: Side, right: Side) -> Fallible<Value> {
        let (a, b) = (self.named_like(left.0, right.0), self.named_like(right.0, left.0));
        let (expr, fault) = match (a.ty, b.ty) {
            (Ty::Enum(of_a), Ty::Enum(of_b)) if of_a != of_b => {
                let sides = [(a.expr, of_a, left.1), (b.expr, of_b, right.1)];
                self.equal_by_name(sides)
            }
            _ if a.ty == b.ty && self.symbol(a.ty).is_none() => {
                let stray = self.out_of_range(a, right).or_else(|| self.out_of_range(b, left));
                (self.draft.exprs.equal(a.expr, b.expr), stray)
            }
            _ => {
                let (of_a, of_b) = (self.describe(a.ty), self.describe(b.ty));
                let error = Diagnostic::error(format!("cannot compare {of_a} with {of_b}"));
                return Err(self.error(error.at(left.1, of_a).at(right.1, of_b)));
            }
        };
        let value = self.derived(expr, Ty::Boolean, &[a, b]);
        Ok(fault.map_or(value, |fault| self.with_fault(value, fault)))
    }

    /// Beside an enum that lists integers, an integer is a name.
    fn named_like(&mut self, value: Value, other: Value) -> Value {
        let is_numeral = |name: &String| name.starts_with(|first: char| first.is_ascii_digit());
        match (value.ty, self.draft.exprs.as_constant(value.expr), other.ty) {
            (Ty::Integer, Some(number), Ty::Enum(id))
                if self.enums.names(id).iter().any(is_numeral) =>
            {
                let name = self.enum_constant(&number.to_string());
                self.derived(name.expr, name.ty, &[value])
            }
            _ => value,
        }
    }

    fn out_of_range(&self, variable: Value, (number, span): Side) -> Option<Diagnostic> {
        let variable = self.draft.exprs.as_variable(variable.expr)?;
        let number = self.draft.exprs.as_constant(number.expr)?;
        let Domain::Int { low, high } = variable.domain else { return None };
        (number < low || number > high).then(|| {
            Diagnostic::warning(format!("`{}` never equals {number}", variable.name))
                .at(span, format!("outside the range {low}..{high}"))
        })
    }

    /// Values of different enums are equal if they have the same name.
    fn equal_by_name(
        &mut self,
        mut sides: [(ExprId, EnumId, Span); 2],
    ) -> (ExprId, Option<Diagnostic>) {
        sides.sort_by_key(|&(_, id, _)| self.enums.names(id).len());
        let [(few, of_few, span), (many, of_many, _)] = sides;
        let exprs = &mut self.draft.exprs;
        let mut cases = Vec::new();
        for (name, here) in self.enums.names(of_few).iter().zip(0..) {
            exprs.spend(1);
            if let Some(there) = self.enums.position(of_many, name) {
                let both = [exprs.is(few, here), exprs.is(many, there)];
                cases.push(if both[0] == TRUE { both[1] } else { exprs.and(both) });
            }
        }
        match cases[..] {
            [] => {}
            [only] => return (only, None),
            _ => return (exprs.or(cases), None),
        }
        let listed = self.enums.show(of_many);
        let fault = match (self.enums.names(of_few), self.enums.names(of_many)) {
            (_, [_]) => None,
            ([name], _) => Some(
                Diagnostic::error(format!("`{name}` is not a value of {listed}"))
                    .at(span, "this belongs to another type")
                    .or_help(suggestion(name, self.enums.names(of_many).iter().map(|it| &**it))),
            ),
            _ => Some(
                Diagnostic::warning("these enums share no constant, so they are never equal")
                    .at(span, format!("compared with a value of {listed}")),
            ),
        };
        (FALSE, fault)
    }

    pub(super) fn membership(
        &mut self,
        tested: &'a Expr,
        members: &'a [Member],
    ) -> Fallible<Value> {
        let value = self.scalar(tested, &|_| true)?;
        let cases = self.each(members, |this, member| match *member {
            Member::Value(ref expr) => {
                let own = (value, tested.span);
                if let Some(compared) = this.compared_reading(own, Comparison::Equal, expr) {
                    return compared;
                }
                let member = this.beside(value, expr)?;
                this.equality((value, tested.span), (member, expr.span))
            }
            Member::Range(low, high, span) if low > high => {
                Err(this.error(Diagnostic::error("this range is empty").at(span, "")))
            }
            Member::Range(low, high, span)
                if let Some(Symbol::Reading(reading)) = this.symbol(value.ty).cloned() =>
            {
                let band = Setting::text("is", &format!("{low}..{high}"), span);
                this.input(&reading, Some(('=', band)), tested.span.to(span))
            }
            Member::Range(low, high, _) => {
                let value = this.of_type(value, Ty::Integer, tested.span)?;
                let expr = this.draft.exprs.within(value.expr, low, high);
                Ok(this.derived(expr, Ty::Boolean, &[value]))
            }
        })?;
        Ok(self.junction(Binary::Or, &cases))
    }
}

/// `a < b` is `b > a`.
fn mirrored(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Less => Comparison::Greater,
        Comparison::Greater => Comparison::Less,
        Comparison::AtMost => Comparison::AtLeast,
        Comparison::AtLeast => Comparison::AtMost,
        symmetric => symmetric,
    }
}

pub(super) fn same_kind(a: Ty, b: Ty) -> bool {
    std::mem::discriminant(&a) == std::mem::discriminant(&b)
}
