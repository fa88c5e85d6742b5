//! Finds the C compiler that the Python package `ziglang` holds.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// Other versions may not link a program for the EV3's processor.
const VERSION: &str = "0.14.";

/// Prints the package's version and folder.
const LOCATE: &str = "import importlib.metadata as m; d = m.distribution('ziglang'); \
                      print(d.version); print(d.locate_file('ziglang'))";

/// Asks the Python of the environment that synth is installed in, which need not be activated, and then
/// the one on the search path.
pub(super) fn find() -> Option<PathBuf> {
    let synth = std::env::current_exe().and_then(std::fs::canonicalize).ok()?;
    let folder = synth.parent()?;
    let pythons = [folder.join(executable("python")), "python3".into(), "python".into()];
    pythons.iter().find_map(|python| ask(python, folder))
}

/// Python also looks for modules in its working folder, so that is synth's own and not the user's.
fn ask(python: &Path, folder: &Path) -> Option<PathBuf> {
    let mut command = Command::new(python);
    command.args(["-X", "utf8", "-c", LOCATE]).current_dir(folder).stdin(Stdio::null());
    let answer = String::from_utf8(command.output().ok()?.stdout).ok()?;
    let [version, package] = answer.lines().collect::<Vec<_>>()[..] else { return None };
    let zig = Path::new(package).join(executable("zig"));
    (version.starts_with(VERSION) && zig.is_file()).then_some(zig)
}

fn executable(name: &str) -> String {
    format!("{name}{}", std::env::consts::EXE_SUFFIX)
}
