use manytests_analysis::regress as job;
use manytests_analysis::report::{page_of_regressions, plots};
use pyo3::prelude::*;

use crate::answer::{Fields, table_fields};
use crate::design::{Column, frame};
use crate::inputs::Given;
use crate::runtime::{invalid, run};

/// The places of the columns that [`regress`] needs.
#[pyfunction]
pub fn regress_columns(headings: Vec<String>, keywords: &Fields<'_>) -> PyResult<Vec<usize>> {
    let needed = job::needed_columns(&Given::new(&job::JOB, keywords)?.options, &headings);
    Ok(needed.map_err(invalid)?.into_iter().map(|column| column.0).collect())
}

#[pyfunction]
pub fn regress<'py>(
    columns: Vec<Column<'py>>,
    keywords: &Fields<'py>,
    wants_plot: bool,
    wants_page: bool,
) -> PyResult<Fields<'py>> {
    let (py, options, table) =
        (keywords.py(), Given::new(&job::JOB, keywords)?.options, frame("the data", &columns)?);
    let answer = run(py, || job::regress(&options, &table))?;
    let plot = wants_plot.then(|| plots::estimates(&answer).map(|chart| chart.to_svg()));
    let page = wants_page.then(|| page_of_regressions(&options, &answer, None, &[]));
    let fields = table_fields(py, answer)?;
    fields.set_item("plot", plot.transpose().map_err(invalid)?)?;
    fields.set_item("report", page.transpose().map_err(invalid)?)?;
    Ok(fields)
}
