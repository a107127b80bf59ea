use std::path::PathBuf;

use manytests_analysis::report::{page_of_regressions, plots};
use manytests_analysis::{Job, regress};
use manytests_table::{InputOptions, Output, Table};

use super::flags::{Flags, Runs};
use super::frame::read_frame;
use super::output::{Destination, Record, save_chart, warnings_so_far};
use super::page::PageFile;
use super::source::located;
use crate::error::Result;
use crate::progress::{computing, watched};

/// Test treatments on many outcomes, by regressions that are corrected together (Romano–Wolf)
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Each outcome is regressed on the treatments and controls, using the rows that have all its values.
p_value is the usual one, p_resampled is the wild bootstrap's, and p_adjusted allows for all the tests.

Examples:
  manytests regress trial.csv --outcomes income,assets,health --treatment treated --cluster village
  manytests regress trial.csv --outcomes 'score_*' --treatment arm --reference control --block stratum
  manytests regress trial.csv --outcomes 'y*' --treatment cash --covariates 'age,{outcome}_baseline'
  manytests regress trial.csv --outcomes 'y*' --treatment cash --subgroups sex --report trial.html")]
pub(super) struct Regress {
    /// A table with a row for each person or other unit; - is standard input
    file: PathBuf,

    #[command(flatten)]
    flags: Flags<Self>,

    #[command(flatten)]
    input: InputOptions,

    #[command(flatten)]
    destination: Destination,

    /// Draw the estimates
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,

    /// Also write a web page with the estimates, and a paragraph for a paper
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

impl Runs for Regress {
    const JOB: &'static Job = &regress::JOB;
}

impl Regress {
    pub fn run(&self) -> Result<()> {
        let (options, inputs) = (&self.flags.options, std::slice::from_ref(&self.file));
        let page = self
            .report
            .as_ref()
            .map(|path| PageFile::open(path, inputs, &self.destination))
            .transpose()?;
        let (output, mut table) =
            (self.destination.open()?, watched(Table::open(&self.file, &self.input)?));
        let needed = regress::needed_columns(options, table.columns())?;
        let frame = read_frame(&mut table, &needed)?;
        let answer = computing(|| regress::regress(options, &frame))
            .map_err(|error| located(error, &table))?;
        drop(table);
        let page = page.map(|page| {
            page.write(|origin| {
                page_of_regressions(options, &answer, Some(origin), &warnings_so_far())
            })
        });
        let page = page.transpose()?;
        if let Some(path) = &self.plot {
            save_chart(path, plots::estimates(&answer)?.to_svg())?;
        }
        let trim = |mut row: Record| {
            for (name, flag) in [("subgroup", "subgroups"), ("clusters", "cluster")] {
                if options.text(flag).is_none() {
                    row.shift_remove(name);
                }
            }
            row
        };
        self.destination.answer(output, &answer, answer.columns.records().map(trim))?;
        Ok(page.into_iter().try_for_each(Output::finish)?)
    }
}
