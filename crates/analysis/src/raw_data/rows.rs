//! Rows of a matrix that are not features.

use std::borrow::Cow;

use crate::design::{Clusters, Cohort, Tested, Variable, is_group_heading};
use crate::labels::simplified;
use crate::wording::{listed, quoted, setting};
use crate::{Error, Notes, Result, Tone};

/// Blanks a last row of totals, so that it is not tested. Returns the number of rows blanked.
pub(super) fn set_totals_aside(
    values: &mut Cow<'_, [f64]>,
    width: usize,
    features: &[String],
    notes: &mut Notes,
) -> usize {
    let Some(name) =
        features.last().filter(|_| features.len() > 1 && features.len() * width == values.len())
    else {
        return 0;
    };
    let (others, last) = values.split_at(values.len() - width);
    let is_sum = |(sample, total): (usize, &f64)| {
        let sum: f64 = others.iter().skip(sample).step_by(width).filter(|it| !it.is_nan()).sum();
        (sum - total).abs() < 1e-6 * total.abs()
    };
    let says_so = ["total", "totals", "sum", "grandtotal", "colsum", "colsums"]
        .contains(&simplified(name).as_str());
    if !(says_so || features.len() > 10 && last.iter().enumerate().all(is_sum)) {
        return 0;
    }
    notes.warn(
        Tone::Data,
        format!("the last row, {}, holds totals, and is not tested", quoted(name)),
    );
    let start = others.len();
    values.to_mut()[start..].fill(f64::NAN);
    1
}

/// Blanks the rows in which HTSeq and STAR count the reads that belong to no gene. Returns their number.
pub(super) fn set_summaries_aside(
    values: &mut Cow<'_, [f64]>,
    width: usize,
    features: &[String],
    notes: &mut Notes,
) -> usize {
    const NAMES: [&str; 9] = [
        "no_feature",
        "ambiguous",
        "too_low_aQual",
        "not_aligned",
        "alignment_not_unique",
        "N_unmapped",
        "N_multimapping",
        "N_noFeature",
        "N_ambiguous",
    ];
    let named = features.iter().enumerate().take(values.len() / width);
    let found: Vec<_> = named.filter(|it| NAMES.contains(&it.1.trim_start_matches('_'))).collect();
    found.iter().for_each(|(row, _)| values.to_mut()[row * width..][..width].fill(f64::NAN));
    if !found.is_empty() {
        notes.say(format!(
            "These rows count reads that belong to no gene, and are left out: {}.",
            listed(found.iter().map(|it| it.1))
        ));
    }
    found.len()
}

/// Warns of a row that holds the design in numbers. Sparse counts can match it by chance, so only
/// a row that stands at an end, or is named like the design, is suspect.
pub(super) fn warn_of_labels(
    values: &[f64],
    cohort: &Cohort,
    features: &[String],
    notes: &mut Notes,
) {
    let (tested, what) = match cohort.tested() {
        Tested::Groups(groups) => (groups, "the groups"),
        Tested::Trait(values) => (values, "the trait"),
        Tested::Mean => return,
    };
    let (width, is_trait) = (cohort.names.len(), what == "the trait");
    let is_suspect = |at: usize| {
        at == 0
            || (at + 1) * width == values.len()
            || features.get(at).is_some_and(|name| is_group_heading(name) || name == tested.name())
    };
    let repeats = |row: &[f64]| {
        if is_trait {
            return row
                .iter()
                .enumerate()
                .all(|(sample, &value)| tested.number(sample) == Ok(value));
        }
        let own = Variable::from_numbers("", row);
        !row.iter().any(|it| it.is_nan())
            && own.levels().len() == tested.levels().len()
            && Clusters::of(tested).split_by(&own).is_none()
    };
    if let Some((at, _)) =
        values.chunks(width).enumerate().find(|(at, row)| is_suspect(*at) && repeats(row))
    {
        let name = features.get(at).map_or_else(|| (at + 1).to_string(), |name| quoted(name));
        notes.warn(Tone::Data, format!("the feature {name} repeats {what} exactly; if it is a row of labels, it is no discovery"));
    }
}

/// Tells of the features that cannot be rotated, and returns their number.
pub(super) fn tell_of_gaps(values: &[f64], samples: &[String], notes: &mut Notes) -> Result<usize> {
    let (rows, remedy) = (|| values.chunks(samples.len()), setting("resample", "permutations"));
    let count = rows()
        .filter(|row| row.iter().any(|it| it.is_nan()) && !row.iter().all(|it| it.is_nan()))
        .count();
    if count > 0 && rows().all(|row| row.iter().any(|it| it.is_nan())) {
        let worst = (0..samples.len())
            .max_by_key(|&sample| rows().filter(|row| row[sample].is_nan()).count());
        return Err(Error::data(format!(
            "every feature has a missing cell, so none can be rotated; sample {} lacks the most; leave it out, or give {remedy}",
            quoted(&samples[worst.unwrap_or(0)])
        )));
    }
    if count > 0 {
        notes.warn(Tone::Data, format!(
            "not tested, since a feature with a missing cell cannot be rotated: {count} of {} features; {remedy} tests those too",
            rows().len()
        ));
    }
    Ok(count)
}
