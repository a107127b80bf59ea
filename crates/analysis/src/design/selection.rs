//! Which samples take part, and the order of their groups.

use manytests_condition::Comparison;

use super::cohort::Cohort;
use super::frame::{Frame, find_heading};
use super::variable::Variable;
use crate::wording::{listed, option, quoted};
use crate::{Error, Labels, Notes, Options, Result};

fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|it: &f64| it.is_finite())
}

fn comparisons(options: &Options) -> Result<Vec<Comparison>> {
    let refuse = |(part, why)| Error::usage(format!("{}: {} {why}", option("where"), quoted(part)));
    let parse = |condition| manytests_condition::parse(condition, number).map_err(refuse);
    Ok(options.list("where").into_iter().map(parse).collect::<Result<Vec<_>>>()?.concat())
}

/// The columns that the option `where` names.
pub(crate) fn compared_columns(options: &Options) -> Result<Vec<String>> {
    Ok(comparisons(options)?.into_iter().map(|it| it.column).collect())
}

impl Frame {
    /// The rows that meet the option `where`. `blame` words the fault of one cell.
    pub(crate) fn rows_where(
        &self,
        options: &Options,
        blame: impl Fn(usize, &Variable, &str) -> Error,
    ) -> Result<Vec<usize>> {
        let mut rows: Vec<usize> = (0..self.rows()).collect();
        for comparison in comparisons(options)? {
            let (column, mut kept) = (self.column(&comparison.column)?, Vec::new());
            for row in rows {
                let text = column.text(row);
                let read = || column.number(row).or_else(|fault| number(text).ok_or(fault));
                let holds = comparison.holds_for_text(text, read);
                kept.extend(holds.map_err(|fault| blame(row, column, &fault))?.then_some(row));
            }
            rows = kept;
        }
        Ok(rows)
    }
}

impl Variable {
    pub(crate) fn group_named(&self, name: &str) -> Result<u32> {
        self.level_named(name).ok_or_else(|| {
            let known = listed(self.levels().into_iter().map(|code| self.level_name(code)));
            Error::data(format!("no group is named {}; the groups are {known}", quoted(name)))
        })
    }
}

impl Cohort {
    pub(super) fn select(self, options: &Options, notes: &mut Notes) -> Result<Self> {
        if !options.has("where") && !options.has("levels") {
            return Ok(self);
        }
        let mut rows = self
            .known()
            .rows_where(options, |row, column, fault| self.blame(row, column, fault))?;
        if options.has("levels") {
            let no_groups =
                || Error::usage(format!("{} is for a comparison of groups", option("levels")));
            let groups = self.term("group").ok_or_else(no_groups)?;
            let kept = options.list("levels").into_iter().map(|name| groups.group_named(name));
            let kept = kept.collect::<Result<Vec<_>>>()?;
            rows.retain(|&row| kept.contains(&groups.labels().codes[row]));
        }
        let all = self.names.len();
        if rows.is_empty() {
            return Err(Error::data(format!(
                "none of the {all} samples meets {}",
                option("where")
            )));
        }
        let left_out = (0..all).filter(|row| rows.binary_search(row).is_err());
        if rows.len() == all && options.has("where") {
            notes.warn(
                crate::Tone::Data,
                format!(
                    "{} leaves no sample out; is its value spelt as in the sheet?",
                    option("where")
                ),
            );
        }
        notes.say(match rows.len() {
            kept if kept == all => format!("All {all} samples are kept."),
            kept => format!(
                "Of the {all} samples, {kept} are kept. Left out: {}.",
                listed(left_out.map(|row| &self.names[row]))
            ),
        });
        Ok(self.take(&rows))
    }

    /// What a condition can use: the sheet, any terms given apart from it, and the names as `sample`.
    fn known(&self) -> Frame {
        let codes: Vec<u32> = (0..self.names.len() as u32).collect();
        let names = Variable::from_labels("sample", Labels { codes: &codes, names: &self.names });
        let mut known = self.sheet.clone();
        if known.variables.is_empty() {
            known.title = "the design".into();
        }
        for more in self.terms.iter().map(|term| &term.1).chain([&names]) {
            if find_heading(&known.headings(), more.name()).is_none() {
                known.variables.push(more.clone());
            }
        }
        known
    }

    /// The groups' codes, with the reference first.
    pub fn ordered_groups(&self, groups: &Variable, options: &Options) -> Result<Vec<u32>> {
        self.codes(groups, "group")?;
        let mut levels = groups.levels();
        let asked: Vec<_> =
            options.list("levels").into_iter().map(|it| groups.level_named(it)).collect();
        if let Some(lost) = asked.iter().position(Option::is_none) {
            let name = quoted(options.list("levels")[lost]);
            return Err(Error::data(format!(
                "no sample of the group {name} meets {}",
                option("where")
            )));
        }
        levels.sort_by_key(|&level| asked.iter().position(|it| *it == Some(level)));
        if let Some(reference) = options.text("reference") {
            let reference = groups.group_named(reference)?;
            levels.sort_by_key(|&level| level != reference);
        }
        Ok(levels)
    }
}
