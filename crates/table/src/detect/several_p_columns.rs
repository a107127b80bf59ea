//! Tables with more than one column that could hold the p-values.

use super::layout::Layout;
use super::names::{Match, classify, implied_scale, is_nominal, names_other_method};
use crate::error::{Error, Result, excerpt, listing};
use crate::options::Scale;
use crate::text::number::{self, Reading};

/// A gene's best p-value, and the one that allows for the number of its variants, as tensorQTL
/// and GTEx, FastQTL, and QTLtools name them.
const QTL_COLUMNS: [(&str, &str); 3] =
    [("pval_nominal", "pval_beta"), ("npval", "bpval"), ("nom_pval", "adj_beta_pval")];

/// The column to test in a table with a row for each gene's best variant, and the reason.
pub(super) fn in_known_layout(layout: &Layout) -> Option<(usize, Option<String>)> {
    let position = |wanted: &str| layout.columns.iter().position(|name| name == wanted);
    // A table of all significant pairs repeats its gene's p-value on each row.
    if position("min_pval_nominal").is_some() {
        return None;
    }
    QTL_COLUMNS.iter().find_map(|(best, gene)| {
        let index = position(best).and(position(gene))?;
        let mut distinct: Vec<&str> = layout.first_cells(index).collect();
        distinct.dedup();
        let reason = format!(
            "column \"{gene}\" was used, since \"{best}\" is each gene's best p-value before any \
             allowance for its many variants"
        );
        (2 * distinct.len() >= layout.first_rows.len()).then_some((index, Some(reason)))
    })
}

/// Refuses to take a column when another could be the one meant, or names the others in a warning.
pub(super) fn check(layout: &Layout, chosen: usize) -> Result<Option<String>> {
    let columns = &layout.columns;
    let is_other_p = |&at: &usize| {
        let (name, class) = (&columns[at], classify(&columns[at]));
        let is_named = match class {
            Match::Affixed => true,
            Match::Adjusted => is_nominal(&columns[chosen]) && names_other_method(name),
            _ => name == "EMP1",
        };
        let is_linear = || implied_scale(name) == Some(Scale::P);
        at != chosen && is_named && is_linear() && holds_probabilities(layout, at)
    };
    let mut others: Vec<usize> = (0..columns.len()).filter(is_other_p).collect();
    if others.is_empty() {
        return Ok(None);
    }
    if is_nominal(&columns[chosen]) || others.iter().any(|&at| names_other_method(&columns[at])) {
        others.push(chosen);
        others.sort_unstable();
        return Err(several(layout, &others));
    }
    Ok(Some(format!(
        "column {} was used, but {} could hold p-values too; --column chooses",
        excerpt(&columns[chosen]),
        listing(others.iter().map(|&at| &columns[at]))
    )))
}

pub(super) fn several(layout: &Layout, candidates: &[usize]) -> Error {
    let names = listing(candidates.iter().map(|&index| &layout.columns[index]));
    Error::data(format!(
        "several columns could hold the p-values: {names}; choose one with --column"
    ))
}

/// Whether the first rows have nothing but numbers from 0 to 1, and missing values.
pub(super) fn holds_probabilities(layout: &Layout, column: usize) -> bool {
    layout.first_cells(column).all(|cell| match number::read(cell) {
        Reading::Number(number) => (0.0..1.001).contains(&number.value),
        Reading::Missing => true,
        Reading::Word => false,
    })
}

/// Whether, in the first rows, one column is a logarithm of another to within their rounding.
pub(crate) fn is_logarithm_of(layout: &Layout, logarithm: usize, p: usize) -> bool {
    use std::f64::consts::{LN_2, LN_10};
    let pairs = layout.first_cells(logarithm).zip(layout.first_cells(p));
    let pairs = pairs.filter_map(|(logarithm, p)| rounded(logarithm).zip(rounded(p)));
    // The last base is Phred's.
    [LN_10, 1.0, LN_2, LN_10 / 10.0].into_iter().any(|ln_base| {
        let agrees = |((log, log_error), (p, p_error)): ((f64, f64), (f64, f64))| {
            let [least, most] = [log + log_error, log - log_error].map(|it| (-it * ln_base).exp());
            // A program may hold its p-values at the least double, and not their logarithms.
            least <= 1.001 * (p + p_error) && p - p_error <= (1.001 * most).max(1e-300)
        };
        pairs.clone().next().is_some() && pairs.clone().all(agrees)
    })
}

/// A cell's magnitude, and half a unit in its last digit.
fn rounded(cell: &str) -> Option<(f64, f64)> {
    let Reading::Number(number) = number::read(cell) else { return None };
    let (digits, exponent) = cell.split_once(['e', 'E']).unwrap_or((cell, "0"));
    let fraction = digits.split_once(['.', ',']).map_or("", |(_, fraction)| fraction);
    let places = fraction.bytes().take_while(u8::is_ascii_digit).count() as f64;
    let error = 0.5 * 10f64.powf(exponent.parse::<f64>().ok()? - places);
    number.bound.is_none().then_some((number.value.abs(), error))
}
