//! Many regressions on one table, corrected together by the wild bootstrap.
//!
//! ```
//! use manytests_analysis::design::{Frame, Variable};
//! use manytests_analysis::{Options, regress};
//!
//! let column = |name, value: fn(u32) -> u32| {
//!     Variable::from_numbers(name, &(0..60).map(value).map(f64::from).collect::<Vec<_>>())
//! };
//! let columns = vec![column("treated", |at| at % 2), column("y1", |at| at % 7 + 5 * (at % 2)), column("y2", |at| at % 5)];
//! let options = Options::new(&regress::JOB).with("outcomes", "y*")?.with("treatment", "treated")?;
//! let answer = regress::regress(&options, &Frame::new("the table", columns)?)?;
//! assert_eq!(answer.columns.rejected(), [true, false]);
//! # Ok::<(), manytests_analysis::Error>(())
//! ```

mod doubts;
mod family;
mod roles;
mod sentences;
mod study;

use manytests_procedures::Guarantee;
use manytests_procedures::permutation::{Korn, PermutationFdp};
use manytests_procedures::regression::Bootstrap;
use serde::Serialize;

use self::family::Family;
pub use self::roles::needed_columns;
use self::study::Study;
use crate::choice::ALPHA;
use crate::design::Frame;
use crate::wording::option;
use crate::{Answer, Error, Job, Kind, Offer, Options, Result};

const fn term(
    name: &'static str,
    kind: Kind,
    placeholder: &'static str,
    help: &'static str,
) -> Offer {
    Offer::new(name, kind, placeholder, help).under("Model")
}

const TERMS: &[Offer] = &[
    term(
        "outcomes",
        Kind::Words,
        "PATTERN,…",
        "The columns of outcomes; * stands for any text, as in 'score_*'",
    ),
    term(
        "treatment",
        Kind::Words,
        "A,B",
        "The columns whose effects are tested: numbers, or labels to compare with a reference",
    ),
    term(
        "reference",
        Kind::Word,
        "LEVEL",
        "The level of a treatment that the others are compared with [default: the first]",
    ),
    term(
        "covariates",
        Kind::Words,
        "A,B",
        "The controls; {outcome} stands for each outcome's name, as in '{outcome}_baseline'",
    ),
    term("block", Kind::Word, "COLUMN", "The column of strata, each of which gets a fixed effect"),
    term(
        "cluster",
        Kind::Word,
        "COLUMN",
        "The column of villages, classes or other clusters, whose rows may depend on each other",
    ),
    term("weights", Kind::Word, "COLUMN", "The column of weights, for weighted least squares"),
    term(
        "subgroups",
        Kind::Word,
        "COLUMN",
        "Fit each regression within each value of this column; they all make one family",
    ),
    term(
        "where",
        Kind::Conditions,
        "CONDITION",
        "Keep only the rows that meet this, as in 'wave = 2 and age >= 18'",
    ),
];

const OFFERS: &[Offer] = &[
    ALPHA,
    Offer::new("k", Kind::Number, "K", "Count k or more false rejections as an error [default: 1]"),
    Offer::new(
        "gamma",
        Kind::Word,
        "GAMMA",
        "Count a false discovery proportion above this as an error, in place of --k",
    ),
    Offer::new(
        "draws",
        Kind::Number,
        "B",
        "The number of bootstrap draws, the observed data included [default: 10000]",
    ),
    Offer::new("seed", Kind::Number, "N", "The seed of the draws [default: 1]"),
];

/// The options of [`regress`].
pub static JOB: Job = Job { offers: &[TERMS, OFFERS], takes: |_| false };

/// What was found. The columns have a row for each outcome, term and subgroup, in that order:
/// `outcome`, `term`, `subgroup`, `estimate`, `standard_error`, `t`, `n`, `clusters`, `df`, `p_value`,
/// `p_resampled`, `p_adjusted`, `rejected`, the rows `dropped` for missing values, and `outcome_sd`.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// `romano-wolf`, or with `gamma` `bootstrap-fdp`.
    pub method: &'static str,
    /// The level.
    pub alpha: f64,
    /// The number of coefficients tested.
    pub tests: u64,
    /// The number rejected.
    pub rejections: usize,
    /// What is guaranteed.
    pub guarantee: Guarantee,
    /// The number of draws, the observed data included.
    pub draws: usize,
    /// Whether those are all that there are.
    pub exhaustive: bool,
    /// The seed.
    pub seed: u64,
}

/// Regresses each outcome on the treatments, within each subgroup, and tests all the treatments'
/// coefficients as one family. The `table` needs only the [`needed_columns`].
///
/// # Errors
///
/// If an option is out of range, a column is missing or holds the wrong kind of value, a treatment
/// is collinear with the other terms, there is one cluster, or nothing can be tested.
pub fn regress(options: &Options, table: &Frame) -> Result<Answer<Summary>> {
    let (alpha, seed, draws) = (options.alpha()?, options.seed()?, options.count("draws")?);
    let (k, gamma) = (options.count("k")?, options.number("gamma")?);
    if k.is_some() && gamma.is_some() {
        return Err(Error::usage(format!(
            "{} and {} name two error rates; give one",
            option("k"),
            option("gamma")
        )));
    }
    let (korn, fdp) = (Korn::new(k.unwrap_or(1))?, gamma.map(PermutationFdp::new).transpose()?);
    let mut particulars = options.notes();
    let study = Study::new(options, table, &mut particulars)?;
    let family = Family::fit(&study)?;
    sentences::tell_of_fits(&family, &mut particulars)?;

    let bootstrap =
        Bootstrap::new(&family.fits)?.with_draws(draws.unwrap_or(10_000)).with_seed(seed);
    let (method, result) = match fdp {
        Some(fdp) => ("bootstrap-fdp", fdp.with_shift(0).test_regressions(&bootstrap, alpha)?),
        None => ("romano-wolf", korn.test_regressions(&bootstrap, alpha)?),
    };
    let (outcome, observed) = (result.outcome(), result.observed());
    let summary = Summary {
        method,
        alpha,
        tests: outcome.tests(),
        rejections: outcome.rejections(),
        guarantee: outcome.guarantee(),
        draws: observed.permutations(),
        exhaustive: observed.is_exhaustive(),
        seed,
    };
    let mut notes = options.notes();
    sentences::explain(&family, &summary, &mut notes);
    if let Some(rank) = result.conservative_from() {
        particulars.say(format!("From rank {rank} on there are too many subsets to try, so a conservative bound is used."));
    }
    particulars.all().iter().for_each(|note| notes.push(note));
    Ok(Answer::new(summary, family.columns(&result), notes))
}
