//! The columns that a set can be chosen by.

use manytests_analysis::design::find_heading;
use manytests_analysis::labels::is_index_heading;
use manytests_analysis::report::Report;
use manytests_analysis::{Column, Columns, Role};
use manytests_table::{
    ColumnValues, Output, PColumn, Request, Table, excerpt, listing, parse_number,
};

use super::values::{Coded, Values};
use crate::commands::matrix::Matrix;
use crate::commands::page::Page;
use crate::error::{Error, Result};

/// Rows enough to tell what a column holds.
const GLANCE: usize = 20_000;

pub(super) enum Features {
    /// A table of p-values, and the request for its tests.
    Table(Box<(Table, Request, PColumn)>),
    Matrix {
        matrix: Box<Matrix>,
        computed: Columns,
        decimal_comma: bool,
    },
}

impl Features {
    pub fn of_table(table: Table, tests: Request, p_values: PColumn) -> Self {
        Self::Table(Box::new((table, tests, p_values)))
    }

    pub fn of_matrix(matrix: Matrix, computed: &Columns, decimal_comma: bool) -> Self {
        Self::Matrix { matrix: Box::new(matrix), computed: computed.clone(), decimal_comma }
    }

    pub fn report(&self, page: Page<'_>, report: Report<'_>) -> Result<Output> {
        match self {
            Self::Table(parts) => page.of_table(report, &parts.0, &[parts.2.index], &[]),
            Self::Matrix { matrix, decimal_comma, .. } => page.of_matrix(
                report.with_samples(&matrix.options, &matrix.raw_data())?,
                &matrix.annotations,
                *decimal_comma,
            ),
        }
    }

    /// A column as numbers if it can be, and otherwise as labels.
    pub fn values(&mut self, name: &str) -> Result<Values> {
        match self {
            Self::Table(parts) => {
                let (table, tests, p_values) = &mut **parts;
                match table.find_column(name)? {
                    column if column == p_values.index && !p_values.log_scale => {
                        Ok(Values::Numbers(p_values.values.clone()))
                    }
                    column => read(table, &tests.clone().numbers_or_labels(column)),
                }
            }
            Self::Matrix { matrix, computed, decimal_comma } => {
                let known = match name {
                    "p" => computed.get("p_value"),
                    "statistic" => {
                        computed.in_role(Role::Statistic).and_then(|it| computed.get(it.0))
                    }
                    _ => computed.get(name),
                };
                if let Some(Column::Numbers(numbers)) = known {
                    return Ok(Values::Numbers(numbers.clone()));
                }
                let cells = annotation(&matrix.annotations, computed, name)?;
                let number = |cell: &String| {
                    Some(parse_number(cell, *decimal_comma).ok()?.unwrap_or(f64::NAN))
                };
                let numbers: Option<Vec<f64>> = cells.iter().map(number).collect();
                Ok(numbers.map_or_else(|| Values::Labels(Coded::new(cells)), Values::Numbers))
            }
        }
    }

    pub fn labels(&mut self, name: &str) -> Result<Coded> {
        match self {
            Self::Matrix { matrix, computed, .. } => {
                annotation(&matrix.annotations, computed, name).map(Coded::new)
            }
            Self::Table(parts) => {
                let (table, tests, _) = &mut **parts;
                let request = tests.clone().labels(table.find_column(name)?);
                match read(table, &request)? {
                    Values::Labels(labels) => Ok(labels),
                    Values::Numbers(_) => {
                        Err(Error::data(format!("column {} holds no labels", excerpt(name))))
                    }
                }
            }
        }
    }

    /// Each column that could hold names, with how many of its first cells `is_name`.
    pub fn count_names(&self, is_name: impl Fn(&str) -> bool) -> Result<Vec<Candidate>> {
        let (headings, rows) = match self {
            Self::Matrix { matrix, computed, .. } => {
                (matrix.annotations.iter().map(|it| it.0.clone()).collect(), computed.rows())
            }
            Self::Table(parts) => (parts.0.columns().to_vec(), parts.2.values.len()),
        };
        let candidate = |(place, heading): (usize, String)| Candidate {
            key: if heading.is_empty() { place.to_string() } else { heading.clone() },
            numbers_rows: is_index_heading(&heading),
            heading,
            names: 0,
        };
        let mut columns: Vec<Candidate> = (1..).zip(headings).map(candidate).collect();
        // Sorting and filtering leave row numbers in any order, and with gaps.
        let note = |column: &mut Candidate, cell: &str| {
            column.names += usize::from(is_name(cell));
            column.numbers_rows &= cell.parse().is_ok_and(|number: usize| number <= 10 * rows);
        };
        match self {
            Self::Matrix { matrix, .. } => {
                for (column, (_, cells)) in columns.iter_mut().zip(&matrix.annotations) {
                    cells.iter().for_each(|cell| note(column, cell));
                }
            }
            Self::Table(parts) => {
                let ((table, _, p_values), mut seen) = (&**parts, 0);
                let ended = table.for_each_row::<Option<manytests_table::Error>>(|_, cells| {
                    columns.iter_mut().zip(cells).for_each(|(column, cell)| note(column, cell));
                    (columns[p_values.index].names, seen) = (0, seen + 1);
                    let is_found = columns.iter().any(|it| it.names > 0 && !it.numbers_rows);
                    if seen < GLANCE || !is_found { Ok(()) } else { Err(None) }
                });
                ended.err().flatten().map_or(Ok(()), Err)?;
            }
        }
        Ok(columns)
    }
}

/// A column that the members of sets might name.
pub(super) struct Candidate {
    /// A way to ask for it.
    pub key: String,
    pub heading: String,
    pub names: usize,
    /// It looks like the row numbers that R and pandas write, which numeric gene ids would match.
    pub numbers_rows: bool,
}

fn read(table: &mut Table, request: &Request) -> Result<Values> {
    Ok(match table.read(request)?.sides.swap_remove(0) {
        ColumnValues::Numbers(numbers) => Values::Numbers(numbers),
        ColumnValues::Labels(labels) => {
            Values::Labels(Coded { codes: labels.codes, names: labels.names })
        }
    })
}

/// The first annotation also goes by `feature`, as `permute` writes it, and by 1.
fn annotation<'a>(
    annotations: &'a [(String, Vec<String>)],
    computed: &Columns,
    name: &str,
) -> Result<&'a [String]> {
    let headings: Vec<String> = annotations.iter().map(|column| column.0.clone()).collect();
    let place = find_heading(&headings, name).or(matches!(name, "feature" | "1").then_some(0));
    place.and_then(|place| Some(&annotations.get(place)?.1[..])).ok_or_else(|| {
        let computed: Vec<String> = computed.iter().map(|column| column.0.to_owned()).collect();
        Error::data(format!(
            "there is no annotation {}; the annotations are {}, and --select can also use {}",
            excerpt(name),
            if headings.is_empty() { "none".into() } else { listing(&headings) },
            listing(&computed)
        ))
    })
}
