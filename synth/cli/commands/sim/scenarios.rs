//! Finds a robot's scenarios, and plays them on the brick that the user chose.

use std::path::{Path, PathBuf};

use synth::trial::Problem;
use synth_scenario::{Bench, Firmware, PybricksVersion};
use synth_wiring::Target;

use super::bricks::{failure, pybricks_version, tool};
use super::{Job, Results, monkey, reading, show};
use crate::firmware::{self, Compiler};
use crate::outcome::Failure;
use crate::project::scenarios::files_in;
use crate::shell;
use crate::terminal;

/// The scenario files to play, or `None` for a random run.
pub(super) fn chosen(job: &Job) -> Result<Option<Vec<PathBuf>>, Failure> {
    let args = job.args;
    let own = job.project.spec_path.with_file_name("scenarios");
    let brick = args.target.filter(|&target| firmware::is_brick(target));
    if let Some(target) =
        args.target.filter(|_| brick.is_none() && (args.monkey || !args.scenario.is_empty()))
    {
        return Err(Failure::input(format!(
            "the {} target drives no motors, so it cannot play a scenario",
            target.word()
        ))
        .with_help("choose `--target ev3dev` or `--target pybricks`, or leave out `--target`"));
    }
    if let Some(target) = brick.filter(|_| args.steps.is_some()) {
        return Err(Failure::input(format!(
            "the {} target reads sensors, so it cannot take random inputs",
            target.word()
        ))
        .with_help("leave out `--steps` to play scenarios, or choose `--target c`"));
    }

    if job.robot.is_some() && args.steps.is_none() {
        super::strays::warn(job);
    }
    if !args.scenario.is_empty() {
        let files = args.scenario.iter().map(|path| files_at(path));
        return Ok(Some(files.collect::<Result<Vec<_>, _>>()?.concat()));
    }
    if brick.is_some() || args.monkey {
        firmware::check_targets(&job.project, brick.as_slice())?;
        return files_in(&own).and_then(|files| some(files, &own)).map(Some);
    }
    let random =
        args.steps.is_some() || args.seed.is_some() || args.target.is_some() || job.robot.is_none();
    Ok(if random { None } else { Some(files_in(&own)?).filter(|files| !files.is_empty()) })
}

fn files_at(path: &Path) -> Result<Vec<PathBuf>, Failure> {
    if path.is_dir() { some(files_in(path)?, path) } else { Ok(vec![path.to_owned()]) }
}

fn some(files: Vec<PathBuf>, folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    if files.is_empty() {
        return Err(Failure::input(format!("{} holds no scenario", folder.display()))
            .with_help("one is a .toml file; `synth new DIR` makes a robot with several"));
    }
    Ok(files)
}

pub(super) fn run(job: &Job, files: &[PathBuf]) -> Result<Option<Results>, Failure> {
    let robot = job.robot.as_ref().ok_or_else(|| {
        Failure::input("a scenario needs a robot.toml beside the specification")
            .with_help("`synth new DIR` makes an example; `--steps N` needs none")
    })?;
    if job.args.trace.is_some() && files.len() > 1 {
        return Err(Failure::input(format!(
            "a trace holds one run, and there are {} scenarios",
            files.len()
        ))
        .with_help(format!("choose one, as in `--scenario {}`", shell::argument(&files[0]))));
    }
    firmware::check_targets(&job.project, job.args.target.as_slice())?;
    let scenarios = reading::scenarios(job, robot, files)?;
    job.project.warn(robot.unmeetable_deadlines(job.spec()));
    let version = pybricks_version(job, robot)?;
    let tool = job.args.target.map(tool).transpose()?;
    let Some(controller) = job.controller()? else { return Ok(None) };

    let emitted = job.args.target.map(|target| job.emit(&controller, target)).transpose()?;
    let firmware = match tool.zip(emitted.as_ref()) {
        None => version.map_or(Firmware::BuiltIn, Firmware::BuiltInAs),
        Some((micropython, (_, emitted))) if job.args.target == Some(Target::Pybricks) => {
            let folder = emitted.folder(Target::Pybricks);
            match version {
                Some(PybricksVersion::Two) => Firmware::Pybricks2 { micropython, folder },
                _ => Firmware::Pybricks { micropython, folder },
            }
        }
        Some((qemu, (_, emitted))) => {
            let missing =
                || Failure::tool("there is no ARM binary to run").with_help(Compiler::CURE);
            Firmware::Arm { qemu, binary: emitted.program(Target::Ev3dev).ok_or_else(missing)?.0 }
        }
    };

    let bench = Bench { spec: job.spec(), controller: &controller, robot };
    let mut results = Results::default();
    let settings = reading::settings(job, files);
    job.project.with_trial(&settings, |trial| {
        for scenario in &scenarios {
            let mut run = bench.play(scenario, &firmware).map_err(failure)?;
            trial.settle(&mut run.warnings, &job.spec().sources);
            show::run(job, &run);
            results.runs.push(run);
        }
        // Advice must hold for all the robot's scenarios, so there is none if one cannot be read.
        if !results.passed()
            && let Ok(all) = settings.read(&job.project, robot, &settings.all(&job.project))
        {
            results.rewiring = trial.first_to_pass(Problem::FailedScenarios, &bench.slip(&all));
        }
        Ok::<_, Failure>(())
    })?;
    if job.args.monkey && results.passed() {
        monkey::run(job, bench, &firmware, &scenarios, &mut results)?;
    } else if job.args.monkey {
        terminal::note("the monkey adds faults only to scenarios that pass");
    }
    Ok(Some(results))
}
