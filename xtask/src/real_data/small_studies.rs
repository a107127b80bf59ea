//! `--kind` with 3 to 21 samples a group, beside limma and the Simes bound.

use std::io::Write;

use anyhow::{Context, Result};
use manytests_analysis::bound::{Bounds, JOB};
use manytests_analysis::design::Variable;
use manytests_analysis::{RawData, Samples};
use manytests_procedures::Dependence;
use manytests_procedures::bound::Bound;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_distr::Binomial;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{from_r, job_options};

/// Reads studies of prepared values, and writes limma's BH-adjusted p-values.
const LIMMA: &str = "input <- file(given[2], 'rb'); output <- file(given[1], 'wb')
    size <- as.integer(given[3]); design <- cbind(1, rep(0:1, each = size))
    while (length(x <- readBin(input, 'double', 2 * size * as.integer(given[4])))) {
      x <- t(matrix(x, 2 * size)); kept <- !is.na(x[, 1]); p <- rep(1, nrow(x))
      p[kept] <- p.adjust(limma::eBayes(limma::lmFit(x[kept, ], design), trend = TRUE)$p.value[, 2], 'BH')
      writeBin(p, output)
    }
    close(output)";

/// Samples that do not differ, one gene after another.
pub struct Pool {
    pub name: &'static str,
    pub values: Vec<f64>,
    pub samples: usize,
    pub kind: &'static str,
    /// The share of its reads that the second group keeps.
    pub depth: f64,
}

impl Pool {
    /// Two groups of random samples, and which genes were given an effect of 0.3 to 2 in log₂.
    pub fn study(
        &self,
        sizes: [usize; 2],
        share_affected: f64,
        seed: u64,
    ) -> Result<(Vec<f64>, Vec<bool>)> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut samples: Vec<usize> = (0..self.samples).collect();
        samples.shuffle(&mut rng);
        let (mut values, mut is_affected) = (Vec::new(), Vec::new());
        for row in self.values.chunks(self.samples) {
            let effect = rng.random_range(0.3..2.0) * if rng.random() { 1.0_f64 } else { -1.0 };
            let effect = rng.random_bool(share_affected).then_some(effect);
            is_affected.push(effect.is_some());
            values.extend(samples[..sizes[0]].iter().map(|&sample| row[sample]));
            for &sample in &samples[sizes[0]..][..sizes[1]] {
                values.push(match (self.kind, effect.unwrap_or(0.0)) {
                    ("log", effect) => row[sample] + effect,
                    (_, effect) => {
                        rng.sample(Binomial::new(row[sample] as u64, self.depth)?) as f64
                            * effect.exp2()
                    }
                });
            }
        }
        Ok((values, is_affected))
    }
}

/// The true genes found, and the studies in which over a tenth of the list was false.
#[derive(Clone, Copy, Default)]
struct Tally(usize, usize);

impl Tally {
    fn add(&mut self, list: impl Iterator<Item = usize>, is_affected: &[bool]) {
        let (found, errors): (Vec<_>, Vec<_>) = list.partition(|&gene| is_affected[gene]);
        *self = Self(
            self.0 + found.len(),
            self.1 + usize::from(10 * errors.len() > found.len() + errors.len()),
        );
    }
}

/// For manytests, the Simes bound on the same p-values, and limma.
fn cell(pool: &Pool, size: usize, share_affected: f64, studies: u64) -> Result<[Tally; 3]> {
    let names: Vec<String> = (0..2 * size).map(|sample| sample.to_string()).collect();
    let groups: Vec<f64> = (0..2 * size).map(|sample| (sample / size) as f64).collect();
    let samples = Samples::new(&names).with_term("group", Variable::from_numbers("group", &groups));
    let (mut tallies, mut truths, mut file) =
        ([Tally::default(); 3], Vec::new(), tempfile::NamedTempFile::new()?);
    for seed in 1..=studies {
        let (values, is_affected) = pool.study([size; 2], share_affected, seed)?;
        let options =
            job_options(&JOB, &format!("kind={} permutations=1000 seed={seed}", pool.kind))?;
        let ours =
            Bounds::from_raw_data(&options, &RawData::Measurements(&values, samples.clone()))?;
        let simes =
            Bound::new(&ours.bound().p_values().collect::<Vec<_>>(), Dependence::Positive, 0.05)?;
        for (tally, bound) in tallies.iter_mut().zip([ours.bound(), &simes]) {
            tally.add(bound.order().take(bound.longest_list(0.1)?.size()), &is_affected);
        }
        let prepared =
            ours.modelling().and_then(|it| it.prepared.as_ref()).context("nothing was prepared")?;
        file.write_all(&prepared.iter().flat_map(|it| it.to_ne_bytes()).collect::<Vec<u8>>())?;
        truths.push(is_affected);
    }
    let genes = pool.values.len() / pool.samples;
    let adjusted =
        from_r(LIMMA, &[file.path().display().to_string(), size.to_string(), genes.to_string()])?;
    for (adjusted, is_affected) in adjusted.chunks(genes).zip(&truths) {
        tallies[2].add((0..genes).filter(|&gene| adjusted[gene] <= 0.05), is_affected);
    }
    Ok(tallies)
}

pub fn run(pools: &[Pool], studies: u64) -> Result<()> {
    println!(
        "\n| data | a group | `--kind` | Simes bound | limma, BH at 0.05 |\n|---|---|---|---|---|"
    );
    for pool in pools {
        for size in [3, 4, 6, 21] {
            let (with, without) =
                (cell(pool, size, 0.05, studies)?, cell(pool, size, 0.0, studies)?);
            let mean = |total: usize| total as f64 / studies as f64;
            let shown = |(with, without): (Tally, Tally)| {
                format!(
                    "{:.0}; {:.0}%, {:.0}%",
                    mean(with.0),
                    mean(100 * with.1),
                    mean(100 * without.1)
                )
            };
            let cells: Vec<String> = with.into_iter().zip(without).map(shown).collect();
            println!("| {} | {size} | {} |", pool.name, cells.join(" | "));
        }
    }
    Ok(())
}
