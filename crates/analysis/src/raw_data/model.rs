//! The choice of the statistic and of the resamples.

use std::sync::Arc;

use manytests_procedures::permutation::{Design, Experiment, Prior};
use serde::Serialize;

use crate::wording::{option, setting};
use crate::{Error, Kind, Notes, Offer, Options, Result, Tone, rounded};

/// With `kind`, a design with fewer residual degrees of freedom is moderated,
const FEW_DF: usize = 20;
/// and one with fewer relabellings is rotated.
const FEW_RELABELLINGS: u64 = 500;

const fn offer(
    name: &'static str,
    kind: Kind,
    placeholder: &'static str,
    help: &'static str,
) -> Offer {
    Offer::new(name, kind, placeholder, help).under("Values and statistic")
}

pub(crate) const OFFERS: &[Offer] = &[
    offer(
        "kind",
        Kind::Word,
        "KIND",
        "What the numbers are: counts, intensities or log. It prepares them, and picks the statistic and the resampling that suit the design",
    ),
    offer(
        "min-count",
        Kind::Number,
        "N",
        "With counts, test only the features whose mean count reaches this [default: 10]",
    ),
    offer(
        "statistic",
        Kind::Word,
        "STATISTIC",
        "t, or moderated, which steadies each variance with those of the other features [default: t; with a kind, moderated in small studies]",
    ),
    offer(
        "prior-df",
        Kind::Number,
        "D",
        "The weight of the moderated statistic's prior, in degrees of freedom [default: learnt]",
    ),
    offer("prior-variance", Kind::Number, "V", "The variance of that prior [default: learnt]"),
    offer(
        "resample",
        Kind::Word,
        "HOW",
        "permutations, or rotations, which assume normal values and work with three samples a group [default: permutations; with a kind, rotations in small studies]",
    ),
];

/// How measurements were prepared and tested.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Modelling {
    /// `permutations` or `rotations`.
    pub resample: &'static str,
    /// `t` or `moderated`. With three or more groups, either stands for its F.
    pub statistic_name: &'static str,
    /// The prior's degrees of freedom, if the statistic is moderated.
    pub prior_df: Option<f64>,
    /// The samples that took part, or the clusters.
    pub samples: Vec<String>,
    /// For counts, what each of those was divided by.
    pub size_factors: Option<Vec<f64>>,
    /// With the option `kind`, the matrix that was tested: one feature after another.
    #[serde(skip)]
    pub prepared: Option<Arc<Vec<f64>>>,
}

#[derive(Debug)]
pub(crate) struct Model {
    pub prior: Option<Prior>,
    pub rotates: bool,
}

impl Model {
    pub fn new(
        values: &[f64],
        design: &Design,
        options: &Options,
        notes: &mut Notes,
    ) -> Result<Self> {
        let (has_kind, statistic) =
            (options.has("kind"), options.word("statistic", &["t", "moderated"])?);
        let rotates = match options.word("resample", &["permutations", "rotations"])? {
            Some(word) => word == "rotations",
            None => has_kind && !design.has_relabellings(FEW_RELABELLINGS),
        };
        let [df, variance] = ["prior-df", "prior-variance"].map(option);
        let prior = match (
            options.number("prior-df")?,
            options.number("prior-variance")?,
            statistic,
        ) {
            (Some(_), Some(_), Some("t")) => {
                return Err(Error::usage(format!(
                    "{} does not use {df}",
                    setting("statistic", "t")
                )));
            }
            (Some(df), Some(variance), _) => {
                let prior = Prior::new(df, variance)?;
                notes.say(format!("Each variance is moderated by the prior that was given: {variance}, with the weight of {df} degrees of freedom."));
                Some(prior)
            }
            (None, None, Some("moderated")) => learnt(values, design, notes)?,
            (None, None, None) if has_kind && design.residual_df() < FEW_DF => {
                learnt(values, design, notes)?
            }
            (None, None, _) => None,
            _ => return Err(Error::usage(format!("{df} and {variance} go together"))),
        };
        if rotates {
            notes.say("Chance was measured by rotations, which mix the samples at random. They keep the features' correlations, and assume roughly normal values with the same spread in every group.");
        }
        Ok(Self { prior, rotates })
    }

    pub fn applied_to<'a>(&self, experiment: Experiment<'a>) -> Experiment<'a> {
        let experiment = self.prior.iter().cloned().fold(experiment, Experiment::with_prior);
        if self.rotates { experiment.with_rotations() } else { experiment }
    }
}

fn learnt(values: &[f64], design: &Design, notes: &mut Notes) -> Result<Option<Prior>> {
    let prior = Prior::learn(&Experiment::new(values, design.clone())?)?;
    match &prior {
        Some(prior) => notes.say(format!(
            "Each variance is moderated: it is pulled towards that of {}, which counts as {} degrees of freedom beside the design's {}.",
            if prior.has_trend() { "features with a similar mean" } else { "the other features" },
            if prior.df() < 1e6 { rounded(prior.df()) } else { "infinitely many".into() },
            design.residual_df()
        )),
        None => notes.warn(
            Tone::Caveat,
            format!("the statistic is not moderated: it takes {} features that vary to learn a prior", Prior::FEWEST_FEATURES),
        ),
    }
    Ok(prior)
}
