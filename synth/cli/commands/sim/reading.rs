//! Reads scenarios, and the worlds that they play in.

use std::path::{Path, PathBuf};

use synth_scenario::{Draft, Scenario, World};
use synth_spec::Sources;
use synth_wiring::Robot;

use super::Job;
use crate::outcome::Failure;

/// Reports the mistakes of all the scenarios at once, but stops at a world that cannot be read.
pub(super) fn scenarios(
    job: &Job,
    robot: &Robot,
    files: &[PathBuf],
) -> Result<Vec<Scenario>, Failure> {
    let mut sources = Sources::default();
    let own = job.project.spec_path.with_file_name("world.toml");
    let own = if own.exists() { world(&mut sources, &own)? } else { World::with_devices_of(robot) };
    let (mut scenarios, mut errors) = (Vec::new(), Vec::new());
    for path in files {
        let file = super::read(&mut sources, path)?;
        let resolved = match Draft::read(&sources, file) {
            Ok(draft) => {
                let other =
                    draft.world().map(|name| world(&mut sources, &path.with_file_name(name)));
                draft.resolve(&sources, job.spec(), other.transpose()?.as_ref().unwrap_or(&own))
            }
            Err(error) => Err(vec![error]),
        };
        match resolved {
            Ok(scenario) => scenarios.push(scenario),
            Err(found) => errors.extend(found),
        }
    }
    for scenario in &mut scenarios {
        scenario.seed = job.args.seed.filter(|_| !job.args.monkey).unwrap_or(scenario.seed);
        scenario.deadline = job.args.limits.deadline();
    }
    if errors.is_empty() { Ok(scenarios) } else { Err(Failure::located(errors, sources)) }
}

fn world(sources: &mut Sources, path: &Path) -> Result<World, Failure> {
    let file = super::read(sources, path)?;
    World::read(sources, file).map_err(|errors| Failure::located(errors, sources.clone()))
}
