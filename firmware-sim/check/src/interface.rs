//! Whether a controller has the variables of a specification at all.

use synth_controller::{Controller, Domain, FileError, Role, Variable};
use synth_spec::Spec;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Mismatch {
    #[error(transparent)]
    Damaged(#[from] FileError),
    #[error("it has no variable `{0}`")]
    Missing(String),
    #[error("the specification has no variable `{0}`")]
    Extra(String),
    #[error("it has `{0}` with another type, owner or place among the declarations")]
    Different(String),
}

/// Checks that `controller` is well-formed and has the specification's variables, in order, then at most
/// a goal counter.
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
    match stored.enumerate().find(|(index, extra)| *index > 0 || extra.role != Role::Goal) {
        Some((_, extra)) => Err(Mismatch::Extra(extra.name.clone())),
        None => Ok(()),
    }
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
