//! The sheets of an xlsx workbook, each rewritten as CSV with a record for each of its rows.

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::{BufReader, BufWriter, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};

use super::workbook_parts::{Parts, damaged, inspect, too_large};
use crate::error::{Error, Result, excerpt, listing};
use crate::limits::{MAX_SHEET_CELLS, MAX_SHEET_COLUMNS, MAX_SHEET_ROWS, MAX_WORKBOOK_BYTES};
use crate::text::format::{format_float, keep_as_text, push_cell};
use crate::text::number::{self, Reading, UNCALCULATED};

pub(crate) struct Workbook<'a> {
    book: Xlsx<BufReader<&'a File>>,
    parts: Parts,
}

/// The parser indexes with numbers taken from the file.
fn guarded<T>(parse: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(parse)).unwrap_or_else(|_| Err(damaged("it is malformed")))
}

impl<'a> Workbook<'a> {
    pub fn open(file: &'a File) -> Result<Self> {
        let parts = inspect(file)?;
        guarded(|| Ok(Self { book: Xlsx::new(BufReader::new(file)).map_err(damaged)?, parts }))
    }

    pub fn sheet_names(&self) -> Vec<String> {
        self.book.sheet_names()
    }

    /// The name of the sheet that the user named or numbered.
    pub fn find_sheet(&self, wanted: &str) -> Result<String> {
        let names = self.sheet_names();
        let named = names.iter().find(|name| name.to_lowercase() == wanted.to_lowercase());
        let numbered = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        named.or_else(numbered).cloned().ok_or_else(|| {
            let (wanted, names) = (excerpt(wanted), listing(&names));
            Error::data(format!("there is no sheet {wanted}; the sheets are {names}"))
        })
    }

    /// The visible sheets that have data.
    pub fn filled_sheets(&mut self) -> Result<Vec<String>> {
        let mut filled = Vec::new();
        for sheet in self.book.sheets_metadata().to_vec() {
            if sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible {
                let mut is_filled = false;
                self.visit_cells(&sheet.name, &mut |_, _, _| {
                    is_filled = true;
                    Ok(false)
                })?;
                filled.extend(is_filled.then_some(sheet.name));
            }
        }
        Ok(filled)
    }

    /// The numbers of the rows that hold the totals of a sheet's tables.
    pub fn totals_rows(&mut self, sheet: &str) -> Result<Vec<u64>> {
        if self.parts.totals.is_empty() {
            return Ok(Vec::new());
        }
        guarded(|| {
            self.book.load_tables().map_err(damaged)?;
            let tables = self.book.table_names_in_sheet(sheet);
            let own = self.parts.totals.iter().filter(|(name, _)| tables.contains(&name));
            Ok(own.map(|&(_, row)| row).collect())
        })
    }

    /// Calls `visit` with the row, column and value of each filled cell, until it returns false.
    fn visit_cells(
        &mut self,
        sheet: &str,
        visit: &mut dyn FnMut(u32, u32, &DataRef) -> Result<bool>,
    ) -> Result<()> {
        guarded(|| {
            let mut cells = self.book.worksheet_cells_reader(sheet).map_err(damaged)?;
            while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
                // XlsxWriter stores 0 for a result that it does not know.
                let is_zero = matches!(cell.value, DataRef::Int(0) | DataRef::Float(0.0));
                let is_blank = cell.value == DataRef::Empty;
                let lacks_result = is_blank || (is_zero && self.parts.awaits_calculation);
                let value = match cell.formula {
                    Some(_) if lacks_result => DataRef::SharedString(UNCALCULATED),
                    None if is_blank => continue,
                    _ => cell.value,
                };
                if !visit(cell.pos.0, cell.pos.1, &value)? {
                    break;
                }
            }
            Ok(())
        })
    }

    /// The same for the cells' texts, with a label that is merged down several rows given for each.
    /// A merged measurement or p-value was made once, so it is not repeated.
    fn visit_unmerged(
        &mut self,
        sheet: &str,
        visit: &mut dyn FnMut(u32, u32, &str) -> Result<bool>,
    ) -> Result<()> {
        let merged = guarded(|| self.book.merge_cells_by_sheet_name(sheet).map_err(damaged))?;
        let last_rows: HashMap<_, _> =
            merged.iter().map(|it| (it.start, it.end.0)).filter(|it| it.1 > it.0.0).collect();
        // The next cell of each open merge, with its text and last row.
        let (mut pending, mut last_row, mut goes_on) =
            (BTreeMap::<(u32, u32), (String, u32)>::new(), 0, true);
        let mut repeat =
            |pending: &mut BTreeMap<_, (String, u32)>,
             until: (u32, u32),
             visit: &mut dyn FnMut(u32, u32, &str) -> Result<bool>| {
                while let Some(entry) =
                    pending.first_entry().filter(|it| goes_on && *it.key() <= until)
                {
                    let ((row, column), (text, end)) = entry.remove_entry();
                    goes_on = (row, column) == until || visit(row, column, &text)?;
                    pending.extend((row < end).then(|| ((row + 1, column), (text, end))));
                }
                Ok::<_, Error>(goes_on)
            };
        let mut is_whole = true;
        self.visit_cells(sheet, &mut |row, column, value| {
            let text = cell_text(value);
            is_whole = repeat(&mut pending, (row, column), visit)? && visit(row, column, &text)?;
            let is_label = || {
                text.parse::<u64>().is_ok() || !matches!(number::read(&text), Reading::Number(_))
            };
            if let Some(&end) = last_rows.get(&(row, column)).filter(|_| is_label()) {
                pending.insert((row + 1, column), (text, end));
            }
            last_row = row;
            Ok(is_whole)
        })?;
        if is_whole { repeat(&mut pending, (last_row, u32::MAX), visit).map(drop) } else { Ok(()) }
    }

    /// The number of columns in use. The range that a sheet declares is often wrong.
    fn measure(&mut self, sheet: &str, most_rows: u32) -> Result<u32> {
        let (mut width, mut previous, mut first_row) = (0, None, None);
        self.visit_cells(sheet, &mut |row, column, _| {
            if previous.replace((row, column)) >= Some((row, column)) {
                return Err(damaged("its cells are out of order"));
            }
            if row - *first_row.get_or_insert(row) >= most_rows {
                return Ok(false);
            }
            width = width.max(column.saturating_add(1));
            let height = u64::from(row) + 1;
            if row >= MAX_SHEET_ROWS
                || column >= MAX_SHEET_COLUMNS
                || height * u64::from(width) > MAX_SHEET_CELLS
            {
                return Err(Error::data(format!(
                    "the sheet reaches row {height} and column {width}, past the limit of \
                 {MAX_SHEET_ROWS} rows, {MAX_SHEET_COLUMNS} columns or {MAX_SHEET_CELLS} cells"
                )));
            }
            Ok(true)
        })?;
        Ok(width)
    }

    /// A sheet in a temporary file, up to `most_rows` from its first filled one.
    pub fn sheet_as_csv(&mut self, sheet: &str, most_rows: u32) -> Result<File> {
        let (width, mut first_row) = (self.measure(sheet, most_rows)?, None);
        let no_room =
            |error| Error::data(format!("cannot copy the sheet to a temporary file: {error}"));
        let mut out = BufWriter::new(tempfile::tempfile().map_err(no_room)?);
        let pad = |text: &mut Vec<u8>, cells: u32| text.resize(text.len() + cells as usize, b',');
        let (mut at_row, mut at_column, mut size) = (0, 0, 0);
        let mut text = Vec::new();
        self.visit_unmerged(sheet, &mut |row, column, value| {
            if row - *first_row.get_or_insert(row) >= most_rows {
                return Ok(false);
            }
            if row > at_row {
                pad(&mut text, width - 1 - at_column);
                text.resize(text.len() + (row - at_row) as usize, b'\n');
                (at_row, at_column) = (row, 0);
            }
            pad(&mut text, column - at_column);
            at_column = column;
            push_cell(&mut text, value, b',');
            // One shared string can fill any number of cells.
            size += text.len() as u64;
            if size > MAX_WORKBOOK_BYTES {
                return Err(too_large());
            }
            out.write_all(&text).map_err(no_room)?;
            text.clear();
            Ok(true)
        })?;
        pad(&mut text, width.saturating_sub(1 + at_column));
        out.write_all(&text).map_err(no_room)?;
        out.into_inner().map_err(|error| no_room(error.into_error()))
    }
}

fn cell_text(value: &DataRef) -> String {
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => format_float(*number),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            keep_as_text(text).into_owned()
        }
        DataRef::SharedString(text) => keep_as_text(text).into_owned(),
        DataRef::Bool(truth) => truth.to_string().to_uppercase(),
        DataRef::DateTime(date) => date_text(date),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

fn date_text(date: &ExcelDateTime) -> String {
    const DAYS_TO_YEAR_10000: f64 = 2_958_466.0;
    let days = date.as_f64();
    if !(0.0..DAYS_TO_YEAR_10000).contains(&days) {
        return format_float(days);
    }
    if date.is_duration() || days < 1.0 {
        let seconds = (days * 86_400.0).round() as u64;
        return format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    }
    let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
    match (hour, minute, second) {
        (0, 0, 0) => format!("{year}-{month:02}-{day:02}"),
        _ => format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}"),
    }
}
