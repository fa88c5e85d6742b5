//! Finds the other programs that synth runs.

use std::path::PathBuf;

/// Where the search path has this program.
pub(crate) fn find(program: &str) -> Option<PathBuf> {
    let folders = std::env::var_os("PATH")?;
    let name = format!("{}{}", program.trim_end_matches(".exe"), std::env::consts::EXE_SUFFIX);
    std::env::split_paths(&folders).map(|folder| folder.join(&name)).find(|path| path.is_file())
}
