use std::io::IsTerminal;
use std::path::PathBuf;

use manytests_analysis::Job;
use manytests_analysis::discrete::{self, Counts};
use manytests_analysis::report::Report;
use manytests_table::{
    ColumnValues, Condition, InputOptions, Output, Request, Results, Table, WriteOptions, excerpt,
};

use super::flags::{Flags, Runs};
use super::output::{Destination, Format, record, tell, warn};
use super::page::PageFlags;
use super::rewrite::Rewrite;
use super::source::located;
use crate::error::{Error, Result};
use crate::progress::{computing, watched};

/// Test each row of counts exactly, and correct with the p-values that each can give
#[derive(Debug, clap::Args)]
#[command(
    group = clap::ArgGroup::new("test").args(["fisher", "binomial"]).required(true),
    after_help = "\
Examples:
  manytests discrete events.csv --fisher ill_a,well_a,ill_b,well_b --method discrete-bh
  manytests discrete alleles.tsv --binomial alt,depth --alternative greater --method holm"
)]
pub(super) struct Discrete {
    /// A table of counts; several are one family; - is standard input
    #[arg(value_name = "FILE", help_heading = "Input")]
    files: Vec<PathBuf>,

    /// Fisher's test of the 2×2 table with the rows A,B and C,D, which name four columns
    #[arg(long, value_name = "A,B,C,D", help_heading = "Test", conflicts_with = "chance")]
    fisher: Option<String>,

    /// The binomial test of the counts in these two columns
    #[arg(long, value_name = "SUCCESSES,TRIALS", help_heading = "Test")]
    binomial: Option<String>,

    /// Only these rows are tests, as in 'depth >= 10'
    #[arg(long = "where", value_name = "CONDITION", allow_hyphen_values = true)]
    #[arg(help_heading = "Input")]
    conditions: Vec<Condition>,

    #[command(flatten, next_help_heading = "Input")]
    input: InputOptions,

    #[command(flatten)]
    flags: Flags<Self>,

    #[command(flatten)]
    destination: Destination,

    /// Write only the rejected rows
    #[arg(long)]
    only_rejected: bool,

    /// Replace any columns of the input that have the names of results, such as p_value
    #[arg(long)]
    replace_columns: bool,

    #[command(flatten)]
    page: PageFlags,
}

impl Runs for Discrete {
    const JOB: &'static Job = &discrete::JOB;
}

impl Discrete {
    pub fn run(&self) -> Result<()> {
        if self.destination.format == Some(Format::Text) {
            return Err(Error::usage(
                "discrete never rounds, so its --format is csv, tsv, json, parquet or xlsx",
            ));
        }
        let names = self.column_names()?;
        discrete::check(&self.flags.options)?;
        let page = self.page.open(&self.files, &self.conditions, &self.destination)?;
        let mut table = self.open()?;
        let columns = names.iter().map(|name| table.find_column(name));
        let columns = columns.collect::<Result<Vec<_>, _>>()?;
        let request = self.request(&table, &columns)?;
        let writing = WriteOptions::default()
            .with_only_rejected(self.only_rejected)
            .with_replace_columns(self.replace_columns);
        let rewrite = Rewrite::open(&self.destination, &table, writing)?;
        let data = table.read(&request)?;
        data.warnings.iter().for_each(warn);
        let counts = match data.sides.iter().filter_map(ColumnValues::numbers).collect::<Vec<_>>()[..]
        {
            [a, b, c, d] => Counts::Fisher([a, b, c, d]),
            [successes, trials] => Counts::Binomial([successes, trials]),
            _ => return Err(Error::data("the counts could not be read")),
        };
        let mut answer = computing(|| discrete::discrete(&self.flags.options, counts))
            .map_err(|error| located(error, &table))?;
        let report = || Report::of_discrete(&self.flags.options, &answer);
        let page = page.map(|page| page.of_table(report()?, &table, &columns, &[])).transpose()?;
        let (columns, summary) = (std::mem::take(&mut answer.columns), &answer.summary);
        let p_values = columns.numbers("p_value").unwrap_or_default();
        let results = Results::new(p_values)
            .with_probabilities("p_value", p_values, &summary.tiny_p_values)
            .with_adjusted(columns.numbers("p_adjusted"), &summary.adjusted.tiny, false)
            .with_rejected(columns.rejected());
        rewrite.write(table, &results, || record(&answer))?;
        page.into_iter().try_for_each(Output::finish)?;
        tell(&answer.notes);
        Ok(())
    }

    fn column_names(&self) -> Result<Vec<&str>> {
        let (given, count, form) = match &self.fisher {
            Some(_) => (&self.fisher, 4, "--fisher takes four columns, as A,B,C,D"),
            None => (&self.binomial, 2, "--binomial takes two columns, as SUCCESSES,TRIALS"),
        };
        let names: Vec<&str> = given.iter().flat_map(|it| it.split(',')).map(str::trim).collect();
        if names.len() == count { Ok(names) } else { Err(Error::usage(form)) }
    }

    fn open(&self) -> Result<Table> {
        Ok(watched(match &self.files[..] {
            [] if std::io::stdin().is_terminal() => {
                return Err(Error::usage("name a file of counts, or - for standard input"));
            }
            [] => Table::open("-", &self.input)?,
            files => Table::open_all(&super::wildcards::expanded(files)?, &self.input)?,
        }))
    }

    fn request(&self, table: &Table, columns: &[usize]) -> Result<Request> {
        if (1..columns.len()).any(|at| columns[..at].contains(&columns[at])) {
            return Err(Error::usage(
                "each count needs a column of its own, but one is named twice",
            ));
        }
        // The number of trials is fixed under the null. Every other count is an outcome.
        let outcomes = if self.fisher.is_some() { columns } else { &columns[..1] };
        let is_outcome =
            |name: &&str| table.find_column(name).is_ok_and(|at| outcomes.contains(&at));
        if let Some(name) = self.conditions.iter().flat_map(Condition::columns).find(is_outcome) {
            return Err(Error::usage(format!(
                "--where may not use the counts in column {}: tests that are picked by their results have no guarantee",
                excerpt(name)
            )));
        }
        let rows = self.conditions.iter().cloned().fold(Request::new(), Request::only_where);
        Ok(columns.iter().copied().fold(rows, Request::numbers))
    }
}
