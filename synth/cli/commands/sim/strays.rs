//! Warns of files that were probably meant to count, but are skipped for their names.

use std::path::{Path, PathBuf};

use super::{Job, is_toml};
use crate::diagnostics;
use crate::shell;

/// What editors add to the name of a backup.
const BACKUPS: [&str; 3] = ["~", ".bak", ".orig"];

pub(super) fn warn(job: &Job) {
    let beside = |name: &str| job.project.spec_path.with_file_name(name);
    for name in ["scenarios", "world.toml"].into_iter().filter(|name| !beside(name).exists()) {
        for path in entries(&beside("")).filter(|path| resembles(path, name)) {
            diagnostics::warn(format_args!(
                "{} is not used, since it is not named `{name}`",
                path.display()
            ));
        }
    }
    if !job.args.scenario.is_empty() {
        return;
    }
    for path in entries(&beside("scenarios")) {
        if path.is_dir() && entries(&path).any(|inner| is_scenario(&inner)) {
            let (argument, path) = (shell::argument(&path), path.display());
            diagnostics::warn(format_args!(
                "the scenarios in {path} are run only with `--scenario {argument}`"
            ));
        } else if !is_toml(&path) && is_scenario(&path) {
            diagnostics::warn(format_args!(
                "{} is not run, since its name does not end in `.toml`",
                path.display()
            ));
        }
    }
}

/// What a folder holds, in order, without hidden files and backups.
fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let listed = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
    let mut names = Vec::from_iter(listed.map(|it| it.file_name().to_string_lossy().into_owned()));
    names.retain(|name| !name.starts_with('.') && !BACKUPS.iter().any(|end| name.ends_with(end)));
    names.sort();
    Vec::from_iter(names.into_iter().map(|name| folder.join(name))).into_iter()
}

/// `World.toml`, `wrold.toml` and `world.toml.txt` resemble `world.toml`. `world2.toml` is another world.
fn resembles(path: &Path, name: &str) -> bool {
    let own = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let own = own.trim_end_matches(".txt");
    strsim::osa_distance(own, name) <= 1 && !own.contains(|c: char| c.is_ascii_digit())
}

fn is_scenario(path: &Path) -> bool {
    let text = path.is_file().then(|| std::fs::read(path).ok()).flatten().unwrap_or_default();
    synth_spec::decode(&text)
        .lines()
        .any(|line| line.split_once('=').is_some_and(|(key, _)| key.trim() == "duration"))
}
