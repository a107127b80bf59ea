//! Adjusted p-values and decisions.

mod blindness;
mod found;
mod method;
mod remarks;

use manytests_procedures::catalogue::{Extra, Parameter};
use manytests_procedures::fdr::local_fdr;
use manytests_procedures::internal::{Workspace, fixed_constants_at, zeroed};
use manytests_procedures::{Dependence, Guarantee, Outcome, Procedure, Standing};
use serde::Serialize;

use self::found::Found;
pub(crate) use self::method::located;
use self::method::{EXTRAS, LOCAL_FDR, Method};
use crate::choice::{CHOICE, TOTAL};
use crate::families::Families;
use crate::notes::Topic;
use crate::{Answer, Error, Job, Notes, Options, Result, Tests, Tone, rounded};

/// The options of [`adjust`] and [`decide`].
pub static JOB: Job = Job { offers: &[&[TOTAL], CHOICE, EXTRAS], takes: |_| true };

/// What a procedure found. The columns are `p_adjusted`, `neg_log10_p_adjusted` for input on that
/// scale, `rejected`, `weight` if there is a covariate, and `local_fdr` if it was asked for.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The procedure's name.
    pub method: &'static str,
    /// The level.
    pub alpha: f64,
    /// The number of tests, in all families.
    pub tests: u64,
    /// The number rejected, in all families.
    pub rejections: u64,
    /// The weakest of the families' guarantees, which holds for each of them alone.
    pub guarantee: Guarantee,
    /// The column that the p-values came from.
    pub column: Option<String>,
    /// Whether the p-values left out under `total` could add rejections.
    pub could_change: bool,
    /// The estimate of the number of true nulls, if there is one family and it has one.
    pub true_nulls_estimate: Option<f64>,
    /// The κ of an exact search, likewise.
    pub kappa: Option<f64>,
    /// The share of true nulls that q-values or the local FDR used, if there is one family.
    pub pi0: Option<f64>,
    /// The seed that dealt a covariate's folds.
    pub seed: Option<u64>,
    /// The row and log10 of each adjusted value below the range of doubles, in row order.
    #[serde(skip)]
    pub tiny: Vec<(usize, f64)>,
}

/// Adjusts each family of p-values, and decides.
///
/// # Errors
///
/// As [`Plan::new`], or if the p-values do not suit the procedure.
pub fn adjust(options: &Options, tests: &Tests<'_>) -> Result<Answer<Summary>> {
    Plan::new(options)?.run(tests, true)
}

/// The same decisions without adjusted values, which is much faster.
///
/// # Errors
///
/// As [`adjust`].
pub fn decide(options: &Options, tests: &Tests<'_>) -> Result<Answer<Summary>> {
    Plan::new(options)?.run(tests, false)
}

/// Options that have been checked, as a front end wants before it reads a large input.
#[derive(Debug)]
pub struct Plan<'a> {
    options: &'a Options,
    pub(crate) method: Method,
    total: Option<u64>,
}

impl<'a> Plan<'a> {
    /// Picks the procedure.
    ///
    /// # Errors
    ///
    /// If an option is out of range or unused, or the procedure is known to fail and not allowed.
    pub fn new(options: &'a Options) -> Result<Self> {
        Ok(Self { options, method: Method::new(options)?, total: options.count(TOTAL.name)? })
    }

    pub(crate) fn for_supports(options: &'a Options) -> Result<Self> {
        Ok(Self { options, method: Method::with(options, Some(Extra::Supports))?, total: None })
    }

    /// Whether so few `rows` need no threads and no watch for an interrupt.
    pub fn is_quick(options: &Options, rows: usize) -> bool {
        let is_slow =
            |given| matches!(given, Parameter::Rho | Parameter::Correlation | Parameter::Kappa);
        rows <= 4096
            && !options.parameters().given().any(is_slow)
            && options.sides().next().is_none()
    }

    /// The critical values that one family of `tests` meets at a few `ranks`, counted from 1.
    ///
    /// # Errors
    ///
    /// If the procedure has none, or a rank is out of range.
    pub fn thresholds(&self, tests: &Tests<'_>, ranks: &[u64]) -> Result<Vec<f64>> {
        let Method { procedure, alpha, .. } = self.unweighted()?;
        Ok(procedure.critical_values_for(&tests.p_values(self.total)?, *alpha, ranks)?)
    }

    /// The same for this many tests, or `None` if they depend on the p-values.
    ///
    /// # Errors
    ///
    /// If the tests are weighted, a rank is out of range, or there are too many tests for the procedure.
    pub fn fixed_thresholds(&self, tests: u64, ranks: &[u64]) -> Result<Option<Vec<f64>>> {
        let Method { procedure, alpha, .. } = self.unweighted()?;
        Ok(fixed_constants_at(procedure, tests, *alpha, ranks)?)
    }

    fn unweighted(&self) -> Result<&Method> {
        let message = "weighted tests have no common critical values to draw or list";
        self.method.extra.map_or(Ok(&self.method), |_| Err(Error::usage(message)))
    }

    fn run(&self, tests: &Tests<'_>, wants_adjusted: bool) -> Result<Answer<Summary>> {
        let (families, mut found) = (Families::of(tests), Found::default());
        match &families {
            Some(families) => {
                // A family would name a faulty p-value by its place among its own.
                let in_input = |error| tests.p_values(None).err().unwrap_or(error);
                found = self
                    .test_each(families, tests.values.len(), wants_adjusted)
                    .map_err(in_input)?
            }
            None => {
                let outcome =
                    self.test(tests, wants_adjusted, &mut found, &mut Workspace::default())?;
                found.add(outcome, tests);
            }
        }
        Ok(self.answer(found, tests, families, wants_adjusted))
    }

    /// Tests one family, and adds to `found` whatever is estimated beside the outcome.
    #[inline]
    fn test(
        &self,
        family: &Tests<'_>,
        wants_adjusted: bool,
        found: &mut Found,
        workspace: &mut Workspace,
    ) -> Result<Outcome> {
        let p_values = family.p_values(self.total)?;
        let (outcome, learnt) = self.method.test(family, &p_values, wants_adjusted, workspace)?;
        learnt.into_iter().for_each(|learnt| found.add_weights(learnt));
        if let Some(pi0) = self.method.pi0 {
            let pi0 = pi0.estimate(&p_values)?;
            let is_wanted = wants_adjusted && self.options.has(LOCAL_FDR);
            let rates = is_wanted.then(|| local_fdr(&p_values, pi0.value())).transpose()?;
            found.add_pi0(pi0, rates.unwrap_or_default());
        }
        Ok(outcome)
    }

    /// Each run of families reuses one workspace, and writes its own part of the results.
    fn test_each(
        &self,
        families: &Families<'_>,
        rows: usize,
        wants_adjusted: bool,
    ) -> Result<Found> {
        fn take<'b, T>(all: &mut &'b mut [T], length: usize) -> &'b mut [T] {
            all.split_off_mut(..length).unwrap_or_default()
        }
        let (mut adjusted, mut rejected) =
            (zeroed(if wants_adjusted { rows } else { 0 })?, zeroed(rows)?);
        let mut left = (&mut adjusted[..], &mut rejected[..]);
        let start = |rows| {
            (
                Found::default(),
                Workspace::default(),
                take(&mut left.0, rows),
                take(&mut left.1, rows),
            )
        };
        let runs = families.fold(start, |(found, workspace, adjusted, rejected), family| {
            let (outcome, rows) =
                (self.test(family, wants_adjusted, found, workspace)?, family.values.len());
            found.note(&outcome, family);
            take(rejected, rows).copy_from_slice(outcome.rejected());
            let own = outcome.adjusted().unwrap_or_default();
            take(adjusted, rows).iter_mut().zip(own).for_each(|(value, own)| *value = *own);
            workspace.recycle(outcome);
            Ok(())
        })?;
        let runs = runs.into_iter().map(|run| run.0).collect();
        Ok(Found::join(runs, adjusted, rejected, families))
    }

    /// The answer for one family, whose outcome another job has found.
    pub(crate) fn answer_of(&self, outcome: Outcome, tests: &Tests<'_>) -> Answer<Summary> {
        let mut found = Found::default();
        found.add(outcome, tests);
        self.answer(found, tests, None, true)
    }

    fn answer(
        &self,
        mut found: Found,
        tests: &Tests<'_>,
        families: Option<Families<'_>>,
        wants_adjusted: bool,
    ) -> Answer<Summary> {
        let Method { ref procedure, alpha, seed, .. } = self.method;
        let only = |estimates: &[f64]| estimates.first().copied().filter(|_| families.is_none());
        let mut guarantee = found.guarantee.unwrap_or_else(|| procedure.guarantee(1, alpha));
        let mut notes = self.options.notes();
        // A covariate from which nothing was learnt cannot have done harm.
        if found.too_few_to_learn < found.tests.len()
            && blindness::check(self.options, tests, &mut notes)
        {
            guarantee = guarantee.but(Standing::Unproven);
        }
        let summary = Summary {
            method: procedure.name(),
            alpha,
            tests: found.tests.iter().sum(),
            rejections: found.rejections.iter().sum(),
            guarantee: guarantee.for_each_of(found.tests.len() as u64),
            column: tests.column.map(str::to_owned),
            could_change: found.could_change,
            true_nulls_estimate: only(&found.true_nulls).filter(|estimate| !estimate.is_nan()),
            kappa: only(&found.kappa).filter(|kappa| !kappa.is_nan()),
            pi0: found.pi0.first().map(|pi0| pi0.value()).filter(|_| families.is_none()),
            seed,
            tiny: std::mem::take(&mut found.tiny),
        };
        let Summary { method, rejections, tests: count, .. } = summary;
        let missing = match self.total {
            None => tests.values.len() - count as usize,
            Some(_) => tests.values.iter().filter(|p| p.is_nan()).count(),
        };
        notes.say(format!(
            "{method} rejects {rejections} of {count} hypotheses{}.",
            tests.aside(missing)
        ));
        if wants_adjusted && found.lacks_adjusted {
            notes.say_of(
                Topic::Advice,
                "Its constants exist for one alpha only, so p_adjusted is empty.",
            );
        }
        remarks::on_weights(&self.method, &found, &mut notes);
        if let (Dependence::Model, Ok(statistic)) =
            (summary.guarantee.dependence(), self.options.parameters().statistic())
        {
            remarks::on_model(statistic, &mut notes);
        }
        remarks::on_pi0(&self.method, &found, &mut notes);
        remarks::on_counts(self.options.parameters(), &mut notes);
        let claim = ("tests", "are significant after correction");
        notes.open_with_count((rejections, count), claim, summary.guarantee);
        notes.tell_of_sampling(found.is_sampled, found.close_calls);
        self.explain(&summary, families.as_ref(), wants_adjusted, &mut notes);
        tests.warn_if_filtered(self.options, &mut notes);
        let by_family = families.map(|families| found.by_family(families.names));
        let added = [seed.is_some(), wants_adjusted && self.options.has(LOCAL_FDR)];
        let columns = found.into_columns(wants_adjusted, tests.is_neg_log10, added);
        Answer { families: by_family.unwrap_or_default(), ..Answer::new(summary, columns, notes) }
    }

    fn explain(
        &self,
        summary: &Summary,
        families: Option<&Families<'_>>,
        wants_adjusted: bool,
        notes: &mut Notes,
    ) {
        if let Some(count) = families.map(Families::count) {
            notes.say(format!(
                "Each of the {count} groups is a family of its own: the guarantee holds within a group, not across them."
            ));
        }
        // With q-values the remark on pi0 has said it.
        if let Some(estimate) = summary.true_nulls_estimate.filter(|_| summary.method != "qvalue") {
            let kappa =
                summary.kappa.map(|kappa| format!(", with the exact kappa {}", rounded(kappa)));
            let kappa = kappa.unwrap_or_default();
            notes.say(format!("The estimate of the true nulls is {estimate:.1}{kappa}."));
        }
        notes.state(summary.method, summary.guarantee);
        if summary.could_change {
            // Bare decisions have no field that shows it.
            notes.warn(
                if wants_adjusted { Tone::Caveat } else { Tone::Guarantee },
                "the unseen p-values are taken as 1; their true values could change the answer by adding rejections",
            );
        } else if self.total.is_some() {
            notes.say(
                "No unseen p-value could add a rejection, provided that none is below the largest one here.",
            );
        }
    }
}
