//! A table as an Excel workbook of one sheet. Text is stored as text, and is never a formula.

use std::fs::File;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, XlsxError};

use super::types::{Cell, Sheet, Type};
use crate::error::{Error, Result};
use crate::limits::{MAX_SHEET_CELLS, MAX_SHEET_COLUMNS, MAX_SHEET_ROWS};
use crate::source::workbook;
use crate::text::format::format_float;

const SHEET_NAME: &str = "manytests";

/// Whether a workbook holds nothing but a sheet of results, so that replacing it loses nothing else.
pub(super) fn holds_only_results(path: &Path) -> bool {
    let is_ours =
        |file| workbook::Workbook::open(&file).is_ok_and(|book| book.sheet_names() == [SHEET_NAME]);
    File::open(path).is_ok_and(is_ours)
}

pub(super) struct XlsxSheet<'a> {
    workbook: Workbook,
    next_row: u32,
    out: &'a mut (dyn Write + Send),
}

fn failed(error: XlsxError) -> Error {
    match error {
        XlsxError::IoError(error) => error.into(),
        other => Error::data(format!("cannot write the workbook: {other}")),
    }
}

impl<'a> XlsxSheet<'a> {
    pub fn new(
        columns: &[(String, Type)],
        rows: usize,
        out: &'a mut (dyn Write + Send),
    ) -> Result<Self> {
        let (height, width) = (rows as u64 + 1, columns.len() as u64);
        if height > MAX_SHEET_ROWS.into()
            || width > MAX_SHEET_COLUMNS.into()
            || height * width > MAX_SHEET_CELLS
        {
            return Err(Error::data(format!(
                "{height} rows of {width} columns pass a sheet's limit of {MAX_SHEET_ROWS} rows, \
                 {MAX_SHEET_COLUMNS} columns or {MAX_SHEET_CELLS} cells; write CSV or Parquet"
            )));
        }
        let mut workbook = Workbook::new();
        // A fixed date, so that the same results give the same bytes.
        let date = ExcelDateTime::from_ymd(2000, 1, 1).map_err(failed)?;
        workbook.set_properties(&DocProperties::new().set_creation_datetime(&date));
        let sheet = workbook.add_worksheet_with_constant_memory().map_err(failed)?;
        sheet
            .set_name(SHEET_NAME)
            .and_then(|sheet| sheet.set_freeze_panes(1, 0))
            .map_err(failed)?;
        let bold = Format::new().set_bold();
        for (at, (name, _)) in (0..).zip(columns) {
            let width = name.chars().count().clamp(10, 40) as f64 + 2.0;
            sheet.set_column_width(at, width).map_err(failed)?;
            sheet.write_string_with_format(0, at, name, &bold).map_err(failed)?;
        }
        Ok(Self { workbook, next_row: 1, out })
    }
}

/// The writer panics if it cannot write to its temporary file.
fn guarded<T>(write: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(write)).unwrap_or_else(|panic| {
        let (folder, cause) =
            (std::env::temp_dir(), panic.downcast_ref::<String>().map_or("", String::as_str));
        Err(Error::data(format!(
            "cannot write the workbook's temporary file in {}; is it full? ({cause})",
            folder.display()
        )))
    })
}

impl XlsxSheet<'_> {
    fn write_row(&mut self, cells: &[Cell<'_>]) -> Result<()> {
        let (sheet, row) = (self.workbook.worksheet_from_index(0).map_err(failed)?, self.next_row);
        self.next_row += 1;
        for (at, &cell) in (0..).zip(cells) {
            let written = match cell {
                Cell::Missing => continue,
                Cell::Truth(truth) => sheet.write_boolean(row, at, truth),
                Cell::Integer(value) if value.unsigned_abs() < 10_u64.pow(15) => {
                    sheet.write_number(row, at, value as f64)
                }
                Cell::Integer(value) => sheet.write_string(row, at, value.to_string()),
                Cell::Number(value) if value.is_infinite() => {
                    sheet.write_string(row, at, format_float(value))
                }
                Cell::Number(value) | Cell::Tiny { stand_in: value, .. } => {
                    sheet.write_number(row, at, value)
                }
                Cell::Text(text) => sheet.write_string(row, at, text),
            };
            written.map_err(|error| match error {
                XlsxError::MaxStringLengthExceeded => Error::data(format!(
                    "row {}, column {} of the output passes a cell's limit of 32767 characters; write CSV or Parquet",
                    row + 1, at + 1
                )),
                other => failed(other),
            })?;
        }
        Ok(())
    }
}

impl Sheet for XlsxSheet<'_> {
    fn push_row(&mut self, cells: &[Cell<'_>]) -> Result<()> {
        guarded(|| self.write_row(cells))
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        // Packed, it is small, and a failed write is then an ordinary error.
        let bytes = guarded(|| self.workbook.save_to_buffer().map_err(failed))?;
        Ok(self.out.write_all(&bytes)?)
    }
}
