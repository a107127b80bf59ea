//! Values computed independently, at high precision.

use manytests_procedures::{Dependence, ErrorRate, Procedure, audit};
use serde_json::Value;

use crate::support::*;

fn rows(text: &str) -> impl Iterator<Item = Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap())
}

#[test]
fn critical_values() {
    for row in rows(include_str!("../data/critical-values.jsonl")) {
        let procedure = from_row(&row);
        let found = procedure
            .critical_values(row["tests"].as_u64().unwrap(), row["alpha"].as_f64().unwrap())
            .unwrap();
        let tolerance = if row.get("rho").is_some() { 1e-7 } else { 1e-11 };
        assert_all_close(
            &found,
            &numbers(&row["critical_values"]),
            tolerance,
            format!("{procedure:?}"),
        );
    }
}

#[test]
fn rejections_in_the_hedenfalk_data() {
    let p_values = data("hedenfalk");
    for row in rows(include_str!("../data/hedenfalk-rejections.jsonl")) {
        let (procedure, alpha) = (from_row(&row), row["alpha"].as_f64().unwrap());
        assert_eq!(
            procedure.test(&p_values, alpha).unwrap().rejections(),
            row["rejections"],
            "{row}"
        );
        assert_eq!(
            procedure.decide(&p_values, alpha).unwrap().rejections(),
            row["rejections"],
            "{row}"
        );
    }
}

#[test]
fn dirac_uniform_error_rates() {
    for row in rows(include_str!("../data/dirac-uniform.jsonl")) {
        let k = row["k"].as_u64().unwrap_or(1);
        let rate = match row["rate"].as_str().unwrap() {
            "k-fwer" => ErrorRate::KFwer(k),
            "k-fdr" => ErrorRate::KFdr(k),
            _ => ErrorRate::Fdp(row["gamma"].as_f64().unwrap()),
        };
        let audit =
            audit::error_rate(&from_row(&row), 10, 0.05, rate, Dependence::Independent).unwrap();
        assert_all_close(audit.by_true_nulls(), &numbers(&row["by_true_nulls"]), 1e-10, &row);
    }
}

#[test]
fn interpolated_sequences_equal_solved_ones() {
    let cases = [
        ("holm-sidak k=10", 300_000, 1e-13),
        ("guo-romano-fdp gamma=0.1", 200_000, 1e-13),
        ("guo-romano-fdp gamma=0.37", 50_000, 1e-13),
        ("sarkar-guo k=8", 100_000, 1e-13),
        ("sarkar k=70", 50_000, 1e-13),
        ("sarkar-k-fdr k=3", 50_000, 1e-13),
        ("rom", 200_000, 1e-13),
        ("yang rho=0.5", 5_000, 1e-10),
        ("seneta-chen rho=0.5", 5_000, 1e-10),
        ("two-moment k=4 rho=0.3", 3_000, 1e-10),
        ("dunnett k=2 rho=0.5", 1_000, 1e-10),
    ];
    for (words, tests, tolerance) in cases {
        let all = build(words).critical_values(tests, 0.05).unwrap();
        let ranks: Vec<u64> = (1..=tests)
            .step_by(tests as usize / 331)
            .chain(tests - 70..=tests)
            .chain(1..80)
            .collect();
        let picked: Vec<f64> = ranks.iter().map(|&rank| all[rank as usize - 1]).collect();
        assert_all_close(
            &picked,
            &build(words).critical_values_at(tests, 0.05, &ranks).unwrap(),
            tolerance,
            words,
        );
        assert!(all.is_sorted(), "{words}");
    }
}

#[test]
fn rom_follows_its_whole_recursion() {
    for alpha in [1e-6, 0.05, 0.5, 0.9] {
        let mut r: Vec<f64> = vec![alpha];
        for n in 2..=700 {
            let mut sum: f64 = (1..n).map(|i| f64::powi(alpha, i)).sum();
            let mut ln_choose = f64::from(n).ln();
            for j in 2..n {
                ln_choose += (f64::from(n - j + 1) / f64::from(j)).ln();
                sum -= (ln_choose + f64::from(j) * r[(n - j) as usize].ln()).exp();
            }
            r.push(sum / f64::from(n));
        }
        r.reverse();
        assert_all_close(&build("rom").critical_values(700, alpha).unwrap(), &r, 1e-12, alpha);
    }
    let first = build("rom").critical_values_at(10_000_000, 0.05, &[1]).unwrap()[0];
    assert_close(first, -0.95_f64.ln() / 1e7, 1e-7, "the limit");
}
