//! Boolean Spectra expressions, with no more parentheses and constants than they need.

use std::fmt;
use std::ops::{BitAnd, BitOr, Not};

use synth_spec::Domain;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    /// A name or a call.
    Atom(String),
    /// A comparison, and its negation.
    Test(String, String),
    Not(Box<Condition>),
    /// With no operand it is `true`.
    All(Vec<Condition>),
    /// With no operand it is `false`.
    Any(Vec<Condition>),
}

pub(crate) const TRUE: Condition = Condition::All(Vec::new());
pub(crate) const FALSE: Condition = Condition::Any(Vec::new());

pub(crate) fn all(operands: impl IntoIterator<Item = Condition>) -> Condition {
    operands.into_iter().fold(TRUE, BitAnd::bitand)
}

pub(crate) fn any(operands: impl IntoIterator<Item = Condition>) -> Condition {
    operands.into_iter().fold(FALSE, BitOr::bitor)
}

/// A name as Spectra must have it: with a `^` if it could be taken for a keyword, and in backquotes if
/// it is that of something in place.
pub(crate) fn escaped(name: &str) -> String {
    const KEYWORDS: &str = "asm gar env sys define spec true false TRUE FALSE boolean Int and or xor \
        implies iff mod not in next forall exists regexp trig ini initially trans alw always alwEv \
        alwaysEventually when do F G GF GE GEF U W Y O H S T PREV ONCE HISTORICALLY SINCE TRIGGERED";
    let word = name.split('[').next().unwrap_or(name);
    if name.contains(['.', '(', '<', '>', '=']) {
        return format!("`{name}`");
    }
    let is_keyword = KEYWORDS.split_whitespace().any(|keyword| keyword == word);
    if is_keyword { format!("^{name}") } else { name.to_owned() }
}

/// That a variable has one of `values`, which are in its domain and distinct.
pub(crate) fn is_among(name: &str, domain: &Domain, values: &[i64]) -> Condition {
    let (name, (low, high)) = (escaped(name), domain.bounds());
    let shown = |&value: &i64| escaped(&domain.show(value));
    match values {
        [] => FALSE,
        _ if values.len() as i64 > high - low => TRUE,
        [0] if *domain == Domain::Boolean => !Condition::Atom(name),
        _ if *domain == Domain::Boolean => Condition::Atom(name),
        [only] => Condition::Test(
            format!("{name} = {}", shown(only)),
            format!("{name} != {}", shown(only)),
        ),
        _ => {
            let set = Vec::from_iter(values.iter().map(shown)).join(", ");
            Condition::Test(format!("{name} in {{{set}}}"), format!("{name} not in {{{set}}}"))
        }
    }
}

impl Condition {
    pub(crate) fn next(&self) -> Self {
        if *self == TRUE || *self == FALSE {
            self.clone()
        } else {
            Self::Atom(format!("next({self})"))
        }
    }

    /// `self -> then`, as a whole constraint. Nothing if it always holds.
    pub(crate) fn implies(&self, then: &Self) -> Option<String> {
        match self {
            _ if *self == FALSE || *then == TRUE => None,
            _ if *self == TRUE => Some(then.to_string()),
            _ => Some(format!("{self} -> {then}")),
        }
    }
}

impl Not for Condition {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Test(text, negation) => Self::Test(negation, text),
            Self::Not(operand) => *operand,
            Self::All(operands) => any(operands.into_iter().map(Not::not)),
            Self::Any(operands) => all(operands.into_iter().map(Not::not)),
            Self::Atom(_) => Self::Not(Box::new(self)),
        }
    }
}

/// The operands of both sides, once each. `split` gives those of a side.
fn joined(
    sides: [Condition; 2],
    split: fn(Condition) -> Vec<Condition>,
    join: fn(Vec<Condition>) -> Condition,
) -> Condition {
    let mut operands: Vec<Condition> = Vec::new();
    for operand in sides.into_iter().flat_map(split) {
        if !operands.contains(&operand) {
            operands.push(operand);
        }
    }
    if operands.len() == 1 { operands.remove(0) } else { join(operands) }
}

impl BitAnd for Condition {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        if self == FALSE || other == FALSE {
            return FALSE;
        }
        joined([self, other], |it| if let Self::All(all) = it { all } else { vec![it] }, Self::All)
    }
}

impl BitOr for Condition {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        if self == TRUE || other == TRUE {
            return TRUE;
        }
        joined([self, other], |it| if let Self::Any(any) = it { any } else { vec![it] }, Self::Any)
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let operand = |it: &Self| match it {
            Self::All(_) | Self::Any(_) => format!("({it})"),
            _ => it.to_string(),
        };
        let list = |all: &[Self], mark| Vec::from_iter(all.iter().map(operand)).join(mark);
        match self {
            Self::Atom(text) | Self::Test(text, _) => out.write_str(text),
            Self::Not(atom) => write!(out, "!{atom}"),
            Self::All(all) if all.is_empty() => out.write_str("true"),
            Self::Any(any) if any.is_empty() => out.write_str("false"),
            Self::All(all) => out.write_str(&list(all, " & ")),
            Self::Any(any) => out.write_str(&list(any, " | ")),
        }
    }
}
