/// The result of any fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a simulation was refused.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is missing, unknown or out of range.
    #[error("{}{key}: {problem}", line.map_or(String::new(), |line| format!("line {line}, ")))]
    #[non_exhaustive]
    Setting {
        /// Its name.
        key: String,
        /// Its line in the study file, if it came from one.
        line: Option<usize>,
        /// What is wrong with it.
        problem: String,
    },
    /// Shards or tallies are damaged, or do not belong together.
    #[error("{0}")]
    Merge(String),
    /// A procedure could not be built or run.
    #[error(transparent)]
    Procedure(#[from] manytests_procedures::Error),
}

impl Error {
    pub(crate) fn setting(key: &str, problem: impl ToString) -> Self {
        Self::Setting { key: key.to_owned(), line: None, problem: problem.to_string() }
    }
}

impl From<orderstat::Error> for Error {
    fn from(error: orderstat::Error) -> Self {
        Self::Procedure(error.into())
    }
}

pub(crate) fn require(
    ok: bool,
    key: &str,
    value: impl std::fmt::Debug,
    range: impl std::fmt::Display,
) -> Result<()> {
    if ok { Ok(()) } else { Err(Error::setting(key, format!("must be {range}, but is {value:?}"))) }
}
