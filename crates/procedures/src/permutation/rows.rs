//! A statistic for each relabelling and feature, visited a few rows at a time and never all held.

use std::ops::Range;

use crate::engine::parallel;
use crate::interface::interrupt;
use crate::{Error, Result, limits};

/// Rows made together, so that the data is read once for them all,
const TILE_ROWS: usize = 16;
/// unless they would hold more statistics than this.
const TILE_CELLS: usize = 1 << 22;

/// Writes some relabellings' statistics, one row after another.
type Fill<'a> = dyn Fn(Range<usize>, &mut [f64]) + Sync + 'a;

/// Rows made together where only a strip of each is held.
pub(super) const STRIP_ROWS: usize = 128;

/// Takes some ranks, and their statistics in one row after another.
pub(crate) type StripReader<'a> = &'a mut dyn FnMut(Range<usize>, &[f64]);
/// Hands over some relabellings' statistics a few ranks at a time, from the last ranks to the first.
type Strips<'a> = dyn Fn(Range<usize>, StripReader<'_>) + Sync + 'a;

/// Rows are by rank, and larger is more extreme.
pub(crate) struct Rows<'a> {
    pub count: usize,
    /// The tested features, from the most extreme.
    pub order: Vec<usize>,
    /// By rank: the least statistic that counts as reaching the observed one.
    pub thresholds: Vec<f64>,
    /// About how many statistics of a small experiment could be made in the time of one row.
    pub row_cost: usize,
    pub fill: Box<Fill<'a>>,
    /// A strip stays in the cache, so this is the faster way for an error rate that needs no whole row.
    pub strips: Option<Box<Strips<'a>>>,
}

/// The features that are tested, from the most extreme.
pub(crate) fn ranking(observed: &[f64]) -> Vec<usize> {
    let tested = observed.iter().copied().zip(0..).filter(|it| !it.0.is_nan());
    let mut ranked: Vec<(f64, usize)> = tested.collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked.into_iter().map(|it| it.1).collect()
}

impl<'a> Rows<'a> {
    /// The user's own rows, the observed one first, with each value times `sign`.
    pub fn given(rows: &'a [impl AsRef<[f64]> + Sync], sign: f64) -> Result<Self> {
        limits::at_most("the number of permutations", rows.len() as u64, limits::PERMUTATIONS)?;
        let Some(observed) = rows.first().map(AsRef::as_ref) else {
            return Err(Error::InvalidData(
                "the first row must hold the observed statistics".into(),
            ));
        };
        if let Some(row) = rows.iter().position(|row| row.as_ref().len() != observed.len()) {
            return Err(Error::InvalidData(format!(
                "row {row} of the statistics differs in length from row 0"
            )));
        }
        // Which features are tested must not depend on which row is the observed one.
        let has_value = |feature: usize| rows.iter().any(|row| !row.as_ref()[feature].is_nan());
        let signed = |(feature, value): (usize, &f64)| match has_value(feature) {
            true => (sign * value).max(f64::NEG_INFINITY),
            false => f64::NAN,
        };
        let observed: Vec<f64> = observed.iter().enumerate().map(signed).collect();
        let order = ranking(&observed);
        // Statistics that are equal on paper may differ in their last digits.
        let reach = |x: f64| x * if x > 0.0 { 1.0 - 1e-12 } else { 1.0 + 1e-12 };
        let thresholds = order.iter().map(|&feature| reach(observed[feature])).collect();
        let features = order.clone();
        let fill = move |wanted: Range<usize>, tile: &mut [f64]| {
            for (row, ranked) in rows[wanted].iter().zip(tile.chunks_mut(features.len())) {
                for (value, &feature) in ranked.iter_mut().zip(&features) {
                    *value = (sign * row.as_ref()[feature]).max(f64::NEG_INFINITY);
                }
            }
        };
        Ok(Self {
            count: rows.len(),
            row_cost: order.len(),
            order,
            thresholds,
            fill: Box::new(fill),
            strips: None,
        })
    }

    /// Folds runs of consecutive rows, and returns the runs in order. Their lengths depend on the
    /// number of threads, so the caller must join them exactly.
    pub fn fold<T: Send>(
        &self,
        start: impl Fn() -> T + Sync,
        visit: impl Fn(&mut T, &[f64]) -> Result<()> + Sync,
    ) -> Result<Vec<T>> {
        let tests = self.order.len();
        let tile_rows = (TILE_CELLS / tests.max(1)).clamp(1, TILE_ROWS);
        self.fold_ranges(tile_rows, start, |result, rows, tile| {
            if tile.is_empty() {
                *tile = parallel::zeroed(tile_rows * tests)?;
            }
            let tile = &mut tile[..rows.len() * tests];
            (self.fill)(rows, tile);
            tile.chunks(tests).try_for_each(|row| visit(result, row))
        })
    }

    /// As [`fold`](Self::fold), but `visit` makes the rows itself, up to `step` at a time, with a buffer that it may keep.
    pub fn fold_ranges<T: Send>(
        &self,
        step: usize,
        start: impl Fn() -> T + Sync,
        visit: impl Fn(&mut T, Range<usize>, &mut Vec<f64>) -> Result<()> + Sync,
    ) -> Result<Vec<T>> {
        let tests = self.order.len();
        let cells = (tests as u64).saturating_mul(self.count as u64);
        limits::at_most("features times permutations", cells, 100_000_000_000)?;
        if tests == 0 {
            return Ok(vec![start()]);
        }
        let cost = self.row_cost.max(tests);
        let run = parallel::long_chunk(cost.saturating_mul(self.count))
            .div_ceil(cost)
            .next_multiple_of(step.min(TILE_ROWS));
        let stage = interrupt::Stage::new(self.count as u64);
        parallel::map((0..self.count).step_by(run), |first| {
            let (mut result, mut buffer, end) = (start(), Vec::new(), self.count.min(first + run));
            for first in (first..end).step_by(step) {
                interrupt::check()?;
                let rows = first..end.min(first + step);
                visit(&mut result, rows.clone(), &mut buffer)?;
                stage.advance(rows.len() as u64);
            }
            Ok(result)
        })
    }

    /// Values by rank, put in the order of the `features`, with NaN for those not tested.
    pub fn by_feature(&self, features: usize, by_rank: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let mut values = vec![f64::NAN; features];
        self.order.iter().zip(by_rank).for_each(|(&feature, value)| values[feature] = value);
        values
    }
}

/// Adds one run's counts to another's.
pub(super) fn add_counts(sums: &mut [u32], counts: &[u32]) {
    sums.iter_mut().zip(counts).for_each(|(sum, count)| *sum = sum.wrapping_add(*count));
}

/// Counts, by rank, the statistics of `row` that reach the observed ones.
#[inline(always)]
pub(super) fn count_reaching(row: &[f64], thresholds: &[f64], counts: &mut [u32]) {
    for ((count, value), threshold) in counts.iter_mut().zip(row).zip(thresholds) {
        *count += u32::from(value >= threshold);
    }
}
