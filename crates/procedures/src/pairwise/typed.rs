//! The methods of a one-way layout, without their names as strings.

use super::Comparisons;
use super::entries::{DUNN, DUNNETT_SINGLE_STEP, FISHER_LSD, GAMES_HOWELL, STEEL_DWASS, TUKEY};
use crate::correlated::Dunnett;
use crate::declare::Parameters;
use crate::{Outcome, Procedure, Result};

impl Comparisons {
    /// Tukey's test of all pairs, in Kramer's form for groups of any sizes.
    ///
    /// # Errors
    ///
    /// If `alpha` is out of range, or the comparisons are against a reference or Welch's.
    pub fn tukey(&self, alpha: f64) -> Result<Outcome> {
        self.run(&TUKEY, &Parameters::new(), alpha)
    }

    /// Games and Howell's test of all pairs, for groups whose variances differ.
    ///
    /// # Errors
    ///
    /// If `alpha` is out of range, the comparisons are against a reference, or Welch's t is undefined.
    pub fn games_howell(&self, alpha: f64) -> Result<Outcome> {
        self.run(&GAMES_HOWELL, &Parameters::new(), alpha)
    }

    /// Dunnett's step-down test against a reference.
    ///
    /// # Errors
    ///
    /// If `alpha` is out of range, or the comparisons are of all pairs or Welch's.
    pub fn dunnett(&self, alpha: f64) -> Result<Outcome> {
        self.run(&Dunnett::ENTRY, &Parameters::new(), alpha)
    }

    /// Dunnett's single-step test, which has simultaneous intervals.
    ///
    /// # Errors
    ///
    /// As [`dunnett`](Self::dunnett).
    pub fn dunnett_single_step(&self, alpha: f64) -> Result<Outcome> {
        self.run(&DUNNETT_SINGLE_STEP, &Parameters::new(), alpha)
    }

    /// Fisher's protected least significant difference, which gives weak control only.
    ///
    /// # Errors
    ///
    /// If `alpha` is out of range, or the comparisons are Welch's.
    pub fn fisher_lsd(&self, alpha: f64) -> Result<Outcome> {
        self.run(&FISHER_LSD, &Parameters::new(), alpha)
    }

    /// The test of Steel and Dwass, or against a reference that of Steel.
    ///
    /// # Errors
    ///
    /// If `alpha` is out of range, or the comparisons are not [on the ranks](Self::of_ranks) of each pair.
    pub fn steel_dwass(&self, alpha: f64) -> Result<Outcome> {
        self.run(&STEEL_DWASS, &Parameters::new(), alpha)
    }

    /// Dunn's test, with Holm's correction.
    ///
    /// # Errors
    ///
    /// If `alpha` is out of range, or the comparisons are not [on joint ranks](Self::of_ranks).
    pub fn dunn(&self, alpha: f64) -> Result<Outcome> {
        self.run(&DUNN, &Parameters::new(), alpha)
    }

    /// Any procedure on the comparisons' p-values. They are dependent, so one that needs more than
    /// they offer is unproven.
    ///
    /// ```
    /// use manytests_procedures::{Standing, fdr::Bh, fwer::Holm, pairwise::Comparisons};
    ///
    /// let comparisons = Comparisons::all_pairs(&[[4.1, 3.9], [4.2, 4.0], [6.0, 6.3]])?;
    /// assert_eq!(comparisons.apply(&Holm::new(1)?, 0.05)?.rejected(), [false, true, true]);
    /// assert_eq!(comparisons.apply(&Bh::new(), 0.05)?.guarantee().standing(), Standing::Unproven);
    /// # Ok::<(), manytests_procedures::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the procedure fails to run.
    pub fn apply(&self, procedure: &impl Procedure, alpha: f64) -> Result<Outcome> {
        let p_values: Vec<f64> = self.contrasts().iter().map(|contrast| contrast.p_value).collect();
        let mut outcome = procedure.test(&p_values, alpha)?;
        outcome.guarantee = self.what_holds(outcome.method(), outcome.guarantee);
        Ok(outcome)
    }
}
