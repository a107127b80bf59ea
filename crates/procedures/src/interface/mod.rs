//! The types that every procedure takes and returns. The crate's root re-exports them.

pub(crate) mod alternative;
pub(crate) mod correlation_matrix;
pub(crate) mod error;
pub(crate) mod guarantee;
pub(crate) mod interrupt;
pub mod limits;
pub(crate) mod outcome;
pub(crate) mod p_values;
pub(crate) mod procedure;
pub(crate) mod stepwise;
pub(crate) mod supports;
