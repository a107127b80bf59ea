//! From the chances of a set of tests to a level. Each chance is turned into a *load*, which is
//! what the bound adds up.

use crate::Result;
use crate::declare::form::ChanceBound;
use crate::interface::interrupt;
use crate::numerics::formulas::at_least;

impl ChanceBound {
    /// It rises with `chance`, is never below it, and equals it in the limit of small chances.
    #[inline]
    pub(super) fn load(self, chance: f64) -> f64 {
        match self {
            Self::Sum => chance,
            Self::Odds => chance / (1.0 - chance),
            Self::Binomial | Self::PoissonBinomial => -(-chance).ln_1p(),
        }
    }

    /// Whether the level is the total load over `k`, at least where that is tiny.
    pub(super) fn is_proportional(self, k: u64) -> bool {
        k == 1 || matches!(self, Self::Sum | Self::Odds)
    }

    /// The level of `size` tests with this total load. For the Poisson-binomial bound it is exact
    /// at k = 1, and otherwise an upper bound.
    #[inline]
    pub(super) fn level(self, load: f64, k: u64, size: u64) -> Result<f64> {
        match self {
            Self::Sum | Self::Odds => Ok(load / k as f64),
            _ if k == 1 => Ok(-(-load).exp_m1()),
            _ => at_least(k, size, -(-load / size as f64).exp_m1()),
        }
    }
}

/// The chance that `k` or more of independent events occur, or `None` if fewer than `k` can.
/// Terms below `negligible` are dropped. Nothing is subtracted, so small tails keep their digits.
pub(super) fn poisson_binomial(chances: &[f64], k: usize, negligible: f64) -> Result<Option<f64>> {
    // The chances of 0 to k − 1 events so far. Those outside `low..=high` are negligible.
    let (mut masses, mut next) = (vec![0.0; k + 1], vec![0.0; k + 1]);
    let (mut low, mut high, mut tail, mut possible) = (0, 0, 0.0, 0_usize);
    masses[0] = 1.0;
    for &chance in chances.iter().filter(|&&chance| chance > 0.0) {
        if possible.is_multiple_of(1 << 12) {
            interrupt::check()?;
        }
        possible += 1;
        let (miss, beyond) = (1.0 - chance, masses[high] * chance);
        next[low] = masses[low] * miss;
        let pairs = masses[low..high].iter().zip(&masses[low + 1..=high]);
        for (mass, (one_fewer, as_many)) in next[low + 1..=high].iter_mut().zip(pairs) {
            *mass = one_fewer * chance + as_many * miss;
        }
        if high + 1 == k {
            tail += beyond;
        } else if beyond > negligible {
            high += 1;
            next[high] = beyond;
        }
        low += usize::from(low < high && next[low] <= negligible);
        std::mem::swap(&mut masses, &mut next);
    }
    // Near 1 the other side is the accurate one, and it lets the level reach 1.
    let tail = if tail > 0.5 { 1.0 - masses[low..=high].iter().sum::<f64>() } else { tail };
    Ok((possible >= k).then_some(tail))
}
