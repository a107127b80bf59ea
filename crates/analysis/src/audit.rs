//! A procedure's exact error rate and power.

use manytests_procedures::audit::{self, Audit, Mixture, Power, Scope};
use manytests_procedures::catalogue::{self, Parameter, Parameters};
use manytests_procedures::{
    AnyProcedure, Dependence, Direction, ErrorRate, Procedure, Stepwise, limits,
};
use serde::Serialize;

use crate::choice::{ALLOW_INVALID, ALPHA, TESTS, permit};
use crate::wording::{option, setting};
use crate::{Answer, Columns, Error, Job, Kind, Notes, Offer, Options, Result, Tone, rounded};

const OFFERS: &[Offer] = &[
    TESTS,
    Offer::new(
        "method",
        Kind::Word,
        "METHOD",
        "A method with fixed constants, or with Storey's estimator",
    ),
    Offer::new("direction", Kind::Word, "WAY", "Whether your own critical values step up or down"),
    Offer::new(
        "control",
        Kind::Word,
        "RATE",
        "The error rate: fwer, k-fwer, fdp, fdr or k-fdr [default: the method's own]",
    ),
    Offer::new(
        "assume",
        Kind::Word,
        "DEPENDENCE",
        "The dependence among the p-values: independent or any [default: independent]",
    ),
    ALPHA,
    ALLOW_INVALID,
    Offer::new("false-share", Kind::Number, "SHARE", "The chance that each null is false")
        .under("Exact power"),
    Offer::new("effect", Kind::Number, "EFFECT", "The mean of a false null's normal statistic")
        .under("Exact power"),
    Offer::new("power", Kind::Number, "POWER", "Find the effect that gives this average power")
        .under("Exact power"),
];

/// The options of [`audit()`].
pub static JOB: Job = Job { offers: &[OFFERS], takes: |_| true };

/// The audit. The columns are `by_true_nulls`, from 1, and with power `rejections_law`, from 0.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The procedure's name.
    pub method: &'static str,
    /// The number of tests.
    pub tests: u64,
    /// The level.
    pub alpha: f64,
    /// The error rate, unless only power was wanted and the tests are too many.
    #[serde(flatten)]
    pub worst: Option<Worst>,
    /// The power, if it was asked for.
    #[serde(flatten)]
    pub power: Option<ExactPower>,
}

/// An error rate at its worst.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Worst {
    /// The rate's name.
    pub rate: &'static str,
    /// Its k.
    pub k: u64,
    /// Its γ.
    pub gamma: Option<f64>,
    /// The dependence assumed.
    pub assume: Dependence,
    /// How much the worst case proves.
    pub scope: Scope,
    /// The κ of an exact search.
    pub kappa: Option<f64>,
    /// The largest error rate.
    pub worst_case: f64,
    /// The number of true nulls that gives it.
    pub worst_true_nulls: u64,
    /// α less the worst case.
    pub unused_alpha: f64,
    /// Whether the worst case is at most α.
    pub within_alpha: bool,
    /// All that, in words.
    pub statement: String,
}

/// Power against normal alternatives.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct ExactPower {
    /// The chance that each null is false.
    pub false_share: f64,
    /// The mean of a false null's statistic.
    pub effect: f64,
    /// The chance that a false null is rejected.
    pub power: f64,
    /// The mean number of rejections.
    pub mean_rejections: f64,
}

/// Audits a method, or critical values of the user's `own`. With power asked for and too many tests
/// for an audit, the error rate is left out unless the caller `needs_error_rate`.
///
/// # Errors
///
/// If the options do not go together, or the procedure cannot be audited.
pub fn audit(
    options: &Options,
    own: Option<Vec<f64>>,
    needs_error_rate: bool,
) -> Result<Answer<Summary>> {
    let (alpha, mut notes, mut columns) = (options.alpha()?, options.notes(), Columns::default());
    let dependence =
        options.word("assume", &["independent", "any"])?.unwrap_or("independent").parse()?;
    let (procedure, tests, rate) = subject(options, own)?;
    let method = procedure.name();
    let mut summary = Summary { method, tests, alpha, worst: None, power: None };
    let power = exact_power(options, &procedure, tests, dependence)?;
    if power.is_none() || needs_error_rate || tests <= limits::AUDIT_TESTS {
        let audit = audit::error_rate(&procedure, tests, alpha, rate, dependence)
            .map_err(Error::in_options)?;
        describe(&summary, &audit, &mut notes);
        columns = columns.with("by_true_nulls", audit.by_true_nulls().to_vec());
        summary.worst = Some(Worst {
            rate: audit.rate().name(),
            k: audit.rate().k(),
            gamma: audit.rate().gamma(),
            assume: dependence,
            scope: audit.scope(),
            kappa: audit.kappa(),
            worst_case: audit.worst_case(),
            worst_true_nulls: audit.worst_true_nulls(),
            unused_alpha: audit.unused_alpha(),
            within_alpha: audit.is_within_alpha(),
            statement: audit.to_string(),
        });
    }
    if let Some((found, law)) = power {
        let [effect, average, mean] =
            [found.effect, found.power, found.mean_rejections].map(rounded);
        notes.say(format!(
            "At effect {effect} the average power is {average}, with {mean} rejections on average."
        ));
        columns = columns.with("rejections_law", law.rejections_law().to_vec());
        summary.power = Some(found);
    }
    Ok(Answer::new(summary, columns, notes))
}

/// The procedure, the number of tests and the rate. A parameter may belong to any of them.
fn subject(options: &Options, own: Option<Vec<f64>>) -> Result<(AnyProcedure, u64, ErrorRate)> {
    let (mut given, control) = (options.parameters().clone(), options.text("control"));
    let entry = options.text("method").map(catalogue::find).transpose()?;
    let named =
        (control.is_some() || entry.is_none()).then(|| catalogue::error_rate(control, &given));
    let rate = named.transpose().map_err(Error::in_options)?;
    let of_rate = match rate {
        Some(ErrorRate::KFwer(_) | ErrorRate::KFdr(_)) => Some(Parameter::K),
        Some(ErrorRate::Fdp(_)) => Some(Parameter::Gamma),
        _ => None,
    };
    given = of_rate
        .into_iter()
        .filter(|used| entry.is_none_or(|entry| !entry.parameters.contains(used)))
        .fold(given, Parameters::without);
    if options.has("false-share") && given.get(Parameter::Rho).is_none() {
        given = given.without(Parameter::Sides);
    }
    let (tests, direction) =
        (options.count(TESTS.name)?, options.word("direction", &["up", "down"])?);
    let (procedure, tests) = match (entry, tests, own, direction) {
        (Some(entry), Some(tests), None, None) => {
            (entry.build(&given).map_err(Error::in_options)?, tests)
        }
        (None, _, Some(own), Some(direction)) => {
            if let Some(unused) = given.given().next() {
                let unused = option(unused.name());
                return Err(Error::usage(format!("your own critical values do not use {unused}")));
            }
            let tests = tests.unwrap_or(own.len() as u64);
            let direction = if direction == "up" { Direction::Up } else { Direction::Down };
            (AnyProcedure::new(Stepwise::new(direction, own)?), tests)
        }
        _ => {
            let [method, tests, direction] = ["method", "tests", "direction"].map(option);
            return Err(Error::usage(format!(
                "an audit takes {method} with {tests}, or else your own critical values with {direction}"
            )));
        }
    };
    let guarantee = procedure.guarantee(tests, options.alpha()?);
    permit(options, procedure.name(), guarantee)?;
    Ok((procedure, tests, rate.unwrap_or(guarantee.rate())))
}

fn exact_power(
    options: &Options,
    procedure: &AnyProcedure,
    tests: u64,
    dependence: Dependence,
) -> Result<Option<(ExactPower, Power)>> {
    let (effect, goal, alpha) =
        (options.number("effect")?, options.number("power")?, options.alpha()?);
    let false_share = match (options.number("false-share")?, effect, goal) {
        (None, None, None) => return Ok(None),
        (Some(share), Some(_), None) | (Some(share), None, Some(_)) => share,
        _ => {
            let [share, effect, power] = ["false-share", "effect", "power"].map(option);
            return Err(Error::usage(format!(
                "exact power needs {share}, and one of {effect} and {power}"
            )));
        }
    };
    if dependence == Dependence::Any {
        let any = setting("assume", "any");
        return Err(Error::usage(format!(
            "exact power is for independent statistics, so it cannot take {any}"
        )));
    }
    let solve = || {
        let mixture = Mixture::new(false_share, options.parameters().statistic()?.sides())?;
        let effect = match goal {
            Some(power) => mixture.effect_for_power(procedure, tests, alpha, power)?,
            None => effect.unwrap_or(0.0),
        };
        let law = mixture.power(procedure, tests, alpha, effect)?;
        let (power, mean_rejections) = (law.average(), law.mean_rejections());
        Ok(Some((ExactPower { false_share, effect, power, mean_rejections }, law)))
    };
    solve().map_err(Error::in_options)
}

fn describe(&Summary { method, tests, alpha, .. }: &Summary, audit: &Audit, notes: &mut Notes) {
    let verdict = match (audit.is_within_alpha(), audit.scope()) {
        (true, Scope::DiracUniform) => {
            "stays within alpha when the real effects are very large; smaller ones were not tried"
        }
        (true, _) => "stays within alpha, on the assumption below",
        (false, Scope::UpperBound) => "could not be shown to stay within alpha",
        (false, _) => "can exceed alpha",
    };
    notes.open_with(format!("The error rate {verdict}."));
    notes.say(format!("{method} with {tests} tests: {audit}."));
    audit.kappa().into_iter().for_each(|kappa| notes.say(format!("The exact kappa is {kappa}.")));
    let unused = (audit.unused_alpha() / alpha * 1e9).round().max(0.0) / 1e9 * alpha;
    match (audit.is_within_alpha(), audit.scope()) {
        (true, _) => notes.say(format!("That leaves {} of alpha unused.", rounded(unused))),
        (false, Scope::UpperBound) => notes.warn(Tone::Caveat, "this bound is above alpha"),
        (false, _) => notes.warn(Tone::Caveat, "this is above alpha"),
    }
    if matches!(method, "shaffer" | "sarkar-guo-oracle") {
        notes.say(format!(
            "{method} claims nothing for counts of true nulls that its premise rules out."
        ));
    }
}
