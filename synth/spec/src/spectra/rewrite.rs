//! Other versions of an assumption, a guarantee or a counter, as text.

use std::ops::Range;

use super::ast::{
    AtBound, Binary, Body, Clause, Comparison, Constraint, Counter, Declaration, Expr, ExprKind,
    Temporal, Unary,
};
use super::lower::reparsed;
use super::quotes::{compares, is_position};
use super::tokens::{Binding, find, negated, one_line, operand, replaced, spliced, words};
use crate::phrases::Alteration;
use crate::{ElementId, Player, Span, Spec};

/// Of a longer conjunction, no part is left out.
const MOST_CONJUNCTS: usize = 12;

type Splices = Vec<(Range<usize>, String)>;

/// The versions of the declaration of `element`, each on one line. A guarantee is also excused by each of
/// the `exceptions`.
pub(crate) fn versions(
    spec: &Spec,
    element: ElementId,
    exceptions: &[String],
) -> Vec<(Alteration, String)> {
    let editor = Editor { spec, element };
    let versions = editor.with_declaration(|declaration| match declaration {
        Declaration::Constraint(it) => match (&it.body, it.player) {
            (Body::Clause(clause), Player::Environment) => editor.assumption(clause),
            (Body::Clause(clause), Player::System) => editor.guarantee(it, clause, exceptions),
            _ => Vec::new(),
        },
        Declaration::Counter(it) => editor.counter(it),
        _ => Vec::new(),
    });
    let text = spec.sources.text(spec.element(element).span);
    versions.into_iter().map(|(how, splices)| (how, one_line(&spliced(text, splices)))).collect()
}

/// Those versions of `declaration`, which is that of `element`, that mend a fault which its text shows.
pub(super) fn repairs(
    spec: &Spec,
    element: ElementId,
    declaration: &Declaration,
) -> Vec<(Alteration, Splices)> {
    let (editor, mut all) = (Editor { spec, element }, Vec::new());
    match declaration {
        Declaration::Constraint(Constraint {
            body: Body::Clause(clause),
            player: Player::System,
            ..
        }) => editor.either(&clause.expr, &mut all),
        Declaration::Counter(it) => all = editor.counter(it),
        _ => {}
    }
    all
}

/// The label and the condition of each `inc:`, `dec:` and `reset:` clause, if `element` is a counter.
pub(crate) fn counter_clauses(spec: &Spec, element: ElementId) -> Vec<(&'static str, String)> {
    let editor = Editor { spec, element };
    editor.with_declaration(|declaration| match declaration {
        Declaration::Counter(it) => clauses(it).map(|(name, e)| (name, editor.text(e))).collect(),
        _ => Vec::new(),
    })
}

/// Where two hold together, the later one is to win.
fn clauses(counter: &Counter) -> impl Iterator<Item = (&'static str, &Expr)> {
    let all = [("dec", &counter.decrement), ("inc", &counter.increment), ("reset", &counter.reset)];
    all.into_iter().filter_map(|(name, condition)| Some((name, condition.as_ref()?)))
}

#[derive(Clone, Copy)]
struct Editor<'a> {
    spec: &'a Spec,
    element: ElementId,
}

impl Editor<'_> {
    fn span(self) -> Span {
        self.spec.element(self.element).span
    }

    fn with_declaration<T: Send + Default>(self, work: impl FnOnce(&Declaration) -> T + Send) -> T {
        reparsed(&self.spec.sources, |program| {
            let mut all = program.modules.iter().flat_map(|module| &module.declarations);
            let found = all.find(|declaration| match declaration {
                Declaration::Constraint(it) => it.span == self.span(),
                Declaration::Counter(it) => it.span == self.span(),
                _ => false,
            });
            found.map(work).unwrap_or_default()
        })
    }

    /// Where a part is in the declaration's text.
    fn place(self, part: Span) -> Range<usize> {
        part.start - self.span().start..part.end - self.span().start
    }

    fn text(self, expr: &Expr) -> String {
        one_line(self.spec.sources.text(expr.span))
    }

    fn put(self, part: Span, new: String) -> Splices {
        vec![(self.place(part), new)]
    }

    fn assumption(self, clause: &Clause) -> Vec<(Alteration, Splices)> {
        let keyword = clause.keyword.filter(|_| clause.temporal == Temporal::Transition);
        Vec::from_iter(keyword.map(|it| (Alteration::Always, self.put(it, "alw".into()))))
    }

    fn guarantee(
        self,
        guarantee: &Constraint,
        clause: &Clause,
        exceptions: &[String],
    ) -> Vec<(Alteration, Splices)> {
        let keyword = find(self.spec.sources.text(self.span()), "gar");
        let mut all =
            Vec::from_iter(keyword.map(|it| (Alteration::Assume, vec![(it, "asm".into())])));
        let body = &clause.expr;
        let implication = match &body.kind {
            ExprKind::Chain(premise, rest) if let [(Binary::Implies, conclusion)] = &rest[..] => {
                Some((&**premise, conclusion)).filter(|_| !is_position(body))
            }
            _ => None,
        };
        let is_safety = matches!(clause.temporal, Temporal::Always | Temporal::Transition);
        let demand = implication.map_or(body, |(_, conclusion)| conclusion);
        if is_safety && implication.is_some() && !words(&self.text(body)).contains(&"next") {
            let later = format!("next({})", self.text(demand));
            all.push((Alteration::Delay, self.put(demand.span, later)));
        }
        self.either(body, &mut all);
        self.without_a_conjunct(demand, &mut all);
        for exception in exceptions {
            let exception = self.with_parameter(guarantee, exception);
            let unless = operand(&negated(&exception), Binding::And);
            let splices = match implication.filter(|_| is_safety) {
                Some((premise, _)) => {
                    let old = operand(&self.text(premise), Binding::And);
                    self.put(premise.span, format!("{old} & {unless}"))
                }
                None if is_safety => {
                    let old = operand(&self.text(body), Binding::Or);
                    self.put(body.span, format!("{unless} -> {old}"))
                }
                None => {
                    let [old, new] =
                        [&self.text(body), &exception].map(|it| operand(it, Binding::Or));
                    self.put(body.span, format!("{old} | {new}"))
                }
            };
            all.push((Alteration::Except(exception), splices));
        }
        all
    }

    /// For the element `serve{i=2}`, `asks[2]` becomes `asks[i]`.
    fn with_parameter(self, guarantee: &Constraint, condition: &str) -> String {
        let [parameter] = &guarantee.parameters[..] else { return condition.to_owned() };
        let name = &self.spec.element(self.element).name;
        let value = name.rsplit('=').next().map(|rest| rest.trim_end_matches('}'));
        let general = |_, old: &str| (Some(old) == value).then(|| parameter.name.text.to_string());
        replaced(condition, |access| Some(access.with(general)))
    }

    /// `x != 1 & y != 2` is a common slip for the opposite of `x = 1 & y = 2`.
    fn either(self, expr: &Expr, all: &mut Vec<(Alteration, Splices)>) {
        match &expr.kind {
            ExprKind::Chain(first, rest) if !matches!(rest[0].0, Binary::Compare(_)) => {
                let operands = || std::iter::once(&**first).chain(rest.iter().map(|it| &it.1));
                if rest[0].0 != Binary::And
                    || !operands().all(|it| compares(it, Comparison::Unequal))
                {
                    return operands().for_each(|operand| self.either(operand, all));
                }
                let texts = Vec::from_iter(operands().map(|it| self.text(it)));
                let left = |text: &str| text.split("!=").next().map(str::to_owned);
                let (same, others): (Vec<&str>, Vec<&str>) =
                    texts.iter().map(String::as_str).partition(|it| left(it) == left(&texts[0]));
                if !others.is_empty() && others.iter().all(|it| left(it) == left(others[0])) {
                    let [one, other] =
                        [same, others].map(|it| operand(&it.join(" & "), Binding::Comparison));
                    all.push((
                        Alteration::Either,
                        self.put(expr.span, format!("({one} | {other})")),
                    ));
                }
            }
            ExprKind::Unary(Unary::Next, inner) | ExprKind::Quantified(_, _, inner) => {
                self.either(inner, all);
            }
            _ => {}
        }
    }

    fn without_a_conjunct(self, expr: &Expr, all: &mut Vec<(Alteration, Splices)>) {
        let ExprKind::Chain(first, rest) = &expr.kind else { return };
        if rest[0].0 != Binary::And || rest.len() >= MOST_CONJUNCTS || is_position(expr) {
            return;
        }
        let operands = std::iter::once(&**first).chain(rest.iter().map(|it| &it.1));
        let conjuncts: Vec<String> = operands.map(|it| self.text(it)).collect();
        for (at, dropped) in conjuncts.iter().enumerate() {
            let kept = conjuncts[..at].iter().chain(&conjuncts[at + 1..]);
            let kept: Vec<String> = kept.map(|it| operand(it, Binding::And)).collect();
            all.push((Alteration::Omit(dropped.clone()), self.put(expr.span, kept.join(" & "))));
        }
    }

    /// Each remedy alone, and then all of them together.
    fn counter(self, counter: &Counter) -> Vec<(Alteration, Splices)> {
        let text = self.spec.sources.text(self.span());
        let mut at_bounds = Splices::new();
        let bounds = [
            ("overflow", &counter.increment, counter.overflow),
            ("underflow", &counter.decrement, counter.underflow),
        ];
        for (label, _, mode) in bounds.into_iter().filter(|(_, moves, _)| moves.is_some()) {
            let after = find(text, label).map_or(0, |it| it.end);
            at_bounds.extend(match mode {
                None => Some((text.len() - 1..text.len() - 1, format!("{label}: keep; "))),
                Some(AtBound::Stuck) => find(&text[after..], "false")
                    .map(|it| (after + it.start..after + it.end, "keep".to_owned())),
                Some(_) => None,
            });
        }
        let conditions: Vec<&Expr> = clauses(counter).map(|(_, condition)| condition).collect();
        let mut priorities = Splices::new();
        for (at, condition) in conditions.iter().enumerate().rev().skip(1) {
            let stronger = conditions[at + 1..].iter().map(|it| negated(&self.text(it)));
            let parts = std::iter::once(self.text(condition)).chain(stronger);
            let parts: Vec<String> = parts.map(|it| operand(&it, Binding::And)).collect();
            priorities.extend(self.put(condition.span, parts.join(" & ")));
        }
        let both = [at_bounds.clone(), priorities.clone()].concat();
        let mut all = vec![(Alteration::Saturate, at_bounds), (Alteration::Prioritise, priorities)];
        all.retain(|(_, splices)| !splices.is_empty());
        if all.len() == 2 {
            all.push((Alteration::SaturateAndPrioritise, both));
        }
        all
    }
}
