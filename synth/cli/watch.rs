//! `--watch`: doing the same again after each save.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use synth_spec::{Disk, Files};

use crate::outcome::{self, Failure, Outcome};
use crate::project::has_specification_name;
use crate::terminal::{self, DIM};

/// Looking at times, not waiting for events, also works on network drives and with editors that save by
/// renaming.
const INTERVAL: Duration = Duration::from_millis(150);

/// Runs until it is interrupted, or until nobody reads the results. `inputs` tells from `path` which
/// files and folders a round would read, whether or not they exist. They are looked at before the
/// round, so a save during it is not missed.
pub(crate) fn each_save(
    path: &Path,
    json: bool,
    inputs: impl Fn(&Path) -> Vec<PathBuf>,
    mut round: impl FnMut() -> Outcome,
) -> Outcome {
    std::fs::metadata(path).map_err(|error| Failure::cannot_read(path, &error))?;
    loop {
        let inputs = inputs(path);
        let stamps = || Vec::from_iter(inputs.iter().map(|it| stamp(it)));
        let seen = stamps();
        crate::warnings::forget();
        let outcome = round();
        if terminal::is_unheard() {
            return outcome;
        }
        outcome::finish(outcome, json);
        terminal::note(format_args!("{DIM}Watching for changes. Ctrl-C ends.{DIM:#}\n"));
        while stamps() == seen {
            std::thread::sleep(INTERVAL);
        }
        // An editor may still be writing.
        std::thread::sleep(INTERVAL / 3);
    }
}

/// The folder of the robot that `path` names.
pub(crate) fn folder(path: &Path) -> &Path {
    let parent = path.parent().filter(|it| !it.as_os_str().is_empty());
    if path.is_dir() { path } else { parent.unwrap_or(Path::new(".")) }
}

/// What reading the specification at `path` depends on.
pub(crate) fn specification(path: &Path) -> Vec<PathBuf> {
    let mut pending = vec![path.to_owned()];
    pending.extend(entries(path).into_iter().filter(|it| has_specification_name(it)));
    let (mut found, mut seen) = (vec![folder(path).join("robot.toml")], BTreeSet::new());
    while let Some(file) = pending.pop() {
        if seen.insert(Disk.identity(&file)) {
            pending.extend(synth_spec::imports(&file, &Disk));
            found.push(file);
        }
    }
    found
}

/// The specifications and TOML files in a folder. Hidden ones, which editors leave, do not count.
pub(crate) fn entries(folder: &Path) -> BTreeSet<PathBuf> {
    let all = folder.read_dir().into_iter().flatten().flatten();
    let shown = all.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let is_toml = |path: &Path| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("toml"));
    shown.map(|it| it.path()).filter(|it| has_specification_name(it) || is_toml(it)).collect()
}

#[derive(PartialEq)]
enum Stamp {
    Missing,
    File(Option<SystemTime>, u64),
    /// Only its names count, since editors and reports change its time.
    Folder(BTreeSet<PathBuf>),
}

fn stamp(path: &Path) -> Stamp {
    match std::fs::metadata(path) {
        Ok(metadata) if metadata.is_dir() => Stamp::Folder(entries(path)),
        Ok(metadata) => Stamp::File(metadata.modified().ok(), metadata.len()),
        Err(_) => Stamp::Missing,
    }
}
