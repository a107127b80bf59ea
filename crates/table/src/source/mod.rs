//! From a file to its text: containers, encodings and chunks.

pub mod bgzf;
pub mod chunks;
pub mod container;
pub mod encoding;
pub mod folders;
mod gzip;
pub mod handle;
#[cfg(feature = "parquet")]
pub mod implied;
#[cfg_attr(not(feature = "parquet"), path = "without_parquet.rs")]
pub mod parquet;
#[cfg(feature = "parquet")]
mod parquet_cells;
pub mod stream;
#[cfg(feature = "xlsx")]
pub mod workbook;
#[cfg(feature = "xlsx")]
mod workbook_parts;
