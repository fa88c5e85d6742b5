//! `synth export`.

mod drawing;

use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use serde_json::json;
use synth_export::ExportError;

use crate::diagnostics;
use crate::disk;
use crate::firmware::CONTROLLER_FILE;
use crate::limits::LimitArgs;
use crate::outcome::{Answer, Failure, Outcome};
use crate::project::{Project, SpecArgs};
use crate::synthesis::{self, Made, Request};
use crate::terminal;

/// Write a specification, controller or counter-strategy for another tool
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  synth export robots/elevator --format aiger --out loop.aig && berkeley-abc -q 'read loop.aig; l2s; pdr'
  synth export robots/elevator --format smv --out loop.smv && NuSMV loop.smv
  synth export door.spectra --format slugsin --out door.slugsin && slugs door.slugsin
  synth export door.slugsin --format slugs-json --any-start --out strategy.json
  synth export door.spectra --format dot | dot -Tsvg > door.svg")]
pub(crate) struct Args {
    #[command(flatten)]
    spec: SpecArgs,
    /// What to write
    #[arg(long, value_enum)]
    format: Format,
    /// Export this stored controller as it is, right or wrong [default: the one that `synth build` made
    /// if it is current, or a new one]
    #[arg(long, value_name = "FILE")]
    controller: Option<PathBuf>,
    /// Write to this file, and not to standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitArgs,
    /// Print the result as JSON
    #[arg(long)]
    pub(super) json: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    /// The specification, for slugs
    Slugsin,
    /// The verified controller as an explicit strategy, as slugs writes it with --jsonOutput
    SlugsJson,
    /// The controller closed with its specification, for ABC (binary)
    Aiger,
    /// The same, for NuSMV
    Smv,
    /// A small controller, or the counter-strategy if there is none, for Graphviz
    Dot,
}

pub(super) fn run(args: &Args) -> Outcome {
    if args.format == Format::Aiger
        && args.out.is_none()
        && (args.json || std::io::stdout().is_terminal())
    {
        return Err(Failure::input("AIGER is a binary format").with_help("name a file with --out"));
    }
    if args.format == Format::Slugsin && args.controller.is_some() {
        return Err(Failure::input(
            "slugsin holds the specification alone, so --controller has no use",
        ));
    }
    let project = Project::open(&args.spec, &args.limits)?;
    let bytes = exported(args, &project)?;
    let format = args.format.to_possible_value().map(|value| value.get_name().to_owned());
    match &args.out {
        Some(out) => {
            write(out, &bytes, &project)?;
            if args.json {
                terminal::json(
                    &json!({ "format": format, "out": out.to_string_lossy(), "bytes": bytes.len() }),
                );
            }
        }
        None if args.json => {
            terminal::json(&json!({ "format": format, "text": String::from_utf8_lossy(&bytes) }))
        }
        None => terminal::raw(&bytes),
    }
    Ok(Answer::Yes)
}

fn exported(args: &Args, project: &Project) -> Result<Vec<u8>, Failure> {
    let (spec, limits) = (&project.spec, &args.limits);
    let needed = || {
        controller(args, project)?.ok_or_else(|| {
            Failure::refuted(
                "the specification is unrealizable, so there is no controller to export",
            )
            .with_help("`synth explain` shows why, and `--format dot` draws the counter-strategy")
        })
    };
    Ok(match args.format {
        Format::SlugsJson => {
            let controller = needed()?;
            limits.run(|budget| synth_export::slugs_json(spec, &controller, budget))?.into_bytes()
        }
        Format::Slugsin => {
            limits.run(|budget| synth_export::slugsin_within(spec, budget))?.into_bytes()
        }
        Format::Aiger => {
            let controller = needed()?;
            limits.run(|budget| synth_export::aiger_within(spec, &controller, budget))?
        }
        Format::Smv => {
            let controller = needed()?;
            limits.run(|budget| synth_export::smv_within(spec, &controller, budget))?.into_bytes()
        }
        Format::Dot => {
            let automaton = match controller(args, project)? {
                Some(controller) => {
                    let project = project.clone();
                    limits.within("drawing", move || {
                        synth_export::automaton(&project.spec, &controller)
                    })??
                }
                None => {
                    let spec = crate::start::to_explain(spec, limits)?;
                    limits.run(|budget| drawing::counter_strategy(&spec, budget))?
                }
            };
            synth_export::dot(spec, &automaton)?.into_bytes()
        }
    })
}

/// The one that `build` made or would make, unless the user names another; nothing if there can be none.
/// It is for the other tool to check it, except that an explicit strategy goes straight to a robot.
fn controller(args: &Args, project: &Project) -> Result<Option<Made>, Failure> {
    if let Some(path) = &args.controller {
        return Ok(Some(Made::Unverified(synthesis::load(project, path)?)));
    }
    let stored = project.default_out().join(CONTROLLER_FILE);
    let verify = args.format == Format::SlugsJson;
    let request = Request { limits: &args.limits, stored: &stored, verify };
    let made = synthesis::synthesize(project, &request)?;
    // A proof about another controller must not pass for one about the last build.
    if stored.exists() && made.as_ref().is_some_and(|made| !made.reused) {
        diagnostics::warn(format_args!(
            "{} is out of date or damaged, so a new controller is exported; `synth build` stores it",
            stored.display()
        ));
    }
    Ok(made.map(|made| made.controller))
}

/// An earlier file stays whole until the new one is.
fn write(path: &Path, bytes: &[u8], project: &Project) -> Result<(), Failure> {
    let existing = disk::real_path(path).ok();
    if existing.is_some() && existing == disk::real_path(&project.spec_path).ok() {
        return Err(Failure::input(format!(
            "--out would overwrite the specification {}",
            path.display()
        )));
    }
    let target = existing.as_deref().unwrap_or(path);
    let replace = || {
        if path.exists() && !path.is_file() {
            return std::fs::write(path, bytes);
        }
        let folder = target.parent().filter(|parent| !parent.as_os_str().is_empty());
        let create = |path: &Path| std::fs::File::create_new(path);
        let mut file =
            tempfile::Builder::new().make_in(folder.unwrap_or(Path::new(".")), create)?;
        file.write_all(bytes)?;
        disk::replace(&file.into_temp_path(), target)
    };
    replace().map_err(|error| Failure::cannot_write(path, &error))
}

impl From<ExportError> for Failure {
    fn from(error: ExportError) -> Self {
        let failure = Self::input(format!("cannot export: {error}"));
        match error {
            ExportError::TooLarge(..) => {
                failure.with_help("`synth sim --report` shows a large controller at work, and `synth explain` a counter-strategy")
            }
            ExportError::Exhausted(limit) => limit.into(),
            ExportError::TooManyToList(..) => failure.with_help("`synth build --target python` gives the same controller as a small Python module"),
            _ => failure,
        }
    }
}
