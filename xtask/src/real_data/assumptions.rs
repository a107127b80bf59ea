//! Plants an effect in real expression data, and counts how often each method breaks its promise.

use anyhow::Result;
use manytests_benches::procedure;
use manytests_procedures::bound::Bound;
use manytests_procedures::permutation::{Design, Experiment, Korn, PermutationFdp};
use manytests_procedures::{ErrorRate, Outcome, Procedure};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{GENES, SAMPLES};

const STUDIES: u64 = 300;
const PERMUTATIONS: u64 = 1_000;
/// The share of genes that are shifted, and by how many of their standard deviations.
const PLANTED: (f64, f64) = (0.03, 1.2);
const ALPHA: f64 = 0.05;

const ON_P_VALUES: [&str; 5] = [
    "guo-romano-fdp gamma=0.1",
    "lehmann-romano-fdp gamma=0.1",
    "romano-shaikh-fdp-stepdown gamma=0.1",
    "holm-sidak k=10",
    "holm k=10",
];

/// Splits the samples in half at random, and shifts some genes up or down in one half.
fn study(controls: &[f64], seed: u64) -> (Vec<f64>, Vec<bool>, Vec<bool>) {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut chosen = |count: usize, of: usize| {
        let mut marks: Vec<bool> = (0..of).map(|place| place < count).collect();
        marks.shuffle(&mut rng);
        marks
    };
    let (is_second, is_planted) =
        (chosen(SAMPLES / 2, SAMPLES), chosen((PLANTED.0 * GENES as f64).round() as usize, GENES));
    let mut values = controls.to_vec();
    for (gene, row) in values.chunks_mut(SAMPLES).enumerate().filter(|it| is_planted[it.0]) {
        let mean = row.iter().sum::<f64>() / SAMPLES as f64;
        let variance = row.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (SAMPLES - 1) as f64;
        let shift = PLANTED.1 * variance.sqrt() * [1.0, -1.0][gene % 2];
        row.iter_mut().zip(&is_second).filter(|it| *it.1).for_each(|(x, _)| *x += shift);
    }
    (values, is_second, is_planted)
}

/// Whether the promise was broken, and how many genes were rejected.
fn judge(outcome: &Outcome, is_planted: &[bool]) -> (bool, usize) {
    let errors = outcome.rejected().iter().zip(is_planted).filter(|it| *it.0 && !it.1).count();
    let is_broken = match outcome.guarantee().rate() {
        ErrorRate::Fdp(_) => 10 * errors > outcome.rejections(),
        rate => errors as u64 >= rate.k(),
    };
    (is_broken, outcome.rejections())
}

pub fn run(controls: &[f64]) -> Result<()> {
    let mut totals = Vec::new();
    for seed in 1..=STUDIES {
        let (values, is_second, is_planted) = study(controls, seed);
        let experiment = Experiment::new(&values, Design::groups(&is_second)?)?.with_seed(seed);
        // With equal groups these are the p-values of Student's t test.
        let p: Vec<f64> =
            Bound::from_experiment(&experiment.clone().with_permutations(1), 1, ALPHA)?
                .p_values()
                .collect();
        let experiment = experiment.with_permutations(PERMUTATIONS);
        let mut outcomes = ON_P_VALUES
            .iter()
            .map(|words| Ok(procedure(words)?.decide(&p, ALPHA)?))
            .collect::<Result<Vec<_>>>()?;
        outcomes.insert(3, PermutationFdp::new(0.1)?.test(&experiment, ALPHA)?.outcome().clone());
        outcomes.push(Korn::new(10)?.test(&experiment, ALPHA)?.outcome().clone());
        if totals.is_empty() {
            totals = outcomes.iter().map(|it| (it.method(), it.guarantee(), 0, 0)).collect();
        }
        for (total, outcome) in totals.iter_mut().zip(&outcomes) {
            let (is_broken, found) = judge(outcome, &is_planted);
            (total.2, total.3) = (total.2 + usize::from(is_broken), total.3 + found);
        }
    }
    println!("| promise | method | assumes | broken in | genes found |\n|---|---|---|---|---|");
    for (method, guarantee, broken, found) in totals {
        let promise =
            if guarantee.rate().gamma().is_some() { "FDP ≤ 0.1" } else { "under 10 false" };
        let [broken, found] = [100 * broken, found].map(|total| total as f64 / STUDIES as f64);
        println!(
            "| {promise} | {method} | {} | {broken:.1}% | {found:.0} |",
            guarantee.dependence().name()
        );
    }
    Ok(())
}
