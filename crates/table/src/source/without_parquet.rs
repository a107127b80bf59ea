//! Stands in for the Parquet reader when its feature is off.

use std::fs::File;
use std::sync::Arc;

use super::handle::Handle;
use crate::error::{Error, Result};

#[derive(Debug)]
pub(crate) enum ParquetFile {}

pub(crate) use crate::error::unreadable as damaged;

impl ParquetFile {
    pub fn open(_: &Handle) -> Result<Self> {
        Err(Error::data("the input is a Parquet file, which needs the feature parquet"))
    }

    pub fn names(&self) -> Vec<String> {
        match *self {}
    }

    #[cfg(feature = "xlsx")]
    pub fn is_text(&self, _: usize) -> bool {
        match *self {}
    }

    pub fn add_implied(&mut self, _: &[(String, String)], _: Option<&[String]>) {}

    pub fn text(&self, _: Arc<File>, _: Option<&[usize]>) -> std::io::Empty {
        match *self {}
    }
}
