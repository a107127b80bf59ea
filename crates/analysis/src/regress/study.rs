//! From a table's columns to the numbers of the regressions.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::roles::Roles;
use crate::design::{Frame, Kept, Term, Variable, blame};
use crate::wording::{listed, option, quoted, setting};
use crate::{Error, Notes, Options, Result, Tone};

pub(super) struct Subgroup {
    /// Empty if there are no subgroups.
    pub name: String,
    /// The rows that have a block and a cluster.
    pub rows: Vec<usize>,
    /// With those that lack one, but without those of weight 0.
    pub size: usize,
}

pub(super) struct Study {
    /// Each with the columns of its controls.
    pub outcomes: Vec<(Term, Vec<usize>)>,
    pub treatments: Vec<Term>,
    /// By column of the table.
    pub controls: BTreeMap<usize, Vec<Term>>,
    pub blocks: Option<Vec<u32>>,
    /// With the column's name.
    pub clusters: Option<(String, Vec<u32>)>,
    pub weights: Option<Vec<f64>>,
    pub subgroups: Vec<Subgroup>,
}

impl Kept<'_> {
    fn treatments(
        &self,
        columns: &[&Variable],
        options: &Options,
        notes: &mut Notes,
    ) -> Result<Vec<Term>> {
        let asked = options.text("reference");
        // A reference makes labels of numbers, as of arms 1, 2 and 3, unless it is for another column.
        let is_for_labels = columns
            .iter()
            .any(|it| !it.is_numeric() && asked.is_some_and(|name| it.level_named(name).is_some()));
        let reference = |column: &Variable| {
            column.level_named(asked.filter(|_| !(is_for_labels && column.is_numeric()))?)
        };
        if let Some(name) = asked.filter(|_| columns.iter().all(|it| reference(it).is_none())) {
            let known = listed(
                columns
                    .iter()
                    .flat_map(|it| it.levels().into_iter().map(|code| it.level_name(code))),
            );
            return Err(Error::data(format!(
                "no treatment has the level {}; the levels are {known}",
                quoted(name)
            )));
        }
        let mut terms = Vec::new();
        for &column in columns {
            let name = quoted(column.name());
            if column.is_numeric() && reference(column).is_none() {
                let term = self.numbers(column)?;
                if let Some(first) = first_of_few_codes(&term.values) {
                    let remedy = setting("reference", first);
                    notes.warn(Tone::Data, format!("{name} is taken as an amount, with one slope; if its values are codes for arms, give {remedy}"));
                }
                terms.push(term);
                continue;
            }
            let (reference, indicators) = self.indicators(column, reference(column))?;
            if indicators.is_empty() {
                return Err(Error::data(format!(
                    "the treatment {name} takes only one value, {}",
                    quoted(reference)
                )));
            }
            notes.say(format!("Each level of {name} is compared with {}.", quoted(reference)));
            terms.extend(indicators);
        }
        Ok(terms)
    }

    fn weights(&self, column: &Variable) -> Result<Vec<f64>> {
        let weights = self.numbers(column)?.values;
        match weights.iter().position(|&weight| weight < 0.0) {
            Some(row) => Err(blame(
                row,
                column,
                &format!("a weight cannot be negative, but is {}", weights[row]),
            )),
            None => Ok(weights),
        }
    }
}

/// Among few values, or few that are not 0, such a sum could be chance.
fn ends_with_total(values: &[f64]) -> bool {
    let Some((last, others)) = values.split_last() else { return false };
    let known = || others.iter().filter(|it| !it.is_nan() && **it != 0.0);
    let is_outlying = known().all(|it| 2.0 * it.abs() < last.abs());
    is_outlying && known().count() >= 10 && (known().sum::<f64>() / last - 1.0).abs() < 1e-4
}

/// The least value, if the values are three to six whole numbers in a row.
fn first_of_few_codes(values: &[f64]) -> Option<f64> {
    let known = || values.iter().copied().filter(|it| !it.is_nan());
    let (least, most) = (known().reduce(f64::min)?, known().reduce(f64::max)?);
    let are_codes = (0.0..=1.0).contains(&least)
        && (2.0..=5.0).contains(&(most - least))
        && known().all(|it| it.fract() == 0.0);
    are_codes.then_some(least)
}

impl Study {
    pub fn new(options: &Options, table: &Frame, notes: &mut Notes) -> Result<Self> {
        let (roles, column) =
            (Roles::new(options, &table.headings())?, |at: usize| &table.variables[at]);
        let kept = Kept { table, rows: table.rows_where(options, blame)? };
        match (kept.rows.len(), table.rows()) {
            (_, 0) => return Err(Error::data("the table has no rows")),
            (0, all) => {
                return Err(Error::data(format!(
                    "none of the {all} rows meets {}",
                    option("where")
                )));
            }
            (some, all) if options.has("where") => {
                notes.say(format!("Of the {all} rows, {some} meet the condition."))
            }
            _ => {}
        }
        if !roles.passed_over.is_empty() {
            let names = listed(roles.passed_over.iter().map(|&at| column(at).name()));
            notes.say(format!(
                "These columns fit the pattern of the outcomes, but serve in the model: {names}."
            ));
        }
        let treatments: Vec<_> = roles.treatments.iter().map(|&at| column(at)).collect();
        let treatments = kept.treatments(&treatments, options, notes)?;
        let (mut outcomes, mut controls, mut allowed) = (Vec::new(), BTreeMap::new(), Vec::new());
        for (outcome, own) in &roles.outcomes {
            outcomes.push((kept.numbers(column(*outcome))?, own.clone()));
            for (&at, given) in own.iter().zip(options.list("covariates")) {
                let Entry::Vacant(entry) = controls.entry(at) else { continue };
                let (terms, kind) = kept.covariate(column(at))?;
                entry.insert(terms);
                allowed.extend(
                    Some(format!("{} ({kind})", quoted(given))).filter(|it| !allowed.contains(it)),
                );
            }
        }
        if let Some((outcome, _)) = outcomes.iter().find(|it| ends_with_total(&it.0.values)) {
            let name = quoted(&outcome.name);
            notes.warn(Tone::Data, format!("the last value of {name} is the sum of the others; if that row holds totals, delete it"));
        }
        let [blocks, clusters, parts] = [roles.block, roles.cluster, roles.subgroups]
            .map(|at| at.map(|at| (column(at).name(), kept.levels(column(at)))));
        allowed.extend(
            blocks.iter().map(|(name, it)| format!("{} ({} blocks)", quoted(name), it.names.len())),
        );
        if !allowed.is_empty() {
            notes.say(format!("The model allows for {}.", allowed.join(", ")));
        }
        let weights = roles.weights.map(|at| kept.weights(column(at))).transpose()?;
        let has_weight = |row: usize| weights.as_ref().is_none_or(|all| all[row] != 0.0);
        if let Some(at) = roles.weights {
            let none = Some(kept.rows.iter().filter(|&&row| !has_weight(row)).count())
                .filter(|&it| it > 0);
            let none = none.map(|count| format!(", and the {count} of weight 0 are left out"));
            notes.say(format!(
                "The rows are weighted by {}{}.",
                quoted(column(at).name()),
                none.unwrap_or_default()
            ));
        }

        let names = parts.as_ref().map_or_else(|| vec![String::new()], |it| it.1.names.clone());
        let mut subgroups: Vec<_> =
            names.into_iter().map(|name| Subgroup { name, rows: Vec::new(), size: 0 }).collect();
        let mut outside = 0;
        for &row in kept.rows.iter().filter(|&&row| has_weight(row)) {
            let Some(subgroup) =
                subgroups.get_mut(parts.as_ref().map_or(0, |it| it.1.codes[row] as usize))
            else {
                outside += 1;
                continue;
            };
            subgroup.size += 1;
            subgroup.rows.extend(
                blocks.iter().chain(&clusters).all(|it| it.1.codes[row] != u32::MAX).then_some(row),
            );
        }
        if let Some((name, _)) = parts.filter(|_| outside > 0) {
            notes.say(format!(
                "{outside} rows have no value of {}, and are in no subgroup.",
                quoted(name)
            ));
        }
        let clusters = clusters.map(|(name, levels)| (name.to_owned(), levels.codes));
        Ok(Self {
            outcomes,
            treatments,
            controls,
            blocks: blocks.map(|it| it.1.codes),
            clusters,
            weights,
            subgroups,
        })
    }
}
