//! Joint tests and intervals for the estimates of any fitted model.
//!
//! ```
//! use manytests_analysis::Options;
//! use manytests_analysis::simultaneous::{Fitted, JOB, Labelled, simultaneous};
//!
//! let names = ["a", "b", "c"].map(String::from).to_vec();
//! let covariance = Labelled::new(names.clone(), names.clone(), vec![1.0, 0.2, 0.0, 0.2, 1.0, 0.1, 0.0, 0.1, 2.0])?;
//! let options = Options::new(&JOB).with("reference", "a")?.with("df", 20)?;
//! let answer = simultaneous(&options, &Fitted::new(names, vec![1.0, 2.0, 9.0], covariance)?)?;
//! assert_eq!(answer.columns.rejected(), [false, true]);
//! # Ok::<(), manytests_analysis::Error>(())
//! ```

mod fitted;

use manytests_procedures::{Alternative, Guarantee};
use serde::Serialize;

pub use self::fitted::{Fitted, Labelled};
use crate::choice::ALPHA;
use crate::notes::Topic;
use crate::wording::option;
use crate::{Answer, Columns, Job, Kind, Notes, Offer, Options, Result, rounded};

const OFFERS: &[Offer] = &[
    Offer::new(
        "terms",
        Kind::Words,
        "PATTERN,…",
        "Use only these estimates; * stands for any text [default: all]",
    ),
    Offer::new("pairs", Kind::Switch, "", "Compare the estimates in all pairs"),
    Offer::new("reference", Kind::Word, "NAME", "Compare each estimate with this one"),
    Offer::new(
        "df",
        Kind::Number,
        "D",
        "The residual degrees of freedom of a linear model [default: infinite, for normal statistics]",
    ),
    Offer::new(
        "method",
        Kind::Word,
        "METHOD",
        "max-t, or max-t-stepdown, which can reject more than its intervals show [default: max-t]",
    ),
    Offer::new(
        "alternative",
        Kind::Word,
        "SIDE",
        "Look for values that are greater than 0, or less, or differ from it: two [default: two]",
    ),
    ALPHA,
    Offer::new("seed", Kind::Number, "N", "The seed of any draws [default: 1]"),
];

/// The options of [`simultaneous`].
pub static JOB: Job = Job { offers: &[OFFERS], takes: |_| false };

/// What was found. The columns are `name`, `estimate`, `standard_error`, `t`, `p_value`, `p_adjusted`,
/// its Monte Carlo standard error `p_error`, `rejected`, `lower` and `upper`.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// `max-t` or `max-t-stepdown`.
    pub method: &'static str,
    /// The level.
    pub alpha: f64,
    /// The number of estimates or contrasts tested.
    pub tests: u64,
    /// The number rejected.
    pub rejections: usize,
    /// What is guaranteed.
    pub guarantee: Guarantee,
    /// The degrees of freedom, unless the statistics are taken as normal.
    pub df: Option<f64>,
    /// `two`, `greater` or `less`.
    pub alternative: Alternative,
    /// How many standard errors the limits lie from their estimates.
    pub cutoff: f64,
    /// The seed.
    pub seed: u64,
}

/// Tests each estimate against 0, or each contrast of them, with the exact law of the largest statistic.
///
/// # Errors
///
/// If an option is out of range, a name does not match, an estimate is missing, a contrast has no
/// variance, or the matrix is not a covariance. The message names the one at fault.
pub fn simultaneous(options: &Options, fitted: &Fitted) -> Result<Answer<Summary>> {
    let (alpha, seed, alternative) =
        (options.alpha()?, options.seed()?, options.alternative()?.unwrap_or(Alternative::Two));
    let steps_down =
        options.word("method", &["max-t", "max-t-stepdown"])? == Some("max-t-stepdown");
    let given = options
        .parsed("df", "at least 1", |text| text.parse().ok().filter(|&df: &f64| df >= 1.0))?;
    let df = given.or(fitted.df).filter(|&df| df <= 1e9);
    let mut notes = options.notes();
    let estimates =
        fitted.family(options, &mut notes)?.with_alternative(alternative).with_seed(seed);
    let estimates = match df {
        Some(df) if fitted.is_approximate => estimates.with_approximate_df(df)?,
        Some(df) => estimates.with_df(df)?,
        None => estimates,
    };
    let found =
        if steps_down { estimates.max_t_step_down(alpha)? } else { estimates.max_t(alpha)? };
    let (outcome, values, errors) =
        (found.outcome(), estimates.values(), estimates.standard_errors());
    let summary = Summary {
        method: outcome.method(),
        alpha,
        tests: outcome.tests(),
        rejections: outcome.rejections(),
        guarantee: outcome.guarantee(),
        df,
        alternative,
        cutoff: found.cutoff(),
        seed,
    };
    explain(&summary, given.is_some(), &mut notes);
    notes.tell_of_sampling(outcome.adjusted_errors().is_some(), outcome.close_calls());
    let (lower, upper): (Vec<f64>, Vec<f64>) = found.intervals().iter().copied().unzip();
    let columns = Columns::default()
        .with("name", estimates.names().to_vec())
        .with("estimate", values.to_vec())
        .with("standard_error", errors.to_vec())
        .with(
            "t",
            values.iter().zip(errors).map(|(value, error)| value / error).collect::<Vec<_>>(),
        )
        .with("p_value", found.p_values().to_vec())
        .with("p_adjusted", outcome.adjusted().map(<[f64]>::to_vec))
        .with(
            "p_error",
            outcome.adjusted_errors().map_or_else(|| vec![0.0; values.len()], <[f64]>::to_vec),
        )
        .with("rejected", outcome.rejected().to_vec())
        .with("lower", lower)
        .with("upper", upper);
    Ok(Answer::new(summary, columns, notes))
}

impl Summary {
    /// What is claimed of the intervals.
    pub fn coverage(&self) -> String {
        let whose = if self.method == "max-t" { "" } else { ", and are those of max-t" };
        let about = if self.guarantee.standing().is_established() { "" } else { "about " };
        format!(
            "The intervals are simultaneous{whose}: on the tests' assumptions, the chance that any misses is {about}{:?}.",
            self.alpha
        )
    }
}

fn explain(summary: &Summary, is_df_given: bool, notes: &mut Notes) {
    let Summary { method, rejections, tests, guarantee, .. } = summary;
    let claim = match summary.alternative {
        Alternative::Two => "are significantly different from 0",
        Alternative::Less => "are significantly below 0",
        _ => "are significantly above 0",
    };
    notes.say(format!("{method} rejects {rejections} of {tests} hypotheses."));
    notes.say_of(Topic::Guarantee, format!("Guarantee: {guarantee}."));
    notes.say_of(Topic::Condition, match summary.df.map(rounded) {
        Some(df) if is_df_given => format!("The statistics are t, on the {df} degrees of freedom that were given."),
        Some(df) => format!("The statistics are t, on {df} degrees of freedom, which were taken from the model."),
        None => format!("The statistics are taken as normal. For a linear model, {} gives its residual degrees of freedom.", option("df")),
    });
    notes.open_with_count((*rejections as u64, *tests), ("estimates", claim), *guarantee);
    if summary.alternative != Alternative::Two {
        let side = if summary.alternative == Alternative::Less { "below" } else { "above" };
        notes.say(format!("The tests are one-sided: they look only for values {side} 0."));
    }
    notes.say(summary.coverage());
}
