//! Paths and files, where Windows differs.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

const PAUSE: Duration = Duration::from_millis(100);
const TRIES: u32 = 30;

/// As [`Path::canonicalize`], but without the `\\?\` that Windows puts before a drive, which people and many
/// programs do not understand.
pub(crate) fn real_path(path: &Path) -> io::Result<PathBuf> {
    let real = path.canonicalize()?;
    let plain = real.to_str().and_then(|text| text.strip_prefix(r"\\?\")).map(PathBuf::from);
    Ok(plain.filter(|plain| plain.is_absolute()).unwrap_or(real))
}

/// Renames, in place of whatever file is there.
pub(crate) fn replace(new: &Path, old: &Path) -> io::Result<()> {
    once_closed(old, || std::fs::rename(new, old))
}

pub(crate) fn remove(file: &Path) -> io::Result<()> {
    once_closed(file, || std::fs::remove_file(file))
}

/// Windows will not move or remove a file that is open. A virus scanner opens each new one for a moment.
fn once_closed(file: &Path, change: impl Fn() -> io::Result<()>) -> io::Result<()> {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    for _ in 0..TRIES {
        let result = change();
        match result.as_ref().err().and_then(io::Error::raw_os_error) {
            Some(ACCESS_DENIED | SHARING_VIOLATION) if cfg!(windows) => std::thread::sleep(PAUSE),
            _ => return result,
        }
    }
    let cause = format!("{} is read-only, or another program has it open", file.display());
    Err(io::Error::new(io::ErrorKind::PermissionDenied, cause))
}
