//! From what the package's `design.R` makes to the analysis's frames and samples.

use manytests_analysis::design::{Frame, Variable};
use manytests_analysis::{Columns, Modelling, RawData, Samples};

use crate::failure::Result;
use crate::given::Coded;
use crate::input::Input;

fn variable(column: Input<'_>) -> Result<Variable> {
    let name = column.field("name")?.text()?;
    if column.field("codes")?.given().is_none() {
        return Ok(Variable::from_numbers(&name, column.field("numbers")?.numbers()?));
    }
    let coded = Coded::new(column)?;
    Ok(match column.field("numbers")?.given() {
        Some(numbers) => {
            Variable::from_numbers(&name, numbers.numbers()?).with_labels(coded.labels()?)
        }
        None => Variable::from_labels(&name, coded.labels()?),
    })
}

pub fn frame(title: &str, columns: Input<'_>) -> Result<Frame> {
    Ok(Frame::new(title, columns.items()?.into_iter().map(variable).collect::<Result<_>>()?)?)
}

/// Adds the matrix that was tested, as one run of values.
pub fn with_prepared(columns: Columns, modelling: Option<&Modelling>) -> Columns {
    let prepared = modelling.and_then(|it| it.prepared.as_ref());
    prepared.into_iter().fold(columns, |columns, values| columns.with("prepared", values.to_vec()))
}

/// A matrix, and what is known of it.
#[derive(Debug)]
pub struct Data<'a> {
    input: Input<'a>,
    /// One for each sample, or for each relabelling.
    names: Vec<String>,
    features: Vec<String>,
}

impl<'a> Data<'a> {
    pub fn new(input: Input<'a>) -> Result<Self> {
        let features = input.field("features")?.given().map(Input::texts).transpose()?;
        Ok(Self {
            input,
            names: input.field("names")?.texts()?,
            features: features.unwrap_or_default(),
        })
    }

    pub fn raw(&self) -> Result<RawData<'_>> {
        let (input, values) = (self.input, self.input.field("values")?.numbers()?);
        // R stores a matrix by columns, so each relabelling is one run of values.
        let features = values.len() / self.names.len().max(1);
        let relabellings = || values.chunks(features.max(1)).collect();
        match input.field("holds")?.text()?.as_str() {
            "p-values" => return Ok(RawData::PValues(relabellings())),
            "statistics" => return Ok(RawData::Statistics(relabellings())),
            _ => {}
        }
        let named = Samples::new(&self.names).with_features(&self.features);
        let sheet = frame("the sample sheet", input.field("sheet")?)?;
        let mut samples = match input.field("is_in_order")?.flag("is_in_order")? {
            true => named.with_sheet_in_order(sheet),
            false => named.with_sheet(sheet),
        };
        for (option, column) in input.field("terms")?.named_items()? {
            samples = samples.with_term(&option, variable(column)?);
        }
        Ok(RawData::Measurements(values, samples))
    }
}
