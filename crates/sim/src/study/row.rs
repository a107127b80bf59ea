use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::{Metric, Tally};

const ERROR_RATES: [(&str, Metric); 5] = [
    ("fwer", Metric::Fwer),
    ("k-fwer", Metric::KFwer),
    ("fdp", Metric::FdpExceedance),
    ("fdr", Metric::Fdr),
    ("k-fdr", Metric::KFdr),
];

/// The result for one method in one scenario.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub(super) columns: Map<String, Value>,
    pub(super) seed: u64,
    pub(super) tally: Tally,
}

impl Row {
    /// Its sums.
    pub fn tally(&self) -> &Tally {
        &self.tally
    }

    /// The error rate that the method is meant to hold to α.
    pub fn controlled(&self) -> Metric {
        let name = self.columns.get("controls").and_then(Value::as_str);
        ERROR_RATES.iter().find(|rate| Some(rate.0) == name).map_or(Metric::Fwer, |rate| rate.1)
    }

    /// The row as named cells: the method and scenario, each [`Metric`] with its `_se` (null if
    /// undefined), `above_alpha`, which lists the error rates significantly above α, and
    /// `exceeds_alpha`, which is true if the controlled one is among them.
    pub fn cells(&self) -> Map<String, Value> {
        let (mut cells, tally) = (self.columns.clone(), &self.tally);
        let mut put = |name: &str, value| cells.insert(name.to_owned(), value);
        put("k", json!(tally.k()));
        put("gamma", json!(tally.gamma()));
        put("replications", json!(tally.replications()));
        put("seed", json!(self.seed));
        for &metric in Metric::ALL {
            let estimate = tally.estimate(metric);
            put(metric.name(), json!(estimate.map(|estimate| estimate.value())));
            put(
                &format!("{}_se", metric.name()),
                json!(estimate.and_then(|estimate| estimate.standard_error())),
            );
        }
        let alpha = self.columns.get("alpha").and_then(Value::as_f64).unwrap_or(1.0);
        let above: Vec<&str> = ERROR_RATES
            .iter()
            .filter(|rate| tally.is_significantly_above(rate.1, alpha))
            .map(|rate| rate.1.name())
            .collect();
        put("above_alpha", json!(above.join(" ")));
        put("exceeds_alpha", json!(above.contains(&self.controlled().name())));
        cells
    }
}
