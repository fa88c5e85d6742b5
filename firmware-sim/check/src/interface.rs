//! Whether a controller has the variables of a specification at all.

use synth_controller::{Controller, Domain, FileError, Report, ReportKind, Role, Variable};
use synth_spec::{Constraint, ElementId, ElementKind, Kind, Player, Spec};

/// Why a controller cannot be one for a specification.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Mismatch {
    /// It is malformed.
    #[error(transparent)]
    Damaged(#[from] FileError),
    /// It lacks the variable of this name.
    #[error("it has no variable `{0}`")]
    Missing(String),
    /// It has a variable of this name too many.
    #[error("the specification has no variable `{0}`")]
    Extra(String),
    /// It has the variable of this name, but not as the specification declares it.
    #[error("it has `{0}` with another type, owner or place among the declarations")]
    Different(String),
}

/// Checks that `controller` is well-formed and has the specification's variables, in order, then at most
/// a goal counter, then only reports on the specification's assumptions.
pub fn fits(spec: &Spec, controller: &Controller) -> Result<(), Mismatch> {
    controller.validate()?;
    let mut stored = controller.variables.iter();
    for declared in &spec.variables {
        if !stored.next().is_some_and(|stored| same(declared, stored)) {
            let known = controller.variables.iter().any(|stored| stored.name == declared.name);
            let mismatch = if known { Mismatch::Different } else { Mismatch::Missing };
            return Err(mismatch(declared.name.clone()));
        }
    }
    let reports = controller.reports();
    let is_known = |report: &Report| match report.kind {
        ReportKind::Broken => !named(spec, controller, report).is_empty(),
        ReportKind::Met => watched(spec, controller, report).is_some(),
        _ => false,
    };
    let fits = |&(index, extra): &(usize, &Variable)| {
        (index == spec.variables.len() && extra.role == Role::Goal)
            || reports.iter().any(|report| report.variable == index && is_known(report))
    };
    match (spec.variables.len()..).zip(stored).find(|extra| !fits(extra)) {
        Some((_, extra)) => Err(Mismatch::Extra(extra.name.clone())),
        None => Ok(()),
    }
}

/// The assumptions with the name that `report` is about.
pub fn named(spec: &Spec, controller: &Controller, report: &Report) -> Vec<ElementId> {
    let name = &controller.assumptions[report.assumption].name;
    let assumptions =
        spec.element_ids().filter(|&id| spec.element(id).kind == ElementKind::Assumption);
    assumptions.filter(|&id| spec.element(id).name == *name).collect()
}

/// The justice assumption that a [`ReportKind::Met`] is about: the n-th of that name, for the n-th report.
pub fn watched<'a>(
    spec: &'a Spec,
    controller: &Controller,
    report: &Report,
) -> Option<&'a Constraint> {
    let is_alike =
        |other: &Report| (other.kind, other.assumption) == (report.kind, report.assumption);
    let place =
        controller.reports().into_iter().filter(is_alike).position(|other| other == *report)?;
    let elements = named(spec, controller, report);
    let justice = spec.constraints_of(Player::Environment, Kind::Justice);
    justice.filter(|constraint| elements.contains(&constraint.element)).nth(place)
}

fn same(declared: &synth_spec::Variable, stored: &Variable) -> bool {
    let role = match declared.role {
        synth_spec::Role::Input => Role::Input,
        synth_spec::Role::Output => Role::Output,
        synth_spec::Role::Auxiliary | synth_spec::Role::Hidden => Role::Memory,
    };
    let domain = match (&declared.domain, &stored.domain) {
        (synth_spec::Domain::Boolean, Domain::Boolean) => true,
        (synth_spec::Domain::Int { .. }, Domain::Int { .. }) => {
            declared.domain.bounds() == stored.domain.bounds()
        }
        (synth_spec::Domain::Enum(ours), Domain::Enum(theirs)) => ours == theirs,
        _ => false,
    };
    declared.name == stored.name && role == stored.role && domain
}
