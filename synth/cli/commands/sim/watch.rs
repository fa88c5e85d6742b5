//! `synth sim --watch`. It needs no server: the page keeps loading a small file beside it, and reloads
//! itself when that changes.

use std::path::{Path, PathBuf};

use synth_report::Report;
use synth_spec::{Disk, Files};
use toml::de::DeTable;

use super::{Args, files};
use crate::outcome::{Failure, Outcome};
use crate::{disk, watch};

pub(super) fn run(args: &Args) -> Outcome {
    let mut latest = Report::default();
    let round = || {
        // A copy has the whole time limit.
        let outcome = super::once(&args.clone(), |path, report| {
            latest = report;
            publish(path, &latest, None)
        });
        if let (Err(failure), Some(path)) = (&outcome, &args.report) {
            // The round's own failure is the one to tell.
            let _ = publish(path, &latest, Some(&failure.text()));
        }
        outcome
    };
    watch::each_save(&args.spec.path, args.json, |path| inputs(args, path), round)
}

/// The stamp comes last, so that whoever sees it finds the page whole.
fn publish(path: &Path, report: &Report, error: Option<&str>) -> Result<(), Failure> {
    let (stamp_path, draft) = (path.with_added_extension("js"), path.with_added_extension("new"));
    let stamp_file = stamp_path.file_name().unwrap_or_default().to_string_lossy();
    let (page, stamp) = report.following_page(&stamp_file, error);
    // Windows refuses to replace a file that another program holds open.
    if files::put(&draft, &page).is_err() || disk::replace(&draft, path).is_err() {
        let _ = std::fs::remove_file(&draft);
        files::put(path, &page)?;
    }
    files::put(&stamp_path, &stamp)
}

/// A file that is wrong may hide others, but to mend it is a save too.
fn inputs(args: &Args, path: &Path) -> Vec<PathBuf> {
    let folder = watch::folder(path);
    let mut scenarios = [&args.scenario[..], &[folder.join("scenarios")]].concat();
    scenarios.extend(Vec::from_iter(scenarios.iter().flat_map(|it| watch::entries(it))));
    let others = scenarios.iter().filter_map(|it| named_in(it, &["world"]));
    let worlds = Vec::from_iter(others.chain([folder.join("world.toml")]));
    let pictures = worlds.iter().filter_map(|it| named_in(it, &["mat", "picture"])).collect();
    let hooks = ["hooks.c", "hooks.py"].map(|name| folder.join(name));
    let given = [&args.replay, &args.controller].into_iter().flatten().cloned().collect();
    [watch::specification(path), scenarios, worlds, pictures, hooks.into(), given].concat()
}

/// The file that a TOML file names under these keys.
fn named_in(file: &Path, keys: &[&str]) -> Option<PathBuf> {
    let text = synth_spec::decode(&Disk.read(file).ok()?);
    let (root, (first, rest)) = (DeTable::parse(&text).ok()?, keys.split_first()?);
    let mut value = root.get_ref().get(*first)?;
    for key in rest {
        value = value.get_ref().as_table()?.get(*key)?;
    }
    Some(file.parent()?.join(value.get_ref().as_str()?))
}
