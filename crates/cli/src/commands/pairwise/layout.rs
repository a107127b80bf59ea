//! Reads observations in the long layout or the wide one.

use std::path::PathBuf;

use manytests_analysis::Options;
use manytests_analysis::design::Frame;
use manytests_analysis::pairwise::Observations;
use manytests_table::{ColumnValues, Format, InputOptions, Labels, Request, Table, format_float};

use crate::commands::column_list::items;
use crate::commands::frame::read_frame;
use crate::commands::output::warn;
use crate::commands::source::{lend, located};
use crate::error::{Error, Result};
use crate::progress::watched;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Input")]
pub(super) struct Layout {
    /// A table with one observation in each row, or see --wide; - is standard input
    file: PathBuf,

    /// The column of group labels
    #[arg(long, value_name = "COLUMN", required_unless_present = "wide")]
    group: Option<String>,

    /// The column of observations; each of several is an experiment, or with --wide a group
    #[arg(long, value_name = "COLUMN", required_unless_present = "wide")]
    value: Vec<String>,

    /// Each column is a group, named in the first row; the columns may differ in length
    #[arg(long, conflicts_with = "group")]
    wide: bool,

    /// With --wide: the first row names the groups, even if it holds numbers such as doses
    #[arg(long, requires = "wide", conflicts_with_all = ["no_header", "by"])]
    header: bool,

    /// Rows that share a value in this column are an experiment of their own; may be repeated
    #[arg(long, value_name = "COLUMN")]
    by: Vec<String>,

    #[command(flatten)]
    input: InputOptions,
}

/// What was read.
#[derive(Default)]
pub(super) struct Sheet {
    columns: Vec<(String, Vec<f64>)>,
    groups: Option<Labels>,
    by: Option<Labels>,
    is_whole_table: bool,
    /// The blocks and covariates, with the table that they came from.
    nuisance: Option<(Frame, Table)>,
}

impl Layout {
    pub fn read(&self, options: &Options) -> Result<Sheet> {
        // Where spaces separate the cells, a short row would not show which group had ended.
        let may_be_short = self.wide && Format::of_path(&self.file).is_some_and(Format::is_text);
        let input =
            if may_be_short { self.input.clone().with_short_rows() } else { self.input.clone() };
        let mut table = watched(Table::open(&self.file, &input)?);
        if self.wide && !(table.has_header() || self.header || self.input.no_header) {
            return Err(Error::data(
                "the first row holds numbers; give --header if they name the groups, or --no-header if they are data",
            ));
        }
        let find = |names: Vec<&str>| {
            names.iter().map(|name| table.find_column(name)).collect::<Result<Vec<_>, _>>()
        };
        let group = find(self.group.as_deref().into_iter().collect())?;
        let by = find(self.by.iter().map(String::as_str).collect())?;
        let mut values = find(items(&table, self.value.iter().map(String::as_str)))?;
        if self.value.is_empty() {
            // R and pandas write their row names under an empty heading.
            let first = usize::from(table.columns().first().is_some_and(String::is_empty));
            values = (first..table.columns().len()).filter(|column| !by.contains(column)).collect();
        }
        let [block, covariates] = ["block", "covariates"].map(|name| find(options.list(name)));
        let mut nuisance: Vec<(usize, bool)> = block?.into_iter().map(|at| (at, true)).collect();
        nuisance.extend(covariates?.into_iter().map(|at| (at, false)));
        if values.iter().any(|column| group.contains(column) || by.contains(column)) {
            return Err(Error::usage("a column cannot hold both labels and observations"));
        }

        let request = values.iter().copied().fold(Request::new(), Request::numbers);
        let request = group.iter().copied().fold(request, Request::labels);
        let data = table.read(&if by.is_empty() { request } else { request.groups(&by) })?;
        data.warnings.iter().for_each(warn);
        let (mut sheet, mut names) =
            (Sheet::default(), values.iter().map(|&at| table.columns()[at].clone()));
        for side in data.sides {
            match side {
                ColumnValues::Numbers(numbers) => {
                    sheet.columns.extend(names.next().map(|name| (name, numbers)))
                }
                ColumnValues::Labels(labels) if !self.wide && sheet.groups.is_none() => {
                    sheet.groups = Some(renamed(labels, "NA", ""));
                }
                ColumnValues::Labels(labels) => sheet.by = Some(renamed(labels, "", "(empty)")),
            }
        }
        sheet.is_whole_table = self.value.is_empty();
        if self.header && !table.has_header() {
            sheet.take_names_from_first_row();
        }
        // A spreadsheet may have an empty column between two groups.
        sheet
            .columns
            .retain(|(name, values)| !name.is_empty() || values.iter().any(|it| !it.is_nan()));
        if !nuisance.is_empty() {
            sheet.nuisance = Some((read_frame(&mut table, &nuisance)?, table));
        }
        Ok(sheet)
    }
}

/// The analysis leaves out the rows whose label is empty.
fn renamed(mut labels: Labels, from: &str, to: &str) -> Labels {
    labels.names.iter_mut().filter(|name| *name == from).for_each(|name| *name = to.into());
    labels
}

impl Sheet {
    /// Doses make a header that looks like data.
    fn take_names_from_first_row(&mut self) {
        for (name, values) in &mut self.columns {
            let first =
                values.first_mut().map_or(f64::NAN, |first| std::mem::replace(first, f64::NAN));
            *name = if first.is_nan() { String::new() } else { format_float(first) };
        }
    }

    pub fn located(&self, error: manytests_analysis::Error) -> Error {
        match &self.nuisance {
            Some((_, table)) => located(error, table),
            None => error.into(),
        }
    }

    /// The name of the observations, if they are one column.
    pub fn measure(&self) -> Option<&str> {
        if let [(name, _)] = &self.columns[..] { Some(name) } else { None }
    }

    pub fn observations(&self) -> Result<Observations<'_>> {
        let columns = self.columns.iter().map(|(name, values)| (name.as_str(), &values[..]));
        let observations = match &self.groups {
            Some(groups) => Observations::long(lend(groups)?, columns),
            None if self.is_whole_table => Observations::whole_table(columns)?,
            None => Observations::wide(columns),
        };
        let observations = self.nuisance.iter().fold(observations, |all, it| all.with_table(&it.0));
        let Some(by) = &self.by else { return Ok(observations) };
        Ok(observations.by(lend(by)?))
    }
}
