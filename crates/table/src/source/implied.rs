//! The columns of a Parquet file that are stored outside its rows.

use std::borrow::Cow;

use serde_json::Value;

/// What pandas calls an index that has no name.
pub(crate) const UNNAMED_INDEX: &str = "__index_level_0__";

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Implied {
    /// pandas stores an index of evenly spaced numbers, such as gene ids, as a note.
    Range { start: i64, step: i64 },
    /// The value in a folder's name.
    Partition(String),
}

impl Implied {
    pub fn number(&self, row: usize) -> Option<i64> {
        let Self::Range { start, step } = self else { return None };
        start.checked_add(step.checked_mul(row as i64)?)
    }

    pub fn text(&self, row: usize) -> Cow<'_, str> {
        match self {
            Self::Partition(value) => value.into(),
            Self::Range { .. } => {
                self.number(row).map(|it| it.to_string()).unwrap_or_default().into()
            }
        }
    }
}

/// The index that pandas' note describes, if it is a range, and the number of rows that it has.
pub(super) fn range_index(note: &str) -> Option<(String, Implied, i64)> {
    let note: Value = serde_json::from_str(note).ok()?;
    let index = note["index_columns"].as_array()?.iter().find(|index| index["kind"] == "range")?;
    let [start, stop, step] = ["start", "stop", "step"].map(|key| index[key].as_i64());
    let name = match &index["name"] {
        Value::Null => UNNAMED_INDEX.to_owned(),
        name => name.as_str().map_or_else(|| name.to_string(), str::to_owned),
    };
    let (span, step) = (stop?.checked_sub(start?)?, step?);
    let rows = span.checked_div(step)? + i64::from(span % step != 0);
    Some((name, Implied::Range { start: start?, step }, rows))
}
