//! Decisions without sorting. A histogram shows that whole ranges of p-values pass or fail, and
//! only those near the crossing are looked at one by one.

use std::ops::Range;

use super::constants::{Clamped, Constants};
use super::histogram::{Histogram, between};
use super::tolerant;
use crate::{Direction, PValues, Result};

/// Inputs and windows up to this size are simply sorted.
const SORTED_OUTRIGHT: usize = 256;
/// A range is settled in bulk only if it clears α by far more than any error in a level.
const MARGIN: f64 = 1e-7;

/// The hypotheses rejected are those with p ≤ `threshold`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cut {
    pub rejections: u64,
    pub threshold: f64,
}

impl Cut {
    /// Rejects the `before` values below `low`.
    fn below(low: f64, before: u64) -> Self {
        Self { rejections: before, threshold: low.next_down() }
    }
}

pub(super) struct Search<'a> {
    pub p_values: &'a PValues<'a>,
    pub is_sorted: bool,
    pub alpha: f64,
}

impl Search<'_> {
    pub fn cut(&self, direction: Direction, constants: &dyn Constants) -> Result<Cut> {
        let Direction::UpDown(first) = direction else {
            return self.one_way(direction == Direction::Up, constants);
        };
        let down = self.one_way(false, &Clamped(constants, first, u64::MAX))?;
        if down.rejections >= first {
            Ok(down)
        } else {
            self.one_way(true, &Clamped(constants, 1, first))
        }
    }

    fn one_way(&self, up: bool, constants: &dyn Constants) -> Result<Cut> {
        let (values, tests) = (self.p_values.values(), self.p_values.tests());
        let scan = Scan { constants, up, limit: tolerant(self.alpha) };
        let none = Cut::below(0.0, 0);
        if up && self.p_values.unseen() > 0 && constants.level(tests, 1.0)? <= scan.limit {
            return Ok(Cut { rejections: self.p_values.seen(), threshold: 1.0 });
        }
        if self.is_sorted {
            return scan.sorted(values, none);
        }
        if values.len() <= SORTED_OUTRIGHT || !constants.is_monotone() {
            return scan
                .unsorted(values.iter().filter(|p| !p.is_nan()).map(|p| p.abs()).collect(), none);
        }
        let up_to = |rank| {
            let top = constants.critical(rank, self.alpha)? * (1.0 + 100.0 * MARGIN);
            Histogram::new(values, top.min(1.0))
        };
        // A step-down seldom gets halfway, and far fewer values lie below that critical value.
        let halfway = tests.div_ceil(2);
        let short = if up { None } else { Some(up_to(halfway)?).filter(|h| h.total() < halfway) };
        let histogram = short.map_or_else(|| up_to(tests), Ok)?;
        scan.counted(histogram.kept.as_deref().unwrap_or(values), &histogram, none)
    }
}

struct Scan<'a> {
    constants: &'a dyn Constants,
    up: bool,
    limit: f64,
}

impl Scan<'_> {
    fn surely_passes(&self, rank: u64, p: f64) -> Result<bool> {
        Ok(self.constants.is_monotone()
            && self.constants.level(rank, p)? <= self.limit * (1.0 - MARGIN))
    }

    fn surely_fails(&self, rank: u64, p: f64) -> Result<bool> {
        Ok(self.constants.is_monotone()
            && self.constants.level(rank, p)? > self.limit * (1.0 + MARGIN))
    }

    /// The first index, in the direction of the scan, that is not `cleared` in any range.
    fn first_doubt(
        &self,
        range: Range<usize>,
        cleared: &impl Fn(usize, usize) -> Result<bool>,
    ) -> Result<Option<usize>> {
        if range.is_empty() || cleared(range.start, range.end - 1)? {
            return Ok(None);
        }
        if range.len() == 1 {
            return Ok(Some(range.start));
        }
        let middle = range.start.midpoint(range.end);
        let (lower, upper) = (range.start..middle, middle..range.end);
        let (near, far) = if self.up { (upper, lower) } else { (lower, upper) };
        self.first_doubt(near, cleared)?
            .map_or_else(|| self.first_doubt(far, cleared), |found| Ok(Some(found)))
    }

    /// In each of these, `floor` rejects exactly the values below those given.
    fn unsorted(&self, mut values: Vec<f64>, floor: Cut) -> Result<Cut> {
        values.sort_unstable_by_key(|p| p.to_bits());
        self.sorted(&values, floor)
    }

    fn sorted(&self, sorted: &[f64], floor: Cut) -> Result<Cut> {
        let rank = |index: usize| floor.rejections + 1 + index as u64;
        let cleared = |first: usize, last: usize| match (first == last, self.up) {
            (false, true) => self.surely_fails(rank(last), sorted[first]),
            (false, false) => self.surely_passes(rank(first), sorted[last]),
            (true, up) => {
                let neighbour = sorted.get(if up { first + 1 } else { first.wrapping_sub(1) });
                Ok(neighbour == Some(&sorted[first])
                    || (self.constants.level(rank(first), sorted[first])? <= self.limit) != up)
            }
        };
        let count = match self.first_doubt(0..sorted.len(), &cleared)? {
            Some(index) => index + usize::from(self.up),
            None if self.up => 0,
            None => sorted.len(),
        };
        Ok(count
            .checked_sub(1)
            .map_or(floor, |last| Cut { rejections: rank(last), threshold: sorted[last] }))
    }

    fn counted(&self, values: &[f64], histogram: &Histogram, floor: Cut) -> Result<Cut> {
        let cells: Vec<usize> = histogram.occupied().collect();
        let first_rank = |at: usize| floor.rejections + histogram.before(cells[at]) + 1;
        let last_rank = |at: usize| floor.rejections + histogram.before(cells[at] + 1);
        let (low, high) =
            (|at: usize| histogram.low(cells[at]), |at: usize| histogram.high(cells[at]));
        let cleared = |first, last| match self.up {
            true => self.surely_fails(last_rank(last), low(first)),
            false => self.surely_passes(first_rank(first), high(last)),
        };
        let Some(doubt) = self.first_doubt(0..cells.len(), &cleared)? else {
            let Some(last) = cells.len().checked_sub(1).filter(|_| !self.up) else {
                return Ok(floor);
            };
            // A finer histogram's last cell stretches past the window that it was built from.
            let threshold = if high(last) < 1.0 {
                high(last)
            } else {
                values.iter().filter(|&&p| p <= high(last)).fold(0.0, |most, &p| p.max(most))
            };
            return Ok(Cut { rejections: last_rank(last), threshold });
        };
        // Widen the window to a cell where the scan is sure to have stopped.
        let (mut first, mut last) = (doubt, doubt);
        if self.up {
            while first > 0 && !self.surely_passes(last_rank(first - 1), high(first - 1))? {
                first -= 1;
            }
        } else {
            while last + 1 < cells.len()
                && !self.surely_fails(first_rank(last + 1), low(last + 1))?
            {
                last += 1;
            }
        }
        let window = between(values, low(first), high(last))?;
        let floor = if first == 0 { floor } else { Cut::below(low(first), first_rank(first) - 1) };
        if window.len() <= SORTED_OUTRIGHT || 2 * window.len() > values.len() {
            return self.unsorted(window, floor);
        }
        match Histogram::refining(&window)? {
            Some(finer) => self.counted(&window, &finer, floor),
            None => self.sorted(&window, floor),
        }
    }
}
