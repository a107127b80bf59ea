use manytests_analysis::permute as job;
use manytests_analysis::report::Report;
use savvy::Sexp;

use crate::answer::fields_with_own_p_values;
use crate::design::{Data, with_prepared};
use crate::failure::Result;
use crate::given::Given;
use crate::input::Input;
use crate::page::html;
use crate::runtime::run;

pub fn permute(arguments: Input<'_>) -> Result<Sexp> {
    let options = Given::new(&job::JOB, arguments)?.options;
    let data = Data::new(arguments.field("data")?)?;
    let raw = data.raw()?;
    let mut answer = run(|| job::permute(&options, &raw))?;
    if let Some(page) = arguments.field("page")?.given() {
        return html(run(|| Report::of_permutation(&options, &raw, &answer))?, page);
    }
    answer.columns = with_prepared(answer.columns, answer.summary.modelling.as_ref());
    fields_with_own_p_values(answer)
}
