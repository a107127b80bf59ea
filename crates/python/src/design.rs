//! From what the package's `_design` module makes to the analysis's frames and samples.

use manytests_analysis::design::{self, Frame, Variable};
use manytests_analysis::{Modelling, Options, RawData, Samples, Syntax, permute};
use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods, ToPyArray};
use pyo3::prelude::*;

use crate::inputs::Coded;
use crate::runtime::invalid;

#[derive(FromPyObject)]
pub struct Column<'py> {
    name: String,
    labels: Option<Coded<'py>>,
    numbers: Option<PyReadonlyArray1<'py, f64>>,
    is_categorical: bool,
}

impl Column<'_> {
    fn variable(&self) -> PyResult<Variable> {
        let (name, numbers) =
            (&self.name, self.numbers.as_ref().map(|it| it.as_slice()).transpose()?);
        let Some(labels) = self.labels.as_ref().map(Coded::labels).transpose()? else {
            return Ok(Variable::from_numbers(name, numbers.unwrap_or_default()));
        };
        Ok(match numbers {
            None => Variable::from_labels(name, labels),
            Some(numbers) if self.is_categorical => {
                Variable::from_labels(name, labels).with_numbers(numbers)
            }
            Some(numbers) => Variable::from_numbers(name, numbers).with_labels(labels),
        })
    }
}

pub fn frame(title: &str, columns: &[Column<'_>]) -> PyResult<Frame> {
    Frame::new(title, columns.iter().map(Column::variable).collect::<PyResult<_>>()?)
        .map_err(invalid)
}

/// A matrix, and what is known of it.
#[derive(FromPyObject)]
pub struct Data<'py> {
    values: PyReadonlyArray2<'py, f64>,
    holds: String,
    names: Vec<String>,
    features: Vec<String>,
    sheet: Vec<Column<'py>>,
    is_in_order: bool,
    terms: Vec<(String, Column<'py>)>,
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
        let with_sheet =
            if self.is_in_order { Samples::with_sheet_in_order } else { Samples::with_sheet };
        let named = Samples::new(&self.names).with_features(&self.features);
        let mut samples = with_sheet(named, frame("the sample sheet", &self.sheet)?);
        for (option, column) in &self.terms {
            samples = samples.with_term(option, column.variable()?);
        }
        Ok(RawData::Measurements(values, samples))
    }
}

/// The matrix that was tested, as one run of values.
pub fn prepared<'py>(
    py: Python<'py>,
    modelling: Option<&Modelling>,
) -> Option<Bound<'py, PyArray1<f64>>> {
    Some(modelling?.prepared.as_ref()?.to_pyarray(py))
}

/// The places of the headings that these patterns pick.
#[pyfunction]
pub fn picked_columns(patterns: Vec<String>, headings: Vec<String>) -> PyResult<Vec<usize>> {
    let options =
        Options::new(&permute::JOB).with_syntax(Syntax::Python).with_list("columns", patterns);
    let picked = options
        .and_then(|it| design::picked_columns(&it, "columns", &headings))
        .map_err(invalid)?;
    Ok(picked
        .map_or_else(|| (0..headings.len()).collect(), |all| all.iter().map(|it| it.0).collect()))
}
