use std::ops::Range;

use super::calibration::{Calibration, Template};
use crate::declare::{Entry, Parameter, Runs};
use crate::interface::error::require_alpha;
use crate::numerics::decimal::Decimal;
#[cfg(feature = "rand")]
use crate::permutation::Experiment;
use crate::permutation::PermutationOutcome;
use crate::{ErrorRate, Result};

pub(in crate::permutation) const ENTRY: Entry = Entry {
    name: "permutation-fdp",
    aliases: &[],
    parameters: &[Parameter::Gamma, Parameter::Sides],
    requires: &[Parameter::Gamma],
    accepts: &[],
    summary: "The longest list whose false discovery proportion a permutation bound holds to γ. It learns the dependence from raw data.",
    controls: "FDP",
    formula: "Rejects the largest set of smallest p-values with V ≤ γ times its size, where V comes from the thresholds λ(k − δ)/(s − δ), and λ is calibrated by permutation.",
    needs: "Samples that are exchangeable for the null features, jointly.",
    source: "Hemerik, Solari & Goeman (2019); Blanchard, Neuvial & Roquain (2020); Andreella et al. (2023).",
    runs: Runs::Through("permute"),
};

/// Controls the false discovery proportion by permutation. It rejects the
/// [longest list](crate::bound::Bound::longest_list) of the permutation bound, and keeps one number
/// for each relabelling.
///
/// ```
/// use manytests_procedures::permutation::PermutationFdp;
///
/// // One row of p-values for each relabelling, the observed one first.
/// let rows = [[0.001, 0.002, 0.9], [0.3, 0.8, 0.5], [0.7, 0.2, 0.4], [0.6, 0.9, 0.1]];
/// let result = PermutationFdp::new(0.1)?.with_shift(0).test_p_values(&rows, 0.25)?;
/// assert_eq!(result.outcome().rejected(), [true, true, false]);
/// # Ok::<(), manytests_procedures::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct PermutationFdp {
    gamma: Decimal,
    shift: u64,
}

impl PermutationFdp {
    /// The δ used unless another is given.
    pub const DEFAULT_SHIFT: u64 = 1;

    /// Counts a false discovery proportion above `gamma` as an error.
    ///
    /// # Errors
    ///
    /// Unless 0 < `gamma` < 1.
    pub fn new(gamma: f64) -> Result<Self> {
        Ok(Self { gamma: Decimal::new("gamma", gamma)?, shift: Self::DEFAULT_SHIFT })
    }

    /// Sets δ, the number of false discoveries that the bound allows in every list. A larger δ
    /// usually lengthens long lists, but no list can be shorter than δ/γ. Choose it before you see
    /// any result.
    #[must_use]
    pub fn with_shift(self, shift: u64) -> Self {
        Self { shift, ..self }
    }

    /// Tests each feature of an experiment.
    ///
    /// # Errors
    ///
    /// If `alpha` or the number of permutations is out of range, or δ is not below the number of tests.
    #[cfg(feature = "rand")]
    pub fn test(&self, experiment: &Experiment<'_>, alpha: f64) -> Result<PermutationOutcome> {
        require_alpha(alpha)?;
        Ok(self.outcome(Calibration::of_experiment(experiment, self.shift)?, alpha))
    }

    /// Tests each coefficient of some regressions. They are seldom many, so a shift of 0 suits them.
    ///
    /// # Errors
    ///
    /// If `alpha` or the number of draws is out of range, or δ is not below the number of tests.
    #[cfg(feature = "models")]
    pub fn test_regressions(
        &self,
        bootstrap: &crate::regression::Bootstrap<'_>,
        alpha: f64,
    ) -> Result<PermutationOutcome> {
        require_alpha(alpha)?;
        let calibration = bootstrap
            .scored(|scored, observed| Calibration::of_scores(scored, self.shift, observed))?;
        Ok(self.outcome(calibration, alpha))
    }

    /// Tests from your own p-values: a row for each relabelling, the observed one first. A feature
    /// that is NaN in every row is not tested, and any other NaN counts as 1.
    ///
    /// # Errors
    ///
    /// If there are no rows, the rows differ in length, or a p-value, `alpha` or δ is out of range.
    pub fn test_p_values(
        &self,
        rows: &[impl AsRef<[f64]> + Sync],
        alpha: f64,
    ) -> Result<PermutationOutcome> {
        require_alpha(alpha)?;
        Ok(self.outcome(Calibration::of_p_values(rows, self.shift)?, alpha))
    }

    fn outcome(&self, calibration: Calibration, alpha: f64) -> PermutationOutcome {
        let Calibration { template, ratios, p_values, own_p_values, observed } = calibration;
        let mut order: Vec<usize> =
            (0..p_values.len()).filter(|&at| !p_values[at].is_nan()).collect();
        order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
        let sorted: Vec<f64> = order.iter().map(|&feature| p_values[feature]).collect();
        let mut needed = vec![f64::INFINITY; sorted.len() + 1];
        // Shorter lists tolerate fewer than δ errors, which no threshold can promise.
        let lengths = 1..sorted.len() + 1;
        let shortest = lengths
            .clone()
            .find(|&length| self.gamma.floor_times(length as u64) >= template.shift as u64);
        let lists = Lists { sorted: &sorted, gamma: self.gamma, template };
        lists.solve(shortest.unwrap_or(lengths.end)..lengths.end, lengths, &mut needed);

        let (mut adjusted, mut least) = (vec![f64::NAN; p_values.len()], f64::INFINITY);
        for (index, &feature) in order.iter().enumerate().rev() {
            if sorted.get(index + 1) != Some(&sorted[index]) {
                least = least.min(needed[index + 1]);
            }
            let reaching = ratios.partition_point(|&ratio| ratio <= least).max(1);
            adjusted[feature] = reaching as f64 / ratios.len() as f64;
        }
        let guarantee = observed.guarantee(ErrorRate::Fdp(self.gamma.value()), alpha);
        PermutationOutcome::new(ENTRY.name, guarantee, observed, own_p_values, adjusted)
    }
}

/// The lists of smallest p-values.
struct Lists<'a> {
    sorted: &'a [f64],
    gamma: Decimal,
    template: Template,
}

impl Lists<'_> {
    /// Finds the λ above which each of these `lengths` has V ≤ γ times itself.
    ///
    /// A list that needs d true discoveries gets them if some p(i) in it counts at rank i − d + 1.
    /// The best i never falls as the list grows, so halving the lengths takes O(s log s) in all.
    fn solve(&self, lengths: Range<usize>, candidates: Range<usize>, needed: &mut [f64]) {
        if lengths.is_empty() {
            return;
        }
        let length = lengths.start.midpoint(lengths.end - 1);
        let discoveries = length - self.gamma.floor_times(length as u64) as usize;
        let first = candidates.start.max(discoveries + self.template.shift);
        let mut best = first;
        for index in first..candidates.end.min(length + 1) {
            let lambda = self.template.needed(self.sorted[index - 1], index - discoveries + 1);
            if lambda <= needed[length] {
                (needed[length], best) = (lambda, index);
            }
        }
        self.solve(lengths.start..length, candidates.start..best + 1, needed);
        self.solve(length + 1..lengths.end, best..candidates.end, needed);
    }
}
