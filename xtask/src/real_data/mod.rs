//! Makes studies from real samples that do not differ, and counts how often a promise is broken.

mod assumptions;
mod small_studies;
mod warnings;

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use manytests_analysis::{Job, Options as JobOptions};
use xshell::cmd;

use self::small_studies::Pool;

const SAMPLES: usize = 42;
const GENES: usize = 12_625;

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    Assumptions,
    SmallStudies,
    Warnings,
}

#[derive(Debug, clap::Args)]
pub struct Options {
    /// Print only these tables
    #[arg(long, value_enum, num_args = 1..)]
    only: Vec<Part>,

    /// A CSV file of RNA-seq counts, with the genes' names and then at least 42 good replicates
    #[arg(long, requires = "replicates")]
    counts: Option<PathBuf>,

    /// What the names of those replicates start with
    #[arg(long)]
    replicates: Option<String>,

    /// Those among them that are of poor quality
    #[arg(long, value_delimiter = ',')]
    poor: Vec<String>,

    /// The number of studies in each cell of the table of small studies
    #[arg(long, default_value_t = 100)]
    studies: u64,
}

/// Runs R on `program`, with a file to write doubles to as its first argument, and returns those.
fn from_r(program: &str, arguments: &[String]) -> Result<Vec<f64>> {
    let (shell, folder) = (crate::shell()?, tempfile::tempdir()?);
    let [script, path] = ["script.R", "out.f64"].map(|name| folder.path().join(name));
    shell.write_file(&script, format!("given <- commandArgs(TRUE)\n{program}"))?;
    let ran = cmd!(shell, "Rscript {script} {path} {arguments...}").quiet().run();
    ran.context(
        "this needs R with Bioconductor's ALL and limma (Debian: r-bioc-all, r-bioc-limma)",
    )?;
    Ok(crate::doubles(&shell.read_binary_file(path)?))
}

/// The B-cell samples with no known mutation, one gene after another.
fn controls() -> Result<Vec<f64>> {
    let program = "suppressMessages(library(ALL)); data(ALL)
        controls <- substr(ALL$BT, 1, 1) == 'B' & ALL$mol.biol == 'NEG'
        writeBin(as.vector(t(exprs(ALL)[, controls])), given[1])";
    let values = from_r(program, &[])?;
    ensure!(values.len() == SAMPLES * GENES, "the ALL data has changed its shape");
    Ok(values)
}

/// The good replicates, all of them, and the good ones again for groups of unequal depth.
fn counted(options: &Options) -> Result<Vec<Pool>> {
    let (Some(path), Some(start)) = (&options.counts, &options.replicates) else {
        return Ok(Vec::new());
    };
    let program = "x <- read.csv(given[2], row.names = 1, check.names = FALSE)
        x <- x[!grepl('^_*(no_feature|ambiguous|too_low_aQual|not_aligned|alignment_not_unique)$', rownames(x)), ]
        x <- x[startsWith(names(x), given[3]) & !names(x) %in% given[-(1:3)]]
        writeBin(as.double(c(ncol(x), t(x))), given[1])";
    let pool = |name, left_out: &[String], depth| {
        let mut values =
            from_r(program, &[&[path.display().to_string(), start.clone()], left_out].concat())?;
        let samples = values.remove(0) as usize;
        ensure!(samples >= SAMPLES, "there are {samples} replicates, and it takes {SAMPLES}");
        Ok(Pool { name, values, samples, kind: "counts", depth })
    };
    Ok(vec![
        pool("counts", &options.poor, 1.0)?,
        pool("counts, with poor replicates", &[], 1.0)?,
        pool("counts, one group at half the depth", &options.poor, 0.5)?,
    ])
}

/// Options from words such as "kind=log seed=2".
fn job_options(job: &'static Job, words: &str) -> Result<JobOptions> {
    let mut pairs = words.split_whitespace().filter_map(|word| word.split_once('='));
    Ok(pairs.try_fold(JobOptions::new(job), |all, (name, value)| all.with(name, value))?)
}

pub fn run(options: &Options) -> Result<()> {
    let wants = |part| options.only.is_empty() || options.only.contains(&part);
    let mut pools =
        vec![Pool { name: "ALL", values: controls()?, samples: SAMPLES, kind: "log", depth: 1.0 }];
    pools.extend(counted(options)?);
    if wants(Part::Assumptions) {
        assumptions::run(&pools[0].values)?;
    }
    if wants(Part::Warnings) {
        warnings::run(&pools[..pools.len().min(2)])?;
    }
    if wants(Part::SmallStudies) {
        small_studies::run(&pools, options.studies)?;
    }
    Ok(())
}
