//! Numbers in tables that are not p-values.

use super::output::warn;
use crate::error::{Error, Result, excerpt};
use manytests_table::{LEGACY_TEXT_WARNING, Table};

/// The most numbers read from a data matrix or a one-way layout.
pub(super) const MOST_CELLS: usize = 100_000_000;

pub(super) fn number_at(
    table: &Table,
    line: u64,
    column: usize,
    cell: &str,
) -> Result<Option<f64>> {
    let place = || {
        if table.has_header() {
            excerpt(&table.columns()[column])
        } else {
            (column + 1).to_string()
        }
    };
    table
        .parse_number(cell)
        .map_err(|error| Error::data(format!("line {line}, column {}: {error}", place())))
}

pub(super) fn warn_of_legacy_text(table: &Table) {
    if table.starts_with_legacy_text() {
        warn(LEGACY_TEXT_WARNING);
    }
}

/// Drops the empty columns that a separator at the end of every line makes.
pub(super) fn trim_columns(mut rows: Vec<&mut Vec<String>>) {
    while !rows.is_empty()
        && rows.iter().all(|row| row.len() > 1 && row.last().is_some_and(String::is_empty))
    {
        rows.iter_mut().for_each(|row| row.truncate(row.len() - 1));
    }
}

pub(super) fn require_room(cells: usize) -> Result<()> {
    if cells > MOST_CELLS {
        return Err(Error::data(format!(
            "the data has more than {MOST_CELLS} numbers, which is the limit"
        )));
    }
    Ok(())
}
