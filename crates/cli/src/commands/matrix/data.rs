//! The numbers of a matrix, and the text that goes with them.

use manytests_analysis::design::{Frame, Variable};
use manytests_analysis::{Options, RawData, Samples};
use manytests_table::{Table, excerpt, listing};

use crate::commands::labels::{number_at, require_room};
use crate::commands::output::say;
use crate::error::{Error, Result};

/// The most features, whose results are all held in memory.
const MOST_FEATURES: usize = 2_000_000;

/// What is known of the samples.
pub(super) enum Known {
    ByName(Frame),
    InOrder(Frame),
    Groups(Variable),
    /// The numbers are the user's own p-values.
    Permuted,
}

pub(in crate::commands) struct Matrix {
    /// One feature after another, or for permuted p-values one relabelling after another.
    pub(super) values: Vec<f64>,
    pub(super) samples: Vec<String>,
    pub(super) known: Known,
    is_transposed: bool,
    /// The options that are left for the job.
    pub options: Options,
    pub features: usize,
    /// The heading and cells of each column that describes the features. The first names them.
    pub annotations: Vec<(String, Vec<String>)>,
}

pub(super) fn transpose(values: &[f64], width: usize) -> Vec<f64> {
    (0..width).flat_map(|column| values.iter().skip(column).step_by(width).copied()).collect()
}

impl Matrix {
    /// With a feature in each row that is not `skipped`.
    pub(super) fn read(
        table: &Table,
        samples: &[usize],
        annotations: &[usize],
        options: &Options,
        mut skipped: impl FnMut(&[&str]) -> bool,
    ) -> Result<Self> {
        let heading = |&column: &usize| table.columns()[column].clone();
        let (mut values, mut features) = (Vec::new(), 0);
        let mut texts = vec![Vec::new(); annotations.len()];
        table.for_each_row::<Error>(|line, cells| {
            if skipped(cells) {
                return Ok(());
            }
            if features == MOST_FEATURES {
                return Err(Error::data(format!(
                    "there are more than {MOST_FEATURES} rows, which is the limit"
                )));
            }
            features += 1;
            texts
                .iter_mut()
                .zip(annotations)
                .for_each(|(texts, &column)| texts.push(cells[column].to_owned()));
            for &column in samples {
                values.push(number_at(table, line, column, cells[column])?.unwrap_or(f64::NAN));
            }
            require_room(values.len() + features * annotations.len())
        })?;
        if features == 0 || samples.is_empty() {
            let lacking = if features == 0 {
                "rows".into()
            } else {
                format!("column of numbers among {}", listing(table.columns()))
            };
            return Err(Error::data(format!("the data has no {lacking}")));
        }
        let (samples, annotations) = (
            samples.iter().map(heading).collect(),
            annotations.iter().map(heading).zip(texts).collect(),
        );
        Ok(Self {
            values,
            samples,
            known: Known::InOrder(Frame::default()),
            is_transposed: false,
            options: options.clone(),
            features,
            annotations,
        })
    }

    pub(super) fn transposed(self) -> Self {
        let numbered = || (1..=self.features).map(|row| row.to_string()).collect();
        let samples = self.annotations.into_iter().next().map_or_else(numbered, |names| names.1);
        let (features, values) = (self.samples.len(), transpose(&self.values, self.samples.len()));
        say(format!(
            "Each row is a sample, and the {features} features are the columns from {} on.",
            excerpt(&self.samples[0])
        ));
        Self {
            values,
            samples,
            features,
            annotations: vec![("feature".into(), self.samples)],
            is_transposed: true,
            // The columns that it picked were the features.
            options: self.options.without("columns"),
            ..self
        }
    }

    pub fn raw_data(&self) -> RawData<'_> {
        let names = self.annotations.first().filter(|_| !self.is_transposed);
        let samples = Samples::new(&self.samples).with_features(names.map_or(&[], |it| &it.1));
        let samples = match &self.known {
            Known::ByName(sheet) => samples.with_sheet(sheet.clone()),
            Known::InOrder(sheet) => samples.with_sheet_in_order(sheet.clone()),
            Known::Groups(groups) => samples.with_term("group", groups.clone()),
            Known::Permuted => {
                return RawData::PValues(self.values.chunks(self.features).collect());
            }
        };
        RawData::Measurements(&self.values, samples)
    }
}
