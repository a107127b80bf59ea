use crate::Result;
use crate::beta::{self, Split};
use crate::error::{require_probability, require_size};
use crate::saddle_point::{Scaled, beta_kernel};

/// The number of successes in independent trials.
///
/// Each tail is computed directly, to a relative error near 1e-15·max(1, |ln tail|).
///
/// # Examples
///
/// ```
/// let coins = orderstat::Binomial::new(10, 0.5)?;
/// assert!((coins.at_least(9)? - 11.0 / 1024.0).abs() < 1e-17);
/// // Far below the smallest double:
/// let ln_tail = orderstat::Binomial::new(5000, 0.5)?.ln_at_most(0)?;
/// assert!((ln_tail - 5000.0 * 0.5_f64.ln()).abs() < 1e-11);
/// # Ok::<(), orderstat::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Binomial {
    trials: u64,
    p: f64,
}

impl Binomial {
    /// `trials` trials, each a success with the given probability.
    ///
    /// # Errors
    ///
    /// If `probability` is outside [0, 1] or `trials` is above [`MAX_SIZE`](crate::MAX_SIZE).
    #[inline]
    pub fn new(trials: u64, probability: f64) -> Result<Self> {
        require_size("the number of trials", trials)?;
        require_probability("the probability", probability)?;
        Ok(Self { trials, p: probability.abs() })
    }

    /// P(X = `count`).
    pub fn mass(self, count: u64) -> f64 {
        self.scaled_mass(count).value()
    }

    /// ln P(X = `count`).
    pub fn ln_mass(self, count: u64) -> f64 {
        self.scaled_mass(count).ln()
    }

    /// P(X ≥ `count`).
    ///
    /// # Errors
    ///
    /// Only [`Error::NoConvergence`](crate::Error::NoConvergence).
    pub fn at_least(self, count: u64) -> Result<f64> {
        Ok(self.split(count)?.below())
    }

    /// ln P(X ≥ `count`).
    ///
    /// # Errors
    ///
    /// As [`at_least`](Self::at_least).
    pub fn ln_at_least(self, count: u64) -> Result<f64> {
        Ok(self.split(count)?.ln_below())
    }

    /// P(X ≤ `count`).
    ///
    /// # Errors
    ///
    /// As [`at_least`](Self::at_least).
    pub fn at_most(self, count: u64) -> Result<f64> {
        Ok(self.split(count.saturating_add(1))?.flipped().below())
    }

    /// ln P(X ≤ `count`).
    ///
    /// # Errors
    ///
    /// As [`at_least`](Self::at_least).
    pub fn ln_at_most(self, count: u64) -> Result<f64> {
        Ok(self.split(count.saturating_add(1))?.flipped().ln_below())
    }

    /// Splits at X ≥ `count`, which is the mass of Beta(count, trials − count + 1) below p.
    fn split(self, count: u64) -> Result<Split> {
        self.split_given_mass(count, self.scaled_mass(count))
    }

    pub(crate) fn split_given_mass(self, count: u64, mass: Scaled) -> Result<Split> {
        let certain = count == 0 || (self.p == 1.0 && count <= self.trials);
        if certain || count > self.trials || self.p == 0.0 {
            return Ok(Split { held: Scaled::ZERO, held_is_below: !certain });
        }
        let (n, k, p) = (self.trials as f64, count as f64, self.p);
        if count == 1 {
            let ln_none = n * (-p).ln_1p();
            let held_is_below = ln_none > -1.0;
            let held = if held_is_below {
                Scaled::plain(-ln_none.exp_m1())
            } else {
                Scaled { factor: 1.0, exponent: ln_none }
            };
            return Ok(Split { held, held_is_below });
        }
        let excess = (n + 1.0).mul_add(-p, k);
        beta::split(mass.times(k * (1.0 - p)), k, n - k + 1.0, p, 1.0 - p, excess)
    }

    pub(crate) fn scaled_mass(self, count: u64) -> Scaled {
        let (n, k, p) = (self.trials as f64, count as f64, self.p);
        if count > self.trials {
            return Scaled::ZERO;
        }
        if p == 0.0 || p == 1.0 {
            return Scaled::plain(f64::from(k == n * p));
        }
        // A short product is quicker than logarithms, and keeps the last digits in deep tails.
        if count <= 32 {
            let (mut falling, mut factorial) = (1.0, 1.0);
            for j in 0..count as u32 {
                falling *= (n - f64::from(j)) * p;
                factorial *= f64::from(j + 1);
            }
            if (1e-240..1e280).contains(&falling) {
                return Scaled { factor: falling / factorial, exponent: (n - k) * (-p).ln_1p() };
            }
        }
        if count == self.trials {
            return Scaled { factor: 1.0, exponent: n * p.ln() };
        }
        beta_kernel(k, n - k, p, 1.0 - p, n.mul_add(-p, k)).times(n / (k * (n - k)))
    }
}
