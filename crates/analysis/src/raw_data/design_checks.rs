//! Signs that the samples break the assumption of the guarantee.
//!
//! Features are correlated, so each sign is tested across the samples, and must be large as well as
//! unlikely. They are rare on clean data: `cargo xtask real-data` counts them.

use manytests_procedures::bound::Bound;
use manytests_procedures::permutation::{Design, Experiment, Prior};

use super::value_checks::{some_features, totals};
use crate::design::{Clusters, Cohort, Tested, Variable};
use crate::labels::simplified;
use crate::wording::{quoted, setting};
use crate::{Notes, Tone};

const UNLIKELY: f64 = 0.001;
/// With fewer features, a difference in most of them may well be the finding.
const MANY_FEATURES: usize = 50;

/// The usual p-value of the design's test, for one number a sample.
fn p_value(numbers: &[f64], design: &Design) -> Option<f64> {
    let experiment =
        Experiment::new(numbers, design.clone()).ok()?.with_prior(Prior::new(0.0, 1.0).ok()?);
    Bound::from_experiment(&experiment.with_permutations(1), 0, 0.5).ok()?.p_values().next()
}

fn mean(numbers: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = numbers
        .filter(|it| !it.is_nan())
        .fold((0.0, 0.0), |(sum, count), it| (sum + it, count + 1.0));
    sum / count
}

fn deviation(numbers: &[f64]) -> f64 {
    let centre = mean(numbers.iter().copied());
    mean(numbers.iter().map(|it| (it - centre).powi(2))).sqrt()
}

/// Each sample's median, over the features, of what `cell` makes of a row.
pub(crate) fn medians<F: Fn(f64) -> f64>(
    rows: &[&[f64]],
    width: usize,
    cell: impl Fn(&[f64]) -> F,
) -> Vec<f64> {
    let cells: Vec<F> = rows.iter().map(|row| cell(row)).collect();
    let median = |sample: usize| {
        let mut own: Vec<f64> = rows
            .iter()
            .zip(&cells)
            .map(|(row, cell)| cell(row[sample]))
            .filter(|it| !it.is_nan())
            .collect();
        let middle = own.len() / 2;
        if own.is_empty() {
            f64::NAN
        } else {
            *own.select_nth_unstable_by(middle, f64::total_cmp).1
        }
    };
    (0..width).map(median).collect()
}

/// Warns if whole samples are higher in one group, as unequal depth or loading makes them.
pub(super) fn warn_of_levels(
    values: &[f64],
    is_unlogged: bool,
    cohort: &Cohort,
    design: &Design,
    notes: &mut Notes,
) {
    let (width, by) = match cohort.tested() {
        Tested::Groups(_) => (cohort.names.len(), "differ by group"),
        Tested::Trait(_) => (cohort.names.len(), "follow the trait"),
        Tested::Mean => return,
    };
    let rows = some_features(values, width);
    if rows.len() < MANY_FEATURES {
        return;
    }
    let standardised = |row: &[f64]| {
        let (centre, unit) = (mean(row.iter().copied()), deviation(row));
        move |value| (value - centre) / unit
    };
    let (what, levels, large) = match is_unlogged {
        true => ("totals", totals(values, width).into_iter().map(f64::ln).collect(), 0.03),
        false => ("medians", medians(&rows, width, standardised), 0.15),
    };
    if deviation(&levels) >= large && p_value(&levels, design).is_some_and(|p| p < 2.0 * UNLIKELY) {
        let [counts, intensities] = ["counts", "intensities"].map(|it| setting("kind", it));
        notes.warn(Tone::Data, format!(
            "the samples' {what} {by}, so most features will seem to, whatever the biology; unless such a shift is real, normalise the samples, as {counts} and {intensities} do"
        ));
    }
}

/// Warns if a small group and a large one have different spreads. Resampling then mixes unlike samples.
pub(super) fn warn_of_variances(values: &[f64], cohort: &Cohort, notes: &mut Notes) -> Option<()> {
    let Tested::Groups(groups) = cohort.tested() else { return None };
    let (members, width) = (Clusters::of(groups).0, cohort.names.len());
    let (small, large) =
        (members.iter().min_by_key(|it| it.len())?, members.iter().max_by_key(|it| it.len())?);
    if 2 * large.len() < 3 * small.len() {
        return None;
    }
    // Each sample's squared distance from its group's mean, in units of the feature's variance.
    let mut squares = vec![Vec::new(); width];
    for row in some_features(values, width) {
        let mut own = vec![f64::NAN; width];
        for group in [small, large] {
            let cells = || group.iter().map(|&sample| row[sample]).filter(|it| !it.is_nan());
            let (centre, size) = (mean(cells()), cells().count() as f64);
            group.iter().for_each(|&sample| {
                own[sample] = (row[sample] - centre).powi(2) * size / (size - 1.0)
            });
        }
        let unit = mean(own.iter().copied());
        squares.iter_mut().zip(own).for_each(|(all, square)| all.push(square / unit));
    }
    let spreads: Vec<f64> =
        small.iter().chain(large).map(|&sample| mean(squares[sample].iter().copied())).collect();
    let (of_small, of_large) = spreads.split_at(small.len());
    let ratio = mean(of_small.iter().copied()) / mean(of_large.iter().copied());
    let design =
        Design::groups(&(0..spreads.len()).map(|at| at < small.len()).collect::<Vec<_>>()).ok()?;
    // The residuals within a group of two or three are far from independent.
    let unlikely = UNLIKELY * if small.len() < 4 { 0.1 } else { 1.0 };
    if !(ratio.max(1.0 / ratio) >= 1.5
        && p_value(&spreads.iter().map(|it| it.cbrt()).collect::<Vec<_>>(), &design)? < unlikely)
    {
        return None;
    }
    let [small, large] =
        [small, large].map(|it| format!("{} ({} samples)", quoted(groups.text(it[0])), it.len()));
    notes.warn(Tone::Data, format!(
        "the groups differ in both size and spread: the standard deviation in {small} is about {:.1} times that in {large}; the guarantee assumes one spread, and the error rate can be far above alpha",
        ratio.sqrt()
    ));
    Some(())
}

/// Warns of a column of the sheet whose values repeat, each within one group.
pub(super) fn warn_of_subjects(cohort: &Cohort, notes: &mut Notes) -> Option<()> {
    const UNITS: [&str; 15] = [
        "subject",
        "patient",
        "participant",
        "person",
        "individual",
        "donor",
        "host",
        "animal",
        "mouse",
        "cage",
        "litter",
        "tank",
        "family",
        "school",
        "cluster",
    ];
    let (tested, samples) =
        (cohort.term("group").or(cohort.term("trait"))?, cohort.names.len() as f64);
    let shares: Vec<f64> =
        Clusters::of(tested).0.iter().map(|group| group.len() as f64 / samples).collect();
    let is_unit = |column: &&Variable| {
        let (units, name) = (Clusters::of(column), simplified(column.name()));
        let repeats = samples - units.0.len() as f64;
        let is_used =
            [tested].into_iter().chain(cohort.term("cluster")).any(|it| it.name() == column.name());
        if is_used
            || repeats == 0.0
            || column.gaps().contains(&true)
            || units.split_by(tested).is_some()
        {
            return false;
        }
        // The chance that no value would straddle two groups, if the column had nothing to do with them.
        let chance: f64 = units
            .0
            .iter()
            .map(|unit| shares.iter().map(|it| it.powi(unit.len() as i32)).sum::<f64>())
            .product();
        let is_named = UNITS.iter().any(|word| {
            name.strip_prefix(word).is_some_and(|rest| {
                ["", "s", "id", "no", "nr", "number", "name", "code"].contains(&rest)
            })
        });
        is_named
            || (chance < UNLIKELY
                && 4.0 * repeats >= samples
                && units.0.len() >= 3 * shares.len().min(3)
                && !(column.is_numeric() && column.text(0).contains('.')))
    };
    let column = cohort.sheet.variables.iter().find(is_unit)?;
    notes.warn(Tone::Data, format!(
        "the values of {} repeat within {}; if samples that share one are not independent, the guarantee fails, and most discoveries may be false; give {}",
        quoted(column.name()),
        quoted(tested.name()),
        setting("cluster", column.name())
    ));
    Some(())
}

/// Warns if one group lacks more cells, as it does when a limit of detection meets unequal loading.
pub(super) fn warn_of_gaps(values: &[f64], design: &Design, notes: &mut Notes) {
    let rows = some_features(values, design.samples());
    let share = |sample: usize| mean(rows.iter().map(|row| f64::from(row[sample].is_nan())));
    let shares: Vec<f64> = (0..design.samples()).map(share).collect();
    if rows.len() >= MANY_FEATURES
        && deviation(&shares) >= 0.01
        && p_value(&shares, design).is_some_and(|p| p < 2.0 * UNLIKELY)
    {
        notes.warn(
            Tone::Data,
            "the share of missing cells differs with what is tested; if faint values went missing, the rest are biased, and the guarantee fails for features near the limit of detection",
        );
    }
}

/// Warns of values that are far from normal, which rotations assume them to be.
pub(super) fn warn_of_non_normal(
    values: &[f64],
    are_counts: bool,
    cohort: &Cohort,
    notes: &mut Notes,
) {
    /// The prepared values of the counts 0 and 30.
    const DROPOUT: (f64, f64) = (-1.0, 4.93);
    let width = cohort.names.len();
    let groups = cohort
        .term("group")
        .map_or_else(|| vec![(0..width).collect()], |groups| Clusters::of(groups).0);
    let has_dropout = |row: &[f64]| {
        groups.iter().any(|it| {
            it.iter().any(|&at| row[at] == DROPOUT.0) && it.iter().any(|&at| row[at] > DROPOUT.1)
        })
    };
    let is_coarse =
        |row: &[f64]| 2 * Variable::from_numbers("", row).levels().len() <= width.min(8);
    let rows = some_features(values, width);
    let odd = rows
        .iter()
        .filter(|row| if are_counts { has_dropout(row) } else { is_coarse(row) })
        .count();
    let (what, rare) = if are_counts {
        ("have zeros beside large counts in the same group", 50)
    } else {
        ("take only a few different values", 10)
    };
    if odd >= 3 && rare * odd >= rows.len() {
        notes.warn(Tone::Data, format!(
            "about {:.0}% of the features {what}; rotations assume normal values, and on such data their error rate can be far above alpha; {} does not assume that",
            100.0 * odd as f64 / rows.len() as f64,
            setting("resample", "permutations")
        ));
    }
}
