//! A file that need not stay open, so that thousands can make one table.

use std::fs::File;
use std::io::{self, Seek};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use tempfile::TempPath;

#[derive(Debug, Default)]
struct State {
    kept: Option<Arc<File>>,
    /// The file, for as long as anyone has it open.
    in_use: Weak<File>,
    /// Where to find it again. A pipe's or a sheet's copy has no name until it needs one.
    path: Option<PathBuf>,
    copy: Option<TempPath>,
}

#[derive(Debug, Clone)]
pub(crate) struct Handle(Arc<Mutex<State>>);

impl Handle {
    pub fn new(file: File, path: Option<PathBuf>) -> Self {
        let file = Arc::new(file);
        Self(Arc::new(Mutex::new(State {
            in_use: Arc::downgrade(&file),
            kept: Some(file),
            path,
            copy: None,
        })))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn open(&self) -> io::Result<Arc<File>> {
        let mut state = self.state();
        if let Some(file) = state.in_use.upgrade() {
            return Ok(file);
        }
        let file = Arc::new(File::open(state.path.as_ref().ok_or(io::ErrorKind::NotFound)?)?);
        state.in_use = Arc::downgrade(&file);
        Ok(file)
    }

    /// Reads from `start`. Threads take turns, since they share the file's position.
    #[cfg(feature = "parquet")]
    pub fn read_at(&self, start: u64, out: &mut [u8]) -> io::Result<usize> {
        let (mut file, _turn) = (self.open()?, self.state());
        file.seek(io::SeekFrom::Start(start))?;
        io::Read::read(&mut file, out)
    }

    /// How far it has been read.
    pub fn position(&self) -> u64 {
        self.state().in_use.upgrade().and_then(|mut file| file.stream_position().ok()).unwrap_or(0)
    }

    /// Closes it between uses.
    pub fn release(&self) -> io::Result<()> {
        let mut state = self.state();
        if let Some(mut unnamed) = state.kept.take().filter(|_| state.path.is_none()) {
            let mut copy = crate::write::unfinished::track(tempfile::NamedTempFile::new)?;
            unnamed.rewind()?;
            io::copy(&mut unnamed, &mut copy)?;
            copy.as_file().set_modified(unnamed.metadata()?.modified()?)?;
            (state.path, state.copy) = (Some(copy.path().to_owned()), Some(copy.into_temp_path()));
        }
        Ok(())
    }
}
