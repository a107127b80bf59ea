//! Simulation studies. A front end may run their shards wherever it likes.

use manytests_procedures::correlated::CorrelationMatrix;
use manytests_sim::{Row, Settings, Shard, Study};
use serde::Serialize;

use crate::choice::{ALLOW_INVALID, permit};
use crate::wording::option;
use crate::{Answer, Columns, Error, Job, Kind, Notes, Offer, Options, Record, Result, Tone};

/// The options of [`study`], beside its [`KEYS`].
pub static JOB: Job = Job { offers: &[&[ALLOW_INVALID]], takes: |_| false };

const fn key(name: &'static str, placeholder: &'static str, help: &'static str) -> Offer {
    Offer::new(name, Kind::Word, placeholder, help).under("Design")
}

/// A study's keys, other than the procedures' parameters. Several values make a grid.
pub const KEYS: &[Offer] = &[
    key(
        "method",
        "M",
        "Methods to compare; one may carry its own parameters, as in holm-sidak:k=2",
    ),
    key("tests", "S", "The number of hypotheses"),
    key("false-nulls", "N", "How many nulls are false [default: 0]"),
    key("effect", "D", "The mean of their statistics"),
    key("effects", "D,…", "One mean for each hypothesis, in place of --false-nulls and --effect"),
    key(
        "model",
        "MODEL",
        "independent, equicorrelated, blocks, ar1, matrix or dirac-uniform [default: as --rho, --blocks or --correlation implies]",
    ),
    key("blocks", "N", "The number of independent blocks, with --rho within each"),
    key("placement", "WHERE", "Where the false nulls sit: first or spread [default: first]"),
    key("alpha", "ALPHA", "The level [default: 0.05]"),
    key("replications", "B", "Replications of each scenario [default: 10000]"),
    key("seed", "X", "The seed, which alone decides the results [default: 1]"),
];

/// The results of a study.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The cells of a row for each method and scenario.
    pub rows: Vec<Record>,
    /// The same rows, with their tallies.
    #[serde(skip)]
    pub tallies: Vec<Row>,
}

/// Checks a study, and warns of its doubtful methods. `file` is the name and text of a study file,
/// which `keys` and `correlation` override.
///
/// # Errors
///
/// If a setting is missing or out of range, or a method is known to fail and not allowed.
pub fn study(
    options: &Options,
    file: Option<(&str, &str)>,
    keys: &[(String, Vec<String>)],
    correlation: Option<CorrelationMatrix>,
) -> Result<(Study, Notes)> {
    let blame = |error: manytests_sim::Error| match (file, error) {
        (Some((name, _)), error) => Error::data(format!("{name}: {error}")),
        (None, manytests_sim::Error::Setting { key, problem, .. }) => {
            let key = option(if key == "methods" { "method" } else { &key });
            Error::usage(format!("{key}: {problem}"))
        }
        (None, manytests_sim::Error::Procedure(error)) => Error::in_options(error),
        (None, error) => Error::usage(error),
    };
    let mut settings = Settings::from_toml(file.map_or("", |file| file.1)).map_err(blame)?;
    for (key, values) in keys {
        settings = settings.with(key, values).map_err(blame)?;
    }
    settings = correlation.into_iter().fold(settings, Settings::with_correlation);
    let (study, mut notes) = (Study::new(settings).map_err(blame)?, options.notes());
    for &(method, guarantee) in study.caveats() {
        permit(options, method, guarantee)?;
        notes.doubt(method, guarantee);
    }
    Ok((study, notes))
}

/// Joins all the shards of a study.
///
/// # Errors
///
/// If a shard is missing, repeated or of another study.
pub fn merge(shards: Vec<Shard>) -> Result<Answer<Summary>> {
    let (tallies, mut notes) = (Shard::merge(shards).map_err(Error::data)?, Notes::default());
    let rows: Vec<Record> = tallies.iter().map(Row::cells).collect();
    let replications = tallies.first().map_or(0, |row| row.tally().replications());
    notes.say(format!("Rows: {}. Replications for each: {replications}.", rows.len()));
    let marked = rows.iter().filter(|cells| cells["exceeds_alpha"] == true).count();
    notes.open_with(format!(
        "In {marked} of the {} rows, the method made clearly more errors than it promises.",
        rows.len()
    ));
    if marked > 0 {
        notes.warn(Tone::Caveat, format!(
            "exceeds_alpha marks the rows, {marked} in all, where the method's own error rate is significantly above alpha"
        ));
    }
    Ok(Answer::new(Summary { rows, tallies }, Columns::default(), notes))
}
