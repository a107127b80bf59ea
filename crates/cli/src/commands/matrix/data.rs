//! The numbers of a matrix, and the text that goes with them.

use manytests_analysis::{RawData, Samples};
use manytests_table::{Table, excerpt, listing};

use super::values::{Coded, Values};
use crate::commands::labels::{number_at, require_room};
use crate::commands::output::say;
use crate::error::{Error, Result};

/// The most features, whose results are all held in memory.
const MOST_FEATURES: usize = 2_000_000;

/// What is known of the samples.
#[derive(Default)]
pub(super) struct Terms {
    pub(super) tested: Option<Values>,
    pub(super) blocks: Option<Coded>,
    pub(super) covariates: Vec<(String, Values)>,
}

pub(in crate::commands) struct Matrix {
    /// One feature after another, or for permuted p-values one relabelling after another.
    pub(super) values: Vec<f64>,
    pub(super) is_permuted: bool,
    pub(super) samples: Vec<String>,
    pub(super) terms: Terms,
    pub features: usize,
    /// The heading and cells of each column that describes the features. The first names them.
    pub annotations: Vec<(String, Vec<String>)>,
}

pub(super) fn transpose(values: &[f64], width: usize) -> Vec<f64> {
    (0..width).flat_map(|column| values.iter().skip(column).step_by(width).copied()).collect()
}

impl Matrix {
    /// With a feature in each row.
    pub(super) fn read(table: &Table, samples: &[usize], annotations: &[usize]) -> Result<Self> {
        let heading = |&column: &usize| table.columns()[column].clone();
        let (mut values, mut features) = (Vec::new(), 0);
        let mut texts = vec![Vec::new(); annotations.len()];
        table.for_each_row::<Error>(|line, cells| {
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
            is_permuted: false,
            samples,
            terms: Terms::default(),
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
            ..self
        }
    }

    pub fn raw_data(&self) -> Result<RawData<'_>> {
        if self.is_permuted {
            return Ok(RawData::PValues(self.values.chunks(self.features).collect()));
        }
        let (mut samples, terms) = (Samples::new(&self.samples), &self.terms);
        samples = match &terms.tested {
            Some(Values::Labels(groups)) => samples.with_groups(groups.labels()?),
            Some(Values::Numbers(numbers)) => samples.with_trait(numbers),
            None => samples,
        };
        if let Some(blocks) = &terms.blocks {
            samples = samples.with_blocks(blocks.labels()?);
        }
        for (name, values) in &terms.covariates {
            samples = samples.with_covariate(
                name,
                match values {
                    Values::Numbers(numbers) => manytests_analysis::Values::Numbers(numbers),
                    Values::Labels(labels) => manytests_analysis::Values::Labels(labels.labels()?),
                },
            );
        }
        Ok(RawData::Measurements(&self.values, samples))
    }
}
