//! Explaining under `--any-start`.

use std::borrow::Cow;

use synth_spec::{Role, Spec};

use crate::limits::LimitArgs;
use crate::outcome::Failure;

/// The specification to explain. If a run may start anywhere and some start loses, this names one such
/// start, and gives the game that begins there.
pub(crate) fn to_explain<'a>(spec: &'a Spec, limits: &LimitArgs) -> Result<Cow<'a, Spec>, Failure> {
    let Some(state) = limits.run(|budget| synth_engine::losing_start(spec, budget))? else {
        return Ok(Cow::Borrowed(spec));
    };
    let named = spec.variables.iter().zip(&state).filter(|(it, _)| it.role != Role::Hidden);
    let values = named.map(|(it, &value)| format!("{}={}", it.name, it.domain.show(value)));
    let message =
        format!("no controller wins from the first state {}", Vec::from_iter(values).join(" "));
    let warning = synth_spec::Diagnostic::warning(message).with_help(
        "the explanation, and any cure, is for this first state alone; if the robot never starts so, \
         rule it out with an initial constraint",
    );
    crate::diagnostics::show(&[warning], &spec.sources);
    Ok(Cow::Owned(spec.starting_at(&state)))
}
