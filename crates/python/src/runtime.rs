//! Runs library calls without the GIL, where Ctrl-C can stop them.

use manytests_analysis::{Syntax, pool};
use pyo3::exceptions::{PyException, PyRuntimeError, PyValueError};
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
    let check = || Python::attach(|py| py.check_signals());
    // A stream that cannot be written is no reason to stop, but Ctrl-C can surface there too.
    let show = |text: &str| {
        Python::attach(|py| match show_progress(py, text) {
            Err(error) if error.is_instance_of::<PyException>(py) => Ok(()),
            shown => shown,
        })
    };
    py.detach(|| pool::run(&threads, work, check, show))?.map_err(invalid)
}

/// Only a terminal or a notebook shows progress, so logs stay clean.
fn show_progress(py: Python<'_>, text: &str) -> PyResult<()> {
    let sys = py.import("sys")?;
    let stream = sys.getattr("stderr")?;
    if stream.call_method0("isatty")?.is_truthy()?
        || sys.getattr("modules")?.contains("ipykernel")?
    {
        stream.call_method1("write", (text,))?;
        stream.call_method0("flush")?;
    }
    Ok(())
}
