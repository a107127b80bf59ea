//! Moderated statistics, rotations, and the preparing of counts.

use manytests_procedures::bound::Bound;
use manytests_procedures::permutation::{
    Design, Experiment, Korn, PermutationFdp, Prepared, Prior,
};
use manytests_procedures::{Dependence, Sides, Standing};
use serde_json::Value;

use crate::most_errors;
use crate::support::{normal, rng};

fn flat(value: &Value) -> Vec<f64> {
    value.as_array().map_or_else(
        || vec![value.as_f64().unwrap_or(f64::NAN)],
        |all| all.iter().flat_map(flat).collect(),
    )
}

fn json(text: &str, name: &str) -> Value {
    serde_json::from_str::<Value>(text).unwrap()[name].take()
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    found
        .iter()
        .zip(expected)
        .for_each(|(a, b)| assert!((a / b - 1.0).abs() < tolerance, "{a} {b}"));
}

fn statistics(experiment: Experiment<'_>) -> Vec<f64> {
    Korn::new(1)
        .unwrap()
        .test(&experiment.with_permutations(1), 0.05)
        .unwrap()
        .statistics()
        .to_vec()
}

#[test]
fn the_prior_and_the_size_factors_match_the_reference() {
    let [case, sized] =
        ["moderated", "size_factors"].map(|it| json(include_str!("../data/models.json"), it));
    let values = flat(&case["data"]);
    let experiment =
        Experiment::new(&values, Design::groups(&[0, 0, 0, 1, 1, 1, 1]).unwrap()).unwrap();
    let (prior, expected) =
        (Prior::learn(&experiment).unwrap().unwrap(), &case["prior_without_trend"]);
    assert_near(
        &[prior.df(), prior.variance_at(0.0)],
        &[flat(&expected["df"]), flat(&expected["variance"])].concat(),
        1e-10,
    );
    assert_near(
        &statistics(experiment.with_prior(Prior::new(4.0, 0.3).unwrap())),
        &flat(&case["t_with_given_prior"]),
        1e-11,
    );
    let prepared = Prepared::from_counts(&flat(&sized["counts"]), 4, 10.0).unwrap();
    assert_near(prepared.size_factors(), &flat(&sized["factors"]), 1e-12);
}

#[test]
fn moderated_statistics_match_limma() {
    let models = json(include_str!("../data/designs.json"), "models");
    let labels = |name: &str| {
        models[name].as_array().unwrap().iter().map(Value::to_string).collect::<Vec<_>>()
    };
    let aged = |design: Design| design.with_covariate("age", &flat(&models["age"])).unwrap();
    let dosed = Design::numeric_trait(&flat(&models["dose"]))
        .unwrap()
        .with_blocks(&labels("block"))
        .unwrap();
    let values = flat(&models["data"]);
    for (name, design) in [
        ("one_sample", Design::one_sample(18)),
        ("two", Design::groups(&labels("two")).unwrap()),
        ("dose", aged(dosed)),
        ("site", aged(Design::groups(&labels("site")).unwrap())),
    ] {
        let experiment =
            Experiment::new(&values, design).unwrap().with_prior(Prior::new(3.5, 0.7).unwrap());
        assert_near(
            &statistics(experiment),
            &flat(&json(include_str!("../data/moderated.json"), name)),
            1e-10,
        );
    }
}

fn small_designs() -> [Design; 5] {
    let (two, age) =
        (Design::groups(&[0, 0, 0, 1, 1, 1, 1]).unwrap(), [1.0, 2.0, 4.0, 3.0, 9.0, 7.0, 30.0]);
    [
        two.clone(),
        two.with_covariate("age", &age).unwrap(),
        Design::groups(&[0, 0, 1, 1, 2, 2, 2]).unwrap().with_covariate("age", &age).unwrap(),
        Design::numeric_trait(&age).unwrap().with_blocks(&[0, 1, 0, 1, 0, 1, 1]).unwrap(),
        Design::one_sample(7),
    ]
}

/// For one feature, the share of rotations beyond it is the tail of t or F.
#[test]
fn rotations_reproduce_the_textbook_law() {
    let values = [0.3, -0.4, 0.1, 1.9, 0.8, 1.1, 2.4];
    for design in small_designs() {
        for sides in [Sides::Two, Sides::One].into_iter().take(if design.uses_f() { 1 } else { 2 })
        {
            let experiment = Experiment::new(&values, design.clone())
                .unwrap()
                .with_rotations()
                .with_sides(sides);
            let nominal =
                Bound::from_experiment(&experiment, 0, 0.5).unwrap().p_values().next().unwrap();
            let found =
                Korn::new(1).unwrap().test(&experiment.with_permutations(100_000), 0.05).unwrap();
            let error = (nominal * (1.0 - nominal) / 1e5).sqrt();
            assert!((found.p_values()[0] - nominal).abs() < 4.0 * error, "{design:?}: {nominal}");
        }
    }
}

/// The features share a strong factor, have unequal variances, and depend on the covariate.
#[test]
fn the_error_rate_of_rotations_is_alpha() {
    const STUDIES: usize = 1500;
    let mut rng = rng(5);
    for (place, design) in small_designs().into_iter().enumerate() {
        let slope = if matches!(place, 1 | 2) { 3.0 } else { 0.0 };
        let mut errors = [0, 0];
        for seed in 0..STUDIES as u64 {
            let shared: Vec<f64> = (0..7).map(|_| normal(&mut rng)).collect();
            let cell = |at: usize| {
                let own = (shared[at % 7] + 0.5 * normal(&mut rng)) * (1.0 + (at / 7 % 5) as f64);
                own + slope * [1.0, 2.0, 4.0, 3.0, 9.0, 7.0, 30.0][at % 7]
            };
            let values: Vec<f64> = (0..30 * 7).map(cell).collect();
            let experiment = Experiment::new(&values, design.clone()).unwrap().with_rotations();
            let prior = Prior::learn(&experiment).unwrap().unwrap();
            let experiment = experiment.with_prior(prior).with_permutations(50).with_seed(seed);
            errors[0] += usize::from(
                Korn::new(1).unwrap().test(&experiment, 0.1).unwrap().outcome().rejections() > 0,
            );
            errors[1] += usize::from(crate::errs(
                &Bound::from_experiment(&experiment, 0, 0.1).unwrap(),
                0..30,
            ));
        }
        let most = most_errors(STUDIES, 0.1);
        assert!(
            errors.iter().all(|count| (STUDIES / 5 - most..=most).contains(count)),
            "{design:?}: {errors:?}"
        );
    }
}

#[test]
fn a_learnt_prior_finds_the_trend_and_ignores_the_labels() {
    let (mut rng, mut values) = (rng(9), Vec::new());
    for feature in 0..20_000 {
        let mean = f64::from(feature) / 2000.0;
        let chi_squared: f64 = (0..8).map(|_| normal(&mut rng).powi(2)).sum();
        let deviation = (0.01 * (-0.3 * mean).exp() * 8.0 / chi_squared).sqrt();
        values.extend((0..6).map(|at| {
            if at == 5 && feature % 3 == 0 { f64::NAN } else { mean + deviation * normal(&mut rng) }
        }));
    }
    values.extend([2.0; 60]);
    let learn = |design| Prior::learn(&Experiment::new(&values, design).unwrap()).unwrap().unwrap();
    let prior = learn(Design::groups(&[0, 0, 0, 1, 1, 1]).unwrap());
    assert_near(
        &[prior.df(), prior.variance_at(1.0), prior.variance_at(8.0)],
        &[8.0, 0.01 * (-0.3_f64).exp(), 0.01 * (-2.4_f64).exp()],
        0.1,
    );
    assert_eq!(prior, learn(Design::groups(&[0, 1, 0, 1, 1, 0]).unwrap()));
    assert!(!learn(Design::one_sample(6)).has_trend());
}

#[test]
fn a_prior_at_its_limits() {
    let design = Design::groups(&[0, 0, 1, 1]).unwrap();
    let alike = [0.0, 1.0, 2.0, 3.0].repeat(12);
    assert_eq!(Prior::learn(&Experiment::new(&alike[..36], design.clone()).unwrap()), Ok(None));
    let experiment = Experiment::new(&alike, design).unwrap().with_rotations();
    let learnt = Prior::learn(&experiment).unwrap().unwrap();
    assert_eq!(learnt.df(), 1e6);
    for (prior, standing) in [
        (learnt, Standing::Approximate),
        (Prior::new(f64::INFINITY, 1.0).unwrap(), Standing::Proved),
    ] {
        let expected = 2.0 / prior.variance_at(1.5).sqrt();
        let found = PermutationFdp::new(0.1)
            .unwrap()
            .test(&experiment.clone().with_prior(prior), 0.05)
            .unwrap();
        assert_near(&found.statistics()[..1], &[expected], 1e-5);
        let guarantee = found.outcome().guarantee();
        assert_eq!((guarantee.standing(), guarantee.dependence()), (standing, Dependence::Normal));
    }
    assert!(
        [(-1.0, 1.0), (f64::NAN, 1.0), (1.0, 0.0)].iter().all(|it| Prior::new(it.0, it.1).is_err())
    );
}

#[test]
fn sparse_counts_are_scaled_by_their_totals_and_intensities_by_their_medians() {
    let sparse = Prepared::from_counts(&[100.0, 0.0, 0.0, 399.0, 0.0, 1.0], 2, 10.0).unwrap();
    assert!(sparse.uses_totals() && sparse.filtered() == 1);
    assert_near(sparse.size_factors(), &[0.5, 2.0], 1e-12);
    let loaded =
        Prepared::from_intensities(&[8.0, 32.0, 2.0, 8.0, 4.0, 256.0, 0.0, 16.0, 1.0, 4.0], 2)
            .unwrap();
    assert_near(&loaded.values()[..6], &[4.0, 4.0, 2.0, 2.0, 3.0, 7.0], 1e-12);
    assert!(loaded.values()[6].is_nan());
    assert!(
        Prepared::from_counts(&[1.0, -1.0], 2, 10.0).is_err()
            && Prepared::from_counts(&[1.0, 0.0], 2, 10.0).is_err()
    );
}

#[test]
fn the_trend_does_not_swallow_the_effects_at_any_scale() {
    for (spread_of_means, scale) in [(0.0, 1.0), (2.0, 1.0), (2.0, 1e160), (2.0, 1e-170)] {
        let mut rng = rng(2);
        let cell = |at: usize| {
            let effect = if at / 6 >= 295 && at % 6 >= 3 { 4.0 } else { 0.0 };
            scale * (spread_of_means * (at / 6) as f64 / 300.0 + effect + 0.3 * normal(&mut rng))
        };
        let values: Vec<f64> = (0..1800).map(cell).collect();
        let experiment =
            Experiment::new(&values, Design::groups(&[0, 0, 0, 1, 1, 1]).unwrap()).unwrap();
        let prior = Prior::learn(&experiment).unwrap().unwrap();
        let found = Korn::new(1)
            .unwrap()
            .test(&experiment.with_prior(prior).with_rotations().with_permutations(2000), 0.05)
            .unwrap();
        assert_eq!(found.outcome().rejected()[295..], [true; 5], "{spread_of_means}, {scale}");
    }
}
