//! `synth new`.

mod starters;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use serde_json::json;
use starters::Starter;

use crate::outcome::{Answer, Failure, Outcome};
use crate::shell;
use crate::terminal::{self, BOLD, DIM, GOOD};

/// Make a working robot folder to start from
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  synth new lift
  synth new sorter --from colorsort")]
pub(crate) struct Args {
    /// The folder to make. It may exist, if it is empty
    dir: PathBuf,

    /// The robot to copy
    #[arg(long, value_name = "ROBOT", value_enum, default_value_t = Starter::Elevator)]
    from: Starter,

    /// Print the result as JSON
    #[arg(long)]
    pub(super) json: bool,
}

pub(super) fn run(args: &Args) -> Outcome {
    refuse_if_taken(&args.dir)?;
    let mut files = args.from.files().to_vec();
    if !args.dir.join(".gitignore").exists() {
        files.push((".gitignore", "/build\n"));
    }
    let mut made = Made::default();
    for (name, text) in &files {
        let path = args.dir.join(name);
        if let Err(error) = made.file(&path, text) {
            made.undo();
            return Err(Failure::cannot_write(&path, &error));
        }
    }
    let robot =
        args.from.to_possible_value().map(|it| it.get_name().to_owned()).unwrap_or_default();
    if args.json {
        let names: Vec<_> = files.iter().map(|(name, _)| name).collect();
        let folder = args.dir.to_string_lossy();
        terminal::json(&json!({ "folder": folder, "robot": robot, "files": names }));
    } else {
        welcome(&args.dir, &robot);
    }
    Ok(Answer::Yes)
}

/// Hidden entries, such as a fresh `.git`, do not count.
fn refuse_if_taken(dir: &Path) -> Result<(), Failure> {
    let problem = match dir.read_dir() {
        Ok(entries) => {
            let mut names = entries.flatten().map(|entry| entry.file_name());
            names.any(|name| !name.as_encoded_bytes().starts_with(b".")).then_some("is not empty")
        }
        Err(_) if dir.is_file() => Some("is a file"),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(Failure::cannot_read(dir, &error)),
    };
    problem.map_or(Ok(()), |problem| {
        Err(Failure::input(format!("{} {problem}", dir.display()))
            .with_help("`synth new` overwrites nothing: name a new folder, or an empty one"))
    })
}

/// The files and folders made so far, so that a failure leaves no half of a robot.
#[derive(Default)]
struct Made(Vec<PathBuf>);

impl Made {
    fn file(&mut self, path: &Path, text: &str) -> io::Result<()> {
        let missing = |folder: &&Path| !folder.as_os_str().is_empty() && !folder.exists();
        let folders: Vec<_> = path.ancestors().skip(1).take_while(missing).collect();
        for folder in folders.into_iter().rev().filter(missing) {
            fs::create_dir(folder)?;
            self.0.push(folder.to_owned());
        }
        let mut file = File::create_new(path)?;
        self.0.push(path.to_owned());
        file.write_all(text.as_bytes())
    }

    fn undo(self) {
        for path in self.0.iter().rev() {
            // The failure that led here is the one to report.
            let _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path));
        }
    }
}

fn welcome(dir: &Path, robot: &str) {
    terminal::say(format_args!("{GOOD}created{GOOD:#} {} from the {robot}", dir.display()));
    let specification = format!("{robot}.spectra");
    for (name, purpose) in [
        (specification.as_str(), "what the robot must do"),
        ("robot.toml", "what is plugged in where"),
        ("world.toml", "its body and surroundings, for the simulator"),
        ("scenarios/", "what to try there, and what to expect"),
        ("README.md", "how to build it in LEGO"),
    ] {
        terminal::say(format_args!("  {name:24}{DIM}{purpose}{DIM:#}"));
    }
    let dir = shell::argument(dir);
    terminal::say(format_args!("\n{BOLD}Next:{BOLD:#}"));
    terminal::say(format_args!("  synth sim {dir} --report report.html\n  synth build {dir}"));
}
