//! Warnings about what is legal but probably not meant. Each kind is one warning, however often it
//! applies.

use super::Lowerer;
use super::namespace::Entity;
use super::value::{Origin, Value};
use crate::flat::{Reads, TRUE};
use crate::problems::{grouped_warning, quoted};
use crate::spectra::ast::{Body, Clause, Constraint, Declaration, Module, Name, Temporal};
use crate::spectra::imports::Program;
use crate::{Advice, Change, Diagnostic, Player, Span};

const QUANTIFIED_HELP: &str = "it allows the inputs for which some such value fits";

/// The advice to make a change at each of these places. A place comes once for each instance of its constraint.
fn each(
    sentence: &str,
    places: &[Span],
    change: impl Fn(Span) -> Option<Change>,
) -> Option<Advice> {
    let places = std::collections::BTreeSet::from_iter(places.iter().copied());
    let mut changes = places.into_iter().map(change).collect::<Option<Vec<_>>>()?;
    changes.dedup();
    Some(Advice::new(sentence, changes))
}

/// The places at which each kind of warning applies.
#[derive(Default)]
pub(super) struct Lints {
    late_assumptions: Vec<Span>,
    late_guarantees: Vec<Span>,
    initial_assumptions_on_the_system: Vec<Span>,
    initial_assumptions_with_next: Vec<Span>,
    assumptions_on_next_outputs: Vec<Origin>,
    keywords_as_labels: Vec<Span>,
    pub(super) wide_keywords: Vec<Span>,
    pub(super) narrow_operators: Vec<Span>,
    pub(super) narrow_bounds: Vec<Span>,
    pub(super) ordered_enums: Vec<Span>,
    pub(super) keywords_before_patterns: Vec<Span>,
}

impl Lowerer<'_> {
    pub(super) fn lint_clause(&mut self, player: Player, clause: &Clause, value: Value) {
        let reads = |kinds| self.draft.exprs.reads(value.expr, kinds);
        let (lints, keyword) = (&mut self.lints, clause.keyword.unwrap_or(clause.expr.span));
        let is_late = !value.mentions.next && value.expr != TRUE;
        match (player, clause.temporal) {
            (Player::System, Temporal::Transition) if is_late => {
                lints.late_guarantees.push(keyword)
            }
            (Player::System, _) | (_, Temporal::Recurrently) => {}
            (_, Temporal::Initially) if value.mentions.next => {
                lints.initial_assumptions_with_next.push(clause.expr.span);
            }
            (_, Temporal::Initially) if reads(Reads::SYSTEM) => {
                lints.initial_assumptions_on_the_system.push(clause.expr.span);
            }
            (_, Temporal::Transition) if is_late && !value.mentions.system => {
                lints.late_assumptions.push(keyword);
            }
            _ if reads(Reads::NEXT_SYSTEM) => {
                let origin = value.mentions.next_output.map(|id| self.origins.get(id));
                let whole = Origin { next: clause.expr.span, through: None };
                lints.assumptions_on_next_outputs.push(origin.unwrap_or(whole));
            }
            _ => {}
        }
    }

    /// `gar GF: p;` is an initial guarantee with the label `GF`.
    pub(super) fn lint_label(&mut self, constraint: &Constraint) {
        if let (Some(label), Body::Clause(Clause { keyword: None, expr, .. })) =
            (&constraint.label, &constraint.body)
            && matches!(
                &*label.text,
                "G" | "trans" | "alw" | "always" | "GF" | "alwEv" | "alwaysEventually" | "F"
            )
            && !self.is_ltl(expr)
        {
            self.lints.keywords_as_labels.push(label.span);
        }
    }

    pub(super) fn lint(&mut self, program: &Program) {
        if self.problems.has_errors() {
            return;
        }
        self.report_lints();
        self.warn_of_the_unused(&program.modules[0]);
        program.modules[1..].iter().for_each(|module| self.warn_of_imported_constraints(module));
    }

    fn report_lints(&mut self) {
        let mut lints = std::mem::take(&mut self.lints);
        // A late guarantee differs only by letting the system enter a state that strands the environment.
        if !lints.late_guarantees.is_empty() && !self.draft.environment_may_be_stuck() {
            lints.late_guarantees.clear();
        }
        self.warn_of_next_outputs(&lints.assumptions_on_next_outputs);
        self.warn_of_timing(&lints);
        let with_help = [
            (
                lints.wide_keywords,
                "this keyword covers the whole constraint",
                "in LTL it would cover only what follows it directly",
                "write `G (a -> F b)`, or else `(G a) -> F b`",
            ),
            (
                lints.narrow_operators,
                "this temporal operator covers only what follows it directly",
                "it ends here",
                "write `F (a & b)`, or else `(F a) & b`",
            ),
            (
                lints.narrow_bounds,
                "`within` covers only what stands directly before it",
                "it starts here",
                "write `(a & b) within 5`, or else `a & (b within 5)`",
            ),
            (
                lints.ordered_enums,
                "enum values are compared by their position in the type",
                "listing the constants in another order would change this",
                "for values with an order, an `Int` type says so plainly",
            ),
            (
                lints.keywords_before_patterns,
                "a temporal keyword before a pattern has no effect",
                "ignored",
                "the pattern says by itself when it applies",
            ),
        ];
        for (places, message, label, help) in with_help {
            if let Some(warning) = grouped_warning(message, label, &places, self.sources) {
                self.problems.report(warning.with_help(help));
            }
        }
    }

    /// The mistakes for which there is an edit to try.
    fn warn_of_timing(&mut self, lints: &Lints) {
        let sources = self.sources;
        let to_alw = |span| Some(Change::Replace(span, "alw".into()));
        let start_with_alw =
            |span: Span| Some(Change::Replace(Span { end: span.start, ..span }, "alw ".into()));
        let without_colon = |label: Span| {
            let text = &sources.file(label.file).text;
            let rest = text[label.end..].split_once(':')?.1.trim_start_matches(' ');
            Some(Change::Replace(
                Span { start: label.end, end: text.len() - rest.len(), ..label },
                " ".into(),
            ))
        };
        let warn = |places: &[Span], message: &str, label| {
            grouped_warning(message, label, places, sources)
        };
        let late = |places: &[Span], what, help: &str, cure| {
            let warning =
                warn(places, &format!("this {what} binds one step late"), "`G` without `next`")?;
            Some(warning.with_help(help).proposing(each(
                &format!("{help}; {cure}"),
                places,
                to_alw,
            )))
        };
        let mut warnings = Vec::new();

        let help = "the system must still answer an input that breaks it";
        warnings.extend(late(
            &lints.late_assumptions,
            "assumption",
            help,
            "`alw` rules that input out",
        ));
        let help = "the system may break it wherever the environment then has no move";
        warnings.extend(late(&lints.late_guarantees, "guarantee", help, "`alw` forbids that"));

        let places = &lints.initial_assumptions_on_the_system;
        let message = "an initial assumption can restrict only the first inputs";
        warnings.extend(warn(places, message, "this reads a system variable").map(|it| {
            let always =
                each(&format!("{QUANTIFIED_HELP}; did you mean `alw`?"), places, start_with_alw);
            it.with_help(QUANTIFIED_HELP)
                .proposing(self.as_guarantees(places, ""))
                .proposing(always)
        }));

        let places = &lints.initial_assumptions_with_next;
        let message = "this constraint has `next`, but no `alw` or `G`";
        warnings.extend(
            warn(places, message, "so it restricts only the first inputs, and no step").map(|it| {
                it.proposing(each(
                    "start it with `alw` to make it hold on every step",
                    places,
                    start_with_alw,
                ))
            }),
        );

        let places = &lints.keywords_as_labels;
        let message =
            "the colon makes this a label, so the constraint holds only in the first state";
        warnings.extend(
            warn(places, message, "not a temporal keyword here")
                .map(|it| it.proposing(each("remove the colon", places, without_colon))),
        );
        for warning in warnings {
            self.problems.report(warning);
        }
    }

    /// The advice to write `gar` for the `asm` before each of these places.
    fn as_guarantees(&self, places: &[Span], note: &str) -> Option<Advice> {
        each(&format!("{QUANTIFIED_HELP}; did you mean `gar`?{note}"), places, |place| {
            let before = &self.sources.file(place.file).text[..place.start];
            let is_letter = |c: char| c.is_alphanumeric() || c == '_';
            let is_whole = |&(at, word): &(usize, &str)| {
                !before[..at].ends_with(is_letter)
                    && !before[at + word.len()..].starts_with(is_letter)
            };
            let found =
                ["asm", "assumption"].into_iter().flat_map(|word| before.match_indices(word));
            let (start, word) = found.filter(is_whole).max()?;
            Some(Change::Replace(Span { start, end: start + word.len(), ..place }, "gar".into()))
        })
    }

    fn warn_of_next_outputs(&mut self, origins: &[Origin]) {
        let place = |origin: &Origin| origin.through.unwrap_or(origin.next);
        let places: Vec<Span> = origins.iter().map(place).collect();
        let message = "an assumption cannot depend on the system's next values";
        let label = "the environment moves before they are chosen";
        let Some(mut warning) = grouped_warning(message, label, &places, self.sources) else {
            return;
        };
        if let Some(Origin { next, through: Some(_) }) = origins.iter().min_by_key(|it| place(it)) {
            warning = warning.at(*next, "here it reads the next value of a system variable");
        }
        let note = "\nSpectra gives this no sound meaning, and may answer otherwise";
        let help = format!("{QUANTIFIED_HELP}.{note}");
        let advice = self.as_guarantees(&places, note);
        self.problems.report(warning.with_help(help).proposing(advice));
    }

    fn warn_of_the_unused(&mut self, main: &Module) {
        let entities = main.declarations.iter().filter_map(Entity::of);
        let unused = entities
            .filter(|it| it.variable().is_some() && !self.known.used.contains(&it.name().span));
        let (variables, definitions): (Vec<Entity>, Vec<Entity>) =
            unused.partition(|entity| matches!(entity, Entity::Variable(..)));
        let names: Vec<&Name> = variables.iter().map(|entity| entity.name()).collect();
        if let Some((first, others)) = names.split_first() {
            let help = format!(
                "no constraint reaches {} either",
                quoted(others.iter().map(|it| &*it.text))
            );
            let warning = Diagnostic::warning(format!("unused variable `{}`", first.text))
                .at(first.span, "its value is free on every step");
            self.problems.report(warning.or_help((!others.is_empty()).then_some(help)));
        }
        for declaration in &main.declarations {
            if let Declaration::Part(part) = declaration
                && !self.tasks.called.contains(&part.name.span)
                && self.draft.has_variables()
            {
                let warning = Diagnostic::warning(format!("unused part `{}`", part.name.text));
                self.problems.report(warning.at(part.name.span, "no task calls it"));
            }
        }
        // Each takes guarantees out of the game, so each is named.
        for name in definitions.iter().map(|entity| entity.name()) {
            let warning = Diagnostic::warning(format!("unused monitor or counter `{}`", name.text));
            self.problems.report(warning.at(name.span, "dropped, with its guarantees"));
        }
    }

    fn warn_of_imported_constraints(&mut self, module: &Module) {
        if self.is_wiring(module.file) {
            return;
        }
        let places = module.declarations.iter().filter_map(|declaration| match declaration {
            Declaration::Constraint(constraint) => Some(constraint.span),
            Declaration::Weight(weight) => Some(weight.span),
            Declaration::Task(task) => Some(task.head),
            _ => None,
        });
        let message = "the constraints of an imported file do not join the game";
        if let Some(warning) =
            grouped_warning(message, "ignored", &places.collect::<Vec<_>>(), self.sources)
        {
            self.problems.report(warning);
        }
    }
}
