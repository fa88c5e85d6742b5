//! Reads a robot's scenarios and the worlds that they play in, and plays them for the trial of advice.

use std::path::{Path, PathBuf};
use std::time::Instant;

use synth::trial::{Played, Simulator};
use synth::{Controller, Diagnostic, Project, Robot};
use synth_scenario::{Bench, Draft, Firmware, Scenario, World};
use synth_spec::{FileId, Files, Sources};

use crate::outcome::Failure;

/// The mistakes in some files, and those files.
type Mistakes = (Vec<Diagnostic>, Sources);

/// How a command plays scenarios. Advice must hold for those that the user named, and for the robot's own.
#[derive(Clone, Default)]
pub(crate) struct Scenarios {
    pub(crate) named: Vec<PathBuf>,
    /// In place of each scenario's own.
    pub(crate) seed: Option<u64>,
    pub(crate) deadline: Option<Instant>,
}

impl Scenarios {
    /// Reports the mistakes of all the scenarios at once, but stops at a world that cannot be read.
    pub(crate) fn read(
        &self,
        project: &Project,
        robot: &Robot,
        files: &[PathBuf],
    ) -> Result<Vec<Scenario>, Mistakes> {
        let mut sources = Sources::default();
        let own = project.spec_path.with_file_name("world.toml");
        let own = if own.exists() {
            world(project, &mut sources, &own)?
        } else {
            World::with_devices_of(robot)
        };
        let (mut scenarios, mut errors) = (Vec::new(), Vec::new());
        for path in files {
            let file = add(project, &mut sources, path)?;
            let resolved = match Draft::read(&sources, file) {
                Ok(draft) => {
                    let other = draft
                        .world()
                        .map(|name| world(project, &mut sources, &path.with_file_name(name)));
                    draft.resolve(
                        &sources,
                        &project.spec,
                        other.transpose()?.as_ref().unwrap_or(&own),
                    )
                }
                Err(error) => Err(vec![error]),
            };
            match resolved {
                Ok(scenario) => scenarios.push(scenario),
                Err(found) => errors.extend(found),
            }
        }
        for scenario in &mut scenarios {
            scenario.seed = self.seed.unwrap_or(scenario.seed);
            scenario.deadline = self.deadline;
        }
        if errors.is_empty() { Ok(scenarios) } else { Err((errors, sources)) }
    }

    /// Those that were named, and then the robot's others.
    pub(crate) fn all(&self, project: &Project) -> Vec<PathBuf> {
        let named = Vec::from_iter(self.named.iter().filter_map(|path| path.canonicalize().ok()));
        let mut own = files_in(&project.spec_path.with_file_name("scenarios")).unwrap_or_default();
        own.retain(|path| !path.canonicalize().is_ok_and(|path| named.contains(&path)));
        [self.named.clone(), own].concat()
    }
}

impl Simulator for Scenarios {
    /// The built-in brick runs no hooks.
    fn has_scenarios(&self, project: &Project) -> bool {
        matches!(project.robot(), Ok(Some(robot)) if !robot.has_hooks())
            && !self.all(project).is_empty()
    }

    fn mistakes(&self, project: &Project) -> Option<Mistakes> {
        self.read(project, project.robot().ok()??, &self.all(project)).err()
    }

    fn play(&self, project: &Project, controller: &Controller) -> Option<Vec<Played>> {
        let robot = project.robot().ok()??;
        let bench = Bench { spec: &project.spec, controller, robot };
        let play = |scenario| {
            let run = bench.play(scenario, &Firmware::BuiltIn).ok()?;
            Some(Played { passed: run.passed(), file: run.file?, warnings: run.warnings })
        };
        self.read(project, robot, &self.all(project)).ok()?.iter().map(play).collect()
    }
}

fn add(project: &Project, sources: &mut Sources, path: &Path) -> Result<FileId, Mistakes> {
    let bytes = project.files().read(path).map_err(|error| {
        let error = Diagnostic::error(format!("cannot read {}: {error}", path.display()));
        (vec![error], Sources::default())
    })?;
    Ok(sources.add(path.display().to_string(), synth_spec::decode(&bytes)))
}

fn world(project: &Project, sources: &mut Sources, path: &Path) -> Result<World, Mistakes> {
    let file = add(project, sources, path)?;
    World::read(sources, file).map_err(|errors| (errors, sources.clone()))
}

/// The `.toml` files in a folder, in order. Hidden ones, which editors and macOS leave, are skipped.
pub(crate) fn files_in(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    if !folder.is_dir() {
        return Ok(Vec::new());
    }
    let entries = folder.read_dir().map_err(|error| Failure::cannot_read(folder, &error))?;
    let shown =
        entries.flatten().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut files = Vec::from_iter(shown.map(|entry| entry.path()).filter(|path| is_toml(path)));
    files.sort();
    Ok(files)
}

pub(crate) fn is_toml(path: &Path) -> bool {
    path.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"))
}
