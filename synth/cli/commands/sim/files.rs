//! The files that `--report`, `--junit` and `--trace` ask for.

use std::path::Path;

use synth_report::Report;
use synth_run::trace;

use super::{Args, Job, Results, junit};
use crate::outcome::Failure;
use crate::project::has_specification_name;

/// Refuses to write over a specification, a `.toml` file or what this run reads.
pub(super) fn spare_inputs(args: &Args) -> Result<(), Failure> {
    let inputs = [&args.replay, &args.controller].into_iter().flatten().chain(&args.scenario);
    let inputs: Vec<_> = inputs.filter_map(|path| path.canonicalize().ok()).collect();
    let is_input = |path: &Path| {
        path.canonicalize().is_ok_and(|path| {
            has_specification_name(&path) || super::is_toml(&path) || inputs.contains(&path)
        })
    };
    let outputs = [("report", &args.report), ("junit", &args.junit), ("trace", &args.trace)];
    for (flag, path) in outputs {
        if let Some(path) = path.as_deref().filter(|path| is_input(path)) {
            return Err(Failure::input(format!("`--{flag}` would overwrite {}", path.display()))
                .with_help("it takes the name of a file to write"));
        }
    }
    Ok(())
}

/// `results` is `None` if the specification is unrealizable. The files are written even then, so that
/// those of an earlier run are not mistaken for this one's.
pub(super) fn write(
    job: &Job,
    results: Option<&Results>,
    publish: impl FnOnce(&Path, Report) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let (args, spec) = (job.args, job.spec());
    let runs = results.map_or(&[][..], |results| &results.runs);
    if let Some(path) = &args.junit {
        put(path, &junit::of(spec, results))?;
    }
    if let Some(path) = &args.report {
        let advice = results.and_then(Results::advice);
        publish(path, Report::new(spec, runs, advice, crate::warnings::texts()))?;
    }
    args.trace
        .as_ref()
        .zip(runs.first())
        .map_or(Ok(()), |(path, run)| put(path, &trace::write(spec, run)))
}

pub(super) fn put(path: &Path, content: &str) -> Result<(), Failure> {
    let folder = path.parent().map_or(Ok(()), std::fs::create_dir_all);
    folder
        .and_then(|()| std::fs::write(path, content))
        .map_err(|error| Failure::cannot_write(path, &error))
}
