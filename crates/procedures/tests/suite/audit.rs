//! Exact laws against enumeration and simulation.

use manytests_procedures::audit::{self, Mixture, Scope};
use manytests_procedures::{
    Dependence, Direction, ErrorRate, Procedure, Sides, Standing, Statistic, Stepwise,
};

use crate::support::*;

/// Calls `visit` with every way to put `size` p-values in the cells between `edges`, and its chance.
fn each_placing(edges: &[f64], chances: &[Vec<f64>], visit: &mut impl FnMut(&[f64], f64)) {
    for code in 0..edges.len().pow(chances.len() as u32) {
        let cells: Vec<usize> = (0..chances.len())
            .map(|place| code / edges.len().pow(place as u32) % edges.len())
            .collect();
        let chance = cells
            .iter()
            .zip(chances)
            .map(|(&cell, cdf)| cdf[cell] - if cell > 0 { cdf[cell - 1] } else { 0.0 })
            .product();
        visit(&cells.iter().map(|&cell| edges[cell]).collect::<Vec<_>>(), chance);
    }
}

const EDGES: [f64; 6] = [0.05, 0.2, 0.3, 0.5, 0.6, 1.0];

fn rules() -> impl Iterator<Item = Stepwise> {
    let directions =
        [Direction::Down, Direction::Up].into_iter().chain((1..=5).map(Direction::UpDown));
    directions.map(|direction| Stepwise::new(direction, EDGES[..5].to_vec()).unwrap())
}

#[test]
fn false_rejections_equal_enumeration() {
    for rule in rules() {
        for nulls in 0..=5 {
            let mut expected = vec![0.0; nulls + 1];
            each_placing(&EDGES, &vec![EDGES.to_vec(); nulls], &mut |p, chance| {
                expected[rule
                    .test(&[p, &vec![0.0; 5 - nulls]].concat(), 0.05)
                    .unwrap()
                    .rejections()
                    + nulls
                    - 5] += chance;
            });
            assert_all_close(
                &audit::false_rejections(&rule, 5, 0.05, nulls as u64).unwrap(),
                &expected,
                1e-12,
                format!("{rule:?}"),
            );
        }
    }
}

#[test]
fn power_equals_enumeration() {
    let upper = Statistic::normal(Sides::One);
    let passes = |t: f64| {
        let cutoff = Statistic::normal(Sides::Two).cutoff(t).unwrap();
        upper.tail(cutoff - 1.5).unwrap() + upper.tail(cutoff + 1.5).unwrap()
    };
    let mut chances = vec![EDGES.map(|t| 0.3 * passes(t) + 0.7 * t).to_vec(); 5];
    for rule in rules() {
        let power = Mixture::new(0.3, Sides::Two).unwrap().power(&rule, 5, 0.05, 1.5).unwrap();
        let (mut law, mut average) = (vec![0.0; 6], 0.0);
        chances[0] = chances[1].clone();
        each_placing(&EDGES, &chances, &mut |p, chance| {
            law[rule.test(p, 0.05).unwrap().rejections()] += chance
        });
        chances[0] = EDGES.map(passes).to_vec();
        each_placing(&EDGES, &chances, &mut |p, chance| {
            average += chance * f64::from(rule.test(p, 0.05).unwrap().rejected()[0])
        });
        assert_all_close(power.rejections_law(), &law, 1e-11, format!("{rule:?}"));
        assert_close(power.average(), average, 1e-11, format!("{rule:?}"));
    }
}

#[test]
fn adaptive_audits_equal_enumeration() {
    for words in
        ["adaptive-hochberg", "adaptive-sidak", "storey lambda=0.6", "sarkar-guo-adaptive k=2"]
    {
        let procedure = build(words);
        let data = |count: usize| [vec![0.0; count], vec![1.0; 4 - count]].concat();
        let mut edges: Vec<f64> = (0..=4)
            .flat_map(|count| {
                procedure.critical_values_for(&data(count), 0.2, &[1, 2, 3, 4]).unwrap()
            })
            .chain([0.5, 0.6, 1.0])
            .collect();
        edges.sort_by(f64::total_cmp);
        edges.dedup();
        let mut expected = vec![0.0; 4];
        each_placing(&edges, &vec![edges.clone(); 3], &mut |p, chance| {
            let inside: Vec<f64> = p.iter().map(|p| p * (1.0 - 1e-12)).chain([0.0]).collect();
            expected[procedure.decide(&inside, 0.2).unwrap().rejections() - 1] += chance;
        });
        assert_all_close(
            &audit::false_rejections(&procedure, 4, 0.2, 3).unwrap(),
            &expected,
            1e-11,
            words,
        );
    }
}

#[test]
fn bh_spends_its_share_at_scale() {
    let audit = audit::error_rate(&build("bh"), 400, 0.05, ErrorRate::Fdr, Dependence::Independent)
        .unwrap();
    let expected: Vec<f64> = (1..=400).map(|nulls| 0.05 * f64::from(nulls) / 400.0).collect();
    assert_all_close(audit.by_true_nulls(), &expected, 1e-11, "bh");
    assert_eq!((audit.scope(), audit.worst_true_nulls()), (Scope::DiracUniform, 400));
}

#[test]
fn the_exact_kappa_is_the_least_that_holds() {
    for method in ["adaptive-holm", "adaptive-hochberg"] {
        for (tests, lambda) in [(1, 0.5), (10, 0.5), (40, 0.8)] {
            let run = |kappa: &str| {
                let procedure = build(&format!("{method} lambda={lambda} kappa={kappa}"));
                audit::error_rate(&procedure, tests, 0.05, ErrorRate::Fwer, Dependence::Independent)
                    .unwrap()
            };
            let kappa = run("exact").kappa().unwrap();
            assert!(run("exact").is_within_alpha() && run(&kappa.to_string()).is_within_alpha());
            assert!(!run(&(kappa * 0.999).to_string()).is_within_alpha(), "{method} {tests}");
        }
        let outcome = build(&format!("{method} kappa=exact")).test(&[0.01; 10], 0.05).unwrap();
        assert!(
            outcome.guarantee().standing() == Standing::Computed && outcome.kappa().unwrap() > 1.0
        );
    }
}

#[test]
fn what_cannot_be_audited_points_to_simulation() {
    for words in ["hommel", "bky", "adaptive-holm estimator=quantile"] {
        let error =
            audit::error_rate(&build(words), 10, 0.05, ErrorRate::Fwer, Dependence::Independent)
                .unwrap_err();
        assert!(error.to_string().contains("simulate"), "{error}");
    }
}
