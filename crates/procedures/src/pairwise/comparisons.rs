use std::sync::OnceLock;

use orderstat::ManyToOne;

use super::layout::Layout;
use crate::correlated::CorrelationMatrix;
use crate::{Alternative, Error, Result, Sides, Statistic, limits};

/// One comparison: the mean of `group` minus that of `baseline`. If it has no test, all but that difference is NaN.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Contrast {
    /// The index of one group.
    pub group: usize,
    /// The index of the group that it is compared with.
    pub baseline: usize,
    /// The difference of their means.
    pub difference: f64,
    /// Its standard error, from the variance pooled over all groups, or Welch's.
    pub standard_error: f64,
    /// Their ratio.
    pub t: f64,
    /// The unadjusted p-value.
    pub p_value: f64,
    /// The degrees of freedom of `t`. They are infinite for a test on ranks.
    pub df: f64,
}

impl Contrast {
    /// It has no p-value until its family gives it one.
    pub(super) fn new(
        (group, baseline): (usize, usize),
        difference: f64,
        variance: f64,
        df: f64,
    ) -> Self {
        let standard_error = variance.sqrt();
        Self {
            group,
            baseline,
            difference,
            standard_error,
            t: difference / standard_error,
            p_value: f64::NAN,
            df,
        }
    }

    pub(super) fn pair(&self) -> (usize, usize) {
        (self.group, self.baseline)
    }
}

/// What the statistics are made from.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Basis {
    Pooled,
    Welch,
    /// With the covariances of the adjusted means, over the variance, row by row.
    #[cfg(feature = "models")]
    LinearModel(std::sync::Arc<[f64]>),
    Ranks(super::Ranking),
}

/// A family of t tests, with the correlations that the group sizes imply.
#[derive(Debug, Clone)]
pub struct Comparisons {
    pub(super) contrasts: Vec<Contrast>,
    pub(super) layout: Layout,
    pub(super) alternative: Alternative,
    /// `None` for all pairs.
    pub(super) reference: Option<usize>,
    pub(super) basis: Basis,
    pub(super) f_p_value: f64,
    pub(super) interaction_p_value: Option<f64>,
    /// Dunnett's law, which a test and its intervals share.
    pub(super) many_to_one: OnceLock<ManyToOne>,
}

impl Comparisons {
    /// Two-sided tests of every group against each earlier one. NaN observations are left out.
    ///
    /// # Errors
    ///
    /// If there are fewer than two groups or more than [`limits::GROUPS`], a group is empty, a value
    /// is infinite, or there is no variance within groups.
    pub fn all_pairs(groups: &[impl AsRef<[f64]>]) -> Result<Self> {
        Self::unscored(groups, None)?.pooled()
    }

    /// Tests of every other group against the one at index `reference`. One-sided tests look for
    /// a mean above the reference's.
    ///
    /// # Errors
    ///
    /// As [`all_pairs`](Self::all_pairs) with up to [`limits::MATRIX_ORDER`] groups, or if there is no such index.
    pub fn against(groups: &[impl AsRef<[f64]>], reference: usize, sides: Sides) -> Result<Self> {
        let alternative = if sides == Sides::Two { Alternative::Two } else { Alternative::Greater };
        Self { alternative, ..Self::unscored(groups, Some(reference))? }.pooled()
    }

    /// The pairs and their differences, with no statistics yet.
    pub(super) fn unscored(groups: &[impl AsRef<[f64]>], reference: Option<usize>) -> Result<Self> {
        let count = groups.len();
        limits::at_most(
            "the number of groups",
            count as u64,
            reference.map_or(limits::GROUPS, |_| limits::MATRIX_ORDER),
        )?;
        let pairs: Vec<(usize, usize)> = match reference {
            Some(reference) => {
                crate::interface::error::require(
                    reference < count,
                    "reference",
                    reference,
                    "the index of a group",
                )?;
                (0..count)
                    .filter(|&group| group != reference)
                    .map(|group| (group, reference))
                    .collect()
            }
            None => (0..count)
                .flat_map(|baseline| (baseline + 1..count).map(move |group| (group, baseline)))
                .collect(),
        };
        let layout = Layout::new(groups)?;
        Ok(Self {
            contrasts: pairs
                .into_iter()
                .map(|pair| Contrast::new(pair, layout.difference(pair), f64::NAN, f64::NAN))
                .collect(),
            f_p_value: f64::NAN,
            interaction_p_value: None,
            layout,
            alternative: Alternative::Two,
            reference,
            basis: Basis::Pooled,
            many_to_one: OnceLock::new(),
        })
    }

    fn pooled(self) -> Result<Self> {
        let layout = &self.layout;
        layout.require_variance()?;
        let contrast = |it: &Contrast| {
            let share = 1.0 / layout.groups[it.group].size + 1.0 / layout.groups[it.baseline].size;
            Contrast::new(it.pair(), it.difference, layout.variance * share, layout.df)
        };
        let contrasts = self.contrasts.iter().map(contrast).collect();
        Self { f_p_value: layout.f_test()?, ..self }.holding(contrasts)
    }

    /// With these contrasts, and their p-values.
    pub(super) fn holding(self, mut contrasts: Vec<Contrast>) -> Result<Self> {
        for contrast in contrasts.iter_mut().filter(|it| !it.t.is_nan()) {
            contrast.p_value = self.statistic(contrast.df)?.tail(self.extremity(contrast))?;
        }
        Ok(Self { contrasts, ..self })
    }

    pub(super) fn sides(&self) -> Sides {
        self.alternative.sides()
    }

    pub(super) fn statistic(&self, df: f64) -> Result<Statistic> {
        Ok(if df.is_infinite() {
            Statistic::normal(self.sides())
        } else {
            Statistic::t(df, self.sides())?
        })
    }

    pub(super) fn extremity(&self, contrast: &Contrast) -> f64 {
        self.alternative.extremity(contrast.t)
    }

    /// The same comparisons, looking above the reference, below it, or both ways.
    ///
    /// # Errors
    ///
    /// For one side with all pairs, which have no direction.
    pub fn with_alternative(&self, alternative: Alternative) -> Result<Self> {
        let has_direction = alternative == Alternative::Two || self.reference.is_some();
        crate::interface::error::require(
            has_direction,
            "alternative",
            alternative.name(),
            "two unless there is a reference",
        )?;
        Self { alternative, many_to_one: OnceLock::new(), ..self.clone() }
            .holding(self.contrasts.clone())
    }

    /// The same comparisons by Welch's t tests, which let the variances differ. Their p-values are
    /// approximate, so no guarantee on them is proved. A pair in which neither group varies has no test.
    ///
    /// # Errors
    ///
    /// If a group has a single observation, or the comparisons are adjusted or on ranks.
    pub fn with_welch(&self) -> Result<Self> {
        self.require_plain(&Basis::Welch)?;
        if self.layout.groups.iter().any(|group| group.size < 2.0) {
            return Err(Error::InvalidData(
                "Welch's t needs two observations in each group".into(),
            ));
        }
        let contrast = |pooled: &Contrast| {
            let (a, b) = (self.layout.groups[pooled.group], self.layout.groups[pooled.baseline]);
            let variance = a.variance_of_mean() + b.variance_of_mean();
            let [first, second] = [a, b]
                .map(|group| (group.variance_of_mean() / variance).powi(2) / (group.size - 1.0));
            match variance >= f64::MIN_POSITIVE {
                true => Contrast::new(
                    pooled.pair(),
                    pooled.difference,
                    variance,
                    (first + second).recip().max(1.0),
                ),
                false => Contrast::new(pooled.pair(), pooled.difference, f64::NAN, f64::NAN),
            }
        };
        let family =
            Self { f_p_value: self.layout.welch_f_test()?, basis: Basis::Welch, ..self.clone() };
        family.holding(self.contrasts.iter().map(contrast).collect())
    }

    /// Welch's tests, a linear model and ranks do not combine.
    pub(super) fn require_plain(&self, wanted: &Basis) -> Result<()> {
        match self.basis == Basis::Pooled || self.basis == *wanted {
            true => Ok(()),
            false => Err(Error::InvalidData(
                "Welch's tests, tests on ranks, and blocks or covariates cannot be combined".into(),
            )),
        }
    }

    /// Each group's mean. With blocks or covariates, it is adjusted to their average.
    pub fn means(&self) -> Vec<f64> {
        self.layout.groups.iter().map(|group| self.layout.origin + group.mean).collect()
    }

    /// The comparisons, in the order of every outcome.
    pub fn contrasts(&self) -> &[Contrast] {
        &self.contrasts
    }

    /// The degrees of freedom of the pooled variance.
    pub fn df(&self) -> f64 {
        self.layout.df
    }

    /// The p-value of the F test that all the means are equal. After
    /// [`with_welch`](Self::with_welch) it is Welch's, and NaN if a group does not vary. Tests on ranks have none.
    pub fn f_p_value(&self) -> f64 {
        self.f_p_value
    }

    /// With blocks that hold several observations of a group: the p-value of the F test that the groups
    /// differ by the same amounts in every block, as the comparisons assume.
    pub fn interaction_p_value(&self) -> Option<f64> {
        self.interaction_p_value
    }

    /// Each group's standard deviation; NaN for a single observation.
    pub fn standard_deviations(&self) -> Vec<f64> {
        self.layout.groups.iter().map(|group| group.variance().sqrt()).collect()
    }

    /// The p-value of Bartlett's test that all the variances are equal.
    ///
    /// # Errors
    ///
    /// If its tail cannot be computed. No input is known to cause this.
    pub fn variances_p_value(&self) -> Result<f64> {
        self.layout.bartlett_test()
    }

    /// The correlations of the differences, if the groups have one variance.
    pub fn correlation(&self) -> CorrelationMatrix {
        let covariance = |a: &Contrast, b: &Contrast| {
            let shared = |x: usize, y: usize| match &self.basis {
                #[cfg(feature = "models")]
                Basis::LinearModel(covariances) => covariances[x * self.layout.groups.len() + y],
                _ => f64::from(x == y) / self.layout.groups[x].size,
            };
            shared(a.group, b.group) + shared(a.baseline, b.baseline)
                - shared(a.group, b.baseline)
                - shared(a.baseline, b.group)
        };
        CorrelationMatrix::from_fn(self.contrasts.len(), |row, column| {
            let (a, b) = (&self.contrasts[row], &self.contrasts[column]);
            if row == column {
                1.0
            } else {
                covariance(a, b) / (covariance(a, a) * covariance(b, b)).sqrt()
            }
        })
    }
}
