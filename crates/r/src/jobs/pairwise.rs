use manytests_analysis::pairwise::{self as job, Observations};
use savvy::Sexp;

use crate::answer::fields;
use crate::design::frame;
use crate::failure::Result;
use crate::given::{Coded, Given};
use crate::input::Input;
use crate::runtime::run;

pub fn pairwise(arguments: Input<'_>) -> Result<Sexp> {
    let options = Given::new(&job::JOB, arguments)?.options;
    let responses = arguments.field("responses")?.named_items()?;
    let columns = responses.iter().map(|(name, values)| Ok((name.as_str(), values.numbers()?)));
    let (groups, by) =
        (Coded::new(arguments.field("groups")?)?, Coded::if_given(arguments.field("by")?)?);
    let mut observations =
        Observations::long(groups.labels()?, columns.collect::<Result<Vec<_>>>()?);
    if let Some(by) = &by {
        observations = observations.by(by.labels()?);
    }
    let table = frame("the data", arguments.field("nuisance")?)?;
    let observations = observations.with_table(&table);
    fields(run(|| job::pairwise(&options, &observations))?, &[])
}
