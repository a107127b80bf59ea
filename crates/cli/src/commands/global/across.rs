//! `--columns`: the table again, with a combined p-value in each row.

use std::borrow::Cow;

use manytests_analysis::{self as analysis, Column, Tests, global};
use manytests_table::{ColumnValues, Results, Table, WriteOptions, excerpt};

use super::Global;
use crate::commands::column_list::items;
use crate::commands::output::{Format, record, tell, warn};
use crate::commands::rewrite::Rewrite;
use crate::commands::source::located;
use crate::error::{Error, Result};
use crate::progress::computing;

/// The weight of one column's p-values.
#[derive(Clone, Copy)]
enum Weight {
    Constant(f64),
    Column(usize),
}

impl Global {
    pub(super) fn across(&self, mut table: Table) -> Result<()> {
        if self.destination.format == Some(Format::Text) {
            return Err(Error::usage(
                "--columns copies the table and never rounds, so it has no --format text",
            ));
        }
        let names = items(&table, self.columns.iter().map(String::as_str));
        let weights = self.weights(&table, &names)?;
        let mut request = self.source.request();
        for name in &names {
            request = request.p_values(&self.source.column.clone().with_column(*name));
        }
        for weight in &weights {
            if let Weight::Column(column) = weight {
                request = request.numbers(*column);
            }
        }
        let writing = WriteOptions::default().with_replace_columns(self.replace_columns);
        let rewrite = Rewrite::open(&self.destination, &table, writing)?;
        let data = table.read(&request)?;
        data.warnings.iter().for_each(warn);

        let mut sides = data.sides.iter().filter_map(ColumnValues::numbers);
        let numbers = |weight: &Weight| match *weight {
            Weight::Constant(weight) => Cow::Owned(vec![weight; data.rows]),
            Weight::Column(_) => Cow::Borrowed(sides.next().unwrap_or_default()),
        };
        let weights: Vec<Cow<'_, [f64]>> = weights.iter().map(numbers).collect();
        let columns = data.p_values.iter().enumerate().map(|(place, column)| {
            let tests =
                Tests::new(&column.values).with_tiny(&column.tiny).with_column(&column.name);
            let Some(weights) = weights.get(place) else { return Ok(tests) };
            tests.with_side("weights", analysis::Values::Numbers(weights))
        });
        let columns = columns.collect::<analysis::Result<Vec<_>>>()?;
        let mut answer = computing(|| global::by_row(&self.flags.options, &columns))
            .map_err(|error| located(error, &table))?;

        let found = std::mem::take(&mut answer.columns);
        let p_values = found.numbers("p_value").unwrap_or_default();
        let mut results = Results::new(p_values);
        if let Some(Column::Counts(tests)) = found.get("tests") {
            results = results.with_counts("tests", tests);
        }
        results = results.with_probabilities("p_value", p_values, &answer.summary.tiny);
        if !self.writes_text() {
            results = results.with_numbers("neg_log10_p_value", found.numbers("neg_log10_p_value"));
        }
        rewrite.write(table, &results, || record(&answer))?;
        tell(&answer.notes);
        Ok(())
    }

    /// A weight for each of the columns `names`, or none. No column may serve twice as p-values.
    fn weights(&self, table: &Table, names: &[&str]) -> Result<Vec<Weight>> {
        let columns =
            names.iter().map(|name| table.find_column(name)).collect::<Result<Vec<_>, _>>()?;
        if let Some(twice) = (1..columns.len()).find(|&at| columns[..at].contains(&columns[at])) {
            return Err(Error::usage(format!("--columns names {} twice", excerpt(names[twice]))));
        }
        let weight = |item: &str| match item.parse::<f64>() {
            Ok(number) if number >= 0.0 => Ok(Weight::Constant(number)),
            Ok(_) => Err(Error::usage(format!("a weight must be 0 or more, but is {item}"))),
            Err(_) => match table.find_column(item)? {
                column if columns.contains(&column) => {
                    Err(Error::usage("--weights names a column of p-values"))
                }
                column => Ok(Weight::Column(column)),
            },
        };
        let given = items(table, self.flags.options.text("weights"));
        if !given.is_empty() && given.len() != names.len() {
            let (given, wanted) = (given.len(), names.len());
            return Err(Error::usage(format!(
                "--weights must list one for each of the {wanted} columns, but lists {given}"
            )));
        }
        given.into_iter().map(weight).collect()
    }
}
