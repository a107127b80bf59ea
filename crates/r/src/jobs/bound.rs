//! A bound is made once, and R holds it by an external pointer.

use manytests_analysis::bound::{Bounds, JOB, Set};
use manytests_analysis::report::Report;
use savvy::{ExternalPointerSexp, IntoExtPtrSexp, Sexp};

use crate::answer::{columns, fields};
use crate::design::{Data, with_prepared};
use crate::failure::{Failure, Result};
use crate::given::{Coded, Given, word};
use crate::input::Input;
use crate::page::html;
use crate::runtime::run;
use crate::value::Value;

struct Pointee(Bounds);

impl IntoExtPtrSexp for Pointee {}

/// `None` if the pointer was saved and read back, which clears it.
#[allow(unsafe_code)]
fn pointee(arguments: Input<'_>) -> Result<Option<&Bounds>> {
    let pointer = ExternalPointerSexp::try_from(arguments.field("pointer")?.sexp())?;
    // SAFETY: the package passes only pointers that `new` made, and R frees none that is in use.
    Ok(unsafe { pointer.cast_unchecked::<Pointee>().as_ref() }.map(|pointee| &pointee.0))
}

fn bounds(arguments: Input<'_>) -> Result<&Bounds> {
    pointee(arguments)?.ok_or_else(|| Failure::refusal("the bound is no longer in memory"))
}

pub fn new(arguments: Input<'_>) -> Result<Sexp> {
    let given = Given::new(&JOB, arguments)?;
    let bounds = match arguments.field("data")?.given() {
        Some(data) => {
            let data = Data::new(data)?;
            let raw = data.raw()?;
            run(|| Bounds::from_raw_data(&given.options, &raw))?
        }
        None => {
            let tests = given.tests(arguments)?;
            run(|| Bounds::from_p_values(&given.options, &tests))?
        }
    };
    Ok(Pointee(bounds).into_external_pointer())
}

pub fn is_alive(arguments: Input<'_>) -> Result<Sexp> {
    Value::Flag(pointee(arguments)?.is_some()).to_r()
}

pub fn overview(arguments: Input<'_>) -> Result<Sexp> {
    let bounds = bounds(arguments)?;
    let answer = run(|| bounds.answer(None))?;
    let Some(page) = arguments.field("page")?.given() else { return fields(answer, &[]) };
    let data = arguments.field("data")?.given().map(Data::new).transpose()?;
    let raw = data.as_ref().map(Data::raw).transpose()?;
    let report = || {
        raw.iter().try_fold(Report::of_bounds(bounds, &answer), |it, raw| {
            it.with_samples(bounds.options(), raw)
        })
    };
    html(run(report)?, page)
}

pub fn features(arguments: Input<'_>) -> Result<Sexp> {
    let bounds = bounds(arguments)?;
    Value::Record(columns(with_prepared(bounds.features().clone(), bounds.modelling()), &[])).to_r()
}

/// The sets hold positions, or names if the tests' own `names` are given.
pub fn sets(arguments: Input<'_>) -> Result<Sexp> {
    let (bounds, listed) = (bounds(arguments)?, arguments.field("sets")?.named_items()?);
    let sets: Vec<Set> = match Coded::if_given(arguments.field("names")?)? {
        Some(names) => {
            let listed = listed.into_iter().map(|(name, members)| Ok((name, members.texts()?)));
            Set::matching(names.labels()?, &listed.collect::<Result<Vec<_>>>()?)?
        }
        None => {
            let set = |(name, positions): (String, Input<'_>)| {
                Ok(Set::new(name, positions.indices()?.iter().map(|&row| row as usize).collect()))
            };
            listed.into_iter().map(set).collect::<Result<_>>()?
        }
    };
    fields(run(|| bounds.answer(Some(&sets)))?, &[])
}

pub fn longest_list(arguments: Input<'_>) -> Result<Sexp> {
    let (bounds, text) = (bounds(arguments)?, word("gamma", arguments.field("gamma")?)?);
    let fault = |_| Failure::refusal(format!("gamma must be a number, but is {text}"));
    let gamma = text.parse().map_err(fault)?;
    Value::positions(run(|| bounds.longest_list(gamma))?.rows()).to_r()
}

pub fn curve(arguments: Input<'_>) -> Result<Sexp> {
    let bound = bounds(arguments)?.bound();
    let counts = bound.top_lists().map(|list| list.true_at_least() as u64).collect();
    let order = Value::positions(&bound.order().collect::<Vec<_>>());
    Value::record([("position", order), ("true_at_least", Value::Counts(counts))]).to_r()
}
