//! The jobs that need only p-values, or not even those.

use manytests_analysis::adjust::{self, Plan, Summary};
use manytests_analysis::report::Report;
use manytests_analysis::{Answer, Options, Tests, compare, critical};
use manytests_procedures::catalogue;
use savvy::Sexp;

use crate::answer::{columns, fields, warnings};
use crate::failure::{Failure, Result};
use crate::given::{Coded, Given};
use crate::input::Input;
use crate::page::html;
use crate::runtime::run;
use crate::serialiser::serialised;
use crate::value::Value;

/// Runs the job, and gives `finish` its inputs, its p-values and its answer.
fn adjusted(
    arguments: Input<'_>,
    finish: impl FnOnce(&Options, &Tests<'_>, &[f64], Answer<Summary>) -> Result<Sexp>,
) -> Result<Sexp> {
    let (given, values) = (Given::new(&adjust::JOB, arguments)?, arguments.field("p")?.numbers()?);
    let (options, mut tests) = (&given.options, given.tests(arguments)?);
    let by = Coded::if_given(arguments.field("by")?)?;
    if let Some(by) = &by {
        tests = tests.by(by.labels()?)?;
    }
    let answer = match Plan::is_quick(options, values.len()) {
        true => adjust::adjust(options, &tests)?,
        false => run(|| adjust::adjust(options, &tests))?,
    };
    finish(options, &tests, values, answer)
}

pub fn adjust(arguments: Input<'_>) -> Result<Sexp> {
    adjusted(arguments, |options, tests, p_values, answer| match arguments.field("page")?.given() {
        Some(page) => html(run(|| Report::of_adjustment(options, tests, &answer))?, page),
        None => fields(answer, p_values),
    })
}

/// Only what `p_adjust` uses, so that nothing else is allocated in R.
pub fn adjusted_only(arguments: Input<'_>) -> Result<Sexp> {
    adjusted(arguments, |_, _, p_values, answer| {
        let mut fields = columns(answer.columns, p_values);
        fields.retain(|field| field.0 == "adjusted");
        fields.extend(warnings(&answer.notes));
        Value::Record(fields).to_r()
    })
}

pub fn compare(arguments: Input<'_>) -> Result<Sexp> {
    let given = Given::new(&compare::JOB, arguments)?;
    let tests = given.tests(arguments)?;
    fields(run(|| compare::compare(&given.options, &tests))?, &[])
}

pub fn critical(arguments: Input<'_>) -> Result<Sexp> {
    let options = Given::new(&critical::JOB, arguments)?.options;
    fields(run(|| critical::critical(&options))?, &[])
}

pub fn methods() -> Result<Sexp> {
    serialised(catalogue::entries()).map_err(Failure::refusal)?.to_r()
}
