//! Comparisons of group means in a one-way layout.

mod data_checks;
mod observations;
mod plan;
mod sentences;
mod summary;

use manytests_procedures::catalogue::Parameter;
use manytests_procedures::internal::{check_interrupt, current_interrupt};
use rayon::prelude::*;

use self::observations::Experiment;
pub use self::observations::Observations;
use self::plan::{Plan, Tested};
use self::sentences::{explain, warn_once};
pub use self::summary::{Overview, Place, Row, Summary};
use crate::choice::{ALLOW_INVALID, ALPHA, permit};
use crate::{Answer, Columns, Error, Job, Kind, Offer, Options, Result};

/// The most comparisons in all the experiments together.
const MOST_COMPARISONS: usize = 2_000_000;

const OFFERS: &[Offer] = &[
    Offer::new("reference", Kind::Word, "LEVEL", "Compare each group with this one only"),
    Offer::new(
        "method",
        Kind::Word,
        "METHOD",
        "tukey, games-howell, dunnett, dunnett-single-step, fisher-lsd, or any method on p-values [default: hunter; two-moment with --k; holm with --welch]",
    ),
    Offer::new("welch", Kind::Switch, "", "Let the variances differ, by Welch's t tests"),
    ALPHA,
    ALLOW_INVALID,
];

/// The options of [`pairwise`]. The layout implies the parameters that are left out.
pub static JOB: Job = Job {
    offers: &[OFFERS],
    takes: |it| {
        !matches!(it, Parameter::Rho | Parameter::Correlation | Parameter::Df | Parameter::Groups)
    },
};

/// Compares the groups of each experiment in pairs. Among several experiments, one whose data
/// cannot be tested is left out, with a warning.
///
/// # Errors
///
/// If an option is out of range, no experiment can be tested, or the groups do not suit the method.
pub fn pairwise(options: &Options, observations: &Observations<'_>) -> Result<Answer<Summary>> {
    let (plan, mut notes) = (Plan::new(options)?, options.notes());
    let experiments = observations.experiments(&mut notes)?;
    let (mut tested, mut faults) = (Vec::new(), Vec::new());
    for (experiment, result) in experiments.iter().zip(test_all(&plan, &experiments)?) {
        match result {
            Ok(found) => tested.push(found),
            Err(fault) => faults.push((&experiment.place, fault)),
        }
    }
    let weakest =
        tested.iter().map(|it| it.guarantee).min_by_key(|it| it.standing().is_established());
    let Some(guarantee) = weakest else {
        let first = faults.into_iter().next().map(|(place, fault)| blame(place, fault));
        return Err(first.unwrap_or_else(|| Error::data("no row has both a value and a group")));
    };
    let guarantee = guarantee.for_each_of(tested.len() as u64);
    tested.iter().try_for_each(|it| permit(options, plan.method, it.guarantee))?;

    let faults: Vec<_> = faults
        .iter()
        .map(|(place, fault)| (*place, format!("nothing is tested: {fault}")))
        .collect();
    warn_once(faults.iter().map(|(place, text)| (*place, text)), &mut notes);
    let each = || tested.iter().map(|it| (&it.overview.place, it));
    warn_once(each().filter_map(|(place, it)| Some((place, it.lone_groups.as_ref()?))), &mut notes);
    warn_once(
        each().filter_map(|(place, it)| Some((place, it.unequal_variances.as_ref()?))),
        &mut notes,
    );

    let (overviews, rows): (Vec<_>, Vec<_>) =
        tested.into_iter().map(|it| (it.overview, it.rows)).unzip();
    let comparisons: Vec<Row> = rows.into_iter().flatten().collect();
    let only = overviews.first().filter(|_| experiments.len() == 1);
    let summary = Summary {
        method: plan.method,
        alpha: plan.alpha,
        tests: comparisons.len() as u64,
        rejections: overviews.iter().map(|it| it.rejections).sum(),
        guarantee,
        df: only.and_then(|only| only.df),
        f_p_value: only.and_then(|only| only.f_p_value),
        comparisons,
        experiments: overviews,
    };
    explain(&plan, &summary, &mut notes);
    Ok(Answer::new(summary, Columns::default(), notes))
}

/// The inner error is a fault in one experiment's data.
fn test_all(plan: &Plan<'_>, experiments: &[Experiment<'_>]) -> Result<Vec<Result<Tested>>> {
    let pairs =
        |groups: usize| (groups - 1) * if plan.reference.is_some() { 2 } else { groups } / 2;
    let count: usize = experiments.iter().map(|it| pairs(it.names.len())).sum();
    if count > MOST_COMPARISONS && experiments.len() > 1 {
        return Err(Error::data(format!(
            "there are {count} comparisons, but the limit is {MOST_COMPARISONS}"
        )));
    }
    let test = |experiment: &Experiment<'_>| {
        check_interrupt()?;
        match plan.comparisons(experiment) {
            Ok(family) => plan
                .test(experiment, &family)
                .map(Ok)
                .map_err(|error| blame(&experiment.place, error)),
            Err(fault) => Ok(Err(fault)),
        }
    };
    if experiments.len() == 1 {
        return experiments.iter().map(test).collect();
    }
    let interrupt = current_interrupt().unwrap_or_default();
    let results: Vec<_> = experiments.par_iter().map(|it| interrupt.watch(|| test(it))).collect();
    results.into_iter().collect()
}

fn blame(place: &Place, error: Error) -> Error {
    place.name().iter().fold(error, |error, name| error.within(format!("the experiment {name}")))
}
