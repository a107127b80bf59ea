//! One file of a table, and the passes over its rows.

use std::path::Path;

use crate::detect::column::has_p_values;
use crate::detect::layout::Layout;
use crate::error::{Error, Result, excerpt, listing};
use crate::options::InputOptions;
use crate::source::chunks::{Buffers, Chunk, Cutter, Extent, map_in_order};
use crate::source::container::{Container, Input};
use crate::source::stream::{Needed, Source, changed};
use crate::source::workbook::Workbook;
use crate::text::rows::Rows;

#[derive(Debug)]
pub(crate) struct Part {
    pub name: String,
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

/// Told how many bytes of the file have been read.
pub(crate) type Watcher<'a> = &'a dyn Fn(u64);

impl Part {
    pub fn open(path: &Path, options: &InputOptions) -> Result<Self> {
        let Input { name, mut file, container } = Input::open(path)?;
        let (mut totals, mut guessed_sheet) = (Vec::new(), None);
        if container == Container::Workbook {
            let mut workbook = Workbook::open(&file)?;
            let sheet = match &options.sheet {
                Some(wanted) => workbook.find_sheet(wanted)?,
                None => {
                    let (sheet, filled) = choose_sheet(&mut workbook, options)?;
                    guessed_sheet = (filled.len() > 1).then(|| (sheet.clone(), filled));
                    sheet
                }
            };
            totals = workbook.totals_rows(&sheet)?;
            let copy = workbook.sheet_as_csv(&sheet, u32::MAX)?;
            drop(workbook);
            file = copy;
        } else if options.sheet.is_some() {
            return Err(Error::usage(format!("--sheet is for workbooks, and {name} is not one")));
        }
        let source = Source::new(file, container)?;
        let layout = Layout::detect(&source, options)?;
        Ok(Self { name, source, layout, totals, guessed_sheet, chunks: Vec::new(), rows: 0..0 })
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

/// The visible sheets of a workbook that have data, and none for any other input.
///
/// # Errors
/// If the file cannot be read.
pub fn sheet_names(path: impl AsRef<Path>) -> Result<Vec<String>> {
    // A pipe can be read only once.
    let input = path.as_ref().is_file().then(|| Input::open(path.as_ref())).transpose()?;
    match input.filter(|it| it.container == Container::Workbook) {
        Some(input) => Workbook::open(&input.file)?.filled_sheets(),
        None => Ok(Vec::new()),
    }
}

fn several_sheets(filled: &[String]) -> Error {
    let names = listing(filled);
    Error::data(format!("the workbook has several sheets: {names}; choose one with --sheet"))
}

/// The only sheet that has data, or else p-values, and all those that have data.
fn choose_sheet(workbook: &mut Workbook, options: &InputOptions) -> Result<(String, Vec<String>)> {
    const FIRST_ROWS: u32 = 200;
    let filled = workbook.filled_sheets()?;
    let mut candidates = Vec::new();
    for sheet in &filled {
        let mut layout = || {
            let start = workbook.sheet_as_csv(sheet, FIRST_ROWS)?;
            Layout::detect(&Source::new(start, Container::Workbook)?, options)
        };
        // A sheet that cannot be read might have p-values, and one of notes may mention them.
        let has_numbers = |layout: &Layout| {
            layout
                .first_rows
                .iter()
                .flatten()
                .any(|cell| cell.starts_with(|first: char| !first.is_alphabetic()))
        };
        if filled.len() == 1 || layout().map_or(true, |it| has_p_values(&it) && has_numbers(&it)) {
            candidates.push(sheet.clone());
        }
    }
    match (candidates.pop(), candidates.is_empty()) {
        (Some(only), true) => Ok((only, filled)),
        _ if filled.is_empty() => Err(Error::data("the workbook has no visible sheet with data")),
        _ => Err(several_sheets(&filled)),
    }
}
