//! Finds the other programs that synth runs.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::disk;

/// On Windows, `python` and `python3` may only open the Microsoft Store.
pub(crate) const PYTHONS: [&str; 2] =
    if cfg!(windows) { ["py", "python"] } else { ["python3", "python"] };
pub(crate) const C_COMPILERS: [&str; 3] = ["cc", "gcc", "clang"];

/// What Windows can start. `PATHEXT` also lists scripts that only a shell can.
const ENDINGS: &[&str] = if cfg!(windows) { &[".com", ".exe", ".bat", ".cmd"] } else { &[] };

/// The folder that synth is in: `bin` or `Scripts`, if it was installed in a Python environment.
pub(crate) fn own_folder() -> Option<PathBuf> {
    Some(disk::real_path(&std::env::current_exe().ok()?).ok()?.parent()?.to_owned())
}

/// The file that a path or a bare name stands for. A name is looked for on the search path, and then beside
/// synth, since its Python environment need not be activated.
pub(crate) fn find(program: impl AsRef<OsStr>) -> Option<PathBuf> {
    let program = Path::new(program.as_ref());
    if program.components().count() > 1 {
        return runnable(program);
    }
    let listed = std::env::var_os("PATH").unwrap_or_default();
    let folders = std::env::split_paths(&listed).filter(|it| !it.as_os_str().is_empty());
    folders.chain(own_folder()).find_map(|folder| runnable(&folder.join(program)))
}

/// It starts the same program in whichever folder it is run. If there is none, running it gives the error.
pub(crate) fn command(program: impl AsRef<OsStr>) -> Command {
    let found = find(&program).and_then(|path| std::path::absolute(path).ok());
    Command::new(found.as_deref().map_or(program.as_ref(), Path::as_os_str))
}

fn runnable(path: &Path) -> Option<PathBuf> {
    let with = |ending: &&str| OsString::from_iter([path.as_os_str(), ending.as_ref()]).into();
    std::iter::once(path.to_owned()).chain(ENDINGS.iter().map(with)).find(|it| is_program(it))
}

fn is_program(path: &Path) -> bool {
    let may_run = cfg_select! {
        unix => path.metadata().is_ok_and(|it| std::os::unix::fs::MetadataExt::mode(&it) & 0o111 != 0),
        _ => ENDINGS.iter().any(|ending| path.to_string_lossy().to_lowercase().ends_with(ending)),
    };
    may_run && path.is_file()
}
