//! The largest sizes accepted. Past one, a call returns [`Error::TooLarge`] at once.

use crate::{Error, Result};

/// Tests in a study, counting those whose p-values are not given.
pub const TESTS: u64 = orderstat::MAX_SIZE;
/// Critical values in one sequence, and tests for a method that must visit every rank.
pub const RANKS: u64 = 100_000_000;
/// The same, when most p-values are not given and memory must not grow with their number.
pub const RANKS_WITH_UNSEEN: u64 = 1_000_000;
/// Rows of a correlation matrix.
pub const MATRIX_ORDER: u64 = 2_000;
/// Tests in an audit over every number of true nulls.
pub const AUDIT_TESTS: u64 = 10_000;
/// Tests in an audit of an adaptive method, or a search for the exact κ.
pub const ADAPTIVE_AUDIT_TESTS: u64 = 1_000;
/// Tests in an exact power calculation.
pub const POWER_TESTS: u64 = 100_000;
/// Groups in a one-way layout.
pub const GROUPS: u64 = 63;
/// Relabellings in a permutation test.
pub const PERMUTATIONS: u64 = 10_000_000;
/// Weighted or discrete tests under an exact Poisson-binomial tail with k above 1.
pub const POISSON_BINOMIAL_TESTS: u64 = 100_000;
/// A count in an exact test.
pub const COUNT: u64 = 1_000_000_000_000;
/// Outcomes listed for all the exact tests together. Past it, the finest supports count as continuous.
pub const SUPPORT_POINTS: u64 = 200_000_000;
/// Groups and covariate columns in the linear model of a permutation test, or terms in a regression.
pub const MODEL_COLUMNS: u64 = 200;
/// Rows in a bound for any set.
pub const BOUND_ROWS: u64 = 1_000_000_000;

pub(crate) fn at_most(what: &'static str, size: u64, limit: u64) -> Result<()> {
    if size <= limit { Ok(()) } else { Err(Error::TooLarge { what, size, limit }) }
}
