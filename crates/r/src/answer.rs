//! From a job's answer to an R list.

use manytests_analysis::{Answer, Column, Columns, Notes, Tone};
use savvy::Sexp;
use serde::Serialize;

use crate::failure::{Failure, Result};
use crate::serialiser::serialised;
use crate::value::{Name, Value};

pub type Fields<'a> = Vec<(Name, Value<'a>)>;

/// The summary's fields, the columns and the notes. A test with none of `p_values` has no decision.
pub fn fields(answer: Answer<impl Serialize>, p_values: &[f64]) -> Result<Sexp> {
    let Value::Record(mut fields) = serialised(&answer.summary).map_err(Failure::refusal)? else {
        return Err(Failure::refusal("a summary must have named fields"));
    };
    fields.extend(columns(answer.columns, p_values));
    if answer.families.iter().next().is_some() {
        fields.push(("groups".into(), Value::Record(columns(answer.families, &[]))));
    }
    fields.push(("summary".into(), Value::texts(answer.notes.sentences())));
    fields.extend(warnings(&answer.notes));
    Value::Record(fields).to_r()
}

/// The same, for a job that computes the p-values itself.
pub fn fields_with_own_p_values(answer: Answer<impl Serialize>) -> Result<Sexp> {
    let own = answer.columns.numbers("p_value").unwrap_or_default().iter();
    let own: Vec<f64> =
        own.map(|&p| if p.is_nan() { savvy::NotAvailableValue::na() } else { p }).collect();
    fields(answer, &own)
}

/// For a job whose answer is a table: its columns, in order, are named in `table`.
pub fn table_fields(mut answer: Answer<impl Serialize>) -> Result<Sexp> {
    let names: Vec<String> = answer.columns.iter().map(|column| column.0.to_owned()).collect();
    answer.columns = answer.columns.with("table", names);
    fields_with_own_p_values(answer)
}

/// The warnings, and the class that each is raised with. One with no class is only printed.
pub fn warnings(notes: &Notes) -> [(Name, Value<'static>); 2] {
    let classes = notes.all().iter().filter_map(|note| match note.tone {
        Tone::Sentence => None,
        Tone::Caveat => Some(""),
        Tone::Guarantee => Some("manytests_guarantee_warning"),
        _ => Some("manytests_data_warning"),
    });
    [("warnings".into(), Value::texts(notes.warnings())), ("raised".into(), Value::texts(classes))]
}

/// The columns, under the names that they have in R whatever the design.
pub fn columns(columns: Columns, p_values: &[f64]) -> Fields<'_> {
    let convert = |(name, column): (&'static str, _)| {
        let name = match name {
            "p_adjusted" => "adjusted",
            "neg_log10_p_adjusted" => "neg_log10_adjusted",
            same => same,
        };
        let value = match column {
            Column::Numbers(numbers) => Value::Numbers(numbers, p_values),
            Column::Counts(counts) => Value::Counts(counts),
            Column::Decisions(flags) => Value::Decisions(flags, p_values),
            Column::Texts(texts) => Value::texts(texts),
            Column::Absent => Value::Null,
        };
        (name.into(), value)
    };
    columns.named_by_role().into_iter().map(convert).collect()
}
