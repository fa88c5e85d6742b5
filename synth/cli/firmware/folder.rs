//! The output folder, which is the user's too.
//!
//! Two promises are kept here. A file is replaced or removed only if the manifest holds its digest, so
//! only if synth wrote it and nobody has changed it since; or if it is just what synth would write. And
//! whatever stops a build, what was there stays whole: everything is first written and synced under
//! `.synth/staging`, and then only renamed.
//! The manifest learns of new files before they appear, and forgets old ones after they are gone.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use synth_controller::Controller;
use synth_wiring::Target;

use super::{BINARY, CONTROLLER_FILE, sha256};
use crate::limits::LimitArgs;
use crate::outcome::Failure;
use crate::{disk, terminal};

/// The names and contents of one target's files.
pub(crate) type Files = BTreeMap<&'static str, Vec<u8>>;

const VERSION: u32 = 1;
const PRIVATE: &str = ".synth";
const MANIFEST: &str = "manifest.json";

#[derive(Default, Serialize, Deserialize)]
struct Manifest {
    version: u32,
    /// The digests that synth has written to each path, as `c/main.c`.
    files: BTreeMap<String, BTreeSet<String>>,
    linked: Option<Linked>,
}

/// The digest of the last binary's recipe, and its own.
pub(super) type Linked = (String, String);

impl Manifest {
    fn read(out: &Path) -> Option<Self> {
        serde_json::from_slice(&fs::read(out.join(PRIVATE).join(MANIFEST)).ok()?).ok()
    }
}

/// The binary in `out`, if it was made by this recipe. Its digest is checked, so no lock is needed.
pub(super) fn linked(out: &Path, recipe: &str) -> Option<Vec<u8>> {
    let (_, digest) = Manifest::read(out)?.linked.filter(|(last, _)| last == recipe)?;
    let binary = fs::read(out.join(Target::Ev3dev.word()).join(BINARY)).ok()?;
    (sha256(&binary) == digest).then_some(binary)
}

/// An output folder that no other build is writing to.
pub(super) struct Folder {
    out: PathBuf,
    manifest: Manifest,
    _lock: File,
}

/// What is in a target's folder, by name.
#[derive(Default)]
struct Survey {
    ours: BTreeMap<String, Vec<u8>>,
    theirs: Vec<std::ffi::OsString>,
}

impl Folder {
    pub(super) fn lock(out: &Path, limits: &LimitArgs) -> Result<Self, Failure> {
        if out.exists() && !out.is_dir() {
            return Err(in_the_way(out));
        }
        let folder = out.to_owned();
        let lock = limits.within("waiting for another build", move || take_lock(&folder))?;
        let lock = lock.map_err(|error| Failure::cannot_write(out, &error))?;
        let manifest =
            Manifest::read(out).unwrap_or(Manifest { version: VERSION, ..Manifest::default() });
        if manifest.version > VERSION {
            return Err(Failure::input(format!("a newer synth wrote {}", out.display()))
                .with_help("use that one, or choose another folder with `--out`"));
        }
        Ok(Self { out: out.to_owned(), manifest, _lock: lock })
    }

    pub(super) fn commit(
        mut self,
        controller: &[u8],
        targets: &[(Target, Files)],
        linked: Option<Linked>,
    ) -> Result<(), Failure> {
        self.manifest.linked = linked.or(self.manifest.linked);
        self.check_controller_file()?;
        let mut changed = Vec::new();
        for (target, files) in targets {
            let survey = self.survey(target.word(), files)?;
            let in_place = |(name, bytes): (&&str, &Vec<u8>)| {
                let recorded = self.manifest.files.get(&format!("{}/{name}", target.word()));
                survey.ours.get(*name) == Some(bytes)
                    && recorded.is_some_and(|digests| digests.contains(&sha256(bytes)))
            };
            if survey.ours.len() != files.len() || !files.iter().all(in_place) {
                changed.push((target.word(), files, survey));
            }
        }
        let staging = self.out.join(PRIVATE).join("staging");
        let result = self.replace(&staging, controller, &changed);
        // If this fails, the next build tries again.
        let _ = fs::remove_dir_all(&staging);
        result.map_err(|error| Failure::cannot_write(&self.out, &error))
    }

    /// A damaged `controller.json` is still ours to replace, and so is any that synth can read.
    fn check_controller_file(&self) -> Result<(), Failure> {
        let path = self.out.join(CONTROLLER_FILE);
        let Ok(found) = fs::symlink_metadata(&path) else { return Ok(()) };
        let readable =
            || fs::read_to_string(&path).is_ok_and(|text| Controller::from_json(&text).is_ok());
        let ours =
            found.is_file() && (self.manifest.files.contains_key(CONTROLLER_FILE) || readable());
        if ours { Ok(()) } else { Err(in_the_way(&path)) }
    }

    fn survey(&self, target: &str, files: &Files) -> Result<Survey, Failure> {
        let folder = self.out.join(target);
        let mut survey = Survey::default();
        if fs::symlink_metadata(&folder).is_err() {
            return Ok(survey);
        } else if !folder.is_dir() {
            return Err(in_the_way(&folder));
        }
        let entries = fs::read_dir(&folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
        for entry in entries.map_err(|error| Failure::cannot_read(&folder, &error))? {
            let name = entry.file_name().to_string_lossy().into_owned();
            let written = self.manifest.files.get(&format!("{target}/{name}"));
            let is_file = entry.file_type().is_ok_and(|kind| kind.is_file());
            let wanted = files.get(name.as_str());
            let is_ours = |bytes: &Vec<u8>| {
                wanted == Some(bytes) || written.is_some_and(|all| all.contains(&sha256(bytes)))
            };
            let may_be_ours = is_file && (written.is_some() || wanted.is_some());
            let content =
                may_be_ours.then(|| fs::read(entry.path()).ok()).flatten().filter(is_ours);
            match content {
                Some(bytes) => drop(survey.ours.insert(name, bytes)),
                // Some file systems take `Main.c` for `main.c`.
                None if files.contains_key(name.to_lowercase().as_str()) => {
                    return Err(in_the_way(&entry.path()));
                }
                None => survey.theirs.push(entry.file_name()),
            }
        }
        Ok(survey)
    }

    fn replace(
        &mut self,
        staging: &Path,
        controller: &[u8],
        changed: &[(&str, &Files, Survey)],
    ) -> io::Result<()> {
        if staging.exists() {
            fs::remove_dir_all(staging)?;
        }
        fs::create_dir(staging)?;
        write_synced(&staging.join(CONTROLLER_FILE), controller)?;
        self.manifest.files.entry(CONTROLLER_FILE.into()).or_default();
        let mut settled = self.manifest.files.clone();
        for (target, files, _) in changed {
            settled
                .retain(|path, _| path.split_once('/').is_none_or(|(folder, _)| folder != *target));
            fs::create_dir(staging.join(target))?;
            for (name, bytes) in *files {
                write_synced(&staging.join(target).join(name), bytes)?;
                let (path, digest) = (format!("{target}/{name}"), sha256(bytes));
                self.manifest.files.entry(path.clone()).or_default().insert(digest.clone());
                settled.insert(path, BTreeSet::from([digest]));
            }
        }
        write_synced(&staging.join("before"), &serde_json::to_vec_pretty(&self.manifest)?)?;
        self.manifest.files = settled;
        write_synced(&staging.join("after"), &serde_json::to_vec_pretty(&self.manifest)?)?;

        let manifest = self.out.join(PRIVATE).join(MANIFEST);
        disk::replace(&staging.join("before"), &manifest)?;
        for (target, files, survey) in changed {
            move_in(&staging.join(target), &self.out.join(target), files, survey)?;
        }
        disk::replace(&staging.join(CONTROLLER_FILE), &self.out.join(CONTROLLER_FILE))?;
        disk::replace(&staging.join("after"), &manifest)
    }
}

fn in_the_way(path: &Path) -> Failure {
    Failure::input(format!(
        "{} is in the way: synth did not write it, or it has been edited",
        path.display()
    ))
    .with_help("move or delete it, or choose another folder with `--out`")
}

/// The system drops the lock with the process, so a killed build leaves none behind.
fn take_lock(out: &Path) -> io::Result<File> {
    let private = out.join(PRIVATE);
    fs::create_dir_all(&private)?;
    let lock =
        File::options().write(true).create(true).truncate(false).open(private.join("lock"))?;
    match lock.try_lock() {
        Err(TryLockError::WouldBlock) => {
            terminal::note(format_args!("waiting for another build in {}", out.display()));
            lock.lock()?;
        }
        Err(TryLockError::Error(error)) if error.kind() != ErrorKind::Unsupported => {
            return Err(error);
        }
        _ => {}
    }
    Ok(lock)
}

fn write_synced(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut options = File::options();
    #[cfg(unix)]
    if path.ends_with(BINARY) || bytes.starts_with(b"#!") {
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o777);
    }
    let mut file = options.write(true).create_new(true).open(path)?;
    file.write_all(bytes)?;
    file.sync_data()
}

/// Replaces a target's folder in one step if the system can, and otherwise file by file.
fn move_in(staged: &Path, folder: &Path, files: &Files, survey: &Survey) -> io::Result<()> {
    let Ok(found) = fs::symlink_metadata(folder) else { return disk::replace(staged, folder) };
    // The user's files are given a second name in the new folder, so they are never absent.
    let link = |name| fs::hard_link(folder.join(name), staged.join(name)).is_ok();
    if found.is_dir() && survey.theirs.iter().all(link) && exchange(staged, folder) {
        // The old folder is about to be removed, and the user may have saved a file there meanwhile.
        for entry in fs::read_dir(staged)? {
            let name = entry?.file_name();
            if !survey.ours.contains_key(name.to_string_lossy().as_ref()) {
                fs::rename(staged.join(&name), folder.join(&name))?;
            }
        }
        return Ok(());
    }
    for name in survey.ours.keys().filter(|name| !files.contains_key(name.as_str())) {
        disk::remove(&folder.join(name))?;
    }
    files.keys().try_for_each(|name| disk::replace(&staged.join(name), &folder.join(name)))
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn exchange(one: &Path, other: &Path) -> bool {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    renameat_with(CWD, one, CWD, other, RenameFlags::EXCHANGE).is_ok()
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn exchange(_: &Path, _: &Path) -> bool {
    false
}
