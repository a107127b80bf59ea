//! Tells what an input is packed in, and makes any input a file that can be read twice.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Container {
    Plain,
    Gzip,
    Zstd,
    Workbook,
    Parquet,
}

/// An input as it is stored.
#[derive(Debug)]
pub(crate) struct Input {
    pub name: String,
    pub file: File,
    /// Where it can be opened again, unless it came as a stream.
    pub path: Option<PathBuf>,
    pub container: Container,
}

impl Input {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self> {
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "standard input".into() } else { path.display().to_string() };
        let unreadable = |error: io::Error| Error::data(format!("cannot read {name}: {error}"));

        let file = if is_stdin { spool(io::stdin().lock()) } else { open_seekable(path) };
        let file = file.map_err(unreadable)?;
        let mut magic = Vec::new();
        (&file).take(8).read_to_end(&mut magic).map_err(unreadable)?;
        let container =
            identify(&magic).map_err(|what| Error::data(format!("{name} is {what}")))?;
        Ok(Self {
            name,
            file,
            container,
            path: (!is_stdin && path.is_file()).then(|| path.to_owned()),
        })
    }
}

fn open_seekable(path: &Path) -> io::Result<File> {
    if path.is_dir() {
        return Err(io::Error::other("it is a folder"));
    }
    let file = File::open(path)?;
    if file.metadata()?.is_file() { Ok(file) } else { spool(file) }
}

/// Copies a stream to a temporary file that has no name, so nothing is left behind.
fn spool(mut stream: impl Read) -> io::Result<File> {
    let no_room = |error: io::Error| {
        let folder = std::env::temp_dir();
        io::Error::other(format!("copying it to {} failed: {error}", folder.display()))
    };
    let mut file = tempfile::tempfile().map_err(no_room)?;
    // A stream with no line break may never end. Its start is enough for it to be refused.
    let mut block = Vec::new();
    let enough = 4 * crate::limits::MAX_LINE_BYTES as u64;
    stream.by_ref().take(1 << 16).read_to_end(&mut block)?;
    let is_one_line = |bytes: &[u8]| memchr::memchr2(b'\n', b'\r', bytes).is_none();
    let is_text = identify(&block) == Ok(Container::Plain);
    let mut unbroken = 0;
    while !block.is_empty() && unbroken <= enough {
        io::Write::write_all(&mut file, &block).map_err(no_room)?;
        unbroken = if is_text && is_one_line(&block) { unbroken + block.len() as u64 } else { 0 };
        block.clear();
        stream.by_ref().take(1 << 18).read_to_end(&mut block)?;
    }
    file.rewind()?;
    Ok(file)
}

/// The container, or a description of a file that cannot be read.
fn identify(magic: &[u8]) -> Result<Container, &'static str> {
    match magic {
        [0x1f, 0x8b, ..] => Ok(Container::Gzip),
        // The second form is a skippable frame, which pzstd writes first.
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Ok(Container::Zstd),
        [b'P', b'K', 3, 4, ..] => Ok(Container::Workbook),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            Err("an .xls or password-protected workbook; save it as plain .xlsx or CSV")
        }
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => Err("packed with bzip2; unpack it first"),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => Err("packed with xz; unpack it first"),
        [b'P', b'A', b'R', b'1', 0x15, ..] => Ok(Container::Parquet),
        [b'P', b'A', b'R', b'E', _, _, 0, 0] => Err("an encrypted Parquet file"),
        [b'A', b'R', b'R', b'O', b'W', b'1', 0, 0] => {
            Err("an Arrow file; save it as Parquet or CSV")
        }
        [b'%', b'P', b'D', b'F', b'-', ..] => Err("a PDF document, not a table"),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Err("UTF-32 text; save it as UTF-8"),
        _ => Ok(Container::Plain),
    }
}
