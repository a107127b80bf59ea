//! Adjusted p-values and cut-offs from the joint law of a layout's t statistics.
//!
//! A single step compares each statistic with the law of the largest, so all intervals cover at
//! once with chance 1 − α. For Dunnett's step-down, take the first step that meets a true null:
//! every true null is still in the set, so the largest null statistic must pass a cut-off that is
//! at least their own. Removing the others does not change the nulls' joint law.

use std::f64::consts::SQRT_2;
use std::sync::OnceLock;

use orderstat::{ManyToOne, StudentisedRange};

use super::comparisons::{Comparisons, Contrast};
use crate::engine::parallel;
use crate::{Result, limits};

/// The range's law depends on the number of groups alone, so all layouts share it.
static RANGES: [OnceLock<StudentisedRange>; limits::GROUPS as usize + 1] =
    [const { OnceLock::new() }; _];

/// The law of the largest statistic of a whole family.
pub(super) enum JointLaw<'a> {
    Range(&'a StudentisedRange),
    /// With the number of treatments.
    Dunnett(&'a ManyToOne, usize),
}

impl<'a> JointLaw<'a> {
    /// A new law costs nothing until it is used, so one is made even if another is kept.
    pub fn of(family: &'a Comparisons) -> Result<Self> {
        let (contrasts, groups) = (family.contrasts(), family.layout.groups.len());
        if family.reference.is_none() {
            let range = StudentisedRange::new(groups as u64)?;
            return Ok(Self::Range(RANGES[groups].get_or_init(|| range)));
        }
        let law = many_to_one(family, contrasts.iter())?;
        Ok(Self::Dunnett(family.many_to_one.get_or_init(|| law), contrasts.len()))
    }

    pub fn adjusted(&self, family: &Comparisons) -> Result<Vec<f64>> {
        each(family.contrasts(), |contrast| {
            let extremity = family.extremity(contrast);
            Ok(match self {
                _ if extremity.is_nan() => f64::NAN,
                Self::Range(range) => range.tail(SQRT_2 * extremity, contrast.df)?,
                Self::Dunnett(law, count) => law.tail(*count, extremity, contrast.df)?,
            })
        })
    }

    /// The t that the largest statistic exceeds with chance `alpha`.
    pub fn cutoff(&self, alpha: f64, df: f64) -> Result<f64> {
        Ok(match self {
            Self::Range(range) => range.cutoff(alpha, df)? / SQRT_2,
            Self::Dunnett(law, count) => law.cutoff(*count, alpha, df)?,
        })
    }
}

/// Compares each statistic with the largest among those no more extreme.
pub(super) fn dunnett_step_down(family: &Comparisons) -> Result<Vec<f64>> {
    let contrasts = family.contrasts();
    let extremity = |index: usize| family.extremity(&contrasts[index]);
    let mut rising: Vec<usize> = (0..contrasts.len()).collect();
    rising.sort_by(|&a, &b| extremity(a).total_cmp(&extremity(b)));
    let law = many_to_one(family, rising.iter().map(|&index| &contrasts[index]))?;
    let steps: Vec<(usize, usize)> = (1..).zip(rising).collect();
    let levels =
        each(&steps, |&(left, index)| Ok(law.tail(left, extremity(index), family.df())?))?;
    let (mut adjusted, mut most) = (vec![0.0; contrasts.len()], 0.0_f64);
    for ((_, index), level) in steps.into_iter().zip(levels).rev() {
        most = most.max(level);
        adjusted[index] = most;
    }
    Ok(adjusted)
}

fn many_to_one<'a>(
    family: &Comparisons,
    order: impl Iterator<Item = &'a Contrast>,
) -> Result<ManyToOne> {
    let size = |group: usize| family.layout.groups[group].size as u64;
    let treatments: Vec<u64> = order.map(|contrast| size(contrast.group)).collect();
    Ok(ManyToOne::new(size(family.contrasts()[0].baseline), &treatments, family.sides())?)
}

/// An integral for each item. A small family starts no threads.
pub(super) fn each<T: Sync>(
    items: &[T],
    work: impl Fn(&T) -> Result<f64> + Sync,
) -> Result<Vec<f64>> {
    let watched = |item| crate::interface::interrupt::check().and_then(|()| work(item));
    let runs = parallel::map(items.chunks(64), |run| {
        run.iter().map(watched).collect::<Result<Vec<f64>>>()
    })?;
    Ok(runs.concat())
}
