//! Which column plays which part, decided from the headings alone.

use crate::design::{compared_columns, find_heading, picked_columns};
use crate::wording::{listed, option, quoted};
use crate::{Error, Options, Result};

const OUTCOME: &str = "{outcome}";

/// Columns, by their places.
pub(super) struct Roles {
    /// Each with its controls.
    pub outcomes: Vec<(usize, Vec<usize>)>,
    pub treatments: Vec<usize>,
    pub block: Option<usize>,
    pub cluster: Option<usize>,
    pub weights: Option<usize>,
    pub subgroups: Option<usize>,
    /// Those that a pattern of outcomes fits, but that have another part.
    pub passed_over: Vec<usize>,
}

fn find(headings: &[String], name: &str, owner: &str) -> Result<usize> {
    find_heading(headings, name).ok_or_else(|| {
        let known = listed(headings.iter().filter(|it| !it.is_empty()));
        Error::data(format!(
            "{}: there is no single column {}; the columns are {known}",
            option(owner),
            quoted(name)
        ))
    })
}

impl Roles {
    pub fn new(options: &Options, headings: &[String]) -> Result<Self> {
        if let Some(name) =
            ["outcomes", "treatment"].into_iter().find(|name| options.list(name).is_empty())
        {
            return Err(Error::usage(format!("regress needs {}", option(name))));
        }
        let one = |owner| options.text(owner).map(|name| find(headings, name, owner)).transpose();
        let treatments =
            options.list("treatment").into_iter().map(|name| find(headings, name, "treatment"));
        let mut roles = Self {
            outcomes: Vec::new(),
            treatments: treatments.collect::<Result<_>>()?,
            block: one("block")?,
            cluster: one("cluster")?,
            weights: one("weights")?,
            subgroups: one("subgroups")?,
            passed_over: Vec::new(),
        };
        let controls = |outcome: usize| -> Vec<Result<usize>> {
            let named = |name: &str| {
                find(headings, &name.replace(OUTCOME, &headings[outcome]), "covariates")
            };
            options.list("covariates").into_iter().map(named).collect()
        };
        let picked = picked_columns(options, "outcomes", headings)?.unwrap_or_default();
        let candidates: Vec<_> = picked.iter().map(|it| (it.0, controls(it.0))).collect();
        let mut is_taken = vec![false; headings.len()];
        let every_control = candidates.iter().flat_map(|it| it.1.iter().flatten().copied());
        every_control.chain(roles.of_the_design()).for_each(|column| is_taken[column] = true);
        for (outcome, controls) in candidates {
            let name = &headings[outcome];
            if find_heading(headings, name).is_none() {
                return Err(Error::data(format!("several columns are named {}", quoted(name))));
            } else if !is_taken[outcome] {
                roles.outcomes.push((outcome, controls.into_iter().collect::<Result<_>>()?));
            } else if options.list("outcomes").contains(&name.as_str()) {
                return Err(Error::usage(format!(
                    "{} cannot be both an outcome and a part of the model",
                    quoted(name)
                )));
            } else {
                roles.passed_over.push(outcome);
            }
        }
        if roles.outcomes.is_empty() {
            return Err(Error::usage(format!(
                "every column that {} picks is a part of the model",
                option("outcomes")
            )));
        }
        Ok(roles)
    }

    fn of_the_design(&self) -> impl Iterator<Item = usize> {
        let single = [self.block, self.cluster, self.weights, self.subgroups];
        self.treatments.iter().copied().chain(single.into_iter().flatten())
    }
}

/// The places of the columns that [`regress`](super::regress) reads, rising, so that a front end
/// can leave the rest. Each comes with whether it holds identifiers, whose digits are not a number.
///
/// # Errors
///
/// If an option names no column, or gives one two parts.
pub fn needed_columns(options: &Options, headings: &[String]) -> Result<Vec<(usize, bool)>> {
    let roles = Roles::new(options, headings)?;
    let compared = compared_columns(options)?
        .iter()
        .map(|name| find(headings, name, "where"))
        .collect::<Result<Vec<_>>>()?;
    let mut all: Vec<usize> = roles
        .outcomes
        .iter()
        .flat_map(|(outcome, controls)| controls.iter().chain([outcome]))
        .copied()
        .collect();
    all.extend(
        roles
            .of_the_design()
            .chain(roles.passed_over.iter().copied())
            .chain(compared.iter().copied()),
    );
    all.sort_unstable();
    all.dedup();
    let is_label = |at| {
        [roles.block, roles.cluster, roles.subgroups].contains(&Some(at)) || compared.contains(&at)
    };
    Ok(all.into_iter().map(|at| (at, is_label(at))).collect())
}
