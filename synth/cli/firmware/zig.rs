//! Finds the C compiler that the Python package `ziglang` holds.

use std::path::{Path, PathBuf};
use std::process::Stdio;

use crate::programs;

/// Other versions may not link a program for the EV3's processor.
const VERSION: &str = "0.14.";

/// Prints the package's version and folder.
const LOCATE: &str = "import importlib.metadata as m; d = m.distribution('ziglang'); \
                      print(d.version); print(d.locate_file('ziglang'))";

/// Looks in the environment that synth is installed in, which need not be activated, and then asks the
/// Pythons on the search path.
pub(super) fn find() -> Option<PathBuf> {
    let folder = programs::own_folder()?;
    let pythons = [folder.join("python")].into_iter().chain(programs::PYTHONS.map(PathBuf::from));
    beside_scripts(&folder)
        .or_else(|| pythons.filter_map(programs::find).find_map(|it| ask(&it, &folder)))
}

/// On Windows, only a virtual environment has its Python in `Scripts`. But the packages are always close by.
fn beside_scripts(scripts: &Path) -> Option<PathBuf> {
    let prefix = scripts.parent().filter(|_| cfg!(windows))?;
    [prefix.join("Lib"), prefix.to_owned()].into_iter().find_map(|library| {
        let (packages, record) = (library.join("site-packages"), format!("ziglang-{VERSION}"));
        let mut names = packages.read_dir().ok()?.flatten().map(|entry| entry.file_name());
        names.find(|name| name.to_string_lossy().starts_with(&record))?;
        programs::find(packages.join("ziglang").join("zig"))
    })
}

/// Python also looks for modules in its working folder, so that is synth's own and not the user's.
fn ask(python: &Path, folder: &Path) -> Option<PathBuf> {
    let mut command = programs::command(python);
    command.args(["-X", "utf8", "-c", LOCATE]).current_dir(folder).stdin(Stdio::null());
    let answer = String::from_utf8(command.output().ok()?.stdout).ok()?;
    let [version, package] = answer.lines().collect::<Vec<_>>()[..] else { return None };
    programs::find(Path::new(package).join("zig")).filter(|_| version.starts_with(VERSION))
}
