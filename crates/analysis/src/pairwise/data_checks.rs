//! Signs that the data are not what the user, or the test, takes them for.

use std::collections::HashMap;

use manytests_procedures::pairwise::{Comparisons, Contrast};
use unicode_normalization::UnicodeNormalization;

use crate::wording::{listed, option, quoted, setting, switch};
use crate::{Error, Notes, Result, Tone, rounded};

/// A pooled standard error that is off by this factor turns a test at 5% into one at 10%.
const MISSTATEMENT: f64 = 1.2;

/// The label without its case, its spaces, its invisible marks or its Unicode form.
fn bare(label: &str) -> String {
    let is_visible = |letter: &char| {
        !letter.is_whitespace()
            && !matches!(letter, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
    };
    // Through upper case, so that ß meets ss.
    let folded = label.nfkd().flat_map(char::to_uppercase).flat_map(char::to_lowercase);
    folded.filter(is_visible).collect()
}

pub(super) fn warn_of_look_alikes<'a>(labels: impl Iterator<Item = &'a str>, notes: &mut Notes) {
    let mut first_of = HashMap::new();
    let mut pairs = labels.filter(|label| !label.is_empty()).filter_map(|label| {
        let first = *first_of.entry(bare(label)).or_insert(label);
        (first != label).then(|| format!("{} and {}", quoted(first), quoted(label)))
    });
    let shown: Vec<String> = pairs.by_ref().take(10).collect();
    if !shown.is_empty() {
        let (shown, more) =
            (shown.join("; "), if pairs.next().is_some() { "; and more" } else { "" });
        notes.warn(
            Tone::Data,
            format!("these labels differ only in case, spacing or Unicode form, but are kept apart: {shown}{more}"),
        );
    }
}

/// A wide table often starts with a column that numbers its rows.
pub(super) fn refuse_row_numbers(columns: &[(&str, &[f64])]) -> Result<()> {
    const HEADINGS: &[&str] =
        &["", "#", "id", "index", "row", "rep", "replicate", "subject", "unnamed:0"];
    let Some(&(name, values)) = columns.first() else { return Ok(()) };
    let counts_up = values.len() > 4
        && [0.0, 1.0].contains(&values[0])
        && values.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
    if counts_up || HEADINGS.contains(&bare(name).as_str()) {
        let (name, value) = (quoted(name), option("value"));
        return Err(Error::data(format!(
            "{name} looks like row numbers, not a group; list the groups' columns in {value}"
        )));
    }
    Ok(())
}

/// A mistyped label, or a row of totals, shows up as a group of one.
pub(super) fn lone_groups(names: &[&str], values: &[Vec<f64>]) -> Option<String> {
    let alone = names.iter().zip(values).filter(|(_, values)| values.len() == 1);
    let alone = listed(alone.map(|(name, _)| name));
    (!alone.is_empty())
        .then(|| format!("these groups have a single observation, so check their labels: {alone}"))
}

/// Variances matter if Bartlett's test finds them unequal, and pooling them misstates some
/// standard error. Between two groups of one size, for instance, it never does.
pub(super) fn unequal_variances(
    pooled: &Comparisons,
    names: &[&str],
    values: &[Vec<f64>],
    is_adjusted: bool,
) -> Result<Option<String>> {
    let deviations = pooled.standard_deviations();
    let own_error = |group: usize| deviations[group] / (values[group].len() as f64).sqrt();
    let is_misstated = |contrast: &Contrast| {
        let ratio =
            own_error(contrast.group).hypot(own_error(contrast.baseline)) / contrast.standard_error;
        ratio.max(ratio.recip()) > MISSTATEMENT
    };
    if !pooled.contrasts().iter().any(is_misstated) || pooled.variances_p_value()? > 0.05 {
        return Ok(None);
    }
    let mut known: Vec<_> = deviations.iter().zip(names).filter(|it| !it.0.is_nan()).collect();
    known.sort_by(|a, b| a.0.total_cmp(b.0));
    let [least, most] = [known[0], known[known.len() - 1]]
        .map(|(&deviation, name)| format!("{} in {}", rounded(deviation), quoted(name)));
    let remedy = match is_adjusted {
        true => "transform the observations, or use regress, whose standard errors allow for that"
            .to_owned(),
        false => format!(
            "use {} for all pairs, or {}",
            setting("method", "games-howell"),
            switch("welch")
        ),
    };
    Ok(Some(format!(
        "the variances differ enough to mislead these tests: the standard deviation is {least} but {most}; {remedy}"
    )))
}

/// Several rows from one plot, or one visit, show up as effects that change from block to block.
pub(super) fn interaction(adjusted: &Comparisons) -> Option<String> {
    let p = rounded(adjusted.interaction_p_value().filter(|&p| p < 0.01)?);
    Some(format!(
        "the differences between the groups change from block to block (p = {p}), and the tests assume that they do not, so the error rate can be far above alpha; if a group's rows within a block are not independent, average them first"
    ))
}
