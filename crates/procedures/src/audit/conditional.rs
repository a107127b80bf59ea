//! Audits of procedures that use Storey's count. Given how many nulls are at or below λ, the
//! constants are fixed, and those nulls are uniform on [0, λ].

use orderstat::Binomial;

use super::law;
use crate::engine::shape::given_count;
use crate::{Error, ErrorRate, Procedure, Result, Stepwise, limits};

pub(crate) struct Conditional {
    lambda: f64,
    by_count: Vec<Stepwise>,
}

impl Conditional {
    pub fn new(procedure: &impl Procedure, lambda: f64, tests: u64, alpha: f64) -> Result<Self> {
        limits::at_most(
            "the number of tests in an adaptive method's audit",
            tests,
            limits::ADAPTIVE_AUDIT_TESTS,
        )?;
        let rule = |count: u64| {
            let rule = given_count(procedure, tests, alpha, count)?;
            // With every p-value at or below λ, none is left for a larger constant to reject.
            if count < tests
                && rule.constants.iter().any(|&constant| constant > lambda * (1.0 + 1e-14))
            {
                let reason =
                    "cannot be audited when a critical value is above lambda. Use `simulate`";
                return Err(Error::unsupported(procedure.name(), reason));
            }
            super::monotone(procedure.name(), crate::engine::shape::Shape::Fixed(rule))
        };
        Ok(Self { lambda, by_count: (0..=tests).map(rule).collect::<Result<_>>()? })
    }

    pub fn law(&self, true_nulls: u64) -> Result<Vec<f64>> {
        let zeros = self.by_count.len() - 1 - true_nulls as usize;
        let (below, mut mixed) = (Binomial::new(true_nulls, self.lambda)?, Vec::new());
        for (size, rule) in (0..).zip(&self.by_count[zeros..]) {
            let weight = below.mass(size);
            if weight <= 1e-30 {
                continue;
            }
            let law = law::among_nulls(rule, true_nulls, size, self.lambda)?;
            mixed.resize(mixed.len().max(law.len()), 0.0);
            mixed.iter_mut().zip(law).for_each(|(sum, chance)| *sum += weight * chance);
        }
        Ok(mixed)
    }

    pub fn error_rate(&self, rate: ErrorRate, true_nulls: u64) -> Result<f64> {
        law::mean(rate, &self.law(true_nulls)?, self.by_count.len() as u64 - 1 - true_nulls)
    }
}
