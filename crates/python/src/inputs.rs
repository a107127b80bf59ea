//! From keyword arguments and arrays to a job's options and data.

use manytests_analysis::{Job, Kind, Labels, Options, Syntax, Tests, Values, labels};
use manytests_procedures::correlated::CorrelationMatrix;
use numpy::{
    IntoPyArray, PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2,
    PyUntypedArrayMethods, ToPyArray,
};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyString};
use rayon::prelude::*;

use crate::runtime::{invalid, run};

/// A correlation matrix that has been checked.
#[pyclass(frozen, module = "manytests._native")]
#[derive(Debug)]
pub struct Matrix(pub CorrelationMatrix);

#[pymethods]
impl Matrix {
    #[new]
    fn new(entries: PyReadonlyArray2<'_, f64>) -> PyResult<Self> {
        let (order, values) = (entries.shape()[0], entries.as_slice()?);
        run(entries.py(), || CorrelationMatrix::new(order, values)).map(Self)
    }

    /// A result pickles with its inputs.
    fn __getnewargs__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyArray2<f64>>,)> {
        Ok((self.0.entries().to_pyarray(py).reshape([self.0.order(); 2])?,))
    }

    fn aligned(
        &self,
        labels: Vec<String>,
        names: Vec<String>,
        p_values: PyReadonlyArray1<'_, f64>,
    ) -> PyResult<Self> {
        let values = p_values.as_slice()?;
        run(p_values.py(), || labels::align_correlation(&self.0, &labels, &names, values)).map(Self)
    }
}

#[pyfunction]
pub fn align(wanted: Vec<String>, labels: Vec<String>, owner: &str) -> PyResult<Vec<usize>> {
    labels::align(&wanted, &labels, owner).map_err(invalid)
}

/// Each single-precision number as the shortest decimal that stands for it, as the command reads it.
#[pyfunction]
pub fn as_decimals<'py>(values: PyReadonlyArray1<'py, f32>) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let decimal =
        |&value: &f32| zmij::Buffer::new().format(value).parse().unwrap_or(f64::from(value));
    let (py, values) = (values.py(), values.as_slice()?);
    let widen =
        || Ok::<_, manytests_analysis::Error>(values.par_iter().map(decimal).collect::<Vec<f64>>());
    Ok(run(py, widen)?.into_pyarray(py))
}

/// Codes, and the name of each.
#[derive(FromPyObject)]
pub struct Coded<'py>(PyReadonlyArray1<'py, u32>, Vec<String>);

impl Coded<'_> {
    pub fn labels(&self) -> PyResult<Labels<'_>> {
        Labels::new(self.0.as_slice()?, &self.1).map_err(invalid)
    }
}

/// A value for each test or sample.
#[derive(FromPyObject)]
pub enum Held<'py> {
    Numbers(PyReadonlyArray1<'py, f64>),
    Labels(Coded<'py>),
}

impl Held<'_> {
    pub fn side(&self) -> PyResult<Values<'_>> {
        Ok(match self {
            Self::Numbers(numbers) => Values::Numbers(numbers.as_slice()?),
            Self::Labels(coded) => Values::Labels(coded.labels()?),
        })
    }
}

/// A job's options, with the arrays that some of them name.
pub struct Given<'py> {
    pub options: Options,
    sides: Vec<(&'static str, Held<'py>)>,
}

impl<'py> Given<'py> {
    /// `None` leaves an option unset.
    pub fn new(job: &'static Job, keywords: &Bound<'py, PyDict>) -> PyResult<Self> {
        let (mut options, mut sides) = (Options::new(job).with_syntax(Syntax::Python), Vec::new());
        for (name, value) in keywords.iter().filter(|(_, value)| !value.is_none()) {
            if let Ok(matrix) = value.cast::<Matrix>() {
                options = options.with_correlation(matrix.get().0.clone());
                continue;
            }
            let name = name.cast::<PyString>()?.to_str()?;
            let text = match job.offer(name).map(|offer| (offer.name, offer.kind)) {
                Some((_, Kind::Switch)) if value.is_truthy()? => String::new(),
                Some((_, Kind::Switch)) => continue,
                Some((_, Kind::Number)) => number(name, &value)?,
                Some((name, Kind::Numbers | Kind::NumbersOrLabels)) => {
                    sides.push((name, value.extract()?));
                    name.to_owned()
                }
                Some((_, kind)) if kind.is_list() => {
                    options = options.with_list(name, value.extract()?).map_err(invalid)?;
                    continue;
                }
                _ => word(name, &value)?,
            };
            options = options.with(name, text).map_err(invalid)?;
        }
        Ok(Self { options, sides })
    }

    /// The p-values, with these options' arrays beside them.
    pub fn tests<'a>(&'a self, values: &'a [f64], is_neg_log10: bool) -> PyResult<Tests<'a>> {
        let tests = if is_neg_log10 { Tests::from_neg_log10(values) } else { Tests::new(values) };
        self.sides.iter().try_fold(tests, |tests, (name, held)| {
            tests.with_side(name, held.side()?).map_err(invalid)
        })
    }
}

fn wrong_type(name: &str, wanted: &str, value: &Bound<'_, PyAny>) -> PyErr {
    PyTypeError::new_err(format!("{name} must be {wanted}, but is {value:?}"))
}

fn number(name: &str, value: &Bound<'_, PyAny>) -> PyResult<String> {
    // A seed has more digits than a double holds.
    let whole =
        (!value.is_instance_of::<PyFloat>()).then(|| value.extract::<i128>().ok()).flatten();
    let text = whole.map(|whole| whole.to_string());
    text.or_else(|| Some(value.extract::<f64>().ok()?.to_string()))
        .filter(|_| !value.is_instance_of::<PyBool>())
        .ok_or_else(|| wrong_type(name, "a number", value))
}

/// A number keeps the digits that Python shows, since γ and λ are taken as decimals.
fn word(name: &str, value: &Bound<'_, PyAny>) -> PyResult<String> {
    if let Ok(text) = value.cast_exact::<PyString>() {
        return Ok(text.to_str()?.to_owned());
    }
    let is_plain = value.is_instance_of::<PyString>()
        || value.is_instance_of::<PyInt>()
        || value.is_instance_of::<PyFloat>()
        || value.is_instance(&value.py().import("numbers")?.getattr("Real")?)?;
    if !is_plain || value.is_instance_of::<PyBool>() {
        return Err(wrong_type(name, "a number or a word", value));
    }
    Ok(value.str()?.to_str()?.to_owned())
}
