//! Chooses columns by name or position.

use super::layout::Layout;
use super::names::{Match, classify, hints_at_p, implied_scale, simplify};
use super::several_p_columns::{self, holds_probabilities, is_logarithm_of};
use crate::error::{Error, Result, excerpt, listing, pasteable};
use crate::options::{ColumnOptions, Scale};

/// Where the p-values are, and how they are written.
#[derive(Debug, Clone)]
pub(crate) struct Choice {
    pub index: usize,
    pub scale: Scale,
    pub name: String,
    /// The FORMAT column of a VCF file, which says where the field LP is within the cell.
    pub format_column: Option<usize>,
    pub warning: Option<String>,
}

/// The index of the column that the user named or numbered.
pub(crate) fn find(columns: &[String], wanted: &str) -> Result<usize> {
    let matching = |is_match: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..columns.len()).filter(|&index| is_match(&columns[index])).collect()
    };
    let mut found = matching(&|name| name == wanted.trim());
    if found.is_empty() {
        let simple = simplify(wanted);
        found = match wanted.parse::<usize>() {
            Ok(position) if (1..=columns.len()).contains(&position) => vec![position - 1],
            _ => matching(&|name| !simple.is_empty() && simplify(name) == simple),
        };
    }
    let wanted = excerpt(wanted);
    match found[..] {
        [index] => Ok(index),
        [] => Err(Error::data(format!(
            "there is no column {wanted}; the columns are {}",
            listing(columns)
        ))),
        [first, second, ..] => Err(Error::data(format!(
            "{wanted} names both column {} and column {}; give the position instead",
            first + 1,
            second + 1
        ))),
    }
}

/// The column of p-values and its scale.
pub(crate) fn choose(layout: &Layout, options: &ColumnOptions) -> Result<Choice> {
    let columns = &layout.columns;
    let format_column = vcf_format_column(layout);
    let (index, warning) = match (&options.column, format_column) {
        (Some(wanted), _) => (find(columns, wanted)?, None),
        (None, Some(format)) => (only_study(layout, format)?, None),
        (None, None) if layout.has_header => by_name(layout, options.scale)?,
        (None, None) => (by_contents(layout)?, None),
    };
    let name = columns[index].clone();
    if format_column.is_some_and(|format| index > format) {
        let (name, scale) = (format!("{name}, FORMAT field LP"), Scale::NegLog10);
        return Ok(Choice {
            index,
            scale: options.scale.unwrap_or(scale),
            name,
            format_column,
            warning,
        });
    }
    let known = (gwas_vcf_column(columns) == Some(index)).then_some(Scale::NegLog10);
    let scale = options.scale.or(known).or_else(|| implied_scale(&name)).ok_or_else(|| {
        Error::data(format!(
            "the name of column {} suggests a transformed p-value, such as a multiple of a \
             logarithm or one of unstated base; if it holds exactly p, -log10(p), log10(p), -ln(p) \
             or ln(p), give --scale p, neg-log10, log10, neg-ln or ln, and otherwise convert it first",
            excerpt(&name)
        ))
    })?;
    Ok(Choice { index, scale, name, format_column: None, warning })
}

/// Whether any column is named like raw p-values.
#[cfg(feature = "xlsx")]
pub(crate) fn has_p_values(layout: &Layout) -> bool {
    layout.has_header && layout.columns.iter().any(|name| classify(name) > Match::Adjusted)
}

/// GWAS-VCF keeps -log10(p) in a field of each study's column.
fn vcf_format_column(layout: &Layout) -> Option<usize> {
    let format = layout.columns.iter().position(|name| name == "FORMAT")?;
    let has_field = layout.preamble.contains("##FORMAT=<ID=LP,")
        || layout.first_cells(format).any(|keys| keys.split(':').any(|key| key == "LP"));
    (has_field && format > 0 && layout.columns[format - 1] == "INFO").then_some(format)
}

/// The same fields, once they have been taken out as columns.
fn gwas_vcf_column(columns: &[String]) -> Option<usize> {
    let position = |wanted: &str| columns.iter().position(|name| name == wanted);
    position("ES").and(position("SE")).and(position("LP"))
}

fn only_study(layout: &Layout, format: usize) -> Result<usize> {
    // Results that were added to the file follow the studies.
    let studies = layout.columns[format + 1..].split(|name| name == "p_adjusted").next();
    match studies.unwrap_or_default() {
        [_] => Ok(format + 1),
        [] => Err(Error::data("the VCF file has no study, so no values of the field LP")),
        studies => Err(Error::data(format!(
            "the VCF file has the field LP for several studies: {}; choose one with --column",
            listing(studies)
        ))),
    }
}

fn by_name(layout: &Layout, scale: Option<Scale>) -> Result<(usize, Option<String>)> {
    let columns = &layout.columns;
    if let Some(known) = several_p_columns::in_known_layout(layout) {
        return Ok(known);
    }
    let matches: Vec<Match> = columns.iter().map(|name| classify(name)).collect();
    let best = matches.iter().copied().max().unwrap_or(Match::Unrelated);
    let mut found: Vec<usize> = (0..columns.len()).filter(|&at| matches[at] == best).collect();
    if best <= Match::Adjusted {
        let known = gwas_vcf_column(columns).map(|index| (index, None));
        return known
            .ok_or_else(|| no_p_values(layout, (best == Match::Adjusted).then_some(&found)));
    }
    let is_linear = |at: usize| implied_scale(&columns[at]) == Some(Scale::P);
    if let Some(scale) = scale {
        // Of `P` and `LOG10P`, the scale says which is meant.
        let agrees = |&at: &usize| is_linear(at) == (scale == Scale::P);
        if found.iter().any(agrees) {
            found.retain(agrees);
        }
    }
    if let Some(p) = found.iter().copied().find(|&at| is_linear(at)) {
        found.retain(|&at| is_linear(at) || !is_logarithm_of(layout, at, p));
    }
    match found[..] {
        [index] => Ok((index, several_p_columns::check(layout, index)?)),
        _ => Err(several_p_columns::several(layout, &found)),
    }
}

fn no_p_values(layout: &Layout, adjusted: Option<&Vec<usize>>) -> Error {
    let columns = &layout.columns;
    let names = |indices: &[usize]| listing(indices.iter().map(|&index| &columns[index]));
    let could_be = |&at: &usize| hints_at_p(&columns[at]) && holds_probabilities(layout, at);
    let candidates: Vec<usize> = (0..columns.len()).filter(could_be).collect();
    Error::data(match adjusted {
        _ if !candidates.is_empty() => format!(
            "no column is plainly named like a p-value; the candidates are {}; choose one with --column",
            names(&candidates)
        ),
        None => format!(
            "no column is named like a p-value; choose one of {} with --column, or give \
             --no-header if that row is data{}",
            listing(columns),
            layout.dialect().advice_on_spaces()
        ),
        Some(adjusted) => {
            let misnamed = match adjusted[..] {
                [only] => format!(
                    "; only if it is misnamed, and holds raw p-values, give --column {}",
                    pasteable(&columns[only]).unwrap_or_else(|| (only + 1).to_string())
                ),
                _ => String::new(),
            };
            format!(
                "no column is named like raw p-values, and {} looks already adjusted, which must \
                 not be done twice; export the raw p-values, or name their column with --column{misnamed}",
                names(adjusted)
            )
        }
    })
}

fn by_contents(layout: &Layout) -> Result<usize> {
    match layout.measured_columns[..] {
        [index] => Ok(index),
        _ => Err(Error::data(format!(
            "the table has no header, and its p-values could be in any of {} columns; give the \
             position with --column",
            layout.measured_columns.len()
        ))),
    }
}
