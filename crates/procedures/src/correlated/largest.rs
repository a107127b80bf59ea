//! Adjusted p-values and a cut-off from the law of the largest statistic.

use orderstat::{Estimate, LargestCorrelated};

use super::CorrelationMatrix;
use crate::engine::{Engine, tolerant};
use crate::interface::interrupt;
use crate::interface::procedure::{Define, Named};
use crate::{Dependence, ErrorRate, Guarantee, Result, Statistic};

pub(crate) struct Largest {
    law: LargestCorrelated,
    alpha: f64,
}

impl Largest {
    pub fn new(matrix: &CorrelationMatrix, statistic: Statistic, alpha: f64) -> Result<Self> {
        let law = LargestCorrelated::new(matrix.order(), matrix.entries(), statistic)?;
        Ok(Self {
            law: law.with_level(tolerant(alpha)).with_watch(|| interrupt::check().is_err()),
            alpha,
        })
    }

    pub fn with_seed(self, seed: u64) -> Self {
        Self { law: self.law.with_seed(seed), ..self }
    }

    /// The adjusted values will then serve only to decide.
    pub fn only_deciding(self) -> Self {
        Self { law: self.law.with_side_only(), ..self }
    }

    /// Larger `extremities` are more extreme.
    pub fn adjusted(&self, extremities: &[f64], steps_down: bool) -> Result<Vec<Estimate>> {
        Ok(if steps_down {
            self.law.nested_tails(extremities)?
        } else {
            self.law.tails(extremities)?
        })
    }

    /// The cut-off of the single step. Within its error, it is moved to agree with these decisions.
    pub fn cutoff(&self, decided: impl Iterator<Item = (f64, bool)>) -> Result<f64> {
        let agree = |cutoff: f64, (extremity, is_rejected)| {
            if is_rejected { cutoff.min(extremity) } else { cutoff.max(extremity) }
        };
        Ok(decided.fold(self.law.cutoff(self.alpha)?.value, agree))
    }
}

/// Hands the engine an adjusted value for each p-value. `None` is for one that is missing.
pub(crate) fn record(
    engine: &mut Engine<'_>,
    adjusted: impl Iterator<Item = Option<Estimate>>,
) -> Result<()> {
    let (values, errors) = adjusted
        .map(|it| it.map_or((f64::NAN, f64::NAN), |it| (it.value, it.standard_error)))
        .unzip();
    engine.adjusted_directly(|_, _| Ok(values))?;
    if engine.findings.adjusted.is_some() {
        engine.findings.errors = errors;
    }
    Ok(())
}

/// A method's name, and the adjusted values that the law gave.
#[derive(Debug)]
pub(crate) struct Sampled(pub &'static str, pub Vec<Estimate>);

impl Named for Sampled {
    fn label(&self) -> &'static str {
        self.0
    }
}

impl Define for Sampled {
    fn claim(&self, _: u64, alpha: f64) -> Guarantee {
        Guarantee::proved(ErrorRate::Fwer, alpha, Dependence::Model)
    }

    fn run(&self, engine: &mut Engine<'_>) -> Result<()> {
        record(engine, self.1.iter().copied().map(Some))
    }
}
