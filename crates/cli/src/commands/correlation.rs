//! Correlation matrices in files, with or without labels.

use std::collections::HashSet;
use std::path::Path;

use manytests_analysis::labels::align_correlation;
use manytests_procedures::correlated::CorrelationMatrix;
use manytests_procedures::limits::MATRIX_ORDER;

use super::labels::trim_columns;
use super::output::warn;
use crate::error::{Error, Result, excerpt};
use manytests_table::{InputOptions, PColumn, Table, parse_number};

pub(super) struct MatrixFile {
    pub matrix: CorrelationMatrix,
    labels: Option<Vec<String>>,
}

impl MatrixFile {
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(path).map_err(|error| Error::data(format!("--correlation: {error}")))
    }

    fn parse(path: &Path) -> Result<Self> {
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
                entries.push(number.ok_or_else(|| fault("the entry is missing".into()))?);
            }
        }
        let top = top.map(|top| top[skipped..].to_vec());
        let side: Option<Vec<String>> =
            (skipped == 1).then(|| rows.iter().map(|row| row.1[0].clone()).collect());
        // R rewrites column names such as "HLA-A" as "HLA.A", and "1" as "X1".
        let bare = |label: &String| {
            label
                .trim_start_matches('X')
                .replace(|character: char| !character.is_alphanumeric(), "")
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
        Ok(Self { matrix: CorrelationMatrix::new(order, &entries)?, labels: side.or(top) })
    }

    /// The matrix in the order of the table's rows.
    pub fn matched(
        &self,
        table: &Table,
        column: &PColumn,
        names: Option<&str>,
    ) -> Result<CorrelationMatrix> {
        let Some(labels) = &self.labels else {
            return if names.is_some() {
                Err(Error::data("--names needs a matrix with labels"))
            } else {
                Ok(self.matrix.clone())
            };
        };
        if column.values.len() as u64 > MATRIX_ORDER {
            return Err(Error::data(format!(
                "a correlation matrix serves at most {MATRIX_ORDER} rows"
            )));
        }
        let places: HashSet<&str> = labels.iter().map(String::as_str).collect();
        let candidates: Vec<usize> = match names {
            Some(names) => vec![table.find_column(names)?],
            None => {
                (0..table.columns().len().min(100)).filter(|&index| index != column.index).collect()
            }
        };
        let mut cells = vec![Vec::new(); candidates.len()];
        table.for_each_row::<Error>(|_, row| {
            cells.iter_mut().zip(&candidates).for_each(|(cells, &index)| {
                cells.push(row[index].chars().take(1000).collect::<String>())
            });
            Ok(())
        })?;
        let known = |names: &&Vec<String>| {
            names.iter().filter(|name| places.contains(name.as_str())).count()
        };
        let most = cells.iter().map(|names| known(&names)).max().unwrap_or(0);
        let mut best = cells.iter().filter(|names| known(names) == most);
        let Some(names) = best.next() else {
            warn("the p-values have no names, so they are taken in the order of the matrix");
            return Ok(self.matrix.clone());
        };
        if most > 0 && best.any(|other| other != names) {
            return Err(Error::data(
                "several columns match the matrix's labels; pick one with --names",
            ));
        }
        align_correlation(&self.matrix, labels, names, &column.values)
            .map_err(|error| Error::data(format!("{error}; --names picks the column of names")))
    }
}
