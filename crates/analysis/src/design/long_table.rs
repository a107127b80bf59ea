//! The columns of a table with a row for each observation, as the numbers of a linear model.

use manytests_procedures::limits::MODEL_COLUMNS;

use super::{Frame, Variable};
use crate::wording::{option, quoted};
use crate::{Error, Result};

/// One column of a model. NaN is missing.
pub(crate) struct Term {
    pub name: String,
    pub values: Vec<f64>,
}

/// Names the column, and leaves the row for the front end to name.
pub(crate) fn blame(row: usize, column: &Variable, fault: &str) -> Error {
    Error::data(format!("column {}: {fault}", quoted(column.name()))).at_row(row)
}

/// The rows that take part, which keep their places in the table.
pub(crate) struct Kept<'a> {
    pub table: &'a Frame,
    pub rows: Vec<usize>,
}

/// A column's labels in an order that no front end and no sorting of the rows can change.
pub(crate) struct Levels {
    /// By row. `u32::MAX` is missing.
    pub codes: Vec<u32>,
    pub names: Vec<String>,
}

impl Kept<'_> {
    pub fn numbers(&self, column: &Variable) -> Result<Term> {
        let mut values = vec![f64::NAN; self.table.rows()];
        for &row in &self.rows {
            values[row] = match column.number(row) {
                Ok(value) if value.abs() > 1e300 => {
                    return Err(blame(row, column, "the value is infinite or too large"));
                }
                Ok(value) => value,
                Err(_) => return Err(self.first_word(column, row)),
            };
        }
        Ok(Term { name: column.name().to_owned(), values })
    }

    /// One word makes all of a package's column into labels, so the word is the one to show.
    fn first_word(&self, column: &Variable, first_fault: usize) -> Error {
        let is_word = |&&row: &&usize| {
            column.number(row).is_err() && column.text(row).parse::<f64>().is_err()
        };
        let row = *self.rows.iter().find(is_word).unwrap_or(&first_fault);
        blame(row, column, &column.number(row).err().unwrap_or_default())
    }

    /// The codes in use, in the front end's order, and by row whether its label is missing.
    fn labels(&self, column: &Variable) -> (Vec<u32>, Vec<bool>) {
        let (labels, mut gaps) = (column.labels(), column.gaps());
        if column.is_numeric() {
            gaps.iter_mut()
                .enumerate()
                .for_each(|(row, gap)| *gap |= column.number(row).is_ok_and(f64::is_nan));
        }
        let mut is_used = vec![false; labels.names.len()];
        self.rows
            .iter()
            .filter(|&&row| !gaps[row])
            .for_each(|&row| is_used[labels.codes[row] as usize] = true);
        ((0..is_used.len() as u32).filter(|&code| is_used[code as usize]).collect(), gaps)
    }

    pub fn levels(&self, column: &Variable) -> Levels {
        let ((used, gaps), labels) = (self.labels(column), column.labels());
        let keyed = |code: u32| {
            (
                column.level_name(code).parse().unwrap_or(f64::INFINITY),
                column.level_name(code),
                code,
            )
        };
        let mut used: Vec<(f64, &str, u32)> = used.into_iter().map(keyed).collect();
        used.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(b.1)));
        let mut places = vec![u32::MAX; labels.names.len()];
        (0..).zip(&used).for_each(|(place, level)| places[level.2 as usize] = place);
        let code =
            |(&code, is_gap): (&u32, bool)| if is_gap { u32::MAX } else { places[code as usize] };
        Levels {
            codes: labels.codes.iter().zip(gaps).map(code).collect(),
            names: used.iter().map(|it| it.1.to_owned()).collect(),
        }
    }

    /// Its columns in the model, and how it was taken.
    pub fn covariate(&self, column: &Variable) -> Result<(Vec<Term>, String)> {
        if column.is_numeric() {
            return Ok((vec![self.numbers(column)?], "a number".to_owned()));
        }
        let terms = self.indicators(column, None)?.1;
        let kind = format!("{} levels", terms.len() + 1);
        Ok((terms, kind))
    }

    /// A column for each level but the reference, whose name comes first.
    pub fn indicators<'a>(
        &self,
        column: &'a Variable,
        reference: Option<u32>,
    ) -> Result<(&'a str, Vec<Term>)> {
        let ((mut levels, gaps), name) = (self.labels(column), quoted(column.name()));
        if levels.len() as u64 > MODEL_COLUMNS {
            return Err(Error::data(format!(
                "{name} has {} different labels, but a model may have {MODEL_COLUMNS} columns; {} absorbs any number",
                levels.len(),
                option("block")
            )));
        }
        let no_rows = || {
            Error::data(format!(
                "no row that is kept has {} of {name}",
                if reference.is_some() { "the reference level" } else { "a value" }
            ))
        };
        let first = levels.iter().position(|&level| reference.is_none_or(|it| it == level));
        let reference = levels.remove(first.ok_or_else(no_rows)?);
        let indicator = |level: u32| {
            let value = |(&code, &is_gap): (&u32, &bool)| {
                if is_gap { f64::NAN } else { f64::from(code == level) }
            };
            let values = column.labels().codes.iter().zip(&gaps).map(value).collect();
            Term { name: format!("{}={}", column.name(), column.level_name(level)), values }
        };
        Ok((column.level_name(reference), levels.into_iter().map(indicator).collect()))
    }
}
