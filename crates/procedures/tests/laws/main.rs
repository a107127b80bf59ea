//! Weights, discrete tests and q-values.

mod covariate;
mod discrete;
mod exact;
mod hostile;
mod naive;
mod qvalue;
mod sorted;
#[allow(dead_code)]
#[path = "../suite/support.rs"]
mod support;
mod weighted;
