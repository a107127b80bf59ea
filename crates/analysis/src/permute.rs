//! Permutation tests on a matrix of features and samples.

use manytests_procedures::Guarantee;
use manytests_procedures::catalogue::Parameter;
use manytests_procedures::permutation::{Korn, PermutationFdp, PermutationOutcome};
use serde::Serialize;

use crate::choice::ALPHA;
use crate::design;
use crate::notes::Topic;
use crate::raw_data::{Description, MODELLING, PERMUTING, Plan, refuse_design_options, shift};
use crate::wording::option;
use crate::{Answer, Error, Job, Kind, Modelling, Offer, Options, RawData, Result};

const OFFERS: &[Offer] = &[
    ALPHA,
    Offer::new("k", Kind::Number, "K", "Count k or more false rejections as an error [default: 1]"),
    Offer::new(
        "gamma",
        Kind::Word,
        "GAMMA",
        "Count a false discovery proportion above this as an error, in place of --k",
    ),
];

/// The options of [`permute`].
pub static JOB: Job = Job {
    offers: &[design::OFFERS, MODELLING, OFFERS, PERMUTING],
    takes: |parameter| parameter == Parameter::Sides,
};

/// What was found. The columns are the statistic (`t`, `F`, or the user's own `statistic`),
/// `p_value`, `p_adjusted`, `rejected`, and beside a t the `difference`, `slope` or `mean`.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The procedure's name.
    pub method: &'static str,
    /// The level.
    pub alpha: f64,
    /// The number of features tested.
    pub tests: u64,
    /// The number rejected.
    pub rejections: usize,
    /// What is guaranteed.
    pub guarantee: Guarantee,
    /// The number of relabellings, the observed one included.
    pub permutations: usize,
    /// Whether those are all that there are.
    pub exhaustive: bool,
    /// The first rank at which there were too many subsets to try.
    pub conservative_from: Option<usize>,
    /// For measurements, how they were prepared and tested.
    #[serde(flatten)]
    pub modelling: Option<Modelling>,
}

enum Method {
    Korn(Korn),
    Fdp(PermutationFdp),
}

fn method(options: &Options) -> Result<Method> {
    let [k, gamma, shifted] = ["k", "gamma", "shift"].map(option);
    match (options.count("k")?, options.number("gamma")?) {
        (Some(_), Some(_)) => {
            Err(Error::usage(format!("{k} and {gamma} name two error rates; give one")))
        }
        (_, None) if options.has("shift") => Err(Error::usage(format!("{shifted} needs {gamma}"))),
        (k, None) if options.has("kind") => {
            Ok(Method::Korn(Korn::new(k.unwrap_or(1))?.with_nominal_p_values()))
        }
        (k, None) => Ok(Method::Korn(Korn::new(k.unwrap_or(1))?)),
        (None, Some(gamma)) => {
            Ok(Method::Fdp(PermutationFdp::new(gamma)?.with_shift(shift(options)?)))
        }
    }
}

/// Controls the k-FWER, or with `gamma` the false discovery proportion.
///
/// # Errors
///
/// If an option is out of range or unused, or the design is incomplete or confounded.
pub fn permute(options: &Options, data: &RawData<'_>) -> Result<Answer<Summary>> {
    let (method, alpha) = (method(options)?, options.alpha()?);
    if !matches!(data, RawData::Measurements(..)) {
        refuse_design_options(options, &[], "your own relabellings")?;
    }
    let (result, (description, modelling)) = match (data, method) {
        (RawData::Measurements(values, samples), method) => {
            let plan = Plan::new(values, samples, options)?;
            let result = match method {
                Method::Korn(korn) => korn.test(&plan.experiment()?, alpha)?,
                Method::Fdp(fdp) => fdp.test(&plan.experiment()?, alpha)?,
            };
            (result, plan.finish())
        }
        (RawData::PValues(rows), Method::Korn(korn)) => {
            (korn.test_p_values(rows, alpha)?, (Description::of_given(), None))
        }
        (RawData::PValues(rows), Method::Fdp(fdp)) => {
            (fdp.test_p_values(rows, alpha)?, (Description::of_given(), None))
        }
        (RawData::Statistics(rows), Method::Korn(korn)) => {
            (korn.test_statistics(rows, alpha)?, (Description::of_given(), None))
        }
        (RawData::Statistics(_), Method::Fdp(_)) => {
            return Err(Error::usage(format!(
                "{} needs permuted p-values, not statistics",
                option("gamma")
            )));
        }
    };
    answer(options, &result, &description, modelling)
}

fn answer(
    options: &Options,
    result: &PermutationOutcome,
    description: &Description,
    modelling: Option<Modelling>,
) -> Result<Answer<Summary>> {
    let (outcome, observed, mut notes) = (result.outcome(), result.observed(), options.notes());
    let (method, guarantee, tests) = (outcome.method(), outcome.guarantee(), outcome.tests());
    let (alpha, rejections) = (guarantee.alpha(), outcome.rejections());
    notes.open_with_count((rejections as u64, tests), ("features", description.claim()), guarantee);
    notes.say(format!(
        "{method} rejects {rejections} of {tests} features ({}).",
        description.aside(observed)
    ));
    notes.state(method, guarantee);
    description.remark(observed, tests, (rejections, alpha), &mut notes);
    if let Some(gamma) = options.number("gamma")?.filter(|_| rejections == 0) {
        // The quotient of two decimals may land a rounding above a whole number.
        let shortest = (shift(options)? as f64 / gamma - 1e-9).ceil();
        if shortest > 1.0 {
            notes.say_of(Topic::Advice, format!(
                "With this {} and {}, a list is either empty or at least {shortest} long, so a few real effects can be missed, however strong they are.",
                option("gamma"),
                option("shift")
            ));
        }
    }
    let conservative_from = result.conservative_from();
    if let Some(rank) = conservative_from {
        notes.say(format!("From rank {rank} on there are too many subsets to try, so a conservative bound is used."));
    }
    let columns = description
        .statistic(observed)
        .with("p_value", result.p_values().to_vec())
        .with("p_adjusted", outcome.adjusted().map(<[f64]>::to_vec))
        .with("rejected", outcome.rejected().to_vec());
    let (permutations, exhaustive) = (observed.permutations(), observed.is_exhaustive());
    let summary = Summary {
        method,
        alpha,
        tests,
        rejections,
        guarantee,
        permutations,
        exhaustive,
        conservative_from,
        modelling,
    };
    Ok(Answer::new(summary, description.add_effect(columns, observed), notes))
}
