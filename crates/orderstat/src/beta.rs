//! Both sides of the regularised incomplete beta function.

use crate::saddle_point::Scaled;
use crate::{Error, Result};

/// A split of total mass 1, held by its smaller side so that neither side is lost to rounding.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Split {
    pub held: Scaled,
    pub held_is_below: bool,
}

impl Split {
    pub fn flipped(self) -> Self {
        Self { held_is_below: !self.held_is_below, ..self }
    }

    pub fn below(self) -> f64 {
        if self.held_is_below { self.held.value() } else { 1.0 - self.held.value() }
    }

    pub fn ln_below(self) -> f64 {
        if self.held_is_below { self.held.ln() } else { (-self.held.value()).ln_1p() }
    }
}

/// The mass of Beta(a, b) on either side of x, given kernel = xᵃ·yᵇ / B(a, b), y = 1 − x and
/// excess = a − (a + b)·x.
pub(crate) fn split(kernel: Scaled, a: f64, b: f64, x: f64, y: f64, excess: f64) -> Result<Split> {
    let held_is_below = excess >= 0.0;
    let fraction = if held_is_below {
        continued_fraction(a, b, x, y, excess)?
    } else {
        continued_fraction(b, a, y, x, -excess)?
    };
    Ok(Split { held: kernel.times(1.0 / fraction), held_is_below })
}

/// The fraction of DiDonato and Morris (1992), by Lentz's method. Away from the mean the number
/// of terms does not grow with a and b; at the mean it grows like their cube root.
fn continued_fraction(a: f64, b: f64, x: f64, y: f64, excess: f64) -> Result<f64> {
    let mut value = a * (excess + 1.0) / (a + 1.0);
    let (mut upper, mut ratio, mut term) = (value, 0.0, 0.0);
    for step in 1..5_000_000 {
        let m = f64::from(step);
        let inverse = 1.0 / (a + 2.0 * m - 1.0);
        let shared = m * (b - m) * x * inverse;
        let numerator = shared * (a + m - 1.0) * (a + b + m - 1.0) * x * inverse;
        let denominator =
            m + shared + (a + m) * (excess + 1.0 + m * (1.0 + y)) / (a + 2.0 * m + 1.0);
        let next_ratio = 1.0 / (denominator + numerator * ratio);
        term = numerator * next_ratio * if step == 1 { 1.0 } else { -ratio * term };
        ratio = next_ratio;
        upper = denominator + numerator / upper;
        value *= upper * ratio;
        // `term` is this step's exact change. Summing the terms instead would cancel near the mean.
        if term.abs() <= 5e-17 * value {
            return Ok(value);
        }
    }
    Err(Error::NoConvergence("the incomplete beta function"))
}
