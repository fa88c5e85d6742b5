//! Triggers, `regexp(…)`, `GE` and `GEF`.

use super::Lowerer;
use super::constraints::Owner;
use crate::flat::{Reads, TRUE};
use crate::problems::{Failed, Fallible, suggestion};
use crate::spectra::ast::{Expr, Name, Regex, RegexKind, RegexOperator, Repetition};
use crate::spectra::automaton::Automaton;
use crate::spectra::regex::{Derivatives, EMPTY_WORD, TermId, Terms};
use crate::{Diagnostic, Domain, ElementId, Existential, ExprId, Help, Kind, Player, Span, limits};

/// The regular expressions of one constraint.
#[derive(Default)]
struct Language {
    terms: Terms,
    size: usize,
}

impl<'a> Lowerer<'a> {
    pub(super) fn trigger(
        &mut self,
        owner: Owner,
        cause: &'a Regex,
        effect: &'a Regex,
    ) -> Fallible<()> {
        let mut language = Language::default();
        let sides = self.each([cause, effect], |this, side| this.regex(side, &mut language))?;
        self.require_trigger(
            owner,
            language.terms,
            (sides[0], sides[1]),
            cause.span.to(effect.span),
        )
    }

    /// `G regexp(r)`, or with gaps between the matches `GF regexp(r)`.
    pub(super) fn repeated_match(
        &mut self,
        owner: Owner,
        regex: &'a Regex,
        allows_gaps: bool,
    ) -> Fallible<()> {
        let mut language = Language::default();
        let term = self.regex(regex, &mut language)?;
        let effect = if allows_gaps { language.terms.eventually(term) } else { term };
        self.require_trigger(owner, language.terms, (EMPTY_WORD, effect), regex.span)
    }

    fn require_trigger(
        &mut self,
        owner: Owner,
        terms: Terms,
        (cause, effect): (TermId, TermId),
        span: Span,
    ) -> Fallible<()> {
        let automaton = Derivatives::new(terms, &mut self.draft.exprs).trigger(cause, effect);
        let automaton =
            automaton.ok_or_else(|| self.too_many_states("regular expression", span))?;
        if automaton.accepting == [true] {
            self.warn_of_vacuity(
                span,
                "its left side never matches, or its right side matches the empty word",
            );
            return Ok(());
        }
        self.require_acceptance(owner, "trigger", &automaton, span)
    }

    /// The system runs the automaton, and its acceptance is the owner's justice condition.
    pub(super) fn require_acceptance(
        &mut self,
        owner: Owner,
        purpose: &str,
        Automaton { accepting, edges }: &Automaton,
        span: Span,
    ) -> Fallible<()> {
        let domain = Domain::Int { low: 0, high: edges.len() as i64 - 1 };
        let state = self.draft.hidden(purpose, domain, span);
        let state = state.ok_or_else(|| self.halt(limits::too_many_bits(span)))?;
        let exprs = &mut self.draft.exprs;
        let next = exprs.prime(state);
        let (mut rules, mut at_rest) = (Vec::new(), Vec::new());
        for (from, cases) in edges.iter().enumerate() {
            let is_here = exprs.is(state, from as i64);
            at_rest.extend(accepting[from].then_some(is_here));
            for &(on, to) in cases {
                let (is_taken, arrives) = (exprs.and([is_here, on]), exprs.is(next, to as i64));
                rules.push(exprs.implies(is_taken, arrives));
            }
        }
        let (initial, safety, justice) = (exprs.is(state, 0), exprs.and(rules), exprs.or(at_rest));
        self.draft.require(owner.element, Player::System, Kind::Initial, initial);
        self.draft.require(owner.element, Player::System, Kind::Safety, safety);
        self.draft.require(owner.element, owner.player, Kind::Justice, justice);
        self.spend(1, span)
    }

    /// `GE`. In state `n`, the first `n` conditions have been met; one step may meet several.
    pub(super) fn visits(&mut self, element: ElementId, conditions: &'a [Expr]) -> Fallible<()> {
        let guards = self.each(conditions, Self::letter)?;
        let mut edges = Vec::new();
        for (from, condition) in conditions.iter().enumerate() {
            self.spend(8 * (guards.len() - from), condition.span)?;
            let mut all = TRUE;
            edges.push((from, all, from));
            for (met, &guard) in guards.iter().enumerate().skip(from) {
                all = self.draft.exprs.and([all, guard]);
                edges.push((from, all, met + 1));
            }
        }
        let accepting = (0..=guards.len()).map(|state| state == guards.len()).collect();
        self.draft.existentials.push(Existential { element, accepting, edges });
        Ok(())
    }

    /// `GEF`. State 0 waits for the stretch to begin; the others are those of its automaton.
    pub(super) fn stretch(&mut self, element: ElementId, regex: &'a Regex) -> Fallible<()> {
        let mut language = Language::default();
        let term = self.regex(regex, &mut language)?;
        if language.terms.is_nullable(term) {
            self.warn_of_vacuity(regex.span, "it matches the empty word");
            return Ok(());
        }
        let automaton = Derivatives::new(language.terms, &mut self.draft.exprs).first_match(term);
        let automaton =
            automaton.ok_or_else(|| self.too_many_states("regular expression", regex.span))?;
        let mut edges = vec![(0, TRUE, 0)];
        for (from, cases) in automaton.edges.iter().take(1).chain(&automaton.edges).enumerate() {
            edges.extend(cases.iter().map(|&(on, to)| (from, on, to + 1)));
        }
        let accepting = std::iter::once(false).chain(automaton.accepting).collect();
        self.draft.existentials.push(Existential { element, accepting, edges });
        Ok(())
    }

    fn warn_of_vacuity(&mut self, span: Span, reason: &str) {
        self.problems.report(Diagnostic::warning("this holds on every run").at(span, reason));
    }

    pub(super) fn too_many_states(&mut self, what: &str, span: Span) -> Failed {
        let (states, steps) = (limits::AUTOMATON_STATES, limits::STEPS);
        self.halt(
            Diagnostic::error(format!("the automaton for this {what} is too large"))
                .at(span, "")
                .with_help(format!(
                    "the limits are {states} states and {steps} steps to build them"
                )),
        )
    }

    pub(super) fn check_regex(&mut self, regex: &'a Regex) -> Fallible<()> {
        self.regex(regex, &mut Language::default()).map(drop)
    }

    fn regex(&mut self, regex: &'a Regex, language: &mut Language) -> Fallible<TermId> {
        language.size += 1;
        if language.size > limits::REGEX_SIZE {
            let label = format!("the limit is {} letters and operators", limits::REGEX_SIZE);
            let error = Diagnostic::error("this regular expression is too long");
            return Err(self.halt(error.at(regex.span, label)));
        }
        self.deeper(regex.span, |this| match &regex.kind {
            RegexKind::EmptyWord => Ok(EMPTY_WORD),
            RegexKind::Name(name) => this.named_regex(name, language),
            RegexKind::Letter(condition) => Ok(language.terms.letter(this.letter(condition)?)),
            RegexKind::Chain(first, rest) => this.regex_chain(first, rest, language),
            RegexKind::Complement(operand) => {
                this.regex(operand, language).map(|term| language.terms.complement(term))
            }
            RegexKind::Repeat(operand, repetition) => {
                let (term, (least, most)) =
                    (this.regex(operand, language)?, this.counts(repetition)?);
                Ok(language.terms.repeat(term, least, most))
            }
        })
    }

    fn named_regex(&mut self, name: &Name, language: &mut Language) -> Fallible<TermId> {
        let Some((declared, regex)) = self.namespaces.find(name, |it| &it.regexes) else {
            let help = match self.namespaces.meanings(name) {
                Some(_) => Help::from(format!("a condition goes in brackets: `[{}]`", name.text)),
                None => suggestion(&name.text, self.namespaces.names(|it| &it.regexes)).into(),
            };
            return Err(self.unknown("regular expression", name, help));
        };
        self.known.used.insert(declared.span);
        self.note(name, declared, |this| {
            format!("regexp {} := {}", name.text, this.excerpt(regex.span))
        });
        self.expand(declared, Vec::new(), |this| this.regex(regex, language))
    }

    fn regex_chain(
        &mut self,
        first: &'a Regex,
        rest: &'a [(RegexOperator, Regex)],
        language: &mut Language,
    ) -> Fallible<TermId> {
        let mut left = self.regex(first, language)?;
        for run in rest.chunk_by(|a, b| a.0 == b.0 && a.0 == RegexOperator::Then) {
            let operands = self.each(run, |this, (_, operand)| this.regex(operand, language))?;
            let terms = &mut language.terms;
            // Nested to the right, a sequence has its own tails for derivatives.
            let right = operands.into_iter().rfold(EMPTY_WORD, |tail, head| terms.then(head, tail));
            left = match run[0].0 {
                RegexOperator::Then => terms.then(left, right),
                RegexOperator::Both => terms.both(left, right),
                RegexOperator::Either => terms.either(left, right),
            };
        }
        Ok(left)
    }

    fn counts(&mut self, repetition: &'a Repetition) -> Fallible<(u32, Option<u32>)> {
        let mut count = |expr, least: u32| {
            self.size(expr, least.into(), "this count").map(|count| count as u32)
        };
        Ok(match repetition {
            Repetition::Star => (0, None),
            Repetition::Plus => (1, None),
            Repetition::Optional => (0, Some(1)),
            Repetition::AtLeast(least) => (count(least, 0)?, None),
            Repetition::Exactly(times) => count(times, 0).map(|times| (times, Some(times)))?,
            Repetition::Between(least, most) => {
                let least = count(least, 0)?;
                (least, Some(count(most, least)?))
            }
        })
    }

    pub(super) fn letter(&mut self, condition: &'a Expr) -> Fallible<ExprId> {
        let value = self.boolean(condition)?;
        if self.draft.exprs.reads(value.expr, Reads::NEXT) {
            let error = Diagnostic::error("this must be a condition on one state");
            return Err(self.error(error.at(condition.span, "it reads next values")));
        }
        self.settle(value)
    }
}
