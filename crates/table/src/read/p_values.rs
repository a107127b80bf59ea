//! A column of p-values, from its cells.

use crate::detect::column::Choice;
use crate::error::{Error, Result, excerpt};
use crate::options::Scale;
use crate::text::format::format_float;
use crate::text::fraction::parse_long_fraction;
use crate::text::number::{self, Inequality, NumberError, Reading};

/// How far rounding, even in single precision, may take a p-value above 1.
const ROUNDING: f64 = 2e-7;

/// The p-values of a table, one for each row.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct PColumn {
    /// From 0 to 1, or NaN where missing or not a test. A row in `tiny` holds `f64::MIN_POSITIVE`.
    pub values: Vec<f64>,
    /// The row and log10 of each positive value below `f64::MIN_POSITIVE`, in row order.
    pub tiny: Vec<(usize, f64)>,
    /// The column's name.
    pub name: String,
    /// The column's index among the table's columns.
    pub index: usize,
    /// Whether the column holds logarithms. `values` are p-values either way.
    pub log_scale: bool,
    /// What the user should know about how the values were read.
    pub warnings: Vec<String>,
}

/// P-values as they are being read.
#[derive(Debug, Default)]
pub(super) struct PReader {
    pub values: Vec<f64>,
    tiny: Vec<(usize, f64)>,
    tally: Tally,
    /// A cell was a number, but not one on this scale.
    pub met_other_scale: bool,
}

impl PReader {
    #[inline(always)]
    pub fn push(&mut self, text: &str, scale: Scale) -> Result<(), NumberError> {
        if scale == Scale::P
            && let Some(p) = parse_long_fraction(text)
        {
            self.tally.has_point = true;
            self.values.push(p);
            return Ok(());
        }
        let Some(value) = fast_float2::parse(text).ok().and_then(|it| usual(it, scale)) else {
            return self
                .read_unusual_value(text, scale, self.values.len())
                .map(|p| self.values.push(p));
        };
        self.tally.has_point = self.tally.has_point || text.contains('.');
        self.values.push(value);
        Ok(())
    }

    /// As if each had been pushed as text.
    #[cfg(feature = "parquet")]
    pub fn of_doubles(mut values: Vec<f64>, scale: Scale) -> Result<Self, NumberError> {
        let mut reader = Self::default();
        reader.tally.has_point = values.iter().any(|value| value.fract().abs() > 0.0);
        for (row, value) in values.iter_mut().enumerate().filter(|it| !it.1.is_nan()) {
            *value = match usual(*value, scale) {
                Some(p) => p,
                None => reader.read_unusual_value(&format_float(*value), scale, row)?,
            };
        }
        Ok(Self { values, ..reader })
    }

    #[inline(never)]
    fn read_unusual_value(
        &mut self,
        text: &str,
        scale: Scale,
        row: usize,
    ) -> Result<f64, NumberError> {
        let refuse = |reason| Err(NumberError::new(text, reason));
        let number = match number::read(text) {
            Reading::Number(number) => number,
            Reading::Missing => return Ok(f64::NAN),
            Reading::Word => return refuse("is neither a number nor a missing value such as NA"),
        };
        self.tally.has_comma |= number.has_comma;
        self.tally.has_point = self.tally.has_point || (!number.has_comma && text.contains('.'));

        let value = number.value;
        let misfit = match scale {
            Scale::P if value > 1.0 + ROUNDING => Some("is above 1"),
            Scale::P
                if value < 0.0 || (value.is_sign_negative() && number.tiny_log10.is_some()) =>
            {
                Some("is below 0")
            }
            Scale::P => None,
            _ if number.is_percentage => return refuse("is a percentage, not a logarithm"),
            Scale::NegLog10 if value < -ROUNDING => Some("is negative, so it is not -log10(p)"),
            Scale::Log10 if value > ROUNDING => Some("is positive, so it is not log10(p)"),
            Scale::NegLn if value < -ROUNDING => Some("is negative, so it is not -ln(p)"),
            Scale::Ln if value > ROUNDING => Some("is positive, so it is not ln(p)"),
            _ => None,
        };
        if let Some(reason) = misfit {
            self.met_other_scale = true;
            return refuse(reason);
        }
        let (p, tiny_log10) = match scale {
            Scale::P => (value.abs().min(1.0), number.tiny_log10),
            Scale::NegLog10 | Scale::NegLn if value < 0.0 => (1.0, None),
            Scale::Log10 | Scale::Ln if value > 0.0 => (1.0, None),
            _ => {
                let log = -value.abs();
                let (p, log10) = match scale {
                    Scale::Ln | Scale::NegLn => (log.exp(), log * std::f64::consts::LOG10_E),
                    _ => (power_of_ten(log), log),
                };
                (p, (p < f64::MIN_POSITIVE && value.is_finite()).then_some(log10))
            }
        };

        if let Some(bound) = number.bound {
            // p falls as a positive logarithm grows.
            let is_reversed = scale != Scale::P && value > 0.0;
            if (bound == Inequality::Above) != is_reversed {
                self.tally.lower_bounds += 1;
                return Ok(1.0);
            }
            self.tally.upper_bounds += 1;
            self.tally.largest_bound = self.tally.largest_bound.max(p);
        }
        if let Some(log10) = tiny_log10 {
            self.tiny.push((row, log10));
            return Ok(f64::MIN_POSITIVE);
        }
        self.tally.zeros += u64::from(p == 0.0);
        Ok(p)
    }

    pub fn append(&mut self, next: Self) -> Result<()> {
        let offset = self.values.len();
        extend(&mut self.values, &next.values)?;
        self.tiny.extend(next.tiny.into_iter().map(|(row, log10)| (offset + row, log10)));
        self.tally.add(&next.tally);
        Ok(())
    }

    /// Ends a file, and gives its decimal mark if its values show one: `true` for a comma.
    pub fn end_file(&mut self, choice: &Choice) -> Result<Option<bool>> {
        let has_comma = std::mem::take(&mut self.tally.has_comma);
        let has_point = std::mem::take(&mut self.tally.has_point);
        // Among p-values, `1,234` can only be a decimal. Among logarithms it need not be.
        if choice.scale != Scale::P && has_comma && has_point {
            let name = excerpt(&choice.name);
            return Err(Error::data(format!("column {name} mixes decimal points and commas")));
        }
        Ok((has_comma != has_point).then_some(has_comma))
    }

    pub fn finish(self, choice: &Choice) -> PColumn {
        let Self { mut values, tiny, tally, .. } = self;
        values.shrink_to_fit();
        let warnings = choice.warning.iter().cloned().chain(tally.warnings()).collect();
        let (name, log_scale) = (choice.name.clone(), choice.scale != Scale::P);
        PColumn { values, tiny, name, index: choice.index, log_scale, warnings }
    }
}

/// The p-value, if the number needs no second look.
#[inline(always)]
fn usual(number: f64, scale: Scale) -> Option<f64> {
    match scale {
        Scale::P if (f64::MIN_POSITIVE..=1.0).contains(&number) => Some(number),
        Scale::NegLog10 if (0.0..300.0).contains(&number) => Some(power_of_ten(-number)),
        _ => None,
    }
}

pub(super) fn extend(all: &mut Vec<f64>, more: &[f64]) -> Result<()> {
    let rows = all.len();
    all.try_reserve(more.len())
        .map_err(|_| Error::data(format!("out of memory after {rows} rows")))?;
    all.extend_from_slice(more);
    Ok(())
}

/// How the values were written.
#[derive(Debug, Default)]
struct Tally {
    upper_bounds: u64,
    largest_bound: f64,
    lower_bounds: u64,
    zeros: u64,
    has_comma: bool,
    has_point: bool,
}

impl Tally {
    fn add(&mut self, other: &Self) {
        self.upper_bounds += other.upper_bounds;
        self.largest_bound = self.largest_bound.max(other.largest_bound);
        self.lower_bounds += other.lower_bounds;
        self.zeros += other.zeros;
        self.has_comma |= other.has_comma;
        self.has_point |= other.has_point;
    }

    fn warnings(&self) -> Vec<String> {
        let largest = format_float(self.largest_bound);
        let upper = match self.upper_bounds {
            0 => None,
            1 if self.largest_bound > 0.0 => {
                Some(format!("one value was a bound, and was used as {largest}"))
            }
            1 => Some("one value was a bound, and was used at that bound".into()),
            count => Some(format!("{count} values were bounds, and each was used at its bound")),
        };
        let lower = match self.lower_bounds {
            0 => None,
            1 => Some("one value was a lower bound, such as >0.05, and was used as 1".into()),
            count => {
                Some(format!("{count} values were lower bounds, such as >0.05, and were used as 1"))
            }
        };
        let advice = "a zero is always rejected, so check that it is not a rounded value";
        let zeros = match self.zeros {
            0 => None,
            1 => Some(format!("one p-value is exactly 0; {advice}")),
            count => Some(format!("{count} p-values are exactly 0; {advice}")),
        };
        [upper, lower, zeros].into_iter().flatten().collect()
    }
}

/// MinGW's `pow` misses even 10^-2 by a digit, so the powers that people type are taken exactly.
fn power_of_ten(log: f64) -> f64 {
    match (-19.0..=0.0).contains(&log) && f64::from(log as i8) == log {
        true => 1.0 / 10_u64.pow(-log as u32) as f64,
        false => 10_f64.powf(log),
    }
}
