//! Agreement with R and statsmodels.

use manytests_procedures::pairwise::Comparisons;
use manytests_procedures::permutation::{Korn, TwoGroups};
use manytests_procedures::{Procedure, Sides};
use serde_json::Value;

use crate::support::*;

fn peers() -> Value {
    serde_json::from_str(include_str!("../data/peers.json")).unwrap()
}

#[test]
fn adjusted_values_and_decisions() {
    for case in peers()["adjustments"].as_array().unwrap() {
        let p = numbers(&case["p"]);
        for row in case["adjusted"].as_array().unwrap() {
            let outcome = build(row[0].as_str().unwrap()).test(&p, 0.05).unwrap();
            // mutoss computes 1 − (1 − p)ⁿ directly, which loses digits.
            let is_naive =
                row[1] == "R" && ["benjamini-liu", "holm-sidak"].contains(&outcome.method());
            let smallest = p.iter().fold(1.0_f64, |least, &p| least.min(p));
            let tolerance = if is_naive { 1e-13 + 2e-16 / smallest } else { 1e-13 };
            assert_all_close(
                outcome.adjusted().unwrap(),
                &numbers(&row[2]),
                tolerance,
                format!("{} {}", row[0], row[1]),
            );
        }
        for (method, count) in case["rejections"].as_object().unwrap() {
            assert_eq!(
                build(method).test(&p, 0.05).unwrap().rejections() as f64,
                *count,
                "{method}"
            );
        }
    }
}

#[test]
fn max_t_under_full_enumeration() {
    for case in peers()["max_t"].as_array().unwrap() {
        let (values, labels) = (numbers(&case["values"]), numbers(&case["labels"]));
        let is_second: Vec<bool> = labels.iter().map(|&label| label == 1.0).collect();
        let sides = if case["side"] == "abs" { Sides::Two } else { Sides::One };
        let data = TwoGroups::new(&values, &is_second).unwrap().with_sides(sides);
        let result = Korn::new(1).unwrap().test(&data, 0.05).unwrap();
        assert!(result.is_exhaustive());
        // multtest rounds its results to single precision.
        assert_all_close(result.statistics(), &numbers(&case["t"]), 1e-5, "t");
        assert_all_close(result.p_values(), &numbers(&case["p"]), 1e-6, "raw");
        assert_all_close(
            result.outcome().adjusted().unwrap(),
            &numbers(&case["adjusted"]),
            1e-6,
            "adjusted",
        );
    }
}

#[test]
fn pooled_t_tests() {
    let case = &peers()["one_way"];
    let groups: Vec<Vec<f64>> = case["groups"].as_array().unwrap().iter().map(numbers).collect();
    let comparisons = Comparisons::all_pairs(&groups).unwrap();
    let p: Vec<f64> = comparisons.contrasts().iter().map(|contrast| contrast.p_value).collect();
    assert_all_close(&p, &numbers(&case["p"]), 1e-12, "pairwise.t.test");
    assert_close(comparisons.f_p_value(), case["f_p"].as_f64().unwrap(), 1e-12, "F");
}
