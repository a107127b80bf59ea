//! Hostile numbers at every entry point give a result in range or an error, never a panic.

use manytests_procedures::adaptive::Estimator;
use manytests_procedures::audit::{self, Mixture};
use manytests_procedures::catalogue::{self, Parameter, Parameters};
use manytests_procedures::correlated::CorrelationMatrix;
use manytests_procedures::pairwise::Comparisons;
use manytests_procedures::permutation::{Korn, TwoGroups};
use manytests_procedures::romano_shaikh::{Base, d1, d2, d3};
use manytests_procedures::{
    Dependence, Direction, ErrorRate, Outcome, PValues, Procedure, Result, Sides, Stepwise, fdr,
    global,
};
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::support::*;

const UNIT: [f64; 13] =
    [0.0, -0.0, 5e-324, 1e-310, 1e-200, 1e-17, 1e-5, 0.05, 0.3, 0.5, 0.97, 1.0 - 1e-16, 1.0];
const WILD: [f64; 9] =
    [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, -1.0, -0.2, 2.0, 3.0, 1e15, f64::MAX];
const SIZES: [u64; 8] = [0, 1, 1, 2, 3, 6, 1_000_000_000_000, u64::MAX];

fn number(rng: &mut Rng) -> f64 {
    *if rng.random_bool(0.9) { UNIT.choose(rng) } else { WILD.choose(rng) }.unwrap()
}

fn size(rng: &mut Rng) -> u64 {
    *SIZES.choose(rng).unwrap()
}

fn vector(rng: &mut Rng, length: usize) -> Vec<f64> {
    (0..length)
        .map(|_| if rng.random_bool(0.7) { *UNIT.choose(rng).unwrap() } else { number(rng) })
        .collect()
}

fn in_range(values: &[f64]) -> bool {
    values.iter().all(|value| (0.0..=1.0).contains(value))
}

fn check(result: Result<Outcome>, p: &[f64], context: &dyn std::fmt::Debug) -> Option<Outcome> {
    let outcome = result
        .inspect_err(|error| {
            assert!(!error.to_string().contains("converge"), "{context:?}: {error}")
        })
        .ok()?;
    assert_eq!(outcome.rejected().len(), p.len());
    for (adjusted, p) in outcome.adjusted().unwrap_or(&[]).iter().zip(p) {
        assert!(
            if p.is_nan() { adjusted.is_nan() } else { in_range(&[*adjusted]) },
            "{context:?}: {adjusted}"
        );
    }
    Some(outcome)
}

#[test]
fn every_method() {
    let (rng, mut ran) = (&mut rng(11), 0);
    for entry in catalogue::entries() {
        for _ in 0..120 {
            let mut given = Parameters::new();
            for &parameter in entry.parameters {
                let is_needed = matches!(
                    parameter,
                    Parameter::Gamma | Parameter::Rho | Parameter::TrueNulls | Parameter::Groups
                );
                let word = |rng: &mut Rng, words: &[&str]| words.choose(rng).unwrap().to_string();
                let text = match parameter {
                    Parameter::Correlation => continue,
                    _ if !is_needed && rng.random_bool(0.65) => continue,
                    Parameter::K
                    | Parameter::Rank
                    | Parameter::Start
                    | Parameter::TrueNulls
                    | Parameter::Groups
                    | Parameter::Df => size(rng).to_string(),
                    Parameter::Base => word(rng, &["holm", "linear"]),
                    Parameter::Sides => word(rng, &["one", "two"]),
                    Parameter::Estimator => word(rng, &["quantile", "step-up", "step-down"]),
                    Parameter::Kappa if rng.random() => "exact".into(),
                    _ => number(rng).to_string(),
                };
                given = given.with(parameter, text);
            }
            let Ok(procedure) = entry.build(&given) else { continue };
            let length = *[1, 2, 3, 6].choose(rng).unwrap();
            let (p, alpha) = (vector(rng, length), number(rng));
            let context = (&procedure, &p, alpha);
            if let Some(outcome) = check(procedure.test(&p, alpha), &p, &context) {
                assert_eq!(
                    procedure.decide(&p, alpha).unwrap().rejected(),
                    outcome.rejected(),
                    "{context:?}"
                );
                ran += 1;
            }
            if let Ok(partial) = PValues::from_neg_log10(&p).and_then(|p| p.with_total(size(rng))) {
                check(procedure.test(&partial, alpha), &p, &context);
            }
            let tests = size(rng);
            assert!(
                in_range(&procedure.critical_values(tests, alpha).unwrap_or_default()),
                "{context:?}"
            );
            let rate = *[ErrorRate::KFwer(size(rng)), ErrorRate::Fdp(number(rng)), ErrorRate::Fdr]
                .choose(rng)
                .unwrap();
            if let Ok(audit) = audit::error_rate(
                &procedure,
                tests,
                alpha,
                rate,
                *Dependence::ALL[..3].choose(rng).unwrap(),
            ) {
                assert!(
                    in_range(audit.by_true_nulls()) && !audit.to_string().is_empty(),
                    "{context:?}"
                );
            }
            if let Ok(power) = Mixture::new(number(rng), Sides::One)
                .and_then(|mixture| mixture.power(&procedure, tests, alpha, number(rng)))
            {
                assert!(in_range(&[power.average()]), "{context:?}");
            }
        }
    }
    assert!(ran > 1000, "{ran}");
}

#[test]
fn the_other_entry_points() {
    let rng = &mut rng(12);
    for _ in 0..3000 {
        let length = rng.random_range(0..5);
        let (p, alpha, k) = (vector(rng, length), number(rng), size(rng));
        for result in [global::simes(&p, alpha, k), global::cai_sarkar(&p, alpha, number(rng))]
            .into_iter()
            .flatten()
        {
            assert!(in_range(result.p_value().as_slice()));
        }
        assert!(fdr::k_fdr_estimate(&p, k, number(rng), number(rng)).unwrap_or(0.0) >= 0.0);
        assert!(
            Estimator::quantile(number(rng))
                .and_then(|estimator| estimator.estimate(&p, alpha))
                .unwrap_or(0.0)
                >= 0.0
        );
        let (base, tests) = (
            Base::Custom(vector(rng, length).into()),
            if rng.random() { length as u64 } else { size(rng) },
        );
        for scale in
            [d1(tests, k, &base), d2(tests, alpha, &base), d3(tests, alpha)].into_iter().flatten()
        {
            assert!(scale.value() > 0.0 && scale.value().is_finite());
        }
        if let Ok(own) = Stepwise::new(Direction::UpDown(k), vector(rng, length)) {
            check(own.test(&p, alpha), &p, &own);
            assert!(in_range(
                &audit::false_rejections(&own, tests, alpha, size(rng)).unwrap_or_default()
            ));
        }
        let rho = number(rng);
        if let Ok(matrix) = CorrelationMatrix::new(2, &[1.0, rho, rho, 1.0]) {
            let hunter = catalogue::find("hunter")
                .unwrap()
                .build(&Parameters::new().with_correlation(matrix));
            check(hunter.unwrap().test(&p, alpha), &p, &rho);
        }
        let groups = [vector(rng, length), vector(rng, 2), vector(rng, 3)];
        if let Ok(comparisons) = Comparisons::all_pairs(&groups) {
            check(comparisons.test("seneta-chen", &Parameters::new(), alpha), &[0.0; 3], &groups);
        }
        let (Ok(korn), values) = (Korn::new(k), vector(rng, 5 * length)) else { continue };
        let welch = TwoGroups::new(&values, &[true, false, true, false, false])
            .and_then(|data| korn.test(&data.with_permutations(size(rng)), alpha));
        for result in [welch, korn.test_statistics(&[&p, &groups[0]], alpha)].into_iter().flatten()
        {
            assert!(
                result
                    .outcome()
                    .adjusted()
                    .unwrap()
                    .iter()
                    .all(|value| !(*value > 1.0 || *value <= 0.0))
            );
        }
    }
}
