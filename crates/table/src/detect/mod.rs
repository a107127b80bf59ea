//! What a table's first rows say: its layout, and which column holds the p-values.

pub mod column;
mod delimiter;
mod framing;
mod header;
pub mod layout;
pub mod names;
mod notation;
mod sample;
pub mod several_p_columns;
#[cfg(feature = "xlsx")]
pub mod sheet;
mod width;
