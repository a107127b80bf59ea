//! Writing a table again with results added, and writing small tables of results.

// With neither Parquet nor xlsx, nothing is written with types.
#![cfg_attr(not(all(feature = "parquet", feature = "xlsx")), allow(dead_code, unused_variables))]

pub mod destination;
pub mod format;
mod job;
pub mod json;
#[cfg(feature = "parquet")]
mod parquet;
#[cfg(feature = "parquet")]
mod parquet_copy;
#[cfg(feature = "parquet")]
pub mod parquet_notes;
pub mod records;
mod replace;
pub mod results;
pub mod survey;
pub mod table;
mod text;
mod typed;
mod types;
pub mod unfinished;
mod vcf;
#[cfg(feature = "xlsx")]
mod xlsx;
