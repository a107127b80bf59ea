use std::path::{Path, PathBuf};

use manytests_analysis::report::plots;
use manytests_analysis::{Job, audit};
use manytests_procedures::limits;
use manytests_table::{InputOptions, Table};
use serde_json::json;

use super::flags::{Flags, Runs};
use super::labels::number_at;
use super::output::{Destination, record, save_chart};
use crate::error::{Error, Result};
use crate::progress::computing;

/// Compute a procedure's exact error rate and power, with no simulation
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  manytests audit --method adaptive-holm --tests 10
  manytests audit --method hochberg --tests 10 --assume any
  manytests audit --method bh --tests 100 --control fwer
  manytests audit --critical-values mine.txt --direction up --k 2
  manytests audit --method bh --tests 500 --false-share 0.1 --power 0.8")]
pub(super) struct Audit {
    /// Your own critical values, from the smallest
    #[arg(long, value_name = "FILE")]
    critical_values: Option<PathBuf>,

    #[command(flatten)]
    flags: Flags<Self>,

    #[command(flatten)]
    destination: Destination,

    /// Draw the error rate against the number of true nulls
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl Runs for Audit {
    const JOB: &'static Job = &audit::JOB;
}

impl Audit {
    pub fn run(&self) -> Result<()> {
        let options = self.flags.with(self.flags.matrix()?.as_ref());
        let own = self.critical_values.as_deref().map(read_critical_values).transpose()?;
        let output = self.destination.open()?;
        let answer = computing(|| audit::audit(&options, own, self.plot.is_some()))?;
        let (summary, rates) =
            (&answer.summary, answer.columns.numbers("by_true_nulls").unwrap_or_default());
        if let (Some(path), Some(worst)) = (&self.plot, &summary.worst) {
            save_chart(path, plots::audit(summary.method, summary.alpha, worst, rates).to_svg())?;
        }
        let (first, names, values) = match answer.columns.numbers("rejections_law") {
            Some(law) => (0_u64, ["rejections", "probability"], law),
            None => (1, ["true_nulls", "error_rate"], rates),
        };
        let row = |(count, value)| record(json!({ names[0]: count, names[1]: value }));
        self.destination.answer(output, &answer, (first..).zip(values).map(row))
    }
}

/// A list of critical values, or the `critical_value` column of a table.
fn read_critical_values(path: &Path) -> Result<Vec<f64>> {
    let table = Table::open(path, &InputOptions::default())?;
    let column = if table.columns().len() == 1 {
        0
    } else {
        table.find_column("critical_value").map_err(Error::data)?
    };
    let mut values = Vec::new();
    table.for_each_row::<Error>(|line, cells| {
        if values.len() as u64 == limits::RANKS {
            return Err(Error::data(format!(
                "there are more than {} critical values",
                limits::RANKS
            )));
        }
        let missing = || Error::data(format!("line {line}: the critical value is missing"));
        values.push(number_at(&table, line, column, cells[column])?.ok_or_else(missing)?);
        Ok(())
    })?;
    Ok(values)
}
