use crate::interface::outcome::Findings;
use crate::{Dependence, ErrorRate, Guarantee, Outcome, Standing};

/// The observed statistics, and the relabellings that they were set against. Slices are by feature,
/// with NaN for one that was not tested.
#[derive(Debug, Clone)]
pub struct Observed {
    pub(crate) statistics: Vec<f64>,
    pub(crate) effects: Vec<f64>,
    pub(crate) permutations: usize,
    pub(crate) is_exhaustive: bool,
    pub(crate) ties: usize,
    pub(crate) dependence: Dependence,
    /// Whether the statistic has a learnt prior.
    pub(crate) is_approximate: bool,
    pub(crate) sparse_maxima: Option<(usize, f64)>,
}

impl Observed {
    /// For rows that the user made, the observed one first.
    pub(super) fn given(rows: &[impl AsRef<[f64]>]) -> Self {
        let statistics = rows.first().map_or(&[][..], AsRef::as_ref).to_vec();
        let effects = vec![f64::NAN; statistics.len()];
        let (permutations, dependence) = (rows.len(), Dependence::Exchangeable);
        Self {
            statistics,
            effects,
            permutations,
            is_exhaustive: false,
            ties: 1,
            dependence,
            is_approximate: false,
            sparse_maxima: None,
        }
    }

    /// Each feature's t or F, or the value that the user gave.
    pub fn statistics(&self) -> &[f64] {
        &self.statistics
    }

    /// Beside a t: the difference in means, the slope or the mean, allowing for any blocks and
    /// covariates. Otherwise NaN.
    pub fn effects(&self) -> &[f64] {
        &self.effects
    }

    /// The number of relabellings, the observed one included.
    pub fn permutations(&self) -> usize {
        self.permutations
    }

    /// Whether this crate enumerated every relabelling.
    pub fn is_exhaustive(&self) -> bool {
        self.is_exhaustive
    }

    /// How many of them give the observed statistics whatever the data. That share is the least
    /// p-value possible.
    pub fn ties(&self) -> usize {
        self.ties
    }

    /// After a step-down on raw statistics: how many features have far fewer cells than most, and
    /// about what share of the resamples' maxima they supply.
    #[doc(hidden)]
    pub fn sparse_maxima(&self) -> Option<(usize, f64)> {
        self.sparse_maxima
    }

    pub(crate) fn guarantee(&self, rate: ErrorRate, alpha: f64) -> Guarantee {
        let exact = Guarantee::proved(rate, alpha, self.dependence);
        if self.dependence.needs_many().is_some() {
            exact.but(Standing::Asymptotic)
        } else if self.is_approximate {
            exact.but(Standing::Approximate)
        } else {
            exact
        }
    }
}

/// The result of a permutation test. Slices are by feature, with NaN for one that was not tested.
#[derive(Debug, Clone)]
pub struct PermutationOutcome {
    outcome: Outcome,
    observed: Observed,
    p_values: Vec<f64>,
    pub(super) conservative_from: Option<usize>,
}

impl PermutationOutcome {
    pub(super) fn new(
        method: &'static str,
        guarantee: Guarantee,
        observed: Observed,
        p_values: Vec<f64>,
        adjusted: Vec<f64>,
    ) -> Self {
        let rejected: Vec<bool> =
            adjusted.iter().map(|&value| value <= guarantee.alpha()).collect();
        let rejections = rejected.iter().filter(|&&flag| flag).count();
        let tests = adjusted.iter().filter(|value| !value.is_nan()).count() as u64;
        let findings =
            Findings { rejections, rejected, adjusted: Some(adjusted), ..Findings::default() };
        let outcome = Outcome { method, guarantee, tests, findings };
        Self { outcome, observed, p_values, conservative_from: None }
    }

    /// The adjusted p-values, decisions and guarantee.
    pub fn outcome(&self) -> &Outcome {
        &self.outcome
    }

    /// The observed statistics and effects, and the relabellings used.
    pub fn observed(&self) -> &Observed {
        &self.observed
    }

    /// The observed statistics.
    pub fn statistics(&self) -> &[f64] {
        self.observed.statistics()
    }

    /// Each feature's own permutation p-value.
    pub fn p_values(&self) -> &[f64] {
        &self.p_values
    }

    /// The number of relabellings, the observed one included.
    pub fn permutations(&self) -> usize {
        self.observed.permutations
    }

    /// Whether this crate enumerated every relabelling.
    pub fn is_exhaustive(&self) -> bool {
        self.observed.is_exhaustive
    }

    /// The first rank, from 1, at which the subsets were too many and the conservative form was used.
    pub fn conservative_from(&self) -> Option<usize> {
        self.conservative_from
    }
}
