//! Tests of the hypothesis that every null is true.

mod plan;
mod sets;

use manytests_procedures::Guarantee;
use serde::Serialize;

pub use self::plan::Plan;
use self::plan::weights_of;
pub use self::sets::{Sets, by_family, by_row};
use crate::choice::{ALPHA, TOTAL};
use crate::{Answer, Columns, Error, Job, Kind, Offer, Options, Result, Tests};

const OFFERS: &[Offer] = &[
    TOTAL,
    ALPHA,
    Offer::new(
        "test",
        Kind::Word,
        "TEST",
        "The test: simes, cai-sarkar, bonferroni, fisher, stouffer or cauchy [default: simes]",
    ),
    Offer::new(
        "weights",
        Kind::Numbers,
        "COLUMN",
        "For bonferroni, stouffer and cauchy: a weight for each p-value, fixed beforehand",
    ),
    Offer::new(
        "k",
        Kind::Number,
        "K",
        "For simes: ask for evidence from at least k p-values [default: 1]",
    ),
    Offer::new(
        "beta",
        Kind::Number,
        "BETA",
        "For cai-sarkar: the first critical value, from 0 to alpha/s [default: 0]",
    ),
];

/// The options of [`global`], [`by_family`] and [`by_row`].
pub static JOB: Job = Job { offers: &[OFFERS], takes: |_| false };

/// The verdict.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The test's name.
    pub test: &'static str,
    /// The level.
    pub alpha: f64,
    /// The number of p-values combined.
    pub tests: u64,
    /// The least α that rejects, if the test has one.
    pub p_value: Option<f64>,
    /// Whether there is evidence that some null is false.
    pub rejected: bool,
    /// What is guaranteed.
    pub guarantee: Guarantee,
    /// −log10 of the p-value, which keeps its magnitude below the range of doubles.
    pub neg_log10_p_value: Option<f64>,
}

/// Tests whether any null is false, without saying which.
///
/// # Errors
///
/// As [`Plan::new`], or if a p-value or weight is out of range, or there are too few p-values.
pub fn global(options: &Options, tests: &Tests<'_>) -> Result<Answer<Summary>> {
    if tests.split.is_some() {
        return Err(Error::usage("one global test takes one family of p-values"));
    }
    let (plan, weights) = (Plan::new(options)?, weights_of(tests)?);
    let (p_values, alpha) = (tests.p_values(plan.total)?, plan.guarantee.alpha());
    let outcome = plan.combiner(weights).test(&p_values, alpha)?;
    let unweighted = weights.iter().flat_map(|weights| weights.iter().zip(tests.values));
    let unweighted = unweighted.filter(|(weight, p)| **weight == 0.0 && !p.is_nan()).count();
    let (test, count) = (plan.test.name(), p_values.tests() - unweighted as u64);
    let verdict = if outcome.is_rejected() { "rejects" } else { "does not reject" };
    let finding = match outcome.is_rejected() {
        true => {
            format!("Together, the {count} tests show at least one real effect, but not which.")
        }
        false => format!("Together, the {count} tests do not show a real effect."),
    };
    let mut notes = options.notes();
    notes.open_with_promise(finding, outcome.is_rejected().into(), outcome.guarantee());
    notes.say(format!(
        "{test} {verdict} the hypothesis that all {count} nulls are true{}.",
        tests.aside(0)
    ));
    plan.explain(&[p_values], weights, &mut notes);
    tests.warn_if_filtered(options, &mut notes);
    let summary = Summary {
        test,
        alpha,
        tests: count,
        p_value: outcome.p_value(),
        rejected: outcome.is_rejected(),
        guarantee: outcome.guarantee(),
        neg_log10_p_value: outcome.neg_log10_p_value(),
    };
    Ok(Answer::new(summary, Columns::default(), notes))
}
