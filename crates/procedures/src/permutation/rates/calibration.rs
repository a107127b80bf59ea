//! Calibrates the thresholds t(k) = λ(k − δ)/(s − δ) by permutation, after Hemerik, Solari and
//! Goeman (2019) and Andreella et al. (2023).
//!
//! A relabelling's *ratio* ψ is the largest λ whose thresholds none of its sorted p-values is below.
//! Leaving out the false nulls can only raise a ratio, and the true nulls' ratios are exchangeable.
//! So if λ is the (⌊αB⌋ + 1)-th smallest of B ratios, the true nulls cross with chance at most α.

use crate::interface::error::require;
use crate::numerics::decimal::Decimal;
use crate::permutation::outcome::Observed;
use crate::permutation::rows::{Rows, add_counts, count_reaching};
use crate::{PValues, Result};

/// A p-value this near its threshold is on it, and does not count.
const ON_THRESHOLD: f64 = 1e-11;

/// The shape of the thresholds, before λ.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Template {
    tests: usize,
    pub shift: usize,
}

impl Template {
    fn new(tests: usize, shift: u64) -> Result<Self> {
        require(shift < tests as u64 || tests == 0, "shift", shift, "below the number of tests")?;
        Ok(Self { tests, shift: shift.min(tests as u64) as usize })
    }

    /// The λ that puts `p` on the threshold of a `rank` above the shift.
    #[inline]
    fn ratio(self, p: f64, rank: usize) -> f64 {
        p * (self.tests - self.shift) as f64 / (rank - self.shift) as f64
    }

    pub fn threshold(self, rank: usize, lambda: f64) -> f64 {
        lambda * rank.min(self.tests).saturating_sub(self.shift) as f64
            / (self.tests - self.shift).max(1) as f64
    }

    /// The λ above which `p` counts at that rank.
    #[inline]
    pub fn needed(self, p: f64, rank: usize) -> f64 {
        self.ratio(p, rank) * (1.0 + ON_THRESHOLD)
    }

    /// The first rank at which `p` counts, if there is one.
    pub fn first_rank(self, p: f64, lambda: f64) -> Option<usize> {
        let steps = self.needed(p, self.shift + 1) / lambda;
        let near = self.shift + (steps.min(self.tests as f64) as usize).max(1);
        (near..=self.tests.min(near + 2)).find(|&rank| self.needed(p, rank) < lambda)
    }
}

/// Turns a row's statistics into p-values.
pub(in crate::permutation) trait Scale: Sync {
    /// Writes the cell of each p-value: ⌊√p × `cells`⌋, but below `cells`.
    fn place(&self, row: &[f64], cells: usize, places: &mut [u16]);

    fn p_value(&self, rank: usize, statistic: f64) -> Result<f64>;
}

/// How many cells suit this many tests.
pub(in crate::permutation) fn cells_for(tests: usize) -> usize {
    (tests / 8).clamp(4, 4096)
}

/// The p-value at which a cell starts.
pub(in crate::permutation) fn edge(cell: usize, cells: usize) -> f64 {
    (cell as f64 / cells as f64).powi(2)
}

/// Statistics that are p-values with their sign changed.
struct Negated;

impl Scale for Negated {
    fn place(&self, row: &[f64], cells: usize, places: &mut [u16]) {
        let place = |value: &f64| (((-value).sqrt() * cells as f64) as u16).min(cells as u16 - 1);
        places.iter_mut().zip(row).for_each(|(cell, value)| *cell = place(value));
    }

    fn p_value(&self, _: usize, statistic: f64) -> Result<f64> {
        Ok((-statistic).clamp(0.0, 1.0).abs())
    }
}

/// One run of relabellings, with room that they share.
#[derive(Default)]
struct Run {
    ratios: Vec<f64>,
    reaching: Vec<u32>,
    places: Vec<u16>,
    /// By cell, the p-values in it, and then those in it or below.
    counts: Vec<u32>,
    is_open: Vec<bool>,
    found: Vec<(u16, f64)>,
}

impl Run {
    /// A histogram rules out most ranks, and only the p-values in the other cells are computed.
    fn ratio(
        &mut self,
        row: &[f64],
        scale: &impl Scale,
        template: Template,
        edges: &[f64],
    ) -> Result<f64> {
        let cells = edges.len() - 1;
        self.places.resize(row.len(), 0);
        scale.place(row, cells, &mut self.places);
        self.counts.clear();
        self.counts.resize(cells, 0);
        self.places.iter().for_each(|&cell| self.counts[usize::from(cell)] += 1);
        let (mut total, mut at_most) = (0, f64::INFINITY);
        for (count, &top) in self.counts.iter_mut().zip(&edges[1..]) {
            total += *count;
            *count = total;
            if total as usize > template.shift {
                at_most = at_most.min(template.ratio(top, total as usize));
            }
        }
        let could_be_least = |(&count, &bottom): (&u32, &f64)| {
            count as usize > template.shift
                && template.ratio(bottom, count as usize) <= at_most * (1.0 + 1e-9)
        };
        self.is_open.clear();
        self.is_open.extend(self.counts.iter().zip(edges).map(could_be_least));
        self.found.clear();
        for (rank, &cell) in self.places.iter().enumerate() {
            if self.is_open[usize::from(cell)] {
                self.found.push((cell, scale.p_value(rank, row[rank])?));
            }
        }
        self.found.sort_unstable_by_key(|&(cell, p)| (cell, p.to_bits()));
        let mut least = f64::INFINITY;
        for members in self.found.chunk_by(|a, b| a.0 == b.0) {
            let ranks = template.shift + 1..=self.counts[usize::from(members[0].0)] as usize;
            for (rank, &(_, p)) in ranks.rev().zip(members.iter().rev()) {
                least = least.min(template.ratio(p, rank));
            }
        }
        Ok(least)
    }
}

/// The ratios of all the relabellings, and what was observed. Vectors are by feature.
#[derive(Debug)]
pub(crate) struct Calibration {
    pub template: Template,
    /// From the smallest.
    pub ratios: Vec<f64>,
    /// The p-values that meet the thresholds, each raised by the rounding of its statistic.
    pub p_values: Vec<f64>,
    /// Each feature's own permutation p-value.
    pub own_p_values: Vec<f64>,
    pub observed: Observed,
}

impl Calibration {
    pub(in crate::permutation) fn new(
        rows: &Rows<'_>,
        scale: &impl Scale,
        shift: u64,
        observed: Observed,
    ) -> Result<Self> {
        let (tests, features) = (rows.order.len(), observed.statistics.len());
        let (template, cells) = (Template::new(tests, shift)?, cells_for(tests));
        let edges: Vec<f64> = (0..=cells).map(|cell| edge(cell, cells)).collect();
        let start = || Run { reaching: vec![0; tests], ..Run::default() };
        let runs = rows.fold(start, |run, row| {
            count_reaching(row, &rows.thresholds, &mut run.reaching);
            let ratio = run.ratio(row, scale, template, &edges)?;
            run.ratios.push(ratio);
            Ok(())
        })?;
        let (mut ratios, mut reaching) = (Vec::with_capacity(rows.count), vec![0; tests]);
        for run in runs {
            ratios.extend(run.ratios);
            add_counts(&mut reaching, &run.reaching);
        }
        ratios.sort_unstable_by(f64::total_cmp);
        let p_values =
            rows.thresholds.iter().enumerate().map(|(rank, &it)| scale.p_value(rank, it));
        let share = |count: &u32| f64::from(*count) / rows.count as f64;
        Ok(Self {
            template,
            ratios,
            p_values: rows.by_feature(features, p_values.collect::<Result<Vec<_>>>()?),
            own_p_values: rows.by_feature(features, reaching.iter().map(share)),
            observed,
        })
    }

    /// From the user's own p-values: a row for each relabelling, the observed one first.
    pub fn of_p_values(rows: &[impl AsRef<[f64]> + Sync], shift: u64) -> Result<Self> {
        require_p_values(rows)?;
        Self::new(&Rows::given(rows, -1.0)?, &Negated, shift, Observed::given(rows))
    }

    /// The λ for level `alpha`.
    pub fn lambda(&self, alpha: f64) -> Result<f64> {
        let allowed = Decimal::new("alpha", alpha)?.floor_times(self.ratios.len() as u64);
        Ok(self.ratios.get(allowed as usize).copied().unwrap_or(0.0))
    }
}

pub(in crate::permutation) fn require_p_values(rows: &[impl AsRef<[f64]>]) -> Result<()> {
    rows.iter().enumerate().try_for_each(|(index, row)| {
        let fault = |error| crate::Error::InvalidData(format!("in relabelling {index}, {error}"));
        PValues::new(row.as_ref()).map(drop).map_err(fault)
    })
}
