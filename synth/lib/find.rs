//! Finds the specification that a path names.

use std::path::{Path, PathBuf};

use synth_spec::{Disk, Files};

use crate::Error;

pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub(crate) fn specification_at(path: &Path) -> Result<PathBuf, Error> {
    if path.is_dir() {
        return specification_in(path);
    }
    if path.extension().is_some_and(|it| it == "toml" || it == "json") {
        return Err(Error::input(format!("{} is not a specification", path.display()))
            .with_help("give the robot's folder, or its .spectra file"));
    }
    match path.try_exists() {
        Ok(false) if let Some(meant) = similar_path(path) => {
            Err(Error::input(format!("cannot read {}: there is no such file", path.display()))
                .with_help(format!("did you mean {}?", meant.display())))
        }
        _ => Ok(path.to_owned()),
    }
}

/// What lies beside a missing path and has nearly its name, endings aside.
fn similar_path(missing: &Path) -> Option<PathBuf> {
    let stem = |path: &Path| Some(path.file_prefix()?.to_string_lossy().to_lowercase());
    let wanted = stem(missing)?;
    let near = entries(folder_of(missing)).ok()?.into_iter().filter_map(|path| {
        let distance = strsim::osa_distance(&wanted, &stem(&path)?);
        let fits = is_specification(&path) || has_a_second_ending(&path) || is_robot_folder(&path);
        (fits && distance <= wanted.len() / 3).then_some((distance, path))
    });
    Some(missing.with_file_name(near.min()?.1.file_name()?))
}

/// In order. Hidden files, which editors and macOS leave behind, are left out.
fn entries(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let all = folder.read_dir()?.flatten();
    let shown = all.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut paths: Vec<PathBuf> = shown.map(|entry| entry.path()).collect();
    paths.sort();
    Ok(paths)
}

/// The only one, or the one named like the folder, or the one that no other imports.
fn specification_in(folder: &Path) -> Result<PathBuf, Error> {
    let entries = entries(folder).map_err(|error| Error::cannot_read(folder, &error))?;
    let (mut found, others): (Vec<PathBuf>, Vec<PathBuf>) =
        entries.into_iter().partition(|path| is_specification(path));
    if found.len() > 1 {
        let name = Disk.identity(folder).file_name().unwrap_or_default().to_owned();
        narrow(&mut found, |path| {
            path.file_stem().is_some_and(|it| it.eq_ignore_ascii_case(&name))
        });
    }
    if found.len() > 1 {
        let imported = found.iter().flat_map(|path| synth_spec::imports(path, &Disk));
        let imported: Vec<PathBuf> = imported.map(|path| Disk.identity(&path)).collect();
        narrow(&mut found, |path| !imported.contains(&Disk.identity(path)));
    }
    match &found[..] {
        [only] => Ok(only.clone()),
        [] => Err(Error::input(format!("{} holds no specification", folder.display()))
            .with_help(where_to_look(&others))),
        [first, ..] => {
            let message = format!("{} holds {} specifications", folder.display(), found.len());
            Err(Error::input(message).with_help(format!("name one, such as {}", first.display())))
        }
    }
}

/// Help for a folder that has these entries and no specification.
fn where_to_look(entries: &[PathBuf]) -> String {
    if let Some(file) = entries.iter().find(|path| has_a_second_ending(path)) {
        format!("rename {} to {}", file.display(), file.with_extension("").display())
    } else if let Some(folder) = entries.iter().find(|path| is_robot_folder(path)) {
        format!("name a folder that does, such as {}", folder.display())
    } else {
        "one is a file that ends in .spectra, .slugsin or .structuredslugs".to_owned()
    }
}

/// As in `door.spectra.txt`. Notepad and TextEdit add the `.txt`, and the file browser then hides it.
fn has_a_second_ending(path: &Path) -> bool {
    path.extension().is_some_and(|it| it == "txt")
        && has_specification_name(&path.with_extension(""))
}

fn is_robot_folder(path: &Path) -> bool {
    entries(path).is_ok_and(|entries| entries.iter().any(|entry| is_specification(entry)))
}

fn is_specification(path: &Path) -> bool {
    has_specification_name(path) && path.is_file()
}

/// Whether `path` ends in one of the extensions of specification files.
pub fn has_specification_name(path: &Path) -> bool {
    let ends_in = |known: &&str| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(known));
    synth_spec::EXTENSIONS.iter().any(ends_in)
}

/// Keeps the preferred ones, if there are any.
fn narrow(paths: &mut Vec<PathBuf>, is_preferred: impl Fn(&Path) -> bool) {
    if paths.iter().any(|path| is_preferred(path)) {
        paths.retain(|path| is_preferred(path));
    }
}

/// A file such as `Robot.toml`, `robots.toml` or `robot.toml.txt`.
pub(crate) fn misnamed_robot_toml(folder: &Path) -> Option<PathBuf> {
    entries(folder).ok()?.into_iter().find(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        strsim::osa_distance(name.trim_end_matches(".txt"), "robot.toml") <= 1
    })
}
