//! The `synth` command. It calls the `synth` library, and alone touches the terminal, starts programs and exits.

mod allocator;
mod commands;
mod deny;
mod diagnostics;
mod disk;
mod firmware;
mod limits;
mod outcome;
mod packages;
mod programs;
mod project;
mod prompt;
mod recovery;
mod shell;
mod start;
mod synthesis;
mod terminal;
mod warnings;
mod watch;

use std::process::ExitCode;

use clap::Parser;

/// From a GR(1) specification to checked LEGO EV3 firmware
#[derive(Parser)]
#[command(
    name = "synth",
    version,
    after_help = "\
Start here:
  synth new lift && synth build lift && synth sim lift

Exit status: 0 yes or done, 1 no, 2 bad input, 3 time or memory limit, 4 a tool or the brick failed"
)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    let command = Cli::parse().command;
    allocator::set_up(limits::out_of_memory(command.json()));
    outcome::finish(limits::on_a_full_stack(|| command.run()), command.json())
}
