//! Matching by label, so that no result depends on the order in which two inputs came.

use std::collections::HashMap;

use manytests_procedures::correlated::CorrelationMatrix;
use manytests_procedures::limits::MATRIX_ORDER;

use crate::wording::quoted;
use crate::{Error, Result};

/// A heading without its case or punctuation.
#[doc(hidden)]
pub fn simplified(heading: &str) -> String {
    heading.chars().filter(|it| it.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether R, pandas or Polars gives this heading to a table's row names or numbers.
#[doc(hidden)]
pub fn is_index_heading(heading: &str) -> bool {
    let usual = ["", "x", "v1", "unnamed0", "index", "indexlevel0", "row", "rownr", "rowname"];
    heading == "...1" || usual.contains(&simplified(heading).as_str())
}

fn places<'a>(labels: &'a [String], owner: &str) -> Result<HashMap<&'a str, usize>> {
    let mut places = HashMap::with_capacity(labels.len());
    for (place, label) in labels.iter().enumerate() {
        if places.insert(label.as_str(), place).is_some() {
            return Err(Error::data(format!("{owner} has the label {} twice", quoted(label))));
        }
    }
    Ok(places)
}

/// Where each of `wanted` stands among the `labels` of `owner`, which may have others too.
///
/// # Errors
///
/// If one is not there, or a label appears twice on either side. The message names it.
pub fn align(wanted: &[String], labels: &[String], owner: &str) -> Result<Vec<usize>> {
    places(wanted, "the data")?;
    let places = places(labels, owner)?;
    let absent =
        |label| Error::data(format!("{} is not among the labels of {owner}", quoted(label)));
    wanted
        .iter()
        .map(|label| places.get(label.as_str()).copied().ok_or_else(|| absent(label)))
        .collect()
}

/// `matrix`, whose rows have `labels`, in the order of the tests that have these `names` and
/// `p_values`. A test with no p-value is dropped later, so it needs no row.
///
/// # Errors
///
/// As [`align`], or if there are more tests than a matrix can serve.
pub fn align_correlation(
    matrix: &CorrelationMatrix,
    labels: &[String],
    names: &[String],
    p_values: &[f64],
) -> Result<CorrelationMatrix> {
    let (order, owner) = (p_values.len(), "the correlation matrix");
    if order as u64 > MATRIX_ORDER {
        return Err(Error::data(format!(
            "a correlation matrix serves at most {MATRIX_ORDER} rows"
        )));
    }
    if labels.len() != matrix.order() || names.len() != order {
        return Err(Error::data(format!("{owner} and the p-values need a label for each row")));
    }
    let tested = names.iter().zip(p_values).filter(|(_, p)| !p.is_nan());
    let tested: Vec<String> = tested.map(|(name, _)| name.clone()).collect();
    let mut found = align(&tested, labels, owner)?.into_iter();
    let places: Vec<_> =
        p_values.iter().map(|p| if p.is_nan() { None } else { found.next() }).collect();
    let entry = |at: usize| match (places[at / order], places[at % order]) {
        (Some(row), Some(column)) => matrix.entries()[row * labels.len() + column],
        _ => f64::from(at / order == at % order),
    };
    Ok(CorrelationMatrix::new(order, &(0..order * order).map(entry).collect::<Vec<_>>())?)
}
