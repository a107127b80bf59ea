use std::path::PathBuf;

use manytests_analysis::Job;
use manytests_analysis::adjust::{self, Plan};
use manytests_analysis::report::Report;
use manytests_analysis::report::plots;
use manytests_table::{Output, Results, WriteOptions};

use super::flags::{Flags, Runs};
use super::output::{Destination, Format, record, save_chart, tell, warn};
use super::page::PageFlags;
use super::rewrite::{Rewrite, with_columns};
use super::source::{Source, located};
use crate::error::{Error, Result};
use crate::progress::computing;

/// Add adjusted p-values and decisions to a table
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  manytests adjust results.csv --method bh --output adjusted.csv
  manytests adjust genes.tsv --method holm-sidak --k 10 --only-rejected
  manytests adjust gwas.txt.gz --control fdp --gamma 0.1 --assume independent
  manytests adjust chr*.glm.linear --where TEST=ADD --method bh --output adjusted/
  manytests adjust eqtl.tsv --method bh --total 3e9")]
pub(super) struct Adjust {
    #[command(flatten)]
    source: Source,

    /// Adjust within each group of rows that share a value in this column; may be repeated
    #[arg(long, value_name = "COLUMN", conflicts_with_all = ["total", "correlation", "plot"])]
    by: Vec<String>,

    /// The column that matches the labels of --correlation [default: found by its values]
    #[arg(long, value_name = "COLUMN", requires = "correlation")]
    names: Option<String>,

    #[command(flatten)]
    flags: Flags<Self>,

    #[command(flatten)]
    destination: Destination,

    /// Write only the rejected rows
    #[arg(long)]
    only_rejected: bool,

    /// Replace any columns of the input that have the names of results, such as p_adjusted
    #[arg(long)]
    replace_columns: bool,

    /// Draw the sorted p-values against the critical values
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,

    #[command(flatten)]
    page: PageFlags,
}

impl Runs for Adjust {
    const JOB: &'static Job = &adjust::JOB;
}

impl Adjust {
    pub fn run(&self) -> Result<()> {
        if self.destination.format == Some(Format::Text) {
            return Err(Error::usage(
                "adjust never rounds, so its --format is csv, tsv, json, parquet or xlsx",
            ));
        }
        let matrix = self.flags.matrix()?;
        let mut options = self.flags.with(matrix.as_ref());
        Plan::new(&options)?;
        let page =
            self.page.open(&self.source.files, &self.source.conditions, &self.destination)?;
        let mut table = self.source.open()?;
        let writing = WriteOptions::default()
            .with_only_rejected(self.only_rejected)
            .with_replace_columns(self.replace_columns);
        if self.destination.format() != Format::Json {
            table.check_new_columns(&self.source.column, &writing)?;
        }
        let rewrite = Rewrite::open(&self.destination, &table, writing)?;
        let reading = self.source.read(&mut table, &self.by, &options)?;
        let (column, tests) = (&reading.column, reading.tests()?);
        if let Some(file) = matrix {
            options =
                options.with_correlation(file.matched(&table, column, self.names.as_deref())?);
        }
        let mut answer = computing(|| adjust::adjust(&options, &tests))
            .map_err(|error| located(error, &table))?;
        if let Some(path) = &self.plot {
            let plan = Plan::new(&options)?;
            let thresholds = |ranks: &[u64]| plan.thresholds(&tests, ranks);
            save_chart(
                path,
                plots::sorted_p_values(&column.values, &answer.summary, thresholds, warn).to_svg(),
            )?;
        }
        let report = || computing(|| Report::of_adjustment(&options, &tests, &answer));
        let page = page.map(|page| page.of_table(report()?, &table, &[column.index], &self.by));
        let page = page.transpose()?;
        let (columns, tiny) = (std::mem::take(&mut answer.columns), &answer.summary.tiny);
        let results = with_columns(Results::new(&column.values), &columns, tiny, column.log_scale);
        rewrite.write(table, &results, || record(&answer))?;
        page.into_iter().try_for_each(Output::finish)?;
        tell(&answer.notes);
        Ok(())
    }
}
