use manytests_analysis::{Job, compare};

use super::flags::{Flags, Runs};
use super::output::{Destination, record, tell};
use super::source::{Source, located};
use crate::error::Result;
use crate::progress::computing;

/// Show what every method for one error rate rejects, beside what it assumes
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Picking a method after seeing its rejections voids its guarantee.

Examples:
  manytests compare results.csv --control k-fwer --k 10
  manytests compare results.csv --control fdr")]
pub(super) struct Compare {
    #[command(flatten)]
    source: Source,

    /// The column that matches the labels of --correlation [default: found by its values]
    #[arg(long, value_name = "COLUMN", requires = "correlation")]
    names: Option<String>,

    #[command(flatten)]
    flags: Flags<Self>,

    #[command(flatten)]
    destination: Destination,
}

impl Runs for Compare {
    const JOB: &'static Job = &compare::JOB;
}

impl Compare {
    pub fn run(&self) -> Result<()> {
        let (mut table, output) = (self.source.open()?, self.destination.open()?);
        let mut options = self.flags.options.clone();
        let reading = self.source.read(&mut table, &[], &options)?;
        if let Some(file) = self.flags.matrix()? {
            options = options.with_correlation(file.matched(
                &table,
                &reading.column,
                self.names.as_deref(),
            )?);
        }
        let tests = reading.tests()?;
        let answer = computing(|| compare::compare(&options, &tests))
            .map_err(|error| located(error, &table))?;
        drop(table);
        let rows = &answer.summary.methods;
        self.destination.write(output, rows, rows.iter().map(record))?;
        tell(&answer.notes);
        Ok(())
    }
}
