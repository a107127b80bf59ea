//! Batches of correlated statistics, plain or given that one of them is past a cut-off.
//!
//! Given that the i-th is t, the vector is R(i)·t + (Z − R(i)·Z(i))·√((ν + t²)/χ²), where Z is normal with
//! the same correlations and χ² has ν + 1 degrees of freedom. Only comparisons come of it, so single
//! precision serves. The kernels never fuse or reorder operations.

use multiversion::multiversion;
use rand::{RngExt, SeedableRng};
use rand_distr::{ChiSquared, Exp1, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::factor::Factor;
use super::sampling::Question;
use crate::{Sides, Statistic};

pub(super) const BATCH: usize = 256;
const LANES: usize = 16;
type Lanes = [f32; LANES];
/// Draws that are multiplied out together.
const ABREAST: usize = 4;

fn generator(seed: u64, batch: u64, stream: u64) -> Xoshiro256PlusPlus {
    let mix = |a: u64, b: u64| Xoshiro256PlusPlus::seed_from_u64(a).random::<u64>() ^ b;
    Xoshiro256PlusPlus::seed_from_u64(mix(mix(seed, batch), stream))
}

/// The statistics in a chosen order, padded with zeros to whole lanes.
pub(super) struct Source {
    pub size: usize,
    width: usize,
    rank: usize,
    /// For each lanes' worth of statistics, the weights of every independent variable.
    panels: Vec<Lanes>,
    correlations: Vec<Lanes>,
    statistic: Statistic,
    seed: u64,
}

pub(super) struct Batch<'a> {
    source: &'a Source,
    index: u64,
    /// Z, draw after draw.
    normals: Vec<Lanes>,
    /// For each draw, χ² with ν and with ν + 1 degrees of freedom.
    squares: Vec<[f64; 2]>,
}

/// How likely each statistic is to be the one that is put past the cut-off.
///
/// Near copies share one chance. Otherwise a lone statistic among many copies would be drawn too
/// seldom for its part of the tail to show.
pub(super) struct Shares {
    each: Vec<Lanes>,
    cumulative: Vec<f64>,
}

fn padded(values: impl Iterator<Item = f32>, width: usize) -> Vec<Lanes> {
    let mut lanes = vec![[0.0; LANES]; width];
    lanes.as_flattened_mut().iter_mut().zip(values).for_each(|(lane, value)| *lane = value);
    lanes
}

impl Source {
    pub fn new(factor: &Factor, order: &[usize], statistic: Statistic, seed: u64) -> Self {
        let (size, width, rank) = (order.len(), order.len().div_ceil(LANES), factor.columns.len());
        let ordered = |values: &[f32]| padded(order.iter().map(|&at| values[at]), width);
        let columns: Vec<_> = factor.columns.iter().map(|column| ordered(column)).collect();
        let panels =
            (0..width).flat_map(|panel| columns.iter().map(move |column| column[panel])).collect();
        let correlations = order
            .iter()
            .flat_map(|&at| ordered(&factor.correlations[at * factor.size..]))
            .collect();
        Self { size, width, rank, panels, correlations, statistic, seed }
    }

    fn row(&self, at: usize) -> &[Lanes] {
        &self.correlations[at * self.width..][..self.width]
    }

    /// The bits that make a value positive if either sign counts.
    fn mask(&self) -> u32 {
        u32::MAX >> u32::from(self.statistic.sides() == Sides::Two)
    }

    pub fn batch(&self, index: u64) -> Batch<'_> {
        let mut rng = generator(self.seed, index, 0);
        let independent: Vec<[f32; ABREAST]> = (0..BATCH / ABREAST * self.rank)
            .map(|_| std::array::from_fn(|_| rng.sample(StandardNormal)))
            .collect();
        let law = self.statistic.df().and_then(|df| ChiSquared::new(df).ok());
        let mut squares = |law: ChiSquared<f64>| {
            let (square, more): (f64, f64) = (rng.sample(law), rng.sample(StandardNormal));
            [square, square + more * more]
        };
        let squares = (0..BATCH).map(|_| law.map_or([1.0; 2], &mut squares)).collect();
        Batch {
            source: self,
            index,
            normals: multiply(&self.panels, &independent, self.rank),
            squares,
        }
    }

    pub fn shares(&self, question: &Question) -> Shares {
        // A rough chance that a statistic passes the cut-off with another falls about this fast in 1 − ρ.
        let square = question.cutoff * question.cutoff;
        let decay = self.statistic.df().map_or(square, |df| (df + 1.0) / (df / square + 1.0));
        let (decay, mask) = ((decay / 4.0).max(2.0) as f32, self.mask());
        let likeness = |entry: &f32| {
            (1.0 - decay * (1.0 - f32::from_bits(entry.to_bits() & mask))).max(0.0).powi(2)
        };
        let share = |at: usize| {
            let copies = || {
                self.row(at).as_flattened()[question.skipped..self.size]
                    .iter()
                    .filter(|it| it.abs() > 0.5)
                    .map(likeness)
                    .sum::<f32>()
            };
            if at < question.skipped { 0.0 } else { copies().recip() }
        };
        let each = padded((0..self.size).map(share), self.width);
        let running = |sum: &mut f64, share: &f32| {
            *sum += f64::from(*share);
            Some(*sum)
        };
        Shares {
            cumulative: each.as_flattened()[..self.size].iter().scan(0.0, running).collect(),
            each,
        }
    }
}

impl Batch<'_> {
    /// For each question, the draws in which one of its statistics is past its cut-off. They must
    /// come in rising order of the statistics that they skip.
    pub fn hits<'a>(
        &self,
        questions: impl DoubleEndedIterator<Item = &'a Question> + ExactSizeIterator + Clone,
    ) -> Vec<u32> {
        let (Source { size, width, statistic, .. }, mask) = (self.source, self.source.mask());
        let mut hits = vec![0; questions.len()];
        for (normals, [square, _]) in self.normals.chunks(*width).zip(&self.squares) {
            let scale = statistic.df().map_or(1.0, |df| (df / square).sqrt());
            let (mut most, mut end) = (f32::NEG_INFINITY, *size);
            for (count, question) in hits.iter_mut().zip(questions.clone()).rev() {
                for value in &normals.as_flattened()[question.skipped..end] {
                    let value = f32::from_bits(value.to_bits() & mask);
                    most = if value > most { value } else { most };
                }
                end = question.skipped;
                *count += u32::from(f64::from(most) * scale > question.cutoff);
            }
        }
        hits
    }

    /// The sum, and the sum of squares, of estimates of the tail over the chance of one statistic.
    /// The cut-off must be well above 0.
    pub fn conditioned(&self, question: &Question, shares: &Shares) -> [f64; 2] {
        let (source, cutoff, first) = (self.source, question.cutoff, question.skipped / LANES);
        let mut rng = generator(source.seed, self.index, cutoff.to_bits());
        let (total, mut sums) = (shares.cumulative[source.size - 1], [0.0; 2]);
        for (normals, &[_, square]) in self.normals.chunks(source.width).zip(&self.squares) {
            let point = rng.random::<f64>() * total;
            let at = shares.cumulative.partition_point(|&sum| sum <= point).min(source.size - 1);
            // Everything is in units of the cut-off, which may be past the range of single precision.
            let beyond = squared_beyond(cutoff, source.statistic.df(), &mut rng);
            let scale = source
                .statistic
                .df()
                .map_or(1.0 / cutoff, |df| ((df / cutoff / cutoff + beyond) / square).sqrt());
            let along = beyond.sqrt() - f64::from(normals.as_flattened()[at]) * scale;
            let rows = [source.row(at), normals, &shares.each].map(|row| &row[first..]);
            let passing = shares_passing(rows, [along as f32, scale as f32], source.mask());
            let estimate = total / f64::from(passing.max(shares.each.as_flattened()[at]));
            sums = [sums[0] + estimate, sums[1] + estimate * estimate];
        }
        sums
    }
}

/// (t/c)², for a t that is drawn from beyond the cut-off c. This is Marsaglia's (1964) method for the
/// normal tail, and its like for t.
fn squared_beyond(cutoff: f64, df: Option<f64>, rng: &mut Xoshiro256PlusPlus) -> f64 {
    let mut proposal = 1.0;
    // Over a third of the proposals are accepted, so the last try is never reached.
    for _ in 0..1000 {
        let (exponential, uniform): (f64, f64) = (rng.sample(Exp1), rng.random());
        let chance_squared;
        (proposal, chance_squared) = match df {
            Some(df) => {
                let ratio = df / cutoff / cutoff;
                let proposal = 1.0 + (1.0 + ratio) * libm::expm1(2.0 * exponential / df);
                (proposal, (1.0 + ratio / proposal) / (1.0 + ratio))
            }
            None => {
                let proposal = 1.0 + 2.0 * exponential / (cutoff * cutoff);
                (proposal, 1.0 / proposal)
            }
        };
        if uniform * uniform <= chance_squared {
            break;
        }
    }
    proposal
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
fn multiply(panels: &[Lanes], independent: &[[f32; ABREAST]], rank: usize) -> Vec<Lanes> {
    let width = panels.len() / rank;
    let mut normals = vec![[0.0; LANES]; BATCH * width];
    for (place, panel) in panels.chunks(rank).enumerate() {
        for (draws, values) in normals.chunks_mut(ABREAST * width).zip(independent.chunks(rank)) {
            let mut sums = [[0.0; LANES]; ABREAST];
            for (weights, values) in panel.iter().zip(values) {
                for (sum, value) in sums.iter_mut().zip(values) {
                    *sum = std::array::from_fn(|lane| sum[lane] + weights[lane] * value);
                }
            }
            for (draw, sum) in sums.into_iter().enumerate() {
                draws[draw * width + place] = sum;
            }
        }
    }
    normals
}

/// The total share of the statistics that are past 1.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
fn shares_passing(rows: [&[Lanes]; 3], factors: [f32; 2], mask: u32) -> f32 {
    let mut sums = [0.0; LANES];
    for ((correlations, normals), shares) in rows[0].iter().zip(rows[1]).zip(rows[2]) {
        for lane in 0..LANES {
            let value = correlations[lane] * factors[0] + normals[lane] * factors[1];
            let passes = f32::from_bits(value.to_bits() & mask) > 1.0;
            sums[lane] += f32::from_bits(shares[lane].to_bits() & u32::from(passes).wrapping_neg());
        }
    }
    let quarters: [f32; 4] =
        std::array::from_fn(|at| (sums[at] + sums[at + 8]) + (sums[at + 4] + sums[at + 12]));
    (quarters[0] + quarters[2]) + (quarters[1] + quarters[3])
}
