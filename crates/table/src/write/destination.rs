//! Standard output, or a file that is replaced whole or not at all.

use std::fmt;
use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::Path;

use super::format::{Format, Packing, content_extension, extension};
use super::replace::{self, Replacement};
#[cfg(feature = "xlsx")]
use super::xlsx::holds_only_results;
use crate::error::{Error, Result};
use crate::source::bgzf;

/// Extensions of formats that are not written, and that a user might expect to be.
#[rustfmt::skip]
const NOT_WRITTEN: &[&str] = &[
    "xz", "bz2", "lz4", "lzma", "br", "zip", "7z", "tar", "tgz", "gzip", "xls", "feather", "arrow",
    "rds", "h5", "bcf", "sav", "dta",
];

/// A buffered destination. Dropped without [`Output::finish`], it leaves an earlier file as it was.
///
/// A name that ends in `.gz` or `.bgz` is packed as BGZF, which is gzip that tabix can index, and
/// one that ends in `.zst` as zstd.
pub struct Output {
    // Declared before `replacement`, so that the file is closed before it is removed.
    writer: BufWriter<Sink>,
    replacement: Option<Replacement>,
    name: String,
    warning: Option<String>,
}

enum Sink {
    Stdout(io::Stdout),
    Plain(File),
    Bgzf(bgzf::Writer),
    Zstd(zstd::Encoder<'static, File>),
    Closed,
}

impl Output {
    /// Opens `path` for text, or standard output for `None` and `-`.
    ///
    /// # Errors
    /// As [`Output::create_for`].
    pub fn create(path: Option<&Path>) -> Result<Self> {
        Self::create_for(path, Format::Csv)
    }

    /// Opens `path`, or standard output for `None` and `-`, for a table in this format.
    ///
    /// # Errors
    /// If the file or its folder cannot be written, its name is that of another format, or it is
    /// a workbook with more in it than earlier results.
    pub fn create_for(path: Option<&Path>, format: Format) -> Result<Self> {
        let buffered = |sink| BufWriter::with_capacity(1 << 16, sink);
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            if !format.is_text() && io::stdout().is_terminal() {
                return Err(Error::usage("this format is not text, so it needs --output"));
            }
            let (writer, name) = (buffered(Sink::Stdout(io::stdout())), "standard output".into());
            return Ok(Self { writer, replacement: None, name, warning: None });
        };
        let (name, extension) = (path.display().to_string(), extension(path));
        if let Some(fault) = misfit(path, format) {
            return Err(Error::usage(fault));
        }
        let contents = if format.is_text() { "plain text" } else { "in the format asked for" };
        let warning = NOT_WRITTEN.contains(&extension.as_str()).then(|| {
            format!("{name} is {contents}, since .{extension} is not written; .gz, .zst, .parquet and .xlsx are")
        });
        let (file, replacement) = replace::open(path).map_err(|error| named(&name, &error))?;
        let writer = buffered(Sink::new(file, Packing::of_path(path))?);
        Ok(Self { writer, replacement, name, warning })
    }

    /// What to tell the user if the file's name promises a format that it will not have.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }

    /// Completes the output and closes its file, but leaves any earlier file in place. So several
    /// outputs can all be complete before any is put in place.
    ///
    /// # Errors
    /// If a write fails, as on a full disk. The output is then discarded.
    pub fn close(&mut self) -> Result<()> {
        let writer = std::mem::replace(&mut self.writer, BufWriter::with_capacity(0, Sink::Closed));
        // Otherwise a crash soon after the rename could leave neither the old file nor the new.
        let must_sync = self.replacement.as_ref().is_some_and(|it| it.replaces_file);
        let closed = writer.into_inner().map_err(|error| error.into_error()).and_then(Sink::close);
        let synced =
            closed.and_then(|file| file.filter(|_| must_sync).map_or(Ok(()), |it| it.sync_all()));
        synced.map_err(|error| {
            self.replacement = None;
            named(&self.name, &error).into()
        })
    }

    /// Completes the output and puts the file in place. If it replaces the input, drop the
    /// [`Table`](crate::Table) first: Windows cannot replace a file that is open.
    ///
    /// # Errors
    /// If a write fails, as on a full disk.
    pub fn finish(mut self) -> Result<()> {
        self.close()?;
        let committed = self.replacement.map_or(Ok(()), Replacement::commit);
        committed.map_err(|error| named(&self.name, &error).into())
    }
}

/// Why a file of this name, or what it now holds, rules out the format.
fn misfit(path: &Path, format: Format) -> Option<String> {
    let (name, mut start) = (path.display(), [0; 4]);
    let is_read =
        path.is_file() && File::open(path).and_then(|mut it| it.read_exact(&mut start)).is_ok();
    let is_workbook = is_read && start == *b"PK\x03\x04";
    let named = Format::of_path(path);
    let is_other_workbook = ["xlsm", "ods"].contains(&content_extension(path).as_str());
    if format.is_text() && (is_workbook || is_other_workbook || named == Some(Format::Xlsx)) {
        Some(format!(
            "the output is text, so it cannot be the workbook {name}; name a .csv or .tsv file"
        ))
    } else if is_other_workbook
        || named.is_some_and(|named| named != format && !(named.is_text() && format.is_text()))
    {
        Some(format!("the name {name} is that of another format than the output's"))
    } else if !format.is_text() && Packing::of_path(path).is_some() {
        Some(format!("{name}: Parquet and xlsx are packed already; leave out the last extension"))
    } else if is_workbook && !holds_only_results(path) {
        Some(format!(
            "replacing the workbook {name} would lose its other sheets, formulas and formatting; name a new file"
        ))
    } else {
        None
    }
}

#[cfg(not(feature = "xlsx"))]
fn holds_only_results(_: &Path) -> bool {
    false
}

fn named(name: &str, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{name}: {error}"))
}

impl Sink {
    fn new(file: File, packing: Option<Packing>) -> io::Result<Self> {
        Ok(match packing {
            Some(Packing::Bgzf) => Self::Bgzf(bgzf::Writer::new(file)),
            Some(Packing::Zstd) => {
                let mut encoder = zstd::Encoder::new(file, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                encoder.include_checksum(true)?;
                Self::Zstd(encoder)
            }
            None => Self::Plain(file),
        })
    }

    fn stream(&mut self) -> io::Result<&mut dyn Write> {
        Ok(match self {
            Self::Stdout(stream) => stream,
            Self::Plain(stream) => stream,
            Self::Bgzf(stream) => stream,
            Self::Zstd(stream) => stream,
            Self::Closed => return Err(io::Error::other("it has been closed")),
        })
    }

    fn close(self) -> io::Result<Option<File>> {
        match self {
            Self::Stdout(mut stdout) => stdout.flush().map(|()| None),
            Self::Plain(file) => Ok(Some(file)),
            Self::Bgzf(writer) => writer.finish().map(Some),
            Self::Zstd(encoder) => encoder.finish().map(Some),
            Self::Closed => Ok(None),
        }
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream()?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream()?.flush()
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(|error| named(&self.name, &error))
    }

    // The buffer's own version is faster than the default for many small pieces.
    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes).map_err(|error| named(&self.name, &error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| named(&self.name, &error))
    }
}

impl fmt::Debug for Output {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Output").field("name", &self.name).finish_non_exhaustive()
    }
}
