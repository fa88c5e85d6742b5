//! The conditions, predicates and quantifiers that the user wrote.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{
    Binary, Body, Comparison, Constraint, Declaration, Expr, ExprKind, Regex, RegexKind, Type,
    Typed, Unary,
};
use super::conditions::Tested;
use super::lower::{reparsed, with_domains};
use super::tokens::{accesses, one_line, replaced, words};
use crate::{Domain, Player, Sources, WIRING};

/// A longer condition is no help in a message.
const MOST_TOKENS: usize = 70;
const MOST_CONDITIONS: usize = 2000;
/// Of a quantified name with more values than this, no instance is quoted.
const MOST_INSTANCES: i64 = 32;

/// An array's name, and which of its subscripts is meant.
pub(crate) type Dimension = (String, usize);

#[derive(Default)]
pub(crate) struct Quotes {
    /// The defines' names, and then the parts of constraints, with a value for each quantified name.
    /// Some may be no Boolean.
    pub(crate) conditions: Vec<String>,
    /// Each predicate, with the values of its parameters.
    pub(crate) predicates: Vec<(String, Vec<Domain>)>,
    /// Dimensions that one guarantee gives the same subscript, as in `at(x[i], y[i])`.
    pub(crate) parallel: Vec<(Dimension, Dimension)>,
    /// The type of a name that is used as that subscript, as written, with its values.
    pub(crate) ranges: FxHashMap<Dimension, (String, Domain)>,
    /// What the tasks test. Each of those is among the conditions too.
    pub(crate) tested: Tested,
}

pub(crate) fn quotes(sources: &Sources) -> Quotes {
    reparsed(sources, |program| {
        with_domains(&program, sources, |domain| {
            let (quotes, seen, locals) = Default::default();
            let mut collector = Collector { sources, domain, quotes, seen, locals, visits: 0 };
            // The defines among the facts about tasks speak of what the user did not write.
            let mut own = program.modules[0].declarations.iter();
            let has_tasks = own.any(|it| matches!(it, Declaration::Task(_)));
            let modules = program.modules.iter();
            let modules = modules.filter(|it| !(has_tasks && sources.file(it.file).name == WIRING));
            let all = modules.flat_map(|module| &module.declarations);
            all.for_each(|declaration| collector.name(declaration));
            program.modules[0].declarations.iter().for_each(|it| collector.declaration(it));
            let tested = Tested::in_tasks(&program, sources);
            tested.conditions.iter().for_each(|it| collector.add(it.text.clone()));
            Quotes { tested, ..collector.quotes }
        })
    })
}

struct Collector<'a, 'b> {
    sources: &'b Sources,
    domain: &'b mut dyn FnMut(&'a Type) -> Option<Domain>,
    quotes: Quotes,
    seen: FxHashSet<String>,
    /// The quantified names in scope, each with its present value.
    locals: Vec<(&'a str, String)>,
    visits: usize,
}

impl<'a> Collector<'a, '_> {
    fn name(&mut self, declaration: &'a Declaration) {
        match declaration {
            Declaration::Define(it) if it.sizes.is_empty() => self.add(it.name.text.to_string()),
            Declaration::Predicate(it) => {
                let domains: Option<Vec<Domain>> =
                    it.parameters.iter().map(|parameter| (self.domain)(&parameter.ty)).collect();
                self.quotes.predicates.extend(domains.map(|all| (it.name.text.to_string(), all)));
            }
            _ => {}
        }
    }

    fn declaration(&mut self, declaration: &'a Declaration) {
        match declaration {
            Declaration::Define(it) => self.expr(&it.body),
            Declaration::Constraint(it) => {
                if it.player == Player::System {
                    self.note_parallel(it);
                }
                self.instances(it, &it.parameters);
            }
            Declaration::Counter(it) => {
                let conditions = [&it.increment, &it.decrement, &it.reset];
                conditions.into_iter().flatten().for_each(|condition| self.expr(condition));
            }
            Declaration::Regexp(_, regex) => self.regex(regex),
            _ => {}
        }
    }

    fn note_parallel(&mut self, guarantee: &Constraint) {
        let mut first: FxHashMap<&str, Dimension> = FxHashMap::default();
        for access in accesses(self.sources.text(guarantee.span)) {
            for (at, subscript) in access.subscripts.iter().enumerate() {
                let this = (access.name.to_owned(), at);
                let other = first.entry(subscript).or_insert_with(|| this.clone());
                self.quotes.parallel.push((other.clone(), this));
            }
        }
    }

    fn instances(&mut self, constraint: &'a Constraint, unbound: &'a [Typed]) {
        if let Some((parameter, others)) = unbound.split_first() {
            let text = self.sources.text(constraint.span);
            return self.each_value(parameter, text, |this| this.instances(constraint, others));
        }
        match &constraint.body {
            Body::Clause(clause) => self.expr(&clause.expr),
            Body::Trigger(cause, effect) => [cause, effect].into_iter().for_each(|r| self.regex(r)),
            _ => {}
        }
    }

    /// `scope` is the text in which the name is bound.
    fn each_value(&mut self, bound: &'a Typed, scope: &str, mut visit: impl FnMut(&mut Self)) {
        let Some(domain) = (self.domain)(&bound.ty) else { return };
        for access in accesses(scope) {
            if let Some(at) = access.subscripts.iter().position(|it| **it == *bound.name.text) {
                let range = (one_line(self.sources.text(bound.ty.span)), domain.clone());
                self.quotes.ranges.entry((access.name.to_owned(), at)).or_insert(range);
            }
        }
        let (low, high) = domain.bounds();
        for value in (low..=high).filter(|_| high - low < MOST_INSTANCES) {
            if self.is_full() {
                break;
            }
            self.locals.push((&bound.name.text, domain.show(value)));
            visit(self);
            self.locals.pop();
        }
    }

    fn is_full(&mut self) -> bool {
        self.visits += 1;
        self.quotes.conditions.len() >= MOST_CONDITIONS || self.visits > 20 * MOST_CONDITIONS
    }

    fn regex(&mut self, regex: &'a Regex) {
        match &regex.kind {
            RegexKind::Letter(condition) => self.expr(condition),
            RegexKind::Complement(inner) | RegexKind::Repeat(inner, _) => self.regex(inner),
            RegexKind::Chain(first, rest) => {
                self.regex(first);
                rest.iter().for_each(|(_, operand)| self.regex(operand));
            }
            _ => {}
        }
    }

    fn expr(&mut self, expr: &'a Expr) {
        if self.is_full() {
            return;
        }
        match &expr.kind {
            ExprKind::Unary(Unary::Not | Unary::Next, operand) => self.expr(operand),
            ExprKind::Unary(Unary::Negate, _) => {}
            ExprKind::Chain(_, rest) if matches!(rest[0].0, Binary::Arithmetic(_)) => {}
            ExprKind::Chain(first, rest) => {
                self.quote(expr);
                if !matches!(rest[0].0, Binary::Compare(_)) && !is_position(expr) {
                    self.expr(first);
                    rest.iter().for_each(|(_, operand)| self.expr(operand));
                }
            }
            ExprKind::Call(_, arguments) => {
                self.quote(expr);
                let compound =
                    arguments.iter().filter(|it| !matches!(it.kind, ExprKind::Index(..)));
                compound.for_each(|argument| self.expr(argument));
            }
            ExprKind::Quantified(_, bound, body) => {
                self.quote(expr);
                self.each_value(bound, self.sources.text(body.span), |this| this.expr(body));
            }
            ExprKind::Reading(_)
            | ExprKind::Unary(..)
            | ExprKind::In(..)
            | ExprKind::Fold(..)
            | ExprKind::Index(..) => {
                self.quote(expr);
            }
            _ => {}
        }
    }

    fn quote(&mut self, expr: &Expr) {
        let text = self.sources.text(expr.span);
        if text.len() > 40 * MOST_TOKENS || words(text).len() > MOST_TOKENS {
            return;
        }
        let value = |name: &str| self.locals.iter().rfind(|it| it.0 == name).map(|it| it.1.clone());
        self.add(replaced(&one_line(text), |access| {
            value(access.name).or_else(|| Some(access.with(|_, subscript| value(subscript))))
        }));
    }

    fn add(&mut self, text: String) {
        if self.seen.insert(words(&text).join(" ")) {
            self.quotes.conditions.push(text);
        }
    }
}

/// Whether the condition compares coordinates, so that a part of it means nothing alone:
/// `x = 1 & y = 2`, or its opposites `x != 1 | y != 2` and `x = 1 -> y != 2`.
pub(super) fn is_position(expr: &Expr) -> bool {
    use Comparison::{Equal, Unequal};
    let ExprKind::Chain(first, rest) = &expr.kind else { return false };
    let (of_first, of_rest) = match rest[0].0 {
        Binary::And => (Equal, Equal),
        Binary::Or => (Unequal, Unequal),
        Binary::Implies => (Equal, Unequal),
        _ => return false,
    };
    rest.len() == 1 && compares(first, of_first) && compares(&rest[0].1, of_rest)
}

pub(super) fn compares(expr: &Expr, comparison: Comparison) -> bool {
    matches!(&expr.kind, ExprKind::Chain(_, rest) if rest[0].0 == Binary::Compare(comparison))
}
