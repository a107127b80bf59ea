//! The sources of resamples.

pub(super) mod relabellings;
