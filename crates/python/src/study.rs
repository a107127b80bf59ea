use manytests_sim::{Settings, Shard};
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::procedure::{described, matrix};
use crate::runtime::{invalid, run};

#[pyclass(frozen)]
#[derive(Debug)]
pub struct Study(manytests_sim::Study);

#[pymethods]
impl Study {
    #[new]
    fn new(
        py: Python<'_>,
        toml: &str,
        keys: Vec<(String, Vec<String>)>,
        correlation: Option<PyReadonlyArray2<'_, f64>>,
    ) -> PyResult<Self> {
        let settings = Settings::from_toml(toml).and_then(|file| {
            keys.iter().try_fold(file, |settings, (key, values)| settings.with(key, values))
        });
        let matrix = correlation.map(|entries| matrix(py, entries)).transpose()?;
        let settings =
            matrix.into_iter().fold(settings.map_err(invalid)?, Settings::with_correlation);
        run(py, || manytests_sim::Study::new(settings)).map(Self)
    }

    fn caveats(&self) -> String {
        self.0
            .caveats()
            .iter()
            .map(|&(method, guarantee)| json!([method, described(guarantee)]))
            .collect::<Value>()
            .to_string()
    }

    fn run_shard(&self, py: Python<'_>, index: u64, count: u64) -> PyResult<String> {
        Ok(run(py, || self.0.run_shard(index, count, |_| ()))?.to_json())
    }
}

#[pyfunction]
pub fn merge(shards: Vec<String>) -> PyResult<String> {
    let shards = shards.iter().map(|text| Shard::from_json(text)).collect::<Result<Vec<_>, _>>();
    let rows = shards.and_then(Shard::merge).map_err(invalid)?;
    Ok(rows.iter().map(|row| Value::Object(row.cells())).collect::<Value>().to_string())
}
