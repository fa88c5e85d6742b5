//! `synth doctor`.

use std::path::{Path, PathBuf};

use serde_json::json;

use crate::firmware::Compiler;
use crate::outcome::{Answer, Outcome};
use crate::packages;
use crate::programs::{C_COMPILERS, find};
use crate::terminal::{self, DIM, GOOD, WARN};

/// Say which optional tools are present, and how to get the rest
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  synth doctor

A missing tool is no error: the exit status is 0.")]
pub(crate) struct Args {
    /// Print the result as JSON
    #[arg(long)]
    pub(super) json: bool,
}

struct Tool {
    name: &'static str,
    purpose: &'static str,
    cure: &'static str,
    found: Option<PathBuf>,
}

pub(super) fn run(args: &Args) -> Outcome {
    let tools = tools();
    if args.json {
        let tools = tools.iter().map(|Tool { name, purpose, cure, found }| {
            let path = found.as_deref().map(Path::to_string_lossy);
            json!({ "name": name, "found": path.is_some(), "path": path, "purpose": purpose, "cure": cure })
        });
        terminal::json(
            &json!({ "version": env!("CARGO_PKG_VERSION"), "tools": Vec::from_iter(tools) }),
        );
    } else {
        tools.iter().for_each(show);
        terminal::say(
            "\nAll are optional: check, explain, sim and building sources need none of them.",
        );
    }
    Ok(Answer::Yes)
}

fn show(Tool { name, purpose, cure, found }: &Tool) {
    let (style, state, detail) = match found {
        Some(path) => (GOOD, "found", format!("{DIM}{}{DIM:#}", path.display())),
        None => (WARN, "missing", format!("to get it, {cure}")),
    };
    terminal::say(format_args!(
        "{style}{state:<7}{style:#}  {name:<12}  {purpose}\n{:23}{detail}",
        ""
    ));
}

fn tools() -> Vec<Tool> {
    let tool = |name, programs: &[&str], purpose, cure| Tool {
        name,
        purpose,
        cure,
        found: programs.iter().find_map(find),
    };
    let compiler = Compiler::chosen();
    let mut tools = vec![
        Tool {
            name: "ARM compiler",
            purpose: "links the ev3dev program",
            cure: Compiler::CURE,
            found: find(compiler.program()).filter(|_| compiler.works()),
        },
        tool("ssh", &["ssh"], "flashes ev3dev and Pybricks 2.0", packages::SSH),
        tool("uploader", &["pybricksdev", "pb"], "flashes Pybricks 4", packages::UPLOADER),
        tool("C compiler", &C_COMPILERS, "compiles the c target", packages::C_COMPILER),
        tool(
            "MicroPython",
            &["micropython"],
            "runs the Pybricks program in `synth sim --target pybricks`",
            packages::MICROPYTHON,
        ),
        tool(
            "ABC",
            &["berkeley-abc", "abc", "yosys-abc"],
            "checks `synth export --format aiger`",
            packages::ABC,
        ),
    ];
    if cfg!(target_os = "linux") {
        let purpose = "runs the ARM program in `synth sim --target ev3dev`";
        tools.push(tool("qemu", &["qemu-arm"], purpose, "install qemu-user"));
        let mut fuse = tool(
            "FUSE",
            &["fusermount3", "fusermount"],
            "gives that program its motors and sensors",
            "install fuse3; a container also needs /dev/fuse",
        );
        fuse.found = fuse.found.filter(|_| Path::new("/dev/fuse").exists());
        tools.push(fuse);
    }
    tools
}
