//! Square matrices in files, with or without labels.

use std::path::Path;

use manytests_procedures::limits::MATRIX_ORDER;
use manytests_table::{InputOptions, Table, parse_number};

use super::labels::trim_columns;
use crate::error::{Error, Result, excerpt};

/// The labels, if it has any, and the entries row by row. A missing entry is NaN if `allows_gaps`.
pub(super) fn read_square(
    path: &Path,
    allows_gaps: bool,
) -> Result<(Option<Vec<String>>, Vec<f64>)> {
    let table = Table::open(path, &InputOptions::default())?;
    let (width, most) = (table.columns().len(), MATRIX_ORDER as usize + 1);
    let mut rows: Vec<(u64, Vec<String>)> =
        table.has_header().then(|| (0, table.columns().to_vec())).into_iter().collect();
    table.for_each_row::<Error>(|line, cells| {
        if rows.len().max(width - 1) >= most {
            return Err(Error::data(format!(
                "the matrix has more than {MATRIX_ORDER} rows, which is the limit"
            )));
        }
        rows.push((line, cells.iter().map(|cell| cell.to_string()).collect()));
        Ok(())
    })?;
    trim_columns(rows.iter_mut().map(|row| &mut row.1).collect());
    let width = rows.first().map_or(width, |row| row.1.len());
    // Labels may be numbers, so the shape tells where they are.
    let is_corner_empty = rows.first().is_some_and(|row| row.1[0].is_empty());
    let has_top = table.has_header() || rows.len() == width + 1 || is_corner_empty;
    let top = has_top.then(|| rows.remove(0).1);
    let (order, skipped) = (rows.len(), usize::from(width == rows.len() + 1));
    if order + skipped != width || order == 0 {
        return Err(Error::data(format!(
            "the matrix must be square, but has {order} rows and {width} columns, counting any labels"
        )));
    }
    let mut entries = Vec::with_capacity(order * order);
    for (line, cells) in &rows {
        for (column, cell) in cells.iter().enumerate().skip(skipped) {
            let fault = |problem: String| {
                Error::data(format!("line {line}, column {}: {problem}", column + 1))
            };
            let number = parse_number(cell, table.decimal_comma())
                .map_err(|error| fault(error.to_string()))?;
            entries.push(
                number
                    .or(allows_gaps.then_some(f64::NAN))
                    .ok_or_else(|| fault("the entry is missing".into()))?,
            );
        }
    }
    let top = top.map(|top| top[skipped..].to_vec());
    let side: Option<Vec<String>> =
        (skipped == 1).then(|| rows.iter().map(|row| row.1[0].clone()).collect());
    // R rewrites column names such as "HLA-A" as "HLA.A", and "1" as "X1".
    let bare = |label: &String| {
        label.trim_start_matches('X').replace(|character: char| !character.is_alphanumeric(), "")
    };
    let differ = |(top, side): &(&String, &String)| {
        bare(top) != bare(side) && top.strip_prefix('V') != Some(side)
    };
    if let Some((top, side)) = top.iter().flatten().zip(side.iter().flatten()).find(differ) {
        return Err(Error::data(format!(
            "the row labelled {} is the column labelled {}: they must be in one order",
            excerpt(side),
            excerpt(top)
        )));
    }
    Ok((side.or(top), entries))
}
