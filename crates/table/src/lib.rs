#![doc = include_str!("../README.md")]

mod condition;
mod detect;
mod error;
pub mod limits;
mod options;
mod part;
mod progress;
mod read;
mod source;
mod table;
mod text;
mod write;

pub use condition::{Condition, Operand};
#[cfg(feature = "xlsx")]
pub use detect::sheet::sheet_names;
pub use error::{Error, Result, excerpt, listing};
pub use options::{ColumnOptions, Delimiter, InputOptions, Scale};
pub use progress::Progress;
pub use read::labels::Labels;
pub use read::p_values::PColumn;
/// Another name for [`ColumnValues`].
pub use read::request::ColumnValues as Side;
pub use read::request::{ColumnValues, Data, Request};
pub use source::stream::read_text;
pub use table::{LEGACY_TEXT_WARNING, Table};
pub use text::format::{format_float, format_power_of_ten};
pub use text::number::{NumberError, parse_number};
pub use write::destination::Output;
pub use write::format::{Format, content_extension};
pub use write::json::write_json_columns;
pub use write::records::write_records;
pub use write::results::Results;
pub use write::table::WriteOptions;
pub use write::unfinished::discard_unfinished_outputs;
