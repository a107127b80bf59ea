use std::path::{Path, PathBuf};

use manytests_analysis::Job;
use manytests_analysis::design::find_heading;
use manytests_analysis::report::plots;
use manytests_analysis::simultaneous::{self, Fitted, Labelled};
use manytests_table::{InputOptions, Table, listing};

use super::flags::{Flags, Runs};
use super::labels::{number_at, require_room};
use super::output::{Destination, save_chart, warn};
use super::square::read_square;
use crate::error::{Error, Result};
use crate::progress::computing;

/// Test the estimates of any fitted model jointly, with simultaneous intervals
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Each estimate is tested against 0, unless --contrasts, --pairs or --reference says what to compare.
For a linear model give --df; without it the statistics are taken as normal.

Examples:
  manytests simultaneous means.csv --covariance vcov.csv --pairs --df 45 --plot pairs.svg
  manytests simultaneous coefficients.csv --covariance vcov.csv --terms 'year_*'
  manytests simultaneous coefficients.csv --covariance vcov.csv --contrasts trends.csv --alternative less")]
pub(super) struct Simultaneous {
    /// A table with a column of names, and one headed "estimate"
    file: PathBuf,

    /// The estimates' covariance matrix, labelled with their names
    #[arg(long, value_name = "FILE")]
    covariance: PathBuf,

    /// A named row for each contrast, and a column of weights for each estimate that they use
    #[arg(long, value_name = "FILE")]
    contrasts: Option<PathBuf>,

    #[command(flatten)]
    flags: Flags<Self>,

    #[command(flatten)]
    input: InputOptions,

    #[command(flatten)]
    destination: Destination,

    /// Draw the intervals
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl Runs for Simultaneous {
    const JOB: &'static Job = &simultaneous::JOB;
}

/// Each row's name, and its numbers in these `columns`, where `blank` stands for an empty cell.
fn named_rows(
    table: &Table,
    names: usize,
    columns: &[usize],
    blank: f64,
) -> Result<(Vec<String>, Vec<f64>)> {
    let (mut rows, mut values) = (Vec::new(), Vec::new());
    table.for_each_row::<Error>(|line, cells| {
        rows.push(cells[names].to_string());
        for &at in columns {
            let number = number_at(table, line, at, cells[at])?;
            values.push(number.unwrap_or(if cells[at].trim().is_empty() {
                blank
            } else {
                f64::NAN
            }));
        }
        require_room(10 * values.len())
    })?;
    Ok((rows, values))
}

fn read_estimates(table: &Table) -> Result<(Vec<String>, Vec<f64>)> {
    let headings = table.columns();
    let lacks = |what| {
        Error::data(format!("the estimates need {what}; the columns are {}", listing(headings)))
    };
    let values = find_heading(headings, "estimate")
        .ok_or_else(|| lacks("one column headed \"estimate\""))?;
    let named = ["name", "term"].into_iter().find_map(|name| find_heading(headings, name));
    let names = named
        .or((0..headings.len()).find(|&at| at != values))
        .ok_or_else(|| lacks("a column of names"))?;
    named_rows(table, names, &[values], f64::NAN)
}

fn read_covariance(path: &Path, names: &[String]) -> Result<Labelled> {
    let (labels, entries) = read_square(path, true)?;
    if labels.is_none() && entries.len() != names.len() * names.len() {
        return Err(Error::data(format!(
            "it has no labels, and {} rows for {} estimates",
            entries.len().isqrt(),
            names.len()
        )));
    } else if labels.is_none() {
        warn("the covariance has no labels, so it is taken in the order of the estimates");
    }
    let labels = labels.unwrap_or_else(|| names.to_vec());
    Ok(Labelled::new(labels.clone(), labels, entries)?)
}

fn read_contrasts(path: &Path, estimates: &[String]) -> Result<Labelled> {
    let table = Table::open(path, &InputOptions::default())?;
    let headings = table.columns();
    if !table.has_header() || headings.len() < 2 || estimates.contains(&headings[0]) {
        return Err(Error::data(
            "the first column must name the contrasts, and the first row the estimates",
        ));
    }
    let (rows, weights) = named_rows(&table, 0, &(1..headings.len()).collect::<Vec<_>>(), 0.0)?;
    Ok(Labelled::new(rows, headings[1..].to_vec(), weights)?)
}

impl Simultaneous {
    pub fn run(&self) -> Result<()> {
        let output = self.destination.open()?;
        let (names, values) = read_estimates(&Table::open(&self.file, &self.input)?)?;
        let within = |flag| move |error| Error::data(format!("--{flag}: {error}"));
        let covariance = read_covariance(&self.covariance, &names).map_err(within("covariance"))?;
        let contrasts = self
            .contrasts
            .as_ref()
            .map(|path| read_contrasts(path, &names))
            .transpose()
            .map_err(within("contrasts"))?;
        let fitted = contrasts
            .into_iter()
            .fold(Fitted::new(names, values, covariance)?, Fitted::with_contrasts);
        let answer = computing(|| simultaneous::simultaneous(&self.flags.options, &fitted))?;
        if let Some(path) = &self.plot {
            save_chart(path, plots::joint_intervals(&answer).to_svg())?;
        }
        let limits = |name| answer.columns.numbers(name).unwrap_or_default().iter().copied();
        let rows = answer.columns.records().zip(limits("lower").zip(limits("upper")));
        self.destination.answer(
            output,
            &answer,
            rows.map(|(row, limits)| self.destination.with_infinities(row, limits)),
        )
    }
}
