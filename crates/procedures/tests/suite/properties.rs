//! What must hold for every method in the catalogue.

use manytests_procedures::{
    AnyProcedure, Direction, Outcome, Procedure, Stepwise, catalogue, internal,
};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::support::*;

/// Sorts, then scans against the critical values.
fn naive_count(p_values: &[f64], critical: &[f64], first_rank: usize) -> usize {
    let mut sorted = p_values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let passes = |index: usize| sorted[index] <= critical[index];
    if passes(first_rank - 1) {
        (first_rank..sorted.len()).find(|&index| !passes(index)).unwrap_or(sorted.len())
    } else {
        (0..first_rank).rfind(|&index| passes(index)).map_or(0, |index| index + 1)
    }
}

/// The direction, read from the formula that the catalogue publishes.
fn first_rank(words: &str, tests: usize) -> usize {
    let formula = catalogue::find(words.split(' ').next().unwrap()).unwrap().formula.to_lowercase();
    match words.split_once("start=") {
        Some((_, start)) => tests + 1 - start.parse::<usize>().unwrap(),
        None if formula.contains("step-down") || formula.contains("step down") => 1,
        None => tests,
    }
}

fn check(words: &str, procedure: &AnyProcedure, p: &[f64], alpha: f64) -> Outcome {
    let outcome = procedure.test(p, alpha).unwrap_or_else(|error| panic!("{words}: {error}"));
    let decided = procedure.decide(p, alpha).unwrap();
    assert!(decided.rejected() == outcome.rejected(), "{words}: decisions alone differ");
    assert_eq!(
        decided.rejections(),
        outcome.rejected().iter().filter(|&&flag| flag).count(),
        "{words}"
    );
    assert_eq!(decided.rejections(), outcome.rejections(), "{words}");

    let mut order: Vec<usize> = (0..p.len()).collect();
    order.sort_by(|&a, &b| p[a].total_cmp(&p[b]));
    let sorted: Vec<f64> = order.iter().map(|&index| p[index]).collect();
    assert_eq!(
        internal::count_sorted(procedure, &sorted, alpha).unwrap(),
        outcome.rejections(),
        "{words}"
    );
    assert!(order.is_sorted_by_key(|&index| !outcome.rejected()[index]), "{words}");
    if let Some(adjusted) = outcome.adjusted() {
        assert!(
            adjusted.iter().zip(outcome.rejected()).all(|(&value, &flag)| flag == (value <= alpha)),
            "{words}"
        );
        assert!(adjusted.iter().all(|value| (0.0..=1.0).contains(value)), "{words}");
        for pair in order.windows(2) {
            let (low, high) = (adjusted[pair[0]], adjusted[pair[1]]);
            assert!(
                low <= high * (1.0 + 1e-15) && (p[pair[0]] < p[pair[1]] || low == high),
                "{words}: {low} {high}"
            );
        }
    }
    let ranks: Vec<u64> = (1..=p.len() as u64).collect();
    let critical = procedure
        .critical_values(p.len() as u64, alpha)
        .or_else(|_| procedure.critical_values_for(p, alpha, &ranks))
        .unwrap();
    assert_eq!(
        naive_count(p, &critical, first_rank(words, p.len())),
        outcome.rejections(),
        "{words}: the naive scan differs"
    );
    outcome
}

#[test]
fn small_inputs() {
    let mut rng = rng(1);
    for (round, tests) in [1, 2, 3, 6, 10, 15, 21, 28, 28, 45].into_iter().enumerate() {
        let mut p = sample(&mut rng, tests, [0.3, 0.9][round % 2]);
        for _ in 0..tests / 3 {
            p[rng.random_range(0..tests)] =
                [0.0, 1.0, p[0], p[tests / 2], p[tests - 1]][rng.random_range(0..5)];
        }
        let mut shuffle: Vec<usize> = (0..tests).collect();
        shuffle.shuffle(&mut rng);
        let gapped: Vec<f64> = shuffle.iter().flat_map(|&index| [f64::NAN, p[index]]).collect();
        for words in variants(tests, (1 + round % 3).min(tests), 0.2) {
            let procedure = build(&words);
            let [strict, usual] = [0.011, 0.052].map(|alpha| check(&words, &procedure, &p, alpha));
            assert!(strict.rejections() <= usual.rejections(), "{words}");
            let moved = procedure.test(&gapped, 0.052).unwrap();
            assert_eq!(moved.tests(), tests as u64);
            for (place, &index) in shuffle.iter().enumerate() {
                assert_eq!(
                    moved.rejected()[2 * place..][..2],
                    [false, usual.rejected()[index]],
                    "{words}"
                );
                if let (Some(moved), Some(usual)) = (moved.adjusted(), usual.adjusted()) {
                    assert!(
                        moved[2 * place].is_nan() && moved[2 * place + 1] == usual[index],
                        "{words}"
                    );
                }
            }
        }
    }
}

#[test]
fn an_adjusted_value_is_the_least_alpha_that_rejects() {
    let p = sample(&mut rng(2), 15, 0.6);
    let depends_on_alpha = |words: &str| {
        ["bky", "two-stage", "estimator=step", "yang-k"].iter().any(|part| words.contains(part))
    };
    for words in variants(15, 2, 0.2).iter().filter(|words| !depends_on_alpha(words)) {
        let procedure = build(words);
        let outcome = procedure.test(&p, 0.05).unwrap();
        for (index, &value) in
            outcome.adjusted().unwrap_or(&[]).iter().enumerate().filter(|(_, value)| **value < 0.99)
        {
            assert!(procedure.decide(&p, value).unwrap().rejected()[index], "{words}");
            assert!(
                !procedure.decide(&p, value * (1.0 - 1e-9)).unwrap().rejected()[index],
                "{words}"
            );
        }
    }
}

fn awkward_inputs(tests: usize) -> Vec<Vec<f64>> {
    let mut rng = rng(tests as u64);
    let base = sample(&mut rng, tests, 0.1);
    let mut sorted = base.clone();
    sorted.sort_by(f64::total_cmp);
    let map = |change: &dyn Fn(usize, f64) -> f64| {
        base.iter().enumerate().map(|(index, &p)| change(index, p)).collect()
    };
    vec![
        map(&|_, p| (p * 997.0).floor() / 997.0),
        map(&|_, p| p * 1e-250),
        map(&|index, p| if index % 5 > 0 { 0.0123 + p * 1e-13 } else { p }),
        map(&|index, p| if index % 7 == 0 { -0.0 } else { (p * 3.0).min(1.0) }),
        map(&|index, p| 0.052 * (index as f64 + 0.52 + 0.5 * p) / tests as f64),
        vec![0.01; tests],
        sample(&mut rng, tests, 0.9),
        sorted.iter().rev().copied().collect(),
        sorted,
        base,
    ]
}

#[test]
fn medium_inputs() {
    for tests in [300, 9_000] {
        for (round, p) in awkward_inputs(tests).iter().enumerate() {
            let is_slow = |words: &str| {
                words.contains("rho") && (tests > 300 || round < 9 || words.contains("tamhane"))
            };
            for words in
                variants(tests, 1 + 2 * (round % 2), 0.1).iter().filter(|words| !is_slow(words))
            {
                check(words, &build(words), p, 0.052);
            }
        }
    }
}

#[test]
fn large_inputs_match_a_plain_sort() {
    let tests = 200_000;
    for p in awkward_inputs(tests) {
        let mut order: Vec<usize> = (0..tests).collect();
        order.sort_by(|&a, &b| p[a].total_cmp(&p[b]));
        let (mut holm, mut bh, mut most, mut least) =
            (vec![0.0; tests], vec![0.0; tests], 0.0_f64, 1.0_f64);
        for (rank, &index) in order.iter().enumerate() {
            most = most.max(p[index] * (tests - rank) as f64).min(1.0);
            holm[index] = most;
        }
        for (rank, &index) in order.iter().enumerate().rev() {
            least = least.min(p[index] * tests as f64 / (rank + 1) as f64);
            bh[index] = least;
        }
        for (words, expected) in [("holm", holm), ("bh", bh)] {
            assert_all_close(
                check(words, &build(words), &p, 0.052).adjusted().unwrap(),
                &expected,
                1e-15,
                words,
            );
        }
        for words in ["hommel", "holm-sidak k=10", "gbs", "adaptive-holm estimator=quantile"] {
            check(words, &build(words), &p, 0.052);
        }
    }
}

#[test]
fn hommel_equals_its_quadratic_definition() {
    for p in awkward_inputs(9_000).iter().step_by(3).chain(&awkward_inputs(70)) {
        let mut sorted = p.clone();
        sorted.sort_by(f64::total_cmp);
        let simes = |size: usize| {
            sorted[p.len() - size..]
                .iter()
                .zip(1..)
                .map(|(p, j)| p * size as f64 / f64::from(j))
                .fold(1.0, f64::min)
        };
        let global: Vec<f64> = (1..=p.len()).map(simes).collect();
        let adjusted = |&p: &f64| {
            global
                .iter()
                .zip(1..)
                .map(|(simes, size)| simes.min(p * f64::from(size)))
                .fold(0.0, f64::max)
        };
        let expected: Vec<f64> = p.iter().map(adjusted).collect();
        assert_all_close(
            build("hommel").test(p, 0.05).unwrap().adjusted().unwrap(),
            &expected,
            1e-14,
            "hommel",
        );
    }
}

#[test]
fn own_constants_in_every_direction() {
    let mut rng = rng(3);
    for tests in [1, 5, 40, 2_000] {
        for _ in 0..20 {
            let p = sample(&mut rng, tests, 0.5);
            let mut constants: Vec<f64> =
                p.iter().map(|p| (p * rng.random_range(0.7..1.4)).min(1.0)).collect();
            constants.sort_by(f64::total_cmp);
            for direction in [
                Direction::Down,
                Direction::Up,
                Direction::UpDown(rng.random_range(1..=tests as u64)),
            ] {
                let expected =
                    naive_count(&p, &constants, direction.first_rank(tests as u64) as usize);
                let outcome =
                    Stepwise::new(direction, constants.clone()).unwrap().test(&p, 0.05).unwrap();
                assert_eq!(outcome.rejections(), expected, "{direction:?}");
            }
        }
    }
}

#[test]
fn results_do_not_depend_on_the_thread_count() {
    let p = sample(&mut rng(4), 300_000, 0.2);
    for words in ["bh", "hommel", "holm-sidak k=3"] {
        let run = || {
            (
                build(words).test(&p, 0.05).unwrap().into_vectors(),
                build("holm-sidak k=3").critical_values(300_000, 0.05),
            )
        };
        let [one, five] = [1, 5].map(|threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(run)
        });
        assert!(one == five, "{words}");
    }
}
