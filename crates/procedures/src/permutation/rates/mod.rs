//! The error rates. Each consumes rows of scores, and knows nothing of how they were made.

pub(super) mod calibration;
pub(super) mod fdp;
pub(super) mod korn;
#[cfg(feature = "rand")]
mod score_scale;
mod step_down;
