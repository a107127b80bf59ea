//! What every method for one error rate rejects.

use manytests_procedures::{Dependence, Standing, catalogue};
use serde::Serialize;

use crate::choice::{ALPHA, CONTROL, TOTAL};
use crate::{Answer, Columns, Error, Job, Options, Result, Tests, Tone};

/// The options of [`compare`].
pub static JOB: Job = Job { offers: &[&[TOTAL, ALPHA, CONTROL]], takes: |_| true };

/// The comparison.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// A row for each method.
    pub methods: Vec<Row>,
}

/// One method's result.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// Its name.
    pub method: &'static str,
    /// How many it rejects, unless it could not run.
    pub rejections: Option<usize>,
    /// The dependence that it needs.
    pub assumes: Dependence,
    /// Whether its guarantee is proved.
    pub standing: Standing,
}

/// Runs every method that fits the options.
///
/// # Errors
///
/// If an option or a p-value is out of range, or no method uses a parameter.
pub fn compare(options: &Options, tests: &Tests<'_>) -> Result<Answer<Summary>> {
    let (given, alpha, mut notes) = (options.parameters(), options.alpha()?, options.notes());
    let rate =
        catalogue::error_rate(options.text(CONTROL.name), given).map_err(Error::in_options)?;
    let (p_values, mut methods) = (tests.p_values(options.count(TOTAL.name)?)?, Vec::new());
    for row in catalogue::compare(&p_values, alpha, rate, given)? {
        let (method, guarantee) = (row.method, row.guarantee);
        let note = |error: &_| notes.warn(Tone::Caveat, format!("{method} did not run: {error}"));
        let rejections = row.rejections.inspect_err(note).ok();
        let (assumes, standing) = (guarantee.dependence(), guarantee.standing());
        methods.push(Row { method, rejections, assumes, standing });
    }
    let (count, aside) = (p_values.tests(), tests.aside(0));
    let counts = || methods.iter().filter_map(|row| row.rejections);
    if let Some((fewest, most)) = counts().min().zip(counts().max()) {
        notes.open_with(match fewest == most {
            true => format!("Every method finds {most} of the {count} tests significant."),
            false => format!(
                "The methods find from {fewest} to {most} of the {count} tests significant."
            ),
        });
    }
    notes.say(format!("{count} hypotheses{aside}. Each method aims to hold {rate} to {alpha}."));
    tests.warn_if_filtered(options, &mut notes);
    notes.warn(Tone::Caveat, "choosing a method after looking at these counts voids its guarantee");
    Ok(Answer::new(Summary { methods }, Columns::default(), notes))
}
