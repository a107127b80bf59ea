//! Sums of J(t) over pairs of the hypotheses not yet rejected.

use super::CorrelationMatrix;
use crate::engine::polynomial::Polynomial;
use crate::{Result, Sides, Statistic};

/// With more distinct correlations than these panels have nodes, J is interpolated in arcsin ρ,
/// where it is smooth. The error is below 1e-10·t.
const PANELS: usize = 32;
const NODES: usize = 12;

/// A correlation matrix in the order of its p-values.
pub(super) struct Ordered {
    statistic: Statistic,
    order: usize,
    /// The correlations below the diagonal, row by row from the largest p-value; the pairs among
    /// the last m hypotheses come first.
    pairs: Vec<f64>,
    /// The distinct correlations, if they are few, with each pair's index among them.
    distinct: Option<(Vec<f64>, Vec<u16>)>,
    /// The first angle and the width of a panel, with each pair's position in panels.
    angles: (f64, f64, Vec<f64>),
}

impl Ordered {
    pub fn new(matrix: &CorrelationMatrix, order: &[usize], statistic: Statistic) -> Self {
        let entry = |a: usize, b: usize| {
            matrix.entries()
                [order[order.len() - 1 - a] * matrix.order() + order[order.len() - 1 - b]]
        };
        let folded = |rho: f64| if statistic.sides() == Sides::Two { rho.abs() } else { rho + 0.0 };
        let pairs: Vec<f64> =
            (0..order.len()).flat_map(|a| (0..a).map(move |b| folded(entry(a, b)))).collect();
        let mut values = pairs.clone();
        values.sort_unstable_by(f64::total_cmp);
        values.dedup();
        let angle = |rho: Option<&f64>| rho.map_or(0.0, |rho| rho.asin());
        let (first, width) =
            (angle(values.first()), (angle(values.last()) - angle(values.first())) / PANELS as f64);
        let positions =
            pairs.iter().map(|rho| (rho.asin() - first) / width.max(f64::MIN_POSITIVE)).collect();
        let distinct = (values.len() <= PANELS * NODES).then(|| {
            let indices = pairs
                .iter()
                .map(|rho| values.partition_point(|value| value < rho) as u16)
                .collect();
            (values, indices)
        });
        Self { statistic, order: order.len(), pairs, distinct, angles: (first, width, positions) }
    }

    /// The `size` hypotheses with the largest p-values.
    pub fn last(&self, size: usize) -> Remaining<'_> {
        Remaining { statistic: self.statistic, rho: 0.0, size: size as f64, matrix: Some(self) }
    }

    /// J(t) for the pairs among the last `size` hypotheses.
    fn joint(&self, size: usize, t: f64) -> Result<Vec<f64>> {
        let (count, cutoff) = (size * (size - 1) / 2, self.statistic.cutoff(t)?);
        let exact = |rho: &f64| Ok(self.statistic.both_exceed(*rho, cutoff)?);
        if let Some((values, indices)) =
            self.distinct.as_ref().filter(|distinct| distinct.0.len() < count)
        {
            let table = values.iter().map(exact).collect::<Result<Vec<f64>>>()?;
            return Ok(indices[..count].iter().map(|&index| table[usize::from(index)]).collect());
        }
        if count <= PANELS * NODES {
            return self.pairs[..count].iter().map(exact).collect();
        }
        let (first, width, positions) = &self.angles;
        let fit = |panel: usize| {
            let nodes = Polynomial::<NODES>::spacing().map(|share| panel as f64 + share);
            let mut values = [0.0; NODES];
            for (value, node) in values.iter_mut().zip(nodes) {
                *value = exact(&(first + width * node).sin())?;
            }
            Ok(Polynomial::through(nodes, values))
        };
        let fits = (0..PANELS).map(fit).collect::<Result<Vec<_>>>()?;
        Ok(positions[..count]
            .iter()
            .map(|&x| fits[(x as u8 as usize).min(PANELS - 1)].at(x).clamp(0.0, t))
            .collect())
    }
}

/// A set of null hypotheses.
#[derive(Clone, Copy)]
pub(super) struct Remaining<'a> {
    statistic: Statistic,
    rho: f64,
    size: f64,
    matrix: Option<&'a Ordered>,
}

impl Remaining<'_> {
    pub fn common(statistic: Statistic, rho: f64, size: f64) -> Self {
        Self { statistic, rho, size, matrix: None }
    }

    pub fn size(&self) -> f64 {
        self.size
    }

    pub fn or_whole_matrix(&self) -> Self {
        self.matrix.map_or(*self, |matrix| matrix.last(matrix.order))
    }

    /// With a common correlation, `copies` × (m − 1)·J(t). Otherwise `sum` of the pairs' J(t).
    fn total(&self, t: f64, copies: f64, sum: impl Fn(usize, &[f64]) -> f64) -> Result<f64> {
        match self.matrix {
            _ if self.size == 1.0 => Ok(0.0),
            None => Ok(copies
                * (self.size - 1.0)
                * self.statistic.both_exceed(self.rho, self.statistic.cutoff(t)?)?),
            Some(matrix) => Ok(sum(self.size as usize, &matrix.joint(self.size as usize, t)?)),
        }
    }

    /// Over ordered pairs.
    pub fn all_pairs(&self, t: f64) -> Result<f64> {
        self.total(t, self.size, |_, joint| 2.0 * joint.iter().sum::<f64>())
    }

    /// Over the pairs that share one hypothesis, for the best such hypothesis.
    pub fn heaviest_star(&self, t: f64) -> Result<f64> {
        self.total(t, 1.0, |size, joint| {
            let mut stars = vec![0.0; size];
            for a in 1..size {
                let row = &joint[a * (a - 1) / 2..][..a];
                stars[a] = row.iter().sum();
                stars.iter_mut().zip(row).for_each(|(star, pair)| *star += pair);
            }
            stars.into_iter().fold(0.0, f64::max)
        })
    }

    /// Over the best spanning tree, by Prim's algorithm.
    pub fn heaviest_tree(&self, t: f64) -> Result<f64> {
        self.total(t, 1.0, |size, joint| {
            let mut outside: Vec<(usize, f64)> = (1..size).map(|vertex| (vertex, 0.0)).collect();
            let (mut newest, mut weight) = (0, 0.0);
            while !outside.is_empty() {
                let mut best = (0, -1.0);
                for (place, (vertex, link)) in outside.iter_mut().enumerate() {
                    let (a, b) = (newest.max(*vertex), newest.min(*vertex));
                    *link = link.max(joint[a * (a - 1) / 2 + b]);
                    if *link > best.1 {
                        best = (place, *link);
                    }
                }
                (newest, weight) = (outside.remove(best.0).0, weight + best.1);
            }
            weight
        })
    }
}
