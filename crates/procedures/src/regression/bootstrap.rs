//! The signs that all the regressions share, and the rows of scores that they give.

use std::ops::Range;

use super::fit::{Coefficient, Fit};
use super::sums::{LANES, Sums};
use crate::interface::error::require;
use crate::numerics::least_squares::renumbered;
use crate::numerics::seeds::{scrambled, stream_seed};
use crate::permutation::{Law, Observed, ROUNDING, Rows, Scored, ranking};
use crate::{Dependence, Error, Result, limits};

/// The wild bootstrap of several fits to one table. Its hypotheses are their coefficients, in order.
///
/// A draw gives each cluster, or else each row, a sign, which is the same for every hypothesis. Each
/// hypothesis flips the residuals of the model without its coefficient, and takes t from a full
/// refit. The first draw is the observed data. Results depend on the seed and on the order of the
/// clusters' codes, but not on the processor or the number of threads.
#[derive(Debug, Clone)]
pub struct Bootstrap<'a> {
    fits: &'a [Fit],
    /// For each fit, its units' places among those of them all.
    places: Vec<Vec<u32>>,
    units: usize,
    draws: u64,
    seed: u64,
}

struct Hypothesis<'a> {
    sums: &'a Sums,
    places: &'a [u32],
    law: Law,
}

impl<'a> Bootstrap<'a> {
    /// With 10,000 draws and seed 1. If the fits have clusters, they must be the same ones.
    ///
    /// # Errors
    ///
    /// If their tables differ in length, or only some have clusters.
    pub fn new(fits: &'a [Fit]) -> Result<Self> {
        if fits.iter().any(|it| {
            (it.table_rows, it.is_clustered) != (fits[0].table_rows, fits[0].is_clustered)
        }) {
            return Err(Error::InvalidData(
                "the regressions must share their table and their clusters".into(),
            ));
        }
        let used = |fit: &'a Fit| if fit.sums.is_empty() { &[] } else { &fit.units[..] };
        let (all, distinct) = renumbered(&fits.iter().flat_map(used).copied().collect::<Vec<_>>());
        let mut all = all.into_iter();
        let places = fits.iter().map(|fit| all.by_ref().take(used(fit).len()).collect()).collect();
        Ok(Self { fits, places, units: distinct.len(), draws: 10_000, seed: 1 })
    }

    /// Uses every pattern of signs if there are at most this many.
    #[must_use]
    pub fn with_draws(self, draws: u64) -> Self {
        Self { draws, ..self }
    }

    /// The draws depend on the seed alone.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    fn is_exhaustive(&self) -> bool {
        self.units < 32 && 1 << self.units <= self.draws
    }

    /// Each unit's signs in the draws from `first` on, a bit for each.
    fn signs(&self, first: usize) -> Vec<u16> {
        if self.is_exhaustive() {
            let bits =
                |unit| (0..LANES).map(|lane| (((first + lane) >> unit) as u16 & 1) << lane).sum();
            return (0..self.units).map(bits).collect();
        }
        let start = scrambled(stream_seed(self.seed, 0));
        let bits = |unit: usize| {
            // A word holds one unit's signs in 64 draws. The first draw has no minus.
            let word = |index: usize| {
                u128::from(
                    scrambled(start.wrapping_add((index * self.units + unit) as u64))
                        & !u64::from(index == 0),
                )
            };
            ((word(first / 64) | word(first / 64 + 1) << 64) >> (first % 64)) as u16
        };
        (0..self.units).map(bits).collect()
    }

    fn hypotheses(&self) -> Vec<Option<(Coefficient, Hypothesis<'_>)>> {
        let mut all = Vec::new();
        for (fit, places) in self.fits.iter().zip(&self.places) {
            let residual_df = (fit.df() as f64).min(1e9);
            let (law, mut sums) = (
                Law { tested_df: 1, residual_df, is_one_sided: false, floor: 0.0 },
                fit.sums.iter(),
            );
            all.extend(
                fit.coefficients()
                    .iter()
                    .map(|it| Some((it.ok()?, Hypothesis { sums: sums.next()?, places, law }))),
            );
        }
        all
    }

    /// Runs `work` on the scores, and describes what was observed.
    pub(crate) fn scored<T>(
        &self,
        work: impl FnOnce(Scored<'_>, Observed) -> Result<T>,
    ) -> Result<T> {
        require(self.draws > 0, "draws", self.draws, "at least 1")?;
        limits::at_most("the number of draws", self.draws, limits::PERMUTATIONS)?;
        let count = if self.is_exhaustive() { 1 << self.units } else { self.draws as usize };
        let all = self.hypotheses();
        let size: usize = all.iter().flatten().map(|it| it.1.sums.size()).sum();
        limits::at_most(
            "the bootstrap's sums times its draws",
            (size as u64).saturating_mul(count as u64),
            10_u64.pow(13),
        )?;
        let each = |part: &dyn Fn(&(Coefficient, Hypothesis<'_>)) -> f64| -> Vec<f64> {
            all.iter().map(|it| it.as_ref().map_or(f64::NAN, part)).collect()
        };
        let scores = each(&|(_, it)| it.sums.scores(&vec![0; it.places.len()])[0]);
        let order = ranking(&scores);
        let ranked: Vec<&Hypothesis<'_>> =
            order.iter().filter_map(|&at| Some(&all[at].as_ref()?.1)).collect();
        let fill = |draws: Range<usize>, tile: &mut [f64]| {
            let mut own = Vec::new();
            for (first, rows) in draws.step_by(LANES).zip(tile.chunks_mut(LANES * ranked.len())) {
                let signs = self.signs(first);
                for (rank, Hypothesis { sums, places, .. }) in ranked.iter().enumerate() {
                    own.clear();
                    own.extend(places.iter().map(|&place| signs[place as usize]));
                    rows.chunks_mut(ranked.len())
                        .zip(sums.scores(&own))
                        .for_each(|(row, score)| row[rank] = score);
                }
            }
        };
        let observed = Observed {
            statistics: each(&|it| it.0.t),
            effects: each(&|it| it.0.estimate),
            permutations: count,
            is_exhaustive: self.is_exhaustive(),
            // Changing every sign changes no |t|.
            ties: if self.is_exhaustive() { count.min(2) } else { 1 },
            dependence: match self.fits.iter().any(|fit| fit.is_clustered) {
                true => Dependence::IndependentClusters,
                false => Dependence::IndependentRows,
            },
            is_approximate: false,
            sparse_maxima: None,
        };
        let thresholds = order.iter().map(|&at| scores[at] - ROUNDING).collect();
        let rows = Rows {
            count,
            order,
            thresholds,
            row_cost: size / 8,
            fill: Box::new(fill),
            strips: None,
        };
        work(Scored { rows, laws: ranked.iter().map(|it| it.law).collect() }, observed)
    }
}
