#![doc = include_str!("../README.md")]

mod band;
mod beta;
mod binomial;
mod correlated;
mod error;
pub mod joint;
mod largest;
mod log_tails;
mod order_statistic;
mod poisson_walk;
mod quadrature;
mod root;
mod saddle_point;
mod statistic;

pub use band::Band;
pub use binomial::Binomial;
pub use error::{Error, Result};
#[cfg(feature = "sampling")]
pub use largest::{Estimate, LargestCorrelated};
pub use largest::{ManyToOne, StudentisedRange};
#[doc(hidden)]
pub use log_tails::{far_normal_cutoff, ln_gamma_tail, ln_normal_tail};
pub use order_statistic::{OrderStatistic, QuantileSweep};
#[doc(hidden)]
pub use root::invert_increasing;
#[doc(hidden)]
pub use statistic::normal_tail;
pub use statistic::{Sides, Statistic, f_tail};

/// The most trials, or the largest sample, that any function accepts.
pub const MAX_SIZE: u64 = 1_000_000_000_000_000;
