use manytests_analysis::pairwise::{self as job, Observations};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::answer::{Fields, fields};
use crate::design::{Column, frame};
use crate::inputs::{Coded, Given};
use crate::runtime::{invalid, run};

/// Without `groups`, each column is a group.
#[pyfunction]
pub fn pairwise<'py>(
    columns: Vec<(String, PyReadonlyArray1<'py, f64>)>,
    groups: Option<Coded<'py>>,
    by: Option<Coded<'py>>,
    is_whole_table: bool,
    nuisance: Vec<Column<'py>>,
    keywords: &Fields<'py>,
) -> PyResult<Fields<'py>> {
    let (py, options) = (keywords.py(), Given::new(&job::JOB, keywords)?.options);
    let columns = columns.iter().map(|(name, values)| Ok((name.as_str(), values.as_slice()?)));
    let columns = columns.collect::<PyResult<Vec<_>>>()?;
    let mut observations = match &groups {
        Some(groups) => Observations::long(groups.labels()?, columns),
        None if is_whole_table => Observations::whole_table(columns).map_err(invalid)?,
        None => Observations::wide(columns),
    };
    if let Some(by) = &by {
        observations = observations.by(by.labels()?);
    }
    let table = frame("the data", &nuisance)?;
    let observations = observations.with_table(&table);
    fields(py, run(py, || job::pairwise(&options, &observations))?)
}
