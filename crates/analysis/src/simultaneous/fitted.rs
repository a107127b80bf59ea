//! A model's estimates, matched by name to their covariance and to the contrasts to test.

use manytests_procedures::limits::MATRIX_ORDER;
use manytests_procedures::simultaneous::Estimates;

use crate::design::picked_columns;
use crate::labels::{align, simplified};
use crate::wording::{listed, option, quoted, switch};
use crate::{Error, Notes, Options, Result, Tone};

/// A matrix with names for its rows and columns.
#[derive(Debug, Clone)]
pub struct Labelled {
    rows: Vec<String>,
    columns: Vec<String>,
    values: Vec<f64>,
}

impl Labelled {
    /// The `values` are given row by row.
    ///
    /// # Errors
    ///
    /// If there are too many or too few of them.
    pub fn new(rows: Vec<String>, columns: Vec<String>, values: Vec<f64>) -> Result<Self> {
        if rows.len().checked_mul(columns.len()) != Some(values.len()) {
            return Err(Error::data(format!(
                "a matrix of {} entries cannot have {} rows and {} columns",
                values.len(),
                rows.len(),
                columns.len()
            )));
        }
        Ok(Self { rows, columns, values })
    }

    fn at(&self, row: usize, column: usize) -> f64 {
        self.values[row * self.columns.len() + column]
    }
}

/// What a model gave.
#[derive(Debug, Clone)]
pub struct Fitted {
    names: Vec<String>,
    values: Vec<f64>,
    covariance: Labelled,
    contrasts: Option<Labelled>,
    pub(super) df: Option<f64>,
    pub(super) is_approximate: bool,
}

impl Fitted {
    /// NaN stands for an estimate that is aliased or missing. The `covariance` may be in another
    /// order, and have more rows.
    ///
    /// # Errors
    ///
    /// If there are no estimates, or not a name for each.
    pub fn new(names: Vec<String>, values: Vec<f64>, covariance: Labelled) -> Result<Self> {
        if names.len() != values.len() || names.is_empty() {
            return Err(Error::data("there must be some estimates, and a name for each"));
        }
        Ok(Self { names, values, covariance, contrasts: None, df: None, is_approximate: false })
    }

    /// Tests weighted sums of the estimates: a row for each, and a column for each estimate that they use.
    #[must_use]
    pub fn with_contrasts(self, contrasts: Labelled) -> Self {
        Self { contrasts: Some(contrasts), ..self }
    }

    /// Says what is known of the model: any degrees of freedom, which the option `df` overrides, and
    /// whether it is a linear one with the usual standard errors, for which the t law is exact.
    #[must_use]
    pub fn with_model(self, df: Option<f64>, is_linear: bool) -> Self {
        Self { df, is_approximate: !is_linear, ..self }
    }

    /// The estimates at these places.
    fn some(&self, places: &[usize]) -> Result<Estimates> {
        let names: Vec<String> = places.iter().map(|&at| self.names[at].clone()).collect();
        let values: Vec<f64> = places.iter().map(|&at| self.values[at]).collect();
        if let Some(at) = values.iter().position(|value| value.is_nan()) {
            return Err(Error::data(format!(
                "{} has no estimate: it is missing, or aliased with other terms; leave it out, as {} can",
                quoted(&names[at]),
                option("terms")
            )));
        } else if places.len() as u64 > MATRIX_ORDER {
            return Err(Error::data(format!(
                "there are {} estimates, but the limit is {MATRIX_ORDER}; pick some with {}",
                places.len(),
                option("terms")
            )));
        }
        let [rows, columns] = [&self.covariance.rows, &self.covariance.columns]
            .map(|labels| align(&names, labels, "the covariance"));
        let (rows, columns) = (rows?, columns?);
        let entries = rows
            .iter()
            .flat_map(|&row| columns.iter().map(move |&column| self.covariance.at(row, column)));
        Ok(Estimates::new(&names, &values, &entries.collect::<Vec<_>>())?)
    }

    fn contrasted(&self, contrasts: &Labelled) -> Result<Estimates> {
        let (rows, width) = (0..contrasts.rows.len(), contrasts.columns.len());
        let places = align(&contrasts.columns, &self.names, "the estimates")?;
        let used: Vec<usize> = (0..width)
            .filter(|&column| rows.clone().any(|row| contrasts.at(row, column) != 0.0))
            .collect();
        if used.is_empty() {
            return Err(Error::data("the contrasts have no weight other than 0"));
        }
        let weights = |row: usize| {
            (
                &contrasts.rows[row],
                used.iter().map(|&column| contrasts.at(row, column)).collect::<Vec<_>>(),
            )
        };
        let estimates =
            self.some(&used.iter().map(|&column| places[column]).collect::<Vec<_>>())?;
        Ok(estimates.contrasts(&rows.map(weights).collect::<Vec<_>>())?)
    }

    /// What the options ask to be tested.
    pub(super) fn family(&self, options: &Options, notes: &mut Notes) -> Result<Estimates> {
        let (reference, wants_pairs) = (options.text("reference"), options.has("pairs"));
        let has_contrasts = self.contrasts.is_some();
        if usize::from(has_contrasts) + usize::from(wants_pairs) + usize::from(reference.is_some())
            > 1
        {
            return Err(Error::usage(format!(
                "give one of {}, {} and {}",
                option("contrasts"),
                switch("pairs"),
                option("reference")
            )));
        } else if has_contrasts && options.has("terms") {
            return Err(Error::usage(format!(
                "{} name their own estimates, and take no {}",
                option("contrasts"),
                option("terms")
            )));
        } else if let Some(contrasts) = &self.contrasts {
            return self.contrasted(contrasts);
        }
        let picked = picked_columns(options, "terms", &self.names)?;
        let estimates = self.some(&picked.map_or_else(
            || (0..self.names.len()).collect(),
            |all| all.iter().map(|it| it.0).collect::<Vec<_>>(),
        ))?;
        let (names, count) = (estimates.names(), estimates.names().len());
        let pairs: Vec<(usize, usize)> = match reference {
            Some(reference) => {
                let unknown = || {
                    Error::data(format!(
                        "no estimate is named {}; they are {}",
                        quoted(reference),
                        listed(names)
                    ))
                };
                let first = names.iter().position(|name| name == reference).ok_or_else(unknown)?;
                (0..count).filter(|&at| at != first).map(|at| (at, first)).collect()
            }
            None if wants_pairs => {
                (0..count).flat_map(|first| (first + 1..count).map(move |at| (at, first))).collect()
            }
            None => return Ok(estimates),
        };
        if pairs.is_empty() || pairs.len() as u64 > MATRIX_ORDER {
            return Err(Error::data(format!(
                "{count} estimates make {} pairs, but there must be from 1 to {MATRIX_ORDER}",
                pairs.len()
            )));
        }
        if let Some(name) = names
            .iter()
            .find(|name| ["intercept", "const", "cons"].contains(&simplified(name).as_str()))
        {
            notes.warn(Tone::Data, format!(
                "{} is compared with the other estimates, which is seldom meant; compare the groups' means, or pick estimates with {}",
                quoted(name),
                option("terms")
            ));
        }
        let difference = |(one, other): (usize, usize)| {
            let weights: Vec<f64> =
                (0..count).map(|at| f64::from(at == one) - f64::from(at == other)).collect();
            (format!("{} - {}", names[one], names[other]), weights)
        };
        Ok(estimates.contrasts(&pairs.into_iter().map(difference).collect::<Vec<_>>())?)
    }
}
