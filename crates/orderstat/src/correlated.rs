//! Joint tails of correlated normal and t statistics. Every integrand is positive, so the relative
//! accuracy holds however small the result is.

use std::f64::consts::{PI, TAU};

use crate::error::require;
use crate::quadrature::integrate;
use crate::statistic::{POWER_LAW_FROM, normal_tail, rough_normal_cutoff};
use crate::{Binomial, OrderStatistic, Result, Sides, Statistic};

impl Statistic {
    /// The chance that two such statistics with correlation `rho` both exceed `cutoff`.
    ///
    /// Two t statistics share their denominator. The relative error is below 1e-9.
    ///
    /// # Errors
    ///
    /// If `rho` is outside [−1, 1] or `cutoff` is NaN.
    pub fn both_exceed(self, rho: f64, cutoff: f64) -> Result<f64> {
        require((-1.0..=1.0).contains(&rho), "rho", rho, "in [-1, 1]")?;
        let single = self.tail(cutoff)?;
        if single == 0.0 || single == 1.0 || rho == 1.0 {
            return Ok(single);
        }
        if let Some(df) = self.df().filter(|_| cutoff > POWER_LAW_FROM) {
            return Ok(self.both_exceed(rho, POWER_LAW_FROM)? * (POWER_LAW_FROM / cutoff).powf(df));
        }
        let joint = match self.sides() {
            Sides::Two => 2.0 * (self.wedge(rho, cutoff)? + self.wedge(-rho, cutoff)?),
            Sides::One if cutoff >= 0.0 => self.wedge(rho, cutoff)?,
            Sides::One => self.inside(-cutoff)? + self.wedge(rho, -cutoff)?,
        };
        Ok(joint.min(single))
    }

    /// P(X > c, Y > c) for c ≥ 0, in polar coordinates: (1/π) ∫ P(radius > c / sin φ) dφ, from 0
    /// to half the angle between the two lines.
    fn wedge(self, rho: f64, cutoff: f64) -> Result<f64> {
        let angle = (1.0 + rho).sqrt().atan2((1.0 - rho).sqrt());
        if cutoff < 1e-100 || angle == 0.0 {
            return Ok(angle / PI);
        }
        let radial_tail = |phi: f64| {
            let squared = (cutoff / phi.sin()).powi(2);
            Ok(self.df().map_or(-0.5 * squared, |df| -0.5 * df * (squared / df).ln_1p()).exp())
        };
        // Near a cut-off of 0 the integrand rises within a layer of about that width.
        let layer = std::iter::successors(Some(cutoff.max(1e-14 * angle)), |phi| Some(6.0 * phi));
        let breaks = layer.take_while(|phi| *phi < 0.3 * angle).chain([0.6 * angle]);
        Ok(integrate(radial_tail, (0.0, angle), breaks)? / PI)
    }

    /// The chance that at least `count` of `size` such statistics, with common correlation `rho`,
    /// exceed `cutoff`.
    ///
    /// The t statistics share their denominator. The relative error is below 1e-9.
    ///
    /// # Errors
    ///
    /// Unless 1 ≤ `count` ≤ `size` ≤ 10^10, `rho` is in [0, 1] and `cutoff` is a number.
    ///
    /// # Examples
    ///
    /// ```
    /// use orderstat::{Sides, Statistic};
    ///
    /// // At rho = 1/2, all of n statistics are positive with probability 1 / (n + 1).
    /// let all = Statistic::normal(Sides::One).at_least_exceed(9, 9, 0.5, 0.0)?;
    /// assert!((all - 0.1).abs() < 1e-12);
    /// # Ok::<(), orderstat::Error>(())
    /// ```
    pub fn at_least_exceed(self, count: u64, size: u64, rho: f64, cutoff: f64) -> Result<f64> {
        require(size <= 10_000_000_000, "the number of statistics", size as f64, "at most 10^10")?;
        OrderStatistic::new(count, size)?;
        require((0.0..=1.0).contains(&rho), "rho", rho, "in [0, 1]")?;
        let single = self.tail(cutoff)?;
        if single == 0.0 || single == 1.0 || rho == 1.0 || size == 1 {
            return Ok(single);
        }
        let normals = EquicorrelatedNormals { count, size, rho, sides: self.sides() };
        let probability = match self.df() {
            None => normals.tail(cutoff)?,
            Some(df) if cutoff > POWER_LAW_FROM => {
                normals.studentised_tail(df, POWER_LAW_FROM)? * (POWER_LAW_FROM / cutoff).powf(df)
            }
            Some(df) => normals.studentised_tail(df, cutoff)?,
        };
        Ok(probability.min(1.0))
    }
}

/// Statistics √ρ·Z + √(1 − ρ)·Zᵢ, which are independent given the common factor Z.
struct EquicorrelatedNormals {
    count: u64,
    size: u64,
    rho: f64,
    sides: Sides,
}

impl EquicorrelatedNormals {
    /// The centre and spread of the count-th largest of the Zᵢ, roughly.
    fn own_part(&self, sides: Sides) -> (f64, f64) {
        let (k, n) = (self.count as f64, self.size as f64);
        let scale = if sides == Sides::Two { 0.5 } else { 1.0 };
        let centre = rough_normal_cutoff(scale * k / (n + 1.0));
        (centre, 1.0 / (k.min(n + 1.0 - k).sqrt() * centre.abs().max(1.0)))
    }

    fn tail(&self, cutoff: f64) -> Result<f64> {
        let (shared, own) = (self.rho.sqrt(), (1.0 - self.rho).sqrt());
        let two_sided = self.sides == Sides::Two;
        let given_factor = |z: f64| {
            let mirror = if two_sided { normal_tail((cutoff + shared * z) / own) } else { 0.0 };
            let each = normal_tail((cutoff - shared * z) / own) + mirror;
            Binomial::new(self.size, each.min(1.0))?.at_least(self.count)
        };
        if self.rho == 0.0 {
            return given_factor(0.0);
        }
        // `given_factor` is a smoothed step, which can be far narrower than the factor's density.
        let (centre, spread) = self.own_part(Sides::One);
        let mut step = (cutoff - own * centre) / shared;
        if two_sided {
            let share = self.count as f64 / (self.size as f64 + 1.0);
            let each = |z: f64| {
                normal_tail((cutoff + shared * z) / own) + normal_tail((cutoff - shared * z) / own)
            };
            if step > 0.0 && each(step) > share * (1.0 + 0.3 * spread) {
                step = crate::invert_increasing(
                    |z| Ok(each(z)),
                    share,
                    (1e-9 * step, step),
                    0.1 * spread,
                )?;
            }
        }
        let width = spread * own / shared;
        let near_step = [-40.0, -10.0, -2.5, 2.5, 10.0].map(|widths| step + widths * width);
        let near_step = near_step.into_iter().filter(|_| width < 0.3);
        let range =
            (if two_sided { 0.0 } else { -8.5 }, (step.max(0.0).powi(2) + 72.0).sqrt().min(38.6));
        let grid = (0..10).map(|i| f64::from(4 * i));
        let integrand = |z: f64| Ok((-0.5 * z * z).exp() * given_factor(z)?);
        let integral = integrate(integrand, range, grid.chain(near_step))?;
        Ok(integral / TAU.sqrt() * if two_sided { 2.0 } else { 1.0 })
    }

    /// Averages [`tail`](Self::tail) over the shared denominator S, in x = ln S.
    fn studentised_tail(&self, df: f64, cutoff: f64) -> Result<f64> {
        let density = |x: f64| (df * (x - 0.5 * (2.0 * x).exp_m1())).exp();
        let spread = (2.0 * df).sqrt().recip();
        let bulk = (-36.0 / df - 9.0 * spread, (1.0 + 12.0 * spread).ln());
        let total = integrate(|x| Ok(density(x)), bulk, [-6.0 * spread, 0.0])?;

        // The mass sits where a small denominator is likeliest to explain the excess: between the
        // density's own mode and the mode for independent statistics.
        let excess = cutoff.max(0.0).powi(2) / (self.rho + (1.0 - self.rho) / self.count as f64);
        let lowest_mode = -0.5 * (excess / df).ln_1p();
        let single_mode = -0.5 * (cutoff.max(0.0).powi(2) / df).ln_1p();
        let range = (lowest_mode + bulk.0, bulk.1);
        let (centre, own_spread) = self.own_part(self.sides);
        let own = (1.0 - self.rho).sqrt();
        let width = (self.rho.sqrt() + own * own_spread) / (own * centre).abs();
        let step = (own * centre / cutoff).ln();
        let near_step = [-12.0, -3.0, 3.0, 12.0].map(|widths| step + widths * width);
        let near_step = near_step.into_iter().filter(|_| width < 0.2 * spread);
        let near_mode = [-8.0, -2.5, 2.5, 8.0].map(|spreads| single_mode + spreads * spread);
        let span = range.1 - range.0;
        let pieces = (span / (30.0 * spread)).min(64.0) as u32;
        let grid = (1..pieces).map(|i| range.0 + span * f64::from(i) / f64::from(pieces));
        let integrand = |x: f64| Ok(density(x) * self.tail(cutoff * x.exp())?);
        Ok(integrate(integrand, range, near_mode.into_iter().chain(near_step).chain(grid))? / total)
    }
}
