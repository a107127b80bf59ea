//! People sort their files. No method may give a test another result for that.

use manytests_procedures::catalogue::{self, Extra, Parameter, Parameters};
use manytests_procedures::correlated::CorrelationMatrix;
use manytests_procedures::discrete::{self, Supports};
use manytests_procedures::global::{Combiner, Test};
use manytests_procedures::permutation::{Design, Experiment, Korn, PermutationFdp};
use manytests_procedures::{Dependence, Outcome, Procedure, bound::Bound, fdr, weights};
use rand::RngExt;

use crate::naive::methods;
use crate::support::*;

fn pick<T: Clone>(values: &[T], order: &[usize]) -> Vec<T> {
    order.iter().map(|&test| values[test].clone()).collect()
}

/// `run` takes the tests in an order, and gives a value for each. Sums may round differently.
#[track_caller]
fn assert_order_is_ignored(p: &[f64], context: &str, run: impl Fn(&[usize]) -> Vec<f64>) {
    let mut order: Vec<usize> = (0..p.len()).collect();
    let usual = run(&order);
    order.sort_by(|&a, &b| p[a].total_cmp(&p[b]));
    for _ in ["rising", "falling"] {
        assert_all_close(&run(&order), &pick(&usual, &order), 1e-10, context);
        order.reverse();
    }
}

/// The adjusted value, if there is one, plus the decision.
fn results(outcome: &Outcome) -> Vec<f64> {
    let adjusted = |test| outcome.adjusted().map_or(0.0, |all: &[f64]| all[test]);
    (0..).zip(outcome.rejected()).map(|(test, &it)| adjusted(test) - f64::from(!it)).collect()
}

fn with_ties(rng: &mut Rng, tests: usize) -> Vec<f64> {
    let mut p = sample(rng, tests, 0.5);
    (0..tests).step_by(4).for_each(|test| p[test] = p[rng.random_range(0..tests)]);
    p
}

#[test]
fn methods_on_p_values() {
    let p = with_ties(&mut rng(1), 21);
    for words in [variants(21, 1, 0.2), variants(21, 3, 0.1)].concat() {
        let procedure = build(&words);
        assert_order_is_ignored(&p, &words, |order| {
            results(&procedure.test(&pick(&p, order), 0.05).unwrap())
        });
    }
}

#[test]
fn methods_on_a_correlation_matrix() {
    let (rng, tests) = (&mut rng(2), 12);
    let (p, loadings): (_, Vec<f64>) =
        (with_ties(rng, tests), (0..tests).map(|_| rng.random_range(-0.9..0.9)).collect());
    let takes_matrix = |it: &&catalogue::Entry| it.parameters.contains(&Parameter::Correlation);
    for entry in catalogue::entries().iter().filter(takes_matrix) {
        assert_order_is_ignored(&p, entry.name, |order| {
            let own = pick(&loadings, order);
            let cell = |(a, b): (usize, usize)| if a == b { 1.0 } else { own[a] * own[b] };
            let cells: Vec<f64> =
                (0..tests * tests).map(|at| cell((at / tests, at % tests))).collect();
            let matrix = CorrelationMatrix::new(tests, &cells).unwrap();
            let procedure = entry.build(&Parameters::new().with_correlation(matrix)).unwrap();
            results(&procedure.test(&pick(&p, order), 0.05).unwrap())
        });
    }
}

#[test]
fn weighted_and_discrete_methods() {
    let (rng, tests) = (&mut rng(3), 200);
    let p = with_ties(rng, tests);
    let given: Vec<f64> = (0..tests).map(|_| f64::from(rng.random_range(0..4))).collect();
    for (words, ..) in methods(Extra::Weights) {
        assert_order_is_ignored(&p, &words, |order| {
            let (p, given) = (pick(&p, order), pick(&given, order));
            results(&weights::test(&build(&words), &p, &given, 0.05).unwrap())
        });
    }
    let points: Vec<Vec<f64>> = p.iter().map(|&p| vec![p * rng.random::<f64>(), p, 1.0]).collect();
    for (words, ..) in methods(Extra::Supports) {
        assert_order_is_ignored(&p, &words, |order| {
            let supports = Supports::new(pick(&points, order)).unwrap();
            results(&discrete::test(&build(&words), &pick(&p, order), &supports, 0.05).unwrap())
        });
    }
}

#[test]
fn bounds_estimates_and_global_tests() {
    let p = with_ties(&mut rng(4), 400);
    for dependence in [Dependence::Any, Dependence::Positive, Dependence::Independent] {
        assert_order_is_ignored(&p, dependence.name(), |order| {
            let bound = Bound::new(&pick(&p, order), dependence, 0.05).unwrap();
            (0..p.len()).map(|row| bound.first_rank(row).unwrap_or(0) as f64).collect()
        });
    }
    assert_order_is_ignored(&p, "local FDR", |order| {
        fdr::local_fdr(&pick(&p, order), 0.6).unwrap()
    });
    for test in Test::ALL {
        assert_order_is_ignored(&p[..9], test.name(), |order| {
            vec![Combiner::new(*test).test(&pick(&p, order), 0.05).unwrap().p_value().unwrap(); 9]
        });
    }
}

#[test]
fn permutation_methods() {
    let (rng, labels) = (&mut rng(5), [0, 0, 0, 0, 0, 1, 1, 1, 1, 1]);
    let feature = |at: usize| labels.map(|it| normal(rng) + f64::from(it) * (at % 5) as f64);
    let mut features: Vec<[f64; 10]> = (0..40).map(feature).collect();
    (features[7], features[9][2]) = (features[4], f64::NAN);
    let run = |order: &[usize], k: Option<u64>| {
        let values = pick(&features, order).concat();
        let experiment = Experiment::new(&values, Design::groups(&labels).unwrap()).unwrap();
        match k {
            Some(k) => Korn::new(k).unwrap().test_experiment(&experiment, 0.1).unwrap(),
            None => PermutationFdp::new(0.2).unwrap().test(&experiment, 0.1).unwrap(),
        }
    };
    let p = run(&(0..40).collect::<Vec<_>>(), Some(1)).p_values().to_vec();
    for k in [Some(1), Some(3), None] {
        assert_order_is_ignored(&p, "permutations", |order| results(run(order, k).outcome()));
    }
}
