//! The code behind the `manytests` command. It is a library only so that tests and fuzz targets
//! can reach it, and none of it is a stable interface.

#[doc(hidden)]
pub mod commands;
#[doc(hidden)]
pub mod error;
#[doc(hidden)]
pub mod output;
#[doc(hidden)]
pub mod progress;
#[doc(hidden)]
pub mod table;
