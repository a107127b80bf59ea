//! What one regression is made of.

use crate::{Error, Result, limits};

pub(super) type Named<'a> = (&'a str, &'a [f64]);

/// One outcome, and what it is regressed on. Each column has a value for every row of the table.
///
/// NaN is missing, and a row is left out of this regression if it lacks any of its values. There
/// is always an intercept. Names serve only in messages.
#[derive(Debug, Clone)]
pub struct Regression<'a> {
    pub(super) outcome: &'a [f64],
    pub(super) treatments: Vec<Named<'a>>,
    pub(super) covariates: Vec<Named<'a>>,
    pub(super) blocks: Option<&'a [u32]>,
    pub(super) clusters: Option<&'a [u32]>,
    pub(super) weights: Option<&'a [f64]>,
    rows: Option<&'a [usize]>,
}

impl<'a> Regression<'a> {
    /// With no terms yet.
    pub fn new(outcome: &'a [f64]) -> Self {
        let (treatments, covariates) = Default::default();
        Self {
            outcome,
            treatments,
            covariates,
            blocks: None,
            clusters: None,
            weights: None,
            rows: None,
        }
    }

    /// Adds a term whose coefficient is tested.
    #[must_use]
    pub fn with_treatment(mut self, name: &'a str, values: &'a [f64]) -> Self {
        self.treatments.push((name, values));
        self
    }

    /// Adds a control. It is omitted if the blocks and the controls before it determine it.
    #[must_use]
    pub fn with_covariate(mut self, name: &'a str, values: &'a [f64]) -> Self {
        self.covariates.push((name, values));
        self
    }

    /// Absorbs a fixed effect for each code. Each counts against the degrees of freedom.
    #[must_use]
    pub fn with_blocks(self, codes: &'a [u32]) -> Self {
        Self { blocks: Some(codes), ..self }
    }

    /// Lets the rows that share a code depend on each other.
    #[must_use]
    pub fn with_clusters(self, codes: &'a [u32]) -> Self {
        Self { clusters: Some(codes), ..self }
    }

    /// Fits by weighted least squares. A row of weight 0 is left out.
    #[must_use]
    pub fn with_weights(self, weights: &'a [f64]) -> Self {
        Self { weights: Some(weights), ..self }
    }

    /// Uses only these rows, as for a subgroup. They count from 0, and must rise.
    #[must_use]
    pub fn among(self, rows: &'a [usize]) -> Self {
        Self { rows: Some(rows), ..self }
    }

    /// The rows that have every value, once the columns are checked.
    pub(super) fn complete_rows(&self) -> Result<Vec<usize>> {
        let (length, terms) = (self.outcome.len(), self.treatments.iter().chain(&self.covariates));
        limits::at_most("the number of rows", length as u64, u64::from(u32::MAX))?;
        limits::at_most(
            "the number of terms",
            terms.clone().count() as u64,
            limits::MODEL_COLUMNS,
        )?;
        let own = [("the outcome", self.outcome)].into_iter();
        let columns: Vec<Named<'_>> =
            own.chain(terms.copied()).chain(self.weights.map(|it| ("the weights", it))).collect();
        let mut lengths = columns
            .iter()
            .map(|it| it.1.len())
            .chain(self.blocks.iter().chain(&self.clusters).map(|it| it.len()));
        if lengths.any(|other| other != length) {
            return Err(Error::InvalidData("the columns of a regression differ in length".into()));
        }
        let mut rows = self.rows.map_or_else(|| (0..length).collect(), <[usize]>::to_vec);
        if !rows.is_sorted_by(|a, b| a < b) || rows.last().is_some_and(|&last| last >= length) {
            return Err(Error::InvalidData(
                "the rows of a regression must rise, and be in the table".into(),
            ));
        }
        for (name, values) in columns {
            if let Some(row) = rows.iter().find(|&&row| values[row].abs() > 1e300) {
                return Err(Error::InvalidData(format!(
                    "in {name}, the value at index {row} is infinite or too large"
                )));
            }
            rows.retain(|&row| !values[row].is_nan());
        }
        if let Some(weights) = self.weights {
            if let Some(&index) = rows.iter().find(|&&row| weights[row] < 0.0) {
                return Err(Error::Value {
                    what: "weight",
                    index,
                    value: weights[index],
                    range: "0 or more",
                });
            }
            rows.retain(|&row| weights[row] > 0.0);
        }
        Ok(rows)
    }
}
