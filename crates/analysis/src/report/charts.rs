//! The figures. A *key* is a p-value, or its log10 if it is too small for a double.

use manytests_plot::report::Figure;
use manytests_plot::{Axis, Chart, Panel, Series, spread_ranks};
use manytests_procedures::bound::Bound;
use orderstat::Band;
use rayon::slice::ParallelSliceMut;

use super::Decisions;
use crate::{Error, Result, rounded};

/// −log10(p)
pub(super) fn magnitude(key: f64) -> f64 {
    if key < 0.0 { -key } else { -key.log10() }
}

fn figure(heading: &str, panel: Panel, caption: impl Into<String>) -> Figure {
    Figure::new(heading, Chart::small(heading, panel), caption)
}

pub(super) fn histogram(sorted: &[f64]) -> Figure {
    let bins = if sorted.len() < 200 { 10 } else { 20 };
    let up_to = |edge: u32| match edge {
        0 => 0,
        _ => sorted.partition_point(|&key| key <= f64::from(edge) / f64::from(bins)),
    };
    let (width, even) = (1.0 / f64::from(bins), sorted.len() as f64 / f64::from(bins));
    let bar = |bin: u32| ((f64::from(bin) + 0.5) * width, (up_to(bin + 1) - up_to(bin)) as f64);
    let panel = Panel::new(Axis::linear("p-value"), Axis::linear("tests").including(0.0))
        .with_series(Series::new("p-values", (0..bins).map(bar)).as_bars(width))
        .with_series(Series::new("if spread evenly", [(0.0, even), (1.0, even)]).in_grey());
    figure(
        "Histogram",
        panel,
        "True nulls spread evenly from 0 to 1. Real effects add a peak near 0.",
    )
}

pub(super) fn quantiles(sorted: &[f64], tests: u64) -> Result<Figure> {
    /// Higher dots would flatten the band.
    const HIGHEST: f64 = 30.0;
    let seen = sorted.len() as u64;
    let ranks = if seen <= 200 { (1..=seen).collect() } else { spread_ranks(seen, 300) };
    let banded = &ranks[..ranks.partition_point(|&rank| rank <= Band::MAX_RANK)];
    let band = Band::new(tests, banded, 0.05).map_err(Error::data)?;
    let expected = |rank: u64| magnitude(rank as f64 / (tests as f64 + 1.0));
    let edge = |(&rank, &(low, high))| (expected(rank), (magnitude(high), magnitude(low)));
    let edges: Vec<_> = banded.iter().zip(band.limits()).map(edge).collect();
    let dot = |&rank: &u64| (expected(rank), magnitude(sorted[rank as usize - 1]).min(HIGHEST));
    let axis = |label| Axis::linear(label).including(0.0);
    let panel = Panel::new(axis("expected −log10(p-value)"), axis("observed −log10(p-value)"))
        .with_series(Series::region("95% band", &edges).in_grey())
        .with_series(Series::new("expected", [(0.0, 0.0), (expected(1), expected(1))]).in_grey())
        .with_series(Series::new("observed", ranks.iter().map(dot)).as_dots());
    let mut caption = String::from(
        "If the p-values were independent and uniform, there would be exactly a 95% chance of the band holding all the dots at once. Real effects lift them above it, and dependence can move them either way.",
    );
    if banded.len() < ranks.len() {
        caption += &format!(" The band ends at rank {}.", Band::MAX_RANK);
    }
    if magnitude(sorted[0]) > HIGHEST {
        caption += &format!(" Values above {HIGHEST} are drawn at {HIGHEST}.");
    }
    Ok(figure("QQ plot", panel, caption))
}

/// Sorted values and whether each was rejected, on log axes, with a note on any that are too small to draw.
fn against(
    label: &str,
    sorted: &[(f64, bool)],
    names: [&str; 2],
    lowest_threshold: f64,
) -> (Panel, String) {
    let floor = 10_f64.powf(lowest_threshold.max(1e-290).log10().floor() - 4.0);
    let mut ranks = spread_ranks(sorted.len() as u64, 1000);
    ranks.extend(sorted.iter().rposition(|it| it.1).map(|last| last as u64 + 1));
    let dots = |name: &str, wanted: bool| {
        let picked = ranks
            .iter()
            .map(|&rank| (rank, sorted[rank as usize - 1]))
            .filter(|it| it.1.1 == wanted);
        Series::new(name, picked.map(|(rank, (value, _))| (rank as f64, value.max(floor))))
            .as_dots()
    };
    let panel = Panel::new(Axis::log("rank"), Axis::log(label))
        .with_series(dots(names[0], false).in_grey())
        .with_series(dots(names[1], true));
    let is_cut = sorted.first().is_some_and(|first| first.0 < floor);
    (
        panel,
        if is_cut {
            format!(" Values below {0} are drawn at {0}.", rounded(floor))
        } else {
            String::new()
        },
    )
}

fn line(label: &str, ranks: &[u64], values: Vec<f64>) -> Series {
    Series::new(label, ranks.iter().map(|&rank| rank as f64).zip(values))
}

fn lowest(thresholds: &[f64], alpha: f64) -> f64 {
    thresholds.iter().copied().filter(|&it| it > 0.0).fold(alpha, f64::min)
}

pub(super) fn decision(
    bound: &Bound,
    Decisions { rejected, adjusted, .. }: Decisions<'_>,
    alpha: f64,
    thresholds: impl Fn(&[u64]) -> Option<Vec<f64>>,
) -> Vec<Figure> {
    const NAMES: [&str; 2] = ["not rejected", "rejected"];
    let sorted: Vec<_> = bound.order().map(|row| (bound.keys()[row], rejected[row])).collect();
    let ranks = spread_ranks(sorted.len() as u64, 200);
    let largest_rejected = sorted.iter().rfind(|it| it.1).map(|it| it.0.max(1e-290));
    let (thresholds, caption) = match (thresholds(&ranks), largest_rejected) {
        (Some(thresholds), _) => (
            thresholds,
            "Each p-value is compared with the threshold for its rank. A step-down method stops at the first that is above its threshold, and a step-up method rejects up to the last that is not.",
        ),
        (None, Some(largest)) if sorted.is_sorted_by_key(|it| !it.1) => (
            vec![largest; ranks.len()],
            "This run has no fixed list of thresholds. In effect, it rejects the p-values up to the line.",
        ),
        _ => (Vec::new(), "This run has no list of thresholds that all the p-values share."),
    };
    let (mut panel, cut) =
        against("p-value", &sorted, NAMES, lowest(&thresholds, alpha / sorted.len() as f64));
    if !thresholds.is_empty() {
        panel = panel.with_series(line("threshold", &ranks, thresholds));
    }
    let raw = figure("P-values against their thresholds", panel, format!("{caption}{cut}"));
    let Some(adjusted) = adjusted else { return vec![raw] };
    let pairs = adjusted.iter().copied().zip(rejected.iter().copied());
    let mut sorted: Vec<_> = pairs.filter(|pair| !pair.0.is_nan()).collect();
    sorted.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let (panel, cut) = against("adjusted p-value", &sorted, NAMES, alpha);
    let caption = format!("Those at or below α = {alpha} are rejected.{cut}");
    vec![raw, figure("Adjusted p-values against α", panel.with_level(alpha, "α"), caption)]
}

pub(super) fn of_bound(bound: &Bound) -> [Figure; 2] {
    let counts =
        |(rank, row)| (bound.keys()[row], bound.first_rank(row).is_some_and(|first| first <= rank));
    let sorted: Vec<_> = (1..).zip(bound.order()).map(counts).collect();
    let ranks = spread_ranks(sorted.len() as u64, 400);
    let thresholds: Vec<f64> = ranks.iter().map(|&rank| bound.threshold(rank)).collect();
    let floor = lowest(&thresholds, bound.guarantee().alpha());
    let (panel, cut) = against("p-value", &sorted, ["above", "below"], floor);
    let caption = format!(
        "For every k at once, all but k − 1 of the p-values below the threshold at rank k are true discoveries, unless the guarantee fails.{cut}"
    );
    let [found, _] = super::plots::top_lists(bound);
    [
        figure(
            "P-values against their thresholds",
            panel.with_series(line("threshold", &ranks, thresholds)),
            caption,
        ),
        figure(
            "Bounds for the top lists",
            found,
            "The whole curve holds at once, so a length may be chosen after looking.",
        ),
    ]
}
