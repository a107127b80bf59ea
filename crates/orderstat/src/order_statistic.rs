use crate::error::{require, require_probability, require_size};
use crate::statistic::rough_normal_cutoff;
use crate::{Binomial, Error, Result};

/// The k-th smallest of n independent uniforms on (0, 1), which is Beta(k, n − k + 1).
///
/// Its CDF at x is P(Binomial(n, x) ≥ k).
///
/// # Examples
///
/// ```
/// let second = orderstat::OrderStatistic::new(2, 10_000_000)?;
/// let x = second.quantile(1e-100)?;
/// assert!((second.cdf(x)? / 1e-100 - 1.0).abs() < 1e-14);
/// # Ok::<(), orderstat::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct OrderStatistic {
    rank: u64,
    size: u64,
}

impl OrderStatistic {
    /// The statistic of the given rank, counted from 1, in a sample of the given size.
    ///
    /// # Errors
    ///
    /// Unless 1 ≤ `rank` ≤ `size` ≤ [`MAX_SIZE`](crate::MAX_SIZE).
    #[inline]
    pub fn new(rank: u64, size: u64) -> Result<Self> {
        require_size("the sample size", size)?;
        require((1..=size).contains(&rank), "the rank", rank as f64, "from 1 to the sample size")?;
        Ok(Self { rank, size })
    }

    /// P(U(k) ≤ `x`).
    ///
    /// # Errors
    ///
    /// If `x` is outside [0, 1].
    pub fn cdf(self, x: f64) -> Result<f64> {
        Binomial::new(self.size, x)?.at_least(self.rank)
    }

    /// P(U(k) > `x`).
    ///
    /// # Errors
    ///
    /// If `x` is outside [0, 1].
    pub fn survival(self, x: f64) -> Result<f64> {
        Binomial::new(self.size, x)?.at_most(self.rank - 1)
    }

    /// The density at `x`.
    ///
    /// # Errors
    ///
    /// If `x` is outside [0, 1].
    pub fn density(self, x: f64) -> Result<f64> {
        let others = Binomial::new(self.size - 1, x)?;
        Ok(others.scaled_mass(self.rank - 1).times(self.size as f64).value())
    }

    /// The x at which the CDF equals `probability`, to a relative error near 1e-15.
    ///
    /// # Errors
    ///
    /// If `probability` is outside [0, 1].
    pub fn quantile(self, probability: f64) -> Result<f64> {
        self.quantile_from(probability, None)
    }

    fn quantile_from(self, probability: f64, start: Option<f64>) -> Result<f64> {
        require_probability("the probability", probability)?;
        let n = self.size as f64;
        if probability == 0.0 || probability == 1.0 || self.size == 1 {
            Ok(probability.abs())
        } else if self.rank == 1 {
            Ok(-((-probability).ln_1p() / n).exp_m1())
        } else if self.rank == self.size {
            Ok(probability.powf(1.0 / n))
        } else {
            let start = start.filter(|x| *x > 0.0 && *x < 1.0);
            self.solve(probability, start.unwrap_or_else(|| self.cold_start(probability)))
        }
    }

    /// The Wilson–Hilferty cube, or the leading term of the CDF where the tail is too deep for it.
    fn cold_start(self, probability: f64) -> f64 {
        let (k, n) = (self.rank as f64, self.size as f64);
        let z = -rough_normal_cutoff(probability);
        let spread = (1.0 - k / (n + 1.0)) / (9.0 * k);
        let cube = k * (1.0 - spread + z * spread.sqrt()).powi(3);
        let leading = ((probability.ln() + libm::lgamma(k + 1.0)) / k).exp();
        (cube.max(leading) / (n + 1.0)).min(1.0 - 0.1 / n)
    }

    /// Halley's method on the logarithm of the smaller tail against ln x, inside a bracket.
    fn solve(self, probability: f64, mut x: f64) -> Result<f64> {
        let (k, n) = (self.rank as f64, self.size as f64);
        let (sign, target) =
            if probability <= 0.5 { (1.0, probability) } else { (-1.0, 1.0 - probability) };
        let (mut low, mut high) = (f64::MIN_POSITIVE, 1.0);
        for _ in 0..200 {
            let law = Binomial::new(self.size, x)?;
            let mass = law.scaled_mass(self.rank);
            let split = law.split_given_mass(self.rank, mass)?;
            let side = if sign > 0.0 { split } else { split.flipped() };
            let tail = side.below();
            let (residual, mass_over_tail) = if tail > 1e-290 && target > 1e-290 {
                ((tail / target).ln(), mass.value() / tail)
            } else {
                (side.ln_below() - target.ln(), (mass.ln() - side.ln_below()).exp())
            };
            *(if residual * sign > 0.0 { &mut high } else { &mut low }) = x;
            let slope = sign * k * mass_over_tail;
            let newton = -residual / slope;
            let bend = 0.5 * newton * (k - (n - k) * x / (1.0 - x) - slope);
            let step = if bend.abs() < 0.5 { newton / (1.0 + bend) } else { newton };
            let next = x + x * step.exp_m1();
            // Convergence is cubic, so a residual this small leaves an error below rounding.
            if residual.abs() < 2e-6 || step.abs() < f64::EPSILON {
                return Ok(next.min(1.0));
            }
            x = if next > low && next < high { next } else { low.sqrt() * high.sqrt() };
            if x <= low || x >= high {
                return Ok(high);
            }
        }
        Err(Error::NoConvergence("the order statistic's quantile"))
    }
}

/// Quantiles of a run of order statistics at one probability, each started from the one before.
///
/// Where neighbours are close, most cost a single evaluation of the CDF. The accuracy is that of
/// [`OrderStatistic::quantile`] in any order.
///
/// # Examples
///
/// ```
/// use orderstat::{OrderStatistic, QuantileSweep};
///
/// let mut sweep = QuantileSweep::new(0.05);
/// let quantiles = (10..=1000)
///     .rev()
///     .map(|size| sweep.quantile(OrderStatistic::new(10, size)?))
///     .collect::<Result<Vec<f64>, _>>()?;
/// assert!(quantiles.is_sorted());
/// # Ok::<(), orderstat::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct QuantileSweep {
    probability: f64,
    /// The last quantile over its cold start. That ratio varies far more slowly than the quantile.
    correction: f64,
}

impl QuantileSweep {
    /// A sweep at the given probability.
    pub fn new(probability: f64) -> Self {
        Self { probability, correction: 1.0 }
    }

    /// The quantile of the next statistic.
    ///
    /// # Errors
    ///
    /// If the sweep's probability is outside [0, 1].
    pub fn quantile(&mut self, statistic: OrderStatistic) -> Result<f64> {
        let cold = statistic.cold_start(self.probability);
        let quantile = statistic.quantile_from(self.probability, Some(cold * self.correction))?;
        self.correction = quantile / cold;
        Ok(quantile)
    }
}
