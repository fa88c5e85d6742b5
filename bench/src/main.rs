//! Benchmarks the `synth` binary as a process, alone and beside other synthesizers.
#![expect(clippy::print_stdout, clippy::print_stderr, reason = "this is a program of its own")]

mod build;
mod cactus;
mod compare;
mod corpus;
mod families;
mod figures;
mod paper;
mod peers;
mod process;
mod scale;
mod session;
mod shuffle;
mod slips;

use std::process::ExitCode;

use clap::Parser;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Benchmarks synth. Each command prints a Markdown summary, and saves it with its runs in --out
#[derive(Parser)]
#[command(after_help = "\
Example:
  cargo build --release
  cargo run --release -p synth-bench -- peers CORPUS --set hard --slugs path/to/slugs

Exit status: 0 done, 1 verdicts disagree or a run of synth failed, 2 the benchmark could not run")]
enum Command {
    Peers(peers::Args),
    Build(build::Args),
    Compare(compare::Args),
    Shuffle(shuffle::Args),
    Scale(scale::Args),
    Paper(paper::Args),
    Slips(slips::Args),
}

fn main() -> ExitCode {
    let sound = match Command::parse() {
        Command::Peers(args) => peers::run(&args),
        Command::Build(args) => build::run(&args),
        Command::Compare(args) => compare::run(&args),
        Command::Shuffle(args) => shuffle::run(&args),
        Command::Scale(args) => scale::run(&args),
        Command::Paper(args) => paper::run(&args),
        Command::Slips(args) => slips::run(&args),
    };
    match sound {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}
