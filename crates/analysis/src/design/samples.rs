//! What a front end knows of the data's columns.

use super::frame::Frame;
use super::variable::Variable;
use crate::{Labels, Values};

/// The samples, in the order of the data's columns, and what is known of them.
///
/// With a sheet, the job's options say which of its columns make the design. With no sheet, and
/// neither groups nor a trait, it is a one-sample design.
#[derive(Debug, Clone)]
pub struct Samples<'a> {
    pub(crate) names: &'a [String],
    pub(crate) features: &'a [String],
    pub(super) sheet: Option<Frame>,
    pub(super) is_sheet_in_order: bool,
    /// Values for each sample, with the option that each stands in for.
    pub(super) terms: Vec<(String, Variable)>,
}

impl<'a> Samples<'a> {
    /// Samples with these names.
    pub fn new(names: &'a [String]) -> Self {
        Self { names, features: &[], sheet: None, is_sheet_in_order: false, terms: Vec::new() }
    }

    /// Names the data's rows, so that a row of totals is not tested.
    #[must_use]
    pub fn with_features(self, features: &'a [String]) -> Self {
        Self { features, ..self }
    }

    /// Adds a sheet, one of whose columns holds the samples' names, in any order.
    #[must_use]
    pub fn with_sheet(self, sheet: Frame) -> Self {
        Self { sheet: Some(sheet), is_sheet_in_order: false, ..self }
    }

    /// Adds a sheet whose rows are the samples, in their order. It may have no columns.
    #[must_use]
    pub fn with_sheet_in_order(self, sheet: Frame) -> Self {
        Self { sheet: Some(sheet), is_sheet_in_order: true, ..self }
    }

    /// Gives a value for each sample, in place of the sheet's column that `option` would name.
    #[must_use]
    pub fn with_term(mut self, option: &str, values: Variable) -> Self {
        self.terms.push((option.to_owned(), values));
        self
    }

    fn without(mut self, options: &[&str]) -> Self {
        self.terms.retain(|term| !options.contains(&term.0.as_str()));
        self
    }

    /// Compares groups. The first of their names is the reference, unless an option says otherwise.
    #[must_use]
    pub fn with_groups(self, groups: Labels<'a>) -> Self {
        self.without(&["group", "trait"]).with_term("group", Variable::from_labels("group", groups))
    }

    /// Tests the slope on a number.
    #[must_use]
    pub fn with_trait(self, values: &'a [f64]) -> Self {
        self.without(&["group", "trait"])
            .with_term("trait", Variable::from_numbers("trait", values))
    }

    /// Relabels only within blocks.
    #[must_use]
    pub fn with_blocks(self, blocks: Labels<'a>) -> Self {
        self.without(&["block"]).with_term("block", Variable::from_labels("block", blocks))
    }

    /// Allows for a covariate.
    #[must_use]
    pub fn with_covariate(self, name: &'a str, values: Values<'a>) -> Self {
        let variable = match values {
            Values::Numbers(numbers) => Variable::from_numbers(name, numbers),
            Values::Labels(labels) => Variable::from_labels(name, labels),
        };
        self.with_term("covariates", variable)
    }
}
