//! The native part of the Python package. Arrays cross as NumPy arrays, and all else as JSON text.
#![cfg(feature = "python")]

mod procedure;
mod raw_data;
mod runtime;
mod study;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::procedure::{Given, Procedure, compare, global_test, methods};
    #[pymodule_export]
    use crate::raw_data::{pairwise, permute, permuted_statistics};
    #[pymodule_export]
    use crate::study::{Study, merge};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
