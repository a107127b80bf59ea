#![doc = include_str!("../README.md")]

// What the procedures are built from.
#[macro_use]
mod declare;
mod engine;
mod interface;
mod numerics;

// The procedures, by family.
pub mod adaptive;
pub mod correlated;
pub mod fdp;
pub mod fdr;
pub mod fwer;
pub mod global;
pub mod pairwise;
pub mod permutation;
#[cfg(feature = "models")]
pub mod regression;
#[cfg(feature = "models")]
pub mod simultaneous;

// What stands on them.
pub mod audit;
pub mod bound;
pub mod catalogue;
pub mod discrete;
pub mod weights;

pub use interface::alternative::Alternative;
pub use interface::error::{Error, Result};
pub use interface::guarantee::{Dependence, ErrorRate, Guarantee, Scope, Standing};
pub use interface::interrupt::Interrupt;
pub use interface::limits;
pub use interface::outcome::Outcome;
pub use interface::p_values::{AsPValues, PValues};
pub use interface::procedure::{AnyProcedure, Procedure};
pub use interface::stepwise::{Direction, Stepwise};
pub use numerics::romano_shaikh;
pub use orderstat::{Sides, Statistic};

/// What the other manytests crates need beyond the stable interface. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::declare::parameters::suggestion;
    pub use crate::engine::parallel::zeroed;
    pub use crate::engine::shape::{Shape, count_sorted, fixed_constants_at, given_count, shape};
    pub use crate::engine::workspace::Workspace;
    pub use crate::interface::interrupt::{
        Stage, check as check_interrupt, current as current_interrupt,
    };
    pub use crate::numerics::decimal::Decimal;
    pub use crate::numerics::seeds::{fnv, stream_seed};
}
