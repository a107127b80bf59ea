//! The fast scales against the sums as printed.

use manytests_procedures::romano_shaikh::{Base, Scale, d1, d2, d3};

use crate::support::*;

fn check(
    scale: Scale,
    nulls: std::ops::RangeInclusive<usize>,
    sum: impl Fn(usize) -> f64,
    context: impl std::fmt::Display,
) {
    assert_close(scale.value(), nulls.map(&sum).fold(0.0, f64::max), 1e-11, &context);
    assert_close(sum(scale.true_nulls() as usize), scale.value(), 1e-11, &context);
}

fn s1(c: &[f64], k: usize, n: usize) -> f64 {
    let at = |j: usize| c[c.len() - n + j - 1];
    n as f64 * (at(k) / k as f64 + (k + 1..=n).map(|j| (at(j) - at(j - 1)) / j as f64).sum::<f64>())
}

#[test]
fn scales_equal_direct_sums() {
    for s in [1, 2, 7, 50, 333, 1500] {
        let mut c = sample(&mut rng(s as u64), s, 0.5);
        c.sort_by(f64::total_cmp);
        let base = Base::Custom(c.clone().into());
        for k in [1, 3, s].into_iter().filter(|&k| k <= s) {
            check(
                d1(s as u64, k as u64, &base).unwrap(),
                k..=s,
                |n| s1(&c, k, n),
                format!("D1 {s} {k}"),
            );
        }
        for percent in [1, 10, 29, 50, 93] {
            let (gamma, k) = (percent as f64 / 100.0, |i: usize| percent * i / 100 + 1);
            let s2 = |n: usize| {
                let term =
                    |i: usize| (c[i - 1] - c[i - 2]) / (i + n).saturating_sub(s).max(k(i)) as f64;
                n as f64 * (c[0] + (2..=s).filter(|&i| k(i) <= n).map(term).sum::<f64>())
            };
            check(d2(s as u64, gamma, &base).unwrap(), 1..=s, s2, format!("D2 {s} {gamma}"));
            let s3 = |n: usize| {
                let beta = |j: usize| match j {
                    0 => 0.0,
                    _ if j == k(s) => j as f64 / n as f64,
                    _ => j as f64 / (s + j + 1 - (100 * j).div_ceil(percent)).max(n) as f64,
                };
                let reach = percent * (100 * (s - n) + 100 - percent) / (100 * (100 - percent)) + 1;
                n as f64
                    * (1..=k(s).min(n).min(reach))
                        .map(|j| (beta(j) - beta(j - 1)) / j as f64)
                        .sum::<f64>()
            };
            check(d3(s as u64, gamma).unwrap(), 1..=s, s3, format!("D3 {s} {gamma}"));
        }
    }
}

#[test]
fn no_drift_over_a_million_ranks() {
    let scale = d1(1_000_000, 2, &Base::Linear).unwrap();
    let c: Vec<f64> = (1..=1_000_000).map(|i| f64::from(i) / 1e6).collect();
    assert_close(scale.value(), s1(&c, 2, scale.true_nulls() as usize), 1e-11, "D1");
}
