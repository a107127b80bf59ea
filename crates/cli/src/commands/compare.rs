use manytests_procedures::catalogue;
use serde_json::json;

use super::failure::in_flags;
use super::procedure::{Level, ParameterFlags};
use super::report::{Destination, record, say, warn};
use super::source::Source;
use crate::error::{Result, excerpt};

/// Show what every method for one error rate rejects, beside what it assumes
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Picking a method after seeing its rejections voids its guarantee.

Examples:
  manytests compare results.csv --control k-fwer --k 10
  manytests compare results.csv --control fdr")]
pub(super) struct Compare {
    #[command(flatten)]
    source: Source,

    /// The column that matches the labels of --correlation [default: found by its values]
    #[arg(long, value_name = "COLUMN", requires = "correlation")]
    names: Option<String>,

    #[command(flatten)]
    level: Level,

    /// The error rate: fwer, k-fwer, fdp, fdr or k-fdr [default: fwer, or as --k or --gamma implies]
    #[arg(long, value_name = "RATE")]
    control: Option<String>,

    #[command(flatten)]
    parameters: ParameterFlags<true>,

    #[command(flatten)]
    destination: Destination,
}

impl Compare {
    pub fn run(&self) -> Result<()> {
        let mut given = self.parameters.given.clone();
        let rate = catalogue::error_rate(self.control.as_deref(), &given).map_err(in_flags)?;
        let (mut table, output) = (self.source.open()?, self.destination.open()?);
        let column = self.source.read(&mut table, None)?;
        if let Some(file) = self.parameters.matrix()? {
            given = given.with_correlation(file.matched(&table, &column, self.names.as_deref())?);
        }
        let p_values = self.source.p_values(&column)?;
        let mut records = Vec::new();
        for row in catalogue::compare(&p_values, self.level.alpha, rate, &given)? {
            let rejections = row
                .rejections
                .inspect_err(|error| warn(format!("{} did not run: {error}", row.method)))
                .ok();
            let (assumes, standing) = (row.guarantee.dependence(), row.guarantee.standing());
            records.push(record(json!({ "method": row.method, "rejections": rejections, "assumes": assumes, "standing": standing })));
        }
        self.destination.write(output, records, |records| json!(records))?;
        let (tests, name, alpha) = (p_values.tests(), excerpt(&column.name), self.level.alpha);
        say(format!(
            "{tests} hypotheses (column {name}). Each method aims to hold {rate} to {alpha}."
        ));
        warn("choosing a method after looking at these counts voids its guarantee");
        Ok(())
    }
}
