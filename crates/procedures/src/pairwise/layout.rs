//! What the tests need to know of the observations, and the tests of all groups at once.

use crate::{Error, Result};

#[derive(Debug, Clone, Copy)]
pub(super) struct Group {
    pub size: f64,
    /// Measured from the layout's first observation.
    pub mean: f64,
    /// The sum of squares about the mean.
    pub squares: f64,
}

impl Group {
    fn of(values: &[f64], origin: f64) -> Self {
        let size = observed(values).count() as f64;
        // Measuring from the first value keeps the digits that a large offset would take.
        let first = observed(values).next().unwrap_or(0.0);
        let offset = observed(values).map(|value| value - first).sum::<f64>() / size;
        let squares = observed(values).map(|value| (value - first - offset).powi(2)).sum();
        Self { size, mean: first - origin + offset, squares }
    }

    pub fn variance(&self) -> f64 {
        self.squares / (self.size - 1.0)
    }

    pub fn variance_of_mean(&self) -> f64 {
        self.variance() / self.size
    }
}

fn observed(values: &[f64]) -> impl Iterator<Item = f64> {
    values.iter().copied().filter(|value| !value.is_nan())
}

#[derive(Debug, Clone)]
pub(super) struct Layout {
    pub groups: Vec<Group>,
    /// The pooled variance, and its degrees of freedom.
    pub variance: f64,
    pub df: f64,
    pub between_squares: f64,
    /// What the means are measured from.
    pub origin: f64,
}

impl Layout {
    pub fn new(groups: &[impl AsRef<[f64]>]) -> Result<Self> {
        let origin = groups.first().and_then(|first| observed(first.as_ref()).next());
        let groups: Vec<Group> =
            groups.iter().map(|values| Group::of(values.as_ref(), origin.unwrap_or(0.0))).collect();
        if groups.len() < 2 || groups.iter().any(|group| group.size == 0.0) {
            return Err(Error::InvalidData(
                "comparing means needs at least two groups, each with an observation".into(),
            ));
        }
        let df: f64 = groups.iter().map(|group| group.size - 1.0).sum();
        let variance = groups.iter().map(|group| group.squares).sum::<f64>() / df;
        let between_squares = scatter_of_means(&groups, |group| group.size);
        Ok(Self { groups, variance, df, between_squares, origin: origin.unwrap_or(0.0) })
    }

    pub fn require_variance(&self) -> Result<()> {
        Err(Error::InvalidData(if self.df == 0.0 || self.variance < f64::MIN_POSITIVE {
            "the observations do not vary within any group, so there is no variance to test against"
                .into()
        } else if !(self.variance.is_finite() && self.between_squares.is_finite()) {
            "an observation is infinite, or too large to square".into()
        } else {
            return Ok(());
        }))
    }

    pub fn difference(&self, (group, baseline): (usize, usize)) -> f64 {
        self.groups[group].mean - self.groups[baseline].mean
    }

    /// The `groups` that it was made from, without their missing values.
    pub fn observations(&self, groups: &[impl AsRef<[f64]>]) -> Result<Vec<Vec<f64>>> {
        let groups: Vec<Vec<f64>> =
            groups.iter().map(|values| observed(values.as_ref()).collect()).collect();
        match groups
            .iter()
            .map(|values| values.len() as f64)
            .eq(self.groups.iter().map(|group| group.size))
        {
            true => Ok(groups),
            false => Err(Error::InvalidData("these are not the groups of the comparisons".into())),
        }
    }

    fn between_df(&self) -> f64 {
        (self.groups.len() - 1) as f64
    }

    pub fn f_test(&self) -> Result<f64> {
        let between_df = self.between_df();
        Ok(orderstat::f_tail(
            self.between_squares / between_df / self.variance,
            between_df,
            self.df,
        )?)
    }

    /// Welch's (1951) test of equal means. It is NaN if a group does not vary.
    pub fn welch_f_test(&self) -> Result<f64> {
        let weight = |group: &Group| self.variance / group.variance_of_mean();
        let total: f64 = self.groups.iter().map(weight).sum();
        let term = |group: &Group| (1.0 - weight(group) / total).powi(2) / (group.size - 1.0);
        let count = self.groups.len() as f64;
        let excess = self.groups.iter().map(term).sum::<f64>() / (count * count - 1.0);
        let scatter = scatter_of_means(&self.groups, weight) / self.variance;
        let f = scatter / self.between_df() / (1.0 + 2.0 * (count - 2.0) * excess);
        if f.is_nan() {
            return Ok(f);
        }
        Ok(orderstat::f_tail(f, self.between_df(), (1.0 / (3.0 * excess)).clamp(1.0, 1e9))?)
    }

    /// Bartlett's (1937) test of equal variances, among the groups with two or more observations.
    pub fn bartlett_test(&self) -> Result<f64> {
        let varied = || self.groups.iter().filter(|group| group.size > 1.0);
        let between_df = varied().count() as f64 - 1.0;
        if between_df < 1.0 {
            return Ok(1.0);
        }
        let term = |group: &Group| (group.size - 1.0) * (self.variance / group.variance()).ln();
        let inverses = varied().map(|group| 1.0 / (group.size - 1.0)).sum::<f64>() - 1.0 / self.df;
        let chi_squared = varied().map(term).sum::<f64>() / (1.0 + inverses / (3.0 * between_df));
        // An F statistic with a vast denominator is a χ² over its degrees of freedom.
        Ok(orderstat::f_tail(chi_squared.max(0.0) / between_df, between_df, 1e9)?)
    }
}

/// The weighted sum of squares of the means about their weighted mean.
fn scatter_of_means(groups: &[Group], weight: impl Fn(&Group) -> f64) -> f64 {
    let total: f64 = groups.iter().map(&weight).sum();
    let grand = groups.iter().map(|group| group.mean * weight(group)).sum::<f64>() / total;
    groups.iter().map(|group| weight(group) * (group.mean - grand).powi(2)).sum()
}
