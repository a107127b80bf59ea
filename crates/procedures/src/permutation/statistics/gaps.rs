//! The linear model's statistic for a feature that has its own pattern of missing cells.
//!
//! A fit for each pattern and relabelling would cost many times the product itself. But the complete
//! model's columns are orthonormal, so over the cells that are present their products are the identity
//! less a term for each gap, and one for each block whose mean has moved. Eliminating in that small
//! matrix gives the parts that orthonormal columns would. The lanes here are relabellings.

use multiversion::multiversion;

use super::model::{Basis, Present};
use super::{LANES, Lanes};

/// A column that keeps less than this share of its square is left to an exact fit.
const LEAST_PIVOT: f64 = 0.02;

pub(super) struct Gappy {
    /// The null model's residuals, with 0 in the gaps.
    values: Vec<f64>,
    /// For each block that has gaps: those samples, and 1 over the number of its others, or 0.
    gaps: Vec<(Vec<usize>, f64)>,
}

impl Gappy {
    /// `residuals` has a value for each present sample. There are no `blocks` if the model has no intercept.
    pub fn new(
        row: &[f64],
        present: &Present,
        residuals: &[f64],
        blocks: Option<&[usize]>,
    ) -> Self {
        let mut values = vec![0.0; row.len()];
        present.samples.iter().zip(residuals).for_each(|(&sample, &value)| values[sample] = value);
        let mut by_block = std::collections::BTreeMap::<usize, (Vec<usize>, f64)>::new();
        for (sample, value) in row.iter().enumerate() {
            let (gaps, others) = by_block.entry(blocks.map_or(0, |all| all[sample])).or_default();
            if value.is_nan() { gaps.push(sample) } else { *others += f64::from(blocks.is_some()) }
        }
        let inverted =
            |(gaps, others): (_, f64)| (gaps, if others > 0.0 { others.recip() } else { 0.0 });
        Self {
            values,
            gaps: by_block.into_values().filter(|it| !it.0.is_empty()).map(inverted).collect(),
        }
    }

    pub fn residuals(&self, present: &Present) -> Vec<f64> {
        present.samples.iter().map(|&sample| self.values[sample]).collect()
    }
}

/// The complete model under up to [`LANES`] relabellings, with room to work in.
pub(super) struct Tile {
    /// Sample after sample, each with an entry for every column.
    entries: Vec<Lanes>,
    /// The lower triangle of the columns' products, row by row.
    products: Vec<Lanes>,
    sums: Vec<Lanes>,
    /// A feature's part along each column, once those before it are taken out.
    pub parts: Vec<Lanes>,
    /// By lane, whether those can be trusted.
    pub is_sound: [bool; LANES],
}

impl Tile {
    /// Every basis must have `columns` columns. Spare lanes repeat them.
    pub fn new(bases: &[Basis], columns: usize) -> Self {
        let samples = bases[0].weights.len() / columns;
        let entry = |at: usize| {
            std::array::from_fn(|lane| {
                bases[lane % bases.len()].weights[at % columns * samples + at / columns]
            })
        };
        let zeros = |count| vec![[0.0; LANES]; count];
        Self {
            entries: (0..samples * columns).map(entry).collect(),
            products: zeros(columns * columns),
            sums: zeros(columns),
            parts: zeros(columns),
            is_sound: [true; LANES],
        }
    }

    pub fn fit(&mut self, feature: &Gappy) {
        fit(self, feature);
    }
}

#[inline(always)]
fn lanes(each: impl Fn(usize) -> f64) -> Lanes {
    std::array::from_fn(each)
}

#[inline(always)]
fn subtract_outer(products: &mut [Lanes], vector: &[Lanes], times: f64) {
    for (row, (products, a)) in products.chunks_exact_mut(vector.len()).zip(vector).enumerate() {
        let a = lanes(|lane| a[lane] * times);
        for (product, b) in products[..=row].iter_mut().zip(vector) {
            *product = lanes(|lane| product[lane] - a[lane] * b[lane]);
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
fn fit(tile: &mut Tile, feature: &Gappy) {
    let Tile { entries, products, sums, parts, is_sound } = tile;
    let columns = parts.len();
    parts.fill([0.0; LANES]);
    for (entries, value) in entries.chunks_exact(columns).zip(&feature.values) {
        for (part, entry) in parts.iter_mut().zip(entries) {
            *part = lanes(|lane| part[lane] + value * entry[lane]);
        }
    }
    products.fill([0.0; LANES]);
    products.iter_mut().step_by(columns + 1).for_each(|product| *product = [1.0; LANES]);
    for (gaps, inverse) in &feature.gaps {
        sums.fill([0.0; LANES]);
        for &sample in gaps {
            let entries = &entries[sample * columns..][..columns];
            subtract_outer(products, entries, 1.0);
            for (sum, entry) in sums.iter_mut().zip(entries) {
                *sum = lanes(|lane| sum[lane] + entry[lane]);
            }
        }
        subtract_outer(products, sums, *inverse);
    }
    // Cholesky's method, a row at a time. The diagonal keeps the inverses of its entries.
    *is_sound = [true; LANES];
    for row in 0..columns {
        for column in 0..=row {
            let mut left = products[row * columns + column];
            for earlier in 0..column {
                let (a, b) =
                    (products[row * columns + earlier], products[column * columns + earlier]);
                left = lanes(|lane| left[lane] - a[lane] * b[lane]);
            }
            products[row * columns + column] = if column < row {
                let (inverse, earlier, part) =
                    (products[column * (columns + 1)], parts[column], parts[row]);
                let entry = lanes(|lane| left[lane] * inverse[lane]);
                parts[row] = lanes(|lane| part[lane] - entry[lane] * earlier[lane]);
                entry
            } else {
                *is_sound = std::array::from_fn(|lane| is_sound[lane] & (left[lane] > LEAST_PIVOT));
                let (inverse, part) = (lanes(|lane| 1.0 / left[lane].sqrt()), parts[row]);
                parts[row] = lanes(|lane| part[lane] * inverse[lane]);
                inverse
            };
        }
    }
}
