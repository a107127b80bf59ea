//! Chooses the sheet of a workbook.

use std::fs::File;
use std::path::Path;

use super::column::has_p_values;
use super::layout::Layout;
use crate::error::{Error, Result};
use crate::options::InputOptions;
use crate::part::{Origin, several_sheets};
use crate::source::container::{Container, Input};
use crate::source::handle::Handle;
use crate::source::stream::Source;
use crate::source::workbook::Workbook;

/// The sheet's rows as CSV.
pub(crate) fn copy_out(file: &File, options: &InputOptions) -> Result<(File, Origin)> {
    let (mut workbook, mut guessed_sheet) = (Workbook::open(file)?, None);
    let sheet = match &options.sheet {
        Some(wanted) => workbook.find_sheet(wanted)?,
        None => {
            let (sheet, filled) = choose_sheet(&mut workbook, options)?;
            guessed_sheet = (filled.len() > 1).then(|| (sheet.clone(), filled));
            sheet
        }
    };
    let totals = workbook.totals_rows(&sheet)?;
    Ok((workbook.sheet_as_csv(&sheet, u32::MAX)?, (totals, guessed_sheet)))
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

/// The only sheet that has data, or else p-values, and all those that have data.
fn choose_sheet(workbook: &mut Workbook, options: &InputOptions) -> Result<(String, Vec<String>)> {
    const FIRST_ROWS: u32 = 200;
    let filled = workbook.filled_sheets()?;
    let mut candidates = Vec::new();
    for sheet in &filled {
        let mut layout = || {
            let start = workbook.sheet_as_csv(sheet, FIRST_ROWS)?;
            Layout::detect(&Source::new(Handle::new(start, None), Container::Workbook)?, options)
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
