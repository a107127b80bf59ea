use manytests_procedures::Result;
use manytests_procedures::catalogue::Parameter;
use manytests_procedures::pairwise::{Comparisons, Contrast};
use manytests_procedures::permutation::{Korn, PermutationOutcome, TwoGroups};
use numpy::{IntoPyArray, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::procedure::{Array, Given, Results, results};
use crate::runtime::run;

#[pyfunction]
pub fn pairwise<'py>(
    py: Python<'py>,
    groups: Vec<Vec<f64>>,
    reference: Option<usize>,
    method: &str,
    alpha: f64,
    given: &Given,
) -> PyResult<Results<'py>> {
    let (outcome, comparisons) = run(py, || -> Result<_> {
        let comparisons = match reference {
            Some(reference) => {
                Comparisons::against(&groups, reference, given.0.statistic()?.sides())?
            }
            None => Comparisons::all_pairs(&groups)?,
        };
        Ok((
            comparisons.test(method, &given.0.clone().without(Parameter::Sides), alpha)?,
            comparisons,
        ))
    })?;
    let row = |contrast: &Contrast| {
        json!({
            "group": contrast.group, "baseline": contrast.baseline, "difference": contrast.difference,
            "standard_error": contrast.standard_error, "t": contrast.t, "df": comparisons.df(), "p_value": contrast.p_value,
        })
    };
    Ok(results(py, outcome, None, comparisons.contrasts().iter().map(row).collect::<Value>()))
}

/// The results, then the statistics and the unadjusted p-values.
type Permuted<'py> = (Results<'py>, Array<'py, f64>, Array<'py, f64>);

fn permuted(py: Python<'_>, result: PermutationOutcome) -> Permuted<'_> {
    let details = json!({ "permutations": result.permutations(), "exhaustive": result.is_exhaustive(), "conservative_from": result.conservative_from() });
    let [statistics, p_values] =
        [result.statistics(), result.p_values()].map(|values| values.to_vec().into_pyarray(py));
    (results(py, result.outcome().clone(), None, details), statistics, p_values)
}

#[pyfunction]
pub fn permute<'py>(
    values: PyReadonlyArray2<'py, f64>,
    is_second: Vec<bool>,
    k: u64,
    alpha: f64,
    sides: &Given,
    permutations: u64,
    seed: u64,
) -> PyResult<Permuted<'py>> {
    let (py, values) = (values.py(), values.as_slice()?);
    let result = run(py, || {
        let data = TwoGroups::new(values, &is_second)?.with_sides(sides.0.statistic()?.sides());
        Korn::new(k)?.test(&data.with_permutations(permutations).with_seed(seed), alpha)
    })?;
    Ok(permuted(py, result))
}

#[pyfunction]
pub fn permuted_statistics(
    statistics: PyReadonlyArray2<'_, f64>,
    k: u64,
    alpha: f64,
) -> PyResult<Permuted<'_>> {
    let (py, rows): (_, Vec<&[f64]>) =
        (statistics.py(), statistics.as_slice()?.chunks(statistics.shape()[1].max(1)).collect());
    Ok(permuted(py, run(py, || Korn::new(k)?.test_statistics(&rows, alpha))?))
}
