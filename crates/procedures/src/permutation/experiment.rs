//! A data matrix with its design, and the scores that its relabellings give.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::design::Design;
use super::outcome::Observed;
use super::resamples::relabellings::Relabellings;
use super::rows::{Rows, ranking};
use super::statistics::linear::Linear;
use super::statistics::welch::Welch;
use super::statistics::{Formula, Law, Packed, ROUNDING};
use crate::engine::parallel;
use crate::interface::error::require;
use crate::{Error, Result, Sides, limits};

/// A features × samples matrix and its [`Design`]. Needs the `rand` feature.
///
/// NaN cells are left out of each statistic, and move with their samples. A feature is not tested
/// if it is constant, or has too few cells to leave a variance. Results depend on the seed, but not
/// on the processor or the number of threads.
#[derive(Debug, Clone)]
pub struct Experiment<'a> {
    values: &'a [f64],
    design: Design,
    sides: Sides,
    permutations: u64,
    seed: u64,
}

/// The tested features from the most extreme, and their scores under every relabelling.
pub(super) struct Scored<'a> {
    pub rows: Rows<'a>,
    /// By rank: the law that turns a score into a p-value.
    pub laws: Vec<Law>,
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
        let experiment = Self { values, design, sides: Sides::Two, permutations: 10_000, seed: 1 };
        experiment.formula(&Relabellings::new(&experiment.design, 1, 0))?;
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

    /// The design.
    pub fn design(&self) -> &Design {
        &self.design
    }

    fn formula<'b>(&'b self, relabellings: &'b Relabellings) -> Result<Box<dyn Formula + 'b>> {
        let has_direction = self.sides == Sides::Two || !self.design.uses_f();
        require(has_direction, "sides", format_args!("one"), "two for three or more groups")?;
        Ok(match self.design.two_groups() {
            Some(groups) => Box::new(Welch::new(groups, self.sides)?),
            None => Box::new(Linear::new(&self.design, relabellings.observed(), self.sides)?),
        })
    }

    /// Runs `work` on the scores, and describes what was observed.
    pub(super) fn scored<T>(
        &self,
        work: impl FnOnce(Scored<'_>, Observed) -> Result<T>,
    ) -> Result<T> {
        require(self.permutations > 0, "permutations", self.permutations, "at least 1")?;
        limits::at_most("the number of permutations", self.permutations, limits::PERMUTATIONS)?;
        let relabellings = Relabellings::new(&self.design, self.permutations, self.seed);
        if !relabellings.is_exhaustive {
            let work = (self.values.len() as u64).saturating_mul(self.permutations);
            limits::at_most("cells times permutations", work, 1_000_000_000_000)?;
        }
        let formula = self.formula(&relabellings)?;
        let rows: Vec<&[f64]> = self.values.chunks(self.design.samples()).collect();
        let observe = |rows: &[&[f64]]| {
            let described: Vec<_> = rows.iter().map(|row| formula.describe(row)).collect();
            let tested: Vec<_> =
                rows.iter().zip(&described).filter_map(|(row, it)| it.map(|_| *row)).collect();
            let mut scores = vec![0.0; tested.len()];
            formula.pack(&tested)?.score(&[relabellings.observed().to_vec()], &mut scores);
            let mut scores = scores.into_iter();
            Ok(described
                .into_iter()
                .map(|it| it.and_then(|it| Some((it, scores.next()?))))
                .collect::<Vec<_>>())
        };
        let features = parallel::map(rows.chunks(4096), observe)?.concat();
        let scores: Vec<f64> = features.iter().map(|it| it.map_or(f64::NAN, |it| it.1)).collect();
        let order = ranking(&scores);
        let packed =
            formula.pack(&order.iter().map(|&feature| rows[feature]).collect::<Vec<_>>())?;
        let observed = Observed {
            statistics: features
                .iter()
                .map(|it| it.map_or(f64::NAN, |it| it.0.statistic))
                .collect(),
            effects: features.iter().map(|it| it.map_or(f64::NAN, |it| it.0.effect)).collect(),
            permutations: relabellings.count,
            is_exhaustive: relabellings.is_exhaustive,
            ties: self.ties(&*formula, &relabellings)?,
            dependence: self.design.dependence(),
        };
        let laws = order.iter().filter_map(|&feature| Some(features[feature]?.0.law)).collect();
        let thresholds = order.iter().map(|&feature| scores[feature] - ROUNDING).collect();
        let rows = rows_of(&*packed, &relabellings, order, thresholds);
        work(Scored { rows, laws }, observed)
    }

    /// How many relabellings give the observed statistics whatever the data, as a mirror image does.
    /// Those are the ones that tie on two features of random numbers.
    fn ties(&self, formula: &dyn Formula, relabellings: &Relabellings) -> Result<usize> {
        let (mut rng, samples) = (Xoshiro256PlusPlus::seed_from_u64(0), self.design.samples());
        let probes = [0, 1].map(|_| (0..samples).map(|_| rng.random()).collect::<Vec<f64>>());
        let (packed, mut observed) = (formula.pack(&[&probes[0], &probes[1]])?, [0.0; 2]);
        packed.score(&[relabellings.observed().to_vec()], &mut observed);
        let count = |ties: &mut usize, scores: &[f64]| {
            *ties +=
                usize::from(scores.iter().zip(observed).all(|(a, b)| (a - b).abs() <= ROUNDING));
            Ok(())
        };
        Ok(rows_of(&*packed, relabellings, vec![0, 1], Vec::new()).fold(|| 0, count)?.iter().sum())
    }
}

fn rows_of<'a>(
    packed: &'a dyn Packed,
    relabellings: &'a Relabellings,
    order: Vec<usize>,
    thresholds: Vec<f64>,
) -> Rows<'a> {
    let fill = move |rows: std::ops::Range<usize>, scores: &mut [f64]| {
        packed.score(&rows.map(|row| relabellings.get(row)).collect::<Vec<_>>(), scores);
    };
    Rows { count: relabellings.count, order, thresholds, fill: Box::new(fill) }
}

/// A features × samples matrix whose samples fall in two groups: the commonest [`Experiment`].
/// Needs the `rand` feature.
///
/// Features are compared by Welch's t. A feature that is constant, or has under four cells, is not
/// tested. A labelling that leaves a feature under two cells in a group never counts as extreme for it.
#[derive(Debug, Clone)]
pub struct TwoGroups<'a>(pub(super) Experiment<'a>);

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
