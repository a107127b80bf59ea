//! A data matrix and the design of its samples, as `permute` and `bound` read them.

mod columns;
mod data;
mod groups;
mod sheet;
mod values;

use std::path::PathBuf;

use manytests_table::{Table, listing};

use self::columns::{Role, Survey};
pub(super) use self::data::Matrix;
use self::data::{Terms, transpose};
use self::groups::Groups;
use self::sheet::Sheet;
pub(super) use self::sheet::find_heading;
pub(super) use self::values::{Coded, Values};
use super::labels::warn_of_legacy_text;
use super::output::say;
use crate::error::{Error, Result};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Design")]
pub(super) struct DesignFlags {
    /// Each sample's group: a list with commas, a file of labels, a CLS file, or a file of sample and group
    #[arg(long, value_name = "LABELS", conflicts_with_all = ["samples", "trait_column"])]
    groups: Option<String>,

    /// A sample sheet: a row for each sample, matched to the data by name
    #[arg(long, value_name = "SHEET")]
    samples: Option<PathBuf>,

    /// The sheet's column of groups, two or more
    #[arg(long, value_name = "COLUMN", conflicts_with = "trait_column")]
    group: Option<String>,

    /// The sheet's column of a numeric trait, whose slope is tested
    #[arg(long = "trait", value_name = "COLUMN")]
    trait_column: Option<String>,

    /// The sheet's column of pairs, subjects or batches, within which samples are relabelled
    #[arg(long, value_name = "COLUMN")]
    block: Option<String>,

    /// The sheet's columns to allow for; the guarantee is then asymptotic
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    covariates: Vec<String>,

    /// Test for a mean of 0, by flipping signs
    #[arg(long, conflicts_with_all = ["groups", "samples", "group", "trait_column", "block", "covariates"])]
    one_sample: bool,

    /// The numbers are your own p-values: the observed ones, and then a column for each relabelling
    #[arg(long, conflicts_with_all = ["groups", "samples", "group", "trait_column", "block", "covariates", "one_sample"])]
    permuted_p_values: bool,

    /// Columns of numbers that are not measurements [default: known by name, such as Length]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    annotations: Vec<String>,

    /// Each row is a sample and each column a feature [default: told by the sheet's names]
    #[arg(long)]
    samples_as_rows: bool,
}

impl DesignFlags {
    pub fn is_given(&self) -> bool {
        self.groups.is_some()
            || self.samples.is_some()
            || self.one_sample
            || self.permuted_p_values
            || self.samples_as_rows
            || self.sheet_columns().next().is_some()
            || !self.annotations.is_empty()
    }

    fn sheet_columns(&self) -> impl Iterator<Item = &String> {
        self.group.iter().chain(&self.trait_column).chain(&self.block).chain(&self.covariates)
    }

    pub fn read(&self, table: &Table) -> Result<Matrix> {
        warn_of_legacy_text(table);
        let survey = Survey::new(table, &self.annotations)?;
        let groups = match (&self.groups, &self.samples) {
            (Some(source), _) => Some(Groups::read(source)?),
            (_, Some(path)) => Some(Groups::Sheet(Sheet::open(path)?)),
            _ => None,
        };
        match groups {
            Some(Groups::Sheet(sheet)) => self.by_name(table, &survey, sheet),
            None if self.samples_as_rows && self.sheet_columns().next().is_some() => {
                self.within_rows(table, &survey)
            }
            _ if self.sheet_columns().next().is_some() => Err(Error::usage(
                "--group, --trait, --block and --covariates name columns of a sample sheet: give --samples",
            )),
            Some(Groups::InOrder(labels)) => self.in_order(table, &survey, Some(&labels)),
            None if self.one_sample || self.permuted_p_values => {
                self.in_order(table, &survey, None)
            }
            None => Err(Error::usage("give the design: --groups, --samples or --one-sample")),
        }
    }

    /// The samples are those that the sheet names, in the data's header or in one of its columns.
    fn by_name(&self, table: &Table, survey: &Survey<'_>, mut sheet: Sheet) -> Result<Matrix> {
        let in_header = if self.samples_as_rows { 0 } else { sheet.matches(table.columns()) };
        let in_column = survey
            .columns()
            .map(|(column, cells)| (sheet.matches(cells), column))
            .max_by_key(|it| it.0);
        let mut matrix = match in_column {
            Some((count, column))
                if count > in_header && (in_header <= 1 || self.samples_as_rows) =>
            {
                let is_feature =
                    |&at: &usize| at != column && !sheet.has_column(&table.columns()[at]);
                let features: Vec<usize> =
                    survey.measurements(Role::Features).filter(is_feature).collect();
                Matrix::read(table, &features, &[column])?.transposed()
            }
            _ if in_header == 0 => return Err(sheet.unmatched(table.columns())),
            _ => {
                sheet.key_on(table.columns())?;
                let samples =
                    survey.named(|heading| sheet.row_of(heading).is_some(), sheet.flag)?;
                Matrix::read(table, &samples, &survey.annotations(&samples))?
            }
        };
        sheet.key_on(&matrix.samples)?;
        matrix.terms = self.terms(&sheet.of_samples(&matrix.samples)?)?;
        Ok(matrix)
    }

    /// Each row is a sample, and holds its own design.
    fn within_rows(&self, table: &Table, survey: &Survey<'_>) -> Result<Matrix> {
        let design = self
            .sheet_columns()
            .map(|name| table.find_column(name))
            .collect::<Result<Vec<_>, _>>()?;
        let features: Vec<usize> =
            survey.measurements(Role::Features).filter(|at| !design.contains(at)).collect();
        let mut others = survey.annotations(&features);
        others.sort_by_key(|at| design.contains(at));
        let matrix = Matrix::read(table, &features, &others)?;
        let terms = self.terms(&Sheet::of_columns(&matrix.annotations, table.decimal_comma()))?;
        Ok(Matrix { terms, ..matrix.transposed() })
    }

    /// The samples are the columns of measurements, from the left, or else the rows.
    fn in_order(
        &self,
        table: &Table,
        survey: &Survey<'_>,
        labels: Option<&[String]>,
    ) -> Result<Matrix> {
        let role = match (self.samples_as_rows, self.permuted_p_values) {
            (true, _) => Role::Features,
            (_, true) => Role::Relabellings,
            _ => Role::Samples,
        };
        let columns =
            survey.unnamed(labels.filter(|_| !self.samples_as_rows).map(<[String]>::len), role)?;
        let mut matrix = Matrix::read(table, &columns, &survey.annotations(&columns))?;
        if self.samples_as_rows {
            matrix = matrix.transposed();
        } else if labels.is_none() || columns.len() + 1 < table.columns().len() {
            let kind = if self.permuted_p_values {
                "observed p-values and relabellings"
            } else {
                "samples"
            };
            say(format!(
                "The {} {kind} are the columns {}.",
                columns.len(),
                listing(&matrix.samples)
            ));
        }
        if self.permuted_p_values {
            (matrix.values, matrix.is_permuted) =
                (transpose(&matrix.values, matrix.samples.len()), true);
        }
        matrix.terms.tested = labels.map(|labels| Values::Labels(Coded::new(labels)));
        Ok(matrix)
    }

    fn terms(&self, sheet: &Sheet) -> Result<Terms> {
        let tested = match &self.trait_column {
            Some(name) => Values::Numbers(sheet.numbers(sheet.column(name)?)?),
            None => Values::Labels(sheet.labels(sheet.group_column(self.group.as_deref())?)),
        };
        let covariate =
            |name: &String| Ok((name.clone(), sheet.numbers_or_labels(sheet.column(name)?)?));
        Ok(Terms {
            tested: Some(tested),
            blocks: self
                .block
                .as_deref()
                .map(|name| sheet.column(name))
                .transpose()?
                .map(|at| sheet.labels(at)),
            covariates: self.covariates.iter().map(covariate).collect::<Result<_>>()?,
        })
    }
}
