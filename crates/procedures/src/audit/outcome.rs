use crate::{Dependence, ErrorRate};

named_choice! {
    /// What an audit's worst case says about the procedure.
    Scope "scope" {
        /// No configuration under the assumption has a higher error rate, and one attains it.
        WorstCase "worst-case",
        /// No configuration under the assumption has a higher error rate, but none may attain it.
        UpperBound "upper-bound",
        /// The rate is exact when the false nulls have p-values of 0. Other effects may give more.
        DiracUniform "dirac-uniform",
    }
}

/// An error rate for every number of true nulls.
#[derive(Debug, Clone, PartialEq)]
pub struct Audit {
    pub(super) method: &'static str,
    pub(super) rate: ErrorRate,
    pub(super) alpha: f64,
    pub(super) dependence: Dependence,
    pub(super) scope: Scope,
    pub(super) kappa: Option<f64>,
    pub(super) by_true_nulls: Vec<f64>,
}

impl Audit {
    /// The rate that was audited.
    pub fn rate(&self) -> ErrorRate {
        self.rate
    }

    /// Its value with 1, 2, …, s true nulls.
    pub fn by_true_nulls(&self) -> &[f64] {
        &self.by_true_nulls
    }

    /// The largest of those.
    pub fn worst_case(&self) -> f64 {
        self.by_true_nulls.iter().fold(0.0, |most, &rate| rate.max(most))
    }

    /// The least number of true nulls that attains it, to within rounding.
    pub fn worst_true_nulls(&self) -> u64 {
        let near_worst = self.worst_case() * (1.0 - 1e-12);
        self.by_true_nulls.iter().position(|&rate| rate >= near_worst).map_or(0, |at| at as u64 + 1)
    }

    /// α minus the worst case; negative if α is exceeded.
    pub fn unused_alpha(&self) -> f64 {
        self.alpha - self.worst_case()
    }

    /// Whether the worst case is at most α, allowing a relative 1e-9 for rounding.
    pub fn is_within_alpha(&self) -> bool {
        self.worst_case() <= self.alpha * (1.0 + 1e-9)
    }

    /// How much the worst case proves.
    pub fn scope(&self) -> Scope {
        self.scope
    }

    /// The κ that an exact search chose, if there was one.
    pub fn kappa(&self) -> Option<f64> {
        self.kappa
    }
}

impl std::fmt::Display for Audit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (verb, setting) = match (self.scope, self.dependence) {
            (Scope::DiracUniform, _) => (
                "reaches",
                "for independent uniform nulls when every false null has p = 0; other effects may give more",
            ),
            (Scope::UpperBound, _) => ("is at most", "under any dependence"),
            (_, Dependence::Any) => ("reaches", "and is no higher under any dependence"),
            _ => {
                ("reaches", "and is no higher for any effects if the null p-values are independent")
            }
        };
        let (worst, digits) = (self.worst_case(), (5.0 - self.alpha.log10().floor()) as usize);
        let (ratio, nulls) = (worst / self.alpha, self.worst_true_nulls());
        let plural = if nulls == 1 { "" } else { "s" };
        write!(
            f,
            "{} {verb} {worst:.digits$} ({ratio:.4} times alpha, at {nulls} true null{plural}) {setting}",
            self.rate
        )
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for Audit {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let mut fields = serializer.serialize_struct("Audit", 15)?;
        fields.serialize_field("method", self.method)?;
        fields.serialize_field("tests", &self.by_true_nulls.len())?;
        fields.serialize_field("alpha", &self.alpha)?;
        fields.serialize_field("rate", self.rate.name())?;
        fields.serialize_field("k", &self.rate.k())?;
        fields.serialize_field("gamma", &self.rate.gamma())?;
        fields.serialize_field("assume", &self.dependence)?;
        fields.serialize_field("scope", &self.scope)?;
        fields.serialize_field("kappa", &self.kappa)?;
        fields.serialize_field("worst_case", &self.worst_case())?;
        fields.serialize_field("worst_true_nulls", &self.worst_true_nulls())?;
        fields.serialize_field("unused_alpha", &self.unused_alpha())?;
        fields.serialize_field("within_alpha", &self.is_within_alpha())?;
        fields.serialize_field("statement", &self.to_string())?;
        fields.serialize_field("by_true_nulls", &self.by_true_nulls)?;
        fields.end()
    }
}
