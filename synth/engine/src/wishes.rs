//! What a robot asks of its controller besides the specification.

use synth_controller::{Controller, ReportKind, Variable};
use synth_spec::{Constraint, ElementId, ElementKind, Kind, Player, Spec, VarId};

/// How to build a controller. None of it changes the verdict.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Wishes {
    /// The value that the first step prefers for each of these outputs.
    pub safe: Vec<(VarId, i64)>,
    /// The assumptions to recover from. After an input that breaks only these, the controller keeps its
    /// memory and answers, if it can keep its safety guarantees and still win. All others are fatal.
    pub recover: Vec<ElementId>,
    /// The justice assumptions of which each step reports whether they hold, for their deadlines.
    pub watch: Vec<ElementId>,
    /// The size of table to aim for. While it has more nodes, extraction spends more work on shrinking it.
    pub table_nodes: Option<usize>,
}

/// A report that the controller is to make.
pub(crate) struct Wanted<'a> {
    pub(crate) element: ElementId,
    pub(crate) variable: Variable,
    /// The justice condition that it watches. Without one, it tells that the assumption was broken.
    pub(crate) watched: Option<&'a Constraint>,
}

impl Wishes {
    /// Whether `stored`, a controller for `spec`, was built with the same wishes.
    pub fn are_met_by(&self, spec: &Spec, stored: &Controller) -> bool {
        let safe = |id| self.safe.iter().find(|(other, _)| *other == id).map(|&(_, value)| value);
        let reports = stored.reports().into_iter().map(|it| stored.variables[it.variable].clone());
        spec.variable_ids().zip(&stored.variables).all(|(id, stored)| stored.safe == safe(id))
            && reports.eq(self.reports(spec).into_iter().map(|wanted| wanted.variable))
    }

    /// Whether `element` is to be recovered from. Assumptions that share a name count as one.
    pub(crate) fn recovers(&self, spec: &Spec, element: ElementId) -> bool {
        has_name_of(spec, &self.recover, element)
    }

    /// The reports, in the specification's order.
    pub(crate) fn reports<'a>(&self, spec: &'a Spec) -> Vec<Wanted<'a>> {
        let mut reports: Vec<Wanted> = Vec::new();
        for element in spec.element_ids().filter(|&id| self.recovers(spec, id)) {
            let variable = ReportKind::Broken.variable(&spec.element(element).name, 0);
            let is_new = reports.iter().all(|other| other.variable != variable);
            if is_new && spec.element(element).kind == ElementKind::Assumption {
                reports.push(Wanted { element, variable, watched: None });
            }
        }
        let justice = spec.constraints_of(Player::Environment, Kind::Justice);
        for constraint in justice.filter(|it| has_name_of(spec, &self.watch, it.element)) {
            let (element, name) = (constraint.element, &spec.element(constraint.element).name);
            let watched = reports.iter().filter(|other| other.watched.is_some());
            let earlier = watched.filter(|other| spec.element(other.element).name == *name).count();
            let variable = ReportKind::Met.variable(name, earlier);
            reports.push(Wanted { element, variable, watched: Some(constraint) });
        }
        reports
    }
}

fn has_name_of(spec: &Spec, elements: &[ElementId], element: ElementId) -> bool {
    elements.iter().any(|&other| spec.element(other).name == spec.element(element).name)
}
