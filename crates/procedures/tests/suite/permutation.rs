//! Korn's step-down against its definition.

use manytests_procedures::permutation::{Korn, TwoGroups};

use crate::support::*;

/// For observed statistics in decreasing order.
fn by_definition(rows: &[Vec<f64>], k: usize) -> Vec<f64> {
    let mut most = 1;
    let adjusted = |rank: usize| {
        let subsets =
            (0_u32..1 << rank).filter(|subset| subset.count_ones() as usize == (k - 1).min(rank));
        let count = |subset: u32| {
            let reaches = |row: &[f64], feature: usize| {
                (feature >= rank || subset >> feature & 1 == 1) && row[feature] >= rows[0][rank]
            };
            rows.iter()
                .filter(|row| (0..row.len()).filter(|&feature| reaches(row, feature)).count() >= k)
                .count()
        };
        most = most.max(subsets.map(count).max().unwrap());
        most as f64 / rows.len() as f64
    };
    (0..rows[0].len()).map(adjusted).collect()
}

fn statistics(relabellings: usize, features: usize) -> Vec<Vec<f64>> {
    let mut rng = rng(8);
    let mut row = |_| {
        let shared = normal(&mut rng);
        (0..features)
            .map(|feature| (shared * (feature % 3) as f64 * 0.5 + normal(&mut rng)).abs())
            .collect()
    };
    let observed =
        (0..features).map(|feature| 4.0 - 3.0 * feature as f64 / features as f64).collect();
    std::iter::once(observed).chain((1..relabellings).map(&mut row)).collect()
}

#[test]
fn enumerated_subsets_match_the_definition() {
    let rows = statistics(300, 11);
    for k in [1, 2, 3, 6, 11] {
        let result = Korn::new(k).unwrap().test_statistics(&rows, 0.05).unwrap();
        assert_eq!(result.outcome().adjusted().unwrap(), by_definition(&rows, k as usize), "{k}");
        assert_eq!(result.conservative_from(), None);
    }
}

#[test]
fn the_fallback_lies_between_korn_and_the_single_step() {
    let (rows, k) = (statistics(200, 60), 12);
    let result = Korn::new(k as u64).unwrap().test_statistics(&rows, 0.05).unwrap();
    let from = result.conservative_from().unwrap();
    for (rank, &adjusted) in result.outcome().adjusted().unwrap().iter().enumerate().skip(from - 1)
    {
        let share = |skipped: usize| {
            rows.iter()
                .filter(|row| row[skipped..].iter().filter(|&&x| x >= rows[0][rank]).count() >= k)
                .count() as f64
                / 200.0
        };
        assert!(share(rank + 1 - k) <= adjusted && adjusted <= share(0), "{rank}");
    }
}

#[test]
fn every_labelling_of_null_data_errs_at_most_alpha_of_the_time() {
    let mut rng = rng(9);
    let mut values: Vec<f64> = (0..6 * 9).map(|_| (2.0 * normal(&mut rng)).round()).collect();
    (values[3], values[10], values[11], values[12]) = (f64::NAN, f64::NAN, f64::NAN, f64::NAN);
    for k in [1, 2] {
        let errs = |code: &u32| {
            let is_second: Vec<bool> = (0..9).map(|sample| code >> sample & 1 == 1).collect();
            let result = Korn::new(k)
                .unwrap()
                .test(&TwoGroups::new(&values, &is_second).unwrap(), 0.2)
                .unwrap();
            result.outcome().rejections() >= k as usize
        };
        let errors = (0..512_u32).filter(|code| code.count_ones() == 4).filter(errs).count();
        assert!((15..=25).contains(&errors), "{errors} of 126");
    }
}

#[test]
fn sampling_is_seeded_and_awkward_features_are_handled() {
    let mut rng = rng(10);
    let is_second: Vec<bool> = (0..20).map(|sample| sample >= 10).collect();
    let mut values: Vec<f64> = (0..20 * 50).map(|_| normal(&mut rng)).collect();
    values[..20].fill(0.1);
    values[20..37].fill(f64::NAN);
    values[40..60].copy_from_slice(&[[1e9; 10], [1e9 + 1.0; 10]].concat());
    let run = |seed, threads| {
        let data =
            TwoGroups::new(&values, &is_second).unwrap().with_permutations(5000).with_seed(seed);
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| Korn::new(1).unwrap().test(&data, 0.05).unwrap())
    };
    let result = run(1, 1);
    let adjusted = result.outcome().adjusted().unwrap();
    assert!(
        adjusted[0].is_nan()
            && adjusted[1].is_nan()
            && result.outcome().tests() == 48
            && !result.is_exhaustive()
    );
    assert_eq!((result.statistics()[2], adjusted[2]), (f64::INFINITY, 1.0 / 5000.0));
    assert_eq!(adjusted[2..], run(1, 3).outcome().adjusted().unwrap()[2..]);
    assert_ne!(result.p_values()[2..], run(2, 1).p_values()[2..]);
}
