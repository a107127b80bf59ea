//! Matching by name.

use manytests_analysis::{JOBS, Offer, Options, design, labels, permute};
use savvy::Sexp;

use crate::failure::Result;
use crate::input::Input;
use crate::value::Value;

/// Where each of `wanted` stands among the `labels` of `owner`.
pub fn align(arguments: Input<'_>) -> Result<Sexp> {
    let (wanted, own) = (arguments.field("wanted")?.texts()?, arguments.field("labels")?.texts()?);
    Value::positions(&labels::align(&wanted, &own, &arguments.field("owner")?.text()?)?).to_r()
}

/// Labels as an answer spells them, so that R can find the originals whatever their encoding.
pub fn as_read(arguments: Input<'_>) -> Result<Sexp> {
    Value::texts(arguments.field("labels")?.texts()?).to_r()
}

/// The name, kind and heading of each option of a job.
pub fn offers(arguments: Input<'_>) -> Result<Sexp> {
    let job = arguments.field("of")?.text()?;
    let each = |part: fn(&Offer) -> &'static str| {
        Value::texts(JOBS.iter().filter(|it| it.0 == job).flat_map(|it| it.1.offers()).map(part))
    };
    Value::record([
        ("name", each(|it| it.name)),
        ("kind", each(|it| it.kind.name())),
        ("heading", each(|it| it.heading)),
    ])
    .to_r()
}

/// The positions of the `headings` that some `patterns` pick.
pub fn picked_columns(arguments: Input<'_>) -> Result<Sexp> {
    let options =
        Options::new(&permute::JOB).with_list("columns", arguments.field("patterns")?.texts()?)?;
    let picked =
        design::picked_columns(&options, "columns", &arguments.field("headings")?.texts()?)?;
    Value::positions(&picked.into_iter().flatten().map(|it| it.0).collect::<Vec<_>>()).to_r()
}
