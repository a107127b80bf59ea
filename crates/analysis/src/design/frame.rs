//! Named columns of equal length.

use super::variable::Variable;
use crate::labels::simplified;
use crate::wording::{listed, quoted};
use crate::{Error, Result};

/// A table with a row for each sample.
#[derive(Debug, Clone, Default)]
pub struct Frame {
    pub(crate) title: String,
    pub(crate) variables: Vec<Variable>,
}

impl Frame {
    /// Messages call it by its `title`, such as "the sample sheet". Row names are a column with an
    /// empty heading.
    ///
    /// # Errors
    ///
    /// If the columns differ in length.
    pub fn new(title: &str, variables: Vec<Variable>) -> Result<Self> {
        let frame = Self { title: title.to_owned(), variables };
        match frame.variables.iter().find(|it| it.rows() != Some(frame.rows())) {
            Some(odd) => Err(Error::data(format!(
                "in {title}, column {} differs in length from the first",
                quoted(odd.name())
            ))),
            None => Ok(frame),
        }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.variables.first().and_then(Variable::rows).unwrap_or(0)
    }

    /// The columns' headings.
    pub fn headings(&self) -> Vec<String> {
        self.variables.iter().map(|it| it.name().to_owned()).collect()
    }

    pub(crate) fn column(&self, name: &str) -> Result<&Variable> {
        let headings = self.headings();
        find_heading(&headings, name).map(|at| &self.variables[at]).ok_or_else(|| {
            let known = listed(headings.iter().filter(|it| !it.is_empty()));
            Error::data(format!(
                "{} has no single column {}; it has {known}",
                self.title,
                quoted(name)
            ))
        })
    }

    pub(crate) fn take(&self, rows: &[usize]) -> Self {
        Self {
            title: self.title.clone(),
            variables: self.variables.iter().map(|it| it.take(rows)).collect(),
        }
    }
}

/// The one heading that is `name`, or else that is so but for case and punctuation.
pub fn find_heading(headings: &[String], name: &str) -> Option<usize> {
    let only = |is_it: &dyn Fn(&String) -> bool| {
        let mut found = (0..headings.len()).filter(|&at| is_it(&headings[at]));
        found.next().filter(|_| found.next().is_none())
    };
    only(&|heading| heading == name)
        .or_else(|| only(&|heading| simplified(heading) == simplified(name)))
}
