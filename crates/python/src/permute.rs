use manytests_analysis::report::Report;
use manytests_analysis::{RawData, Samples, permute as job};
use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::answer::Fields;
use crate::inputs::{Coded, Given, Held};
use crate::page::{Page, fields_with};
use crate::runtime::run;

/// A matrix, and what the package's `_design.Data` says of it.
#[derive(FromPyObject)]
pub struct Data<'py> {
    values: PyReadonlyArray2<'py, f64>,
    holds: String,
    names: Vec<String>,
    groups: Option<Coded<'py>>,
    numeric_trait: Option<PyReadonlyArray1<'py, f64>>,
    blocks: Option<Coded<'py>>,
    covariates: Vec<(String, Held<'py>)>,
}

impl Data<'_> {
    pub fn raw(&self) -> PyResult<RawData<'_>> {
        let values = self.values.as_slice()?;
        let rows = || values.chunks(self.values.shape()[1].max(1)).collect();
        match self.holds.as_str() {
            "p-values" => return Ok(RawData::PValues(rows())),
            "statistics" => return Ok(RawData::Statistics(rows())),
            _ => {}
        }
        let mut samples = Samples::new(&self.names);
        if let Some(groups) = &self.groups {
            samples = samples.with_groups(groups.labels()?);
        }
        if let Some(values) = &self.numeric_trait {
            samples = samples.with_trait(values.as_slice()?);
        }
        if let Some(blocks) = &self.blocks {
            samples = samples.with_blocks(blocks.labels()?);
        }
        for (name, held) in &self.covariates {
            samples = samples.with_covariate(name, held.side()?);
        }
        Ok(RawData::Measurements(values, samples))
    }
}

#[pyfunction]
pub fn permute<'py>(
    data: Data<'py>,
    keywords: &Fields<'py>,
    page: Option<Page<'py>>,
) -> PyResult<Fields<'py>> {
    let (py, options, data) =
        (keywords.py(), Given::new(&job::JOB, keywords)?.options, data.raw()?);
    let answer = run(py, || job::permute(&options, &data))?;
    fields_with(py, answer, page, |answer| Report::of_permutation(&options, &data, answer))
}
