//! The ways in which a file lays out its samples, features and design.

use manytests_analysis::Options;
use manytests_analysis::design::{Frame, Matcher, named_columns, picked_columns};
use manytests_analysis::labels::simplified;
use manytests_table::{Table, excerpt, listing};

use super::columns::{Role, Survey};
use super::data::{Known, Matrix, transpose};
use super::sheet::variable;
use crate::commands::output::say;
use crate::error::{Error, Result};

pub(super) struct Reader<'a> {
    table: &'a Table,
    options: &'a Options,
    survey: Survey<'a>,
    samples_as_rows: bool,
    /// The columns that `--columns` picks.
    picked: Option<Vec<usize>>,
    /// The names that the columns have as samples.
    pub headings: Vec<String>,
}

/// Whether a row starts with one of the design's names.
fn is_label_row(options: &Options, row: &[&str]) -> bool {
    named_columns(options).iter().any(|name| simplified(name) == simplified(row[0]))
}

impl<'a> Reader<'a> {
    pub fn new(
        table: &'a Table,
        options: &'a Options,
        annotations: &[String],
        samples_as_rows: bool,
        has_label_rows: bool,
    ) -> Result<Self> {
        let survey =
            Survey::new(table, annotations, |row| has_label_rows && is_label_row(options, row))?;
        let (picked, headings) = match picked_columns(options, "columns", table.columns())? {
            Some(picked) => {
                let (columns, names) = picked.into_iter().unzip();
                (Some(columns), names)
            }
            None => (None, table.columns().to_vec()),
        };
        Ok(Self { table, options, survey, samples_as_rows, picked, headings })
    }

    /// The header, and then each column.
    pub fn possible_names(&self) -> Vec<&[String]> {
        [&self.headings[..]].into_iter().chain(self.survey.columns().map(|it| it.1)).collect()
    }

    fn features_as_rows(&self, samples: &[usize]) -> Result<Matrix> {
        Matrix::read(self.table, samples, &self.survey.annotations(samples), self.options, |_| {
            false
        })
    }

    /// The picked columns, or else those of measurements, apart from the design's.
    fn feature_columns(&self, is_design: impl Fn(usize) -> bool) -> Vec<usize> {
        let mut columns = self
            .picked
            .clone()
            .unwrap_or_else(|| self.survey.measurements(Role::Features).collect());
        columns.retain(|&at| !is_design(at));
        if self.picked.is_none() {
            self.survey.tell_of_dropped(|at| is_design(at) || columns.binary_search(&at).is_ok());
        }
        columns
    }

    /// The samples are those that the sheet names, in the data's header or in one of its columns.
    pub fn by_name(&self, sheet: Frame) -> Result<Matrix> {
        let matcher = Matcher::new(&sheet);
        let in_header = if self.samples_as_rows { 0 } else { matcher.best(&self.headings).0 };
        let in_columns =
            self.survey.columns().map(|(column, cells)| (matcher.best(cells).0, column, cells));
        let naming = (in_header <= 1).then(|| in_columns.max_by_key(|it| it.0)).flatten();
        let mut matrix = match naming.filter(|it| it.0 > in_header) {
            Some((_, column, cells)) => {
                // Numbered rows match any numbers in the sheet, so a sign in the header weighs more.
                if !self.samples_as_rows && cells.iter().all(|cell| cell.parse::<f64>().is_ok()) {
                    matcher.refuse_embedded_names(self.table.columns())?;
                    self.refuse_numbered_features(&sheet, cells)?;
                }
                let in_sheet = sheet.headings();
                let features = self.feature_columns(|at| {
                    at == column || in_sheet.contains(&self.table.columns()[at])
                });
                Matrix::read(self.table, &features, &[column], self.options, |_| false)?
                    .transposed()
            }
            None => {
                let key = matcher.key(&self.headings)?;
                let named = || self.survey.named(|heading| matcher.has(key, heading));
                self.features_as_rows(&self.picked.clone().map_or_else(named, Ok)?)?
            }
        };
        matrix.known = Known::ByName(sheet);
        Ok(matrix)
    }

    /// A sheet with a row for each column of measurements, and not for each row, describes the columns.
    fn refuse_numbered_features(&self, sheet: &Frame, numbers: &[String]) -> Result<()> {
        if self.survey.measurements(Role::Features).count() != sheet.rows() + 1
            || numbers.len() == sheet.rows()
        {
            return Ok(());
        }
        Err(Error::data(format!(
            "the sheet's names do not match the data's columns, which are {}; if each row is a sample, give --samples-as-rows",
            listing(self.table.columns())
        )))
    }

    /// Each row is a sample, and holds its own design.
    pub fn with_label_columns(&self) -> Result<Matrix> {
        let named = named_columns(self.options);
        let mut design =
            named.iter().map(|name| self.table.find_column(name)).collect::<Result<Vec<_>, _>>()?;
        for condition in self.options.list("where") {
            let condition: manytests_table::Condition = condition.parse()?;
            design.extend(condition.columns().filter_map(|name| self.table.find_column(name).ok()));
        }
        let features = self.feature_columns(|at| design.contains(&at));
        let mut others = self.survey.annotations(&features);
        others.sort_by_key(|at| design.contains(at));
        let mut matrix = Matrix::read(self.table, &features, &others, self.options, |_| false)?;
        let columns = matrix
            .annotations
            .iter()
            .map(|(name, cells)| variable(name, cells, self.table.decimal_comma()));
        matrix.known = Known::InOrder(Frame::new("the data", columns.collect())?);
        Ok(matrix.transposed())
    }

    /// Each column is a sample, and some rows hold the design, as MetaboAnalyst has it.
    pub fn with_label_rows(&self) -> Result<Matrix> {
        let mut labels = Vec::new();
        let samples = self.picked.clone().unwrap_or_else(|| {
            self.survey.measurements(Role::Samples).filter(|&at| at > 0).collect()
        });
        let take = |row: &[&str]| {
            let cells = || samples.iter().map(|&at| row[at].to_owned()).collect::<Vec<_>>();
            is_label_row(self.options, row)
                .then(|| labels.push(variable(row[0], &cells(), self.table.decimal_comma())))
                .is_some()
        };
        let matrix = Matrix::read(
            self.table,
            &samples,
            &self.survey.annotations(&samples),
            self.options,
            take,
        );
        if labels.is_empty() {
            return Err(Error::usage(format!(
                "no row is named {}; give --samples if it is a column of a sample sheet, or --samples-as-rows if it is one of this file",
                excerpt(named_columns(self.options)[0])
            )));
        }
        let mut matrix = matrix?;
        matrix.known = Known::InOrder(Frame::new("the data", labels)?);
        Ok(matrix)
    }

    /// The samples are the columns of measurements, from the left, or else the rows.
    pub fn in_order(&self, labels: Option<&[String]>, is_permuted: bool) -> Result<Matrix> {
        let role = match (self.samples_as_rows, is_permuted) {
            (true, _) => Role::Features,
            (_, true) => Role::Relabellings,
            _ => Role::Samples,
        };
        let found = || {
            self.survey.unnamed(labels.filter(|_| !self.samples_as_rows).map(<[String]>::len), role)
        };
        let columns = self.picked.clone().map_or_else(found, Ok)?;
        let mut matrix = self.features_as_rows(&columns)?;
        if self.samples_as_rows {
            self.survey
                .tell_of_dropped(|at| self.picked.is_some() || columns.binary_search(&at).is_ok());
            matrix = matrix.transposed();
        } else if labels.is_none() || columns.len() + 1 < self.table.columns().len() {
            let kind = if is_permuted { "observed p-values and relabellings" } else { "samples" };
            say(format!(
                "The {} {kind} are the columns {}.",
                columns.len(),
                listing(&matrix.samples)
            ));
        }
        if is_permuted {
            (matrix.values, matrix.known) =
                (transpose(&matrix.values, matrix.samples.len()), Known::Permuted);
            matrix.options = matrix.options.without("columns");
        } else if let Some(labels) = labels {
            matrix.known = Known::Groups(variable("group", labels, false));
        }
        Ok(matrix)
    }
}
