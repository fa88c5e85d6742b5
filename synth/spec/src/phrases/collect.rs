//! Fills a vocabulary.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::family::Arrays;
use super::related::Related;
use super::write::{Dialect, test};
use super::{Form, Phrase, Vocabulary, builder, with_exprs};
use crate::flat::{Builder, Reads};
use crate::spectra::tokens::{Binding, accesses, binding, replaced, words};
use crate::spectra::{Quotes, Tested, lower_extra, quotes};
use crate::{Domain, Expr, ExprId, Kind, Role, Spec, VarId};

/// An integer with more values is tested only for its bounds, and for the numbers in the specification.
const MOST_VALUES: i64 = 16;
const MOST_POSITIONS: i64 = 100;
const MOST_ADAPTED: usize = 3000;

impl<'a> Vocabulary<'a> {
    /// Finds the phrases of `spec`.
    pub fn new(spec: &'a Spec) -> Self {
        let (dialect, related) = (Dialect::of(spec), Related::new(spec));
        let mut exprs = builder(spec);
        let mut quotes =
            if dialect == Dialect::Spectra { quotes(&spec.sources) } else { Quotes::default() };
        let tested = std::mem::take(&mut quotes.tested);
        let test = |form| (form, test(spec, Dialect::Spectra, form, true, false));
        let is_named = |id| has_a_name(spec, &tested, id);
        let tests = tests(spec, &related, is_named).into_iter().map(test);
        let mut found: Vec<(Form, String, ExprId)> =
            tests.map(|(form, text)| (form, text, meaning(&mut exprs, form))).collect();

        let quoted = quotes.conditions.iter().map(|text| (Form::Quoted, text.clone()));
        let adapted = adapted(spec, &quotes, &related, is_named);
        let adapted = adapted.into_iter().map(|text| (Form::Adapted, text));
        let texts: Vec<(Form, String)> = quoted.chain(adapted).collect();
        if !texts.is_empty() {
            let declarations =
                Vec::from_iter(texts.iter().map(|(_, text)| format!("gar G ({text});")));
            let lowered = lower_extra(spec, &declarations, &mut exprs);
            for ((form, text), rules) in texts.into_iter().zip(lowered) {
                // With a temporal operator in it, it would be a goal, and no condition on a step.
                if let Some([rule]) = rules.as_deref()
                    && rule.kind == Kind::Safety
                {
                    found.push((form, text, rule.expr));
                }
            }
        }

        let (phrases, by_tokens) = phrases(&exprs, found);
        let arrays = Arrays::new(&phrases, quotes);
        let meanings = with_exprs(spec, &exprs);
        Self { spec, dialect, meanings, phrases, by_tokens, arrays, tested }
    }
}

/// Whether the user can write the variable's name in a constraint. What stands in place is only quoted.
fn has_a_name(spec: &Spec, tested: &Tested, id: VarId) -> bool {
    let variable = spec.variable(id);
    let is_local =
        || variable.name.contains(['.', '=', '<', '>']) || tested.is_local(&variable.name);
    match variable.role {
        Role::Hidden => false,
        Role::Auxiliary if spec.has_tasks() && is_local() => false,
        _ => spec.wire(id).is_none(),
    }
}

fn phrases(
    exprs: &Builder,
    found: Vec<(Form, String, ExprId)>,
) -> (Vec<Phrase>, FxHashMap<String, usize>) {
    // A condition and its opposite give the same two literals.
    let positive = |id| if let Expr::Not(inner) = exprs[id] { inner } else { id };
    let written = found.iter().filter(|it| it.0 == Form::Quoted).map(|it| positive(it.2));
    let written: FxHashSet<ExprId> = written.collect();
    let (mut phrases, mut by_tokens, mut seen) =
        (Vec::new(), FxHashMap::default(), FxHashSet::default());
    for (form, text, expr) in found {
        let tokens = words(&text);
        by_tokens.entry(tokens.join(" ")).or_insert(phrases.len());
        let is_named = binding(&text) == Binding::Operand;
        let is_test = !matches!(form, Form::Quoted | Form::Adapted);
        // The user's name for a test, such as `fixed(x)`, says more than `next(x) = x` does.
        let is_new = seen.insert((positive(expr), is_test || !is_named));
        if is_named {
            seen.extend([(positive(expr), true), (positive(expr), false)]);
        }
        phrases.push(Phrase {
            expr,
            form,
            is_written: written.contains(&positive(expr)),
            is_named,
            reads_next: exprs.reads(expr, Reads::NEXT),
            is_redundant: !is_new || exprs.as_constant(expr).is_some(),
            variables: exprs.all().variables(expr),
            length: tokens.len(),
            text,
        });
    }
    (phrases, by_tokens)
}

fn tests(spec: &Spec, related: &Related, is_named: impl Fn(VarId) -> bool) -> Vec<Form> {
    let mut all = Vec::new();
    for id in spec.variable_ids().filter(|&id| is_named(id)) {
        let variable = spec.variable(id);
        let (low, high) = variable.domain.bounds();
        let is_number = matches!(variable.domain, Domain::Int { .. }) && high - low > 1;
        let values: BTreeSet<i64> = match high - low {
            1 => [high].into(),
            range if range < MOST_VALUES || !is_number => (low..=high).collect(),
            _ => {
                let numbers = related.numbers.get(&id).into_iter().flatten();
                let near =
                    numbers.flat_map(|&number| [number - 1, number]).chain([low, high - 1, high]);
                near.filter(|number| (low..=high).contains(number)).collect()
            }
        };
        all.extend(values.iter().map(|&value| Form::Is(id, value)));
        let thresholds =
            values.iter().filter(|&&value| is_number && low < value && value < high - 1);
        all.extend(thresholds.map(|&value| Form::AtMost(id, value)));
        if variable.role == Role::Input {
            all.push(Form::Stays(id));
            all.extend(is_number.then_some(Form::ByOne(id)));
        }
    }
    let things = related.places.iter().filter_map(|place| match place[..] {
        [(_, x), (_, y)] => Some([x, y].map(|id| (id, spec.variable(id).domain.bounds()))),
        _ => None,
    });
    for [(x, xs), (y, ys)] in things.collect::<BTreeSet<_>>() {
        let is_number = |id: VarId| matches!(spec.variable(id).domain, Domain::Int { .. });
        if is_number(x) && is_number(y) && (xs.1 - xs.0 + 1) * (ys.1 - ys.0 + 1) <= MOST_POSITIONS {
            let column = |a| (ys.0..=ys.1).map(move |b| Form::Position([(x, a), (y, b)]));
            all.extend((xs.0..=xs.1).flat_map(column));
        }
    }
    for &(a, b) in related.pairs.iter().filter(|&&(a, b)| is_named(a) && is_named(b)) {
        match (&spec.variable(a).domain, &spec.variable(b).domain) {
            (Domain::Int { .. }, Domain::Int { .. }) => {
                all.extend([Form::Equal(a, b), Form::Less(a, b), Form::Less(b, a)]);
            }
            (one, other) if one == other => all.push(Form::Equal(a, b)),
            _ => {}
        }
    }
    all
}

fn meaning(exprs: &mut Builder, test: Form) -> ExprId {
    let mut value = |id: VarId| [Expr::Current(id), Expr::Next(id)].map(|it| exprs.make(it));
    match test {
        Form::Is(id, number) => {
            let [now, _] = value(id);
            exprs.is(now, number)
        }
        Form::AtMost(id, number) => {
            let ([now, _], number) = (value(id), exprs.constant(number));
            exprs.at_most(now, number)
        }
        Form::Equal(a, b) | Form::Less(a, b) => {
            let ([a, _], [b, _]) = (value(a), value(b));
            if matches!(test, Form::Equal(..)) { exprs.equal(a, b) } else { exprs.less(a, b) }
        }
        Form::Stays(id) => {
            let [now, next] = value(id);
            exprs.equal(next, now)
        }
        Form::ByOne(id) => {
            let ([now, next], one) = (value(id), exprs.constant(1));
            let both = [(next, now), (now, next)].map(|(a, b)| {
                let limit = exprs.make(Expr::Add(b, one));
                exprs.at_most(a, limit)
            });
            exprs.and(both)
        }
        Form::Position(coordinates) => {
            let both = coordinates.map(|(id, number)| meaning(exprs, Form::Is(id, number)));
            exprs.and(both)
        }
        Form::Quoted | Form::Adapted => unreachable!("these are lowered from their text"),
    }
}

/// The user's conditions, with the inputs or numbers that their outputs are compared with in place of
/// those. Also the user's predicates, applied to inputs.
fn adapted(
    spec: &Spec,
    quotes: &Quotes,
    related: &Related,
    is_named: impl Fn(VarId) -> bool,
) -> Vec<String> {
    let name = |id: VarId| spec.variable(id).name.as_str();
    let is_input = |id: VarId| spec.variable(id).role == Role::Input;
    let by_name: FxHashMap<&str, VarId> = spec.variable_ids().map(|id| (name(id), id)).collect();
    let both_ways = related.pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
    let singles = both_ways.filter(|&(a, b)| !is_input(a) && is_input(b)).map(|pair| vec![pair]);
    let places: Vec<Vec<(VarId, VarId)>> =
        related.places.iter().filter(|place| place.len() > 1).cloned().chain(singles).collect();

    let is_said = |&(a, b): &(VarId, VarId)| is_named(a) && is_named(b);
    let places = Vec::from_iter(places.into_iter().filter(|place| place.iter().all(is_said)));

    let mut all = Vec::new();
    for text in &quotes.conditions {
        let named = accesses(text).into_iter().filter_map(|it| by_name.get(&*it.text()).copied());
        let (inputs, outputs): (BTreeSet<VarId>, BTreeSet<VarId>) =
            named.partition(|&id| is_input(id));
        let fits = |place: &&Vec<(VarId, VarId)>| {
            place.iter().map(|pair| &pair.0).eq(&outputs)
                && !place.iter().any(|(_, input)| inputs.contains(input))
        };
        all.extend(places.iter().filter(fits).map(|place| {
            replaced(text, |access| {
                let old = access.text();
                place.iter().find(|pair| name(pair.0) == old).map(|pair| name(pair.1).to_owned())
            })
        }));
        let fits = |goal: &&Vec<(VarId, i64)>| {
            !inputs.is_empty() && goal.iter().map(|it| &it.0).eq(&outputs)
        };
        all.extend(related.goals.iter().filter(fits).map(|goal| {
            replaced(text, |access| {
                let old = access.text();
                goal.iter().find(|it| name(it.0) == old).map(|it| it.1.to_string())
            })
        }));
        if all.len() >= MOST_ADAPTED {
            break;
        }
    }

    let alone = spec.variable_ids().filter(|&id| is_input(id) && is_named(id)).map(|id| vec![id]);
    let together = places.iter().filter(|place| place.len() > 1);
    let together = together.map(|place| place.iter().map(|pair| pair.1).collect());
    for arguments in alone.chain(together).collect::<BTreeSet<Vec<VarId>>>() {
        let domains = arguments.iter().map(|&id| &spec.variable(id).domain);
        let listed = arguments.iter().map(|&id| name(id)).collect::<Vec<&str>>().join(", ");
        let fitting = quotes.predicates.iter().filter(|(_, wanted)| domains.clone().eq(wanted));
        all.extend(fitting.map(|(predicate, _)| format!("{predicate}({listed})")));
    }
    let mut seen: FxHashSet<String> = quotes.conditions.iter().cloned().collect();
    all.retain(|text| seen.insert(text.clone()));
    all.truncate(MOST_ADAPTED);
    all
}
