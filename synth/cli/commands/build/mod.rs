//! `synth build`.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::json;
use synth_wiring::Target;

use super::explain;
use crate::deny::WarningArgs;
use crate::firmware::{self, CONTROLLER_FILE, Emitted, Order};
use crate::limits::LimitArgs;
use crate::outcome::{Answer, Failure, Outcome};
use crate::project::{Project, SpecArgs};
use crate::recovery;
use crate::synthesis::{self, Made, Request};
use crate::terminal::{self, BAD, GOOD, WARN, count};
use crate::warnings;

/// Synthesize a controller, model-check it, and emit firmware
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  synth build robots/elevator
  synth build robots/elevator --target pybricks
  synth build lift.spectra --target c --out gen && cc gen/c/*.c")]
pub(crate) struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// What to emit; may be repeated [default: robot.toml's targets, or ev3dev; without that file, c]
    #[arg(long, value_parser = target_parser(|_| true))]
    target: Vec<Target>,
    /// The folder to write to [default: build, beside the specification]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Skip the model checker, and mark the output as unverified
    #[arg(long)]
    no_verify: bool,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    warnings: WarningArgs,
    /// Print the result as JSON
    #[arg(long)]
    pub(super) json: bool,
}

pub(super) fn target_parser(offered: fn(Target) -> bool) -> impl TypedValueParser<Value = Target> {
    let words = Target::WORDS.iter().filter(|(_, target)| offered(*target));
    PossibleValuesParser::new(words.map(|(word, _)| word)).try_map(|word| {
        let found = Target::WORDS.iter().find(|(known, _)| *known == word);
        found.map(|(_, target)| *target).ok_or("no such target")
    })
}

pub(super) struct Job<'a> {
    pub(super) project: &'a Project,
    pub(super) targets: &'a [Target],
    pub(super) out: &'a Path,
    pub(super) limits: &'a LimitArgs,
    pub(super) warnings: WarningArgs,
    pub(super) verify: bool,
    /// Whether to build the probe, which goes into a subfolder of `out`.
    pub(super) probe: bool,
    pub(super) json: bool,
}

pub(super) struct Built {
    pub(super) emitted: Emitted,
    pub(super) verified: bool,
    reused: bool,
    controller: Made,
}

impl Job<'_> {
    /// If the specification is unrealizable, says so and why, writes nothing, and gives nothing.
    pub(super) fn run(&self) -> Result<Option<Built>, Failure> {
        let Self { project, targets, out, limits, warnings, verify, probe, .. } = *self;
        firmware::check_targets(project, targets)?;
        let stored = out.join(CONTROLLER_FILE);
        let request = Request { limits, stored: &stored, verify };
        let Some(made) = synthesis::synthesize(project, &request)? else {
            self.report_unrealizable();
            return Ok(None);
        };
        let out = &if probe { out.join("probe") } else { out.to_owned() };
        let emitted = firmware::emit(
            project,
            &made.controller,
            &Order { targets, out, limits, warnings, probe },
        )
        .map_err(Failure::after_solving)?;
        let (verified, reused) = (made.controller.origin.verified, made.reused);
        Ok(Some(Built { emitted, verified, reused, controller: made.controller }))
    }

    fn report_unrealizable(&self) {
        if !self.json {
            terminal::say(format_args!("{BAD}unrealizable{BAD:#}"));
        }
        // A limit leaves the verdict standing, and the core null.
        let spec = crate::start::to_explain(&self.project.spec, self.limits).ok();
        let core = spec.map(|spec| explain::show_core(&spec, self.limits, self.json));
        if self.json {
            terminal::json(&warnings::added_to(
                json!({ "verdict": "unrealizable", "realizable": false, "core": core }),
            ));
        }
    }
}

pub(super) fn run(args: &Args) -> Outcome {
    let project = Project::open(&args.spec, &args.limits)?;
    let mut targets = match (&args.target[..], project.robot()?) {
        ([], Some(robot)) => robot.targets.clone(),
        ([], None) => vec![Target::C],
        (given, _) => given.to_vec(),
    };
    targets.sort();
    targets.dedup();
    let out = args.out.clone().unwrap_or_else(|| project.default_out());
    let job = Job {
        project: &project,
        targets: &targets,
        out: &out,
        limits: &args.limits,
        warnings: args.warnings,
        verify: !args.no_verify,
        probe: false,
        json: args.json,
    };
    let Some(built) = job.run()? else { return Ok(Answer::No) };
    if args.json {
        terminal::json(&warnings::added_to(to_json(&built, &project.spec, &out)));
    } else {
        show(&built, &project.spec, &out);
    }
    Ok(Answer::Yes)
}

fn to_json(built: &Built, spec: &synth::Spec, out: &Path) -> serde_json::Value {
    let Built { emitted, verified, reused, controller } = built;
    let targets = emitted.targets.iter().map(|(target, files)| {
        json!({
            "target": target.word(),
            "folder": emitted.folder(*target).to_string_lossy(),
            "files": Vec::from_iter(files.keys()),
            "program": emitted.program(*target).map(|(path, _)| path.display().to_string()),
        })
    });
    json!({
        "verdict": "realizable",
        "realizable": true,
        "verified": verified,
        "reused": reused,
        "controller": out.join(CONTROLLER_FILE).to_string_lossy(),
        "table_bytes": emitted.size.table_bytes,
        "nodes": emitted.size.nodes,
        "step_bound": emitted.size.step_bound,
        "recovery": recovery::to_json(spec, controller, controller.recovery()),
        "targets": Vec::from_iter(targets),
    })
}

fn show(built: &Built, spec: &synth::Spec, out: &Path) {
    let name = &spec.name;
    let Built { emitted, verified, reused, controller } = built;
    let (style, verdict) = if *verified { (GOOD, "verified") } else { (WARN, "UNVERIFIED") };
    let unchanged = if *reused { " (unchanged, so not solved again)" } else { "" };
    terminal::say(format_args!("{style}{verdict}{style:#} controller for {name}{unchanged}"));
    let row = |label: &str, text: &dyn std::fmt::Display| {
        terminal::say(format_args!("  {label:<10}  {text}"))
    };
    let size = emitted.size;
    let (bytes, nodes) = (count(size.table_bytes, "byte"), count(size.nodes, "node"));
    row("table", &format_args!("{bytes}, {nodes}; a step visits at most {}", size.step_bound));
    recovery::show(spec, controller, controller.recovery());
    row("controller", &out.join(CONTROLLER_FILE).display());
    for &(target, _) in &emitted.targets {
        let path = emitted.program(target).map_or(emitted.folder(target), |(path, _)| path);
        row(target.word(), &path.display());
    }
}
