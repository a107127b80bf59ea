//! An input whose text can be read from its start more than once, whatever it is packed in.

use std::io::{self, Read, Seek};
use std::ops::Range;
use std::path::Path;
use std::time::SystemTime;

use super::container::{Container, Input};
use super::encoding::{self, Unicode, decode_lines};
use super::handle::Handle;
use super::parquet::{self, ParquetFile};
use super::{bgzf, gzip};
use crate::error::{Error, Result, unreadable};
use crate::limits::MAX_ZSTD_WINDOW_LOG;

#[derive(Debug)]
enum Packing {
    Plain,
    Gzip,
    Bgzf(Vec<bgzf::Block>),
    Zstd,
    /// One sheet of a workbook, copied out as CSV.
    Sheet,
    Parquet(ParquetFile),
}

/// What a pass will look at. The rest may be left packed, and read as anything.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Needed<'a> {
    All,
    /// These columns. Only a Parquet file gains by it.
    Columns(&'a [usize]),
    /// These stretches of the text, in order. Only BGZF gains by it.
    Bytes(&'a [Range<u64>]),
}

#[derive(Debug)]
pub(crate) struct Source {
    pub handle: Handle,
    packing: Packing,
    unicode: Unicode,
    length: u64,
    modified: Option<SystemTime>,
}

impl Source {
    /// The text of an input. That of a workbook must be one sheet, already copied out as CSV.
    pub fn new(handle: Handle, container: Container) -> Result<Self> {
        let file = handle.open().map_err(unreadable)?;
        let packing = match container {
            Container::Plain => Packing::Plain,
            Container::Gzip => bgzf::index(&file).map_or(Packing::Gzip, Packing::Bgzf),
            Container::Zstd => Packing::Zstd,
            Container::Workbook => Packing::Sheet,
            Container::Parquet => Packing::Parquet(ParquetFile::open(&handle)?),
        };
        if matches!(&packing, Packing::Bgzf(blocks) if !bgzf::has_end_marker(blocks)) {
            return Err(Error::data(bgzf::NO_END_MARKER));
        }
        let metadata = file.metadata().map_err(unreadable)?;
        let (length, modified) = (metadata.len(), metadata.modified().ok());
        let mut source = Self { handle, packing, unicode: Unicode::UTF_8, length, modified };
        if !source.is_sheet() {
            let mut start = Vec::new();
            let read = source.reader(Needed::All)?.take(64).read_to_end(&mut start);
            read.map_err(|error| source.read_error(1, &error))?;
            source.unicode = Unicode::of(&start);
        }
        Ok(source)
    }

    /// The unpacked text from its start. Only one reader may be in use at a time.
    pub fn reader<'a>(&'a self, needed: Needed<'a>) -> Result<Box<dyn Read + 'a>> {
        let open = || {
            let mut file = self.handle.open()?;
            file.rewind()?;
            self.unicode.decode(match (&self.packing, needed) {
                (Packing::Plain | Packing::Sheet, _) => Box::new(file),
                (Packing::Gzip, _) => Box::new(gzip::Members::new(file)),
                (Packing::Bgzf(blocks), Needed::Bytes(ranges))
                    if self.unicode == Unicode::UTF_8 =>
                {
                    Box::new(bgzf::Reader::new(file, blocks, Some(ranges)))
                }
                (Packing::Bgzf(blocks), _) => Box::new(bgzf::Reader::new(file, blocks, None)),
                (Packing::Zstd, _) => {
                    let mut decoder = zstd::Decoder::new(file)?;
                    decoder.window_log_max(MAX_ZSTD_WINDOW_LOG)?;
                    Box::new(decoder)
                }
                (Packing::Parquet(parquet), Needed::Columns(only)) => {
                    Box::new(parquet.text(file, Some(only)))
                }
                (Packing::Parquet(parquet), _) => Box::new(parquet.text(file, None)),
            })
        };
        open().map_err(|error| self.read_error(1, &error))
    }

    pub fn read_error(&self, line: u64, error: &io::Error) -> Error {
        let cause = match (&self.packing, error.raw_os_error()) {
            (Packing::Gzip | Packing::Bgzf(_), None) => "the gzip data is cut short or damaged",
            (Packing::Zstd, None) => "the zstd data is cut short or damaged",
            (Packing::Parquet(_), None) => return parquet::damaged(error),
            _ => "cannot read the input",
        };
        Error::data(format!("near line {line}: {cause} ({error})"))
    }

    /// Whether the text was made from the rows of a workbook or a Parquet file.
    pub fn is_sheet(&self) -> bool {
        matches!(self.packing, Packing::Sheet | Packing::Parquet(_))
    }

    pub fn parquet(&self) -> Option<&ParquetFile> {
        if let Packing::Parquet(file) = &self.packing { Some(file) } else { None }
    }

    pub fn add_implied(&mut self, partitions: &[(String, String)], first: Option<&[String]>) {
        if let Packing::Parquet(file) = &mut self.packing {
            file.add_implied(partitions, first);
        }
    }

    /// The size on disk, which progress is measured against.
    pub fn length(&self) -> u64 {
        self.length
    }

    pub fn position(&self) -> u64 {
        self.handle.position()
    }

    pub fn check_unchanged(&self) -> Result<()> {
        match self.handle.open().map_err(unreadable)?.metadata() {
            Ok(now) if now.len() != self.length || now.modified().ok() != self.modified => {
                Err(changed())
            }
            _ => Ok(()),
        }
    }
}

pub(crate) fn changed() -> Error {
    Error::data("the input changed while it was being read; run again once it is complete")
}

/// Reads a whole text file, or standard input for `-`, in any packing and encoding that a table
/// may have.
///
/// # Errors
/// If the input cannot be read, is not text, or unpacks to more than `most_bytes`.
pub fn read_text(path: impl AsRef<Path>, most_bytes: usize) -> Result<String> {
    let Input { name, file, container, .. } = Input::open(path.as_ref())?;
    if matches!(container, Container::Workbook | Container::Parquet) {
        return Err(Error::data(format!("{name} is not a text file")));
    }
    let read = || {
        let (source, mut bytes) = (Source::new(Handle::new(file, None), container)?, Vec::new());
        let mut reader = source.reader(Needed::All)?.take((most_bytes as u64).saturating_add(1));
        let read = reader.read_to_end(&mut bytes);
        let line = || 1 + crate::text::dialect::count_lines(&bytes);
        read.map_err(|error| source.read_error(line(), &error))?;
        encoding::refuse_binary(&bytes, 1).map(|()| bytes)
    };
    let bytes = read().map_err(|error| error.in_file(&name))?;
    if bytes.len() > most_bytes {
        let limit = most_bytes as f64 / f64::from(1 << 20);
        return Err(Error::data(format!("{name} is larger than the limit of {limit} MiB")));
    }
    Ok(decode_lines(&bytes).into_owned())
}
