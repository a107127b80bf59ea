/// The result of any fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call was refused.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A p-value is outside [0, 1].
    #[error("the p-value at index {index} is {value:?}, which is outside [0, 1]")]
    #[non_exhaustive]
    PValue {
        /// Its position, from 0.
        index: usize,
        /// The value.
        value: f64,
    },
    /// A parameter is outside its range, or is not a value of the right kind.
    #[error("{name} must be {range}, but is {value}")]
    #[non_exhaustive]
    Parameter {
        /// The parameter.
        name: &'static str,
        /// The value given.
        value: String,
        /// What is allowed.
        range: &'static str,
    },
    /// A count, such as k, is above the number of tests.
    #[error("{name} is {value}, but must not exceed the number of tests, which is {tests}")]
    #[non_exhaustive]
    AboveTests {
        /// The parameter.
        name: &'static str,
        /// The value given.
        value: u64,
        /// The number of tests.
        tests: u64,
    },
    /// A required parameter was not given.
    #[error("{method} needs {name}")]
    #[non_exhaustive]
    MissingParameter {
        /// What needs it.
        method: &'static str,
        /// The parameter.
        name: &'static str,
    },
    /// A parameter was given that would have no effect.
    #[error("{method} does not use {name}")]
    #[non_exhaustive]
    UnusedParameter {
        /// What does not use it.
        method: &'static str,
        /// The parameter.
        name: &'static str,
    },
    /// No method, parameter or choice has this name.
    #[error("there is no {kind} named {name:?}; {hint}")]
    #[non_exhaustive]
    UnknownName {
        /// What was looked for.
        kind: &'static str,
        /// The name given.
        name: String,
        /// The nearest name, or the list of names.
        hint: String,
    },
    /// A size is past one of the [`limits`](crate::limits), or past a method's own.
    #[error("{what} is {size}, but the limit is {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// What is too large.
        what: &'static str,
        /// The size asked for.
        size: u64,
        /// The largest allowed.
        limit: u64,
    },
    /// The method has no fixed critical values.
    #[error("{method} has no fixed critical values: they depend on the p-values")]
    #[non_exhaustive]
    NeedsData {
        /// The method.
        method: &'static str,
    },
    /// The method cannot do what was asked.
    #[error("{method} {reason}")]
    #[non_exhaustive]
    Unsupported {
        /// The method.
        method: &'static str,
        /// Why not.
        reason: String,
    },
    /// A correlation matrix, a sequence of constants or a data set is malformed.
    #[error("{0}")]
    InvalidData(String),
    /// The system refused memory for the results.
    #[error("there is not enough memory: {bytes} more bytes were refused")]
    #[non_exhaustive]
    OutOfMemory {
        /// The size of the request.
        bytes: usize,
    },
    /// A probability could not be computed.
    #[error(transparent)]
    Numerical(orderstat::Error),
    /// An [`Interrupt`](crate::Interrupt) was raised.
    #[error("interrupted")]
    Interrupted,
    /// A weight, a count or another value that belongs to one test is missing or out of range.
    #[error("the {what} at index {index} is {}, but must be {range}", shown(*value))]
    #[non_exhaustive]
    Value {
        /// What kind of value it is.
        what: &'static str,
        /// The test's position, from 0.
        index: usize,
        /// The value; NaN if it is missing.
        value: f64,
        /// What is allowed.
        range: &'static str,
    },
}

impl From<orderstat::Error> for Error {
    fn from(error: orderstat::Error) -> Self {
        if error == orderstat::Error::Stopped { Self::Interrupted } else { Self::Numerical(error) }
    }
}

fn shown(value: f64) -> String {
    if value.is_nan() { "missing".into() } else { format!("{value:?}") }
}

impl Error {
    pub(crate) fn unsupported(method: &'static str, reason: impl Into<String>) -> Self {
        Self::Unsupported { method, reason: reason.into() }
    }
}

/// Passes `value` through if it is `ok`.
#[inline]
pub(crate) fn require<T: std::fmt::Debug>(
    ok: bool,
    name: &'static str,
    value: T,
    range: &'static str,
) -> Result<T> {
    if ok { Ok(value) } else { Err(Error::Parameter { name, value: format!("{value:?}"), range }) }
}

pub(crate) fn require_count(name: &'static str, count: u64) -> Result<u64> {
    require(
        (1..=crate::limits::TESTS).contains(&count),
        name,
        count,
        "a whole number from 1 to 10^15",
    )
}

pub(crate) fn require_fraction(name: &'static str, value: f64) -> Result<f64> {
    require(value > 0.0 && value < 1.0, name, value, "above 0 and below 1")
}

/// The lower end keeps every critical value above the range where doubles lose digits.
#[inline]
pub(crate) fn require_alpha(alpha: f64) -> Result<f64> {
    require((1e-200..1.0).contains(&alpha), "alpha", alpha, "below 1 and at least 1e-200")
}

pub(crate) fn within_tests(name: &'static str, value: u64, tests: u64) -> Result<()> {
    if value <= tests { Ok(()) } else { Err(Error::AboveTests { name, value, tests }) }
}
