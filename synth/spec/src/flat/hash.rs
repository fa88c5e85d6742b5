//! The hash that tells whether a stored controller belongs to a specification.

use sha2::{Digest, Sha256};

use crate::{Domain, Expr, Sources, Spec};

/// Every list is preceded by its length, so different contents give different bytes.
#[derive(Default)]
struct Content(Vec<u8>);

impl Content {
    /// Seven bits to a byte, the lowest first.
    fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    fn numbers(&mut self, numbers: impl IntoIterator<Item = usize>) {
        numbers.into_iter().for_each(|number| self.number(number as u64));
    }

    fn text(&mut self, text: &str) {
        self.numbers([text.len()]);
        self.0.extend(text.bytes());
    }

    fn list<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T)) {
        self.numbers([items.len()]);
        items.iter().for_each(|item| write(self, item));
    }

    fn domain(&mut self, domain: &Domain) {
        match domain {
            Domain::Boolean => self.number(0),
            Domain::Int { low, high } => self.numbers([1, *low as usize, *high as usize]),
            Domain::Enum(names) => {
                self.number(2);
                self.list(names, |out, name| out.text(name));
            }
        }
    }

    fn expr(&mut self, expr: &Expr) {
        let (tag, detail) = match *expr {
            Expr::Const(value) => (0, value as u64),
            Expr::Current(variable) => (1, variable.index() as u64),
            Expr::Next(variable) => (2, variable.index() as u64),
            Expr::Not(_) => (3, 0),
            Expr::And(ref all) => (4, all.len() as u64),
            Expr::Or(ref any) => (5, any.len() as u64),
            Expr::Eq(..) => (6, 0),
            Expr::Less(..) => (7, 0),
            Expr::Add(..) => (8, 0),
            Expr::Sub(..) => (9, 0),
            Expr::Mul(..) => (10, 0),
            Expr::Div(..) => (11, 0),
            Expr::Mod(..) => (12, 0),
            Expr::Ite(..) => (13, 0),
        };
        self.number(tag);
        self.number(detail);
        self.numbers(expr.operands().map(|a| a.index()));
    }
}

pub(super) fn of(spec: &Spec, sources: &Sources) -> String {
    let mut content = Content::default();
    content.text(&spec.name);
    content.list(&spec.variables, |out, variable| {
        out.text(&variable.name);
        out.numbers([variable.role as usize]);
        out.domain(&variable.domain);
    });
    content.list(&spec.elements, |out, element| {
        out.text(&element.name);
        out.numbers([element.kind as usize, sources.line(element.span)]);
    });
    content.list(&spec.constraints, |out, c| {
        out.numbers([
            c.player as usize,
            c.kind as usize,
            c.expr.index(),
            c.element.index(),
            c.arrival_number(),
        ]);
    });
    content.list(&spec.existentials, |out, existential| {
        out.numbers([existential.element.index()]);
        out.list(&existential.accepting, |out, &accepts| out.number(accepts.into()));
        out.list(&existential.edges, |out, &(from, on, to)| out.numbers([from, on.index(), to]));
    });
    content.list(&spec.exprs.nodes, Content::expr);
    for preference in &spec.preferences {
        content.numbers([preference.first.index(), preference.later.index()]);
    }
    if spec.any_start {
        content.text("any start");
    }
    format!("{:x}", Sha256::digest(content.0))
}
