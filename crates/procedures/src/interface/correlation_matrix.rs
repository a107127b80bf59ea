use std::sync::Arc;

/// A checked correlation matrix, with a row for each hypothesis. Clones share their entries.
#[derive(Debug, Clone, PartialEq)]
pub struct CorrelationMatrix {
    order: usize,
    entries: Arc<[f64]>,
}

impl CorrelationMatrix {
    /// For a matrix that is valid by construction.
    pub(crate) fn from_fn(order: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        Self {
            order,
            entries: (0..order * order).map(|at| entry(at / order, at % order)).collect(),
        }
    }

    /// The number of rows.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The entries, row by row.
    pub fn entries(&self) -> &[f64] {
        &self.entries
    }

    /// The one value off the diagonal, if there is only one.
    pub(crate) fn common(&self) -> Option<f64> {
        let rho = self.entries.get(1).copied().unwrap_or(0.0);
        let agrees =
            |(at, entry): (usize, &f64)| at % (self.order + 1) == 0 || (entry - rho).abs() < 1e-14;
        self.entries.iter().enumerate().all(agrees).then_some(rho)
    }
}

#[cfg(feature = "nalgebra")]
mod checked {
    use super::CorrelationMatrix;
    use crate::{Error, Result, limits};

    impl CorrelationMatrix {
        /// Checks `order` × `order` entries, given row by row. Needs the `nalgebra` feature.
        ///
        /// Rounding is allowed for: in symmetry and on the diagonal, up to 1e-6; and in positive
        /// semi-definiteness, as much as rounding to the decimals present (at least two) can cause.
        ///
        /// # Errors
        ///
        /// If the shape is wrong, the order is past [`limits::MATRIX_ORDER`], or the matrix is not a
        /// correlation matrix. The message names the entry or row at fault, counting from 1.
        pub fn new(order: usize, entries: &[f64]) -> Result<Self> {
            limits::at_most(
                "the order of the correlation matrix",
                order as u64,
                limits::MATRIX_ORDER,
            )?;
            let invalid =
                |fault: String| Err(Error::InvalidData(format!("the correlation matrix {fault}")));
            if entries.len() != order * order {
                return invalid(format!(
                    "has {} entries, but needs {order} rows of {order}",
                    entries.len()
                ));
            }
            let entry = |row: usize, column: usize| entries[row * order + column];
            for (row, column) in (0..entries.len()).map(|at| (at / order, at % order)) {
                let (value, mirror) = (entry(row, column), entry(column, row));
                let fault = if !(value.abs() <= 1.0 + 1e-6) {
                    "which is outside [-1, 1]".to_owned()
                } else if row == column && value < 1.0 - 1e-6 {
                    "but the diagonal must be 1".to_owned()
                } else if (value - mirror).abs() > 1.000001e-6 && mirror.abs() <= 1.0 + 1e-6 {
                    format!(
                        "but {mirror:?} in row {}, column {}: it must be symmetric",
                        column + 1,
                        row + 1
                    )
                } else {
                    continue;
                };
                return invalid(format!(
                    "has {value:?} in row {}, column {}, {fault}",
                    row + 1,
                    column + 1
                ));
            }
            let matrix = Self::from_fn(order, |row, column| {
                if row == column {
                    1.0
                } else {
                    entry(row, column).midpoint(entry(column, row)).clamp(-1.0, 1.0)
                }
            });
            match matrix.first_impossible_row() {
                Some(row) => invalid(format!(
                    "is not positive semi-definite: no statistics can have the correlations in row {row} \
                     together with those in the rows above it"
                )),
                None => Ok(matrix),
            }
        }

        pub(crate) fn first_impossible_row(&self) -> Option<usize> {
            let is_multiple = |unit: f64| {
                self.entries.iter().all(|x| (x / unit - (x / unit).round()).abs() < 1e-4)
            };
            let unit = (2..7)
                .map(|places| 10_f64.powi(-places))
                .find(|&unit| is_multiple(unit))
                .unwrap_or(1e-6);
            let is_possible = |rows: usize| {
                let slack = unit * (rows as f64).sqrt();
                let entry = |row: usize, column| {
                    self.entries[row * self.order + column] + slack * f64::from(row == column)
                };
                nalgebra::DMatrix::from_fn(rows, rows, entry).cholesky().is_some()
            };
            if self.order == 0 || is_possible(self.order) {
                return None;
            }
            let rows: Vec<usize> = (1..=self.order).collect();
            Some(rows.partition_point(|&rows| is_possible(rows)) + 1)
        }
    }
}
