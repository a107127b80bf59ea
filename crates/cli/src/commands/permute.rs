use std::path::PathBuf;

use manytests_analysis::report::Report;
use manytests_analysis::{Answer, Columns, Job, permute};
use manytests_table::{InputOptions, Output, Table};
use serde::Serialize;
use serde_json::json;

use super::flags::{Flags, Runs};
use super::matrix::MatrixFlags;
use super::output::{Destination, Record, tell};
use super::page::PageFlags;
use crate::error::Result;
use crate::progress::{computing, watched};

/// Test each feature of a data matrix, learning the dependence by permuting the samples
#[derive(Debug, clap::Args)]
#[command(after_help = "\
With --gamma it bounds the false discovery proportion. Otherwise it is Korn's step-down, which at
k = 1 is Westfall and Young's maxT. Missing cells are left out, and constant features are not tested.

Examples:
  manytests permute counts.tsv --samples sheet.csv --group type --kind counts --gamma 0.1
  manytests permute expression.tsv --groups a,a,a,a,b,b,b,b
  manytests permute expression.tsv --samples sheet.csv --group type --gamma 0.1
  manytests permute expression.tsv --samples sheet.csv --group time --block patient --k 5
  manytests permute expression.tsv --samples sheet.csv --trait dose --covariates age,sex
  manytests permute visits.tsv --samples sheet.csv --group arm --cluster subject --where 'qc = pass'
  manytests permute proteinGroups.txt --samples sheet.csv --levels wt,ko --columns 'LFQ intensity *'
  manytests permute log-ratios.tsv --one-sample")]
pub(super) struct Permute {
    /// A row for each feature and a column for each sample, with any annotations
    file: PathBuf,

    #[command(flatten)]
    input: InputOptions,

    #[command(flatten)]
    matrix: MatrixFlags,

    #[command(flatten)]
    flags: Flags<Self>,

    #[command(flatten)]
    destination: Destination,

    #[command(flatten)]
    page: PageFlags,
}

impl Runs for Permute {
    const JOB: &'static Job = &permute::JOB;
}

#[derive(Serialize)]
struct Annotated<'a> {
    #[serde(flatten)]
    answer: &'a Answer<permute::Summary>,
    annotations: &'a Record,
}

impl Permute {
    pub fn run(&self) -> Result<()> {
        let page = self.page.open(std::slice::from_ref(&self.file), &[], &self.destination)?;
        let table = watched(Table::open(&self.file, &self.input)?);
        let (output, matrix) =
            (self.destination.open()?, self.matrix.read(&table, self.flags.options.clone())?);
        let decimal_comma = table.decimal_comma();
        drop(table);
        let mut answer = computing(|| permute::permute(&matrix.options, &matrix.raw_data()))?;
        let page = page.map(|page| {
            let report =
                computing(|| Report::of_permutation(&matrix.options, &matrix.raw_data(), &answer))?;
            page.of_matrix(report, &matrix.annotations, decimal_comma)
        });
        let page = page.transpose()?;
        let mut texts = matrix.annotations.into_iter();
        let named = match texts.next() {
            Some((_, names)) => Columns::default().with("feature", names),
            None => {
                Columns::default().with("feature", (1..=matrix.features as u64).collect::<Vec<_>>())
            }
        };
        answer.columns =
            answer.columns.into_iter().fold(named, |all, (name, column)| all.with(name, column));
        let mut annotations = Record::new();
        for (mut heading, cells) in texts {
            while answer.columns.get(&heading).is_some() || annotations.contains_key(&heading) {
                heading.insert_str(0, "input_");
            }
            annotations.insert(heading, json!(cells));
        }
        let annotate = |(row, mut record): (usize, Record)| {
            record.extend(
                annotations.iter().map(|(heading, cells)| (heading.clone(), cells[row].clone())),
            );
            record
        };
        let records = answer.columns.records().enumerate().map(annotate);
        self.destination.write(
            output,
            &Annotated { answer: &answer, annotations: &annotations },
            records,
        )?;
        page.into_iter().try_for_each(Output::finish)?;
        tell(&answer.notes);
        Ok(())
    }
}
