//! A data matrix and what is known of its samples, as `permute` and `bound` read them.

mod cls;
mod columns;
mod data;
mod groups;
mod layouts;
mod sheet;

use std::path::PathBuf;

use manytests_analysis::Options;
use manytests_analysis::design::{is_described, named_columns};
use manytests_table::Table;

pub(super) use self::data::Matrix;
use self::groups::Groups;
use self::layouts::Reader;
use super::labels::warn_of_legacy_text;
use crate::error::{Error, Result};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Design")]
pub(super) struct MatrixFlags {
    /// Each sample's group: a list with commas, a file of labels, a CLS file, or a file of sample and group
    #[arg(long, value_name = "LABELS", conflicts_with_all = ["samples", "trait", "one-sample"])]
    groups: Option<String>,

    /// A sample sheet: a row for each sample, matched to the data by name
    #[arg(long, value_name = "SHEET")]
    samples: Option<PathBuf>,

    /// The tab of the --samples workbook [default: the one that names the samples]
    #[arg(long, value_name = "TAB", requires = "samples")]
    samples_sheet: Option<String>,

    /// The numbers are your own p-values: the observed ones, and then a column for each relabelling
    #[arg(long, conflicts_with_all = ["groups", "samples", "one-sample"])]
    permuted_p_values: bool,

    /// Columns of numbers that are not measurements [default: known by name, such as Length]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    annotations: Vec<String>,

    /// Each row is a sample and each column a feature [default: told by the sheet's names]
    #[arg(long)]
    samples_as_rows: bool,
}

impl MatrixFlags {
    pub fn is_given(&self, options: &Options) -> bool {
        self.groups.is_some()
            || self.samples.is_some()
            || self.permuted_p_values
            || self.samples_as_rows
            || !self.annotations.is_empty()
            || is_described(options)
    }

    pub fn read(&self, table: &Table, options: Options) -> Result<Matrix> {
        warn_of_legacy_text(table);
        let names_columns = !named_columns(&options).is_empty();
        let has_design_apart =
            self.groups.is_some() || self.samples.is_some() || self.permuted_p_values;
        let has_label_rows = names_columns && !has_design_apart && !self.samples_as_rows;
        let reader =
            Reader::new(table, &options, &self.annotations, self.samples_as_rows, has_label_rows)?;
        let groups = match (&self.groups, &self.samples) {
            (Some(source), _) => Some(Groups::read(source, &reader.possible_names())?),
            (_, Some(path)) => Some(Groups::Sheet(sheet::open(
                path,
                self.samples_sheet.as_deref(),
                &reader.headings,
            )?)),
            _ => None,
        };
        match groups {
            Some(Groups::Sheet(sheet)) => reader.by_name(sheet),
            Some(Groups::InOrder(labels)) => reader.in_order(Some(&labels), false),
            None if self.permuted_p_values => reader.in_order(None, true),
            None if has_label_rows => reader.with_label_rows(),
            None if names_columns => reader.with_label_columns(),
            None if options.text("one-sample").is_some() => reader.in_order(None, false),
            None => Err(Error::usage("give the design: --groups, --samples or --one-sample")),
        }
    }
}
