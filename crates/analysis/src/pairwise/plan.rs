//! The checked options, and their work on one experiment.

use manytests_procedures::catalogue::{self, Parameter, Parameters};
use manytests_procedures::pairwise::{Comparisons, Contrast, Ranking};
use manytests_procedures::{Alternative, Guarantee, Sides};

use super::data_checks::{interaction, lone_groups, unequal_variances};
use super::nuisance::Nuisance;
use super::observations::Experiment;
use super::summary::{ByGroup, Overview, Row};
use crate::wording::{listed, option, quoted, setting, switch};
use crate::{Error, Options, Result};

pub(super) struct Plan<'a> {
    pub method: &'static str,
    pub alpha: f64,
    pub reference: Option<&'a str>,
    pub is_welch: bool,
    pub alternative: Alternative,
    pub ranking: Option<Ranking>,
    pub nuisance: Option<Nuisance>,
    wants_letters: bool,
    given: Parameters,
}

pub(super) struct Tested {
    pub overview: Overview,
    pub rows: Vec<Row>,
    pub guarantee: Guarantee,
    pub lone_groups: Option<String>,
    pub unequal_variances: Option<String>,
    pub untested: Option<String>,
    pub interaction: Option<String>,
    pub is_sampled: bool,
    pub close_calls: usize,
}

impl<'a> Plan<'a> {
    pub fn new(options: &'a Options) -> Result<Self> {
        let (alpha, given) =
            (options.alpha()?, options.parameters().clone().without(Parameter::Sides));
        let default = match (options.has("welch"), given.get(Parameter::K)) {
            (true, _) => "holm",
            (false, Some(_)) => "two-moment",
            (false, None) => "hunter",
        };
        let method = catalogue::find(options.text("method").unwrap_or(default))?.name;
        let (reference, wants_letters) = (options.text("reference"), options.has("letters"));
        let (alternative, asked) =
            match (options.alternative()?, options.parameters().statistic()?.sides()) {
                (Some(_), _) if options.parameters().get(Parameter::Sides).is_some() => {
                    return Err(Error::usage(format!(
                        "give one of {} and {}",
                        option("alternative"),
                        option("sides")
                    )));
                }
                (Some(alternative), _) => (alternative, setting("alternative", alternative.name())),
                (None, Sides::One) => (Alternative::Greater, setting("sides", "one")),
                (None, Sides::Two) => (Alternative::Two, String::new()),
            };
        if alternative != Alternative::Two && reference.is_none() {
            return Err(Error::usage(format!(
                "{asked} needs {}, which sets the direction",
                option("reference")
            )));
        } else if wants_letters && reference.is_some() {
            return Err(Error::usage(format!(
                "{} needs all pairs, so it cannot take {}",
                switch("letters"),
                option("reference")
            )));
        }
        let ranking = [("steel-dwass", Ranking::EachPair), ("dunn", Ranking::Joint)]
            .into_iter()
            .find(|it| it.0 == method)
            .map(|it| it.1);
        let is_welch = options.has("welch") || method == "games-howell";
        let welch = if options.has("welch") { switch("welch") } else { setting("method", method) };
        let adjusting =
            ["block", "covariates"].into_iter().find(|name| options.has(name)).map(option);
        let bases =
            [is_welch.then_some(welch), ranking.map(|_| setting("method", method)), adjusting];
        if let [one, other, ..] = &bases.into_iter().flatten().collect::<Vec<_>>()[..] {
            return Err(Error::usage(format!("{one} cannot be combined with {other}")));
        }
        Ok(Self {
            method,
            alpha,
            reference,
            is_welch,
            alternative,
            ranking,
            nuisance: None,
            wants_letters,
            given,
        })
    }

    /// The t tests. An error here is a fault of this experiment's data.
    pub fn comparisons(&self, experiment: &Experiment<'_>) -> Result<Comparisons> {
        let Experiment { names, values, .. } = experiment;
        let index_of = |reference: &str| {
            let unknown = || {
                Error::data(format!(
                    "no group is named {}; the groups are {}",
                    quoted(reference),
                    listed(names)
                ))
            };
            names.iter().position(|name| *name == reference).ok_or_else(unknown)
        };
        let plain = match (self.ranking, self.reference.map(index_of).transpose()?) {
            (Some(ranking), reference) => Comparisons::of_ranks(values, reference, ranking)?,
            (None, Some(reference)) => Comparisons::against(values, reference, Sides::Two)?,
            (None, None) => Comparisons::all_pairs(values)?,
        };
        let plain = if self.alternative == Alternative::Two {
            plain
        } else {
            plain.with_alternative(self.alternative)?
        };
        if let Some(nuisance) = &self.nuisance {
            return nuisance.applied_to(&plain, experiment);
        } else if !self.is_welch {
            return Ok(plain);
        }
        plain.with_welch().map_err(|error| {
            let alone = names.iter().zip(values).filter(|(_, values)| values.len() < 2);
            Error::data(format!("{error}; these have one: {}", listed(alone.map(|it| it.0))))
        })
    }

    pub fn test(&self, experiment: &Experiment<'_>, comparisons: &Comparisons) -> Result<Tested> {
        let Experiment { place, names, values, .. } = experiment;
        let outcome = comparisons.test(self.method, &self.given, self.alpha)?;
        let intervals = comparisons.intervals(&outcome)?;
        let letters = self.wants_letters.then(|| comparisons.letters(&outcome)).transpose()?;
        let letters_of = |group: usize| letters.as_ref().map(|all| all[group].clone());
        let untested = comparisons.contrasts().iter().filter(|it| it.p_value.is_nan());
        let untested: Vec<String> =
            untested.map(|it| format!("{} − {}", names[it.group], names[it.baseline])).collect();
        let has_pooled_variance = !self.is_welch && self.ranking.is_none();
        let row = |(index, contrast): (usize, &Contrast)| Row {
            group: names[contrast.group].to_owned(),
            baseline: names[contrast.baseline].to_owned(),
            difference: contrast.difference,
            standard_error: contrast.standard_error,
            t: contrast.t,
            df: contrast.df,
            p_value: contrast.p_value,
            p_adjusted: outcome.adjusted().map(|adjusted| adjusted[index]),
            rejected: outcome.rejected()[index],
            lower: intervals.as_ref().map(|intervals| intervals[index].0),
            upper: intervals.as_ref().map(|intervals| intervals[index].1),
            group_letters: letters_of(contrast.group),
            baseline_letters: letters_of(contrast.baseline),
            place: place.clone(),
        };
        Ok(Tested {
            overview: Overview {
                place: place.clone(),
                groups: names.len(),
                rejections: outcome.rejections(),
                df: has_pooled_variance.then(|| comparisons.df() as u64),
                f_p_value: Some(comparisons.f_p_value()).filter(|p| !p.is_nan()),
                letters: letters.as_ref().map(|all| ByGroup::new(names, all.clone())),
                means: letters.as_ref().map(|_| ByGroup::new(names, comparisons.means())),
            },
            rows: comparisons.contrasts().iter().enumerate().map(row).collect(),
            guarantee: outcome.guarantee(),
            lone_groups: lone_groups(names, values),
            unequal_variances: match has_pooled_variance {
                true => unequal_variances(comparisons, names, values, self.nuisance.is_some())?,
                false => None,
            },
            untested: (!untested.is_empty()).then(|| {
                format!(
                    "neither group varies in these pairs, so they are not tested: {}",
                    listed(untested)
                )
            }),
            interaction: interaction(comparisons),
            is_sampled: outcome.adjusted_errors().is_some(),
            close_calls: outcome.close_calls(),
        })
    }
}
