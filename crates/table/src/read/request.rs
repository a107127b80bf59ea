//! What to read from a table, and what comes back.

use super::labels::Labels;
use super::p_values::PColumn;
use crate::condition::Condition;
use crate::options::ColumnOptions;

/// The columns to read in one pass. ColumnValues columns are given by index, as
/// [`Table::find_column`](crate::Table::find_column) finds it.
#[derive(Debug, Clone, Default)]
pub struct Request {
    pub(super) p_values: Vec<ColumnOptions>,
    pub(super) sides: Vec<Wanted>,
    pub(super) condition: Option<Condition>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Wanted {
    Numbers(usize),
    NumbersOrLabels(usize),
    Labels(Vec<usize>),
    Groups(Vec<usize>),
}

impl Wanted {
    pub fn columns(&self) -> &[usize] {
        match self {
            Self::Numbers(column) | Self::NumbersOrLabels(column) => std::slice::from_ref(column),
            Self::Labels(columns) | Self::Groups(columns) => columns,
        }
    }
}

impl Request {
    /// No columns yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a column of p-values.
    #[must_use]
    pub fn p_values(mut self, options: &ColumnOptions) -> Self {
        self.p_values.push(options.clone());
        self
    }

    /// Adds a side of finite numbers, with NaN where one is missing.
    #[must_use]
    pub fn numbers(self, column: usize) -> Self {
        self.side(Wanted::Numbers(column))
    }

    /// Adds a side of labels.
    #[must_use]
    pub fn labels(self, column: usize) -> Self {
        self.side(Wanted::Labels(vec![column]))
    }

    /// Adds a side of numbers if no cell is a word, and otherwise of labels.
    #[must_use]
    pub fn numbers_or_labels(self, column: usize) -> Self {
        self.side(Wanted::NumbersOrLabels(column))
    }

    /// Adds a side of labels, one for each combination of these columns, that splits the tests
    /// into families. None may be a column of p-values.
    #[must_use]
    pub fn groups(self, columns: &[usize]) -> Self {
        self.side(Wanted::Groups(columns.to_vec()))
    }

    /// Says which rows are tests. The others keep their place, and their numbers and p-values are
    /// missing. The condition may not use a column of p-values.
    #[must_use]
    pub fn only_where(self, condition: Condition) -> Self {
        let condition = match self.condition {
            Some(earlier) => earlier.and(condition),
            None => condition,
        };
        Self { condition: Some(condition), ..self }
    }

    fn side(mut self, wanted: Wanted) -> Self {
        self.sides.push(wanted);
        self
    }
}

/// The columns that were read. Each has a value for every row.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Data {
    /// The p-values, in the order of the request.
    pub p_values: Vec<PColumn>,
    /// The other columns, in the order of the request.
    pub sides: Vec<ColumnValues>,
    /// The number of rows.
    pub rows: usize,
    /// How many of the rows are not tests: those outside the condition, and a workbook's totals.
    pub left_out: usize,
    /// What the user should know, including the warnings of each column of p-values.
    pub warnings: Vec<String>,
}

/// A column that does not hold p-values.
#[derive(Debug, Clone, PartialEq)]
pub enum ColumnValues {
    /// Finite numbers, with NaN for one that is missing.
    Numbers(Vec<f64>),
    /// Labels.
    Labels(Labels),
}

impl ColumnValues {
    /// The numbers, if that is what it holds.
    pub fn numbers(&self) -> Option<&[f64]> {
        if let Self::Numbers(numbers) = self { Some(numbers) } else { None }
    }

    /// The labels, if that is what it holds.
    pub fn labels(&self) -> Option<&Labels> {
        if let Self::Labels(labels) = self { Some(labels) } else { None }
    }
}
