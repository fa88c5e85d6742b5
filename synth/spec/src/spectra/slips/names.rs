//! Which names are easily written for each other.

use crate::spectra::ast::{BaseType, Declaration, ExprKind, Module, Type};

/// With more variables of one type than this, only similar names are taken for each other.
const MOST_OF_A_TYPE: usize = 4;

/// The words, capitals and numbers that a name is made of: `robot`, `X` and `0` of `robotX0`.
pub(super) fn pieces(name: &str) -> Vec<&str> {
    let mut all = Vec::new();
    for word in name.split('_').filter(|it| !it.is_empty()) {
        let (bytes, mut start) = (word.as_bytes(), 0);
        for at in 1..bytes.len() {
            let (before, here) = (bytes[at - 1], bytes[at]);
            let is_break = before.is_ascii_digit() != here.is_ascii_digit()
                || before.is_ascii_lowercase() && here.is_ascii_uppercase()
                || name.len() == 2;
            if is_break && word.is_char_boundary(at) {
                all.push(&word[start..at]);
                start = at;
            }
        }
        all.push(&word[start..]);
    }
    all
}

/// The one piece or letter in which two names differ, if they have something else in common.
pub(super) fn difference<'n>(a: &'n str, b: &'n str) -> Option<(&'n str, &'n str)> {
    let only = |a: Vec<&'n str>, b: Vec<&'n str>| {
        let mut different = a.iter().zip(&b).filter(|(a, b)| a != b);
        let (&one, &other) = different.next().filter(|_| a.len() == b.len())?;
        (different.next().is_none() && (a.len() > 1 || one.len() + other.len() == 2))
            .then_some((one, other))
    };
    let letters = |name: &'n str| name.split_inclusive(|_| true).collect();
    only(pieces(a), pieces(b)).or_else(|| only(letters(a), letters(b)))
}

/// The declared names, in groups of which any could stand where another does.
#[derive(Default)]
pub(super) struct Names<'a> {
    /// Variables, defines, monitors and counters.
    values: Vec<&'a str>,
    /// The defines that are just a number.
    numbers: Vec<&'a str>,
    predicates: Vec<&'a str>,
    enums: Vec<Vec<&'a str>>,
    /// Each variable, with its type as written.
    typed: Vec<(&'a str, &'a str)>,
}

impl<'a> Names<'a> {
    pub(super) fn new(module: &'a Module, source: &'a str) -> Self {
        let mut names = Self::default();
        for declaration in &module.declarations {
            match declaration {
                Declaration::Variable(_, it) => {
                    names.values.push(&it.name.text);
                    names.typed.push((&it.name.text, &source[it.ty.span.start..it.ty.span.end]));
                    names.constants(&it.ty);
                }
                Declaration::Type(it) => names.constants(&it.ty),
                Declaration::Define(it) => {
                    names.values.push(&it.name.text);
                    names.numbers.extend(
                        matches!(it.body.kind, ExprKind::Number(_)).then_some(&*it.name.text),
                    );
                }
                Declaration::Monitor(it) => {
                    names.values.push(&it.variable.name.text);
                    names.constants(&it.variable.ty);
                }
                Declaration::Counter(it) => names.values.push(&it.variable.name.text),
                Declaration::Predicate(it) => names.predicates.push(&it.name.text),
                _ => {}
            }
        }
        names
    }

    fn constants(&mut self, ty: &'a Type) {
        if let BaseType::Enum(constants) = &ty.base {
            self.enums.push(constants.iter().map(|it| &*it.text).collect());
        }
    }

    pub(super) fn is_a_number(&self, name: &str) -> bool {
        self.numbers.contains(&name)
    }

    pub(super) fn is_boolean(&self, name: &str) -> bool {
        self.typed.contains(&(name, "boolean"))
    }

    /// What may have been meant by `name`, each with the cost of that slip. `locals` are in scope.
    pub(super) fn meant_by(&self, name: &str, locals: &[&'a str]) -> Vec<(&'a str, i32)> {
        let similar = |group: &[&'a str], otherwise: Option<i32>| {
            let cost = |other| match difference(name, other) {
                Some((old, new)) if old.len() + new.len() == 2 => Some(5),
                Some(_) => Some(6),
                None => otherwise,
            };
            let others = group.iter().filter(|&&it| it != name && group.contains(&name));
            Vec::from_iter(others.filter_map(|&other| Some((other, cost(other)?))))
        };
        if locals.contains(&name) {
            return similar(locals, Some(7));
        }
        let ty = self.typed.iter().find(|it| it.0 == name).map(|it| it.1);
        let peers = Vec::from_iter(self.typed.iter().filter(|it| Some(it.1) == ty).map(|it| it.0));
        let mut all = [similar(&self.values, None), similar(&self.predicates, None)].concat();
        all.extend(self.enums.iter().flat_map(|constants| similar(constants, Some(7))));
        if peers.len() <= MOST_OF_A_TYPE {
            all.extend(similar(&peers, Some(9)).into_iter().filter(|it| it.1 == 9));
        }
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn similar_names_differ_in_one_piece_or_letter() {
        assert_eq!(pieces("left_armX10"), ["left", "arm", "X", "10"]);
        assert_eq!(difference("cartX0", "cartY0"), Some(("X", "Y")));
        assert_eq!(difference("cartX", "crateX"), Some(("cart", "crate")));
        assert_eq!(difference("posx", "posy"), Some(("x", "y")));
        assert_eq!(difference("cartX0", "cartY1"), None);
        assert_eq!(difference("left", "right"), None);
    }
}
