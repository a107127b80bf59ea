use manytests_analysis::bound::{self, Set};
use manytests_analysis::report::Report;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::answer::{Fields, add_columns, fields, notes};
use crate::design::{Data, prepared};
use crate::inputs::{Coded, Given};
use crate::page::Page;
use crate::runtime::{invalid, run};

type Counts<'py> = Bound<'py, PyArray1<isize>>;

#[pyclass(frozen)]
#[derive(Debug)]
pub struct Bounds(pub bound::Bounds);

fn counts(py: Python<'_>, values: impl Iterator<Item = usize>) -> Counts<'_> {
    values.map(usize::cast_signed).collect::<Vec<_>>().into_pyarray(py)
}

impl Bounds {
    fn answer<'py>(&self, py: Python<'py>, sets: Option<&[Set]>) -> PyResult<Fields<'py>> {
        fields(py, py.detach(|| self.0.answer(sets)).map_err(invalid)?)
    }
}

#[pymethods]
impl Bounds {
    #[staticmethod]
    fn of_p_values(
        values: PyReadonlyArray1<'_, f64>,
        keywords: &Fields<'_>,
        is_neg_log10: bool,
    ) -> PyResult<Self> {
        let given = Given::new(&bound::JOB, keywords)?;
        let (options, tests) = (&given.options, given.tests(values.as_slice()?, is_neg_log10)?);
        run(keywords.py(), || bound::Bounds::from_p_values(options, &tests)).map(Self)
    }

    #[staticmethod]
    fn of_data(data: Data<'_>, keywords: &Fields<'_>) -> PyResult<Self> {
        let (options, data) = (Given::new(&bound::JOB, keywords)?.options, data.raw()?);
        run(keywords.py(), || bound::Bounds::from_raw_data(&options, &data)).map(Self)
    }

    fn notes(&self) -> Vec<(&'static str, &str)> {
        notes(self.0.notes())
    }

    fn features<'py>(&self, py: Python<'py>) -> PyResult<Fields<'py>> {
        let features = PyDict::new(py);
        add_columns(&features, self.0.features().clone())?;
        features.set_item("prepared", prepared(py, self.0.modelling()))?;
        Ok(features)
    }

    fn html(&self, py: Python<'_>, page: Page<'_>, data: Option<Data<'_>>) -> PyResult<String> {
        let (answer, raw) =
            (run(py, || self.0.answer(None))?, data.as_ref().map(Data::raw).transpose()?);
        let report = || {
            raw.iter().try_fold(Report::of_bounds(&self.0, &answer), |it, raw| {
                it.with_samples(self.0.options(), raw)
            })
        };
        page.html(run(py, report)?)
    }

    fn usual<'py>(&self, py: Python<'py>) -> PyResult<Fields<'py>> {
        self.answer(py, None)
    }

    fn of_rows<'py>(
        &self,
        py: Python<'py>,
        sets: Vec<(String, PyReadonlyArray1<'py, usize>)>,
    ) -> PyResult<Fields<'py>> {
        let sets =
            sets.into_iter().map(|(name, rows)| Ok(Set::new(name, rows.as_slice()?.to_vec())));
        self.answer(py, Some(&sets.collect::<PyResult<Vec<_>>>()?))
    }

    fn of_names<'py>(
        &self,
        py: Python<'py>,
        names: Coded<'py>,
        sets: Vec<(String, Vec<String>)>,
    ) -> PyResult<Fields<'py>> {
        self.answer(py, Some(&Set::matching(names.labels()?, &sets).map_err(invalid)?))
    }

    fn by<'py>(&self, py: Python<'py>, labels: Coded<'py>) -> PyResult<Fields<'py>> {
        self.answer(py, Some(&Set::by(labels.labels()?)))
    }

    fn top<'py>(&self, py: Python<'py>, length: usize) -> Counts<'py> {
        counts(py, py.detach(|| self.0.top(length)).rows().iter().copied())
    }

    fn longest_list<'py>(&self, py: Python<'py>, gamma: f64) -> PyResult<Counts<'py>> {
        let list = py.detach(|| self.0.longest_list(gamma)).map_err(invalid)?;
        Ok(counts(py, list.rows().iter().copied()))
    }

    fn curve<'py>(&self, py: Python<'py>) -> Counts<'py> {
        counts(py, self.0.bound().top_lists().map(|list| list.true_at_least()))
    }
}
