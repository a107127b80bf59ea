//! Welch's t for two groups.

use multiversion::multiversion;

use super::{
    Aligned, Described, Formula, InStrips, LANES, Lanes, Law, NO_SCORE, Packed, side_by_side, store,
};
use crate::engine::parallel;
use crate::permutation::resamples::relabellings::Roles;
use crate::permutation::rows::StripReader;
use crate::{Error, Result, Sides};

pub(in crate::permutation) struct Welch<'a> {
    groups: &'a [usize],
    sides: Sides,
    /// The role of the smaller group, whose sums are the cheaper.
    summed: usize,
    /// Its number of samples.
    size: usize,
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
        Ok(Self {
            groups,
            sides,
            summed,
            size: first.min(second),
            sign: if smaller == 1 { 1.0 } else { -1.0 },
        })
    }

    /// The samples of the smaller group, under each relabelling.
    fn members(&self, relabellings: &[Roles]) -> Vec<Vec<u32>> {
        // Membership is a coin toss, so a branch on it would be mispredicted.
        let members = |roles: &Roles| {
            let (mut members, mut found) = (vec![0; self.size + 1], 0);
            for (sample, &role) in (0..).zip(roles) {
                members[found] = sample;
                found += usize::from(role == self.summed);
            }
            members.truncate(found);
            members
        };
        relabellings.iter().map(members).collect()
    }

    fn score(&self, blocks: &[Block], members: &[Vec<u32>], scores: &mut [f64]) {
        let complete = Complete::new(self.size, self.groups.len());
        kernel(blocks, members, &complete, self.sign, self.sides == Sides::Two, scores);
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
        Ok(Box::new(Blocks { welch: self, blocks, features: rows.len() }))
    }
}

struct Blocks<'a> {
    welch: &'a Welch<'a>,
    blocks: Vec<Block>,
    features: usize,
}

struct Block {
    /// By sample, standardised, with 0 for a missing cell.
    values: Vec<Aligned>,
    /// By sample, 1 for a cell that is present; empty if all are.
    present: Vec<Aligned>,
    /// The count, sum and sum of squares over all samples.
    totals: [Lanes; 3],
}

#[inline(always)]
fn each(value: impl Fn(usize) -> f64) -> Lanes {
    // `array::from_fn` is not always inlined, and would then miss the kernel's vector instructions.
    let mut lanes = [0.0; LANES];
    for (lane, slot) in lanes.iter_mut().enumerate() {
        *slot = value(lane);
    }
    lanes
}

impl Block {
    /// Does to each lane what [`standardised`] does to a row.
    fn new(rows: &[&[f64]]) -> Self {
        let (mut values, samples) = (side_by_side(rows), rows[0].len() as f64);
        let or_zero = |x: f64| if x.is_nan() { 0.0 } else { x };
        let origin =
            each(|lane| values.iter().map(|it| it.0[lane]).find(|x| !x.is_nan()).unwrap_or(0.0));
        let (mut count, mut spread) = ([0.0; LANES], [f64::MIN_POSITIVE; LANES]);
        for Aligned(cells) in &mut values {
            *cells = each(|lane| cells[lane] - origin[lane]);
            count = each(|lane| count[lane] + f64::from(!cells[lane].is_nan()));
            spread = each(|lane| {
                if cells[lane].abs() > spread[lane] { cells[lane].abs() } else { spread[lane] }
            });
        }
        let present = match count == [samples; LANES] {
            true => Vec::new(),
            false => {
                values.iter().map(|it| Aligned(it.0.map(|x| f64::from(!x.is_nan())))).collect()
            }
        };
        let [mut uncentred, mut sum, mut squares] = [[0.0; LANES]; 3];
        for Aligned(cells) in &mut values {
            *cells = each(|lane| cells[lane] / spread[lane]);
            uncentred = each(|lane| uncentred[lane] + or_zero(cells[lane]));
        }
        let mean = each(|lane| uncentred[lane] / count[lane]);
        for Aligned(cells) in &mut values {
            *cells = each(|lane| or_zero(cells[lane] - mean[lane]));
            sum = each(|lane| sum[lane] + cells[lane]);
            squares = each(|lane| squares[lane] + cells[lane] * cells[lane]);
        }
        Self { values, present, totals: [count, sum, squares] }
    }

    /// The sums and the sums of squares of some samples.
    #[inline(always)]
    fn moments(&self, samples: &[u32]) -> [Lanes; 2] {
        let (mut sum, mut squares) = ([0.0; LANES], [0.0; LANES]);
        for &sample in samples {
            let Aligned(values) = &self.values[sample as usize];
            for lane in 0..LANES {
                sum[lane] += values[lane];
                squares[lane] += values[lane] * values[lane];
            }
        }
        [sum, squares]
    }

    /// The scores where the groups' sizes differ from lane to lane.
    #[inline(always)]
    fn scores_with_gaps(&self, group: &[u32], signed: impl Fn(f64) -> f64) -> Lanes {
        let (count, [sum, squares], totals) =
            (sums(&self.present, group), self.moments(group), &self.totals);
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
            let score = signed(signal) / (signal.abs() + noise);
            lanes[lane] = if (n >= 2.0) & (m >= 2.0) { score } else { NO_SCORE };
        }
        lanes
    }
}

#[inline(always)]
fn sums(block: &[Aligned], samples: &[u32]) -> Lanes {
    let mut sum = [0.0; LANES];
    for &sample in samples {
        let Aligned(values) = &block[sample as usize];
        for lane in 0..LANES {
            sum[lane] += values[lane];
        }
    }
    sum
}

/// With no gaps, a centred feature's score is S²/(aS² + bQ + cT). The smaller group has the sum S
/// and the sum of squares Q, and all samples the sum of squares T. No term is negative, so nothing
/// cancels, and b is 0 for groups of one size.
struct Complete {
    a: f64,
    b: f64,
    c: f64,
    /// The smaller group's share of the samples.
    share: f64,
}

impl Complete {
    fn new(smaller: usize, samples: usize) -> Self {
        let (n, m) = (smaller as f64, (samples - smaller) as f64);
        let (own, other) = (m * m * (m - 1.0), n * n * (n - 1.0));
        let scale = (n + m) * (n + m) * (n - 1.0) * (m - 1.0);
        Self {
            a: (scale - own - other) / scale,
            b: n * m * (m - n) * (m + n - 1.0) / scale,
            c: m * other / scale,
            share: n / (n + m),
        }
    }

    /// `rest` is bQ + cT.
    #[inline(always)]
    fn scores(
        &self,
        sum: Lanes,
        excess: &Lanes,
        rest: Lanes,
        signed: impl Fn(f64) -> f64,
    ) -> Lanes {
        let sum = each(|lane| sum[lane] - excess[lane]);
        each(|lane| {
            signed(sum[lane] * sum[lane].abs()) / (self.a * (sum[lane] * sum[lane]) + rest[lane])
        })
    }
}

impl Packed<Roles> for Blocks<'_> {
    fn score(&self, relabellings: &[Roles], scores: &mut [f64]) {
        self.welch.score(&self.blocks, &self.welch.members(relabellings), scores);
    }

    /// With more samples, a strip's many relabellings would themselves overflow the cache.
    fn in_strips(&self) -> Option<&dyn InStrips<Roles>> {
        (self.welch.groups.len() <= 4096).then_some(self)
    }
}

impl InStrips<Roles> for Blocks<'_> {
    fn score_strips(&self, relabellings: &[Roles], reader: StripReader<'_>) {
        const WIDTH: usize = 12 * LANES;
        let members = self.welch.members(relabellings);
        let mut tile = vec![0.0; members.len() * WIDTH.min(self.features)];
        for (index, blocks) in self.blocks.chunks(WIDTH / LANES).enumerate().rev() {
            let features = index * WIDTH..self.features.min((index + 1) * WIDTH);
            let tile = &mut tile[..members.len() * features.len()];
            self.welch.score(blocks, &members, tile);
            reader(features, tile);
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
fn kernel(
    blocks: &[Block],
    groups: &[Vec<u32>],
    complete: &Complete,
    sign: f64,
    is_two_sided: bool,
    scores: &mut [f64],
) {
    let (features, &Complete { b, c, share, .. }) = (scores.len() / groups.len(), complete);
    let signed = |signal: f64| if is_two_sided { signal.abs() } else { sign * signal };
    for (index, block) in blocks.iter().enumerate() {
        let rows =
            groups.iter().zip(scores.chunks_mut(features).map(|row| &mut row[index * LANES..]));
        if !block.present.is_empty() {
            for (group, row) in rows {
                store(block.scores_with_gaps(group, signed), row);
            }
            continue;
        }
        // Centring leaves a little rounding in the total, which would part mirror images.
        let (excess, floor) =
            (each(|lane| share * block.totals[1][lane]), each(|lane| c * block.totals[2][lane]));
        if b == 0.0 {
            for (group, row) in rows {
                store(complete.scores(sums(&block.values, group), &excess, floor, signed), row);
            }
        } else {
            for (group, row) in rows {
                let [sum, squares] = block.moments(group);
                let rest = each(|lane| b * squares[lane] + floor[lane]);
                store(complete.scores(sum, &excess, rest, signed), row);
            }
        }
    }
}

#[cfg(test)]
#[test]
fn scores_equal_the_two_pass_statistic() -> Result<()> {
    let noise = |at: usize| crate::numerics::seeds::scrambled(at as u64) as f64 / u64::MAX as f64;
    for (first, samples) in [(2, 40), (7, 14), (18, 30), (3000, 6000)] {
        let groups: Vec<usize> = (0..samples).map(|sample| usize::from(sample >= first)).collect();
        let roles: Roles = groups.iter().map(|group| group * first).collect();
        // Far from 0, with effects of many sizes, and a gap in the second block.
        let cell = |at: usize| 1e3 + noise(at) + (groups[at % samples] * (at / samples % 5)) as f64;
        let mut values: Vec<f64> = (0..40 * samples).map(cell).collect();
        values[20 * samples + 3] = f64::NAN;
        let (rows, welch) =
            (values.chunks(samples).collect::<Vec<_>>(), Welch::new(&groups, Sides::One)?);
        let mut scores = [0.0; 40];
        welch.pack(&rows)?.score(&[roles], &mut scores);
        for (row, score) in rows.iter().zip(scores) {
            let t = welch.describe(row).map_or(f64::NAN, |it| it.statistic);
            assert!((score - t * t.abs() / (1.0 + t * t)).abs() < 1e-12, "{samples}: {score}, {t}");
        }
    }
    Ok(())
}
