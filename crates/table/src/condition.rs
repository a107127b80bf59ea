//! Conditions on a table's rows, such as `TEST=ADD and abs(beta) > 0.5`.

use std::fmt;
use std::str::FromStr;

use manytests_condition::Comparison;

use crate::error::{Error, Result, excerpt};
use crate::limits::MAX_CONDITION_BYTES;
use crate::text::grouped::Notation;
use crate::text::number::{NumberError, UNCALCULATED, parse_number};

/// Comparisons that must all hold.
///
/// Each is a column or `abs(column)`, one of `=`, `!=`, `<`, `<=`, `>` and `>=`, and a value. They
/// are joined by `and`. A name or a value may be in quotes, which makes a value text.
///
/// A value that is a number is compared as one, and a missing cell then meets no comparison, not
/// even `!=`. Text is compared exactly, and only by `=` and `!=`.
///
/// ```
/// use manytests_table::{Condition, Operand};
///
/// let condition: Condition = "TEST=ADD and abs(beta) > 0.5".parse()?;
/// let row = |name: &str| if name == "TEST" { Operand::Text("ADD") } else { Operand::Number(-0.7) };
/// assert!(condition.holds(row)?);
/// # Ok::<(), manytests_table::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Condition {
    pub(crate) comparisons: Vec<Comparison>,
}

/// A row's value in one column.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Operand<'a> {
    /// A number, or NaN for a missing one.
    Number(f64),
    /// A cell as it is written.
    Text(&'a str),
}

impl Condition {
    /// The names of the columns that it uses.
    pub fn columns(&self) -> impl Iterator<Item = &str> {
        self.comparisons.iter().map(|comparison| comparison.column.as_str())
    }

    /// The condition that both hold.
    #[must_use]
    pub fn and(mut self, other: Self) -> Self {
        self.comparisons.extend(other.comparisons);
        self
    }

    /// Whether it holds for one row, whose value in each column `operand` gives.
    ///
    /// # Errors
    /// If a comparison needs a number, and its cell is a word.
    pub fn holds<'a>(&self, mut operand: impl FnMut(&str) -> Operand<'a>) -> Result<bool> {
        for comparison in &self.comparisons {
            let holds = meets(comparison, operand(&comparison.column), Notation::default());
            let name = || excerpt(&comparison.column);
            if !holds.map_err(|error| Error::data(format!("column {}: {error}", name())))? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Whether a comparison holds for one cell.
#[inline]
pub(crate) fn meets(
    comparison: &Comparison,
    operand: Operand<'_>,
    notation: Notation,
) -> Result<bool, NumberError> {
    let text = match operand {
        Operand::Number(value) => return Ok(comparison.holds_for_number(value)),
        Operand::Text(UNCALCULATED) => return Err(NumberError::new(UNCALCULATED, "")),
        Operand::Text(text) => text,
    };
    comparison.holds_for_text(text, || Ok(notation.parse(text)?.unwrap_or(f64::NAN)))
}

impl FromStr for Condition {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.len() > MAX_CONDITION_BYTES {
            return Err(Error::usage(format!(
                "a condition may take {MAX_CONDITION_BYTES} bytes at most"
            )));
        }
        let comparisons =
            manytests_condition::parse(text, |it| parse_number(it, false).ok().flatten());
        let comparisons =
            comparisons.map_err(|(part, why)| Error::usage(format!("{} {why}", excerpt(part))))?;
        Ok(Self { comparisons })
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let written: Vec<&str> = self.comparisons.iter().map(|it| it.written.as_str()).collect();
        formatter.write_str(&written.join(" and "))
    }
}
