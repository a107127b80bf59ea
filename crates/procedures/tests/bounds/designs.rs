use manytests_procedures::bound::Bound;
use manytests_procedures::permutation::{
    Design, Experiment, Korn, PermutationFdp, PermutationOutcome,
};
use manytests_procedures::{Result, Sides, Standing};
use serde_json::Value;

use crate::support::*;
use crate::{errs, most_errors};

fn from_r(name: &str) -> Value {
    serde_json::from_str::<Value>(include_str!("../data/designs.json")).unwrap()[name].take()
}

fn labels(value: &Value) -> Vec<u8> {
    numbers(value).into_iter().map(|label| label as u8).collect()
}

fn max_t(values: &[f64], design: Design, permutations: u64) -> PermutationOutcome {
    let experiment = Experiment::new(values, design).unwrap().with_permutations(permutations);
    Korn::new(1).unwrap().test_experiment(&experiment, 0.05).unwrap()
}

#[test]
fn full_enumeration_matches_multtest() {
    for (name, count, ties) in [("pairt", 128, 2), ("f", 560, 2), ("blockf", 1296, 6)] {
        let case = from_r(name);
        let (mut design, blocks) =
            (Design::groups(&labels(&case["groups"])).unwrap(), labels(&case["blocks"]));
        if !blocks.is_empty() {
            design = design.with_blocks(&blocks).unwrap();
        }
        let result = max_t(&numbers(&case["data"]), design, 10_000);
        assert!(result.is_exhaustive());
        assert_eq!((result.permutations(), result.observed().ties()), (count, ties));
        assert_all_close(result.statistics(), &numbers(&case["statistic"]), 1e-11, name);
        assert_all_close(result.p_values(), &numbers(&case["p_value"]), 1e-14, name);
        assert_all_close(
            result.outcome().adjusted().unwrap(),
            &numbers(&case["p_adjusted"]),
            1e-14,
            name,
        );
    }
}

#[test]
fn sign_flips_of_differences_equal_the_paired_test() {
    let case = from_r("pairt");
    let differences: Vec<f64> =
        numbers(&case["data"]).chunks(2).map(|pair| pair[1] - pair[0]).collect();
    let result = max_t(&differences, Design::one_sample(7), 128);
    assert_all_close(
        result.outcome().adjusted().unwrap(),
        &numbers(&case["p_adjusted"]),
        1e-14,
        "flips",
    );
}

#[test]
fn statistics_match_r_with_missing_cells() -> Result<()> {
    let case = from_r("models");
    let values: Vec<f64> =
        case["data"].as_array().unwrap().iter().map(|it| it.as_f64().unwrap_or(f64::NAN)).collect();
    let fits = case.as_object().unwrap().iter().filter(|(formula, _)| formula.contains('+'));
    assert_eq!(fits.clone().count(), 6);
    for (formula, expected) in fits {
        let mut design = match formula.rsplit(' ').next() {
            Some("dose") => Design::numeric_trait(&numbers(&case["dose"]))?,
            Some("two") => Design::groups(&labels(&case["two"]))?,
            _ => Design::groups(&labels(&case["three"]))?,
        };
        if formula.contains("block") {
            design = design.with_blocks(&labels(&case["block"]))?;
        }
        if formula.contains("age") {
            design = design
                .with_covariate("age", &numbers(&case["age"]))?
                .with_factor("site", &labels(&case["site"]))?;
        }
        let (uses_f, result) = (design.uses_f(), max_t(&values, design, 10));
        assert_all_close(
            result.statistics(),
            &numbers(&expected[if uses_f { "f" } else { "t" }]),
            1e-10,
            formula,
        );
        if !uses_f {
            assert_all_close(
                result.observed().effects(),
                &numbers(&expected["effect"]),
                1e-10,
                formula,
            );
        }
        assert_eq!(
            result.outcome().guarantee().standing() == Standing::Asymptotic,
            formula.contains("age")
        );
    }
    assert_all_close(
        max_t(&values, Design::one_sample(18), 10).statistics(),
        &numbers(&case["one_sample"]),
        1e-12,
        "mean",
    );
    Ok(())
}

/// Freedman and Lane's recipe as they state it: refit after permuting the residuals.
#[test]
fn covariates_follow_freedman_and_lane() -> Result<()> {
    let (age, dose) = ([31.0, 45.0, 52.0, 38.0, 60.0, 47.0], [1.0, 4.0, 2.0, 8.0, 5.0, 3.0]);
    let y = [0.3, 2.2, 0.9, 3.1, 3.4, 2.0];
    let design = Design::numeric_trait(&dose)?.with_covariate("age", &age)?;
    let slope = max_t(&y, Design::numeric_trait(&age)?, 1).observed().effects()[0];
    let t = |order: &[usize]| {
        let made: Vec<f64> =
            (0..6).map(|at| slope * age[at] + y[order[at]] - slope * age[order[at]]).collect();
        max_t(&made, design.clone(), 1).statistics()[0].abs()
    };
    let orders = (0..6_usize.pow(6))
        .map(|code| (0..6).map(|at| code / 6_usize.pow(at) % 6).collect::<Vec<_>>());
    let observed = t(&[0, 1, 2, 3, 4, 5]) * (1.0 - 1e-12);
    let reaching =
        orders.filter(|order| (0..6).all(|at| order.contains(&at)) && t(order) >= observed).count();
    assert_eq!(max_t(&y, design.clone(), 720).p_values(), [reaching as f64 / 720.0]);
    Ok(())
}

#[test]
fn every_proved_design_holds_for_the_worst_set_under_strong_correlation() -> Result<()> {
    let (two, three): (Vec<_>, Vec<_>) = (0..12).map(|sample| (sample % 2, sample % 3)).unzip();
    let (dose, blocks): (Vec<_>, Vec<_>) =
        (0..12).map(|sample| (f64::from(sample % 5), sample / 6)).unzip();
    let designs = [
        (Design::groups(&two)?, false),
        (Design::groups(&three)?, false),
        (Design::numeric_trait(&dose)?, false),
        (Design::one_sample(12), false),
        (Design::groups(&two)?.with_blocks(&blocks)?, true),
        (Design::groups(&three)?.with_blocks(&blocks)?, true),
    ];
    let mut rng = rng(5);
    for (index, (design, has_blocks)) in designs.into_iter().enumerate() {
        let mut errors = 0;
        for seed in 0..500 {
            let shared: Vec<f64> = (0..12).map(|_| 3.0 * normal(&mut rng)).collect();
            let cell = |at: usize| {
                let batch = if has_blocks && at % 12 >= 6 { 9.0 } else { 0.0 };
                let signal =
                    if at < 24 { 9.0 * (two[at % 12] as f64 + dose[at % 12]) } else { 0.0 };
                // Heavy tails, with both signs of correlation.
                signal
                    + batch
                    + shared[at % 12] * [1.0, -1.0][at / 12 % 2]
                    + normal(&mut rng).powi(3)
            };
            let values: Vec<f64> = (0..12 * 30).map(cell).collect();
            let experiment =
                Experiment::new(&values, design.clone())?.with_permutations(40).with_seed(seed);
            errors += usize::from(errs(&Bound::from_experiment(&experiment, 1, 0.2)?, 2..30));
        }
        assert!((50..=most_errors(500, 0.2)).contains(&errors), "design {index}: {errors}");
    }
    Ok(())
}

#[test]
fn results_do_not_depend_on_the_threads() -> Result<()> {
    let mut rng = rng(6);
    let values: Vec<f64> = (0..10 * 500)
        .map(|at| normal(&mut rng) + f64::from(at < 900 && at % 2 == 0) * 3.0)
        .collect();
    let design = Design::groups(&[0, 1, 0, 1, 0, 1, 0, 1, 0, 2])?;
    let experiment = Experiment::new(&values, design)?.with_permutations(700);
    let run = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| PermutationFdp::new(0.2)?.test(&experiment, 0.05))
    };
    assert_eq!(run(1)?.outcome().adjusted(), run(3)?.outcome().adjusted());
    Ok(())
}

#[test]
fn a_confounded_design_is_named() -> Result<()> {
    let groups = Design::groups(&[0, 0, 0, 1, 1, 1])?;
    let refusal = |design| Experiment::new(&[], design).unwrap_err().to_string();
    let (age, sex) = ([1.0, 5.0, 2.0, 7.0, 3.0, 9.0], [0, 0, 0, 1, 1, 1]);
    for (design, words) in [
        (
            groups.clone().with_blocks(&[0, 0, 1, 2, 2, 2])?,
            "the group is confounded with the blocks",
        ),
        (
            groups.clone().with_factor("sex", &sex)?.with_covariate("age", &age)?,
            "the group is confounded with the covariate \"sex\",",
        ),
        (
            groups.clone().with_covariate("age", &age)?.with_covariate("again", &age)?,
            "\"again\" is confounded with the covariate \"age\"",
        ),
        (groups.clone().with_covariate("flat", &[2.0; 6])?, "\"flat\" is constant"),
        (groups.clone().with_factor("site", &[1; 6])?, "\"site\" is constant"),
        (Design::numeric_trait(&[3.0; 6])?, "the trait is constant"),
        (Design::groups(&[0, 1, 2])?, "too few"),
        (Design::one_sample(0), "too few"),
    ] {
        let found = refusal(design);
        assert!(found.contains(words), "{found}");
    }
    let f = Experiment::new(&age, Design::groups(&[0, 0, 1, 1, 2, 2])?)?.with_sides(Sides::One);
    assert!(Korn::new(1)?.test_experiment(&f, 0.05).is_err());
    assert!(
        Design::numeric_trait(&[1.0, f64::NAN]).is_err() && groups.with_blocks(&[1, 2]).is_err()
    );
    Ok(())
}
