//! Comparisons of mean ranks, which assume no shape for the distributions.

use super::comparisons::{Basis, Comparisons, Contrast};
use crate::Result;

/// Which observations are ranked together.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ranking {
    /// Those of each pair of groups, as for `steel-dwass`.
    EachPair,
    /// All of them, as for `dunn`.
    Joint,
}

/// Each group's mean rank, and the variance of all the ranks. Ties share their mean rank, which
/// corrects that variance for them.
fn mean_ranks(groups: &[&[f64]]) -> (Vec<f64>, f64) {
    let mut all: Vec<(f64, usize)> = groups
        .iter()
        .zip(0..)
        .flat_map(|(values, group)| values.iter().map(move |&it| (it, group)))
        .collect();
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (count, mut sums, mut squares, mut before) =
        (all.len() as f64, vec![0.0; groups.len()], 0.0, 0.0);
    for tied in all.chunk_by(|a, b| a.0 == b.0) {
        let length = tied.len() as f64;
        let centred = before + (length - count) / 2.0;
        tied.iter().for_each(|&(_, group)| sums[group] += centred);
        (squares, before) = (squares + length * centred * centred, before + length);
    }
    (
        sums.iter().zip(groups).map(|(sum, values)| sum / values.len() as f64).collect(),
        squares / (count - 1.0),
    )
}

impl Comparisons {
    /// Two-sided tests on ranks, of all pairs or against the group at index `reference`. Each difference
    /// is one of mean ranks, and each statistic is taken as normal, which holds for large groups.
    ///
    /// ```
    /// use manytests_procedures::pairwise::{Comparisons, Ranking};
    ///
    /// let groups = [0.0, 0.5, 100.0].map(|shift| [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 90.0].map(|it| it + shift));
    /// let ranked = Comparisons::of_ranks(&groups, None, Ranking::EachPair)?;
    /// assert_eq!(ranked.steel_dwass(0.05)?.rejected(), [false, true, true]);
    /// # Ok::<(), manytests_procedures::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the groups are too few or too many, one is empty, or there is no such index.
    pub fn of_ranks(
        groups: &[impl AsRef<[f64]>],
        reference: Option<usize>,
        ranking: Ranking,
    ) -> Result<Self> {
        let family = Self { basis: Basis::Ranks(ranking), ..Self::unscored(groups, reference)? };
        let mut groups = family.layout.observations(groups)?;
        groups.iter_mut().for_each(|values| values.sort_unstable_by(f64::total_cmp));
        let joint = (ranking == Ranking::Joint)
            .then(|| mean_ranks(&groups.iter().map(Vec::as_slice).collect::<Vec<_>>()));
        let contrast = |of_means: &Contrast| {
            crate::interface::interrupt::check()?;
            let (group, baseline) = of_means.pair();
            let (difference, variance) = match &joint {
                Some((means, variance)) => (means[group] - means[baseline], *variance),
                None => {
                    let (means, variance) = mean_ranks(&[&groups[group], &groups[baseline]]);
                    (means[0] - means[1], variance)
                }
            };
            let share = 1.0 / groups[group].len() as f64 + 1.0 / groups[baseline].len() as f64;
            let found = Contrast::new(of_means.pair(), difference, variance * share, f64::INFINITY);
            // Two groups of one and the same value do not differ.
            Ok(if variance > 0.0 { found } else { Contrast { t: 0.0, ..found } })
        };
        let contrasts = family.contrasts().iter().map(contrast).collect::<Result<_>>()?;
        family.holding(contrasts)
    }
}
