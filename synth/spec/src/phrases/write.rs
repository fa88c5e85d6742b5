//! Conditions and assumptions, as text to paste and as a sentence.

use std::path::Path;

use super::family::{Binder, distinct};
use super::{Form, Literal, Vocabulary};
use crate::spectra::tokens::{Binding, negated, operand};
use crate::{Domain, ElementId, Spec, VarId, slugs};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Spectra,
    /// That of `.structuredslugs` files.
    Infix,
    /// That of `.slugsin` files.
    Prefix,
}

impl Dialect {
    pub(super) fn of(spec: &Spec) -> Self {
        let Some(file) = spec.sources.files().first() else { return Self::Spectra };
        if !slugs::recognizes(Path::new(&file.name), &file.text) {
            return Self::Spectra;
        }
        let is_infix = file.name.to_ascii_lowercase().ends_with(".structuredslugs")
            || spec.variables.iter().any(|variable| variable.domain != Domain::Boolean)
            || !spec.elements.iter().all(|it| is_prefix(spec.sources.text(it.span)));
        if is_infix { Self::Infix } else { Self::Prefix }
    }

    /// The operands joined by `&` or by `|`.
    pub(super) fn joined(self, operator: &str, operands: &[String]) -> String {
        if self == Self::Prefix {
            return format!("{operator} ").repeat(operands.len().max(1) - 1) + &operands.join(" ");
        }
        let loosest = match operator {
            _ if operands.len() == 1 => Binding::Other,
            "&" => Binding::And,
            _ => Binding::Comparison,
        };
        let operands = operands.iter().map(|it| match self {
            Self::Spectra => operand(it, loosest),
            _ => it.clone(),
        });
        operands.collect::<Vec<String>>().join(&format!(" {operator} "))
    }
}

/// Whether a formula of slugs can be read in prefix notation.
pub(super) fn is_prefix(formula: &str) -> bool {
    let words: Vec<&str> = formula.split_whitespace().skip_while(|word| *word == "!").collect();
    match words[..] {
        [only] => !only.contains(['(', '!', '~', '&', '|', '^', '=', '<', '>']),
        [first, ..] => ["&", "|", "^", "$"].contains(&first),
        [] => true,
    }
}

/// When an [`Assumption`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Timing {
    /// `ini`: in the first state.
    Initially,
    /// `alw`: in every state. It reads only inputs.
    Always,
    /// `G`: on every step from one state to the next.
    Step,
    /// `GF`: again and again.
    Recurrently,
}

/// That if all the premises hold, then so does one of the conclusions, or each of them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assumption {
    /// When it holds.
    pub timing: Timing,
    /// There may be none.
    pub premises: Vec<Literal>,
    /// There is at least one.
    pub conclusions: Vec<Literal>,
    /// Whether each conclusion holds, and not just one of them.
    pub each: bool,
}

impl Assumption {
    /// `premises -> c1 | c2 | …`.
    pub fn any(timing: Timing, premises: Vec<Literal>, conclusions: Vec<Literal>) -> Self {
        Self { timing, premises, conclusions, each: false }
    }

    /// `premises -> c1 & c2 & …`.
    pub fn each(timing: Timing, premises: Vec<Literal>, conclusions: Vec<Literal>) -> Self {
        Self { timing, premises, each: conclusions.len() > 1, conclusions }
    }

    /// The premises and then the conclusions.
    pub fn literals(&self) -> Vec<Literal> {
        [&self.premises[..], &self.conclusions].concat()
    }
}

impl Vocabulary<'_> {
    /// That all the literals hold. If `quantified`, they do for some of their [`Self::instances`].
    pub fn condition(&self, literals: &[Literal], quantified: bool) -> String {
        let binders = if quantified { self.binders(literals) } else { Vec::new() };
        let parts = [differences(&binders), self.texts(literals, &binders)].concat();
        let body = self.dialect.joined("&", &parts);
        quantifiers("exists", &binders) + &body
    }

    /// The text to add to the file. If `quantified`, it assumes each of the [`Self::instances`].
    pub fn text(&self, assumption: &Assumption, quantified: bool) -> String {
        let Assumption { timing, premises, conclusions, each } = assumption;
        let binders = if quantified { self.binders(&assumption.literals()) } else { Vec::new() };
        let operator = if *each { "&" } else { "|" };
        let conclusion =
            |conclusions| self.dialect.joined(operator, &self.texts(conclusions, &binders));
        if self.dialect != Dialect::Spectra {
            let formula = |conclusions| {
                let mut parts = self.texts(&Vec::from_iter(premises.iter().map(|&it| !it)), &[]);
                parts.push(conclusion(conclusions));
                self.dialect.joined("|", &parts)
            };
            let now = formula(conclusions);
            return match timing {
                Timing::Initially => format!("[ENV_INIT]\n{now}"),
                Timing::Always => {
                    let next = slugs::primed(self.spec, &now);
                    format!("[ENV_INIT]\n{now}\n[ENV_TRANS]\n{next}")
                }
                Timing::Step => format!("[ENV_TRANS]\n{now}"),
                Timing::Recurrently => format!("[ENV_LIVENESS]\n{now}"),
            };
        }
        let premises = [differences(&binders), self.texts(premises, &binders)].concat();
        let mut body = conclusion(conclusions);
        if !premises.is_empty() {
            let premise = operand(&self.dialect.joined("&", &premises), Binding::Or);
            body = format!("{premise} -> {}", operand(&body, Binding::Or));
        }
        let keyword = match timing {
            Timing::Initially => "ini",
            Timing::Always => "alw",
            Timing::Step => "G",
            Timing::Recurrently => "GF",
        };
        // `GF forall i. p[i]` would ask for all of them at the same time.
        if *timing == Timing::Recurrently && !binders.is_empty() {
            let parameters =
                Vec::from_iter(binders.iter().map(|it| format!("{} {}", it.range, it.name)));
            return format!("asm eachRecurs{{{}}}: GF {body};", parameters.join(", "));
        }
        format!("asm {keyword} {}{body};", quantifiers("forall", &binders))
    }

    /// The text to put in place of the assumption `element`, under its label. Nothing, if that has
    /// parameters.
    pub fn text_for(&self, assumption: &Assumption, element: ElementId) -> Option<String> {
        let text = self.text(assumption, false);
        match &self.spec.element(element).name {
            name if name.contains('{') => None,
            name if name.contains('@') => Some(text),
            label => Some(text.replacen("asm ", &format!("asm {label}: "), 1)),
        }
    }

    /// What [`Self::text`] means, such as "again and again, person is false".
    pub fn meaning(&self, assumption: &Assumption, quantified: bool) -> String {
        let binders = if quantified { self.binders(&assumption.literals()) } else { Vec::new() };
        let said = |literals: &[Literal], conjunction| {
            let each = literals.iter().map(|&it| self.general(&self.sentence(it), &binders));
            listed(each.collect(), conjunction)
        };
        let cause = said(&assumption.premises, "and");
        let effect = said(&assumption.conclusions, if assumption.each { "and" } else { "or" });
        let sentence = match (assumption.timing, cause.is_empty()) {
            (Timing::Initially, true) => format!("on the first step, {effect}"),
            (Timing::Initially, false) => format!("if at first {cause}, then {effect}"),
            (Timing::Always | Timing::Step, true) => format!("on every step, {effect}"),
            (Timing::Always, false) => format!("whenever {cause}, {effect}"),
            (Timing::Step, false) => format!("a step after {cause}, {effect}"),
            (Timing::Recurrently, true) => format!("again and again, {effect}"),
            (Timing::Recurrently, false) => format!("as long as {cause}, sooner or later {effect}"),
        };
        match listed(binders.iter().map(|it| it.name.to_owned()).collect(), "and") {
            names if names.is_empty() => sentence,
            names => format!("{sentence}, for every {names}"),
        }
    }

    fn general(&self, text: &str, binders: &[Binder]) -> String {
        match binders {
            [] => text.to_owned(),
            _ => self.bound(text, binders, |at| binders[at].name.to_owned()),
        }
    }

    fn texts(&self, literals: &[Literal], binders: &[Binder]) -> Vec<String> {
        literals.iter().map(|&literal| self.general(&self.literal(literal), binders)).collect()
    }

    pub(super) fn literal(&self, Literal { phrase, holds, next }: Literal) -> String {
        let phrase = &self.phrases[phrase];
        if !matches!(phrase.form, Form::Quoted | Form::Adapted) {
            return test(self.spec, self.dialect, phrase.form, holds, next);
        }
        let text = if next { format!("next({})", phrase.text) } else { phrase.text.clone() };
        // The opposite comparison of a reading is another input, which a filter may let differ.
        let is_in_place = phrase.variables.iter().any(|&id| self.spec.wire(id).is_some());
        match holds {
            true => text,
            false if is_in_place && text.contains(['<', '>']) && !next => format!("!({text})"),
            false => negated(&text),
        }
    }

    pub(super) fn sentence(&self, literal: Literal) -> String {
        let (phrase, holds) = (&self.phrases[literal.phrase], literal.holds);
        let name = |id: VarId| &self.spec.variable(id).name;
        let either = |yes, no| if holds { yes } else { no };
        match phrase.form {
            Form::Is(id, value) => {
                let (holds, value) = positive(self.spec, id, value, holds);
                let value = self.spec.variable(id).domain.show(value);
                format!("{} is {}{value}", name(id), if holds { "" } else { "not " })
            }
            Form::AtMost(id, value) => {
                format!("{} is {} {value}", name(id), either("at most", "above"))
            }
            Form::Equal(a, b) => {
                format!("{} {} {}", name(a), either("equals", "differs from"), name(b))
            }
            Form::Less(a, b) => {
                format!("{} is {} {}", name(a), either("below", "at least"), name(b))
            }
            Form::Stays(id) => format!("{} has {}changed", name(id), either("not ", "")),
            Form::ByOne(id) => {
                format!("{} has changed by {} 1", name(id), either("at most", "more than"))
            }
            Form::Position([(x, a), (y, b)]) => {
                format!("({}, {}) {} ({a}, {b})", name(x), name(y), either("is", "is not"))
            }
            _ if phrase.variables.iter().any(|&id| self.spec.wire(id).is_some()) => {
                format!("{} is {holds}", operand(&phrase.text, Binding::Comparison))
            }
            _ if phrase.is_named => format!("{} is {holds}", phrase.text),
            Form::Quoted | Form::Adapted => {
                operand(&self.literal(Literal { next: false, ..literal }), Binding::Comparison)
            }
        }
    }
}

/// Of two values, "not the one" is said as "the other".
fn positive(spec: &Spec, id: VarId, value: i64, holds: bool) -> (bool, i64) {
    match spec.variable(id).domain.bounds() {
        (low, high) if !holds && high - low == 1 => (true, low + high - value),
        _ => (holds, value),
    }
}

/// A test of variables, or its opposite, about the current state or the `next`.
pub(super) fn test(spec: &Spec, dialect: Dialect, form: Form, holds: bool, next: bool) -> String {
    let now = |id: VarId| spec.variable(id).name.clone();
    let then = |id: VarId| match dialect {
        Dialect::Spectra => format!("next({})", now(id)),
        _ => format!("{}'", now(id)),
    };
    let name = |id| if next { then(id) } else { now(id) };
    let either = |yes, no| if holds { yes } else { no };
    let equal = |id: VarId, a: String, b: String| match (dialect, &spec.variable(id).domain) {
        (Dialect::Prefix, _) => format!("{}^ {a} {b}", either("! ", "")),
        (Dialect::Infix, Domain::Boolean) => format!("({a} {} {b})", either("<->", "^")),
        _ => format!("{a} {} {b}", either("=", "!=")),
    };
    match form {
        Form::Is(id, value) => {
            match (positive(spec, id, value, holds), &spec.variable(id).domain) {
                ((_, 1), Domain::Boolean) => name(id),
                (_, Domain::Boolean) if dialect == Dialect::Prefix => format!("! {}", name(id)),
                (_, Domain::Boolean) => format!("!{}", name(id)),
                ((holds, value), domain) => {
                    format!(
                        "{} {} {}",
                        name(id),
                        if holds { "=" } else { "!=" },
                        domain.show(value)
                    )
                }
            }
        }
        Form::AtMost(id, value) => format!("{} {} {value}", name(id), either("<=", ">")),
        Form::Equal(a, b) => equal(a, name(a), name(b)),
        Form::Less(a, b) => format!("{} {} {}", name(a), either("<", ">="), name(b)),
        Form::Stays(id) => equal(id, then(id), now(id)),
        Form::ByOne(id) => {
            let both = format!("{0} <= {1} + 1 & {1} <= {0} + 1", then(id), now(id));
            if holds { both } else { format!("!({both})") }
        }
        Form::Position(coordinates) => {
            let [x, y] = coordinates.map(|(id, value)| format!("{} = {value}", name(id)));
            if holds { format!("{x} & {y}") } else { format!("!({x} & {y})") }
        }
        Form::Quoted | Form::Adapted => unreachable!("these have a text of their own"),
    }
}

fn quantifiers(keyword: &str, binders: &[Binder]) -> String {
    binders.iter().map(|it| format!("{keyword} {} in {}. ", it.name, it.range)).collect()
}

fn differences(binders: &[Binder]) -> Vec<String> {
    let pairs = distinct(binders).into_iter();
    pairs.map(|(a, b)| format!("{} != {}", binders[a].name, binders[b].name)).collect()
}

/// `a, b and c`.
fn listed(mut items: Vec<String>, conjunction: &str) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} {conjunction} {last}", items.join(", ")) }
}
