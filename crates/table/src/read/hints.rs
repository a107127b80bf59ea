//! Advice for a column that is not on the scale that it was read on.
//!
//! One stray value is a fault in the data, and a hint that hid it would lead to a wrong answer.
//! So a hint needs the whole column to look like the other scale.

use crate::detect::column::Choice;
use crate::detect::names::{Match, classify};
use crate::error::Error;
use crate::options::Scale;
use crate::table::Table;
use crate::text::number::{self, Reading};

#[derive(Debug, Default)]
struct Survey {
    negative: u64,
    positive: u64,
    above_one: u64,
    /// In magnitude. Most of a column of percentages or counts is.
    above_ten: u64,
    has_fraction: bool,
}

pub(super) fn other_scale(table: &Table, choice: &Choice) -> Option<&'static str> {
    if choice.format_column.is_some() || classify(&choice.name) == Match::Adjusted {
        return None;
    }
    let mut survey = Survey::default();
    for part in &table.parts {
        let visited = part.visit_rows(&|_| (), &mut |rows| {
            match number::read(&rows.text(choice.index)) {
                Reading::Number(number) if !number.is_percentage => survey.add(number.value),
                Reading::Missing => {}
                _ => return Err(Error::data("not a logarithm")),
            }
            Ok(())
        });
        visited.ok()?;
    }
    survey.hint(choice.scale)
}

impl Survey {
    fn add(&mut self, value: f64) {
        self.negative += u64::from(value < 0.0);
        self.positive += u64::from(value > 0.0);
        self.above_one += u64::from(value > 1.01);
        self.above_ten += u64::from(value.abs() > 10.0);
        self.has_fraction |= value.fract() != 0.0;
    }

    fn hint(&self, scale: Scale) -> Option<&'static str> {
        let count = self.negative + self.positive;
        // A tenth of null p-values are below 0.1, so a twentieth is plenty to ask.
        let is_common = |part: u64| part >= 3 && 20 * part >= count;
        let looks_logarithmic = self.has_fraction && 2 * self.above_ten <= count;
        match scale {
            Scale::P if !looks_logarithmic => None,
            _ if self.positive == 0 => Some("; no value is positive, so if the column holds log10(p), give --scale log10, and if it holds the natural logarithm, --scale ln"),
            _ if self.negative == 0 && (scale != Scale::P || is_common(self.above_one)) => {
                Some("; no value is negative, so if the column holds -log10(p), give --scale neg-log10, and if it holds minus the natural logarithm, --scale neg-ln")
            }
            Scale::P => None,
            _ => (is_common(self.negative) && is_common(self.positive))
                .then_some("; if the column holds -log10(p) with the sign of the effect, give --scale signed-log10"),
        }
    }
}
