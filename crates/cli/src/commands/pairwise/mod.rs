mod layout;

use std::path::PathBuf;

use manytests_analysis::report::plots;
use manytests_analysis::{Job, pairwise};

use self::layout::Layout;
use super::flags::{Flags, Runs};
use super::output::{Destination, Format, record, save_chart};
use crate::error::Result;

/// Compare group means in pairs, by t tests
#[derive(Debug, clap::Args)]
#[command(after_help = "\
The correlations and degrees of freedom follow from the group sizes.
With --reference, --sides one looks for means above the reference's.
tukey, games-howell, dunnett-single-step, bonferroni and sidak add simultaneous intervals.

Examples:
  manytests pairwise trial.csv --group dose --value response --method tukey --plot intervals.svg
  manytests pairwise trial.csv --group dose --value response --reference placebo --method dunnett
  manytests pairwise trial.csv --group dose --value weight,height --by site
  manytests pairwise sheet.xlsx --wide --method games-howell")]
pub(super) struct Pairwise {
    #[command(flatten)]
    layout: Layout,

    #[command(flatten)]
    flags: Flags<Self>,

    #[command(flatten)]
    destination: Destination,

    /// Draw the simultaneous intervals
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl Runs for Pairwise {
    const JOB: &'static Job = &pairwise::JOB;
}

impl Pairwise {
    pub fn run(&self) -> Result<()> {
        let (output, sheet) = (self.destination.open()?, self.layout.read()?);
        let answer = pairwise::pairwise(&self.flags.options, &sheet.observations()?)?;
        if let Some(path) = &self.plot {
            save_chart(path, plots::intervals(&answer.summary, sheet.measure())?.to_svg())?;
        }
        let is_text = !matches!(self.destination.format(), Format::Parquet | Format::Xlsx);
        let rows = answer.summary.comparisons.iter().map(|row| {
            let mut cells = record(row);
            // JSON has no infinity, and an empty cell would read as unknown.
            if is_text && row.upper == Some(f64::INFINITY) {
                cells.insert("upper".into(), "inf".into());
            }
            cells
        });
        self.destination.answer(output, &answer, rows)
    }
}
