//! The largest of several t statistics that share a denominator.
//!
//! Its tail is a double integral. The inner one, for normal statistics, does not depend on the
//! degrees of freedom, so it is tabulated once and each tail then costs a single integral.

#[cfg(feature = "sampling")]
mod any_matrix;
mod many_to_one;
mod range;
mod studentise;
mod table;

#[cfg(feature = "sampling")]
pub use any_matrix::{Estimate, LargestCorrelated};
pub use many_to_one::ManyToOne;
pub use range::StudentisedRange;
