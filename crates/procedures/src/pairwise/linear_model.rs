//! Comparisons of means that allow for blocks and covariates, and their law for any correlations.

use super::comparisons::{Basis, Comparisons, Contrast};
use super::entries::{DUNNETT_SINGLE_STEP, TUKEY};
use crate::correlated::largest::{Largest, Sampled};
use crate::correlated::{Dunnett, MaxT, MaxTStepDown};
use crate::numerics::least_squares::{LeastSquares, dot};
use crate::{Error, Outcome, Result, limits};

impl Comparisons {
    /// The same comparisons of the same `groups`, in a linear model with a term for each block and a
    /// slope for each covariate. Those have a value for each observation that is not NaN, group after
    /// group. A covariate that adds nothing to the other terms is left out. Needs the `models` feature.
    ///
    /// The differences no longer have the correlations of a one-way layout, so `tukey` and the two
    /// forms of `dunnett` then use the exact law of their own correlations, as `max-t` does.
    ///
    /// ```
    /// use manytests_procedures::pairwise::Comparisons;
    ///
    /// let groups = [[10.0, 20.1, 29.9], [11.0, 21.0, 31.1], [10.1, 19.9, 30.0]];
    /// let one_way = Comparisons::all_pairs(&groups)?;
    /// assert_eq!(one_way.tukey(0.05)?.rejections(), 0);
    /// let blocked = one_way.allowing_for(&groups, Some(&[0, 1, 2, 0, 1, 2, 0, 1, 2]), &[])?;
    /// assert_eq!(blocked.tukey(0.05)?.rejected(), [true, false, true]);
    /// # Ok::<(), manytests_procedures::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a length is wrong, a covariate is not finite, the groups are confounded with the other terms,
    /// no variance is left, or the comparisons are Welch's or on ranks.
    pub fn allowing_for(
        &self,
        groups: &[impl AsRef<[f64]>],
        blocks: Option<&[u32]>,
        covariates: &[&[f64]],
    ) -> Result<Self> {
        self.require_plain(&Basis::Pooled)?;
        let (groups, invalid) = (self.layout.observations(groups)?, |message: &str| {
            Err(Error::InvalidData(message.into()))
        });
        limits::at_most(
            "the number of groups and covariate columns",
            (groups.len() + covariates.len()) as u64,
            limits::MODEL_COLUMNS,
        )?;
        let labels: Vec<usize> = groups
            .iter()
            .enumerate()
            .flat_map(|(group, values)| vec![group; values.len()])
            .collect();
        let (rows, count) = (labels.len(), groups.len());
        let is_complete =
            |values: &&[f64]| values.len() == rows && values.iter().all(|it| it.abs() <= 1e300);
        if blocks.is_some_and(|codes| codes.len() != rows) || !covariates.iter().all(is_complete) {
            return invalid("the blocks and covariates need a finite value for each observation");
        }
        let mut model = LeastSquares::new(blocks.unwrap_or(&vec![0; rows]), &vec![1.0; rows]);
        let others = covariates.iter().filter(|values| model.add(values.to_vec())).count();
        if !(1..count)
            .all(|group| model.add(labels.iter().map(|&it| f64::from(it == group)).collect()))
        {
            return invalid(
                "the groups are confounded with the blocks or covariates, so some of their differences cannot be estimated",
            );
        }
        let (fit, df) = (model.decompose(groups.concat()), (rows - model.rank()) as f64);
        if df == 0.0 || !(fit.share > 1e-9) {
            return invalid(
                "the groups, blocks and covariates explain the observations exactly, so there is no variance to test against",
            );
        }
        // Each group's effect beside the first, as a sum of the orthonormal columns.
        let scaled = |(unit, factors): (f64, Vec<f64>)| {
            factors.into_iter().map(|it| it / unit).collect::<Vec<f64>>()
        };
        let mut effects = vec![vec![0.0; model.columns.len()]];
        effects
            .extend((others..model.columns.len()).map(|column| scaled(model.coefficient(column))));
        let squares = |values: &[f64]| dot(values, values) * fit.unit * fit.unit;
        let mut layout = self.layout.clone();
        (layout.variance, layout.df, layout.between_squares) =
            (squares(&fit.remainder) / df, df, squares(&fit.along[others..]));
        let means: Vec<f64> =
            effects.iter().map(|factors| dot(factors, &fit.along) * fit.unit).collect();
        let shift = layout
            .groups
            .iter()
            .zip(&means)
            .map(|(group, mean)| group.size * (group.mean - mean))
            .sum::<f64>()
            / rows as f64;
        let mut residuals = &fit.remainder[..];
        for (group, mean) in layout.groups.iter_mut().zip(means) {
            let own;
            (own, residuals) = residuals.split_at(group.size as usize);
            (group.mean, group.squares) = (mean + shift, squares(own) * self.layout.df / df);
        }
        let covariances: Vec<f64> =
            effects.iter().flat_map(|a| effects.iter().map(|b| dot(a, b))).collect();
        let contrast = |plain: &Contrast| {
            let (a, b) = plain.pair();
            let share = covariances[a * count + a] + covariances[b * count + b]
                - 2.0 * covariances[a * count + b];
            Contrast::new((a, b), layout.difference((a, b)), layout.variance * share, df)
        };
        let contrasts = self.contrasts().iter().map(contrast).collect();
        Self {
            f_p_value: layout.f_test()?,
            interaction_p_value: blocks.and_then(|_| {
                interaction_test(&model.blocks, &labels, covariates, groups.concat(), &layout)
            }),
            layout,
            basis: Basis::LinearModel(covariances.into()),
            ..self.clone()
        }
        .holding(contrasts)
    }

    /// If this method needs the law of the whole correlation matrix: whether it steps down.
    pub(super) fn steps_on_matrix(&self, method: &str) -> Option<bool> {
        let is_adjusted = matches!(self.basis, Basis::LinearModel(_));
        let is_single = method == MaxT::ENTRY.name
            || (is_adjusted && [TUKEY.name, DUNNETT_SINGLE_STEP.name].contains(&method));
        let steps_down =
            method == MaxTStepDown::ENTRY.name || (is_adjusted && method == Dunnett::ENTRY.name);
        (is_single || steps_down).then_some(steps_down)
    }

    fn largest(&self, alpha: f64) -> Result<(Largest, Vec<f64>)> {
        let law = Largest::new(&self.correlation(), self.statistic(self.df())?, alpha)?;
        Ok((law, self.contrasts().iter().map(|it| self.extremity(it)).collect()))
    }

    pub(super) fn test_on_matrix(
        &self,
        method: &'static str,
        steps_down: bool,
        alpha: f64,
    ) -> Result<Outcome> {
        let (law, extremities) = self.largest(alpha)?;
        self.apply(&Sampled(method, law.adjusted(&extremities, steps_down)?), alpha)
    }

    pub(super) fn cutoff_on_matrix(&self, outcome: &Outcome) -> Result<f64> {
        let (law, extremities) = self.largest(outcome.guarantee().alpha())?;
        law.cutoff(extremities.into_iter().zip(outcome.rejected().iter().copied()))
    }
}

/// Sets the `additive` model against one with a mean for each group in each block, if that leaves any variance.
fn interaction_test(
    blocks: &[u32],
    labels: &[usize],
    covariates: &[&[f64]],
    values: Vec<f64>,
    additive: &super::layout::Layout,
) -> Option<f64> {
    let cell = |(&block, &group): (&u32, &usize)| {
        u32::try_from(block as usize * additive.groups.len() + group).ok()
    };
    let cells = blocks.iter().zip(labels).map(cell).collect::<Option<Vec<u32>>>()?;
    let mut model = LeastSquares::new(&cells, &vec![1.0; cells.len()]);
    for values in covariates {
        model.add(values.to_vec());
    }
    let (fit, df) = (model.decompose(values), (cells.len() - model.rank()) as f64);
    let (within, more) =
        (dot(&fit.remainder, &fit.remainder) * fit.unit * fit.unit, additive.df - df);
    let f = (additive.variance * additive.df - within).max(0.0) / more / (within / df);
    orderstat::f_tail(f, more, df).ok()
}
