//! The options that describe a design, and the columns that they mean.

use super::cohort::Cohort;
use super::frame::Frame;
use super::matching::{Matcher, numbers_rows};
use super::patterns::picked_columns;
use super::samples::Samples;
use super::variable::Variable;
use crate::labels::simplified;
use crate::wording::{listed, option, quoted, switch};
use crate::{Error, Kind, Notes, Offer, Options, Result};

const fn offer(
    name: &'static str,
    kind: Kind,
    placeholder: &'static str,
    help: &'static str,
) -> Offer {
    Offer::new(name, kind, placeholder, help).under("Design")
}

/// An option of the kind `Column` or `Columns` arrives as a term of the [`Cohort`], from any front end.
pub(crate) const OFFERS: &[Offer] = &[
    offer("group", Kind::Column, "COLUMN", "The sheet's column of groups, two or more"),
    offer(
        "trait",
        Kind::Column,
        "COLUMN",
        "The sheet's column of a numeric trait, whose slope is tested",
    ),
    offer("one-sample", Kind::Switch, "", "Test for a mean of 0, as of differences or log ratios"),
    offer(
        "block",
        Kind::Column,
        "COLUMN",
        "The sheet's column of pairs, subjects or batches, within which the groups are compared",
    ),
    offer(
        "cluster",
        Kind::Column,
        "COLUMN",
        "The sheet's column of subjects or cages that each belong to one group; each one's samples count as one",
    ),
    offer("covariates", Kind::Columns, "A,B", "The sheet's columns to allow for"),
    offer("levels", Kind::Words, "A,B", "Keep only these groups; the first is the reference"),
    offer(
        "where",
        Kind::Conditions,
        "CONDITION",
        "Keep only the samples that meet this, as in 'status != QC and age >= 18'",
    ),
    offer(
        "columns",
        Kind::Words,
        "PATTERN,…",
        "The data's columns, as in 'LFQ intensity *'; what the * matches is the sample's name",
    ),
];

fn term_offers() -> impl Iterator<Item = &'static Offer> {
    OFFERS.iter().filter(|offer| matches!(offer.kind, Kind::Column | Kind::Columns))
}

/// The sheet's columns that the options name.
pub fn named_columns(options: &Options) -> Vec<&str> {
    term_offers().flat_map(|offer| options.list(offer.name)).collect()
}

/// Whether any option of a design is set.
pub fn is_described(options: &Options) -> bool {
    OFFERS.iter().any(|offer| options.has(offer.name))
}

/// Whether a heading says "this is the group".
pub(crate) fn is_group_heading(heading: &str) -> bool {
    let usual = ["group", "groups", "condition", "treatment", "class", "label", "phenotype"];
    usual.contains(&simplified(heading).as_str())
}

/// What each feature is tested against.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Tested<'a> {
    Groups(&'a Variable),
    Trait(&'a Variable),
    Mean,
}

impl Cohort {
    /// Resolves the options, and leaves out the samples that they do not keep.
    pub fn new(samples: &Samples<'_>, options: &Options, notes: &mut Notes) -> Result<Self> {
        let every = || samples.names.iter().cloned().enumerate().collect();
        let picked = picked_columns(options, "columns", samples.names)?.unwrap_or_else(every);
        let (columns, names): (Vec<usize>, Vec<String>) = picked.into_iter().unzip();
        let in_order = |rows: Option<usize>, what: &str| match rows.unwrap_or(0) {
            rows if rows == names.len() => Ok((0..rows).collect()),
            rows if rows == samples.names.len() => Ok(columns.clone()),
            rows => Err(Error::data(format!(
                "each of the {} samples needs {what}, but there are {rows}",
                names.len()
            ))),
        };
        let (sheet, key) = match samples.sheet.as_ref().filter(|it| !it.variables.is_empty()) {
            None => (Frame::default(), None),
            Some(sheet) if samples.is_sheet_in_order => (
                sheet.take(&in_order(Some(sheet.rows()), &format!("a row in {}", sheet.title))?),
                None,
            ),
            Some(sheet) => {
                let (key, rows) = Matcher::new(sheet).rows(&names, notes)?;
                (sheet.take(&rows), Some(key))
            }
        };
        let mut terms = Vec::new();
        for (name, values) in &samples.terms {
            let unknown = || Error::usage(format!("no term of a design is named {}", quoted(name)));
            let offer = term_offers().find(|offer| offer.name == name).ok_or_else(unknown)?;
            let rows = in_order(values.rows(), &format!("a value of {}", option(offer.name)))?;
            terms.push((offer.name, values.take(&rows)));
        }
        for offer in term_offers() {
            for name in options.list(offer.name) {
                if sheet.variables.is_empty() {
                    let (option, samples) = (option(offer.name), option("samples"));
                    return Err(Error::usage(format!(
                        "{option} names a column of a sample sheet: give {samples}"
                    )));
                }
                terms.push((offer.name, sheet.column(name)?.clone()));
            }
        }
        let mut cohort = Self { names, columns, sheet, terms };
        let choices = cohort.terms("group").chain(cohort.terms("trait")).count()
            + usize::from(options.has("one-sample"));
        match (choices, &samples.sheet, cohort.sheet.variables.is_empty()) {
            (1, ..) | (0, None, _) => {}
            (0, Some(sheet), false) => cohort.guess_groups(sheet, key, notes)?,
            _ => {
                let (group, slope, mean) = (option("group"), option("trait"), switch("one-sample"));
                return Err(Error::usage(format!("give one of {group}, {slope} and {mean}")));
            }
        }
        cohort.select(options, notes)
    }

    /// Takes the only column of the whole `sheet` that could hold the groups.
    fn guess_groups(&mut self, sheet: &Frame, key: Option<usize>, notes: &mut Notes) -> Result<()> {
        let could_be =
            |&at: &usize| Some(at) != key && !numbers_rows(&sheet.variables[at], sheet.rows());
        let mut others: Vec<usize> = (0..sheet.variables.len()).filter(could_be).collect();
        let had_choice = others.len() > 1;
        others.retain(|&at| !had_choice || is_group_heading(sheet.variables[at].name()));
        let [only] = others[..] else {
            let (headings, group, slope) =
                (listed(sheet.headings()), option("group"), option("trait"));
            return Err(Error::data(format!(
                "{} has the columns {headings}; choose one with {group} or {slope}",
                sheet.title
            )));
        };
        let groups = self.sheet.variables[only].clone();
        if had_choice {
            notes.say(format!("The groups are in the column {}.", quoted(groups.name())));
        }
        self.terms.push(("group", groups));
        Ok(())
    }

    pub fn tested(&self) -> Tested<'_> {
        let groups = self.term("group").map(Tested::Groups);
        groups.or(self.term("trait").map(Tested::Trait)).unwrap_or(Tested::Mean)
    }
}
