//! The checked options, and their work on one experiment.

use manytests_procedures::catalogue::{self, Parameter, Parameters};
use manytests_procedures::pairwise::{Comparisons, Contrast};
use manytests_procedures::{Guarantee, Sides};

use super::data_checks::{lone_groups, unequal_variances};
use super::observations::Experiment;
use super::summary::{Overview, Row};
use crate::wording::{listed, option, quoted, setting};
use crate::{Error, Options, Result};

pub(super) struct Plan<'a> {
    pub method: &'static str,
    pub alpha: f64,
    pub reference: Option<&'a str>,
    pub is_welch: bool,
    pub sides: Sides,
    given: Parameters,
}

pub(super) struct Tested {
    pub overview: Overview,
    pub rows: Vec<Row>,
    pub guarantee: Guarantee,
    pub lone_groups: Option<String>,
    pub unequal_variances: Option<String>,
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
        let (sides, reference) =
            (options.parameters().statistic()?.sides(), options.text("reference"));
        if sides == Sides::One && reference.is_none() {
            let (one, reference) = (setting("sides", "one"), option("reference"));
            return Err(Error::usage(format!("{one} needs {reference}, which sets the direction")));
        }
        let is_welch = options.has("welch") || method == "games-howell";
        Ok(Self { method, alpha, reference, is_welch, sides, given })
    }

    /// The t tests. An error here is a fault of this experiment's data.
    pub fn comparisons(
        &self,
        Experiment { names, values, .. }: &Experiment<'_>,
    ) -> Result<Comparisons> {
        let pooled = match self.reference {
            None => Comparisons::all_pairs(values)?,
            Some(reference) => {
                let index = names.iter().position(|name| *name == reference).ok_or_else(|| {
                    let (reference, names) = (quoted(reference), listed(names));
                    Error::data(format!("no group is named {reference}; the groups are {names}"))
                })?;
                Comparisons::against(values, index, self.sides)?
            }
        };
        if !self.is_welch {
            return Ok(pooled);
        }
        pooled.with_welch().map_err(|error| {
            let deviations = names.iter().zip(pooled.standard_deviations());
            let flat = deviations.filter(|(_, deviation)| !(*deviation > 1e-150));
            Error::data(format!("{error}; these do not vary: {}", listed(flat.map(|it| it.0))))
        })
    }

    pub fn test(&self, experiment: &Experiment<'_>, comparisons: &Comparisons) -> Result<Tested> {
        let Experiment { place, names, values } = experiment;
        let outcome = comparisons.test(self.method, &self.given, self.alpha)?;
        let intervals = comparisons.intervals(&outcome)?;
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
            place: place.clone(),
        };
        Ok(Tested {
            overview: Overview {
                place: place.clone(),
                groups: names.len(),
                rejections: outcome.rejections(),
                df: (!self.is_welch).then(|| comparisons.df() as u64),
                f_p_value: Some(comparisons.f_p_value()).filter(|p| !p.is_nan()),
            },
            rows: comparisons.contrasts().iter().enumerate().map(row).collect(),
            guarantee: outcome.guarantee(),
            lone_groups: lone_groups(names, values),
            unequal_variances: match self.is_welch {
                true => None,
                false => unequal_variances(comparisons, names, values)?,
            },
        })
    }
}
