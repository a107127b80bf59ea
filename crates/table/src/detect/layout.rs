//! Detects, once, how a table is laid out: its delimiter, header and decimal mark.

use std::borrow::Cow;

use super::delimiter::{choose_delimiter, refuse_split_decimals};
use super::framing::{Framing, perseus_annotations};
use super::header::Start;
use super::notation::notation;
use super::sample::{Kind, Row, Sample, read_head};
use crate::error::{Error, Result};
use crate::options::{Delimiter, InputOptions};
use crate::source::encoding::decode_lines;
use crate::source::stream::Source;
use crate::text::dialect::{Dialect, count_lines, next_line};
use crate::text::format::{keep_as_text, push_cell};
use crate::text::grouped::Notation;
use crate::text::rows::{Shape, ShortRows};

/// All that the row loops need to know.
#[derive(Debug)]
pub(crate) struct Layout {
    pub shape: Shape,
    /// A name for each cell of a row. Row names have an empty one.
    pub columns: Vec<String>,
    /// The number of columns, less those that only a separator at the end of each line makes.
    pub used_width: usize,
    /// The columns whose first rows look like measurements.
    pub measured_columns: Vec<usize>,
    /// The columns that the format declares to be something other than data.
    pub annotations: Vec<usize>,
    /// The cells of the first rows of data that have the table's width.
    pub first_rows: Vec<Vec<String>>,
    pub has_header: bool,
    pub has_row_names: bool,
    pub notation: Notation,
    pub crlf: bool,
    /// Some of the first lines are not UTF-8.
    pub is_legacy_text: bool,
    /// The lines above the table.
    pub preamble: String,
    /// The header as it is written.
    pub header: String,
    /// Where the rows start in the unpacked input.
    pub body_offset: u64,
    pub body_line: u64,
}

impl Layout {
    pub fn detect(source: &Source, options: &InputOptions) -> Result<Self> {
        let is_sheet = source.is_sheet();
        if is_sheet && options.delimiter.is_some() {
            let kind = if source.parquet().is_some() { "a Parquet file" } else { "a workbook" };
            return Err(Error::usage(format!(
                "--delimiter is for text files, and the input is {kind}"
            )));
        }
        let (head, is_whole) = read_head(source)?;
        let text = decode_lines(&head);
        if let Some(file) = source.parquet() {
            return Ok(Self::declared(file.names(), &text));
        }
        let framing = Framing::of(&text);
        let skipped = framing.skipped;
        let first_line = 1 + count_lines(head_of(&text, skipped));
        let split = |delimiter| {
            let dialect = Dialect { delimiter, is_sheet };
            find_table(Sample::split(&text[skipped..], first_line, dialect), &framing, options)
        };
        let known = options.delimiter.or(is_sheet.then_some(Delimiter::COMMA));
        let (sample, start) =
            known.or(framing.delimiter).map_or_else(|| choose_delimiter(split), split);

        let Some(first) = sample.rows.get(start.row) else {
            return Err(sample.error.unwrap_or_else(|| {
                let extent = if is_whole { "" } else { " near its start" };
                Error::data(format!("the input is empty: it has no header and no rows{extent}"))
            }));
        };
        let data = &sample.rows[start.row + usize::from(start.is_header)..];
        if start.has_row_names && sample.dialect.delimiter == Delimiter::COMMA {
            refuse_split_decimals(data)?;
        }
        let table_start = skipped + first.span.start;
        let header_end = if start.is_header { skipped + first.span.end } else { table_start };
        let rows_below = framing.gct.filter(|_| start.is_header).map_or(0, |it| it.annotation_rows);
        let body_start = past_lines(text.as_bytes(), header_end, rows_below as u64);
        // Decoding changes lengths but not lines, so the raw offset is found by counting lines.
        let lines_above = count_lines(head_of(&text, body_start));
        let body_offset = match body_start == text.len() {
            true => head.len(),
            false => past_lines(&head, 0, lines_above),
        };
        let columns = column_names(&sample, start);
        let width = columns.len();
        let short_rows = match (options.short_rows, start.is_header) {
            (true, _) => ShortRows::All,
            (false, true) => sample.short_rows(data, width),
            (false, false) => ShortRows::None,
        };
        let is_used = |at: usize| {
            (start.is_header && !columns[at].is_empty())
                || data.iter().any(|row| row.kinds.get(at).is_some_and(|&it| it != Kind::Blank))
        };
        let used_width = (0..width).rposition(is_used).map_or(width, |last| last + 1);
        let annotations = match framing.gct {
            Some(gct) => (0..used_width).take_while(|&at| at <= gct.annotation_columns).collect(),
            None => perseus_annotations(&text[header_end..]).unwrap_or_default(),
        };
        Ok(Self {
            shape: Shape { dialect: sample.dialect, width, short_rows, is_exact: false },
            columns,
            used_width,
            annotations: annotations.into_iter().filter(|&at| at < used_width).collect(),
            first_rows: full_rows(data, width),
            has_header: start.is_header,
            has_row_names: start.has_row_names,
            notation: notation(data, sample.dialect.delimiter),
            crlf: text[..skipped + first.span.end].ends_with("\r\n"),
            is_legacy_text: matches!(text, Cow::Owned(_)),
            preamble: text[..table_start].to_owned(),
            header: text[table_start..header_end].to_owned(),
            body_offset: body_offset as u64,
            body_line: match is_sheet {
                true => first.line + u64::from(start.is_header) + rows_below.min(1 << 20) as u64,
                false => 1 + lines_above,
            },
            measured_columns: sample.measured_columns,
        })
    }

    /// The layout of CSV rows that have no header, since their names are known.
    fn declared(columns: Vec<String>, text: &str) -> Self {
        let (dialect, width) =
            (Dialect { delimiter: Delimiter::COMMA, is_sheet: true }, columns.len());
        let mut header = Vec::new();
        for name in &columns {
            push_cell(&mut header, &keep_as_text(name), b',');
            header.push(b',');
        }
        let header = String::from_utf8_lossy(&header[..header.len() - 1]) + "\n";
        Self {
            shape: Shape { dialect, width, short_rows: ShortRows::None, is_exact: true },
            columns,
            used_width: width,
            measured_columns: Vec::new(),
            annotations: Vec::new(),
            first_rows: full_rows(&Sample::split(text, 1, dialect).rows, width),
            has_header: true,
            has_row_names: false,
            notation: Notation::default(),
            crlf: false,
            is_legacy_text: false,
            preamble: String::new(),
            header: header.into_owned(),
            body_offset: 0,
            body_line: 1,
        }
    }

    /// The column INFO, if this is a VCF file.
    pub fn vcf_info(&self) -> Option<usize> {
        (self.preamble.starts_with("##fileformat=VCF") && self.columns.get(7)? == "INFO")
            .then_some(7)
    }

    pub fn dialect(&self) -> Dialect {
        self.shape.dialect
    }

    /// A column's cells in the first rows.
    pub fn first_cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.first_rows.iter().map(move |row| row[column].as_str())
    }
}

fn find_table<'a>(
    mut sample: Sample<'a>,
    framing: &Framing,
    options: &InputOptions,
) -> (Sample<'a>, Start) {
    if options.no_header {
        let start = sample.find_start(true);
        return (sample, start);
    }
    if framing.header_follows && !sample.rows.is_empty() {
        let rows_below = framing.gct.map_or(0, |gct| gct.annotation_rows);
        sample.drop_rows(1..sample.rows.len().min(rows_below.saturating_add(1)));
        return (sample, Start { row: 0, is_header: true, names_p: false, has_row_names: false });
    }
    sample.widen_to_header(options.short_rows);
    let mut start = sample.find_start(false);
    if !start.names_p && sample.drop_details() {
        start = sample.find_start(false);
    }
    (sample, start)
}

fn head_of(text: &str, length: usize) -> &[u8] {
    &text.as_bytes()[..length]
}

fn past_lines(bytes: &[u8], from: usize, lines: u64) -> usize {
    (0..lines.min(bytes.len() as u64)).fold(from, |offset, _| next_line(bytes, offset))
}

fn full_rows(data: &[Row], width: usize) -> Vec<Vec<String>> {
    let cells = |row: &Row| row.cells[..width].iter().map(|cell| cell.trim().to_owned()).collect();
    data.iter().filter(|row| row.width() >= width).map(cells).collect()
}

fn column_names(sample: &Sample, start: Start) -> Vec<String> {
    if !start.is_header {
        return (1..=sample.width).map(|position| format!("column_{position}")).collect();
    }
    let header = &sample.rows[start.row];
    let width = header.width().min(sample.width).max(header.used_width());
    let mut names: Vec<&str> = header.cells[..width].iter().map(|name| name.trim()).collect();
    if let Some(first) = names[0].strip_prefix('#').filter(|rest| !rest.is_empty()) {
        names[0] = first.trim_start();
    }
    if start.has_row_names {
        names.insert(0, "");
    }
    let guard = if sample.dialect.is_sheet { "'" } else { "" };
    names.into_iter().map(|name| name.strip_prefix(guard).unwrap_or(name).to_owned()).collect()
}
