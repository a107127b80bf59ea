//! How far an estimate is from the limit in which the guarantee holds.

use super::sums::Units;
use crate::numerics::least_squares::dot;

/// What an estimate rests on. Without clusters, each row counts as one.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Footing {
    /// The clusters that have any weight in it. One within which a block absorbs the treatment has none.
    pub clusters: usize,
    /// About how many of equal influence those are worth: (Σγ)²/Σγ², where γ is a cluster's part in
    /// the variance (Carter, Schnepel & Steigerwald, 2017). It is the smaller of the values for
    /// errors that have a correlation of 0, and of 0.5, within clusters.
    pub effective_clusters: f64,
    /// For a treatment of zeros and ones: the clusters that have a 0, and those that have a 1.
    pub untreated_and_treated: Option<(usize, usize)>,
    /// The estimate's skewness, if every row's error is like the residuals. Flipping signs cannot
    /// imitate it. It is large when a skewed or rare outcome meets arms of unequal size.
    pub skewness: f64,
}

impl Footing {
    /// The estimate is the product of `loadings` with the outcome, times the `roots` of the weights.
    pub(super) fn new(
        units: &Units,
        loadings: &[f64],
        roots: &[f64],
        residuals: &[f64],
        untreated_and_treated: Option<(usize, usize)>,
    ) -> Self {
        let on_outcome: Vec<f64> =
            loadings.iter().zip(roots).map(|(loading, root)| loading * root).collect();
        let apart = units.totals(&on_outcome, &on_outcome);
        let together: Vec<f64> = units
            .totals(loadings, roots)
            .iter()
            .zip(&apart)
            .map(|(sum, apart)| sum * sum + apart)
            .collect();
        let effective = |parts: &[f64]| parts.iter().sum::<f64>().powi(2) / dot(parts, parts);
        let skew = |values: &[f64]| {
            values.iter().map(|it| it * it * it).sum::<f64>() / dot(values, values).sqrt().powi(3)
        };
        let (least, errors) = (
            1e-20 * apart.iter().sum::<f64>(),
            residuals.iter().zip(roots).map(|(residual, root)| residual / root),
        );
        Self {
            clusters: apart.iter().filter(|&&part| part > least).count(),
            effective_clusters: effective(&apart).min(effective(&together)),
            untreated_and_treated,
            skewness: skew(&on_outcome)
                * skew(&errors.collect::<Vec<_>>())
                * (residuals.len() as f64).sqrt(),
        }
    }
}
