use manytests_analysis::simultaneous::{self as job, Fitted, Labelled};
use savvy::Sexp;

use crate::answer::table_fields;
use crate::failure::Result;
use crate::given::Given;
use crate::input::Input;
use crate::runtime::run;

fn labelled(matrix: Input<'_>) -> Result<Labelled> {
    let [rows, columns] = ["rows", "columns"].map(|name| matrix.field(name)?.texts());
    Ok(Labelled::new(rows?, columns?, matrix.field("entries")?.numbers()?.to_vec())?)
}

pub fn simultaneous(arguments: Input<'_>) -> Result<Sexp> {
    let (options, field) =
        (Given::new(&job::JOB, arguments)?.options, |name| arguments.field(name));
    let fitted = Fitted::new(
        field("names")?.texts()?,
        field("values")?.numbers()?.to_vec(),
        labelled(field("covariance")?)?,
    )?;
    let fitted = fitted.with_model(
        field("df")?.numbers()?.first().copied(),
        field("is_linear")?.flag("is_linear")?,
    );
    let contrasts = field("contrasts")?.given().map(labelled).transpose()?;
    let fitted = contrasts.into_iter().fold(fitted, Fitted::with_contrasts);
    table_fields(run(|| job::simultaneous(&options, &fitted))?)
}
