use std::f64::consts::TAU;

use super::studentise::{Largest, statistic};
use super::table::Table;
use crate::error::require;
use crate::quadrature::integrate_each;
use crate::statistic::normal_tail;
use crate::{Result, Sides, Statistic};

/// The largest t statistic of several treatments against one reference, for groups of any sizes:
/// the law of Dunnett (1955). Keep one for many calls: it remembers the costly part.
///
/// It serves every leading run of the treatments at once, as a step-down needs. A tail above
/// 1e-250 has a relative error below 1e-8.
///
/// # Examples
///
/// ```
/// use orderstat::{ManyToOne, Sides};
///
/// // With equal sizes, the reference has the largest of four means a quarter of the time.
/// let law = ManyToOne::new(5, &[5, 5, 5, 8], Sides::One)?;
/// assert!((law.tail(3, 0.0, 23.0)? - 0.75).abs() < 1e-9);
/// # Ok::<(), orderstat::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct ManyToOne {
    /// A statistic is shared·Z + own·Zᵢ. These are (shared, own) for each distinct size, rising.
    loadings: Vec<(f64, f64)>,
    /// Each treatment's place among them.
    kinds: Vec<usize>,
    sides: Sides,
    table: Table,
}

impl ManyToOne {
    /// For a reference and treatments with these numbers of observations.
    ///
    /// # Errors
    ///
    /// Unless there are from 1 to 10,000 treatments, and each size is from 1 to 10^9.
    pub fn new(reference: u64, treatments: &[u64], sides: Sides) -> Result<Self> {
        let count = treatments.len() as f64;
        require(
            (1.0..=1e4).contains(&count),
            "the number of treatments",
            count,
            "from 1 to 10000",
        )?;
        for size in treatments.iter().chain([&reference]).map(|&size| size as f64) {
            require((1.0..=1e9).contains(&size), "a group's size", size, "from 1 to 10^9")?;
        }
        let mut sizes = treatments.to_vec();
        sizes.sort_unstable();
        sizes.dedup();
        let loading = |&size: &u64| {
            let root_share = |part: u64| (part as f64 / (size + reference) as f64).sqrt();
            (root_share(size), root_share(reference))
        };
        Ok(Self {
            loadings: sizes.iter().map(loading).collect(),
            kinds: treatments.iter().map(|own| sizes.partition_point(|size| size < own)).collect(),
            sides,
            table: Table::default(),
        })
    }

    /// For statistics whose correlations are the products of these, which are in [0, 1).
    #[cfg(feature = "sampling")]
    pub(super) fn of_loadings(shared: &[f64], sides: Sides) -> Self {
        let mut distinct = shared.to_vec();
        distinct.sort_unstable_by(f64::total_cmp);
        distinct.dedup();
        Self {
            loadings: distinct.iter().map(|&it| (it, ((1.0 - it) * (1.0 + it)).sqrt())).collect(),
            kinds: shared.iter().map(|own| distinct.partition_point(|it| it < own)).collect(),
            sides,
            table: Table::default(),
        }
    }

    /// The chance that any of the first `count` treatments exceeds `cutoff`, when the variance
    /// has `df` degrees of freedom.
    ///
    /// # Errors
    ///
    /// If `count` is 0 or above the number of treatments, `cutoff` is NaN, or `df` is neither in
    /// [1, 10^9] nor infinite.
    pub fn tail(&self, count: usize, cutoff: f64, df: f64) -> Result<f64> {
        self.largest(count, df)?.tail(cutoff)
    }

    /// The inverse of [`tail`](Self::tail).
    ///
    /// # Errors
    ///
    /// If `probability` is outside [1e-250, 1), or `count` or `df` is out of range.
    pub fn cutoff(&self, count: usize, probability: f64, df: f64) -> Result<f64> {
        self.largest(count, df)?.cutoff(probability)
    }

    fn largest(&self, count: usize, df: f64) -> Result<Largest<impl Fn(f64) -> Result<f64>>> {
        let is_run = (1..=self.kinds.len()).contains(&count);
        require(is_run, "the count", count as f64, "from 1 to the number of treatments")?;
        let exact = |cutoff| {
            let single = Statistic::normal(self.sides).tail(cutoff)?;
            Ok(self.of_normals(cutoff)?.iter().map(|tail| (tail / single).ln()).collect())
        };
        Ok(Largest {
            statistic: statistic(df, self.sides)?,
            size: count as f64,
            ln_multiplicity: move |cutoff| self.table.at(count - 1, cutoff, &exact),
        })
    }

    /// The tail for each leading run. Given the reference's mean Z, the statistics are independent.
    fn of_normals(&self, cutoff: f64) -> Result<Vec<f64>> {
        let is_two_sided = self.sides == Sides::Two;
        let mut chances = vec![0.0; self.loadings.len()];
        let integrand = |z: f64, tails: &mut [f64]| {
            for (chance, (shared, own)) in chances.iter_mut().zip(&self.loadings) {
                // The far side is at most exp(−gap) times the near one.
                let gap = 2.0 * cutoff * shared * z / (own * own);
                *chance = normal_tail((cutoff - shared * z) / own);
                if is_two_sided && gap < 37.0 {
                    *chance += normal_tail((cutoff + shared * z) / own);
                }
            }
            let density = (-0.5 * z * z).exp() / TAU.sqrt() * if is_two_sided { 2.0 } else { 1.0 };
            let mut any = 0.0;
            for (tail, &kind) in tails.iter_mut().zip(&self.kinds) {
                any += chances[kind] * (1.0 - any);
                *tail = density * any;
            }
        };
        // Given that a statistic exceeds the cut-off, Z is near `shared` times it.
        let (least_shared, least_own) =
            (self.loadings[0].0, self.loadings[self.loadings.len() - 1].1);
        let from = least_shared * cutoff.max(0.0) - 8.0;
        let from = if is_two_sided { from.max(0.0) } else { from };
        let to = (cutoff.max(0.0).powi(2) + 72.0).sqrt();
        let grid = (-2..13).map(|step| f64::from(3 * step));
        // A treatment far larger than the reference makes a narrow step near Z = cutoff.
        let widths = std::iter::successors(Some(2.0 * least_own), |width| Some(4.0 * width));
        let near_step = widths
            .take_while(|width| *width < 0.8)
            .flat_map(|width| [cutoff - width, cutoff + width]);
        integrate_each(integrand, self.kinds.len(), (from, to), grid.chain(near_step))
    }
}
