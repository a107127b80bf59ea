//! Bounds for any set, and permutation tests of every design.

mod designs;
mod from_p_values;
mod permuted;
mod regressions;
mod small_studies;
#[allow(dead_code)]
#[path = "../suite/support.rs"]
mod support;

use serde_json::Value;

fn reference(name: &str) -> Value {
    serde_json::from_str::<Value>(include_str!("../data/extensions.json")).unwrap()[name].take()
}

/// Whether any set's bound is wrong. If one is, so is that of the true nulls: no set that holds
/// only nulls may have a discovery, and adding false nulls adds at most one each.
fn errs(bound: &manytests_procedures::bound::Bound, nulls: std::ops::Range<usize>) -> bool {
    bound.of(&nulls.collect::<Vec<_>>()).unwrap().true_at_least() > 0
}

/// The most errors that a rate of `alpha` gives in `trials`, short of a 1 in 1,000 chance.
fn most_errors(trials: usize, alpha: f64) -> usize {
    let mean = trials as f64 * alpha;
    (mean + 3.1 * (mean * (1.0 - alpha)).sqrt()) as usize
}
