//! How a procedure extends to tests with different null laws (Döhler & Roquain, 2020).
//!
//! Test j has a score, and a chance fⱼ(t) that bounds how often its score is at most t under its
//! null. At rank i, with t the i-th score, the [`Rule`] names a set of tests and a count k, and the
//! [`ChanceBound`] turns the set's chances into the level.

use crate::numerics::decimal::Decimal;

/// A bound and a rule.
#[derive(Debug, Clone, Copy)]
pub struct Form {
    pub(crate) bound: ChanceBound,
    pub(crate) rule: Rule,
}

impl Form {
    /// Whether its procedure is just another's twin when every test has the same null law.
    pub(crate) fn needs_unequal_laws(self) -> bool {
        matches!(self.bound, ChanceBound::PoissonBinomial | ChanceBound::Odds)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ChanceBound {
    /// Σf/k.
    Sum,
    /// Σf/(1 − f), over k.
    Odds,
    /// P(Binomial(n, g) ≥ k), where 1 − g is the geometric mean of the n values 1 − f.
    Binomial,
    /// The chance that k or more of independent events with these chances occur.
    PoissonBinomial,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Rule {
    /// Every test, with this k.
    SingleStep(u64),
    /// The tests not yet passed, and the k − 1 largest chances among the others.
    StepDown(u64),
    /// The s − i + k(i) largest chances, with k(i) = ⌊γi⌋ + 1.
    FdpStepDown(Decimal),
    /// The s − i + 1 largest chances, with k = i.
    FdrStepDown,
    /// Every test, with k = i. It needs positive dependence, and is not proved for discrete tests.
    StepUp,
    /// The same times C(s), which holds for any laws and any dependence.
    HarmonicStepUp,
}

impl Rule {
    /// The count k and the size of the set at `rank`.
    #[inline]
    pub(crate) fn at(self, rank: u64, tests: u64) -> (u64, u64) {
        match self {
            Self::SingleStep(k) => (k, tests),
            Self::StepDown(k) => (k, tests + k - rank.max(k)),
            Self::FdpStepDown(gamma) => {
                let k = gamma.floor_times(rank) + 1;
                (k, tests - rank + k)
            }
            Self::FdrStepDown => (rank, tests - rank + 1),
            Self::StepUp | Self::HarmonicStepUp => (rank, tests),
        }
    }

    pub(crate) fn steps_up(self) -> bool {
        matches!(self, Self::StepUp | Self::HarmonicStepUp)
    }
}
