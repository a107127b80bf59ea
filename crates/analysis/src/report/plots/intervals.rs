//! The simultaneous intervals of pairwise comparisons.

use manytests_plot::{Interval, IntervalChart};

use crate::pairwise::{Row, Summary};
use crate::{Error, Result};

/// Enough for the largest single experiment.
const MOST_INTERVALS: usize = 2000;

/// Draws a panel for each experiment. `measure` names the observations, if one name fits them all.
///
/// # Errors
///
/// If the method has no intervals, or there are too many to draw.
pub fn intervals(found: &Summary, measure: Option<&str>) -> Result<IntervalChart> {
    let Summary { method, rejections, tests, comparisons, .. } = found;
    let coverage = found.coverage().ok_or_else(|| {
        Error::usage(format!(
            "--plot draws intervals, and {method} has none; use --method tukey, games-howell, \
             dunnett-single-step, bonferroni or sidak"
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
    for rows in comparisons.chunk_by(|a, b| a.place == b.place) {
        let place = &rows[0].place;
        let what = place.value.as_deref().or(measure).map(|name| format!(" of {name}"));
        let by = place.by.as_ref().map(|label| format!(": {label}"));
        let label =
            format!("difference in means{}{}", what.unwrap_or_default(), by.unwrap_or_default());
        chart = chart.with_panel(label, rows.iter().filter_map(interval));
    }
    Ok(chart)
}
