//! Methods by name on a one-way layout.

use super::{Parameters, find};
use crate::pairwise::Comparisons;
use crate::{Outcome, Result};

impl Comparisons {
    /// Runs a catalogue method, supplying the correlations, sides, degrees of freedom and groups.
    /// The comparisons are dependent, so a method that needs more than they offer is unproven. `games-howell` always
    /// uses [Welch's tests](Self::with_welch).
    ///
    /// # Errors
    ///
    /// If `parameters` holds any of those, the method does not fit the design, or it fails to build or run.
    pub fn test(&self, method: &str, parameters: &Parameters, alpha: f64) -> Result<Outcome> {
        self.run(find(method)?, parameters, alpha)
    }
}
