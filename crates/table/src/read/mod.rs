//! Reading columns into memory, in one parallel pass.

#[cfg(feature = "parquet")]
mod doubles;
mod filter;
mod hints;
pub mod labels;
pub mod p_values;
mod pass;
mod piece;
pub mod request;
