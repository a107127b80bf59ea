use manytests_analysis::permute as job;
use savvy::Sexp;

use crate::answer::fields_with_own_p_values;
use crate::design::Data;
use crate::failure::Result;
use crate::given::Given;
use crate::input::Input;
use crate::runtime::run;

pub fn permute(arguments: Input<'_>) -> Result<Sexp> {
    let options = Given::new(&job::JOB, arguments)?.options;
    let data = Data::new(arguments.field("data")?)?;
    let raw = data.raw()?;
    fields_with_own_p_values(run(|| job::permute(&options, &raw))?)
}
