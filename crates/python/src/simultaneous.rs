use manytests_analysis::report::plots;
use manytests_analysis::simultaneous::{self as job, Fitted, Labelled};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::answer::{Fields, table_fields};
use crate::inputs::Given;
use crate::runtime::{invalid, run};

/// The names of the rows and columns, and the entries.
#[derive(FromPyObject)]
struct Matrix<'py>(Vec<String>, Vec<String>, PyReadonlyArray1<'py, f64>);

impl Matrix<'_> {
    fn labelled(self) -> PyResult<Labelled> {
        Labelled::new(self.0, self.1, self.2.as_slice()?.to_vec()).map_err(invalid)
    }
}

/// What the package's `_models.Fitted` holds.
#[derive(FromPyObject)]
pub struct Model<'py> {
    names: Vec<String>,
    values: PyReadonlyArray1<'py, f64>,
    covariance: Matrix<'py>,
    contrasts: Option<Matrix<'py>>,
    df: Option<f64>,
    is_linear: bool,
}

#[pyfunction]
pub fn simultaneous<'py>(model: Model<'py>, keywords: &Fields<'py>) -> PyResult<Fields<'py>> {
    let (py, options) = (keywords.py(), Given::new(&job::JOB, keywords)?.options);
    let fitted =
        Fitted::new(model.names, model.values.as_slice()?.to_vec(), model.covariance.labelled()?)
            .map_err(invalid)?;
    let contrasts = model.contrasts.map(Matrix::labelled).transpose()?;
    let fitted = contrasts
        .into_iter()
        .fold(fitted.with_model(model.df, model.is_linear), Fitted::with_contrasts);
    let answer = run(py, || job::simultaneous(&options, &fitted))?;
    let plot = plots::joint_intervals(&answer).to_svg();
    let fields = table_fields(py, answer)?;
    fields.set_item("plot", plot)?;
    Ok(fields)
}
