use manytests_procedures::weights::{self, Covariate};
use manytests_procedures::{Dependence, Procedure, Sides, Standing, Statistic};
use rand::RngExt;

use crate::naive::loss;
use crate::support::*;

/// P-values, their covariate, and the number of true nulls, which come first. The false ones have
/// a covariate near 1 if it is `informative`.
fn study(rng: &mut Rng, tests: usize, informative: bool) -> (Vec<f64>, Vec<f64>, usize) {
    let true_nulls = tests * 9 / 10;
    let draw = |test| {
        let x: f64 = rng.random();
        if test < true_nulls {
            return (rng.random(), x);
        }
        let p = Statistic::normal(Sides::One).tail(normal(rng) + 2.5).unwrap();
        (p, if informative { x.powf(0.15) } else { x })
    };
    let (p, covariate) = (0..tests).map(draw).unzip();
    (p, covariate, true_nulls)
}

#[test]
fn it_nearly_matches_weights_that_know_the_model_and_holds_the_rate() {
    let (rng, rounds) = (&mut rng(1), 40);
    for (words, informative, least_share) in
        [("bh", true, 0.97), ("bh", false, 0.99), ("bonferroni k=5", true, 0.97)]
    {
        let (procedure, mut found, mut ideal, mut errors) = (build(words), 0, 0, 0.0);
        for _ in 0..rounds {
            let (p, covariate, true_nulls) = study(rng, 8000, informative);
            let learnt = Covariate::numeric(&covariate).test(&procedure, &p, 0.1).unwrap();
            found += learnt.outcome().rejections();
            errors += loss(learnt.outcome(), true_nulls) / f64::from(rounds);
            // The odds that a null is false, given its covariate.
            let power = if informative { 1.0 / 0.15 - 1.0 } else { 0.0 };
            let odds: Vec<f64> = covariate.iter().map(|x| x.powf(power)).collect();
            ideal += weights::test(&procedure, &p, &odds, 0.1).unwrap().rejections();
        }
        assert!(found as f64 > least_share * ideal as f64, "{words}: {found} against {ideal}");
        assert!(errors < 0.1, "{words}: {errors}");
    }
}

#[test]
fn labels_gain_too_however_they_are_numbered() {
    let (p, covariate, _) = study(&mut rng(2), 8000, true);
    let run = |number: fn(u32) -> u32| {
        let labels: Vec<u32> = covariate.iter().map(|x| number((x * 6.0) as u32)).collect();
        Covariate::labels(&labels).test(&build("bh"), &p, 0.1).unwrap()
    };
    let learnt = run(|label| label);
    assert!(learnt.weights() == run(|label| u32::MAX - label * 77).weights());
    let usual = build("bh").decide(&p, 0.1).unwrap().rejections();
    assert!(learnt.outcome().rejections() as f64 > 1.3 * usual as f64);
}

/// This is what the proof rests on.
#[test]
fn no_weight_depends_on_the_p_values_of_its_own_fold() {
    let (mut p, covariate, _) = study(&mut rng(3), 6000, true);
    let run = |p: &[f64]| Covariate::numeric(&covariate).test(&build("bh"), p, 0.1).unwrap();
    let before = run(&p);
    p[5999] = if p[5999] < 0.01 { 0.9 } else { 1e-9 };
    let same = |p: &[f64]| -> Vec<usize> {
        let after = run(p);
        (0..6000).filter(|&test| after.weights()[test] == before.weights()[test]).collect()
    };
    let fold = same(&p);
    assert!(fold.contains(&5999) && (500..700).contains(&fold.len()), "{}", fold.len());
    fold.iter().for_each(|&test| p[test] = 1e-7);
    assert_eq!(same(&p), fold);
    let total: f64 = fold.iter().map(|&test| before.weights()[test]).sum();
    assert_close(total, fold.len() as f64, 1e-12, "the fold's mean weight");
}

#[test]
fn it_is_seeded_and_runs_the_weighted_form() {
    let (p, covariate, _) = study(&mut rng(4), 4000, true);
    let run = |words, seed| {
        Covariate::numeric(&covariate).with_seed(seed).test(&build(words), &p, 0.1).unwrap()
    };
    assert!(run("bh", 1).weights() != run("bh", 2).weights());
    for (words, standing) in [("bh", Standing::Asymptotic), ("bonferroni", Standing::Proved)] {
        let (outcome, learnt) = run(words, 1).into_parts();
        let again = weights::test(&build(words), &p, &learnt, 0.1).unwrap();
        assert!(again.adjusted() == outcome.adjusted());
        let guarantee = outcome.guarantee();
        assert_eq!(
            (guarantee.dependence(), guarantee.standing()),
            (Dependence::Independent, standing)
        );
    }
    let gapped =
        |values: &[f64]| -> Vec<f64> { values.iter().flat_map(|&x| [x, f64::NAN]).collect() };
    let moved = Covariate::numeric(&gapped(&covariate)).test(&build("bh"), &gapped(&p), 0.1);
    assert_all_close(moved.unwrap().weights(), &gapped(run("bh", 1).weights()), 0.0, "gaps");
}

#[test]
fn too_few_tests_give_the_ordinary_procedure() {
    let (p, covariate, _) = study(&mut rng(5), 2000, true);
    let distinct: Vec<u32> = (0..2000).collect();
    for (covariate, p) in [
        (Covariate::numeric(&covariate[1001..]), &p[1001..]),
        (Covariate::numeric(&[7.0; 2000]), &p[..]),
        (Covariate::labels(&distinct), &p[..]),
        (Covariate::labels(&[3; 2000]), &p[..]),
        (Covariate::numeric(&[]), &[][..]),
    ] {
        let learnt = covariate.test(&build("bh"), p, 0.1).unwrap();
        let ordinary = build("bh").test(p, 0.1).unwrap();
        assert!(learnt.has_too_few_tests() && learnt.weights().iter().all(|&weight| weight == 1.0));
        assert!(learnt.outcome().adjusted() == ordinary.adjusted());
        assert_eq!(learnt.outcome().guarantee(), ordinary.guarantee());
    }
}

#[test]
fn extreme_inputs_give_valid_weights() {
    let covariate: Vec<f64> =
        (0..3000).map(|x| [f64::INFINITY, f64::from(x)][x as usize % 2]).collect();
    for (low, high) in [(0.0, 1.0), (0.0, 0.0), (1.0, 1.0), (1e-300, 0.5), (0.4, 1.0)] {
        let p: Vec<f64> = (0..3000).map(|test| [low, high][test % 2]).collect();
        for (words, alpha) in [("bh", 1e-200), ("bh", 0.999), ("bonferroni k=3000", 0.9)] {
            let learnt = Covariate::numeric(&covariate).test(&build(words), &p, alpha).unwrap();
            assert_close(learnt.weights().iter().sum(), 3000.0, 1e-10, words);
        }
    }
    let fault = |words| {
        let covariate = Covariate::numeric(&[1.0, f64::NAN]);
        covariate.test(&build(words), &[0.1, 0.2], 0.1).unwrap_err().to_string()
    };
    assert!(fault("bh").starts_with("the covariate at index 1 is missing"));
    assert_eq!(fault("holm"), "holm cannot use a covariate: use bonferroni (or bh)");
}

/// Which labels had a bin once went by their first rows. That gave 0.5 and 0.83 here.
#[test]
fn a_file_sorted_by_p_keeps_the_guarantee() {
    let (rng, rounds) = (&mut rng(6), 40);
    for words in ["bonferroni", "bh"] {
        let mut errors = 0;
        for _ in 0..rounds {
            let mut tests: Vec<(f64, u32)> =
                (0..270 * 60).map(|test| (rng.random(), test % 270)).collect();
            tests.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (p, labels): (Vec<f64>, Vec<u32>) = tests.into_iter().unzip();
            let learnt = Covariate::labels(&labels).test(&build(words), &p, 0.05).unwrap();
            assert!(!learnt.has_too_few_tests());
            errors += usize::from(learnt.outcome().rejections() > 0);
        }
        // At a rate of 0.05, more has a chance of 0.003.
        assert!(errors <= 6, "{words}: {errors} of {rounds}");
    }
}
