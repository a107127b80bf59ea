use manytests_procedures::audit::{self, Mixture};
use manytests_procedures::catalogue::{self, Parameter, Parameters};
use manytests_procedures::correlated::CorrelationMatrix;
use manytests_procedures::{
    AnyProcedure, Direction, Guarantee, Outcome, PValues, Procedure as _, Result, Stepwise, global,
};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::runtime::{invalid, run};

/// Up to this many p-values, a method with closed-form constants is quick and uses no threads.
const QUICK: usize = 4096;

pub type Array<'py, T> = Bound<'py, PyArray1<T>>;
/// A summary in JSON, the decisions, the adjusted values, and their −log10.
pub type Results<'py> =
    (String, Array<'py, bool>, Option<Array<'py, f64>>, Option<Array<'py, f64>>);

pub fn results(
    py: Python<'_>,
    outcome: Outcome,
    logs: Option<Vec<f64>>,
    details: Value,
) -> Results<'_> {
    let summary = json!({
        "method": outcome.method(), "tests": outcome.tests(), "rejections": outcome.rejections(),
        "guarantee": described(outcome.guarantee()), "could_change": outcome.could_change(), "kappa": outcome.kappa(),
        // As text, since JSON has no infinity.
        "true_nulls_estimate": outcome.true_nulls_estimate().map(|estimate| estimate.to_string()), "details": details,
    });
    let (rejected, adjusted) = outcome.into_vectors();
    let array = |values: Vec<f64>| values.into_pyarray(py);
    (summary.to_string(), rejected.into_pyarray(py), adjusted.map(array), logs.map(array))
}

pub fn described(guarantee: Guarantee) -> Value {
    let mut members = json!(guarantee);
    members["warning"] = json!(guarantee.warning());
    members
}

pub fn matrix(py: Python<'_>, entries: PyReadonlyArray2<'_, f64>) -> PyResult<CorrelationMatrix> {
    let (order, entries) = (entries.shape()[0], entries.as_slice()?);
    run(py, || CorrelationMatrix::new(order, entries))
}

fn p_values(values: &[f64], total: Option<u64>, is_log: bool) -> Result<PValues<'_>> {
    let p_values = if is_log { PValues::from_neg_log10(values)? } else { PValues::new(values)? };
    total.into_iter().try_fold(p_values, PValues::with_total)
}

#[pyclass(frozen)]
#[derive(Debug)]
pub struct Given(pub Parameters);

#[pymethods]
impl Given {
    #[new]
    fn new(
        py: Python<'_>,
        texts: Vec<(String, String)>,
        correlation: Option<PyReadonlyArray2<'_, f64>>,
    ) -> PyResult<Self> {
        let given = texts.iter().try_fold(Parameters::new(), |given, (name, text)| {
            name.parse().map(|name| given.with(name, text))
        });
        let matrix = correlation.map(|entries| matrix(py, entries)).transpose()?;
        Ok(Self(matrix.into_iter().fold(given.map_err(invalid)?, Parameters::with_correlation)))
    }
}

#[pyclass(frozen)]
#[derive(Debug)]
pub struct Procedure {
    inner: AnyProcedure,
    is_quick: bool,
}

#[pymethods]
impl Procedure {
    #[new]
    fn new(
        method: Option<&str>,
        control: Option<&str>,
        assume: Option<&str>,
        given: &Given,
    ) -> PyResult<Self> {
        let inner = catalogue::select(method, control, assume, &given.0).map_err(invalid)?;
        let is_quick = !given.0.given().any(|given| {
            matches!(given, Parameter::Rho | Parameter::Correlation | Parameter::Kappa)
        });
        Ok(Self { inner, is_quick })
    }

    #[staticmethod]
    fn own(critical_values: Vec<f64>, up: bool) -> PyResult<Self> {
        let own = Stepwise::new(if up { Direction::Up } else { Direction::Down }, critical_values)
            .map_err(invalid)?;
        Ok(Self { inner: AnyProcedure::new(own), is_quick: true })
    }

    #[getter]
    fn name(&self) -> &'static str {
        self.inner.name()
    }

    fn guarantee(&self, tests: u64, alpha: f64) -> String {
        described(self.inner.guarantee(tests, alpha)).to_string()
    }

    fn test<'py>(
        &self,
        values: PyReadonlyArray1<'py, f64>,
        alpha: f64,
        total: Option<u64>,
        is_log: bool,
        adjust: bool,
    ) -> PyResult<Results<'py>> {
        let (py, values) = (values.py(), values.as_slice()?);
        let work = || -> Result<_> {
            let p_values = p_values(values, total, is_log)?;
            let outcome = if adjust {
                self.inner.test(&p_values, alpha)?
            } else {
                self.inner.decide(&p_values, alpha)?
            };
            Ok((is_log.then(|| outcome.neg_log10_adjusted()).flatten(), outcome))
        };
        let (logs, outcome) = if self.is_quick && values.len() <= QUICK {
            py.detach(work).map_err(invalid)?
        } else {
            run(py, work)?
        };
        Ok(results(py, outcome, logs, Value::Null))
    }

    fn critical_values<'py>(
        &self,
        py: Python<'py>,
        tests: u64,
        alpha: f64,
        ranks: Option<Vec<u64>>,
    ) -> PyResult<Array<'py, f64>> {
        let values = run(py, || match &ranks {
            Some(ranks) => self.inner.critical_values_at(tests, alpha, ranks),
            None => self.inner.critical_values(tests, alpha),
        })?;
        Ok(values.into_pyarray(py))
    }

    /// Audits the procedure's own rate unless `rate` gives a name, or a k or γ.
    fn audit(
        &self,
        py: Python<'_>,
        tests: u64,
        alpha: f64,
        assume: &str,
        rate: Option<(Option<String>, PyRef<'_, Given>)>,
    ) -> PyResult<String> {
        let named = rate
            .map(|(control, given)| catalogue::error_rate(control.as_deref(), &given.0))
            .transpose()
            .map_err(invalid)?;
        let rate = named.unwrap_or(self.inner.guarantee(tests, alpha).rate());
        Ok(json!(run(py, || audit::error_rate(&self.inner, tests, alpha, rate, assume.parse()?))?)
            .to_string())
    }

    /// `goal` is an effect, or with `is_power` the power to find an effect for.
    fn power(
        &self,
        sides: PyRef<'_, Given>,
        tests: u64,
        alpha: f64,
        false_share: f64,
        goal: f64,
        is_power: bool,
    ) -> PyResult<String> {
        let mixture = sides
            .0
            .statistic()
            .and_then(|statistic| Mixture::new(false_share, statistic.sides()))
            .map_err(invalid)?;
        run(sides.py(), || -> Result<_> {
            let effect = if is_power {
                mixture.effect_for_power(&self.inner, tests, alpha, goal)?
            } else {
                goal
            };
            let power = mixture.power(&self.inner, tests, alpha, effect)?;
            let (average, mean, law) =
                (power.average(), power.mean_rejections(), power.rejections_law());
            Ok(json!({ "effect": effect, "average": average, "mean_rejections": mean, "rejections_law": law }).to_string())
        })
    }
}

#[pyfunction]
pub fn methods() -> String {
    json!(catalogue::entries()).to_string()
}

#[pyfunction]
pub fn compare(
    values: PyReadonlyArray1<'_, f64>,
    alpha: f64,
    total: Option<u64>,
    is_log: bool,
    control: Option<&str>,
    given: &Given,
) -> PyResult<String> {
    let (py, values) = (values.py(), values.as_slice()?);
    let rows = run(py, || {
        catalogue::compare(
            &p_values(values, total, is_log)?,
            alpha,
            catalogue::error_rate(control, &given.0)?,
            &given.0,
        )
    })?;
    let row = |row: catalogue::Comparison| json!({ "method": row.method, "rejections": row.rejections.ok(), "assumes": row.guarantee.dependence(), "standing": row.guarantee.standing() });
    Ok(rows.into_iter().map(row).collect::<Value>().to_string())
}

/// Cai and Sarkar's test if `beta` is given, and otherwise Simes's.
#[pyfunction]
pub fn global_test(
    values: PyReadonlyArray1<'_, f64>,
    alpha: f64,
    k: u64,
    beta: Option<f64>,
) -> PyResult<String> {
    let (py, values) = (values.py(), values.as_slice()?);
    let outcome = run(py, || {
        beta.map_or_else(
            || global::simes(values, alpha, k),
            |beta| global::cai_sarkar(values, alpha, beta),
        )
    })?;
    Ok(json!({ "rejected": outcome.is_rejected(), "p_value": outcome.p_value(), "guarantee": described(outcome.guarantee()) }).to_string())
}
