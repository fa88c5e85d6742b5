//! `synth check --watch`.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::{Args, check};
use crate::outcome::{self, Failure, Outcome};
use crate::project::Project;
use crate::terminal::{self, DIM};

/// Looking at times, not waiting for events, also works on network drives and with editors that save by
/// renaming.
const INTERVAL: Duration = Duration::from_millis(150);

/// Runs until it is interrupted, or until nobody reads the results.
pub(super) fn run(args: &Args) -> Outcome {
    let given = &args.spec.path;
    let metadata = std::fs::metadata(given).map_err(|error| Failure::cannot_read(given, &error))?;
    let folder = if metadata.is_dir() { given } else { given.parent().unwrap_or(given) };
    let mut files = vec![given.clone(), folder.join("robot.toml")];
    loop {
        let mut seen = stamps(folder, &files);
        // Each round has the whole time limit, and its own warnings.
        let limits = args.limits.clone();
        crate::warnings::forget();
        let project = Project::open(&args.spec, &limits);
        let sources =
            project.as_ref().map_or_else(Failure::sources, |project| &project.spec.sources);
        for file in sources.files().iter().map(|file| PathBuf::from(&file.name)) {
            if !files.contains(&file) {
                seen.push(stamp(&file));
                files.push(file);
            }
        }
        let outcome = project.and_then(|project| check(args, &project, &limits));
        if terminal::is_unheard() {
            return outcome;
        }
        outcome::finish(outcome, args.json);
        terminal::note(format_args!("{DIM}Watching for changes. Ctrl-C ends.{DIM:#}"));
        while stamps(folder, &files) == seen {
            std::thread::sleep(INTERVAL);
        }
        // An editor may still be writing.
        std::thread::sleep(INTERVAL / 3);
    }
}

type Stamp = Option<(SystemTime, u64)>;

/// The folder stands for files that are missing yet; only its names count, as editors touch it often.
fn stamps(folder: &Path, files: &[PathBuf]) -> Vec<Stamp> {
    let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let specifications =
        entries.filter(|entry| entry.path().extension().is_some_and(|e| e == "spectra"));
    let listing = Some((SystemTime::UNIX_EPOCH, specifications.count() as u64));
    std::iter::once(listing).chain(files.iter().map(|file| stamp(file))).collect()
}

fn stamp(file: &Path) -> Stamp {
    let metadata = std::fs::metadata(file).ok().filter(std::fs::Metadata::is_file)?;
    Some((metadata.modified().ok()?, metadata.len()))
}
