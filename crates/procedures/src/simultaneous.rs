//! Joint tests and intervals for the estimates of any fitted model (Hothorn, Bretz & Westfall,
//! 2008). Needs the `models` feature.
//!
//! ```
//! use manytests_procedures::simultaneous::Estimates;
//!
//! let covariance = [0.5, 0.1, 0.0, 0.1, 0.4, 0.2, 0.0, 0.2, 0.6];
//! let means = Estimates::new(&["a", "b", "c"], &[1.0, 1.5, 5.0], &covariance)?.with_df(20.0)?;
//! let differences = means.contrasts(&[("b - a", [-1.0, 1.0, 0.0]), ("c - a", [-1.0, 0.0, 1.0])])?;
//! let found = differences.max_t(0.05)?;
//! assert_eq!(found.outcome().rejected(), [false, true]);
//! assert!(found.intervals()[1].0 > 0.0);
//! # Ok::<(), manytests_procedures::Error>(())
//! ```

use crate::correlated::largest::{Largest, Sampled};
use crate::correlated::{CorrelationMatrix, MaxT, MaxTStepDown};
use crate::interface::error::require_alpha;
use crate::{
    Alternative, Dependence, Error, Outcome, Procedure, Result, Sides, Standing, Statistic, limits,
};

/// Named estimates and their covariance. Each is tested against 0.
#[derive(Debug, Clone)]
pub struct Estimates {
    names: Vec<String>,
    values: Vec<f64>,
    standard_errors: Vec<f64>,
    correlation: CorrelationMatrix,
    df: Option<f64>,
    is_exact: bool,
    alternative: Alternative,
    seed: u64,
}

/// The tests and intervals of some [`Estimates`], in their order.
#[derive(Debug, Clone)]
pub struct JointOutcome {
    outcome: Outcome,
    p_values: Vec<f64>,
    intervals: Vec<(f64, f64)>,
    cutoff: f64,
}

impl JointOutcome {
    /// The adjusted p-values with their errors, the decisions and the guarantee.
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    /// The unadjusted p-values.
    pub fn p_values(&self) -> &[f64] {
        &self.p_values
    }

    /// Limits that all cover at once with chance 1 − α. One excludes 0 exactly when the single step
    /// rejects, so a step-down may reject more. A one-sided test has one infinite limit.
    pub fn intervals(&self) -> &[(f64, f64)] {
        &self.intervals
    }

    /// How many standard errors those limits lie from their estimates.
    pub fn cutoff(&self) -> f64 {
        self.cutoff
    }
}

fn invalid<T>(message: String) -> Result<T> {
    Err(Error::InvalidData(message))
}

impl Estimates {
    /// The `covariance` is given row by row, and may be singular. The statistics are taken as normal,
    /// which for most models holds in large samples. The tests are two-sided, and the seed is 1.
    ///
    /// # Errors
    ///
    /// If the lengths disagree or are past [`limits::MATRIX_ORDER`], a value is missing, or the matrix
    /// is not a covariance. The message names the estimate at fault.
    pub fn new(names: &[impl AsRef<str>], values: &[f64], covariance: &[f64]) -> Result<Self> {
        let (names, size): (Vec<String>, _) =
            (names.iter().map(|it| it.as_ref().to_owned()).collect(), names.len());
        limits::at_most("the number of estimates", size as u64, limits::MATRIX_ORDER)?;
        if size == 0 || values.len() != size || covariance.len() != size * size {
            return invalid(
                "there must be a name for each estimate, and a row and a column of the covariance"
                    .into(),
            );
        }
        let entry = |a: usize, b: usize| covariance[a * size + b];
        if let Some(at) =
            (0..size).find(|&at| !(values[at].is_finite() && entry(at, at).is_finite()))
        {
            return invalid(format!(
                "{:?} has no finite estimate or variance; a model gives none for a term that is aliased with others",
                names[at]
            ));
        } else if let Some(at) = (0..size).find(|&at| entry(at, at) < 0.0) {
            return invalid(format!(
                "the matrix is not a covariance: the variance of {:?} is negative",
                names[at]
            ));
        }
        let standard_errors: Vec<f64> = (0..size).map(|at| entry(at, at).sqrt()).collect();
        let scaled = |a: usize, b: usize| {
            if entry(a, b) == 0.0 {
                0.0
            } else {
                entry(a, b) / standard_errors[a] / standard_errors[b]
            }
        };
        for (a, b) in (0..size).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let fault = match (scaled(a, b), scaled(b, a)) {
                (one, other) if one.is_nan() || other.is_nan() => "is missing",
                (one, _) if one.abs() > 1.0 + 1e-6 => "is too large for their variances",
                (one, other) if (one - other).abs() > 1e-6 => {
                    "differs between the two sides of the diagonal"
                }
                _ => continue,
            };
            return invalid(format!(
                "the matrix is not a covariance: the entry for {:?} and {:?} {fault}",
                names[b], names[a]
            ));
        }
        let correlation = CorrelationMatrix::from_fn(size, |a, b| {
            if a == b { 1.0 } else { scaled(a, b).midpoint(scaled(b, a)).clamp(-1.0, 1.0) }
        });
        if let Some(row) = correlation.first_impossible_row() {
            return invalid(format!(
                "the matrix is not a covariance: the entries for {:?} are impossible beside those before it; if they were rounded, give more digits",
                names[row - 1]
            ));
        }
        let (values, alternative) = (values.to_vec(), Alternative::Two);
        Ok(Self {
            names,
            values,
            standard_errors,
            correlation,
            df: None,
            is_exact: false,
            alternative,
            seed: 1,
        })
    }

    /// For a linear model with normal errors, whose variance has `df` degrees of freedom. The tests are then exact.
    ///
    /// # Errors
    ///
    /// Unless 1 ≤ `df` ≤ 10^9.
    pub fn with_df(self, df: f64) -> Result<Self> {
        Ok(Self { df: Statistic::t(df, Sides::Two)?.df(), is_exact: true, ..self })
    }

    /// The same, where the t law is only an approximation, as with robust standard errors.
    ///
    /// # Errors
    ///
    /// As [`with_df`](Self::with_df).
    pub fn with_approximate_df(self, df: f64) -> Result<Self> {
        Ok(Self { is_exact: false, ..self.with_df(df)? })
    }

    /// Looks on one side of 0, or on both.
    #[must_use]
    pub fn with_alternative(self, alternative: Alternative) -> Self {
        Self { alternative, ..self }
    }

    /// Any draws depend on the seed alone.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Their names.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Their values.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The roots of their variances.
    pub fn standard_errors(&self) -> &[f64] {
        &self.standard_errors
    }

    /// The estimates of some weighted sums of these. Each has a name, and a weight for each of these.
    ///
    /// # Errors
    ///
    /// If there are none or too many, a weight is lacking, or a sum has no variance.
    pub fn contrasts(&self, contrasts: &[(impl AsRef<str>, impl AsRef<[f64]>)]) -> Result<Self> {
        limits::at_most("the number of contrasts", contrasts.len() as u64, limits::MATRIX_ORDER)?;
        let size = self.values.len();
        let (mut found, mut terms, mut products) = (
            Self {
                names: Vec::new(),
                values: Vec::new(),
                standard_errors: Vec::new(),
                ..self.clone()
            },
            Vec::new(),
            Vec::new(),
        );
        for (name, weights) in contrasts.iter().map(|it| (it.0.as_ref(), it.1.as_ref())) {
            if weights.len() != size || weights.iter().any(|it| !it.is_finite()) {
                return invalid(format!(
                    "the contrast {name:?} needs a finite weight for each of the {size} estimates"
                ));
            }
            // In units of the largest that its standard error could be, so that no square overflows.
            let unit: f64 = weights
                .iter()
                .zip(&self.standard_errors)
                .map(|(weight, error)| weight.abs() * error)
                .sum();
            let own: Vec<(usize, f64)> = (0..size)
                .filter(|&at| weights[at] != 0.0)
                .map(|at| (at, weights[at] * self.standard_errors[at] / unit))
                .collect();
            let product: Vec<f64> =
                self.correlation.entries().chunks(size).map(|row| weighted(&own, row)).collect();
            let share = weighted(&own, &product).sqrt();
            if !(share > 1e-6) {
                return invalid(format!(
                    "the contrast {name:?} has a variance of 0, so it cannot be tested"
                ));
            }
            found.names.push(name.to_owned());
            found.values.push(own.iter().map(|&(at, _)| weights[at] * self.values[at]).sum());
            found.standard_errors.push(share * unit);
            terms.push((own, share));
            products.push(product);
        }
        if terms.is_empty() {
            return invalid("there are no contrasts".into());
        }
        let entry =
            |a: usize, b: usize| weighted(&terms[a].0, &products[b]) / (terms[a].1 * terms[b].1);
        // A fault that is small beside the estimates' variances can be large beside their differences'.
        let mut pairs = (0..terms.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        if let Some((a, b)) = pairs.find(|&(a, b)| entry(a, b).abs() > 1.001) {
            let (a, b) = (&found.names[a], &found.names[b]);
            return invalid(format!(
                "the matrix is not a covariance: it gives the contrasts {a:?} and {b:?} a correlation beyond 1; if it was rounded, give more digits"
            ));
        }
        found.correlation = CorrelationMatrix::from_fn(terms.len(), |a, b| {
            if a == b { 1.0 } else { entry(a.min(b), a.max(b)).clamp(-1.0, 1.0) }
        });
        Ok(found)
    }

    /// Compares each statistic with the largest of them all.
    ///
    /// # Errors
    ///
    /// If `alpha` is out of range, or an estimate has no variance.
    pub fn max_t(&self, alpha: f64) -> Result<JointOutcome> {
        self.test(false, alpha)
    }

    /// Compares each with the largest of those not yet rejected, which can reject more.
    ///
    /// # Errors
    ///
    /// As [`max_t`](Self::max_t).
    pub fn max_t_step_down(&self, alpha: f64) -> Result<JointOutcome> {
        self.test(true, alpha)
    }

    fn test(&self, steps_down: bool, alpha: f64) -> Result<JointOutcome> {
        if let Some(at) = self.standard_errors.iter().position(|&error| error == 0.0) {
            return invalid(format!(
                "{:?} has a variance of 0, so it cannot be tested",
                self.names[at]
            ));
        }
        let sides = self.alternative.sides();
        let statistic =
            self.df.map_or(Ok(Statistic::normal(sides)), |df| Statistic::t(df, sides))?;
        let pairs = || self.values.iter().zip(&self.standard_errors);
        let extremities: Vec<f64> =
            pairs().map(|(value, error)| self.alternative.extremity(value / error)).collect();
        let p_values =
            extremities.iter().map(|&it| statistic.tail(it)).collect::<Result<Vec<_>, _>>()?;
        let law =
            Largest::new(&self.correlation, statistic, require_alpha(alpha)?)?.with_seed(self.seed);
        let single =
            Sampled(MaxT::ENTRY.name, law.adjusted(&extremities, false)?).test(&p_values, alpha)?;
        let cutoff =
            law.cutoff(extremities.iter().copied().zip(single.rejected().iter().copied()))?;
        let limits = |((&value, error), &is_rejected): ((&f64, &f64), &bool)| {
            self.alternative.limits(value, cutoff * error, is_rejected)
        };
        let intervals = pairs().zip(single.rejected()).map(limits).collect();
        let mut outcome = match steps_down {
            true => Sampled(MaxTStepDown::ENTRY.name, law.adjusted(&extremities, true)?)
                .test(&p_values, alpha)?,
            false => single,
        };
        outcome.guarantee = match self.is_exact {
            true => outcome.guarantee.assuming(Dependence::NormalErrors),
            false => {
                outcome.guarantee.assuming(Dependence::NormalEstimates).but(Standing::Asymptotic)
            }
        };
        Ok(JointOutcome { outcome, p_values, intervals, cutoff })
    }
}

fn weighted(terms: &[(usize, f64)], values: &[f64]) -> f64 {
    terms.iter().map(|&(at, weight)| weight * values[at]).sum()
}
