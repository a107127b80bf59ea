//! The blocks and covariates that a comparison allows for.

use manytests_procedures::pairwise::Comparisons;

use super::observations::Experiment;
use crate::design::{Frame, Kept, Term};
use crate::wording::{option, quoted};
use crate::{Error, Notes, Options, Result};

/// Each has a value for every row of the table.
pub(super) struct Nuisance {
    /// `u32::MAX` is missing.
    blocks: Option<Vec<u32>>,
    covariates: Vec<Term>,
}

impl Nuisance {
    /// `None` if the options name no such column.
    pub fn new(
        options: &Options,
        table: Option<&Frame>,
        notes: &mut Notes,
    ) -> Result<Option<Self>> {
        let Some(asked) = ["block", "covariates"].into_iter().find(|name| options.has(name)) else {
            return Ok(None);
        };
        let table = table.ok_or_else(|| {
            Error::usage(format!("{} needs a table with a row for each observation", option(asked)))
        })?;
        let (kept, mut allowed, mut covariates) =
            (Kept { table, rows: (0..table.rows()).collect() }, Vec::new(), Vec::new());
        let blocks = options
            .text("block")
            .map(|name| table.column(name).map(|column| (name, kept.levels(column))))
            .transpose()?;
        allowed.extend(
            blocks
                .iter()
                .map(|(name, levels)| format!("{} ({} blocks)", quoted(name), levels.names.len())),
        );
        for name in options.list("covariates") {
            let (terms, kind) = kept.covariate(table.column(name)?)?;
            covariates.extend(terms);
            allowed.push(format!("{} ({kind})", quoted(name)));
        }
        notes.say(format!("The means are adjusted for {}, by a linear model.", allowed.join(", ")));
        Ok(Some(Self { blocks: blocks.map(|it| it.1.codes), covariates }))
    }

    pub fn is_missing(&self, row: usize) -> bool {
        self.blocks.iter().any(|codes| codes[row] == u32::MAX)
            || self.covariates.iter().any(|it| it.values[row].is_nan())
    }

    pub fn applied_to(
        &self,
        plain: &Comparisons,
        experiment: &Experiment<'_>,
    ) -> Result<Comparisons> {
        let rows = || experiment.rows.iter().flatten().copied();
        let blocks: Option<Vec<u32>> =
            self.blocks.as_ref().map(|codes| rows().map(|row| codes[row]).collect());
        let covariates: Vec<Vec<f64>> =
            self.covariates.iter().map(|it| rows().map(|row| it.values[row]).collect()).collect();
        let covariates: Vec<&[f64]> = covariates.iter().map(Vec::as_slice).collect();
        Ok(plain.allowing_for(&experiment.values, blocks.as_deref(), &covariates)?)
    }
}
