//! Estimates, with standard errors that allow for clusters and unequal variances.

use super::footing::Footing;
use super::model::Regression;
use super::sums::{Sums, Units};
use crate::numerics::least_squares::{LeastSquares, dot};
use crate::{Error, Result, Sides, Statistic};

/// A remainder with less than this share of a length is rounding.
const NOTHING_LEFT: f64 = 1e-9;

/// Why a coefficient has no test.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Untested {
    /// The complete rows are no more than the coefficients.
    TooFewRows,
    /// The outcome takes one value.
    ConstantOutcome,
    /// The model leaves the outcome no residuals.
    ExactFit,
    /// The treatment is 0 in every row.
    NoneTreated,
    /// The standard error would be 0, as it is with one treated cluster and one other.
    NoStandardError,
}

/// A treatment's estimated effect.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Coefficient {
    /// The least-squares estimate.
    pub estimate: f64,
    /// With G clusters, N rows and K coefficients it is CR1, whose variance has the factor
    /// G/(G − 1) · (N − 1)/(N − K). Without clusters it is HC1. K counts the blocks.
    pub standard_error: f64,
    /// Their ratio.
    pub t: f64,
    /// Two-sided, from the t law on [`Fit::df`] degrees of freedom.
    pub p_value: f64,
    /// What it rests on.
    pub footing: Footing,
}

/// A fitted [`Regression`], with the sums that a [`Bootstrap`](super::Bootstrap) needs.
#[derive(Debug, Clone)]
pub struct Fit {
    /// The rows of the whole table.
    pub(super) table_rows: usize,
    pub(super) is_clustered: bool,
    /// The codes of its clusters, or else its rows, rising.
    pub(super) units: Vec<u32>,
    /// One for each coefficient that is tested.
    pub(super) sums: Vec<Sums>,
    rows: usize,
    df: usize,
    deviation: f64,
    omitted: Vec<usize>,
    coefficients: Vec<Result<Coefficient, Untested>>,
}

impl Fit {
    /// The number of rows used.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of clusters among them, if there are clusters.
    pub fn clusters(&self) -> Option<usize> {
        self.is_clustered.then_some(self.units.len())
    }

    /// One less than the clusters, or without them the rows less the coefficients. It is 0 if nothing is tested.
    pub fn df(&self) -> usize {
        self.df
    }

    /// The outcome's standard deviation in those rows, without weights.
    pub fn standard_deviation(&self) -> f64 {
        self.deviation
    }

    /// The places of the controls that were omitted.
    pub fn omitted(&self) -> &[usize] {
        &self.omitted
    }

    /// One for each treatment, in order.
    pub fn coefficients(&self) -> &[Result<Coefficient, Untested>] {
        &self.coefficients
    }

    /// How many numbers it holds for the bootstrap.
    #[doc(hidden)]
    pub fn size(&self) -> usize {
        self.sums.iter().map(Sums::size).sum()
    }

    fn untested(mut self, reason: Untested) -> Self {
        self.coefficients.fill(Err(reason));
        self
    }
}

fn picked<T: Copy>(values: &[T], rows: &[usize]) -> Vec<T> {
    rows.iter().map(|&row| values[row]).collect()
}

fn deviation(values: Vec<f64>) -> f64 {
    let count = values.len();
    let split = LeastSquares::new(&vec![0; count], &vec![1.0; count]).decompose(values);
    split.unit * (dot(&split.remainder, &split.remainder) / (count as f64 - 1.0)).sqrt()
}

impl Regression<'_> {
    /// Fits it to its complete rows.
    ///
    /// # Errors
    ///
    /// If the columns differ in length, a value is infinite, a weight is negative, a treatment is
    /// collinear with the other terms, or there is one cluster.
    pub fn fit(&self) -> Result<Fit> {
        let rows = self.complete_rows()?;
        let units = Units::new(&rows, self.clusters.map(|codes| picked(codes, &rows)));
        let outcome = picked(self.outcome, &rows);
        let mut fit = Fit {
            table_rows: self.outcome.len(),
            is_clustered: self.clusters.is_some(),
            units: units.codes.clone(),
            sums: Vec::new(),
            rows: rows.len(),
            df: 0,
            deviation: if rows.len() > 1 { deviation(outcome.clone()) } else { f64::NAN },
            omitted: Vec::new(),
            coefficients: vec![Err(Untested::NoneTreated); self.treatments.len()],
        };
        if rows.len() < 3 {
            return Ok(fit.untested(Untested::TooFewRows));
        } else if fit.deviation == 0.0 {
            return Ok(fit.untested(Untested::ConstantOutcome));
        } else if fit.units.len() == 1 {
            return Err(Error::InvalidData("every row is in one cluster".into()));
        }
        let mut model = LeastSquares::new(
            &self.blocks.map_or_else(|| vec![0; rows.len()], |codes| picked(codes, &rows)),
            &self.weights.map_or_else(|| vec![1.0; rows.len()], |weights| picked(weights, &rows)),
        );
        let is_omitted = |place: &usize| !model.add(picked(self.covariates[*place].1, &rows));
        fit.omitted = (0..self.covariates.len()).filter(is_omitted).collect();
        let (controls, mut tested) = (model.columns.len(), Vec::new());
        for (place, &(name, values)) in self.treatments.iter().enumerate() {
            let values = picked(values, &rows);
            if values.iter().all(|&value| value == 0.0) {
                continue;
            }
            tested.push((place, units.untreated_and_treated(&values)));
            if !model.add(values) && model.rank() < rows.len() {
                return Err(self.collinear(
                    name,
                    &picked(self.treatments[place].1, &rows),
                    &model,
                    controls,
                ));
            }
        }
        if model.rank() >= rows.len() {
            return Ok(fit.untested(Untested::TooFewRows));
        }
        let outcome = model.decompose(outcome);
        if !(outcome.share > NOTHING_LEFT) {
            return Ok(fit.untested(Untested::ExactFit));
        }

        let [n, k, g] = [rows.len(), model.rank(), fit.units.len()].map(|count| count as f64);
        let correction = g / (g - 1.0) * (n - 1.0) / (n - k);
        fit.df = if fit.is_clustered { fit.units.len() - 1 } else { rows.len() - model.rank() };
        let law = Statistic::t((fit.df as f64).min(1e9), Sides::Two)?;
        for (column, (place, untreated_and_treated)) in (controls..).zip(tested) {
            let (unit, factors) = model.coefficient(column);
            let (loadings, estimate) = (model.combination(&factors), dot(&factors, &outcome.along));
            let scores = units.totals(&loadings, &outcome.remainder);
            let (variance, length) = (dot(&scores, &scores), dot(&factors, &factors));
            if !(variance
                > NOTHING_LEFT.powi(2) * length * dot(&outcome.remainder, &outcome.remainder) / n)
            {
                fit.coefficients[place] = Err(Untested::NoStandardError);
                continue;
            }
            let (error, scale) = ((correction * variance).sqrt(), outcome.unit / unit);
            fit.coefficients[place] = Ok(Coefficient {
                estimate: estimate * scale,
                standard_error: error * scale,
                t: estimate / error,
                p_value: law.tail((estimate / error).abs())?,
                footing: Footing::new(
                    &units,
                    &loadings,
                    &model.roots,
                    &outcome.remainder,
                    untreated_and_treated,
                ),
            });
            // The residuals of the model that lacks this one coefficient.
            let residuals = outcome.remainder.iter().zip(&loadings);
            let restricted: Vec<f64> = residuals.map(|(e, a)| e + a * estimate / length).collect();
            fit.sums.push(Sums::new(&model, &units, &loadings, &restricted, correction)?);
        }
        Ok(fit)
    }

    fn collinear(
        &self,
        name: &str,
        values: &[f64],
        model: &LeastSquares,
        controls: usize,
    ) -> Error {
        let split = model.decompose(values.to_vec());
        let with_treatments = &split.along[controls..];
        let cause = if values.iter().all(|&value| value == values[0]) {
            "takes only one value"
        } else if split.share.is_nan() {
            "is collinear with the blocks: it never varies within one"
        } else if dot(with_treatments, with_treatments) > 1e-12 * dot(&split.along, &split.along) {
            "is collinear with the other treatments"
        } else if self.blocks.is_some() {
            "is collinear with the covariates and blocks"
        } else {
            "is collinear with the covariates"
        };
        Error::InvalidData(format!(
            "the treatment {name:?} {cause}, so its effect cannot be estimated"
        ))
    }
}
