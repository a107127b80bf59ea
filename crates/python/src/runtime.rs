//! Runs library calls without the GIL, where Ctrl-C can stop them.

use manytests_analysis::{Syntax, pool};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rayon::ThreadPoolBuilder;

/// An error that Python sees as a `ValueError`.
pub trait Refusal: Send {
    fn words(self) -> String;
}

impl Refusal for manytests_analysis::Error {
    fn words(self) -> String {
        let place = self.row().map(|row| format!("at index {row}: ")).unwrap_or_default();
        place + &self.message(Syntax::Python)
    }
}

impl Refusal for manytests_procedures::Error {
    fn words(self) -> String {
        manytests_analysis::Error::from(self).words()
    }
}

impl Refusal for manytests_sim::Error {
    fn words(self) -> String {
        self.to_string()
    }
}

pub fn invalid(error: impl Refusal) -> PyErr {
    PyValueError::new_err(error.words())
}

pub fn run<T: Send, E: Refusal>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, E> + Send,
) -> PyResult<T> {
    let threads = pool::of_process(|| ThreadPoolBuilder::new().build());
    let threads = threads.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    py.detach(|| pool::run(&threads, work, || Python::attach(|py| py.check_signals())))?
        .map_err(invalid)
}
