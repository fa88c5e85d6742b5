//! `synth sim`.

mod bricks;
mod files;
mod interactive;
mod json;
mod junit;
mod monkey;
mod random;
mod reading;
mod replay;
mod scenarios;
mod show;
mod strays;
mod summary;
mod watch;

use std::path::{Path, PathBuf};

use synth_report::Report;
use synth_run::Run;
use synth_spec::{FileId, Sources, Spec};
use synth_wiring::{Robot, Target};

use crate::deny::WarningArgs;
use crate::firmware::{self, CONTROLLER_FILE, Order};
use crate::limits::LimitArgs;
use crate::outcome::{Answer, Failure, Outcome};
use crate::project::scenarios::is_toml;
use crate::project::{Project, SpecArgs};
use crate::synthesis::{self, Made, Request};
use crate::terminal::{self, BAD};
use crate::warnings;

/// A run is kept whole, for the report and the trace.
const MOST_STEPS: i64 = 1_000_000;

/// Run the controller or the firmware, with every constraint monitored
///
/// A robot's scenarios run if it has any. With --steps or --seed, or without scenarios, the controller
/// runs against a random environment that keeps the assumptions.
#[derive(clap::Args, Clone)]
#[command(after_help = "\
Examples:
  synth sim robots/elevator --report run.html
  synth sim robots/elevator --report run.html --watch
  synth sim robots/elevator --target ev3dev --junit results.xml
  synth sim robots/elevator --monkey --runs 200
  synth sim lift.spectra --steps 10000 --seed 7
  synth sim robots/elevator --replay brick.trace
  synth sim robots/elevator --interactive")]
pub(crate) struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// Take this many random steps [default: 1000]
    #[arg(long, value_name = "N", conflicts_with = "scenario", value_parser = clap::value_parser!(u32).range(1..=MOST_STEPS))]
    steps: Option<u32>,
    /// The seed of the random run or of --monkey [default: 0]; else with --scenario, of the world's noise
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Run this scenario, or those in this folder; may be repeated
    #[arg(long, value_name = "FILE")]
    scenario: Vec<PathBuf>,
    /// Add random faults to the scenarios, and save each bad run as a small scenario
    #[arg(long, conflicts_with_all = ["steps", "replay", "interactive", "trace"])]
    monkey: bool,
    /// How many runs --monkey makes [default: 50]
    #[arg(long, value_name = "N", requires = "monkey", value_parser = clap::value_parser!(u32).range(1..=MOST_STEPS))]
    runs: Option<u32>,
    /// Run emitted code: ev3dev or pybricks on scenarios, c, rust or python on a random run
    #[arg(long, value_parser = super::build::target_parser(|_| true))]
    target: Option<Target>,
    /// Behave as this version of Pybricks; without --target, only in how motors speed up [default: 4]
    #[arg(long, value_name = "VERSION", value_parser = ["2", "2.0", "4"], conflicts_with_all = ["steps", "replay", "interactive"])]
    pybricks: Option<String>,
    /// Judge a trace from a brick, from `synth verify` or from --trace
    #[arg(long, value_name = "TRACE", conflicts_with_all = ["steps", "seed", "scenario", "target"])]
    replay: Option<PathBuf>,
    /// Step by hand, and ask why an output has its value
    #[arg(long, conflicts_with_all = ["steps", "scenario", "target", "replay", "json"])]
    interactive: bool,
    /// Run this stored controller as it is, unverified
    #[arg(long, value_name = "FILE")]
    controller: Option<PathBuf>,
    /// Write one self-contained page that shows the runs
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Run again whenever a file of the robot is saved. An open report follows
    #[arg(long, conflicts_with_all = ["monkey", "interactive"])]
    watch: bool,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Write the run's trace
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    warnings: WarningArgs,
    /// Print the result as JSON
    #[arg(long)]
    pub(super) json: bool,
}

/// What every kind of run starts from.
struct Job<'a> {
    args: &'a Args,
    project: Project,
    robot: Option<Robot>,
}

#[derive(Default)]
struct Results {
    runs: Vec<Run>,
    /// The change to `robot.toml` that makes every scenario pass, if one stands out: in words, and as an edit.
    rewiring: Option<(String, Vec<synth_spec::Replacement>)>,
    monkey: Option<monkey::Outcome>,
}

impl Results {
    fn of(run: Run) -> Self {
        Self { runs: vec![run], ..Self::default() }
    }

    fn passed(&self) -> bool {
        self.runs.iter().all(Run::passed)
            && self.monkey.as_ref().is_none_or(monkey::Outcome::passed)
    }

    fn advice(&self) -> Option<String> {
        Some(format!("Check robot.toml: every scenario passes if {}.", self.rewiring.as_ref()?.0))
    }
}

pub(super) fn run(args: &Args) -> Outcome {
    files::spare_inputs(args)?;
    if args.watch {
        return watch::run(args);
    }
    once(args, |path, report| files::put(path, &report.page()))
}

/// `publish` is given the report, if one is asked for.
fn once(args: &Args, publish: impl FnOnce(&Path, Report) -> Result<(), Failure>) -> Outcome {
    let project = Project::open(&args.spec, &args.limits)?;
    let job = Job { args, robot: project.robot()?.cloned(), project };
    let results = if let Some(path) = &args.replay {
        Some(replay::run(&job, path)?)
    } else if args.interactive {
        interactive::run(&job)?
    } else if let Some(files) = scenarios::chosen(&job)? {
        scenarios::run(&job, &files)?
    } else {
        random::run(&job)?
    };
    files::write(&job, results.as_ref(), publish)?;
    let Some(results) = results else { return Ok(unrealizable(args)) };
    if args.json {
        terminal::json(&warnings::added_to(json::of(job.spec(), &results)));
    } else if !args.interactive {
        summary::show(job.spec(), job.robot.as_ref(), &results);
    }
    if let Some(path) = args.report.as_ref().filter(|_| !args.json) {
        terminal::say(format_args!("\nThe report is {}", path.display()));
    }
    Ok(args.warnings.judge(results.passed().into()))
}

fn unrealizable(args: &Args) -> Answer {
    if args.json {
        terminal::json(&warnings::added_to(
            serde_json::json!({ "verdict": "unrealizable", "passed": false }),
        ));
    } else {
        terminal::say(format_args!("{BAD}unrealizable{BAD:#}"));
        terminal::note("there is no controller to run; `synth explain` says why");
    }
    Answer::No
}

impl Job<'_> {
    fn spec(&self) -> &Spec {
        &self.project.spec
    }

    /// The one that `build` would make, unless the user names another; none if there can be none.
    fn controller(&self) -> Result<Option<Made>, Failure> {
        let limits = &self.args.limits;
        if let Some(path) = &self.args.controller {
            let controller = Made::Unverified(synthesis::load(&self.project, path)?);
            controller.show_caveats(&self.project, limits);
            return Ok(Some(controller));
        }
        let stored = self.project.default_out().join(CONTROLLER_FILE);
        let request = Request { limits, stored: &stored, verify: true };
        Ok(synthesis::synthesize(&self.project, &request)?.map(|made| made.controller))
    }

    /// Emits one target into a scratch folder, so that the user's last build stays as it is.
    fn emit(
        &self,
        controller: &Made,
        target: Target,
    ) -> Result<(tempfile::TempDir, firmware::Emitted), Failure> {
        let scratch = tempfile::tempdir()
            .map_err(|error| Failure::cannot_write(&std::env::temp_dir(), &error))?;
        let (limits, warnings) = (&self.args.limits, WarningArgs::default());
        let order =
            Order { targets: &[target], out: scratch.path(), limits, warnings, probe: false };
        let emitted = firmware::emit(&self.project, controller, &order)?;
        Ok((scratch, emitted))
    }
}

fn read(sources: &mut Sources, path: &Path) -> Result<FileId, Failure> {
    let bytes = std::fs::read(path).map_err(|error| Failure::cannot_read(path, &error))?;
    Ok(sources.add(path.display().to_string(), synth_spec::decode(&bytes)))
}
