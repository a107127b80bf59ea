//! A value for each feature.

use manytests_analysis::Labels;

use crate::error::Result;

/// Text cells, as codes for their distinct values in alphabetical order.
pub(super) struct Coded {
    pub codes: Vec<u32>,
    pub names: Vec<String>,
}

impl Coded {
    pub fn new(cells: &[String]) -> Self {
        let mut names = cells.to_vec();
        names.sort();
        names.dedup();
        let code = |cell| names.partition_point(|name| name < cell) as u32;
        Self { codes: cells.iter().map(code).collect(), names }
    }

    pub fn labels(&self) -> Result<Labels<'_>> {
        Ok(Labels::new(&self.codes, &self.names)?)
    }
}

pub(super) enum Values {
    Numbers(Vec<f64>),
    Labels(Coded),
}
