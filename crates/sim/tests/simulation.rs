//! Simulated rates against exact ones, and the fast loop against the plain engine.

use manytests_procedures::catalogue::{self, Parameter, Parameters};
use manytests_procedures::correlated::CorrelationMatrix;
use manytests_procedures::{
    AnyProcedure, Dependence, ErrorRate, Procedure, Sides, Statistic, audit,
};
use manytests_sim::{Method, Metric, Model, Placement, Scenario, Simulation, Tally};

fn build(name: &str, given: &Parameters) -> AnyProcedure {
    let entry = catalogue::find(name).unwrap();
    entry.build(&given.only(entry.parameters)).unwrap()
}

fn run(scenario: &Scenario, procedure: &AnyProcedure, replications: u64) -> Tally {
    Simulation::new(scenario.clone(), 0.05)
        .unwrap()
        .with_procedure(procedure.clone())
        .unwrap()
        .run(7, 0..replications)
        .unwrap()
        .remove(0)
}

fn metric_of(rate: ErrorRate) -> Metric {
    match rate {
        ErrorRate::Fdp(_) => Metric::FdpExceedance,
        ErrorRate::Fdr | ErrorRate::KFdr(_) => Metric::KFdr,
        _ => Metric::KFwer,
    }
}

#[track_caller]
fn assert_near(tally: &Tally, metric: Metric, exact: f64) {
    let estimate = tally.estimate(metric).unwrap();
    assert!(
        (estimate.value() - exact).abs() <= 4.0 * estimate.standard_error().unwrap() + 1e-12,
        "{metric:?}: {estimate:?}, not {exact}"
    );
}

/// Every catalogue method, with each estimator and with a matrix where it takes them.
fn catalogue(k: u64, matrix: Option<&CorrelationMatrix>) -> Vec<AnyProcedure> {
    let given = Parameters::new()
        .with(Parameter::K, k)
        .with(Parameter::Gamma, 0.2)
        .with(Parameter::TrueNulls, 15)
        .with(Parameter::Groups, 6);
    let mut all = Vec::new();
    for entry in catalogue::entries().iter().filter(|entry| entry.runs_on_p_values()) {
        all.push(build(entry.name, &given.clone().with(Parameter::Rho, 0)));
        if entry.parameters.contains(&Parameter::Estimator) {
            all.extend(
                ["quantile", "step-up", "step-down"]
                    .map(|name| build(entry.name, &given.clone().with(Parameter::Estimator, name))),
            );
        }
        if let Some(matrix) = matrix.filter(|_| entry.parameters.contains(&Parameter::Correlation))
        {
            all.push(build(entry.name, &given.clone().with_correlation(matrix.clone())));
        }
    }
    all.push(build("dunnett-tamhane", &given.with(Parameter::Rho, 0).with(Parameter::Start, 9)));
    all
}

#[derive(Debug)]
struct Plain(AnyProcedure);

impl Method for Plain {
    fn reject(&self, p_values: &[f64], alpha: f64, rejected: &mut [bool]) {
        rejected.copy_from_slice(self.0.test(p_values, alpha).unwrap().rejected());
    }
}

#[test]
fn the_fast_loop_equals_the_plain_engine() {
    let entries: Vec<f64> =
        (0..225_usize).map(|at| 0.6_f64.powi((at / 15).abs_diff(at % 15) as i32)).collect();
    let matrix = CorrelationMatrix::new(15, &entries).unwrap();
    let scenario = |model| Scenario::new(15, model).unwrap().with_false_nulls(8, 2.5).unwrap();
    let one_sided_t = Statistic::t(12.0, Sides::One).unwrap();
    let scenarios = [
        scenario(Model::Equicorrelated(0.5)),
        scenario(Model::Ar1(-0.6)).with_statistic(one_sided_t).with_placement(Placement::Spread),
        scenario(Model::DiracUniform),
    ];
    for (scenario, k) in scenarios.iter().zip([1, 2, 3]) {
        for procedure in catalogue(k, Some(&matrix)) {
            let simulation =
                Simulation::new(scenario.clone(), 0.1).unwrap().measuring(k, 0.2).unwrap();
            let both = simulation
                .with_procedure(procedure.clone())
                .unwrap()
                .with_method(Plain(procedure.clone()))
                .unwrap();
            // These two sample each p-value, and the plain engine wants them all.
            let tallies = both
                .run(3, 0..if procedure.name().starts_with("max-t") { 12 } else { 200 })
                .unwrap();
            assert_eq!(tallies[0], tallies[1], "{procedure:?}");
        }
    }
}

#[test]
fn long_searches_and_large_studies_agree_too() {
    let scenario = Scenario::new(2500, Model::Equicorrelated(0.9))
        .unwrap()
        .with_false_nulls(1500, 1.0)
        .unwrap();
    for name in ["gbs", "bh", "storey"] {
        let procedure = build(name, &Parameters::new());
        let simulation = Simulation::new(scenario.clone(), 0.45)
            .unwrap()
            .with_procedure(procedure.clone())
            .unwrap();
        let tallies = simulation.with_method(Plain(procedure)).unwrap().run(3, 0..300).unwrap();
        assert_eq!(tallies[0], tallies[1], "{name}");
    }
}

#[test]
fn every_metric_matches_its_closed_form() {
    let scenario =
        Scenario::new(3, Model::Independent).unwrap().with_effects(vec![0.0, 2.0, 3.0]).unwrap();
    let tally = run(
        &scenario.with_statistic(Statistic::normal(Sides::One)),
        &build("bonferroni", &Parameters::new()),
        400_000,
    );
    // 0.05/3, then the normal tail beyond 2.128045 for means 2 and 3.
    let chances = [0.05 / 3.0, 0.449056, 0.808383];
    let mean = |value: &dyn Fn(f64, f64) -> f64| -> f64 {
        let term = |code: usize| {
            let chance: f64 = (0..3)
                .map(|test| if code >> test & 1 == 1 { chances[test] } else { 1.0 - chances[test] })
                .product();
            chance * value((code & 1) as f64, f64::from((code >> 1).count_ones()))
        };
        (0..8).map(term).sum()
    };
    let fdr = mean(&|v, t| v / (v + t).max(1.0));
    let expected = [
        chances[0],
        chances[0],
        chances[0],
        fdr,
        fdr,
        chances[0],
        chances[0] / 3.0,
        fdr / mean(&|v, t| (v + t).min(1.0)),
        mean(&|v, t| (2.0 - t) / (3.0 - v - t).max(1.0)),
        chances.iter().sum(),
        mean(&|_, t| t / 2.0),
        mean(&|_, t| t.min(1.0)),
        chances[1] * chances[2],
    ];
    Metric::ALL
        .iter()
        .zip(expected)
        .for_each(|(&metric, exact)| assert_near(&tally, metric, exact));
    let error = ((mean(&|v, t| (v / (v + t).max(1.0)).powi(2)) - fdr * fdr) / 400_000.0).sqrt();
    assert!(
        (tally.estimate(Metric::Fdr).unwrap().standard_error().unwrap() / error - 1.0).abs() < 0.03
    );
}

#[test]
fn rates_match_exact_ones() {
    let (none, null) = (Parameters::new(), Scenario::new(40, Model::Independent).unwrap());
    let tally = run(&null, &build("sidak", &none), 200_000);
    assert_near(&tally, Metric::Fwer, 0.05);
    assert_eq!(
        [Metric::Power, Metric::AnyPower, Metric::AllPower].map(|metric| tally.estimate(metric)),
        [None; 3]
    );
    assert_near(
        &run(&null.with_false_nulls(10, 2.0).unwrap(), &build("bh", &none), 200_000),
        Metric::Fdr,
        0.0375,
    );

    let t = Scenario::new(12, Model::Equicorrelated(0.6))
        .unwrap()
        .with_statistic(Statistic::t(7.0, Sides::Two).unwrap());
    let given = none.with(Parameter::Rho, 0.6).with(Parameter::Df, 7);
    for procedure in [
        build("dunnett", &given.clone().with(Parameter::K, 3)),
        build("dunnett-tamhane", &given),
        build("dunnett-tamhane", &given.with(Parameter::Start, 4)),
    ] {
        assert_near(&run(&t, &procedure, 1_000_000), Metric::KFwer, 0.05);
    }
}

#[test]
fn dirac_uniform_rates_match_the_audit() {
    for procedure in catalogue(2, None) {
        let rate = procedure.guarantee(15, 0.05).rate();
        let Ok(audit) = audit::error_rate(&procedure, 15, 0.05, rate, Dependence::Independent)
        else {
            continue;
        };
        let scenario =
            Scenario::new(15, Model::DiracUniform).unwrap().with_false_nulls(5, 0.0).unwrap();
        assert_near(
            &run(&scenario, &procedure, 100_000),
            metric_of(rate),
            audit.by_true_nulls()[9],
        );
    }
}

#[test]
fn proved_methods_beyond_the_audit_hold_their_level() {
    let entries: Vec<f64> =
        (0..225_usize).map(|at| 0.95_f64.powi((at / 15).abs_diff(at % 15) as i32)).collect();
    let matrix = CorrelationMatrix::new(15, &entries).unwrap();
    let mut checked = 0;
    for procedure in catalogue(1, Some(&matrix)) {
        let guarantee = procedure.guarantee(15, 0.05);
        if guarantee.standing().is_established()
            && audit::error_rate(&procedure, 15, 0.05, guarantee.rate(), Dependence::Independent)
                .is_err()
        {
            let has_matrix = guarantee.dependence() == Dependence::Model;
            let (model, replications) = if has_matrix {
                (
                    Model::Matrix(matrix.clone()),
                    if procedure.name() == "max-t-stepdown" { 600 } else { 4_000 },
                )
            } else {
                (Model::DiracUniform, 100_000)
            };
            for false_nulls in [0, 7, 14] {
                let scenario = Scenario::new(15, model.clone())
                    .unwrap()
                    .with_false_nulls(false_nulls, 3.0)
                    .unwrap();
                assert!(
                    !run(&scenario, &procedure, replications)
                        .is_significantly_above(metric_of(guarantee.rate()), 0.05),
                    "{procedure:?}"
                );
            }
            checked += 1;
        }
    }
    assert_eq!(checked, 14);
    let bad = Scenario::new(10, Model::DiracUniform).unwrap().with_false_nulls(5, 0.0).unwrap();
    assert!(
        run(&bad, &build("adaptive-holm", &Parameters::new()), 100_000)
            .is_significantly_above(Metric::Fwer, 0.05)
    );
}

#[test]
fn each_model_has_its_correlations() {
    let singular = |a: usize, b: usize| (a as f64 - b as f64).cos();
    let matrix =
        CorrelationMatrix::new(5, &(0..25).map(|at| singular(at / 5, at % 5)).collect::<Vec<_>>())
            .unwrap();
    type Correlation<'a> = &'a dyn Fn(usize, usize) -> f64;
    let cases: [(Model, Correlation<'_>); 7] = [
        (Model::Independent, &|_, _| 0.0),
        (Model::Equicorrelated(0.7), &|_, _| 0.7),
        (Model::Equicorrelated(-0.25), &|_, _| -0.25),
        (Model::Blocks(2, 0.9), &|a, b| if (a < 3) == (b < 3) { 0.9 } else { 0.0 }),
        (Model::Blocks(2, -0.5), &|a, b| if (a < 3) == (b < 3) { -0.5 } else { 0.0 }),
        (Model::Ar1(-0.8), &|a, b| (-0.8_f64).powi(a.abs_diff(b) as i32)),
        (Model::Matrix(matrix), &singular),
    ];
    let statistic = Statistic::normal(Sides::One);
    for (model, expected) in cases {
        let scenario = Scenario::new(5, model.clone()).unwrap().with_statistic(statistic);
        let scores = |replication| {
            scenario
                .p_values(5, replication)
                .unwrap()
                .into_iter()
                .map(|p| statistic.cutoff(p).unwrap())
                .collect()
        };
        let draws: Vec<Vec<f64>> = (0..40_000).map(scores).collect();
        for (a, b) in (0..25).map(|at| (at / 5, at % 5)) {
            let found = draws.iter().map(|draw| draw[a] * draw[b]).sum::<f64>() / 40_000.0;
            assert!(
                (found - if a == b { 1.0 } else { expected(a, b) }).abs() < 0.028,
                "{model:?} {a} {b}: {found}"
            );
        }
    }
    let spread = Scenario::new(12, Model::Blocks(3, 0.5))
        .unwrap()
        .with_false_nulls(6, 1.0)
        .unwrap()
        .with_placement(Placement::Spread);
    assert_eq!(spread.false_nulls(), [0, 2, 4, 6, 8, 10]);
}

#[test]
fn hostile_numbers_give_errors_or_results() {
    let numbers = [f64::NAN, f64::INFINITY, -1.0, -0.0, 5e-324, 0.5, 1.0, f64::MAX];
    let mut ran = 0;
    for tests in [0, 1, 2, usize::MAX] {
        for (x, y) in numbers.into_iter().flat_map(|x| numbers.map(|y| (x, y))) {
            for model in [
                Model::Equicorrelated(x),
                Model::Blocks(tests, x),
                Model::Blocks(0, x),
                Model::Ar1(x),
            ] {
                let scenario = Scenario::new(tests, model)
                    .and_then(|scenario| scenario.with_false_nulls(1, y));
                let scenario = scenario.map(|scenario| {
                    scenario.with_statistic(Statistic::t(1.0, Sides::One).unwrap())
                });
                let simulation = scenario.and_then(|scenario| {
                    Simulation::new(scenario, 0.05)?
                        .with_procedure(build("hommel", &Parameters::new()))
                });
                if let Ok(tallies) =
                    simulation.and_then(|simulation| simulation.run(u64::MAX, 0..3))
                {
                    assert!(
                        (0.0..=1.0).contains(&tallies[0].estimate(Metric::Power).unwrap().value())
                    );
                    ran += 1;
                }
            }
        }
    }
    assert!(ran > 100);
}
