//! What to say of weights, of a model of the statistics, and of the number of true nulls.

use manytests_procedures::catalogue::{Extra, Parameter, Parameters};
use manytests_procedures::fdr::{Pi0, Pi0Estimate, Pi0Fallback};
use manytests_procedures::weights::Covariate;
use manytests_procedures::{Sides, Statistic};

use super::found::Found;
use super::method::Method;
use crate::notes::Topic;
use crate::{Notes, Tone, rounded};

/// `in 3 of the 7 groups, `, or nothing if there is one family.
fn place(count: usize, found: &Found) -> String {
    match found.tests.len() {
        1 => String::new(),
        all => format!("in {count} of the {all} groups, "),
    }
}

pub(super) fn on_weights(method: &Method, found: &Found, notes: &mut Notes) {
    if method.extra == Some(Extra::Weights) {
        notes.say_of(
            Topic::Condition,
            "The tests are weighted. The weights must not depend on the p-values.",
        );
    }
    let Some(seed) = method.seed else { return };
    if found.too_few_to_learn < found.tests.len() {
        notes.say_of(Topic::Condition, format!(
            "The weights are learnt from the covariate, by cross-weighting with seed {seed}. The covariate must be independent of the null p-values."
        ));
        if found.weights.iter().all(|&weight| weight == 1.0 || weight.is_nan()) {
            notes.say("It shows no bearing on the p-values, so the weights are equal.");
        }
    }
    if found.too_few_to_learn > 0 {
        let (place, fewest) = (place(found.too_few_to_learn, found), Covariate::FEWEST_TESTS);
        let text = format!(
            "{place}there are too few tests to learn weights, so equal weights are used: it takes {fewest} tests, over two or more common values of the covariate"
        );
        notes.warn(Tone::Data, text);
    }
}

/// The sides and the law have defaults, which the reader must be able to check.
pub(super) fn on_model(statistic: Statistic, notes: &mut Notes) {
    let sides = if statistic.sides() == Sides::One { "one" } else { "two" };
    let law = match statistic.df() {
        Some(df) => format!(
            "t statistics that share one estimate of the variance, on {df} degrees of freedom"
        ),
        None => "jointly normal statistics".into(),
    };
    notes.say_of(Topic::Condition, format!(
        "The model is that the p-values come from {sides}-sided tests of {law}, and that the correlations given are the true ones."
    ));
}

/// Counts that the user vouches for.
pub(super) fn on_counts(given: &Parameters, notes: &mut Notes) {
    if let Some(count) = given.get(Parameter::TrueNulls) {
        notes.say_of(Topic::Condition, format!(
            "The number of true nulls is given as {count}. The guarantee holds only if that is right."
        ));
    }
    if let Some(count) = given.get(Parameter::Groups) {
        notes.say_of(
            Topic::Condition,
            format!(
                "The guarantee holds only if the tests are those of all pairs of {count} groups."
            ),
        );
    }
}

pub(super) fn on_pi0(method: &Method, found: &Found, notes: &mut Notes) {
    let Some(pi0) = method.pi0 else { return };
    if let Pi0::Known(value) = pi0 {
        notes.say_of(Topic::Condition, format!(
            "The share of true nulls, pi0, is given as {value}. What rests on it holds only if the true share is no larger."
        ));
    } else if let [estimate] = found.pi0[..] {
        let by = match (estimate.fallback(), pi0) {
            (Some(_), _) => "taken as",
            (None, Pi0::Bootstrap) => "estimated by the bootstrap as",
            (None, _) => "estimated by the smoother as",
        };
        notes.say(format!("The share of true nulls, pi0, is {by} {}.", rounded(estimate.value())));
    }
    let mut warn = |is_so: &dyn Fn(&Pi0Estimate) -> bool, text: &str| {
        let count = found.pi0.iter().filter(|estimate| is_so(estimate)).count();
        if count > 0 {
            notes.warn(Tone::Data, format!("{}{text}", place(count, found)));
        }
    };
    for (fallback, why) in [
        (Pi0Fallback::FewTests, &*format!("there are fewer than {} tests", Pi0::FEWEST_TESTS)),
        (Pi0Fallback::NoLargePValue, "no p-value reaches 0.95"),
        (Pi0Fallback::NotPositive, "the estimate of pi0 is not positive"),
    ] {
        let text = format!("{why}, so pi0 is taken as 1, which is safe");
        warn(&|estimate| estimate.fallback() == Some(fallback), &text);
    }
    warn(
        &Pi0Estimate::rises_towards_one,
        "the histogram of the p-values rises towards 1 or piles up there, so the null p-values are not uniform and pi0 is doubtful",
    );
    if !found.local_fdr.is_empty() {
        notes.say("local_fdr is an estimate, and carries no guarantee.");
    }
}
