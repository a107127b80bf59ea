//! Comparisons of groups in pairs.

mod data_checks;
mod nuisance;
mod observations;
mod plan;
mod sentences;
mod summary;

use manytests_procedures::catalogue::Parameter;
use manytests_procedures::internal::{check_interrupt, current_interrupt};
use rayon::prelude::*;

use self::nuisance::Nuisance;
use self::observations::Experiment;
pub use self::observations::Observations;
use self::plan::{Plan, Tested};
use self::sentences::{explain, warn_once};
pub use self::summary::{ByGroup, Overview, Place, Row, Summary};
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
        "tukey, games-howell, dunnett, dunnett-single-step, max-t, max-t-stepdown, fisher-lsd, steel-dwass or dunn on ranks, or any method on p-values [default: hunter; two-moment with --k; holm with --welch]",
    ),
    Offer::new("welch", Kind::Switch, "", "Let the variances differ, by Welch's t tests"),
    Offer::new(
        "block",
        Kind::Word,
        "COLUMN",
        "The column of blocks, such as fields, days or subjects, within which the groups are compared",
    ),
    Offer::new("covariates", Kind::Words, "A,B", "The columns to adjust the means for"),
    Offer::new(
        "alternative",
        Kind::Word,
        "SIDE",
        "With a reference, look for means that are greater, or less, or differ: two [default: two]",
    ),
    Offer::new(
        "letters",
        Kind::Switch,
        "",
        "Give each group letters; two groups share one exactly when their comparison is not rejected",
    ),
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
    let (mut plan, mut notes, mut particulars) =
        (Plan::new(options)?, options.notes(), options.notes());
    observations.check()?;
    plan.nuisance = Nuisance::new(options, observations.table, &mut particulars)?;
    let experiments = observations.experiments(plan.nuisance.as_ref(), &mut notes)?;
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

    warn_once(each().filter_map(|(place, it)| Some((place, it.untested.as_ref()?))), &mut notes);
    warn_once(each().filter_map(|(place, it)| Some((place, it.interaction.as_ref()?))), &mut notes);
    particulars.tell_of_sampling(
        tested.iter().any(|it| it.is_sampled),
        tested.iter().map(|it| it.close_calls).sum(),
    );

    let (overviews, rows): (Vec<_>, Vec<_>) =
        tested.into_iter().map(|it| (it.overview, it.rows)).unzip();
    let comparisons: Vec<Row> = rows.into_iter().flatten().collect();
    let only = overviews.first().filter(|_| experiments.len() == 1);
    let summary = Summary {
        method: plan.method,
        alpha: plan.alpha,
        tests: comparisons.iter().filter(|row| !row.p_value.is_nan()).count() as u64,
        rejections: overviews.iter().map(|it| it.rejections).sum(),
        guarantee,
        df: only.and_then(|only| only.df),
        f_p_value: only.and_then(|only| only.f_p_value),
        letters: only.and_then(|only| only.letters.clone()),
        comparisons,
        experiments: overviews,
    };
    explain(&plan, &summary, &mut notes);
    particulars.all().iter().for_each(|note| notes.push(note));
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
