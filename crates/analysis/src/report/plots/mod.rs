//! The pictures behind `--plot`.

mod intervals;
mod study;

use manytests_plot::{Axis, Chart, Panel, Series, spread_ranks};
use manytests_procedures::Guarantee;
use manytests_procedures::bound::{Bound, SetBound};
use rayon::slice::ParallelSliceMut;

pub use self::intervals::{intervals, joint_intervals};
pub use self::study::{study, varying_columns};
pub use super::regressions::estimates;
use crate::{Result, adjust, audit};

/// The p-values against their critical values. `warn` is told if there are none.
pub fn sorted_p_values(
    p_values: &[f64],
    found: &adjust::Summary,
    thresholds: impl Fn(&[u64]) -> Result<Vec<f64>>,
    warn: impl Fn(String),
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

/// For the lists of smallest p-values: the fewest true discoveries, and the largest share of false ones.
pub(super) fn top_lists(bound: &Bound) -> [Panel; 2] {
    let mut lengths = spread_ranks(bound.order().len() as u64, 1500).into_iter().peekable();
    let is_drawn = |list: &SetBound| lengths.next_if_eq(&(list.size() as u64)).is_some();
    let lists: Vec<SetBound> = bound.top_lists().filter(is_drawn).collect();
    let panel = |up: &str, height: fn(&SetBound) -> f64| {
        let points = lists.iter().map(|list| (list.size() as f64, height(list)));
        Panel::new(Axis::log("length of the list"), Axis::linear(up).including(0.0))
            .with_series(Series::new("bound for the smallest p-values", points))
    };
    [
        panel("true discoveries, at least", |list| list.true_at_least() as f64),
        panel("share false, at most", SetBound::fdp_at_most),
    ]
}

/// The bounds for the lists of smallest p-values.
pub fn bound(bound: &Bound, gamma: Option<f64>) -> Chart {
    let [found, share] = top_lists(bound);
    let guarantee = bound.guarantee();
    Chart::new(format!("Bounds for the top lists of {} tests", bound.tests()))
        .with_note(format!(
            "all hold at once, but for a chance of {}; assumption: {}; standing: {}",
            guarantee.alpha(),
            guarantee.dependence().name(),
            guarantee.standing().name()
        ))
        .with_panel(found)
        .with_panel(gamma.into_iter().fold(share, |panel, gamma| panel.with_level(gamma, "γ")))
}

/// A method's critical values by rank.
pub fn critical_values(method: &str, guarantee: Guarantee, values: &[f64]) -> Chart {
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

/// The exact error rate against the number of true nulls.
pub fn audit(method: &str, alpha: f64, worst: &audit::Worst, rates: &[f64]) -> Chart {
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
