use super::calibration::require_p_values;
use super::step_down::step_down;
use crate::declare::{Entry, Parameter, Runs};
use crate::interface::error::{require_alpha, require_count, within_tests};
#[cfg(feature = "rand")]
use crate::permutation::experiment::{AsExperiment, Experiment};
use crate::permutation::outcome::{Observed, PermutationOutcome};
use crate::permutation::rows::Rows;
use crate::{ErrorRate, Result};

pub(in crate::permutation) const ENTRY: Entry = Entry {
    name: "korn",
    aliases: &[],
    parameters: &[Parameter::K, Parameter::Sides],
    requires: &[],
    accepts: &[],
    summary: "The permutation step-down, which learns the dependence from raw data. At k = 1 it is Westfall and Young's maxT.",
    controls: "k-FWER",
    formula: "Step-down on permutation quantiles of the k-th largest statistic, among the hypotheses left and the worst k − 1 of those rejected.",
    needs: "Samples that are exchangeable for the null features, jointly.",
    source: "Korn, Troendle, McShane & Simon (2004); Yang (2009), section 2.4.1.",
    runs: Runs::Through("permute"),
};

/// Controls the k-FWER by permutation (Korn, Troendle, McShane & Simon, 2004).
///
/// At k = 1 this is the step-down maxT of Westfall and Young (1993). Features are ranked by their
/// observed statistics. The p-value at a rank is the share of relabellings in which k or more
/// features reach the observed statistic, among those not yet rejected and the worst k − 1 of
/// those that are. Where such subsets are too many, each relabelling is charged its own worst
/// subset, which can only raise the p-value.
///
/// ```
/// use manytests_procedures::permutation::Korn;
///
/// // One row for each relabelling, the observed one first. Larger is more extreme.
/// let statistics = [[9.0, 1.0], [2.0, 3.0], [1.0, 0.5], [0.3, 2.0]];
/// let result = Korn::new(1)?.test_statistics(&statistics, 0.25)?;
/// assert_eq!(result.outcome().adjusted(), Some(&[0.25, 0.75][..]));
/// # Ok::<(), manytests_procedures::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Korn {
    k: u64,
    is_nominal: bool,
}

impl Korn {
    /// Counts `k` or more false rejections as an error.
    ///
    /// # Errors
    ///
    /// Unless `k` is from 1 to 10^15.
    pub fn new(k: u64) -> Result<Self> {
        Ok(Self { k: require_count("k", k)?, is_nominal: false })
    }

    /// Compares an experiment's features by nominal p-value, and not by t or F. It matters where
    /// cells are missing: a few features with four values each would otherwise supply every maximum.
    #[must_use]
    pub fn with_nominal_p_values(self) -> Self {
        Self { is_nominal: true, ..self }
    }

    /// Tests from your own statistics: a row for each relabelling, the observed one first, and a
    /// column for each feature. Larger is more extreme, so give absolute values for two sides.
    ///
    /// A feature that is NaN in every row is not tested. Any other NaN never counts as extreme.
    ///
    /// # Errors
    ///
    /// If there are no rows, too many, or rows of different lengths, or `alpha` or k is out of range.
    pub fn test_statistics(
        &self,
        rows: &[impl AsRef<[f64]> + Sync],
        alpha: f64,
    ) -> Result<PermutationOutcome> {
        self.run(&Rows::given(rows, 1.0)?, Observed::given(rows), alpha)
    }

    /// The same from your own p-values, of which smaller is more extreme.
    ///
    /// # Errors
    ///
    /// As [`test_statistics`](Self::test_statistics), or if a value is outside [0, 1].
    pub fn test_p_values(
        &self,
        rows: &[impl AsRef<[f64]> + Sync],
        alpha: f64,
    ) -> Result<PermutationOutcome> {
        require_p_values(rows)?;
        self.run(&Rows::given(rows, -1.0)?, Observed::given(rows), alpha)
    }

    /// Tests each feature of an experiment.
    ///
    /// # Errors
    ///
    /// If `alpha`, k or the number of permutations is out of range, or for one side with an F statistic.
    #[cfg(feature = "rand")]
    pub fn test(&self, experiment: &impl AsExperiment, alpha: f64) -> Result<PermutationOutcome> {
        experiment.as_experiment().scored(self.is_nominal, |scored, observed| {
            let sparse_maxima = if self.is_nominal { None } else { scored.sparse_maxima() };
            self.run(&scored.rows, Observed { sparse_maxima, ..observed }, alpha)
        })
    }

    /// Another name for [`test`](Self::test).
    ///
    /// # Errors
    ///
    /// As that.
    #[cfg(feature = "rand")]
    pub fn test_experiment(
        &self,
        experiment: &Experiment<'_>,
        alpha: f64,
    ) -> Result<PermutationOutcome> {
        self.test(experiment, alpha)
    }

    /// Tests each coefficient of some regressions. At k = 1 this is the step-down of Romano and Wolf (2005).
    ///
    /// # Errors
    ///
    /// If `alpha`, k or the number of draws is out of range.
    #[cfg(feature = "models")]
    pub fn test_regressions(
        &self,
        bootstrap: &crate::regression::Bootstrap<'_>,
        alpha: f64,
    ) -> Result<PermutationOutcome> {
        bootstrap.scored(|scored, observed| self.run(&scored.rows, observed, alpha))
    }

    fn run(&self, rows: &Rows<'_>, observed: Observed, alpha: f64) -> Result<PermutationOutcome> {
        let (tests, features) = (rows.order.len(), observed.statistics.len());
        let guarantee = observed.guarantee(ErrorRate::fwer(self.k), require_alpha(alpha)?);
        if tests > 0 {
            within_tests("k", self.k, tests as u64)?;
        }
        let counts = step_down(rows, self.k.min(tests.max(1) as u64) as usize)?;
        let shares = |counts: Vec<u32>| {
            rows.by_feature(
                features,
                counts.into_iter().map(|count| f64::from(count) / rows.count as f64),
            )
        };
        let (p_values, adjusted) = (shares(counts.own), shares(counts.adjusted));
        let mut result =
            PermutationOutcome::new(ENTRY.name, guarantee, observed, p_values, adjusted);
        result.conservative_from = counts.conservative_from;
        Ok(result)
    }
}
