//! The temporary files of unfinished outputs, for a program that is interrupted to remove.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Creates a file that an interrupt removes, until it is passed to [`forget`].
pub(crate) fn track(
    create: impl FnOnce() -> io::Result<NamedTempFile>,
) -> io::Result<NamedTempFile> {
    // Locked first, so that no signal falls between creating the file and listing it.
    let mut paths = unfinished();
    let file = create()?;
    paths.push(file.path().to_owned());
    Ok(file)
}

pub(super) fn forget(path: &Path) {
    unfinished().retain(|listed| listed != path);
}

/// Removes the temporary file of every unfinished [`Output`](crate::Output), and then calls `exit`,
/// before whose return no other can be made.
///
/// The library installs no signal handler. Call this from a thread that waits for signals, and not
/// from a handler itself, since it takes a lock.
pub fn discard_unfinished_outputs(exit: impl FnOnce()) {
    let mut paths = unfinished();
    for path in paths.drain(..) {
        let _ = std::fs::remove_file(path);
    }
    exit();
}
