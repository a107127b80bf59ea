//! A combined p-value for each of many sets. They have no decisions, since the next step is to
//! adjust them.

use manytests_procedures::Guarantee;
use manytests_procedures::global::Combined;
use serde::Serialize;

use super::plan::{Plan, weights_of};
use crate::data::Split;
use crate::wording::{option, quoted};
use crate::{Answer, Columns, Error, Notes, Options, Result, Tests, Tone};

/// What was combined. The columns are `group` if the sets have names, `tests`, `p_value` and
/// `neg_log10_p_value`. A p-value below the range of doubles appears as `f64::MIN_POSITIVE`.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Sets {
    /// The test's name.
    pub test: &'static str,
    /// The level that the guarantee is stated at.
    pub alpha: f64,
    /// The number of sets.
    pub sets: usize,
    /// What is guaranteed of each set alone.
    pub guarantee: Guarantee,
    /// The row and log10 of each p-value below the range of doubles, in row order.
    #[serde(skip)]
    pub tiny: Vec<(usize, f64)>,
}

fn plan(options: &Options) -> Result<Plan> {
    let plan = Plan::new(options)?;
    if plan.total.is_some() {
        return Err(Error::usage(format!(
            "{} is for one set of p-values, not many",
            option("total")
        )));
    } else if !plan.has_p_value {
        let beta = option("beta");
        return Err(Error::usage(format!(
            "cai-sarkar has no p-value to give each set unless {beta} is 0"
        )));
    }
    Ok(plan)
}

/// Combines each family of `tests`, as [`Tests::by`] or [`Tests::along`] made them.
///
/// # Errors
///
/// As [`global`](super::global), except that a family may be too small for the test.
pub fn by_family(options: &Options, tests: &Tests<'_>) -> Result<Answer<Sets>> {
    let (mut plan, weights, p_values) = (plan(options)?, weights_of(tests)?, tests.p_values(None)?);
    let lines = |length: usize, stride: usize| -> Vec<u32> {
        let line = |index| index / (stride * length) * stride + index % stride;
        (0..tests.values.len()).map(|index| line(index) as u32).collect()
    };
    let (codes, names): (std::borrow::Cow<'_, [u32]>, _) = match tests.split {
        Some(Split::ByLabel(labels)) => (labels.codes.into(), Some(labels.names)),
        Some(Split::AlongAxis { length, stride, .. }) => (lines(length, stride).into(), None),
        None => (vec![0; tests.values.len()].into(), None),
    };
    let combined = plan.combiner(weights).test_groups(&p_values, &codes, plan.guarantee.alpha())?;
    let mut notes = options.notes();
    announce(&mut plan, &combined, "groups", &tests.aside(0), &mut notes)?;
    plan.explain(&[p_values], weights, &mut notes);
    let named = |names: &[String]| {
        Columns::default().with("group", names[..combined.tests().len()].to_vec())
    };
    answer(&plan, &combined, names.map(named).unwrap_or_default(), notes)
}

/// Combines each row of several `columns`. Either all of them have weights, or none has.
///
/// # Errors
///
/// As [`by_family`], or if the columns differ in length.
pub fn by_row(options: &Options, columns: &[Tests<'_>]) -> Result<Answer<Sets>> {
    let mut plan = plan(options)?;
    let weights = columns.iter().filter_map(|column| weights_of(column).transpose());
    let weights = weights.collect::<Result<Vec<_>>>()?;
    let weights = (!weights.is_empty()).then(|| weights.concat());
    let p_values =
        columns.iter().map(|column| column.p_values(None)).collect::<Result<Vec<_>>>()?;
    let combined =
        plan.combiner(weights.as_deref()).test_rows(&p_values, plan.guarantee.alpha())?;
    let names: Vec<String> =
        columns.iter().filter_map(|it| it.column).take(40).map(quoted).collect();
    let aside = if names.len() == columns.len() {
        format!(" (columns {})", names.join(", "))
    } else {
        String::new()
    };
    let mut notes = options.notes();
    announce(&mut plan, &combined, "rows", &aside, &mut notes)?;
    plan.explain(&p_values, weights.as_deref(), &mut notes);
    answer(&plan, &combined, Columns::default(), notes)
}

/// Says what was combined, and narrows the plan's guarantee to each set.
fn announce(
    plan: &mut Plan,
    combined: &Combined,
    unit: &str,
    aside: &str,
    notes: &mut Notes,
) -> Result<()> {
    let (name, sets, tests) =
        (plan.test.name(), combined.tests().len(), combined.tests().iter().sum::<u64>());
    if tests == 0 {
        return Err(Error::data("a global test needs at least one p-value"));
    }
    plan.guarantee = plan.guarantee.for_each_of(sets as u64);
    notes.say(format!("{name} combines {tests} p-values in {sets} {unit}{aside}."));
    notes.say(format!("The guarantee holds for each of the {unit} alone: to test them all, adjust the combined p-values."));
    let lacking = sets as u64 - combined.p_values()?.tests();
    let which = match lacking {
        0 => "each".into(),
        _ => format!("each of {}", sets as u64 - lacking),
    };
    notes.open_with(format!(
        "The p-values were combined into one for {which} of the {sets} {unit}."
    ));
    if lacking > 0 {
        notes.warn(
            Tone::Caveat,
            format!("{lacking} of the {unit} have too few p-values, and so no result"),
        );
    }
    Ok(())
}

fn answer(
    plan: &Plan,
    combined: &Combined,
    columns: Columns,
    notes: Notes,
) -> Result<Answer<Sets>> {
    let checked = combined.p_values()?;
    let (p_values, tiny) = (checked.values().to_vec(), checked.tiny().to_vec());
    let mut magnitudes: Vec<f64> = p_values.iter().map(|p| 0.0 - p.log10()).collect();
    tiny.iter().for_each(|&(set, log)| magnitudes[set] = -log);
    let (guarantee, sets) = (plan.guarantee, p_values.len());
    let summary = Sets { test: plan.test.name(), alpha: guarantee.alpha(), sets, guarantee, tiny };
    let columns = columns.with("tests", combined.tests().to_vec()).with("p_value", p_values);
    Ok(Answer::new(summary, columns.with("neg_log10_p_value", magnitudes), notes))
}
