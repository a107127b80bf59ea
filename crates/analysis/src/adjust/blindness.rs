//! Signs that weights or a covariate were made from the tests' own results.

use crate::labels::simplified;
use crate::report::effect_column;
use crate::wording::{option, quoted};
use crate::{Notes, Options, Tests, Tone, Values};

const STATISTICS: &[&str] =
    &["t", "z", "f", "stat", "statistic", "tstat", "zstat", "zscore", "chisq", "or", "p", "q"];
/// Parts of a name that make it a result, wherever they stand.
const RESULTS: &[&str] = &["foldchange", "logfc", "log2fc", "pval", "padj", "adjp", "fdr", "qval"];

/// Enough large p-values to measure a share of their variance to within 0.01.
const MOST_SAMPLED: usize = 20_000;
const RANGES: usize = 8;
/// A valid covariate explains up to 0.03 of it, by telling where the false nulls are.
const TOO_MUCH: f64 = 0.05;
const BY_CHANCE: f64 = 1e-4;

/// Warns of each option that does not look blind to the p-values. Returns whether the data show it.
pub(super) fn check(options: &Options, tests: &Tests<'_>, notes: &mut Notes) -> bool {
    let mut is_shown = false;
    for &(name, side) in &tests.sides {
        let (flag, column) = (option(name), options.text(name).unwrap_or_default());
        if let Some(share) = share_explained(tests, side) {
            is_shown = true;
            notes.warn_first(Tone::Guarantee, format!(
                "{flag} depends on the p-values, so the guarantee does not hold: among those above 0.5, where it should explain nothing, it explains {:.0}% of their variance; use what is known without testing, such as a mean count",
                100.0 * share
            ));
        } else if is_named_as_a_result(column) {
            notes.warn_first(Tone::Guarantee, format!(
                "{flag} uses column {}; if that depends on the p-values, as an effect or an adjusted value does, the guarantee does not hold",
                quoted(column)
            ));
        }
    }
    is_shown
}

fn is_named_as_a_result(column: &str) -> bool {
    let plain = simplified(column);
    let plain = plain.strip_prefix("abs").unwrap_or(&plain);
    STATISTICS.contains(&plain)
        || RESULTS.iter().any(|part| plain.contains(part))
        || effect_column(&[plain.to_owned()]).is_some()
}

/// Nearly all p-values above 0.5 are null, and so unrelated to a valid covariate. This is the share
/// of their variance that its ranges or labels explain, if that is too large and is not chance.
fn share_explained(tests: &Tests<'_>, side: Values<'_>) -> Option<f64> {
    let p_value = |value: f64| if tests.is_neg_log10 { 10_f64.powf(-value) } else { value };
    let key = |row: usize| match side {
        Values::Numbers(numbers) => numbers[row],
        Values::Labels(labels) => f64::from(labels.codes[row]),
    };
    let rows = (0..tests.values.len()).step_by((tests.values.len() / (2 * MOST_SAMPLED)) | 1);
    // Discrete tests pile up at 1, more so where counts are low, and that does no harm.
    let mut large: Vec<(f64, f64)> = rows
        .map(|row| (key(row), p_value(tests.values[row])))
        .filter(|&(_, p)| p > 0.5 && p < 1.0)
        .collect();
    large.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let size = large.len() as f64;
    let mean = large.iter().map(|it| it.1).sum::<f64>() / size;
    let least = if let Values::Numbers(_) = side { large.len() / RANGES } else { 1 };
    let (mut between, mut groups, mut rest) = (0.0, 0.0, &large[..]);
    while !rest.is_empty() {
        let last = rest[least.clamp(1, rest.len()) - 1].0;
        let group;
        (group, rest) = rest.split_at(rest.partition_point(|it| it.0.total_cmp(&last).is_le()));
        between += group.iter().map(|it| it.1 - mean).sum::<f64>().powi(2) / group.len() as f64;
        groups += 1.0;
    }
    let total: f64 = large.iter().map(|it| (it.1 - mean).powi(2)).sum();
    let within = (total - between).max(0.0) / (size - groups);
    let share = 1.0 - within / (total / (size - 1.0));
    let chance = orderstat::f_tail(between / (groups - 1.0) / within, groups - 1.0, size - groups);
    (share > TOO_MUCH && chance.ok()? < BY_CHANCE).then_some(share)
}
