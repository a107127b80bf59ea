//! The native part of the Python package. It converts, and `manytests-analysis` decides.
#![cfg(feature = "python")]

mod adjust;
mod answer;
mod audit;
mod bound;
mod design;
mod discrete;
mod global;
mod inputs;
mod page;
mod pairwise;
mod permute;
mod regress;
mod result;
mod runtime;
mod simultaneous;
mod study;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::adjust::{adjust, compare, critical, fixed_thresholds, methods, offers};
    #[pymodule_export]
    use crate::audit::audit;
    #[pymodule_export]
    use crate::bound::Bounds;
    #[pymodule_export]
    use crate::design::picked_columns;
    #[pymodule_export]
    use crate::discrete::{discrete, discrete_with_supports};
    #[pymodule_export]
    use crate::global::global_test;
    #[pymodule_export]
    use crate::inputs::{Matrix, align, as_decimals};
    #[pymodule_export]
    use crate::pairwise::pairwise;
    #[pymodule_export]
    use crate::permute::permute;
    #[pymodule_export]
    use crate::regress::{regress, regress_columns};
    #[pymodule_export]
    use crate::simultaneous::simultaneous;
    #[pymodule_export]
    use crate::study::{Study, merge};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
