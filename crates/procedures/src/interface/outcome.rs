use crate::Guarantee;

/// What a procedure decided, and what that guarantees. Slices are in the order of the input.
#[derive(Debug, Clone)]
pub struct Outcome {
    pub(crate) method: &'static str,
    pub(crate) guarantee: Guarantee,
    pub(crate) tests: u64,
    pub(crate) findings: Findings,
}

/// The part of an outcome that the engine fills in.
#[derive(Debug, Clone, Default)]
pub(crate) struct Findings {
    pub rejections: usize,
    pub rejected: Vec<bool>,
    pub adjusted: Option<Vec<f64>>,
    /// The index and log10 of each adjusted value below the range of doubles.
    pub tiny: Vec<(usize, f64)>,
    /// The Monte Carlo standard errors of the adjusted values, if any were sampled.
    pub errors: Vec<f64>,
    pub true_nulls: Option<f64>,
    pub kappa: Option<f64>,
    pub could_change: bool,
}

impl Outcome {
    /// The procedure's name in the catalogue.
    pub fn method(&self) -> &'static str {
        self.method
    }

    /// What is guaranteed, and under which assumption.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }

    /// The number of tests, which leaves out missing values.
    pub fn tests(&self) -> u64 {
        self.tests
    }

    /// How many hypotheses are rejected.
    pub fn rejections(&self) -> usize {
        self.findings.rejections
    }

    /// Whether each hypothesis is rejected; `false` where the p-value is missing.
    pub fn rejected(&self) -> &[bool] {
        &self.findings.rejected
    }

    /// The least α that rejects each hypothesis; NaN where the p-value is missing.
    ///
    /// `None` after [`decide`](crate::Procedure::decide), or if the procedure's constants exist for
    /// one α only. A value below the range of doubles appears as `f64::MIN_POSITIVE`.
    pub fn adjusted(&self) -> Option<&[f64]> {
        self.findings.adjusted.as_deref()
    }

    /// The Monte Carlo standard error of each adjusted value, if any of them was found by sampling.
    pub fn adjusted_errors(&self) -> Option<&[f64]> {
        Some(&self.findings.errors[..]).filter(|errors| errors.iter().any(|&it| it > 0.0))
    }

    /// How many adjusted values are within three of those errors of α, even after more draws.
    /// Their decisions could go the other way with another seed.
    pub fn close_calls(&self) -> usize {
        let pairs = self.findings.errors.iter().zip(self.adjusted().unwrap_or_default());
        pairs.filter(|&(error, value)| (value - self.guarantee.alpha()).abs() < 3.0 * error).count()
    }

    /// −log10 of the adjusted values. For a p-value below the range of doubles it is exact where
    /// the adjusted value is proportional to p, and otherwise understates the significance.
    pub fn neg_log10_adjusted(&self) -> Option<Vec<f64>> {
        let mut magnitudes: Vec<f64> = self.adjusted()?.iter().map(|p| 0.0 - p.log10()).collect();
        for &(index, log) in &self.findings.tiny {
            magnitudes[index] = -log;
        }
        Some(magnitudes)
    }

    /// The index and log10 of each adjusted value below the range of doubles.
    #[doc(hidden)]
    pub fn tiny_adjusted(&self) -> &[(usize, f64)] {
        &self.findings.tiny
    }

    /// The estimate of the number of true nulls, if the procedure made one. It may exceed the
    /// number of tests, and be infinite.
    pub fn true_nulls_estimate(&self) -> Option<f64> {
        self.findings.true_nulls
    }

    /// The κ that an exact search chose, if there was one.
    pub fn kappa(&self) -> Option<f64> {
        self.findings.kappa
    }

    /// Whether the p-values left out under [`with_total`](crate::PValues::with_total) could lead to
    /// more rejections, given that none is below the largest one seen.
    pub fn could_change(&self) -> bool {
        self.findings.could_change
    }

    /// Takes the decisions and the adjusted values without copying them.
    pub fn into_vectors(self) -> (Vec<bool>, Option<Vec<f64>>) {
        (self.findings.rejected, self.findings.adjusted)
    }
}
