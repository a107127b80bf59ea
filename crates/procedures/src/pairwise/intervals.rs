use super::comparisons::{Basis, Comparisons, Contrast};
use super::entries::GAMES_HOWELL;
use super::joint_laws::{JointLaw, each};
use super::methods::uses_joint_law;
use crate::fwer::{Bonferroni, Sidak};
use crate::{Error, Outcome, Procedure, Result};

impl Comparisons {
    /// The lower and upper limits of each difference, for an `outcome` of these comparisons.
    ///
    /// They are simultaneous: the outcome's guarantee holds with "an interval that misses" for "a
    /// false rejection". One excludes 0 exactly when its comparison is rejected, and one-sided
    /// tests have one infinite limit. `None` unless the method takes a single step at a fixed
    /// threshold: `tukey`, `games-howell`, `dunnett-single-step`, `max-t`, `bonferroni` or `sidak`, on means.
    ///
    /// # Errors
    ///
    /// If the outcome has another number of comparisons.
    pub fn intervals(&self, outcome: &Outcome) -> Result<Option<Vec<(f64, f64)>>> {
        let (method, contrasts) = (outcome.method(), self.contrasts());
        if outcome.rejected().len() != contrasts.len() {
            return Err(Error::InvalidData("the outcome is not of these comparisons".into()));
        } else if method == GAMES_HOWELL.name && self.basis != Basis::Welch {
            return self.with_welch()?.intervals(outcome);
        } else if matches!(self.basis, Basis::Ranks(_)) {
            return Ok(None);
        }
        #[cfg(feature = "models")]
        if self.steps_on_matrix(method) == Some(false) {
            return Ok(Some(
                self.limits(vec![self.cutoff_on_matrix(outcome)?; contrasts.len()], outcome),
            ));
        }
        let (alpha, k) = (outcome.guarantee().alpha(), outcome.guarantee().rate().k());
        let cutoffs = if uses_joint_law(method) {
            let law = JointLaw::of(self)?;
            self.cutoffs(|df| law.cutoff(alpha, df))?
        } else {
            let threshold = if method == Bonferroni::ENTRY.name {
                Bonferroni::new(k)?.critical_values_at(outcome.tests(), alpha, &[1])?[0]
            } else if method == Sidak::ENTRY.name {
                Sidak::new(k)?.critical_values_at(outcome.tests(), alpha, &[1])?[0]
            } else {
                return Ok(None);
            };
            self.cutoffs(|df| Ok(self.statistic(df)?.cutoff(threshold)?))?
        };
        Ok(Some(self.limits(cutoffs, outcome)))
    }

    fn cutoffs(&self, at_df: impl Fn(f64) -> Result<f64> + Sync) -> Result<Vec<f64>> {
        match self.basis {
            Basis::Welch => {
                each(
                    self.contrasts(),
                    |it| if it.df.is_nan() { Ok(f64::NAN) } else { at_df(it.df) },
                )
            }
            _ => Ok(vec![at_df(self.df())?; self.contrasts().len()]),
        }
    }

    fn limits(&self, cutoffs: Vec<f64>, outcome: &Outcome) -> Vec<(f64, f64)> {
        let limits = |((contrast, cutoff), &is_rejected): ((&Contrast, f64), &bool)| {
            self.alternative.limits(
                contrast.difference,
                cutoff * contrast.standard_error,
                is_rejected,
            )
        };
        self.contrasts().iter().zip(cutoffs).zip(outcome.rejected()).map(limits).collect()
    }
}
