use manytests_analysis::discrete::{self as job, Counts, Supports};
use manytests_analysis::report::Report;
use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::answer::Fields;
use crate::inputs::Given;
use crate::page::{Page, fields_with};
use crate::runtime::run;

type Numbers<'py> = PyReadonlyArray1<'py, f64>;

fn slices<'a>(arrays: &'a [Numbers<'_>]) -> PyResult<Vec<&'a [f64]>> {
    arrays.iter().map(|array| Ok(array.as_slice()?)).collect()
}

/// Four columns are tables, and two are successes and trials.
#[pyfunction]
pub fn discrete<'py>(
    columns: Vec<Numbers<'py>>,
    keywords: &Fields<'py>,
    page: Option<Page<'py>>,
) -> PyResult<Fields<'py>> {
    let (py, options) = (keywords.py(), Given::new(&job::JOB, keywords)?.options);
    let counts = match slices(&columns)?[..] {
        [a, b, c, d] => Counts::Fisher([a, b, c, d]),
        [successes, trials] => Counts::Binomial([successes, trials]),
        _ => return Err(PyValueError::new_err("there must be two or four columns of counts")),
    };
    let answer = run(py, || job::discrete(&options, counts))?;
    fields_with(py, answer, page, |answer| Report::of_discrete(&options, answer))
}

/// The supports lie end to end in `points`, and each test's is the range that `spans` gives.
#[pyfunction]
pub fn discrete_with_supports<'py>(
    p_values: Numbers<'py>,
    points: Numbers<'py>,
    spans: Vec<(usize, usize)>,
    keywords: &Fields<'py>,
    page: Option<Page<'py>>,
) -> PyResult<Fields<'py>> {
    let (py, options) = (keywords.py(), Given::new(&job::JOB, keywords)?.options);
    let (p_values, points) = (p_values.as_slice()?, points.as_slice()?);
    let each = spans.iter().map(|&(start, end)| points.get(start..end).unwrap_or_default());
    let answer = run(py, || job::with_supports(&options, p_values, &Supports::new(each)?))?;
    fields_with(py, answer, page, |answer| Report::of_discrete(&options, answer))
}
