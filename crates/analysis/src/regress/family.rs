//! Every regression of a study, and the table of their coefficients.

use std::sync::atomic::{AtomicUsize, Ordering};

use manytests_procedures::internal::{Stage, check_interrupt, current_interrupt};
use manytests_procedures::permutation::PermutationOutcome;
use manytests_procedures::regression::{Coefficient, Fit, Regression, Untested};
use rayon::prelude::*;

use super::study::{Study, Subgroup};
use crate::design::Term;
use crate::wording::quoted;
use crate::{Column, Columns, Error, Result};

const MOST_HYPOTHESES: usize = 100_000;
/// The numbers that the bootstrap may hold: 4 GB.
const MOST_SUMS: usize = 500_000_000;

pub(super) struct Family<'a> {
    pub study: &'a Study,
    /// By outcome, and then by subgroup.
    pub fits: Vec<Fit>,
}

/// One coefficient of one fit.
pub(super) struct Hypothesis<'a> {
    /// Its place in the bootstrap's results.
    index: usize,
    pub outcome: &'a str,
    pub term: &'a str,
    pub subgroup: &'a Subgroup,
    pub fit: &'a Fit,
    pub coefficient: Result<Coefficient, Untested>,
}

impl Subgroup {
    /// `"income"`, or `"income" in "north"`.
    pub fn place_of(&self, outcome: &str) -> String {
        let within = if self.name.is_empty() {
            String::new()
        } else {
            format!(" in {}", quoted(&self.name))
        };
        quoted(outcome) + &within
    }
}

impl Hypothesis<'_> {
    pub fn place(&self) -> String {
        self.subgroup.place_of(self.outcome)
    }

    pub fn name(&self) -> String {
        format!("{} on {}", quoted(self.term), self.place())
    }
}

impl Study {
    pub fn controls_of<'a>(&'a self, columns: &'a [usize]) -> impl Iterator<Item = &'a Term> {
        columns.iter().flat_map(|column| &self.controls[column])
    }

    fn fit(&self, (outcome, controls): &(Term, Vec<usize>), subgroup: &Subgroup) -> Result<Fit> {
        let mut model = Regression::new(&outcome.values).among(&subgroup.rows);
        model = self
            .treatments
            .iter()
            .fold(model, |model, it| model.with_treatment(&it.name, &it.values));
        model = self
            .controls_of(controls)
            .fold(model, |model, it| model.with_covariate(&it.name, &it.values));
        model = self.blocks.iter().fold(model, |model, codes| model.with_blocks(codes));
        model = self.clusters.iter().fold(model, |model, (_, codes)| model.with_clusters(codes));
        model = self.weights.iter().fold(model, |model, weights| model.with_weights(weights));
        let clusters = self
            .clusters
            .iter()
            .map(|it| format!(", with clusters by {}", quoted(&it.0)))
            .collect::<String>();
        model.fit().map_err(|error| {
            Error::from(error)
                .within(format!("the regression of {}{clusters}", subgroup.place_of(&outcome.name)))
        })
    }
}

impl<'a> Family<'a> {
    pub fn fit(study: &'a Study) -> Result<Self> {
        let (parts, terms) = (study.subgroups.len(), study.treatments.len());
        let count = study.outcomes.len().saturating_mul(parts);
        if count.saturating_mul(terms) > MOST_HYPOTHESES {
            return Err(Error::data(format!(
                "{} outcomes, {terms} treatments and {parts} subgroups make more than {MOST_HYPOTHESES} tests, which is the limit",
                study.outcomes.len()
            )));
        }
        let (interrupt, held) = (current_interrupt().unwrap_or_default(), AtomicUsize::new(0));
        let stage = Stage::new(count as u64);
        let fit = |at: usize| {
            interrupt.watch(check_interrupt)?;
            let too_many = || {
                Error::data(
                    "the bootstrap would need more than 4 GB; use fewer outcomes, treatments or controls, or clusters",
                )
            };
            let is_room = |total: usize| if total > MOST_SUMS { Err(too_many()) } else { Ok(()) };
            is_room(held.load(Ordering::Relaxed))?;
            let fit = study.fit(&study.outcomes[at / parts], &study.subgroups[at % parts])?;
            stage.advance(1);
            is_room(held.fetch_add(fit.size(), Ordering::Relaxed) + fit.size()).map(|()| fit)
        };
        let fits: Vec<Result<Fit>> = (0..count).into_par_iter().map(fit).collect();
        Ok(Self { study, fits: fits.into_iter().collect::<Result<_>>()? })
    }

    /// By outcome, then term, then subgroup.
    pub fn hypotheses(&self) -> impl Iterator<Item = Hypothesis<'_>> {
        let Study { outcomes, treatments, subgroups, .. } = self.study;
        let (parts, terms) = (subgroups.len(), treatments.len());
        (0..self.fits.len() * terms).map(move |row| {
            let (outcome, term, part) = (row / (terms * parts), row / parts % terms, row % parts);
            let fit = &self.fits[outcome * parts + part];
            Hypothesis {
                index: (outcome * parts + part) * terms + term,
                outcome: &outcomes[outcome].0.name,
                term: &treatments[term].name,
                subgroup: &subgroups[part],
                fit,
                coefficient: fit.coefficients()[term],
            }
        })
    }

    fn column<T>(&self, cell: impl Fn(Hypothesis<'_>) -> T) -> Vec<T> {
        self.hypotheses().map(cell).collect()
    }

    pub fn columns(&self, result: &PermutationOutcome) -> Columns {
        let estimated =
            |part: fn(Coefficient) -> f64| self.column(|it| it.coefficient.map_or(f64::NAN, part));
        let (outcome, clusters) =
            (result.outcome(), self.column(|it| it.fit.clusters().unwrap_or(0) as u64));
        Columns::default()
            .with("outcome", self.column(|it| it.outcome.to_owned()))
            .with("term", self.column(|it| it.term.to_owned()))
            .with("subgroup", self.column(|it| it.subgroup.name.clone()))
            .with("estimate", estimated(|it| it.estimate))
            .with("standard_error", estimated(|it| it.standard_error))
            .with("t", estimated(|it| it.t))
            .with("n", self.column(|it| it.fit.rows() as u64))
            .with(
                "clusters",
                if self.study.clusters.is_some() { clusters.into() } else { Column::Absent },
            )
            .with("df", self.column(|it| it.fit.df() as u64))
            .with("p_value", estimated(|it| it.p_value))
            .with("p_resampled", self.column(|it| result.p_values()[it.index]))
            .with("p_adjusted", outcome.adjusted().map(|all| self.column(|it| all[it.index])))
            .with("rejected", self.column(|it| outcome.rejected()[it.index]))
            .with("dropped", self.column(|it| (it.subgroup.size - it.fit.rows()) as u64))
            .with("outcome_sd", self.column(|it| it.fit.standard_deviation()))
    }
}
