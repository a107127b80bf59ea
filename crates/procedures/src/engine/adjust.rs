//! Adjusted p-values: levels in sorted order, then a running maximum or minimum.

use super::constants::Constants;
use super::histogram::Histogram;
use super::partition::Partition;
use super::sort::{Sorter, in_order};
use super::tolerant;
use super::workspace::{Buffers, reused};
use crate::engine::parallel::{self, CHUNK};
use crate::{PValues, Result};

/// Inputs up to this size are sorted in one piece.
pub(super) const ONE_BUCKET: usize = 1 << 13;

pub(super) struct Sweep<'a> {
    pub constants: &'a dyn Constants,
    pub up: bool,
}

impl Sweep<'_> {
    pub fn adjust(&self, p_values: &PValues<'_>, buffers: &mut Buffers) -> Result<Vec<f64>> {
        let values = p_values.values();
        let mut adjusted = if values.len() <= ONE_BUCKET {
            let mut seen = std::mem::take(&mut buffers.adjusted);
            seen.clear();
            seen.extend(values.iter().map(|p| p.abs()));
            if p_values.seen() < values.len() as u64 {
                seen.retain(|p| !p.is_nan());
            }
            in_order(&mut seen, &mut buffers.sorter, |sorted| self.sorted(sorted, 0))?;
            with_gaps(seen, values)
        } else {
            self.by_buckets(values, &Histogram::new(values, 1.0)?, 0)?.0
        };
        if self.up && p_values.unseen() > 0 {
            let last = self.constants.level(p_values.tests(), 1.0)?;
            adjusted.iter_mut().filter(|value| **value > last).for_each(|value| *value = last);
        }
        Ok(adjusted)
    }

    /// Adjusts sorted values among themselves. Returns the bound that they put on those beyond.
    pub fn sorted(&self, sorted: &mut [f64], before: u64) -> Result<f64> {
        if self.up {
            self.constants.sweep_up(sorted, before)?;
            Ok(sorted.first().copied().unwrap_or(1.0))
        } else {
            self.constants.sweep_down(sorted, before)?;
            Ok(sorted.last().copied().unwrap_or(0.0))
        }
    }

    fn by_buckets(
        &self,
        values: &[f64],
        histogram: &Histogram,
        before: u64,
    ) -> Result<(Vec<f64>, f64)> {
        let cells = self.cells_below_one(histogram, before)?;
        let mut partition = Partition::new(values, histogram, cells)?;
        let oversized = partition.oversized();
        let mut bounds = parallel::map_with(
            partition.buckets(),
            Sorter::default,
            |sorter, (offset, bucket)| {
                let before = before + offset;
                if bucket.len() > oversized
                    && !bucket.is_sorted()
                    && let Some(finer) = Histogram::refining(bucket)?
                {
                    let (adjusted, bound) = self.by_buckets(bucket, &finer, before)?;
                    bucket.copy_from_slice(&adjusted);
                    return Ok(bound);
                }
                sorter.in_order(bucket, |sorted| self.sorted(sorted, before))
            },
        )?;
        // Replace each bucket's own bound by the one that the buckets swept before it impose.
        if self.up {
            let least = bounds
                .iter_mut()
                .rev()
                .fold(1.0, |least, own| std::mem::replace(own, least).min(least));
            let lower =
                |bucket: usize, value| if bounds[bucket] < value { bounds[bucket] } else { value };
            Ok((partition.gather(values, lower)?, least))
        } else {
            let most =
                bounds.iter_mut().fold(0.0, |most, own| std::mem::replace(own, most).max(most));
            let raise =
                |bucket: usize, value| if bounds[bucket] > value { bounds[bucket] } else { value };
            let is_saturated = histogram.before(cells) < histogram.total();
            Ok((partition.gather(values, raise)?, if is_saturated { 1.0 } else { most }))
        }
    }

    /// How many cells must be sorted. Every value past them is bound to come out as 1.
    fn cells_below_one(&self, histogram: &Histogram, before: u64) -> Result<usize> {
        let mut cells = histogram.grid.cells();
        if !self.constants.is_monotone() {
            return Ok(cells);
        }
        let level = |rank, cell| self.constants.level(before + rank, histogram.low(cell));
        if self.up {
            for cell in histogram.occupied().rev() {
                if level(histogram.before(cell + 1), cell)? < 1.0 {
                    break;
                }
                cells = cell;
            }
        } else {
            // Any saturated cell will do, so look at few of them.
            let occupied: Vec<usize> = histogram.occupied().collect();
            for &cell in occupied.iter().step_by(occupied.len() / 128 + 1) {
                if level(histogram.before(cell) + 1, cell)? >= 1.0 {
                    return Ok(cell);
                }
            }
        }
        Ok(cells)
    }
}

/// Puts NaN back wherever `values` has one.
fn with_gaps(mut seen: Vec<f64>, values: &[f64]) -> Vec<f64> {
    let mut left = seen.len();
    if left < values.len() {
        seen.resize(values.len(), f64::NAN);
        for (place, p) in values.iter().enumerate().rev() {
            left -= usize::from(!p.is_nan());
            seen[place] = if p.is_nan() { f64::NAN } else { seen[left] };
        }
    }
    seen
}

/// Adjusts values whose ranks do not matter.
pub(super) fn each(
    values: &[f64],
    buffers: &mut Vec<f64>,
    level: impl Fn(f64) -> Result<f64> + Sync,
) -> Result<Vec<f64>> {
    let mut adjusted = reused(buffers, values.len())?;
    let fill = |(adjusted, values): (&mut [f64], &[f64])| {
        for (result, &p) in adjusted.iter_mut().zip(values) {
            *result = if p.is_nan() { f64::NAN } else { level(p.abs())?.min(1.0) };
        }
        Ok(())
    };
    if values.len() <= CHUNK {
        fill((&mut adjusted, values))?;
    } else {
        parallel::map(adjusted.chunks_mut(CHUNK).zip(values.chunks(CHUNK)), fill)?;
    }
    Ok(adjusted)
}

/// The decisions and their number. A value that counts as α becomes α, so that the two agree.
pub(super) fn flag(
    adjusted: &mut [f64],
    alpha: f64,
    buffers: &mut Vec<bool>,
) -> Result<(Vec<bool>, usize)> {
    let limit = tolerant(alpha);
    let mut rejected = reused(buffers, adjusted.len())?;
    let mark = |(flags, adjusted): (&mut [bool], &mut [f64])| {
        let is_near = |value: f64| (value > alpha) & (value <= limit);
        if adjusted.iter().fold(false, |any, &value| any | is_near(value)) {
            adjusted.iter_mut().filter(|value| is_near(**value)).for_each(|value| *value = alpha);
        }
        flags.iter_mut().zip(adjusted).for_each(|(flag, value)| *flag = *value <= alpha);
        Ok(count_true(flags))
    };
    let rejections = if adjusted.len() <= CHUNK {
        mark((&mut rejected, adjusted))?
    } else {
        parallel::map(rejected.chunks_mut(CHUNK).zip(adjusted.chunks_mut(CHUNK)), mark)?
            .iter()
            .sum()
    };
    Ok((rejected, rejections))
}

/// Byte-wide sums vectorise far better than a plain count.
pub(super) fn count_true(flags: &[bool]) -> usize {
    flags
        .chunks(192)
        .map(|run| usize::from(run.iter().map(|&flag| u8::from(flag)).sum::<u8>()))
        .sum()
}
