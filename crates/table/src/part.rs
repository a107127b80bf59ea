//! One file of a table, and the passes over its rows.

use std::borrow::Cow;
use std::io::{BufWriter, Write};
use std::path::PathBuf;

use crate::detect::layout::Layout;
use crate::error::{Error, Result, excerpt, listing};
use crate::options::{Delimiter, InputOptions};
use crate::source::chunks::{Buffers, Chunk, Cutter, Extent, map_in_order};
use crate::source::container::{Container, Input};
use crate::source::folders::Member;
use crate::source::handle::Handle;
use crate::source::stream::{Needed, Source, changed};
use crate::text::format::push_cell;
use crate::text::rows::Rows;

#[derive(Debug)]
pub(crate) struct Part {
    pub name: String,
    /// Its name, below any folders of partitions.
    pub short_path: PathBuf,
    pub source: Source,
    pub layout: Layout,
    /// The lines that hold the totals of a workbook's tables.
    pub totals: Vec<u64>,
    /// The sheet that was taken for its p-values, and all those that have data.
    pub guessed_sheet: Option<(String, Vec<String>)>,
    /// What the last reading found.
    pub chunks: Vec<ChunkSummary>,
    pub rows: std::ops::Range<usize>,
}

/// What lets a later pass work on a chunk by itself, and notice that it has changed.
#[derive(Debug, Clone)]
pub(crate) struct ChunkSummary {
    pub extent: Extent,
    pub rows: std::ops::Range<usize>,
    pub checksum: u32,
    /// Each line is UTF-8, ends in a line feed, and is one row of exactly the table's width.
    pub is_regular: bool,
}

/// A workbook's `totals` and `guessed_sheet`.
pub(crate) type Origin = (Vec<u64>, Option<(String, Vec<String>)>);

/// Told how many bytes of the file have been read.
pub(crate) type Watcher<'a> = &'a dyn Fn(u64);

impl Part {
    /// `first` has the columns of the table's first file, unless this is it.
    pub fn open(member: &Member, options: &InputOptions, first: Option<&[String]>) -> Result<Self> {
        let Input { name, file, path, container } = Input::open(&member.path)?;
        let (handle, (totals, guessed_sheet)) = match container {
            #[cfg(feature = "xlsx")]
            Container::Workbook => {
                let (copy, origin) = crate::detect::sheet::copy_out(&file, options)?;
                (Handle::new(copy, None), origin)
            }
            #[cfg(not(feature = "xlsx"))]
            Container::Workbook => {
                return Err(Error::data(format!(
                    "{name} is a workbook, which needs the feature xlsx"
                )));
            }
            _ if options.sheet.is_some() => {
                return Err(Error::usage(format!(
                    "--sheet is for workbooks, and {name} is not one"
                )));
            }
            _ => (Handle::new(file, path), Origin::default()),
        };
        let mut source = Source::new(handle, container)?;
        source.add_implied(&member.partitions, first);
        let (layout, short_path) = (Layout::detect(&source, options)?, member.short_path.clone());
        let part = Self {
            name,
            short_path,
            source,
            layout,
            totals,
            guessed_sheet,
            chunks: Vec::new(),
            rows: 0..0,
        };
        // Text that is named file by file keeps its layout.
        if member.is_found && container != Container::Parquet {
            part.with_columns(&member.partitions)
        } else {
            Ok(part)
        }
    }

    /// A copy as CSV, with a column for each of the `constants` that it lacks.
    fn with_columns(self, constants: &[(String, String)]) -> Result<Self> {
        let no_room = |error| Error::data(format!("cannot copy it to a temporary file: {error}"));
        let added: Vec<_> =
            constants.iter().filter(|it| !self.layout.columns.contains(&it.0)).collect();
        let (mut out, mut line) =
            (BufWriter::new(tempfile::tempfile().map_err(no_room)?), Vec::new());
        let mut write = |cells: &mut dyn Iterator<Item = Cow<'_, str>>| {
            line.clear();
            for cell in cells {
                push_cell(&mut line, &cell, b',');
                line.push(b',');
            }
            line.pop();
            line.push(b'\n');
            out.write_all(&line).map_err(no_room)
        };
        write(&mut self.layout.columns.iter().chain(added.iter().map(|it| &it.0)).map(Cow::from))?;
        self.visit_rows(&|_| (), &mut |rows| {
            write(
                &mut (0..self.layout.columns.len())
                    .map(|at| rows.text(at))
                    .chain(added.iter().map(|it| Cow::from(&it.1))),
            )
        })?;
        let copy = out.into_inner().map_err(|error| no_room(error.into_error()))?;
        let source = Source::new(Handle::new(copy, None), Container::Plain)?;
        let layout =
            Layout::detect(&source, &InputOptions::default().with_delimiter(Delimiter::COMMA))?;
        Ok(Self { source, layout, ..self })
    }

    /// Whether one of its folders is named for this column.
    pub fn is_partition(&self, column: usize) -> bool {
        let start = format!("{}=", self.layout.columns[column]);
        self.short_path
            .parent()
            .into_iter()
            .flatten()
            .any(|folder| folder.to_string_lossy().starts_with(&start))
    }

    /// The chunks below the header.
    pub fn cut<'a>(
        &'a self,
        needed: Needed<'a>,
        buffers: &'a Buffers,
        watcher: Watcher<'a>,
    ) -> Result<impl Iterator<Item = Result<Chunk>> + 'a> {
        let mut cutter = Cutter::new(&self.source, needed, buffers)?;
        cutter.skip_to(self.layout.body_offset, self.layout.body_line)?;
        let chunks = std::iter::from_fn(move || cutter.cut(self.layout.dialect()));
        Ok(chunks.inspect(move |_| watcher(self.source.position())))
    }

    pub fn rows_of<'a>(&'a self, text: &'a str, extent: &Extent) -> Rows<'a> {
        Rows::new(text, &self.layout.shape, extent.lines.start, extent.is_last)
    }

    /// Works in parallel on the chunks of the last reading that `is_wanted`, and gathers the
    /// results in order. A Parquet file is cut afresh, since that reading left columns out.
    pub fn revisit<T: Send>(
        &self,
        is_wanted: &dyn Fn(&ChunkSummary) -> bool,
        watcher: Watcher<'_>,
        work: &(dyn Fn(&Chunk, &ChunkSummary) -> Result<T> + Sync),
        gather: &mut dyn FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let buffers = Buffers::default();
        if self.source.parquet().is_some() {
            let work = |chunk: &Chunk| {
                let (extent, row) =
                    (chunk.extent.clone(), |line| self.rows.start + line as usize - 1);
                let rows = row(extent.lines.start)..row(extent.lines.end);
                if rows.end > self.rows.end {
                    return Err(changed());
                }
                work(chunk, &ChunkSummary { extent, rows, checksum: 0, is_regular: false })
            };
            let mut chunks = self.cut(Needed::All, &buffers, watcher)?;
            return map_in_order(&mut chunks, &buffers, &work, gather);
        }
        let wanted: Vec<_> = self.chunks.iter().filter(|summary| is_wanted(summary)).collect();
        let ranges: Vec<_> = wanted.iter().map(|summary| summary.extent.bytes.clone()).collect();
        let mut cutter = Cutter::new(&self.source, Needed::Bytes(&ranges), &buffers)?;
        let mut chunks = wanted.iter().scan(false, |has_failed, summary| {
            watcher(self.source.position());
            (!*has_failed)
                .then(|| cutter.reread(&summary.extent).inspect_err(|_| *has_failed = true))
        });
        let work = |chunk: &Chunk| {
            let at = ranges.partition_point(|range| range.start < chunk.extent.bytes.start);
            if wanted[at].checksum != chunk.checksum() {
                return Err(changed());
            }
            work(chunk, wanted[at])
        };
        map_in_order(&mut chunks, &buffers, &work, gather)?;
        self.source.check_unchanged()
    }

    /// What `read` makes of each of the rising `rows` that are in this file.
    pub fn at_rows<T: Send>(
        &self,
        rows: &[usize],
        read: impl Fn(&Rows) -> T + Sync,
    ) -> Result<Vec<T>> {
        let among = |range: &std::ops::Range<usize>| {
            &rows[rows.partition_point(|&row| row < range.start)
                ..rows.partition_point(|&row| row < range.end)]
        };
        let mut all = Vec::new();
        if among(&self.rows).is_empty() {
            return Ok(all);
        }
        let in_chunk = |chunk: &Chunk, summary: &ChunkSummary| {
            let (text, mut found) = (chunk.text()?, Vec::new());
            let (mut cursor, mut next) = (self.rows_of(&text, &chunk.extent), summary.rows.start);
            for &row in among(&summary.rows) {
                (next..=row).try_for_each(|_| cursor.advance_to_row().map(drop))?;
                found.push(read(&cursor));
                next = row + 1;
            }
            Ok(found)
        };
        self.revisit(
            &|summary| !among(&summary.rows).is_empty(),
            &|_| (),
            &in_chunk,
            &mut |found| {
                all.extend(found);
                Ok(())
            },
        )?;
        Ok(all)
    }

    /// Calls `visit` with the cursor at each row, in order, on this thread.
    pub fn visit_rows<E: From<Error>>(
        &self,
        watcher: Watcher<'_>,
        visit: &mut dyn FnMut(&Rows) -> Result<(), E>,
    ) -> Result<(), E> {
        let (shape, buffers) = (&self.layout.shape, Buffers::default());
        // Empty lines in a single column are rows only if a value follows them.
        let mut empty_lines = Vec::<std::ops::Range<u64>>::new();
        for chunk in self.cut(Needed::All, &buffers, watcher)? {
            let chunk = chunk?;
            let text = chunk.text()?;
            let mut rows = self.rows_of(&text, &chunk.extent);
            while rows.advance_to_row()? {
                if rows.is_only_a_gap() {
                    let line = rows.record.line();
                    match empty_lines.last_mut().filter(|run| run.end == line) {
                        Some(run) => run.end += 1,
                        None => empty_lines.push(line..line + 1),
                    }
                    continue;
                }
                for line in empty_lines.drain(..).flatten() {
                    let mut empty = Rows::new("\n", shape, line, false);
                    empty.advance()?;
                    visit(&empty)?;
                }
                visit(&rows)?;
            }
        }
        Ok(())
    }

    /// A sheet that was taken for its p-values may be the wrong one for anything else.
    pub fn refuse_guessed_sheet(&self) -> Result<()> {
        self.guessed_sheet.as_ref().map_or(Ok(()), |(_, filled)| Err(several_sheets(filled)))
    }

    pub fn sheet_warning(&self) -> Option<String> {
        let (sheet, _) = self.guessed_sheet.as_ref()?;
        Some(format!("sheet {} was used, as the only one with p-values", excerpt(sheet)))
    }
}

pub(crate) fn several_sheets(filled: &[String]) -> Error {
    let names = listing(filled);
    Error::data(format!("the workbook has several sheets: {names}; choose one with --sheet"))
}
