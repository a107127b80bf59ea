//! From a job's answer to Python objects. Its arrays are moved, not copied.

use manytests_analysis::{Answer, Column, Columns, Notes, Tone};
use numpy::IntoPyArray;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use serde::Serialize;

pub type Fields<'py> = Bound<'py, PyDict>;

/// The summary's fields and the columns, with `families` and `notes`.
pub fn fields<'py>(py: Python<'py>, answer: Answer<impl Serialize>) -> PyResult<Fields<'py>> {
    let fields: Fields<'py> = pythonize::pythonize(py, &answer.summary)?.cast_into()?;
    add_columns(&fields, answer.columns)?;
    let families = PyDict::new(py);
    add_columns(&families, answer.families)?;
    fields.set_item("families", families)?;
    fields.set_item("notes", notes(&answer.notes))?;
    Ok(fields)
}

/// The same, with the columns apart, in `table`.
pub fn table_fields<'py>(
    py: Python<'py>,
    mut answer: Answer<impl Serialize>,
) -> PyResult<Fields<'py>> {
    let table = PyDict::new(py);
    add_columns(&table, std::mem::take(&mut answer.columns))?;
    let fields = fields(py, answer)?;
    fields.set_item("table", table)?;
    Ok(fields)
}

/// Each note's tone and text.
pub fn notes(notes: &Notes) -> Vec<(&'static str, &str)> {
    let name = |tone| match tone {
        Tone::Sentence => "sentence",
        Tone::Caveat => "caveat",
        Tone::Guarantee => "guarantee",
        _ => "data",
    };
    notes.all().iter().map(|note| (name(note.tone), note.text.as_str())).collect()
}

pub fn add_columns(fields: &Fields<'_>, columns: Columns) -> PyResult<()> {
    columns
        .named_by_role()
        .into_iter()
        .try_for_each(|(name, column)| fields.set_item(name, array(fields.py(), column)?))
}

pub fn array(py: Python<'_>, column: Column) -> PyResult<Bound<'_, PyAny>> {
    Ok(match column {
        Column::Numbers(values) => values.into_pyarray(py).into_any(),
        Column::Counts(values) => {
            let signed = values.into_iter().map(u64::cast_signed);
            signed.collect::<Vec<_>>().into_pyarray(py).into_any()
        }
        Column::Decisions(values) => values.into_pyarray(py).into_any(),
        Column::Texts(values) => values.into_bound_py_any(py)?,
        Column::Absent => py.None().into_bound(py),
    })
}
