//! A Parquet file, read by row group and given out as CSV with a record for each row.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use parquet::basic::{Compression, Type as Physical};
use parquet::column::reader::ColumnReader;
use parquet::errors::ParquetError;
use parquet::file::reader::{ChunkReader, FileReader, Length, SerializedFileReader};
use parquet::schema::types::{ColumnDescriptor, SchemaDescriptor};

use super::handle::Handle;
use super::implied::{Implied, range_index};
use super::parquet_cells::{Cells, cells_of};
use crate::error::{Error, Result};
use crate::limits::{
    MAX_LINE_BYTES, MAX_PARQUET_CHUNK_BYTES, MAX_PARQUET_COLUMNS, MAX_PARQUET_FOOTER_BYTES,
    MAX_PARQUET_ROWS,
};
use crate::text::format::{keep_as_text, push_cell};

pub(crate) struct ParquetFile {
    pub reader: SerializedFileReader<Handle>,
    /// The same file, for copying columns that need no decoding.
    pub file: Handle,
    /// The columns that the file does not store. They come after those that it does.
    pub implied: Vec<(String, Implied)>,
}

impl Length for Handle {
    fn len(&self) -> u64 {
        self.open().map_or(0, |file| file.len())
    }
}

/// A file from some byte on, whatever other threads read meanwhile.
#[derive(Debug)]
pub(crate) struct Tail(Handle, u64);

impl Read for Tail {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.read_at(self.1, out).inspect(|&count| self.1 += count as u64)
    }
}

impl ChunkReader for Handle {
    type T = BufReader<Tail>;

    fn get_read(&self, start: u64) -> parquet::errors::Result<Self::T> {
        Ok(BufReader::new(Tail(self.clone(), start)))
    }

    fn get_bytes(&self, start: u64, length: usize) -> parquet::errors::Result<bytes::Bytes> {
        let mut bytes = vec![0; length];
        Tail(self.clone(), start).read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}

impl std::fmt::Debug for ParquetFile {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("ParquetFile").finish_non_exhaustive()
    }
}

pub(crate) fn damaged(cause: impl std::fmt::Display) -> Error {
    crate::error::damaged("the Parquet file", cause)
}

/// The decoder indexes with numbers taken from the file.
pub(crate) fn guarded<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(decode)).unwrap_or_else(|_| Err(damaged("it is malformed")))
}

fn within(size: impl TryInto<u64>, limit: u64, what: &str) -> Result<()> {
    if size.try_into().map_err(|_| damaged("a size is negative"))? > limit {
        return Err(Error::data(format!("the Parquet file passes the limit of {limit} {what}")));
    }
    Ok(())
}

impl ParquetFile {
    pub fn open(handle: &Handle) -> Result<Self> {
        let mut file = handle.open().map_err(damaged)?;
        let mut tail = [[0; 4]; 2];
        let length = 8 + file.seek(SeekFrom::End(-8)).map_err(damaged)?;
        file.read_exact(tail.as_flattened_mut()).map_err(damaged)?;
        if tail[1] != *b"PAR1" {
            return Err(damaged("its footer is missing"));
        }
        within(u32::from_le_bytes(tail[0]), MAX_PARQUET_FOOTER_BYTES, "bytes in its footer")?;
        let reader = guarded(|| SerializedFileReader::new(handle.clone()).map_err(damaged))?;
        let opened = Self { reader, file: handle.clone(), implied: Vec::new() };
        guarded(|| opened.check(length))?;
        Ok(opened)
    }

    fn check(&self, file_length: u64) -> Result<()> {
        let width = self.schema().num_columns();
        within(width, MAX_PARQUET_COLUMNS as u64, "columns")?;
        if width == 0 {
            return Err(Error::data("the Parquet file has no columns"));
        }
        let mut rows = 0_i64;
        for group in self.reader.metadata().row_groups() {
            within(group.num_rows(), MAX_PARQUET_ROWS, "rows")?;
            rows += group.num_rows();
            within(rows, MAX_PARQUET_ROWS, "rows")?;
            for column in group.columns() {
                let what = "bytes in one column of a row group";
                within(column.uncompressed_size(), MAX_PARQUET_CHUNK_BYTES, what)?;
                let start = column.dictionary_page_offset().unwrap_or(column.data_page_offset());
                let size = column.compressed_size();
                if start < 0 || size < 0 || start as u64 + size as u64 > file_length {
                    return Err(damaged("a column lies outside the file"));
                }
                if matches!(column.compression(), Compression::BROTLI(_) | Compression::LZO) {
                    return Err(Error::data(
                        "the Parquet file is packed with Brotli or LZO; save it with snappy, zstd, \
                         gzip or lz4",
                    ));
                }
            }
        }
        if rows != self.reader.metadata().file_metadata().num_rows() {
            return Err(damaged("its row groups do not add up to its rows"));
        }
        Ok(())
    }

    pub fn schema(&self) -> &SchemaDescriptor {
        self.reader.metadata().file_metadata().schema_descr()
    }

    /// A name for each column. A field of a struct is a column, named `struct.field`.
    pub fn names(&self) -> Vec<String> {
        let name = |column: &ColumnDescriptor| {
            let (top, nested) = column.path().parts().split_first()?;
            let is_wrapper = |part: &str| ["list", "element", "item", "key_value"].contains(&part);
            let nested = nested.iter().filter(|it| column.max_rep_level() == 0 || !is_wrapper(it));
            Some(nested.fold(top.clone(), |name, part| format!("{name}.{part}")))
        };
        let stored = self.schema().columns().iter().map(|column| name(column).unwrap_or_default());
        stored.chain(self.implied.iter().map(|column| column.0.clone())).collect()
    }

    /// What its writer noted under this key.
    pub fn note(&self, key: &str) -> Option<&str> {
        let notes = self.reader.metadata().file_metadata().key_value_metadata()?;
        notes.iter().find(|note| note.key == key)?.value.as_deref()
    }

    /// Adds the columns that pandas and the folders keep outside the rows. Row numbers are one only
    /// if the table's `first` file has such a column.
    pub fn add_implied(&mut self, partitions: &[(String, String)], first: Option<&[String]>) {
        let stored = self.names();
        let is_wanted = |name: &String, index: &Implied| match first {
            Some(names) => names.contains(name),
            None => {
                name != super::implied::UNNAMED_INDEX
                    || *index != Implied::Range { start: 0, step: 1 }
            }
        };
        // A note that was copied to a file with other rows describes nothing.
        let rows = self.reader.metadata().file_metadata().num_rows();
        let index = self
            .note("pandas")
            .and_then(range_index)
            .filter(|it| it.2 == rows && is_wanted(&it.0, &it.1));
        let index = index.map(|it| (it.0, it.1));
        let constants =
            partitions.iter().map(|(key, value)| (key.clone(), Implied::Partition(value.clone())));
        self.implied =
            index.into_iter().chain(constants).filter(|it| !stored.contains(&it.0)).collect();
    }

    /// Whether a column is stored as text, whatever that looks like.
    pub fn is_text(&self, column: usize) -> bool {
        match column.checked_sub(self.schema().num_columns()) {
            Some(implied) => matches!(self.implied[implied].1, Implied::Partition(_)),
            None => self.schema().column(column).physical_type() == Physical::BYTE_ARRAY,
        }
    }

    /// Whether a column has one double, or a null, in each row.
    pub fn holds_doubles(&self, column: usize) -> bool {
        let stored = self.schema().columns().get(column);
        stored.is_some_and(|it| it.physical_type() == Physical::DOUBLE && it.max_rep_level() == 0)
    }

    /// Such a column in one row group, with NaN for a null.
    pub fn doubles(&self, group: usize, column: usize) -> Result<Vec<f64>> {
        let has_value = self.schema().column(column).max_def_level();
        let fault = |cause: &str| Err(ParquetError::General(cause.into()));
        let decode = || {
            let group = self.reader.get_row_group(group)?;
            let ColumnReader::DoubleColumnReader(mut reader) = group.get_column_reader(column)?
            else {
                return fault("a column changed its type");
            };
            let rows = group.metadata().num_rows() as usize;
            let (mut all, mut levels, mut values) = (Vec::new(), Vec::new(), Vec::new());
            while all.len() < rows {
                let wanted = (rows - all.len()).min(1 << 13);
                levels.clear();
                if reader.read_records(wanted, Some(&mut levels), None, &mut values)?.0 != wanted {
                    return fault("a column has too few values");
                }
                if all.try_reserve(wanted).is_err() {
                    return fault("a row group does not fit in memory");
                }
                if values.len() == wanted {
                    all.append(&mut values);
                } else {
                    let mut values = values.drain(..);
                    let cell = |&level| if level == has_value { values.next() } else { None };
                    all.extend(levels.iter().map(cell).map(|it| it.unwrap_or(f64::NAN)));
                }
            }
            Ok(all)
        };
        guarded(|| decode().map_err(damaged))
    }

    /// The row groups, in runs that are enough to keep the threads busy. A small file starts none.
    pub fn batches_of_groups(&self) -> Vec<Vec<usize>> {
        let groups: Vec<usize> = (0..self.reader.num_row_groups()).collect();
        let is_small = self.reader.metadata().file_metadata().num_rows() < 1 << 16;
        let size = if is_small { 1 } else { 2 * rayon::current_num_threads().min(16) };
        groups.chunks(size).map(<[usize]>::to_vec).collect()
    }

    /// The rows, with no header. Any columns other than `only` are empty.
    pub fn text<'a>(&'a self, open: Arc<File>, only: Option<&'a [usize]>) -> impl Read + 'a {
        let (columns, made) = (Vec::new(), Cursor::default());
        Text {
            file: self,
            _open: open,
            only,
            next_row: 0,
            next_group: 0,
            rows_left: 0,
            columns,
            made,
        }
    }
}

struct Text<'a> {
    file: &'a ParquetFile,
    /// Keeps the file open between its pages.
    _open: Arc<File>,
    only: Option<&'a [usize]>,
    next_row: usize,
    next_group: usize,
    /// The rows of the open group that are yet to be made.
    rows_left: i64,
    columns: Vec<Option<Box<dyn Cells>>>,
    made: Cursor<Vec<u8>>,
}

impl Text<'_> {
    fn open_group(&mut self) -> parquet::errors::Result<()> {
        let group = self.file.reader.get_row_group(self.next_group)?;
        (self.next_group, self.rows_left) = (self.next_group + 1, group.metadata().num_rows());
        self.columns.clear();
        for (index, column) in self.file.schema().columns().iter().enumerate() {
            let is_wanted = self.only.is_none_or(|only| only.contains(&index));
            let reader = is_wanted.then(|| group.get_column_reader(index)).transpose()?;
            self.columns.push(reader.map(|reader| cells_of(reader, column)));
        }
        Ok(())
    }

    fn make_rows(&mut self) -> io::Result<()> {
        let (mut text, mut cell) = (std::mem::take(&mut self.made).into_inner(), Vec::new());
        text.clear();
        while text.len() < 1 << 16 {
            if self.rows_left == 0 {
                if self.next_group == self.file.reader.num_row_groups() {
                    break;
                }
                self.open_group()?;
                continue;
            }
            let start = text.len();
            for column in &mut self.columns {
                if let Some(column) = column {
                    cell.clear();
                    column.push_next(&mut cell)?;
                    let cell = String::from_utf8_lossy(&cell);
                    push_cell(&mut text, &keep_as_text(&cell), b',');
                }
                text.push(b',');
                if text.len() - start > MAX_LINE_BYTES {
                    let limit = MAX_LINE_BYTES >> 20;
                    return Err(io::Error::other(format!("a row passes the limit of {limit} MiB")));
                }
            }
            for (_, column) in &self.file.implied {
                push_cell(&mut text, &keep_as_text(&column.text(self.next_row)), b',');
                text.push(b',');
            }
            self.next_row += 1;
            text.pop();
            text.push(b'\n');
            self.rows_left -= 1;
        }
        self.made = Cursor::new(text);
        Ok(())
    }
}

impl Read for Text<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.made.position() == self.made.get_ref().len() as u64 {
            catch_unwind(AssertUnwindSafe(|| self.make_rows()))
                .unwrap_or_else(|_| Err(io::Error::other("it is malformed")))?;
        }
        self.made.read(out)
    }
}
