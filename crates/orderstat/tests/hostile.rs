//! Awkward numbers give an error or a probability: never a panic, a NaN or a hang.

use orderstat::{
    Binomial, Error, OrderStatistic, QuantileSweep, Result, Sides, Statistic, f_tail, joint,
};

const NUMBERS: [f64; 14] = [
    f64::NAN,
    f64::INFINITY,
    f64::NEG_INFINITY,
    -1.0,
    -0.0,
    0.0,
    5e-324,
    1e-300,
    1e-17,
    0.5,
    1.0 - f64::EPSILON / 2.0,
    1.0,
    2.0,
    1e300,
];
const COUNTS: [u64; 7] = [0, 1, 2, 40, 1_000_000_000, orderstat::MAX_SIZE, u64::MAX];

#[track_caller]
fn check(result: Result<f64>, case: impl std::fmt::Debug) {
    match result {
        Ok(probability) => {
            assert!((0.0..=1.0).contains(&probability), "{case:?} gave {probability}")
        }
        Err(error) => assert!(matches!(error, Error::OutOfRange { .. }), "{case:?} gave {error}"),
    }
}

#[test]
fn binomials_and_order_statistics() {
    for (size, rank, x) in
        COUNTS.iter().flat_map(|&n| COUNTS.iter().flat_map(move |&k| NUMBERS.map(|x| (n, k, x))))
    {
        let case = (size, rank, x);
        let (law, statistic) = (Binomial::new(size, x), OrderStatistic::new(rank, size));
        check(law.map(|law| law.mass(rank)), case);
        check(law.and_then(|law| law.at_least(rank)), case);
        check(law.and_then(|law| law.ln_at_most(rank)).map(f64::exp), case);
        check(statistic.and_then(|statistic| statistic.quantile(x)), case);
        check(statistic.and_then(|statistic| QuantileSweep::new(x).quantile(statistic)), case);
        check(
            statistic
                .and_then(|statistic| statistic.density(x))
                .map(|density| density / size as f64),
            case,
        );
    }
}

#[test]
fn joint_probabilities() {
    for (size, a, b) in
        COUNTS.iter().flat_map(|&n| NUMBERS.iter().flat_map(move |&a| NUMBERS.map(|b| (n, a, b))))
    {
        for bounds in [&[][..], &[a], &[a, b]] {
            check(joint::all_at_most(size, bounds), (size, bounds));
            check(joint::all_above(size, bounds), (size, bounds));
            for law in
                [joint::leading_run_law(size, bounds), joint::last_crossing_law(size, bounds)]
                    .into_iter()
                    .flatten()
            {
                assert!(
                    (law.iter().sum::<f64>() - 1.0).abs() < 1e-12,
                    "{size} {bounds:?} gave {law:?}"
                );
            }
        }
    }
}

#[test]
fn statistics() {
    for sides in [Sides::One, Sides::Two] {
        let ts = NUMBERS.into_iter().chain([1e9]).filter_map(|df| Statistic::t(df, sides).ok());
        for statistic in ts.chain([Statistic::normal(sides)]) {
            for x in NUMBERS {
                check(
                    statistic.cutoff(x).and_then(|cutoff| statistic.tail(cutoff)),
                    (statistic, x),
                );
                for rho in NUMBERS {
                    let case = (statistic, rho, x);
                    check(statistic.both_exceed(rho, x), case);
                    check(f_tail(x, rho, 3.0), case);
                    for (count, size) in [(0, 0), (1, 1), (3, 2), (2, 2), (1, 1_000_000_000)] {
                        check(statistic.at_least_exceed(count, size, rho, x), (case, count, size));
                    }
                }
            }
        }
    }
}
