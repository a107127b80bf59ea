//! Signs that the numbers are not of the kind that the test takes them for.

use super::kind::ValueKind;
use crate::wording::{quoted, setting};
use crate::{Error, Notes, Result, Tone};

/// Features spread evenly through the matrix, few enough that a look at them costs nothing.
pub(crate) fn some_features(values: &[f64], width: usize) -> Vec<&[f64]> {
    let varies = |row: &&[f64]| {
        let mut cells = row.iter().filter(|it| !it.is_nan());
        cells.next().is_some_and(|first| cells.any(|it| it != first))
    };
    let step = (values.len() / width).div_ceil((100_000 / width).clamp(100, 4000)).max(1);
    values.chunks(width).step_by(step).filter(varies).collect()
}

pub(super) fn totals(values: &[f64], width: usize) -> Vec<f64> {
    let mut totals = vec![0.0; width];
    for row in values.chunks(width) {
        totals
            .iter_mut()
            .zip(row)
            .filter(|it| !it.1.is_nan())
            .for_each(|(total, value)| *total += value);
    }
    totals
}

/// The shape of some of the positive values.
struct Amounts {
    sorted: Vec<f64>,
    features: usize,
    share_whole: f64,
}

impl Amounts {
    /// `None` if a value is negative, or none is positive.
    fn of(values: &[f64], width: usize) -> Option<Self> {
        let rows = some_features(values, width);
        let mut sorted: Vec<f64> = rows.concat();
        sorted.retain(|it| *it != 0.0 && !it.is_nan());
        sorted.sort_unstable_by(f64::total_cmp);
        let share_whole =
            sorted.iter().filter(|it| it.fract() == 0.0).count() as f64 / sorted.len() as f64;
        (*sorted.first()? > 0.0).then_some(Self { sorted, features: rows.len(), share_whole })
    }

    fn quantile(&self, share: f64) -> f64 {
        self.sorted[(share * (self.sorted.len() - 1) as f64) as usize]
    }
}

/// The kind that the values look like, if they are unlogged: large, and spread over a wide range.
pub(super) fn unlogged_kind(values: &[f64], width: usize) -> Option<ValueKind> {
    let amounts = Amounts::of(values, width)?;
    let [low, middle, high] = [0.1, 0.5, 0.99].map(|share| amounts.quantile(share));
    if middle > 1e5 && high >= 3.0 * low && amounts.features >= 5 {
        Some(ValueKind::Intensities)
    } else if amounts.features < 30 {
        None
    } else if amounts.share_whole > 0.95 {
        (high >= 50.0 && high >= 3.0 * low).then_some(ValueKind::Counts)
    } else {
        (high >= 200.0 && high >= 30.0 * low).then_some(ValueKind::Intensities)
    }
}

pub(super) fn warn_of_unlogged(kind: ValueKind, notes: &mut Notes) {
    let [counts, intensities] = ["counts", "intensities"].map(|it| setting("kind", it));
    notes.warn(Tone::Data, match kind {
        ValueKind::Counts => format!(
            "the values look like raw counts, and are tested as they stand, so a difference in sequencing depth would pass for a discovery; give {counts}"
        ),
        _ => format!(
            "the values look like intensities that are not on a log scale, and are tested as they stand, so a difference in loading would pass for a discovery; give {intensities}, or {counts} if they are estimated counts"
        ),
    });
}

/// Refuses what cannot be counts or intensities.
pub(super) fn require_amounts(
    values: &[f64],
    kind: ValueKind,
    samples: &[String],
    features: &[String],
) -> Result<()> {
    let (width, log) = (samples.len(), setting("kind", "log"));
    let what = if kind == ValueKind::Counts { "counts" } else { "intensities" };
    if let Some(at) = values.iter().position(|&value| value < 0.0) {
        let feature = features
            .get(at / width)
            .map_or_else(|| (at / width + 1).to_string(), |name| quoted(name));
        return Err(Error::data(format!(
            "{what} cannot be negative, but feature {feature} has {} in sample {}; if the values are logarithms already, give {log}",
            values[at],
            quoted(&samples[at % width])
        )));
    }
    if let Some(empty) = totals(values, width).iter().position(|&total| total == 0.0) {
        let (name, remedy) = (quoted(&samples[empty]), crate::wording::option("where"));
        return Err(Error::data(format!(
            "sample {name} has no {what} above 0; leave it out with {remedy}"
        )));
    }
    let largest = values.iter().copied().fold(0.0, f64::max);
    let is_logged = |it: &Amounts| match kind {
        ValueKind::Counts => largest < 40.0 && it.share_whole < 0.5,
        _ => largest < 50.0 && it.quantile(0.99) < 5.0 * it.quantile(0.5) && it.quantile(0.5) > 3.0,
    };
    if Amounts::of(values, width).is_some_and(|it| is_logged(&it)) {
        return Err(Error::data(format!(
            "the values look like logarithms already, and not {what}: the largest is {}; give {log}, or the file of raw {what}",
            crate::rounded(largest)
        )));
    }
    Ok(())
}
