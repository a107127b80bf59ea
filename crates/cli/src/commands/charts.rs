//! The pictures behind `--plot`.

use std::collections::HashSet;

use manytests_analysis::{Result, adjust, audit};
use manytests_plot::{Axis, Chart, Panel, Series, spread_ranks};
use manytests_procedures::Guarantee;
use manytests_procedures::bound::{Bound, SetBound};
use manytests_sim::{Metric, Row};
use rayon::slice::ParallelSliceMut;
use serde_json::Value;

use super::output::{Record, warn};

const MOST_FACETS: usize = 12;

pub(super) fn sorted_p_values(
    p_values: &[f64],
    found: &adjust::Summary,
    thresholds: impl Fn(&[u64]) -> Result<Vec<f64>>,
) -> Chart {
    let mut sorted: Vec<f64> = p_values.iter().copied().filter(|p| !p.is_nan()).collect();
    sorted.par_sort_unstable_by(f64::total_cmp);
    let (seen, rejections) = (sorted.len() as u64, found.rejections);
    let (rejected, kept): (Vec<u64>, _) =
        spread_ranks(seen, 1500).into_iter().partition(|&rank| rank <= rejections);
    let dots = |label, ranks: Vec<u64>| {
        Series::new(label, ranks.into_iter().map(|rank| (rank as f64, sorted[rank as usize - 1])))
            .as_dots()
    };
    let mut panel = Panel::new(Axis::log("rank"), Axis::log("p-value"))
        .with_series(dots("not rejected", kept))
        .with_series(dots("rejected", rejected));
    let (ranks, alpha) = (spread_ranks(seen, 200), found.alpha);
    match thresholds(&ranks) {
        Ok(values) => {
            panel = panel.with_series(Series::new(
                "critical value",
                ranks.iter().map(|&rank| rank as f64).zip(values),
            ))
        }
        Err(error) => warn(format!("the chart has no critical values: {error}")),
    }
    let title = format!("{} rejects {rejections} of {}", found.method, found.tests);
    Chart::new(title)
        .with_note(found.guarantee.to_string())
        .with_panel(panel.with_level(alpha, "α"))
}

pub(super) fn bound(bound: &Bound, gamma: Option<f64>) -> Chart {
    let mut lengths = spread_ranks(bound.order().len() as u64, 1500).into_iter().peekable();
    let lists: Vec<SetBound> = bound
        .top_lists()
        .filter(|list| lengths.next_if_eq(&(list.size() as u64)).is_some())
        .collect();
    let panel = |up: &str, height: fn(&SetBound) -> f64| {
        let points = lists.iter().map(|list| (list.size() as f64, height(list)));
        Panel::new(Axis::log("length of the list"), Axis::linear(up).including(0.0))
            .with_series(Series::new("bound for the smallest p-values", points))
    };
    let share = panel("share false, at most", SetBound::fdp_at_most);
    let guarantee = bound.guarantee();
    Chart::new(format!("Bounds for the top lists of {} tests", bound.tests()))
        .with_note(format!(
            "all hold at once, but for a chance of {}; assumption: {}; standing: {}",
            guarantee.alpha(),
            guarantee.dependence().name(),
            guarantee.standing().name()
        ))
        .with_panel(panel("true discoveries, at least", |list| list.true_at_least() as f64))
        .with_panel(gamma.into_iter().fold(share, |panel, gamma| panel.with_level(gamma, "γ")))
}

pub(super) fn critical_values(method: &str, guarantee: Guarantee, values: &[f64]) -> Chart {
    // Even steps, and then every one of the last ranks, where the values rise steeply.
    let dense = values.len().saturating_sub(300);
    let indices = (0..dense).step_by(dense / 2000 + 1).chain(dense..values.len());
    let series = Series::new(method, indices.map(|index| (index as f64 + 1.0, values[index])));
    let panel = Panel::new(Axis::linear("rank"), Axis::log("critical value"))
        .with_series(series)
        .with_level(guarantee.alpha(), "α");
    Chart::new(format!("Critical values of {method} for {} tests", values.len()))
        .with_note(guarantee.to_string())
        .with_panel(panel)
}

pub(super) fn audit(method: &str, alpha: f64, worst: &audit::Worst, rates: &[f64]) -> Chart {
    let series = Series::new(method, (1..).map(f64::from).zip(rates.iter().copied()));
    let name = match (worst.rate.strip_prefix("k-"), worst.gamma) {
        (Some(rate), _) => format!("{}-{}", worst.k, rate.to_uppercase()),
        (_, Some(gamma)) => format!("P(FDP > {gamma})"),
        _ => worst.rate.to_uppercase(),
    };
    let panel = Panel::new(Axis::linear("true nulls"), Axis::linear(name).including(0.0))
        .with_series(series)
        .with_level(alpha, "α");
    let note = format!(
        "worst case {:.4} times α, at {} true nulls",
        worst.worst_case / alpha,
        worst.worst_true_nulls
    );
    Chart::new(format!("Audit of {method} with {} tests", rates.len()))
        .with_note(note)
        .with_panel(panel)
}

fn distinct<'a>(records: impl Iterator<Item = &'a Record>, key: &str) -> usize {
    records.map(|cells| cells.get(key).map(Value::to_string)).collect::<HashSet<_>>().len()
}

/// The scenario columns that vary among the rows of one method.
pub(super) fn varying_columns(records: &[Record]) -> Vec<String> {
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
pub(super) fn study(rows: &[Row], records: &[Record]) -> Chart {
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
