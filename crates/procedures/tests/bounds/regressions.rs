//! Many regressions, against reference values, a naive twin, and their error rate.

use manytests_procedures::permutation::{Korn, PermutationFdp, PermutationOutcome};
use manytests_procedures::regression::{Bootstrap, Fit, Regression, Untested};
use manytests_procedures::{Procedure, Result, fdr::Bky, fdr::SharpenedQ};
use nalgebra::{DMatrix, DVector};
use rand::RngExt;
use serde_json::Value;

use crate::support::*;

fn reference(name: &str) -> Value {
    serde_json::from_str::<Value>(include_str!("../data/models.json")).unwrap()[name].take()
}

fn step_down(fits: &[Fit], draws: u64) -> Result<PermutationOutcome> {
    Korn::new(1)?.test_regressions(&Bootstrap::new(fits)?.with_draws(draws), 0.05)
}

#[test]
fn the_reference_values_hold() -> Result<()> {
    let known = reference("regress");
    let clusters: Vec<u32> = numbers(&known["cluster"]).iter().map(|&it| it as u32).collect();
    let arm = |level| {
        known["arm"].as_array().unwrap().iter().map(|it| f64::from(it == level)).collect::<Vec<_>>()
    };
    let (b, c, covariate) = (arm("b"), arm("c"), numbers(&known["covariate"]));
    let fit = |outcome: &Value| {
        let outcome: Vec<f64> =
            outcome.as_array().unwrap().iter().map(|it| it.as_f64().unwrap_or(f64::NAN)).collect();
        Regression::new(&outcome)
            .with_treatment("b", &b)
            .with_treatment("c", &c)
            .with_covariate("x", &covariate)
            .with_clusters(&clusters)
            .fit()
    };
    let fits = known["outcomes"].as_array().unwrap().iter().map(fit).collect::<Result<Vec<_>>>()?;
    let errors: Vec<f64> =
        fits.iter().flat_map(Fit::coefficients).map(|it| it.unwrap().standard_error).collect();
    let result = step_down(&fits, 10_000)?;
    assert!(result.is_exhaustive() && result.permutations() == 512);
    assert_all_close(result.observed().effects(), &numbers(&known["estimate"]), 1e-12, "estimates");
    assert_all_close(&errors, &numbers(&known["standard_error"]), 1e-12, "errors");
    assert_eq!(result.p_values(), numbers(&known["p_resampled"]));
    assert_eq!(result.outcome().adjusted().unwrap(), numbers(&known["p_adjusted"]));
    Ok(())
}

struct Trial {
    /// Two treatments, and then two controls.
    columns: Vec<Vec<f64>>,
    outcomes: Vec<Vec<f64>>,
    blocks: Vec<u32>,
    weights: Vec<f64>,
}

impl Trial {
    /// The coefficients, their t statistics and the residuals, with a column for each block.
    fn naive(&self, y: &[f64], columns: &[usize], units: &[u32]) -> (Vec<f64>, Vec<f64>, Vec<f64>) {
        let rows: Vec<usize> = (0..y.len()).filter(|&row| !y[row].is_nan()).collect();
        let distinct = |codes: &[u32]| {
            rows.iter().map(|&row| codes[row]).collect::<std::collections::BTreeSet<_>>()
        };
        let (blocks, own): (Vec<u32>, _) =
            (distinct(&self.blocks).into_iter().collect(), distinct(units));
        let (n, k, g) = (rows.len(), columns.len() + blocks.len(), own.len() as f64);
        let root = |at: usize| self.weights[rows[at]].sqrt();
        let x = DMatrix::from_fn(n, k, |at, column| {
            root(at)
                * columns.get(column).map_or_else(
                    || f64::from(self.blocks[rows[at]] == blocks[column - columns.len()]),
                    |&it| self.columns[it][rows[at]],
                )
        });
        let (inverse, weighted) = (
            (x.transpose() * &x).try_inverse().unwrap(),
            DVector::from_fn(n, |at, _| root(at) * y[rows[at]]),
        );
        let beta = &inverse * x.transpose() * &weighted;
        let (errors, mut meat) = (weighted - &x * &beta, DMatrix::zeros(k, k));
        for unit in own {
            let score = (0..n)
                .filter(|&at| units[rows[at]] == unit)
                .fold(DVector::zeros(k), |sum, at| sum + x.row(at).transpose() * errors[at]);
            meat += &score * score.transpose();
        }
        let variance =
            &inverse * meat * &inverse * (g / (g - 1.0) * (n - 1) as f64 / (n - k) as f64);
        let mut residuals = y.to_vec();
        (0..n).for_each(|at| residuals[rows[at]] = errors[at] / root(at));
        (
            beta.as_slice().to_vec(),
            (0..k).map(|at| beta[at] / variance[(at, at)].sqrt()).collect(),
            residuals,
        )
    }
}

#[test]
fn every_draw_equals_a_full_refit() -> Result<()> {
    // Blocks that cross the clusters, blocks within them, one block, and no clusters.
    for (seed, rows, clusters, block_of) in [
        (1, 45, 7, (|row| row % 4) as fn(u32) -> u32),
        (2, 42, 7, |row| row / 3),
        (3, 40, 6, |_| 9),
        (4, 10, 10, |row| row % 2),
    ] {
        let mut rng = rng(seed);
        let units: Vec<u32> = (0..rows).map(|row| row * clusters / rows).collect();
        let mut column = || (0..rows).map(|_| normal(&mut rng)).collect::<Vec<f64>>();
        let (columns, weights): (Vec<_>, _) =
            ((0..4).map(|_| column()).collect(), column().iter().map(|it| it.exp()).collect());
        let mut outcomes: Vec<Vec<f64>> = (0..3)
            .map(|_| column().iter().zip(&columns[0]).map(|(e, x)| e + 0.6 * x).collect())
            .collect();
        // One outcome lacks a whole cluster, and another a row.
        outcomes[1].iter_mut().zip(&units).filter(|it| *it.1 == 2).for_each(|it| *it.0 = f64::NAN);
        outcomes[2][5] = f64::NAN;
        let trial = Trial { columns, outcomes, blocks: (0..rows).map(block_of).collect(), weights };
        let fit = |outcome: &Vec<f64>| {
            let [a, b, x, z] = [0, 1, 2, 3].map(|at| &trial.columns[at][..]);
            let model = Regression::new(outcome)
                .with_treatment("a", a)
                .with_treatment("b", b)
                .with_covariate("x", x)
                .with_covariate("z", z);
            let model = model.with_blocks(&trial.blocks).with_weights(&trial.weights);
            if clusters < rows { model.with_clusters(&units).fit() } else { model.fit() }
        };
        let fits = trial.outcomes.iter().map(fit).collect::<Result<Vec<_>>>()?;

        let (mut statistics, mut estimates) = (vec![Vec::new(); 1 << clusters], Vec::new());
        for (y, term) in trial.outcomes.iter().flat_map(|y| [(y, 0), (y, 1)]) {
            estimates.push(trial.naive(y, &[0, 1, 2, 3], &units).0[term]);
            let residuals = trial.naive(y, &[1 - term, 2, 3], &units).2;
            for (draw, row) in statistics.iter_mut().enumerate() {
                let flipped: Vec<f64> = (0..y.len())
                    .map(|at| y[at] - 2.0 * residuals[at] * (draw >> units[at] & 1) as f64)
                    .collect();
                row.push(
                    (trial.naive(&flipped, &[0, 1, 2, 3], &units).1[term].abs() * 1e8).round()
                        / 1e8,
                );
            }
        }
        for k in [1, 2] {
            let ours = Korn::new(k)?.test_regressions(&Bootstrap::new(&fits)?, 0.05)?;
            let twin = Korn::new(k)?.test_statistics(&statistics, 0.05)?;
            let found: Vec<f64> = ours.statistics().iter().map(|t| t.abs()).collect();
            assert_all_close(&found, &statistics[0], 1e-6, seed);
            assert_all_close(ours.observed().effects(), &estimates, 1e-9, seed);
            assert_eq!(
                (ours.p_values(), ours.outcome().adjusted()),
                (twin.p_values(), twin.outcome().adjusted()),
                "{seed}"
            );
        }
    }
    Ok(())
}

#[test]
fn the_error_rates_hold_with_unequal_clusters_and_some_effects() -> Result<()> {
    const STUDIES: usize = 1500;
    for count in [20, 50] {
        let clusters: Vec<u32> =
            (0..count).flat_map(|cluster| vec![cluster; 2 + (cluster * 7 % 11) as usize]).collect();
        let treated: Vec<f64> = clusters.iter().map(|it| f64::from(it % 2)).collect();
        let (mut rng, mut errors, mut found) = (rng(u64::from(count)), [0; 3], 0);
        for study in 0..STUDIES as u64 {
            let mut noise = || {
                let shared: Vec<f64> = (0..count).map(|_| normal(&mut rng)).collect();
                clusters
                    .iter()
                    .map(|&it| {
                        0.6 * shared[it as usize] + rng.sample::<f64, _>(rand_distr::StandardNormal)
                    })
                    .collect::<Vec<f64>>()
            };
            let common = noise();
            // Three of the eight outcomes have an effect, and each lacks its own rows.
            let fit = |outcome: usize| {
                let (own, effect) = (noise(), if outcome < 3 { 2.5 } else { 0.0 });
                let value = |row: usize| {
                    if row % 13 == outcome {
                        f64::NAN
                    } else {
                        common[row] + own[row] + effect * treated[row]
                    }
                };
                Regression::new(&(0..own.len()).map(value).collect::<Vec<_>>())
                    .with_treatment("t", &treated)
                    .with_clusters(&clusters)
                    .fit()
            };
            let fits = (0..8).map(fit).collect::<Result<Vec<_>>>()?;
            let bootstrap = Bootstrap::new(&fits)?.with_draws(200).with_seed(study);
            let results = [
                Korn::new(1)?.test_regressions(&bootstrap, 0.05)?,
                Korn::new(2)?.test_regressions(&bootstrap, 0.05)?,
                PermutationFdp::new(0.3)?.with_shift(0).test_regressions(&bootstrap, 0.05)?,
            ];
            let [one, two, share] = results
                .each_ref()
                .map(|it| it.outcome().rejected()[3..].iter().filter(|&&it| it).count());
            let erred = [one >= 1, two >= 2, 10 * share > 3 * results[2].outcome().rejections()];
            errors = std::array::from_fn(|at| errors[at] + usize::from(erred[at]));
            found += results[0].outcome().rejections() - one;
        }
        assert!(
            errors.iter().all(|&it| it <= crate::most_errors(STUDIES, 0.05)),
            "{count}: {errors:?}"
        );
        assert!(errors[0] >= STUDIES / 35 && found > 2 * STUDIES, "{count}: {errors:?}, {found}");
    }
    Ok(())
}

#[test]
fn random_draws_agree_with_all_of_them_on_any_number_of_threads() -> Result<()> {
    let (mut rng, clusters) = (rng(5), (0..170).map(|row| row % 17).collect::<Vec<u32>>());
    let mut column = || (0..170).map(|_| normal(&mut rng)).collect::<Vec<f64>>();
    let x = column();
    let fits = (0..9)
        .map(|_| Regression::new(&column()).with_treatment("x", &x).with_clusters(&clusters).fit())
        .collect::<Result<Vec<_>>>()?;
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| step_down(&fits, 100_001))
    };
    let (all, one, three) = (step_down(&fits, 1 << 17)?, on(1)?, on(3)?);
    assert!(all.is_exhaustive() && !one.is_exhaustive());
    assert_eq!(
        (one.p_values(), one.outcome().adjusted()),
        (three.p_values(), three.outcome().adjusted())
    );
    for (exact, drawn) in all.p_values().iter().zip(one.p_values()) {
        assert!(
            (exact - drawn).abs() < 4.0 * (exact * (1.0 - exact) / 1e5).sqrt(),
            "{exact} {drawn}"
        );
    }
    Ok(())
}

#[test]
fn units_and_offsets_change_no_t() -> Result<()> {
    let (y, x): (Vec<f64>, Vec<f64>) =
        (0..30).map(|at| (f64::from(at * at % 17), f64::from(at % 4))).unzip();
    let t = |y: &[f64], x: &[f64]| {
        Regression::new(y).with_treatment("x", x).fit().map(|it| it.coefficients()[0].unwrap().t)
    };
    for change in [|it| it * 1e200, |it| it * 1e-200, |it: f64| it + 1e14] {
        let [far_y, far_x] =
            [&y, &x].map(|all| all.iter().map(|&it| change(it)).collect::<Vec<f64>>());
        assert_close(t(&far_y, &far_x)?, t(&y, &x)?, 1e-12, "t");
    }
    Ok(())
}

#[test]
fn what_cannot_be_tested_is_named() {
    let (y, x): (Vec<f64>, Vec<f64>) =
        (0..12).map(|at| (f64::from(at * at % 7), f64::from(at / 6))).unzip();
    let (halves, none) = ((0..12).map(|at| at / 6).collect::<Vec<u32>>(), [f64::NAN; 12]);
    let of = |y| Regression::new(y).with_treatment("x", &x);
    for (model, reason) in [
        (of(&[3.0; 12]), Untested::ConstantOutcome),
        (of(&y).with_clusters(&halves), Untested::NoStandardError),
        (of(&none), Untested::TooFewRows),
        (of(&y).with_covariate("y", &y), Untested::ExactFit),
        (Regression::new(&y).with_treatment("x", &[0.0; 12]), Untested::NoneTreated),
    ] {
        assert_eq!(model.fit().unwrap().coefficients(), [Err(reason)]);
    }
    for (model, words) in [
        (of(&y).with_covariate("z", &x), "collinear with the covariates"),
        (of(&y).with_treatment("z", &x), "\"z\" is collinear with the other treatments"),
        (of(&y).with_blocks(&halves), "collinear with the blocks"),
        (of(&y).with_clusters(&[4; 12]), "one cluster"),
        (of(&y).with_weights(&[-1.0; 12]), "weight at index 0"),
        (of(&y).with_weights(&[1.0; 11]), "differ in length"),
        (of(&y).among(&[3, 2]), "must rise"),
        (of(&[f64::INFINITY; 12]), "infinite"),
    ] {
        let found = model.fit().unwrap_err().to_string();
        assert!(found.contains(words), "{found}");
    }
}

#[test]
fn sharpened_q_values_are_anderson_s_and_the_least_level_of_bky() -> Result<()> {
    let known = reference("sharpened_q");
    let q = |p: &[f64]| SharpenedQ::new().test(p, 0.05).map(|it| it.into_vectors().1.unwrap());
    let rounded: Vec<f64> =
        q(&numbers(&known["p"]))?.iter().map(|q| (q * 1000.0).ceil() / 1000.0).collect();
    assert_eq!(rounded, numbers(&known["rounded_up_to_0.001"]));
    for seed in 0..40 {
        let p = sample(&mut rng(seed), 1 + seed as usize, 0.7);
        for (at, q) in q(&p)?.into_iter().enumerate() {
            let rejects = |alpha: f64| Bky::new().decide(&p, alpha).unwrap().rejected()[at];
            assert!(
                !rejects(q * (1.0 - 1e-9)) && (q == 1.0 || rejects(q * (1.0 + 1e-9))),
                "{seed}, {at}"
            );
        }
    }
    Ok(())
}
