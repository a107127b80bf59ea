//! A square root of a correlation matrix, by Cholesky's method with pivots, which finds the rank.

use crate::Result;
use crate::error::require;

/// A variance left over that is below this is rounding.
const NEGLIGIBLE: f64 = 1e-12;
/// The most that making a rounded matrix possible may move a correlation.
const MOST_REPAIR: f64 = 0.05;

/// Each statistic as a sum of independent normal variables.
#[derive(Debug, Clone, Default)]
pub(super) struct Factor {
    pub size: usize,
    /// For each of those variables, its weight in every statistic.
    pub columns: Vec<Vec<f32>>,
    /// The correlations that they give, row by row.
    pub correlations: Vec<f32>,
}

impl Factor {
    pub fn new(size: usize, correlations: &[f64]) -> Result<Self> {
        // Rounding can leave a pivot near 0 beside entries that are not. A ridge keeps it away.
        let mut repair = 0.0;
        for ridge in [0.0, 1e-8, 1e-6, 1e-4, 1e-3, 3e-3, 0.01, 0.02, 0.04] {
            let factor = Self::with_ridge(size, correlations, ridge);
            let moved = factor
                .correlations
                .iter()
                .zip(correlations)
                .map(|(&ours, given)| (f64::from(ours) - given).abs());
            repair = moved.fold(0.0, f64::max);
            if repair <= (1.25 * ridge + 1e-6).min(MOST_REPAIR) {
                return Ok(factor);
            }
        }
        require(
            false,
            "the distance to a positive semi-definite matrix",
            repair,
            "no more than rounding explains",
        )
        .map(|()| Self::default())
    }

    fn with_ridge(size: usize, correlations: &[f64], ridge: f64) -> Self {
        let mut left: Vec<f64> = vec![1.0 + ridge; size];
        // By statistic, its weights so far.
        let mut rows: Vec<Vec<f64>> = vec![Vec::new(); size];
        while let Some(pivot) = (0..size)
            .max_by(|&a, &b| left[a].total_cmp(&left[b]))
            .filter(|&it| left[it] > NEGLIGIBLE)
        {
            let (root, own) = (left[pivot].sqrt(), rows[pivot].clone());
            for (at, (row, left)) in
                rows.iter_mut().zip(&mut left).enumerate().filter(|it| *it.1.1 > NEGLIGIBLE)
            {
                let weight = if at == pivot {
                    root
                } else {
                    (correlations[pivot * size + at] - dot(row, &own)) / root
                };
                let weight = weight.clamp(-left.sqrt(), left.sqrt());
                *left = if at == pivot { 0.0 } else { (*left - weight * weight).max(0.0) };
                row.push(weight);
            }
        }
        let (rank, scale) = (rows.iter().map(Vec::len).max().unwrap_or(0), (1.0 + ridge).sqrt());
        let column = |at: usize| {
            rows.iter().map(|row| (row.get(at).unwrap_or(&0.0) / scale) as f32).collect()
        };
        let mut correlations = vec![1.0; size * size];
        for (a, b) in (0..size).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let entry = (dot(&rows[a], &rows[b]) / (1.0 + ridge)) as f32;
            (correlations[a * size + b], correlations[b * size + a]) = (entry, entry);
        }
        Self { size, columns: (0..rank).map(column).collect(), correlations }
    }
}

/// Over the length of the shorter.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks::<8>(), b[..length].as_chunks::<8>());
    let add = |sums: [f64; 8], (a, b): (&[f64; 8], &[f64; 8])| {
        std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane])
    };
    a.iter()
        .zip(b)
        .fold([0.0; 8], add)
        .into_iter()
        .chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b))
        .sum()
}
