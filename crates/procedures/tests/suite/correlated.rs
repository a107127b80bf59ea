//! Methods that use a known correlation, and one-way layouts.

use manytests_procedures::catalogue::{self, Parameter, Parameters};
use manytests_procedures::correlated::CorrelationMatrix;
use manytests_procedures::pairwise::Comparisons;
use manytests_procedures::{AnyProcedure, ErrorRate, Procedure, Sides, Statistic};

use crate::support::*;

fn with_matrix(method: &str, k: u64, sides: &str, order: usize, entries: &[f64]) -> AnyProcedure {
    let matrix = CorrelationMatrix::new(order, entries).unwrap();
    let given = Parameters::new()
        .with(Parameter::K, k)
        .with(Parameter::Sides, sides)
        .with_correlation(matrix);
    let entry = catalogue::find(method).unwrap();
    entry.build(&given.only(entry.parameters)).unwrap()
}

#[test]
fn no_correlation_gives_the_independent_methods() {
    let constants = |words, tests| build(words).critical_values(tests, 0.05).unwrap();
    assert_all_close(&constants("dunnett-tamhane rho=0", 60), &constants("rom", 60), 1e-10, "rom");
    assert_all_close(
        &constants("dunnett rho=0 k=3", 60),
        &constants("holm-sidak k=3", 60),
        1e-10,
        "holm-sidak",
    );
    assert_all_close(
        &constants("sarkar rho=0 k=3", 60),
        &constants("sarkar k=3", 60),
        1e-10,
        "sarkar",
    );
    assert_all_close(
        &constants("dunnett-tamhane rho=0.5 start=7", 7),
        &constants("dunnett rho=0.5", 7),
        1e-10,
        "dunnett",
    );
}

#[test]
fn dunnett_tamhane_with_t_statistics() {
    let rows: Vec<serde_json::Value> =
        serde_json::from_str(include_str!("../data/dunnett-tamhane.json")).unwrap();
    for row in rows {
        let found = from_row(&row).critical_values(3, 0.05).unwrap();
        assert_all_close(&found, &numbers(&row["critical_values"]), 1e-8, &row);
    }
}

#[test]
fn two_moment_holds_its_level_exactly() {
    for (k, tests) in [(1, 5), (2, 10), (3, 10), (5, 40), (10, 10), (8, 200)] {
        for rho in [0.0, 0.25, 0.75, 0.9, 0.99] {
            for (name, sides) in [("one", Sides::One), ("two", Sides::Two)] {
                let statistic = Statistic::normal(sides);
                let c = build(&format!("two-moment k={k} rho={rho} sides={name}"))
                    .critical_values(tests, 0.05)
                    .unwrap();
                let holm = build(&format!("holm k={k}")).critical_values(tests, 0.05).unwrap();
                assert!(c.is_sorted_by(|a, b| *a <= b * (1.0 + 1e-10)), "{k} {tests} {rho}");
                for nulls in k..=tests {
                    let at = (tests - nulls + k - 1) as usize;
                    let rate = statistic
                        .at_least_exceed(k, nulls, rho, statistic.cutoff(c[at]).unwrap())
                        .unwrap();
                    assert!(
                        rate <= 0.05 * (1.0 + 1e-9) && c[at] >= holm[at] * (1.0 - 1e-12),
                        "{k} {nulls} {rho}: {rate}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_constant_matrix_equals_a_common_correlation() {
    let mut p = sample(&mut rng(6), 9, 0.8);
    p[4] = f64::NAN;
    let entries: Vec<f64> = (0..81).map(|at| if at % 10 == 0 { 1.0 } else { 0.6 }).collect();
    for (method, k) in [("seneta-chen", 1), ("yang", 1), ("hunter", 1), ("two-moment", 1)] {
        let found = with_matrix(method, k, "two", 9, &entries).test(&p, 0.05).unwrap();
        let expected = build(&format!("{method} rho=0.6")).test(&p, 0.05).unwrap();
        assert_all_close(found.adjusted().unwrap(), expected.adjusted().unwrap(), 1e-12, method);
    }
}

#[test]
fn matrix_bounds_equal_direct_sums() {
    let (order, mut rng) = (40, rng(7));
    let angles: Vec<f64> = (0..order).map(|_| normal(&mut rng)).collect();
    let rho = |a: usize, b: usize| if a == b { 1.0 } else { 0.995 * (angles[a] - angles[b]).cos() };
    let entries: Vec<f64> = (0..order * order).map(|at| rho(at / order, at % order)).collect();
    let p: Vec<f64> = (0..order).map(|index| 1e-12 * 1.9_f64.powi(index as i32)).collect();
    for (name, sides) in [("one", Sides::One), ("two", Sides::Two)] {
        let (statistic, mut most, mut expected) =
            (Statistic::normal(sides), [0.0_f64; 3], [vec![], vec![], vec![]]);
        for (step, &t) in p.iter().enumerate() {
            let (left, cutoff) = (step..order, statistic.cutoff(t).unwrap());
            let pairs = left.clone().flat_map(|a| (step..a).map(move |b| (a, b)));
            let mut edges: Vec<_> = pairs
                .map(|(a, b)| (statistic.both_exceed(rho(a, b), cutoff).unwrap(), a, b))
                .collect();
            edges.sort_by(|a, b| b.0.total_cmp(&a.0));
            let star = |hub| {
                edges
                    .iter()
                    .filter(|edge| edge.1 == hub || edge.2 == hub)
                    .map(|edge| edge.0)
                    .sum::<f64>()
            };
            let (mut part, mut tree): (Vec<usize>, f64) = ((0..order).collect(), 0.0);
            for &(weight, a, b) in &edges {
                let (from, to) = (part[a], part[b]);
                tree += if from == to { 0.0 } else { weight };
                part.iter_mut().filter(|part| **part == from).for_each(|part| *part = to);
            }
            let m = left.len() as f64;
            let savings = [
                left.map(star).fold(0.0, f64::max),
                tree,
                2.0 * edges.iter().map(|edge| edge.0).sum::<f64>() / m,
            ];
            for which in 0..3 {
                most[which] = most[which].max(m * t - savings[which]).min(1.0);
                expected[which].push(most[which]);
            }
        }
        for (method, expected) in ["yang", "hunter", "two-moment"].into_iter().zip(expected) {
            let procedure = with_matrix(method, 1, name, order, &entries);
            let outcome = procedure.test(&p, 0.05).unwrap();
            assert_all_close(outcome.adjusted().unwrap(), &expected, 1e-9, method);
            assert_eq!(procedure.decide(&p, 0.05).unwrap().rejected(), outcome.rejected());
        }
        let two = with_matrix("two-moment", 3, name, order, &entries).test(&p, 0.05).unwrap();
        let holm = build("holm k=3").test(&p, 0.05).unwrap();
        assert!(
            two.adjusted()
                .unwrap()
                .iter()
                .zip(holm.adjusted().unwrap())
                .all(|(two, holm)| *two <= holm * (1.0 + 1e-15))
        );
    }
}

#[test]
fn a_bad_matrix_names_its_fault() {
    let fault = |entries: &[f64]| {
        CorrelationMatrix::new(entries.len().isqrt(), entries).unwrap_err().to_string()
    };
    assert!(
        fault(&[1.0, 0.5, 0.4, 1.0]).contains("0.5 in row 1, column 2, but 0.4 in row 2, column 1")
    );
    assert!(fault(&[1.0, 0.5, 0.5, 0.9]).contains("0.9 in row 2, column 2"));
    assert!(fault(&[1.0, 0.5, f64::NAN, 1.0]).contains("NaN in row 2, column 1"));
    assert!(fault(&[1.0, 0.9, 0.9, 0.9, 1.0, -0.9, 0.9, -0.9, 1.0]).contains("in row 3"));
    assert!(CorrelationMatrix::new(3, &[1.0, 0.71, 0.71, 0.71, 1.0, 0.0, 0.71, 0.0, 1.0]).is_ok());
}

#[test]
fn shaffer_uses_the_possible_counts() {
    // Shaffer (1986), Table 1.
    for (groups, possible) in
        [(4, vec![1, 2, 3, 6]), (5, vec![1, 2, 3, 4, 6, 10]), (6, vec![1, 2, 3, 4, 6, 7, 10, 15])]
    {
        let tests = groups * (groups - 1) / 2;
        let expected: Vec<f64> = (1..=tests)
            .rev()
            .map(|left| 0.05 / *possible.iter().rfind(|&&count| count <= left).unwrap() as f64)
            .collect();
        assert_eq!(
            build(&format!("shaffer groups={groups}")).critical_values(tests, 0.05).unwrap(),
            expected
        );
    }
}

#[test]
fn a_layout_implies_its_correlations() {
    let groups =
        [vec![1.0, 2.0, 4.0, 3.0], vec![5.0, 6.0], vec![2.0, f64::NAN, 3.0], vec![9.0, 8.0]];
    let against = Comparisons::against(&groups, 0, Sides::One).unwrap();
    assert_eq!(against.df(), 6.0);
    assert_close(against.correlation().entries()[1], 1.0 / 3.0, 1e-15, "n/(n + n0)");
    let p: Vec<f64> = against.contrasts().iter().map(|contrast| contrast.p_value).collect();
    let direct = build("dunnett rho=0.3333333333333333 df=6 sides=one").test(&p, 0.05).unwrap();
    let implied = against.test("dunnett", &Parameters::new(), 0.05).unwrap();
    assert_all_close(implied.adjusted().unwrap(), direct.adjusted().unwrap(), 1e-12, "dunnett");

    let pairs = Comparisons::all_pairs(&groups[1..]).unwrap();
    assert_all_close(&pairs.correlation().entries()[..3], &[1.0, 0.5, -0.5], 1e-15, "all pairs");
    assert!(pairs.test("dunnett", &Parameters::new(), 0.05).is_err());
    let lsd = pairs.test("fisher-lsd", &Parameters::new(), 0.05).unwrap();
    assert_eq!(lsd.guarantee().rate(), ErrorRate::WeakFwer);
    let expected: Vec<f64> =
        pairs.contrasts().iter().map(|contrast| contrast.p_value.max(pairs.f_p_value())).collect();
    assert_eq!(lsd.adjusted().unwrap(), expected);
}
