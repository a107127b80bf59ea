use manytests_procedures::Guarantee;
use serde::{Serialize, Serializer};

/// The comparisons, and what they guarantee.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The procedure's name.
    pub method: &'static str,
    /// The level.
    pub alpha: f64,
    /// The number of comparisons, in all experiments.
    pub tests: u64,
    /// The number rejected.
    pub rejections: usize,
    /// What is guaranteed of each experiment.
    pub guarantee: Guarantee,
    /// The degrees of freedom of the pooled variance, if there is one experiment and it has one.
    pub df: Option<u64>,
    /// The p-value of the F test that all the means are equal, if there is one experiment.
    pub f_p_value: Option<f64>,
    /// Each group's letters, if they were asked for and there is one experiment.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub letters: Option<ByGroup<String>>,
    /// A row for each pair.
    pub comparisons: Vec<Row>,
    /// A row for each experiment that could be tested.
    pub experiments: Vec<Overview>,
}

/// Which of several experiments is meant.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Place {
    /// The label that its rows share, if they are split by one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub by: Option<String>,
    /// The name of its observations, if there are several columns of them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
}

/// One experiment.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Overview {
    /// Which one it is.
    #[serde(flatten)]
    pub place: Place,
    /// The number of groups.
    pub groups: usize,
    /// The number of comparisons rejected.
    pub rejections: usize,
    /// The degrees of freedom of the pooled variance. Welch's tests and those on ranks have none.
    pub df: Option<u64>,
    /// The p-value of the F test of equal means. Welch's has none if a group does not vary.
    pub f_p_value: Option<f64>,
    /// Each group's letters, if they were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub letters: Option<ByGroup<String>>,
    /// With those, each group's mean, adjusted for any blocks and covariates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub means: Option<ByGroup<f64>>,
}

/// A value for each group, in order. It serialises as an object.
#[derive(Debug, Clone)]
pub struct ByGroup<T>(Vec<(String, T)>);

impl<T> ByGroup<T> {
    pub(super) fn new(names: &[&str], values: Vec<T>) -> Self {
        Self(names.iter().map(|&name| name.to_owned()).zip(values).collect())
    }

    /// Each group's name and value.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &T)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value))
    }
}

impl<T: Serialize> Serialize for ByGroup<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

/// The mean of `group` minus that of `baseline`, or for a test on ranks their mean ranks. A pair
/// with no test has NaN for all that follows from the standard error.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// One group's name.
    pub group: String,
    /// The name of the group that it is compared with.
    pub baseline: String,
    /// The difference of their means.
    pub difference: f64,
    /// Its standard error.
    pub standard_error: f64,
    /// Their ratio.
    pub t: f64,
    /// Its degrees of freedom.
    #[serde(serialize_with = "whole_if_it_is")]
    pub df: f64,
    /// The unadjusted p-value.
    pub p_value: f64,
    /// The adjusted one, if the method has it.
    pub p_adjusted: Option<f64>,
    /// The decision.
    pub rejected: bool,
    /// The lower simultaneous limit of the difference, if the method has them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower: Option<f64>,
    /// The upper one. A one-sided test has one infinite limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub upper: Option<f64>,
    /// The letters of `group`, if they were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub group_letters: Option<String>,
    /// Those of `baseline`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub baseline_letters: Option<String>,
    /// Its experiment.
    #[serde(flatten)]
    pub place: Place,
}

fn whole_if_it_is<S: Serializer>(&df: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    if df.fract() == 0.0 {
        serializer.serialize_u64(df as u64)
    } else {
        serializer.serialize_f64(df)
    }
}
