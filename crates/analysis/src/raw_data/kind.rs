//! What the numbers are, and so how they are prepared.

use std::borrow::Cow;

use manytests_procedures::permutation::Prepared;

use super::description::Description;
use super::{rows, value_checks};
use crate::design::{Cohort, Tested};
use crate::notes::Topic;
use crate::wording::{option, setting};
use crate::{Error, Options, Result, Tone, rounded};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum ValueKind {
    Counts,
    Intensities,
    Log,
}

impl ValueKind {
    pub fn of(options: &Options) -> Result<Option<Self>> {
        let kind =
            options.word("kind", &["counts", "intensities", "log"])?.map(|word| match word {
                "counts" => Self::Counts,
                "intensities" => Self::Intensities,
                _ => Self::Log,
            });
        if options.has("min-count") && kind != Some(Self::Counts) {
            return Err(Error::usage(format!(
                "{} needs {}",
                option("min-count"),
                setting("kind", "counts")
            )));
        }
        Ok(kind)
    }
}

/// A matrix that is ready to test.
#[derive(Debug)]
pub(crate) struct Ready<'a> {
    /// One feature after another, with a value for each of the cohort.
    pub values: Cow<'a, [f64]>,
    pub cohort: Cohort,
    /// For counts, each sample's total and size factor.
    pub depths: Option<(Vec<f64>, Vec<f64>)>,
}

impl<'a> Ready<'a> {
    /// Counts are added within clusters and then prepared. Other values are prepared and then averaged.
    pub fn new(
        mut values: Cow<'a, [f64]>,
        mut cohort: Cohort,
        features: &[String],
        options: &Options,
        words: &mut Description,
    ) -> Result<Self> {
        let (kind, width, mut depths) = (ValueKind::of(options)?, cohort.names.len(), None);
        let is_absolute = |kind| {
            kind == ValueKind::Counts
                || (kind == ValueKind::Intensities
                    && value_checks::unlogged_kind(&values, width).is_some())
        };
        if matches!(cohort.tested(), Tested::Mean) && kind.is_some_and(is_absolute) {
            return Err(Error::data(
                "a one-sample test is for differences or ratios, and these values are amounts; give the groups to compare",
            ));
        }
        if kind == Some(ValueKind::Counts) {
            words.set_aside +=
                rows::set_summaries_aside(&mut values, width, features, &mut words.notes);
        }
        if let Some(kind @ (ValueKind::Counts | ValueKind::Intensities)) = kind {
            value_checks::require_amounts(&values, kind, &cohort.names, features)?;
        }
        if kind == Some(ValueKind::Intensities) {
            values = Prepared::from_intensities(&values, width)?.into_values().into();
            words.notes.say("The intensities were put on the log2 scale, with 0 taken as missing, and each sample was shifted to remove its median difference from the rest.");
        }
        if let Some((clusters, units)) = cohort.clustered(&mut words.notes)? {
            let is_added = kind == Some(ValueKind::Counts);
            values = if is_added {
                clusters.sums(&values, width)
            } else {
                clusters.means(&values, width)
            }
            .into();
            cohort = units;
        }
        if kind == Some(ValueKind::Counts) {
            let (width, min_count) =
                (cohort.names.len(), options.number("min-count")?.unwrap_or(10.0));
            let prepared = Prepared::from_counts(&values, width, min_count)?;
            tell_of_counts(&prepared, min_count, words);
            depths = Some((value_checks::totals(&values, width), prepared.size_factors().to_vec()));
            values = prepared.into_values().into();
        }
        if kind.is_some_and(|kind| kind != ValueKind::Log) {
            words.notes.say_of(Topic::Condition, "The guarantee is about these prepared values, and preparing them assumes that most features do not change.");
        }
        Ok(Self { values, cohort, depths })
    }
}

fn tell_of_counts(prepared: &Prepared, min_count: f64, words: &mut Description) {
    let factors = prepared.size_factors().iter().copied();
    let [least, most] =
        [f64::min, f64::max].map(|pick| rounded(factors.clone().reduce(pick).unwrap_or(1.0)));
    words.notes.say(format!(
        "The counts were scaled for sequencing depth, by size factors from {least} to {most}, and put on the log2 scale."
    ));
    if prepared.uses_totals() {
        words.notes.warn(
            Tone::Data,
            "too few features have a count in every sample, so the size factors come from the samples' totals; a change in one abundant feature then shifts all the others",
        );
    }
    words.set_aside += prepared.filtered();
    if prepared.filtered() > 0 {
        words.notes.say(format!(
            "{} mean count, at the depth of the shallowest sample, is under {min_count}.",
            match prepared.filtered() {
                1 => "1 feature is too rare to test: its".into(),
                count => format!("{count} features are too rare to test: their"),
            }
        ));
    }
}
