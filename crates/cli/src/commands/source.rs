//! The flags that name the files of p-values, and what is read from them.

use std::io::IsTerminal;
use std::path::PathBuf;

use manytests_analysis::{self as analysis, Kind, Options, Tests};
use manytests_table::{
    ColumnOptions, ColumnValues, Condition, InputOptions, Labels, PColumn, Request, Table,
};

use super::output::{say, warn};
use crate::error::{Error, Result};
use crate::progress::watched;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Input")]
pub(super) struct Source {
    /// A table or list of p-values; several, or a folder of partitions, are one family; - is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    #[command(flatten)]
    pub column: ColumnOptions,

    /// Only these rows are tests, as in TEST=ADD or 'maf >= 0.01 and info > 0.8'
    #[arg(long = "where", value_name = "CONDITION", allow_hyphen_values = true)]
    pub conditions: Vec<Condition>,

    #[command(flatten)]
    input: InputOptions,
}

/// The p-values, and the columns that go with them.
pub(super) struct Reading {
    pub column: PColumn,
    pub groups: Option<Labels>,
    /// The values of each option that names a column.
    sides: Vec<(&'static str, ColumnValues)>,
}

impl Source {
    pub fn open(&self) -> Result<Table> {
        let table = match &self.files[..] {
            [] if std::io::stdin().is_terminal() => {
                return Err(Error::usage("name a file of p-values, or - for standard input"));
            }
            [] => Table::open("-", &self.input),
            files => Table::open_all(&super::wildcards::expanded(files)?, &self.input),
        };
        Ok(watched(table?))
    }

    /// A request for no columns yet, of the rows that are tests.
    pub fn request(&self) -> Request {
        self.conditions.iter().cloned().fold(Request::new(), Request::only_where)
    }

    /// Reads the p-values, the groups that the columns `by` make, and the columns that `options` name.
    pub fn read(&self, table: &mut Table, by: &[String], options: &Options) -> Result<Reading> {
        let (mut request, mut named) = (self.request().p_values(&self.column), Vec::new());
        for (offer, name) in options.sides() {
            let column = table.find_column(name)?;
            named.push((offer.name, column));
            request = match offer.kind {
                Kind::NumbersOrLabels => request.numbers_or_labels(column),
                _ => request.numbers(column),
            };
        }
        if !by.is_empty() {
            let columns = by.iter().map(|name| table.find_column(name));
            request = request.groups(&columns.collect::<Result<Vec<_>, _>>()?);
        }
        let mut data = table.read(&request)?;
        let column = data.p_values.swap_remove(0);
        if let Some((name, _)) = named.iter().find(|named| named.1 == column.index) {
            return Err(Error::usage(format!("--{name} names the column of p-values itself")));
        }
        data.warnings.iter().for_each(warn);
        match data.left_out {
            0 => {}
            1 => say("One row is not a test, and counts as missing."),
            count => say(format!("{count} rows are not tests, and count as missing.")),
        }
        let mut sides = data.sides.into_iter();
        let named = named.iter().map(|named| named.0).zip(sides.by_ref()).collect();
        let groups =
            if let Some(ColumnValues::Labels(groups)) = sides.next() { Some(groups) } else { None };
        Ok(Reading { column, groups, sides: named })
    }
}

impl Reading {
    pub fn tests(&self) -> Result<Tests<'_>> {
        let column = &self.column;
        let mut tests =
            Tests::new(&column.values).with_tiny(&column.tiny).with_column(&column.name);
        for (name, side) in &self.sides {
            tests = tests.with_side(
                name,
                match side {
                    ColumnValues::Numbers(numbers) => analysis::Values::Numbers(numbers),
                    ColumnValues::Labels(labels) => analysis::Values::Labels(lend(labels)?),
                },
            )?;
        }
        let Some(groups) = &self.groups else { return Ok(tests) };
        Ok(tests.by(lend(groups)?)?)
    }
}

pub(super) fn lend(labels: &Labels) -> Result<analysis::Labels<'_>> {
    Ok(analysis::Labels::new(&labels.codes, &labels.names)?)
}

/// An analysis's error, with the line of any row that it blames.
pub(super) fn located(error: analysis::Error, table: &Table) -> Error {
    match error.row().and_then(|row| table.place_of(row).ok()) {
        Some(place) => Error::data(format!("{place}: {}", error.message(Default::default()))),
        None => error.into(),
    }
}
