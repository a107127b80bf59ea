use std::fmt;

/// What a procedure bounds by α. V counts false rejections and R all rejections.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum ErrorRate {
    /// P(V ≥ 1).
    Fwer,
    /// P(V ≥ k).
    KFwer(u64),
    /// P(V/R > γ).
    Fdp(f64),
    /// The mean of V/R, taken as 0 when R is 0.
    Fdr,
    /// The mean of V/R, taken as 0 when V < k.
    KFdr(u64),
    /// P(V ≥ 1), but only when every null hypothesis is true.
    WeakFwer,
    /// The chance that some set holds more true nulls than its [bound](crate::bound).
    AnySet,
}

impl ErrorRate {
    pub(crate) fn fwer(k: u64) -> Self {
        if k == 1 { Self::Fwer } else { Self::KFwer(k) }
    }

    pub(crate) fn fdr(k: u64) -> Self {
        if k == 1 { Self::Fdr } else { Self::KFdr(k) }
    }

    /// `fwer`, `k-fwer`, `fdp`, `fdr`, `k-fdr`, `weak-fwer` or `any-set`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fwer => "fwer",
            Self::KFwer(_) => "k-fwer",
            Self::Fdp(_) => "fdp",
            Self::Fdr => "fdr",
            Self::KFdr(_) => "k-fdr",
            Self::WeakFwer => "weak-fwer",
            Self::AnySet => "any-set",
        }
    }

    /// The number of false rejections that counts as an error: 1 unless the rate has a k.
    pub fn k(self) -> u64 {
        if let Self::KFwer(k) | Self::KFdr(k) = self { k } else { 1 }
    }

    /// The proportion of false rejections tolerated, if the rate has one.
    pub fn gamma(self) -> Option<f64> {
        if let Self::Fdp(gamma) = self { Some(gamma) } else { None }
    }
}

impl fmt::Display for ErrorRate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Fwer | Self::KFwer(1) => f.write_str("the chance of any false rejection"),
            Self::KFwer(k) => write!(f, "the chance of {k} or more false rejections"),
            Self::Fdp(gamma) => {
                write!(f, "the chance that the false discovery proportion exceeds {gamma}")
            }
            Self::Fdr | Self::KFdr(1) => f.write_str("the false discovery rate"),
            Self::KFdr(k) => {
                write!(f, "the false discovery rate counting only {k} or more false rejections")
            }
            Self::WeakFwer => f.write_str("the chance of any rejection when every null is true"),
            Self::AnySet => {
                f.write_str("the chance that any set has more false discoveries than its bound")
            }
        }
    }
}

named_choice! {
    /// The dependence among p-values under which a guarantee holds.
    Dependence "assumption" {
        /// No assumption.
        Any "any",
        /// Positive dependence of Simes's type, which includes independence.
        Positive "positive",
        /// Independence.
        Independent "independent",
        /// The stated joint law of the null statistics.
        Model "model",
        /// Relabelling the samples leaves the joint law of the null features unchanged.
        Exchangeable "exchangeable",
        /// The same, for relabellings within blocks.
        ExchangeableWithinBlocks "exchangeable-within-blocks",
        /// The same, for the errors of a linear model with covariates.
        ExchangeableErrors "exchangeable-errors",
        /// Changing the sign of any sample leaves the joint law of the null features unchanged.
        Symmetric "symmetric",
        /// The samples are independent, and the null features jointly normal with any one covariance.
        Normal "normal",
        /// The clusters of a regression are independent.
        IndependentClusters "independent-clusters",
        /// The rows, or observations, are independent.
        IndependentRows "independent-rows",
        /// The estimates are those of a linear model with independent, normal errors of one variance.
        NormalErrors "normal-errors",
        /// The estimates become jointly normal, with the stated covariance, as the samples grow.
        NormalEstimates "normal-estimates",
    }
}

impl Dependence {
    /// What there must be many of, if this assumption gives a guarantee only in a limit.
    pub(crate) fn needs_many(self) -> Option<&'static str> {
        match self {
            Self::ExchangeableErrors | Self::IndependentRows | Self::NormalEstimates => {
                Some("samples")
            }
            Self::IndependentClusters => Some("clusters"),
            _ => None,
        }
    }
}

named_choice! {
    /// How far a guarantee can be trusted.
    Standing "standing" {
        /// It is a theorem, for any number of tests.
        Proved "proved",
        /// Its worst case was computed exactly for this number of tests.
        Computed "computed",
        /// It holds only as the number of tests grows, or for a fitted model the number of samples or clusters.
        Asymptotic "asymptotic",
        /// It has no proof.
        Unproven "unproven",
        /// There is a counterexample.
        KnownToFail "known-to-fail",
        /// It is exact in a stated case, and has been measured in others.
        Approximate "approximate",
    }
}

impl Standing {
    /// Whether the bound is established for the number of tests at hand.
    pub fn is_established(self) -> bool {
        matches!(self, Self::Proved | Self::Computed)
    }
}

/// Which tests an error rate is counted over.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// All of them together.
    All,
    /// Each of this many families alone. An error in some family is far likelier than α.
    EachFamily(u64),
}

impl Scope {
    /// `all` or `each-family`.
    pub fn name(self) -> &'static str {
        if self == Self::All { "all" } else { "each-family" }
    }

    /// The number of families, each of which has its own chance of error.
    pub fn families(self) -> u64 {
        if let Self::EachFamily(families) = self { families } else { 1 }
    }
}

/// The words that start a statement, if it needs any.
impl fmt::Display for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::All => Ok(()),
            Self::EachFamily(count) => {
                write!(f, "within each of the {count} families, but not across them, ")
            }
        }
    }
}

/// The error rate that is bounded, its scope, the level, the assumption and the standing of that
/// claim. It displays as a sentence.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Guarantee {
    rate: ErrorRate,
    scope: Scope,
    alpha: f64,
    dependence: Dependence,
    standing: Standing,
}

impl Guarantee {
    pub(crate) fn proved(rate: ErrorRate, alpha: f64, dependence: Dependence) -> Self {
        Self { rate, scope: Scope::All, alpha, dependence, standing: Standing::Proved }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn but(self, standing: Standing) -> Self {
        Self { standing, ..self }
    }

    pub(crate) fn assuming(self, dependence: Dependence) -> Self {
        Self { dependence, ..self }
    }

    /// The guarantee of running the procedure on this many families, one at a time.
    ///
    /// ```
    /// use manytests_procedures::{Procedure, fwer::Holm};
    ///
    /// let guarantee = Holm::new(1)?.guarantee(100, 0.05).for_each_of(20);
    /// assert!(guarantee.to_string().starts_with("within each of the 20 families, but not across"));
    /// # Ok::<(), manytests_procedures::Error>(())
    /// ```
    #[must_use]
    pub fn for_each_of(self, families: u64) -> Self {
        Self { scope: if families > 1 { Scope::EachFamily(families) } else { Scope::All }, ..self }
    }

    /// Which tests the error rate is counted over.
    pub fn scope(&self) -> Scope {
        self.scope
    }

    /// The error rate.
    pub fn rate(&self) -> ErrorRate {
        self.rate
    }

    /// The bound on it.
    pub fn alpha(&self) -> f64 {
        self.alpha
    }

    /// The dependence that the bound needs.
    pub fn dependence(&self) -> Dependence {
        self.dependence
    }

    /// Whether the bound is proved.
    pub fn standing(&self) -> Standing {
        self.standing
    }

    /// What to tell a user if the bound is not established.
    pub fn warning(&self) -> Option<&'static str> {
        match self.standing {
            Standing::Proved | Standing::Computed => None,
            Standing::Asymptotic => Some(match self.dependence.needs_many() {
                Some("clusters") => {
                    "controls its error rate only in the limit of many clusters, and can exceed alpha"
                }
                Some(_) => {
                    "controls its error rate only in the limit of many samples, and can exceed alpha"
                }
                None => {
                    "controls its error rate only in the limit of many tests, and can exceed alpha"
                }
            }),
            Standing::Approximate => Some(
                "uses a prior learnt from all the features, so it is exact only if none has an effect, or those with one are independent of the rest",
            ),
            Standing::Unproven => Some("has no proof that it controls its error rate"),
            Standing::KnownToFail => Some("is known not to control its error rate"),
        }
    }
}

impl fmt::Display for Guarantee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let condition = match self.dependence {
            Dependence::Any => "under any dependence",
            Dependence::Positive => "if the p-values are independent or positively dependent",
            Dependence::Independent => "if the p-values are independent",
            Dependence::Model => "if the null statistics follow the stated model",
            Dependence::Exchangeable => "if the samples are exchangeable for the null features",
            Dependence::ExchangeableWithinBlocks => {
                "if the samples are exchangeable within blocks for the null features"
            }
            Dependence::ExchangeableErrors => {
                "if the linear model holds, with exchangeable errors, for the null features"
            }
            Dependence::Symmetric => {
                "if the samples are independent and jointly symmetric about 0 for the null features"
            }
            Dependence::Normal => {
                "if the samples are independent and the null features are jointly normal, with the same covariance in every sample"
            }
            Dependence::IndependentClusters => "if the clusters are independent",
            Dependence::IndependentRows => "if the rows are independent",
            Dependence::NormalErrors => {
                "if the estimates are those of a linear model with independent, normal errors of one variance"
            }
            Dependence::NormalEstimates => {
                "if the estimates are jointly normal with this covariance"
            }
        };
        let limit = format!(
            ", but only in the limit of many {}",
            self.dependence.needs_many().unwrap_or("tests")
        );
        let (verb, remark) = match self.standing {
            Standing::Proved => ("is", ""),
            Standing::Computed => ("is", " (computed exactly for this number of tests)"),
            Standing::Asymptotic => ("is", limit.as_str()),
            Standing::Approximate => (
                "is",
                ", though only approximately, since the prior is learnt from all the features",
            ),
            Standing::Unproven => ("is meant to be", ", but this is unproven"),
            Standing::KnownToFail => ("is claimed to be", ", but this is known to be false"),
        };
        let Self { scope, rate, alpha, .. } = self;
        write!(f, "{scope}{rate} {verb} at most {alpha:?} {condition}{remark}")
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for Guarantee {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let mut fields = serializer.serialize_struct("Guarantee", 10)?;
        fields.serialize_field("rate", self.rate.name())?;
        fields.serialize_field("k", &self.rate.k())?;
        fields.serialize_field("gamma", &self.rate.gamma())?;
        fields.serialize_field("alpha", &self.alpha)?;
        fields.serialize_field("dependence", self.dependence.name())?;
        fields.serialize_field("standing", self.standing.name())?;
        fields.serialize_field("statement", &self.to_string())?;
        fields.serialize_field("warning", &self.warning())?;
        fields.serialize_field("scope", self.scope.name())?;
        fields.serialize_field("families", &self.scope.families())?;
        fields.end()
    }
}
