#![doc = include_str!("../README.md")]

#[macro_use]
mod macros;

pub mod adaptive;
pub mod audit;
pub mod catalogue;
mod choice;
pub mod correlated;
mod decimal;
mod engine;
mod error;
pub mod fdp;
pub mod fdr;
mod formulas;
pub mod fwer;
pub mod global;
mod guarantee;
mod harmonic_tail;
mod interrupt;
pub mod limits;
mod outcome;
mod p_values;
pub mod pairwise;
mod parallel;
mod parameters;
pub mod permutation;
mod procedure;
pub mod romano_shaikh;
mod stepwise;

pub use error::{Error, Result};
pub use guarantee::{Dependence, ErrorRate, Guarantee, Standing};
pub use interrupt::Interrupt;
pub use orderstat::{Sides, Statistic};
pub use outcome::Outcome;
pub use p_values::{AsPValues, PValues};
pub use procedure::{AnyProcedure, Procedure};
pub use stepwise::{Direction, Stepwise};

/// What the other manytests crates need beyond the stable interface. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::decimal::Decimal;
    pub use crate::engine::shape::{Shape, count_sorted, given_count, shape};
    pub use crate::interrupt::{check as check_interrupt, current as current_interrupt};
    pub use crate::parameters::suggestion;
}
