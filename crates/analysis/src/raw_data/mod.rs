//! Data to permute, which `permute` and `bound` share.

mod description;
mod design_checks;
mod kind;
mod model;
mod plan;
mod rows;
mod value_checks;

use manytests_procedures::catalogue::Parameter;
use manytests_procedures::permutation::PermutationFdp;

pub(crate) use self::description::Description;
pub(crate) use self::design_checks::medians;
pub use self::model::Modelling;
pub(crate) use self::model::OFFERS as MODELLING;
pub(crate) use self::plan::Plan;
pub(crate) use self::value_checks::some_features;
use crate::wording::option;
use crate::{Error, Kind, Offer, Options, Result, Samples, design};

const fn offer(
    name: &'static str,
    kind: Kind,
    placeholder: &'static str,
    help: &'static str,
) -> Offer {
    Offer::new(name, kind, placeholder, help).under("Permutations")
}

/// The options of a permutation, beside `sides`.
pub(crate) const PERMUTING: &[Offer] = &[
    offer(
        "reference",
        Kind::Word,
        "LEVEL",
        "The group that the other is compared with [default: the first in alphabetical order]",
    ),
    offer(
        "permutations",
        Kind::Number,
        "B",
        "Use all relabellings if there are at most this many, and otherwise a sample of this size; also the number of rotations [default: 10000]",
    ),
    offer("seed", Kind::Number, "SEED", "The seed of that sample [default: 1]"),
    offer(
        "shift",
        Kind::Number,
        "D",
        "Always allow that D findings are false, which usually makes long lists longer; use 0 if you expect few findings, and choose before you see results [default: 1]",
    ),
];

pub(crate) fn shift(options: &Options) -> Result<u64> {
    Ok(options.count("shift")?.unwrap_or(PermutationFdp::DEFAULT_SHIFT))
}

/// Refuses the options that only measurements use, with the `others`, for input that is `what`.
pub(crate) fn refuse_design_options(options: &Options, others: &[&str], what: &str) -> Result<()> {
    let has_sides = options.parameters().get(Parameter::Sides).is_some();
    let offered = PERMUTING.iter().chain(design::OFFERS).chain(MODELLING).map(|offer| offer.name);
    let mut own = offered.filter(|name| *name != "shift").chain(others.iter().copied());
    match own.find(|name| options.has(name)).or(has_sides.then_some("sides")) {
        Some(name) => Err(Error::usage(format!("{what} do not use {}", option(name)))),
        None => Ok(()),
    }
}

/// What there is to permute.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum RawData<'a> {
    /// Measurements, one feature after another.
    Measurements(&'a [f64], Samples<'a>),
    /// The user's own p-values: a row for each relabelling, the observed one first.
    PValues(Vec<&'a [f64]>),
    /// The same with statistics, of which larger is more extreme.
    Statistics(Vec<&'a [f64]>),
}
