//! `--replay`.

use std::path::Path;

use synth_run::trace::Trace;
use synth_spec::Sources;

use super::{Job, Results, show};
use crate::diagnostics;
use crate::outcome::Failure;

pub(super) fn run(job: &Job, path: &Path) -> Result<Results, Failure> {
    let mut sources = Sources::default();
    let file = super::read(&mut sources, path)?;
    let trace = Trace::read(job.spec(), &sources, file);
    let trace = trace.map_err(|error| Failure::located(vec![error], sources))?;
    // A trace can be judged even where no controller exists.
    let controller = if job.spec().existentials.is_empty() { job.controller()? } else { None };
    let replay = job
        .args
        .limits
        .run(|budget| synth_run::replay(job.spec(), controller.as_deref(), &trace, budget))?;

    let mut run = replay.run;
    run.title = format!("Replay of {}", path.display());
    run.exercised = "the trace, against the specification".into();
    if let Some(step) = replay.diverges.filter(|_| run.passed()) {
        diagnostics::warn(format_args!(
            "the controller would answer step {step} otherwise, so the trace comes from another build"
        ));
    }
    show::run(job, &run);
    Ok(Results::of(run))
}
