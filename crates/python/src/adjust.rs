//! The jobs that need only p-values, or not even those.

use manytests_analysis::adjust::Plan;
use manytests_analysis::report::Report;
use manytests_analysis::{self as analysis};
use manytests_procedures::catalogue;
use numpy::{PyReadonlyArray1, PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::answer::{Fields, fields};
use crate::inputs::{Coded, Given};
use crate::page::{Page, fields_with};
use crate::result::result_fields;
use crate::runtime::{invalid, run};

#[pyfunction]
#[pyo3(signature = (values, keywords, is_neg_log10, axis, by, wants_adjusted, page = None))]
pub fn adjust<'py>(
    values: PyReadonlyArrayDyn<'py, f64>,
    keywords: &Fields<'py>,
    is_neg_log10: bool,
    axis: Option<usize>,
    by: Option<Coded<'py>>,
    wants_adjusted: bool,
    page: Option<Page<'py>>,
) -> PyResult<Fields<'py>> {
    let (py, given) = (values.py(), Given::new(&analysis::adjust::JOB, keywords)?);
    let (options, mut tests) = (&given.options, given.tests(values.as_slice()?, is_neg_log10)?);
    if let Some(axis) = axis {
        tests = tests.along(values.shape(), axis).map_err(invalid)?;
    }
    if let Some(by) = &by {
        tests = tests.by(by.labels()?).map_err(invalid)?;
    }
    let job = if wants_adjusted { analysis::adjust::adjust } else { analysis::adjust::decide };
    let answer = match Plan::is_quick(options, values.len()) {
        true => py.detach(|| job(options, &tests)).map_err(invalid)?,
        false => run(py, || job(options, &tests))?,
    };
    match page {
        None => result_fields(py, answer),
        _ => fields_with(py, answer, page, |answer| Report::of_adjustment(options, &tests, answer)),
    }
}

/// The name, kind, heading and help of each option of a job.
#[pyfunction]
pub fn offers(job: &str) -> Vec<[&'static str; 4]> {
    let offers = analysis::JOBS.iter().filter(|it| it.0 == job).flat_map(|it| it.1.offers());
    offers.map(|offer| [offer.name, offer.kind.name(), offer.heading, offer.help]).collect()
}

#[pyfunction]
pub fn fixed_thresholds(
    keywords: &Fields<'_>,
    tests: u64,
    ranks: Vec<u64>,
) -> PyResult<Option<Vec<f64>>> {
    let options = Given::new(&analysis::adjust::JOB, keywords)?.options;
    run(keywords.py(), || Plan::new(&options)?.fixed_thresholds(tests, &ranks))
}

#[pyfunction]
pub fn critical<'py>(keywords: &Fields<'py>) -> PyResult<Fields<'py>> {
    let (py, options) = (keywords.py(), Given::new(&analysis::critical::JOB, keywords)?.options);
    fields(py, run(py, || analysis::critical::critical(&options))?)
}

#[pyfunction]
pub fn compare<'py>(
    values: PyReadonlyArray1<'py, f64>,
    keywords: &Fields<'py>,
    is_neg_log10: bool,
) -> PyResult<Fields<'py>> {
    let (py, given) = (values.py(), Given::new(&analysis::compare::JOB, keywords)?);
    let (options, tests) = (&given.options, given.tests(values.as_slice()?, is_neg_log10)?);
    fields(py, run(py, || analysis::compare::compare(options, &tests))?)
}

#[pyfunction]
pub fn methods(py: Python<'_>) -> PyResult<Bound<'_, PyAny>> {
    Ok(pythonize::pythonize(py, catalogue::entries())?)
}
