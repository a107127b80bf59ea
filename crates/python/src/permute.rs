use manytests_analysis::permute as job;
use manytests_analysis::report::Report;
use pyo3::prelude::*;

use crate::answer::Fields;
use crate::design::{Data, prepared};
use crate::inputs::Given;
use crate::page::{Page, fields_with};
use crate::runtime::run;

#[pyfunction]
pub fn permute<'py>(
    data: Data<'py>,
    keywords: &Fields<'py>,
    page: Option<Page<'py>>,
) -> PyResult<Fields<'py>> {
    let (py, options, data) =
        (keywords.py(), Given::new(&job::JOB, keywords)?.options, data.raw()?);
    let answer = run(py, || job::permute(&options, &data))?;
    let matrix = prepared(py, answer.summary.modelling.as_ref());
    let fields =
        fields_with(py, answer, page, |answer| Report::of_permutation(&options, &data, answer))?;
    fields.set_item("prepared", matrix)?;
    Ok(fields)
}
