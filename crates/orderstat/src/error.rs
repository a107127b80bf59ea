/// The result of a fallible function in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a probability could not be computed.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument is outside its range, or is NaN.
    #[error("{name} must be {range}, but is {value:?}")]
    #[non_exhaustive]
    OutOfRange {
        /// The argument.
        name: &'static str,
        /// Its value.
        value: f64,
        /// The values allowed.
        range: &'static str,
    },
    /// An iteration used up its steps. No input is known to cause this.
    #[error("{0} did not converge")]
    NoConvergence(&'static str),
    /// The caller asked for a long computation to stop.
    #[error("stopped")]
    Stopped,
}

pub(crate) fn require(ok: bool, name: &'static str, value: f64, range: &'static str) -> Result<()> {
    if ok { Ok(()) } else { Err(Error::OutOfRange { name, value, range }) }
}

pub(crate) fn require_probability(name: &'static str, value: f64) -> Result<()> {
    require((0.0..=1.0).contains(&value), name, value, "in [0, 1]")
}

pub(crate) fn require_size(name: &'static str, size: u64) -> Result<()> {
    require(size <= crate::MAX_SIZE, name, size as f64, "at most 10^15")
}
