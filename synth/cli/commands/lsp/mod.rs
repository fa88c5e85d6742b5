//! `synth lsp`.

mod analysis;
mod completion;
mod documents;
mod fixes;
mod schema;
mod server;
mod solver;
mod toml_place;
mod transport;

use self::transport::Transport;
use crate::outcome::{Failure, Outcome};

/// Serve an editor with diagnostics, completion, definitions, types and verdicts
#[derive(clap::Args)]
#[command(after_help = "\
The editor starts this command, and speaks the Language Server Protocol on its standard input and output.

Example, for Neovim:
  vim.lsp.start({ name = 'synth', cmd = { 'synth', 'lsp' } })")]
pub(crate) struct Args {
    /// The time allowed for the verdict after a save, and again for the core
    #[arg(long, value_name = "SECONDS", default_value_t = 30, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,

    /// The memory allowed for solving, such as 512M or 4G
    #[arg(long, value_name = "SIZE")]
    memory: Option<String>,

    /// The capacity of the energy store that `weight` declarations fill and drain
    #[arg(long, value_name = "N")]
    energy_bound: Option<u32>,

    /// Some editors pass this. There is no other transport.
    #[arg(long, hide = true)]
    stdio: bool,
}

impl Args {
    /// For the commands that solve.
    fn solver_options(&self) -> Vec<String> {
        let memory = self.memory.iter().map(|size| format!("--memory={size}"));
        let energy = self.energy_bound.iter().map(|bound| format!("--energy-bound={bound}"));
        memory.chain(energy).chain([format!("--timeout={}", self.timeout)]).collect()
    }
}

/// As the protocol asks, the status is 1 if the editor left without a `shutdown`.
pub(super) fn run(args: &Args) -> Outcome {
    let lost =
        |error: &dyn std::error::Error| Failure::input(format!("the editor is lost: {error}"));
    let (connection, transport) = Transport::open()?;
    connection.initialize(server::capabilities()).map_err(|error| lost(&error))?;
    let was_shut_down = server::serve(connection, args.solver_options())?;
    transport.close().map_err(|error| lost(&error))?;
    Ok(was_shut_down.into())
}
