use super::Estimator;
use super::capped::Capped;
use crate::catalogue::Parameters;
use crate::engine::Engine;
use crate::procedure::Define;
use crate::{Direction, Guarantee, Result};

procedure! {
    adaptive::AdaptiveHolm { rule: Capped }
    name: "adaptive-holm",
    parameters: [Estimator, Lambda, Kappa, Beta, Rank],
    summary: "Holm's step-down, with the count of hypotheses left capped at an estimate. With \
        kappa exact, or a stepwise estimator and no beta, its adjusted p-values hold for the \
        given α only.",
    controls: "FWER",
    formula: "Step-down on α/min(n̂₀, s − i + 1).",
    needs: "Mutually independent null p-values. Control is only asymptotic, unless kappa is \
        exact.",
    source: "Sarkar, Guo & Finner (2012), Theorem 3.",
    example: "AdaptiveHolm::with_exact_kappa(0.5)?",
}

impl AdaptiveHolm {
    /// With this estimator of the number of true nulls.
    pub fn new(estimator: Estimator) -> Self {
        Self { rule: Capped::new(Direction::Down, estimator) }
    }

    /// With Storey's estimator, and the least κ whose worst-case FWER is at most α for the number
    /// of tests at hand. That needs α ≤ `lambda`, and at most [`limits::ADAPTIVE_AUDIT_TESTS`](crate::limits::ADAPTIVE_AUDIT_TESTS) tests.
    ///
    /// # Errors
    ///
    /// Unless 0 < `lambda` < 1.
    pub fn with_exact_kappa(lambda: f64) -> Result<Self> {
        Ok(Self { rule: Capped::exact(Direction::Down, lambda)? })
    }

    fn from_parameters(given: &Parameters) -> Result<Self> {
        Ok(Self { rule: Capped::from_parameters(Direction::Down, given)? })
    }
}

impl Define for AdaptiveHolm {
    fn claim(&self, tests: u64, alpha: f64) -> Guarantee {
        self.rule.claim(tests, alpha)
    }

    fn run(&self, engine: &mut Engine<'_>) -> Result<()> {
        self.rule.run(engine)
    }
}
