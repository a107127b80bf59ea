//! Each feature's statistic under many resamples: a blocked matrix product.
//!
//! A statistic is held as its *score*, ±t²/(1 + t²) or F/(1 + F). That orders as the statistic does,
//! and its rounding error stays near 1e-16 even where a variance cancels. The kernels pick their
//! vector instructions at run time. They never fuse or reorder operations, so every processor gives
//! the same bits.

mod gaps;
pub(super) mod linear;
pub(super) mod model;
pub(super) mod prior;
#[cfg(feature = "models")]
mod prior_fit;
pub(super) mod welch;

use orderstat::{Sides, Statistic};

use super::rows::StripReader;
use crate::Result;

/// Features summed together, so that their sums stay in registers.
const LANES: usize = 16;
type Lanes = [f64; LANES];

/// One sample of a block of features. A load that straddles two cache lines takes twice as long.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
struct Aligned(Lanes);

/// The score of a feature that has no statistic under a relabelling. It is never extreme.
pub(super) const NO_SCORE: f64 = -2.0;
/// Scores closer than this are equal on paper.
pub(crate) const ROUNDING: f64 = 1e-11;

/// A statistic that can be scored under resamples of the kind `Draw`.
pub(super) trait Formula<Draw>: Sync {
    /// The observed statistic by a two-pass formula, or `None` for a feature that cannot be tested.
    /// That must not depend on the labelling.
    fn describe(&self, row: &[f64]) -> Option<Described>;

    /// Packs features that can be tested.
    fn pack<'a>(&'a self, rows: &[&[f64]]) -> Result<Box<dyn Packed<Draw> + 'a>>;
}

pub(super) trait Packed<Draw>: Sync {
    /// Writes a row of `scores` for each draw, with a score for each feature.
    fn score(&self, draws: &[Draw], scores: &mut [f64]);

    /// The same scores a few features at a time, if that is any faster.
    fn in_strips(&self) -> Option<&dyn InStrips<Draw>> {
        None
    }
}

pub(super) trait InStrips<Draw>: Sync {
    /// From the last features to the first.
    fn score_strips(&self, draws: &[Draw], reader: StripReader<'_>);
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Described {
    pub statistic: f64,
    /// The difference in means or the slope; NaN beside an F.
    pub effect: f64,
    pub law: Law,
}

/// A statistic's textbook null law. It only puts the features on one scale, and need not be true.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(crate) struct Law {
    /// 1 for a t statistic.
    pub tested_df: usize,
    /// With those of any prior.
    pub residual_df: f64,
    pub is_one_sided: bool,
    /// When features are compared by p-value, none of this one's counts as smaller.
    pub floor: f64,
}

impl Law {
    pub fn tail(self, score: f64) -> Result<f64> {
        let square = score.abs() / (1.0 - score.abs()).max(0.0);
        Ok(match self.is_one_sided {
            true => self.t()?.tail(square.sqrt().copysign(score))?,
            false if score <= 0.0 => 1.0,
            false => orderstat::f_tail(square, self.tested_df as f64, self.residual_df)?,
        })
    }

    /// The score whose tail is `p`, which is strictly between 0 and 1.
    pub fn score_at(self, p: f64) -> Result<f64> {
        if self.tested_df == 1 {
            let t = self.t()?.cutoff(p)?;
            return Ok(t * t.abs() / (1.0 + t * t));
        }
        let (tested, residual) = (self.tested_df as f64, self.residual_df);
        let tail = |inverse: f64| orderstat::f_tail(1.0 / inverse, tested, residual);
        Ok(1.0 / (1.0 + orderstat::invert_increasing(tail, p, (1e-20, 1e20), 1e-13)?))
    }

    /// The distinct laws, and the place of each of `laws` among them.
    pub fn distinct(laws: &[Self]) -> (Vec<Self>, Vec<u32>) {
        let mut distinct = laws.to_vec();
        distinct.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        distinct.dedup();
        let places =
            laws.iter().map(|law| distinct.partition_point(|it| it < law) as u32).collect();
        (distinct, places)
    }

    fn t(self) -> Result<Statistic> {
        let sides = if self.is_one_sided { Sides::One } else { Sides::Two };
        Ok(Statistic::t(self.residual_df, sides)?)
    }
}

/// Up to [`LANES`] rows, side by side. Spare lanes repeat the rows.
fn side_by_side(rows: &[impl AsRef<[f64]>]) -> Vec<Aligned> {
    let mut block = vec![Aligned([0.0; LANES]); rows[0].as_ref().len()];
    for (lane, row) in rows.iter().cycle().take(LANES).enumerate() {
        block.iter_mut().zip(row.as_ref()).for_each(|(sample, &cell)| sample.0[lane] = cell);
    }
    block
}

/// Copies as many lanes as there is room for.
#[inline(always)]
fn store(lanes: Lanes, scores: &mut [f64]) {
    match scores.first_chunk_mut() {
        Some(whole) => *whole = lanes,
        None => store_some(lanes, scores),
    }
}

/// Apart, or the compiler makes both cases one call to `memcpy`.
#[cold]
#[inline(never)]
fn store_some(lanes: Lanes, scores: &mut [f64]) {
    scores.copy_from_slice(&lanes[..scores.len()]);
}
