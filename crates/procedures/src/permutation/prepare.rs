//! From counts or intensities to normalised logarithms. No step looks at a label.

use crate::interface::error::require;
use crate::{Error, Result};

/// A features × samples matrix on the log₂ scale, with the samples' differences in depth or loading
/// taken out. That assumes that most features do not change.
///
/// ```
/// use manytests_procedures::permutation::Prepared;
///
/// // The second sample was sequenced four times as deeply, and the last feature is too rare to test.
/// let prepared = Prepared::from_counts(&[50.0, 200.0, 30.0, 120.0, 1.0, 4.0], 2, 10.0)?;
/// assert!((prepared.size_factors()[1] - 2.0).abs() < 1e-12);
/// assert!((prepared.values()[0] - 100.5_f64.log2()).abs() < 1e-12 && prepared.values()[4].is_nan());
/// # Ok::<(), manytests_procedures::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Prepared {
    values: Vec<f64>,
    size_factors: Vec<f64>,
    uses_totals: bool,
    filtered: usize,
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    let (middle, is_even) = (values.len() / 2, values.len().is_multiple_of(2));
    values.first()?;
    let (below, &mut upper, _) = values.select_nth_unstable_by(middle, f64::total_cmp);
    Some(
        below
            .iter()
            .copied()
            .reduce(f64::max)
            .filter(|_| is_even)
            .map_or(upper, |lower| lower.midpoint(upper)),
    )
}

fn mean_of_present(row: &[f64]) -> f64 {
    let cells = || row.iter().filter(|it| !it.is_nan());
    cells().sum::<f64>() / cells().count() as f64
}

fn column(values: &[f64], samples: usize, sample: usize) -> impl Iterator<Item = f64> {
    values.iter().skip(sample).step_by(samples).copied()
}

/// Each sample's median difference from the features' means, or `None` if it has no cell.
fn offsets(logs: &[f64], samples: usize) -> Vec<Option<f64>> {
    let means: Vec<f64> = logs.chunks(samples).map(mean_of_present).collect();
    let differences = |sample| column(logs, samples, sample).zip(&means).map(|(x, mean)| x - mean);
    (0..samples)
        .map(|sample| median(differences(sample).filter(|it| !it.is_nan()).collect()))
        .collect()
}

fn require_amounts(values: &[f64], samples: usize) -> Result<()> {
    let fault = match values.iter().position(|value| *value < 0.0 || *value > 1e290) {
        _ if samples == 0 || !values.len().is_multiple_of(samples) => {
            format!("{} values do not make whole rows of {samples} samples", values.len())
        }
        Some(at) => format!(
            "feature {}, sample {} is negative or too large",
            at / samples + 1,
            at % samples + 1
        ),
        None => {
            match (0..samples).find(|&sample| !column(values, samples, sample).any(|it| it > 0.0)) {
                Some(empty) => format!("sample {} has no value above 0", empty + 1),
                None => return Ok(()),
            }
        }
    };
    Err(Error::InvalidData(fault))
}

impl Prepared {
    /// Divides each sample's counts by its size factor (Anders & Huber, 2010), and takes
    /// log₂(count + 0.5). `values` holds one feature after another, and may have fractions.
    ///
    /// A feature becomes NaN unless its mean would reach `min_count` in the shallowest sample.
    ///
    /// # Errors
    ///
    /// If a count or `min_count` is negative, a row is incomplete, or a sample has no counts.
    pub fn from_counts(values: &[f64], samples: usize, min_count: f64) -> Result<Self> {
        require(min_count >= 0.0, "min-count", min_count, "at least 0")?;
        require_amounts(values, samples)?;
        let rows = || values.chunks(samples);
        let everywhere = rows().filter(|row| row.iter().all(|&count| count > 0.0));
        let logs: Vec<f64> = everywhere.flatten().map(|&count| libm::log2(count)).collect();
        let (shared, seen) =
            (logs.len() / samples, rows().filter(|row| row.iter().any(|&it| it > 0.0)).count());
        let uses_totals = shared < 10.min(seen) || 20 * shared < seen;
        let ln_factors = if uses_totals {
            let total = |sample| column(values, samples, sample).filter(|it| !it.is_nan()).sum();
            let totals: Vec<f64> = (0..samples).map(|sample| libm::log2(total(sample))).collect();
            offsets(&totals, samples)
        } else {
            offsets(&logs, samples)
        };
        let size_factors: Vec<f64> =
            ln_factors.iter().map(|it| libm::exp2(it.unwrap_or(0.0))).collect();
        let shallowest = size_factors.iter().copied().fold(1.0, f64::min);
        let (mut values, mut filtered) = (values.to_vec(), 0);
        for row in values.chunks_mut(samples) {
            row.iter_mut().zip(&size_factors).for_each(|(count, factor)| *count /= factor);
            let is_rare = mean_of_present(row) * shallowest < min_count;
            row.iter_mut().for_each(|count| {
                *count = if is_rare { f64::NAN } else { libm::log2(*count + 0.5) }
            });
            filtered += usize::from(is_rare);
        }
        Ok(Self { values, size_factors, uses_totals, filtered })
    }

    /// Takes log₂, with 0 as missing, and subtracts each sample's median difference from the
    /// features' means.
    ///
    /// # Errors
    ///
    /// If an intensity is negative, a row is incomplete, or a sample has no intensities.
    pub fn from_intensities(values: &[f64], samples: usize) -> Result<Self> {
        require_amounts(values, samples)?;
        let mut values: Vec<f64> =
            values.iter().map(|&it| if it > 0.0 { libm::log2(it) } else { f64::NAN }).collect();
        let offsets: Vec<f64> =
            offsets(&values, samples).iter().map(|it| it.unwrap_or(0.0)).collect();
        values.iter_mut().zip(offsets.iter().cycle()).for_each(|(value, offset)| *value -= offset);
        Ok(Self {
            values,
            size_factors: offsets.into_iter().map(libm::exp2).collect(),
            uses_totals: false,
            filtered: 0,
        })
    }

    /// One feature after another, with NaN for what is missing or filtered out.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The same, without a copy.
    pub fn into_values(self) -> Vec<f64> {
        self.values
    }

    /// What each sample was divided by.
    pub fn size_factors(&self) -> &[f64] {
        &self.size_factors
    }

    /// Whether the factors come from the samples' totals, because under ten features, or under a
    /// twentieth of them, have a count in every sample.
    pub fn uses_totals(&self) -> bool {
        self.uses_totals
    }

    /// The number of features whose counts are too low to test.
    pub fn filtered(&self) -> usize {
        self.filtered
    }
}
