//! The evidence for docs/theory/errata.md, in its order.

use manytests_procedures::{
    Dependence, Direction, ErrorRate, Procedure, Sides, Statistic, Stepwise, audit,
};
use orderstat::OrderStatistic;

use crate::support::*;

#[test]
fn guo_romano_table_1_has_the_wrong_beta() {
    let tenth = OrderStatistic::new(10, 100).unwrap();
    assert_close(
        build("sidak k=10").critical_values(100, 0.05).unwrap()[0],
        0.055263,
        1e-5,
        "the root",
    );
    assert_close(
        OrderStatistic::new(10, 109).unwrap().quantile(0.05).unwrap(),
        0.05062,
        2e-3,
        "Beta(k, s)",
    );
    assert_close(tenth.cdf(0.05062).unwrap(), 0.030, 0.02, "the printed value's k-FWER");
}

#[test]
fn guo_romano_optimal_constants_increase() {
    let [optimal, plain] = ["guo-romano-optimal k=10", "holm-sidak k=10"]
        .map(|words| build(words).critical_values(200, 0.05).unwrap());
    assert!(optimal[9..].is_sorted_by(|a, b| a < b));
    assert!(optimal.iter().zip(plain).all(|(optimal, plain)| *optimal >= plain * (1.0 - 1e-14)));
}

#[test]
fn yang_theorem_4_3_is_false() {
    let t = build("yang-k k=2 rho=0.75 sides=one").critical_values_at(10, 0.05, &[1]).unwrap()[0];
    let statistic = Statistic::normal(Sides::One);
    assert_close(t, 0.04296, 2e-4, "the threshold");
    assert_close(
        statistic.at_least_exceed(2, 10, 0.75, statistic.cutoff(t).unwrap()).unwrap(),
        0.087,
        6e-3,
        "its 2-FWER",
    );
    let error = build("yang-k k=2 rho=0.9 sides=one").test(&[0.5; 10], 0.05).unwrap_err();
    assert!(error.to_string().contains("no root"));
}

#[test]
fn adaptive_holm_exceeds_alpha() {
    let audit = audit::error_rate(
        &build("adaptive-holm"),
        10,
        0.05,
        ErrorRate::Fwer,
        Dependence::Independent,
    )
    .unwrap();
    // With j of the five nulls below λ, the estimate is 2(6 − j).
    let given = |j: i32| 1.0 - (1.0 - 0.1 / f64::from((2 * (6 - j)).min(5))).powi(j);
    let direct: f64 =
        [5.0, 10.0, 10.0, 5.0, 1.0].iter().zip(1..).map(|(ways, j)| ways / 32.0 * given(j)).sum();
    assert_close(audit.by_true_nulls()[4], direct, 1e-12, "by hand");
    assert_close(direct, 0.056, 0.01, "as stated");
}

#[test]
fn capping_the_estimate_breaks_adaptive_bonferroni() {
    let capped = |j: u64| 1.0 - (1.0 - 0.1 / (2 * (11 - j)).min(10) as f64).powi(j as i32);
    let rate: f64 =
        (1..=10).map(|j| orderstat::Binomial::new(10, 0.5).unwrap().mass(j) * capped(j)).sum();
    assert_close(rate, 0.05438361338164105, 1e-12, "capped");
    let audit = audit::error_rate(
        &build("adaptive-bonferroni"),
        10,
        0.05,
        ErrorRate::Fwer,
        Dependence::Independent,
    )
    .unwrap();
    assert!(audit.is_within_alpha());
}

#[test]
fn romano_shaikh_example_6_1() {
    let count = |words, alpha| {
        build(words).test(&data("benjamini-hochberg-1995"), alpha).unwrap().rejections()
    };
    assert_eq!((count("bh", 0.05), count("by", 0.05)), (4, 3));
    assert_eq!(
        (
            count("romano-shaikh-fdp gamma=0.05", 0.5),
            count("romano-shaikh-fdp gamma=0.05 base=linear", 0.5)
        ),
        (5, 9)
    );
}

#[test]
fn yang_ethanol_example() {
    for (method, expected) in [("seneta-chen", 0.0273), ("yang", 0.0276)] {
        let procedure = build(&format!("{method} rho=0.5 df=16"));
        assert!(
            (procedure.critical_values(6, 0.05).unwrap()[4] - expected).abs() < 5e-5,
            "{method}"
        );
        assert_eq!(
            procedure
                .test(&[1.021e-6, 9.819e-5, 2.312e-4, 0.01025, 0.02435, 0.04011], 0.05)
                .unwrap()
                .rejections(),
            6
        );
    }
}

#[test]
fn cai_sarkar_constants_as_listed_decrease() {
    let listed = (1..=5).map(|i| (f64::from((5 - i) * (6 - i)) * 0.05 / 20.0).sqrt()).collect();
    assert!(Stepwise::new(Direction::Up, listed).is_err());
}
