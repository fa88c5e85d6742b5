//! The small edits of one declaration. Each has a cost, which is lower the more often people slip that way.

use std::collections::BTreeMap;

use super::names::{Names, difference, pieces};
use super::text::{Place, Text, at, place};
use crate::Player;
use crate::spectra::ast::{
    Arithmetic, BaseType, Binary, Body, Clause, Comparison, Constraint, Declaration, Expr,
    ExprKind, Member, Quantifier, Regex, RegexKind, Temporal, Type, Unary,
};
use crate::spectra::quotes::{compares, is_position};
use crate::spectra::tokens::{Binding, binding, negated, one_line, operand};

/// In a longer row of operands, no new brackets are tried.
const MOST_BRACKETED: usize = 8;

const UNLIKELY: i32 = 9;
const NEGATED: &str = "with a `!`";

pub(super) struct Edit {
    pub(super) splices: Vec<(Place, String)>,
    pub(super) meaning: String,
    /// The same for the same edit of a sibling.
    pub(super) key: String,
    pub(super) cost: i32,
    /// Why the text as it stands is suspect.
    pub(super) evidence: Option<String>,
    pub(super) kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Other,
    /// `gar` becomes `asm`.
    Assume,
    /// A guarantee asks less, in a way that keeps its purpose.
    Milder,
    /// An operand is left out.
    Omit,
    /// A guarantee for every step is for some steps only.
    Postpone,
    Number,
}

/// Walks a declaration.
pub(super) struct Editor<'a> {
    text: &'a Text<'a>,
    names: &'a Names<'a>,
    /// Whose constraint it is, if it is one.
    player: Option<Player>,
    locals: Vec<&'a str>,
    /// Whether the walk is under a `next`, or where none may stand.
    is_timeless: bool,
    /// Whether it is under a `next` or a `Y` within the comparison.
    is_ahead: bool,
    /// The innermost comparison.
    comparison: Option<Place>,
    pub(super) edits: Vec<Edit>,
    /// The operands of logical operators.
    pub(super) parts: Vec<Place>,
}

fn is_logical(operator: Binary) -> bool {
    matches!(operator, Binary::And | Binary::Or | Binary::Xor | Binary::Implies | Binary::Iff)
}

fn operands<'e>(first: &'e Expr, rest: &'e [(Binary, Expr)]) -> Vec<&'e Expr> {
    std::iter::once(first).chain(rest.iter().map(|it| &it.1)).collect()
}

impl<'a> Editor<'a> {
    pub(super) fn new(text: &'a Text, names: &'a Names, declaration: &'a Declaration) -> Self {
        let (locals, edits, parts) = Default::default();
        let (player, is_timeless, comparison) = (None, false, None);
        let mut it = Self {
            text,
            names,
            player,
            locals,
            is_timeless,
            is_ahead: false,
            comparison,
            edits,
            parts,
        };
        match declaration {
            Declaration::Constraint(constraint) => it.constraint(constraint),
            Declaration::Define(define) => it.expr(&define.body, false),
            Declaration::Predicate(predicate) => {
                it.locals.extend(predicate.parameters.iter().map(|it| &*it.name.text));
                it.expr(&predicate.body, true);
            }
            Declaration::Monitor(monitor) => monitor.clauses.iter().for_each(|own| it.clause(own)),
            Declaration::Counter(counter) => {
                it.bounds(&counter.variable.ty);
                if let BaseType::Int(bounds) = &counter.variable.ty.base {
                    it.expr(&bounds[1], false);
                }
                counter.initial.iter().for_each(|own| it.clause(own));
                let conditions = [&counter.increment, &counter.decrement, &counter.reset];
                conditions.into_iter().flatten().for_each(|own| it.expr(own, true));
                for word in text.within(&place(counter.span)) {
                    match word.text {
                        "keep" => _ = it.swap(at(word), "modulo", 5),
                        "modulo" => _ = it.swap(at(word), "keep", 5),
                        _ => {}
                    }
                }
            }
            Declaration::Variable(_, variable) => it.bounds(&variable.ty),
            Declaration::Type(alias) => it.bounds(&alias.ty),
            _ => {}
        }
        it.repeated_numbers();
        it
    }

    fn written(&self, place: &Place) -> String {
        one_line(&self.text.source[place.clone()])
    }

    fn add(
        &mut self,
        splices: Vec<(Place, String)>,
        key: &str,
        meaning: String,
        cost: i32,
    ) -> &mut Edit {
        let key = key.to_owned();
        self.edits.push_mut(Edit { splices, meaning, key, cost, evidence: None, kind: Kind::Other })
    }

    /// Puts the word `new` at each of `places`, which all hold the same word.
    fn swap_all(&mut self, places: &[Place], new: &str, cost: i32) -> &mut Edit {
        let (old, new) = (self.written(&places[0]), self.text.spelling(new));
        let is_in_a_word = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_alphanumeric);
        let spaced = |place: &Place| {
            let bytes = self.text.source.as_bytes();
            let touches =
                is_in_a_word(bytes[..place.start].last()) || is_in_a_word(bytes.get(place.end));
            let needs_room = touches && is_in_a_word(new.as_bytes().first());
            (place.clone(), if needs_room { format!(" {new} ") } else { new.to_owned() })
        };
        let (splices, meaning) =
            (places.iter().map(spaced).collect(), format!("`{new}` for `{old}`"));
        let key = format!("{} {old} {new}", places.len() > 1);
        self.add(splices, &key, meaning, cost)
    }

    fn swap(&mut self, place: Place, new: &str, cost: i32) -> &mut Edit {
        self.swap_all(&[place], new, cost)
    }

    fn put(&mut self, old: Place, new: String, key: &str, cost: i32) -> &mut Edit {
        let meaning = format!("`{new}` for `{}`", self.written(&old));
        let meaning = if meaning.len() > 64 { key.to_owned() } else { meaning };
        self.add(vec![(old, new)], key, meaning, cost)
    }

    /// A number that stands twice is often wrong twice, as in `x = 4 & y = 4`.
    fn repeated_numbers(&mut self) {
        let mut groups: BTreeMap<&str, Vec<&Edit>> = BTreeMap::new();
        for edit in self.edits.iter().filter(|it| it.kind == Kind::Number) {
            groups.entry(&edit.key).or_default().push(edit);
        }
        let together = groups.into_values().filter(|it| it.len() > 1).map(|all| Edit {
            splices: all.iter().flat_map(|it| it.splices.clone()).collect(),
            meaning: format!("{}, throughout", all[0].meaning),
            key: format!("all {}", all[0].key),
            cost: all[0].cost + 1,
            evidence: None,
            kind: Kind::Number,
        });
        let together = Vec::from_iter(together);
        self.edits.extend(together);
    }

    fn has_next(&self, place: &Place) -> bool {
        self.text.within(place).iter().any(|it| it.text == "next")
    }

    fn constraint(&mut self, constraint: &'a Constraint) {
        self.player = Some(constraint.player);
        self.locals.extend(constraint.parameters.iter().map(|it| &*it.name.text));
        constraint.parameters.iter().for_each(|it| self.bounds(&it.ty));
        if let (Player::System, Some(word)) =
            (constraint.player, self.text.after(constraint.span.start).first())
        {
            self.swap(at(word), "asm", 4).kind = Kind::Assume;
        }
        match &constraint.body {
            Body::Clause(clause) => self.clause(clause),
            Body::Trigger(cause, effect) => {
                [cause, effect].into_iter().for_each(|it| self.regex(it))
            }
            _ => {}
        }
    }

    fn regex(&mut self, regex: &'a Regex) {
        self.is_timeless = true;
        match &regex.kind {
            RegexKind::Letter(condition) => self.expr(condition, true),
            RegexKind::Complement(inner) | RegexKind::Repeat(inner, _) => self.regex(inner),
            RegexKind::Chain(first, rest) => {
                self.regex(first);
                rest.iter().for_each(|it| self.regex(&it.1));
            }
            RegexKind::Name(_) | RegexKind::EmptyWord => {}
        }
    }

    /// Only a stronger assumption or a weaker guarantee can help.
    fn clause(&mut self, clause: &'a Clause) {
        use {Player::*, Temporal::*};
        let others: &[(&str, i32)] = match (self.player, clause.temporal) {
            (Some(Environment), Initially) => &[("alw", 4), ("GF", 6)],
            (Some(Environment), Transition) => &[("alw", 3), ("GF", 8)],
            (Some(Environment), Always) => &[("GF", 7)],
            (Some(Environment), Recurrently) => &[("alw", 4), ("ini", 8)],
            (Some(System), Always | Transition) => &[("GF", 4), ("ini", 7)],
            (Some(System), Initially) => &[("GF", 7)],
            (None, Initially) => &[("alw", 5)],
            (None, Always | Transition) => &[("ini", 7)],
            (_, Recurrently) => &[],
        };
        let body = self.text.bracketed(clause.expr.span);
        let has_next = self.has_next(&body);
        for &(word, cost) in others {
            let is_late = (word, clause.temporal, has_next) == ("alw", Transition, false);
            let postpones = self.player == Some(System);
            let edit = match clause.keyword {
                Some(keyword) => self.swap(place(keyword), word, cost),
                None => {
                    let word = self.text.spelling(word);
                    let splice = (body.start..body.start, format!("{word} "));
                    self.add(vec![splice], word, format!("with `{word}`"), cost - 1)
                }
            };
            if postpones {
                edit.kind = Kind::Postpone;
            } else if is_late {
                edit.evidence = Some("with `G`, a bad input gets through for one step".into());
            } else if word == "alw"
                && (clause.keyword.is_none() || has_next)
                && clause.temporal == Initially
            {
                edit.evidence = Some("as it stands, it speaks of the first step only".into());
            }
        }
        self.is_timeless = matches!(clause.temporal, Initially | Recurrently) && !has_next;
        self.parts.push(place(clause.expr.span));
        let first = self.edits.len();
        self.expr(&clause.expr, true);
        // People write down what must never happen, and forget to say never.
        if let (Always | Transition, Some(edit)) = (clause.temporal, self.edits.get_mut(first))
            && edit.key == NEGATED
            && !has_next
            && edit.cost < UNLIKELY
        {
            edit.cost -= 2;
        }
        self.is_timeless = false;
    }

    /// A range with one value more. With one less, a rule would be deleted in part.
    fn bounds(&mut self, ty: &'a Type) {
        let BaseType::Int(bounds) = &ty.base else { return };
        for (bound, step, cost) in [(&bounds[0], -1, 7), (&bounds[1], 1, 5)] {
            let own = place(bound.span);
            let new = match (&bound.kind, self.written(&own)) {
                (ExprKind::Number(0), _) if step < 0 => continue,
                (ExprKind::Number(number), _) => (number + step).to_string(),
                (_, old) => format!("{old} {} 1", if step < 0 { '-' } else { '+' }),
            };
            self.put(own, new, "a wider range", cost);
        }
    }

    fn is_condition(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Chain(_, rest) => !matches!(rest[0].0, Binary::Arithmetic(_)),
            ExprKind::Unary(Unary::Not, _) | ExprKind::Quantified(..) | ExprKind::In(..) => true,
            ExprKind::Name(name) => self.names.is_boolean(&name.text),
            _ => false,
        }
    }

    fn expr(&mut self, expr: &'a Expr, is_condition: bool) {
        let (own, is_condition) = (place(expr.span), is_condition || self.is_condition(expr));
        if is_condition {
            self.negation(expr);
        }
        match &expr.kind {
            ExprKind::Boolean(value) => _ = self.swap(own, &(!value).to_string(), 6),
            &ExprKind::Number(number) => {
                let near = [(number + 1, 5), (number - 1, 5), (number + 2, 8), (number - 2, 8)];
                let all = near.into_iter().chain((number > 2).then_some((0, 8)));
                let is_added =
                    self.text.before(own.start).is_some_and(|it| matches!(it.text, "+" | "-"));
                for (new, cost) in all.filter(|it| it.0 >= i64::from(is_added)) {
                    self.swap(own.clone(), &new.to_string(), cost).kind = Kind::Number;
                }
            }
            ExprKind::Name(name) => self.name(&name.text, own),
            ExprKind::Index(array, subscripts) => {
                self.expr(array, false);
                subscripts.iter().for_each(|it| self.expr(it, false));
            }
            ExprKind::Fold(_, array) => {
                match self.text.before(own.end) {
                    Some(word) if word.text == "all" => _ = self.swap(at(word), "any", 4),
                    Some(word) if word.text == "any" => _ = self.swap(at(word), "all", 4),
                    _ => {}
                }
                self.expr(array, false);
            }
            ExprKind::Call(name, arguments) => self.call(&name.text, place(name.span), arguments),
            ExprKind::Unary(operator, inner) => self.unary(*operator, own, inner, is_condition),
            ExprKind::Chain(first, rest) if is_logical(rest[0].0) => {
                self.logical(expr, first, rest)
            }
            ExprKind::Chain(first, rest) => self.arithmetic(own, first, rest),
            ExprKind::In(tested, members) => {
                self.expr(tested, false);
                for member in members {
                    if let Member::Value(value) = member {
                        self.expr(value, false);
                    }
                }
            }
            ExprKind::Quantified(quantifier, variable, body) => {
                let other = if *quantifier == Quantifier::Forall { "exists" } else { "forall" };
                self.swap(self.text.following(own.start), other, 4);
                self.bounds(&variable.ty);
                self.locals.push(&variable.name.text);
                self.expr(body, true);
                self.locals.pop();
            }
            ExprKind::Future(_, inner) => self.expr(inner, true),
            ExprKind::Bounded(bounded) => {
                self.expr(&bounded.to, false);
                self.expr(&bounded.operand, true);
            }
            ExprKind::Table(cells) => cells.iter().for_each(|it| self.expr(it, false)),
            ExprKind::Matches(regex) => self.regex(regex),
            _ => {}
        }
    }

    /// A comparison and a negation have edits of their own that do this.
    fn negation(&mut self, expr: &Expr) {
        let is_plain = match &expr.kind {
            ExprKind::Chain(_, rest) => !matches!(rest[0].0, Binary::Compare(_)),
            ExprKind::Unary(Unary::Not, _) | ExprKind::Boolean(_) => false,
            _ => true,
        };
        let own = place(expr.span);
        if is_plain
            && self
                .text
                .before(self.text.bracketed(expr.span).start)
                .is_none_or(|it| it.text != "!")
        {
            let new = format!("!{}", operand(&self.written(&own), Binding::Operand));
            let is_a_rule = self.has_next(&own) || binding(&self.written(&own)) == Binding::Other;
            self.put(own, new, NEGATED, if is_a_rule { UNLIKELY } else { 6 });
        }
    }

    /// Whether the present value of `name` is in this comparison already, which would then compare it with itself.
    fn is_compared(&self, name: &str) -> bool {
        let words = self.comparison.iter().flat_map(|it| self.text.within(it));
        let words = Vec::from_iter(["", ""].into_iter().chain(words.map(|it| it.text)).chain([""]));
        !self.is_ahead
            && words.windows(4).any(|it| it[2] == name && it[0] != "next" && it[3] != "[")
    }

    fn name(&mut self, name: &'a str, own: Place) {
        let beside = self.comparison.iter().flat_map(|it| self.text.within(it));
        let beside =
            Vec::from_iter(beside.filter(|it| at(it) != own).flat_map(|it| pieces(it.text)));
        if self.names.is_a_number(name) && self.comparison.is_some() {
            self.swap(own.clone(), "0", 7);
            for sign in ['-', '+'] {
                self.put(own.clone(), format!("({name} {sign} 1)"), &format!("{sign} 1"), 7);
            }
        }
        for (other, cost) in self.names.meant_by(name, &self.locals) {
            if self.is_compared(other) {
                continue;
            }
            let cost =
                cost + 2 * i32::from(self.names.is_a_number(name) != self.names.is_a_number(other));
            let is_unused = self.text.occurrences(other) == 1 && !self.names.is_a_number(other);
            let edit = self.swap(own.clone(), other, cost);
            if let Some((old, new)) = difference(name, other) {
                edit.key = format!("{old} {new}");
                // `cartX = crateY` is odd, and `cartX = crateX` is not.
                if old.len() == 1 {
                    edit.cost +=
                        3 * (i32::from(beside.contains(&old)) - i32::from(beside.contains(&new)));
                }
                edit.evidence = (is_unused && edit.cost <= cost)
                    .then(|| format!("nothing else uses `{other}`"));
            }
        }
    }

    fn call(&mut self, name: &'a str, own: Place, arguments: &'a [Expr]) {
        self.name(name, own);
        let places = Vec::from_iter(arguments.iter().map(|it| place(it.span)));
        for (at, one) in places.iter().enumerate().take(MOST_BRACKETED) {
            for other in &places[..at] {
                let (a, b) = (self.written(other), self.written(one));
                let splices = vec![(other.clone(), b.clone()), (one.clone(), a.clone())];
                let meaning = format!("`{a}` and `{b}` change places");
                self.add(splices, "arguments", meaning, if places.len() == 2 { 4 } else { 5 });
            }
        }
        for argument in arguments {
            self.later(argument, 7);
            self.expr(argument, false);
        }
    }

    fn unary(&mut self, operator: Unary, own: Place, inner: &'a Expr, is_condition: bool) {
        let (bare, bracketed) = (self.written(&place(inner.span)), self.text.bracketed(inner.span));
        let outside = (self.is_timeless, self.is_ahead);
        match operator {
            // `x not in {…}` has no `!`.
            Unary::Not if inner.span.start == own.start => {}
            Unary::Not => {
                let kept = self.written(&bracketed);
                self.put(own.clone(), kept, "without a `!`", 5);
                if let ExprKind::Chain(first, rest) = &inner.kind
                    && is_logical(rest[0].0)
                {
                    let first = self.text.bracketed(first.span);
                    let rest = self.written(&(first.end..inner.span.end));
                    let new = format!("({} {rest})", negated(&self.written(&first)));
                    self.put(own, new, "a `!` covers less", 6);
                }
            }
            Unary::Next | Unary::Previous => {
                let bare = operand(&bare, Binding::Operand);
                let key =
                    if operator == Unary::Next { "without a `next`" } else { "without a `Y`" };
                if !self.is_compared(&bare) {
                    self.put(own.clone(), bare.clone(), key, 4);
                }
                if operator == Unary::Previous {
                    self.put(own, format!("next({bare})"), "`next` for `Y`", 7);
                }
                (self.is_timeless, self.is_ahead) = (true, self.comparison.is_some());
            }
            Unary::Once => _ = self.swap(self.text.following(own.start), "H", 6),
            Unary::Historically => _ = self.swap(self.text.following(own.start), "O", 6),
            Unary::Negate => {}
        }
        self.expr(inner, operator == Unary::Not || is_condition && operator != Unary::Next);
        (self.is_timeless, self.is_ahead) = outside;
    }

    /// Puts `next` around it.
    fn later(&mut self, expr: &Expr, cost: i32) -> Option<&mut Edit> {
        let own = place(expr.span);
        let is_constant = matches!(expr.kind, ExprKind::Number(_) | ExprKind::Boolean(_));
        if self.is_timeless || is_constant || self.has_next(&own) {
            return None;
        }
        let new = format!("next({})", self.written(&own));
        Some(self.put(own, new, "with a `next`", cost))
    }

    fn arithmetic(&mut self, own: Place, first: &'a Expr, rest: &'a [(Binary, Expr)]) {
        use Comparison::*;
        let operands = operands(first, rest);
        for ((operator, _), left) in rest.iter().zip(&operands) {
            let others: &[(&str, i32)] = match operator {
                Binary::Compare(Equal) => &[("!=", 5), ("<=", 7), (">=", 7), ("<", 8), (">", 8)],
                Binary::Compare(Unequal) => &[("=", 5), ("<", 8), (">", 8)],
                Binary::Compare(Less) => &[("<=", 4), (">", 5), (">=", 6), ("=", 7), ("!=", 8)],
                Binary::Compare(AtMost) => &[("<", 4), (">=", 5), (">", 6), ("=", 7)],
                Binary::Compare(Greater) => &[(">=", 4), ("<", 5), ("<=", 6), ("=", 7), ("!=", 8)],
                Binary::Compare(AtLeast) => &[(">", 4), ("<=", 5), ("<", 6), ("=", 7)],
                Binary::Arithmetic(Arithmetic::Add) => &[("-", 5)],
                Binary::Arithmetic(Arithmetic::Subtract) => &[("+", 5)],
                Binary::Arithmetic(Arithmetic::Modulo) => &[("/", 8)],
                Binary::Arithmetic(Arithmetic::Divide) => &[("%", 7)],
                _ => &[],
            };
            for &(new, cost) in others {
                self.swap(self.text.following(left.span.end), new, cost);
            }
        }
        let outer = self.comparison.clone();
        if let (Binary::Compare(_), &[left, right]) = (rest[0].0, &operands[..]) {
            self.comparison = Some(own.clone());
            for (one, other) in [(left, right), (right, left)] {
                self.later(one, 6);
                if let ExprKind::Unary(Unary::Next, inner) = &other.kind
                    && !self.has_next(&place(one.span))
                {
                    let later = format!("next({})", self.written(&place(one.span)));
                    let now = operand(&self.written(&place(inner.span)), Binding::Operand);
                    let splices = vec![(place(one.span), later), (place(other.span), now)];
                    self.add(splices, "sides", "a `next` changes sides".into(), 6);
                }
            }
        }
        operands.into_iter().for_each(|it| self.expr(it, false));
        self.comparison = outer;
    }

    fn logical(&mut self, expr: &'a Expr, first: &'a Expr, rest: &'a [(Binary, Expr)]) {
        let (operands, operator) = (operands(first, rest), rest[0].0);
        let outer = Vec::from_iter(operands.iter().map(|it| self.text.bracketed(it.span)));
        let signs =
            Vec::from_iter(outer[..rest.len()].iter().map(|it| self.text.following(it.end)));
        let others: &[(&str, i32)] = match operator {
            Binary::And => &[("|", 4), ("->", 6)],
            Binary::Or => &[("&", 4), ("->", 8)],
            Binary::Implies => &[("&", 6), ("<->", 6), ("|", 8)],
            Binary::Iff => &[("->", 4)],
            _ => &[("|", 5)],
        };
        // `x = 1 & y = 2` names a place, and is seldom meant otherwise.
        let is_place = operator == Binary::And && is_position(expr);
        // Nor can `x = 1 | x = 2` have been meant with `&`.
        let sides = |it: &Expr| match &it.kind {
            ExprKind::Chain(left, rest) if compares(it, Comparison::Equal) => {
                vec![self.written(&place(left.span)), self.written(&place(rest[0].1.span))]
            }
            _ => Vec::new(),
        };
        let is_a_choice = sides(first).iter().any(|side| sides(&rest[0].1).contains(side));
        for &(new, cost) in others.iter().filter(|it| !(is_a_choice && it.0 == "&")) {
            let cost = cost + 3 * i32::from(is_place);
            if signs.len() > 1 && matches!(new, "&" | "|") {
                self.swap_all(&signs, new, cost);
            }
            signs
                .iter()
                .for_each(|it| _ = self.swap(it.clone(), new, cost + i32::from(signs.len() > 1)));
        }
        if let (Binary::Implies, [premise, conclusion]) = (operator, &outer[..]) {
            let (a, b) = (self.written(premise), self.written(conclusion));
            let splices = vec![(premise.clone(), b), (conclusion.clone(), a)];
            self.add(
                splices,
                "converse",
                "the two sides of the implication change places".into(),
                6,
            );
        }
        if matches!(operator, Binary::And | Binary::Or) && !is_position(expr) {
            for (at, own) in outer.iter().enumerate() {
                let cut =
                    if at == 0 { own.start..outer[1].start } else { outer[at - 1].end..own.end };
                let meaning = format!("without `{}`", self.written(own));
                self.add(vec![(cut, String::new())], "omit", meaning, 7).kind = Kind::Omit;
            }
        }
        self.brackets(expr);
        for (at, &operand) in operands.iter().enumerate() {
            self.parts.push(place(operand.span));
            let is_reaction = operator == Binary::Implies && at > 0;
            let is_guarantee = self.player == Some(Player::System);
            if let Some(edit) = self.later(operand, if is_reaction { 4 } else { 6 })
                && is_reaction
                && is_guarantee
            {
                edit.kind = Kind::Milder;
            }
            self.expr(operand, true);
        }
    }

    /// The operands of `expr` as the eye sees them: a row of them, with no regard to what binds tighter.
    fn row(&self, expr: &'a Expr, row: &mut Vec<&'a Expr>) {
        let ExprKind::Chain(first, rest) = &expr.kind else { return };
        for operand in operands(first, rest) {
            match &operand.kind {
                ExprKind::Chain(_, inner)
                    if is_logical(inner[0].0)
                        && self.text.bracketed(operand.span) == place(operand.span) =>
                {
                    self.row(operand, row);
                }
                _ => row.push(operand),
            }
        }
    }

    fn brackets(&mut self, expr: &'a Expr) {
        let mut operands = Vec::new();
        self.row(expr, &mut operands);
        let row = Vec::from_iter(operands.iter().map(|it| self.text.bracketed(it.span)));
        let sign = |left: &Place| self.text.after(left.end).first().map_or("", |it| it.text);
        let signs = Vec::from_iter(row[..row.len() - 1].iter().map(sign));
        let around = |from: usize, to: usize| {
            let (start, end) = (row[from].start, row[to].end);
            [(start..start, "(".to_owned()), (end..end, ")".to_owned())]
        };
        const OTHER: &str = "with other brackets";

        // `a -> b & c -> d` looks like two implications, and is one.
        let arrows = Vec::from_iter((0..signs.len()).filter(|&at| signs[at] == "->"));
        let cut = |pair: &[usize]| {
            let between = || (pair[0] + 1..pair[1]).filter(|&at| signs[at] == "&");
            let is_break =
                |&at: &usize| self.text.source[row[at].end..row[at + 1].start].contains('\n');
            between().find(is_break).or_else(|| between().next())
        };
        if let Some(cuts) = Option::<Vec<usize>>::from_iter(arrows.windows(2).map(cut))
            && !cuts.is_empty()
        {
            let starts = [0].into_iter().chain(cuts.iter().map(|at| at + 1));
            let ends = cuts.iter().copied().chain([signs.len()]);
            let splices = starts.zip(ends).flat_map(|(from, to)| around(from, to)).collect();
            self.add(splices, "implications", "each implication has brackets".into(), 3).evidence =
                Some(super::CHAINED.into());
        }
        if row.len() <= MOST_BRACKETED && signs.iter().any(|it| *it != signs[0]) {
            let ranges = (0..row.len()).flat_map(|to| (0..to).map(move |from| (from, to)));
            for (from, to) in ranges.filter(|(from, to)| to - from < signs.len()) {
                let tightness =
                    |sign: &&str| ["->", "<->", "|", "&"].iter().position(|it| it == sign);
                let outside = signs[from.saturating_sub(1)..from].iter().chain(signs.get(to));
                if signs[from..to].iter().map(tightness).min() < outside.map(tightness).max() {
                    self.add(around(from, to).into(), "brackets", OTHER.into(), 5);
                }
            }
        }
        for (at, (own, operand)) in row.iter().zip(&operands).enumerate() {
            match &operand.kind {
                ExprKind::Chain(_, rest) if is_logical(rest[0].0) => {
                    let bare = self.written(&place(operand.span));
                    self.add(vec![(own.clone(), bare)], "no brackets", OTHER.into(), 6);
                }
                // `!a & b` for `!(a & b)`, and the same with `next`.
                ExprKind::Unary(operator @ (Unary::Not | Unary::Next), inner) if at == 0 => {
                    let word = if *operator == Unary::Not { "!" } else { "next" };
                    let (inner, rest) = (self.text.bracketed(inner.span), own.end..expr.span.end);
                    let new = format!("{word}({} {})", self.written(&inner), self.written(&rest));
                    self.put(place(expr.span), new, &format!("a `{word}` covers more"), 5);
                }
                _ => {}
            }
        }
    }
}
