//! Small edits of what the user wrote, each of which would undo a slip, with the likeliest first.

mod comments;
mod edits;
mod names;
mod siblings;
mod text;

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use self::edits::{Edit, Editor, Kind};
use self::names::{Names, difference};
use self::siblings::{Fit, KEYWORDS, Parts};
use self::text::{Place, Text, at, place};
use super::ast::Declaration;
use super::lexer::Token;
use super::lower::reparsed;
use super::rewrite::repairs;
use super::tokens::{one_line, spliced};
use crate::phrases::{Alteration, Amendment, Slip, Sway, sway};
use crate::{Diagnostic, ElementId, FileId, Span, Spec};

/// A longer declaration was hardly typed by hand.
const MOST_TOKENS: usize = 1000;
/// What evidence takes off the cost of an edit, and what breaking a pattern adds.
const EVIDENT: i32 = 5;
const AGAINST: i32 = 3;

const CHAINED: &str = "without them, what stands between two arrows belongs to both";

/// A declaration as it could be deleted or pasted. Several defines may share one keyword.
struct Line {
    name: String,
    /// The names that it declares.
    declares: Vec<String>,
    place: Place,
    edits: Vec<Edit>,
    /// Itself and its parts, the largest first.
    parts: Vec<Place>,
}

fn span(place: &Place) -> Span {
    Span { file: FileId::default(), start: place.start, end: place.end }
}

fn lines(
    spec: &Spec,
    text: &Text,
    names: &Names,
    declarations: &[Declaration],
    suspects: &[(Span, i32)],
) -> Vec<Line> {
    let mut elements: FxHashMap<Span, ElementId> = FxHashMap::default();
    spec.element_ids().for_each(|id| _ = elements.entry(spec.element(id).span).or_insert(id));
    let from_keyword = |first: Span, last: Span| {
        let start = text.before(first.start).map_or(first.start, |it| at(it).start);
        let end = text.following(last.end).end;
        start..text.after(end).first().filter(|it| it.text == "}").map_or(end, |it| at(it).end)
    };
    let in_comments = comments::constraints(text.source);
    let mut all: Vec<Line> = Vec::new();
    for declaration in declarations {
        let (name, own) = match declaration {
            Declaration::Constraint(it) => (None, place(it.span)),
            Declaration::Monitor(it) => (Some(&it.variable.name), place(it.span)),
            Declaration::Counter(it) => (Some(&it.variable.name), place(it.span)),
            Declaration::Define(it) => (Some(&it.name), from_keyword(it.name.span, it.body.span)),
            Declaration::Predicate(it) => {
                (Some(&it.name), from_keyword(it.name.span, it.body.span))
            }
            Declaration::Variable(_, it) => {
                (Some(&it.name), from_keyword(it.ty.span, it.name.span))
            }
            Declaration::Type(it) => (Some(&it.name), from_keyword(it.name.span, it.ty.span)),
            _ => continue,
        };
        if text.within(&own).len() > MOST_TOKENS {
            continue;
        }
        let Editor { mut edits, mut parts, .. } = Editor::new(text, names, declaration);
        let element = elements.get(&span(&own)).copied();
        if let Some(element) = element {
            if suspects.iter().any(|it| it.0 == span(&own)) {
                weigh_assuming(spec, element, &mut edits);
                add_versions(spec, text, &own, &in_comments, &mut edits);
            }
            add_repairs(spec, element, declaration, &mut edits);
        }
        let declares = Vec::from_iter(name.map(|it| it.text.to_string()));
        match all.last_mut() {
            Some(last) if own.start < last.place.end => {
                last.place.end = own.end;
                last.declares.extend(declares);
                last.edits.extend(edits);
                last.parts.extend(parts);
            }
            _ => {
                let of_element = element.and_then(|it| spec.element(it).name.split('{').next());
                let name = name.map(|it| &*it.text).or(of_element).unwrap_or_default().to_owned();
                parts.extend(declares.is_empty().then(|| own.clone()));
                all.push(Line { name, declares, place: own, edits, parts });
            }
        }
    }
    all.iter_mut().for_each(|line| line.parts.sort_by_key(|it| Reverse(it.len())));
    all
}

/// The less say the controller has in a guarantee, the likelier it was meant as an assumption.
fn weigh_assuming(spec: &Spec, element: ElementId, all: &mut Vec<Edit>) {
    if let Some(at) = all.iter().position(|it| it.kind == Kind::Assume) {
        match sway(spec, element) {
            Sway::Total => drop(all.remove(at)),
            Sway::None => all[at].evidence = Some("only the environment can keep it".into()),
            Sway::Little => all[at].cost -= 3,
            Sway::Some => {}
        }
    }
}

fn add_versions(
    spec: &Spec,
    text: &Text,
    own: &Place,
    in_comments: &[(Place, String)],
    all: &mut Vec<Edit>,
) {
    let words = Vec::from_iter(text.within(own).iter().map(|it| it.text));
    for (place, version) in in_comments.iter().filter(|it| comments::is_a_version(&it.1, &words)) {
        let meaning = format!("as in the comment on line {}", spec.sources.line(span(place)));
        let splices = vec![(own.clone(), version.clone())];
        let (key, cost, evidence, kind) = (version.clone(), 2, None, Kind::Other);
        all.push(Edit { splices, meaning, key, cost, evidence, kind });
    }
}

fn add_repairs(spec: &Spec, element: ElementId, declaration: &Declaration, all: &mut Vec<Edit>) {
    let start = spec.element(element).span.start;
    for (alteration, splices) in repairs(spec, element, declaration) {
        let (meaning, evidence) = match alteration {
            Alteration::Either => {
                ("`|` for `&`", "to be elsewhere, it is enough that one of the two differs")
            }
            Alteration::Saturate => {
                ("the counter stays at its bound", "as it stands, it has no next value there")
            }
            Alteration::Prioritise => {
                ("only one of its clauses holds at a time", "two at once leave it no next value")
            }
            _ => (
                "the counter stays at its bound, and only one of its clauses holds at a time",
                "otherwise it has no next value",
            ),
        };
        let splices = splices.into_iter().map(|(it, new)| (it.start + start..it.end + start, new));
        let cost = if alteration == Alteration::SaturateAndPrioritise { 4 } else { 3 };
        let (key, evidence) = (format!("{alteration:?}"), Some(evidence.to_owned()));
        let (splices, meaning) = (splices.collect(), meaning.to_owned());
        all.push(Edit { splices, meaning, key, cost, evidence, kind: Kind::Other });
    }
}

/// The lines that are among `suspects` or that those name, each with how unlikely the slip is to be there.
fn suspected(text: &Text, lines: &[Line], suspects: &[(Span, i32)]) -> Vec<(usize, i32)> {
    let direct = |line: &Line| suspects.iter().find(|it| it.0 == span(&line.place)).map(|it| it.1);
    let mut costs = Vec::from_iter(lines.iter().map(direct));
    let declared = lines.iter().enumerate();
    let declared: FxHashMap<&str, usize> =
        declared.flat_map(|(at, it)| it.declares.iter().map(move |name| (&**name, at))).collect();
    let mut pending =
        Vec::from_iter(costs.iter().enumerate().filter_map(|(at, it)| Some((at, (*it)? + 1))));
    while let Some((line, cost)) = pending.pop() {
        for &named in text.within(&lines[line].place).iter().filter_map(|it| declared.get(it.text))
        {
            if costs[named].is_none_or(|old| cost < old) {
                costs[named] = Some(cost);
                pending.push((named, cost));
            }
        }
    }
    costs.into_iter().enumerate().filter_map(|(at, cost)| Some((at, cost?))).collect()
}

/// Whether two lines have the same operators, and speak of the same or of similar names.
fn are_twins(text: &Text, a: &Line, b: &Line) -> bool {
    let split = |line: &Line| {
        let all = text.within(&line.place);
        let is_label =
            line.declares.is_empty() && all.get(2).is_some_and(|it| matches!(it.text, ":" | "{"));
        let body = if is_label {
            all.iter().position(|it| it.text == ":").map_or(1, |at| at + 1)
        } else {
            1
        };
        let (mut signs, mut names) = (Vec::new(), Vec::new());
        for it in all.iter().take(1).chain(all.iter().skip(body)) {
            match it.token {
                Token::Word if !KEYWORDS.contains(&it.text) => names.push(it.text),
                Token::Number => {}
                _ if matches!(it.text, "(" | ")" | "+" | "-") => {}
                _ => signs.push(it.text),
            }
        }
        (signs, names)
    };
    let ((a_signs, a), (b_signs, b)) = (split(a), split(b));
    let covers = |a: &[&str], b: &[&str]| {
        b.iter().all(|b| a.iter().any(|a| a == b || difference(a, b).is_some()))
    };
    a_signs == b_signs && (covers(&a, &b) || covers(&b, &a))
}

fn amendment(text: &Text, line: &Line, edit: &Edit) -> Amendment {
    let start = line.place.start;
    let moved =
        edit.splices.iter().map(|(it, new)| (it.start - start..it.end - start, new.clone()));
    Amendment {
        name: line.name.clone(),
        span: span(&line.place),
        text: one_line(&spliced(&text.source[line.place.clone()], moved.collect())),
        splices: edit.splices.iter().map(|(it, new)| (span(it), new.clone())).collect(),
        meaning: edit.meaning.clone(),
    }
}

/// See [`crate::phrases::slips`].
pub(crate) fn slips(spec: &Spec, suspects: &[(Span, i32)]) -> Vec<Slip> {
    reparsed(&spec.sources, |program| {
        let (main, source) = (&program.modules[0], &spec.sources.files()[0].text);
        let (text, names) = (Text::new(source), Names::new(main, source));
        let lines = lines(spec, &text, &names, &main.declarations, suspects);
        let parts = Parts::new(&text, lines.iter().flat_map(|it| &it.parts));
        let mut all = Vec::new();
        for (at, distance) in suspected(&text, &lines, suspects) {
            let line = &lines[at];
            let twins =
                lines.iter().filter(|it| it.place != line.place && are_twins(&text, line, it));
            let twins = Vec::from_iter(twins);
            for (at, edit) in line.edits.iter().enumerate() {
                let fit = parts.fit(&text, &line.parts, &edit.splices, edit.kind == Kind::Number);
                let like = match fit {
                    Fit::Restores(start) => Some(spec.sources.line(span(&(start..start)))),
                    _ => None,
                };
                let like =
                    like.map(|number| format!("it then follows the pattern of line {number}"));
                let slip = |amendments: Vec<Amendment>, evidence: Option<&String>, more: i32| {
                    let cost =
                        edit.cost + distance + more - EVIDENT * i32::from(evidence.is_some());
                    let is_mild = evidence.is_some()
                        || matches!(edit.kind, Kind::Assume | Kind::Milder | Kind::Omit);
                    let (evidence, omits) = (evidence.cloned(), edit.kind == Kind::Omit);
                    let postpones = edit.kind == Kind::Postpone;
                    Slip { amendments, evidence, cost, is_mild, omits, postpones }
                };
                let more = match fit {
                    Fit::Better => -1,
                    Fit::Worse if edit.evidence.is_none() => AGAINST,
                    _ => 0,
                };
                let own = amendment(&text, line, edit);
                all.push(slip(vec![own.clone()], edit.evidence.as_ref().or(like.as_ref()), more));

                // A slip is copied with its line.
                let is_same = |it: &&Edit| it.key == edit.key;
                let place = line.edits[..at].iter().filter(is_same).count();
                let copies = twins.iter().filter_map(|twin| {
                    Some(amendment(&text, twin, twin.edits.iter().filter(is_same).nth(place)?))
                });
                let mut together = Vec::from_iter(copies.chain([own]));
                together.sort_by_key(|it| it.span);
                all.extend((together.len() > 1).then(|| slip(together, edit.evidence.as_ref(), 1)));
            }
        }
        // What was written last has been tried least.
        all.sort_by_key(|it| (it.cost, it.amendments.len(), Reverse(it.amendments[0].span)));
        let mut seen = FxHashSet::default();
        all.retain(|it| {
            seen.insert(Vec::from_iter(it.amendments.iter().flat_map(|it| it.splices.clone())))
        });
        all
    })
}

/// A warning for each row of implications that lacks its brackets.
pub(crate) fn chained_implications(spec: &Spec) -> Vec<Diagnostic> {
    reparsed(&spec.sources, |program| {
        let (main, source) = (&program.modules[0], &spec.sources.files()[0].text);
        let (text, names) = (Text::new(source), Names::new(main, source));
        let has_two_arrows = |it: &&Declaration| match it {
            Declaration::Constraint(it) => {
                let all = text.within(&place(it.span));
                all.len() <= MOST_TOKENS && all.iter().filter(|it| it.text == "->").count() > 1
            }
            _ => false,
        };
        let declarations = main.declarations.iter().filter(has_two_arrows);
        let edits = declarations.flat_map(|it| Editor::new(&text, &names, it).edits);
        let warning = |edit: Edit| {
            let (start, end) =
                (edit.splices[0].0.start, edit.splices[edit.splices.len() - 1].0.end);
            Diagnostic::warning("this is one implication, though it looks like several")
                .at(span(&(start..end)), "`a -> b & c -> d` has `b & c` between its arrows")
        };
        edits.filter(|it| it.evidence.as_deref() == Some(CHAINED)).map(warning).collect()
    })
}
