mod features;
mod gene_sets;
mod gmt;
mod values;

use std::path::PathBuf;

use clap::ArgGroup;
use manytests_analysis::Job;
use manytests_analysis::bound::{self, Bounds, Set};
use manytests_analysis::report::Report;
use manytests_analysis::report::plots;
use manytests_table::{Condition, Operand, Output};

use self::features::Features;
use self::values::Values;
use super::flags::{Flags, Runs};
use super::matrix::MatrixFlags;
use super::output::{Destination, record, save_chart};
use super::page::PageFlags;
use super::source::Source;
use crate::error::{Error, Result};
use crate::progress::computing;

/// Bound the false discoveries in any set, even one chosen after looking at the data
#[derive(Debug, clap::Args)]
#[command(after_help = "\
FILE holds p-values, or with a design a data matrix, which gives much tighter bounds on dependent data.
With a design, --select can use t or F, difference (or slope, or mean), p_value and the annotations,
and --where picks samples by the sheet's columns.

Examples:
  manytests bound results.csv --select 'pvalue < 0.001 and abs(log2FoldChange) > 1'
  manytests bound results.csv --assume positive --sets pathways.gmt --names symbol
  manytests bound results.csv --assume independent --gamma 0.1 --plot bound.svg
  manytests bound expression.csv --samples sheet.csv --group type --select 'abs(difference) > 1'")]
#[command(group = ArgGroup::new("of_p_values").args(["column", "scale"]).multiple(true)
    .conflicts_with_all(["groups", "samples", "one-sample", "permuted_p_values", "samples_as_rows"]))]
pub(super) struct BoundCommand {
    #[command(flatten)]
    source: Source,

    /// The set of tests that meet this, as in 'pvalue < 0.01 and abs(logFC) > 1'; several are joined by "and"
    #[arg(long, value_name = "CONDITION", help_heading = "Sets", allow_hyphen_values = true)]
    select: Vec<Condition>,

    /// The N smallest p-values
    #[arg(long, value_name = "N,…", value_delimiter = ',', help_heading = "Sets")]
    top: Vec<usize>,

    /// A set for each value of this column
    #[arg(long, value_name = "COLUMN", help_heading = "Sets", conflicts_with_all = ["select", "top", "sets"])]
    by: Option<String>,

    /// Gene sets: on each line a name, a description and the members, between tabs
    #[arg(long, value_name = "FILE.gmt", help_heading = "Sets", conflicts_with_all = ["select", "top"])]
    sets: Option<PathBuf>,

    /// The column that the members of --sets name [default: found by its values]
    #[arg(long, value_name = "COLUMN", help_heading = "Sets", requires = "sets")]
    names: Option<String>,

    #[command(flatten)]
    flags: Flags<Self>,

    #[command(flatten)]
    matrix: MatrixFlags,

    #[command(flatten)]
    destination: Destination,

    /// Draw the bound against the length of the list
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,

    #[command(flatten)]
    page: PageFlags,
}

impl Runs for BoundCommand {
    const JOB: &'static Job = &bound::JOB;
    const DECLARED: Option<&'static str> = Some("where");
}

impl BoundCommand {
    pub fn run(&self) -> Result<()> {
        if !(self.select.is_empty() || self.top.is_empty()) {
            return Err(Error::usage("--select and --top each choose the set; give one"));
        }
        let has_design = self.matrix.is_given(&self.flags.options);
        let of_rows = if has_design { &[][..] } else { &self.source.conditions };
        let page = self.page.open(&self.source.files, of_rows, &self.destination)?;
        let (options, mut table) = (&self.flags.options, self.source.open()?);
        let output = self.destination.open()?;
        let (bounds, mut features) = if has_design {
            let conditions = self.source.conditions.iter().map(Condition::to_string).collect();
            let matrix =
                self.matrix.read(&table, options.clone().with_list("where", conditions)?)?;
            let bounds = computing(|| Bounds::from_raw_data(&matrix.options, &matrix.raw_data()))?;
            let features = Features::of_matrix(matrix, bounds.features(), table.decimal_comma());
            (bounds, features)
        } else {
            let reading = self.source.read(&mut table, &[], options)?;
            let tests = reading.tests()?;
            let bounds = computing(|| Bounds::from_p_values(options, &tests))?;
            (bounds, Features::of_table(table, self.source.request(), reading.column))
        };
        let sets = self.chosen(&bounds, &mut features)?;
        let answer = computing(|| bounds.answer(sets.as_deref()))?;
        let page = page.map(|page| features.report(page, Report::of_bounds(&bounds, &answer)));
        let page = page.transpose()?;
        drop(features);
        if let Some(path) = &self.plot {
            save_chart(path, plots::bound(bounds.bound(), answer.summary.gamma).to_svg())?;
        }
        self.destination.answer(output, &answer, answer.summary.sets.iter().map(record))?;
        Ok(page.into_iter().try_for_each(Output::finish)?)
    }

    fn chosen(&self, bounds: &Bounds, features: &mut Features) -> Result<Option<Vec<Set>>> {
        Ok(if let Some(column) = &self.by {
            Some(Set::by(features.labels(column)?.labels()?))
        } else if let Some(path) = &self.sets {
            Some(gene_sets::read(path, features, self.names.as_deref())?)
        } else if let Some(condition) = self.select.iter().cloned().reduce(Condition::and) {
            Some(vec![selected(&condition, bounds, features)?])
        } else {
            (!self.top.is_empty())
                .then(|| self.top.iter().map(|&length| bounds.top(length)).collect())
        })
    }
}

fn selected(condition: &Condition, bounds: &Bounds, features: &mut Features) -> Result<Set> {
    let columns = condition.columns().map(|name| Ok((name, features.values(name)?)));
    let (columns, mut rows) = (columns.collect::<Result<Vec<_>>>()?, Vec::new());
    for (row, _) in bounds.bound().p_values().enumerate().filter(|(_, p)| !p.is_nan()) {
        let operand =
            |name: &str| match columns.iter().find(|column| column.0 == name).map(|it| &it.1) {
                Some(Values::Numbers(numbers)) => Operand::Number(numbers[row]),
                Some(Values::Labels(labels)) => {
                    Operand::Text(&labels.names[labels.codes[row] as usize])
                }
                None => Operand::Number(f64::NAN),
            };
        rows.extend(condition.holds(operand)?.then_some(row));
    }
    Ok(Set::new(condition.to_string(), rows))
}
