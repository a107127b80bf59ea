//! A file that is written beside its target, and then takes its place.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::unfinished;

const MAX_SYMLINKS: usize = 40;

#[derive(Debug)]
pub(super) struct Replacement {
    /// `None` once it has been renamed.
    temporary: Option<TempPath>,
    target: PathBuf,
    /// There is an earlier file to lose.
    pub replaces_file: bool,
}

/// Opens a device or a pipe itself, and for a file its replacement.
pub(super) fn open(path: &Path) -> io::Result<(File, Option<Replacement>)> {
    let existing = fs::metadata(path).ok();
    // These stand for a descriptor that the shell opened, perhaps to append to a file.
    let is_descriptor =
        ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|at| path.starts_with(at));
    if is_descriptor || existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return Ok((OpenOptions::new().write(true).append(is_descriptor).open(path)?, None));
    }
    if existing.as_ref().is_some_and(|metadata| metadata.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    #[cfg(windows)]
    require_unlocked(path)?;

    let target = follow_symlinks(path)?;
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));
    if !folder.is_dir() {
        return Err(io::Error::new(io::ErrorKind::NotFound, "its folder does not exist"));
    }
    // Opened as any new file is, so that the umask applies.
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let (file, temporary) = unfinished::track(|| {
        tempfile::Builder::new().prefix(".manytests-").suffix(".tmp").make_in(folder, create)
    })?
    .into_parts();
    let replacement =
        Replacement { temporary: Some(temporary), target, replaces_file: existing.is_some() };
    if let Some(metadata) = existing {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away, but any member of a group may give it to that.
            let _ = fchown(&file, Some(metadata.uid()), None);
            let _ = fchown(&file, None, Some(metadata.gid()));
        }
        file.set_permissions(metadata.permissions())?;
    }
    Ok((file, Some(replacement)))
}

/// Excel keeps others from replacing a file that it shows. That should be said before the work.
#[cfg(windows)]
fn require_unlocked(path: &Path) -> io::Result<()> {
    const ERROR_SHARING_VIOLATION: i32 = 32;
    match OpenOptions::new().write(true).open(path) {
        Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION) => {
            Err(io::Error::other(
                "another program has the file open; close it there, or name another file",
            ))
        }
        _ => Ok(()),
    }
}

/// Unlike `canonicalize`, this also follows a link to a file that does not exist yet.
fn follow_symlinks(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_SYMLINKS {
        let Ok(link) = fs::read_link(&path) else { return Ok(path) };
        path.pop();
        path.push(link);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

impl Replacement {
    pub fn commit(mut self) -> io::Result<()> {
        let Some(temporary) = self.temporary.take() else { return Ok(()) };
        let path = temporary.to_path_buf();
        let renamed = temporary.persist(&self.target).map_err(|failure| failure.error);
        unfinished::forget(&path);
        renamed
    }
}

impl Drop for Replacement {
    fn drop(&mut self) {
        if let Some(path) = self.temporary.take().map(|removed| removed.to_path_buf()) {
            unfinished::forget(&path);
        }
    }
}
