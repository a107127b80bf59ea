mod layout;

use std::path::PathBuf;

use manytests_analysis::report::plots;
use manytests_analysis::{Job, pairwise};

use self::layout::Layout;
use super::flags::{Flags, Runs};
use super::output::{Destination, record, save_chart};
use crate::error::Result;
use crate::progress::computing;

/// Compare group means in pairs, by t tests or on ranks
#[derive(Debug, clap::Args)]
#[command(after_help = "\
The correlations and degrees of freedom follow from the group sizes, blocks and covariates.
tukey, games-howell, dunnett-single-step, max-t, bonferroni and sidak add simultaneous intervals.

Examples:
  manytests pairwise trial.csv --group dose --value response --method tukey --plot intervals.svg
  manytests pairwise trial.csv --group dose --value response --reference placebo --method dunnett
  manytests pairwise field.csv --group variety --value yield --block plot --method tukey --letters
  manytests pairwise trial.csv --group dose --value weight,height --by site
  manytests pairwise sheet.xlsx --wide --method games-howell")]
pub(super) struct Pairwise {
    #[command(flatten)]
    layout: Layout,

    #[command(flatten)]
    flags: Flags<Self>,

    #[command(flatten)]
    destination: Destination,

    /// Draw the simultaneous intervals, and any letters
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl Runs for Pairwise {
    const JOB: &'static Job = &pairwise::JOB;
}

impl Pairwise {
    pub fn run(&self) -> Result<()> {
        let (output, sheet) = (self.destination.open()?, self.layout.read(&self.flags.options)?);
        let observations = sheet.observations()?;
        let answer = computing(|| pairwise::pairwise(&self.flags.options, &observations))
            .map_err(|error| sheet.located(error))?;
        if let Some(path) = &self.plot {
            save_chart(path, plots::intervals(&answer.summary, sheet.measure())?.to_svg())?;
        }
        // Windows cannot replace a file that is open.
        drop(sheet);
        let cells = |row: &pairwise::Row| {
            self.destination
                .with_infinities(record(row), row.lower.zip(row.upper).unwrap_or_default())
        };
        let rows = answer.summary.comparisons.iter().map(cells);
        self.destination.answer(output, &answer, rows)
    }
}
