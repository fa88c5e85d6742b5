//! Warnings about what is legal but probably not meant. Each kind is one warning, however often it
//! applies.

use super::Lowerer;
use super::namespace::Entity;
use super::value::{Origin, Value};
use crate::flat::{Reads, TRUE};
use crate::problems::{grouped_warning, quoted};
use crate::spectra::ast::{Body, Clause, Constraint, Declaration, Module, Name, Temporal};
use crate::spectra::imports::Program;
use crate::{Diagnostic, Player, Span};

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
        let warnings = [
            (
                lints.late_assumptions,
                "this assumption binds one step late",
                "`G` without `next`",
                "the system must still answer an input that breaks it; `alw` rules that input out",
            ),
            (
                lints.late_guarantees,
                "this guarantee binds one step late",
                "`G` without `next`",
                "the system may break it wherever the environment then has no move; `alw` forbids that",
            ),
            (
                lints.initial_assumptions_on_the_system,
                "an initial assumption can restrict only the first inputs",
                "this reads a system variable",
                "it allows the inputs for which some such value fits; did you mean `gar`, or `alw`?",
            ),
            (
                lints.initial_assumptions_with_next,
                "this constraint has `next`, but no `alw` or `G`",
                "so it restricts only the first inputs, and no step",
                "start it with `alw` to make it hold on every step",
            ),
            (
                lints.keywords_as_labels,
                "the colon makes this a label, so the constraint holds only in the first state",
                "not a temporal keyword here",
                "remove the colon",
            ),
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
        for (places, message, label, help) in warnings {
            if let Some(warning) = grouped_warning(message, label, &places, self.sources) {
                self.problems.report(warning.with_help(help));
            }
        }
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
        self.problems.report(warning.with_help(
            "it allows the inputs for which some such value fits; did you mean `gar`?
Spectra gives this no sound meaning, and may answer otherwise",
        ));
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
