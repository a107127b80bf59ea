//! Comparisons in a one-way layout, and combined p-values.

mod combining;
mod comparisons;
mod fitted_models;
#[allow(dead_code)]
#[path = "../suite/support.rs"]
mod support;

fn reference() -> serde_json::Value {
    serde_json::from_str(include_str!("../data/one-way.json")).unwrap()
}
