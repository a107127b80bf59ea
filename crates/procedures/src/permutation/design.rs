//! What is known of the samples, and so which statistic and which relabellings apply.

use crate::{Dependence, Error, Result};

/// What each feature is tested against.
#[derive(Debug, Clone)]
pub(super) enum Effect {
    /// Each sample's group, from 0, and the number of groups.
    Groups(Vec<usize>, usize),
    Trait(Vec<f64>),
    /// The mean of this many samples.
    Mean(usize),
}

/// The design of an experiment.
///
/// | design | statistic | relabellings |
/// |---|---|---|
/// | two groups | Welch's t | any |
/// | three or more groups | one-way F | any |
/// | a numeric trait | t of the slope | any |
/// | any of these in blocks | t or F of the linear model with a term for each block | within blocks |
/// | one sample | t | sign flips |
/// | with covariates | t or F of the linear model | of residuals, after Freedman and Lane (1983) |
///
/// All are exact but the last, which holds in the limit of many samples.
///
/// ```
/// use manytests_procedures::permutation::Design;
///
/// // Three patients, each before and after, allowing for a reading that drifts.
/// let design = Design::groups(&["before", "after", "before", "after", "before", "after"])?
///     .with_blocks(&[1, 1, 2, 2, 3, 3])?
///     .with_covariate("humidity", &[0.31, 0.35, 0.44, 0.40, 0.52, 0.61])?;
/// assert_eq!(design.samples(), 6);
/// # Ok::<(), manytests_procedures::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Design {
    pub(super) effect: Effect,
    pub(super) blocks: Option<Vec<usize>>,
    /// Each covariate's name, and its columns in the linear model.
    pub(super) covariates: Vec<(String, Vec<Vec<f64>>)>,
}

/// Numbers the distinct labels from 0, in their order. Returns how many there are too.
fn numbered<T: Ord>(labels: &[T]) -> (Vec<usize>, usize) {
    let mut levels: Vec<&T> = labels.iter().collect();
    levels.sort();
    levels.dedup();
    let number = |label| levels.partition_point(|level| *level < label);
    (labels.iter().map(number).collect(), levels.len())
}

/// A column for each level but the first.
pub(super) fn indicators(codes: &[usize], levels: usize) -> Vec<Vec<f64>> {
    (1..levels).map(|level| codes.iter().map(|&code| f64::from(code == level)).collect()).collect()
}

fn finite(name: &str, values: &[f64]) -> Result<Vec<f64>> {
    match values.iter().position(|value| !(value.abs() <= 1e300)) {
        Some(at) => {
            Err(Error::InvalidData(format!("{name} is missing or infinite for sample {}", at + 1)))
        }
        None => Ok(values.to_vec()),
    }
}

impl Design {
    fn of(effect: Effect) -> Self {
        Self { effect, blocks: None, covariates: Vec::new() }
    }

    /// Groups, by each sample's label. With two, the statistic is the later label minus the earlier.
    ///
    /// # Errors
    ///
    /// If there are fewer than two groups, or more than [`limits::MODEL_COLUMNS`](crate::limits).
    pub fn groups(labels: &[impl Ord]) -> Result<Self> {
        let (codes, levels) = numbered(labels);
        if levels < 2 {
            return Err(Error::InvalidData("the samples must fall in at least two groups".into()));
        }
        Self::of(Effect::Groups(codes, levels)).with_room(0)
    }

    /// A number for each sample, such as a dose.
    ///
    /// # Errors
    ///
    /// If one is NaN or infinite.
    pub fn numeric_trait(values: &[f64]) -> Result<Self> {
        Ok(Self::of(Effect::Trait(finite("the trait", values)?)))
    }

    /// Tests for a mean of 0, as of differences or log ratios.
    pub fn one_sample(samples: usize) -> Self {
        Self::of(Effect::Mean(samples))
    }

    /// Relabels only within the blocks that these labels make: pairs, subjects or batches.
    ///
    /// # Errors
    ///
    /// Unless there is a label for each sample, or for a one-sample design.
    pub fn with_blocks(self, labels: &[impl Ord]) -> Result<Self> {
        self.require_term("the blocks", labels.len())?;
        Ok(Self { blocks: Some(numbered(labels).0), ..self })
    }

    /// Allows for a numeric covariate. Its `name` is for messages.
    ///
    /// # Errors
    ///
    /// Unless there is a finite value for each sample, or for a one-sample design.
    pub fn with_covariate(mut self, name: &str, values: &[f64]) -> Result<Self> {
        let name = format!("the covariate {name:?}");
        self.require_term(&name, values.len())?;
        let column = finite(&name, values)?;
        self.covariates.push((name, vec![column]));
        self.with_room(0)
    }

    /// Allows for a covariate that is a label.
    ///
    /// # Errors
    ///
    /// As [`with_blocks`](Self::with_blocks), or if the model grows past its limit.
    pub fn with_factor(self, name: &str, labels: &[impl Ord]) -> Result<Self> {
        let (name, (codes, levels)) = (format!("the covariate {name:?}"), numbered(labels));
        self.require_term(&name, labels.len())?;
        let mut design = self.with_room(levels)?;
        design.covariates.push((name, indicators(&codes, levels)));
        Ok(design)
    }

    /// The number of samples.
    pub fn samples(&self) -> usize {
        match &self.effect {
            Effect::Groups(codes, _) => codes.len(),
            Effect::Trait(values) => values.len(),
            Effect::Mean(samples) => *samples,
        }
    }

    /// Whether the statistic is F, which has no direction, and not t.
    pub fn uses_f(&self) -> bool {
        matches!(self.effect, Effect::Groups(_, 3..))
    }

    /// The degrees of freedom that the model leaves a feature with no missing cell.
    pub fn residual_df(&self) -> usize {
        let blocks = self.blocks.iter().flatten().max().map_or(1, |last| last + 1);
        let own = match self.effect {
            Effect::Groups(_, levels) => levels - 1,
            Effect::Trait(_) => 1,
            Effect::Mean(_) => 0,
        };
        self.samples().saturating_sub(
            blocks + own + self.covariates.iter().map(|it| it.1.len()).sum::<usize>(),
        )
    }

    /// Each sample's group, if this is the plain comparison of two.
    pub(super) fn two_groups(&self) -> Option<&[usize]> {
        let Effect::Groups(codes, 2) = &self.effect else { return None };
        (self.blocks.is_none() && self.covariates.is_empty()).then_some(codes)
    }

    pub(super) fn dependence(&self) -> Dependence {
        match self.effect {
            Effect::Mean(_) => Dependence::Symmetric,
            _ if !self.covariates.is_empty() => Dependence::ExchangeableErrors,
            _ if self.blocks.is_some() => Dependence::ExchangeableWithinBlocks,
            _ => Dependence::Exchangeable,
        }
    }

    fn require_term(&self, name: &str, length: usize) -> Result<()> {
        let samples = self.samples();
        Err(Error::InvalidData(match self.effect {
            Effect::Mean(_) => format!("a one-sample design cannot take {name}"),
            _ if length != samples => {
                format!("{name} must have {samples} values, one for each sample, not {length}")
            }
            _ => return Ok(()),
        }))
    }

    fn with_room(self, more: usize) -> Result<Self> {
        let tested = if let Effect::Groups(_, levels) = self.effect { levels } else { 1 };
        let columns = tested + more + self.covariates.iter().map(|it| it.1.len()).sum::<usize>();
        crate::limits::at_most(
            "the number of groups and covariate levels",
            columns as u64,
            crate::limits::MODEL_COLUMNS,
        )?;
        Ok(self)
    }
}
