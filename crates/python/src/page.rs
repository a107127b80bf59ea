//! Writes the page of a job that was run again for it.

use manytests_analysis::report::Report;
use manytests_analysis::{Answer, Result};
use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::answer::{Fields, fields};
use crate::runtime::{invalid, run};

/// What the package's `_report.Page` holds.
#[derive(FromPyObject)]
pub struct Page<'py> {
    /// Given rows, it returns headings, each with those rows' cells.
    labels: Bound<'py, PyAny>,
    effects: Option<(String, PyReadonlyArray1<'py, f64>)>,
}

impl Page<'_> {
    pub fn html(&self, mut report: Report<'_>) -> PyResult<String> {
        let (py, rows) = (self.labels.py(), report.rows().to_vec());
        if let Some((heading, effects)) = &self.effects {
            let all = effects.as_slice()?;
            let picked = rows.iter().filter_map(|&row| all.get(row).copied()).collect();
            report = report.with_effects(heading, picked).map_err(invalid)?;
        }
        let labels: Vec<(String, Vec<String>)> =
            self.labels.call1((rows.into_pyarray(py),))?.extract()?;
        for (heading, cells) in labels {
            report = report.with_labels(&heading, cells).map_err(invalid)?;
        }
        run(py, || report.to_html())
    }
}

/// An answer's fields, and `html` if there is a `page`.
pub fn fields_with<'py, S: serde::Serialize + Sync>(
    py: Python<'py>,
    answer: Answer<S>,
    page: Option<Page<'py>>,
    report: impl FnOnce(&Answer<S>) -> Result<Report<'_>> + Send,
) -> PyResult<Fields<'py>> {
    let Some(page) = page else { return fields(py, answer) };
    let html = page.html(run(py, || report(&answer))?)?;
    let fields = fields(py, answer)?;
    fields.set_item("html", html)?;
    Ok(fields)
}
