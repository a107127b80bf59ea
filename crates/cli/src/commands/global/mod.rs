mod across;

use manytests_analysis::global::{self, Plan};
use manytests_analysis::{Job, Record};
use manytests_table::{Table, format_power_of_ten};
use serde_json::Value;

use super::flags::{Flags, Runs};
use super::output::{Destination, Format, record};
use super::source::{Source, located};
use crate::error::Result;
use crate::progress::computing;

/// Test whether any null hypothesis is false, by combining the p-values into one
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  manytests global results.csv
  manytests global snps.tsv --test cauchy --by gene | manytests adjust - --method bh
  manytests global studies.csv --test stouffer --columns p_uk,p_us --weights 30,12")]
pub(super) struct Global {
    #[command(flatten)]
    source: Source,

    /// Write a row for each group of rows that share a value in this column; may be repeated
    #[arg(long, value_name = "COLUMN", conflicts_with = "total")]
    by: Vec<String>,

    /// Combine these columns within each row; --weights then lists a number or a column's name for each
    #[arg(long, value_name = "A,B,…", conflicts_with_all = ["total", "by", "column"])]
    columns: Vec<String>,

    #[command(flatten)]
    flags: Flags<Self>,

    #[command(flatten)]
    destination: Destination,

    /// With --columns, replace any columns of the input named tests or p_value
    #[arg(long, requires = "columns")]
    replace_columns: bool,
}

impl Runs for Global {
    const JOB: &'static Job = &global::JOB;
}

impl Global {
    pub fn run(&self) -> Result<()> {
        let options = &self.flags.options;
        Plan::new(options)?;
        let mut table = self.source.open()?;
        if !self.columns.is_empty() {
            return self.across(table);
        }
        let output = self.destination.open()?;
        let reading = self.source.read(&mut table, &self.by, options)?;
        let tests = reading.tests()?;
        if self.by.is_empty() {
            let answer = computing(|| global::global(options, &tests))
                .map_err(|error| located(error, &table))?;
            drop(table);
            let mut row = record(&answer.summary);
            row.shift_remove("guarantee");
            return self.destination.answer(output, &answer, [self.with_magnitude(row)]);
        }
        let answer = computing(|| global::by_family(options, &tests))
            .map_err(|error| located(error, &table))?;
        let heading = self.heading_of_groups(table)?;
        // A second form of the p-value would leave a reader of text to choose between them.
        let is_kept = |name: &str| name != "neg_log10_p_value" || !self.writes_text();
        let rows = answer.columns.records().map(|row| {
            let cells = self.with_magnitude(row).into_iter().filter(|cell| is_kept(&cell.0));
            cells
                .map(|(name, cell)| (if name == "group" { heading.clone() } else { name }, cell))
                .collect()
        });
        self.destination.answer(output, &answer, rows)
    }

    /// The name of the one `--by` column, unless it would be mistaken for a result.
    fn heading_of_groups(&self, table: Table) -> Result<String> {
        let [by] = &self.by[..] else { return Ok("group".into()) };
        let name = table.columns()[table.find_column(by)?].as_str();
        let is_taken = ["", "tests", "p_value", "neg_log10_p_value"].contains(&name);
        Ok(if is_taken { "group" } else { name }.into())
    }

    fn writes_text(&self) -> bool {
        matches!(self.destination.format(), Format::Csv | Format::Tsv | Format::Text)
    }

    /// Text can hold a p-value below the range of doubles, such as `3e-412`.
    fn with_magnitude(&self, mut row: Record) -> Record {
        let is_tiny = row["p_value"] == f64::MIN_POSITIVE && self.writes_text();
        if let Some(magnitude) = row["neg_log10_p_value"].as_f64().filter(|_| is_tiny) {
            row["p_value"] = Value::from(format_power_of_ten(-magnitude));
        }
        row
    }
}
