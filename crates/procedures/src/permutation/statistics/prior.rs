//! What other features say of a feature's variance (Smyth, 2004).

use crate::Result;
use crate::interface::error::require;

/// A prior with more degrees of freedom than this leaves the data no say, and is taken to have this many.
pub(super) const MOST_DF: f64 = 1e6;

/// A prior for the features' variances, which makes a t or F *moderated*.
///
/// With d₀ degrees of freedom and variance s₀², a feature's variance becomes (d₀s₀² + RSS)/(d₀ + d).
/// That steadies a variance that rests on three samples a group.
#[derive(Debug, Clone, PartialEq)]
pub struct Prior {
    pub(super) df: f64,
    /// Some means, rising, and ln s₀² at each. It runs straight between them, and level beyond.
    pub(super) knots: Vec<(f64, f64)>,
    pub(in crate::permutation) is_learnt: bool,
}

impl Prior {
    /// A prior that was fixed without these data, so that the guarantee stays proved. With `df` 0 it
    /// has no weight, which gives two groups the t with one pooled variance.
    ///
    /// # Errors
    ///
    /// Unless `df` is at least 0, and `variance` is positive and finite.
    pub fn new(df: f64, variance: f64) -> Result<Self> {
        require(df >= 0.0, "prior-df", df, "at least 0")?;
        require(
            variance > 0.0 && variance <= 1e300,
            "prior-variance",
            variance,
            "above 0 and finite",
        )?;
        Ok(Self { df: df.min(MOST_DF), knots: vec![(0.0, libm::log(variance))], is_learnt: false })
    }

    /// Its degrees of freedom, d₀. A million stands for infinity.
    pub fn df(&self) -> f64 {
        self.df
    }

    /// Whether s₀² depends on the feature's mean.
    pub fn has_trend(&self) -> bool {
        self.knots.len() > 1
    }

    /// s₀², for a feature with this mean.
    pub fn variance_at(&self, mean: f64) -> f64 {
        libm::exp(self.ln_variance_at(mean))
    }

    fn ln_variance_at(&self, mean: f64) -> f64 {
        let (place, share) = self.locate(mean);
        let next = self.knots.get(place + 1).unwrap_or(&self.knots[place]);
        (1.0 - share) * self.knots[place].1 + share * next.1
    }

    /// The knot at or below `mean`, and the share of the way to the next.
    pub(super) fn locate(&self, mean: f64) -> (usize, f64) {
        let place = self.knots.partition_point(|knot| knot.0 <= mean).saturating_sub(1);
        let start = self.knots[place].0;
        (
            place,
            self.knots
                .get(place + 1)
                .map_or(0.0, |next| ((mean - start) / (next.0 - start)).max(0.0)),
        )
    }

    /// √(d₀s₀²), by which the prior lengthens a feature's residuals.
    pub(super) fn length(&self, row: &[f64]) -> f64 {
        self.df.sqrt() * libm::exp(0.5 * self.ln_variance_at(mean(row)))
    }
}

/// The mean of the cells that are present. Neither a relabelling nor a rotation changes it.
pub(super) fn mean(row: &[f64]) -> f64 {
    let cells = || row.iter().filter(|it| !it.is_nan());
    let count = cells().count() as f64;
    cells().map(|cell| cell / count).sum()
}
