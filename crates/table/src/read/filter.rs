//! Which rows are tests, and which rows meet a condition.

use manytests_condition::Comparison;

use crate::condition::{self, Condition, Operand};
use crate::detect::column::Choice;
use crate::detect::layout::Layout;
use crate::detect::names::{Match, classify, implied_scale, simplify};
use crate::detect::several_p_columns::is_logarithm_of;
use crate::error::{Error, Result, excerpt, pasteable};
use crate::options::Scale;
use crate::table::Table;
use crate::text::rows::Rows;

/// Names of columns that a p-value is usually computed from.
#[rustfmt::skip]
const STATISTICS: &[&str] = &[
    "t", "z", "f", "stat", "statistic", "tstat", "zstat", "zscore", "chisq", "beta", "or",
    "estimate", "slope", "logfc", "log2fc", "log2foldchange", "avglog2fc",
];

/// A condition whose columns have been found.
#[derive(Debug, Default)]
pub(super) struct Filter<'a>(Vec<(usize, &'a Comparison)>);

impl<'a> Filter<'a> {
    pub fn new(
        table: &Table,
        comparisons: impl IntoIterator<Item = &'a Comparison>,
    ) -> Result<Self> {
        let find = |it: &'a Comparison| Ok((table.find_column(&it.column)?, it));
        Ok(Self(comparisons.into_iter().map(find).collect::<Result<_>>()?))
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|&(column, _)| column)
    }

    #[inline]
    pub fn admits(&self, rows: &Rows, layout: &Layout) -> Result<bool> {
        for &(column, comparison) in &self.0 {
            let holds =
                condition::meets(comparison, Operand::Text(&rows.text(column)), layout.notation);
            if !holds.map_err(|error| cell_error(rows, layout, column, error))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Refuses a filter on the p-values, and warns of one on what they may come from.
    pub fn check_blind_to(&self, choice: &Choice, layout: &Layout) -> Result<Option<String>> {
        let is_same_value = |at: usize| {
            let is_log = classify(&layout.columns[at]) > Match::Adjusted
                && implied_scale(&layout.columns[at]) != Some(Scale::P);
            match choice.scale {
                Scale::P => is_log && is_logarithm_of(layout, at, choice.index),
                _ => {
                    classify(&layout.columns[at]) > Match::Adjusted
                        && is_logarithm_of(layout, choice.index, at)
                }
            }
        };
        if let Some(at) = self.columns().find(|&at| at == choice.index || is_same_value(at)) {
            return Err(Error::usage(format!(
                "--where may not use the p-values (column {}): tests that are picked by their \
                 results have no guarantee",
                excerpt(&layout.columns[at])
            )));
        }
        let is_related = |name: &&String| {
            classify(name) > Match::Unrelated || STATISTICS.contains(&simplify(name).as_str())
        };
        Ok(self.columns().map(|at| &layout.columns[at]).find(is_related).map(|name| {
            format!(
                "--where uses column {}; if that depends on the p-values, as an effect or an \
                 adjusted value does, the guarantee does not hold",
                excerpt(name)
            )
        }))
    }
}

#[cold]
pub(super) fn cell_error(
    rows: &Rows,
    layout: &Layout,
    column: usize,
    fault: impl std::fmt::Display,
) -> Error {
    let place = layout.dialect().place(rows.record.line());
    Error::data(format!("{place}, column {}: {fault}", excerpt(&layout.columns[column])))
}

/// What the TEST column of a GWAS has held. PLINK writes a row there for each covariate too.
#[derive(Debug, Default)]
pub(super) struct Terms {
    genetic: Option<String>,
    covariate: Option<String>,
}

impl Terms {
    pub fn column(columns: &[String]) -> Option<usize> {
        let has_variants = columns.iter().any(|name| name == "SNP" || name == "ID");
        columns.iter().position(|name| name == "TEST").filter(|_| has_variants)
    }

    #[inline]
    pub fn note(&mut self, term: &str) {
        if self.genetic.as_deref() != Some(term) {
            let seen = if is_genetic(term) { &mut self.genetic } else { &mut self.covariate };
            seen.get_or_insert_with(|| term.to_owned());
        }
    }

    pub fn add(&mut self, next: Self) -> Result<()> {
        self.genetic = self.genetic.take().or(next.genetic);
        self.covariate = self.covariate.take().or(next.covariate);
        let (Some(genetic), Some(covariate)) = (&self.genetic, &self.covariate) else {
            return Ok(());
        };
        Err(Error::data(format!(
            "the TEST column has rows for covariates, such as {}, which are not tests of the \
             variants; give --where {}",
            excerpt(covariate),
            pasteable(&format!("TEST={genetic}")).unwrap_or_else(|| "TEST=ADD".into())
        )))
    }
}

/// Whether PLINK or REGENIE gives this name to a test of the variant.
fn is_genetic(term: &str) -> bool {
    #[rustfmt::skip]
    const MODELS: &[&str] = &[
        "ADD", "DOM", "REC", "HET", "HOM", "DOMDEV", "GENO", "GENO_2DF", "USER_2DF", "TREND",
        "ALLELIC", "NA",
    ];
    let (model, test) = term.split_once('-').unwrap_or((term, ""));
    let is_covariate =
        test.starts_with("INT_") && !test.starts_with("INT_SNP") && !test.ends_with("DF");
    MODELS.contains(&model) && !is_covariate
}

impl Table {
    /// Whether each row meets a condition, which may use any column, the p-values too.
    ///
    /// `supplied` gives more columns by name, such as results, with a number for each row. They
    /// hide the table's columns of the same names. It takes a pass, unless they are all it uses.
    ///
    /// # Errors
    /// If no columns have been read yet, a column is not found, a supplied one has the wrong
    /// length, or a comparison needs a number and its cell is a word.
    pub fn rows_meeting(
        &self,
        condition: &Condition,
        supplied: &[(&str, &[f64])],
    ) -> Result<Vec<bool>> {
        let mut meets = vec![true; self.rows_read()?];
        let mut own = Vec::new();
        for comparison in &condition.comparisons {
            let Some((name, values)) = supplied.iter().find(|(name, _)| *name == comparison.column)
            else {
                own.push(comparison);
                continue;
            };
            if values.len() != meets.len() {
                return Err(Error::data(format!(
                    "column {} does not match the table's rows",
                    excerpt(name)
                )));
            } else if comparison.is_textual() {
                return Err(Error::usage(format!(
                    "column {} must be compared with a number",
                    excerpt(name)
                )));
            }
            for (meets, &value) in meets.iter_mut().zip(*values) {
                *meets &= comparison.holds_for_number(value);
            }
        }
        if own.is_empty() {
            return Ok(meets);
        }
        let (filter, pass, mut all) = (Filter::new(self, own)?, self.pass(false), Vec::new());
        for (index, part) in self.parts.iter().enumerate() {
            let visited = part.revisit(
                &|_| true,
                &pass.watcher(index),
                &|chunk, summary| {
                    let text = chunk.text()?;
                    let mut rows = part.rows_of(&text, &chunk.extent);
                    let admits = |row: usize| {
                        let is_row =
                            rows.advance_to_row()? && !part.totals.contains(&rows.record.line());
                        Ok(is_row && meets[row] && filter.admits(&rows, &part.layout)?)
                    };
                    summary.rows.clone().map(admits).collect::<Result<Vec<bool>>>()
                },
                &mut |more| {
                    all.extend(more);
                    Ok(())
                },
            );
            visited.map_err(|error| self.blame(part, error))?;
        }
        Ok(all)
    }
}
