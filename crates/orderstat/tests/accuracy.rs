//! Values against high precision, exact identities and naive twins.

use orderstat::{Binomial, OrderStatistic, QuantileSweep, Result, Sides, Statistic, f_tail, joint};
use serde_json::Value;
use statrs::distribution::{ContinuousCDF, Discrete, FisherSnedecor};

#[track_caller]
fn assert_close(actual: f64, expected: f64, tolerance: f64, case: impl std::fmt::Debug) {
    let error = (actual - expected).abs();
    assert!(error <= tolerance * expected.abs(), "{case:?}: {actual:e} is not {expected:e}");
}

fn rows(text: &str) -> Vec<Value> {
    let rows: Vec<Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(!rows.is_empty());
    rows
}

#[test]
fn quantile_and_cdf_match_mpmath() -> Result<()> {
    for line in include_str!("data/order-statistics.csv").lines().skip(1) {
        let cells: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        let statistic = OrderStatistic::new(cells[0] as u64, cells[1] as u64)?;
        assert_close(statistic.quantile(cells[2])?, cells[3], 1e-13, line);
        assert_close(statistic.cdf(cells[3])?, cells[4], 1e-12, line);
    }
    Ok(())
}

#[test]
fn tails_match_sums_of_the_masses_of_statrs() -> Result<()> {
    for (trials, p) in [(1, 0.3), (7, 0.5), (40, 0.01), (150, 0.9)] {
        let (ours, peer) =
            (Binomial::new(trials, p)?, statrs::distribution::Binomial::new(p, trials).unwrap());
        for count in 0..=trials {
            let upper: f64 = (count..=trials).map(|j| peer.pmf(j)).sum();
            let lower: f64 = (0..=count).map(|j| peer.pmf(j)).sum();
            let case = (trials, p, count);
            assert_close(ours.mass(count), peer.pmf(count), 1e-12, case);
            assert_close(ours.ln_mass(count), peer.ln_pmf(count), 1e-12, case);
            assert_close(ours.at_least(count)?, upper, 1e-12, case);
            assert_close(ours.at_most(count)?, lower, 1e-12, case);
            assert_close(ours.ln_at_least(count)?.exp(), upper, 1e-12, case);
            assert_close(ours.ln_at_most(count)?.exp(), lower, 1e-12, case);
        }
    }
    Ok(())
}

#[test]
fn logs_survive_underflow_and_the_centre_of_a_huge_sample_is_exact() -> Result<()> {
    assert_close(
        Binomial::new(4000, 0.5)?.ln_at_least(3999)?,
        4001_f64.ln() - 4000.0 * 2_f64.ln(),
        1e-14,
        "log",
    );
    let trials = 999_999_999_999_999;
    assert_close(Binomial::new(trials, 0.5)?.at_least(trials / 2 + 1)?, 0.5, 1e-12, "symmetry");
    Ok(())
}

#[test]
fn density_matches_its_formula() -> Result<()> {
    assert_close(
        OrderStatistic::new(2, 5)?.density(0.3)?,
        20.0 * 0.3 * 0.7_f64.powi(3),
        1e-15,
        "2 of 5",
    );
    assert_eq!(OrderStatistic::new(1, 5)?.density(0.0)?, 5.0);
    Ok(())
}

#[test]
fn quantiles_bracket_their_probability_everywhere() -> Result<()> {
    for size in [3_u64, 10, 1000, 1_000_000, 1_000_000_000_000_000] {
        for rank in [2, 3, 33, size / 3, size - 2, size - 1]
            .into_iter()
            .filter(|rank| (1..=size).contains(rank))
        {
            let statistic = OrderStatistic::new(rank, size)?;
            for probability in [1e-300, 1e-30, 1e-3, 0.5, 0.9, 1.0 - 1e-15] {
                let x = statistic.quantile(probability)?;
                let (below, above) = (x * (1.0 - 1e-13), (x * (1.0 + 1e-13)).min(1.0));
                let case = (rank, size, probability, x);
                assert!(
                    statistic.cdf(below)? <= probability && probability <= statistic.cdf(above)?,
                    "{case:?}"
                );
            }
        }
    }
    Ok(())
}

#[test]
fn a_sweep_matches_cold_starts() -> Result<()> {
    let mut sweep = QuantileSweep::new(0.05);
    for i in (1..=3000).chain([7, 2900, 40]) {
        let statistic = OrderStatistic::new(i / 10 + 1, 3001 - i + i / 10)?;
        assert_close(sweep.quantile(statistic)?, statistic.quantile(0.05)?, 1e-14, i);
    }
    Ok(())
}

#[test]
fn joint_probabilities_match_mpmath() -> Result<()> {
    for row in rows(include_str!("data/joint-probabilities.jsonl")) {
        let bounds: Vec<f64> = serde_json::from_value(row["upper_bounds"].clone()).unwrap();
        let (size, expected) = (row["s"].as_u64().unwrap(), row["probability"].as_f64().unwrap());
        assert_close(joint::all_at_most(size, &bounds)?, expected, 1e-11, size);
        let mut mirrored = vec![0.0; size as usize - bounds.len()];
        mirrored.extend(bounds.iter().rev().map(|bound| 1.0 - bound));
        if size <= 200 {
            assert_close(joint::all_above(size, &mirrored)?, expected, 1e-11, size);
        }
    }
    Ok(())
}

fn choose(n: usize, k: usize) -> f64 {
    (0..k).map(|j| (n - j) as f64 / (j + 1) as f64).product()
}

/// Finner and Roters (1994), for non-decreasing bounds.
fn textbook(size: usize, bounds: &[f64]) -> f64 {
    let first_failure = |j: usize| {
        choose(size, j) * textbook(j, &bounds[..j]) * (1.0 - bounds[j]).powi((size - j) as i32)
    };
    1.0 - (0..bounds.len()).map(first_failure).sum::<f64>()
}

#[test]
fn joint_probabilities_and_laws_match_the_textbook_recursion() -> Result<()> {
    let bounds = [0.2, 0.3, 0.3, 0.55, 0.7, 0.95];
    for size in [6, 7, 12] {
        let leading = joint::leading_run_law(size as u64, &bounds)?;
        let last = joint::last_crossing_law(size as u64, &bounds)?;
        for k in 0..=bounds.len() {
            let expected = textbook(size, &bounds[..k]);
            assert_close(
                joint::all_at_most(size as u64, &bounds[..k])?,
                expected,
                1e-12,
                (size, k),
            );
            assert_close(leading[k..].iter().sum(), expected, 1e-12, (size, k));
            // The last crossing is at most k when every later statistic is above its bound.
            let mirrored: Vec<f64> = (k..size).rev().map(|j| 1.0 - bounds[j.min(5)]).collect();
            if k < bounds.len() && size < 12 {
                assert_close(last[..=k].iter().sum(), textbook(size, &mirrored), 1e-10, (size, k));
            }
        }
        assert_close(last.iter().sum(), 1.0, 1e-14, size);
    }
    Ok(())
}

#[test]
fn few_bounds_on_a_huge_sample_and_tiny_results_keep_their_digits() -> Result<()> {
    let size = 1_000_000_000_000;
    let fifth = OrderStatistic::new(5, size)?;
    assert_close(
        joint::all_at_most(size, &[1.0, 0.5, 1.0, 1.0, 3e-12])?,
        fifth.cdf(3e-12)?,
        1e-12,
        "upper",
    );
    assert_close(
        joint::all_above(size, &[0.0, 0.0, 0.0, 0.0, 3e-12])?,
        fifth.survival(3e-12)?,
        1e-12,
        "lower",
    );
    assert_close(joint::all_at_most(100, &[0.01; 100])?, 1e-200, 1e-12, "tiny");
    Ok(())
}

#[test]
fn simes_identity_holds_at_scale() -> Result<()> {
    let bounds: Vec<f64> = (1..=100_000).map(|j| 0.05 * f64::from(j) / 1e5).collect();
    assert_close(1.0 - joint::all_above(100_000, &bounds)?, 0.05, 1e-9, "Simes");
    Ok(())
}

#[test]
fn the_one_sided_kolmogorov_smirnov_law_holds_at_scale() -> Result<()> {
    let (size, distance) = (100_000, 0.004);
    let n = size as f64;
    // Birnbaum and Tingey (1951).
    let mut exceeds = 0.0;
    for j in 0..=(n * (1.0 - distance)) as u64 {
        let x = (distance + j as f64 / n).min(1.0);
        exceeds += distance / x * Binomial::new(size, x)?.mass(j);
    }
    let upper: Vec<f64> = (0..size).map(|j| (j as f64 / n + distance).min(1.0)).collect();
    let lower: Vec<f64> = (1..=size).map(|j| (j as f64 / n - distance).max(0.0)).collect();
    assert_close(1.0 - joint::all_at_most(size, &upper)?, exceeds, 1e-9, "upper");
    assert_close(1.0 - joint::all_above(size, &lower)?, exceeds, 1e-9, "lower");
    Ok(())
}

#[test]
fn correlated_tails_match_independent_integrals() -> Result<()> {
    for row in rows(include_str!("data/correlated.jsonl")) {
        let number = |key: &str| row[key].as_f64().unwrap();
        let sides = if row["sides"] == 1 { Sides::One } else { Sides::Two };
        let statistic = row["df"]
            .as_f64()
            .map_or(Ok(Statistic::normal(sides)), |df| Statistic::t(df, sides))?;
        let (cutoff, rho) = (number("cutoff"), number("rho"));
        assert_close(statistic.tail(cutoff)?, number("tail"), 1e-13, &row);
        assert_close(statistic.cutoff(number("tail"))?, cutoff, 1e-13, &row);
        if let Some(expected) = row["both"].as_f64() {
            assert_close(statistic.both_exceed(rho, cutoff)?, expected, 1e-9, &row);
        } else {
            let actual =
                statistic.at_least_exceed(number("k") as u64, number("m") as u64, rho, cutoff)?;
            assert_close(actual, number("at_least"), 1e-9, &row);
        }
    }
    Ok(())
}

/// The two integrals share no formula, and the counts must add up to the mean m·p.
#[test]
fn pairs_and_counts_agree_across_the_whole_range() -> Result<()> {
    for sides in [Sides::One, Sides::Two] {
        let ts = [1.0, 2.5, 30.0, 1e4, 1e9].map(|df| Statistic::t(df, sides).unwrap());
        for statistic in ts.into_iter().chain([Statistic::normal(sides)]) {
            for p in [0.999_999, 0.5, 0.01, 1e-12, 1e-100] {
                let cutoff = statistic.cutoff(p)?;
                assert_close(statistic.tail(cutoff)?, p, 1e-12, (statistic, p));
                for rho in [0.0, 1e-6, 0.3, 0.999, 1.0 - 1e-9, 1.0] {
                    let case = (statistic, p, rho);
                    let both = statistic.both_exceed(rho, cutoff)?;
                    assert_close(statistic.at_least_exceed(2, 2, rho, cutoff)?, both, 1e-9, case);
                    let mean: Result<f64> =
                        (1..=3).map(|k| statistic.at_least_exceed(k, 3, rho, cutoff)).sum();
                    assert_close(mean?, 3.0 * p, 1e-9, case);
                }
            }
        }
    }
    assert_eq!(Statistic::normal(Sides::One).both_exceed(-1.0, 1.0)?, 0.0);
    let two_sided = Statistic::normal(Sides::Two);
    assert_close(two_sided.both_exceed(-1.0, 1.0)?, two_sided.tail(1.0)?, 1e-12, "opposite");
    Ok(())
}

#[test]
fn the_f_tail_matches_statrs() -> Result<()> {
    for (value, top, bottom) in [(0.2, 3.0, 16.0), (4.5, 3.0, 16.0), (30.0, 7.0, 41.0)] {
        let expected = FisherSnedecor::new(top, bottom).unwrap().sf(value);
        assert_close(f_tail(value, top, bottom)?, expected, 1e-10, value);
    }
    Ok(())
}
