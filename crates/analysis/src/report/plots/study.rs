//! The error rates and power that a simulation study found.

use std::collections::HashSet;

use manytests_plot::{Axis, Chart, Panel, Series};
use manytests_sim::{Metric, Row};
use serde_json::Value;

use crate::Record;

const MOST_FACETS: usize = 12;

fn distinct<'a>(records: impl Iterator<Item = &'a Record>, key: &str) -> usize {
    records.map(|cells| cells.get(key).map(Value::to_string)).collect::<HashSet<_>>().len()
}

/// The scenario columns that vary among the rows of one method.
pub fn varying_columns(records: &[Record]) -> Vec<String> {
    let keys = records[0]
        .keys()
        .take_while(|key| *key != "replications")
        .filter(|key| !["method", "label", "controls"].contains(&key.as_str()));
    let labels: HashSet<_> = records.iter().map(|cells| cells.get("label")).collect();
    let varies = |key: &&String| {
        labels.iter().any(|label| {
            distinct(records.iter().filter(|cells| cells.get("label") == *label), key) > 1
        })
    };
    keys.filter(varies).cloned().collect()
}

/// The numeric column with most values goes across; the other columns that vary make rows of panels.
pub fn study(rows: &[Row], records: &[Record], warn: impl Fn(String)) -> Chart {
    let mut facet_keys = varying_columns(records);
    let numeric = facet_keys
        .iter()
        .filter(|key| records.iter().all(|cells| cells.get(*key).is_some_and(Value::is_number)));
    let across = numeric.max_by_key(|key| distinct(records.iter(), key)).cloned();
    facet_keys.retain(|key| Some(key) != across.as_ref());
    let text = |cells: &Record, key: &str| {
        cells
            .get(key)
            .map_or(String::new(), |value| value.as_str().map_or(value.to_string(), str::to_owned))
    };
    let facet_of = |cells| {
        facet_keys
            .iter()
            .map(|key| format!("{key} = {}", text(cells, key)))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let in_order = |names: Vec<String>| {
        let mut seen = HashSet::new();
        names.into_iter().filter(|name| seen.insert(name.clone())).collect::<Vec<_>>()
    };
    let (facets, labels) = (
        in_order(records.iter().map(facet_of).collect()),
        in_order(records.iter().map(|cells| text(cells, "label")).collect()),
    );
    if facets.len() > MOST_FACETS {
        warn(format!("the chart shows the first {MOST_FACETS} of {} settings", facets.len()));
    }
    let is_one_rate = distinct(records.iter(), "controls") == 1;
    let rate_name = if is_one_rate {
        rows[0].controlled().name().replace('_', "-")
    } else {
        "each method's own error rate".into()
    };
    let note = format!(
        "{} replications a point; bands are ± 2 standard errors",
        rows[0].tally().replications()
    );
    let mut chart = Chart::new("Simulated error rate and power").with_note(note);
    let has_power = rows.iter().any(|row| row.tally().estimate(Metric::Power).is_some());
    for facet in facets.iter().take(MOST_FACETS) {
        let members: Vec<(&Row, &Record)> =
            rows.iter().zip(records).filter(|(_, cells)| facet_of(cells) == *facet).collect();
        for is_power in [false, true].into_iter().filter(|is_power| has_power || !is_power) {
            let up =
                Axis::linear(if is_power { "average power" } else { &rate_name }).including(0.0);
            let mut panel = Panel::new(
                Axis::linear(across.as_deref().unwrap_or("method, in the legend's order")),
                up,
            )
            .with_title(facet);
            for (place, label) in (1..).zip(&labels) {
                let point = |(row, cells): &(&Row, &Record)| {
                    let x = across
                        .as_ref()
                        .and_then(|key| cells[key].as_f64())
                        .unwrap_or(f64::from(place));
                    let estimate = row.tally().estimate(if is_power {
                        Metric::Power
                    } else {
                        row.controlled()
                    })?;
                    Some((x, estimate.value(), 2.0 * estimate.standard_error().unwrap_or(0.0)))
                };
                let mut points: Vec<_> = members
                    .iter()
                    .filter(|(_, cells)| text(cells, "label") == *label)
                    .filter_map(point)
                    .collect();
                points.sort_by(|a, b| a.0.total_cmp(&b.0));
                panel = panel.with_series(
                    Series::new(label, points.iter().map(|point| (point.0, point.1)))
                        .with_band(points.iter().map(|point| point.2)),
                );
            }
            let alpha = members[0]
                .1
                .get("alpha")
                .and_then(Value::as_f64)
                .filter(|_| !is_power && across.as_deref() != Some("alpha"));
            chart = chart.with_panel(
                alpha.into_iter().fold(panel, |panel, alpha| panel.with_level(alpha, "α")),
            );
        }
    }
    chart.with_columns(if has_power { 2 } else { 1 })
}
