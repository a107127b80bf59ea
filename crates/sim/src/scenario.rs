use manytests_procedures::correlated::CorrelationMatrix;
use manytests_procedures::{Sides, Statistic};

use crate::error::require;
use crate::{Result, limits};

/// The joint law of the test statistics. A draw costs O(s), or O(s²) for a matrix.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Model {
    /// No correlation. t statistics still share their denominator.
    Independent,
    /// One correlation for every pair, from −1/(s − 1) to 1.
    Equicorrelated(f64),
    /// This many independent runs of hypotheses, as equal in size as can be, with this correlation within each.
    Blocks(usize, f64),
    /// Correlation ρ^d between hypotheses d apart.
    Ar1(f64),
    /// Any correlation matrix, which may be singular.
    Matrix(CorrelationMatrix),
    /// Independent uniform p-values for the true nulls, and 0 for the false ones.
    DiracUniform,
}

/// Where the false nulls sit among the hypotheses, and so among the blocks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Placement {
    /// They come first, filling whole blocks. This is the default.
    First,
    /// They are evenly spaced, so that every block has its share.
    Spread,
}

#[derive(Debug, Clone)]
enum Effects {
    Common(usize, f64),
    Each(Vec<f64>),
}

/// How one replication's statistics are drawn. By default they are normal and two-sided, and every
/// null is true.
#[derive(Debug, Clone)]
pub struct Scenario {
    pub(crate) tests: usize,
    pub(crate) model: Model,
    pub(crate) statistic: Statistic,
    effects: Effects,
    placement: Placement,
}

impl Scenario {
    /// This many statistics from `model`.
    ///
    /// # Errors
    ///
    /// If `tests` is 0 or past [`limits::TESTS`], or the model is impossible for that many.
    pub fn new(tests: usize, model: Model) -> Result<Self> {
        require((1..=limits::TESTS).contains(&tests), "tests", tests, "from 1 to 10^7")?;
        let among = |size: usize, rho: f64| {
            let least = -1.0 / (size - 1).max(1) as f64;
            require(
                (least - 1e-12..=1.0).contains(&rho),
                "rho",
                rho,
                format_args!("from {least} to 1 here"),
            )
        };
        match &model {
            Model::Equicorrelated(rho) => among(tests, *rho)?,
            Model::Blocks(count, rho) => {
                require(
                    (1..=tests).contains(count),
                    "blocks",
                    count,
                    "from 1 to the number of tests",
                )?;
                among(tests.div_ceil(*count), *rho)?;
            }
            Model::Ar1(rho) => require((-1.0..=1.0).contains(rho), "rho", rho, "from -1 to 1")?,
            Model::Matrix(matrix) => require(
                matrix.order() == tests,
                "correlation",
                matrix.order(),
                format_args!("of order {tests}"),
            )?,
            Model::Independent | Model::DiracUniform => {}
        }
        Ok(Self {
            tests,
            model,
            statistic: Statistic::normal(Sides::Two),
            effects: Effects::Common(0, 0.0),
            placement: Placement::First,
        })
    }

    /// Makes `count` nulls false, with statistics of mean `effect` (the noncentrality, for t).
    ///
    /// # Errors
    ///
    /// If `count` is above the number of tests, or `effect` is not finite.
    pub fn with_false_nulls(self, count: usize, effect: f64) -> Result<Self> {
        require(
            count <= self.tests,
            "false-nulls",
            count,
            format_args!("at most the {} tests", self.tests),
        )?;
        require(effect.is_finite(), "effect", effect, "finite")?;
        Ok(Self { effects: Effects::Common(count, effect), ..self })
    }

    /// Gives each hypothesis its own mean. A null is true if that is 0, or for one side not above 0.
    ///
    /// # Errors
    ///
    /// Unless there is one finite effect for each test.
    pub fn with_effects(self, effects: Vec<f64>) -> Result<Self> {
        require(
            effects.len() == self.tests,
            "effects",
            effects.len(),
            format_args!("of length {}", self.tests),
        )?;
        effects
            .iter()
            .try_for_each(|effect| require(effect.is_finite(), "effects", effect, "finite"))?;
        Ok(Self { effects: Effects::Each(effects), ..self })
    }

    /// Places the false nulls of [`with_false_nulls`](Self::with_false_nulls).
    #[must_use]
    pub fn with_placement(self, placement: Placement) -> Self {
        Self { placement, ..self }
    }

    /// Sets the sides, and makes the statistics t with one shared variance estimate if it has degrees of freedom.
    #[must_use]
    pub fn with_statistic(self, statistic: Statistic) -> Self {
        Self { statistic, ..self }
    }

    /// The indices of the false nulls.
    pub fn false_nulls(&self) -> Vec<usize> {
        let is_false =
            |effect: f64| effect > 0.0 || (effect < 0.0 && self.statistic.sides() == Sides::Two);
        match (&self.effects, self.placement) {
            (Effects::Each(effects), _) => {
                (0..self.tests).filter(|&index| is_false(effects[index])).collect()
            }
            (&Effects::Common(count, _), Placement::First) => (0..count).collect(),
            (&Effects::Common(count, _), Placement::Spread) => (0..count as u64)
                .map(|index| (index * self.tests as u64 / count as u64) as usize)
                .collect(),
        }
    }

    pub(crate) fn means(&self) -> Vec<f64> {
        match &self.effects {
            Effects::Each(effects) => effects.clone(),
            &Effects::Common(_, effect) => {
                let mut means = vec![0.0; self.tests];
                self.false_nulls().into_iter().for_each(|index| means[index] = effect);
                means
            }
        }
    }
}

/// The sizes of `count` blocks, the larger ones first.
pub(crate) fn block_sizes(tests: usize, count: usize) -> impl Iterator<Item = usize> {
    (0..count).map(move |block| tests / count + usize::from(block < tests % count))
}
