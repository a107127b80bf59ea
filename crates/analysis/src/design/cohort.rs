//! The samples that take part, with all that is known of each.

use super::frame::Frame;
use super::variable::Variable;
use crate::wording::quoted;
use crate::{Error, Result};

/// Every part has a row for each sample, so that one operation leaves a sample out of them all.
#[derive(Debug, Clone)]
pub(crate) struct Cohort {
    pub names: Vec<String>,
    /// Each sample's column in the data.
    pub columns: Vec<usize>,
    pub sheet: Frame,
    /// The design's variables, each with the option that named it.
    pub(super) terms: Vec<(&'static str, Variable)>,
}

impl Cohort {
    /// The variables that an option named.
    pub fn terms(&self, option: &str) -> impl Iterator<Item = &Variable> {
        self.terms.iter().filter(move |term| term.0 == option).map(|term| &term.1)
    }

    pub fn term(&self, option: &str) -> Option<&Variable> {
        self.terms.iter().find(|term| term.0 == option).map(|term| &term.1)
    }

    pub(super) fn take(&self, rows: &[usize]) -> Self {
        Self {
            names: rows.iter().map(|&row| self.names[row].clone()).collect(),
            columns: rows.iter().map(|&row| self.columns[row]).collect(),
            sheet: self.sheet.take(rows),
            terms: self.terms.iter().map(|(option, values)| (*option, values.take(rows))).collect(),
        }
    }

    pub(super) fn blame(&self, row: usize, variable: &Variable, fault: &str) -> Error {
        Error::data(format!(
            "sample {}, column {}: {fault}",
            quoted(&self.names[row]),
            quoted(variable.name())
        ))
    }

    /// A number for each sample. `what` names it, if one has none.
    pub fn numbers(&self, variable: &Variable, what: &str) -> Result<Vec<f64>> {
        let number = |row: usize| match variable.number(row) {
            Ok(number) if number.is_finite() => Ok(number),
            Ok(_) => Err(self.lacking(row, what)),
            Err(fault) => Err(self.blame(row, variable, &fault)),
        };
        (0..self.names.len()).map(number).collect()
    }

    /// A label's code for each sample.
    pub fn codes<'a>(&self, variable: &'a Variable, what: &str) -> Result<&'a [u32]> {
        let gap = variable.gaps().iter().position(|&is_gap| is_gap);
        gap.map_or(Ok(variable.labels().codes), |row| Err(self.lacking(row, what)))
    }

    fn lacking(&self, row: usize, what: &str) -> Error {
        let [levels, condition] = ["levels", "where"].map(crate::wording::option);
        let remedy = match what {
            "group" => {
                format!("name the groups to keep in {levels}, or leave it out with {condition}")
            }
            _ => format!("fill it in, or leave the sample out with {condition}"),
        };
        Error::data(format!("sample {} has no {what}; {remedy}", quoted(&self.names[row])))
    }

    /// The cohort's columns of `values`, whose rows are `width` long.
    pub fn columns_of<'a>(&self, values: &'a [f64], width: usize) -> std::borrow::Cow<'a, [f64]> {
        if self.columns.iter().copied().eq(0..width) {
            return values.into();
        }
        values
            .chunks(width)
            .flat_map(|row| self.columns.iter().map(|&column| row[column]))
            .collect()
    }
}
