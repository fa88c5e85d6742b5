//! A random run, of the controller or of the code emitted from it.

use std::fs::File;
use std::io::ErrorKind;
use std::path::Path;
use std::process::Command;

use synth_run::{Hindrance, Run, trace};
use synth_spec::{Role, Spec};
use synth_wiring::Target;

use super::{Job, Results, show};
use crate::diagnostics;
use crate::limits::LimitArgs;
use crate::outcome::Failure;
use crate::programs::{self, C_COMPILERS, PYTHONS};
use crate::synthesis::Made;
use crate::terminal::count;

const DEFAULT_STEPS: u32 = 1000;

/// The `rust` target is a module. This makes a program of it that reads and writes lines of numbers.
const RUST_MAIN: &str = r#"
mod controller;

fn main() {
    let mut controller = controller::Controller::new();
    for line in std::io::stdin().lines() {
        let inputs: Vec<i32> = line.unwrap().split_whitespace().map(|word| word.parse().unwrap()).collect();
        let Ok(outputs) = controller.step_values(&inputs.try_into().unwrap()) else { return println!("violated") };
        println!("{}", outputs.map(|value| value.to_string()).join(" "));
    }
}
"#;

pub(super) fn run(job: &Job) -> Result<Option<Results>, Failure> {
    let Some(controller) = job.controller()? else { return Ok(None) };
    let (spec, args) = (job.spec(), job.args);
    let (steps, seed) = (args.steps.unwrap_or(DEFAULT_STEPS) as usize, args.seed.unwrap_or(0));
    let random =
        args.limits.run(|budget| synth_run::random(spec, &controller, steps, seed, budget))?;
    if let Some(hindrance) = &random.hindrance {
        warn(spec, hindrance, random.run.steps.len());
    }

    let (mut run, exercised) = match args.target {
        None => (random.run, "the controller's table"),
        Some(Target::Rust) => {
            (compiled(job, &controller, Target::Rust, &random.run)?, "the compiled Rust controller")
        }
        Some(Target::Python) => {
            (compiled(job, &controller, Target::Python, &random.run)?, "the Python controller")
        }
        Some(_) => {
            (compiled(job, &controller, Target::C, &random.run)?, "the compiled C controller")
        }
    };
    run.exercised = format!("{exercised}, against a random environment");
    show::run(job, &run);
    Ok(Some(Results::of(run)))
}

fn warn(spec: &Spec, hindrance: &Hindrance, steps: usize) {
    let finding = match hindrance {
        Hindrance::Stuck => format!(
            "after {} no input keeps the assumptions, and every run of this controller ends so",
            count(steps, "step")
        ),
        Hindrance::Unfair(starved) => {
            let names = Vec::from_iter(starved.iter().map(|&id| spec.element(id).name.as_str()));
            format!(
                "no run of this controller is fair; this one does not keep `{}`",
                names.join("`, `")
            )
        }
    };
    diagnostics::warn(format_args!("{finding}. `synth explain` says more"));
}

/// Gives the inputs of `run` to the compiled target, and monitors its answers.
fn compiled(job: &Job, controller: &Made, target: Target, run: &Run) -> Result<Run, Failure> {
    let (spec, limits) = (job.spec(), &job.args.limits);
    let (_scratch, emitted) = job.emit(controller, target)?;
    let folder = emitted.folder(target);
    let program = folder.join(format!("program{}", std::env::consts::EXE_SUFFIX));
    let states = run.steps.iter().map(|step| &step.values[..]);
    let answers = if target == Target::Rust {
        write(&folder.join("main.rs"), RUST_MAIN)?;
        compile(limits, "rustc", &["--edition=2021", "main.rs"], &folder, &program)?;
        let answers = converse(
            limits,
            &mut Command::new(&program),
            &folder,
            states.map(|state| numbers(spec, state)),
        )?;
        answers.lines().map(|line| named(spec, line) + "\n").collect()
    } else {
        let mut command = if target == Target::Python {
            python(&folder.join("controller.py"))?
        } else {
            let cc = C_COMPILERS.into_iter().find(|it| programs::find(it).is_some());
            compile(
                limits,
                cc.unwrap_or("cc"),
                &["-std=c99", "controller.c", "main.c"],
                &folder,
                &program,
            )?;
            Command::new(&program)
        };
        converse(
            limits,
            &mut command,
            &folder,
            states.map(|state| trace::show(spec, Role::Input, state)),
        )?
    };
    Ok(synth_run::follow(spec, controller, run, &answers))
}

fn python(script: &Path) -> Result<Command, Failure> {
    let found = PYTHONS.into_iter().find_map(programs::find);
    let mut command = Command::new(found.ok_or_else(|| {
        Failure::tool(format!("this target needs `{}`, which is not installed", PYTHONS[0]))
            .with_help("without `--target`, `synth sim` needs no tool")
    })?);
    command.args(["-X", "utf8"]).arg(script);
    Ok(command)
}

fn numbers(spec: &Spec, state: &[i64]) -> String {
    let inputs =
        spec.variables.iter().zip(state).filter(|(variable, _)| variable.role == Role::Input);
    Vec::from_iter(inputs.map(|(_, value)| value.to_string())).join(" ")
}

/// A line of numbers as the `c` target would print it. Any other line stays as it is.
fn named(spec: &Spec, line: &str) -> String {
    let outputs = spec.variables.iter().filter(|variable| variable.role == Role::Output);
    let settings = outputs.zip(line.split_whitespace()).map(|(variable, number)| {
        Some(format!("{}={}", variable.name, variable.domain.show(number.parse().ok()?)))
    });
    settings.collect::<Option<Vec<_>>>().map_or(line.into(), |settings| settings.join(" "))
}

fn write(path: &Path, text: &str) -> Result<(), Failure> {
    std::fs::write(path, text).map_err(|error| Failure::cannot_write(path, &error))
}

fn compile(
    limits: &LimitArgs,
    compiler: &str,
    args: &[&str],
    folder: &Path,
    program: &Path,
) -> Result<(), Failure> {
    let mut command = programs::command(compiler);
    command.args(args).arg("-o").arg(program).current_dir(folder);
    match limits.output("compiling the controller", &mut command)? {
        Ok(output) if output.status.success() => Ok(()),
        Ok(output) => Err(Failure::tool(format!(
            "{compiler} failed:\n{}",
            String::from_utf8_lossy(&output.stderr).trim_end()
        ))),
        Err(error) if error.kind() == ErrorKind::NotFound => {
            Err(Failure::tool(format!("this target needs `{compiler}`, which is not installed"))
                .with_help("without `--target`, `synth sim` needs no tool"))
        }
        Err(error) => Err(Failure::tool(format!("cannot run {compiler}: {error}"))),
    }
}

/// What `program` prints when it is given `lines`.
fn converse(
    limits: &LimitArgs,
    program: &mut Command,
    folder: &Path,
    lines: impl Iterator<Item = String>,
) -> Result<String, Failure> {
    let inputs = folder.join("inputs");
    write(&inputs, &lines.map(|line| line + "\n").collect::<String>())?;
    let inputs = File::open(&inputs).map_err(|error| Failure::cannot_read(&inputs, &error))?;
    let output = limits
        .output("running the compiled controller", program.stdin(inputs))?
        .map_err(|error| Failure::tool(format!("cannot run the compiled controller: {error}")))?;
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
