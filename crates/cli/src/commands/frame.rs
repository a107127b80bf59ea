//! Some columns of a long table, as the analysis's frame.

use manytests_analysis::design::{Frame, Variable};
use manytests_table::{ColumnValues, Request, Table};

use super::labels::require_room;
use super::output::warn;
use super::source::lend;
use crate::error::Result;

/// Each column comes with whether to keep its text, even if it reads as numbers.
pub(super) fn read_frame(table: &mut Table, columns: &[(usize, bool)]) -> Result<Frame> {
    let add = |request: Request, &(at, is_text): &(usize, bool)| {
        if is_text { request.labels(at) } else { request.numbers_or_labels(at) }
    };
    let data = table.read(&columns.iter().fold(Request::new(), add))?;
    require_room(data.rows * columns.len())?;
    data.warnings.iter().for_each(warn);
    let read = |cell: &str| {
        Ok(table.parse_number(cell).map_err(|error| error.to_string())?.unwrap_or(f64::NAN))
    };
    let variable = |(values, &(at, _)): (ColumnValues, &(usize, bool))| {
        let name = &table.columns()[at];
        Ok(match values {
            ColumnValues::Numbers(numbers) => Variable::from_numbers(name, &numbers),
            ColumnValues::Labels(labels) => Variable::from_coded_text(name, lend(&labels)?, read),
        })
    };
    Ok(Frame::new(
        "the table",
        data.sides.into_iter().zip(columns).map(variable).collect::<Result<_>>()?,
    )?)
}
