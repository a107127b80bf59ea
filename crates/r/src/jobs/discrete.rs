use manytests_analysis::discrete::{self as job, Counts, Supports};
use manytests_analysis::report::Report;
use savvy::Sexp;

use crate::answer::fields_with_own_p_values;
use crate::failure::{Failure, Result};
use crate::given::Given;
use crate::input::Input;
use crate::page::html;
use crate::runtime::run;

fn vectors(list: Input<'_>) -> Result<Vec<&[f64]>> {
    list.items()?.into_iter().map(Input::numbers).collect()
}

/// Takes `p` with its `supports`, or `counts`: four columns are tables, and two are successes and trials.
pub fn discrete(arguments: Input<'_>) -> Result<Sexp> {
    let options = Given::new(&job::JOB, arguments)?.options;
    let finish = |answer| match arguments.field("page")?.given() {
        Some(page) => html(run(|| Report::of_discrete(&options, &answer))?, page),
        None => fields_with_own_p_values(answer),
    };
    let Some(counts) = arguments.field("counts")?.given() else {
        let p_values = arguments.field("p")?.numbers()?;
        let supports = vectors(arguments.field("supports")?)?;
        let answer = run(|| job::with_supports(&options, p_values, &Supports::new(supports)?))?;
        return finish(answer);
    };
    let counts = match vectors(counts)?[..] {
        [a, b, c, d] => Counts::Fisher([a, b, c, d]),
        [successes, trials] => Counts::Binomial([successes, trials]),
        _ => return Err(Failure::refusal("there must be two or four columns of counts")),
    };
    finish(run(|| job::discrete(&options, counts))?)
}
