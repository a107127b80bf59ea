use std::io::Write;
use std::path::PathBuf;

use manytests_analysis::report::plots;
use manytests_analysis::{Job, critical};
use manytests_table::format_float;
use serde_json::json;

use super::flags::{Flags, Runs};
use super::output::{Destination, Format, record, save_chart, tell};
use crate::error::Result;
use crate::progress::computing;

/// List a method's critical values, from that of the smallest p-value
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  manytests critical --method holm-sidak --k 10 --tests 200
  manytests critical --method yang --rho 0.5 --df 16 --tests 6 --format json")]
pub(super) struct Critical {
    #[command(flatten)]
    flags: Flags<Self>,

    #[command(flatten)]
    destination: Destination,

    /// Draw the critical values
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl Runs for Critical {
    const JOB: &'static Job = &critical::JOB;
}

impl Critical {
    pub fn run(&self) -> Result<()> {
        let options = self.flags.with(self.flags.matrix()?.as_ref());
        let (mut output, answer) =
            (self.destination.open()?, computing(|| critical::critical(&options))?);
        let (summary, values) =
            (&answer.summary, answer.columns.numbers("critical_values").unwrap_or_default());
        if let Some(path) = &self.plot {
            save_chart(
                path,
                plots::critical_values(summary.method, summary.guarantee, values).to_svg(),
            )?;
        }
        if self.destination.format() == Format::Json {
            return self.destination.answer(output, &answer, []);
        }
        if matches!(self.destination.format(), Format::Parquet | Format::Xlsx) {
            let row = |(rank, value)| record(json!({ "rank": rank, "critical_value": value }));
            return self.destination.answer(output, &answer, (1_u64..).zip(values).map(row));
        }
        // There may be 10^8 values, which is too many to make a record of each.
        let separator = if self.destination.format() == Format::Csv { ',' } else { '\t' };
        writeln!(output, "rank{separator}critical_value")?;
        (1_u64..).zip(values).try_for_each(|(rank, &value)| {
            writeln!(output, "{rank}{separator}{}", format_float(value))
        })?;
        output.finish()?;
        tell(&answer.notes);
        Ok(())
    }
}
