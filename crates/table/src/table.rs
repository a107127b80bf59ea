//! An open table, of one file or several.

use std::collections::HashSet;
use std::path::Path;

use crate::detect::column;
use crate::detect::layout::Layout;
use crate::error::{Error, Result, excerpt, listing, unreadable};
use crate::limits::MAX_FILES;
use crate::options::Delimiter;
use crate::options::InputOptions;
use crate::part::Part;
use crate::progress::{Hook, Pass, Progress};
use crate::source::folders::members;
use crate::text::number::{NumberError, UNCALCULATED};
use crate::text::rows::Rows;

/// What to tell a user when [`Table::starts_with_legacy_text`].
pub const LEGACY_TEXT_WARNING: &str = "some text is not UTF-8, and was read as Windows-1252";

/// An open table. Its rows stay in the file, and each pass reads them again.
pub struct Table {
    pub(crate) parts: Vec<Part>,
    /// The column of p-values that was read last, and whether it holds logarithms.
    pub(crate) p_column: Option<(usize, bool)>,
    pub(crate) is_read: bool,
    watcher: Option<Box<Hook>>,
    /// What the first typed output learnt of the columns, for the outputs of the other files.
    pub(crate) types: std::sync::OnceLock<crate::write::survey::Survey>,
    #[cfg(feature = "parquet")]
    pub(crate) parquet_schema:
        std::sync::OnceLock<(Result<crate::write::parquet_notes::Shared>, Result<bool>)>,
}

impl std::fmt::Debug for Table {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Table").field("columns", &self.columns()).finish_non_exhaustive()
    }
}

impl Table {
    /// Opens a file, or standard input for `-`, and detects its layout.
    ///
    /// # Errors
    /// If the input cannot be read, is empty, or is not a table.
    pub fn open(path: impl AsRef<Path>, options: &InputOptions) -> Result<Self> {
        Self::open_all(&[path], options)
    }

    /// Opens files that have the same columns as one table, with their rows in this order. A
    /// folder stands for its Parquet files or its `key=value` partitions, whose keys become columns.
    ///
    /// # Errors
    /// As [`Table::open`], or if a file is given twice or has other columns than the first.
    pub fn open_all(paths: &[impl AsRef<Path>], options: &InputOptions) -> Result<Self> {
        /// Past this many, files are opened only while they are read.
        const MOST_OPEN: usize = 16;
        let members = members(&paths.iter().map(AsRef::as_ref).collect::<Vec<_>>())?;
        if !(1..=MAX_FILES).contains(&members.len()) {
            return Err(Error::usage(format!("give from 1 to {MAX_FILES} files")));
        }
        let (mut parts, mut seen) = (Vec::<Part>::new(), HashSet::new());
        for member in &members {
            let (path, name) = (&member.path, member.path.display().to_string());
            if !seen.insert(path.canonicalize().unwrap_or_else(|_| path.to_owned())) {
                return Err(Error::usage(format!("{name} is given twice")));
            }
            let blame = |error: Error| if members.len() > 1 { error.in_file(&name) } else { error };
            let first = parts.first().map(|first| &first.layout.columns[..]);
            let part = Part::open(member, options, first).map_err(blame)?;
            if members.len() > MOST_OPEN {
                part.source.handle.release().map_err(|error| blame(unreadable(error)))?;
            }
            parts.first().map_or(Ok(()), |first| require_same_columns(first, &part))?;
            parts.push(part);
        }
        Ok(Self {
            parts,
            p_column: None,
            is_read: false,
            watcher: None,
            types: Default::default(),
            #[cfg(feature = "parquet")]
            parquet_schema: Default::default(),
        })
    }

    /// Has each later pass tell `watcher` of its progress, from the calling thread.
    #[must_use]
    pub fn with_progress(self, watcher: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { watcher: Some(Box::new(watcher)), ..self }
    }

    /// A name for each cell of a row: empty for R's row names, and `column_1`, `column_2`…
    /// where there is no header. A separator at the end of each line adds none.
    pub fn columns(&self) -> &[String] {
        let width = self.parts.iter().map(|part| part.layout.used_width).max().unwrap_or(0);
        &self.parts[0].layout.columns[..width]
    }

    /// The index of a column, given its name or its position from 1.
    ///
    /// # Errors
    /// If no column matches, or several do.
    pub fn find_column(&self, name_or_position: &str) -> Result<usize> {
        column::find(self.columns(), name_or_position).map_err(|error| {
            let sheets = self.parts[0].refuse_guessed_sheet().err();
            sheets.map(|sheets| Error::data(format!("{error}; {sheets}"))).unwrap_or(error)
        })
    }

    /// The columns that the format itself (GCT, Perseus) declares to be annotations, not data.
    pub fn annotation_columns(&self) -> &[usize] {
        &self.parts[0].layout.annotations
    }

    /// The lines above the header, such as titles and comments.
    pub fn preamble(&self) -> &str {
        &self.parts[0].layout.preamble
    }

    /// Whether the text that the layout was detected from is not UTF-8.
    pub fn starts_with_legacy_text(&self) -> bool {
        self.parts.iter().any(|part| part.layout.is_legacy_text)
    }

    /// Whether the input names its columns.
    pub fn has_header(&self) -> bool {
        self.parts[0].layout.has_header
    }

    /// Whether the header is one cell short, as R writes it above row names.
    pub fn has_row_names(&self) -> bool {
        self.parts[0].layout.has_row_names
    }

    /// Whether the first file is a Parquet file, which has no layout as text.
    pub fn is_parquet(&self) -> bool {
        self.parts[0].source.parquet().is_some()
    }

    /// The name of each file, below any folders of partitions.
    pub fn file_names(&self) -> impl Iterator<Item = &Path> {
        self.parts.iter().map(|part| part.short_path.as_path())
    }

    /// Whether a file is VCF, which stays VCF unless a format is asked for.
    pub fn is_vcf(&self, file: usize) -> bool {
        self.parts.get(file).is_some_and(|part| part.layout.vcf_info().is_some())
    }

    /// Whether tabs separate a file's cells.
    pub fn has_tabs(&self, file: usize) -> bool {
        self.parts.get(file).is_some_and(|part| part.layout.dialect().delimiter == Delimiter::TAB)
    }

    /// Whether the decimal mark is a comma, going by the first rows and any p-values read.
    pub fn decimal_comma(&self) -> bool {
        self.parts[0].layout.notation.decimal_comma
    }

    /// Reads a cell as a finite number, or `None` for a missing value.
    ///
    /// It takes thousands separators that are beyond doubt: `1,234,567`, `1.234,5` and `1 234`
    /// anywhere, and `1,234` if the first rows have a number such as `1,234,567` or `1,234.5`.
    ///
    /// # Errors
    /// If the text is a word, a bound, infinite or ambiguous.
    pub fn parse_number(&self, cell: &str) -> Result<Option<f64>, NumberError> {
        self.parts[0].layout.notation.parse(cell)
    }

    /// Calls `visit` with each row's line number and its cells, unquoted and trimmed. Every row
    /// has as many cells as there are columns. Comments, footnotes and the totals of a workbook's
    /// tables are passed over. `visit` must not start another pass.
    ///
    /// # Errors
    /// If a row is malformed or has a formula with no result, or `visit` fails.
    pub fn for_each_row<E: From<Error>>(
        &self,
        mut visit: impl FnMut(u64, &[&str]) -> Result<(), E>,
    ) -> Result<(), E> {
        let (pass, width) = (self.pass(false), self.columns().len());
        for (index, part) in self.parts.iter().enumerate() {
            if self.p_column.is_none() {
                part.refuse_guessed_sheet()?;
            }
            let visited = part.visit_rows(&pass.watcher(index), &mut |rows| {
                let line = rows.record.line();
                if part.totals.contains(&line) {
                    return Ok(());
                }
                let cells: Vec<_> = (0..width).map(|index| rows.text(index)).collect();
                let cells: Vec<&str> = cells.iter().map(AsRef::as_ref).collect();
                if self.p_column.is_none() && cells.contains(&UNCALCULATED) {
                    let fault = NumberError::new(UNCALCULATED, "").to_string();
                    return Err(rows.record.error(&fault).into());
                }
                visit(line, &cells).map_err(Stop::Visitor)
            });
            visited.map_err(|stop| match stop {
                Stop::Reader(error) => self.blame(part, error).into(),
                Stop::Visitor(error) => error,
            })?;
        }
        Ok(())
    }

    /// Where a row is, for a message: `line 7`, or `chr2.tsv, line 7` among several files.
    /// `row` is an index into the columns that were read. It takes a pass over part of one file.
    ///
    /// # Errors
    /// If there is no such row, or the file can no longer be read.
    pub fn place_of(&self, row: usize) -> Result<String> {
        let part = self.parts.iter().find(|part| part.rows.contains(&row));
        let part = part.ok_or_else(|| Error::data(format!("row {row} has not been read")))?;
        let place =
            part.at_rows(&[row], |at| part.layout.dialect().place(at.record.line()))?.concat();
        Ok(if self.parts.len() > 1 { format!("{}, {place}", part.name) } else { place })
    }

    /// The cells of a few `rows`, column by column. The rows are rising indices into the columns
    /// that were read. It takes a pass over the parts of the files that hold them.
    ///
    /// # Errors
    /// If there is no such row or column, or a file can no longer be read.
    pub fn cells_at(&self, rows: &[usize], columns: &[usize]) -> Result<Vec<Vec<String>>> {
        let (count, width) = (self.rows_read()?, self.columns().len());
        let are_rows = rows.is_sorted_by(|a, b| a < b) && rows.last() < Some(&count);
        if !are_rows || columns.iter().any(|&column| column >= width) {
            return Err(Error::data("the cells asked for are not in the table, or not in order"));
        }
        let mut all = vec![Vec::with_capacity(rows.len()); columns.len()];
        let cells =
            |at: &Rows| columns.iter().map(|&it| at.text(it).into_owned()).collect::<Vec<_>>();
        for part in self.parts.iter().filter(|_| !columns.is_empty()) {
            for row in part.at_rows(rows, cells)? {
                all.iter_mut().zip(row).for_each(|(column, cell)| column.push(cell));
            }
        }
        Ok(all)
    }

    /// The layout of the first file with rows, which show which column holds what.
    pub(crate) fn telling_layout(&self) -> &Layout {
        let telling = self.parts.iter().find(|part| !part.layout.first_rows.is_empty());
        &telling.unwrap_or(&self.parts[0]).layout
    }

    /// The number of rows that the last reading found.
    pub(crate) fn rows_read(&self) -> Result<usize> {
        let last = self.parts.last().filter(|_| self.is_read);
        last.map(|part| part.rows.end).ok_or_else(|| Error::data("the table has not been read"))
    }

    /// Names the file at fault, if there are several.
    pub(crate) fn blame(&self, part: &Part, error: Error) -> Error {
        if self.parts.len() > 1 { error.in_file(&part.name) } else { error }
    }

    pub(crate) fn pass(&self, is_writing: bool) -> Pass<'_> {
        let sizes = self.parts.iter().map(|part| part.source.length()).collect();
        Pass { hook: self.watcher.as_deref(), is_writing, sizes }
    }
}

enum Stop<E> {
    Reader(Error),
    Visitor(E),
}

impl<E> From<Error> for Stop<E> {
    fn from(error: Error) -> Self {
        Self::Reader(error)
    }
}

fn require_same_columns(first: &Part, other: &Part) -> Result<()> {
    let (ours, theirs) = (&first.layout.columns, &other.layout.columns);
    let difference = match ours.iter().zip(theirs).position(|(our, their)| our != their) {
        Some(at) => {
            format!("its column {} is {}, not {}", at + 1, excerpt(&theirs[at]), excerpt(&ours[at]))
        }
        None if theirs.len() > ours.len() => {
            format!("it also has {}", listing(&theirs[ours.len()..]))
        }
        None if theirs.len() < ours.len() => format!("it lacks {}", listing(&ours[theirs.len()..])),
        None => return Ok(()),
    };
    Err(Error::data(format!(
        "{} does not have the columns of {}: {difference}",
        other.name, first.name
    )))
}
