//! Permutation tests, which learn the dependence from raw data: [`Korn`] for the k-FWER, and
//! [`PermutationFdp`] for the false discovery proportion. A [`Bound`](crate::bound::Bound) can be
//! calibrated in the same way.
//!
//! They take your own permuted statistics or p-values. With the `rand` feature they also take an
//! `Experiment`: a data matrix and its `Design`. For small studies it may have a `Prior` and
//! rotations, and [`Prepared`] makes its matrix from counts or intensities.
//!
//! A test has three parts, each in a folder: a statistic, a source of resamples, and an error rate.

// Without raw data, some of the machinery has no caller.
#![cfg_attr(not(feature = "rand"), allow(dead_code))]

#[cfg(feature = "rand")]
mod design;
#[cfg(feature = "rand")]
mod experiment;
#[cfg(feature = "rand")]
mod nominal;
mod outcome;
mod prepare;
mod rates;
#[cfg(feature = "rand")]
mod resamples;
mod rows;
#[cfg(feature = "rand")]
mod scoring;
#[cfg(feature = "rand")]
mod statistics;

#[cfg(feature = "rand")]
pub use design::Design;
#[cfg(feature = "rand")]
pub use experiment::{AsExperiment, Experiment, TwoGroups};
pub use outcome::{Observed, PermutationOutcome};
pub use prepare::Prepared;
pub(crate) use rates::calibration::{Calibration, Template};
pub use rates::fdp::PermutationFdp;
pub use rates::korn::Korn;
#[cfg(feature = "rand")]
pub use statistics::prior::Prior;
#[cfg(feature = "models")]
pub(crate) use {
    rows::{Rows, ranking},
    scoring::Scored,
    statistics::{Law, ROUNDING},
};

pub(crate) const ENTRIES: &[crate::declare::Entry] = &[rates::korn::ENTRY, rates::fdp::ENTRY];
