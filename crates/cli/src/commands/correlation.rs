//! A correlation matrix from a file, matched to the p-values.

use std::collections::HashSet;
use std::path::Path;

use manytests_analysis::labels::align_correlation;
use manytests_procedures::correlated::CorrelationMatrix;
use manytests_procedures::limits::MATRIX_ORDER;

use super::output::warn;
use super::square::read_square;
use crate::error::{Error, Result};
use manytests_table::{PColumn, Table};

pub(super) struct MatrixFile {
    pub matrix: CorrelationMatrix,
    labels: Option<Vec<String>>,
}

impl MatrixFile {
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(path).map_err(|error| Error::data(format!("--correlation: {error}")))
    }

    fn parse(path: &Path) -> Result<Self> {
        let (labels, entries) = read_square(path, false)?;
        Ok(Self { matrix: CorrelationMatrix::new(entries.len().isqrt(), &entries)?, labels })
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
