//! A data matrix with its design, which picks a statistic and a source of resamples.

use super::design::Design;
use super::outcome::Observed;
use super::resamples::Resamples;
use super::resamples::relabellings::{Relabellings, Roles};
use super::scoring::{Scored, Scoring, ties};
use super::statistics::Formula;
use super::statistics::linear::Linear;
use super::statistics::prior::Prior;
use super::statistics::welch::Welch;
use crate::interface::error::require;
use crate::{Error, Result, Sides, limits};

/// A features × samples matrix and its [`Design`]. Needs the `rand` feature.
///
/// NaN cells are left out of each statistic, and move with their samples. A feature is not tested
/// if it is constant, or has too few cells to leave a variance. Results depend on the seed, but not
/// on the processor or the number of threads.
///
/// ```
/// use manytests_procedures::permutation::{Design, Experiment, Korn, PermutationFdp};
///
/// let up = [1.0, 2.0, 1.5, 2.5, 9.0, 8.0, 9.5, 8.5];
/// let flat = [5.0, 1.0, 4.0, 2.0, 3.0, 5.0, 1.0, 2.0];
/// let values = [up, flat].concat();
/// let experiment = Experiment::new(&values, Design::groups(&[0, 0, 0, 0, 1, 1, 1, 1])?)?;
///
/// let any_false = Korn::new(1)?.test(&experiment, 0.05)?;
/// assert_eq!(any_false.outcome().rejected(), [true, false]);
/// let share_false = PermutationFdp::new(0.1)?.with_shift(0).test(&experiment, 0.05)?;
/// assert_eq!(share_false.observed().effects()[0], 7.0);
/// # Ok::<(), manytests_procedures::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Experiment<'a> {
    values: &'a [f64],
    design: Design,
    sides: Sides,
    permutations: u64,
    seed: u64,
    prior: Option<Prior>,
    rotates: bool,
}

impl<'a> Experiment<'a> {
    /// `values` holds one feature after another. The test is two-sided, with 10,000 permutations
    /// and seed 1.
    ///
    /// # Errors
    ///
    /// If the design is confounded or has too few samples, a row is incomplete, or a value is
    /// infinite or past ±1e300.
    pub fn new(values: &'a [f64], design: Design) -> Result<Self> {
        let experiment = Self {
            values,
            design,
            sides: Sides::Two,
            permutations: 10_000,
            seed: 1,
            prior: None,
            rotates: false,
        };
        experiment.formula(None)?;
        let samples = experiment.design.samples();
        Err(Error::InvalidData(if !values.len().is_multiple_of(samples) {
            format!("{} values do not make whole rows of {samples} samples", values.len())
        } else if let Some(at) = values.iter().position(|value| value.abs() > 1e300) {
            format!(
                "feature {}, sample {} is infinite or too large",
                at / samples + 1,
                at % samples + 1
            )
        } else {
            return Ok(experiment);
        }))
    }

    /// One side looks for a positive t. An F statistic has no direction, and refuses it.
    #[must_use]
    pub fn with_sides(self, sides: Sides) -> Self {
        Self { sides, ..self }
    }

    /// Uses all relabellings if there are at most this many, and otherwise the observed one and a
    /// random sample.
    #[must_use]
    pub fn with_permutations(self, permutations: u64) -> Self {
        Self { permutations, ..self }
    }

    /// The sample depends on the seed alone.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Moderates the statistic. Two groups are then compared with one variance, and not by Welch's t.
    #[must_use]
    pub fn with_prior(self, prior: Prior) -> Self {
        Self { prior: Some(prior), ..self }
    }

    /// Resamples by random rotations, which even three samples a group have without end. They are
    /// exact, with covariates too, if the null features are jointly normal with any one covariance.
    ///
    /// [`with_permutations`](Self::with_permutations) sets their number. Two groups are compared with
    /// one variance, and a feature with a missing cell is not tested. Needs the `models` feature.
    ///
    /// ```
    /// use manytests_procedures::permutation::{Design, Experiment, Korn, Prior};
    ///
    /// let values = [1.0, 1.2, 0.9, 4.1, 3.8, 4.0, 2.0, 2.4, 1.9, 2.2, 1.8, 2.3];
    /// let experiment = Experiment::new(&values, Design::groups(&[0, 0, 0, 1, 1, 1])?)?;
    /// assert_eq!(Korn::new(1)?.test(&experiment, 0.05)?.outcome().rejections(), 0);
    ///
    /// let rotated = experiment.with_rotations().with_prior(Prior::new(4.0, 0.05)?);
    /// assert_eq!(Korn::new(1)?.test(&rotated, 0.05)?.outcome().rejected(), [true, false]);
    /// # Ok::<(), manytests_procedures::Error>(())
    /// ```
    #[cfg(feature = "models")]
    #[must_use]
    pub fn with_rotations(self) -> Self {
        Self { rotates: true, ..self }
    }

    pub(super) fn features(&self) -> impl Iterator<Item = &'a [f64]> {
        self.values.chunks(self.design.samples())
    }

    /// The design.
    pub fn design(&self) -> &Design {
        &self.design
    }

    fn formula(&self, prior: Option<&Prior>) -> Result<Box<dyn Formula<Roles> + '_>> {
        Ok(match self.design.two_groups().filter(|_| self.prior.is_none()) {
            Some(groups) => Box::new(Welch::new(groups, self.sides)?),
            None => Box::new(Linear::new(&self.design, self.sides, prior)?),
        })
    }

    /// Runs `work` on the scores, and describes what was observed.
    pub(super) fn scored<T>(
        &self,
        is_nominal: bool,
        work: impl FnOnce(Scored<'_>, Observed) -> Result<T>,
    ) -> Result<T> {
        let has_direction = self.sides == Sides::Two || !self.design.uses_f();
        require(has_direction, "sides", format_args!("one"), "two for three or more groups")?;
        require(self.permutations > 0, "permutations", self.permutations, "at least 1")?;
        limits::at_most("the number of permutations", self.permutations, limits::PERMUTATIONS)?;
        let relabellings = Relabellings::new(&self.design, self.permutations, self.seed);
        if self.rotates || !relabellings.is_exhaustive() {
            let work = (self.values.len() as u64).saturating_mul(self.permutations);
            limits::at_most("cells times permutations", work, 1_000_000_000_000)?;
        }
        let (prior, features) = (self.prior.as_ref(), self.features().collect::<Vec<_>>());
        let is_approximate = prior.is_some_and(|prior| prior.is_learnt);
        #[cfg(feature = "models")]
        if self.rotates {
            let count = self.permutations as usize;
            let resamples =
                &super::resamples::rotations::Rotations::new(&self.design, count, self.seed)?;
            let (formula, dependence) =
                (&Linear::new(&self.design, self.sides, prior)?, crate::Dependence::Normal);
            return Scoring { formula, resamples, ties: 1, dependence, is_approximate }
                .run(&features, is_nominal, work);
        }
        let ties = match relabellings.cannot_tie() {
            true => 1,
            // A prior's scale could dwarf the random numbers that find the ties.
            false => ties(&*self.formula(None)?, &relabellings, self.design.samples())?,
        };
        let (formula, dependence) = (&*self.formula(prior)?, self.design.dependence());
        Scoring { formula, resamples: &relabellings, ties, dependence, is_approximate }
            .run(&features, is_nominal, work)
    }
}

/// A features × samples matrix whose samples fall in two groups: the commonest [`Experiment`].
/// Needs the `rand` feature.
///
/// Features are compared by Welch's t. A feature that is constant, or has under four cells, is not
/// tested. A labelling that leaves a feature under two cells in a group never counts as extreme for it.
#[derive(Debug, Clone)]
pub struct TwoGroups<'a>(Experiment<'a>);

/// An [`Experiment`], a [`TwoGroups`], or a pointer to either.
pub trait AsExperiment {
    /// The experiment.
    fn as_experiment(&self) -> &Experiment<'_>;
}

impl AsExperiment for Experiment<'_> {
    fn as_experiment(&self) -> &Experiment<'_> {
        self
    }
}

impl AsExperiment for TwoGroups<'_> {
    fn as_experiment(&self) -> &Experiment<'_> {
        &self.0
    }
}

impl<T: std::ops::Deref<Target: AsExperiment>> AsExperiment for T {
    fn as_experiment(&self) -> &Experiment<'_> {
        (**self).as_experiment()
    }
}

impl<'a> TwoGroups<'a> {
    /// `values` holds one feature after another, and `is_second` marks each sample's group.
    /// The test is two-sided, with 10,000 permutations and seed 1.
    ///
    /// # Errors
    ///
    /// If a group has under two samples, a row is incomplete, or a value is infinite or past ±1e300.
    pub fn new(values: &'a [f64], is_second: &'a [bool]) -> Result<Self> {
        Experiment::new(values, Design::groups(is_second)?).map(Self)
    }

    /// One side looks for a larger mean in the second group.
    #[must_use]
    pub fn with_sides(self, sides: Sides) -> Self {
        Self(self.0.with_sides(sides))
    }

    /// As [`Experiment::with_permutations`].
    #[must_use]
    pub fn with_permutations(self, permutations: u64) -> Self {
        Self(self.0.with_permutations(permutations))
    }

    /// The sample depends on the seed alone.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self(self.0.with_seed(seed))
    }
}
