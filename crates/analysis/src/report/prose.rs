//! The words for a guarantee's parts, and the methods paragraph.

use manytests_procedures::bound::Bound;
use manytests_procedures::{Dependence, Guarantee, Standing, catalogue};

use super::Report;
use crate::bound::Row;
use crate::notes::Topic;
use crate::{Notes, Options};

pub(super) const VERSION: &str = env!("CARGO_PKG_VERSION");

/// With a capital and a full stop.
pub(super) fn sentence(words: &str) -> String {
    let mut letters = words.chars();
    let capital: String = letters.next().into_iter().flat_map(char::to_uppercase).collect();
    format!("{capital}{}.", letters.as_str())
}

pub(super) fn assumption(dependence: Dependence) -> &'static str {
    match dependence {
        Dependence::Any => "Each p-value is valid. The tests may depend on each other in any way.",
        Dependence::Positive => {
            "Each p-value is valid, and they are independent or positively dependent."
        }
        Dependence::Independent => {
            "Each p-value is valid, and they are independent. Correlated tests can break the guarantee."
        }
        Dependence::Model => {
            "The test statistics are distributed and correlated as the model says."
        }
        Dependence::ExchangeableWithinBlocks => {
            "For the null features, samples within a block are interchangeable. The features may be correlated."
        }
        Dependence::ExchangeableErrors => {
            "For the null features, the linear model holds and its errors are interchangeable. The features may be correlated."
        }
        Dependence::Symmetric => {
            "For the null features, the samples are independent, and changing the sign of a whole sample leaves their joint law unchanged."
        }
        Dependence::Normal => {
            "The samples are independent, and for the null features the values are normal, with the same spread in every group. The features may be correlated."
        }
        Dependence::IndependentClusters => {
            "The clusters are independent, and many. Within one, rows and outcomes may be correlated."
        }
        Dependence::IndependentRows => {
            "The rows are independent, and many. The outcomes may be correlated."
        }
        _ => {
            "For the null features, the samples are interchangeable. The features may be correlated."
        }
    }
}

pub(super) fn standing(standing: Standing) -> &'static str {
    match standing {
        Standing::Proved => "Proved.",
        Standing::Computed => "Computed exactly for this number of tests.",
        Standing::Asymptotic => "Asymptotic: it holds only in the limit.",
        Standing::Approximate => {
            "Approximate: exact if no feature has an effect, or if those with one are independent of the rest, and measured on real data otherwise."
        }
        Standing::KnownToFail => "Known to fail: there is a counterexample.",
        _ => "Unproven.",
    }
}

/// ` (Holm, 1979; Lehmann & Romano, 2005)`
fn citation(source: &str) -> String {
    let source = source.trim_end_matches('.').replace("This project", "manytests");
    let mut pieces = source.split(" (");
    let first = pieces.next().unwrap_or_default().to_owned();
    let cited = pieces.fold(first, |cited, piece| match piece.split_once(')') {
        Some((year, rest)) if year.len() == 4 && year.parse::<u16>().is_ok() => {
            format!("{cited}, {year}{rest}")
        }
        _ => format!("{cited} ({piece}"),
    });
    format!(" ({cited})")
}

fn cited(method: &str) -> String {
    catalogue::find(method).map(|entry| citation(entry.source)).unwrap_or_default()
}

fn software(options: &Options) -> String {
    let is_untold =
        |name: &&str| !["method", "alpha", "seed", "permutations", "draws"].contains(name);
    let setting = |(name, text): (&str, &str)| match text {
        "" | "true" => name.to_owned(),
        _ if text == name => name.to_owned(),
        _ => format!("{name} = {text}"),
    };
    let settings: Vec<String> =
        options.given().filter(|it| is_untold(&it.0)).map(setting).collect();
    let with = if settings.is_empty() { "" } else { ", with " };
    format!("The analysis used manytests {VERSION}{with}{}.", settings.join(", "))
}

/// The run's other sentences, each after a space. Advice to the user is left out.
fn particulars(notes: &Notes) -> String {
    notes.on(&[Topic::Result, Topic::Condition]).skip(1).map(|it| format!(" {it}")).collect()
}

/// What is in the brackets of `holm rejects 2 of 9 hypotheses (column "p").`
fn aside(notes: &Notes) -> Option<&str> {
    Some(notes.on(&[Topic::Result]).next()?.strip_suffix(").")?.split_once(" (")?.1)
}

pub(super) fn of_decision(
    method: &str,
    guarantee: Guarantee,
    rejected: &[bool],
    report: &Report<'_>,
    options: &Options,
) -> String {
    let (tests, rejections) = (report.bound.tests(), rejected.iter().filter(|&&it| it).count());
    let aside = aside(&report.notes).map(|aside| format!(" ({aside})")).unwrap_or_default();
    let particulars = particulars(&report.notes)
        .replace("cross-weighting", "cross-weighting (Ignatiadis & Huber, 2021)");
    format!(
        "We corrected for {tests} tests{aside} with the {method} procedure{}. With it, {guarantee}. It rejected {rejections} of the {tests} null hypotheses.{particulars} {}",
        cited(method),
        software(options)
    )
}

pub(super) fn of_bound(bound: &Bound, notes: &Notes, sets: &[Row], options: &Options) -> String {
    let set =
        if let [only] = sets { format!(" The set was: {}.", only.name) } else { String::new() };
    let how = match bound.guarantee().dependence() {
        Dependence::Any => "closed testing with Hommel's test (Hommel, 1983; Goeman, Meijer, Krebs & Solari, 2019)".into(),
        Dependence::Positive => "closed testing with Simes's test (Goeman, Meijer, Krebs & Solari, 2019)".into(),
        Dependence::Independent => "thresholds calibrated on the exact joint law of uniform order statistics (Guo & Romano, 2007; Blanchard, Neuvial & Roquain, 2020)".into(),
        _ => format!("thresholds calibrated by permutation{}", cited("permutation-fdp")),
    };
    format!(
        "We bounded the number of false discoveries in all subsets of {} tests at once, by {how}. {}{} {}{set} {}",
        bound.tests(),
        sentence(&bound.guarantee().to_string()),
        particulars(notes),
        notes.sentences().next().unwrap_or_default(),
        software(options)
    )
}

pub(super) fn of_regressions(
    summary: &crate::regress::Summary,
    notes: &Notes,
    options: &Options,
) -> String {
    let crate::regress::Summary { tests, rejections, guarantee, .. } = summary;
    let how = match guarantee.rate().gamma() {
        Some(_) => format!("thresholds calibrated on the draws{}", cited("permutation-fdp")),
        None if guarantee.rate().k() > 1 => format!("a step-down on the draws{}", cited("korn")),
        None => "the step-down of Romano and Wolf (2005, 2016)".into(),
    };
    format!(
        "We estimated {tests} effects by least squares, and tested each by the wild bootstrap under its null hypothesis ({}). We corrected for them all by {how}. With it, {guarantee}. It rejected {rejections} of the {tests} null hypotheses.{} {}",
        aside(notes).unwrap_or_default(),
        particulars(notes),
        software(options)
    )
}

/// A package's call, made up from the options.
pub(super) fn call(job: &str, options: &Options) -> String {
    format!("{job}({})", [vec!["…".into()], options.spelled()].concat().join(", "))
}
