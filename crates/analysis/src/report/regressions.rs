//! The chart and the page of many regressions.

use manytests_plot::{Interval, IntervalChart};
use manytests_procedures::{Sides, Statistic};

use super::{closing, opening, prose};
use crate::regress::Summary;
use crate::{Answer, Error, Options, Record, Result, rounded};

/// The most estimates in a chart, or in a page's table.
const MOST_SHOWN: usize = 2000;

fn text<'a>(row: &'a Record, name: &str) -> &'a str {
    row[name].as_str().unwrap_or_default()
}

fn place(row: &Record) -> String {
    match text(row, "subgroup") {
        "" => text(row, "outcome").to_owned(),
        subgroup => format!("{} ({subgroup})", text(row, "outcome")),
    }
}

/// A panel for each term. Outcomes have different units, so each is drawn in its standard deviations.
///
/// # Errors
///
/// If there are too many estimates to draw.
pub fn estimates(answer: &Answer<Summary>) -> Result<IntervalChart> {
    let Summary { method, rejections, tests, alpha, .. } = answer.summary;
    if tests > MOST_SHOWN as u64 {
        return Err(Error::data(format!(
            "a chart shows at most {MOST_SHOWN} estimates, but there are {tests}"
        )));
    }
    let mut panels: Vec<(String, Vec<Interval>)> = Vec::new();
    for row in answer.columns.records() {
        let [Some(estimate), Some(error), Some(unit), Some(df)] =
            ["estimate", "standard_error", "outcome_sd", "df"].map(|name| row[name].as_f64())
        else {
            continue;
        };
        let law = Statistic::t(df, Sides::Two).and_then(|law| law.cutoff(alpha));
        let (centre, margin) =
            (estimate / unit, law.map_err(manytests_procedures::Error::from)? * error / unit);
        let interval = Interval::new(place(&row), centre, (centre - margin, centre + margin));
        let (interval, term) = (interval.with_mark(row["rejected"] == true), text(&row, "term"));
        match panels.iter_mut().find(|panel| panel.0 == term) {
            Some(panel) => panel.1.push(interval),
            None => panels.push((term.to_owned(), vec![interval])),
        }
    }
    let chart = IntervalChart::new(
        format!("{method} rejects {rejections} of {tests} hypotheses"),
        format!(
            "Filled dots are findings after the correction. Bars are uncorrected {}% intervals.",
            rounded(100.0 * (1.0 - alpha))
        ),
    );
    Ok(panels.into_iter().fold(chart, |chart, (term, intervals)| {
        chart.with_panel(
            format!("effect of {term}, in standard deviations of the outcome"),
            intervals,
        )
    }))
}

/// The page for what [`regress`](crate::regress::regress) answered for these `options`. `origin`
/// names the data and gives the command that was run, and `warnings` are the front end's own.
///
/// # Errors
///
/// If there are too many estimates to show.
pub fn page_of_regressions(
    options: &Options,
    answer: &Answer<Summary>,
    origin: Option<(String, String)>,
    warnings: &[String],
) -> Result<String> {
    let (Answer { summary, notes, columns, .. }, (subject, command)) = (answer, origin.unzip());
    let warnings: Vec<&str> = warnings.iter().map(String::as_str).chain(notes.warnings()).collect();
    let mut page = opening(notes, summary.guarantee, subject.as_deref(), &warnings);
    page.section("The estimates");
    page.intervals(&estimates(answer)?);
    let cells = |row: Record| {
        let shown = |name: &str| match &row[name] {
            cell if cell.is_u64() => cell.to_string(),
            cell => cell.as_f64().map(rounded).unwrap_or_default(),
        };
        let verdict =
            row["rejected"].as_bool().map_or("not tested", |it| if it { "yes" } else { "no" });
        let [a, b, c, d, e, f, g] =
            ["estimate", "standard_error", "n", "clusters", "p_value", "p_resampled", "p_adjusted"]
                .map(shown);
        [format!("{} on {}", text(&row, "term"), place(&row)), a, b, c, d, e, f, g, verdict.into()]
    };
    let header = [
        "effect",
        "estimate",
        "standard error",
        "n",
        "clusters",
        "p",
        "resampled p",
        "adjusted p",
        "finding",
    ];
    page.table(header, &columns.records().map(cells).collect::<Vec<_>>());
    page.paragraph("The first p-value is the usual one, from the t law. The resampled one is the bootstrap's, for that effect alone. Only the adjusted one allows for all the tests.");
    let command = command.unwrap_or_else(|| prose::call("regress", options));
    Ok(closing(page, &prose::of_regressions(summary, notes, options), &warnings, &command))
}
