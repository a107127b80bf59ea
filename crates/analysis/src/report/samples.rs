//! A look at the samples themselves, in which an outlier or a batch is plain to see.

use manytests_plot::report::Figure;
use manytests_plot::{Axis, Chart, Panel, Series};
use manytests_procedures::permutation::Prior;
use nalgebra::DMatrix;

use crate::Result;
use crate::design::{Clusters, Cohort};
use crate::raw_data::{Plan, medians, some_features};
use crate::wording::quoted;

/// The principal components are those of this many features, the most variable.
const MOST_VARIABLE: usize = 500;
/// Up to this many samples are all named, and otherwise only the three farthest out.
const MOST_NAMED: usize = 12;
const MOST_GROUPS: usize = 8;

pub(super) fn figures(plan: &Plan<'_>) -> Result<Vec<Figure>> {
    Ok([Some(levels(plan)), components(plan), variances(plan)?].into_iter().flatten().collect())
}

/// A dot for each sample, by group. `remoteness` says which to name.
fn by_group(panel: Panel, cohort: &Cohort, points: &[(f64, f64)], remoteness: &[f64]) -> Panel {
    let mut order: Vec<usize> = (0..points.len()).filter(|&at| !remoteness[at].is_nan()).collect();
    order.sort_by(|&a, &b| remoteness[b].total_cmp(&remoteness[a]));
    order.truncate(if points.len() <= MOST_NAMED { MOST_NAMED } else { 3 });
    let series = |label: &str, members: &[usize]| {
        let name =
            |at: &usize| if order.contains(at) { cohort.names[*at].clone() } else { String::new() };
        Series::new(label, members.iter().map(|&at| points[at]))
            .as_dots()
            .with_names(members.iter().map(name))
    };
    match cohort.term("group").filter(|groups| groups.levels().len() <= MOST_GROUPS) {
        Some(groups) => Clusters::of(groups)
            .0
            .iter()
            .fold(panel, |panel, it| panel.with_series(series(groups.text(it[0]), it))),
        None => panel.with_series(series("samples", &(0..points.len()).collect::<Vec<_>>())),
    }
}

fn levels(plan: &Plan<'_>) -> Figure {
    let (data, width) = (&plan.data, plan.data.cohort.names.len());
    let (heading, up, levels, caption) = match &data.depths {
        Some((totals, _)) => (
            "Depths",
            Axis::linear("total count, in millions").including(0.0),
            totals.iter().map(|total| total / 1e6).collect(),
            "Each sample's total count, before scaling. A sample with far fewer reads than the rest is noisier too.",
        ),
        None => (
            "Medians",
            Axis::linear("median value"),
            medians(&some_features(&data.values, width), width, |_| |value| value),
            "Each sample's median, as it was tested. A step between the groups shifts every feature.",
        ),
    };
    let centre = levels.iter().filter(|it| !it.is_nan()).sum::<f64>() / width as f64;
    let remoteness: Vec<f64> = levels.iter().map(|level| (level - centre).abs()).collect();
    let points: Vec<_> = (1..).map(f64::from).zip(levels).collect();
    let panel = by_group(
        Panel::new(Axis::linear("sample, in the data's order"), up),
        &data.cohort,
        &points,
        &remoteness,
    );
    Figure::new(heading, Chart::small(heading, panel), caption)
}

/// With a missing cell at its feature's mean.
fn centred(row: &[f64]) -> impl Iterator<Item = f64> {
    let cells = || row.iter().filter(|it| !it.is_nan());
    let mean = cells().sum::<f64>() / cells().count() as f64;
    row.iter().map(move |value| if value.is_nan() { 0.0 } else { value - mean })
}

/// The samples' scores on the first two components, and the share of the variance in each.
fn scores(values: &[f64], width: usize) -> Option<[(Vec<f64>, f64); 2]> {
    let squares = |row| (centred(row).map(|it| it * it).sum::<f64>(), row);
    let mut rows: Vec<_> =
        values.chunks(width).map(squares).filter(|it| it.0 > 0.0 && it.0 < 1e290).collect();
    rows.sort_by(|a, b| b.0.total_cmp(&a.0));
    rows.truncate(MOST_VARIABLE);
    rows.get(1)?;
    let data = DMatrix::from_iterator(width, rows.len(), rows.iter().flat_map(|it| centred(it.1)));
    let is_tall = width > rows.len();
    let products = if is_tall { data.tr_mul(&data) } else { &data * data.transpose() };
    let eigen = products.try_symmetric_eigen(1e-12, 100_000)?;
    let mut order: Vec<usize> = (0..eigen.eigenvalues.len()).collect();
    order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
    Some([order[0], *order.get(1)?].map(|at| {
        let (value, vector) = (eigen.eigenvalues[at].max(0.0), eigen.eigenvectors.column(at));
        let scores = if is_tall { &data * vector } else { vector * value.sqrt() };
        (scores.iter().copied().collect(), value / eigen.eigenvalues.sum())
    }))
}

/// The sheet's column of few labels that accounts for most of a component, if one does.
fn explaining<'a>(cohort: &'a Cohort, scores: &[f64]) -> Option<&'a str> {
    let total: f64 = scores.iter().map(|it| it * it).sum();
    let share = |column| {
        let groups = Clusters::of(column).0;
        let between = groups
            .iter()
            .map(|it| it.iter().map(|&at| scores[at]).sum::<f64>().powi(2) / it.len() as f64);
        (3 * groups.len() <= scores.len()).then(|| (between.sum::<f64>() / total, column.name()))
    };
    let best = cohort.sheet.variables.iter().filter_map(share).max_by(|a, b| a.0.total_cmp(&b.0));
    best.filter(|it| it.0 > 0.7).map(|it| it.1)
}

fn components(plan: &Plan<'_>) -> Option<Figure> {
    let cohort = &plan.data.cohort;
    let [first, second] = scores(&plan.data.values, cohort.names.len())?;
    let points: Vec<_> = first.0.iter().copied().zip(second.0.iter().copied()).collect();
    let remoteness: Vec<f64> =
        points.iter().map(|it| it.0 * it.0 / first.1 + it.1 * it.1 / second.1).collect();
    let axis = |name, share: f64| {
        Axis::linear(format!("{name} component, {:.0}% of the variance", 100.0 * share))
    };
    let panel = by_group(
        Panel::new(axis("first", first.1), axis("second", second.1)),
        cohort,
        &points,
        &remoteness,
    );
    let mut caption = format!(
        "Similar samples lie close together, going by the {MOST_VARIABLE} most variable features at most. One that lies apart is an outlier, and a cloud that is not a group may be a batch."
    );
    for (name, component) in [("first", &first.0), ("second", &second.0)] {
        caption.extend(
            explaining(cohort, component)
                .map(|column| format!(" The {name} component follows {}.", quoted(column))),
        );
    }
    Some(Figure::new("Principal components", Chart::small("Principal components", panel), caption))
}

fn variances(plan: &Plan<'_>) -> Result<Option<Figure>> {
    let experiment = plan.experiment()?;
    let Some(prior) =
        plan.model.prior.clone().map_or_else(|| Prior::learn(&experiment), |it| Ok(Some(it)))?
    else {
        return Ok(None);
    };
    let mut features = experiment.null_variances()?;
    features.sort_by(|a, b| a.0.total_cmp(&b.0));
    let some =
        |count: usize| features.iter().step_by(features.len() / count + 1).chain(features.last());
    let panel = Panel::new(Axis::linear("mean"), Axis::log("standard deviation"))
        .with_series(
            Series::new("features", some(1500).map(|it| (it.0, it.1.sqrt()))).as_dots().in_grey(),
        )
        .with_series(Series::new(
            "prior",
            some(200).map(|it| (it.0, prior.variance_at(it.0).sqrt())),
        ));
    let role = match plan.model.prior {
        Some(_) => "Each variance was pulled towards the line.",
        None => "The line is the prior that a moderated statistic would use; this test used none.",
    };
    let caption = format!(
        "Some of the features' spreads against their means, with any effect left in. {role}"
    );
    Ok(Some(Figure::new(
        "Spread against the mean",
        Chart::small("Spread against the mean", panel),
        caption,
    )))
}

#[cfg(test)]
#[test]
fn the_components_of_two_orthogonal_features_are_those_features() {
    let (wide, narrow) = ([3.0, 3.0, -3.0, -3.0], [1.0, -1.0, 1.0, -1.0]);
    for copies in [1, 4] {
        let [first, second] = scores(&[narrow, wide].concat().repeat(copies), 4).unwrap();
        assert!((first.1 - 0.9).abs() < 1e-12 && (second.1 - 0.1).abs() < 1e-12);
        assert!(first.0.iter().all(|it| (it.abs() - 3.0 * (copies as f64).sqrt()).abs() < 1e-9));
    }
}
