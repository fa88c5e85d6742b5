//! `synth completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use crate::outcome::{Answer, Outcome};
use crate::{Cli, terminal};

/// Print a script that completes synth's commands in a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  synth completions bash > ~/.local/share/bash-completion/completions/synth
  synth completions zsh > ~/.zfunc/_synth
  synth completions fish > ~/.config/fish/completions/synth.fish
  synth completions powershell | Out-String | Invoke-Expression")]
pub(crate) struct Args {
    /// The shell that will read it
    shell: Shell,
}

pub(super) fn run(args: &Args) -> Outcome {
    // The generator panics if it cannot write, so it is not given standard output.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "synth", &mut script);
    terminal::raw(&script);
    Ok(Answer::Yes)
}
