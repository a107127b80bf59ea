//! From a file to the frame of a sample sheet.

use std::path::Path;

use manytests_analysis::design::{Frame, Matcher, Variable};
use manytests_table::{InputOptions, Table, listing, parse_number, sheet_names};

use crate::commands::labels::{require_room, trim_columns};
use crate::commands::output::say;
use crate::error::{Error, Result};

pub(super) fn read_rows(table: &Table) -> Result<Vec<Vec<String>>> {
    let mut rows: Vec<Vec<String>> = Vec::new();
    table.for_each_row::<Error>(|_, cells| {
        rows.push(cells.iter().map(|cell| cell.to_string()).collect());
        require_room(10 * rows.len() * cells.len())
    })?;
    if !table.has_header() {
        trim_columns(rows.iter_mut().collect());
    }
    Ok(rows)
}

pub(super) fn variable(name: &str, cells: &[String], decimal_comma: bool) -> Variable {
    let read = |cell: &str| parse_number(cell, decimal_comma).map_err(|error| error.to_string());
    Variable::from_text(name, cells, |cell| Ok(read(cell)?.unwrap_or(f64::NAN)))
}

fn frame(
    title: &str,
    headings: &[String],
    rows: &[Vec<String>],
    decimal_comma: bool,
) -> Result<Frame> {
    let column = |(at, heading): (usize, &String)| {
        variable(
            heading,
            &rows.iter().map(|row| row[at].clone()).collect::<Vec<_>>(),
            decimal_comma,
        )
    };
    let width = rows.first().map_or(headings.len(), Vec::len);
    Ok(Frame::new(title, headings.iter().take(width).enumerate().map(column).collect())?)
}

/// The sheet in a file. Of a workbook's several tabs, it is `tab`, or the one that names the data's `columns`.
pub(super) fn open(path: &Path, tab: Option<&str>, columns: &[String]) -> Result<Frame> {
    let read = |tab: Option<&str>| {
        let table = Table::open(
            path,
            &tab.into_iter().fold(InputOptions::default(), InputOptions::with_sheet),
        )?;
        frame("the --samples file", table.columns(), &read_rows(&table)?, table.decimal_comma())
    };
    let choose = || {
        let tabs = if tab.is_none() { sheet_names(path)? } else { Vec::new() };
        if tabs.len() < 2 {
            return read(tab);
        }
        let frames = tabs.iter().filter_map(|tab| Some((tab, read(Some(tab)).ok()?)));
        let mut naming = frames.filter(|(_, frame)| Matcher::new(frame).best(columns).0 > 1);
        match (naming.next(), naming.next()) {
            (Some((tab, frame)), None) => {
                say(format!("The samples are described in the sheet {}.", listing([tab])));
                Ok(frame)
            }
            _ => Err(Error::data(format!(
                "the workbook has several sheets: {}; choose one with --samples-sheet",
                listing(&tabs)
            ))),
        }
    };
    choose().map_err(|error| {
        Error::data(format!("--samples: {error}").replace("--sheet", "--samples-sheet"))
    })
}

/// A sheet whose first row may be a heading. It is none if one of its labels comes again below.
pub(super) fn unheaded(
    rows: &[Vec<String>],
    decimal_comma: bool,
    names: &[&[String]],
) -> Result<Frame> {
    const TITLE: &str = "the --groups file";
    let (first, rest) = (&rows[0], &rows[1..]);
    let numbered: Vec<String> = (1..=first.len()).map(|at| format!("column_{at}")).collect();
    let whole = frame(TITLE, &numbered, rows, decimal_comma)?;
    let matcher = Matcher::new(&whole);
    let key =
        names.iter().rev().map(|names| matcher.best(names)).max_by_key(|it| it.0).map(|it| it.1);
    let recurs = |at: usize| Some(at) != key && rest.iter().any(|row| row[at] == first[at]);
    if (0..first.len()).any(recurs) { Ok(whole) } else { frame(TITLE, first, rest, decimal_comma) }
}
