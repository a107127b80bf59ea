//! From a table, long or wide, to experiments.

use std::collections::BTreeMap;

use super::data_checks::{refuse_row_numbers, warn_of_look_alikes};
use super::nuisance::Nuisance;
use super::summary::Place;
use crate::design::Frame;
use crate::wording::quoted;
use crate::{Error, Labels, Notes, Result, Tone};

const MOST_NUMBERS: usize = 100_000_000;

/// A name and its numbers. NaN is missing.
type Named<'a> = (&'a str, &'a [f64]);

/// By a group's place and code: its values, and their rows.
type Groups = BTreeMap<(usize, usize), (Vec<f64>, Vec<usize>)>;

/// The data of one experiment or of several. A row whose label is empty is left out.
#[derive(Debug, Clone)]
pub struct Observations<'a> {
    /// `None` if each column is a group.
    groups: Option<Labels<'a>>,
    columns: Vec<Named<'a>>,
    by: Option<Labels<'a>>,
    pub(super) table: Option<&'a Frame>,
}

/// Groups with their observations, none of them missing.
pub(super) struct Experiment<'a> {
    pub place: Place,
    pub names: Vec<&'a str>,
    pub values: Vec<Vec<f64>>,
    /// Where each value came from, if there are blocks or covariates.
    pub rows: Vec<Vec<usize>>,
}

impl<'a> Observations<'a> {
    /// The long layout: each row has a group, and each of the named `values` is an experiment.
    /// Groups are taken in the order of their first observations.
    pub fn long(groups: Labels<'a>, values: impl IntoIterator<Item = Named<'a>>) -> Self {
        Self { groups: Some(groups), ..Self::wide(values) }
    }

    /// The wide layout: a name and observations for each group.
    pub fn wide(groups: impl IntoIterator<Item = Named<'a>>) -> Self {
        Self { groups: None, columns: groups.into_iter().collect(), by: None, table: None }
    }

    /// The wide layout, for all the columns of a table when the user has not listed them.
    ///
    /// # Errors
    ///
    /// If the first looks like row numbers.
    pub fn whole_table(columns: impl IntoIterator<Item = Named<'a>>) -> Result<Self> {
        let all = Self::wide(columns);
        refuse_row_numbers(&all.columns).map(|()| all)
    }

    /// Makes an experiment of the rows that share a label.
    #[must_use]
    pub fn by(self, labels: Labels<'a>) -> Self {
        Self { by: Some(labels), ..self }
    }

    /// Gives the columns that the options `block` and `covariates` name, with a row for each observation.
    #[must_use]
    pub fn with_table(self, table: &'a Frame) -> Self {
        Self {
            table: Some(table).filter(|it| self.groups.is_some() && !it.variables.is_empty()),
            ..self
        }
    }

    pub(super) fn experiments(
        &self,
        nuisance: Option<&Nuisance>,
        notes: &mut Notes,
    ) -> Result<Vec<Experiment<'a>>> {
        let (names, order) = match self.groups {
            Some(groups) => {
                (groups.names.iter().map(String::as_str).collect(), self.order_of(groups))
            }
            None => (self.columns.iter().map(|it| it.0).collect::<Vec<_>>(), Vec::new()),
        };
        // By the experiment's label and column.
        let mut all = BTreeMap::<_, Groups>::new();
        let (mut cells, mut left_out) = (0, 0);
        for (column, (_, values)) in self.columns.iter().enumerate() {
            for (row, &value) in values.iter().enumerate() {
                let [group, by] = [self.groups, self.by].map(|labels| code_at(labels, row));
                // The ragged end of a wide table is not a loss.
                cells += usize::from(self.groups.is_some() || !value.is_nan());
                let is_complete = !value.is_nan() && !nuisance.is_some_and(|it| it.is_missing(row));
                let Some((group, by)) = group.zip(by).filter(|_| is_complete) else {
                    left_out += usize::from(self.groups.is_some() || !value.is_nan());
                    continue;
                };
                let (experiment, group) = match self.groups {
                    Some(_) => ((by, column), (order[group], group)),
                    None => ((by, 0), (column, column)),
                };
                let (values, rows) = all.entry(experiment).or_default().entry(group).or_default();
                values.push(value);
                rows.extend(nuisance.map(|_| row));
            }
        }
        if left_out > 0 {
            let unit = if self.columns.len() == 1 { "rows" } else { "cells" };
            let what = if nuisance.is_some() {
                "value, group, block or covariate"
            } else {
                "value or group"
            };
            let text =
                format!("{left_out} of {cells} {unit} have a missing {what}, and are left out");
            notes.warn(Tone::Data, text);
        }
        warn_of_look_alikes(names.iter().copied(), notes);
        warn_of_look_alikes(self.by.iter().flat_map(|by| by.names).map(String::as_str), notes);
        let has_several = self.groups.is_some() && self.columns.len() > 1;
        let experiment = |((by, column), mut groups): ((usize, usize), Groups)| Experiment {
            place: Place {
                by: self.by.map(|labels| labels.names[by].clone()),
                value: has_several.then(|| self.columns[column].0.to_owned()),
            },
            names: groups.keys().map(|&(_, group)| names[group]).collect(),
            rows: groups.values_mut().map(|it| std::mem::take(&mut it.1)).collect(),
            values: groups.into_values().map(|it| it.0).collect(),
        };
        Ok(all.into_iter().map(experiment).collect())
    }

    pub(super) fn check(&self) -> Result<()> {
        if self.columns.iter().map(|(_, values)| values.len()).sum::<usize>() > MOST_NUMBERS {
            return Err(Error::data(format!(
                "the data has more than {MOST_NUMBERS} numbers, which is the limit"
            )));
        }
        let mut seen = std::collections::HashSet::new();
        for &(name, values) in &self.columns {
            let mut labels = self
                .groups
                .iter()
                .chain(&self.by)
                .map(|labels| labels.codes.len())
                .chain(self.table.map(Frame::rows));
            let fault = if let Some(rows) = labels.find(|&rows| rows != values.len()) {
                format!("has {} values for {rows} labels", values.len())
            } else if values.iter().all(|value| value.is_nan()) {
                "has no observations".to_owned()
            } else if !seen.insert(name) {
                "is given twice".to_owned()
            } else {
                continue;
            };
            return Err(Error::data(format!("{} {fault}", quoted(name))));
        }
        Ok(())
    }

    /// For each group, the first row in which it has an observation.
    fn order_of(&self, groups: Labels<'_>) -> Vec<usize> {
        let mut first = vec![usize::MAX; groups.names.len()];
        for (row, &code) in groups.codes.iter().enumerate().rev() {
            if self.columns.iter().any(|(_, values)| !values[row].is_nan()) {
                first[code as usize] = row;
            }
        }
        first
    }
}

/// `None` if the row's label is empty, and 0 if there are no labels.
fn code_at(labels: Option<Labels<'_>>, row: usize) -> Option<usize> {
    let Some(Labels { codes, names }) = labels else { return Some(0) };
    Some(codes[row] as usize).filter(|&code| !names[code].is_empty())
}
