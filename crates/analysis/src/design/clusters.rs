//! Subjects or cages with several samples each. They are the units, so each becomes one sample.

use super::cohort::Cohort;
use super::variable::Variable;
use crate::wording::{option, quoted, setting};
use crate::{Error, Notes, Result};

/// The rows that share each label of a variable, in the order of its levels.
#[derive(Debug)]
pub(crate) struct Clusters(pub Vec<Vec<usize>>);

impl Clusters {
    pub fn of(variable: &Variable) -> Self {
        let labels = variable.labels();
        let mut members = vec![Vec::new(); labels.names.len()];
        labels.codes.iter().enumerate().for_each(|(row, &code)| members[code as usize].push(row));
        members.retain(|rows| !rows.is_empty());
        Self(members)
    }

    /// The first row of a cluster in which `variable` is not constant.
    pub fn split_by(&self, variable: &Variable) -> Option<usize> {
        let codes = variable.labels().codes;
        self.0
            .iter()
            .find(|rows| rows.iter().any(|&row| codes[row] != codes[rows[0]]))
            .map(|rows| rows[0])
    }

    /// Each cluster's mean of the cells that it has, for rows of `width` samples.
    pub fn means(&self, values: &[f64], width: usize) -> Vec<f64> {
        self.combine(values, width, |cells| {
            cells.retain(|cell| !cell.is_nan());
            cells.iter().map(|cell| cell / cells.len() as f64).sum::<f64>()
                + if cells.is_empty() { f64::NAN } else { 0.0 }
        })
    }

    /// Each cluster's sum, which is missing if a cell is.
    pub fn sums(&self, values: &[f64], width: usize) -> Vec<f64> {
        self.combine(values, width, |cells| cells.iter().sum())
    }

    fn combine(
        &self,
        values: &[f64],
        width: usize,
        join: impl Fn(&mut Vec<f64>) -> f64,
    ) -> Vec<f64> {
        let (mut joined, mut cells) =
            (Vec::with_capacity(values.len() / width * self.0.len()), Vec::new());
        for row in values.chunks(width) {
            for members in &self.0 {
                cells.clear();
                cells.extend(members.iter().map(|&sample| row[sample]));
                joined.push(join(&mut cells));
            }
        }
        joined
    }
}

impl Cohort {
    /// With the option `cluster`: the clusters, and a cohort with a row for each.
    pub fn clustered(&self, notes: &mut Notes) -> Result<Option<(Clusters, Self)>> {
        let Some(units) = self.term("cluster") else { return Ok(None) };
        self.codes(units, "cluster")?;
        let clusters = Clusters::of(units);
        let firsts: Vec<usize> = clusters.0.iter().map(|rows| rows[0]).collect();
        let mut cohort = self.take(&firsts);
        cohort.names = firsts.iter().map(|&row| units.text(row).to_owned()).collect();
        cohort.sheet.variables.retain(|it| {
            self.sheet.column(it.name()).is_ok_and(|whole| clusters.split_by(whole).is_none())
        });
        for ((role, variable), (_, of_clusters)) in self.terms.iter().zip(&mut cohort.terms) {
            let name = quoted(variable.name());
            if *role == "covariates" && variable.is_numeric() {
                let numbers = self.numbers(variable, &format!("value of {name}"))?;
                if clusters.split_by(variable).is_some() {
                    *of_clusters = Variable::from_numbers(
                        variable.name(),
                        &clusters.means(&numbers, numbers.len()),
                    );
                }
                continue;
            }
            self.codes(variable, if *role == "group" { "group" } else { "label in the design" })?;
            let Some(row) = clusters.split_by(variable) else { continue };
            let remedy = match *role {
                "group" | "trait" => format!(
                    "to compare within them, give {} in place of {}",
                    setting("block", units.name()),
                    option("cluster")
                ),
                _ => format!("{} needs one label for each cluster", option(role)),
            };
            return Err(Error::data(format!(
                "{name} varies within the cluster {}; {remedy}",
                quoted(units.text(row))
            )));
        }
        notes.say(format!(
            "The {} samples fall in {} clusters of {}. Each cluster counts as one sample, here and in the guarantee.",
            self.names.len(),
            firsts.len(),
            quoted(units.name())
        ));
        Ok(Some((clusters, cohort)))
    }

    /// Refuses blocks that are clusters: nothing can be compared within them.
    pub fn refuse_clusters_as_blocks(&self) -> Result<()> {
        let (Some(blocks), Some(tested)) =
            (self.term("block"), self.term("group").or(self.term("trait")))
        else {
            return Ok(());
        };
        if Clusters::of(blocks).split_by(tested).is_some() || tested.levels().len() < 2 {
            return Ok(());
        }
        Err(Error::data(format!(
            "{} is confounded with the blocks, being the same throughout each; if they are subjects with repeated samples, give {} in place of {}",
            quoted(tested.name()),
            setting("cluster", blocks.name()),
            option("block")
        )))
    }
}
