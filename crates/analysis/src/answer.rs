//! What every job returns.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use crate::Notes;

/// One row of a table, by column name.
pub type Record = Map<String, Value>;

/// A job's result. It serialises as one object, with the members of all its parts.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Answer<S> {
    /// The job's own fields, which are small.
    #[serde(flatten)]
    pub summary: S,
    /// A row for each family of tests, if there are several. Only named ones serialise.
    #[serde(rename = "groups", serialize_with = "as_groups", skip_serializing_if = "is_unnamed")]
    pub families: Columns,
    /// What to tell the user.
    #[serde(flatten)]
    pub notes: Notes,
    /// The table of results. A front end may take these arrays over.
    #[serde(flatten)]
    pub columns: Columns,
}

fn is_unnamed(families: &Columns) -> bool {
    families.get("group").is_none()
}

fn as_groups<S: Serializer>(families: &Columns, serializer: S) -> Result<S::Ok, S::Error> {
    /// Above this many groups, none is described.
    const MOST_DESCRIBED: usize = 100_000;
    serializer.collect_seq(families.records().take_while(|_| families.rows() <= MOST_DESCRIBED))
}

impl<S> Answer<S> {
    pub(crate) fn new(summary: S, columns: Columns, mut notes: Notes) -> Self {
        notes.qualify_promise();
        Self { summary, families: Columns::default(), notes, columns }
    }
}

/// The values of one column.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Column {
    /// Numbers, with NaN for one that is missing.
    Numbers(Vec<f64>),
    /// Whole numbers.
    Counts(Vec<u64>),
    /// Decisions, false where there was no test.
    Decisions(Vec<bool>),
    /// Names.
    Texts(Vec<String>),
    /// A column that this method has no values for.
    Absent,
}

macro_rules! column_from {
    ($($cell:ty => $variant:ident),*) => {$(
        impl From<Vec<$cell>> for Column {
            fn from(values: Vec<$cell>) -> Self {
                Self::$variant(values)
            }
        }
    )*};
}

column_from!(f64 => Numbers, u64 => Counts, bool => Decisions, String => Texts);

impl From<Option<Vec<f64>>> for Column {
    fn from(values: Option<Vec<f64>>) -> Self {
        values.map_or(Self::Absent, Self::Numbers)
    }
}

impl Column {
    fn rows(&self) -> usize {
        match self {
            Self::Numbers(values) => values.len(),
            Self::Counts(values) => values.len(),
            Self::Decisions(values) => values.len(),
            Self::Texts(values) => values.len(),
            Self::Absent => 0,
        }
    }

    fn cell(&self, row: usize) -> Value {
        match self {
            Self::Numbers(values) => json!(values.get(row)),
            Self::Counts(values) => json!(values.get(row)),
            Self::Decisions(values) => json!(values.get(row)),
            Self::Texts(values) => json!(values.get(row)),
            Self::Absent => Value::Null,
        }
    }
}

/// Named columns, in order.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Columns {
    all: Vec<(&'static str, Column)>,
    roles: Vec<(Role, &'static str)>,
}

/// What a column is for, where its name depends on the design.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The test statistic, such as `t` or `F`.
    Statistic,
    /// The signed effect, such as `difference` or `slope`.
    Effect,
}

impl Role {
    /// `statistic` or `effect`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Statistic => "statistic",
            Self::Effect => "effect",
        }
    }
}

impl Columns {
    /// Adds a column at the end.
    #[must_use]
    pub fn with(mut self, name: &'static str, column: impl Into<Column>) -> Self {
        self.all.push((name, column.into()));
        self
    }

    pub(crate) fn with_role(mut self, role: Role, name: &'static str, values: Vec<f64>) -> Self {
        self.roles.push((role, name));
        self.with(name, values)
    }

    /// The name and values of the column that has this role.
    pub fn in_role(&self, role: Role) -> Option<(&'static str, &[f64])> {
        let name = self.roles.iter().find(|it| it.0 == role)?.1;
        Some((name, self.numbers(name)?))
    }

    /// The same columns, each named for its role if it has one, so that no name depends on the design.
    #[must_use]
    pub fn named_by_role(mut self) -> Self {
        for (role, name) in &mut self.roles {
            self.all.iter_mut().filter(|it| it.0 == *name).for_each(|it| it.0 = role.name());
            *name = role.name();
        }
        self
    }

    /// The column of this name.
    pub fn get(&self, name: &str) -> Option<&Column> {
        self.iter().find(|column| column.0 == name).map(|column| column.1)
    }

    /// The column of this name, if it holds numbers.
    pub fn numbers(&self, name: &str) -> Option<&[f64]> {
        if let Column::Numbers(values) = self.get(name)? { Some(values) } else { None }
    }

    /// The column `rejected`, or nothing if there is none.
    pub fn rejected(&self) -> &[bool] {
        if let Some(Column::Decisions(values)) = self.get("rejected") { values } else { &[] }
    }

    /// Each column with its name.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, &Column)> {
        self.all.iter().map(|(name, column)| (*name, column))
    }

    /// The length of the longest column.
    pub fn rows(&self) -> usize {
        self.iter().map(|column| column.1.rows()).max().unwrap_or(0)
    }

    /// The decisions, with none where the adjusted value is missing.
    fn decisions(&self) -> impl Iterator<Item = Option<bool>> {
        let adjusted = self.numbers("p_adjusted").unwrap_or_default();
        let is_tested = |row| !adjusted.get(row).is_some_and(|value: &f64| value.is_nan());
        self.rejected().iter().enumerate().map(move |(row, &flag)| is_tested(row).then_some(flag))
    }

    /// The table by rows. A decision is null where the adjusted value is missing.
    pub fn records(&self) -> impl Iterator<Item = Record> {
        let mut decisions = self.decisions();
        (0..self.rows()).map(move |row| {
            let cell = |(name, column): (&str, &Column)| match name {
                "rejected" => (name.to_owned(), json!(decisions.next())),
                _ => (name.to_owned(), column.cell(row)),
            };
            self.iter().map(cell).collect()
        })
    }
}

impl IntoIterator for Columns {
    type Item = (&'static str, Column);
    type IntoIter = std::vec::IntoIter<Self::Item>;

    fn into_iter(self) -> Self::IntoIter {
        self.all.into_iter()
    }
}

impl Serialize for Columns {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut members = serializer.serialize_map(Some(self.all.len()))?;
        for (name, column) in self.iter() {
            if name == "rejected" {
                members.serialize_entry(name, &self.decisions().collect::<Vec<_>>())?;
            } else {
                members.serialize_entry(name, column)?;
            }
        }
        members.end()
    }
}
