use manytests_procedures::global;
use serde_json::json;

use super::procedure::Level;
use super::report::{Destination, record, say, state};
use super::source::{Source, count};
use crate::error::{Error, Result, excerpt};

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Test {
    Simes,
    CaiSarkar,
}

/// Test whether any null hypothesis is false, without saying which
#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  manytests global results.csv\n  manytests global results.csv --test cai-sarkar"
)]
pub(super) struct Global {
    #[command(flatten)]
    source: Source,

    #[command(flatten)]
    level: Level,

    /// The test
    #[arg(long, value_enum, default_value = "simes")]
    test: Test,

    /// For simes: ask for evidence from at least k p-values [default: 1]
    #[arg(long, value_parser = count)]
    k: Option<u64>,

    /// For cai-sarkar: the first critical value, from 0 to alpha/s [default: 0]
    #[arg(long, allow_negative_numbers = true)]
    beta: Option<f64>,

    #[command(flatten)]
    destination: Destination,
}

impl Global {
    pub fn run(&self) -> Result<()> {
        let name = match (self.test, self.k, self.beta) {
            (Test::Simes, _, None) => "simes",
            (Test::CaiSarkar, None, _) => "cai-sarkar",
            (Test::Simes, ..) => return Err(Error::usage("simes does not use --beta")),
            (Test::CaiSarkar, ..) => return Err(Error::usage("cai-sarkar does not use --k")),
        };
        let (mut table, output) = (self.source.open()?, self.destination.open()?);
        let column = self.source.read(&mut table, None)?;
        let (p_values, alpha) = (self.source.p_values(&column)?, self.level.alpha);
        let outcome = match self.test {
            Test::Simes => global::simes(&p_values, alpha, self.k.unwrap_or(1))?,
            Test::CaiSarkar => global::cai_sarkar(&p_values, alpha, self.beta.unwrap_or(0.0))?,
        };
        let row = json!({ "test": name, "alpha": alpha, "tests": p_values.tests(), "p_value": outcome.p_value(), "rejected": outcome.is_rejected() });
        self.destination.write(output, vec![record(row)], |mut rows| {
            rows[0].insert("guarantee".into(), json!(outcome.guarantee()));
            json!(rows[0])
        })?;
        let verdict = if outcome.is_rejected() { "rejects" } else { "does not reject" };
        say(format!(
            "{name} {verdict} the hypothesis that all {} nulls are true (column {}).",
            p_values.tests(),
            excerpt(&column.name)
        ));
        state(name, outcome.guarantee());
        Ok(())
    }
}
