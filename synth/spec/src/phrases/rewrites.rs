//! Other versions of what the user wrote, each with its meaning.

use super::write::{Dialect, is_prefix};
use super::{Literal, Vocabulary, builder, with_exprs};
use crate::flat::{Builder, Reads};
use crate::spectra::{counter_clauses, lower_extra, versions};
use crate::{ElementId, ElementKind, Expr, ExprId, Exprs, Kind, Player, Role, Spec, slugs};

/// How a [`Rewrite`] differs from the original.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Alteration {
    /// An assumption has `alw` in place of `G`, and so binds a step sooner.
    Always,
    /// A guarantee is an assumption.
    Assume,
    /// `p -> q` is `p -> next(q)`.
    Delay,
    /// `x != 1 & y != 2` is `x != 1 | y != 2`.
    Either,
    /// A guarantee lacks this conjunct.
    Omit(String),
    /// A guarantee asks nothing when this condition holds.
    Except(String),
    /// A counter stays at its bound.
    Saturate,
    /// No two of a counter's `inc:`, `dec:` and `reset:` hold together.
    Prioritise,
    /// Both of those.
    SaturateAndPrioritise,
}

/// A constraint of a [`Rewrite`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Rule {
    /// Who must keep it.
    pub player: Player,
    /// When it holds.
    pub kind: Kind,
    /// Among the expressions of [`Rewrites::meanings`].
    pub expr: ExprId,
}

/// Text to put in place of a declaration, with all its instances.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rewrite {
    /// What is different.
    pub alteration: Alteration,
    /// The whole new declaration.
    pub text: String,
    /// What it means.
    pub rules: Vec<Rule>,
}

/// The versions of one declaration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rewrites {
    /// The smallest alterations first.
    pub all: Vec<Rewrite>,
    /// The specification's variables with the rules' expressions.
    pub meanings: Spec,
}

impl Vocabulary<'_> {
    /// The versions of the declaration of `element`. A guarantee has one for each of the `exceptions`.
    pub fn rewrites(&self, element: ElementId, exceptions: &[Literal]) -> Rewrites {
        let mut exprs = builder(self.spec);
        let all = match self.dialect {
            Dialect::Spectra => self.spectra_rewrites(element, exceptions, &mut exprs),
            _ => self.slugs_rewrites(element, exceptions, &mut exprs),
        };
        Rewrites { all, meanings: with_exprs(self.spec, &exprs) }
    }

    fn spectra_rewrites(
        &self,
        element: ElementId,
        exceptions: &[Literal],
        exprs: &mut Builder,
    ) -> Vec<Rewrite> {
        let exceptions = Vec::from_iter(exceptions.iter().map(|&it| self.literal(it)));
        let (alterations, texts): (Vec<Alteration>, Vec<String>) =
            versions(self.spec, element, &exceptions).into_iter().unzip();
        if texts.is_empty() {
            return Vec::new();
        }
        let lowered = lower_extra(self.spec, &texts, exprs);
        // The reader would quantify such outputs away, which changes the meaning.
        let reads_ahead = |rule: &Rule| match (rule.player, rule.kind) {
            (Player::Environment, Kind::Initial) => {
                exprs.reads(rule.expr, Reads::SYSTEM | Reads::NEXT)
            }
            (Player::Environment, Kind::Safety) => exprs.reads(rule.expr, Reads::NEXT_SYSTEM),
            _ => false,
        };
        let all = alterations.into_iter().zip(texts).zip(lowered);
        let all = all.filter_map(|((alteration, text), rules)| {
            Some(Rewrite {
                alteration,
                text,
                rules: rules.filter(|it| !it.iter().any(reads_ahead))?,
            })
        });
        all.collect()
    }

    fn slugs_rewrites(
        &self,
        element: ElementId,
        exceptions: &[Literal],
        exprs: &mut Builder,
    ) -> Vec<Rewrite> {
        let spec = self.spec;
        let own = Vec::from_iter(spec.constraints.iter().filter(|it| it.element == element));
        let [only] = own[..] else { return Vec::new() };
        let text = spec.sources.text(spec.element(element).span).trim();
        let old = copy(&spec.exprs, only.expr, exprs);
        let rule = |kind, expr| Rule { player: only.player, kind, expr };
        if spec.element(element).kind == ElementKind::Assumption {
            if only.kind != Kind::Safety || exprs.reads(old, Reads::SYSTEM | Reads::NEXT) {
                return Vec::new();
            }
            let text = format!("[ENV_INIT]\n{text}\n[ENV_TRANS]\n{}", slugs::primed(spec, text));
            let rules = vec![rule(Kind::Initial, old), rule(Kind::Safety, exprs.prime(old))];
            return vec![Rewrite { alteration: Alteration::Always, text, rules }];
        }
        let heading = match only.kind {
            Kind::Initial => "[SYS_INIT]",
            Kind::Safety => "[SYS_TRANS]",
            Kind::Justice => "[SYS_LIVENESS]",
        };
        let text = match self.dialect {
            Dialect::Prefix => text.to_owned(),
            _ if is_prefix(text) && text.contains(' ') => return Vec::new(),
            _ => format!("({text})"),
        };
        let excused = |&literal: &Literal| {
            let condition = copy(&self.meanings.exprs, self.phrases[literal.phrase].expr, exprs);
            let condition = if literal.holds { condition } else { exprs.not(condition) };
            let exception = self.literal(literal);
            let formula = self.dialect.joined("|", &[text.clone(), exception.clone()]);
            Rewrite {
                alteration: Alteration::Except(exception),
                text: format!("{heading}\n{formula}"),
                rules: vec![rule(only.kind, exprs.or([old, condition]))],
            }
        };
        exceptions.iter().map(excused).collect()
    }
}

fn copy(from: &Exprs, root: ExprId, into: &mut Builder) -> ExprId {
    let mut copies = rustc_hash::FxHashMap::default();
    for id in from.below(root) {
        let expr: Expr = from[id].map(|operand| copies[&operand]);
        copies.insert(id, into.make(expr));
    }
    copies[&root]
}

/// Why the counter `element` has no value after the state `current`, when the other variables are next as in
/// `next`: "`inc:` and `reset:` of `laps` hold together". Nothing, if it has one or is no counter.
pub fn counter_fault(
    spec: &Spec,
    element: ElementId,
    current: &[i64],
    next: &[i64],
) -> Option<String> {
    let name = &spec.element(element).name;
    let is_counter = |it: &crate::Variable| it.name == *name && it.role == Role::Auxiliary;
    let at = spec.variables.iter().position(is_counter)?;
    let (labels, conditions): (Vec<&str>, Vec<String>) = counter_clauses(spec, element)
        .into_iter()
        .map(|(label, condition)| (label, format!("gar G ({condition});")))
        .unzip();
    let mut exprs = builder(spec);
    let lowered = lower_extra(spec, &conditions, &mut exprs);
    let values = with_exprs(spec, &exprs).evaluate(current, next);
    let mut holding = Vec::new();
    for (label, rules) in labels.into_iter().zip(lowered) {
        holding.extend(values.holds(rules?.first()?.expr).then_some(label));
    }

    let (low, high) = spec.variables[at].domain.bounds();
    let has_value = |value| {
        let mut next = next.to_vec();
        next[at] = value;
        let values = spec.evaluate(current, &next);
        let mut own = spec.constraints.iter().filter(|it| it.element == element);
        own.all(|it| it.kind != Kind::Safety || values.holds(it.expr))
    };
    let count = current[at];
    let values = [low, high, count - 1, count, count + 1];
    if values.into_iter().filter(|it| (low..=high).contains(it)).any(has_value) {
        return None;
    }
    let at_bound = |label, clause| {
        format!(
            "`{label}:` of `{name}` holds when it is {count} already, and it has no `{clause}: keep` \
             or `{clause}: modulo`"
        )
    };
    match holding[..] {
        [] => None,
        ["inc"] => Some(at_bound("inc", "overflow")),
        [only] => Some(at_bound(only, "underflow")),
        [a, b, ..] => Some(format!(
            "`{a}:` and `{b}:` of `{name}` hold together, and ask for different next values"
        )),
    }
}
