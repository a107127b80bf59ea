//! Arithmetic that several procedures are written in.

pub(crate) mod decimal;
pub(crate) mod formulas;
mod harmonic_tail;
#[cfg(feature = "models")]
pub(crate) mod least_squares;
pub mod romano_shaikh;
pub(crate) mod seeds;
pub(crate) mod sum;
