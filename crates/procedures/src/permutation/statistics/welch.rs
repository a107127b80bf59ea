//! Welch's t for two groups.

use multiversion::multiversion;

use super::{Described, Formula, LANES, Lanes, Law, NO_SCORE, Packed, side_by_side, store};
use crate::engine::parallel;
use crate::permutation::resamples::relabellings::Roles;
use crate::{Error, Result, Sides};

pub(in crate::permutation) struct Welch<'a> {
    groups: &'a [usize],
    sides: Sides,
    /// The role of the smaller group, whose sums are the cheaper.
    summed: usize,
    /// −1 if that is the first group.
    sign: f64,
}

impl<'a> Welch<'a> {
    pub fn new(groups: &'a [usize], sides: Sides) -> Result<Self> {
        let second: usize = groups.iter().sum();
        let first = groups.len() - second;
        if first.min(second) < 2 {
            return Err(Error::InvalidData(format!(
                "each group needs at least two samples, but they have {first} and {second}"
            )));
        }
        let smaller = usize::from(second <= first);
        let summed = groups.iter().position(|&group| group == smaller).unwrap_or(0);
        Ok(Self { groups, sides, summed, sign: if smaller == 1 { 1.0 } else { -1.0 } })
    }
}

/// Centred, and scaled so that squares neither overflow nor underflow. Returns the scale too.
fn standardised(row: &[f64]) -> (Vec<f64>, f64) {
    let cells = || row.iter().filter(|x| !x.is_nan());
    let (origin, size) = (cells().next().copied().unwrap_or(0.0), cells().count() as f64);
    let spread = cells().map(|x| (x - origin).abs()).fold(f64::MIN_POSITIVE, f64::max);
    let mut scaled: Vec<f64> = row.iter().map(|x| (x - origin) / spread).collect();
    let mean = scaled.iter().filter(|x| !x.is_nan()).sum::<f64>() / size;
    scaled.iter_mut().for_each(|x| *x -= mean);
    (scaled, spread)
}

impl Formula<Roles> for Welch<'_> {
    fn describe(&self, row: &[f64]) -> Option<Described> {
        let cells = || row.iter().filter(|x| !x.is_nan());
        let (size, origin) = (cells().count(), cells().next());
        if size < 4 || cells().all(|x| Some(x) == origin) {
            return None;
        }
        let (row, scale) = standardised(row);
        let [first, second] = [0, 1].map(|wanted| {
            let all = || row.iter().zip(self.groups);
            let cells =
                || all().filter(|(x, group)| **group == wanted && !x.is_nan()).map(|cell| *cell.0);
            let (size, origin) = (cells().count() as f64, cells().next().unwrap_or(0.0));
            let mean = origin + cells().map(|x| x - origin).sum::<f64>() / size;
            (mean, cells().map(|x| (x - mean).powi(2)).sum::<f64>() / (size * (size - 1.0)))
        });
        Some(Described {
            statistic: (second.0 - first.0) / (first.1 + second.1).sqrt(),
            effect: (second.0 - first.0) * scale,
            law: Law {
                tested_df: 1,
                residual_df: (size - 2) as f64,
                is_one_sided: self.sides == Sides::One,
                // A handful of cells can fall in the groups in only a few ways, so a tiny p-value
                // from one of them would recur in a large share of the relabellings.
                floor: if size <= 6 && 2 * size < row.len() {
                    2.0 / f64::from(1 << size)
                } else {
                    0.0
                },
            },
        })
    }

    fn pack<'a>(&'a self, rows: &[&[f64]]) -> Result<Box<dyn Packed<Roles> + 'a>> {
        let task = |rows: &[&[f64]]| Ok(rows.chunks(LANES).map(Block::new).collect::<Vec<_>>());
        let blocks = parallel::map(rows.chunks(256 * LANES), task)?.into_iter().flatten().collect();
        Ok(Box::new(Blocks { welch: self, blocks }))
    }
}

struct Blocks<'a> {
    welch: &'a Welch<'a>,
    blocks: Vec<Block>,
}

struct Block {
    /// By sample, with 0 for a missing cell.
    values: Vec<Lanes>,
    /// By sample, 1 for a cell that is present; empty if all are.
    present: Vec<Lanes>,
    /// The count, sum and sum of squares over all samples.
    totals: [Lanes; 3],
}

impl Block {
    fn new(rows: &[&[f64]]) -> Self {
        let rows: Vec<Vec<f64>> = rows.iter().map(|row| standardised(row).0).collect();
        let has_gaps = rows.iter().flatten().any(|x| x.is_nan());
        let block = Self {
            values: side_by_side(&rows, |x| if x.is_nan() { 0.0 } else { x }),
            present: if has_gaps {
                side_by_side(&rows, |x| f64::from(!x.is_nan()))
            } else {
                Vec::new()
            },
            totals: [[0.0; LANES]; 3],
        };
        Self { totals: block.moments(&(0..rows[0].len()).collect::<Vec<_>>()), ..block }
    }

    #[inline(always)]
    fn moments(&self, samples: &[usize]) -> [Lanes; 3] {
        let (mut sum, mut squares) = ([0.0; LANES], [0.0; LANES]);
        for &sample in samples {
            let values = &self.values[sample];
            for lane in 0..LANES {
                sum[lane] += values[lane];
                squares[lane] += values[lane] * values[lane];
            }
        }
        if self.present.is_empty() {
            return [[samples.len() as f64; LANES], sum, squares];
        }
        let mut count = [0.0; LANES];
        for &sample in samples {
            count.iter_mut().zip(&self.present[sample]).for_each(|(count, one)| *count += one);
        }
        [count, sum, squares]
    }
}

impl Packed<Roles> for Blocks<'_> {
    fn score(&self, relabellings: &[Roles], scores: &mut [f64]) {
        let members = |roles: &Vec<usize>| {
            (0..roles.len()).filter(|&sample| roles[sample] == self.welch.summed).collect()
        };
        let groups: Vec<Vec<usize>> = relabellings.iter().map(members).collect();
        kernel(&self.blocks, &groups, self.welch.sign, self.welch.sides == Sides::Two, scores);
    }
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
fn kernel(
    blocks: &[Block],
    groups: &[Vec<usize>],
    sign: f64,
    is_two_sided: bool,
    scores: &mut [f64],
) {
    let features = scores.len() / groups.len();
    for (index, block) in blocks.iter().enumerate() {
        for (row, group) in groups.iter().enumerate() {
            let ([count, sum, squares], totals) = (block.moments(group), &block.totals);
            let mut lanes = [0.0; LANES];
            for lane in 0..LANES {
                let (n, m) = (count[lane], totals[0][lane] - count[lane]);
                let (other_sum, other_squares) =
                    (totals[1][lane] - sum[lane], totals[2][lane] - squares[lane]);
                // The squared difference and its variance, both times n²m²(n − 1)(m − 1).
                let difference = m * sum[lane] - n * other_sum;
                let signal = difference * difference.abs() * ((n - 1.0) * (m - 1.0));
                let noise = (n * squares[lane] - sum[lane] * sum[lane]) * (m * m * (m - 1.0))
                    + (m * other_squares - other_sum * other_sum) * (n * n * (n - 1.0));
                let score = if is_two_sided { signal.abs() } else { sign * signal }
                    / (signal.abs() + noise);
                lanes[lane] = if (n >= 2.0) & (m >= 2.0) { score } else { NO_SCORE };
            }
            store(lanes, &mut scores[row * features + index * LANES..(row + 1) * features]);
        }
    }
}
