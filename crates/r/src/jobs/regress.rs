use manytests_analysis::regress as job;
use manytests_analysis::report::page_of_regressions;
use savvy::Sexp;

use crate::answer::table_fields;
use crate::design::frame;
use crate::failure::Result;
use crate::given::Given;
use crate::input::Input;
use crate::runtime::run;
use crate::value::Value;

/// The places, from 1, of the columns that [`regress`] needs.
pub fn columns(arguments: Input<'_>) -> Result<Sexp> {
    let options = Given::new(&job::JOB, arguments)?.options;
    let needed = job::needed_columns(&options, &arguments.field("headings")?.texts()?)?;
    Value::Counts(needed.into_iter().map(|column| column.0 as u64 + 1).collect()).to_r()
}

pub fn regress(arguments: Input<'_>) -> Result<Sexp> {
    let (options, table) = (
        Given::new(&job::JOB, arguments)?.options,
        frame("the data", arguments.field("columns")?)?,
    );
    let answer = run(|| job::regress(&options, &table))?;
    match arguments.field("page")?.given() {
        Some(_) => Value::Text(page_of_regressions(&options, &answer, None, &[])?).to_r(),
        None => table_fields(answer),
    }
}
