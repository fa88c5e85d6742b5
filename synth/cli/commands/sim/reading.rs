//! Reads scenarios as the command line asks.

use std::path::PathBuf;

use synth_scenario::Scenario;
use synth_wiring::Robot;

use super::Job;
use crate::outcome::Failure;
use crate::project::scenarios::Scenarios;

/// How this job plays `files`.
pub(super) fn settings(job: &Job, files: &[PathBuf]) -> Scenarios {
    let seed = job.args.seed.filter(|_| !job.args.monkey);
    Scenarios { named: files.to_vec(), seed, deadline: job.args.limits.deadline() }
}

pub(super) fn scenarios(
    job: &Job,
    robot: &Robot,
    files: &[PathBuf],
) -> Result<Vec<Scenario>, Failure> {
    let settings = settings(job, files);
    settings.read(&job.project, robot, files).map_err(|(mut errors, sources)| {
        job.project.with_trial(&settings, |trial| trial.settle(&mut errors, &sources));
        Failure::located(errors, sources)
    })
}
