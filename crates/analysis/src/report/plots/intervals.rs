//! Simultaneous intervals.

use manytests_plot::{Interval, IntervalChart};

use crate::pairwise::{Row, Summary};
use crate::{Answer, Error, Record, Result, simultaneous};

/// Enough for the largest single experiment.
const MOST_INTERVALS: usize = 2000;

/// Draws each experiment: its means with any letters, and its intervals. `measure` names the observations, if one name fits them all.
///
/// # Errors
///
/// If the method has no intervals and there are no letters, or there are too many to draw.
pub fn intervals(found: &Summary, measure: Option<&str>) -> Result<IntervalChart> {
    let Summary { method, rejections, tests, comparisons, .. } = found;
    let has_letters = found.experiments.iter().any(|it| it.letters.is_some());
    let letters_only =
        has_letters.then(|| "Groups that share a letter were not shown to differ.".to_owned());
    let coverage = found.coverage().or(letters_only).ok_or_else(|| {
        Error::usage(format!(
            "--plot draws intervals, and {method} has none; use --method tukey, games-howell, \
             dunnett-single-step, max-t, bonferroni or sidak, or add --letters"
        ))
    })?;
    if comparisons.len() > MOST_INTERVALS {
        return Err(Error::data(format!(
            "--plot draws at most {MOST_INTERVALS} intervals, but there are {tests}"
        )));
    }
    let interval = |row: &Row| {
        let label = format!("{} − {}", row.group, row.baseline);
        Some(Interval::new(label, row.difference, row.lower.zip(row.upper)?))
    };
    let within = if found.experiments.len() > 1 { ", each panel by itself" } else { "" };
    let title = format!("{method} rejects {rejections} of {tests} comparisons{within}");
    let mut chart = IntervalChart::new(title, coverage);
    for (rows, overview) in comparisons.chunk_by(|a, b| a.place == b.place).zip(&found.experiments)
    {
        let place = &overview.place;
        let what = place.value.as_deref().or(measure).map(|name| format!(" of {name}"));
        let of = what.unwrap_or_default()
            + &place.by.as_ref().map(|label| format!(": {label}")).unwrap_or_default();
        if let Some((letters, means)) = overview.letters.as_ref().zip(overview.means.as_ref()) {
            let mut groups: Vec<_> = letters
                .iter()
                .zip(means.iter())
                .map(|((name, letters), (_, &mean))| (name, mean, letters.as_str()))
                .collect();
            groups.sort_by(|a, b| b.1.total_cmp(&a.1));
            chart = chart.with_tagged_points(format!("mean{of}"), groups);
        }
        if rows[0].lower.is_some() {
            chart = chart
                .with_panel(format!("difference in means{of}"), rows.iter().filter_map(interval));
        }
    }
    Ok(chart)
}

/// Draws the estimates or contrasts of a fitted model.
pub fn joint_intervals(answer: &Answer<simultaneous::Summary>) -> IntervalChart {
    let simultaneous::Summary { method, rejections, tests, .. } = answer.summary;
    let interval = |row: Record| {
        let [estimate, lower, upper] =
            [("estimate", f64::NAN), ("lower", f64::NEG_INFINITY), ("upper", f64::INFINITY)]
                .map(|(name, or)| row[name].as_f64().unwrap_or(or));
        Interval::new(row["name"].as_str().unwrap_or_default(), estimate, (lower, upper))
            .with_mark(row["rejected"] == true)
    };
    let chart = IntervalChart::new(
        format!("{method} rejects {rejections} of {tests} hypotheses"),
        answer.summary.coverage(),
    );
    chart.with_panel("estimate", answer.columns.records().map(interval))
}
