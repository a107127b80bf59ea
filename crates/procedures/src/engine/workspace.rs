//! Memory that one small family leaves for the next, so that a run of them allocates nothing.

use super::sort::Sorter;
use super::{Data, Engine, Job, parallel};
use crate::{Outcome, PValues, Procedure, Result};

#[derive(Debug, Default)]
pub(super) struct Buffers {
    pub adjusted: Vec<f64>,
    pub rejected: Vec<bool>,
    pub sorter: Option<Box<Sorter>>,
}

/// `length` values, in `buffers`'s memory if that is large enough. What they hold is unspecified.
#[inline]
pub(super) fn reused<T: Clone + Default>(buffers: &mut Vec<T>, length: usize) -> Result<Vec<T>> {
    if buffers.capacity() < length {
        return parallel::zeroed(length);
    }
    buffers.resize(length, T::default());
    Ok(std::mem::take(buffers))
}

/// Tests one family after another.
#[derive(Debug, Default)]
pub struct Workspace(Buffers);

impl Workspace {
    /// [`Procedure::test`], or without `wants_adjusted` [`Procedure::decide`].
    ///
    /// # Errors
    ///
    /// As those.
    #[inline]
    pub fn test(
        &mut self,
        procedure: &impl Procedure,
        p_values: &PValues<'_>,
        alpha: f64,
        wants_adjusted: bool,
    ) -> Result<Outcome> {
        let (job, tests) =
            (if wants_adjusted { Job::Adjust } else { Job::Decide }, p_values.tests());
        if tests == 0 {
            return Engine::outcome(procedure, p_values, alpha, job);
        }
        let mut engine = Engine::new(procedure.name(), Data::Values(p_values), tests, alpha, job)?;
        std::mem::swap(&mut engine.buffers, &mut self.0);
        procedure.run(&mut engine)?;
        self.0 = engine.buffers;
        let guarantee = procedure.guarantee(tests, alpha);
        Ok(Outcome { method: engine.method, guarantee, tests, findings: engine.findings })
    }

    /// Takes back the memory of an outcome that has been read.
    #[inline]
    pub fn recycle(&mut self, outcome: Outcome) {
        self.0.rejected = outcome.findings.rejected;
        outcome.findings.adjusted.into_iter().for_each(|adjusted| self.0.adjusted = adjusted);
    }
}
