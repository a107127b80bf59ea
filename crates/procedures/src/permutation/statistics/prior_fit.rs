//! Learns a prior from the features' variances, by the moments of their logarithms (Smyth, 2004).

use nalgebra::{DMatrix, DVector};
use statrs::function::gamma::digamma;

use super::linear::{Linear, Spread};
use super::prior::{MOST_DF, Prior};
use crate::permutation::Experiment;
use crate::permutation::design::Effect;
use crate::{Error, Result, Sides};

/// The quantiles of the means at which the trend may bend. It is steepest among the faintest features.
const KNOTS: [f64; 6] = [0.02, 0.1, 0.25, 0.5, 0.75, 0.9];
/// An effect moves a feature's mean and raises its null variance. So this many features must lie
/// beyond each end of the trend, lest it follow the few with the largest effects.
const FEWEST_BEYOND: usize = 50;

impl Prior {
    /// With fewer features than this, nothing is learnt.
    pub const FEWEST_FEATURES: usize = 10;
    /// With fewer than this, s₀² is the same for every mean.
    pub const FEWEST_FOR_TREND: usize = 200;

    /// Fits a prior to the variances that the *null* model leaves, which do not depend on the tested
    /// labels. It is `None` if too few features vary. Needs the `models` feature.
    ///
    /// Features with an effect shape it too, so a guarantee on it is
    /// [approximate](crate::Standing::Approximate).
    ///
    /// # Errors
    ///
    /// If the fit fails. No input is known to cause this.
    pub fn learn(experiment: &Experiment<'_>) -> Result<Option<Self>> {
        let mut spreads: Vec<Spread> = experiment.spreads()?;
        if spreads.len() < Self::FEWEST_FEATURES {
            return Ok(None);
        }
        // A variance that is nearly 0 by rounding would decide the spread of the logarithms.
        spreads.sort_by(|a, b| a.ln_variance.total_cmp(&b.ln_variance));
        let floor = spreads[spreads.len() / 2].ln_variance + libm::log(1e-5);
        let unbiased =
            |it: &Spread| it.ln_variance.max(floor) - digamma(it.df / 2.0) + libm::log(it.df / 2.0);

        let (count, deviation) =
            (spreads.len(), libm::exp(0.5 * spreads[spreads.len() / 2].ln_variance));
        spreads.sort_by(|a, b| a.mean.total_cmp(&b.mean));
        // Where the means differ by little more than noise, a trend could only be the effects'.
        let means_vary = spreads[3 * count / 4].mean - spreads[count / 4].mean > 2.0 * deviation;
        // Flipping signs changes a mean, so one sample has no trend.
        let has_trend = count >= Self::FEWEST_FOR_TREND
            && means_vary
            && !matches!(experiment.design().effect, Effect::Mean(_));
        let place = |quantile: f64| {
            ((quantile * count as f64) as usize).clamp(FEWEST_BEYOND, count - FEWEST_BEYOND)
        };
        let mut knots = if has_trend {
            KNOTS.map(|it| (spreads[place(it)].mean, 0.0)).to_vec()
        } else {
            vec![(0.0, 0.0)]
        };
        knots.dedup();
        let mut prior = Self { df: MOST_DF, knots, is_learnt: true };
        let points: Vec<(f64, f64)> = spreads.iter().map(|it| (it.mean, unbiased(it))).collect();
        let variance = prior.fit_trend(&points)?;

        let excess = variance
            - spreads.iter().map(|it| trigamma(it.df / 2.0)).sum::<f64>() / spreads.len() as f64;
        if excess > trigamma(MOST_DF / 2.0) {
            let inverse = |half: f64| Ok::<_, Error>(1.0 / trigamma(half));
            let half = orderstat::invert_increasing(inverse, 1.0 / excess, (1e-6, MOST_DF), 1e-13)?;
            prior.df = 2.0 * half;
            prior.knots.iter_mut().for_each(|knot| knot.1 += digamma(half) - libm::log(half));
        }
        Ok(Some(prior))
    }

    /// Sets the knots' heights by least squares, and returns the variance that is left.
    fn fit_trend(&mut self, points: &[(f64, f64)]) -> Result<f64> {
        let size = self.knots.len();
        let (mut products, mut sums) = (DMatrix::zeros(size, size), DVector::zeros(size));
        let weights = |prior: &Self, mean: f64| {
            let (place, share) = prior.locate(mean);
            [(place, 1.0 - share), ((place + 1).min(size - 1), share)]
        };
        for &(mean, height) in points {
            let weights = weights(self, mean);
            for (row, weight) in weights {
                sums[row] += weight * height;
                weights
                    .iter()
                    .for_each(|&(column, other)| products[(row, column)] += weight * other);
            }
        }
        let singular = || Error::InvalidData("the trend of the variances cannot be fitted".into());
        let heights: DVector<f64> = products.cholesky().ok_or_else(singular)?.solve(&sums);
        self.knots.iter_mut().zip(&heights).for_each(|(knot, &height)| knot.1 = height);
        let error = |&(mean, height): &(f64, f64)| {
            height - weights(self, mean).iter().map(|it| it.1 * heights[it.0]).sum::<f64>()
        };
        Ok(points.iter().map(|point| error(point).powi(2)).sum::<f64>()
            / (points.len() - size) as f64)
    }
}

impl Experiment<'_> {
    fn spreads(&self) -> Result<Vec<Spread>> {
        let linear = Linear::new(self.design(), Sides::Two, None)?;
        Ok(self.features().filter_map(|row| linear.spread(row)).collect())
    }

    /// For each feature that varies: its mean, and the variance that a prior is learnt from.
    ///
    /// # Errors
    ///
    /// As [`Experiment::new`].
    pub fn null_variances(&self) -> Result<Vec<(f64, f64)>> {
        Ok(self.spreads()?.iter().map(|it| (it.mean, libm::exp(it.ln_variance))).collect())
    }
}

/// ψ′(x), by its recurrence up to 20 and then its asymptotic series.
fn trigamma(mut x: f64) -> f64 {
    let mut sum = 0.0;
    while x < 20.0 {
        (sum, x) = (sum + 1.0 / (x * x), x + 1.0);
    }
    let bernoulli = [5.0 / 66.0, -1.0 / 30.0, 1.0 / 42.0, -1.0 / 30.0, 1.0 / 6.0];
    sum + (1.0 + 0.5 / x + bernoulli.iter().fold(0.0, |series, term| (series + term) / (x * x))) / x
}

#[cfg(test)]
#[test]
fn trigamma_has_its_known_values() {
    let pi_squared = std::f64::consts::PI.powi(2);
    for (x, expected) in [(1.0, pi_squared / 6.0), (0.5, pi_squared / 2.0)] {
        assert!((trigamma(x) / expected - 1.0).abs() < 1e-14);
    }
}
