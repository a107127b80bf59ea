//! An R value that has not been allocated yet.

use std::borrow::Cow;

pub type Name = Cow<'static, str>;

#[derive(Debug, Clone)]
pub enum Value<'a> {
    Null,
    Flag(bool),
    Count(u64),
    Number(f64),
    Text(String),
    /// A column of whole numbers.
    Counts(Vec<u64>),
    /// A column, with NA for NaN. Where the p-value beside it is itself NaN or NA, that is kept.
    Numbers(Vec<f64>, &'a [f64]),
    /// A column, with NA where the p-value beside it is missing.
    Decisions(Vec<bool>, &'a [f64]),
    /// An atomic vector if its items are scalars of one kind, with NA for NULL, and else a list.
    Sequence(Vec<Self>),
    Record(Vec<(Name, Self)>),
    Classed(&'static [&'static str], Box<Self>),
}

impl Value<'_> {
    pub fn record(fields: impl IntoIterator<Item = (&'static str, Self)>) -> Self {
        Self::Record(fields.into_iter().map(|(name, value)| (name.into(), value)).collect())
    }

    pub fn texts(texts: impl IntoIterator<Item: Into<String>>) -> Self {
        Self::Sequence(texts.into_iter().map(|text| text.into().into()).collect())
    }

    /// Indices from 0, as R's positions.
    pub fn positions(indices: &[usize]) -> Self {
        Self::Counts(indices.iter().map(|&index| index as u64 + 1).collect())
    }

    /// A sequence of records becomes a record of columns, as a data frame is.
    pub fn from_items(items: Vec<Self>) -> Self {
        if !matches!(items.first(), Some(Self::Record(_))) {
            return Self::Sequence(items);
        }
        let (rows, mut columns) = (items.len(), Vec::<(Name, Vec<Self>)>::new());
        for (row, item) in items.into_iter().enumerate() {
            let Self::Record(cells) = item else { continue };
            for (name, cell) in cells {
                let place = columns.iter().position(|column| column.0 == name);
                let place = place.unwrap_or_else(|| {
                    columns.push((name, vec![Self::Null; rows]));
                    columns.len() - 1
                });
                columns[place].1[row] = cell;
            }
        }
        let column = |(name, cells)| (name, Self::Sequence(cells));
        Self::Record(columns.into_iter().map(column).collect())
    }
}

impl From<String> for Value<'_> {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}
